//! The canonical presentation and the automorphism group of any group, from one piece of work.

use std::borrow::Cow;

use super::abelian::Product;
use super::answers::{Automorphisms, CanonicalGroup, Induced};
use super::searched::Searched;
use super::thresholds::is_small;
use crate::pgroup::PGroup;
use crate::{Options, Result};

/// Finished work, from which either answer can be drawn.
pub(crate) struct Solution<'a>(Way<'a>);

enum Way<'a> {
    Searched(Box<Searched<'a>>),
    Product(Box<Product<'a>>),
}

impl<'a> Solution<'a> {
    /// For a group of p-class 2 or more.
    pub(crate) fn of(group: &'a PGroup, options: &'a Options) -> Result<Self> {
        // A search of a small V costs less than looking for abelian factors.
        if !is_small(group.field(), group.rank())
            && let Some(product) = Product::of(group, options)?
        {
            return Ok(Self(Way::Product(product.into())));
        }
        Ok(Self(Way::Searched(Searched::of(Cow::Borrowed(group), options)?.into())))
    }

    pub(crate) fn canonical(&self) -> Result<CanonicalGroup> {
        match &self.0 {
            Way::Searched(search) => search.canonical(),
            Way::Product(product) => product.canonical(),
        }
    }

    pub(super) fn top(&self) -> Result<Induced> {
        match &self.0 {
            Way::Searched(search) => search.top(),
            Way::Product(product) => product.top(),
        }
    }

    /// The automorphism group. Without `with_generators` the list of generators is left empty.
    pub(crate) fn automorphisms(&self, with_generators: bool) -> Result<Automorphisms> {
        match &self.0 {
            Way::Searched(search) => search.automorphisms(with_generators),
            Way::Product(product) => product.automorphisms(with_generators),
        }
    }
}
