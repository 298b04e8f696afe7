//! The systems of minors of a matrix of linear forms, or of its principal Pfaffians, each size from the one before.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::Effort;
use super::system::{Form, MOST_VARIABLES, System, binomial, monomial_count, monomials};
use crate::{Field, Matrix};

/// The minors of each size in turn, until all vanish or the effort is spent.
pub(crate) struct Minors {
    field: Field,
    variables: usize,
    shape: [usize; 2],
    is_alternating: bool,
    entries: Vec<Form>,
    degree: usize,
    /// By rows and columns, a bit for each. A Pfaffian has rows only.
    last: FxHashMap<[u32; 2], Form>,
    effort: Effort,
}

fn mask(set: &[usize]) -> u32 {
    set.iter().map(|i| 1 << i).sum()
}

impl Minors {
    /// There is a matrix for each variable.
    pub(crate) fn new(matrices: &[Matrix], is_alternating: bool, effort: Effort) -> Option<Self> {
        let field = matrices[0].field();
        let variables = matrices.len();
        let shape = [matrices[0].rows(), matrices[0].cols()];
        (variables <= effort.variables.min(MOST_VARIABLES) && shape.iter().all(|&size| size <= u32::BITS as usize))
            .then(|| {
                let linear = monomials(variables, 1);
                let entry = |place| Form::new(&linear, &matrices.iter().map(|matrix| matrix[place]).collect_vec());
                let entries = iproduct!(0..shape[0], 0..shape[1]).map(entry).collect();
                let last = FxHashMap::from_iter([([0, 0], Form::term(0))]);
                Self { field, variables, shape, is_alternating, entries, degree: 0, last, effort }
            })
    }

    fn expand(&self, rows: &[usize], columns: &[usize]) -> Form {
        let first = rows[0];
        let width = self.shape[1];
        let own = [mask(&rows[1..]), mask(columns)];
        let terms = if self.is_alternating { &rows[1..] } else { columns }.iter().enumerate().map(|(at, &j)| {
            let mut smaller = own;
            smaller[usize::from(!self.is_alternating)] ^= 1 << j;
            (at % 2 == 1, &self.entries[first * width + j], &self.last[&smaller])
        });
        Form::sum(self.field, terms)
    }
}

impl Iterator for Minors {
    type Item = System;

    fn next(&mut self) -> Option<System> {
        let degree = self.degree + 1;
        let terms = monomial_count(self.variables, self.degree + 1);
        let sizes = if self.is_alternating { [2 * degree, 0] } else { [degree; 2] };
        let factors = [binomial(self.shape[0], sizes[0]), binomial(self.shape[1], sizes[1]), terms, sizes[0] * degree];
        let products = factors.into_iter().fold(1, usize::saturating_mul);
        self.effort.products = self.effort.products.checked_sub(products).filter(|_| terms <= self.effort.monomials)?;
        let [rows, columns] = [0, 1].map(|i| (0..self.shape[i]).combinations(sizes[i]).collect_vec());
        let minors = iproduct!(&rows, &columns).map(|(a, b)| ([mask(a), mask(b)], self.expand(a, b))).collect();
        self.last = minors;
        self.degree = degree;
        Some(System::new(self.field, self.variables, degree, self.last.values())).filter(|all| all.rows.rows() > 0)
    }
}
