//! From a group that can be multiplied in to its space, without listing its elements.
//!
//! All that is needed is linear algebra in elementary abelian subgroups. In Phi(G) it gives the commutators and p-th
//! powers of the r generators. Those show which of their products are central of order p, and linear algebra in the
//! centre then says which of these lie in Phi(G). It takes O(r^2 m) products. Every linear relation that is used has
//! been found by multiplying down to the identity, and every independence by a homomorphism, so a success is a proof.

use std::collections::HashSet;
use std::hash::Hash;

use super::evidence;
use super::limits::{check_memory, check_space};
use super::model::{Element, Group, Model};
use super::word::Arithmetic;
use crate::{Control, Error, Field, Matrix, Result};

pub(super) trait Concrete: Arithmetic<Element: Eq + Hash> {
    /// The values of a non-zero homomorphism to GF(p) on `elements`, none of which is the identity.
    /// Unless they commute and have order p, the answer may be anything.
    fn character(&self, elements: &[Self::Element], p: u32) -> Option<Vec<u32>>;

    /// The entries that one element holds.
    fn size(&self) -> usize;

    /// A short name for an element, where it has one.
    fn spell(&self, _: &Self::Element) -> Option<String> {
        None
    }
}

/// The model of the group that `generators` generate, if it has one for the prime `p`.
/// Unless `powers` are taken, its exponent must be p.
pub(super) fn analyse<C: Concrete>(
    c: &C,
    generators: &[C::Element],
    p: u32,
    powers: bool,
    control: &Control,
) -> Result<Option<Model>> {
    let r = generators.len();
    check_memory(4 * c.size() * (3 * r + 2 * BATCH.min(r * r / 2) + 4))?;
    Analysis { c, generators, f: Field::new(p.into())?, powers, control }.model()
}

/// The evidence that a group has no model.
pub(super) fn refusal<C: Concrete>(
    c: &C,
    named: (&[C::Element], &[String]),
    kind: (u32, bool),
    control: &Control,
) -> Error {
    let sentence = evidence::find(c, named, kind, |x| c.spell(x), || control.check().is_ok());
    let sentence =
        sentence.map(|text| if kind.1 { format!("{text}. {}", evidence::ADVICE_FOR_P_CLASS_2) } else { text });
    match (sentence, small_order(c, named.0)) {
        (Some(sentence), Some(order)) => Error::Invalid(format!("this group of order {order} is refused: {sentence}")),
        (Some(sentence), None) => Error::Invalid(sentence),
        (None, _) => control.check().err().unwrap_or(Error::Internal("a group in the class was not analysed".into())),
    }
}

/// The order, if the elements can be listed in an instant.
fn small_order<C: Concrete>(c: &C, generators: &[C::Element]) -> Option<usize> {
    let most = 20_000.min(2_000_000 / (c.size() * generators.len()).max(1));
    let (mut seen, mut pending) = (HashSet::from([c.one()]), vec![c.one()]);
    while let Some(x) = pending.pop() {
        let products = generators.iter().map(|g| c.product(x.clone(), g));
        pending.extend(products.filter(|y| seen.insert(y.clone())));
        if seen.len() > most {
            return None;
        }
    }
    Some(seen.len())
}

/// Commutators are taken this many at a time, to bound the memory.
const BATCH: usize = 128;

struct Analysis<'a, C: Concrete> {
    c: &'a C,
    generators: &'a [C::Element],
    f: Field,
    powers: bool,
    control: &'a Control,
}

