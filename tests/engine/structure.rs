use baer::structure::{self, Involution, families};
use baer::{BigUint, Control, Matrix, Options, Space};
use itertools::{Itertools, iproduct};

use super::support::{field, id, isometric, mixed, random};

fn order(space: &Space) -> BigUint {
    baer::autometries(&space.scrambled(7), &Options::default()).unwrap().order
}

fn copies(space: &Space, count: usize, product: fn(&Space, &Space) -> baer::Result<Space>) -> Space {
    (1..count).fold(space.clone(), |all, _| product(&all, space).unwrap())
}

#[test]
fn named_families_have_their_known_orders() {
    let known = |space: baer::Result<Space>, expected: u64| assert_eq!(order(&space.unwrap()), expected.into());
    // GSp(4, 3), GL(4, 3), the semilinear group of GF(81)^2, and that of GF(8)^2.
    known(families::extraspecial(field(3), 2), 103_680);
    known(families::free(field(3), 4), 24_261_120);
    known(families::heisenberg(field(3), 4, 1), 80 * 80 * 82 * 81 * 4);
    known(families::heisenberg(field(2), 3, 1), 63 * 56 * 3);
    known(Ok(copies(&families::extraspecial(field(5), 1).unwrap(), 3, families::direct_product)), 480u64.pow(3) * 6);
    // No vertex of the Petersen graph or of a long cycle dominates another, so the group is monomial.
    let petersen = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]).collect_vec();
    known(families::graph(field(7), 10, &petersen), 6u64.pow(10) * 120);
    known(families::graph(field(3), 24, &(0..24).map(|i| (i, (i + 1) % 24)).collect_vec()), (1 << 24) * 48);
    // Du Sautoy and Vaughan-Lee: GL(2, p) times 2, or 4 if p = 1 mod 4, times the points of order dividing 3.
    for (p, expected) in [(5u64, 4), (7, 2), (11, 6), (13, 4), (37, 4)] {
        known(families::elliptic(field(p), 0, -1), (p * p - 1) * (p * p - p) * (p - 1) * expected / (p - 1));
    }
}

#[test]
fn large_structured_spaces_are_canonical() {
    let rigid = random(5, 8, 5, 1);
    let spaces = [
        random(5, 41, 2, 1),
        random(3, 60, 2, 2),
        random(1031, 8, 2, 3),
        random(2, 12, 2, 4),
        copies(&random(3, 4, 3, 5), 5, families::central_product),
        copies(&rigid, 2, families::central_product),
        copies(&rigid, 3, families::direct_product),
        families::heisenberg(field(9), 7, 2).unwrap(),
        Space::new(field(3), 22, families::heisenberg(field(3), 11, 1).unwrap().matrices()[..4].to_vec()).unwrap(),
    ];
    for g in spaces {
        assert_eq!((id(&g), order(&g)), (id(&g.scrambled(1)), order(&g.scrambled(2))));
        assert!(isometric(&g, &g.scrambled(3)));
    }
}

#[test]
fn equivalent_modules_need_not_be_isometric() {
    // G + G and G + 2G carry the forms x^2 + y^2 and x^2 + 2y^2 on their multiplicity spaces.
    let g = random(5, 8, 5, 1);
    let twice = Space::new(field(5), 8, g.matrices().iter().map(|x| x + x).collect()).unwrap();
    let [split, anisotropic] = [&g, &twice].map(|other| families::central_product(&g, other).unwrap().scrambled(1));
    assert!(!isometric(&split, &anisotropic));
    // The similitudes of the two planes.
    assert_eq!([order(&split), order(&anisotropic)], [32u32, 48].map(BigUint::from));
}

/// The space over GF(p) that a space over GF(p^2) is. Elements of GF(p^2) are a + bp for a + bz.
pub fn restricted(g: &Space) -> Space {
    let f = g.field();
    let p = g.field().p();
    let form = |(x, power): (&Matrix, u32)| {
        let entry =
            |i: usize, j: usize| f.mul(x[(i / 2, j / 2)], f.pow(p, (i % 2 + j % 2) as u64 + u64::from(power))) % p;
        let rows = (0..2 * g.n()).map(|i| (0..2 * g.n()).map(|j| entry(i, j)).collect_vec()).collect_vec();
        Matrix::new(field(p.into()), &rows).unwrap()
    };
    Space::new(field(p.into()), 2 * g.n(), iproduct!(g.matrices(), 0..2).map(form).collect()).unwrap()
}

#[test]
fn galois_conjugates_become_isometric_over_the_prime_field() {
    for (q, seed) in [(4, 0), (4, 1), (4, 2), (9, 0)] {
        let f = field(q);
        let g = random(q, 7, 4, seed);
        let conjugate = |x: &Matrix| {
            let rows = x.to_rows().into_iter().map(|row| row.into_iter().map(|a| f.pow(a, f.p().into())).collect_vec());
            Matrix::new(f, &rows.collect_vec()).unwrap()
        };
        let h = Space::new(f, 7, g.matrices().iter().map(conjugate).collect()).unwrap();
        assert!(isometric(&restricted(&g), &restricted(&h).scrambled(seed)));
        assert_eq!(order(&restricted(&g)), order(&g) * if isometric(&g, &h) { 2u32 } else { 1 });
        let centroid = structure::centroid_type(&restricted(&g), &Control::new()).unwrap();
        assert_eq!((centroid.degrees, centroid.genus), (vec![2], 4));
    }
}

#[test]
fn decompositions_find_what_was_multiplied() {
    let control = &Control::new();
    let a = random(3, 7, 4, 1);
    let b = families::heisenberg(field(3), 2, 2).unwrap();
    let product =
        families::direct_product(&families::direct_product(&a, &b).unwrap(), &random(3, 2, 0, 0)).unwrap().scrambled(1);
    let direct = structure::direct_factors(&product, control).unwrap();
    assert_eq!(direct.factors.iter().map(|factor| id(&factor.space)).collect_vec(), [id(&a), id(&b)]);
    assert_eq!(direct.radical.rows(), 2);
    let central = structure::central_factors(&product, control).unwrap();
    assert_eq!(central.factors.iter().map(|factor| factor.space.n()).collect_vec(), [4, 4, 7]);
    let adjoint = structure::adjoint_type(&b.scrambled(2), control).unwrap();
    let factors = adjoint.factors.iter().map(|factor| (factor.involution, factor.size, factor.degree)).collect_vec();
    assert_eq!((adjoint.dim, adjoint.radical_dim, factors), (32, 0, vec![(Involution::Symplectic, 4, 2)]));
}

#[test]
fn classes_and_characters_agree() {
    let control = &Control::new();
    for (q, seed) in iproduct!([3u64, 4], 0..40) {
        let g = mixed(q, 5, seed).scrambled(seed);
        let size = BigUint::from(q);
        let degrees = structure::character_degrees(&g, u64::MAX, control).unwrap().unwrap();
        let breadths = structure::vector_ranks(&g, u64::MAX, control).unwrap().unwrap();
        let classes = structure::conjugacy_classes(&g, u64::MAX, control).unwrap().unwrap();
        assert_eq!(degrees.values().sum::<BigUint>(), classes);
        assert_eq!(breadths.iter().map(|(r, count)| count * size.pow((g.m() - r) as u32)).sum::<BigUint>(), classes);
        let squares = degrees.iter().map(|(&r, count)| count * size.pow(2 * r as u32)).sum::<BigUint>();
        assert_eq!(squares, size.pow((g.n() + g.m()) as u32));
    }
}
