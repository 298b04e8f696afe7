//! From a p-group that can be multiplied in to a weighted presentation, without listing its elements.
//!
//! A normal subgroup N grows from the bottom. An element outside it is added once its p-th power and its commutators
//! with the generators lie in N, and those are dealt with first. In a p-group that descent ends, and in any other group
//! it meets an element twice. For length n and r generators it takes n r sifts, and the relations n^2 / 2 more.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ladder::{Action, Digit, Digits, Ladder, Stabilisers, Standing};
use crate::group::concrete::monomial;
use crate::group::matrices::Linear;
use crate::group::permutations::{Symmetric, moved_point};
use crate::group::table::Table;
use crate::group::word::Arithmetic;
use crate::linalg::Subspace;
use crate::pgroup::limits::{LENGTH, check_length};
use crate::pgroup::{Marking, Pc, Relation, weigh};
use crate::{Control, Error, Field, Matrix, Result};

/// A kind of group in which elements can be sifted.
pub(in crate::group) trait Sifted: Arithmetic<Element: PartialEq> + Sized {
    /// The weighted presentation of the group of `generators`, if it is a p-group.
    fn marking(&self, generators: &[Self::Element], p: u32, control: &Control) -> Result<Option<Marking>>;
}

/// The same, or the evidence that it is no p-group.
pub(in crate::group) fn sift<A: Sifted>(
    arithmetic: &A,
    generators: &[A::Element],
    names: &[String],
    p: u32,
    control: &Control,
) -> Result<Result<Marking, String>> {
    Ok(match arithmetic.marking(generators, p, control)? {
        Some(marking) => Ok(marking),
        None => Err(evidence(arithmetic, generators, names, p, control)?),
    })
}

/// A short word whose order is no power of p.
fn evidence<A: Sifted>(
    a: &A,
    generators: &[A::Element],
    names: &[String],
    p: u32,
    control: &Control,
) -> Result<String> {
    const RANDOM_WORDS: usize = 200;
    // No permutation or matrix within the limits has a higher power of p in its order.
    const HIGHEST_POWER: usize = 64;
    let count = generators.len();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let short = (0..count).map(|g| vec![g]).chain((0..count).combinations(2).take(RANDOM_WORDS));
    let random =
        (0..RANDOM_WORDS).map(|k| (0..3 + k / 8).map(|_| rng.random_range(0..count as u32) as usize).collect());
    for word in short.chain(random) {
        control.check()?;
        let x = word.iter().fold(a.one(), |x, &g| a.product(x, &generators[g]));
        let mut powers = std::iter::successors(Some(x.clone()), |x| Some(a.power(x.clone(), p.into())));
        if powers.by_ref().take(HIGHEST_POWER).all(|power| power != a.one()) {
            let name = word.iter().map(|&g| &names[g]).join("*");
            return Ok(match crate::group::evidence::order(a, &x, p) {
                Some(order) => {
                    format!("{name} has order {order}, and there is an element of order {p}: it is no p-group")
                }
                None => {
                    format!("the order of {name} is no power of {p}, which divides that of the group: it is no p-group")
                }
            });
        }
    }
    Ok(format!("repeated commutators and {p}-th powers of the generators do not reach the identity: it is no p-group"))
}

struct Sequence<'a, A: Arithmetic, L> {
    arithmetic: &'a A,
    ladder: L,
    rungs: Vec<A::Element>,
    inverses: Vec<A::Element>,
}

