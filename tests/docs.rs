//! Runs the `console` blocks of the README and the manual.
//!
//! Each page runs in a scratch folder that holds a copy of `data/`.

use std::fs;
use std::path::Path;

#[test]
fn the_examples_in_the_docs_hold() {
    let (root, scratch) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let files = |folder: &str| fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let cases = trycmd::TestCases::new();
    for page in
        files("docs").chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let copy = scratch.path().join(page.file_name().unwrap());
        let folder = copy.with_extension("in");
        fs::create_dir_all(folder.join("data")).unwrap();
        for file in files("data") {
            fs::copy(&file, folder.join("data").join(file.file_name().unwrap())).unwrap();
        }
        fs::copy(&page, &copy).unwrap();
        cases.case(copy);
    }
    cases.register_bin("baer", Path::new(env!("CARGO_BIN_EXE_baer"))).run();
}
