//! Generators that visibly generate a finite p-group.
//!
//! Let N be a finite p-group that some generators generate, and g another. If relators give h^g in N for each of those
//! generators h, or the same for g^-1, then g normalises N. If further relators in g and N have exponent sums in g whose
//! gcd is a power of p, then g and N generate a finite p-group too. A search finds the order in which to add them.

use num_integer::Integer;
use rustc_hash::FxHashSet;

use crate::group::forcing::Knowledge;
use crate::group::free::Syllables;
use crate::{Control, Result};

/// The sets of generators that are tried, beyond one for each generator.
const BUDGET: usize = 4096;

/// Generators of a p-group of order at most p^length.
#[derive(Clone, Default)]
pub(super) struct Bounded {
    pub generators: Vec<usize>,
    pub length: usize,
}

struct Search<'a> {
    known: &'a Knowledge<'a>,
    p: u32,
    /// For each generator, the relators that it occurs in.
    relators: Vec<Vec<&'a Syllables>>,
}

/// All generators if they can be shown to generate a finite p-group, or else some with a large bound.
pub(super) fn bounded_subgroup(known: &Knowledge, count: usize, p: u32, control: &Control) -> Result<Bounded> {
    let mut relators = vec![Vec::<&Syllables>::new(); count];
    for relator in known.relators() {
        for &(g, _) in relator {
            if relators[g].last().is_none_or(|&last| !std::ptr::eq(last, relator)) {
                relators[g].push(relator);
            }
        }
    }
    let search = Search { known, p, relators };
    let mut best = Bounded::default();
    let mut pending = vec![best.clone()];
    let mut seen = FxHashSet::default();
    for _ in 0..BUDGET / count.max(1).isqrt() + count {
        control.check()?;
        let Some(subgroup) = pending.pop() else { break };
        if subgroup.generators.len() == count {
            return Ok(subgroup);
        }
        let mut members = vec![false; count];
        subgroup.generators.iter().for_each(|&g| members[g] = true);
        // The last generator is tried first, since people list the central ones last.
        for g in (0..count).filter(|&g| !members[g]) {
            let Some(length) = search.relative_length(g, &subgroup, &members) else { continue };
            let mut generators = subgroup.generators.clone();
            generators.insert(generators.partition_point(|&h| h < g), g);
            if seen.insert(generators.clone()) {
                pending.push(Bounded { generators, length: subgroup.length + length });
            }
        }
        best = std::cmp::max_by_key(best, subgroup, |subgroup| subgroup.length);
    }
    Ok(best)
}

impl Search<'_> {
    /// The k for which g extends the subgroup by an index that divides p^k, if the relators show one.
    fn relative_length(&self, g: usize, subgroup: &Bounded, members: &[bool]) -> Option<usize> {
        let mut relative_order = i128::from(self.known.order_multiple(g));
        // The generators h with g^-1 h g in the subgroup, and those with g h g^-1 there.
        let mut conjugated = [FxHashSet::default(), FxHashSet::default()];
        for relator in self.relators[g].iter().filter(|relator| relator.iter().all(|&(h, _)| h == g || members[h])) {
            let places: Vec<usize> = (0..relator.len()).filter(|&place| relator[place].0 == g).collect();
            let exponent = |place: usize| relator[place % relator.len()].1;
            match places[..] {
                [only] if exponent(only).abs() == 1 => return Some(0),
                [first, second] if exponent(first).abs() == 1 && exponent(first) == -exponent(second) => {
                    for (open, close) in [(first, second), (second, first + relator.len())] {
                        if close == open + 2 && exponent(open + 1).abs() == 1 {
                            conjugated[usize::from(exponent(open) == 1)].insert(relator[(open + 1) % relator.len()].0);
                        }
                    }
                }
                _ => {
                    relative_order = relative_order.gcd(&places.iter().map(|&place| i128::from(exponent(place))).sum())
                }
            }
        }
        let is_normal = |moved: &FxHashSet<usize>| {
            subgroup.generators.iter().all(|&h| moved.contains(&h) || self.known.commute(g, h))
        };
        let length = relative_order.checked_ilog(self.p.into())?;
        (i128::from(self.p).pow(length) == relative_order && conjugated.iter().any(is_normal))
            .then_some(length as usize)
    }
}
