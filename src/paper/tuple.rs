//! Tuples of rectangular matrices, and their adjoint algebras and spaces.

use crate::limits::check_room;
use crate::linalg::Subspace;
use crate::{Error, Field, Matrix, Result, Space};

/// A tuple of s x t matrices, which may be dependent. The matrices act on columns, from GF(q)^t to GF(q)^s.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuple {
    field: Field,
    rows: usize,
    cols: usize,
    matrices: Vec<Matrix>,
}

impl Tuple {
    /// The tuple of these matrices, each of which must be `rows` x `cols` over `field`.
    pub fn new(field: Field, rows: usize, cols: usize, matrices: Vec<Matrix>) -> Result<Self> {
        match matrices.iter().position(|b| (b.field(), b.rows(), b.cols()) != (field, rows, cols)) {
            Some(k) => Err(Error::Invalid(format!("matrix {} is not {rows} x {cols} over {field}", k + 1))),
            None => Ok(Self { field, rows, cols, matrices }),
        }
    }

    /// One matrix from each row of `flat`.
    pub(super) fn from_flat(flat: &Matrix, rows: usize, cols: usize) -> Self {
        let matrix = |entries: &[u32]| Matrix::from_data(flat.field(), rows, cols, entries.to_vec());
        Self { field: flat.field(), rows, cols, matrices: flat.iter_rows().map(matrix).collect() }
    }

    /// The flipped corner of a space: r matrices of size (n - r) x m, with entry (j, k) of the i-th taken from entry
    /// (i, r + j) of the k-th form. This is the tuple that the paper calls B.
    pub fn flipped_corner(space: &Space, r: usize) -> Result<Self> {
        let (field, n, m) = (space.field(), space.n(), space.m());
        if r > n {
            return Err(Error::Invalid(format!("r = {r} vectors cannot be individualised in dimension n = {n}")));
        }
        let slice = |i| Matrix::from_fn(field, n - r, m, |j, k| space.matrices()[k][(i, r + j)]);
        Ok(Self { field, rows: n - r, cols: m, matrices: (0..r).map(slice).collect() })
    }

    /// The field.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The number s of rows of each matrix.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number t of columns of each matrix.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The matrices.
    pub fn matrices(&self) -> &[Matrix] {
        &self.matrices
    }

    /// A basis of B(U): the span of the images of the rows of `basis` under every matrix.
    pub fn image(&self, basis: &Matrix) -> Result<Matrix> {
        if (basis.field(), basis.cols()) != (self.field, self.cols) {
            return Err(Error::Invalid(format!(
                "the subspace must be spanned by vectors in {}^{}",
                self.field, self.cols
            )));
        }
        Ok(self.span_of_images(basis).basis().clone())
    }

    pub(super) fn span_of_images(&self, basis: &Matrix) -> Subspace {
        let mut images = Matrix::zero(self.field, 0, self.rows);
        self.matrices.iter().for_each(|b| images.append(&(basis * &b.transpose())));
        Subspace::new(images)
    }

    /// A basis of Adj(B): the pairs (A, D) with A B_i = B_i D for every i.
    pub fn adjoint_algebra(&self) -> Vec<(Matrix, Matrix)> {
        self.pairs(&self.adjoint_equations(self).right_kernel())
    }

    /// A basis of Adj(B, C): the pairs (A, D) with A B_i = C_i D for every i.
    pub fn adjoint_space(&self, other: &Self) -> Result<Vec<(Matrix, Matrix)>> {
        let shape = |tuple: &Self| (tuple.field, tuple.rows, tuple.cols, tuple.matrices.len());
        if shape(self) != shape(other) {
            return Err(Error::Invalid("the two tuples differ in their field, their length or their size".into()));
        }
        Ok(self.pairs(&self.adjoint_solutions(other)?))
    }

    /// The projection of Adj(B, C) to its first component, with each A as a row of s^2 entries.
    pub(super) fn projected_adjoint(&self, other: &Self) -> Result<Subspace> {
        let solutions = self.adjoint_solutions(other)?;
        Ok(Subspace::new(solutions.block(0..solutions.rows(), 0..self.rows * self.rows)))
    }

    /// The dimensions of Adj(B) and of its projection to the first component, from ranks alone.
    pub(super) fn adjoint_dimensions(&self) -> (usize, usize) {
        let equations = self.adjoint_equations(self);
        let second = equations.block(0..equations.rows(), self.rows * self.rows..equations.cols());
        let whole = equations.cols() - equations.rank();
        (whole, whole - (second.cols() - second.rank()))
    }

    /// Gives up unless the equations of an adjoint space, and the copies that solving makes, fit in memory.
    pub(super) fn check_room_for_adjoint(&self) -> Result<()> {
        let equations = self.matrices.len() * self.rows * self.cols;
        check_room(5 * equations, self.rows.pow(2) + self.cols.pow(2))
    }

    fn adjoint_solutions(&self, other: &Self) -> Result<Matrix> {
        self.check_room_for_adjoint()?;
        let equations = Subspace::new(self.adjoint_equations(other));
        check_room(4 * (equations.ambient() - equations.dim()), equations.ambient())?;
        Ok(equations.annihilator())
    }

    /// The unknowns are the entries of A and then of D, row by row.
    fn adjoint_equations(&self, other: &Self) -> Matrix {
        let (s, t) = (self.rows, self.cols);
        let mut equations = Matrix::zero(self.field, self.matrices.len() * s * t, s * s + t * t);
        for (i, (b, c)) in self.matrices.iter().zip(&other.matrices).enumerate() {
            for (j, k) in (0..s).flat_map(|j| (0..t).map(move |k| (j, k))) {
                let equation = equations.row_mut((i * s + j) * t + k);
                (0..s).for_each(|l| equation[j * s + l] = b[(l, k)]);
                (0..t).for_each(|l| equation[s * s + l * t + k] = self.field.neg(c[(j, l)]));
            }
        }
        equations
    }

    fn pairs(&self, solutions: &Matrix) -> Vec<(Matrix, Matrix)> {
        let square = |size, entries: &[u32]| Matrix::from_data(self.field, size, size, entries.to_vec());
        let split = self.rows * self.rows;
        solutions.iter_rows().map(|x| (square(self.rows, &x[..split]), square(self.cols, &x[split..]))).collect()
    }
}
