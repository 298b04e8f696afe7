//! Narrows a cell of singular forms, for a fraction of what refining each would cost.
//!
//! The forms that vanish on the radical of a form P make the tangent space at P to the forms of its rank. An autometry
//! that keeps a cell carries tangent spaces to tangent spaces, so the number of the cell's points in each is an
//! invariant, and the points with the rarest number are a cell again. For N points that costs N kernels and about N^2
//! short dot products.

use itertools::Itertools;
use rayon::prelude::*;

use crate::engine::event::Event;
use crate::engine::node::{Cell, Context, PointCell, Points, Section};
use crate::engine::tuning::PARALLEL_ENTRIES;
use crate::space::Side::Forms;
use crate::space::scan::decode_on;
use crate::{Matrix, Result};

/// The points whose tangent spaces hold the rarest number of points.
pub(crate) fn by_tangents(cell: &dyn Cell, context: &Context) -> Result<Option<Box<dyn Cell>>> {
    let n = context.space.n();
    let control = context.control;
    let (Some((basis, codes)), limits) = (cell.listed_points(), &context.thresholds.tangents) else { return Ok(None) };
    let pays = n >= limits.least_n && (limits.least_points..(n as u64).pow(3) / limits.most).contains(&cell.size());
    if !(pays && cell.side() == Forms) {
        return Ok(None);
    }
    control.note(|| Event::Tangents { forms: cell.size() });
    control.begin("comparing tangent spaces", cell.size() as f64);
    let forms = decode_on(basis, codes.iter().copied());
    let columns = forms.transpose();
    let colour = |i| {
        control.check()?;
        control.advance(1);
        Ok(tangent_count(context, forms.row(i), &columns))
    };
    let colours: Vec<usize> = (0..codes.len())
        .into_par_iter()
        .with_min_len(PARALLEL_ENTRIES.div_ceil(n * n))
        .map(colour)
        .collect::<Result<_>>()?;
    let rarest = colours.iter().counts().into_iter().map(|(&colour, size)| (size, colour)).min();
    Ok(rarest.map(|(size, rarest)| {
        let kept = codes.iter().zip(&colours).filter(|&(_, &colour)| colour == rarest).map(|(&code, _)| code);
        let section = Section::of_subspace(Forms, basis.clone());
        Box::new(PointCell { section, size: size as u64, points: Points::Listed(kept.collect()) }) as Box<dyn Cell>
    }))
}

/// How many columns vanish on the radical of the form, or 0 if that radical is of no use.
fn tangent_count(context: &Context, form: &[u32], columns: &Matrix) -> usize {
    let radical = context.space.form(form).right_kernel();
    if !(2..=context.thresholds.tangents.radical).contains(&radical.rows()) {
        return 0;
    }
    let values = &context.space.on_rows(&radical).upper().transpose() * columns;
    (0..values.cols()).filter(|&j| values.iter_rows().all(|row| row[j] == 0)).count()
}
