//! The proof, by coset enumeration, that a finitely presented group is its own largest quotient Q of the kind
//! that is taken.
//!
//! Take generators of order p that commute, and that are independent in Q. They generate a subgroup H that maps
//! faithfully to Q. So the group is Q just when H has the same index in both.

use std::cell::Cell;

use itertools::Itertools;

use super::cosets::{self, Letters};
use super::evidence;
use super::forcing::Knowledge;
use super::limits::COSET_STEPS;
use super::model::Model;
use super::permutations::Symmetric;
use super::presentation::{Claims, Presentation};
use super::quotient;
use super::word::Arithmetic;
use crate::linalg::Span;
use crate::{Control, Result};

/// The letters of one relator, and those that may be written while all are spelt out.
const LETTERS: (usize, usize) = (1 << 16, 1 << 24);

pub(super) enum Finding {
    Proved(Model),
    /// The evidence that the group is not of that kind.
    Refuted(String),
    /// Why the enumeration decides nothing.
    Open(String),
}

pub(super) fn by_cosets(
    presentation: &Presentation,
    claims: Claims,
    known: &Knowledge,
    control: &Control,
) -> Result<Finding> {
    let r = presentation.names.len();
    let largest = |p: u32| quotient::largest(presentation, p, claims, control);
    let length = |model: &Model| model.group.space().n() + model.group.space().m();
    let index = |model: &Model, subgroup: &[usize]| {
        let exponent = u32::try_from(length(model) - subgroup.len()).ok()?;
        (model.group.field().p() as usize).checked_pow(exponent)
    };
    let model = known.prime(claims).map(largest).transpose()?;
    let subgroup = model.as_ref().map(|model| subgroup(model, known)).unwrap_or_default();
    let capacity = cosets::capacity(r);
    if let Some(model) = model.as_ref().filter(|model| index(model, &subgroup).is_none_or(|index| index > capacity)) {
        let (p, k) = (model.group.field().p(), length(model) - subgroup.len());
        return Ok(Finding::Open(format!("it would take at least {p}^{k} cosets, and the limit is {capacity}")));
    }
    let (relators, is_exact) = relators(presentation, claims, control)?;
    let Some(action) = cosets::action(r, &relators, &subgroup, control)? else {
        let steps = COSET_STEPS.ilog2();
        return Ok(Finding::Open(format!("it does not end within its limit of {capacity} cosets and 2^{steps} steps")));
    };
    let found = action.first().map_or(1, Vec::len);
    // Without a subgroup this is the order, which shows the prime.
    let shown = evidence::least_prime_factor(found as u64)
        .filter(|_| subgroup.is_empty() && !(claims.exponent || claims.p_group));
    let model = match (model, shown) {
        (Some(model), None) => model,
        (_, p) => largest(p.unwrap_or(3))?,
    };
    if index(&model, &subgroup) == Some(found) {
        return Ok(Finding::Proved(model));
    }
    if !is_exact {
        return Ok(Finding::Open("it ends on a larger group, since it cannot use all that is given".into()));
    }
    let p = model.group.field().p();
    let going = || control.check().is_ok();
    let detail = evidence::find(&Symmetric(found), (&action, &presentation.names), (p, claims.powers), |_| None, going);
    Ok(Finding::Refuted(format!(
        "coset enumeration gives this group the order {}, but its largest quotient of {} has order {}{}",
        num_bigint::BigUint::from(p).pow(subgroup.len() as u32) * found,
        claims.kind(p),
        model.group.order(),
        detail.map(|detail| format!("; on the cosets, {detail}")).unwrap_or_default()
    )))
}

/// The generators of H. The last go first, since people list the central ones last.
fn subgroup(model: &Model, known: &Knowledge) -> Vec<usize> {
    let (f, space) = (model.group.field(), model.group.space());
    let (mut span, mut chosen) = (Span::new(f, space.n() + space.m()), Vec::new());
    for (g, x) in model.generators.iter().enumerate().rev() {
        // With a power map the coordinates are not additive, so only those in V show independence outside W.
        let is_additive = space.powers().is_none() || x.v().iter().all(|&c| c == 0);
        let w = if is_additive { x.w().to_vec() } else { vec![0; space.m()] };
        if known.has_order(g, f.p())
            && chosen.iter().all(|&h| known.commute(g, h))
            && span.insert(&[x.v(), &w].concat())
        {
            chosen.push(g);
        }
    }
    chosen
}

/// Freely reduced words, spelt out. `None` is one past the limits.
struct Spelling(Cell<usize>);

impl Spelling {
    fn spend(&self, letters: usize) -> Option<()> {
        self.0.get().checked_sub(letters).map(|left| self.0.set(left))
    }
}

impl Arithmetic for Spelling {
    type Element = Option<Letters>;

    fn one(&self) -> Self::Element {
        Some(Vec::new())
    }

    fn product(&self, x: Self::Element, y: &Self::Element) -> Self::Element {
        let (mut x, y) = (x?, y.as_ref()?);
        self.spend(y.len())?;
        for &letter in y {
            if x.pop_if(|last| *last == letter ^ 1).is_none() {
                x.push(letter);
            }
        }
        (x.len() <= LETTERS.0).then_some(x)
    }

    fn inverse(&self, x: Self::Element) -> Self::Element {
        let x = x?;
        self.spend(x.len()).map(|()| x.iter().rev().map(|letter| letter ^ 1).collect())
    }
}

/// Relators that hold in the group, shortest first, and whether they define it.
pub(super) fn relators(presentation: &Presentation, claims: Claims, control: &Control) -> Result<(Vec<Letters>, bool)> {
    let (a, all) = (Spelling(Cell::new(LETTERS.1)), presentation.each_generator(|g| g));
    let letters = presentation.each_generator(|g| Some(vec![2 * g]));
    let mut words = Vec::new();
    presentation.evaluate((&a, &letters), control, |_, word| {
        words.push(word.filter(|word| a.spend(word.len()).is_some()));
        Ok(())
    })?;
    let pairs = || letters.iter().array_combinations();
    let commutators = || pairs().map(|[x, y]| a.commutator(x.clone(), y));
    let mut add =
        |more: &mut dyn Iterator<Item = Option<Letters>>| words.extend(more.take_while_inclusive(Option::is_some));
    add(&mut presentation.omitted_pairs(&all).map(|(i, j)| a.commutator(letters[i].clone(), &letters[j])));
    match claims.class {
        Some(1) => add(&mut commutators()),
        Some(2) => add(&mut commutators().cartesian_product(&letters).map(|(x, z)| a.commutator(x, z))),
        _ => {}
    }
    // A law cannot be listed, but its shortest instances are often enough.
    if let Some(exponent) = claims.exponent_bound() {
        let products = pairs().flat_map(|[x, y]| [1, -1].map(|e| a.product_power(x.clone(), y, e)));
        add(&mut letters.iter().cloned().chain(products).map(|x| a.power(x, exponent)));
    }
    let is_law = claims.exponent || claims.p_group || claims.class.is_some_and(|class| class > 2);
    let is_exact = !is_law && words.iter().all(Option::is_some);
    let cyclic = |word: Letters| {
        let ends = word.iter().zip(word.iter().rev()).take_while(|&(&x, &y)| x == y ^ 1).count();
        word[ends..word.len() - ends].to_vec()
    };
    let words = words.into_iter().flatten().map(cyclic).filter(|word| !word.is_empty());
    Ok((words.sorted_by(|x, y| (x.len(), x).cmp(&(y.len(), y))).dedup().collect(), is_exact))
}
