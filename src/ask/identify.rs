//! Which group this is.

use serde::{Serialize, Serializer};

use super::canonical::canonical_form;
use super::catalogue::Catalogues;
use super::check::Checks;
use super::input::Input;
use super::numbers::Decimal;
use super::settings::{Rules, Settings};
use crate::structure::families::construction::PcRelations;
use crate::{BigUint, Result, Scheme, format, structure};

/// The answer of [`identify`]. It depends only on the isomorphism class, the scheme and the catalogues.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Identity {
    /// The id of the canonical form.
    pub id: String,
    /// The order of the group.
    #[serde(serialize_with = "decimal")]
    pub order: BigUint,
    /// Its usual names, from the most telling. Only groups of p-class at most 2 get any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub known_as: Vec<String>,
    /// Its number in the SmallGroups library, if a catalogue has its order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub small_group: Option<u64>,
    /// GAP's `PcGroupCode(code, order)` is the canonical group. A code of over two million bits is left out.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "optional_decimal")]
    pub code: Option<BigUint>,
    /// What [`Settings::check`] has confirmed.
    #[serde(flatten)]
    pub checks: Checks,
}

fn decimal<S: Serializer>(number: &BigUint, serializer: S) -> Result<S::Ok, S::Error> {
    Decimal(number).serialize(serializer)
}

fn optional_decimal<S: Serializer>(number: &Option<BigUint>, serializer: S) -> Result<S::Ok, S::Error> {
    number.as_ref().map(Decimal).serialize(serializer)
}

/// Names a group, or the group of a space. The scheme is 2 unless the settings ask for another.
pub fn identify(input: &Input, catalogues: &Catalogues, settings: &Settings) -> Result<Identity> {
    let group = input.clone().into_group()?;
    let scheme = match settings.scheme {
        None if !settings.prefers_first_scheme => Scheme::Two,
        _ => group.scheme(settings)?,
    };
    let settings = &Settings { scheme: Some(scheme), ..settings.started() };
    let found = canonical_form(&group, settings)?;
    let relations = match found.form.space() {
        Some(space) => PcRelations::of_space(space),
        None => PcRelations::of(&found.form.weighted(&settings.control)?),
    };
    let order = BigUint::from(relations.p).pow(relations.length as u32);
    let id_in_catalogues = || match scheme {
        Scheme::Two => Ok(found.id.clone()),
        _ => Ok(group.form(Rules::Of(Scheme::Two), settings)?.id),
    };
    let small_group = match relations.length {
        // There is just one such group, whatever the prime.
        0 | 1 => Some(1),
        _ => catalogues.number(&order, id_in_catalogues, settings)?,
    };
    let names = found.form.space().map(|space| structure::names(space, &settings.control));
    Ok(Identity {
        id: found.id,
        order,
        known_as: names.transpose()?.unwrap_or_default(),
        small_group,
        code: format::write_code(&relations),
        checks: found.checks,
    })
}
