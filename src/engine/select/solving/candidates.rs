//! From closed points and lists of rational points to the children of a node.
//!
//! Everything is in coordinates on the basis of the flag. One candidate is fixed at once, and several are a cell.

use std::ops::Range;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use crate::Matrix;
use crate::algebra::loci::{ClosedPoint, Standard};
use crate::engine::node::{Halt, Node, Section, SubspaceCell, Trace};
use crate::engine::select::chooser::Selection;
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Flag};
use crate::space::Side;

/// A fixed finite set of points over extension fields.
pub(super) struct Locus {
    pub side: Side,
    /// The points are known modulo the member of the flag that has this dimension.
    pub height: usize,
    pub points: Vec<ClosedPoint>,
}

/// The loci that a node and its ancestors have found.
struct Loci(Vec<Arc<Locus>>);

impl Locus {
    pub(super) fn keep(self, node: &mut Node) {
        let all = loci(node).iter().cloned().chain([Arc::new(self)]).collect();
        node.owned.set(Loci(all));
    }
}

fn loci(node: &Node) -> &[Arc<Locus>] {
    node.owned.get().map_or(&[], |Loci(all)| all)
}

pub(super) struct Candidates {
    side: Side,
    flag: Flag,
    /// How many words in operators are tried for a rational point.
    words: usize,
}

type Outcome = Result<Option<Selection>, Halt>;

impl Candidates {
    pub(super) fn new(node: &Node, side: Side, words: usize) -> Self {
        Self { side, flag: node[side].flag.clone(), words }
    }

    /// The cell that holds the last column in use, for coordinates that begin at this height.
    fn top(&self, height: usize, rows: &Matrix) -> Range<usize> {
        let last = rows.iter_rows().filter_map(|row| row.iter().rposition(|&x| x != 0)).max().unwrap_or(0);
        self.flag.cells().find(|cell| cell.contains(&(height + last))).unwrap_or_default()
    }

    /// Rational points go first, then those that higher degrees give, then spans, and last pairs of closed points.
    pub(super) fn of_loci(&self, node: &mut Node, trace: &mut Trace) -> Outcome {
        let n = self.flag.dim();
        let columns = self.flag.basis(Covector).reversed().transpose();
        let loci = loci(node).iter().filter(|locus| locus.side == self.side).map(|locus| {
            let map = columns.block(0..n, locus.height..n);
            (locus.height, locus.points.iter().map(|point| point.mapped(&map)).into_group_map_by(ClosedPoint::degree))
        });
        let classes = loci.flat_map(|(height, by_degree)| by_degree.into_iter().map(move |class| (height, class)));
        let classes = classes.sorted_by_key(|(_, (degree, _))| *degree).collect_vec();

        for (height, (degree, points)) in &classes {
            let lists = |point: &ClosedPoint| {
                if *degree == 1 {
                    return vec![Standard::new(
                        vec![self.top(*height, &point.coordinates).start as u32],
                        &point.coordinates,
                    )];
                }
                let cuts = self.flag.cells().filter_map(|cell| cell.start.checked_sub(*height));
                cuts.map(|cut| point.standard_lists(cut, self.words))
                    .find(|lists| !lists.is_empty())
                    .unwrap_or_default()
            };
            if let selection @ Some(_) =
                self.of_lists(*height..n, points.iter().flat_map(lists).collect(), node, trace)?
            {
                return Ok(selection);
            }
        }
        let mut filling = vec![Vec::new(); n];
        for (height, (_, points)) in classes.iter().filter(|(_, (degree, _))| *degree > 1) {
            let mut spans = Vec::new();
            for point in points {
                let cell = self.top(*height, &point.coordinates);
                let rows = &point.coordinates;
                let own = rows.block(0..rows.rows(), cell.start - height..cell.end - height);
                if own.rank() < cell.len() {
                    spans.push((vec![cell.start as u32, rows.rank() as u32], rows.clone()));
                } else if own.rows() == cell.len() {
                    filling[cell.start].push(ClosedPoint { field: point.field.clone(), coordinates: own });
                }
            }
            if let Some(alike) = rarest_first(spans).into_iter().next() {
                return self.select(*height..n, alike, node, trace).map(Some);
            }
        }
        for cell in self.flag.cells().filter(|cell| filling[cell.start].len() > 1) {
            let operators = filling[cell.start].iter().map(ClosedPoint::operators).collect_vec();
            let pairs = operators.iter().permutations(2).flat_map(|pair| iproduct!(pair[0], pair[1]));
            let pairs = pairs.filter(|(a, b)| *a * *b != *b * *a);
            let lists =
                pairs.filter_map(|(a, b)| Standard::of_operators(&[a.clone(), b.clone()], self.words)).collect();
            if let selection @ Some(_) = self.of_lists(cell, lists, node, trace)? {
                return Ok(selection);
            }
        }
        Ok(None)
    }

    /// Takes the rarest lists that hold something new, at the first place where they do.
    pub(super) fn of_lists(
        &self,
        rows: Range<usize>,
        lists: Vec<Standard>,
        node: &mut Node,
        trace: &mut Trace,
    ) -> Outcome {
        let basis = self.flag.basis(Vector).select_rows(rows.clone());
        for alike in rarest_first(lists.into_iter().map(|list| (list.key, list.rows)).collect()) {
            let mut refined = None;
            for at in 0..alike[0].rows() {
                let is_new = |point: &Matrix| match rows.start {
                    0 => node.frame(self.side).would_gain((point * &basis).data()),
                    height => self.top(height, point).len() > 1,
                };
                let points = alike.iter().map(|list| list.select_rows([at])).filter(is_new).collect_vec();
                if !points.is_empty() {
                    refined = Some(self.select(rows.clone(), points, node, trace)?);
                    if alike.len() > 1 {
                        break;
                    }
                }
            }
            if refined.is_some() {
                return Ok(refined);
            }
        }
        Ok(None)
    }

    fn select(
        &self,
        rows: Range<usize>,
        spans: Vec<Matrix>,
        node: &mut Node,
        trace: &mut Trace,
    ) -> Result<Selection, Halt> {
        let children = spans.into_iter().map(|span| span.echelon().0).unique().collect_vec();
        let section = Section::of_cell(self.side, &self.flag, rows.clone());
        trace.push([self.side as usize, rows.start, children.len()].map(|x| x as u64))?;
        let [only] = &children[..] else {
            let cell = SubspaceCell { section, children, name: "points that were solved for", symmetric: false };
            return Ok(Selection::Branch(Box::new(cell)));
        };
        match section.choice(only).rows {
            point if point.rows() == 1 => node.fix(self.side, Vector, point.data(), trace)?,
            subspace => node.meet(self.side, Vector, &Chain::single(subspace), trace)?,
        }
        Ok(Selection::Refined)
    }
}

/// The classes of equal keys.
fn rarest_first(keyed: Vec<(Vec<u32>, Matrix)>) -> Vec<Vec<Matrix>> {
    let classes = keyed.into_iter().into_group_map().into_iter();
    classes.sorted_by(|a, b| (a.1.len(), &a.0).cmp(&(b.1.len(), &b.0))).map(|(_, alike)| alike).collect()
}
