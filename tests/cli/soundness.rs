//! Texts that invite a wrong reading. Each gives the group that its author means, or is refused.

use baer::format::{InputFormat, ReadOptions};

use super::shapes::*;
use super::support::*;

fn with_powers(prime: Option<u32>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.powers = true;
    options.prime = prime;
    options
}

#[test]
fn a_call_that_is_not_listed_could_change_anything() {
    let changes = [
        "BindGlobal(\"Grow\", function() Add(l, $Y); end); l := [$X]; Grow();",
        "InstallGlobalFunction(Grow, function() l := [$Y]; end); l := [$X]; Grow();",
        "Read(\"tools.g\"); l := [$X]; IsGrown(1);",
        "Read(\"tools.g\"); H := 1; l := [$X]; Grow();",
        "l := [$X]; CallFuncList(ValueGlobal(\"Add\"), [ValueGlobal(\"l\"), $Y]);",
        "drop := Remove; l := [$X, $Y]; List([l], drop);",
        "l := [$X, $Y]; Print(List([l], Remove));",
        "fs := []; Add(fs, function() l := []; end); l := [$X]; fs[1]();",
        "grow := x -> Remove(l); l := [$X, $Y]; Print(List([1], grow));",
        "l := [$X]; l; Add(last, $Y);",
        "l := [$X]; m := First([l], x -> true); Add(m, $Y);",
        "l := [$X]; for m in [l] do od; m[2] := $Y;",
        "r := rec(l := [$X]); l := r.l; Add(r.l, $Y);",
        "l := [$X]; f := function(x, y...) Append(x, y); end; f(l, $Y);",
        "l := [$X, $Y]; sub := 1; if sub<2 then Unbind(l[2]); fi;",
        "l := [$X, $Y]; Print(\"quo< end for; \"); Remove(l);",
    ];
    changes.iter().for_each(|change| assert_all("refused", &[&format!("{change} G := Group(l);")]));
    let changes = [
        "l: list = [b]",
        "m = l\nm += [b]",
        "l[0] = b",
        "globals()['l'] = [b]",
        "def grow(m=l):\n    m.append(b)\ngrow()",
        "def grow():\n    global l\n    l = [b]\ngrow()",
        "grow = l.append\ngrow(b)",
        "print(f'{l.pop()}')",
        "print((l := [b]))",
        "from tools import *",
        "from sympy.abc import l",
        "l, = [[b]]",
        "[m.append(b) for m in [l]]",
    ];
    let start = "from sympy.combinatorics import *\nb = Permutation(3, 4, 5)\nl = [Permutation(0, 1, 2)]";
    changes.iter().for_each(|change| assert_all("refused", &[&format!("{start}\n{change}\nG = PermutationGroup(l)")]));
    assert_all(
        "refused",
        &[
            "PushOptions(rec(Exponent := 5)); F := FreeGroup(1); G := Pq(F : Prime := 5, ClassBound := 1);",
            "using Oscar\nl = [@perm $X]\ngrow() = push!(l, @perm $Y)\ngrow()\nG = permutation_group(9, l)",
            "n := # l; Prune(~l);\nG := PermutationGroup< 9 | l >;",
        ],
    );
}

#[test]
fn questions_leave_a_script_readable() {
    let questions = [
        "c := ConjugacyClasses(H); t := CharacterTable(H); Display(Irr(t));",
        "Print(Collected(List(Elements(H), x -> Order(x))), \"\\n\");",
        "sizes := []; for x in l do Add(sizes, Order(x)); od;",
        "A := AutomorphismGroupPGroup(H); B := ConvertHybridAutGroup(A); Size(B);",
        "c := '#'; d := '\"'; e := '\\''; s := \"\"\"Remove(l); \"\n\"\"\";",
        "SetAssertionLevel(1); Print(QuoInt(7, 2), Cycles(l[1], [1..9]), List(NormalSubgroups(H), Representative));",
        "options := rec(l := 1, H := Size(H));",
        "show := function(K) local n; n := Size(K); if n > 1 then Print(n); fi; end; show(H);",
    ];
    for question in questions {
        let text = format!("l := [$X, $Y]; H := Group($X); {question} G := Group(l);");
        assert_all("3,1,0 3,2,1", &[&text]);
    }
    assert_all(
        "3,2,1",
        &[
            "import sympy\nl = [Permutation(0,3,6)(1,4,7)(2,5,8), Permutation(3,4,5)(6,8,7)]\nfor x in l:\n    \
             print(f'order {x.order()}', x.cyclic_form, sep=' ')\nG = PermutationGroup(l)",
            "P := PolycyclicGroup< a, b, c | a^3, b^3, c^3, b^a = b*c >; AssignNames(~P, [\"r\", \"s\", \"t\"]);",
            "make := function(arg) return Group(arg); end; G := make($X, $Y);",
            "l := [$X]; c := '\"'; Add(l, $Y); c := '\"'; G := Group(l);",
            "r := rec(name := \"H\", parts := [rec(l := [$X, $Y])]); G := Group(r.parts[1].l);",
            "gap> l := [$X]; [ $X ] gap> Add(l, $Y); gap> G := Group(l); Group([ $X, $Y ]) gap> Size(G); 27",
            "gap> l := [$X];; Print(\"#\"); Add(l,\n> $Y);\ngap> G := Group(l);;",
            "($X, $Y)",
        ],
    );
}

