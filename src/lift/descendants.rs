//! The immediate descendants of a group (Newman and O'Brien).
//!
//! Those with a last layer of dimension s are the orbits of Aut(G) on the s-dimensional spaces of linear forms on the
//! multiplicator that are independent on the nucleus. The stabiliser of a flag of V has few cosets in most groups, and
//! then the orbits are listed without a table. Otherwise its own orbits are sorted by their canonical forms. Either way
//! the lengths of the orbits must add up to the number of all such spaces.

use std::borrow::Cow;
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::{One, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::answers::{Automorphisms, CanonicalGroup};
use super::solution::Solution;
use super::stage::Stage;
use super::tower::Tower;
use crate::linalg::gaussian_binomial;
use crate::orbit::{FlagChain, Module, Object, Operator, Under, Wanted};
use crate::pgroup::{Automorphism, Cover, Map, PGroup};
use crate::{Error, Matrix, Options, Result};

/// With more cosets than this, orbits are always joined by canonical forms.
const MOST_COSETS: usize = 40_000;

/// With fewer than this, they never are. In between, the two costs are compared.
const FEW_COSETS: usize = 64;

/// A canonical form costs about as much as trying this many cosets on each orbit of a symmetric group.
const COSETS_PER_FORM: usize = 8;

/// Descendants are searched this many at a time.
const BATCH: usize = 256;

/// A descendant, with its canonical form and the orders of its automorphism groups.
pub(crate) struct Named {
    pub canonical: CanonicalGroup,
    pub automorphisms: Automorphisms,
}

impl Named {
    fn of(group: &PGroup, options: &Options) -> Result<Self> {
        let solution = Solution::of(group, options)?;
        Ok(Self { canonical: solution.canonical()?, automorphisms: solution.automorphisms(false)? })
    }
}

/// A capable group, with the action of its automorphisms on the linear forms that its descendants can have.
pub(crate) struct Parent<'a> {
    /// The group, with the stabiliser of a flag.
    stage: Rc<Stage>,
    cover: Cover,
    /// A basis of those forms, as rows. The first of them are independent on the nucleus, and the rest vanish there.
    forms: Matrix,
    module: Module,
    /// For each member of the flag, the other cosets of its stabiliser in that of the members before it.
    transversals: Option<Vec<Vec<Operator>>>,
    automorphism_order: BigUint,
    options: &'a Options,
}

impl<'a> Parent<'a> {
    /// For a group of p-class 2 or more. With a law x^`exponent` = 1, it must obey that, and its descendants will.
    ///
    /// There is none if the group has no such descendants.
    pub(crate) fn of(group: &PGroup, exponent: Option<u64>, options: &'a Options) -> Result<Option<Self>> {
        let control = &options.control;
        let own_cover = Cover::of(group, control)?;
        if own_cover.step_bound(&own_cover.lawful_forms(group, exponent, control)?) == 0 {
            return Ok(None);
        }
        let field = group.field();
        let top = Solution::of(group, options)?.top()?;
        let chain = FlagChain::new(field, group.rank(), &top.generators, &top.order, control)?;
        let mut tower = Tower::new(Cow::Borrowed(group), control);
        tower.under_flag = Some(Stage::first(field, group.rank(), &chain.stabiliser)?);
        let last_layer = |basis: &Matrix| match tower.normal_form(basis, Under::Flag, None)? {
            Some(leaf) => Ok(leaf.details),
            None => Err(Error::Internal("a normal form without a bound was cut short".into())),
        };
        let identity = Matrix::identity(field, group.rank());
        let first = last_layer(&chain.first_basis(&identity))?;
        let stage = first.stage.new_descendant(&first.form.subspace, control)?;
        let own = &stage.group;

        let cover = Cover::of(own, control)?;
        let lawful = cover.lawful_forms(own, exponent, control)?;
        let operator = |map: &Automorphism| control.check().map(|()| stage.operator(&cover, map).within(&lawful));
        let mut torus: Vec<_> = stage.automorphisms.iter().map(|map| operator(map)).collect::<Result<_>>()?;
        let unipotent = torus.split_off(stage.torus);
        let module = Module::new(field, lawful.dim(), torus, unipotent).leading(cover.step_bound(&lawful));

        let to_own = Map::new(group, own, &Map::new(own, group, &tower.tuple(&first)?).inverse_images(own, group)?);
        let coset = |basis: Matrix| {
            operator(&Automorphism::checked(own, to_own.apply_all(own, &tower.tuple(&last_layer(&basis)?)?))?)
        };
        let transversal = |bases: Vec<Matrix>| bases.into_iter().map(&coset).collect::<Result<Vec<_>>>();
        let transversals = || chain.neighbouring_bases(&identity).map(transversal).collect::<Result<Vec<_>>>();
        let transversals = (chain.flag_count() <= MOST_COSETS.into()).then(transversals).transpose()?;
        let kernel = BigUint::from(field.p()).pow((stage.inner_length() + stage.outer_kernel_length()) as u32);
        let forms = lawful.basis().clone();
        Ok(Some(Self { cover, forms, module, transversals, automorphism_order: top.order * kernel, stage, options }))
    }

