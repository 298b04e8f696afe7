//! The lifting against brute force, scrambling, the mass formula and the known numbers of groups.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use std::time::{Duration, Instant};

use itertools::Itertools;
use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use rustc_hash::FxHashMap;

use super::abelian::Product;
use super::{Solution, isomorphism};
use crate::linalg::{gl_order, vectors};
use crate::pgroup::tests::{field, random_group, scrambled, sparse_group};
use crate::pgroup::{Automorphism, Cover, Element, KernelSequence, Map, PGroup};
use crate::{Control, Error, Matrix, Options};

fn id_and_order(group: &PGroup) -> (String, BigUint) {
    let options = Options::default();
    let solution = Solution::of(group, &options).unwrap();
    (solution.canonical().unwrap().id, solution.automorphisms(false).unwrap().order)
}

/// The reduced echelon forms with `step` rows whose pivots lie in the nucleus.
fn allowable(cover: &Cover, step: usize) -> Vec<Matrix> {
    let field = cover.pc().field;
    let width = cover.multiplicator_rank();
    let mut all = Vec::new();
    for pivots in (0..cover.nuclear_rank()).combinations(step) {
        let places = (0..step).cartesian_product(0..width);
        let free = places.filter(|&(row, column)| column > pivots[row] && !pivots.contains(&column)).collect_vec();
        all.extend(vectors(field, free.len()).map(|values| {
            let mut forms = Matrix::from_fn(field, step, width, |row, column| u32::from(pivots[row] == column));
            free.iter().zip(values).for_each(|(&(row, column), value)| forms.set(row, column, value));
            forms
        }));
    }
    all
}

/// The number of groups of each order up to p^length with at most `rank` generators, from all allowable subspaces.
fn census(p: u32, length: usize, rank: usize) -> Vec<usize> {
    let mut counts = vec![0; length + 1];
    let first = |rank| (PGroup::elementary(field(p), rank).unwrap(), gl_order(rank, &p.into()));
    let mut pending = (1..=rank).map(first).collect_vec();
    while let Some((parent, order)) = pending.pop() {
        counts[parent.length()] += 1;
        let cover = Cover::of(&parent, &Control::new()).unwrap();
        for step in 1..=length - parent.length() {
            let mut classes = BTreeMap::new();
            for forms in allowable(&cover, step) {
                let child = cover.descendant(&parent, &forms).unwrap();
                classes.entry(id_and_order(&child)).or_insert((child, 0u32)).1 += 1;
            }
            for ((_, child_order), (child, orbit)) in classes {
                // The stabiliser of the subspace is the child's group modulo its last central automorphisms.
                assert_eq!(&child_order * orbit, &order * BigUint::from(p).pow((parent.rank() * step) as u32));
                pending.push((child, child_order));
            }
        }
    }
    counts.split_off(1)
}

#[test]
fn all_small_groups_are_told_apart_and_have_their_masses() {
    assert_eq!(census(2, 5, 5), [1, 2, 5, 14, 51]);
    assert_eq!(census(3, 4, 4), [1, 2, 5, 15]);
    // These are the cyclic groups and those with two generators.
    assert_eq!(census(2, 7, 2), [1, 2, 4, 9, 20, 54, 163]);
    assert_eq!(census(3, 5, 2), [1, 2, 4, 10, 30]);
}

#[test]
fn orders_match_a_count_of_all_generating_tuples() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for (p, ranks) in [(2, &[2, 2, 2][..]), (2, &[2, 1, 1, 1]), (3, &[2, 1, 1]), (2, &[3, 1, 1])] {
        let group = random_group(p, ranks, rng);
        let elements: Vec<Element> = vectors(field(p), group.length()).map(|x| group.pc().word(0, &x)).collect();
        let tuples = std::iter::repeat_n(elements, group.rank()).multi_cartesian_product();
        let count = tuples.filter(|tuple| Map::isomorphism(&group, &group, tuple).is_ok()).count();
        assert_eq!(id_and_order(&group).1, count.into(), "{p} {ranks:?}");
    }
}

#[test]
fn answers_survive_scrambling() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let options = Options::default();
    let shapes: [&[usize]; 8] =
        [&[2, 3, 2], &[2, 3, 5, 2], &[2, 1, 1, 1], &[2, 2, 2, 2, 2], &[3, 6, 1], &[3, 1, 1], &[3, 3, 2], &[4, 2, 1]];
    for (p, ranks) in [2, 3, 5, 13].into_iter().cartesian_product(shapes).chain([(1009, shapes[0]), (1009, shapes[2])])
    {
        let group = random_group(p, ranks, rng);
        let square = group.direct_product(&group, &options.control).unwrap();
        for group in [group].into_iter().chain((p < 5 && ranks[0] == 2).then_some(square)) {
            let copy = scrambled(&group, rng);
            assert_eq!(id_and_order(&copy), id_and_order(&group), "{p} {ranks:?}");
            assert!(isomorphism(&group, &copy, &options).unwrap().is_ok());

            let found = Solution::of(&copy, &options).unwrap().automorphisms(true).unwrap();
            if found.top_order < 200u32.into() {
                assert_eq!(generated_order(&copy, &found.generators), found.order, "{p} {ranks:?}");
            }
        }
    }
}

