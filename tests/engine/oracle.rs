use std::collections::{HashMap, HashSet};

use baer::ask::{Classifier, Settings};
use baer::paper::MatrixGroup;
use baer::{BigUint, Control, Error, Options, Space, Verdict, brute_force};
use itertools::iproduct;

use super::families::make;
use super::support::{SCHEMES, field, in_scheme, isometric, mixed, random};

/// Small spaces of every kind, and the same with a power map.
fn small_pairs() -> impl Iterator<Item = [Space; 2]> {
    let sizes = [(2, 0, 1), (3, 1, 1), (4, 2, 6), (2, 3, 20), (3, 3, 20), (4, 3, 6), (2, 4, 60)];
    let cases = sizes.into_iter().flat_map(|(q, n, seeds)| (0..seeds).map(move |seed| (q, n, seed)));
    let plain = cases.map(|(q, n, seed)| [mixed(q, n, seed).scrambled(seed), mixed(q, n, seed + 1000)]);
    let recipes = ["random 2 3 1 / powers 2 0 1", "random 2 4 2 / powers 3 0 0", "random 3 3 2 / powers 2 0 0"];
    plain.chain(iproduct!(recipes, 0..6).map(|(recipe, seed)| [make(recipe, seed), make(recipe, seed + 1000)]))
}

/// Whether `classify` without ids, which compares canonical forms under the working rules, finds one class.
fn share_a_class(spaces: [&Space; 2]) -> bool {
    let mut classifier = Classifier::default();
    classifier.ids = false;
    for (position, space) in spaces.into_iter().enumerate() {
        classifier.add(position, &space.clone().into(), &Settings::default()).unwrap();
    }
    classifier.finish().unwrap().classes.len() == 1
}

#[test]
fn agrees_with_brute_force() {
    let control = &Control::new();
    let mut verdicts = HashSet::new();
    for [g, h] in small_pairs() {
        let expected = matches!(brute_force::isometry(&g, &h, control).unwrap(), Verdict::Isomorphic(_));
        let order = brute_force::autometries(&g, control).unwrap().order;
        verdicts.insert(expected);
        assert_eq!(isometric(&g, &h), expected, "{g:?} {h:?}");
        assert_eq!(share_a_class([&g, &h]), expected, "{g:?} {h:?}");
        assert_eq!(baer::autometries(&g, &Options::default()).unwrap().order, order, "{g:?}");
        for options in SCHEMES.map(in_scheme) {
            let (form, group) = baer::symmetry(&g, &options).unwrap();
            assert_eq!(form.id == baer::canonical_form(&h, &options).unwrap().id, expected, "{g:?} {h:?}");
            assert_eq!(group.order, order, "{g:?}");
        }
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn scrambling_changes_nothing() {
    for ((q, n), seed) in iproduct!([(2, 9), (3, 6), (3, 8), (4, 6), (5, 6), (8, 5), (9, 5), (13, 5), (131, 4)], 0..25)
    {
        let g = mixed(q, n, seed);
        let h = g.scrambled(seed);
        assert!(isometric(&g, &h) && share_a_class([&g, &h]), "{g:?}");
        let mut groups = vec![baer::autometries(&g, &Options::default()).unwrap()];
        for options in SCHEMES.map(in_scheme) {
            let [(form, group), (again, other)] = [&g, &h].map(|space| baer::symmetry(space, &options).unwrap());
            assert_eq!((&form.id, &form.space, &group.order), (&again.id, &again.space, &other.order), "{g:?}");
            form.witness.verify(&g, &form.space).unwrap();
            groups.push(group);
        }
        for group in &groups {
            assert_eq!(group.order, groups[0].order, "{g:?}");
            if q.pow(n as u32) < 1000 {
                let generators: Vec<_> = group.generators.iter().map(|witness| witness.a().clone()).collect();
                let generated = MatrixGroup::new(field(q), n, &generators, &Control::new()).unwrap();
                assert_eq!(generated.order(), group.order, "{g:?}");
            }
        }
    }
}

/// The orbits that sampling meets are all there are, so their lengths must add up to the number of spaces.
#[test]
fn the_mass_formula_holds() {
    for (scheme, (q, n, m)) in iproduct!(SCHEMES, [(3u64, 4u32, 3u32), (4, 4, 2), (4, 4, 3), (7, 4, 3), (3, 5, 2)]) {
        let mut orders = HashMap::new();
        for seed in 0..1200 {
            let g = super::support::sparse(q, n as usize, m as usize, 1 + seed as usize % 4, seed);
            if g.m() == m as usize {
                let (form, group) = baer::symmetry(&g, &in_scheme(scheme)).unwrap();
                orders.insert(form.id, group.order);
            }
        }
        let bases = |dim: u32, k: u32| (0..k).map(|i| BigUint::from(q.pow(dim) - q.pow(i))).product::<BigUint>();
        let mass: BigUint = orders.values().map(|order| bases(n, n) / order).sum();
        assert_eq!(mass, bases(n * (n - 1) / 2, m) / bases(m, m), "scheme {scheme}, q = {q}, n = {n}, m = {m}");
    }
}

#[test]
fn answers_do_not_depend_on_the_threads() {
    for g in [random(3, 9, 9, 1), random(7, 6, 6, 2), random(3, 14, 14, 3), mixed(5, 8, 4)] {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let schemes = SCHEMES.map(|scheme| baer::symmetry(&g, &in_scheme(scheme)).unwrap());
                let group = baer::autometries(&g, &Options::default()).unwrap();
                format!("{schemes:?} {group:?} {:?}", baer::isometry(&g, &g.scrambled(1), &Options::default()).unwrap())
            })
        });
        assert_eq!(one, three);
    }
}

#[test]
fn giving_up_is_undecided() {
    let g = random(3, 22, 22, 1);
    let h = random(3, 22, 22, 2);
    let options = Options::default();
    options.control.cancel();
    assert!(matches!(baer::isometry(&g, &h, &options), Err(Error::Undecided(_))));
    assert!(matches!(baer::canonical_form(&random(1009, 9, 9, 1), &Options::default()), Err(Error::Undecided(_))));
}
