//! Groups of p-class 3 or more, through the command. The orders of their automorphism groups are GAP's.

use serde_json::Value;

use super::support::baer;
use crate::support::Folder;

const DIHEDRAL: &str = "<r, s | r^8, s^2, (r*s)^2>";

fn answer(command: &str, text: &str) -> Value {
    let run = baer(&format!("{command} - --json"), text);
    assert_eq!(run.code, 0, "{command}: {}\n{text}", run.err);
    run.json().remove(0)
}

#[track_caller]
fn assert_refused(options: &str, text: &str, cause: &str) {
    let run = baer(format!("info - {options}").trim_end(), text);
    assert!(run.code == 2 && run.err.contains(cause), "expected `{cause}` in `{}` for {text}", run.err);
}

#[test]
fn every_form_of_one_group_has_one_id_and_verified_maps() {
    let mut forms = vec![
        DIHEDRAL.to_owned(),
        "Group((1,2,3,4,5,6,7,8), (2,8)(3,7)(4,6));".into(),
        "Group([[1,1],[0,1]] * ZmodnZObj(1, 8), [[7,0],[0,1]] * ZmodnZObj(1, 8));".into(),
        "Group([[2,0],[0,9]] * Z(17)^0, [[0,1],[1,0]] * Z(17)^0);".into(),
        "G := PolycyclicGroup< s, r | s^2, r^8, r^s = r^7 >;".into(),
        "prime 2 class 5 generators {a, b} relations {a^2, b^2, (a*b)^8};".into(),
        baer("make dihedral --order 16 --scramble", "").out,
    ];
    for format in ["json", "table", "csv", "presentation", "latex", "gap", "magma", "anupq"] {
        forms.push(baer(&format!("convert - --to {format}"), DIHEDRAL).out);
    }
    let id = answer("canon", DIHEDRAL)["id"].clone();
    forms.push(answer("canon", DIHEDRAL).to_string());
    let folder = Folder::new();
    for (form, next) in forms.iter().zip(forms.iter().cycle().skip(1)) {
        assert_eq!(answer("canon", form)["id"], id, "{form}");
        folder.write("g", form);
        folder.write("h", next);
        folder.write("result", folder.succeeds("iso g h --json"));
        folder.succeeds("verify g h result");
    }
}

#[test]
fn known_groups_have_their_automorphisms() {
    let cases = [
        ("make dihedral --order 2^10", "131072"),
        ("make quaternion --order 16", "32"),
        ("make semidihedral --order 32", "64"),
        ("make cyclic --order 5^4", "500"),
        ("make abelian --orders 27,9", "8748"),
        ("make wreath --orders 3,3", "324"),
        ("make wreath --orders 2,2,2,2", "1048576"),
        ("make unitriangular --q 3 --size 5", "51018336"),
        ("make unitriangular --q 9 --size 4", "64268410079232"),
    ];
    for (make, order) in cases {
        let found = answer("aut", &baer(&format!("{make} --scramble"), "").out);
        assert_eq!(found["group_aut_order"], order, "{make}");
        assert!(found.get("matrices").is_none() && !found["generators"].as_array().unwrap().is_empty());
    }
    // Only the shape of the relations proves these finite: no enumeration could.
    let heisenberg = "<x, y | x^10201, y^10201, [x, y, x], [x, y, y]>";
    assert_eq!(answer("aut", heisenberg)["group_aut_order"], "1115558978138048119020000");
    let metacyclic = answer("info", "<a, b | a^1027243729, b^1018081, b^-1*a*b = a^1010>");
    assert_eq!(metacyclic["layer_ranks"], serde_json::json!([2, 2, 1]));
}

#[test]
fn a_no_has_a_reason_and_passes_its_check() {
    let folder = Folder::new();
    for family in ["dihedral", "semidihedral", "quaternion"] {
        folder.write(family, folder.succeeds(&format!("make {family} --order 32")));
    }
    folder.write("small", folder.succeeds("make abelian --orders 4,4,2"));
    for (other, reason) in [("semidihedral", "automorphism group"), ("quaternion", "p-class 4"), ("small", "differ")] {
        let ended = folder.run(&format!("iso dihedral {other} --check --json"));
        let verdict: Value = serde_json::from_str(&ended.stdout).unwrap();
        assert!(ended.status == 1 && verdict["reason"].as_str().unwrap().contains(reason), "{verdict}");
        assert!(verdict["check_error_bound"].as_f64().unwrap() < 1e-12);
    }
    assert!(folder.json("aut dihedral --check")[0]["check_error_bound"].as_f64().unwrap() < 1e-12);
    let members = |class: &Value| class["members"].clone();
    let classes = folder.json("classify dihedral quaternion small dihedral");
    assert_eq!(classes.iter().map(members).collect::<Value>(), serde_json::json!([[0, 3], [1], [2]]));
}