impl<A: Arithmetic<Element: PartialEq>, L: Ladder<A::Element>> Sequence<'_, A, L> {
    /// What is left of an element, after each rung that it stands at is divided off and reported.
    fn sift(&self, mut x: A::Element, mut found: impl FnMut(usize, u32)) -> A::Element {
        let a = self.arithmetic;
        while let Standing::On { rung, exponent } = self.ladder.standing(&x) {
            found(rung, exponent);
            x = a.product(a.power(self.inverses[rung].clone(), exponent.into()), &x);
        }
        x
    }

    /// Grows to the whole group, and says whether that is a p-group.
    fn grow(&mut self, generators: &[A::Element], p: u32, control: &Control) -> Result<bool> {
        /// An element outside the subgroup, and how many of its commutators and then its power have been put inside.
        struct Waiting<E> {
            element: E,
            done: usize,
        }
        let a = self.arithmetic;
        let one = a.one();
        let mut path: Vec<Waiting<A::Element>> = Vec::new();
        let mut roots = generators.iter();
        loop {
            control.check()?;
            let next = match path.last_mut() {
                None => match roots.next() {
                    Some(generator) => generator.clone(),
                    None => return Ok(true),
                },
                Some(Waiting { element, done }) if *done <= generators.len() => {
                    *done += 1;
                    let commutator =
                        generators.get(*done - 1).map(|generator| a.commutator(element.clone(), generator));
                    commutator.unwrap_or_else(|| a.power(element.clone(), p.into()))
                }
                Some(Waiting { element, .. }) => {
                    let residue = self.sift(element.clone(), |_, _| {});
                    if residue == one {
                        return Ok(false);
                    }
                    check_length(self.rungs.len() + 1)?;
                    self.ladder.add(&residue)?;
                    self.inverses.push(a.inverse(residue.clone()));
                    self.rungs.push(residue);
                    path.pop();
                    continue;
                }
            };
            if self.sift(next.clone(), |_, _| {}) != one {
                if path.len() >= 2 * LENGTH || path.iter().any(|waiting| waiting.element == next) {
                    return Ok(false);
                }
                path.push(Waiting { element: next, done: 0 });
            }
        }
    }
}

/// The weighted presentation of a group, if it is a p-group. It is checked by multiplying the generators themselves.
pub(super) fn marking<A: Arithmetic<Element: PartialEq>>(
    a: &A,
    ladder: impl Ladder<A::Element>,
    generators: &[A::Element],
    p: u32,
    control: &Control,
) -> Result<Option<Marking>> {
    let mut sequence = Sequence { arithmetic: a, ladder, rungs: Vec::new(), inverses: Vec::new() };
    if !sequence.grow(generators, p, control)? {
        return Ok(None);
    }
    let order = sequence.ladder.order();
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &rung)| places[rung] = place);
    let mut pc = Pc::elementary(Field::new(p.into())?, order.len())?;
    let layout = *pc;
    let word = |x: A::Element| {
        let mut word = layout.one();
        sequence.sift(x, |rung, exponent| layout.set(&mut word, places[rung], exponent));
        word
    };
    for (earlier, &rung) in order.iter().enumerate() {
        control.check()?;
        let by = &sequence.rungs[rung];
        pc.set_power(earlier, &word(a.power(by.clone(), p.into())));
        for (later, &moved) in order.iter().enumerate().skip(earlier + 1) {
            let conjugate = a.product(a.product(sequence.inverses[rung].clone(), &sequence.rungs[moved]), by);
            pc.set_conjugate(later, earlier, &word(conjugate));
        }
    }
    let marking = weigh(&pc, &generators.iter().cloned().map(word).collect_vec(), control)?;
    check(a, generators, &marking, control).map(|()| Some(marking))
}

fn check<A: Arithmetic<Element: PartialEq>>(
    a: &A,
    own: &[A::Element],
    marking: &Marking,
    control: &Control,
) -> Result<()> {
    let group = &marking.group;
    let pc = group.pc();
    let left_side = |relation, images: &[A::Element]| match relation {
        Relation::Power(i) => a.power(images[i].clone(), pc.field.p().into()),
        Relation::Commutator { later, earlier } => a.commutator(images[later].clone(), &images[earlier]),
    };
    let mut images = marking.basis.iter().map(|&g| own[g].clone()).collect_vec();
    for definition in (0..group.length()).filter_map(|i| group.definition(i)) {
        images.push(left_side(definition, &images));
    }
    let value = |word: &crate::pgroup::Element| monomial(a, &images, &pc.exponents(word, 0..pc.length));
    let holds =
        |relation: Relation| control.check().is_ok() && left_side(relation, &images) == value(&relation.right_side(pc));
    if group.basic_relations().all(holds) && marking.generators.iter().map(value).eq(own.iter().cloned()) {
        return Ok(());
    }
    control.check()?;
    Err(Error::Internal("the group computed from the generators multiplies differently".into()))
}

impl Action<Vec<u32>> for &Symmetric {
    type Point = u32;

