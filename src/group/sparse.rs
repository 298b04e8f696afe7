//! Sparse vectors over a prime field, and the quotient of a large space by sparse relations.

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::limits::{ENTRIES, check_memory};
use crate::linalg::kernel;
use crate::{Control, Error, Field, Matrix, Result};

/// The non-zero coordinates of a vector, in no order. Columns are below 2^32, by the limit on generators.
#[derive(Debug, Default)]
pub(super) struct Sparse {
    terms: SmallVec<[(u32, u32); 2]>,
    /// The place of each column in `terms`, once they are too many to search.
    places: Option<Box<FxHashMap<u32, usize>>>,
}

impl Clone for Sparse {
    /// The derived one copies term by term.
    #[inline]
    fn clone(&self) -> Self {
        Self { terms: SmallVec::from_slice(&self.terms), places: self.places.clone() }
    }
}

/// Up to this many terms, a search is faster than a hash.
const SHORT: usize = 32;

/// Columns with non-zero values.
pub(super) type Row = Vec<(u32, u32)>;

impl Sparse {
    pub(super) fn unit(column: usize) -> Self {
        Self::from_iter([(column, 1)])
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, u32)> {
        self.terms.iter().map(|&(column, x)| (column as usize, x))
    }

    #[inline]
    fn place(&self, column: u32) -> Option<usize> {
        match &self.places {
            None => self.terms.iter().position(|term| term.0 == column),
            Some(places) => places.get(&column).copied(),
        }
    }

    pub(super) fn get(&self, column: usize) -> u32 {
        self.place(column as u32).map_or(0, |place| self.terms[place].1)
    }

    #[inline]
    pub(super) fn add(&mut self, f: Field, column: usize, x: u32) {
        let column = column as u32;
        let Some(place) = self.place(column) else { return self.push(column, x) };
        self.terms[place].1 = f.add(self.terms[place].1, x);
        if self.terms[place].1 == 0 {
            self.terms.swap_remove(place);
            if let Some(places) = &mut self.places {
                places.remove(&column);
                places.extend(self.terms.get(place).map(|moved| (moved.0, place)));
            }
        }
    }

    /// Sets a coordinate that is zero so far.
    #[inline]
    fn push(&mut self, column: u32, x: u32) {
        if x == 0 {
            return;
        }
        if self.terms.len() == self.terms.inline_size() {
            self.terms.reserve(SHORT / 4);
        }
        self.terms.push((column, x));
        match &mut self.places {
            Some(places) => drop(places.insert(column, self.terms.len() - 1)),
            None if self.terms.len() > SHORT => {
                self.places = Some(Box::new(self.terms.iter().map(|term| term.0).zip(0..).collect()));
            }
            None => {}
        }
    }

    #[inline]
    pub(super) fn add_multiple(&mut self, f: Field, c: u32, other: &Self) {
        other.iter().for_each(|(column, x)| self.add(f, column, if x == 1 { c } else { f.mul(c, x) }));
    }

    pub(super) fn scale(&mut self, f: Field, c: u32) {
        if c == 0 {
            *self = Self::default();
        }
        self.terms.iter_mut().for_each(|term| term.1 = f.mul(term.1, c));
    }

    pub(super) fn into_row(self) -> Row {
        self.terms.into_vec()
    }
}

/// From terms with distinct columns.
impl FromIterator<(usize, u32)> for Sparse {
    fn from_iter<I: IntoIterator<Item = (usize, u32)>>(terms: I) -> Self {
        let mut vector = Self::default();
        terms.into_iter().for_each(|(column, x)| vector.push(column as u32, x));
        vector
    }
}

/// Counts stored terms, and refuses to pass the limit or the memory that there is.
#[derive(Default)]
pub(super) struct Meter {
    terms: usize,
    checked: usize,
}

impl Meter {
    pub(super) fn store(&mut self, terms: usize) -> Result<()> {
        self.terms += terms;
        if self.terms > ENTRIES {
            return Err(Error::Invalid("solving the relations takes more than the limit of 2^27 terms".into()));
        }
        if self.terms > self.checked {
            self.checked = 2 * self.terms;
            check_memory(16 * self.terms)?;
        }
        Ok(())
    }
}

