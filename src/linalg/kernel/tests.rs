//! Every fast kernel, on every instruction set of this processor, against the plain one.

use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::choose::{Packing, Slicing};
use super::{Batch, Elimination, Isa, Layout, plain, with_routines};
use crate::linalg::Poly;
use crate::{Field, Matrix, Space};

/// These stand on both sides of each change of lanes, of tables and of budgets.
const PRIMES: [u64; 12] = [2, 3, 13, 127, 131, 32749, 32771, 65521, 65537, 1431655777, 2147483629, 2147483647];
const POWERS: [u64; 13] = [4, 32, 256, 512, 65536, 9, 27, 625, 50653, 59049, 181 * 181, 191 * 191, 251 * 251];

fn cases(mut test: impl FnMut(Isa, Field, &mut ChaCha8Rng)) {
    for (isa, &q) in iproduct!(Isa::available().collect_vec(), PRIMES.iter().chain(&POWERS)) {
        test(isa, Field::new(q).unwrap(), &mut ChaCha8Rng::seed_from_u64(q));
    }
}

/// Every packing that is ever chosen for the field.
fn packings(isa: Isa, f: Field) -> Vec<Packing> {
    let vectors = (f.p() == 2 && f.degree() > 1).then_some(Packing::Carryless);
    [1, 1000].map(|cols| super::choose::packing(isa, f, cols)).into_iter().chain(vectors).dedup().collect()
}

/// Every slicing that is ever chosen for the field.
fn slicings(f: Field) -> Vec<Slicing> {
    [1, 20, 1000].map(|count| super::choose::slicing(f, count, 1)).into_iter().dedup().collect()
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

const SIZES: [usize; 8] = [0, 1, 3, 8, 16, 17, 38, 70];

/// Small shapes, and some that are longer than a block or than a vector of bits.
fn shapes() -> impl Iterator<Item = (usize, usize)> {
    iproduct!(SIZES.into_iter().take(7), SIZES).chain([(270, 9), (9, 600)])
}

#[test]
fn products() {
    cases(|isa, f, rng| {
        let sides = shapes().map(|(rows, cols)| (rows, SIZES[rng.random_range(0..7)], cols)).collect_vec();
        for (rows, depth, cols) in sides.into_iter().chain([(5, 530, 33)]) {
            let a = awkward(f, rows, depth, rng);
            let b = awkward(f, depth, cols, rng);
            let expected = plain::product(&a, &b);
            for (packing, direct) in iproduct!(packings(isa, f), [false, true]) {
                assert_eq!(isa.product(packing, direct, &a, &b), expected, "{isa:?} {f} {packing:?} {direct}");
            }
        }
    });
}

/// Every product is the largest there is, so a budget that is one too large overflows.
#[test]
fn the_largest_sums_fit() {
    cases(|isa, f, _| {
        let full = |rows, cols| Matrix::from_fn(f, rows, cols, |_, _| f.q() - 1);
        let a = full(4, 17000);
        let b = full(17000, 2);
        let expected = plain::product(&a, &b);
        for (packing, direct) in iproduct!(packings(isa, f), [false, true]) {
            assert_eq!(isa.product(packing, direct, &a, &b), expected, "{isa:?} {f} {packing:?} {direct}");
        }
        assert_eq!(isa.dot(f, a.row(0), a.row(1)), expected[(0, 0)]);
    });
}

#[test]
fn eliminations() {
    cases(|isa, f, rng| {
        for (rows, cols) in shapes() {
            let matrix = &awkward(f, rows, cols, rng);
            let heights = [&[][..], &[7], &[16, 5]];
            for (above, limit) in iproduct!([false, true], [cols, cols / 3]) {
                let mut fast = matrix.clone();
                let mut slow = matrix.clone();
                let expected = plain::eliminate(&mut slow, limit, above);
                for (packing, heights) in iproduct!(packings(isa, f), heights) {
                    let out = Some(fast.data_mut());
                    let leads = with_routines(isa, packing, f, |routines| {
                        Elimination { routines, matrix, limit }.run(above, heights, out)
                    });
                    assert_eq!((&leads, &fast), (&expected, &slow), "{isa:?} {f} {packing:?} {heights:?}");
                }
            }
        }
    });
}

/// The choices are left to the library, at sizes that take its highest panels.
#[test]
fn large_inverses_multiply_back() {
    for q in [2, 3, 101, 256, 49, 2147483647] {
        let f = Field::new(q).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(q);
        let a = Matrix::random_invertible(f, 530, rng);
        let probe = Matrix::random(f, 530, 2, rng);
        let inverse = a.inverted();
        assert_eq!(plain::product(&a, &plain::product(&inverse, &probe)), probe);
        assert_eq!(&a * &inverse, Matrix::identity(f, 530));
    }
}

#[test]
fn vector_operations() {
    cases(|isa, f, rng| {
        for n in SIZES {
            let a = awkward(f, 1, n, rng);
            let b = awkward(f, 1, n, rng);
            let c = f.random(rng);
            let mut sum = a.clone();
            let mut multiple = b.clone();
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
        for (n, packing, _) in iproduct!([0, 1, 2, 5, 15, 16, 32, 33, 130], packings(isa, f), 0..3) {
            // Only bits need so long a row to fill a second vector.
            let n = if packing == Packing::Bits { n } else { n.min(35) };
            let a = awkward(f, n, n, rng);
            let factors = with_routines(isa, packing, f, |routines| routines.cyclic_factors(&a));
            let fast = factors.into_iter().fold(Poly::one(f), |all, c| &all * &Poly::new(f, c));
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
        for (layout, count, slicing) in iproduct!(layouts, [0, 5, 64, 530], slicings(f)) {
            let entries = match layout {
                Alternating(n) => n * n.saturating_sub(1) / 2,
                Rectangular(rows, cols) => rows * cols,
            };
            let count = if entries > 100 { count.min(40) } else { count };
            let points = awkward(f, count, 5, rng);
            let generators = awkward(f, 5, entries, rng);
            let offset = awkward(f, 1, entries, rng).scaled(rng.random_range(0..2));
            let ranks = Batch::with(isa, slicing, &points, &generators, layout).ranks(offset.data(), count);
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
        for ((rows, cols), count, slicing) in
            iproduct!([(1, 1), (3, 7), (6, 4), (5, 5), (14, 13)], [0, 5, 130], slicings(f))
        {
            let points = awkward(f, count, 4, rng);
            let generators = awkward(f, 4, rows * cols, rng);
            let offset = awkward(f, rows, cols, rng).scaled(rng.random_range(0..2));
            let mut kernels = vec![Matrix::zero(f, 0, rows); count];
            Batch::with(isa, slicing, &points, &generators, Layout::Rectangular(rows, cols)).kernels(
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
