//! Groups of p-class 2 in every format, against groups whose products are computed here.

use baer::format::{OutputFormat, ReadOptions, write};
use baer::group::{Group, Isomorphism, MarkedGroup};
use baer::{Control, Field, Options, Space, Verdict, structure};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::support::{are_isometric, assert_all_give, assert_refused, baer, read_with, records};

fn powers() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.powers = true;
    options
}

fn json(text: &str) -> Space {
    read_with(text, &powers()).space().clone()
}

const DIHEDRAL: &str = r#"{"q": 2, "matrices": [[[0,1],[1,0]]], "powers": [[1,0]]}"#;
const QUATERNION: &str = r#"{"q": 2, "matrices": [[[0,1],[1,0]]], "powers": [[1,1]]}"#;
const MODULAR: &str = r#"{"q": 3, "matrices": [[[0,1],[2,0]]], "powers": [[1,0]]}"#;

fn samples() -> impl Iterator<Item = Space> {
    let shapes = [(2, 1, 1), (2, 2, 3), (2, 3, 2), (2, 4, 3), (3, 2, 1), (3, 2, 3), (3, 3, 2), (5, 2, 1)];
    let space = |((p, n, m), seed)| Space::random_with_powers(Field::new(p).unwrap(), n, m, seed).unwrap();
    shapes.into_iter().cartesian_product(0..3).map(space)
}

#[test]
fn every_format_gives_back_the_same_maps() {
    use OutputFormat::{Anupq, Csv, Gap, Latex, Magma, Presentation, Table};
    let large = Space::random_with_powers(Field::new(2_147_483_647).unwrap(), 4, 3, 0).unwrap();
    for space in samples().chain([large]) {
        for format in [Presentation, Latex, Gap, Magma, Anupq] {
            let text = write(&space, None, format).unwrap();
            assert_eq!(read_with(&text, &powers()).space(), &space, "{text}");
            assert_eq!(records(&text, &ReadOptions::default()).is_err(), space.powers().is_some(), "{text}");
        }
        for format in [Table, Csv].into_iter().filter(|_| space.field().p() < 7) {
            let text = write(&space, None, format).unwrap();
            assert!(are_isometric(read_with(&text, &powers()).space(), &space));
        }
    }
}

/// The regular representation on random elements, so that most of them are products of the others.
fn on_random_generators(rows: &[Vec<u32>], rng: &mut ChaCha8Rng) -> (Vec<Vec<u32>>, String) {
    let column = |g: usize| rows.iter().map(|row| row[g]).collect_vec();
    let generators = (0..16).map(|_| column(rng.random_range(0..rows.len()))).collect_vec();
    let list = |x: &Vec<u32>| format!("PermList([{}])", x.iter().map(|point| point + 1).join(","));
    let text = format!("G := Group({});", generators.iter().map(list).join(","));
    (generators, text)
}

#[test]
fn maps_between_permutation_groups_keep_every_product() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for space in samples() {
        let rows = Group::new(&space).unwrap().table().unwrap().collect_vec();
        let [(own, first), (other, second)] = [(); 2].map(|()| on_random_generators(&rows, rng));
        let [g, h] = [first, second].map(|text| read_with(text, &powers()).group().unwrap().into_owned());
        assert!(are_isometric(g.space(), &space));
        let Ok(Verdict::Isomorphic(witness)) = baer::isometry(g.space(), h.space(), &Options::default()) else {
            panic!("{space:?}")
        };
        let map = Isomorphism::from_witness(&g, &h, &witness).unwrap();
        // A walk in both Cayley graphs names each element of a model by its point.
        let points = |group: &MarkedGroup, generators: &[Vec<u32>]| {
            let (mut points, mut pending) = (std::collections::HashMap::new(), vec![(group.group().identity(), 0)]);
            while let Some((x, point)) = pending.pop() {
                match points.insert(x.clone(), point) {
                    Some(known) => assert_eq!(known, point),
                    None => pending.extend(
                        group
                            .generators()
                            .iter()
                            .zip(generators)
                            .map(|(y, g)| (group.group().mul(&x, y), g[point] as usize)),
                    ),
                }
            }
            points
        };
        let (from, to) = (points(&g, &own), points(&h, &other));
        let mut f = vec![0; rows.len()];
        from.iter().for_each(|(x, &point)| f[point] = to[&map.apply(x)]);
        assert!(f.iter().all_unique());
        assert!(
            (0..f.len())
                .cartesian_product(0..f.len())
                .all(|(x, y)| f[rows[x][y] as usize] == rows[f[x]][f[y]] as usize)
        );
        assert_eq!(MarkedGroup::from_permutations(own, &Control::new()).is_err(), space.powers().is_some());
    }
}

