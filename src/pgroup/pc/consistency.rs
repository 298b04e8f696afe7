//! Consistency: a presentation on n generators defines a group of order p^n just when every word that two relations
//! overlap in is collected to one normal word both ways.

use super::{Element, Letter, Pc};
use crate::{Control, Result};

/// Three letters x, y and z, for which (x y) z must be x (y z).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overlap(pub [Letter; 3]);

/// The two normal words of an overlap.
#[derive(Clone, Debug)]
pub(crate) struct Bracketings {
    /// (x y) z.
    pub left: Element,
    /// x (y z).
    pub right: Element,
}

fn once(generator: usize) -> Letter {
    Letter { generator, exponent: 1 }
}

impl Overlap {
    /// g_k g_j g_i, for k > j > i.
    pub(crate) fn triple(k: usize, j: usize, i: usize) -> Self {
        Self([k, j, i].map(once))
    }

    /// g_j^p g_i, for j >= i.
    pub(crate) fn power_first(p: u32, j: usize, i: usize) -> Self {
        match i == j {
            true => Self([once(i), Letter { generator: i, exponent: p - 1 }, once(i)]),
            false => Self([Letter { generator: j, exponent: p - 1 }, once(j), once(i)]),
        }
    }

    /// g_j g_i^p, for j > i.
    pub(crate) fn power_last(p: u32, j: usize, i: usize) -> Self {
        Self([once(j), once(i), Letter { generator: i, exponent: p - 1 }])
    }

    pub(crate) fn collect(self, pc: &Pc) -> Bracketings {
        let [x, y, z] = self.0.map(|letter| pc.letter(letter));
        Bracketings { left: pc.product(&pc.product(&x, &y), &z), right: pc.product(&x, &pc.product(&y, &z)) }
    }
}

impl Pc {
    /// An overlap whose two normal words differ, if there is one.
    ///
    /// The last generators go first, so each product is collected in a subgroup that is known to be consistent.
    pub(crate) fn inconsistency(&self, control: &Control) -> Result<Option<Overlap>> {
        let p = self.field.p();
        for i in (0..self.length).rev() {
            for j in i..self.length {
                control.check()?;
                let triples = (j + 1..self.length).filter(|_| i < j);
                let triples = triples.filter(|&k| !(self.commute(j, i) && self.commute(k, i) && self.commute(k, j)));
                let mut overlaps = (triples.map(|k| Overlap::triple(k, j, i)))
                    .chain([Overlap::power_first(p, j, i)])
                    .chain((i < j).then(|| Overlap::power_last(p, j, i)));
                let fails = |overlap: &Overlap| {
                    let words = overlap.collect(self);
                    words.left != words.right
                };
                if let Some(overlap) = overlaps.find(fails) {
                    return Ok(Some(overlap));
                }
            }
        }
        Ok(None)
    }
}
