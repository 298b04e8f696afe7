//! The chooser, which takes the cheapest of the offers that leaves and selectors make. It knows no method by name.
//!
//! Prices are in children. They saturate, and a saturated price never wins. Of two equal offers the earlier wins.
//! Finding an offer can itself be dear, so a selector sees the price to beat, and announces what it is about to spend.
//!
//! Frozen: the order in which the chooser asks, and what it adds to the trace.

use crate::engine::event::Label;
use crate::engine::leaf::LeafSolver;
use crate::engine::node::{Cell, Context, Halt, Node, Owned, Stop, Trace};
use crate::space::Side;
use crate::{Error, Result};

pub(crate) enum Selection {
    /// The node is a leaf.
    Leaf,
    Branch(Box<dyn Cell>),
    /// Looking for a cell has refined the node, so the refiners go again.
    Refined,
}

/// Why no further offer is asked for.
pub(crate) enum Closed {
    /// A selector has what no offer could beat, and has put it in the trace.
    Settled(Selection),
    Halted(Halt),
}

/// Like a refiner, it may go only by invariants of the node.
pub(crate) trait Selector: Sync {
    /// Where its cells come from, for a person.
    fn name(&self) -> &'static str;

    fn label(&self) -> Label {
        Label::of::<Self>(self.name())
    }

    /// It is not asked once there is a cheaper offer than this.
    fn least_price(&self) -> u64 {
        1
    }

    fn offer(&self, _: &mut Chooser) -> Result<(), Closed> {
        Ok(())
    }

    /// Is called before work that costs as much as `price` children, and may spend about as much to make it needless.
    fn undercut(&self, _: &mut Chooser, _price: u64) -> Result<(), Closed> {
        Ok(())
    }
}

/// Gives a fixed part of the root's cell, where finding it should pay.
pub(crate) type Narrower = fn(&dyn Cell, &Context) -> Result<Option<Box<dyn Cell>>>;

pub(crate) struct Chooser<'a, 'bound> {
    pub(super) node: &'a mut Node,
    pub(super) context: &'a Context<'a>,
    pub(super) trace: &'a mut Trace<'bound>,
    pub(super) offers: Offers,
    /// What selectors keep for themselves during this one choice.
    pub(super) owned: Owned,
    selectors: &'a [&'a dyn Selector],
    leaves: &'a [&'a dyn LeafSolver],
}

/// The cheapest offer so far.
pub(super) struct Offers {
    price: u64,
    /// `None` for a leaf.
    cell: Option<Box<dyn Cell>>,
    winner: Option<Label>,
    /// The method that is being asked.
    asked: Option<Label>,
    /// By side, the factor on the price of a cell.
    surcharges: [u64; 2],
}

impl Offers {
    fn new(surcharges: [u64; 2]) -> Self {
        Self { price: u64::MAX, cell: None, winner: None, asked: None, surcharges }
    }

    pub(super) fn with_surcharge(&self, side: Side, price: u64) -> u64 {
        price.saturating_mul(self.surcharges[side as usize])
    }

    pub(super) fn would_take(&self, side: Side, price: u64) -> bool {
        self.with_surcharge(side, price) < self.price
    }

    /// The cell is made only if it is the cheapest so far.
    pub(super) fn add(&mut self, side: Side, price: u64, cell: impl FnOnce() -> Box<dyn Cell>) {
        if self.would_take(side, price) {
            self.price = self.with_surcharge(side, price);
            self.cell = Some(cell());
            self.winner = self.asked;
        }
    }
}

impl<'a, 'bound> Chooser<'a, 'bound> {
    pub(crate) fn new(
        node: &'a mut Node,
        context: &'a Context<'a>,
        trace: &'a mut Trace<'bound>,
        selectors: &'a [&'a dyn Selector],
        leaves: &'a [&'a dyn LeafSolver],
    ) -> Self {
        Self { node, context, trace, offers: Offers::new([1; 2]), owned: Owned::default(), selectors, leaves }
    }

    /// How the node goes on, and the method that offered that.
    pub(crate) fn choose(mut self) -> Result<(Selection, Label), Halt> {
        let selection = match self.cheapest() {
            Ok(selection) | Err(Closed::Settled(selection)) => selection,
            Err(Closed::Halted(halt)) => return Err(halt),
        };
        Ok((selection, self.offers.asked.ok_or_else(|| Error::Internal("no method made the choice".into()))?))
    }

    /// Lets every selector try to make work of this price needless.
    pub(super) fn announce(&mut self, price: u64) -> Result<(), Closed> {
        let announcer = self.offers.asked;
        for selector in self.selectors {
            self.offers.asked = Some(selector.label());
            selector.undercut(self, price)?;
        }
        self.offers.asked = announcer;
        Ok(())
    }

    fn cheapest(&mut self) -> Result<Selection, Closed> {
        let is_free = |leaf: &&&dyn LeafSolver| leaf.applies(self.node, self.context) && leaf.is_free();
        if let Some(leaf) = self.leaves.iter().find(is_free) {
            self.offers.asked = Some(leaf.label());
            return Ok(Selection::Leaf);
        }
        let mut best = self.invite([1; 2])?;
        // Whether a leaf would be missed is dear to find out, so that is asked only about the winner.
        for leaf in self.leaves {
            let Some(side) = best.cell.as_ref().map(|cell| cell.side()) else { break };
            let Some(factor) = leaf.surcharge(side, self.node, self.context)? else { continue };
            let mut surcharges = best.surcharges;
            surcharges[side as usize] = factor;
            let other = self.invite(surcharges)?;
            if other.cell.as_deref().is_none_or(|cell| leaf.is_worth(cell, self.node, self.context)) {
                best = other;
            }
        }
        self.announce(best.cell.as_ref().map_or(u64::MAX, |cell| cell.size()))?;
        if best.winner.is_none() {
            return Err(Error::Undecided("out of reach: every way to go on has over 2^63 cases".into()).into());
        }
        self.offers.asked = best.winner;
        self.trace.push(best.cell.iter().flat_map(|cell| [cell.side() as u64, cell.size()]))?;
        Ok(best.cell.map_or(Selection::Leaf, Selection::Branch))
    }

    /// Asks the leaves that have a price, and then the selectors.
    fn invite(&mut self, surcharges: [u64; 2]) -> Result<Offers, Closed> {
        self.offers = Offers::new(surcharges);
        for leaf in self.leaves.iter().filter(|leaf| !leaf.is_free() && leaf.applies(self.node, self.context)) {
            let price = leaf.price(self.node, self.context);
            if price < self.offers.price {
                self.offers.price = price;
                self.offers.winner = Some(leaf.label());
            }
        }
        for selector in self.selectors {
            if self.offers.price >= selector.least_price() {
                self.offers.asked = Some(selector.label());
                selector.offer(self)?;
            }
        }
        Ok(std::mem::replace(&mut self.offers, Offers::new(surcharges)))
    }
}

impl From<Halt> for Closed {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl From<Stop> for Closed {
    fn from(stop: Stop) -> Self {
        Self::Halted(stop.into())
    }
}

impl From<Error> for Closed {
    fn from(error: Error) -> Self {
        Self::Halted(error.into())
    }
}
