//! Text as people paste it: whole scripts, sessions, pieces of papers, and what other systems print.

use baer::format::{InputFormat, ReadOptions};

use super::presentations::sample;
use super::shapes::*;
use super::support::*;

#[test]
fn graphs_may_begin_as_fences_and_json_do() {
    // The line of n vertices whose first bytes of edges are these.
    let line =
        |n: usize, start: &str| format!("{}{start:?<1$}\n", char::from(63 + n as u8), (n * (n - 1) / 2).div_ceil(6));
    let fenced = format!("```text\n{}{}```\n", line(33, "``"), line(33, "_"));
    assert_shapes(
        &with_prime(3),
        &[(&fenced, "3,33,4 3,33,1"), (&line(60, "_"), "3,60,1"), (&line(28, "{"), "3,28,4")],
    );
    assert_all(
        "3,2,1",
        &["```<a, b | class 2, exponent 3>```", "```json\n{\"q\": 3, \"matrices\": [[[0,1],[2,0]]]}\n```"],
    );
}

#[test]
fn labels_may_begin_as_comments_do() {
    for labels in [["e", "#1", "#2"], ["%e", "%a", "%b"], ["//", "x", "y"], ["0", "+", "-"], ["a", ">b", "```"]] {
        let row = |i: usize| (0..3).map(|j| labels[(i + j) % 3]).collect::<Vec<_>>().join(",");
        let bare = format!("# a note\n{}\n{}\n# another\n{}\n", row(0), row(1), row(2));
        let headed = format!("#,{}\n{}", row(0), [2, 0, 1].map(|i| format!("{},{}\n", labels[i], row(i))).concat());
        for text in [bare, headed] {
            let record = read(&text);
            let group = record.group().unwrap();
            assert_eq!(group.named_elements().map(|named| named.0).collect::<Vec<_>>(), labels, "{text}");
        }
    }
    assert_all("3,1,0", &["# 0 1 2\n0 1 2\n#1 2 0\n1 2 0\n2 0 1\n"]);
}

#[test]
fn tables_are_read_from_markup() {
    assert_all(
        "3,1,0",
        &[
            "<?xml version=\"1.0\"?>\n<group><name>C<sub>3</sub></name><!-- <row>5 > 6</row> -->\n<multtable><row> 0 1 2 </row><row>1 2\n0</row>\n<row>2 0 1</row></multtable></group>",
            "<table><tr><th>&nbsp;</th><th>e</th><th>a</th><th>a<sup>2</sup></th></tr>\n<tr><th>e<td>e<td>a<td>a<sup>2</sup></tr>\n\
         <tr class=\"odd\"><th>a</th><td>a</td><td>a<sup>2</sup></td><td>e</td></tr><tr><th>a2</th><td>a2</td><td>e</td><td>a</td></tr></table>",
            "{\\setlength{\\arraycolsep}{2ex}\n\\begin{array}{r|*{3}{r}}\n\\multicolumn{1}{c|}{\\ast}&a&b&c\\\\\\hline\n{}a&a&b&c\\\\\n{}b&b&c&a\\\\\n{}c&c&a&b\\\\\n\\end{array}}",
        ],
    );
    assert_refused(&[("<t><row>0 1 2</row><row>1 2 0</row><row>2 0", "cut short")]);
}

#[test]
fn a_line_past_the_limit_is_named() {
    assert_refused(&[(&"12,".repeat(6 << 20), "16 MiB"), (&format!("~~{}", "?".repeat(17 << 20)), "16 MiB")]);
}

