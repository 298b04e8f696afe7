//! Automorphism groups.

use std::borrow::Cow;

use serde::ser::Error;
use serde::{Serialize, Serializer};

use super::check::{self, Checks};
use super::input::{Input, Symmetry};
use super::numbers::Decimal;
use super::parts::{Dimensions, Kernel, Map};
use super::settings::Settings;
use crate::format::Language;
use crate::structure::{self, Factorisation};
use crate::{BigUint, Control, Result, Witness};

/// The answer of [`automorphisms`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Automorphisms {
    /// The order of Aut(G). A space has none unless it [has a group](crate::Space::has_group).
    pub order: Option<BigUint>,
    /// The order of Inn(G), likewise.
    pub inner_order: Option<BigUint>,
    /// What [`Settings::check`] has confirmed.
    pub checks: Checks,
    input: Input,
    symmetry: Symmetry,
    maps: Option<Vec<Map>>,
}

/// The automorphism group of a group, or the autometry group of a space.
pub fn automorphisms(input: &Input, settings: &Settings) -> Result<Automorphisms> {
    let (symmetry, checks) = check::symmetry(input, &settings.started(), &Input::symmetry, &Input::decide)?;
    Ok(Automorphisms {
        order: symmetry.order(input),
        inner_order: symmetry.inner_order(input),
        checks,
        input: input.clone(),
        symmetry,
        maps: None,
    })
}

/// Generators of the whole of Aut(G): [`Automorphisms::maps`], and then generators of [`Automorphisms::kernel`].
///
/// `known` may hold the [witnesses](Automorphisms::witnesses) of an earlier answer, which spares the search.
pub fn generating_maps(input: &Input, known: Option<&[Witness]>, settings: &Settings) -> Result<Vec<Map>> {
    let settings = &settings.started();
    let mut maps = match known {
        Some(witnesses) => input.lifts(witnesses, &settings.control)?,
        None => input.symmetry(settings)?.maps(input, &settings.control)?,
    };
    maps.extend(input.kernel_maps(&settings.control)?);
    Ok(maps)
}

impl Automorphisms {
    /// The order of Out(G).
    pub fn outer_order(&self) -> Option<BigUint> {
        Some(self.order.as_ref()? / self.inner_order.as_ref()?)
    }

    /// The order of the group that is induced on V, which for a group is G/Phi(G).
    pub fn autometry_order(&self) -> &BigUint {
        self.symmetry.autometry_order()
    }

    /// What an element of that group is, for a person.
    pub fn meaning_of_autometry(&self) -> String {
        self.input.meaning_of_autometry()
    }

    /// For an input that has a [space](Input::space), verified witnesses that generate that group.
    pub fn witnesses(&self) -> Option<&[Witness]> {
        self.symmetry.witnesses()
    }

    /// As [`Autometries::generation_is_proved`](crate::Autometries::generation_is_proved).
    pub fn generation_is_proved(&self) -> bool {
        self.symmetry.generation_is_proved()
    }

    /// The same with [`Automorphisms::maps`], if the input was given as a group.
    pub fn with_maps(self, control: &Control) -> Result<Self> {
        let maps = self.input.is_group().then(|| self.symmetry.maps(&self.input, control)).transpose()?;
        Ok(Self { maps, ..self })
    }

    /// Checked automorphisms that generate Aut(G) with [the kernel](Automorphisms::kernel), once they are asked for.
    pub fn maps(&self) -> Option<&[Map]> {
        self.maps.as_deref()
    }

    /// The automorphisms that the maps leave out, if there are any.
    pub fn kernel(&self) -> Option<Kernel> {
        self.input.kernel()
    }

    /// The prime factors of one of these orders.
    pub fn factorise(&self, order: &BigUint) -> Factorisation {
        let field = self.input.field();
        structure::factorise_linear(order, field.p(), self.input.dimensions().n as u32 * field.degree())
    }

    /// The group as the function `baer_automorphisms(G)`; with a `name`, that ends its name.
    ///
    /// A space over GF(p^k) must have been [made a group](Input::into_group) first.
    pub fn code(&self, name: Option<&str>, language: Language) -> Result<String> {
        self.symmetry.code(&self.input, name, language)
    }
}

#[derive(Serialize)]
struct Keys<'a> {
    #[serde(flatten)]
    dimensions: Dimensions,
    autometry_order: Decimal<&'a BigUint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group_aut_order: Option<Decimal<&'a BigUint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inner_order: Option<Decimal<&'a BigUint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outer_order: Option<Decimal<BigUint>>,
    generators: Generators<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    maps: Option<&'a [Map]>,
    generation_is_proved: bool,
    #[serde(flatten)]
    checks: &'a Checks,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Generators<'a> {
    Witnesses(&'a [Witness]),
    /// For a group that has no space.
    Maps(Cow<'a, [Map]>),
}

impl Serialize for Automorphisms {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let generators = match (self.witnesses(), self.maps()) {
            (Some(witnesses), _) => Generators::Witnesses(witnesses),
            (None, Some(maps)) => Generators::Maps(maps.into()),
            (None, None) => {
                Generators::Maps(self.symmetry.maps(&self.input, &Control::new()).map_err(S::Error::custom)?.into())
            }
        };
        let keys = Keys {
            dimensions: self.input.dimensions(),
            autometry_order: Decimal(self.autometry_order()),
            group_aut_order: self.order.as_ref().map(Decimal),
            inner_order: self.inner_order.as_ref().map(Decimal),
            outer_order: self.outer_order().map(Decimal),
            generators,
            maps: self.maps(),
            generation_is_proved: self.generation_is_proved(),
            checks: &self.checks,
        };
        keys.serialize(serializer)
    }
}
