//! Random elements by product replacement, with an accumulator (Leedham-Green and Murray, 2002).

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Matrix;

/// The quality of its elements affects only how soon the chain is complete.
pub(super) struct Rattle {
    slots: Vec<Matrix>,
    product: Matrix,
    rng: ChaCha8Rng,
}

impl Rattle {
    const SPARE_SLOTS: usize = 8;

    pub(super) fn new(identity: Matrix, mut slots: Vec<Matrix>) -> Self {
        slots.extend(vec![identity.clone(); Self::SPARE_SLOTS]);
        Self { slots, product: identity, rng: ChaCha8Rng::seed_from_u64(0) }
    }

    pub(super) fn next(&mut self) -> Matrix {
        let count = self.slots.len();
        for _ in 0..count.min(32) {
            let target = self.rng.random_range(0..count);
            let other = (target + self.rng.random_range(1..count)) % count;
            self.slots[target] = &self.slots[target] * &self.slots[other];
            self.product = &self.product * &self.slots[target];
        }
        self.product.clone()
    }
}
