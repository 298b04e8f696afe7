//! Spaces of every kind, from a seed.

use baer::structure::families;
use baer::{Field, Matrix, Options, Scheme, Space, Verdict};

use super::stream::Stream;

pub const SCHEMES: [Scheme; 2] = [Scheme::One, Scheme::Two];

pub fn in_scheme(scheme: Scheme) -> Options {
    let mut options = Options::default();
    options.scheme = scheme;
    options
}

pub fn field(q: u64) -> Field {
    Field::new(q).unwrap()
}

pub fn random(q: u64, n: usize, m: usize, seed: u64) -> Space {
    Stream::new(seed).space(field(q), n, m)
}

/// Up to m forms, each with up to `entries` entries above the diagonal.
pub fn sparse(q: u64, n: usize, m: usize, entries: usize, seed: u64) -> Space {
    let f = field(q);
    let mut rng = Stream::new(seed);
    let mut form = || {
        let mut rows = vec![vec![0; n]; n];
        for _ in 0..entries {
            let j = rng.within(1..n);
            let value = rng.within(1..f.q() as usize) as u32;
            rows[rng.within(0..j)][j] = value;
        }
        let upper = Matrix::new(f, &rows).unwrap();
        &upper - &upper.transpose()
    };
    Space::new(f, n, (0..m).map(|_| form()).collect()).unwrap()
}

/// Random, sparse, degenerate or decomposable.
pub fn mixed(q: u64, n: usize, seed: u64) -> Space {
    let mut rng = Stream::new(seed);
    let m = rng.within(0..n * n.saturating_sub(1) / 2 + 1);
    match rng.within(0..4) {
        _ if n < 2 => random(q, n, 0, seed),
        0 => random(q, n, m, seed),
        1 => {
            let part = rng.within(1..n);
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
