use super::Collider;
use super::source::Sample;
use crate::engine::event::Event;
use crate::engine::reduce::Job;
use crate::engine::working::WORKING;
use crate::{Control, Field, Options, Reason, Space, Verdict, isometry};

fn random(q: u64, n: usize, m: usize, seed: u64) -> Space {
    Space::random(Field::new(q).unwrap(), n, m, seed).unwrap()
}

fn watched(seed: u64) -> Options {
    Options { control: Control::new().watched(), seed, ..Options::default() }
}

/// Whether sampling, and not the exact search, finds the isometry to a scrambled copy.
fn is_sampled(g: &Space, options: &Options) -> bool {
    let h = g.scrambled(1);
    let Verdict::Isomorphic(witness) = isometry(g, &h, options).unwrap() else { panic!("{g:?}") };
    witness.verify(g, &h).unwrap();
    let events: Vec<Event> = options.control.take_typed();
    let has_sampled = events.iter().any(|event| matches!(event, Event::Sampling { .. }));
    has_sampled && !events.iter().any(|event| matches!(event, Event::Branching { .. }))
}

#[test]
fn sampling_finds_isometries_without_the_exact_search() {
    for g in [random(13, 10, 10, 1), random(7, 11, 9, 3), random(13, 40, 6, 1)] {
        assert!(is_sampled(&g, &watched(5)), "{g:?}");
    }
}

#[test]
fn a_full_table_still_gives_the_answer() {
    let mut options = watched(0);
    options.memory = 4000;
    assert!(is_sampled(&random(13, 16, 6, 1), &options));
}

#[test]
fn a_no_is_probable_only_on_request() {
    let g = random(13, 16, 6, 1);
    let h = random(13, 16, 6, 2);
    let mut options = watched(0);
    assert!(matches!(isometry(&g, &h, &options).unwrap(), Verdict::NotIsomorphic(reason) if reason.is_certain()));
    options.error = Some(0.2);
    let verdict = isometry(&g, &h, &options).unwrap();
    assert!(matches!(verdict, Verdict::NotIsomorphic(Reason::Probable { bound, .. }) if bound <= 0.2), "{verdict:?}");
    for error in [0.0, 1.0, f64::NAN] {
        options.error = Some(error);
        assert!(isometry(&g, &h, &options).is_err());
    }
}

#[test]
fn the_tables_keep_to_the_cap_on_memory() {
    let g = random(13, 9, 9, 1);
    let h = random(13, 9, 9, 2);
    let bytes_under = |memory: usize| {
        let options = &Options { memory, ..Options::default() };
        let job = Job { control: &options.control, generators: false, rules: &WORKING };
        let trees = &[&g, &h].map(|space| job.tree(space).unwrap());
        let starts = &trees.each_ref().map(|tree| tree.open().unwrap());
        let mut collider = Collider::new(trees, starts, options);
        collider.explore().unwrap();
        let plan = collider.plan().unwrap();
        while collider.sources[plan.source].tallies[&plan.rank].coloured < 300.0 {
            collider.round(plan.source, Some(plan.rank), 100.0).unwrap();
        }
        collider.colours.capacity() * size_of::<(u64, Option<Sample>)>()
            + collider.orbits.capacity() * size_of::<(u64, Sample)>()
    };
    const CAP: usize = 2048;
    assert!(bytes_under(usize::MAX) > 2 * CAP);
    assert!(bytes_under(CAP) <= CAP);
}
