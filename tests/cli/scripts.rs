//! GAP and Magma scripts, permutations and matrices.

use baer::format::ReadOptions;

use super::presentations::sample;
use super::support::*;

#[test]
fn scripts_agree() {
    let free = "F := FreeGroup(\"a\", \"b\", \"c\");; AssignGeneratorVariables(F);; z := Comm(b, a);;";
    let relators = "a^5, F.2^5, F.c^5, Comm(c, b), Comm(c, a) / z^2, Comm(z, a), LeftNormedComm([b, a, b]), Comm(z, c)";
    assert_all_give(&sample(), &ReadOptions::default(), &[
        &format!("{free} G := F / [{relators}];; Print(Size(G), \"; # \\\"\\n\"); quit;"),
        &format!("gap> {free}\n#I  Assigned the global variables\ngap> G := F / [\n> {relators}];\n<fp group>\ngap> Size(G);\n625\n"),
        &format!("{free} r := [a^5]; Add(r, b^5); Append(r, [c^5]); G := F / Concatenation(r, [{relators}]);"),
        &format!("{free} G := Pq(F / [[Comm(c, a), z^2], Comm(b, c)] : Prime := 5, ClassBound := 2, Exponent := 5);"),
        "G := function() local f, g, r, rws, x; f := FreeGroup(IsSyllableWordsFamily, 4); g := GeneratorsOfGroup(f);
         rws := SingleCollector(f, [5, 5, 5, 5]); r := [[2, 1, g[4]], [3, 1, g[4]^2],];
         for x in r do SetCommutator(rws, x[1], x[2], x[3]); od; return GroupByRwsNC(rws); end; G := G();",
        "G := PcGroupCode(64\\\n0536, 5^4);",
        "p := 5; /* a\ncomment */ G<a,b,c,z> := PolycyclicGroup< a, b, c, z | a^p, b^p, c^p, z^p, b^a = b*z, c^a = c*z^2 >;",
        "> F<a,b,c> := FreeGroup(3);\n> Q := quo< F | (c,a) = (b,a)^2, (c,b) = 1\n> >;\n> G, f := pQuotient(Q, 5, 2 : Exponent := 5);\n> #G;\n625\n",
        "F := Group< a, b, c | a^5 = b^5 = c^5 = 1, (c,a) = (b,a)^2, (b,c) >; G := pQuotient(F, 5, 2);",
        "F := FreeGroup(3); R := [(F.3,F.1) = (F.2,F.1)^2]; Append(~R, (F.2,F.3) = Id(F)); pQuotient(quo<F | R>, 5, 2 : Exponent := 5);",
        "G := PCGroup(\\[4, -5, 5, 5, -5, 1041, 3302] : ExponentLimit := 20);",
    ]);
}

#[test]
fn permutations_and_matrices_agree() {
    let heisenberg = space(3, 2, &[&[(0, 1, 1)]]);
    assert_all_give(
        &heisenberg,
        &ReadOptions::default(),
        &[
            "Group([ ( 1, 4, 7)( 2, 5, 8)\n ( 3, 6, 9), (4,5,6)(7,9,8), () ])",
            "[ (1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8) ]",
            "s := PermList([4,5,6,7,8,9,1,2,3]); t := (4,5,6) * (7,8,9)^-1; G := Group(s, t, Comm(s, t), s^t);",
            "G := PermutationGroup< 9 | [4,5,6,7,8,9,1,2,3], (4,5,6)(7,9,8) >;",
            "G := sub< Sym(9) | (1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8) >;",
            "Permutation group G acting on a set of cardinality 9\nOrder = 27 = 3^3\n    (1, 4, 7)(2, 5, 8)\n        (3, 6, 9)\n    (4, 5, 6)(7, 9, 8)\n",
            "Group([ [[1,1,0],[0,1,0],[0,0,1]], [[1,0,0],[0,1,1],[0,0,1]] ] * Z(3)^0)",
            "a := [[1,0,0],[1,1,0],[0,0,1]] * One(GF(3)); b := [[Z(3)^0,0*Z(3),0*Z(3)],[0,1,0],[0,Z(3^2)^3,1]]; Group(a, b, a*b^-1);",
            // In characteristic 7, where 2 is a cube root of unity.
            "G := MatrixGroup< 3, GF(7) | [0,1,0, 0,0,1, 1,0,0], [1,0,0, 0,2,0, 0,0,4] >;",
            "K<w> := GF(4); G := sub< GL(3, K) | Matrix(K, 3, 3, [0,1,0, 0,0,1, 1,0,0]), [[1,0,0], [0,w,0], [0,0,w^2]] >;",
        ],
    );
    assert_refused(&[
        ("Group((1,2,3,4,5,6,7,8,9))", "order 9"),
        ("Group((1,2,3), (1,4,7)(2,5,8)(3,6,9))", "class 2"),
        ("Group((1,2), (2,3))", "order 6"),
        ("Group((1,2,3)(3,4,5))", "disjoint"),
        ("Group([[1,1],[0,1]])", "Z(p)^0"),
        ("Group([[1,1],[1,1]] * Z(3))", "invertible"),
        ("Group([[1,1],[0,1]] * Z(3)^0, [[1,0],[1,1]] * Z(3)^0)", "order 24"),
    ]);
}

