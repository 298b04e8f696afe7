//! One representative of each orbit, by canonical augmentation (McKay).
//!
//! Every space has a canonical parent, with one form or one generator fewer, or one form more. For one parent from each orbit, one
//! extension is taken from each orbit of its autometries, and is kept when that parent is its canonical one. Then each
//! orbit of children appears exactly once, no table of what was seen is needed, and the work falls into independent
//! units. The engine is called about once for each orbit; see `parentage` for why.

mod extensions;
mod parentage;
mod route;

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::{Shape, Tally};
use crate::{Autometries, Canonical, Error, Matrix, Options, Result, Space, Witness, symmetry};
use extensions::{Extensions, Points};
use parentage::Parentage;
use route::Step;

/// About how many inequivalent extensions make a unit. Stored checkpoints and shards depend on this.
const UNIT: u64 = 512;

/// A parent's group of more than this order acts on the extensions by [`SAMPLED`] random elements.
const LARGE_GROUP: u64 = 5000;
const SAMPLED: usize = 4;

/// An orbit of GL(n, q) on the spaces of a shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Orbit {
    /// The canonical representative.
    pub space: Space,
    /// Its id.
    pub id: String,
    /// Its autometry group.
    pub autometries: Autometries,
}

impl Orbit {
    fn new((canonical, mut autometries): (Canonical, Autometries)) -> Self {
        if !autometries.generators.is_empty() {
            let back = canonical.witness.inverse().expect("a witness is invertible");
            let conjugate = |generator: &mut Witness| *generator = back.then(generator).then(&canonical.witness);
            autometries.generators.iter_mut().for_each(conjugate);
        }
        Self { space: canonical.space, id: canonical.id, autometries }
    }
}

/// Lists every orbit of a shape, and checks the list against [`count`](super::count) and the mass formula.
///
/// ```
/// use baer::census::{Shape, enumerate};
/// let orbits = enumerate(Shape::new(baer::Field::new(3)?, 4, 3)?, &baer::Options::default())?;
/// assert_eq!(orbits.len(), 6);
/// # Ok::<(), baer::Error>(())
/// ```
pub fn enumerate(shape: Shape, options: &Options) -> Result<Vec<Orbit>> {
    let enumeration = Enumeration::new(shape, options)?;
    let mut all = Vec::new();
    let mut tally = Tally::default();
    options.control.begin(&format!("listing {shape}"), enumeration.units() as f64);
    enumeration.run(0..enumeration.units(), options, |_, orbits| {
        all.extend(orbits);
        Ok::<_, Error>(())
    })?;
    let checked = all.iter().try_for_each(|orbit| tally.add(shape, &orbit.autometries.order));
    match checked.and_then(|()| tally.check(shape, &options.control)) {
        Err(Error::Invalid(mismatch)) => Err(Error::Internal(mismatch)),
        other => other.map(|()| all),
    }
}

/// The listing of a shape, cut into numbered units that can be run anywhere and in any order.
///
/// The units, and the order within each, depend only on the shape and on the version of the canonical scheme.
pub struct Enumeration {
    shape: Shape,
    /// The shape that is searched: `shape` or its dual.
    searched: Shape,
    step: Option<(Step, Parentage)>,
    parents: Vec<Orbit>,
    /// The first unit of each parent, and then the number of units.
    starts: Vec<u64>,
}

impl Enumeration {
    /// The decimal logarithm of about how many extensions the listing looks at, each in some microseconds.
    ///
    /// Fails with [`Error::Undecided`], and the figure, if the listing would not fit in memory.
    pub fn log10_cost(shape: Shape) -> Result<f64> {
        route::check_memory(shape)?;
        route::log_extensions(shape)
    }

    /// Lists the parents, which is a small part of the whole work, and keeps them in memory.
    pub fn new(shape: Shape, options: &Options) -> Result<Self> {
        route::check_memory(shape)?;
        let searched = route::folded(shape)?;
        let Some(step) = Step::to(searched) else {
            return Ok(Self { shape, searched, step: None, parents: Vec::new(), starts: vec![1] });
        };
        let parents = enumerate(step.parent(searched)?, options)?;
        let mut starts = vec![0];
        parents.iter().for_each(|parent| starts.push(starts[starts.len() - 1] + slices(step, searched, parent)));
        Ok(Self { shape, searched, step: Some((step, Parentage::new(step, searched))), parents, starts })
    }