#[test]
fn anupq_input_is_read_as_pq_reads_it() {
    assert_shapes(
        &ReadOptions::default(),
        &[
            ("prime 5 class 2 exponent 5 generators {x, y, z} relations { [y,x] [z,x]\n[z,y] };", "5,3,0"),
            ("prime 5 class 2 exponent 5 generators {x, y, z} relations { [y,x] * [z,x]\n* [z,y] };", "5,3,2"),
            ("1 # a group\npri 5 cla 2 exp 5 gen {x,y};\n1\nprime 7 class 1 generators {x};\n0\n", "5,2,1 7,1,0"),
            ("1\nprime 5 class 1 exponent 5 generators {x,y};\n6\n0\n", "5,2,1"),
        ],
    );
    let written = baer("convert - --to anupq", "<a, b | class 2, exponent 3>\n<a | a, exponent 5>").out;
    assert!(
        written.starts_with("1\n") && written.matches("\n0\n").count() == 1 && written.ends_with(";\n0\n"),
        "{written}"
    );
    assert_eq!(shapes_with(&written, &ReadOptions::default()), "3,2,1 5,0,0");
}

#[test]
fn printed_groups_are_read_whole_or_not_at_all() {
    assert_shapes(
        &ReadOptions::default(),
        &[
            ("g1^5 = id \ng3^5 = id \n", "refused"),
            ("g2^5 = id \ng3^5 = id \n", "refused"),
            ("g1^5 = id \ng2^5 = id \ng2 ^ g1 = g2\ng2 ^ g1^-1 = g2\n", "5,2,0"),
            (
                "[\n  GrpPC of order 5\n  PC-Relations:\n    $.1^5 = Id($),\n\n  GrpPC of order 125 = 5^3\n  PC-Relations:\n    $.2^$.1 = $.2 * $.3\n]",
                "5,1,0 5,2,1",
            ),
            (
                "Finitely presented group H on 2 generators\nRelations\n  x^5 = Id(H)\n  y^5 = Id(H)\n  x * y = y * x\n",
                "5,2,0",
            ),
            (
                "gap> A := PcGroupCode(0,25);\n<pc group of size 25 with 2 generators>\ngap> B := PcGroupCode(0,25);\n<pc group of size 25 with 2 generators>\n",
                "5,2,0 5,2,0",
            ),
            ("> G := Group< x, y | x^5, y^5,\n    (x, y)\n    >;\n> #G;\n25\n", "5,2,0"),
        ],
    );
}

#[test]
fn what_no_group_depends_on_is_skipped() {
    assert_all(
        "3,2,1",
        &[
            "G := Group($X, $Y); t := Runtime(); Report(G, t);",
            "gens := [$X, $Y];; n := Length(gens);; for x in gens do Print(Order(x)); od;; G := Group($X, $Y);",
            "G := Group($X, $Y); if IsAbelian(G) then Print(\"fi;\"); else Z1 := Centre(G); fi; A := AutomorphismGroup(G);",
            "gens := [$X, $Y]; f := function(x) local gens; gens := []; while x do od; end; f(1); G := Group(gens);",
            "a := $X; G := Group(a, $Y); a^3 = a^6; G = G; iso := IsomorphismGroups(G, SmallGroup(27, 3));",
            "gens := [$X, $Y]; Inspect(gens); G := PermutationGroup< 9 | gens >; for g in G do print g; end for; n := #G;",
            "G := PcGroupCode(36, 27); x := G.1; S := Subgroup(G, [x]);",
        ],
    );
    let said = notices(&format!("G := Group({X});\nPrint(G);\nCompare(G, 1);"), &ReadOptions::default());
    assert_eq!(said, "line 3: `Compare(G, 1);` is not understood, and is skipped");
}

