#![no_main]

use baer::format::{Claim, ReadOptions, Reader};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(claim) = Claim::read("fuzz", data) {
        let text = &b"<a, b | class 2, exponent 3>"[..];
        let group = Reader::new("group", text, &ReadOptions::default()).next().unwrap().unwrap();
        assert!(!matches!(claim.verify(&group, &group), Err(baer::Error::Internal(_))));
    }
});
