//! The relators of a Lie ring: what they force, and the words that they become.
//!
//! The ring stands for its group under Baer's correspondence. There x + y is x y [y, x]^(1/2), so modulo class 2 and
//! exponent p each relator is a word, and the presentation becomes one of a group.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::Field;
use crate::group::{Claims, Presentation, Relation};

/// The non-zero integer coefficients of products of generators. The empty product holds a number.
pub(super) type Sum = BTreeMap<Vec<usize>, i64>;

/// A relator, and where it is.
pub(super) type Relator = (usize, Sum);

/// The coefficient of the first relator that is a multiple of one generator.
pub(super) fn characteristic(relators: &[Relator]) -> Option<i64> {
    let terms = relators.iter().filter_map(|(_, sum)| sum.iter().exactly_one().ok());
    terms.filter(|(product, _)| product.len() == 1).map(|(_, c)| c.abs()).find(|&c| c > 1)
}

/// Which of class 2 and characteristic p is neither declared nor plain from the relators.
pub(super) fn unproved(names: &[String], relators: &[Relator], f: Field, claims: Claims) -> Option<String> {
    let (r, p) = (names.len(), i64::from(f.p()));
    let mut killed = vec![claims.exponent || claims.powers_omitted; r];
    // A multiple of p that a relator gives a value is not omitted.
    for (product, c) in relators.iter().flat_map(|(_, sum)| sum) {
        if let [g] = product[..] {
            killed[g] &= claims.exponent || c % p != 0;
        }
    }
    // A product has order p if its first factor has, and then so has all that such terms are equal to.
    let alone = |sum: &Sum, is_known: &dyn Fn(&[usize]) -> bool| {
        sum.iter()
            .filter(|(product, _)| !is_known(product))
            .map(|(product, c)| (product.clone(), c.abs()))
            .exactly_one()
            .ok()
    };
    for _ in 0..3 {
        for (_, sum) in relators {
            let single = alone(sum, &|_| false).filter(|(_, c)| *c == p);
            let tied = || alone(sum, &|product| product.iter().any(|&g| killed[g])).filter(|(_, c)| *c == 1);
            if let Some(&[g]) = single.or_else(tied).as_ref().map(|(product, _)| &product[..]) {
                killed[g] = true;
            }
        }
    }
    if let Some(g) = killed.iter().position(|&killed| !killed) {
        return Some(format!("characteristic {p} (nothing gives p{} = 0)", names[g]));
    }
    if claims.class.is_some_and(|class| class <= 2) {
        return None;
    }
    // In characteristic p, a relator with one term that is not known to be central makes that central too.
    let terms = |sum: &Sum| sum.iter().filter(|(_, c)| *c % p != 0).map(|(product, _)| product.clone()).collect_vec();
    let relators = relators.iter().map(|(_, sum)| terms(sum)).collect_vec();
    let zero: FxHashSet<&[usize]> =
        relators.iter().filter(|terms| terms.len() == 1).map(|terms| &terms[0][..]).collect();
    let commute = |g: usize, h: usize| g == h || zero.contains(&[g.max(h), g.min(h)][..]);
    let mut central: FxHashSet<Vec<usize>> =
        (0..r).filter(|&g| (0..r).all(|h| commute(g, h))).map(|g| vec![g]).collect();
    let kills = |g: usize, h: usize, k: usize| commute(g, k) && commute(h, k) || zero.contains(&[g, h, k][..]);
    let pairs = || (0..r).array_combinations().map(|[h, g]| (g, h));
    central.extend(pairs().filter(|&(g, h)| commute(g, h) || (0..r).all(|k| kills(g, h, k))).map(|(g, h)| vec![g, h]));
    for terms in relators.iter().cycle().take(3 * relators.len()) {
        let open = terms.iter().filter(|&product| !central.contains(product)).exactly_one().ok().cloned();
        central.extend(open);
    }
    let open = pairs().find(|&(g, h)| [vec![g, h], vec![g], vec![h]].iter().all(|product| !central.contains(product)));
    open.map(|(g, h)| format!("class 2 (nothing makes [{}, {}] central)", names[g], names[h]))
}

pub(super) fn add_as_word(presentation: &mut Presentation, f: Field, at: usize, sum: &Sum) {
    let linear = sum.iter().filter(|(product, _)| product.len() == 1).map(|(product, &c)| (product[0], f.integer(c)));
    let brackets = sum.iter().filter(|(product, _)| product.len() == 2).map(|(x, &c)| (x[0], x[1], f.integer(c)));
    let half = f.p().div_ceil(2);
    let corrections = linear.clone().array_combinations().map(|[(g, a), (h, b)]| (h, g, f.mul(half, f.mul(a, b))));
    let (words, mut factors) = (&mut presentation.words, Vec::new());
    for (g, c) in linear {
        let g = words.generator(g);
        factors.push(words.power(g, c.into()));
    }
    for (g, h, c) in brackets.chain(corrections) {
        let (g, h) = (words.generator(g), words.generator(h));
        let commutator = words.commutator(g, h);
        factors.push(words.power(commutator, c.into()));
    }
    let left = words.product_of(&factors);
    presentation.add(Relation { left, right: None, at });
}