#[test]
fn a_group_that_could_depend_on_a_skipped_statement_is_refused() {
    assert_all(
        "refused",
        &[
            "gens := [$X, $Y]; Remove(gens); G := Group(gens);",
            "gens := [$X, $Y]; other := gens; other[2] := (); G := Group(gens);",
            "gens := [$X, $Y]; box := [gens]; Remove(gens); G := Group(box[1]);",
            "gens := [$X, $Y]; box := rec(x := gens); Remove(box.x); G := Group(gens);",
            "gens := [$X, $Y]; Print(Remove(gens)); G := Group(gens);",
            "a := $X; for a in [()] do od; G := Group(a, $Y);",
            "a := $X; f := function() if true then a := (); fi; end; g := function() f(); end; g(); G := Group(a, $Y);",
            "a := $X; r := rec(f := function() a := (); end); a := $X; r.f(); G := Group(a, $Y);",
            "a := $X; Read(\"more.g\"); G := Group(a, $Y);",
            "G := Group($X, $Y); G := Centre(G);",
            "G := Group($X, $Y); if true then G := Group($X); fi;",
            "gens := [$X, $Y]; Prune(~gens); G := PermutationGroup< 9 | gens >;",
            "n := 9\n  meet 3; G := PermutationGroup< n | $X >;",
            "gens = ['$X', '$Y']\ngens.pop()\nG = PermutationGroup(gens)",
            "gens = ['$X']\ngens += ['$Y']\nG = PermutationGroup(gens)",
            "a = '$X'\nif True:\n    b = 1\n    a = '()'\nG = PermutationGroup([a])",
            "gens = [@perm $X]\npush!(gens, @perm $Y)\nG = permutation_group(9, gens)",
        ],
    );
    assert_shapes(
        &ReadOptions::default(),
        &[
            ("A := SmallGroup(512, 3); B := Group($X, $Y);", "refused 3,2,1"),
            ("a := $X; f := function() a := (); return 0; end; f(); G := Group(a, $Y);", "3,1,0"),
            // A function of Magma has its own variables.
            (
                "a := $X; f := function() a := (1,2); return 0; end function; f(); G := PermutationGroup< 9 | a, $Y >;",
                "3,2,1",
            ),
        ],
    );
    assert_refused(&[("G := SmallGroup(512, 3);", "--run-gap"), ("G := Group([[E(3)]]);", "--run-gap")]);
}

#[test]
fn more_of_gap_and_magma_is_understood() {
    let free = "F := FreeGroup(\"a\", \"b\", \"c\");;";
    assert_all_give(
        &sample(),
        &with_prime(5),
        &[
            &format!(
                "{free} G := F / ParseRelators(F, \"a5=b5=c^5=1, [c,a]=(BAba)2, cb=bc, [[b,a],a], [[b,a],b], [[b,a],c]\");"
            ),
            &format!(
                "{free} f := EpimorphismPGroup(F / [F.1^5, F.2^5, F.3^5, Comm(F.3,F.2), Comm(F.3,F.1) / Comm(F.2,F.1)^2], 5, 2); G := Image(f);"
            ),
            "w := PrimitiveRoot(p); G := PolycyclicGroup< a, b, c, z | a^p, b^p, c^p, z^p, b^a = b*z, c^a = c*z^w >; print #G;",
            "function Make(p)\n  return PolycyclicGroup< a, b, c, z | a^p, b^p, c^p, z^p, b^a = b*z, c^a = c*z^((p - 1) div 2) >;\nend function;",
            "Form := function(p) K := GF(p); R<t> := PolynomialRing(K); w := PrimitiveElement(K);
         return Matrix(R, 3, 3, [0, t, w*t, -t, 0, 0, -w*t, 0, 0]); end function;",
        ],
    );
    assert_shapes(
        &ReadOptions::default(),
        &[
            ("G := PermutationGroup< 9 | \\[4,5,6,7,8,9,1,2,3], \\[1,2,3,5,6,4,9,7,8] >;", "3,2,1"),
            ("G := MatrixGroup< 3, Integers(25) | [1,5,0, 0,1,0, 0,0,1], [1,0,0, 0,1,5, 0,0,1] >;", "5,2,0"),
            ("G := Group([[[1,2,0],[0,1,0],[0,0,1]], [[1,0,0],[0,1,2],[0,0,1]]] * One(Integers mod 6));", "3,2,1"),
            ("G := MatrixGroup< 2, Integers(9) | [1,1,0,1] >;", "refused"),
            ("G := MatrixGroup< 2, Integers(9) | [3,0,0,1] >;", "refused"),
            ("R<x,y> := PolynomialRing(GF(5), 2); M := MatrixAlgebra(R, 2) ! [0, x*y, -x*y, 0];", "refused"),
            ("R<x,y> := PolynomialRing(GF(5), 2); M := MatrixAlgebra(R, 2) ! [0, x, -x, 0]; M[1,2] := y;", "refused"),
        ],
    );
    assert_refused(&[("f := function(p) return PolycyclicGroup< a | a^p >; end function;", "--prime")]);
}

