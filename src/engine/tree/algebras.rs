//! Refinement of the root by the derivation algebra.

use super::node::{Context, Node};
use super::trace::{Halt, Trace};
use crate::Result;

impl Context<'_> {
    pub(crate) fn has_many_derivations(&self) -> Result<bool> {
        Ok(false)
    }
}

impl Node {
    pub(super) fn apply_algebras(&mut self, _context: &Context, _trace: &mut Trace) -> Result<(), Halt> {
        Ok(())
    }
}
