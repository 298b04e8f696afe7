//! The names that group theorists have for a group, and for the way in which two differ.

use itertools::Itertools;

use super::{centroid_type, direct_factors};
use crate::{BigUint, Control, Reason, Result, Space};

/// The usual names of the group of a space, from the most telling. A space without a group has none.
pub fn names(space: &Space, control: &Control) -> Result<Vec<String>> {
    if !space.has_group() {
        return Ok(Vec::new());
    }
    let (p, n, m) = (space.field().p(), space.n(), space.m());
    let (derived, radical) = (space.without_powers().m(), space.radical().dim());
    let cyclic = |order: u64, count: usize| match count {
        0 => None,
        1 => Some(format!("C{order}")),
        _ => Some(format!("C{order}^{count}")),
    };
    if derived == 0 {
        let factors = cyclic(u64::from(p).pow(2), m).into_iter().chain(cyclic(p.into(), n - m)).join(" x ");
        return Ok(vec![match (n, m) {
            (0, _) => "trivial".into(),
            (_, 0) => format!("elementary abelian {factors}"),
            _ => format!("abelian {factors}"),
        }]);
    }
    let idle = space.elementary_factor();
    if let Some(factor) = cyclic(p.into(), idle.dim()) {
        let core = names(&space.on_rows(&idle.complement()), control)?;
        return Ok(core.first().map(|core| format!("({core}) x {factor}")).into_iter().collect());
    }
    let mut names = Vec::new();
    if let Some(powers) = space.powers().filter(|_| (p, n, m) == (2, 2, 1)) {
        names.push(if powers.row(0) == [1, 1] { "quaternion" } else { "dihedral" }.into());
    }
    if space.powers().is_none() && centroid_type(space, control)?.degrees == [m] {
        let dimension = if n > 2 * m { format!(" of dimension {}", n / m + 1) } else { String::new() };
        let size = BigUint::from(p).pow(m as u32);
        let size = if size.bits() > 10 && m > 1 { format!("{p}^{m}") } else { size.to_string() };
        names.push(format!("Heisenberg{dimension} over GF({size})"));
    }
    if radical == 0 && derived == m {
        // Extraspecial is the better known name, and special the lesser.
        names.insert(
            if m == 1 && p > 2 { 0 } else { names.len() },
            if m == 1 { "extraspecial" } else { "special" }.into(),
        );
    }
    if m == space.ambient_dim() {
        let kind = if space.powers().is_some() { "p-class 2".into() } else { format!("class 2 and exponent {p}") };
        names.insert(if m == 1 { names.len() } else { 0 }, format!("free of {kind} on {n} generators"));
    }
    Ok(names)
}

/// Why two spaces differ, in terms of their groups where they have them.
///
/// `reason` is what [`isometry`](crate::isometry) gave. It is the answer unless a familiar figure differs too.
pub fn explain(g: &Space, h: &Space, reason: &Reason, control: &Control) -> String {
    if !g.has_group() || !h.has_group() {
        return reason.to_string();
    }
    let power = |space: &Space, k: usize| match BigUint::from(space.field().p()).pow(k as u32) {
        value if value.bits() > 20 && k > 1 => format!("{}^{k}", space.field().p()),
        value => value.to_string(),
    };
    let differing = |what: &str, figure: &dyn Fn(&Space) -> Option<String>| {
        let (left, right) = (figure(g)?, figure(h)?);
        (left != right).then(|| format!("{what} differ: {left} against {right}"))
    };
    let exponent = |x: &Space| power(x, if x.powers().is_some() && x.m() > 0 { 2 } else { 1 });
    let factors = |x: &Space| {
        let factors = direct_factors(x, control).ok()?.factors;
        Some(factors.iter().map(|factor| factor.space.n() + factor.space.m()).sorted().map(|k| power(x, k)).join(" x "))
    };
    // The search has just found the factors, so they are cheap enough to find again.
    let is_of_factors = matches!(reason, Reason::Invariant { name, .. } if name.contains("direct factors"));
    differing("the orders", &|x| Some(power(x, x.n() + x.m())))
        .or_else(|| differing("the exponents", &|x| Some(exponent(x))))
        .or_else(|| differing("the orders of the derived subgroups", &|x| Some(power(x, x.without_powers().m()))))
        .or_else(|| differing("the least numbers of generators", &|x| Some(x.n().to_string())))
        .or_else(|| differing("the orders of the centres", &|x| Some(power(x, x.radical().dim() + x.m()))))
        .or_else(|| is_of_factors.then(|| differing("the orders of the non-abelian direct factors", &factors))?)
        .unwrap_or_else(|| reason.to_string())
}