    /// The number of units.
    pub fn units(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    /// A digest of the division into units. Work that was done under another digest does not fit with this one.
    pub fn fingerprint(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("{} {} {}", self.shape.field().q(), self.shape.n(), self.shape.m()).as_bytes());
        hasher.update(if self.shape.has_powers() { b" powers" } else { b"" });
        for (parent, end) in self.parents.iter().zip(&self.starts[1..]) {
            hasher.update(format!(" {} {end}", parent.id).as_bytes());
        }
        hasher.finalize().to_hex()[..16].into()
    }

    /// Runs these units on all cores, and hands each one's orbits to `visit` in the order given.
    pub fn run<E: From<Error>>(
        &self,
        mut units: impl Iterator<Item = u64>,
        options: &Options,
        mut visit: impl FnMut(u64, Vec<Orbit>) -> Result<(), E>,
    ) -> Result<(), E> {
        let quiet = &Options { control: options.control.child(), ..options.clone() };
        // The other threads run this far ahead of a slow unit.
        let window = 64 * rayon::current_num_threads();
        let (sender, receiver) = mpsc::channel();
        rayon::in_place_scope_fifo(|scope| {
            let mut started = 0;
            let mut done = BTreeMap::new();
            let outcome = (0..).map_while(|next: usize| {
                for unit in units.by_ref().take(next + window - started) {
                    let sender = sender.clone();
                    scope.spawn_fifo(move |_| _ = sender.send((started, (unit, self.guarded_unit(unit, quiet)))));
                    started += 1;
                }
                while next < started && !done.contains_key(&next) {
                    // A caller inside the thread pool must work rather than wait.
                    let idle = rayon::yield_now() != Some(rayon::Yield::Executed);
                    done.extend(receiver.recv_timeout(Duration::from_millis(if idle { 10 } else { 0 })));
                }
                let (unit, orbits) = done.remove(&next)?;
                options.control.advance(1);
                Some(orbits.map_err(E::from).and_then(|orbits| visit(unit, orbits)))
            });
            let outcome = outcome.collect();
            quiet.control.cancel();
            outcome
        })
    }

    /// A unit that panicked would be waited for without end.
    fn guarded_unit(&self, unit: u64, options: &Options) -> Result<Vec<Orbit>> {
        let orbits = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.unit(unit, options)));
        orbits.unwrap_or_else(|_| Err(Error::Internal(format!("unit {unit} of {} panicked", self.shape))))
    }

    /// The orbits of one unit.
    pub(crate) fn unit(&self, unit: u64, options: &Options) -> Result<Vec<Orbit>> {
        options.control.check()?;
        if unit >= self.units() {
            return Err(Error::Invalid(format!("there is no unit {unit}: {} has {}", self.shape, self.units())));
        }
        let dual = |child: &Space| Space::from_upper(child.n(), &self.shape.coordinates(child).right_kernel());
        let finish = |child: &Space, known: Option<(Canonical, Autometries)>| match known {
            _ if self.searched != self.shape => examine(&dual(child), options).map(Orbit::new),
            Some(known) => Ok(Orbit::new(known)),
            None => examine(child, options).map(Orbit::new),
        };
        let Some((step, parentage)) = &self.step else {
            return single_forms(self.searched).map(|space| finish(&space, None)).collect();
        };
        let place = self.starts.partition_point(|&start| start <= unit) - 1;
        let parent = &self.parents[place];
        let slice = unit - self.starts[place];
        let extensions = Extensions::new(*step, self.searched, &parent.space);
        if *step == Step::Quotient {
            return self.quotients(parent, &extensions, options);
        }
        let mut orbits = Vec::new();
        // A child with a radical is taken to come from the complement of a vector in it.
        let radical = if *step == Step::Generator { parent.space.elementary_factor().dim() } else { 0 };
        if *step == Step::Generator && slice == 0 {
            orbits.push(finish(&extensions.child(&extensions.lift(&vec![0; extensions.dimension()])), None)?);
        }
        if is_barren(*step, &parent.space) {
            return Ok(orbits);
        }
        // A sweep costs as much for each generator, so a few random elements stand in for a large group. Should they
        // generate less, some children come twice, and the later ones are dropped: the result is the same.
        let group = &parent.autometries;
        let slices = self.starts[place + 1] - self.starts[place];
        let sampled = slices == 1 && group.order > LARGE_GROUP.into() && group.generators.len() > SAMPLED;
        let action = extensions.action(&if sampled { random_elements(group) } else { group.generators.clone() });
        let repeats = sampled || !extensions.is_linear();
        let mut seen = FxHashSet::default();
        let family = parentage.family(&parent.space);
        for point in action.least_points(slice, slices, &options.control)? {
            options.control.check()?;
            let extension = extensions.lift(&action.points.vector(point));
            let Some(parents) = parentage.best_parents(&family, &extension, || extensions.child(&extension)) else {
                continue;
            };
            let child = extensions.child(&extension);
            if radical > 0 && child.elementary_factor().dim() > 0 {
                continue;
            }
            let known = (parents.len() > 1).then(|| examine(&child, options)).transpose()?;
            if known.as_ref().is_none_or(|(canonical, group)| parentage.is_canonical(&parents, canonical, group)) {
                let orbit = finish(&child, known)?;
                if !repeats || seen.insert(orbit.space.upper()) {
                    orbits.push(orbit);
                }
            }
        }
        Ok(orbits)
    }

    /// The canonical parent of a hyperplane is the first extension of its canonical form.
    fn quotients(&self, parent: &Orbit, hyperplanes: &Extensions, options: &Options) -> Result<Vec<Orbit>> {
        let action = hyperplanes.action(&parent.autometries.generators);
        let mut orbits = Vec::new();
        for point in action.least_points(0, 1, &options.control)? {
            let equation = action.points.vector(point);
            let known = examine(&hyperplanes.child(&equation), options)?;
            let forms = parent.space.on_rows(&known.0.witness.a().transpose()).upper();
            let orbit = Orbit::new(known);
            let parents = Extensions::new(Step::Form, self.shape, &orbit.space);
            let own = parents.coordinates(&forms).echelon().0;
            let action = parents.action(&orbit.autometries.generators);
            if action.reaches(action.points.number(own.row(0)), |point| point == 0) {
                orbits.push(orbit);
            }
        }
        Ok(orbits)
    }
}

