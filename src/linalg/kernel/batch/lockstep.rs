//! Steps of Gaussian elimination that all lanes take together.
//!
//! A lane whose pivot is zero adds further rows and columns to the first until it is not, so there is no branch. While
//! much of the matrix is left, a step divides by the pivot and puts off reduction; the last steps are fraction-free. An
//! alternating matrix loses two indices a step by the 4 x 4 Pfaffian, and only its upper triangle is kept: about
//! n^3 / 12 updates in all.

use std::ops::Range;

use super::lanes::Lanes;
use crate::linalg::kernel::rows::{pieces, pieces_mut};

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

    /// Zero exactly in the lanes where the whole row is.
    #[inline(always)]
    fn any(&self, row: &[L::Value]) -> L::Value {
        let mut any = self.lanes.splat(0);
        for &x in row {
            any = self.lanes.either(any, x);
        }
        any
    }

    /// Eliminates indices 0 and 1 of an n x n triangle. Gives the pivot, and the number of entries that are done with.
    #[inline(always)]
    pub(super) fn alternating(&mut self, a: &mut [L::Value], n: usize) -> (L::Value, usize) {
        let lanes = self.lanes;
        self.reduce(&mut a[..2 * n - 3]);
        // Index 0 first gets a non-zero row, then index 1 a non-zero pairing with it.
        for i in 0..2 {
            let (top, rest) = a.split_at_mut(if i == 0 { n - 1 } else { 2 * n - 3 });
            let (first, row) = top.split_at_mut(i * (n - 1));
            for j in 0..row.len() {
                let test = if i == 0 { self.any(row) } else { first[0] };
                if !lanes.has_zero(test) {
                    break;
                }
                if i == 1 {
                    first[0] = lanes.add(first[0], lanes.where_zero(test, first[j + 1]));
                }
                // The index of entry j is added to index i: its column in the rows before it, and then its own row.
                let (left, right) = row.split_at_mut(j);
                let mut below = &*rest;
                let mut len = j.wrapping_add(right.len());
                for entry in left {
                    len = len.wrapping_sub(1);
                    let from = below[len.wrapping_sub(right.len())];
                    *entry = lanes.add(*entry, lanes.where_zero(test, lanes.neg(lanes.reduce(from))));
                    below = &below[len..];
                }
                for (entry, &from) in right[1..].iter_mut().zip(below) {
                    *entry = lanes.add(*entry, lanes.where_zero(test, lanes.reduce(from)));
                }
            }
        }
        let (top, mut rest) = a.split_at_mut(2 * n - 3);
        let pivot = top[0];
        let mut first = &top[1..n - 1];
        let mut second = &top[n - 1..];
        let updates = rest.len();
        let divides = self.divides(rest, updates, 2);
        let inverse = if divides { lanes.invert(pivot) } else { pivot };
        while let ([x, us @ ..], [y, vs @ ..], false) = (first, second, rest.is_empty()) {
            let (row, tail) = rest.split_at_mut(us.len());
            let x = lanes.neg(*x);
            let y = *y;
            let entries = row.iter_mut().zip(us).zip(vs);
            if divides {
                let x = lanes.product(x, inverse);
                let y = lanes.product(y, inverse);
                for ((entry, &u), &v) in entries {
                    *entry = lanes.mul_add(lanes.mul_add(*entry, x, v), y, u);
                }
            } else {
                for ((entry, &u), &v) in entries {
                    *entry = lanes.reduce(lanes.mul_add(lanes.mul_add(lanes.mul(pivot, *entry), x, v), y, u));
                }
            }
            (rest, first, second) = (tail, us, vs);
        }
        (pivot, 2 * n - 3)
    }

    /// Eliminates the first row and the first of these columns, and gives the pivot. Earlier columns are done with, and
    /// later ones only follow the row operations. In a lane without a pivot the rows keep their span.
    #[inline(always)]
    pub(super) fn rectangular(&mut self, a: &mut [L::Value], width: usize, columns: Range<usize>) -> L::Value {
        let lanes = self.lanes;
        let c = columns.start;
        let (top, rest) = a.split_at_mut(width);
        self.reduce(&mut top[c..]);
        for row in pieces(rest, width) {
            let test = self.any(&top[columns.clone()]);
            if !lanes.has_zero(test) {
                break;
            }
            for (to, &from) in top[c..].iter_mut().zip(&row[c..]) {
                *to = lanes.add(*to, lanes.where_zero(test, lanes.reduce(from)));
            }
        }
        for row in pieces_mut(rest, width) {
            self.reduce(&mut row[c..=c]);
        }
        for j in c + 1..columns.end {
            let test = top[c];
            if !lanes.has_zero(test) {
                break;
            }
            top[c] = lanes.add(top[c], lanes.where_zero(test, top[j]));
            for row in pieces_mut(rest, width) {
                row[c] = lanes.add(row[c], lanes.where_zero(test, lanes.reduce(row[j])));
            }
        }
        let pivot = top[c];
        let next = c + 1;
        let updates = rest.len() / width * (width - c - 1);
        if self.divides(rest, updates, 1) {
            let unit = lanes.neg(lanes.invert(pivot));
            for row in pieces_mut(rest, width) {
                let x = lanes.product(row[c], unit);
                for (entry, &u) in row[next..].iter_mut().zip(&top[next..]) {
                    *entry = lanes.mul_add(*entry, x, u);
                }
            }
        } else {
            let unit = lanes.add(pivot, lanes.where_zero(pivot, lanes.splat(1)));
            for row in pieces_mut(rest, width) {
                let x = lanes.neg(row[c]);
                for (entry, &u) in row[next..].iter_mut().zip(&top[next..]) {
                    *entry = lanes.reduce(lanes.mul_add(lanes.mul(unit, *entry), x, u));
                }
            }
        }
        pivot
    }
}
