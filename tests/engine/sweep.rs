//! Small members of every family, over fields on both sides of every width and threshold in the code.
//!
//! Ids, orders and verdicts must agree between scrambled copies and between all three sets of rules. In the short
//! sweep every case must finish, but for those that are listed. `BAER_SWEEP=SECONDS` makes the sweep a long one, from the
//! case `BAER_SWEEP_FROM`, and prints what is not reached.

use std::time::{Duration, Instant};

use baer::paper::MatrixGroup;
use baer::{BigUint, Control, Error, Matrix, Options, Scheme, Space, Verdict};
use itertools::Itertools;

use super::families::make;
use super::stream::Stream;
use super::support::{field, random};

const SMALL: [u64; 10] = [2, 2, 3, 3, 4, 5, 7, 8, 9, 11];
/// Lanes widen at 2^7 and 2^15, lines are factorised from 2^9, and tables end at 2^16.
const MIDDLE: [u64; 10] = [13, 16, 25, 27, 31, 127, 131, 256, 509, 521];
/// The fifth, fourth and third powers pass 2^64 at 7132, 65536 and 2642246.
const LARGE: [u64; 12] =
    [7129, 7151, 32749, 32771, 59049, 65521, 65536, 65537, 2097143, 2642257, 1073741827, 2147483647];

/// Each `a-b` stands for a number in that range. The first list suits every field, and the second the small ones.
const ANYWHERE: &[&str] = &[
    "random 5 4",
    "random 5 4",
    "random 5 6",
    "random 4 1-6",
    "random 3-8 1",
    "random 5-7 2",
    "random 5 3",
    "sparse 4-6 2-5 1-2",
    "graph 4-7 3-9",
    "cycle 4-7",
    "direct 2-3 2-3 1",
    "central 2-3 2-3 1",
    "kronecker 1-2 1-2",
    "heisenberg 2-4 2-4",
    "matrices 1-2 2 2-3",
    "polynomials 2-3 2-4",
    "bracket 2-3",
    "suzuki 3-5 1",
    "twisted 3 1 2",
    "local 2-3 2 1",
    "symplectic 2-3 2",
    "orthogonal 3 2-3",
    "unitary 2 1-2",
    "trivector 5-7",
    "extended 2 4 2-3",
    "random 6-8 3",
    "random 5-7 4-5",
    "symmetric 3 2-3",
    "cyclic 5-7 2-3",
    "sparse 6 3 2-4",
];
const NEAR: &[&str] = &[
    "random 5-8 2-9",
    "random 9-16 2-4",
    "sparse 6-14 3-12 1-3",
    "bipartite 2-5 3-6 2-6",
    "symmetric 3-6 2-5",
    "cyclic 5-9 2-4",
    "graph 8-16 8-24",
    "kneser 5",
    "rook 2-3 3-4",
    "paley 13",
    "direct 2-3 4-5 2-4",
    "central 2-4 4-6 2-4",
    "elliptic",
    "kronecker 1-3 1-4 2-3",
    "heisenberg 4-8 2-7",
    "suzuki 4-8 1-3",
    "twisted 4-5 1 2-3",
    "extended 2-3 4-5 2-4",
    "local 2-6 2 1",
    "local 2-3 4-5 1-3",
    "plane 2-3 2 1",
    "polynomials 3-6 3-6",
    "matrices 2-3 2-3 2-3",
    "bracket 3-4",
    "symplectic 2-4 4",
    "orthogonal 3-4 2-4",
    "unitary 2-3 1-2",
];
const STEPS: [&str; 8] = ["", "", "", "", "/quotient 1", "/subgroup 1", "/quotient 1-2/subgroup 0-1", "/dual"];
/// Every third case has a power map, and so one of these primes.
const PRIMES: [u64; 8] = [2, 2, 2, 2, 3, 3, 5, 7];
const POWERS: [&str; 4] = ["/powers 1-3 0 0", "/powers 0-8 0 0", "/powers 2-9 0-2 0-1", "/powers 10-30 0-1 0-2"];

fn recipe(case: u64) -> String {
    let rng = &mut Stream::new(case);
    let (fields, families) =
        rng.pick(&[(&SMALL[..], NEAR), (&SMALL, NEAR), (&SMALL, ANYWHERE), (&MIDDLE, ANYWHERE), (&LARGE, ANYWHERE)]);
    let (fields, powers) = if case % 3 == 2 { (&PRIMES[..], rng.pick(&POWERS)) } else { (fields, "") };
    let q = rng.pick(fields);
    let family = rng.pick(families);
    let (name, sizes) = family.split_once(' ').unwrap_or((family, ""));
    let q = if name == "elliptic" && q.is_multiple_of(2) { 13 } else { q };
    let mut draw = |word: &str| match word.split_once('-') {
        Some((low, high)) => rng.within(low.parse().unwrap()..high.parse::<usize>().unwrap() + 1).to_string(),
        None => word.to_owned(),
    };
    format!("{name} {q} {sizes} {} {powers}", STEPS[case as usize % 8])
        .replace('/', " / ")
        .split_whitespace()
        .map(&mut draw)
        .join(" ")
}