/// Products of random subsequences of the generators, each of which leaves any proper subgroup half the time.
fn random_elements(group: &Autometries) -> Vec<Witness> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let generators = &group.generators;
    let mut element = |first: &Witness| {
        let factors = generators.iter().cycle().take(4 * generators.len()).filter(|_| rng.random());
        factors.fold(first.clone(), |product, factor| product.then(factor))
    };
    generators[..SAMPLED].iter().map(&mut element).collect()
}

/// Calls the engine. A fault in it names the space, which the user could not find otherwise.
fn examine(space: &Space, options: &Options) -> Result<(Canonical, Autometries)> {
    symmetry(space, options).map_err(|error| match error {
        Error::Internal(fault) => Error::Internal(format!("{fault}, on {space:?}")),
        other => other,
    })
}

/// One new generator pairs with at most m dimensions of a radical, so a larger one leaves a radical in every child.
fn is_barren(step: Step, parent: &Space) -> bool {
    step == Step::Generator && parent.elementary_factor().dim() > parent.m()
}

/// Into how many units a parent's extensions are cut. The number is prime to q, so that the slices look alike.
fn slices(step: Step, shape: Shape, parent: &Orbit) -> u64 {
    let extensions = Extensions::new(step, shape, &parent.space);
    if is_barren(step, &parent.space) || step == Step::Quotient || !extensions.is_linear() {
        return 1;
    }
    let field = parent.space.field();
    let points = Points::new(field, extensions.dimension()).len();
    let orbits = BigUint::from(points) * (field.q() - 1) / &parent.autometries.order;
    let slices = u64::try_from(orbits).unwrap_or(points).div_ceil(UNIT).max(1);
    slices + u64::from(slices.gcd(&field.p().into()) > 1)
}

/// The zero space, the whole module, or a single alternating form of each rank.
fn single_forms(shape: Shape) -> impl Iterator<Item = Space> {
    let field = shape.field();
    let n = shape.n();
    let is_single = shape.m() == 1 && !shape.has_powers();
    (if is_single { 1..=n / 2 } else { 0..=0 }).map(move |planes| {
        // An elementary abelian group has one space in either family, and so one id.
        if !is_single && shape.m() > 0 {
            return Space::from_upper(
                n,
                &Matrix::from_fn(field, shape.m(), shape.ambient_dim(), |i, j| (i == j).into()),
            );
        }
        let upper = Matrix::from_fn(field, n, n, |i, j| u32::from(i % 2 == 0 && j == i + 1 && i / 2 < planes));
        Space::from_basis(field, n, vec![&upper - &upper.transpose(); shape.m()])
    })
}
