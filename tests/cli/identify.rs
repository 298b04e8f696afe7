//! `id`, `SmallGroup` as input, and catalogues.

use std::path::Path;

use itertools::Itertools;

use super::support::{Run, assert_refused, baer, command, finish};

fn with_variables(arguments: &str, variables: &[(&str, &Path)], input: &str) -> Run {
    let mut command = command(arguments);
    command.envs(variables.iter().copied());
    finish(command, input.as_bytes())
}

#[test]
fn library_groups_get_their_numbers_and_codes_read_back() {
    for (order, count) in [(1, 1), (2, 1), (32, 51), (81, 15), (625, 15)] {
        let script = (1..=count).map(|number| format!("G{number} := SmallGroup({order}, {number});\n")).join("");
        let found = baer("id - --json", &script).json();
        let numbers = found.iter().map(|line| line["small_group"].as_u64().unwrap()).collect_vec();
        assert_eq!(numbers, (1..=count).collect_vec());
        let codes = found.iter().map(|line| line["code"].as_str().unwrap());
        let script = codes.zip(1..).map(|(code, i)| format!("G{i} := PcGroupCode({code}, {order});\n")).join("");
        assert_eq!(baer("id - --json", &script).json(), found);
    }
}

/// The numbers are those of GAP's `IdGroup`.
#[test]
fn groups_from_elsewhere_get_the_numbers_that_gap_gives() {
    let cases = [
        ("<i, j | i^4, i^2 = j^2, i^j = i^-1>", "SmallGroup(8, 4)"),
        ("G := DihedralGroup(128);;", "SmallGroup(128, 161)"),
        ("Group((1,2,3), (1,4,7)(2,5,8)(3,6,9));", "SmallGroup(81, 7)"),
        ("SmallGroup([81, 7])", "SmallGroup(81, 7)"),
        (r#"{"q": 9, "matrices": [[[0, 1], [2, 0]]]}"#, "SmallGroup(729, 469)"),
    ];
    for (text, expected) in cases {
        let run = baer("id -", text);
        assert!(run.out.contains(expected), "{text}: {}{}", run.out, run.err);
    }
    assert_refused(&[("G := SmallGroup(27, 6);", "1 to 5"), ("G := SmallGroup(27, 0);", "1 to 5")]);
    assert_eq!(baer("id -", r#"{"q": 2, "matrices": [[[0, 1], [1, 0]]]}"#).code, 2);
}

#[test]
fn only_the_flag_for_scheme_1_refuses_groups() {
    let first = [("BAER_SCHEME", Path::new("1"))];
    let script = "G := SmallGroup(27, 3); H := SmallGroup(27, 4);";
    let schemes = |run: Run| run.json().iter().map(|line| line["id"].as_str().unwrap()[..1].to_owned()).join("");
    assert_eq!(schemes(baer("id - --json", script)), "22");
    assert_eq!(schemes(with_variables("id - --json", &first, script)), "12");
    assert_eq!(baer("id - --json --scheme 1", "SmallGroup(27, 3)").json()[0]["small_group"], 3);
    assert_eq!(baer("id - --scheme 1", script).code, 2);
    for arguments in ["canon -", "descendants -", "enumerate --order 8 --all", "count --order 8 --all"] {
        let run = with_variables(arguments, &first, "SmallGroup(8, 3)");
        assert_eq!(run.code, 0, "{arguments}: {}", run.err);
    }
}

#[cfg(unix)]
#[test]
fn a_catalogue_gives_numbers_until_it_is_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let gap = folder.path().join("gap");
    // This GAP knows the two groups of order 37^2. A shell writes it, so that no other child inherits a handle on it.
    let body = r#"#!/bin/sh
if grep -q "BAER_Codes(1369"; then list='5\n0'; else list=2; fi
printf "\n@baer@ $list\n@baer@ end\n""#;
    let mut install = std::process::Command::new("sh");
    install.args(["-c", r#"printf %s "$1" >"$0" && chmod +x "$0""#]).arg(&gap).arg(body);
    assert!(install.status().unwrap().success());
    let variables = [("BAER_GAP", gap.as_path()), ("BAER_DATA", folder.path())];
    let id = || with_variables("id - --json", &variables, "G := PcGroupCode(0, 1369); H := CyclicGroup(1369);");
    let numbers = || id().json().iter().map(|line| line["small_group"].as_u64()).collect_vec();

    assert_eq!(numbers(), [None, None]);
    let built = with_variables("catalogue 37^2", &variables, "");
    assert_eq!(built.code, 0, "{}", built.err);
    assert_eq!(numbers(), [Some(2), Some(1)]);

    let path = folder.path().join("1369.catalogue");
    let whole = std::fs::read(&path).unwrap();
    let flipped = |at: usize| {
        let mut bytes = whole.clone();
        bytes[at] ^= 3;
        bytes
    };
    let cut = whole[..whole.len() - 1].to_vec();
    // The fingerprint of a catalogue with other ids, under a checksum that is right.
    let mut outdated = whole.clone();
    let header = 29..whole.len() - 18;
    let digit = whole.windows(8).position(|bytes| bytes == br#""code":""#).unwrap() + 8;
    outdated[digit] = b'0';
    let checksum = blake3::hash(&outdated[header]);
    outdated[21..29].copy_from_slice(&checksum.as_bytes()[..8]);
    let cases = [
        (flipped(15), "format"),
        (flipped(60), "damaged"),
        (flipped(whole.len() - 3), "damaged"),
        (cut, "damaged"),
        (outdated, "other ids"),
    ];
    for (bytes, cause) in cases {
        std::fs::write(&path, bytes).unwrap();
        let run = id();
        assert!(run.code == 2 && run.err.contains(cause), "{cause}: {}", run.err);
    }
}