#[test]
fn a_large_permutation_group_is_not_listed() {
    // Ten Heisenberg groups side by side, each acting on 30 copies of its 9 points: order 3^30, degree 2700.
    let generator = |k: usize, cycles: &[[usize; 3]]| -> String {
        let shifts = (0..30).map(|copy| 9 * (30 * k + copy));
        shifts.flat_map(|s| cycles.iter().map(move |[a, b, c]| format!("({},{},{})", a + s, b + s, c + s))).collect()
    };
    let pair =
        |k| format!("{}, {}", generator(k, &[[1, 4, 7], [2, 5, 8], [3, 6, 9]]), generator(k, &[[4, 5, 6], [7, 9, 8]]));
    let record = read(format!("Group([{}])", (0..10).map(pair).collect::<Vec<_>>().join(",\n")));
    assert_eq!((record.space().n(), record.space().m()), (20, 10));
}

#[test]
fn several_groups_keep_their_names() {
    let text = "A := Group((1,2,3)); B := Group((1,2,3), (4,5,6)); same := B;\ngroups := [* PcGroupCode(0, 5), PcGroupCode(0, 25) *];";
    let found = records(text, &ReadOptions::default()).unwrap();
    let described: Vec<_> =
        found.iter().map(|record| (record.name().unwrap(), record.space().n(), record.place())).collect();
    let expected = [("A", 1, "input:1"), ("B", 2, "input:1"), ("groups[1]", 1, "input:2"), ("groups[2]", 2, "input:2")];
    assert_eq!(described, expected.map(|(name, n, place)| (name, n, place.to_owned())));
}

#[test]
fn a_refusal_names_what_is_not_understood() {
    let start = "F := FreeGroup(2); r := [F.1^3, F.2^3, Comm(F.1, F.2)];";
    let cases = [
        ("G := DerivedSubgroup(F / r);", "`DerivedSubgroup`"),
        ("Remove(r); G := F / r;", "`Remove`"),
        ("r[3] := F.1; G := F / r;", "plain name"),
        ("s := r; Add(s, F.1); G := F / r;", "second name"),
        ("for i in [1..2] do Add(r, F.(i)); od; G := F / r;", "loop"),
        ("if true then r := []; fi; G := F / r;", "`if`"),
        ("Print(r G := F / r;", "cut short"),
        ("Exec(\"touch x\");", "`Exec`"),
        ("G := FreeGroup(2) / r;", "another free group"),
        ("G := pQuotient(F, 3, 2 : Identities := 1);", "`Identities`"),
        ("G := Group< a, b | a^3, b^3, [a, b] >;", "(a, b)"),
        ("G := SmallGroup(512, 3);", "--run-gap"),
        ("G := PcGroupCode(1000000, 27);", "too long"),
        ("G := PcGroupCode(0, 12);", "not p^k"),
        ("G := PCGroup(\\[2, -3, -3, 8]);", "not read in compact form"),
    ];
    cases.iter().for_each(|(end, cause)| assert_refused(&[(&format!("{start} {end}"), cause)]));
}