#[test]
fn sage_sympy_and_oscar_are_read() {
    assert_all(
        "3,2,1",
        &[
            "G = PermutationGroup([[(1,4,7),(2,5,8),(3,6,9)], [1,2,3,5,6,4,9,7,8]])\nprint(G.order())",
            "sage: S = SymmetricGroup(9)\nsage: G = S.subgroup([S('$X'),\n....:   S(\"$Y\")^-1])\nsage: G.order()\n27",
            "sage: G = groups.permutation.Mystery(); G\nPermutation Group with generators [$Y, $X]",
            "K = GF(3)\nM = MatrixSpace(K, 3, 3)\nG = MatrixGroup([matrix(K, [[1,1,0],[0,1,0],[0,0,1]]), M([1,0,0, 0,1,1, 0,0,1])])",
            "F.<x,y> = FreeGroup()\nz = ~x * ~y * x * y\nG = F / [x^3, F([2,2,2]), z*x/z/x, z*F.1/z/y]",
            "Finitely presented group < x0, x1 | x0^3, x1^3, (x0*x1)^3, (x0*x1^-1)^3 >",
            "Matrix group over Finite Field in a of size 2^2 with 2 generators (\n[0 1 0]  [    1     0     0]\n[0 0 1]  [    0     a     0]\n[1 0 0], [    0     0 a + 1]\n)",
            "from sympy.combinatorics import *\na = Permutation(0, 3, 6)(1, 4, 7)(2, 5, 8)\nb = Permutation([[3, 4, 5], [6, 8, 7]], size=9)\nG = PermutationGroup(a, b)",
            "PermutationGroup([\n    (0 3 6)(1 4 7)(2 5 8),\n    (9)(3 4 5)(6 8 7)])",
            ">>> F, a, b = free_group(\"a, b\")\n>>> G = FpGroup(F, [a**3, b**3, (a*b)**3, (a*b**-1)**3])",
            "using Oscar\nG = @permutation_group(9, $X, $Y)",
            "S = symmetric_group(9)\nG, _ = sub(S, [cperm(S, [1,4,7], [2,5,8], [3,6,9]), perm(S, [1,2,3,5,6,4,9,7,8])])",
            "F = free_group(:a, :b)\na, b = gens(F)\nG, f = quo(F, [a^3, F[2]^3, comm(comm(a, b), a), comm(comm(a, b), b)])",
            "K = GF(3)\nG = matrix_group([matrix(K, [1 -1 0; 0 1 0; 0 0 1]), K[1 0 0; 0 1 1; 0 0 1]])",
            "julia> gens(G)\n2-element Vector{PermGroupElem}:\n $X\n $Y",
            "\\langle $X, (4\\,5\\,6)(7\\,9\\,8) \\rangle",
        ],
    );
    assert_all("refused", &["Permutation group of degree 9 and order 27", "G = PermutationGroup([[2,3,1] * 2])"]);
}

#[test]
fn coset_enumeration_proves_what_is_not_visible() {
    assert_all("3,2,1", &["<x, y | x^3, y^3, (xy)^3, (x^-1 y)^3>", "<x, y | x^3, y^3, [y,x]^x = [y,x] = [y,x]^y>"]);
    assert_refused(&[
        ("<x, y | x^3, y^3, (xy)^2>", "order 12"),
        ("<x, y | x^3, y^3, (xy)^3>", "does not end within its limit"),
        ("<x, y, z | x^101, y^101, z^101>", "the limit is"),
    ]);
}

