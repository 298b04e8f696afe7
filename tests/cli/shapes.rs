//! Reading texts, and comparing the shapes of their groups with those expected.

use baer::format::ReadOptions;

use super::support::records;

/// Generators of the Heisenberg group of order 27.
pub const X: &str = "(1,4,7)(2,5,8)(3,6,9)";
pub const Y: &str = "(4,5,6)(7,9,8)";

/// The q, n and m of each record, or `refused`.
pub fn shapes_with(text: &str, options: &ReadOptions) -> String {
    let shape = |space: &baer::Space| format!("{},{},{}", space.field().q(), space.n(), space.m());
    let reader = baer::format::Reader::new("input", text.as_bytes(), options);
    reader.map(|record| record.map_or("refused".into(), |record| shape(record.space()))).collect::<Vec<_>>().join(" ")
}

/// Asserts the shapes of each text, in which `$X` and `$Y` stand for the two generators.
#[track_caller]
pub fn assert_shapes(options: &ReadOptions, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(text, expected)| {
        let text = text.replace("$X", X).replace("$Y", Y);
        let found = shapes_with(&text, options);
        (found != *expected)
            .then(|| format!("{text}\ngave {found}, not {expected}: {:?}\n", records(&text, options).err()))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[track_caller]
pub fn assert_all(shape: &str, texts: &[&str]) {
    assert_shapes(&ReadOptions::default(), &texts.iter().map(|&text| (text, shape)).collect::<Vec<_>>());
}

pub fn notices(text: &str, options: &ReadOptions) -> String {
    records(text, options).unwrap().iter().flat_map(|record| record.notices().to_vec()).collect::<Vec<_>>().join("\n")
}
