//! Spaces, and groups of p-class at most 2. Every question about them is one about a [`Space`].

mod factors;
mod figures;

use std::borrow::Cow;
use std::sync::Arc;

use rand::RngCore;

use super::parts::{Dimensions, Kernel, Map};
use super::settings::{Method, Rules, Settings};
use crate::group::{Element, Group, Isomorphism, MarkedGroup};
use crate::paper::{LiQiao, dynamic};
use crate::{Autometries, Control, Field, Matrix, Result, Scheme, Space, Verdict, Witness, brute_force};

#[derive(Clone, Debug)]
pub(super) enum Class2 {
    Space(Space),
    Group(Arc<MarkedGroup>),
}

impl Class2 {
    pub(super) fn space(&self) -> &Space {
        match self {
            Self::Space(space) => space,
            Self::Group(group) => group.space(),
        }
    }

    pub(super) fn is_group(&self) -> bool {
        matches!(self, Self::Group(_))
    }

    /// The group as it was given, or the group of the space.
    pub(super) fn group(&self) -> Result<Cow<'_, MarkedGroup>> {
        match self {
            Self::Space(space) => Ok(Cow::Owned(Group::new(space)?.into())),
            Self::Group(group) => Ok(Cow::Borrowed(group)),
        }
    }

    pub(super) fn into_group(self) -> Result<Self> {
        Ok(if self.is_group() { self } else { Self::Group(Arc::new(self.group()?.into_owned())) })
    }

    pub(super) fn set_prime_if_trivial(&mut self, field: Field) {
        if let Self::Group(group) = self
            && group.space().n() == 0
        {
            Arc::make_mut(group).set_field_if_trivial(field.prime_field());
        }
    }

    pub(super) fn dimensions(&self) -> Dimensions {
        let space = self.space();
        Dimensions { q: space.field().q(), n: space.n(), m: space.m() }
    }

    pub(super) fn first_scheme(&self) -> Scheme {
        if self.space().powers().is_some() { Scheme::Two } else { Scheme::One }
    }

    /// The space on a uniform basis of V, with the A of the witness from this one to it.
    ///
    /// The forms are the echelon basis of their span. So the copy is uniform among those of its class, and holds no
    /// other trace of where it came from.
    pub(super) fn disguised(&self, rng: &mut impl RngCore) -> (Space, Matrix) {
        let space = self.space();
        let rows = Matrix::random_invertible(space.field(), space.n(), rng);
        (space.restricted(&rows), rows.transpose())
    }

    /// Words that are equal for two inputs just when their spaces are.
    pub(super) fn words(&self) -> Vec<u32> {
        let space = self.space();
        let mut words = vec![space.field().q(), space.n() as u32];
        for form in space.matrices() {
            (0..space.n()).for_each(|i| words.extend(&form.row(i)[i..]));
        }
        if let Some(powers) = space.powers() {
            words.push(u32::MAX);
            words.extend(powers.data());
        }
        words
    }

    /// As [`Class2::words`], but short where forms vanish.
    pub(super) fn key(&self) -> Vec<u32> {
        let space = self.space();
        let mut words = vec![space.field().q(), space.n() as u32, space.m() as u32, space.powers().is_some().into()];
        words.extend(space.powers().into_iter().flat_map(Matrix::data));
        for (k, form) in (0..).zip(space.matrices()).filter(|(_, form)| !form.is_zero()) {
            words.push(k);
            (0..space.n()).for_each(|i| words.extend(&form.row(i)[i + 1..]));
        }
        words
    }

    pub(super) fn plan(&self, settings: &Settings) -> Result<Option<String>> {
        let plan = (settings.method == Method::LiQiao).then(|| LiQiao::new(self.space(), settings.r));
        Ok(plan.transpose()?.map(|plan| plan.to_string()))
    }

    pub(super) fn isometry(&self, other: &Self, settings: &Settings) -> Result<Verdict> {
        let (g, h) = (self.space(), other.space());
        let control = &settings.control;
        match settings.method {
            Method::BruteForce => brute_force::isometry(g, h, control),
            Method::Dynamic => dynamic::isometry(g, h, control),
            Method::LiQiao if self.dimensions() == other.dimensions() => {
                LiQiao::new(g, settings.r)?.isometry(h, control)
            }
            Method::Auto | Method::LiQiao => crate::isometry(g, h, &settings.options(Rules::Working)),
        }
    }

    pub(super) fn autometries(&self, settings: &Settings) -> Result<Autometries> {
        let space = self.space();
        match settings.method {
            Method::Auto => crate::autometries(space, &settings.options(Rules::Working)),
            Method::BruteForce => brute_force::autometries(space, &settings.control),
            Method::LiQiao => LiQiao::new(space, settings.r)?.autometries(&settings.control),
            Method::Dynamic => dynamic::autometries(space, &settings.control),
        }
    }

    /// What `view` makes of the checked isomorphism of a witness.
    pub(super) fn through<T>(
        &self,
        other: &Self,
        witness: &Witness,
        view: impl FnOnce(&Isomorphism) -> T,
    ) -> Result<T> {
        Ok(view(&Isomorphism::from_witness(&*self.group()?, &*other.group()?, witness)?))
    }

    /// The checked automorphisms that these autometries lift to.
    pub(super) fn lifts(&self, autometries: &[Witness], control: &Control) -> Result<Vec<Map>> {
        let group = &*self.group()?;
        let lift = |witness| {
            control.check()?;
            Ok(on_generators(&Isomorphism::from_witness(group, group, witness)?))
        };
        autometries.iter().map(lift).collect()
    }

    pub(super) fn kernel(&self) -> Kernel {
        let space = self.space();
        let subgroup = if space.powers().is_some() { "Phi(G)" } else { "G'" };
        Kernel { p: space.field().p(), rank: space.n() * space.m(), subgroup }
    }

    /// Generators of [`Class2::kernel`].
    pub(super) fn kernel_maps(&self, control: &Control) -> Result<Vec<Map>> {
        let group = &*self.group()?;
        crate::limits::check_room(self.kernel().rank, 32 * group.names().len())?;
        group.central_automorphisms().map(|images| control.check().map(|()| spelt(group, group, &images))).collect()
    }

    pub(super) fn meaning_of_autometry(&self) -> String {
        let space = self.space();
        match space.has_group() {
            true => format!("a linear map of G/{} that an automorphism induces", self.kernel().subgroup),
            false => format!("an A in GL({}, {}) that takes the space to itself", space.n(), space.field().q()),
        }
    }
}

fn spelt(source: &MarkedGroup, target: &MarkedGroup, images: &[Element]) -> Map {
    Map(source.names().iter().zip(images).map(|(name, image)| (name.clone(), target.spell(image))).collect())
}

pub(super) fn on_generators(map: &Isomorphism) -> Map {
    spelt(map.source(), map.target(), map.images())
}

pub(super) fn on_named_elements(map: &Isomorphism) -> Map {
    Map(map.pairs().into_iter().map(|(name, image)| (name.into(), image)).collect())
}
