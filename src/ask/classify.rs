//! Sorting inputs into isomorphism classes, as they come and from any number of threads.
//!
//! Inputs are told apart by their canonical forms, compared in full. Where no ids are wanted, an input that is alone
//! with its cheap invariants is a class without any search. It waits, and is searched if another comes to share them.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::input::{Input, Proof};
use super::parts::Dimensions;
use super::settings::{Rules, Settings};
use crate::{Error, Field, Matrix, Result, Witness};

/// An isomorphism class among the inputs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// The id, if [ids](Classifier::ids) were wanted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Those of every member.
    #[serde(flatten)]
    pub dimensions: Dimensions,
    /// The positions of the members, in order.
    pub members: Vec<usize>,
    /// The name of each member, if any has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<Option<String>>>,
    /// [On request](Classifier::witnesses), and for inputs with spaces, a verified witness from each to the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witnesses: Option<Vec<Witness>>,
    /// The positions of the members that are quotients of what was given.
    #[serde(rename = "quotient", serialize_with = "is_there", skip_serializing_if = "Vec::is_empty")]
    pub quotients: Vec<usize>,
    /// [On request](Classifier::representatives), the first member, without the user's generators.
    #[serde(skip)]
    pub representative: Option<Input>,
}

fn is_there<S: serde::Serializer>(positions: &[usize], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(!positions.is_empty())
}

/// An input that was accepted, but that a later search could not place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unplaced {
    /// Its position.
    pub position: usize,
    /// As [`Input::place`].
    pub place: String,
    /// Why its search gave no answer.
    pub error: Error,
}

/// What a [`Classifier`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// In the order of their first members.
    pub classes: Vec<Class>,
    /// The inputs that are in no class, apart from those that [`Classifier::add`] refused.
    pub unplaced: Vec<Unplaced>,
}

/// Sorts inputs into isomorphism classes.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Classifier {
    /// Whether each class gets its id. That takes a search for every input.
    pub ids: bool,
    /// Whether each class gets its witnesses.
    pub witnesses: bool,
    /// Whether each class keeps its first member.
    pub representatives: bool,
    prime_of_trivial: OnceLock<Field>,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// The invariants met so far, each with its input for as long as that is alone with them.
    waiting: FxHashMap<Vec<usize>, Option<(usize, Input)>>,
    by_form: FxHashMap<Vec<u8>, Gathering>,
    unplaced: BTreeMap<usize, Unplaced>,
}

/// A class that may still grow.
#[derive(Debug)]
struct Gathering {
    id: Option<String>,
    dimensions: Dimensions,
    members: BTreeMap<usize, Member>,
    representative: Option<Input>,
}

#[derive(Debug)]
struct Member {
    name: Option<Box<str>>,
    is_quotient: bool,
    /// The member and its isomorphism to the canonical form, when witnesses are wanted.
    way: Option<Box<(Input, Option<Proof>)>>,
}

impl Classifier {
    /// Gives a trivial group the prime of the first, so that they make one class. Call it on the inputs in order.
    pub fn admit(&self, mut input: Input) -> Input {
        if input.is_group() && input.dimensions().n == 0 {
            input.set_prime_if_trivial(*self.prime_of_trivial.get_or_init(|| input.field()));
        }
        input
    }

    /// Adds an input, which has a position of its own. If this fails, the input is in no class.
    pub fn add(&self, position: usize, input: &Input, settings: &Settings) -> Result<()> {
        let own = settings.started();
        if self.ids {
            return self.search(position, input, &own);
        }
        let invariants = input.cheap_invariants(&own.control)?;
        let woken = {
            let state = &mut *self.state();
            let woken = match state.waiting.entry(invariants) {
                Entry::Occupied(mut entry) => entry.get_mut().take(),
                Entry::Vacant(entry) => {
                    entry.insert(Some((position, input.unmarked())));
                    return Ok(());
                }
            };
            // It stands as unplaced until its search ends, in case the classes are taken before that.
            if let Some((position, earlier)) = &woken {
                let error = Error::Undecided("its search had not ended".into());
                state
                    .unplaced
                    .insert(*position, Unplaced { position: *position, place: earlier.place().into(), error });
            }
            woken
        };
        let result = self.search(position, input, &own);
        if let Some((position, earlier)) = woken
            && let Err(error) = self.search(position, &earlier, &settings.started())
        {
            self.state().unplaced.insert(position, Unplaced { position, place: earlier.place().into(), error });
        }
        result
    }

