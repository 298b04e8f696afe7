//! Homogeneous polynomials in a few variables, and linear systems of them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::{Field, Matrix};

/// A byte for the exponent of each variable, so that monomials multiply by addition.
pub(super) type Monomial = u128;
pub(super) const MOST_VARIABLES: usize = 16;

pub(super) fn variable(i: usize) -> Monomial {
    1 << (8 * i)
}

pub(super) fn exponent(monomial: Monomial, i: usize) -> usize {
    monomial.to_le_bytes()[i].into()
}

/// The result saturates instead of overflowing.
pub(super) fn binomial(n: usize, k: usize) -> usize {
    let step = |product: usize, i: usize| Some(product.checked_mul(n.saturating_sub(i))? / (i + 1));
    (0..if k <= n { k.min(n - k) } else { k }).try_fold(1, step).unwrap_or(usize::MAX)
}

pub(super) fn monomial_count(variables: usize, degree: usize) -> usize {
    binomial(variables + degree - 1, degree)
}

/// In lexicographic order, so those without the first variables are a tail of the list.
pub(super) fn monomials(variables: usize, degree: usize) -> Vec<Monomial> {
    (0..variables).combinations_with_replacement(degree).map(|word| word.into_iter().map(variable).sum()).collect()
}

pub(super) fn positions(monomials: &[Monomial]) -> FxHashMap<Monomial, usize> {
    monomials.iter().copied().zip(0..).collect()
}

/// Its terms, none of them zero.
#[derive(Clone, Default)]
pub(super) struct Form(pub FxHashMap<Monomial, u32>);

impl Form {
    pub(super) fn new(monomials: &[Monomial], coefficients: &[u32]) -> Self {
        Self(monomials.iter().copied().zip(coefficients.iter().copied()).filter(|&(_, c)| c != 0).collect())
    }

    pub(super) fn term(monomial: Monomial) -> Self {
        Self::new(&[monomial], &[1])
    }

    /// The sum of the products, each with a sign that says whether it is subtracted.
    pub(super) fn sum<'a>(f: Field, products: impl Iterator<Item = (bool, &'a Self, &'a Self)>) -> Self {
        let mut terms = FxHashMap::default();
        for (is_negative, a, b) in products {
            for (&x, &c) in &a.0 {
                let c = if is_negative { f.neg(c) } else { c };
                for (&y, &d) in &b.0 {
                    let sum = terms.entry(x + y).or_insert(0);
                    *sum = f.mul_add(*sum, c, d);
                }
            }
        }
        terms.retain(|_, c| *c != 0);
        Self(terms)
    }

    pub(super) fn derivative(&self, f: Field, i: usize) -> Self {
        let scaled = self.0.iter().map(|(&x, &c)| (x, f.mul(c, f.integer(exponent(x, i) as i64))));
        Self(scaled.filter(|&(_, c)| c != 0).map(|(x, c)| (x - variable(i), c)).collect())
    }

    /// By expansion along each row in turn.
    pub(super) fn determinant(f: Field, rows: &[Vec<Self>]) -> Self {
        let mut minors = FxHashMap::from_iter([(Vec::new(), Self::term(0))]);
        for (row, size) in rows.iter().zip(1..) {
            let expand = |columns: Vec<usize>| {
                let smaller = |at: usize| &minors[&[&columns[..at], &columns[at + 1..]].concat()];
                let minor = Self::sum(f, (0..size).map(|at| (at % 2 == 1, &row[columns[at]], smaller(at))));
                (columns, minor)
            };
            minors = (0..rows.len()).combinations(size).map(expand).collect();
        }
        minors.into_values().next().unwrap_or_default()
    }
}

/// A row of coefficients for each form.
pub(super) fn coefficients<'a>(f: Field, monomials: &[Monomial], forms: impl Iterator<Item = &'a Form>) -> Matrix {
    let row = |form: &Form| monomials.iter().map(|x| form.0.get(x).copied().unwrap_or(0)).collect_vec();
    Matrix::from_rows(f, monomials.len(), forms.map(row))
}

