//! Refinement by spinning: from one fixed vector and a few fixed forms to a basis of V.
//!
//! A fixed form takes fixed points to fixed hyperplanes. It is invertible on any complement of its radical, and a few of
//! those hyperplanes cut one out; the inverse then takes hyperplanes back to points. Closing up under both costs a few
//! products, where the flags would need hundreds of eliminations and can stall on the way.

use super::node::{Context, Node};
use super::trace::{Halt, Trace};
use crate::Matrix;
use crate::linalg::Span;
use crate::linalg::Variance::Vector;
use crate::space::Side::{Forms, Vectors};

/// Up to this n the flags are as quick.
const SMALL: usize = 12;
/// The most forms that are used.
const FORMS: usize = 4;

impl Node {
    /// Runs again only when there are more forms, or twice as many points as it left.
    pub(super) fn spin(&mut self, context: &Context, trace: &mut Trace) -> Result<bool, Halt> {
        let (f, n) = (context.field(), context.space.n());
        let (count, known) = (self.frame(Forms).len().min(FORMS), self.frame(Vectors).len());
        if n <= SMALL || count < 3 || known == 0 || count == self.spun[0] && known <= 2 * self.spun[1] {
            return Ok(false);
        }
        let forms = self.frame(Forms).points().iter_rows().take(count).map(|form| context.space.form(form));
        let forms: Vec<Matrix> = forms.collect();
        let images = |rows: &Matrix, maps: &[Matrix]| {
            maps.iter().fold(Matrix::zero(f, 0, n), |images, map| images.above(&(rows * map)))
        };
        let (mut points, mut spans) = (self.frame(Vectors).points().clone(), [(); 2].map(|()| Span::new(f, n)));
        let mut fresh =
            |side: usize, rows: Matrix| Matrix::from_rows(f, n, rows.iter_rows().filter(|row| spans[side].insert(row)));
        points = fresh(0, points);
        let mut hyperplanes = fresh(1, images(&points, &forms));
        let inverses: Vec<Matrix> = forms.iter().filter_map(|form| inverse_within(form, &hyperplanes)).collect();
        while hyperplanes.rows() > 0 {
            context.control.check()?;
            points = fresh(0, images(&hyperplanes, &inverses));
            points.iter_rows().try_for_each(|point| self.fix(Vectors, Vector, point, trace))?;
            hyperplanes = fresh(1, images(&points, &forms));
        }
        self.spun = [count, self.frame(Vectors).len()];
        trace.push([inverses.len(), self.spun[1]].map(|x| x as u64))?;
        Ok(true)
    }
}

/// The inverse of a form on the intersection of the first hyperplanes that meet its radical in zero, if there are such.
fn inverse_within(form: &Matrix, hyperplanes: &Matrix) -> Option<Matrix> {
    let (n, radical) = (form.rows(), form.right_kernel());
    let border = hyperplanes.select_rows((hyperplanes * &radical.transpose()).independent_rows());
    let corner = Matrix::zero(form.field(), border.rows(), border.rows());
    Some(form.beside(&border.transpose()).above(&border.beside(&corner)).inverse()?.block(0..n, 0..n))
}
