//! The kernels as closures for `benches/kernels.rs`. Not part of the library's interface.

use std::cell::Cell;
use std::hint::black_box;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Batch, Layout, plain};
use crate::{Field, Matrix};

/// One operation in its vector and its scalar form.
pub struct Case {
    /// The operation.
    pub name: &'static str,
    /// How many results one call of `vector` computes. A call of `scalar` computes one.
    pub results: usize,
    /// What the library runs.
    pub vector: Box<dyn Fn()>,
    /// The textbook loop.
    pub scalar: Box<dyn Fn()>,
}

/// Every kernel, on random n x n matrices.
pub fn cases(f: Field, n: usize) -> Vec<Case> {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    // Several matrices take turns, so that the branch predictor does not learn one.
    let pool: Vec<_> = (0..if n > 50 { 2 } else { 32 }).map(|_| Matrix::random_invertible(f, n, rng)).collect();
    let call = |run: fn(&Matrix, &Matrix)| -> Box<dyn Fn()> {
        let pool = pool.clone();
        let turn = Cell::new(0);
        Box::new(move || {
            let last = turn.replace((turn.get() + 1) & (pool.len() - 1));
            run(black_box(&pool[last]), black_box(&pool[turn.get()]));
        })
    };
    let case = |name, vector, scalar| Case { name, results: 1, vector: call(vector), scalar: call(scalar) };
    let mut cases = vec![
        case("combination", |a, b| _ = black_box(a + b), |a, b| _ = black_box(plain::combination(a, 1, b))),
        case("product", |a, b| _ = black_box(a * b), |a, b| _ = black_box(plain::product(a, b))),
        case("rank", |a, _| _ = black_box(a.rank()), |a, _| _ = black_box(plain::rank(a))),
        case(
            "inverse",
            |a, _| _ = black_box(a.inverse()),
            |a, _| {
                _ = black_box(plain::eliminate(&mut a.beside(&Matrix::identity(a.field(), a.rows())), a.rows(), true))
            },
        ),
        case("charpoly", |a, _| _ = black_box(a.characteristic()), |a, _| _ = black_box(plain::characteristic(a))),
    ];
    if n <= 32 {
        let points = Matrix::random(f, 1024, 16, rng);
        let generators = Matrix::random(f, 16, n * n, rng);
        let batch = Batch::new(&points, &generators, Layout::Rectangular(n, n));
        let offset = pool[0].clone();
        cases.push(Case {
            name: "batched-rank",
            results: points.rows(),
            vector: Box::new(move || _ = black_box(batch.ranks(offset.data(), 1024).counts().count())),
            scalar: call(|a, _| _ = black_box(plain::rank(a))),
        });
    }
    cases
}
