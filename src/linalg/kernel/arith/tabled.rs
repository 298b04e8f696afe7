//! Any field, one lane at a time, by the field's own arithmetic.

use wide::u32x4;

use super::Arith;
use crate::Field;
use crate::linalg::kernel::simd::Portable;

#[derive(Clone, Copy)]
pub(crate) struct Tabled(pub Field);

impl Arith for Tabled {
    type S = Portable;
    const BITS: usize = 32;

    #[inline(always)]
    fn simd(self) -> Portable {
        Portable
    }
    #[inline(always)]
    fn field(self) -> Field {
        self.0
    }
    fn add(self, a: u32x4, b: u32x4) -> u32x4 {
        u32x4::new(std::array::from_fn(|l| self.0.add(a.as_array()[l], b.as_array()[l])))
    }
    fn neg(self, a: u32x4) -> u32x4 {
        u32x4::new(a.to_array().map(|x| self.0.neg(x)))
    }
    fn mul_add(self, sum: u32x4, a: u32x4, b: u32x4) -> u32x4 {
        let [sum, a, b] = [sum.as_array(), a.as_array(), b.as_array()];
        let f = self.0;
        let lane = |l: usize| f.add(sum[l], f.mul(a[l], b[l]));
        u32x4::new([lane(0), lane(1), lane(2), lane(3)])
    }
}
