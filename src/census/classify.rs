//! Sorting a stream of spaces into isometry classes.
//!
//! Spaces are first sorted by cheap invariants. One that is alone with its invariants is a class, and is never
//! searched; the others are told apart by their canonical forms, compared in full. Each class keeps its first member
//! and its canonical form, and each member only its position.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::linalg::points;
use crate::{Canonical, Control, Error, Matrix, Options, Result, Space, Witness, canonical_form};

/// An isometry class among the spaces that were given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class {
    /// The id of the canonical form, unless it was not needed; see [`Classifier::without_ids`].
    pub id: Option<String>,
    /// The first member, as it was given.
    pub representative: Space,
    /// The positions of the members, in the order in which they were given.
    pub members: Vec<usize>,
    /// On request, a verified witness from each member to the first.
    pub witnesses: Vec<Witness>,
}

type Invariants = Vec<usize>;

/// The shape, the dimension of the radical, and the number of forms of each rank when there are few forms.
pub(crate) fn cheap_invariants(space: &Space, control: &Control) -> Result<Invariants> {
    const MOST_FORMS: f64 = 1000.0;
    let q = space.field().q();
    let mut ranks = BTreeMap::new();
    if f64::from(q).powi(space.m() as i32 - 1) <= MOST_FORMS {
        for point in points(space.field(), space.m()) {
            control.check()?;
            *ranks.entry(space.form(&point).rank()).or_default() += 1;
        }
    }
    let shape = [q as usize, space.n(), space.m(), space.powers().is_some().into(), space.radical().dim()];
    Ok(shape.into_iter().chain(ranks.into_iter().flat_map(|(rank, count)| [rank, count])).collect())
}

/// A class as it is kept: a space takes less than half the memory as the entries above its diagonals.
struct Kept {
    id: Option<String>,
    n: usize,
    first: Matrix,
    /// From the canonical form to the first member, when witnesses are wanted.
    back: Option<Witness>,
    members: Vec<usize>,
    witnesses: Vec<Witness>,
}

impl Kept {
    fn representative(&self) -> Space {
        Space::from_upper(self.n, &self.first)
    }
}

/// Sorts spaces into classes, a batch at a time, on all cores.
///
/// ```
/// use baer::{Field, Options, Space, census::Classifier};
/// let g = Space::random(Field::new(3)?, 6, 4, 1)?;
/// let mut classifier = Classifier::new(&Options::default());
/// assert!(classifier.add(&[(0, g.clone()), (1, g.dual()), (2, g.scrambled(5))]).is_empty());
/// let members: Vec<_> = classifier.finish().map(|class| class.members).collect();
/// assert_eq!(members, [vec![0, 2], vec![1]]);
/// # Ok::<(), baer::Error>(())
/// ```
pub struct Classifier {
    options: Options,
    ids: bool,
    witnesses: bool,
    classes: Vec<Kept>,
    /// The invariants met so far, each with its class for as long as that has not been searched.
    unsearched: FxHashMap<Invariants, Option<usize>>,
    by_form: FxHashMap<(usize, Matrix), usize>,
}

impl Classifier {
    /// A classifier that finds each class's id, and no witnesses.
    pub fn new(options: &Options) -> Self {
        let options = Options { control: options.control.child(), ..options.clone() };

        Self {
            options,
            ids: true,
            witnesses: false,
            classes: Vec::new(),
            unsearched: FxHashMap::default(),
            by_form: FxHashMap::default(),
        }
    }

    /// Spares the search for a space that cheap invariants tell from all others. Its class then has no id.
    /// This has no effect once spaces have been added.
    #[must_use]
    pub fn without_ids(mut self) -> Self {
        self.ids &= !self.classes.is_empty();
        self
    }

    /// Keeps a witness for each member. This has no effect once spaces have been added.
    #[must_use]
    pub fn with_witnesses(mut self) -> Self {
        self.witnesses |= self.classes.is_empty();
        self
    }

