//! Each algebraic route against the plain search, on spaces built to need it.

use std::collections::HashSet;

use itertools::iproduct;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::brute_force;
use super::event::{Event, Level, Next};
use super::reduce::{CentralPower, CyclicFactors, Direct, Dual, Job, Radical, Rules, Search, SmallTwoGroup, recognise};
use super::schemes::{ONE, THRESHOLDS, TWO, quintic};
use super::select::{ByDerivations, Selector};
use super::thresholds::{Reductions, Solving, SolvingWorth, Thresholds, Tuples};
use super::tree::Methods;
use super::working::WORKING;
use crate::algebra::{Extension, Module, Tuple, quotients, wong_flag};
use crate::linalg::{Subspace, points};
use crate::paper::MatrixGroup;
use crate::{BigUint, Control, Field, Matrix, Space};

/// No algebra of the space is used, so the other rules can be held against it.
static PLAIN: Rules = Rules {
    takes_power_maps: true,
    reductions: &[recognise::<Radical>, recognise::<Dual>, recognise::<Search>],
    methods: Methods { openers: &[], narrowers: &[], ..ONE.methods },
    thresholds: Thresholds {
        reductions: Reductions { finite_planes: None, ..THRESHOLDS.reductions },
        tuples: Tuples { least_characteristic: u32::MAX, least_even: usize::MAX, ..THRESHOLDS.tuples },
        ..THRESHOLDS
    },
    fallback: None,
};

/// The working rules, with only these reductions.
fn reducing_by(reductions: &'static [super::reduce::Recogniser]) -> Rules {
    Rules { reductions, methods: Methods { ..WORKING.methods }, thresholds: THRESHOLDS, ..WORKING }
}

fn skew(x: &Matrix) -> Matrix {
    let mut g = Matrix::zero(x.field(), x.rows() + x.cols(), x.rows() + x.cols());
    g.set_block(0, x.rows(), x);
    &g - &g.transpose()
}

/// m forms, possibly dependent, on at most `size` dimensions.
fn block(f: Field, m: usize, size: usize, rng: &mut ChaCha8Rng) -> Vec<Matrix> {
    let a = rng.random_range(1..=size / 2);
    let density = rng.random_range(0.2..1.0);
    let b = rng.random_range(a..=(size - a).min(a + 1));
    let field = Extension::standard(f, if a == b && a % 2 == 0 { 2 } else { 1 });
    let kind = rng.random_range(0..5);
    let mut form = || {
        let mut sparse = |rows, cols| {
            Matrix::from_fn(f, rows, cols, |_, _| if rng.random_bool(density) { f.random(rng) } else { 0 })
        };
        match kind {
            0 => skew(&sparse(a, b)),
            1 => {
                let x = sparse(a + b, a + b);
                &x - &x.transpose()
            }
            // Symmetric blocks give symplectic types, and Hankel blocks a radical.
            2 => {
                let x = sparse(a, a);
                skew(&(&x + &x.transpose()))
            }
            3 => {
                let x = sparse(1, a);
                skew(&Matrix::from_fn(f, a, a, |i, j| if i + j < a { x[(0, i + j)] } else { 0 }))
            }
            _ => {
                let mut x = Matrix::zero(f, a, b);
                let d = field.degree();
                iproduct!(0..a / d, 0..b / d)
                    .filter(|(i, j)| i <= j)
                    .for_each(|(i, j)| x.set_block(i * d, j * d, &field.random(rng)));
                skew(&x)
            }
        }
    };
    (0..m).map(|_| form()).collect()
}

/// An orthogonal sum of blocks, some of them repeated up to a scalar.
fn block_sum(f: Field, m: usize, n: usize, rng: &mut ChaCha8Rng) -> Vec<Matrix> {
    let mut sum = vec![Matrix::zero(f, 0, 0); m];
    let mut last = Vec::<Matrix>::new();
    while sum[0].rows() + 2 <= n {
        let room = n - sum[0].rows();
        if last.first().is_none_or(|g| g.rows() > room) || rng.random_bool(0.5) {
            last = block(f, m, rng.random_range(2..=room), rng);
        }
        let c = rng.random_range(1..f.q());
        sum = sum.iter().zip(&last).map(|(a, b)| a.direct_sum(&b.scaled(c))).collect();
    }
    sum
}