/// `None` if the work is out of reach. Any other error fails the test.
fn reached<T>(
    label: &str,
    scheme: Scheme,
    limit: Duration,
    work: impl FnOnce(&Options) -> baer::Result<T>,
) -> Option<T> {
    let mut options = Options::default();
    (options.scheme, options.control) = (scheme, Control::new().with_timeout(limit));
    match work(&options) {
        Err(Error::Undecided(_)) => None,
        result => Some(result.unwrap_or_else(|error| panic!("{label}, scheme {scheme}: {error}"))),
    }
}

/// The order, and whether the two spaces have one id.
fn outcome(label: &str, [g, h]: [&Space; 2], scheme: Scheme, limit: Duration) -> Option<(BigUint, bool)> {
    let (form, group) = reached(label, scheme, limit, |options| baer::symmetry(&g.scrambled(1), options))?;
    let (again, same) = reached(label, scheme, limit, |options| baer::symmetry(g, options))?;
    assert_eq!((&form.id, &group.order), (&again.id, &same.order), "{label}, scheme {scheme}");
    if u64::from(g.field().q()).checked_pow(g.n() as u32).is_some_and(|vectors| vectors < 7000) {
        let generators = group.generators.iter().map(|witness| witness.a().clone()).collect_vec();
        let generated = MatrixGroup::new(g.field(), g.n(), &generators, &Control::new()).unwrap();
        assert_eq!(generated.order(), group.order, "{label}, scheme {scheme}: the generated group");
    }
    Some((group.order, form.id == reached(label, scheme, limit, |options| baer::canonical_form(h, options))?.id))
}

/// The order under the working rules, and whether they find the two spaces isometric.
fn working_outcome(label: &str, [g, h]: [&Space; 2], limit: Duration) -> Option<(BigUint, bool)> {
    let is_isometric = |other: &Space| {
        let verdict = reached(label, Scheme::default(), limit, |options| baer::isometry(g, other, options))?;
        Some(matches!(verdict, Verdict::Isomorphic(_)))
    };
    assert!(is_isometric(&g.scrambled(3))?, "{label}");
    let group = reached(label, Scheme::default(), limit, |options| baer::autometries(g, options))?;
    Some((group.order, is_isometric(h)?))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rules {
    Of(Scheme),
    Working,
}

const RULES: [Rules; 3] = [Rules::Of(Scheme::One), Rules::Of(Scheme::Two), Rules::Working];

/// Holds these rules against each other on a case, and gives those that did not reach it.
fn sweep(case: u64, rules: impl Iterator<Item = Rules>, limit: Duration) -> Vec<Rules> {
    let recipe = recipe(case);
    let label = &format!("case {case}, {recipe}");
    let spaces = [&make(&recipe, case), &make(&recipe, !case).scrambled(2)];
    let run = |rules| match rules {
        Rules::Of(scheme) => outcome(label, spaces, scheme, limit),
        Rules::Working => working_outcome(label, spaces, limit),
    };
    let outcomes = rules.map(|rules| (rules, run(rules))).collect_vec();
    assert!(outcomes.iter().filter_map(|(_, outcome)| outcome.as_ref()).all_equal(), "{label}: {outcomes:?}");
    outcomes.into_iter().filter(|(_, outcome)| outcome.is_none()).map(|(rules, _)| rules).collect()
}

/// The cases of the short sweep on which these rules give up, or take more than a moment.
fn beyond(rules: Rules) -> &'static [u64] {
    match rules {
        Rules::Of(Scheme::One) => &[0, 16, 21, 34, 39, 46, 52, 61, 66, 69, 85, 91, 106, 117],
        Rules::Of(_) | Rules::Working => &[0, 45, 51],
    }
}

#[test]
fn scrambled_copies_and_all_rules_agree() {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let Some(seconds) = number("BAER_SWEEP") else {
        for case in 0..120 {
            let due = RULES.into_iter().filter(|&rules| !beyond(rules).contains(&case));
            // The limit only ends a search that has gone astray, so a loaded machine does not meet it.
            assert_eq!(sweep(case, due, Duration::from_secs(60)), [], "case {case}, {}", recipe(case));
        }
        return;
    };
    let start = Instant::now();
    for case in (number("BAER_SWEEP_FROM").unwrap_or(0)..).take_while(|_| start.elapsed().as_secs() < seconds) {
        let missed = sweep(case, RULES.into_iter(), Duration::from_secs(1));
        if !missed.is_empty() {
            println!("not reached by {missed:?}: case {case}, {}", recipe(case));
        }
    }
}

