//! Presentations and matrices of forms, as papers, GAP, Magma and ANUPQ print them.

use baer::Space;
use baer::format::{InputFormat, ReadOptions};

use super::support::*;

/// Order 5^4, with [b, a] = z, [c, a] = z^2 and [c, b] = 1.
pub fn sample() -> Space {
    space(5, 3, &[&[(0, 1, 1), (0, 2, 2)]])
}

#[test]
fn the_notations_of_papers_agree() {
    let mut options = with_prime(5);
    options.parameters.push(("w".into(), 2));
    options.parameters.push(("omega".into(), 2));
    assert_all_give(
        &sample(),
        &options,
        &[
            "<a,b,c | [c,a]=[b,a]^2, [c,b], class 2, exponent p>",
            "G = ⟨a, b, c ∣ [c,a] = [b,a]⁻³, bc = cb; nilpotent of class two and exponent 5⟩.",
            "<a,b,c : (c,a) = (b,a)^w, b^c = b, class = 2, exp 5>",
            "⟨x₁, x₂, x₃ | [x₃,x₁] = [x₂,x₁]^ω, [x₃,x₂] = 1, class ≤ 2, exponent p⟩",
            "<x1, ..., x3 | [x3,x1]=[x2,x1]^{(p-1)/2}, x2x3x2^-1x3^-1, class 2, exponent p>",
            r"\[ G_{1} = \left\langle x_1,\ldots,x_{3} \;\middle|\; [x_3,x_1] = [x_2,x_1]^{\omega}, x_2x_3=x_3x_2, % note
           \text{class $2$},\ \text{exponent $p$} \right\rangle \]",
            r"\begin{align*} \langle \alpha,\beta,\gamma \mid & [\gamma,\alpha]=[\beta,\alpha]^2, \\ & \beta\gamma=\gamma\beta,
           \mathrm{class}~2, \mathrm{exponent}~5 \rangle \end{align*}",
            "<a,b,c,z | aᵖ = bᵖ = cᵖ = 1, [b,a] = z, [c,a] = z², [c,b] = e, z central>",
            "<z,a,b,c | [b,a] = z, [c,a] = z^2, all other commutators trivial, exponent 5>",
            "<a,b,c | a^5, b^5, c^5, [c,b], [c,a]=[b,a]^2, [b,a,a], [b,a,b], [b,a,c]>",
            "<a,b,c,d | d = ab^2, [c,a]=[b,a]^1000000007, [c,b], class 2, exponent 5>",
            "p = 5\n<a,b,c | [c,a]=[b,a]^{2+p^2}, [c,b], class 2, exponent p>",
            "prime 5\nclass 2 # a comment\nexponent 5\ngenerators {a, b, c}\nrelations {[c,a] = [b,a]^2, [c,b]};",
            "name G prime 5 classbound 2 generators {a,b,c} relations {a^5, b^5, c^5, [c,a] * [a,b]^2, [c,b]};",
        ],
    );
}

#[test]
fn printed_groups_agree() {
    let powers = "g1^5 = id\ng2^5 = id\ng3^5 = id\ng4^5 = id\n";
    let display = format!(
        "pc-group with 4 pc-generators and relations:\n{powers}g2^g1 = g2*g4\ng3^g1 = g3*\\\ng4^2\nall other pairs of generators commute\n"
    );
    assert_all_give(
        &sample(),
        &ReadOptions::default(),
        &[
            &display,
            &format!(
                "gap> G := SmallGroup(625, 12);\n<pc group of size 625 with 4 generators>\ngap> Display(G);\n{display}gap> "
            ),
            &format!("{powers}[g2,g1] = g4\n[g3,g1] = g4^2\ntrue\n"),
            &format!("{powers}g2 ^ g1 = g2 * g4\ng3 ^ g1 = g3 *\n  g4^2\n"),
            "GrpPC : G of order 625 = 5^4\nPC-Relations:\n    G.2^G.1 = G.2 * G.4, \n    G.3^G.1 = G.3 * \n    G.4^2\n",
            "> G;\nGrpPC of order 625 = 5^4\nPC-Relations:\n  $.1^5 = Id($),\n  $.2^$.1 = $.2 * $.4,\n  $.3^$.1 = $.3 * $.4^2\n> ",
            "generators = [ a, b, c ]\nrelators = [ a^5, b^5, c^5, c^-1*b^-1*c*b, Comm(c,a)/Comm(b,a)^2,\n Comm(b,a,a), Comm(b,a,b), Comm(b,a,c) ]",
        ],
    );
    assert_eq!(records(format!("{powers}g2^g1 = g2*g4\n{powers}{display}"), &ReadOptions::default()).unwrap().len(), 3);
    assert_refused(&[(display.split("all").next().unwrap(), "cut short")]);
}

