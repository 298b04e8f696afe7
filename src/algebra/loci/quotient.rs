//! The polynomial ring R modulo a system, degree by degree, and the zeros that its dimensions show.
//!
//! Past the degree of the equations, R(k + 1) is R(k) times the variables, modulo their commutation on R(k - 1). So a
//! Macaulay matrix has only dim R(k) columns for each variable. Once the dimension stands still, the quotients of the
//! variables commute on R(k), and their joint eigenvalues are the zeros (Lazard, 1981).

use itertools::Itertools;

use super::closed_point::{self, ClosedPoint};
use super::system::{System, binomial, monomial_count};
use crate::{Control, Field, Matrix, Result};

/// Frozen: with more points than this for each element of the field, a hyperplane that misses them all is too rare.
const POINTS_PER_ELEMENT: usize = 4;

pub(super) struct Quotient {
    /// For each degree k and each variable, its multiplication from R(k) to R(k + 1).
    maps: Vec<Vec<Matrix>>,
}

pub(super) enum Zeros {
    None,
    Points(Vec<ClosedPoint>),
    /// The zeros hold no surface.
    Curve,
    Unknown,
}

/// The largest dimension that can follow this one in this degree (Macaulay, 1927).
fn greatest_growth(mut dim: usize, degree: usize) -> usize {
    let mut next = 0;
    for k in (1..=degree).rev() {
        if let Some(top) = (k..).take_while(|&top| binomial(top, k) <= dim).last() {
            dim -= binomial(top, k);
            next += binomial(top + 1, k + 1);
        }
    }
    next
}

impl Quotient {
    /// `None` if it takes more than so many columns to get to the degree of the system.
    pub(super) fn new(system: &System, columns: usize) -> Option<Self> {
        let units = Matrix::identity(system.field(), system.variables);
        let d = system.variables;
        (monomial_count(d, system.degree - 1) * d <= columns).then(|| {
            let mut ring = Self { maps: vec![(0..d).map(|i| units.select_rows([i])).collect()] };
            ring.raise_to(system.degree);
            ring.impose(&system.rows);
            ring
        })
    }

    pub(super) fn field(&self) -> Field {
        self.maps[0][0].field()
    }

    pub(super) fn variables(&self) -> usize {
        self.maps[0].len()
    }

    /// The highest degree that has been worked out.
    pub(super) fn degree(&self) -> usize {
        self.maps.len()
    }

    pub(super) fn dim(&self, degree: usize) -> usize {
        degree.checked_sub(1).map_or(1, |below| self.maps[below][0].cols())
    }

    pub(super) fn raise_to(&mut self, degree: usize) {
        while self.degree() < degree {
            let d = self.variables();
            let last = &self.maps[self.degree() - 1];
            let dim = self.dim(self.degree());
            let height = last[0].rows();
            let mut relations = Matrix::zero(self.field(), height * binomial(d, 2), dim * d);
            for (at, [i, j]) in (0..d).array_combinations().enumerate() {
                relations.set_block(at * height, j * dim, &last[i]);
                relations.set_block(at * height, i * dim, &last[j].negated());
            }
            let projection = relations.right_kernel().transpose();
            self.maps.push((0..d).map(|i| projection.select_rows(i * dim..(i + 1) * dim)).collect());
        }
    }

    /// A row for each monomial of this degree.
    pub(super) fn images(&self, degree: usize) -> Matrix {
        let d = self.variables();
        self.maps[..degree].iter().enumerate().fold(Matrix::identity(self.field(), 1), |images, (k, maps)| {
            let tail = |i: usize| images.select_rows(images.rows() - monomial_count(d - i, k)..images.rows());
            (1..d).fold(&images * &maps[0], |all, i| all.above(&(&tail(i) * &maps[i])))
        })
    }

    /// Adds equations of the highest degree.
    pub(super) fn impose(&mut self, forms: &Matrix) {
        let degree = self.degree();
        let projection = (forms * &self.images(self.degree())).right_kernel().transpose();
        self.maps[degree - 1].iter_mut().for_each(|map| *map = &*map * &projection);
    }

    /// Raises the degree by one, and gives the zeros if they now show as finitely many.
    fn step(&mut self, control: &Control) -> Result<Option<Vec<ClosedPoint>>> {
        let degree = self.degree();
        let dim = self.dim(self.degree());
        control.check()?;
        self.raise_to(degree + 1);
        if self.dim(degree + 1) != dim {
            return Ok(None);
        }
        // From this degree on the dimension is sure to stay (Gotzmann, 1978).
        closed_point::eigenvalues(&self.maps[degree], dim <= degree, control)
    }

    /// Classifies the zeros by the dimensions of the graded pieces alone, and gives up beyond so many columns.
    pub(super) fn zeros(&mut self, columns: usize, control: &Control) -> Result<Zeros> {
        let most = (columns / self.variables()).min(POINTS_PER_ELEMENT * self.field().q() as usize);
        loop {
            let degree = self.degree();
            let [before, dim] = [1, 0].map(|back| self.dim(self.degree() - back));
            if dim == 0 || dim > most {
                return Ok(if dim == 0 { Zeros::None } else { Zeros::Unknown });
            } else if let Some(points) = self.step(control)? {
                return Ok(Zeros::Points(points));
            }
            // On a surface there are at least as many forms as on a plane.
            if dim > before && self.dim(degree + 1) + before == 2 * dim && dim < binomial(degree + 2, 2) {
                return Ok(Zeros::Curve);
            }
        }
    }

    /// Gives the zeros exactly when they are finitely many, so the result depends on them and not on the equations.
    pub(super) fn finite_zeros(&mut self, control: &Control) -> Result<Option<Vec<ClosedPoint>>> {
        loop {
            let degree = self.degree();
            let dim = self.dim(self.degree());
            if dim == 0 {
                return Ok(Some(Vec::new()));
            } else if let Some(points) = self.step(control)? {
                return Ok(Some(points));
            } else if self.dim(degree + 1) > dim && self.dim(degree + 1) == greatest_growth(dim, degree) {
                return Ok(None);
            }
        }
    }
}