#[test]
fn small_groups_as_people_write_them() {
    let dihedral = [
        "<r, s | r^4, s^2, (rs)^2>",
        "<r, s | s^2, r^s = r^-1, class 2, exponent 4>",
        "Group((1,2,3,4), (1,3));",
        "Group([[[0,1],[-1,0]], [[1,0],[0,-1]]] * Z(5)^0);",
        "Group([[[1,1,0],[0,1,1],[0,0,1]], [[1,1,0],[0,1,0],[0,0,1]]] * Z(2));",
        "F<r,s> := FreeGroup(2); G := pQuotient(quo<F | s^2, (r*s)^2>, 2, 2);",
    ];
    assert_all_give(&json(DIHEDRAL), &powers(), &dihedral);
    let quaternion =
        ["<i, j | i^2 = j^2, i^j = i^-1>", "PcGroupCode(2343, 8);", "PCGroup(\\[3, -2, 2, -2, 12, 37, 16]);"];
    assert_all_give(&json(QUATERNION), &powers(), &quaternion);
    let modular = [
        "<a, b | a^9, b^3, a^b = a^4>",
        "<a, b | b^3, [a,b] = a^3, p-class 2>",
        "G := PolycyclicGroup< b, a | a^9, b^3, a^b = a^4 >;",
        "Group([[[1,1],[0,1]], [[1,0],[0,4]]] * ZmodnZObj(1, 9));",
        "prime 3 class 2 generators {a, b} relations {b^3, [a,b] = a^3};",
    ];
    for text in modular {
        assert!(are_isometric(read_with(text, &powers()).space(), &json(MODULAR)), "{text}");
    }
    assert_refused(&[(dihedral[0], "order 8"), (dihedral[5], "not of exponent 2"), (modular[0], "order 27")]);
    // No coset table is large enough for these.
    for (text, m) in [("a^{p^2}, b^{p^2}, [a,b] = c, c^p, c central", 3), ("a^p = b^p = [a,b] = c, c^p, c central", 1)]
    {
        let found = baer("convert - --prime 1000003", &format!("<a, b, c | {text}>")).json();
        assert_eq!(found[0]["powers"].as_array().unwrap().len(), m);
    }
    // An exponent of 6 is one of 3, in a 3-group.
    assert_eq!(json("prime 3 class 2 exponent 6 generators {a, b};").powers(), None);
}