/// A space of forms of one degree, in echelon form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct System {
    pub(super) variables: usize,
    pub(super) degree: usize,
    pub(super) rows: Matrix,
}

impl System {
    pub(super) fn new<'a>(f: Field, variables: usize, degree: usize, forms: impl Iterator<Item = &'a Form>) -> Self {
        let forms = forms.filter(|form| !form.0.is_empty());
        Self { variables, degree, rows: coefficients(f, &monomials(variables, degree), forms).echelon().0 }
    }

    pub(super) fn field(&self) -> Field {
        self.rows.field()
    }

    /// Whether it has some forms, and not all.
    pub(crate) fn is_proper(&self) -> bool {
        (1..self.rows.cols()).contains(&self.rows.rows())
    }

    pub(super) fn forms(&self) -> Vec<Form> {
        let monomials = monomials(self.variables, self.degree);
        self.rows.iter_rows().map(|row| Form::new(&monomials, row)).collect()
    }

    /// The partial derivatives by the first so many variables.
    pub(super) fn derivatives(&self, variables: usize) -> Self {
        let f = self.field();
        let forms = self.forms();
        let all = forms.iter().cartesian_product(0..variables).map(|(form, i)| form.derivative(f, i));
        Self::new(f, self.variables, self.degree - 1, all.collect_vec().iter())
    }

    /// The polars of a hypersurface along the members of a flag, once the flag's hyperplane is divided out of it.
    pub(crate) fn polars(&self, cells: &[Range<usize>]) -> Vec<Self> {
        let ([form], [members @ .., top]) = (&self.forms()[..], cells) else { return Vec::new() };
        let power = form.0.keys().map(|&x| exponent(x, top.start)).min().filter(|_| top.len() == 1).unwrap_or(0);
        let rest = Form(form.0.iter().map(|(&x, &c)| (x - power as Monomial * variable(top.start), c)).collect());
        let rest = Self::new(self.field(), self.variables, self.degree - power, [&rest].into_iter());
        members.iter().filter(|_| rest.degree > 1).map(|cell| rest.derivatives(cell.end)).collect()
    }

    /// The systems that the leading terms give on the cells of a flag, such as the tangent cone at a fixed point.
    ///
    /// A change that keeps the flag adds later variables to earlier ones. So the terms with the most of the first cell,
    /// then of the second and so on, change only as the cells themselves do.
    pub(crate) fn leading(&self, cells: &[Range<usize>]) -> Vec<(Range<usize>, Self)> {
        let f = self.field();
        let all = monomials(self.variables, self.degree);
        let degrees = |x: Monomial| cells.iter().map(|cell| cell.clone().map(|i| exponent(x, i)).sum()).collect();
        let degrees: Vec<Vec<usize>> = all.iter().copied().map(degrees).collect();
        let order = (0..all.len()).sorted_by_key(|&at| Reverse(&degrees[at])).collect_vec();
        let (rows, pivots) = self.rows.select_cols(&order).echelon();
        let mut systems = Vec::new();
        for (own, alike) in &(0..rows.rows()).chunk_by(|&i| &degrees[order[pivots[i]]]) {
            let alike = alike.collect_vec();
            let columns = (0..all.len()).filter(|&j| degrees[order[j]] == *own);
            let terms = columns.cartesian_product(alike).map(|(j, i)| (i, all[order[j]], rows[(i, j)]));
            let terms = terms.filter(|&(.., c)| c != 0).collect_vec();
            for (cell, &degree) in cells.iter().zip(own).filter(|(cell, degree)| cell.len() > 1 && **degree > 0) {
                let mask = cell.clone().map(|i| 0xff * variable(i)).sum::<Monomial>();
                let mut forms = BTreeMap::new();
                for &(i, x, c) in &terms {
                    let form: &mut Form = forms.entry((i, x & !mask)).or_default();
                    form.0.insert((x & mask) / variable(cell.start), c);
                }
                systems.push((cell.clone(), Self::new(f, cell.len(), degree, forms.values())));
            }
        }
        systems
    }
}
