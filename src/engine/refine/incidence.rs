//! Colours for a few hundred forms at most, from how their ranks lie on the hyperplanes.
//!
//! A hyperplane takes the colours of its forms, and a form those of its hyperplanes. For a generic small space that
//! leaves every form alone in its colour, for about the cost of one child.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Pool, Reach, Trace, hash};
use crate::linalg::Subspace;
use crate::linalg::Variance::Vector;
use crate::space::Side::Forms;
use crate::space::scan::{Class, Scan, decode, point_count};

#[derive(Clone, Default)]
pub(crate) struct Incidence;

impl Refiner for Incidence {
    fn name(&self) -> &'static str {
        "hyperplanes of forms"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let f = context.field();
        let m = context.space.m();
        let most = context.thresholds.flags.incidence_forms;
        if m < 3 || point_count(f, m) > most || !node.pools.is_empty() {
            return Ok(Step::Stalled);
        }
        let (slices, layout) = context.slices(Forms);
        let subspace = Subspace::full(f, m);
        let classes = Scan::new(slices.clone(), *layout).classes(most, &context.control.child())?;
        let pool = Arc::new(Pool { side: Forms, subspace, reach: Reach::All, scan: None, classes, list: None });
        node.learn(&pool, trace)?;
        if pool.classes.len() == 1 {
            return Ok(Step::Progress);
        }
        let ranked =
            pool.classes.iter().flat_map(|(&rank, class)| class.codes.iter().map(move |&code| (code, rank as u32)));
        let (codes, mut colours): (Vec<u64>, Vec<u32>) = ranked.unzip();
        let points = decode(f, m, codes.iter().copied());
        let products = &points * &points.transpose();
        // A sum of hashes is a hash of a multiset.
        let across = |colours: &[u32]| {
            let mixed = colours.iter().map(|&colour| (hash([colour.into()]) >> 32) as u32).collect_vec();
            let on = |row: &[u32]| {
                row.iter().zip(&mixed).map(|(&x, &colour)| if x == 0 { colour } else { 0 }).fold(0, u32::wrapping_add)
            };
            products.iter_rows().map(on).collect_vec()
        };
        for _ in 0..context.thresholds.flags.incidence_rounds {
            colours =
                across(&across(&colours)).into_iter().zip(colours).map(|(x, own)| x ^ own.rotate_left(7)).collect();
        }
        // The rank stays in front, since singular forms fix more.
        let mut classes = BTreeMap::<usize, Class>::new();
        let ranks =
            pool.classes.iter().flat_map(|(&rank, class)| std::iter::repeat_n(rank.min(255), class.codes.len()));
        for ((&code, colour), rank) in codes.iter().zip(colours).zip(ranks) {
            let class = classes.entry(rank << 24 | colour as usize >> 8).or_default();
            class.count += 1;
            class.codes.push(code);
        }
        let coloured = Pool {
            reach: Reach::Unranked,
            scan: None,
            classes,
            subspace: pool.subspace.clone(),
            side: Forms,
            list: None,
        };
        trace.push(coloured.classes.iter().flat_map(|(&colour, class)| [colour as u64, class.count]))?;
        for class in coloured.classes.values().filter(|class| class.count == 1) {
            if !node.frame(Forms).is_rigid() {
                node.fix(Forms, Vector, coloured.vectors(&class.codes).data(), trace)?;
            }
        }
        node.pools.push(Arc::new(coloured));
        Ok(Step::Progress)
    }
}