    /// The largest dimension that the last layer of a descendant can have.
    pub(crate) fn largest_step(&self) -> usize {
        self.module.leading_dimension()
    }

    fn power(&self, exponent: usize) -> BigUint {
        BigUint::from(self.stage.group.field().p()).pow(exponent as u32)
    }

    /// The number of the spaces of forms that give descendants of this step size.
    fn allowable(&self, step: usize) -> BigUint {
        let nucleus = self.largest_step();
        gaussian_binomial(nucleus, step, &self.power(1)) * self.power(step * (self.forms.rows() - nucleus))
    }

    fn confirm(&self, mass: &BigUint, step: usize) -> Result<()> {
        match *mass == self.allowable(step) {
            true => Ok(()),
            false => Err(Error::Internal(format!("the descendants of step size {step} fail the mass formula"))),
        }
    }

    /// The length of the orbit of a descendant, from the order of its own automorphism group.
    fn orbit_length(&self, child: &Named, step: usize) -> BigUint {
        &self.automorphism_order * self.power(self.stage.group.rank() * step) / &child.automorphisms.order
    }

    /// The other cosets of the stabiliser of the flag, if they are the cheaper way to join its orbits.
    fn cosets(&self, step: usize) -> Result<Option<Vec<Operator>>> {
        let Some(transversals) = &self.transversals else { return Ok(None) };
        let index: usize = transversals.iter().map(|others| others.len() + 1).product();
        if index > FEW_COSETS && !self.module.has_more_orbits(step, index / COSETS_PER_FORM, &self.options.control)? {
            return Ok(None);
        }
        let mut cosets: Vec<Operator> = Vec::with_capacity(index);
        for others in transversals.iter().rev() {
            let inner = cosets.len();
            for other in others {
                cosets.push(other.clone());
                for k in 0..inner {
                    cosets.push(other.product(&cosets[k]));
                }
            }
        }
        Ok(Some(cosets))
    }

    /// Visits groups among which each descendant is, a batch at a time. With the cosets, each is there once.
    fn candidates(
        &self,
        step: usize,
        cosets: &[Operator],
        mut visit: impl FnMut(Vec<PGroup>) -> Result<()>,
    ) -> Result<BigUint> {
        let mut batch = Vec::new();
        let mut mass = BigUint::ZERO;
        self.module.orbits(step, cosets, Wanted::Representatives, &self.options.control, |orbit| {
            batch.push(self.cover.descendant(&self.stage.group, &(&orbit.representative() * &self.forms))?);
            mass += orbit.length;
            if batch.len() == BATCH { visit(std::mem::take(&mut batch)) } else { Ok(()) }
        })?;
        visit(batch).map(|()| mass)
    }

    /// Visits the descendants of a step size, a batch at a time, in an order that depends on the presentation alone.
    pub(crate) fn named(&self, step: usize, visit: impl FnMut(Vec<Named>) -> Result<()>) -> Result<()> {
        self.named_by(step, self.cosets(step)?.as_deref(), visit)
    }

    fn named_by(
        &self,
        step: usize,
        cosets: Option<&[Operator]>,
        mut visit: impl FnMut(Vec<Named>) -> Result<()>,
    ) -> Result<()> {
        let options = self.options;
        let allowable = self.allowable(step);
        let mut seen = FxHashSet::default();
        let mut mass = BigUint::ZERO;
        self.candidates(step, cosets.unwrap_or_default(), |groups| {
            // Where candidates repeat, most come after the last new one.
            if mass == allowable && cosets.is_none() {
                return Ok(());
            }
            let mut named: Vec<Named> =
                groups.par_iter().map(|group| Named::of(group, options)).collect::<Result<_>>()?;
            named.retain(|child| cosets.is_some() || seen.insert(child.canonical.id.clone()));
            mass += named.iter().map(|child| self.orbit_length(child, step)).sum::<BigUint>();
            visit(named)
        })?;
        self.confirm(&mass, step)
    }

    /// The same without their names, which is quicker.
    pub(crate) fn unnamed(&self, step: usize, mut visit: impl FnMut(Vec<PGroup>) -> Result<()>) -> Result<()> {
        match self.cosets(step)? {
            Some(cosets) => self.confirm(&self.candidates(step, &cosets, visit)?, step),
            None => {
                self.named_by(step, None, |named| visit(named.into_iter().map(|child| child.canonical.group).collect()))
            }
        }
    }

    /// The number of the descendants of a step size.
    pub(crate) fn count(&self, step: usize) -> Result<BigUint> {
        let mut count = BigUint::zero();
        let Some(cosets) = &self.cosets(step)? else {
            let add = |named: Vec<Named>| {
                count += named.len();
                Ok(())
            };
            return self.named_by(step, None, add).map(|()| count);
        };
        let mut mass = BigUint::ZERO;
        self.module.orbits(step, cosets, Wanted::Counts, &self.options.control, |orbits| {
            mass += if orbits.count.is_one() { orbits.length } else { orbits.length * &orbits.count };
            count += orbits.count;
            Ok(())
        })?;
        self.confirm(&mass, step).map(|()| count)
    }
}