/// The five forms of rank 2 are permuted by the centraliser of Frobenius in S_5. Their codes once overflowed a word.
#[test]
fn a_general_space_of_order_p_9_has_a_centraliser_of_autometries() {
    let mut sizes = std::collections::BTreeSet::new();
    for (q, seed) in (0..200).map(|seed| (2147483647, seed)).chain((0..20).map(|seed| (2642257, seed))) {
        let g = random(q, 5, 4, seed);
        let label = &format!("q = {q}, seed {seed}");
        let reach = |scheme| outcome(label, [&g, &g.scrambled(seed)], scheme, Duration::from_secs(60)).unwrap();
        let (order, same) = reach(Scheme::Two);
        let size = [4u64, 5, 6, 8, 12, 120].into_iter().find(|k| BigUint::from(k * (q - 1)) == order);
        sizes.insert(size.filter(|_| same).expect(label));
        // With three or five rational forms, scheme 1 has to walk a line.
        assert!(matches!(size, Some(12 | 120)) || reach(Scheme::One) == (order, true), "{label}");
        assert!(super::support::isometric(&g.scrambled(1), &g.scrambled(2)));
    }
    assert_eq!(sizes.len(), 6);
}

/// Their special points come in conjugate pairs, and one rational point takes several steps to solve for.
#[test]
fn degenerate_spaces_have_one_formula_at_a_small_and_a_large_prime() {
    type Case = (usize, [&'static [(usize, usize, i64)]; 3], u32, [u32; 3]);
    let cases: [Case; 3] = [
        (
            5,
            [&[(0, 3, 1), (2, 3, 1)], &[(1, 4, -1), (0, 1, -1), (2, 4, 1)], &[(1, 2, 2), (0, 3, 2), (0, 4, 2)]],
            2,
            [2, 2, 1],
        ),
        (
            6,
            [
                &[(0, 4, 1), (3, 5, 2), (3, 4, 1)],
                &[(0, 3, 1), (1, 4, 2)],
                &[(4, 5, 2), (0, 2, 2), (2, 5, -1), (1, 2, 2)],
            ],
            2,
            [2, 2, 0],
        ),
        (
            6,
            [
                &[(0, 2, 1), (0, 5, -1), (1, 3, 2), (1, 4, 1), (2, 5, -2), (3, 4, 2)],
                &[(0, 3, 1), (1, 2, -1)],
                &[(2, 3, 1), (4, 5, 2)],
            ],
            6,
            [0, 1, 1],
        ),
    ];
    for (n, forms, factor, [a, b, c]) in cases {
        for (p, scheme) in [(7, Scheme::One), (2147483647, Scheme::Two)] {
            let matrix = |entries: &[(usize, usize, i64)]| {
                let mut rows = vec![vec![0; n]; n];
                entries.iter().for_each(|&(i, j, c)| rows[i][j] = c.rem_euclid(p as i64) as u32);
                let upper = Matrix::new(field(p), &rows).unwrap();
                &upper - &upper.transpose()
            };
            let g = Space::new(field(p), n, forms.map(matrix).to_vec()).unwrap();
            let found = outcome("degenerate", [&g, &g.scrambled(2)], scheme, Duration::from_secs(60)).unwrap();
            let order = BigUint::from(p).pow(a) * BigUint::from(p - 1).pow(b) * BigUint::from(p + 1).pow(c) * factor;
            assert_eq!(found, (order, true), "n = {n}, p = {p}");
        }
    }
}

#[test]
fn answers_without_an_id_fall_back_on_scheme_1() {
    let g = make("trivector 256 7 / quotient 2 / subgroup 0", 10014);
    let limit = Duration::from_secs(100);
    assert!(reached("canon", Scheme::Two, limit, |options| baer::canonical_form(&g, options)).is_none());
    assert!(reached("aut", Scheme::Two, limit, |options| baer::autometries(&g, options)).is_some());
    assert!(super::support::isometric(&g, &g.scrambled(1)));
}

/// On about one basis in ten, the first torus gives the roots of both factors of O+(4) one weight, as in O-(4).
#[test]
fn a_split_quadric_is_not_taken_for_an_elliptic_one() {
    let g = make("symplectic 13 3 2 / quotient 1", 14220);
    let order = |seed| baer::autometries(&g.scrambled(seed), &Options::default()).unwrap().order;
    assert_eq!((0..60).map(order).unique().collect_vec(), [BigUint::from(57238272u32)]);
}
