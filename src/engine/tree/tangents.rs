//! Narrows a wide cell of large forms, for a fraction of what refining each would cost.
//!
//! The forms that vanish on the radical of a form P make the tangent space at P to the forms of its rank. An autometry
//! that keeps a cell carries tangent spaces to tangent spaces, so the number of the cell's points in each is an
//! invariant, and the points with the rarest number are a cell again. For N points that costs N kernels and about N^2
//! short dot products.

use itertools::Itertools;
use rayon::prelude::*;

use super::cell::{Cell, Points};
use super::node::Context;
use crate::space::Side::Forms;
use crate::space::scan::decode_on;
use crate::{Matrix, Result};

/// Fewer points, or smaller forms, are refined as quickly.
const LEAST_SIZE: u64 = 200;
const LEAST_N: usize = 32;
/// The tangent space of a larger radical has so many equations that it rarely holds a second point.
const RADICAL: usize = 4;

impl Cell {
    /// The points whose tangent spaces hold the rarest number of points, where finding them should pay.
    pub(super) fn narrowed(&self, context: &Context) -> Result<Option<Self>> {
        let (n, control) = (context.space.n(), context.control);
        let Points::Listed(codes) = &self.points else { return Ok(None) };
        let pays = n >= LEAST_N && (LEAST_SIZE..(n as u64).pow(3) / 4).contains(&self.size);
        if !(pays && context.algebraic && self.side == Forms) {
            return Ok(None);
        }
        control.note(|| format!("comparing the tangent spaces of {} forms", self.size));
        control.begin("comparing tangent spaces", self.size as f64);
        let forms = decode_on(&self.basis, codes.iter().copied());
        let columns = forms.transpose();
        let colour = |i| {
            control.check()?;
            control.advance(1);
            Ok(tangent_count(context, forms.row(i), &columns))
        };
        let colours: Vec<usize> = (0..codes.len()).into_par_iter().map(colour).collect::<Result<_>>()?;
        let rarest = colours.iter().counts().into_iter().map(|(&colour, size)| (size, colour)).min();
        Ok(rarest.map(|(size, rarest)| {
            let kept = codes.iter().zip(&colours).filter(|&(_, &colour)| colour == rarest).map(|(&code, _)| code);
            Self::of_points(Forms, self.basis.clone(), size as u64, Points::Listed(kept.collect()))
        }))
    }
}

/// How many columns vanish on the radical of the form, or 0 if that radical is of no use.
fn tangent_count(context: &Context, form: &[u32], columns: &Matrix) -> usize {
    let radical = context.space.form(form).right_kernel();
    if !(2..=RADICAL).contains(&radical.rows()) {
        return 0;
    }
    let values = &context.space.on_rows(&radical).upper().transpose() * columns;
    (0..values.cols()).filter(|&j| values.iter_rows().all(|row| row[j] == 0)).count()
}