/// Relations in echelon form.
pub(super) struct Echelon {
    field: Field,
    /// The columns, in the order in which they are eliminated. Any other column is zero.
    order: Vec<u32>,
    columns: usize,
    /// For a place in `order`, that column as a combination of later places.
    solved: FxHashMap<u32, Row>,
}

impl Echelon {
    pub(super) fn new(
        f: Field,
        columns: usize,
        order: Vec<u32>,
        mut rows: Vec<Row>,
        control: &Control,
    ) -> Result<Self> {
        let mut place = vec![u32::MAX; columns];
        order.iter().zip(0..).for_each(|(&column, i)| place[column as usize] = i);
        // Short rows first keep the fill-in small.
        rows.sort_by_key(Vec::len);
        let (mut solved, mut meter) = (FxHashMap::<u32, Row>::default(), Meter::default());
        // The places before `next` are solved in terms of those up to `reach`. So those before `zero` vanish.
        let (mut next, mut reach, mut zero) = (0, 0, 0);
        for mut row in rows {
            control.check()?;
            row.iter_mut().for_each(|term| term.0 = place[term.0 as usize]);
            row.retain(|term| (zero..u32::MAX).contains(&term.0));
            row.sort_unstable();
            while let Some((&(lead, c), rest)) = row.split_first() {
                let Some(value) = solved.get(&lead) else {
                    let scale = f.neg(f.inv(c));
                    meter.store(row.len())?;
                    row.remove(0);
                    row.iter_mut().for_each(|term| term.1 = f.mul(scale, term.1));
                    solved.insert(lead, row);
                    break;
                };
                let terms = rest.iter().merge_join_by(value, |a, b| a.0.cmp(&b.0)).map(|terms| match terms {
                    EitherOrBoth::Left(&term) => term,
                    EitherOrBoth::Right(&(j, y)) => (j, f.mul(c, y)),
                    EitherOrBoth::Both(&(j, x), &(_, y)) => (j, f.add(x, f.mul(c, y))),
                });
                row = terms.filter(|term| term.1 != 0).collect();
            }
            while let Some(value) = solved.get(&next) {
                reach = value.last().map_or(reach, |term| term.0.max(reach));
                next += 1;
                zero = if reach < next { next } else { zero };
            }
        }
        Ok(Self { field: f, order, columns, solved })
    }

    /// The dimension of the quotient.
    pub(super) fn corank(&self) -> usize {
        self.order.len() - self.solved.len()
    }

    /// The columns that are a basis of the quotient, last to be eliminated first, and a row for every column with
    /// its coordinates on that basis.
    pub(super) fn solve(&self) -> Result<(Vec<usize>, Matrix)> {
        check_memory(4 * self.columns * self.corank())?;
        let (basis, coordinates, rows) = self.solve_compactly()?;
        Ok((basis, coordinates.select_rows(rows)))
    }

    /// The same, with the row that each column has. The columns that are known to vanish share one.
    pub(super) fn solve_compactly(&self) -> Result<(Vec<usize>, Matrix, Vec<usize>)> {
        check_memory(4 * self.order.len() * self.corank())?;
        let mut rows = vec![self.order.len(); self.columns];
        self.order.iter().enumerate().for_each(|(place, &column)| rows[column as usize] = place);
        let (mut basis, mut coordinates) = (Vec::new(), Matrix::zero(self.field, self.order.len() + 1, self.corank()));
        let (mut sum, mut units) = (vec![0; self.corank()], vec![u32::MAX; self.order.len()]);
        for (place, &column) in self.order.iter().enumerate().rev() {
            let Some(value) = self.solved.get(&(place as u32)) else {
                coordinates.set(place, basis.len(), 1);
                units[place] = basis.len() as u32;
                basis.push(column as usize);
                continue;
            };
            sum.fill(0);
            for &(j, c) in value {
                match sum.get_mut(units[j as usize] as usize) {
                    Some(x) => *x = self.field.add(*x, c),
                    None => kernel::axpy(self.field, &mut sum, c, coordinates.row(j as usize)),
                }
            }
            coordinates.row_mut(place).copy_from_slice(&sum);
        }
        Ok((basis, coordinates, rows))
    }
}
