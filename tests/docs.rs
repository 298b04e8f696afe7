//! Runs the `console` blocks of the README and the manual.
//!
//! Each page runs in a scratch folder that holds a copy of `data/`.

use std::fs;
use std::path::Path;

use baer::format::{ReadOptions, Reader};

/// The page with trycmd's line for the exit status, which a terminal does not show, after each command that fails.
fn with_statuses(page: &str) -> String {
    let statuses = [("not isomorphic", 1), ("invalid:", 1), ("error:", 2), ("undecided:", 3)];
    let mut lines: Vec<String> = page.lines().map(|line| format!("{line}\n")).collect();
    for k in (0..lines.len()).rev() {
        let output = lines[k + 1..].iter().take_while(|line| !line.starts_with(['$', '`', '?']));
        let verdicts =
            output.map(|line| line.split_once(": ").filter(|_| line.starts_with("p = ")).map_or(&**line, |x| x.1));
        let status = verdicts.flat_map(|line| statuses.iter().find(|(start, _)| line.starts_with(start))).next();
        if let Some((_, status)) = status.filter(|_| lines[k].starts_with("$ ")) {
            lines.insert(k + 1, format!("? {status}\n"));
        }
    }
    lines.concat()
}

#[test]
fn the_examples_in_the_docs_hold() {
    let (root, scratch) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let files = |folder: &str| fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let cases = trycmd::TestCases::new();
    for page in files("docs").chain(files("")).filter(|path| path.extension().is_some_and(|end| end == "md")) {
        let copy = scratch.path().join(page.file_name().unwrap());
        let folder = copy.with_extension("in");
        fs::create_dir_all(folder.join("data")).unwrap();
        for file in files("data") {
            fs::copy(&file, folder.join("data").join(file.file_name().unwrap())).unwrap();
        }
        fs::write(&copy, with_statuses(&fs::read_to_string(&page).unwrap())).unwrap();
        cases.case(copy);
    }
    cases.register_bin("baer", Path::new(env!("CARGO_BIN_EXE_baer"))).run();
}

#[test]
fn the_example_of_each_format_is_read() {
    let mut options = ReadOptions::default();
    options.any_class = true;
    options.parameters.push(("w".into(), 2));
    let blocks = include_str!("../docs/formats.md").split("```").skip(1).step_by(2);
    let examples = blocks.filter_map(|block| block.strip_prefix("text\n").or(block.strip_prefix("json\n")));
    let mut shapes = Vec::new();
    for text in examples {
        options.prime = Some(if text.contains("p = 5") { 5 } else { 3 });
        for record in Reader::new("docs/formats.md", text.as_bytes(), &options) {
            let record = record.unwrap_or_else(|error| panic!("{error} in {text}"));
            shapes.push((record.space().n(), record.space().m()));
        }
    }
    let expected = [
        &[(2, 1), (1, 1), (3, 2), (1, 0), (4, 4), (4, 1), (2, 1), (3, 1)][..],
        &[(2, 1); 12],
        &[(3, 2), (10, 15), (3, 3), (6, 6), (6, 6)],
    ]
    .concat();
    assert_eq!(shapes, expected);
}
