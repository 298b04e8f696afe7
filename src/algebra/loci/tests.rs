use itertools::{Itertools, iproduct};

use super::*;
use crate::linalg::points;
use crate::{Field, Space};

const EFFORT: Effort =
    Effort { variables: 16, columns: 600, monomials: 4000, products: 1 << 24, flex_characteristic: 1000 };

/// The first points that the largest Pfaffians give.
fn special_points(q: u64, n: usize, m: usize, seed: u64) -> (Space, Vec<ClosedPoint>) {
    let space = Space::random(Field::new(q).unwrap(), n, m, seed).unwrap();
    let control = Control::new();
    let system = Minors::new(space.matrices(), true, EFFORT).unwrap().last().unwrap();
    let found = system.findings(EFFORT, &control).find_map(|finding| match finding.unwrap() {
        Finding::Points(points) => Some(points),
        _ => None,
    });
    (space, found.unwrap())
}

#[test]
fn general_spaces_have_the_classical_numbers_of_points() {
    for (n, m, count) in [(5, 4, 5), (7, 4, 14), (9, 4, 30), (6, 3, 9), (8, 3, 24), (5, 5, 25), (10, 2, 5)] {
        assert_eq!(special_points(2147483647, n, m, 1).1.iter().map(ClosedPoint::degree).sum::<usize>(), count);
    }
}

#[test]
fn the_rational_points_are_those_that_a_scan_finds() {
    let rational = |found: &[ClosedPoint]| {
        let lines = found.iter().filter(|point| point.degree() == 1).map(|point| point.coordinates.clone().echelon().0);
        lines.map(Matrix::into_data).sorted().collect_vec()
    };
    let scan = |space: &Space| {
        let ranks = points(space.field(), space.m()).map(|u| (space.form(&u).rank(), u)).collect_vec();
        let low = ranks.iter().filter(|(rank, _)| Some(rank) < ranks.iter().take(30).map(|(rank, _)| rank).max());
        low.map(|(_, u)| Matrix::from_rows(space.field(), u.len(), [u]).echelon().0.into_data()).sorted().collect_vec()
    };
    let mut met = 0;
    for (seed, q) in iproduct!(0..6, [16, 19]) {
        let (space, found) = special_points(q, 7, 4, seed);
        assert_eq!(rational(&found), scan(&space));
        // A pencil with singular blocks too.
        let [regular, singular] = [6, 5].map(|n| Space::random(Field::new(q + 48).unwrap(), n, 2, seed).unwrap());
        let pencil = crate::structure::families::central_product(&regular, &singular).unwrap().scrambled(seed);
        let members = singular_members([0, 1].map(|k| &pencil.matrices()[k]), &Control::new()).unwrap().unwrap();
        assert_eq!(rational(&members), scan(&pencil));
        met += rational(&found).len().min(rational(&members).len());
    }
    assert!(met > 2);
}
