//! Offers the further points on the line through two fixed forms whose scales are not tied.

use itertools::Itertools;

use super::chooser::{Chooser, Closed, Selector};
use crate::engine::node::{PointCell, Points, Section};
use crate::space::Side::Forms;
use crate::space::scan::Scan;

pub(crate) struct Ties;

impl Selector for Ties {
    fn name(&self) -> &'static str {
        "a line"
    }

    fn offer(&self, chooser: &mut Chooser) -> Result<(), Closed> {
        let context = chooser.context;
        let q = u64::from(context.field().q());
        if !chooser.node.frame(Forms).is_full() || chooser.node.frame(Forms).is_rigid() {
            return Ok(());
        }
        chooser.announce(q - 1)?;
        let frame = chooser.node.frame(Forms);
        let limits = &context.thresholds.cells;
        let is_large = q >= limits.large_field;
        let pairs = (0..frame.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        let loose = pairs.filter(|&[i, j]| frame.root(i) != frame.root(j));
        for pair in loose.take(if is_large { limits.lines } else { 1 }) {
            let line = frame.points().select_rows(pair);
            let cell =
                |size, points| Box::new(PointCell { section: Section::of_subspace(Forms, line.clone()), size, points });
            chooser.offers.add(Forms, q - 1, || cell(q - 1, Points::Ties));
            if !is_large {
                continue;
            }
            let (slices, layout) = context.slices(Forms);
            let classes = Scan::new(&line * slices, *layout)
                .classes(context.thresholds.surveys.listed, &context.control.child())?;
            for class in classes.into_values() {
                // The codes up to q are those of the two fixed forms.
                let codes = class.codes.into_iter().filter(|&code| code > q).collect_vec();
                if let size @ 1.. = codes.len() as u64 {
                    chooser.offers.add(Forms, size, || cell(size, Points::Listed(codes)));
                }
            }
        }
        Ok(())
    }
}
