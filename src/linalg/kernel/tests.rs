//! Every fast kernel, on every instruction set of this processor, against the plain one.

use itertools::iproduct;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Batch, Isa, Layout, plain};
use crate::linalg::Poly;
use crate::{Field, Matrix, Space};

/// The fields stand on both sides of each change of word size.
fn cases(mut test: impl FnMut(Isa, Field, &mut ChaCha8Rng)) {
    let fields = [2, 3, 4, 9, 13, 127, 131, 32749, 32771, 65521, 65537, 2147483647];
    for (isa, q) in iproduct!(Isa::available(), fields) {
        test(isa, Field::new(q).unwrap(), &mut ChaCha8Rng::seed_from_u64(q));
    }
}

/// Random, sparse, of low rank, or full of the largest element.
fn awkward(f: Field, rows: usize, cols: usize, rng: &mut ChaCha8Rng) -> Matrix {
    match rng.random_range(0..4) {
        0 => Matrix::random(f, rows, cols, rng),
        1 => Matrix::from_fn(f, rows, cols, |_, _| if rng.random_bool(0.15) { f.random(rng) } else { 0 }),
        2 => plain::product(&Matrix::random(f, rows, rows / 2, rng), &Matrix::random(f, rows / 2, cols, rng)),
        _ => Matrix::from_fn(f, rows, cols, |i, j| f.q() - 1 - u32::from(i == j)),
    }
}

const SIZES: [usize; 8] = [0, 1, 3, 8, 16, 17, 52, 170];

#[test]
fn products_and_eliminations() {
    cases(|isa, f, rng| {
        for (&rows, cols) in iproduct!(&SIZES[..7], SIZES) {
            let (a, inner) = (awkward(f, rows, cols, rng), SIZES[rng.random_range(0..7)]);
            let b = awkward(f, cols, inner, rng);
            assert_eq!(isa.product(&a, &b), plain::product(&a, &b), "{isa:?} {f}");
            for (above, limit) in [(false, cols), (true, cols), (false, cols / 3), (true, cols / 3)] {
                let (mut fast, mut slow) = (a.clone(), a.clone());
                let leads = isa.eliminate(&a, limit, above, Some(fast.data_mut()));
                assert_eq!((leads, &fast), (plain::eliminate(&mut slow, limit, above), &slow), "{isa:?} {f}");
            }
        }
    });
}

#[test]
fn vector_operations() {
    cases(|isa, f, rng| {
        for n in SIZES {
            let (a, b, c) = (awkward(f, 1, n, rng), awkward(f, 1, n, rng), f.random(rng));
            let (mut sum, mut multiple) = (a.clone(), b.clone());
            isa.axpy(f, sum.data_mut(), c, b.data());
            isa.scale(f, multiple.data_mut(), c);
            assert_eq!(sum, plain::combination(&a, c, &b));
            assert_eq!(multiple, plain::combination(&Matrix::zero(f, 1, n), c, &b));
            assert_eq!(isa.dot(f, a.data(), b.data()), plain::product(&a, &b.transpose())[(0, 0)]);
        }
    });
}

#[test]
fn characteristic_polynomials() {
    cases(|isa, f, rng| {
        for (n, _) in iproduct!([0, 1, 2, 5, 15, 16, 33], 0..4) {
            let a = awkward(f, n, n, rng);
            let fast = isa.cyclic_factors(&a).into_iter().fold(Poly::one(f), |all, c| &all * &Poly::new(f, c));
            assert_eq!(fast.monic(), Poly::new(f, plain::characteristic(&a)), "{isa:?} {f}");
        }
    });
}

#[test]
fn batched_ranks() {
    use Layout::{Alternating, Rectangular};
    cases(|isa, f, rng| {
        let layouts = [0, 2, 3, 6, 9, 26]
            .map(Alternating)
            .into_iter()
            .chain([(3, 7), (6, 4), (19, 18)].map(|(a, b)| Rectangular(a, b)));
        for (layout, count) in iproduct!(layouts, [0, 5, 64, 530]) {
            let entries = match layout {
                Alternating(n) => n * n.saturating_sub(1) / 2,
                Rectangular(rows, cols) => rows * cols,
            };
            let count = if entries > 100 { count.min(100) } else { count };
            let (points, generators) = (awkward(f, count, 5, rng), awkward(f, 5, entries, rng));
            let offset = awkward(f, 1, entries, rng).scaled(rng.random_range(0..2));
            let ranks = Batch::with(isa, &points, &generators, layout).ranks(offset.data(), count);
            assert_eq!(ranks.counts().map(|(_, size)| size).sum::<u64>(), count as u64);
            for (rank, _) in ranks.counts() {
                for i in ranks.members(rank) {
                    let row = &(&points.select_rows([i]) * &generators) + &offset;
                    let matrix = match layout {
                        Alternating(n) => Space::from_upper(n, &row).matrices()[0].clone(),
                        Rectangular(rows, cols) => row.reshaped(rows, cols),
                    };
                    assert_eq!(rank, plain::rank(&matrix), "{isa:?} {f} {matrix:?}");
                }
            }
        }
    });
}

#[test]
fn batched_kernels() {
    cases(|isa, f, rng| {
        for ((rows, cols), count) in iproduct!([(1, 1), (3, 7), (6, 4), (5, 5), (14, 13)], [0, 5, 130]) {
            let (points, generators) = (awkward(f, count, 4, rng), awkward(f, 4, rows * cols, rng));
            let offset = awkward(f, rows, cols, rng).scaled(rng.random_range(0..2));
            let mut kernels = vec![Matrix::zero(f, 0, rows); count];
            Batch::with(isa, &points, &generators, Layout::Rectangular(rows, cols)).kernels(
                offset.data(),
                count,
                &mut |i, basis| kernels[i] = Matrix::from_rows(f, rows, basis.chunks(rows)),
            );
            for (i, kernel) in kernels.iter().enumerate() {
                let matrix = &(&points.select_rows([i]) * &generators).reshaped(rows, cols) + &offset;
                assert!(plain::product(kernel, &matrix).is_zero() && kernel.data().iter().all(|&x| x < f.q()));
                assert_eq!([kernel.rows(), plain::rank(kernel)], [rows - plain::rank(&matrix); 2], "{isa:?} {f}");
            }
        }
    });
}