#[test]
fn matrices_of_forms_agree() {
    let mut options = with_prime(5);
    options.parameters.push(("w".into(), 2));
    assert_all_give(
        &space(5, 3, &[&[(0, 1, 1), (0, 2, 2)], &[(0, 2, 4), (1, 2, 1)]]),
        &options,
        &[
            "[[0, x, 2*x-y], [-x, 0, y], [y - 2x, -y, 0]]",
            "p := 5;\nB := [[0, x, wx-y], [-x, 0, y], [-(w*x - y), 4y, 0]];",
            "[       0        x  2*x - y]\n[      -x        0        y]\n[-2*x + y       -y        0]",
            "0 x1 2x1-x2\n−x1 0 x2\nx2-2x1 -x2 0\n",
            "[0, x, 2x-y; -x, 0, y; y-2x, -y, 0]",
            r"$B(x,y) = \begin{pmatrix} 0 & x & 2x-y \\ -x & 0 & y \\ y-2x & -y & 0 \end{pmatrix}$",
            r"\left( \begin{array}{ccc} 0 & y_1 & 2 y_1 - y_2 \\ -y_1 & 0 & y_2 \\ y_2 - 2 y_1 & -y_2 & 0 \\ \end{array} \right)",
        ],
    );
    assert_all_give(&space(2, 2, &[&[(0, 1, 1)]]), &with_prime(2), &["[[0, x], [x, 0]]", "0 x\nx 0"]);
    // Its rows are those of a Latin square too.
    assert_all_give(&space(3, 3, &[&[(0, 1, 1), (0, 2, 2), (1, 2, 1)]]), &with_prime(3), &["0 x 2x\n2x 0 x\nx 2x 0"]);
    assert_refused(&[
        ("[[0, x], [-x, 0]]", "--prime"),
        ("p = 5\n[[0, wx], [-wx, 0]]", "--let"),
        ("p = 5\n[[0, x], [x, 0]]", "2:11: the matrix is not alternating"),
        ("p = 5\n[[0, x+1], [-x-1, 0]]", "constant term"),
        ("p = 5\n[[0, x, y], [-x, 0, y]]", "2 rows"),
        ("p = 5\n[[0, p, x], [-p, 0, y], [-x, -y, 0]]", "constant term"),
        ("p = 6\n[[0, x], [-x, 0]]", "prime"),
    ]);
}

#[test]
fn graphs_give_their_groups() {
    // The path 0 - 1 - 2, with and without the header.
    assert_all_give(&space(3, 3, &[&[(0, 1, 1)], &[(1, 2, 1)]]), &with_prime(3), &["Bg", ">>graph6<<Bg\n"]);
    let petersen = read_with("IheA@GUAo\n", &with_prime(7));
    assert_eq!((petersen.space().n(), petersen.space().m()), (10, 15));
    assert_refused(&[("Bg\n", "--prime")]);
}

