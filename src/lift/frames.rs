//! Which bases of V are searched.
//!
//! There are two sources. The graded Lie rings give an invariant flag, and any basis that fits it will do. Or the engine
//! gives the canonical basis of an alternating space on V, and its autometries give the others. The source that leaves
//! fewer flags is taken. That choice is an invariant, as it must be.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::graded::{Graded, commutator_space};
use super::stage::{BYTES, Stage};
use super::thresholds::{
    FLAGS_WITHOUT_ENGINE, FLAGS_WITHOUT_FURTHER_SERIES, FLAGS_WITHOUT_INVARIANTS, LAYER_IN_TABLE, SPANNING_POINTS,
    is_small,
};
use crate::linalg::gaussian_binomial;
use crate::orbit::{FlagChain, Triangular};
use crate::pgroup::PGroup;
use crate::{Autometries, Control, Field, Matrix, Options, Result, Scheme, Space, engine};

/// The stages that a thread keeps between groups take about this many bytes at most.
const KEPT_BYTES: usize = 48 << 20;

/// The autometries of a canonical space.
#[derive(Debug)]
pub(super) struct TopGroup {
    field: Field,
    rank: usize,
    pub generators: Vec<Matrix>,
    pub order: BigUint,
    chain: OnceCell<(FlagChain, Rc<Stage>)>,
}

/// A canonical basis of a space on V, whose rows the autometries of the canonical space combine.
#[derive(Debug)]
pub(super) struct Top {
    pub basis: Matrix,
    pub group: Rc<TopGroup>,
}

/// Where the search starts. Without a `top`, it takes every basis that fits the flag.
pub(super) struct Start {
    pub graded: Graded,
    pub top: Option<Top>,
}

/// The first stage under all triangular matrices, or under the identity alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Standard {
    pub field: Field,
    pub rank: usize,
    pub is_borel: bool,
}

#[derive(Default)]
struct Kept {
    /// By the id of the space.
    groups: FxHashMap<String, Rc<TopGroup>>,
    stages: FxHashMap<Standard, Rc<Stage>>,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

/// Drops what this thread has kept, if that has grown large.
pub(super) fn trim() {
    if BYTES.get() > KEPT_BYTES {
        BYTES.set(0);
        KEPT.take();
    }
}

impl Standard {
    pub(super) fn stage(self) -> Result<Rc<Stage>> {
        if let Some(stage) = KEPT.with_borrow(|kept| kept.stages.get(&self).cloned()) {
            return Ok(stage);
        }
        let group = if self.is_borel { Triangular::borel(self.field, self.rank) } else { Triangular::trivial() };
        let stage = Stage::first(self.field, self.rank, &group)?;
        KEPT.with_borrow_mut(|kept| kept.stages.insert(self, stage.clone()));
        Ok(stage)
    }
}

impl TopGroup {
    fn new(space: &Space, autometries: Autometries, on_basis: impl Fn(Matrix) -> Matrix) -> Rc<Self> {
        let generators: Vec<_> = autometries.generators.iter().map(|map| on_basis(map.a().transpose())).collect();
        BYTES.set(BYTES.get() + 200 + generators.len() * 4 * space.n().pow(2));
        let order = autometries.order;
        Rc::new(Self { field: space.field(), rank: space.n(), generators, order, chain: OnceCell::new() })
    }

    /// The chain of a flag, and the first stage under its stabiliser.
    pub(super) fn chain(&self, control: &Control) -> Result<&(FlagChain, Rc<Stage>)> {
        if let Some(known) = self.chain.get() {
            return Ok(known);
        }
        let chain = FlagChain::new(self.field, self.rank, &self.generators, &self.order, control)?;
        BYTES.set(BYTES.get() + chain.point_count() * (100 + 8 * self.rank) + 30 * self.rank.pow(3));
        let stage = Stage::first(self.field, self.rank, &chain.stabiliser)?;
        Ok(self.chain.get_or_init(|| (chain, stage)))
    }

