//! Offers all points of the smallest cell of each flag. That is always possible, and rarely cheap.

use super::chooser::{Chooser, Closed, Selector};
use crate::engine::node::{PointCell, Points, Section};
use crate::space::Side::{Forms, Vectors};
use crate::space::scan::point_count;

pub(crate) struct Sections;

impl Selector for Sections {
    fn name(&self) -> &'static str {
        "the flag"
    }

    fn offer(&self, Chooser { node, context, offers, .. }: &mut Chooser) -> Result<(), Closed> {
        let f = context.field();
        let q = u64::from(f.q());
        for side in [Forms, Vectors] {
            let flag = &node[side].flag;
            let Some(cell) = flag.cells().filter(|cell| cell.len() > 1).min_by_key(|cell| cell.len()) else { continue };
            let size = point_count(f, cell.len());
            // A point of a section has no rank to go by, and fixes less than a point of the side.
            let mut price = size.saturating_mul(q + 2);
            if side == Vectors {
                // Completing the flag ends the branching, which other choices may put off for ever.
                let steps = flag.cells().flat_map(|cell| 2..=cell.len());
                let leaves = steps.fold(1u64, |count, d| count.saturating_mul(point_count(f, d)));
                let discounts = node.fruitless_choices().min(context.thresholds.cells.fruitless);
                price = price.min((0..discounts).fold(leaves, |price, _| price.div_ceil(q)));
            }
            offers.add(side, price, || {
                Box::new(PointCell { section: Section::of_cell(side, flag, cell.clone()), size, points: Points::All })
            });
        }
        Ok(())
    }
}
