//! Canonical forms and ids.

use serde::Serialize;

use super::check::{self, Checks};
use super::input::Input;
use super::parts::Map;
use super::settings::{Rules, Settings};
use crate::{Result, Witness};

/// The answer of [`canonical_form`]. Within a scheme, two inputs are isomorphic exactly when their forms are equal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CanonicalForm {
    /// The number of the scheme, and a hash of the form.
    pub id: String,
    /// The canonical member of the class.
    #[serde(flatten)]
    pub form: Input,
    /// For an input that has a [space](Input::space), the verified witness from it to the form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// For any other, the verified isomorphism from it to the form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<Map>,
    /// What [`Settings::check`] has confirmed.
    #[serde(flatten)]
    pub checks: Checks,
}

/// The canonical form of an input, in [its scheme](Input::scheme).
pub fn canonical_form(input: &Input, settings: &Settings) -> Result<CanonicalForm> {
    let settings = &settings.started();
    let rules = Rules::Of(input.scheme(settings)?);
    let (found, checks) = check::form(input, settings, &|input| input.form(rules, settings))?;
    let witness = found.proof.witness().cloned();
    let map = witness.is_none().then(|| found.proof.maps(input, &found.form)).transpose()?;
    Ok(CanonicalForm { id: found.id, form: found.form, witness, map: map.map(|maps| maps.on_named_elements), checks })
}
