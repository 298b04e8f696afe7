//! Long runs and large output: signals, memory, full disks, and the process of `--run-gap`.
#![cfg(target_os = "linux")]

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use super::support::*;

/// Runs a shell script in which `$0` is the command.
fn shell(folder: &Path, script: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_baer")]).current_dir(folder);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    finish(shell, b"")
}

#[test]
fn an_ignored_hang_up_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    // Opening the pipe waits for the command, which has set its handlers by then.
    let script = "mkfifo pipe; trap '' HUP; \"$0\" info pipe & exec 3>pipe; kill -HUP $!; sleep 0.5; \
                  echo '<a | exponent 3>' >&3; exec 3>&-; wait $!";
    let run = shell(folder.path(), script);
    assert!(run.code == 0 && run.out.contains("n = 1"), "{}", run.err);
}

#[test]
fn what_is_made_keeps_to_the_limits_of_reading() {
    for arguments in
        ["random --q 3 --n 11000 --m 1", "random --q 3 --n 4000 --m 9", "make extraspecial --q 3 --rank 3000"]
    {
        let run = baer(arguments, "");
        assert!(run.code == 2 && run.err.contains("limit"), "{arguments}: {}", run.err);
    }
    let run = shell(Path::new("."), "ulimit -v 3000000; echo 'Group((1,2,4000000))' | \"$0\" convert - --threads 1");
    assert_eq!(run.json()[0]["n"], 1, "{}", run.err);
}

#[test]
fn work_that_cannot_fit_says_so() {
    for (input, work) in [("--n 100 --m 100", "paper adjoint"), ("--n 200 --m 50", "paper properties")] {
        let script = format!("\"$0\" random --q 3 {input} | (ulimit -v 2000000; \"$0\" {work} - --threads 1)");
        let run = shell(Path::new("."), &script);
        assert!(run.code == 3 && run.err.contains("not enough memory"), "{work}: {}", run.err);
    }
}

const EASY: &str = "\"$0\" random --q 3 --n 4 --m 2 --count 20";
const HARD: &str = "\"$0\" random --q 13 --n 16 --m 16";

#[test]
fn a_stop_keeps_what_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    shell(folder.path(), &format!("({EASY}; {HARD}) >mixed"));
    for command in ["canon", "aut", "classify"] {
        let limits = "--json --timeout 1 --threads 1";
        let run =
            shell(folder.path(), &format!("\"$0\" {command} mixed {limits} -o {command}; echo $? >&2; cat {command}"));
        let count = |line: &serde_json::Value| line["members"].as_array().map_or(1, Vec::len);
        assert_eq!(run.json().iter().map(count).sum::<usize>(), 20, "{command}: {}", run.err);
        assert!(run.err.contains("left undone, by position from 0: 20\n") && run.err.ends_with("3\n"), "{}", run.err);
    }
    // A read from a silent pipe heeds no stop. The first round of a batch has four inputs for each thread.
    for (command, kept) in [("canon --json", 12), ("convert", 20)] {
        let script = format!(
            "rm -f pipe out; mkfifo pipe; {EASY} >easy; \"$0\" {command} easy pipe --timeout 0.5 --threads 1 -o out; \
             echo $? >&2; cat out"
        );
        let run = shell(folder.path(), &script);
        assert!(run.json().len() >= kept && run.err.ends_with("3\n"), "{command}: {}", run.err);
    }
}

#[test]
fn a_hard_input_does_not_starve_a_batch() {
    for command in ["canon", "aut", "classify", "info --independence"] {
        let run = shell(Path::new("."), &format!("({HARD}; {EASY}) | \"$0\" {command} - --json --timeout-each 0.5"));
        let count = |line: &serde_json::Value| line["members"].as_array().map_or(1, Vec::len);
        assert_eq!((run.code, run.json().iter().map(count).sum::<usize>()), (3, 20), "{command}: {}", run.err);
        assert!(run.err.contains("undecided: <stdin>:1: "), "{}", run.err);
    }
}

#[test]
fn gigabytes_are_announced() {
    let run = shell(Path::new("."), "\"$0\" random --q 3 --n 100 --m 5 --count 100000 | head -c 1");
    assert!(run.err.contains("about 10.0 GB"), "{}", run.err);
}

#[test]
fn a_failed_write_leaves_no_table_and_no_success() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        shell(folder.path(), "trap '' XFSZ; ulimit -f 1; \"$0\" enumerate --q 3 --n 2 --m 1 --to table -o tables");
    assert!(run.code == 2 && run.err.contains("cannot write"), "{}", run.err);
    assert_eq!(std::fs::read_dir(folder.path().join("tables")).unwrap().count(), 0);
    let listing =
        |n: usize| shell(folder.path(), &format!("\"$0\" enumerate --q 3 --n {n} --m 1 --to table -o tables")).code;
    assert_eq!([2, 2, 3].map(listing), [0, 0, 2]);
    std::fs::write(folder.path().join("plot"), "kept").unwrap();
    let run =
        shell(folder.path(), "trap '' XFSZ; ulimit -f 1; \"$0\" experiment threshold --n 2 --samples 5 --svg plot");
    assert!(run.code == 2 && run.err.contains("cannot write plot"), "{}", run.err);
    assert_eq!(std::fs::read_to_string(folder.path().join("plot")).unwrap(), "kept");
    let parts = "for i in 0 1; do \"$0\" enumerate --q 3 --n 4 --m 2 --shard $i/2 -o part-$i --quiet; done";
    assert_eq!(shell(folder.path(), &format!("{parts}; \"$0\" merge part-*")).json().len(), 4);
    assert_eq!(shell(folder.path(), "gzip part-0; \"$0\" merge part-0.gz part-1; gunzip part-0.gz").json().len(), 4);
    let run = shell(folder.path(), "\"$0\" merge part-* >/dev/full");
    assert!(run.code == 2 && !run.err.contains("mass formula"), "{}", run.err);
}

/// `gap/baer/tst/run.tst` has the tests in a real GAP.
#[test]
fn a_gap_that_is_missing_fails_or_hangs_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("gap");
    let run = |arguments: &str, text: &str| {
        let mut command = command(arguments);
        command.env("BAER_GAP", &program);
        finish(command, text.as_bytes())
    };
    let script = "G := SmallGroup(512, 3);";
    assert!(run("info - --run-gap", script).err.contains("set BAER_GAP"));
    assert_eq!(run("info - --run-gap", "<a | exponent 3>").code, 0);
    // A shell writes the program, so that no other test's child inherits a handle on it.
    let install = |body: &str| {
        shell(folder.path(), &format!("printf '#!/bin/sh\\n{body}\\n' >gap"));
        std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();
    };
    install("touch \"$0.ran\"; echo \"Error, no such thing at stream:1\" >&2");
    assert!(run("info -", script).code == 2 && !program.with_extension("ran").exists());
    let failed = run("info - --run-gap", script);
    assert!(
        failed.code == 2 && failed.err.contains("<stdin>:1:1") && failed.err.contains("no such thing"),
        "{}",
        failed.err
    );
    install("sleep 60");
    assert_eq!(run("info - --run-gap --timeout 0.5", script).code, 3);
}
