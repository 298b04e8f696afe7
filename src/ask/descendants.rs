//! The descendants of a group: the groups of which it is a quotient by a term of the lower exponent-p central series.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::input::Input;
use super::numbers::Decimal;
use super::settings::{Rules, Settings};
use crate::census::{self, Family};
use crate::lift::{Named, Parent};
use crate::pgroup::{Cover, PGroup};
use crate::{BigUint, Error, Options, Result, Scheme};

/// Which descendants are wanted. By default they are the immediate ones.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Bounds {
    /// Only those whose every new layer has this dimension.
    pub step: Option<usize>,
    /// Only those that have descendants of their own.
    pub capable: bool,
    /// Those of every generation, up to the order p^`length`.
    pub length: Option<usize>,
    /// Those of every generation, up to this p-class.
    pub p_class: Option<usize>,
    /// Only those with the law x^`exponent` = 1.
    pub exponent: Option<u64>,
}

/// A group in a list, in its canonical form of scheme 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Its id.
    pub id: String,
    /// The group.
    pub group: Input,
    /// The length of its lower exponent-p central series.
    pub p_class: usize,
    /// The order of Aut(G).
    pub automorphism_order: BigUint,
    /// The order of the group that Aut(G) induces on G/Phi(G).
    pub autometry_order: BigUint,
    /// Its place in a tree, if it was listed by [`descendants`].
    pub descent: Option<Descent>,
}

/// The place of a group in the tree of descendants.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Descent {
    /// The id of its quotient by the last layer.
    pub parent: String,
    /// The dimension of that layer.
    pub step: usize,
    /// Whether it has descendants of its own, with the law if there is one.
    pub capable: bool,
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys<'a> {
            id: &'a str,
            #[serde(flatten)]
            group: &'a Input,
            autometry_order: Decimal<&'a BigUint>,
            group_aut_order: Decimal<&'a BigUint>,
            #[serde(flatten)]
            descent: &'a Option<Descent>,
        }
        let keys = Keys {
            id: &self.id,
            group: &self.group,
            autometry_order: Decimal(&self.autometry_order),
            group_aut_order: Decimal(&self.automorphism_order),
            descent: &self.descent,
        };
        keys.serialize(serializer)
    }
}

impl Listed {
    pub(super) fn of_named(named: Named) -> Result<Self> {
        Ok(Self {
            id: named.canonical.id,
            p_class: named.canonical.group.p_class(),
            group: Input::of_weighted(named.canonical.group)?,
            automorphism_order: named.automorphisms.order,
            autometry_order: named.automorphisms.top_order,
            descent: None,
        })
    }

    fn of_orbit(orbit: census::Orbit) -> Result<Self> {
        let order = orbit.autometries.group_order(&orbit.space);
        Ok(Self {
            automorphism_order: order.ok_or_else(|| Error::Internal("a listed space has no group".into()))?,
            autometry_order: orbit.autometries.order,
            id: orbit.id,
            p_class: 2,
            group: orbit.space.into(),
            descent: None,
        })
    }
}

/// Visits one group of each isomorphism class of descendants, each before its own descendants. It gives the parent's id.
///
/// The order depends only on the isomorphism class of `parent`. The list of each group's immediate descendants is
/// checked by its mass formula.
pub fn descendants<E: From<Error>>(
    parent: &Input,
    bounds: Bounds,
    settings: &Settings,
    mut visit: impl FnMut(Listed) -> Result<(), E>,
) -> Result<String, E> {
    let scheme = settings.scheme_from(Scheme::Two)?;
    let settings = &Settings { scheme: Some(scheme), ..settings.started() };
    let root = super::canonical_form(&parent.clone().into_group()?, settings)?;
    let group = root.form.weighted(&settings.control)?;
    if let Some(exponent) = bounds.exponent {
        check_law(&group, exponent, settings)?;
    }
    let p_class = bounds.p_class.or(bounds.length.is_none().then_some(group.p_class() + 1));
    // The visitor's own error waits here while the search unwinds.
    let mut failure = None;
    let visit = &mut |listed| {
        visit(listed).map_err(|error| {
            failure = Some(error);
            Error::Undecided("the visitor stopped".into())
        })
    };
    let options = &settings.options(Rules::Of(scheme));
    let outcome = Tree { bounds: Bounds { p_class, ..bounds }, options, visit }.below(&group, &root.id);
    failure.map_or_else(|| Ok(outcome.map(|()| root.id)?), Err)
}

