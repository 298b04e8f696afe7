//! Refinement by spinning: from one fixed vector and a few fixed forms to a basis of V.
//!
//! A fixed form takes fixed points to fixed hyperplanes. It is invertible on any complement of its radical, and a few of
//! those hyperplanes cut one out; the inverse then takes hyperplanes back to points. Closing up under both costs a few
//! products, where the flags would need hundreds of eliminations and can stall on the way.

use super::refiner::{Refiner, Step};
use crate::Matrix;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::linalg::Span;
use crate::linalg::Variance::{self, Covector, Vector};
use crate::space::Side::{Forms, Vectors};

#[derive(Clone, Default)]
pub(crate) struct Spin {
    /// The numbers of fixed forms and vectors after the last spin.
    forms: usize,
    vectors: usize,
}

impl Refiner for Spin {
    fn name(&self) -> &'static str {
        "spinning"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let f = context.field();
        let n = context.space.n();
        let limits = &context.thresholds.flags;
        let count = node.frame(Forms).len().min(*limits.spin_forms.end());
        let known = node.frame(Vectors).len();
        // It runs again only when there are more forms, or twice as many points as it left.
        if n <= limits.spin_above
            || count < *limits.spin_forms.start()
            || known == 0
            || count == self.forms && known <= 2 * self.vectors
        {
            return Ok(Step::Stalled);
        }
        let forms = node.frame(Forms).points().iter_rows().take(count).map(|form| context.space.form(form));
        let forms: Vec<Matrix> = forms.collect();
        let images = |rows: &Matrix, maps: &[Matrix]| {
            maps.iter().fold(Matrix::zero(f, 0, n), |images, map| images.above(&(rows * map)))
        };
        let mut points = node.frame(Vectors).points().clone();
        let mut spans = [(); 2].map(|()| Span::new(f, n));
        let mut fresh = |variance: Variance, rows: Matrix| {
            Matrix::from_rows(f, n, rows.iter_rows().filter(|row| spans[variance as usize].insert(row)))
        };
        points = fresh(Vector, points);
        let mut hyperplanes = fresh(Covector, images(&points, &forms));
        let inverses: Vec<Matrix> = forms.iter().filter_map(|form| inverse_within(form, &hyperplanes)).collect();
        while hyperplanes.rows() > 0 {
            context.control.check()?;
            points = fresh(Vector, images(&hyperplanes, &inverses));
            points.iter_rows().try_for_each(|point| node.fix(Vectors, Vector, point, trace))?;
            hyperplanes = fresh(Covector, images(&points, &forms));
        }
        *self = Self { forms: count, vectors: node.frame(Vectors).len() };
        trace.push([inverses.len(), self.vectors].map(|x| x as u64))?;
        Ok(Step::Progress)
    }
}

/// The inverse of a form on the intersection of the first hyperplanes that meet its radical in zero, if there are such.
fn inverse_within(form: &Matrix, hyperplanes: &Matrix) -> Option<Matrix> {
    let n = form.rows();
    let radical = form.right_kernel();
    let border = hyperplanes.select_rows((hyperplanes * &radical.transpose()).independent_rows());
    let corner = Matrix::zero(form.field(), border.rows(), border.rows());
    Some(form.beside(&border.transpose()).above(&border.beside(&corner)).inverse()?.block(0..n, 0..n))
}