    /// Takes the classes of the inputs so far. It may be called while other threads are still adding.
    pub fn finish(&self) -> Result<Classification> {
        let state = std::mem::take(&mut *self.state());
        let alone = state.waiting.into_values().flatten().map(|(position, input)| {
            let mut class = Gathering::new(None, &input);
            self.join(&mut class, position, &input, None);
            class
        });
        let mut classes: Vec<Class> =
            state.by_form.into_values().chain(alone).map(Gathering::finish).collect::<Result<_>>()?;
        classes.sort_unstable_by_key(|class| class.members[0]);
        Ok(Classification { classes, unplaced: state.unplaced.into_values().collect() })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn search(&self, position: usize, input: &Input, settings: &Settings) -> Result<()> {
        let rules = if self.ids { Rules::Of(input.scheme(settings)?) } else { Rules::Working };
        let found = input.form(rules, settings)?;
        let key = packed(&found.form.key());
        let state = &mut *self.state();
        let class = state.by_form.entry(key).or_insert_with(|| Gathering::new(self.ids.then_some(found.id), input));
        self.join(class, position, input, Some(found.proof));
        state.unplaced.remove(&position);
        Ok(())
    }

    fn join(&self, class: &mut Gathering, position: usize, input: &Input, proof: Option<Proof>) {
        if self.representatives && class.members.keys().next().is_none_or(|&first| position < first) {
            class.representative = Some(input.unmarked());
        }
        let member = Member {
            name: input.name().map(Box::from),
            is_quotient: input.quotient_kind().is_some(),
            way: self.witnesses.then(|| Box::new((input.unmarked(), proof))),
        };
        class.members.insert(position, member);
    }
}

/// The words in groups of seven bits, since every class keeps its form and most entries are small.
fn packed(words: &[u32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(words.len());
    for mut word in words.iter().copied() {
        while word >= 0x80 {
            bytes.push(word as u8 | 0x80);
            word >>= 7;
        }
        bytes.push(word as u8);
    }
    bytes
}

impl Gathering {
    fn new(id: Option<String>, input: &Input) -> Self {
        Self { id, dimensions: input.dimensions(), members: BTreeMap::new(), representative: None }
    }

    fn finish(self) -> Result<Class> {
        let names: Vec<_> = self.members.values().map(|member| member.name.as_deref().map(str::to_owned)).collect();
        Ok(Class {
            witnesses: self.witnesses().transpose()?,
            id: self.id,
            dimensions: self.dimensions,
            members: self.members.keys().copied().collect(),
            names: names.iter().any(Option::is_some).then_some(names),
            quotients: self.members.iter().filter(|(_, member)| member.is_quotient).map(|(&at, _)| at).collect(),
            representative: self.representative,
        })
    }

    /// Each member goes to the canonical form, and from there back to the first.
    fn witnesses(&self) -> Option<Result<Vec<Witness>>> {
        let to_form = |member: &'_ Member| {
            let (input, proof) = member.way.as_deref()?;
            let space = input.space()?;
            let identity = || Matrix::identity(space.field(), space.n());
            Some((
                space.clone(),
                proof.as_ref().and_then(Proof::witness).map_or_else(identity, |found| found.a().clone()),
            ))
        };
        let ways: Vec<_> = self.members.values().map(to_form).collect::<Option<_>>()?;
        let (first, there) = ways.first()?;
        let back = there.inverted();
        Some(ways.iter().map(|(space, a)| Witness::checked(space, first, a * &back)).collect())
    }
}
