use baer::{Control, Options, Reason, Verdict};

use crate::support::random;

fn watched(seed: u64) -> Options {
    let mut options = Options::default();
    (options.control, options.seed) = (Control::new().watched(), seed);
    options
}

#[test]
fn sampling_finds_isometries_without_the_exact_search() {
    for g in [random(3, 17, 17, 1), random(11, 8, 8, 3)] {
        let (h, options) = (g.scrambled(1), watched(5));
        let Verdict::Isomorphic(witness) = baer::isometry(&g, &h, &options).unwrap() else { panic!("{g:?}") };
        witness.verify(&g, &h).unwrap();
        let notes = options.control.take_notes();
        assert!(!notes.is_empty() && notes.iter().all(|note| note.starts_with("sampling")), "{notes:?}");
    }
}

#[test]
fn a_full_table_still_gives_the_answer() {
    let (g, mut options) = (random(13, 6, 6, 1), watched(0));
    options.memory = 1000;
    assert!(matches!(baer::isometry(&g, &g.scrambled(1), &options).unwrap(), Verdict::Isomorphic(_)));
    assert!(options.control.take_notes()[0].starts_with("sampling"));
}

#[test]
fn a_no_is_probable_only_on_request() {
    let (g, h, mut options) = (random(13, 6, 6, 1), random(13, 6, 6, 2), watched(0));
    assert!(matches!(baer::isometry(&g, &h, &options).unwrap(), Verdict::NotIsomorphic(reason) if reason.is_certain()));
    options.error = Some(0.2);
    let verdict = baer::isometry(&g, &h, &options).unwrap();
    assert!(matches!(verdict, Verdict::NotIsomorphic(Reason::Probable { bound, .. }) if bound <= 0.2), "{verdict:?}");
    for error in [0.0, 1.0, f64::NAN] {
        options.error = Some(error);
        assert!(baer::isometry(&g, &h, &options).is_err());
    }
}
