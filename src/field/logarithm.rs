//! Discrete logarithms by baby and giant steps, and the square roots that they give.

use rustc_hash::FxHashMap;

use super::Field;

pub(super) struct Steps {
    baby: FxHashMap<u32, u32>,
    giant: u32,
}

impl Field {
    /// The logarithm of a non-zero element to the base [`Field::primitive`].
    pub(crate) fn log(self, a: u32) -> u64 {
        assert_ne!(a, 0);
        if self.degree() > 1 {
            return self.0.log[a as usize].into();
        }
        let steps = self.0.steps.get_or_init(|| {
            let count = (self.q() - 1).min(1 << 18);
            let baby = std::iter::successors(Some(1), |&x| Some(self.mul(x, self.primitive()))).zip(0..count).collect();
            Steps { baby, giant: self.inv(self.pow(self.primitive(), count.into())) }
        });
        let (mut x, mut passed) = (a, 0);
        loop {
            if let Some(&small) = steps.baby.get(&x) {
                return passed + u64::from(small);
            }
            x = self.mul(x, steps.giant);
            passed += steps.baby.len() as u64;
        }
    }

    /// A square root, if there is one.
    pub(crate) fn sqrt(self, a: u32) -> Option<u32> {
        if a == 0 || self.p() == 2 {
            return Some(self.pow(a, u64::from(self.q() / 2)));
        }
        let log = self.log(a);
        log.is_multiple_of(2).then(|| self.pow(self.primitive(), log / 2))
    }
}
