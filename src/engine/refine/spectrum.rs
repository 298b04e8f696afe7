//! Colours for the vectors of a space over GF(2) in which all ranks are equal, as for APN functions.
//!
//! With m = n, each vector x is killed by one form, or else is given zero. That is the ortho-derivative P. The colour
//! of a is its differential spectrum: how often P(x + a) + P(x) takes each value (Canteaut, Couvreur and Perrin). All
//! colours cost 4^n steps.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Pool, Reach, Trace, hash};
use crate::linalg::Subspace;
use crate::space::Side::Vectors;
use crate::space::scan::{Class, decode, encode};

#[derive(Clone, Default)]
pub(crate) struct OrthoDerivative;

impl Refiner for OrthoDerivative {
    fn name(&self) -> &'static str {
        "the ortho-derivative"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let f = context.field();
        let n = context.space.n();
        let pays = context.thresholds.flags.spectrum.holds(n, node.width);
        let is_done = node.pools.iter().any(|pool| pool.side == Vectors && pool.reach == Reach::Unranked);
        if f.q() > 2 || n != context.space.m() || !pays || !node.is_root() || is_done {
            return Ok(Step::Stalled);
        }
        let killer = |v: &[u32]| {
            let forms = context.vector_slice(v).left_kernel();
            if forms.rows() == 1 { encode(f, forms.data()) as usize } else { 0 }
        };
        let ortho: Vec<usize> = decode(f, n, (0..1usize << n).map(|x| x as u64)).iter_rows().map(killer).collect();
        let mut classes = BTreeMap::<usize, Class>::new();
        let mut counts = vec![0u64; ortho.len()];
        for a in 1..ortho.len() {
            context.control.check()?;
            (0..ortho.len()).for_each(|x| counts[ortho[x] ^ ortho[x ^ a]] += 1);
            let moments = counts.iter_mut().map(std::mem::take).fold([0; 2], |[a, b], x| [a + x * x, b + x * x * x]);
            // The upper half of a hash fits a word on every machine.
            let class = classes.entry((hash(moments) >> 32) as usize).or_default();
            class.count += 1;
            class.codes.push(a as u64);
        }
        let subspace = Subspace::full(f, n);
        let reach = Reach::Unranked;
        node.learn(&Arc::new(Pool { side: Vectors, subspace, reach, scan: None, classes, list: None }), trace)?;
        Ok(Step::Progress)
    }
}