#[test]
fn a_caret_is_a_power_in_sage_and_binds_loosely_in_python() {
    let start = "a = Permutation(0,3,6)(1,4,7)(2,5,8)\nb = Permutation(3,4,5)(6,8,7)\nG = PermutationGroup";
    assert_all("3,1,0", &[&format!("{start}(a, a ^ b * ~b)")]);
    assert_all("3,2,1", &[&format!("{start}(a ** 2 * b, b ^ a)")]);
    assert_all("refused", &[&format!("{start}(a^2, b)")]);
    assert_all("3,2,1", &["a = Permutation('$X')\nb = Permutation('$Y')\nG = PermutationGroup([a^2 * b, b])"]);
}

#[test]
fn a_reading_accounts_for_what_the_text_states() {
    assert_refused(&[
        ("q = 5\n[[u, v, w], [v, w, u], [w, u, v]]", "not alternating"),
        ("p = 5\n[[0, 1, 2], [1, 2, 0], [2, 0, 1]]", "--from table"),
        ("p = 5\nu v w\nv w u\nw u v\n", "states p = 5"),
        ("p = 5\n<a | a^3>", "states p = 5"),
        (&format!("G := PermutationGroup< 9 | {X} : Order := 27 >;"), "the order 27"),
        (&format!("Permutation group G acting on a set of cardinality 9\nOrder = 27 = 3^3\n  {X}\n"), "the order 27"),
    ]);
    assert_all("3,3,1", &["p = 3\n[[0, 1, 2], [2, 0, 1], [1, 2, 0]]", "p = 3\n0 1 2\n2 0 1\n1 2 0\n"]);
    assert_all("3,2,1", &["G := PermutationGroup< 9 | $X, $Y : Order := 3^3 >;"]);
    assert_all("3,1,0", &["*;1;r;s=r^-1\n1;1;r;s=r^-1\nr;r;s=r^-1;1\ns=r^-1;s=r^-1;1;r\n"]);
    assert_shapes(&with_prime(5), &[("[[u, v, w], [v, w, u], [w, u, v]]", "refused")]);
    let mut pc = with_powers(Some(7));
    pc.from = Some(InputFormat::Pc);
    assert_shapes(&pc, &[("<a, b | 7b - ba, class 2>", "refused"), ("<a, b, c | ba - c, pa>", "7,2,1")]);
}

#[test]
fn integer_matrices_are_not_reduced_to_a_smaller_group() {
    let signs = "G := Group([[-1, 0], [0, 1]], [[0, 1], [1, 0]]);";
    for prime in [None, Some(2), Some(3)] {
        assert_shapes(&with_powers(prime), &[(signs, "2,2,1")]);
    }
    assert_shapes(&with_powers(Some(2)), &[("Group([[1,1],[0,1]])", "2,1,0"), ("Group([[1,-1],[0,1]])", "refused")]);
}

#[test]
fn input_for_a_standard_presentation_has_the_class_that_it_asks_for() {
    let input = |class: u32| {
        let group = "1\nprime 5 class 1 generators {x, y} relations {x^5, y^5, [y, x, x], [y, x, y]};";
        format!("{group}\n2\nresult\n{class}\n2\n2 0\n0 1\n\n4 1\n4 0\n0\n0\n")
    };
    assert_shapes(&with_powers(None), &[(&input(1), "5,2,0"), (&input(2), "5,2,1"), (&input(7), "5,2,1")]);
    assert_all("5,1,0", &["1\nprime 5 class 1 generators {x};\n2\nsaved\n7\n2\ncover\n0\n"]);
    assert_all("refused", &["1\nprime 5 class 1 generators {x, y};\n2\nresult\n7\n5\n2 0\n0 2\n"]);
}

#[test]
fn more_of_what_people_write_is_read() {
    assert_shapes(
        &with_powers(None),
        &[
            ("G = < a,b | a9=b3=1, bab-1=a4 >", "3,2,1"),
            ("G = < a,b,c | a4=c2=1, b2=a2, bab-1=a-1, ac=ca, bc=cb >", "2,3,1"),
            ("<r, s | r4, s2, (rs)2>", "2,2,1"),
            ("<r, s | r^9, s^3, s^-1.r.s = r^4>", "3,2,1"),
            ("We put $p := 5$ and let $K := \\langle r \\mid r^p \\rangle$.", "5,1,0"),
            ("Consider this group; it is small.\n$K := \\langle r \\mid r^{25} \\rangle$", "5,1,1"),
            (
                "c = collector(3)\nset_relative_orders!(c, [2, 2, 2])\nset_power!(c, 1, [3 => 1])\n\
                 set_conjugate!(c, 2, 1, [2 => 1, 3 => 1])\nG = pc_group(c)",
                "2,2,1",
            ),
            (
                "c := FromTheLeftCollector(2); SetRelativeOrder(c, 1, 5); SetRelativeOrder(c, 2, 5);
                 SetPower(c, 1, [2, 1]); UpdatePolycyclicCollector(c); G := PcpGroupByCollector(c);",
                "5,1,1",
            ),
            ("c := FromTheLeftCollector(2); SetRelativeOrder(c, 1, 5); G := PcpGroupByCollector(c);", "refused"),
        ],
    );
    assert!(notices("<r | r4>", &with_powers(None)).contains("read as exponents"));
}