#[test]
fn abelian_factors_give_what_the_search_does() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let options = Options::default();
    let shapes: [&[&[usize]]; 4] = [
        &[&[1, 1, 1], &[1, 1, 1], &[1]],
        &[&[2, 1, 1], &[1, 1], &[1]],
        &[&[2, 3, 1], &[1, 1], &[1, 1]],
        &[&[2, 2], &[1, 1, 1], &[1]],
    ];
    for (p, factors) in [2, 3].into_iter().cartesian_product(shapes) {
        let factors = factors.iter().map(|ranks| random_group(p, ranks, rng)).collect_vec();
        let group = factors.into_iter().reduce(|g, h| g.direct_product(&h, &options.control).unwrap()).unwrap();
        let copies = [scrambled(&group, rng), scrambled(&group, rng)];
        let [left, right] = [0, 1].map(|k| Product::of(&copies[k], &options).unwrap().unwrap());
        assert_eq!(left.canonical().unwrap().id, right.canonical().unwrap().id);
        let found = left.automorphisms(true).unwrap();
        let searched = Solution::of(&group, &options).unwrap().automorphisms(false).unwrap();
        assert_eq!([&found.order, &found.top_order], [&searched.order, &searched.top_order]);
        assert_eq!(generated_order(&copies[0], &found.generators), found.order, "{p} {:?}", group.layer_ranks());
    }
}

/// The order of the group of some automorphisms, from the orbit of a basis of V and Schreier's generators.
fn generated_order(group: &PGroup, generators: &[Automorphism]) -> BigUint {
    let identity = Automorphism::new(group, group.generators());
    let mut kernel = KernelSequence::new(group, [].iter());
    let mut pending = vec![identity.clone()];
    let mut inverses = FxHashMap::from_iter([(identity.top(group), identity)]);
    while let Some(reached) = pending.pop() {
        for next in generators.iter().map(|generator| generator.after(group, &reached)) {
            match inverses.entry(next.top(group)) {
                Entry::Occupied(inverse) => _ = kernel.insert(inverse.get().after(group, &next)),
                Entry::Vacant(place) => {
                    let inverse = Map::new(group, group, next.first_layer()).inverse_images(group, group).unwrap();
                    place.insert(Automorphism::new(group, inverse));
                    pending.push(next);
                }
            }
        }
    }
    BigUint::from(group.field().p()).pow(kernel.length() as u32) * inverses.len()
}

/// A group of the sweep: random or sparse, and sometimes a product of two such, or a square.
fn swept_group(rng: &mut ChaCha8Rng) -> PGroup {
    let p = [2, 2, 2, 3, 3, 5, 7, 13, 37, 1009][rng.random_range(0..10u32) as usize];
    let factor = |most_rank: u32, rng: &mut ChaCha8Rng| {
        let rank = rng.random_range(2..=most_rank);
        let layers = (0..rng.random_range(2..=7 - rank.min(4))).map(|_| rng.random_range(1..=rank + 2) as usize);
        let ranks = [rank as usize].into_iter().chain(layers).collect_vec();
        sparse_group(p, &ranks, [0.0, 0.05, 0.2, 1.0][rng.random_range(0..4u32) as usize], rng)
    };
    let most_rank = match p {
        2..=3 => 6,
        4..=7 => 4,
        8..=40 => 3,
        _ => 2,
    };
    if p > 13 || rng.random_bool(0.8) {
        return factor(most_rank, rng);
    }
    let first = factor(2, rng);
    let second = if rng.random_bool(0.5) { first.clone() } else { factor(2, rng) };
    first.direct_product(&second, &Control::new()).unwrap()
}

/// Ids and orders agree between scrambled copies. With `BAER_SWEEP=SECONDS` it goes on that long, from the case
/// `BAER_SWEEP_FROM`, and prints the cases that take over ten seconds in place of failing on them.
#[test]
fn sweep() {
    let variable = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let seconds = variable("BAER_SWEEP");
    let began = Instant::now();
    let goes_on = |&case: &u64| seconds.map_or(case < 60, |seconds| began.elapsed().as_secs() < seconds);
    for case in (variable("BAER_SWEEP_FROM").unwrap_or(0)..).take_while(goes_on) {
        let rng = &mut ChaCha8Rng::seed_from_u64(case);
        let group = swept_group(rng);
        let name = format!("case {case}: p = {}, layers {:?}", group.field().p(), group.layer_ranks());
        let control = seconds.iter().fold(Control::new(), |control, _| control.with_timeout(Duration::from_secs(10)));
        let options = Options { control, ..Options::default() };
        let answer = |group: &PGroup| {
            let solution = Solution::of(group, &options)?;
            Ok((solution.canonical()?.id, solution.automorphisms(true)?.order))
        };
        match [answer(&group), answer(&scrambled(&group, rng))] {
            [Err(Error::Undecided(cause)), _] | [_, Err(Error::Undecided(cause))] if seconds.is_some() => {
                println!("{name}: {cause}");
            }
            [left, right] => assert_eq!(left.expect(&name), right.expect(&name), "{name}"),
        }
    }
}
