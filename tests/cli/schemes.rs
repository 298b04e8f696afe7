//! Choosing a scheme, checking an answer, and the seed of a probable no.

use itertools::Itertools;

use super::support::{baer, command, finish};
use crate::support::Folder;

const CYCLE: &str = "make graph --q 101 --edges 0-1,1-2,2-3,3-4,4-5,5-6,6-7,7-8,8-9,9-0 --scramble";

#[test]
fn the_flag_goes_before_the_variable_and_the_default_is_1() {
    let canon = |flag: &str, variable: &str| {
        let mut command = command(&format!("canon data/extraspecial-243.txt{flag}"));
        command.env("BAER_SCHEME", variable);
        finish(command, b"")
    };
    let schemes =
        [("", ""), ("", "2"), (" --scheme 2", ""), (" --scheme 1", "2")].map(|(a, b)| canon(a, b).out[..2].to_owned());
    assert_eq!(schemes, ["1-", "2-", "2-", "1-"]);
    for (run, place) in [(canon(" --scheme 9", ""), "--scheme"), (canon("", "two"), "BAER_SCHEME")] {
        assert!(run.code == 2 && run.err.contains(place) && run.err.contains("from 1 to 2"), "{}", run.err);
    }
}

#[test]
fn what_scheme_1_gives_up_names_scheme_2() {
    let cycle = baer(CYCLE, "").out;
    let old = baer("canon - --scheme 1", &cycle);
    assert!(old.code == 3 && old.err.contains("--scheme 2"), "{}", old.err);
    assert!(baer("canon - --scheme 2", &cycle).out.starts_with("2-"));
    // An order is no id, so it takes the working rules: a torus of rank 10 and the dihedral group.
    let best = baer("aut - --scheme 1 --json", &cycle);
    assert_eq!(best.json()[0]["autometry_order"], format!("2{}", "0".repeat(21)));
    assert_eq!(best.json()[0]["generation_is_proved"], true);
}

#[test]
fn parts_and_checkpoints_of_two_schemes_are_not_mixed() {
    let (folder, run) = (Folder::new(), "enumerate --q 2 --n 5 --m 4 --json");
    for (name, part, scheme) in [("a", 0, 2), ("b", 1, 2)] {
        folder.write(name, folder.succeeds(&format!("{run} --shard {part}/2 --scheme {scheme}")));
    }
    assert_eq!(folder.succeeds("merge a b"), folder.succeeds(&format!("{run} --scheme 2")));
    folder.write("first", folder.succeeds("canon a --shard 0/2 --scheme 1"));
    folder.write("second", folder.succeeds("canon a --shard 1/2 --scheme 2"));
    folder.fails("merge first second", 2, "scheme");
    folder.succeeds(&format!("{run} -o list --scheme 2"));
    folder.fails(&format!("{run} -o list --resume --scheme 1"), 2, "--scheme 2");
}

#[test]
fn scheme_2_is_not_advised_while_it_runs() {
    let group = baer("random --q 3 --n 6 --m 4 --p-class-2", "").out;
    let hard = baer("random --q 2 --n 40 --m 40 --p-class-2", "").out + &group;
    for command in ["canon", "classify --ids"] {
        let run = baer(&format!("{command} - --timeout 0.2"), &hard);
        assert!(run.code == 3 && !run.err.contains("--scheme"), "{}", run.err);
    }
}

#[test]
fn a_check_gives_a_bound_only_where_it_is_a_proof() {
    let checked = |command: &str, input: &str| {
        let run = baer(&format!("{command} - --check --json"), input);
        let result = run.json().remove(0);
        let outcomes =
            result["checks"].as_array().unwrap().iter().map(|check| check["outcome"].as_str().unwrap()).join(" ");
        (run.code, outcomes, result["check_error_bound"].as_f64().map(f64::log2))
    };
    let pair = baer("random --q 5 --n 7 --m 6 --count 2", "").out;
    assert_eq!(checked("iso", &pair), (1, "agrees".into(), Some(-40.0)));
    assert_eq!(checked("canon", &pair), (0, "agrees agrees".into(), None));
    assert_eq!(checked("aut", &baer(CYCLE, "").out), (0, "agrees".into(), Some(-40.0)));
    assert_eq!(checked("aut", "<i, j | i^4, i^2 = j^2, i^j = i^-1>"), (0, "agrees".into(), Some(-40.0)));
    // Sp(40, 3) has no short orbit.
    let large = baer("make extraspecial --q 3 --rank 20", "").out;
    assert_eq!(checked("aut", &large), (0, "out-of-reach agrees".into(), None));
}

#[test]
fn an_error_bound_draws_its_seed() {
    let pair = baer("random --q 5 --n 7 --m 6 --count 2", "").out;
    let [first, second] = [(); 2].map(|()| baer("iso - --error 0.01", &pair).err);
    assert!(first.contains("drew --seed") && second.contains("drew --seed") && first != second, "{first}");
    assert!(!baer("iso - --error 0.01 --seed 4", &pair).err.contains("drew"));
}