fn check_law(group: &PGroup, exponent: u64, settings: &Settings) -> Result<()> {
    let p = u64::from(group.field().p());
    let length = exponent.checked_ilog(p).filter(|&length| length > 0 && p.pow(length) == exponent);
    let length = length.ok_or_else(|| Error::Invalid(format!("the exponent {exponent} is no power of {p}")))?;
    match group.exponent_length(group.p_class(), &settings.control)? {
        own if own > length as usize => {
            Err(Error::Invalid(format!("the group has exponent {p}^{own}, not {exponent}")))
        }
        _ => Ok(()),
    }
}

struct Tree<'a> {
    bounds: Bounds,
    options: &'a Options,
    visit: &'a mut dyn FnMut(Listed) -> Result<()>,
}

impl Tree<'_> {
    fn steps(&self, group: &PGroup, largest: usize) -> impl Iterator<Item = usize> + use<> {
        let Bounds { step: only, length, .. } = self.bounds;
        let room = length.map_or(largest, |length| largest.min(length.saturating_sub(group.length())));
        (1..=room).filter(move |&step| only.is_none_or(|only| step == only))
    }

    fn below(&mut self, group: &PGroup, id: &str) -> Result<()> {
        let is_deep = self.bounds.p_class.is_some_and(|bound| group.p_class() >= bound);
        if is_deep || group.rank() == 0 || self.steps(group, self.bounds.step.unwrap_or(1)).next().is_none() {
            return Ok(());
        }
        if group.p_class() == 1 {
            return self.below_elementary(group, id);
        }
        let Some(parent) = Parent::of(group, self.bounds.exponent, self.options)? else { return Ok(()) };
        for step in self.steps(group, parent.largest_step()) {
            parent.named(step, |named| self.report(named.into_iter().map(Listed::of_named).collect(), id, step))?;
        }
        Ok(())
    }

    /// The descendants of an elementary abelian group are the groups of p-class 2.
    fn below_elementary(&mut self, group: &PGroup, id: &str) -> Result<()> {
        let field = group.field();
        let family = match self.bounds.exponent {
            Some(2) => return Ok(()),
            Some(exponent) if exponent == u64::from(field.p()) => Family::Alternating,
            _ => Family::PClass2,
        };
        for step in self.steps(group, family.largest_m(group.rank())?) {
            let orbits = census::enumerate(family.shape(field, group.rank(), step)?, self.options)?;
            self.report(orbits.into_iter().map(Listed::of_orbit).collect(), id, step)?;
        }
        Ok(())
    }

    fn report(&mut self, children: Result<Vec<Listed>>, parent: &str, step: usize) -> Result<()> {
        let control = &self.options.control;
        let exponent = self.bounds.exponent;
        let examine = |child: Listed| {
            let group = child.group.weighted(control)?;
            let cover = Cover::of(&group, control)?;
            let capable = cover.step_bound(&cover.lawful_forms(&group, exponent, control)?) > 0;
            let descent = Some(Descent { parent: parent.into(), step, capable });
            Ok((Listed { descent, ..child }, capable.then_some(group)))
        };
        for (child, capable) in children?.into_par_iter().map(examine).collect::<Result<Vec<_>>>()? {
            let id = child.id.clone();
            if capable.is_some() || !self.bounds.capable {
                (self.visit)(child)?;
            }
            capable.map_or(Ok(()), |group| self.below(&group, &id))?;
        }
        Ok(())
    }
}
