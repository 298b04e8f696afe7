//! Rational points from fixed operators: a word in them has a simple rational eigenvalue with constant chance.

use crate::Matrix;
use crate::algebra::fixed_draws;
use crate::linalg::Span;

/// A list of points, with a key that is equal for equivalent lists.
pub(crate) struct Standard {
    pub key: Vec<u32>,
    /// Independent rows, and then their sum, which ties their scales.
    pub rows: Matrix,
}

/// The characteristic polynomial of the first of so many words that has such an eigenvalue, and the eigenvector.
///
/// Frozen: the order of the words, which is the same for all operators.
pub(super) fn simple_eigenvector(operators: &[Matrix], words: usize) -> Option<(Vec<u32>, Vec<u32>)> {
    let f = operators[0].field();
    let n = operators[0].rows();
    let rng = &mut fixed_draws();
    let flat = Matrix::from_rows(f, n * n, operators.iter().chain([&Matrix::identity(f, n)]).map(Matrix::data));
    let mut letter = || (&Matrix::random(f, 1, flat.rows(), rng) * &flat).reshaped(n, n);
    let mut word = letter();
    (0..words).find_map(|_| {
        word = &(&word * &letter()) + &letter();
        let polynomial = word.characteristic();
        let (factor, _) = polynomial.factors_up_to(1).into_iter().find(|&(_, multiplicity)| multiplicity == 1)?;
        Some((polynomial.coefficients().to_vec(), factor.at(&word).left_kernel().into_data()))
    })
}

impl Standard {
    /// From rows that are fixed up to one factor.
    pub(crate) fn new(mut key: Vec<u32>, rows: &Matrix) -> Self {
        let basis = rows.select_rows(rows.independent_rows());
        key.push(basis.rows() as u32);
        Self { key, rows: basis.above(&(&Matrix::from_fn(rows.field(), 1, basis.rows(), |_, _| 1) * &basis)) }
    }

    /// An eigenvector and its images.
    pub(crate) fn of_operators(operators: &[Matrix], words: usize) -> Option<Self> {
        let (key, start) = simple_eigenvector(operators, words)?;
        let f = operators[0].field();
        let mut span = Span::new(f, start.len());
        let mut rows = Matrix::from_rows(f, start.len(), [&start]);
        let mut next = 0;
        span.insert(&start);
        while next < rows.rows() {
            for image in operators.iter().map(|a| a.apply(rows.row(next))).collect::<Vec<_>>() {
                if span.insert(&image) {
                    rows.push_row(&image);
                }
            }
            next += 1;
        }
        Some(Self::new(key, &rows))
    }
}
