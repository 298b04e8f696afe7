//! The characteristic polynomial, by spinning unit vectors.
//!
//! Each vector is multiplied by the matrix until it depends on all vectors so far. Beside it runs the polynomial that
//! produced it, which ends as the characteristic polynomial of one cyclic subquotient. Costs about 2 n^3 products.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pivots::{clear, normalise};
use super::routines::{Routines, enabled};
use super::rows::{Rows, pieces};
use super::scratch::with_scratch;
use super::simd::{Simd, Vector};
use crate::Matrix;

/// Gives polynomials, lowest coefficient first, whose product is a multiple of the characteristic one by a scalar.
pub(super) fn cyclic_factors<R: Rows + Routines>(r: R, a: &Matrix) -> Vec<Vec<u32>> {
    let n = a.rows();
    if n == 0 {
        return Vec::new();
    }
    // A row is a vector and then a polynomial, which begins a new group.
    let middle = n.next_multiple_of(R::COLUMNS);
    let half = r.stride(n);
    let stride = r.stride(middle + n + 1);
    let mut entries = vec![0; middle + n + 1];
    let mut leads = Vec::with_capacity(n);
    let mut factors = Vec::new();
    with_scratch(n * r.row_bytes(n) + (n + 1) * r.row_bytes(middle + n + 1), |scratch| {
        let (matrix, basis) = scratch.split_at_mut(n * r.row_bytes(n));
        r.pack(a.data(), n, matrix);
        let matrix = cast_slice::<_, Vector<R::Set>>(matrix);
        let basis = cast_slice_mut::<_, Vector<R::Set>>(basis);
        let leads = &mut leads;
        let entries = &mut entries;
        let factors = &mut factors;
        enabled!(r.set(), {
            // The first row of the current subquotient.
            let mut start = 0;
            while start < n {
                let (known, rest) = basis.split_at_mut(leads.len() * stride);
                let degree = leads.len() - start;
                let mut pending = 0;
                let row = &mut rest[..half + r.stride(degree + 1)];
                row.fill(r.set().zero());
                if degree == 0 {
                    let seed = (0..n).find(|j| !leads.contains(j)).expect("there are fewer than n pivots");
                    entries.fill(0);
                    (entries[seed], entries[middle]) = (1, 1);
                } else {
                    for (&c, from) in entries.iter().zip(pieces(matrix, half)) {
                        if c != 0 {
                            r.add_row(row, c, from);
                            r.spend(&mut row[..half], &mut pending);
                        }
                    }
                    entries.copy_within(middle..middle + degree, middle + 1);
                    entries[middle] = 0;
                }
                let fresh = if degree == 0 { 0 } else { middle };
                r.pack_row(&entries[fresh..=middle + degree], &mut row[r.group_of(fresh)..]);
                for (k, (pivot, &j)) in pieces(known, stride).zip(&*leads).enumerate() {
                    let width = half.wrapping_add(r.stride(k.wrapping_add(1).saturating_sub(start)));
                    clear(r, &mut row[..width], &pivot[..width], j);
                    r.spend(row, &mut pending);
                }
                let lead = normalise(r, row, n);
                r.unpack_row(row, &mut entries[..=middle + degree]);
                if let Some(j) = lead {
                    leads.push(j);
                } else {
                    factors.push(entries[middle..=middle + degree].to_vec());
                    start = leads.len();
                }
            }
        });
    });
    factors
}