    fn image(&self, &point: &u32, x: &Vec<u32>) -> u32 {
        x[point as usize]
    }

    fn moved_point(&self, x: &Vec<u32>) -> u32 {
        moved_point(x).expect("it is not the identity") as u32
    }
}

impl Sifted for Symmetric {
    fn marking(&self, generators: &[Vec<u32>], p: u32, control: &Control) -> Result<Option<Marking>> {
        marking(self, Stabilisers::new(self, p), generators, p, control)
    }
}

impl Action<u16> for &Table {
    type Point = u16;

    fn image(&self, &point: &u16, &x: &u16) -> u16 {
        self.at(point, x)
    }

    fn moved_point(&self, _: &u16) -> u16 {
        self.one()
    }
}

impl Sifted for Table {
    fn marking(&self, generators: &[u16], p: u32, control: &Control) -> Result<Option<Marking>> {
        marking(self, Stabilisers::new(self, p), generators, p, control)
    }
}

/// The first entry of an upper unitriangular matrix that is not zero, along the diagonals, and its lowest such digit.
pub(super) fn unitriangular_digit(x: &Matrix) -> Option<Digit> {
    let size = x.rows();
    let field = x.field();
    let entries = (1..size).flat_map(|distance| (0..size - distance).map(move |row| x[(row, row + distance)]));
    let (index, entry) = entries.enumerate().find(|&(_, entry)| entry != 0)?;
    let digit = |k: u32| Digit {
        place: index * field.degree() as usize + k as usize,
        value: entry / field.p().pow(k) % field.p(),
    };
    (0..field.degree()).map(digit).find(|digit| digit.value != 0)
}

/// Matrices in a characteristic other than p, acting on vectors.
struct OnVectors {
    /// Eigenspaces of some elements. A vector that lies in many of them has a short orbit (Murray and O'Brien).
    eigenspaces: Vec<Subspace>,
}

impl OnVectors {
    fn new(linear: &Linear, generators: &[Matrix], p: u32, control: &Control) -> Result<Self> {
        const ELEMENTS: usize = 48;
        const POWERS: usize = 8;
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut walk = linear.one();
        let mut eigenspaces = Vec::new();
        for step in 0..generators.len().min(ELEMENTS) + ELEMENTS {
            control.check()?;
            for _ in 0..generators.len() {
                walk = &walk * &generators[rng.random_range(0..generators.len() as u32) as usize];
            }
            let start = generators.get(step).unwrap_or(&walk).clone();
            let powers = std::iter::successors(Some(start), |x| Some(x.power(p.into())));
            for x in powers.take(POWERS).take_while(|x| *x != linear.one()) {
                let factors = x.characteristic().factors();
                eigenspaces.extend(factors.iter().map(|(factor, _)| Subspace::new(factor.at(&x).left_kernel())));
            }
        }
        eigenspaces.sort_by_key(Subspace::dim);
        Ok(Self { eigenspaces })
    }
}

impl Action<Matrix> for OnVectors {
    type Point = Vec<u32>;

    fn image(&self, point: &Vec<u32>, x: &Matrix) -> Vec<u32> {
        x.apply(point)
    }

    fn moved_point(&self, x: &Matrix) -> Vec<u32> {
        let moved = |space: &Subspace| space.basis().iter_rows().find(|&row| x.apply(row) != row).map(<[u32]>::to_vec);
        let mut space = Subspace::full(x.field(), x.rows());
        for eigenspace in &self.eigenspaces {
            space = Some(space.intersection(eigenspace)).filter(|smaller| moved(smaller).is_some()).unwrap_or(space);
        }
        moved(&space).expect("it is not the identity")
    }
}

impl Sifted for Linear {
    fn marking(&self, generators: &[Matrix], p: u32, control: &Control) -> Result<Option<Marking>> {
        if p != self.0.p() {
            return marking(
                self,
                Stabilisers::new(OnVectors::new(self, generators, p, control)?, p),
                generators,
                p,
                control,
            );
        }
        let Some(triangular) = self.triangular(generators, control)? else { return Ok(None) };
        marking(self, Digits::new(self.0.prime_field(), unitriangular_digit), &triangular, p, control)
    }
}
