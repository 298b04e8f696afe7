//! Steps of Gaussian elimination that all lanes take together.
//!
//! A lane whose pivot is zero adds further rows and columns to the first until it is not, so there is no branch. While
//! much of the matrix is left, a step divides by the pivot and puts off reduction; the last steps are fraction-free. An
//! alternating matrix loses two indices a step by the 4 x 4 Pfaffian, and only its upper triangle is kept: about
//! n^3 / 12 updates in all.

use std::ops::Range;

use super::dispatch::across_lanes;
use super::lanes::Lanes;

/// The elimination of one matrix in each lane.
pub(super) struct Lockstep<L> {
    lanes: L,
    /// The products that the remaining entries have taken since they were reduced.
    pending: usize,
}

impl<L: Lanes> Lockstep<L> {
    #[inline(always)]
    pub(super) fn new(lanes: L) -> Self {
        Self { lanes, pending: 0 }
    }

    #[inline(always)]
    fn reduce(&self, entries: &mut [L::Value]) {
        if self.pending > 0 {
            for entry in entries {
                across_lanes();
                *entry = self.lanes.reduce(*entry);
            }
        }
    }

    /// Whether a step with this many updates divides. Makes room in `rest` for what the step adds.
    #[inline(always)]
    fn divides(&mut self, rest: &mut [L::Value], updates: usize, products: usize) -> bool {
        let divides = updates >= self.lanes.break_even();
        if !divides || self.pending + products > self.lanes.budget() {
            self.reduce(rest);
            self.pending = 0;
        }
        self.pending += if divides { products } else { 0 };
        divides
    }

    #[inline(always)]
    fn zero_lanes(&self, row: &[L::Value]) -> L::Mask {
        let mut any = self.lanes.splat(0);
        for &x in row {
            across_lanes();
            any = self.lanes.either(any, x);
        }
        self.lanes.zeros(any)
    }

    /// Eliminates indices 0 and 1 of an n x n triangle. Gives the pivot, and the number of entries that are done with.
    #[inline(always)]
    pub(super) fn alternating(&mut self, a: &mut [L::Value], n: usize) -> (L::Value, usize) {
        let (lanes, at) = (self.lanes, |i: usize, k: usize| i * (2 * n - i - 1) / 2 + k - i - 1);
        self.reduce(&mut a[..2 * n - 3]);
        // Index 0 first gets a non-zero row, then index 1 a non-zero pairing with it.
        for i in 0..2 {
            for j in i + 1..n {
                let mask = if i == 0 { self.zero_lanes(&a[..n - 1]) } else { lanes.zeros(a[0]) };
                if !lanes.any(mask) {
                    break;
                }
                if i == 1 {
                    a[0] = lanes.add(a[0], lanes.keep(mask, a[j - 1]));
                }
                for k in i + 1..j {
                    across_lanes();
                    a[at(i, k)] = lanes.add(a[at(i, k)], lanes.keep(mask, lanes.neg(lanes.reduce(a[at(k, j)]))));
                }
                for k in j + 1..n {
                    across_lanes();
                    a[at(i, k)] = lanes.add(a[at(i, k)], lanes.keep(mask, lanes.reduce(a[at(j, k)])));
                }
            }
        }
        let (top, mut rest) = a.split_at_mut(2 * n - 3);
        let (pivot, first, second, updates) = (top[0], &top[1..n - 1], &top[n - 1..], rest.len());
        let divides = self.divides(rest, updates, 2);
        let inverse = if divides { lanes.invert(pivot) } else { pivot };
        for i in 0..n.saturating_sub(3) {
            let (row, tail) = rest.split_at_mut(n - 3 - i);
            let (x, y) = (lanes.neg(first[i]), second[i]);
            let entries = row.iter_mut().zip(&first[i + 1..]).zip(&second[i + 1..]);
            if divides {
                let (x, y) = (lanes.products([(x, inverse)]), lanes.products([(y, inverse)]));
                for ((entry, &u), &v) in entries {
                    across_lanes();
                    *entry = lanes.mul_add(lanes.mul_add(*entry, x, v), y, u);
                }
            } else {
                for ((entry, &u), &v) in entries {
                    across_lanes();
                    *entry = lanes.products([(pivot, *entry), (x, v), (y, u)]);
                }
            }
            rest = tail;
        }
        (pivot, 2 * n - 3)
    }

    /// Eliminates the first row and the first of these columns, and gives the pivot. Earlier columns are done with, and
    /// later ones only follow the row operations. In a lane without a pivot the rows keep their span.
    #[inline(always)]
    pub(super) fn rectangular(&mut self, a: &mut [L::Value], width: usize, columns: Range<usize>) -> L::Value {
        let (lanes, c, (top, rest)) = (self.lanes, columns.start, a.split_at_mut(width));
        self.reduce(&mut top[c..]);
        for row in rest.chunks_exact(width) {
            let mask = self.zero_lanes(&top[columns.clone()]);
            if !lanes.any(mask) {
                break;
            }
            for (to, &from) in top[c..].iter_mut().zip(&row[c..]) {
                across_lanes();
                *to = lanes.add(*to, lanes.keep(mask, lanes.reduce(from)));
            }
        }
        for row in rest.chunks_exact_mut(width) {
            self.reduce(&mut row[c..=c]);
        }
        for j in c + 1..columns.end {
            let mask = lanes.zeros(top[c]);
            if !lanes.any(mask) {
                break;
            }
            top[c] = lanes.add(top[c], lanes.keep(mask, top[j]));
            for row in rest.chunks_exact_mut(width) {
                across_lanes();
                row[c] = lanes.add(row[c], lanes.keep(mask, lanes.reduce(row[j])));
            }
        }
        let (pivot, updates) = (top[c], rest.len() / width * (width - c - 1));
        if self.divides(rest, updates, 1) {
            let unit = lanes.neg(lanes.invert(pivot));
            for row in rest.chunks_exact_mut(width) {
                let x = lanes.products([(row[c], unit)]);
                for (entry, &u) in row[c + 1..].iter_mut().zip(&top[c + 1..]) {
                    across_lanes();
                    *entry = lanes.mul_add(*entry, x, u);
                }
            }
        } else {
            let unit = lanes.add(pivot, lanes.keep(lanes.zeros(pivot), lanes.splat(1)));
            for row in rest.chunks_exact_mut(width) {
                let x = lanes.neg(row[c]);
                for (entry, &u) in row[c + 1..].iter_mut().zip(&top[c + 1..]) {
                    across_lanes();
                    *entry = lanes.products([(unit, *entry), (x, u)]);
                }
            }
        }
        pivot
    }
}