#[test]
fn omitted_relations_are_never_guessed() {
    let text = "<a, b, c, z | a^5, b^5, c^5, z^5, [b,a] = z, [c,a] = z^2>";
    assert_refused(&[(text, "--quotient"), (text, "--from pc"), ("a^5 = 1\nb^5 = 1\n", "--from pc")]);
    let mut options = ReadOptions::default();
    options.quotient = true;
    assert_eq!(read_with(text, &options).space().m(), 2);
    (options.quotient, options.from) = (false, Some(InputFormat::Pc));
    options.prime = Some(5);
    assert_all_give(
        &sample(),
        &options,
        &[
            text,
            "<a, b, c, z | ba = abz, a^-1 c a = c z^2>",
            "generators = [a, b, c, z] relators = [a^5, b^5, c^5, z^5, b^-1*a^-1*b*a*z^-1, c^-1*a^-1*c*a*z^-2]",
            "<z, a, b, c | z^5, a^5, b^5, c^5, b^a = bz, [a,c] = z^-2>",
            "F := FreeGroup(4); G := F / [F.1^5, F.2^5, F.3^5, F.4^5, Comm(F.2,F.1)/F.4, Comm(F.3,F.1)/F.4^2];",
        ],
    );
}

#[test]
fn groups_outside_the_class_are_refused_with_evidence() {
    assert_refused(&[
        ("g1^3 = g2\ng2^3 = id\n", "g1 has order 9"),
        ("g1^7 = id\ng2^7 = id\ng3^7 = id\ng4^7 = id\ng2^g1 = g2*g3\ng3^g1 = g3*g4", "[g2, g1, g1] = g4"),
        ("g1^3 = id\ng2^3 = id\ng3^3 = id\ng4^3 = id\ng2^g1 = g2*g3\ng3^g2 = g3^2", "inconsistent"),
        ("g1^2 = id\ng2^3 = id\n", "no p-group"),
        ("g1^3 = id\ng2^g1 = g2\n", "infinite order"),
        ("<a, b | class 2, exponent 12>", "prime"),
        ("<a, b | class 3, exponent 5>", "class 2"),
        ("<a, b | a^3, class 2>", "b^3"),
        ("<a, b | a^2, b^2, class 2>", "a*b has order 4"),
        ("prime 5 class 2 generators {a, b};", "exponent 5"),
    ]);
}

#[test]
fn mistakes_are_placed_and_named() {
    assert_refused(&[
        ("<a, b |\n  [a, c], class 2, exponent 3>", "input:2:7: `c` is not one of the generators"),
        ("<a, b | class 2, exponent p>", "--prime"),
        ("<a, b | [a,b]^w, class 2, exponent 3>", "--let w="),
        ("<a, b | class 2, exponent 3", "cut short"),
        ("<a, a | class 2, exponent 3>", "twice"),
        ("<a, ab, bc, c | abc, class 2, exponent 3>", "two ways"),
        ("<a, b | a^3^2, class 2, exponent 3>", "ambiguous"),
        ("<a, b, c | [a,b], [a,c] central, exponent 3>", "trivial, or central"),
        ("<a, b | a^{1/2}, class 2, exponent 3>", "not an integer"),
        ("<a, b | class 2, exponent 3> modulo its centre", "input:1:30"),
        ("<pc group of size 27 with 3 generators>", "Display(G)"),
        ("", "no group"),
        ("# only a comment\n", "no group"),
    ]);
}

#[test]
fn abelian_groups_and_factors_work() {
    let shape = |text: &str| {
        let record = read(text);
        (record.space().field().q(), record.space().n(), record.space().m())
    };
    assert_eq!(shape("<a, b, c | abelian, exponent 7>"), (7, 3, 0));
    assert_eq!(shape("<a, b | exponent 2>"), (2, 2, 0));
    assert_eq!(shape("<a, b, c | c central, class 2, exponent 3>"), (3, 3, 1));
    assert_eq!(shape("GrpPC : G of order 3\nPC-Relations:\n    G.1^3 = Id(G)"), (3, 1, 0));
    assert_eq!(
        shape(
            "cyclic pc-group with 1 pc-generator and the relation:\ng1^5 = id\nall generators commute, the groups is abelian"
        ),
        (5, 1, 0)
    );
    assert_eq!([shape("trivial pc-group"), shape("<a | a, class 2, exponent 11>")], [(3, 0, 0), (11, 0, 0)]);
}