    /// The part of the order that is prime to p. A normal form deals with the rest.
    pub(super) fn coprime_order(&self) -> BigUint {
        let mut order = self.order.clone();
        while (&order % self.field.p()).is_zero() {
            order /= self.field.p();
        }
        order
    }
}

impl Top {
    fn of(space: &Space, options: &Options) -> Result<Self> {
        let options = Options { scheme: Scheme::Two, ..options.clone() };
        if !is_small(space.field(), space.n()) {
            let (canonical, autometries) = engine::symmetry(space, &options)?;
            let basis = canonical.witness.a().transpose();
            let inverse = basis.inverted();
            return Ok(Self { group: TopGroup::new(space, autometries, |map| &(&basis * &map) * &inverse), basis });
        }
        let canonical = engine::canonical_form(space, &options)?;
        let group = match KEPT.with_borrow(|kept| kept.groups.get(&canonical.id).cloned()) {
            Some(group) => group,
            None => TopGroup::new(space, engine::autometries(&canonical.space, &options)?, |map| map),
        };
        KEPT.with_borrow_mut(|kept| kept.groups.insert(canonical.id, group.clone()));
        Ok(Self { basis: canonical.witness.a().transpose(), group })
    }
}

/// The complete flags that refine the invariant one.
fn flag_count(graded: &Graded, field: Field) -> BigUint {
    let p = BigUint::from(field.p());
    let dimensions = graded.flags.top().cells().flat_map(|cell| 2..=cell.len());
    dimensions.map(|dimension| gaussian_binomial(dimension, 1, &p)).product()
}

impl Start {
    /// For a group of p-class 2 or more.
    pub(super) fn of(group: &PGroup, options: &Options) -> Result<Self> {
        let control = &options.control;
        let field = group.field();
        let torus = BigUint::from(field.p() - 1).pow(group.rank() as u32);
        let space = group.top_space()?;
        if field.p() == 2 && space.m() > LAYER_IN_TABLE && is_small(field, group.rank()) {
            let graded = Graded::p_central(group, control)?;
            if graded.tensors.has_spanning_colour(&graded.flags, SPANNING_POINTS * group.rank()) {
                return Ok(Self { graded, top: None });
            }
        }
        let mut top = None;
        if is_small(field, group.rank()) && group.rank() > 2 {
            let found = Top::of(&space, options)?;
            let most = BigUint::from(FLAGS_WITHOUT_INVARIANTS);
            if found.group.coprime_order() <= &most * &torus && found.group.chain(control)?.0.flag_count() <= most {
                return Ok(Self { graded: Graded::blind(group), top: Some(found) });
            }
            top = Some(found);
        }

        // Both kinds of group are measured by the part of their order that is prime to p.
        let in_flag = |graded: &Graded| flag_count(graded, field) * &torus;
        let mut graded = Graded::p_central(group, control)?;
        let least = top.iter().map(|top| top.group.coprime_order()).fold(in_flag(&graded), Ord::min);
        let is_wide = least > &torus * FLAGS_WITHOUT_FURTHER_SERIES;
        if is_wide {
            graded.extend(group, control)?;
        }
        if top.is_none() && group.rank() > 2 && in_flag(&graded) > &torus * FLAGS_WITHOUT_ENGINE {
            top = Some(Top::of(&space, options)?);
        }
        let is_still_wide =
            |top: &Top| top.group.coprime_order().min(in_flag(&graded)) > &torus * FLAGS_WITHOUT_FURTHER_SERIES;
        if top.as_ref().is_some_and(is_still_wide) {
            // Commutators that fall into deeper layers may leave a smaller group than G_2 does.
            let deeper = commutator_space(group, control)?;
            if deeper.m() > space.without_powers().m() {
                top = top.into_iter().chain([Top::of(&deeper, options)?]).min_by_key(|top| top.group.coprime_order());
            }
        }
        Ok(Self { top: top.filter(|top| top.group.coprime_order() < in_flag(&graded)), graded })
    }
}
