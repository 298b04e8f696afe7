//! The values of one layer of the [`Marks`] after a triangular change of basis that keeps the lower layers.
//!
//! Let the change take the rows X of a mark to Y, whose pivot columns form the triangular matrix P. The new echelon form
//! differs from X by P^-1 (Y - PX), and on this layer only the diagonal of P counts. So no elimination is needed, and Y is
//! computed only where it differs from X. Most changes move few basis vectors, and cost about n m for each.

use itertools::Itertools;

use super::marks::{Entry, Mark, Marks};
use crate::Matrix;
use crate::space::Side;

pub(super) struct Layer<'a> {
    marks: &'a Marks,
    pub entries: &'a [Entry],
    /// The entries of each mark that has some, with its coordinates: row i holds, for each j, all rows' entry (i, j).
    parts: Vec<(&'a [Entry], Matrix)>,
}

/// The rows in which a change of basis differs from the identity, on the columns that they use.
struct Change {
    moved: Vec<usize>,
    used: Vec<usize>,
    block: Matrix,
    /// For each basis vector, its position in `moved`.
    places: Vec<Option<usize>>,
}

/// Without an early exit the loop runs in vector lanes, and most rows here are zero.
pub(super) fn is_zero(row: &[u32]) -> bool {
    row.iter().fold(0, |all, &x| all | x) == 0
}

impl Change {
    fn new(g: &Matrix) -> Self {
        let n = g.rows();
        let moved = (0..n).filter(|&i| g[(i, i)] != 1 || !is_zero(&g.row(i)[..i])).collect_vec();
        let used = (0..n).filter(|&j| moved.iter().any(|&i| g[(i, j)] != 0)).collect_vec();
        let block = Matrix::from_fn(g.field(), moved.len(), used.len(), |i, j| g[(moved[i], used[j])]);
        let places = (0..n).map(|i| moved.binary_search(&i).ok()).collect();
        Self { moved, used, block, places }
    }

    /// The rows of the coordinates that belong to the moved vectors, after the change.
    fn apply(&self, side: Side, coordinates: &Matrix) -> Matrix {
        let mut rows = &self.block * &coordinates.select_rows(self.used.iter().copied());
        if side == Side::Forms {
            let k = self.moved.len();
            let count = rows.cols() / self.places.len();
            let parts = self.used.iter().flat_map(|&j| rows.iter_rows().map(move |row| &row[j * count..][..count]));
            let corner =
                &self.block * &Matrix::from_rows(rows.field(), count, parts).reshaped(self.used.len(), k * count);
            for (&j, parts) in self.moved.iter().zip(corner.iter_rows()) {
                for (i, part) in parts.chunks_exact(count).enumerate() {
                    rows.row_mut(i)[j * count..][..count].copy_from_slice(part);
                }
            }
        }
        rows
    }
}

impl<'a> Layer<'a> {
    /// The entries must be in the order of [`Marks::entries`].
    pub(super) fn new(marks: &'a Marks, entries: &'a [Entry]) -> Self {
        let parts = entries.chunk_by(|a, b| a.mark == b.mark).map(|part| (part, marks.coordinates(part[0].mark)));
        Self { marks, entries, parts: parts.collect() }
    }

    pub(super) fn value(&self, entry: &Entry) -> u32 {
        self.marks.value(entry)
    }

    /// How much the change adds to each entry.
    pub(super) fn differences(&self, g: &Matrix) -> Vec<u32> {
        let f = g.field();
        let change = Change::new(g);
        let mut differences = Vec::with_capacity(self.entries.len());
        for (entries, coordinates) in &self.parts {
            let mark @ Mark { side, rows, pivots } = self.marks.mark(entries[0].mark);
            let changed = change.apply(*side, coordinates);
            let count = rows.rows();
            let squares = (f.q() == 2)
                .then(|| self.marks.squares(entries[0].mark, &g.select_rows(change.moved.iter().copied())))
                .flatten();
            // A column of Y, and whether its sign is reversed, unless it is that of X.
            let column = |[i, j]: [usize; 2]| match (change.places[i], change.places[j]) {
                (Some(place), _) if i == j && squares.is_some() => squares.as_ref().map(|all| (all.row(place), false)),
                (Some(i), _) => Some((&changed.row(i)[j * count..][..count], false)),
                (_, Some(j)) if *side == Side::Forms => Some((&changed.row(j)[i * count..][..count], true)),
                _ => None,
            };
            let signed =
                |(column, reversed): (&[u32], bool), r: usize| if reversed { f.neg(column[r]) } else { column[r] };
            let pivots =
                pivots.iter().enumerate().filter_map(|(r, &c)| Some((r, column(self.marks.indices(mark, c))?)));
            let pivots = pivots.collect_vec();
            for entries in entries.chunk_by(|a, b| a.row == b.row) {
                let r = entries[0].row;
                let start = differences.len();
                let own = |entry: &Entry| column(entry.up).map_or(0, |y| f.sub(signed(y, r), self.value(entry)));
                differences.extend(entries.iter().map(own));
                let differences = &mut differences[start..];
                let mut diagonal = 1;
                for &(other, y) in pivots.iter().skip_while(|&&(other, _)| other < r) {
                    let excess = f.sub(signed(y, r), u32::from(other == r));
                    if other == r {
                        diagonal = signed(y, r);
                    }
                    for (x, entry) in differences.iter_mut().zip(entries).take_while(|_| excess != 0) {
                        *x = f.sub(*x, f.mul(excess, rows[(other, entry.column)]));
                    }
                }
                if diagonal != 1 {
                    let unit = f.inv(diagonal);
                    differences.iter_mut().for_each(|x| *x = f.mul(*x, unit));
                }
            }
        }
        differences
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::engine::node::Choice;
    use crate::{Field, Space};

    #[test]
    fn agrees_with_the_whole_change_of_basis() {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let mut moved = 0;
        for (q, n, m, powers) in
            [(2, 9, 12, false), (2, 8, 7, true), (3, 8, 5, false), (9, 6, 9, false), (101, 7, 10, false)]
        {
            let f = Field::new(q).unwrap();
            let choices = [(Side::Vectors, n), (Side::Forms, m)]
                .map(|(side, dim)| Choice { side, rows: Matrix::random_invertible(f, dim, rng).select_rows(0..2) });
            let space = if powers { Space::random_with_powers(f, n, m, 1) } else { Space::random(f, n, m, 1) };
            let marks = Marks::new(&space.unwrap(), choices.iter(), &Matrix::identity(f, n));
            for (depth, density) in (0..n).cartesian_product([0.2, 1.0]) {
                // Such a change keeps the layers below its depth.
                let g = Matrix::from_fn(f, n, n, |i, j| match i.checked_sub(j) {
                    Some(0) if depth == 0 => rng.random_range(1..f.q()),
                    Some(0) => 1,
                    Some(d) if d >= depth && rng.random_bool(density) => f.random(rng),
                    _ => 0,
                });
                let entries = marks.entries().filter(|entry| entry.layer() == depth).collect_vec();
                let mut after = marks.clone();
                after.apply(&g);
                let expected = entries.iter().map(|entry| f.sub(after.value(entry), marks.value(entry))).collect_vec();
                assert_eq!(Layer::new(&marks, &entries).differences(&g), expected);
                moved += expected.iter().filter(|&&x| x != 0).count();
            }
        }
        assert!(moved > 100);
    }
}