#[test]
fn a_wrong_map_is_rejected() {
    let folder = Folder::new();
    folder.write("g", DIHEDRAL);
    for (map, cause) in [(r#"{"r": "s", "s": "r"}"#, "break the relation"), (r#"{"r": "r^2", "s": "s"}"#, "generate")] {
        folder.write("result", format!(r#"{{"map": {map}}}"#));
        let ended = folder.run("verify g g result");
        assert!(ended.status == 1 && (ended.stdout + &ended.stderr).contains(cause));
    }
}

#[test]
fn what_is_not_proved_a_finite_p_group_is_refused() {
    assert_refused("", "<a, b | a^3, [a, b, b]>", "G/G' is infinite");
    assert_refused("", "<a, b | a^2, b^3, (a*b)^6>", "G/G' has order 6");
    assert_refused("", "<a, b | a^4, b^4, (a*b)^4>", "--class");
    assert_refused("", "<r, s | r^24, s^2, (r*s)^2>", "no 2-group");
    assert_refused("", "Group((1,2,3,4,5,6,7,8), (1,2));", "no p-group");
    assert_refused("", "Group([[1,1],[0,1]] * Z(3)^0, [[1,0],[1,1]] * Z(3)^0);", "no p-group");
    assert_refused("", "G := PolycyclicGroup< s, r | s^2, r^16, r^s = r^3 >;", "inconsistent");
    assert_refused("", r#"{"q": 2, "pc": {"length": 2, "powers": [[2, [[1, 1]]]]}}"#, "right side");
    assert_refused("", "G := DihedralGroup(2^4000);;", "the limit");
    assert_refused("", "<a, b | a^5, b^5, [b, a, a], [b, a, b, b], all other commutators trivial>", "say nothing");
    assert_refused("--class 3", "<a, b | [a, b, a]>", "--prime");
}

#[test]
fn quotients_are_taken_on_request_and_announced() {
    let id = answer("canon", DIHEDRAL)["id"].clone();
    let larger = ["<r, s | r^64, s^2, (r*s)^2>", "<r, s | s^2, (r*s)^2>", "<r, s | r^24, s^2, (r*s)^2>"];
    let polygon = format!("Group(({}), {});", (1..=24).map(|i| i.to_string()).collect::<Vec<_>>().join(","), {
        (1..12).map(|i| format!("({},{})", 1 + i, 25 - i)).collect::<String>()
    });
    for text in larger.into_iter().chain([&*polygon]) {
        let run = baer("canon - --json --class 3 --prime 2", text);
        assert_eq!(run.json()[0]["id"], id, "{text}");
        assert!(run.err.contains("largest quotient of p-class 3"), "{}", run.err);
    }
    assert_eq!(answer("info --class 2", DIHEDRAL)["order"], "8");
    assert_eq!(answer("info --class 1", DIHEDRAL)["order"], "4");
    assert_eq!(answer("info --class 4 --prime 3", "<a, b | >")["layer_ranks"], serde_json::json!([2, 3, 5, 8]));
}

#[test]
fn invariants_and_factors_are_right() {
    let figures = answer("info", &baer("make wreath --orders 3,3", "").out);
    for (key, value) in [("conjugacy_classes", "17"), ("exponent", "9"), ("centre_order", "3"), ("derived_order", "9")]
    {
        assert_eq!(figures[key], value, "{key}");
    }
    let folder = Folder::new();
    folder.write("d", DIHEDRAL);
    folder.write("a", folder.succeeds("make abelian --orders 8,4,2"));
    folder.write("product", folder.succeeds("make direct-product d a --scramble"));
    let found = folder.json("decompose product").remove(0);
    let factors = found["direct_factors"].as_array().unwrap();
    assert_eq!(factors.iter().map(|factor| factor["m"].as_u64().unwrap()).collect::<Vec<_>>(), [2, 1, 2]);
    assert_eq!(found["radical"].as_array().unwrap().len(), 1);
}

#[test]
fn a_pc_group_may_be_given_on_other_generators() {
    let on = |words: &str| {
        let relations =
            r#""powers": [[2, [[3, 1]]], [3, [[4, 1]]]], "commutators": [[2, 1, [[3, 1], [4, 1]]], [3, 1, [[4, 1]]]]"#;
        format!(r#"{{"q": 2, "pc": {{"length": 4, {relations}, "generators": {words}}}}}"#)
    };
    let folder = Folder::new();
    folder.write("g", on("[[[2, -1]], [[1, 1]]]"));
    folder.write("h", DIHEDRAL);
    folder.write("result", r#"{"map": {"g1": "r", "g2": "s"}}"#);
    folder.succeeds("verify g h result");
    assert_refused("", &on("[[[1, 1]], [[3, 1]]]"), "proper subgroup");
    assert_refused("", &on("[[[5, 1]]]"), "no generator 5");
}

#[test]
fn scripts_multiply_presented_groups() {
    let script = "F := FreeGroup(2);; G := DirectProduct(F / [F.1^8, F.2^2, (F.1*F.2)^2], CyclicGroup(4));;";
    let named = "G := DirectProduct(DihedralGroup(16), CyclicGroup(4));;";
    assert_eq!(answer("canon", script)["id"], answer("canon", named)["id"]);
    let coded = answer("info", "G := DirectProduct(PcGroupCode(36, 27), CyclicGroup(27));;");
    assert_eq!((&coded["order"], &coded["centre_order"]), (&"729".into(), &"81".into()));
    assert_refused("", "F := FreeGroup(2);; G := DirectProduct(F / [F.1^2], CyclicGroup(4));;", "infinite");
}

#[test]
fn a_p_quotient_stops_where_its_system_does() {
    let script = "F := FreeGroup(1);; G := Pq(F : Prime := 3);;";
    assert_eq!(answer("info", script)["p_class"], 63);
}

#[test]
fn parts_of_a_run_merge() {
    let folder = Folder::new();
    folder.write("groups", format!("{DIHEDRAL} <a | a^27> <a, b | class 2, exponent 3>"));
    for part in 0..2 {
        folder.succeeds(&format!("canon groups --shard {part}/2 -o part{part}"));
    }
    assert_eq!(folder.succeeds("merge part0 part1"), folder.succeeds("canon groups --json"));
}
