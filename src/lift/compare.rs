//! The isomorphism test, and its reasons for a no.

use itertools::Itertools;

use super::solution::Solution;
use crate::pgroup::{Map, PGroup};
use crate::{Control, Options, Reason, Result, Verdict, engine};

/// An isomorphism from `g` to `h` that has been checked by multiplication, or the reason that there is none.
///
/// The groups may be of any primes and p-classes, but one has p-class 2 or more. A no is always a proof.
pub(crate) fn isomorphism(g: &PGroup, h: &PGroup, options: &Options) -> Result<Result<Map, Reason>> {
    if let Some(reason) = differing_shape(g, h) {
        return Ok(Err(reason));
    }
    if let Some(reason) = differing_series(g, h, &options.control)? {
        return Ok(Err(reason));
    }
    let solutions = [Solution::of(g, options)?, Solution::of(h, options)?];
    let forms = [solutions[0].canonical()?, solutions[1].canonical()?];
    if forms[0].group != forms[1].group {
        let orders = [solutions[0].automorphisms(false)?.order, solutions[1].automorphisms(false)?.order];
        return match Reason::differing("the order of the automorphism group", &orders[0], &orders[1]) {
            Some(reason) => Ok(Err(reason)),
            None => Ok(Err(differing_quotient(g, h, options).unwrap_or(Reason::Exhausted))),
        };
    }
    let in_canonical = forms[0].map.inverse_images(&forms[0].group, g)?;
    Map::checked(g, h, &forms[1].map.apply_all(h, &in_canonical)).map(Ok)
}

fn power(group: &PGroup, length: usize) -> String {
    let p = group.field().p();
    match length {
        0 => "1".into(),
        1 => p.to_string(),
        _ => format!("{p}^{length}"),
    }
}

fn powers(group: &PGroup, lengths: Vec<usize>) -> String {
    format!("[{}]", lengths.into_iter().map(|length| power(group, length)).join(", "))
}

fn differing_shape(g: &PGroup, h: &PGroup) -> Option<Reason> {
    Reason::differing("the order", power(g, g.length()), power(h, h.length()))
        .or_else(|| Reason::differing("the least number of generators", g.rank(), h.rank()))
        .or_else(|| Reason::differing("the p-class", g.p_class(), h.p_class()))
        .or_else(|| {
            let name = "the list of orders of the factors of the lower exponent-p central series";
            Reason::differing(name, powers(g, g.layer_ranks()), powers(h, h.layer_ranks()))
        })
}

fn differing_series(g: &PGroup, h: &PGroup, control: &Control) -> Result<Option<Reason>> {
    let left = g.lower_central_factors(control)?;
    let right = h.lower_central_factors(control)?;
    if let Some(reason) = Reason::differing("the nilpotency class", left.len(), right.len()) {
        return Ok(Some(reason));
    }
    for (index, (left, right)) in left.into_iter().zip(right).enumerate() {
        let name = match index {
            0 => "the type of the abelianisation".into(),
            _ => format!("the type of factor {} of the lower central series", index + 1),
        };
        if let Some(reason) = Reason::differing(&name, powers(g, left), powers(h, right)) {
            return Ok(Some(reason));
        }
    }
    let centre = |group: &PGroup| group.centre(control).map(|centre| power(group, centre.len()));
    Ok(Reason::differing("the order of the centre", centre(g)?, centre(h)?))
}

/// The smallest quotients that differ, for groups that are known to. It is `None` if finding them is given up.
fn differing_quotient(g: &PGroup, h: &PGroup, options: &Options) -> Option<Reason> {
    let exact = Options { error: None, ..options.clone() };
    if let Verdict::NotIsomorphic(reason) = engine::isometry(&g.top_space().ok()?, &h.top_space().ok()?, &exact).ok()? {
        return Some(match reason {
            Reason::Invariant { .. } => reason.within("in the largest quotient of p-class 2"),
            _ => Reason::Quotients { p_class: 2 },
        });
    }
    let id = |group: &PGroup, p_class| {
        Some(Solution::of(&group.quotient(p_class).ok()?, options).ok()?.canonical().ok()?.id)
    };
    let mut same = 2;
    let mut different = g.p_class();
    while same + 1 < different {
        let middle = same.midpoint(different);
        *(if id(g, middle)? == id(h, middle)? { &mut same } else { &mut different }) = middle;
    }
    Some(Reason::Quotients { p_class: different })
}
