//! Spaces of every kind, from a seed.

use baer::structure::families;
use baer::{Control, Field, Matrix, Options, Space, Verdict};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn watched(seed: u64) -> Options {
    let mut options = Options::default();
    (options.control, options.seed) = (Control::new().watched(), seed);
    options
}

pub fn field(q: u64) -> Field {
    Field::new(q).unwrap()
}

pub fn random(q: u64, n: usize, m: usize, seed: u64) -> Space {
    Space::random(field(q), n, m, seed).unwrap()
}

/// Up to m forms, each with up to `entries` entries above the diagonal.
pub fn sparse(q: u64, n: usize, m: usize, entries: usize, seed: u64) -> Space {
    let (f, mut rng) = (field(q), ChaCha8Rng::seed_from_u64(seed));
    let mut form = || {
        let mut rows = vec![vec![0; n]; n];
        for _ in 0..entries {
            let j = rng.random_range(1..n);
            rows[rng.random_range(0..j)][j] = rng.random_range(1..f.q());
        }
        let upper = Matrix::new(f, &rows).unwrap();
        &upper - &upper.transpose()
    };
    Space::new(f, n, (0..m).map(|_| form()).collect()).unwrap()
}

/// Random, sparse, degenerate or decomposable.
pub fn mixed(q: u64, n: usize, seed: u64) -> Space {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let m = rng.random_range(0..=n * n.saturating_sub(1) / 2);
    match rng.random_range(0..4) {
        _ if n < 2 => random(q, n, 0, seed),
        0 => random(q, n, m, seed),
        1 => {
            let part = rng.random_range(1..n);
            families::direct_product(&mixed(q, part, seed + 1), &mixed(q, n - part, seed + 2)).unwrap()
        }
        entries => sparse(q, n, m.min(n + 2), entries - 1, seed),
    }
}

/// The verdict, once its witness or its certainty has been checked.
pub fn isometric(g: &Space, h: &Space) -> bool {
    match baer::isometry(g, h, &Options::default()).unwrap() {
        Verdict::Isomorphic(witness) => witness.verify(g, h).is_ok(),
        Verdict::NotIsomorphic(reason) if reason.is_certain() => false,
        other => panic!("{other:?}"),
    }
}

pub fn id(space: &Space) -> String {
    baer::canonical_form(space, &Options::default()).unwrap().id
}