#[test]
fn lie_rings_and_latex_are_read() {
    let mut options = with_prime(5);
    options.parameters.push(("w".into(), 2));
    assert_all_give(
        &sample(),
        &options,
        &[
            "<a, b, c | ca - wba, cb, pa, pb, pc, class 2>",
            "<a, b, c | [a,c] = 2[a,b], [b,c] = 0, pa, pb, pc, class = 2>",
            r"\left\langle a, b, c \;\middle|\; \begin{array}{l} [c,a] = [b,a]^2 \\ \lbrack c,b] = 1, \text{class } 2, \text{exponent } p \end{array} \right\rangle",
        ],
    );
    assert_refused(&[("<a, b | 3a - ba, 3b, class 2>", "characteristic 3")]);
    let law = "class 2, exponent 5";
    assert_shapes(
        &options,
        &[
            (&format!(r"\langle x_1, \dots, x_4 \mid [x_i, x_j] = 1 \ (2 \le i < j \le 4), {law} \rangle"), "5,4,3"),
            (&format!(r"<x_1, ..., x_5 | [x_i, x_{{i+1}}] for i = 1, ..., 4, {law}>"), "5,5,6"),
            (
                &format!("Let $G = <a, b | {law}>$ and let $H = <a, b | [a,b], {law}>$. Are they the same?"),
                "5,2,1 5,2,0",
            ),
            (&format!("<a, b, c | {law}>, where all other generators commute"), "refused"),
            (&format!("<a, b | {law}> \\times C_5"), "refused"),
        ],
    );
    options.from = Some(InputFormat::Pc);
    assert_shapes(
        &options,
        &[(r"\langle a, b_1, b_2, b_3, c_1, c_2, c_3 \mid [b_k, a] = c_k \quad (k = 1, 2, 3) \rangle", "5,4,3")],
    );
}

#[test]
fn an_answer_about_quotients_says_so() {
    let text = "<x, y | x^25, y^5, [x,y]>\n<x, y | x^5, y^5, [x,y]>";
    assert!(baer("iso - --quotient --quiet", text).out.starts_with("isomorphic (as largest quotients"));
    assert_eq!(baer("iso - --quotient --json", text).json()[0]["quotient"], true);
    let marks: Vec<_> =
        baer("info - --quotient --json", text).json().iter().map(|line| line["quotient"] == true).collect();
    assert_eq!(marks, [true, false]);
    assert!(baer("classify - --quotient --quiet", text).out.contains("the quotient of 0, 1"));
}

#[test]
fn collapsed_generators_are_named_and_the_trivial_group_keeps_its_prime() {
    let said = notices("<a, b, c, d | c^2, d = ab, class 2, exponent 5>", &ReadOptions::default());
    assert!(said.contains("trivial: c") && said.contains("products of the others: d"), "{said}");
    assert_shapes(&with_prime(7), &[("Group(())", "7,0,0"), ("<a | a>", "7,0,0")]);
    let both = "<a | a, exponent 5>\n<b | b, exponent 7>";
    assert_eq!((baer("iso -", both).code, baer("classify - --json", both).json().len()), (0, 1));
}

#[test]
fn maps_find_named_generators_by_name() {
    let printed = "GrpPC : G of order 125 = 5^3\nPC-Relations:\n    y^x = y * c\n";
    assert_eq!(read(printed).group().unwrap().names(), ["x", "y", "c"]);
    for system in ["gap", "magma"] {
        assert!(baer(&format!("iso - --to {system}"), &printed.repeat(2)).out.contains(r#"["x", "y", "c"]"#));
    }
}

#[test]
fn exponents_are_exact_at_the_largest_prime() {
    const P: u32 = (1 << 31) - 1;
    // 2^62 is 1 modulo p, and a product of two exponents needs all 62 bits.
    assert_all_give(
        &space(P, 3, &[&[(0, 1, 1), (0, 2, P - 2)]]),
        &with_prime(P),
        &[
            "<a, b, c | [a,c] = [a^{p-1}, b^{p-2}]^{-4611686018427387904}, [b,c], class 2, exponent p>",
            "<a, b, c | ac + 4611686018427387904ab + ab, bc, pa, pb, pc, class 2>",
            "[[0, x, (p-2)x], [(p-1)x, 0, 0], [4611686018427387904x + 4611686018427387904x, 0, 0]]",
        ],
    );
    assert_refused(&[("p = 5\n<a | a^{2^63}>", "limit"), ("p = 5\n[[0, 2^62*2x], [0, 0]]", "limit")]);
}
