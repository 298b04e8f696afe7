//! A batch over GF(p^k), as one over GF(p).
//!
//! A matrix is a bilinear form, and the lowest digit of its value is a form over GF(p) on the digits of the vectors.
//! An entry a becomes the k x k block of the lowest digits of a z^(i+j). The new form has the same kernel, so k times
//! the rank, and it is alternating if the old one is.

use super::table::{KernelVisitor, Layout, Table};
use crate::{Field, Matrix};

pub(super) struct Descent {
    field: Field,
    inner: Box<dyn Table>,
}

/// Makes the table of some points, generators and layout.
type Tabulate<'a> = dyn Fn(&Matrix, &Matrix, Layout) -> Box<dyn Table> + 'a;

impl Descent {
    pub(super) fn new(points: &Matrix, generators: &Matrix, layout: Layout, tabulate: &Tabulate) -> Self {
        let field = points.field();
        let k = points.field().degree() as usize;
        let mut digits = Vec::with_capacity(points.data().len() * k);
        for &x in points.data() {
            digits.extend((0..k).map(|i| digit(field, x, 0, i)));
        }
        let mut forms = Vec::new();
        for generator in generators.iter_rows() {
            (0..k).for_each(|power| descend(field, generator, power, layout, &mut forms));
        }
        let prime = field.prime_field();
        let layout = scaled(layout, k);
        let entries = match layout {
            Layout::Alternating(n) => n * n.saturating_sub(1) / 2,
            Layout::Rectangular(rows, cols) => rows * cols,
        };
        let digits = Matrix::from_data(prime, points.rows(), points.cols() * k, digits);
        Self {
            field,
            inner: tabulate(&digits, &Matrix::from_data(prime, generators.rows() * k, entries, forms), layout),
        }
    }

    fn descended(&self, entries: &[u32], layout: Layout) -> Vec<u32> {
        let mut form = Vec::new();
        descend(self.field, entries, 0, layout, &mut form);
        form
    }
}

fn scaled(layout: Layout, k: usize) -> Layout {
    match layout {
        Layout::Alternating(n) => Layout::Alternating(n * k),
        Layout::Rectangular(rows, cols) => Layout::Rectangular(rows * k, cols * k),
    }
}

/// Digit `i` of a z^`power`, for a power below 3k.
#[inline]
fn digit(f: Field, a: u32, power: usize, i: usize) -> u32 {
    if a == 0 { 0 } else { f.digits_of_powers()[(f.tabled_log(a) + power) * f.degree() as usize + i].into() }
}

/// Appends the entries of the form over the prime field of z^`power` times a matrix.
fn descend(f: Field, mut entries: &[u32], power: usize, layout: Layout, to: &mut Vec<u32>) {
    let k = f.degree() as usize;
    let (Layout::Alternating(rows) | Layout::Rectangular(rows, _)) = layout;
    for r in 0..rows {
        let row;
        (row, entries) = entries.split_at(if let Layout::Rectangular(_, cols) = layout { cols } else { rows - 1 - r });
        for i in 0..k {
            // The block on the diagonal is zero.
            if let Layout::Alternating(_) = layout {
                to.resize(to.len() + k - 1 - i, 0);
            }
            for &a in row {
                to.extend((0..k).map(|j| digit(f, a, power + i + j, 0)));
            }
        }
    }
}

impl Table for Descent {
    fn eliminate(&self, layout: Layout, offset: &[u32], survivors: &mut [u64], words: usize) {
        let k = self.field.degree() as usize;
        let mut all = vec![0; scaled(layout, k).steps().0 * words];
        self.inner.eliminate(scaled(layout, k), &self.descended(offset, layout), &mut all, words);
        for (to, from) in survivors.chunks_exact_mut(words).zip(all.chunks_exact(k * words)) {
            to.copy_from_slice(&from[..words]);
        }
    }

    fn kernels(&self, [rows, cols]: [usize; 2], offset: &[u32], count: usize, visit: &mut KernelVisitor) {
        let f = self.field;
        let k = self.field.degree() as usize;
        let offset = self.descended(offset, Layout::Rectangular(rows, cols));
        self.inner.kernels([rows * k, cols * k], &offset, count, &mut |position, digits| {
            let elements =
                digits.chunks_exact(k).map(|digits| digits.iter().rev().fold(0, |x, digit| x * f.p() + digit));
            let span = Matrix::from_data(f, digits.len() / (k * rows), rows, elements.collect());
            if span.rows() == k {
                visit(position, span.row(0));
            } else {
                visit(position, span.select_rows(span.independent_rows()).data());
            }
        });
    }
}