#[test]
fn an_elementary_abelian_2_group_is_one_group_in_every_format() {
    assert_eq!(json(r#"{"q": 2, "n": 2, "matrices": [], "powers": []}"#), json("Group((1,2), (3,4));"));
    assert_eq!(baer("aut - --json", "<a, b | a^2, b^2, (ab)^2>").json()[0]["group_aut_order"], "6");
    let run = baer("iso -", "G := Group((1,2), (3,4)); H := Group((1,2,3,4));");
    assert!(run.code == 1 && !run.out.contains("alternating"), "{}", run.out);
}

#[test]
fn the_library_refuses_a_higher_p_class_unless_asked() {
    for (text, evidence) in [
        ("Group((1,2,3,4,5,6,7,8));", "g1 has order 8"),
        ("Group((1,2), (1,3)(2,4), (1,5)(2,6)(3,7)(4,8));", "not of class 2"),
        ("<a, b, c | a^9, b^9, c^9, [a,b] = c, c central>", "[b, a]^3 is not trivial"),
        ("<a, b | a^9, b^9, class 2>", "[b, a]^3"),
        ("<a, b | a^4, b^4, class 2>", "[b, a]^2"),
        ("<a, z | a^3 = z, z^9, z central>", "27"),
        ("PCGroup(\\[5, -2, 2, -2, 2, -2, 40, 61, 302, 157, 72, 58]);", "pass --p-quotient"),
    ] {
        let refusal = records(text, &powers()).unwrap_err().to_string();
        assert!(refusal.contains(evidence) && !refusal.contains("inconsistent"), "{text}: {refusal}");
        assert_eq!(baer("canon -", text).code, 0, "{text}");
    }
}

#[test]
fn quotients_of_p_class_2_are_compared_and_called_so() {
    let sixteen = "G := Group((1,2,3,4,5,6,7,8), (2,8)(3,7)(4,6));";
    let same = format!("{sixteen} F := FreeGroup(2); H := F / [F.1^2, F.2^2];");
    let run = baer("iso - --p-quotient", &same);
    assert!(run.out.starts_with("isomorphic (as largest quotients of p-class 2"), "{}{}", run.out, run.err);
    let run = baer("iso - --p-quotient --json", &format!("{sixteen} H := PcGroupCode(2343, 8);"));
    assert_eq!((run.code, &run.json()[0]["quotient"]), (1, &true.into()));
    let symmetric = "Group((1,2,3,4), (1,2));";
    assert!(baer("convert - --p-quotient", symmetric).err.contains("--prime"));
    assert_eq!(baer("convert - --p-quotient --prime 2", symmetric).json()[0]["n"], 1);
    // The older flag still means exponent p.
    assert_eq!(baer("info - --quotient --json", "<a, b | a^9, b^3, a^b = a^4>").json()[0]["order"], "9");
    assert_eq!(baer("info - --quotient", MODULAR).code, 2);
}

#[test]
fn verify_checks_the_powers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pair.txt");
    std::fs::write(&path, "<a, b | a^9, b^3, a^b = a^4>\n<x, y | x^9, y^9, x^3 y^3, [y,x] = y^3>").unwrap();
    let verify = |result: &str| baer(&format!("verify {} -", path.display()), result).code;
    assert_eq!(verify(&baer(&format!("iso {} --json", path.display()), "").out), 0);
    assert_eq!(verify(r#"{"map": {"a": "y", "b": "x*y"}}"#), 0);
    assert_eq!(verify(r#"{"map": {"a": "y", "b": "x"}}"#), 1);
}

#[test]
fn direct_factors_respect_the_powers() {
    let shapes = |text: &str| {
        let found = structure::direct_factors(&json(text).scrambled(3), &Control::new()).unwrap();
        let shapes = found.factors.iter().map(|x| (x.space.n(), x.space.m(), x.is_indecomposable));
        (found.radical.rows(), shapes.collect_vec())
    };
    let product = "Group((1,2,3,4), (1,3), (5,6,7,8), (5,7), (9,10,11,12), (13,14));";
    assert_eq!(shapes(product), (1, vec![(1, 1, true), (2, 1, true), (2, 1, true)]));
    let pairs = "[a,b] = y, [c,d] = z, y^3, z^3, b^3, c^3, d^3, all other commutators trivial";
    assert_eq!(shapes(&format!("<a, b, c, d, y, z | a^3 = y, {pairs}>")), (0, vec![(2, 1, true); 2]));
    assert_eq!(shapes(&format!("<a, b, c, d, y, z | a^3 = z, {pairs}>")), (0, vec![(4, 2, true)]));
    assert_eq!(shapes(&format!("<a, b, c, d, e, y, z | a^3, e^3 = yz, {pairs}>")), (0, vec![(5, 2, false)]));
    assert!(structure::central_factors(&json(MODULAR), &Control::new()).is_err());
}

#[test]
fn a_large_abelian_factor_keeps_its_order_and_its_factors() {
    let group = baer(&format!("make abelian --orders {}", ["4"; 60].join(",")), "").out;
    let linear: baer::BigUint = (0..60).map(|i| (baer::BigUint::from(1u32) << 60) - (1u64 << i)).product();
    assert_eq!(baer("aut - --json", &group).json()[0]["group_aut_order"], (linear << 3600u32).to_string());
    assert_eq!(baer("decompose - --json", &group).json()[0]["direct_factors"].as_array().unwrap().len(), 60);
}
