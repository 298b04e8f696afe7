//! Evidence that a group is not of p-class 2, or not of class 2 and exponent p.
//!
//! If the generators have order p and their commutators are central, then (xy)^p = x^p y^p [y, x]^(p(p-1)/2) gives
//! exponent p for odd p. It has p-class 2 if their commutators and p-th powers are central, and their orders
//! divide p^2. So the search below is complete.

use super::limits::is_prime;
use super::word::Arithmetic;

/// The least prime factor, if it is below 2^31 and is found by a short search.
pub(super) fn least_prime_factor(n: u64) -> Option<u32> {
    let small = (2..1 << 16).take_while(|d| d * d <= n).find(|&d| n.is_multiple_of(d));
    small.or((2..1 << 31).contains(&n).then_some(n)).map(|p| p as u32)
}

/// The p and k of a number p^k, for k > 0.
pub(super) fn prime_power(n: u64) -> Option<(u32, usize)> {
    let root = u32::try_from(n.isqrt()).ok().filter(|&p| u64::from(p).pow(2) == n && is_prime(p));
    let p = root.or_else(|| least_prime_factor(n))?;
    let k = n.ilog(p.into());
    (u64::from(p).pow(k) == n).then_some((p, k as usize))
}

/// What a refusal ends with, where a quotient of any p-class can be taken.
pub(super) const ADVICE: &str =
    "To read its largest quotient of p-class C, which may be a smaller group, pass --class C";

/// The same where only p-class 2 is taken.
pub(super) const ADVICE_FOR_P_CLASS_2: &str =
    "To read its largest quotient of p-class 2, which may be a smaller group, pass --p-quotient";

/// A sentence that names an element of the wrong order, a non-trivial [x, y, z] or, if `powers` are taken, a p-th power
/// that is not central. `spell` may give the value of an element, and the search stops once `going` says no.
pub(super) fn find<A: Arithmetic<Element: PartialEq>>(
    a: &A,
    (generators, names): (&[A::Element], &[String]),
    (p, powers): (u32, bool),
    spell: impl Fn(&A::Element) -> Option<String>,
    going: impl Fn() -> bool,
) -> Option<String> {
    let one = a.one();
    let equals = |x: &A::Element| spell(x).map(|text| format!(" = {text}")).unwrap_or_default();
    let wrong_order = |x: &A::Element, name: &str| {
        let bound = i64::from(p).pow(1 + u32::from(powers));
        let power = a.power(x.clone(), bound);
        (power != one).then(|| match order(a, x, p) {
            Some(order) if powers && order.is_multiple_of(bound.unsigned_abs()) => {
                format!("{name} has order {order}, but in a {p}-group of p-class 2 every order divides {bound}")
            }
            Some(order) if order.is_multiple_of(p.into()) && (order / u64::from(p)).is_multiple_of(p.into()) => {
                let aside = if p == 2 { ", and a group of exponent 2 is abelian" } else { "" };
                format!("{name} has order {order}, so the group has exponent {order} or more, not {p}{aside}")
            }
            Some(order) => format!("{name} has order {order}, and there is an element of order {p}: it is no p-group"),
            None => format!("{name}^{bound}{} is not trivial, so the exponent is not {bound}", equals(&power)),
        })
    };
    let named = || generators.iter().zip(names).take_while(|_| going());
    if let Some(sentence) = named().find_map(|(x, name)| wrong_order(x, name)) {
        return Some(sentence);
    }
    for (j, (y, second)) in named().enumerate() {
        for (x, first) in named().take(j) {
            let commutator = a.commutator(y.clone(), x);
            if commutator == one {
                continue;
            }
            if p == 2 && !powers {
                return wrong_order(&a.product(x.clone(), y), &format!("{first}*{second}"));
            }
            for (z, third) in named() {
                let triple = a.commutator(commutator.clone(), z);
                if triple != one {
                    let (word, value) = (format!("[{second}, {first}, {third}]"), equals(&triple));
                    return Some(format!(
                        "{word}{value} is not trivial, so the group is not of class 2: it has class 3 or more, or is not nilpotent"
                    ));
                }
            }
            if powers && a.power(commutator, p.into()) != one {
                return Some(format!(
                    "[{second}, {first}]^{p} is not trivial, so {first}^{p} is not central and the p-class is 3 or more"
                ));
            }
        }
    }
    None
}

/// The order of `x`, if it is small or a power of p.
pub(super) fn order<A: Arithmetic<Element: PartialEq>>(a: &A, x: &A::Element, p: u32) -> Option<u64> {
    const SMALL: u64 = 256;
    let one = a.one();
    let by_powers = std::iter::successors(Some((x.clone(), 1u64)), |(y, order)| {
        order.checked_mul(p.into()).map(|order| (a.power(y.clone(), p.into()), order))
    });
    let by_steps = std::iter::successors(Some((x.clone(), 1)), |(y, order)| {
        (*order < SMALL).then(|| (a.product(y.clone(), x), order + 1))
    });
    by_powers.chain(by_steps).find(|(y, _)| *y == one).map(|(_, order)| order)
}
