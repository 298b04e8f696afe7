//! Matrices held one in each lane, entry by entry.

use super::lanes::{Lanes, MOST_LANES};
use super::lockstep::Lockstep;
use super::table::{KernelVisitor, Layout, Table};
use crate::Matrix;
use crate::linalg::kernel::routines::enabled;
use crate::linalg::kernel::simd::Simd;

struct Sliced<L: Lanes> {
    lanes: L,
    values: Vec<L::Value>,
}

/// The matrices `points` times `generators`, one a row.
pub(super) fn sliced<L: Lanes>(lanes: L, points: &Matrix, generators: &Matrix) -> Box<dyn Table> {
    Box::new(Sliced { lanes, values: enabled!(lanes.simd(), combine(lanes, points, generators)) })
}

#[inline(always)]
fn combine<L: Lanes>(lanes: L, points: &Matrix, generators: &Matrix) -> Vec<L::Value> {
    let entries = generators.cols();
    let terms = generators.rows();
    let mut values = vec![lanes.splat(0); points.rows().div_ceil(L::COUNT) * entries];
    if entries == 0 || terms == 0 {
        return values;
    }
    let mut column = [0; MOST_LANES];
    let column = &mut column[..L::COUNT];
    for (matrix, points) in values.chunks_exact_mut(entries).zip(points.data().chunks(L::COUNT * terms)) {
        let used = points.len() / terms;
        let mut pending = 0;
        for (k, generator) in generators.data().chunks_exact(entries).enumerate() {
            for (to, point) in column.iter_mut().zip(points.chunks_exact(terms)) {
                *to = point[k];
            }
            // A spare lane that stayed zero would make every search for a pivot run to its end.
            column[used..].fill(points[k]);
            let coefficient = lanes.load(column);
            for (entry, &x) in matrix.iter_mut().zip(generator) {
                *entry = lanes.mul_add(*entry, coefficient, lanes.splat(x));
            }
            pending += 1;
            if pending == lanes.budget() || k + 1 == terms {
                pending = 0;
                for entry in &mut *matrix {
                    *entry = lanes.reduce(*entry);
                }
            }
        }
    }
    values
}

impl<L: Lanes> Table for Sliced<L> {
    fn eliminate(&self, layout: Layout, offset: &[u32], survivors: &mut [u64], words: usize) {
        let lanes = self.lanes;
        enabled!(lanes.simd(), {
            let mut work = vec![lanes.splat(0); offset.len()];
            for (group, matrix) in self.values.chunks_exact(work.len()).enumerate() {
                add(lanes, &mut work, matrix, offset);
                let mut rest = &mut work[..];
                let mut lockstep = Lockstep::new(lanes);
                for step in 0..layout.steps().0 {
                    let (pivot, used) = match layout {
                        Layout::Alternating(n) => lockstep.alternating(rest, n - 2 * step),
                        Layout::Rectangular(_, cols) => (lockstep.rectangular(rest, cols, step..cols), cols),
                    };
                    lanes.mark(pivot, &mut survivors[step * words..], group * L::COUNT);
                    rest = &mut rest[used..];
                }
            }
        });
    }

    /// An identity matrix on the right records the row operations. The rows without a pivot end as the kernel.
    fn kernels(&self, [rows, cols]: [usize; 2], offset: &[u32], count: usize, visit: &mut KernelVisitor) {
        let lanes = self.lanes;
        let width = cols + rows;
        enabled!(lanes.simd(), {
            let zero = lanes.splat(0);
            let mut work = vec![zero; rows * width];
            let mut pivots = vec![zero; rows.min(cols)];
            let mut basis = Vec::new();
            for (first, matrix) in (0..count).step_by(L::COUNT).zip(self.values.chunks_exact(rows * cols)) {
                for (i, row) in work.chunks_exact_mut(width).enumerate() {
                    add(lanes, &mut row[..cols], &matrix[i * cols..], &offset[i * cols..]);
                    row[cols..].fill(zero);
                    row[cols + i] = lanes.splat(1);
                }
                let mut lockstep = Lockstep::new(lanes);
                for (step, pivot) in pivots.iter_mut().enumerate() {
                    *pivot = lockstep.rectangular(&mut work[step * width..], width, step..cols);
                }
                for entry in &mut work[pivots.len() * width..] {
                    *entry = lanes.reduce(*entry);
                }
                for lane in 0..L::COUNT.min(count - first) {
                    let rank = pivots.iter().rposition(|pivot| lanes.get(pivot, lane) != 0).map_or(0, |last| last + 1);
                    if rank < rows {
                        basis.clear();
                        for row in work[rank * width..].chunks_exact(width) {
                            basis.extend(row[cols..].iter().map(|entry| lanes.get(entry, lane)));
                        }
                        visit(first + lane, &basis);
                    }
                }
            }
        });
    }
}

#[inline(always)]
fn add<L: Lanes>(lanes: L, to: &mut [L::Value], matrix: &[L::Value], offset: &[u32]) {
    for ((to, &from), &x) in to.iter_mut().zip(matrix).zip(offset) {
        *to = lanes.add(from, lanes.splat(x));
    }
}
