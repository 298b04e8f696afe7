//! The group type, against the plain Schreier-Sims algorithm on vectors and against known structure.

use baer::paper::MatrixGroup;
use baer::{AutometryGroup, BigUint, Control, Error, Matrix, Options, Space, Witness};
use itertools::iproduct;

use super::families::make;
use super::support::{field, mixed};
use crate::support::{invertible, matrix};

fn group(space: &Space) -> AutometryGroup {
    baer::autometries(space, &Options::default()).unwrap().group(space, &Control::new()).unwrap()
}

#[test]
fn the_chain_agrees_with_the_plain_one() {
    for ((q, n), seed) in iproduct!([(2, 0), (3, 1), (2, 3), (2, 6), (3, 5), (4, 4), (5, 4), (9, 3)], 0..8) {
        let space = mixed(q, n, seed).scrambled(seed);
        let group = group(&space);
        let generated = |generators: &[Matrix]| MatrixGroup::new(field(q), n, generators, &Control::new()).unwrap();
        for depth in 0..=n {
            let stabiliser = group.stabiliser(depth);
            assert_eq!(generated(&stabiliser.generators).order(), stabiliser.order, "{space:?}");
            assert!(stabiliser.generators.iter().all(|a| group.contains(a)));
        }
        // Each tail of a polycyclic sequence is normal in the one before, and the whole is normal in the group.
        let sequence = group.soluble_part().generators;
        let normalises = |a: &Matrix, tail: &[Matrix]| {
            let subgroup = generated(tail);
            tail.iter().all(|x| subgroup.contains(&(&(&a.inverse().unwrap() * x) * a)))
        };
        assert!(group.stabiliser(0).generators.iter().all(|a| normalises(a, &sequence)), "{space:?}");
        assert!((0..sequence.len()).all(|i| normalises(&sequence[i], &sequence[i + 1..])), "{space:?}");
    }
}

#[test]
fn the_members_are_the_autometries() {
    let mut counts = [0; 2];
    for ((q, n), seed) in iproduct!([(2, 3), (2, 4), (3, 3), (4, 3)], 0..10) {
        let space = mixed(q, n, seed);
        let group = group(&space);
        for a in (0..40).map(|seed| matrix(q, n, n, seed)) {
            let is_autometry = Witness::from_isometry(&space, &space, a.clone()).is_some();
            assert_eq!(group.contains(&a), is_autometry, "{space:?} {a:?}");
            counts[usize::from(is_autometry)] += 1;
        }
        assert!(!group.contains(&invertible(q, n + 1, 0)) && !group.contains(&invertible(5, n, 0)));
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

/// These have too many vectors for the plain algorithm.
#[test]
fn large_groups_have_their_known_soluble_parts() {
    let number = |x: u32| BigUint::from(x);
    // A path on four vertices: a torus, and each end dominated by two vertices.
    let path = baer::structure::families::graph(field(65537), 4, &[(0, 1), (1, 2), (2, 3)]).unwrap();
    // The two ends and the two middle vertices are each exchanged, so the factors have dimension 2.
    let found = group(&path.scrambled(1));
    assert_eq!(found.factor_dimensions(), [2, 2]);
    assert_eq!(found.order(), number(65536).pow(4) * number(65537).pow(4) * 2u32);
    assert_eq!(found.soluble_part().order, number(65536).pow(2) * number(65537).pow(4));
    // GL(2) over GF(7)[x] / x^5, with the ring's automorphisms: five planes, and a scalar and the scale of x on them.
    let found = group(&make("local 7 5 2 1", 0).scrambled(1));
    assert_eq!(found.factor_dimensions(), [2; 5]);
    assert_eq!(found.soluble_part().order, number(6).pow(2) * number(7).pow(4 * 4 + 3));
}

#[test]
fn a_claim_that_does_not_fit_is_refused() {
    let [g, h] = [1, 2].map(|seed| make("random 3 6 2", seed));
    let mut found = baer::autometries(&g, &Options::default()).unwrap();
    assert!(matches!(found.group(&h, &Control::new()), Err(Error::Invalid(_))));
    found.order *= 2u32;
    assert!(matches!(found.group(&g, &Control::new()), Err(Error::Invalid(_))));
}