fn generated(f: Field, n: usize, generators: &[Matrix]) -> BigUint {
    MatrixGroup::new(f, n, generators, &Control::new()).unwrap().order()
}

/// The canonical form and the order, after checking that the changes keep the form and, if few enough, generate.
fn outcome(space: &Space, rules: &Rules) -> (Subspace, BigUint) {
    let symmetry = Job { control: &Control::new(), generators: true, rules }.solve(space).unwrap();
    let form = space.on_rows(&symmetry.basis);
    let span = Subspace::new(form.upper());
    assert!(symmetry.changes.iter().all(|g| Subspace::new(form.on_rows(g).upper()) == span), "{space:?}");
    if u64::from(space.field().q()).saturating_pow(space.n() as u32) < 1000 {
        assert_eq!(generated(space.field(), space.n(), &symmetry.changes), symmetry.order, "{space:?}");
    }
    (span, symmetry.order)
}

fn all_rules() -> [&'static Rules; 4] {
    [&PLAIN, &ONE, &TWO, &WORKING]
}

fn rounds(usual: u64) -> u64 {
    usual * std::env::var("BAER_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn algebraic_routes_agree_with_the_plain_search() {
    for (seed, (q, n)) in iproduct!(0..rounds(40), [(2, 8), (2, 10), (3, 6), (3, 8), (4, 6), (5, 6), (9, 5)]) {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let m = rng.random_range(1..6);
        let [a, b] =
            [(); 2].map(|()| block_sum(f, m, n, rng)).map(|forms| Space::new(f, forms[0].rows(), forms).unwrap());
        let [plain, others @ ..] = all_rules().map(|rules| {
            let own = outcome(&a, rules);
            assert_eq!(own, outcome(&a.scrambled(seed), rules), "{a:?}");
            (own.1.clone(), own == outcome(&b, rules))
        });
        assert_eq!(others.each_ref(), [&plain; 3], "{a:?} {b:?}");
    }
}

#[test]
fn central_powers_agree_with_the_plain_search() {
    let job = Job { control: &Control::new(), generators: true, rules: &WORKING };
    let mut powers = 0;
    for (seed, (q, n, m)) in iproduct!(0..rounds(2), [(2, 6, 5), (3, 5, 4), (3, 5, 5), (3, 6, 4)]) {
        let f = Field::new(q).unwrap();
        let factor = Space::random(Field::new(q).unwrap(), n, m, seed).unwrap();
        let [a, b] = [1, f.primitive()].map(|c| {
            Space::from_basis(f, 2 * n, factor.matrices().iter().map(|g| g.direct_sum(&g.scaled(c))).collect())
        });
        powers += usize::from(job.reduction(&a).unwrap().is::<CentralPower>());
        let [plain, others @ ..] = all_rules().map(|rules| {
            let [own, other] = [&a, &b].map(|space| outcome(space, rules));
            assert_eq!(own, outcome(&a.scrambled(seed), rules), "{a:?}");
            (own == other, own.1, other.1)
        });
        assert_eq!(others.each_ref(), [&plain; 3], "{a:?}");
        let symmetry = job.solve(&b).unwrap();
        assert_eq!(generated(f, 2 * n, &symmetry.changes), symmetry.order, "{b:?}");
    }
    assert!(powers > 2);
}

#[test]
fn odd_central_powers_forget_their_discriminant() {
    let f = Field::new(3).unwrap();
    let control = &Control::new();
    let factor = Space::random(f, 6, 5, 1).unwrap();
    let [a, b] = [1, 2].map(|c| {
        Space::from_basis(f, 18, factor.matrices().iter().map(|g| g.repeated(2).direct_sum(&g.scaled(c))).collect())
    });
    let job = Job { control, generators: true, rules: &WORKING };
    assert!(job.reduction(&a).unwrap().is::<CentralPower>());
    let own = outcome(&a, &WORKING);
    assert_eq!(own, outcome(&b.scrambled(1), &WORKING));
    // O(3, 3) has order 48, and shares -1 with the factor.
    assert_eq!(own.1, outcome(&factor, &PLAIN).1 * 24u32);
}

#[test]
fn quintic_forms_agree_with_the_plain_search() {
    let mut orders = HashSet::new();
    for seed in 0..rounds(40) {
        let space = Space::random(Field::new(7).unwrap(), 5, 4, seed).unwrap();
        let own = outcome(&space, &ONE);
        assert_eq!(own, outcome(&space.scrambled(seed), &ONE), "{space:?}");
        if !quintic::standard_forms(&space).is_empty() && orders.insert(own.1.clone()) {
            assert_eq!(own.1, outcome(&space, &PLAIN).1, "{space:?}");
        }
    }
    assert!(orders.len() >= 4, "{orders:?}");
}

/// Solving is made to begin at the least q, where scheme 1 can follow.
#[test]
fn solving_for_points_agrees_with_scanning() {
    let solving = Solving {
        worth: &[SolvingWorth { from_q: 7, from_children: 8 }],
        cubed_columns_per_child: 1 << 20,
        squared_monomials_per_child: 1 << 20,
        products_per_child: 1 << 20,
        problems: 50..=50,
        ..THRESHOLDS.solving
    };
    let eager = Rules {
        reductions: PLAIN.reductions,
        methods: Methods { openers: &[], ..WORKING.methods },
        thresholds: Thresholds { solving, ..THRESHOLDS },
        ..WORKING
    };
    for (seed, (q, n, m)) in
        iproduct!(0..rounds(8), [(7, 5, 4), (8, 7, 4), (7, 6, 4), (11, 8, 3), (11, 7, 3), (17, 8, 2)])
    {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let blocks = block_sum(f, m, n.min(6), rng);
        let space = if seed % 2 == 0 { Space::random(f, n, m, seed) } else { Space::new(f, blocks[0].rows(), blocks) };
        let space = space.unwrap();
        let other = &ONE;
        let own = outcome(&space, &eager);
        assert_eq!(own, outcome(&space.scrambled(seed), &eager), "{space:?}");
        assert_eq!(own.1, outcome(&space, other).1, "{space:?}");
    }
}

/// The group of a subspace U of K is SL(2, K), extended by the pairs of a factor and a Galois twist that keep U.
#[test]
fn quotients_of_heisenberg_groups_have_the_counted_order() {
    let mut counts = HashSet::new();
    for (seed, (q, k, m)) in iproduct!(0..rounds(4), [(3, 9, 7), (3, 8, 7), (11, 5, 4), (37, 4, 3)]) {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let field = Extension::standard(f, k);
        let elements = Matrix::random_invertible(f, k, rng).select_rows(0..m);
        let forms = elements.iter_rows().map(|a| skew(&field.multiplication(a))).collect();
        let space = Space::from_basis(f, 2 * k, forms);
        let own = outcome(&space, &WORKING);
        assert_eq!(own, outcome(&space.scrambled(seed), &WORKING), "{space:?}");

        let span = Subspace::new(elements.clone());
        let mut twisted = elements.clone();
        let mut count = 0;
        for _ in 0..k {
            // The first element goes to a point of U.
            let divided = &twisted * &field.multiplication(twisted.row(0)).inverted();
            let keeps = |point: &Vec<u32>| span.contains(&(&divided * &field.multiplication(&elements.apply(point))));
            count += (q - 1) * points(f, m).filter(keeps).count() as u64;
            twisted = &twisted * &field.frobenius();
        }
        assert_eq!(own.1, (field.size().pow(3) - field.size()) * count, "{space:?}");
        if !quotients::solved_forms(&space, THRESHOLDS.solving.words, &Control::new()).unwrap().is_empty() {
            counts.insert(count);
        }
    }
    assert!(counts.len() >= 3, "{counts:?}");
}

/// The forms are the images of one under a permutation of order m, which so acts on every cell.
#[test]
fn tangent_spaces_keep_the_symmetry_of_forms() {
    let mut narrowed = 0;
    for (seed, (q, n, m)) in iproduct!(0..rounds(1), [(17, 32, 4), (7, 40, 5), (19, 36, 4), (7, 35, 7)]) {
        let f = Field::new(q).unwrap();
        let shift = Matrix::from_fn(f, n, n, |i, j| u32::from((i + n / m) % n == j));
        let images = std::iter::successors(Space::random(f, n, 1, seed).ok(), |form| Some(form.on_rows(&shift)));
        let space = Space::from_basis(f, n, images.take(m).map(|form| form.matrices()[0].clone()).collect());
        let control = &Control::new().watched();
        let order = Job { control, generators: false, rules: &WORKING }.solve(&space).unwrap().order;
        narrowed += usize::from(control.take_typed().iter().any(|event| matches!(event, Event::Tangents { .. })));
        assert_eq!(order, BigUint::from((q - 1) * m as u64), "{space:?}");
        assert_eq!(order, outcome(&space, &PLAIN).1, "{space:?}");
        assert_eq!(outcome(&space, &WORKING), outcome(&space.scrambled(seed), &WORKING), "{space:?}");
    }
    assert!(narrowed >= 2, "{narrowed}");
}

/// Sparse power maps leave large groups. The table and the tree choose different forms, but agree on the rest.
#[test]
fn power_maps_agree_with_the_plain_search_and_brute_force() {
    let tree = reducing_by(&[recognise::<Radical>, recognise::<Search>]);
    for (seed, (q, n)) in iproduct!(0..rounds(40), [(2, 4), (2, 7), (2, 9), (3, 3), (3, 6), (5, 4)]) {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let m = rng.random_range(1..6);
        let density = rng.random_range(0.05..0.6);
        let [a, b] = [(); 2].map(|()| {
            let forms = block_sum(f, m, n, rng);
            let n = forms[0].rows();
            let powers = Matrix::from_fn(f, m, n, |_, _| if rng.random_bool(density) { f.random(rng) } else { 0 });
            Space::with_powers(f, n, forms, powers).unwrap()
        });
        // The plain search walks every orbit, which only the smallest can afford.
        let plain = if q.pow(n as u32) < 30 { &PLAIN } else { &tree };
        let [plain, tree, two] = [plain, &tree, &WORKING].map(|rules| {
            let own = outcome(&a, rules);
            assert_eq!(own, outcome(&a.scrambled(seed), rules), "{a:?}");
            (own.1.clone(), own == outcome(&b, rules))
        });
        assert_eq!([&plain, &plain], [&tree, &two], "{a:?} {b:?}");
        if q.pow(n as u32) < 30 && seed < 12 {
            assert_eq!(brute_force::autometries(&a, &Control::new()).unwrap().order, two.0, "{a:?}");
        }
    }
}

/// Small factors of every kind, some of them repeated or joined by a power, against the search of the whole.
#[test]
fn direct_factors_with_power_maps_agree_with_the_search() {
    let rules = |reductions| Rules {
        thresholds: Thresholds { reductions: Reductions { least_product: 0, ..THRESHOLDS.reductions }, ..THRESHOLDS },
        ..reducing_by(reductions)
    };
    let whole = rules(&[recognise::<Radical>, recognise::<SmallTwoGroup>, recognise::<Search>]);
    let split = rules(&[
        recognise::<Radical>,
        recognise::<CyclicFactors>,
        recognise::<Direct>,
        recognise::<SmallTwoGroup>,
        recognise::<Search>,
    ]);
    let options = &crate::Options::default();
    let mut direct = 0;
    let mut cyclic = 0;
    for (seed, (q, n)) in iproduct!(0..rounds(40), [(2, 5), (2, 8), (2, 11), (3, 4), (3, 8), (5, 4)]) {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [a, b] = [(); 2].map(|()| {
            let mut forms = Vec::<Matrix>::new();
            let mut powers = Matrix::zero(f, 0, 0);
            let mut size = 0;
            while size < n {
                let k = rng.random_range(1..=(n - size).min(4));
                let before = Matrix::zero(f, size, size);
                let after = Matrix::zero(f, n - size - k, n - size - k);
                let m = rng.random_range(1..=k.min(2));
                let own = (0..m).map(|_| Matrix::random(f, k, k, rng)).map(|x| &x - &x.transpose());
                forms.extend(own.map(|g| before.direct_sum(&g).direct_sum(&after)));
                powers = powers.direct_sum(&Matrix::random(f, m, k, rng).scaled(rng.random_bool(0.8).into()));
                size += k;
            }
            powers.set(0, n - 1, if rng.random_bool(0.3) { 1 } else { powers[(0, n - 1)] });
            Space::with_powers(f, n, forms, powers).unwrap()
        });
        let job = Job { control: &options.control, generators: false, rules: &split };
        let route = job.reduction(&a).unwrap();
        direct += usize::from(route.is::<Direct>());
        cyclic += usize::from(route.is::<CyclicFactors>());
        let [whole, split] = [&whole, &split].map(|rules| {
            let own = outcome(&a, rules);
            assert_eq!(own, outcome(&a.scrambled(seed), rules), "{a:?}");
            (own.1.clone(), own == outcome(&b, rules))
        });
        assert_eq!(whole, split, "{a:?} {b:?}");
        let isometric = |other| matches!(crate::isometry(&a, other, options).unwrap(), crate::Verdict::Isomorphic(_));
        assert_eq!([isometric(&a.scrambled(seed)), isometric(&b)], [true, whole.1], "{a:?} {b:?}");
    }
    assert!(direct > 0 && cyclic > 0);
}

/// Whether a cell of the flag adds any square depends on its basis, and must not show in the trace.
#[test]
fn squares_refine_alike_on_every_basis() {
    let f = Field::new(2).unwrap();
    let ones = |rows, places: &[(usize, usize)]| Matrix::from_fn(f, rows, 8, |i, j| places.contains(&(i, j)).into());
    let form = |pairs: &[(usize, usize)]| &ones(8, pairs) + &ones(8, pairs).transpose();
    let forms = vec![form(&[(0, 1), (0, 2), (3, 4)]), form(&[(5, 6)]), form(&[(0, 1), (0, 2)])];
    let powers = ones(3, &[(0, 7), (1, 0), (1, 3), (1, 7), (2, 2), (2, 4), (2, 7)]);
    let space = Space::with_powers(f, 8, forms, powers).unwrap();
    let tree = reducing_by(&[recognise::<Search>]);
    let outcomes: Vec<_> = (0..24).map(|seed| outcome(&space.scrambled(seed), &tree)).collect();
    assert!(outcomes.iter().all(|other| *other == outcomes[0]));
    assert_eq!(outcomes[0].1, BigUint::from(48u32));
}

/// The orders come from formulas, so they are held against the table, the tree and the generated group.
#[test]
fn extraspecial_groups_agree_with_the_search() {
    let searched = reducing_by(&[recognise::<Radical>, recognise::<SmallTwoGroup>, recognise::<Search>]);
    for (seed, (q, n)) in iproduct!(0..rounds(5), [(2, 8), (2, 9), (3, 1), (3, 2), (3, 5), (3, 6), (5, 3), (5, 4)]) {
        let space = Space::random_with_powers(Field::new(q).unwrap(), n, 1, seed).unwrap();
        let own = outcome(&space, &WORKING);
        assert_eq!(own, outcome(&space.scrambled(seed), &WORKING), "{space:?}");
        assert_eq!(own.1, outcome(&space, &searched).1, "{space:?}");
    }
}

#[test]
fn tuples_have_canonical_forms() {
    let control = &Control::new();
    for (seed, (q, n)) in iproduct!(
        0..rounds(60),
        [(2, 8), (2, 10), (2, 20), (4, 6), (8, 12), (3, 6), (3, 14), (3, 24), (5, 12), (9, 10), (65537, 12)]
    ) {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let forms = block_sum(f, rng.random_range(1..5), n, rng);
        let space = Space::from_basis(f, forms[0].rows(), forms);
        let space = space.on_rows(&space.radical().complement());
        if space.n() == 0 {
            continue;
        }
        let other = space.on_rows(&Matrix::random_invertible(f, space.n(), rng));
        let mixed = other.recombined(&Matrix::random_invertible(f, space.m(), rng));
        let solved = [&space, &other, &mixed]
            .map(|space| Tuple::of_module(Module::new(space.matrices(), control).unwrap(), control).unwrap());
        let [Some(a), Some(b), Some(_)] = solved else {
            assert!(f.p() == 2 && space.m() > 2 && solved.iter().all(Option::is_none), "{space:?}");
            continue;
        };
        assert_eq!(
            (space.on_rows(a.basis()), a.order(control)),
            (other.on_rows(b.basis()), b.order(control)),
            "{space:?}"
        );
        // A multiple has the same module, and is isometric exactly when the discriminants agree.
        let multiple =
            Space::from_basis(f, space.n(), other.matrices().iter().map(|g| g.scaled(f.primitive())).collect());
        let c = Tuple::new(multiple.matrices(), wong_flag, control).unwrap();
        let scaled = b.scaled(f.primitive(), control).unwrap();
        assert_eq!(multiple.on_rows(c.basis()), multiple.on_rows(scaled.basis()));
        assert_eq!(multiple.on_rows(c.basis()) == space.on_rows(a.basis()), c.discriminants() == a.discriminants());
        if n <= 10 {
            let generators = b.generators(control).unwrap().elements;
            assert!(generators.iter().all(|g| other.on_rows(g) == other));
            assert!(q > 3 || generated(f, space.n(), &generators) == b.order(control).unwrap(), "{space:?}");
        }
    }
}

/// Scheme 1 would give up on this: the group is a torus of rank 10, extended by the dihedral group.
#[test]
fn work_without_an_id_takes_the_working_rules_whatever_the_scheme() {
    let edges: Vec<_> = (0..10).map(|i| (i, (i + 1) % 10)).collect();
    let cycle = crate::structure::families::graph(Field::new(2_147_483_647).unwrap(), 10, &edges).unwrap();
    let options = &crate::Options { control: Control::new().watched(), ..Default::default() };
    let order = crate::autometries(&cycle, options).unwrap().order;
    assert_eq!(order, BigUint::from(2_147_483_646u32).pow(10) * 20u32);
    let by_derivations = |event: &Event| match event {
        Event::Level { depth: 0, level: Level { next: Next::Branch { selector, orbit, .. }, .. } } => {
            *selector == ByDerivations.label() && *orbit == 10u32.into()
        }
        _ => false,
    };
    assert!(options.control.take_typed().iter().any(by_derivations));
    let form = |space: &Space| super::working_form(space, options).unwrap().0;
    assert_eq!(form(&cycle), form(&cycle.scrambled(1)));
}

/// With n = 9 and m = 4 the root's children look alike, and the work lies below them.
#[test]
fn the_work_below_tied_children_has_an_estimate_of_its_own() {
    let tied = |seed| {
        let control = &Control::new().watched();
        let space = Space::random(Field::new(11).unwrap(), 9, 4, seed).unwrap();
        Job { control, generators: false, rules: &ONE }.solve(&space).unwrap();
        let ties = |event| if let Event::Ties { children, .. } = event { Some(children) } else { None };
        control.take_typed().into_iter().find_map(ties).zip(control.progress())
    };
    let (children, progress) = (1..10).find_map(tied).unwrap();
    assert!(children > 32);
    assert_eq!([progress.done as f64, progress.total], [children as f64; 2]);
}
