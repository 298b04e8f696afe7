//! Pc presentations whose relative orders are all p, and arithmetic in them.
//!
//! The generators g_1, ..., g_n have relations that give g_i^p, and g_j^(g_i) for i < j, as normal words in the
//! generators after g_i. Every product is collected to a normal word. That is unique if the presentation is
//! [consistent](Pc::inconsistency).

mod binary;
mod consistency;
mod element;
mod odd;

pub(crate) use consistency::Overlap;
pub(crate) use element::{Element, Layout, Letter};

use crate::{Error, Field, Result};
use binary::Binary;
use odd::Odd;

/// The most generators, those of a covering group with all its tails included.
const LONGEST: usize = 8192;

#[derive(Clone, Debug)]
enum Collector {
    Bits64(Binary<1>),
    Bits128(Binary<2>),
    Bits256(Binary<4>),
    Bits1024(Box<Binary<16>>),
    Longest(Box<Binary<{ LONGEST / 64 }>>),
    Odd(Odd),
}

/// Runs `$body` on the collector, whichever it is.
macro_rules! collect {
    ($which:expr, $collector:ident => $body:expr) => {
        match $which {
            Collector::Bits64($collector) => $body,
            Collector::Bits128($collector) => $body,
            Collector::Bits256($collector) => $body,
            Collector::Bits1024($collector) => $body,
            Collector::Longest($collector) => $body,
            Collector::Odd($collector) => $body,
        }
    };
}

/// A pc presentation. It reads and makes elements through its [`Layout`].
#[derive(Clone, Debug)]
pub(crate) struct Pc {
    layout: Layout,
    collector: Collector,
}

impl std::ops::Deref for Pc {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl Pc {
    /// The presentation with no relation set: an elementary abelian group.
    pub(crate) fn elementary(field: Field, length: usize) -> Result<Self> {
        let collector = match length {
            _ if length > LONGEST => {
                return Err(Error::Undecided(format!(
                    "this needs a pc presentation on {length} generators, and the limit is {LONGEST}"
                )));
            }
            _ if field.p() > 2 => Collector::Odd(Odd::elementary(field)),
            ..=64 => Collector::Bits64(Binary::elementary()),
            65..=128 => Collector::Bits128(Binary::elementary()),
            129..=256 => Collector::Bits256(Binary::elementary()),
            257..=1024 => Collector::Bits1024(Box::new(Binary::elementary())),
            _ => Collector::Longest(Box::new(Binary::elementary())),
        };
        Ok(Self { layout: Layout { field, length }, collector })
    }

    /// The presentation on `length` generators whose relations are these, with each right side changed.
    pub(crate) fn map_relations(&self, length: usize, change: impl Fn(Layout, &Element) -> Element) -> Result<Self> {
        let mut pc = Self::elementary(self.field, length)?;
        let shared = length.min(self.length);
        for earlier in 0..shared {
            pc.set_power(earlier, &change(pc.layout, &self.power_relation(earlier)));
            for later in (earlier + 1..shared).filter(|&later| !self.commute(later, earlier)) {
                pc.set_conjugate(later, earlier, &change(pc.layout, &self.conjugate_relation(later, earlier)));
            }
        }
        Ok(pc)
    }

    /// The quotient by the last generators, or the direct product with further ones of order p.
    pub(crate) fn resized(&self, length: usize) -> Result<Self> {
        self.map_relations(length, Layout::cast)
    }

    /// The right side of g_i^p.
    pub(crate) fn power_relation(&self, i: usize) -> Element {
        collect!(&self.collector, collector => collector.power_relation(self.layout, i))
    }

    /// Whether two generators have no relation set.
    pub(crate) fn commute(&self, later: usize, earlier: usize) -> bool {
        collect!(&self.collector, collector => collector.commute(later, earlier))
    }

    /// The right side of g_later^(g_earlier).
    pub(crate) fn conjugate_relation(&self, later: usize, earlier: usize) -> Element {
        if self.commute(later, earlier) {
            return self.generator(later);
        }
        collect!(&self.collector, collector => collector.conjugate_relation(self.layout, later, earlier))
    }

    /// Sets g_i^p, unless the value is trivial. If a product has used the old relation, call [`Pc::forget`].
    pub(crate) fn set_power(&mut self, i: usize, value: &Element) {
        if !value.is_one() {
            collect!(&mut self.collector, collector => collector.set_power(i, value));
        }
    }

    /// Sets g_later^(g_earlier), unless the two commute. If a product has used the old relation, call [`Pc::forget`].
    pub(crate) fn set_conjugate(&mut self, later: usize, earlier: usize, value: &Element) {
        if *value != self.generator(later) {
            collect!(&mut self.collector, collector => collector.set_conjugate(later, earlier, value));
        }
    }

    /// Drops what the collector has derived from the relations.
    pub(crate) fn forget(&mut self) {
        collect!(&mut self.collector, collector => collector.forget());
    }

    /// Replaces x by x y.
    pub(crate) fn multiply(&self, x: &mut Element, y: &Element) {
        collect!(&self.collector, collector => collector.multiply(x, y));
    }

    /// Replaces x by x y^exponent.
    pub(crate) fn multiply_by_power(&self, x: &mut Element, y: &Element, exponent: u32) {
        if exponent <= 2 {
            return (0..exponent).for_each(|_| self.multiply(x, y));
        }
        if let Collector::Odd(collector) = &self.collector
            && collector.multiply_abelian(x, y, exponent)
        {
            return;
        }
        self.multiply(x, &self.power(y, exponent.into()));
    }

    pub(crate) fn product(&self, x: &Element, y: &Element) -> Element {
        let mut product = x.clone();
        self.multiply(&mut product, y);
        product
    }

    /// x^-1 y, at the cost of one product.
    pub(crate) fn left_quotient(&self, mut x: Element, y: &Element) -> Element {
        collect!(&self.collector, collector => collector.divide(&mut x, y));
        x
    }

    pub(crate) fn inverse(&self, x: &Element) -> Element {
        self.left_quotient(x.clone(), &self.one())
    }

    pub(crate) fn power(&self, x: &Element, exponent: u64) -> Element {
        let mut power = self.one();
        if let (Collector::Odd(collector), Ok(exponent @ ..=0x8000_0000)) = (&self.collector, u32::try_from(exponent))
            && collector.multiply_abelian(&mut power, x, exponent)
        {
            return power;
        }
        let Some(highest) = exponent.checked_ilog2() else { return power };
        power.clone_from(x);
        for bit in (0..highest).rev() {
            power = self.product(&power, &power);
            if exponent >> bit & 1 == 1 {
                self.multiply(&mut power, x);
            }
        }
        power
    }

    /// x^p.
    pub(crate) fn prime_power(&self, x: &Element) -> Element {
        self.power(x, self.field.p().into())
    }

    /// y^-1 x y.
    pub(crate) fn conjugate(&self, x: &Element, y: &Element) -> Element {
        self.left_quotient(y.clone(), &self.product(x, y))
    }

    /// x^-1 y^-1 x y.
    pub(crate) fn commutator(&self, x: &Element, y: &Element) -> Element {
        self.left_quotient(self.product(y, x), &self.product(x, y))
    }

    /// The value here of a normal word of `source`, whose generators stand for `images`.
    pub(crate) fn evaluate(&self, source: Layout, word: &Element, images: &[Element]) -> Element {
        let mut value = self.one();
        for letter in source.letters(word) {
            self.multiply_by_power(&mut value, &images[letter.generator], letter.exponent);
        }
        value
    }
}
