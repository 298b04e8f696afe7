//! Groups of p-class 3 or more. Every question about them goes to the lifting.

mod factors;
mod figures;

use std::sync::Arc;

use itertools::Itertools;
use rand::RngCore;

use super::parts::{Dimensions, Map};
use super::settings::{Method, Settings};
use crate::group::HigherGroup;
use crate::lift::{self, Solution};
use crate::pgroup::{self, Automorphism, Element, KernelSequence, PGroup};
use crate::{BigUint, Control, Error, Matrix, Options, Reason, Result, Space};

#[derive(Clone, Debug)]
pub(super) struct Higher(pub Arc<HigherGroup>);

/// A canonical form, with the isomorphism from the input to it.
pub(super) struct HigherForm {
    pub id: String,
    pub form: Higher,
    pub map: pgroup::Map,
}

fn options(settings: &Settings) -> Result<Options> {
    match settings.method {
        Method::Auto => Ok(settings.options(super::settings::Rules::Working)),
        _ => Err(Error::Invalid("only --method auto takes a group of p-class 3 or more".into())),
    }
}

impl Higher {
    /// The group on the generators of its own presentation.
    pub(super) fn own(group: PGroup) -> Result<Self> {
        Ok(Self(Arc::new(HigherGroup::own(group)?)))
    }

    pub(super) fn group(&self) -> &PGroup {
        self.0.group()
    }

    pub(super) fn dimensions(&self) -> Dimensions {
        let group = self.group();
        Dimensions { q: group.field().p(), n: group.rank(), m: group.length() - group.rank() }
    }

    /// Invariants that take next to no time. No space has a first one as large.
    pub(super) fn cheap_invariants(&self) -> Vec<usize> {
        [vec![usize::MAX, self.group().field().p() as usize], self.group().layer_ranks()].concat()
    }

    pub(super) fn isomorphism(&self, other: &Self, settings: &Settings) -> Result<Result<pgroup::Map, Reason>> {
        lift::isomorphism(self.group(), other.group(), &options(settings)?)
    }

    /// Why it is not the group of a space, with its own figure on the left.
    pub(super) fn differs_from(&self, space: &Space) -> Reason {
        let group = self.group();
        let order = |p: u32, length: usize| format!("{p}^{length}");
        let own = order(group.field().p(), group.length());
        let other = order(space.field().q(), space.n() + space.m());
        let (name, left, right) = match space.has_group() {
            false => ("the kind", "a group".into(), "an alternating space".into()),
            true if own != other => ("the order", own, other),
            true => ("the p-class", group.p_class().to_string(), (1 + space.m().min(1)).to_string()),
        };
        Reason::Invariant { name: name.into(), left, right }
    }

    pub(super) fn form(&self, settings: &Settings) -> Result<HigherForm> {
        let group = self.group();
        let canonical = Solution::of(group, &options(settings)?)?.canonical()?;
        let first_layer = canonical.map.inverse_images(&canonical.group, group)?;
        let map = pgroup::Map::new(group, &canonical.group, &first_layer);
        Ok(HigherForm { id: canonical.id, form: Self::own(canonical.group)?, map })
    }

    pub(super) fn automorphisms(&self, settings: &Settings) -> Result<lift::Automorphisms> {
        Solution::of(self.group(), &options(settings)?)?.automorphisms(true)
    }

    /// Checks by multiplication that a map is an isomorphism onto another group.
    pub(super) fn verify(&self, map: &pgroup::Map, other: &Self) -> Result<()> {
        self.0.isomorphism(&other.0, &self.images(other, map)).map(drop)
    }

    /// The images of the user's generators.
    pub(super) fn images(&self, other: &Self, map: &pgroup::Map) -> Vec<Element> {
        map.apply_all(other.group(), self.0.generators())
    }

    pub(super) fn images_under(&self, automorphism: &Automorphism) -> Vec<Element> {
        self.0.generators().iter().map(|x| automorphism.apply(self.group(), x)).collect()
    }

    pub(super) fn on_generators(&self, other: &Self, images: &[Element]) -> Map {
        Map(self.0.names().iter().zip(images).map(|(name, image)| (name.clone(), other.0.spell(image))).collect())
    }

    pub(super) fn on_named_elements(&self, other: &Self, map: &pgroup::Map) -> Map {
        Map(self
            .0
            .named_elements()
            .map(|(name, x)| (name.into(), other.0.spell(&map.apply(other.group(), x))))
            .collect())
    }

    /// The group on a uniform generating tuple, with the elements that the tuple consists of.
    pub(super) fn disguised(&self, rng: &mut impl RngCore, control: &Control) -> Result<(Self, Vec<Element>)> {
        let group = self.group();
        let top = Matrix::random_invertible(group.field(), group.rank(), rng);
        let scrambled = group.scrambled(&top, rng, control)?;
        Ok((Self::own(scrambled.group)?, scrambled.origins))
    }

    /// The action on V of the automorphism that goes to a disguised copy and then back by `map`, if that is one.
    pub(super) fn action_through(&self, copy: &Self, origins: &[Element], back: &pgroup::Map) -> Option<Matrix> {
        let group = self.group();
        copy.verify(back, self).ok()?;
        Some(&group.tops(origins).inverted() * &group.tops(&back.images()[..group.rank()]))
    }

    /// The actions on V of some automorphisms, each verified anew.
    pub(super) fn verified_actions(&self, found: &lift::Automorphisms, control: &Control) -> Result<Vec<Matrix>> {
        let action = |automorphism: &Automorphism| {
            control.check()?;
            self.0.isomorphism(&self.0, &self.images_under(automorphism))?;
            Ok(automorphism.top(self.group()))
        };
        found.generators.iter().map(action).filter_ok(|top| *top != Matrix::identity(top.field(), top.rows())).collect()
    }

    /// Whether the automorphisms that are trivial on V are as many as `found` says, once `rounds` uniform ones
    /// in a row sift.
    ///
    /// Each is a disguise that is trivial on V, followed by any way back that is.
    pub(super) fn confirms_kernel(
        &self,
        found: &lift::Automorphisms,
        rounds: i32,
        rng: &mut impl RngCore,
        control: &Control,
    ) -> Result<bool> {
        let group = self.group();
        let mut sequence = KernelSequence::new(group, found.generators.iter().filter(|map| map.depth() > 0));
        let mut sifted = 0;
        while sifted < rounds {
            let copy = group.scrambled(&Matrix::identity(group.field(), group.rank()), rng, control)?;
            let Some(back) = lift::isomorphism_over_identity(&copy.group, group, control)? else { return Ok(false) };
            let in_copy = pgroup::Map::new(&copy.group, group, &copy.origins).inverse_images(&copy.group, group)?;
            let uniform = Automorphism::checked(group, back.apply_all(group, &in_copy))?;
            if uniform.depth() == 0 {
                return Ok(false);
            }
            sifted = if sequence.insert(uniform) { 0 } else { sifted + 1 };
        }
        Ok(&found.top_order * BigUint::from(group.field().p()).pow(sequence.length() as u32) == found.order)
    }
}
