//! Named groups, in scripts and from `baer make`. `tests/systems` compares more of them with the systems' own.

use super::support::*;

fn assert_same(first: &str, second: &str) {
    let id = |text: &str| {
        let run = baer("canon - --json", text);
        assert_eq!(run.code, 0, "{text}: {}", run.err);
        run.json().last().unwrap()["id"].clone()
    };
    assert_eq!(id(first), id(second), "{first} and {second}");
}

const DIHEDRAL: &str = "<r, s | r^4, s^2, (rs)^2>";
const QUATERNION: &str = "<i, j | i^4, i^2 = j^2, i^j = i^-1>";

#[test]
fn each_system_means_its_own_group() {
    let dihedral = [
        "G := DihedralGroup(8);;",
        "G := DihedralGroup(IsPermGroup, 8);",
        "G := DihedralGroup(GrpFP, 4);",
        "G = DihedralGroup(4)",
        "G = dihedral_group(8)",
        "G := ExtraspecialGroup(8, '+');",
        "G := ExtraSpecialGroup(2, 1);",
        "G := SylowSubgroup(SymmetricGroup(5), 2);",
        "G := Sylow(Alt(6), 2);",
        "G := SylowSubgroup(SL(3, 2), 2);",
        "G := WreathProduct(CyclicGroup(2), CyclicGroup(2));",
    ];
    dihedral.iter().for_each(|text| assert_same(text, DIHEDRAL));
    let quaternion = ["G := QuaternionGroup(8);", "G = DiCyclicGroup(2)", "G := ExtraspecialGroup(8, \"-\");"];
    quaternion.iter().for_each(|text| assert_same(text, QUATERNION));
    assert_refused(&[
        ("G := DihedralGroup(4);", "order 4 in GAP and 8 in Magma"),
        ("G := AbelianGroup([2, 3]);", "no p-group"),
        ("G := DihedralGroup(18);;", "not p^k"),
        ("A := CyclicGroup(3); G := SemidirectProduct(A, f, A);", "--run-gap"),
    ]);
}

#[test]
fn factors_of_any_form_multiply() {
    let expected = "<i, j, c | i^4, i^2 = j^2, i^j = i^-1, c^4, c central>";
    for factor in ["CyclicGroup(4)", "Group((1,2,3,4))", "Group([[Z(5)]])", "SylowSubgroup(GL(1, 13), 2)"] {
        assert_same(&format!("G := DirectProduct(QuaternionGroup(8), {factor});"), expected);
    }
}

#[test]
fn make_gives_the_families() {
    let cases = [
        ("cyclic --order 25", "<a | a^25>"),
        ("abelian --orders 9,3", "<a, b | a^9, b^3, [a, b]>"),
        ("dihedral --order 8", DIHEDRAL),
        ("wreath --orders 2,2", DIHEDRAL),
        ("extraspecial --order 8", DIHEDRAL),
        ("quaternion --order 2^3", QUATERNION),
        ("extraspecial --q 2 --type minus", QUATERNION),
        ("extraspecial --order 27 --type minus", "<a, b | a^9, b^3, a^b = a^4>"),
        ("unitriangular --q 9 --size 3", &baer("make heisenberg --q 3 --degree 2", "").out),
    ];
    cases.iter().for_each(|(family, expected)| assert_same(&baer(&format!("make {family}"), "").out, expected));
    // The Sylow subgroup of Sz(8) has 2^9 * 21 automorphisms.
    let suzuki = baer("make suzuki-2 --degree 3", "").out;
    assert_eq!(baer("aut - --json", &suzuki).json()[0]["group_aut_order"], "10752");
    for family in ["suzuki-2 --degree 4", "semidihedral --order 8", "dihedral --order 9", "abelian --orders 2,3"] {
        assert_eq!(baer(&format!("make {family}"), "").code, 2, "{family}");
    }
}