    /// Adds spaces, each with its position. Returns those that could not be placed, with the reason.
    #[must_use]
    pub fn add(&mut self, batch: &[(usize, Space)]) -> Vec<(usize, Error)> {
        let invariants = |space| (!self.ids).then(|| cheap_invariants(space, &self.options.control)).transpose();
        let mut invariants: Vec<Option<Invariants>> =
            match batch.par_iter().map(|(_, space)| invariants(space)).collect() {
                Ok(invariants) => invariants,
                Err(stop) => return batch.iter().map(|(position, _)| (*position, Error::clone(&stop))).collect(),
            };
        let mut sizes: FxHashMap<&Invariants, usize> = FxHashMap::default();
        invariants.iter().flatten().for_each(|key| *sizes.entry(key).or_default() += 1);
        let is_alone = |key: &Invariants| sizes[key] == 1 && !self.unsearched.contains_key(key);
        let alone: Vec<bool> = invariants.iter().map(|key| key.as_ref().is_some_and(is_alone)).collect();

        // Classes that were alone until now are searched along with the batch.
        let woken: Vec<usize> = sizes.keys().filter_map(|&key| *self.unsearched.get(key)?).collect();
        let search = |space: &Space| canonical_form(space, &self.options);
        let (old, new): (Vec<_>, Vec<_>) = rayon::join(
            || woken.par_iter().map(|&class| (class, search(&self.classes[class].representative()))).collect(),
            || batch.par_iter().zip(&alone).map(|((_, space), alone)| (!alone).then(|| search(space))).collect(),
        );
        let mut stuck = FxHashMap::default();
        for (class, form) in old {
            match form {
                Ok(form) => self.register(class, form),
                Err(error) => _ = stuck.insert(class, error),
            }
        }

        let mut failures = Vec::new();
        for (((position, space), key), form) in batch.iter().zip(invariants.drain(..)).zip(new) {
            match key.map(|key| self.unsearched.entry(key)) {
                Some(Entry::Vacant(entry)) => _ = entry.insert(form.is_none().then_some(self.classes.len())),
                Some(Entry::Occupied(mut entry)) => match entry.get().and_then(|class| stuck.get(&class)) {
                    // Without the other's form, this space can be neither joined to it nor told from it.
                    Some(error) => {
                        failures.push((*position, error.clone()));
                        continue;
                    }
                    None => *entry.get_mut() = None,
                },
                None => {}
            }
            if let Err(error) = form.transpose().and_then(|form| self.place(*position, space, form)) {
                failures.push((*position, error));
            }
        }
        failures
    }

    fn register(&mut self, class: usize, form: Canonical) {
        self.by_form.insert((form.space.n(), form.space.upper()), class);
        self.classes[class].id = Some(form.id);
        self.classes[class].back = self.witnesses.then(|| form.witness.inverse().expect("a witness is invertible"));
    }

    fn place(&mut self, position: usize, space: &Space, form: Option<Canonical>) -> Result<()> {
        let known = form.as_ref().and_then(|form| Some((form, *self.by_form.get(&(space.n(), form.space.upper()))?)));
        if let Some((form, class)) = known {
            let class = &mut self.classes[class];
            if let Some(back) = &class.back {
                class.witnesses.push(Witness::checked(space, &class.representative(), form.witness.a() * back.a())?);
            }
            class.members.push(position);
            return Ok(());
        }
        let identity = |size| Matrix::identity(space.field(), size);
        let witnesses = self.witnesses.then(|| Witness::new(identity(space.n()), identity(space.m())));
        self.classes.push(Kept {
            id: None,
            n: space.n(),
            first: space.upper(),
            back: None,
            members: vec![position],
            witnesses: witnesses.into_iter().collect(),
        });
        if let Some(form) = form {
            self.register(self.classes.len() - 1, form);
        }
        Ok(())
    }

    /// The classes, in the order of their first members.
    pub fn finish(self) -> impl ExactSizeIterator<Item = Class> {
        self.classes.into_iter().map(|kept| Class {
            representative: kept.representative(),
            id: kept.id,
            members: kept.members,
            witnesses: kept.witnesses,
        })
    }
}
