//! The one thing that all refiners do.

use crate::engine::event::Label;
use crate::engine::node::{Context, Halt, Node, Trace};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Step {
    /// Something was done, so the list starts again from its first refiner.
    Progress,
    Stalled,
    /// The refiners after this one would only waste time.
    Enough,
}

impl From<bool> for Step {
    fn from(progress: bool) -> Self {
        if progress { Self::Progress } else { Self::Stalled }
    }
}

/// A way to find more that the stabiliser of a node fixes. Its value is its scratch state, which children inherit.
///
/// It may use only what that stabiliser preserves, in an order that depends only on earlier steps. Then equivalent
/// nodes get equivalent results and equal traces.
pub(crate) trait Refiner: Inherit + Send + Sync {
    fn name(&self) -> &'static str;

    fn label(&self) -> Label {
        Label::of::<Self>(self.name())
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt>;
}

pub(crate) trait Inherit {
    fn inherit(&self) -> Box<dyn Refiner>;
}

impl<R: Refiner + Clone + 'static> Inherit for R {
    fn inherit(&self) -> Box<dyn Refiner> {
        Box::new(self.clone())
    }
}

/// An entry in a list of refiners.
pub(crate) type NewRefiner = fn() -> Box<dyn Refiner>;

pub(crate) fn new<R: Refiner + Default + 'static>() -> Box<dyn Refiner> {
    Box::new(R::default())
}
