//! Uniformly random elements and presentations.

use rand::RngCore;

use super::pc::Element;
use super::weighing::weigh_tuple;
use super::weighted::PGroup;
use crate::{Control, Matrix, Result};

/// A group on random generators.
#[derive(Clone, Debug)]
pub(crate) struct Scrambled {
    pub group: PGroup,
    /// The elements of the original group that its first layer stands for.
    pub origins: Vec<Element>,
}

impl PGroup {
    pub(crate) fn random_element(&self, rng: &mut impl RngCore) -> Element {
        let exponents: Vec<u32> = (0..self.length()).map(|_| self.field().random(rng)).collect();
        self.pc().word(0, &exponents)
    }

    /// The presentation on a uniformly random tuple with this image in G / Phi(G), which must be a basis.
    ///
    /// A tuple determines its presentation, so for a uniform basis isomorphic groups give the same distribution.
    pub(crate) fn scrambled(&self, top: &Matrix, rng: &mut impl RngCore, control: &Control) -> Result<Scrambled> {
        let mut origins = Vec::new();
        for row in top.iter_rows() {
            let mut x = self.random_element(rng);
            self.pc().set_all(&mut x, 0, row);
            origins.push(x);
        }
        Ok(Scrambled { group: weigh_tuple(self, &origins, control)?, origins })
    }
}