/// Leaves the function with `Ok(None)`, which means that the group is outside the class.
macro_rules! or_outside {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

impl<C: Concrete> Analysis<'_, C> {
    /// The rows are the images of `elements` under an injective homomorphism, if they commute and have order p.
    fn coordinates(&self, elements: Vec<C::Element>) -> Result<Option<Matrix>> {
        let (f, one) = (self.f, self.c.one());
        let mut columns = Matrix::zero(f, 0, elements.len());
        let (mut places, mut live): (Vec<_>, Vec<_>) =
            elements.into_iter().enumerate().filter(|(_, x)| *x != one).unzip();
        while !live.is_empty() {
            self.control.check()?;
            let values = or_outside!(self.c.character(&live, f.p()));
            let pivot = or_outside!(values.iter().position(|&x| x != 0));
            let (scale, step) = (f.inv(values[pivot]), self.c.inverse(live[pivot].clone()));
            let mut column = vec![0; columns.cols()];
            let reduced = places.into_iter().zip(live).zip(values).map(|((place, x), value)| {
                column[place] = f.mul(scale, value);
                (
                    place,
                    if value == 0 { x } else { self.c.product(x, &self.c.power(step.clone(), column[place].into())) },
                )
            });
            (places, live) = reduced.filter(|(_, x)| *x != one).unzip();
            columns.push_row(&column);
        }
        Ok(Some(columns.transpose()))
    }

    fn commute(&self, x: &C::Element, y: &C::Element) -> bool {
        self.c.product(x.clone(), y) == self.c.product(y.clone(), x)
    }

    /// A basis of Phi(G), and the coordinates on the start of it of [g_i, g_j] for i < j and of g_i^p for i = j, where
    /// those are not trivial.
    #[allow(clippy::type_complexity)]
    fn derived(&self) -> Result<Option<(Vec<C::Element>, Vec<(usize, usize, Vec<u32>)>)>> {
        let (g, mut basis, mut values) = (self.generators, Vec::new(), Vec::new());
        let pairs = (0..g.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let (one, power) = (self.c.one(), |x: &C::Element| self.c.power(x.clone(), self.f.p().into()));
        let powers: Vec<_> = (0..g.len()).filter(|&i| power(&g[i]) != one).map(|i| (i, i)).collect();
        or_outside!((self.powers || powers.is_empty()).then_some(()));
        let pairs = pairs.take_while(|_| self.control.check().is_ok()).filter(|&(i, j)| !self.commute(&g[i], &g[j]));
        let mut pairs = pairs.chain(powers);
        loop {
            let batch: Vec<_> = pairs.by_ref().take(BATCH).collect();
            self.control.check()?;
            if batch.is_empty() {
                return Ok(Some((basis, values)));
            }
            or_outside!((self.powers || self.f.p() > 2).then_some(()));
            let (known, mut elements) = (basis.len(), basis.clone());
            elements.extend(
                batch.iter().map(|&(i, j)| if i == j { power(&g[i]) } else { self.c.commutator(g[i].clone(), &g[j]) }),
            );
            let rows = or_outside!(self.coordinates(elements.clone())?);
            let independent = rows.independent_rows();
            for &k in independent.iter().filter(|&&k| k >= known) {
                let is_central = g.iter().all(|x| self.commute(x, &elements[k]));
                or_outside!((is_central && power(&elements[k]) == one).then_some(()));
                basis.push(elements[k].clone());
            }
            or_outside!((basis.len() == independent.len()).then_some(()));
            check_space(g.len(), basis.len())?;
            let on_basis = &rows * &or_outside!(rows.select_rows(independent).inverse());
            values.extend(batch.iter().zip(on_basis.iter_rows().skip(known)).map(|(&(i, j), w)| (i, j, w.to_vec())));
        }
    }

    /// g_1^(e_1) ... g_r^(e_r).
    fn monomial(&self, exponents: &[u32]) -> C::Element {
        monomial(self.c, self.generators, exponents)
    }

    fn model(&self) -> Result<Option<Model>> {
        let (f, r) = (self.f, self.generators.len());
        let (derived, values) = or_outside!(self.derived()?);
        let m = derived.len();
        let (mut forms, mut powers) = (vec![Matrix::shared_zero(f, r, r); m], Matrix::zero(f, m, r));
        for (i, j, w) in values {
            for (k, x) in w.into_iter().enumerate() {
                if i == j {
                    powers.set(k, i, x);
                } else {
                    forms[k].set(i, j, x);
                    forms[k].set(j, i, f.neg(x));
                }
            }
        }
        let cover = Group::of_maps(forms, powers.clone())?;
        let beside_derived = |rows: &Matrix| {
            self.coordinates(derived.iter().cloned().chain(rows.iter_rows().map(|row| self.monomial(row))).collect())
        };

        // An idle vector gives a central element of order p, and a linear relation among those a product in Phi(G).
        let idle = cover.space().elementary_factor().basis().clone();
        let dependencies = or_outside!(beside_derived(&idle)?).left_kernel();
        let relations = &dependencies.block(0..dependencies.rows(), m..m + idle.rows()) * &idle;
        // Eliminating the last generators first keeps the earliest as the basis of V.
        let backwards: Vec<usize> = (0..r).rev().collect();
        let (relations, pivots) = relations.select_cols(&backwards).echelon();
        let relations = relations.select_cols(&backwards);
        let values = or_outside!(beside_derived(&relations)?);
        or_outside!((values.cols() == m).then_some(()));
        let values = &values * &or_outside!(values.select_rows(0..m).inverse());
        let relation_of = |g: usize| pivots.binary_search(&(r - 1 - g)).ok();
        let basis: Vec<usize> = (0..r).filter(|&g| relation_of(g).is_none()).collect();
        let forms = cover.space().matrices().iter().map(|g| g.select_rows(basis.iter().copied()).select_cols(&basis));
        let group = Group::of_maps(forms.collect(), powers.select_cols(&basis))?;
        let element = |g: usize| match relation_of(g) {
            None => Element { v: basis.iter().map(|&b| u32::from(b == g)).collect(), w: vec![0; m] },
            // The relation is a normal word in earlier generators, and then g.
            Some(k) => {
                let v: Vec<u32> = basis.iter().map(|&b| relations[(k, b)]).collect();
                let value = Element { v: vec![0; v.len()], w: values.row(m + k).to_vec() };
                group.mul(&group.inverse(Element { w: group.tail(&v), v }), &value)
            }
        };
        let generators = (0..r).map(element).collect();
        Ok(Some(Model { group, generators, basis }))
    }
}

/// The product of the `factors` to these exponents.
pub(super) fn monomial<A: Arithmetic>(a: &A, factors: &[A::Element], exponents: &[u32]) -> A::Element {
    let powers = factors.iter().zip(exponents).filter(|&(_, &e)| e != 0).map(|(x, &e)| a.power(x.clone(), e.into()));
    powers.reduce(|x, y| a.product(x, &y)).unwrap_or_else(|| a.one())
}

/// [`Concrete::character`] for elements that act on `degree` points, the first of which moves `start`.
///
/// An abelian group is regular on an orbit. The orbit is built up one element at a time, and its points are
/// labelled with the exponent of the first element.
pub(super) fn character_of_action<E>(
    elements: &[E],
    p: u32,
    (start, degree): (usize, usize),
    act: impl Fn(usize, &E) -> usize,
) -> Option<Vec<u32>> {
    let (mut labels, mut orbit) = (vec![None; degree], vec![start]);
    labels[start] = Some(0);
    let value = |(k, x): (usize, &E)| {
        let (known, step) = (orbit.len(), u32::from(k == 0));
        if let Some(label) = labels[act(start, x)] {
            return Some(label);
        }
        for i in 0..known.checked_mul(p as usize - 1)? {
            let (label, image) = (labels[orbit[i]]?, act(orbit[i], x));
            if labels[image].replace(label + step).is_some() {
                return None;
            }
            orbit.push(image);
        }
        Some(step)
    };
    elements.iter().enumerate().map(value).collect()
}
