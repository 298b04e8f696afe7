//! Whether two inputs are isomorphic.

use serde::{Serialize, Serializer};

use super::check::{self, Checks};
use super::input::{Decision, Input, Maps};
use super::numbers::Decimal;
use super::parts::Map;
use super::settings::Settings;
use crate::format::Language;
use crate::{Error, Reason, Result, Witness};

/// The answer of [`isomorphism`].
#[derive(Clone, Debug)]
pub struct Comparison {
    pair: [Input; 2],
    decision: Decision,
    maps: Option<Maps>,
    reason: Option<String>,
    seed: u64,
    checks: Checks,
}

/// The two inputs as they are compared.
///
/// The trivial group takes the prime of the other input. Beside a group, a space over GF(p^k) becomes its group.
pub fn comparable(mut g: Input, mut h: Input) -> Result<[Input; 2]> {
    h.set_prime_if_trivial(g.field());
    g.set_prime_if_trivial(h.field());
    let has_group = g.is_group() || h.is_group();
    let adapted = |x: Input| if has_group && x.field().degree() > 1 { x.into_group() } else { Ok(x) };
    Ok([adapted(g)?, adapted(h)?])
}

/// Decides whether two inputs are isomorphic, once they are made [`comparable`].
///
/// A yes has been verified. A no is a proof, unless [`Settings::error`] allows a probable one.
pub fn isomorphism(g: &Input, h: &Input, settings: &Settings) -> Result<Comparison> {
    let mut settings = settings.started();
    settings.draw_seed();
    let [g, h] = comparable(g.clone(), h.clone())?;
    let (decision, checks) = check::decision(&g, &h, &settings, &Input::decide)?;
    let (maps, reason) = match &decision {
        Decision::Same(proof) => ((g.is_group() || h.is_group()).then(|| proof.maps(&g, &h)).transpose()?, None),
        Decision::Different(reason) => (None, Some(g.explain(&h, reason, &settings.control))),
    };
    Ok(Comparison { pair: [g, h], decision, maps, reason, seed: settings.seed.unwrap_or(0), checks })
}

impl Comparison {
    /// The verdict.
    pub fn is_isomorphic(&self) -> bool {
        matches!(self.decision, Decision::Same(_))
    }

    /// Whether the verdict is proved.
    pub fn is_certain(&self) -> bool {
        !matches!(&self.decision, Decision::Different(reason) if !reason.is_certain())
    }

    /// If the verdict is about a quotient of a group that was given, which one, in words.
    pub fn quotient_kind(&self) -> Option<&'static str> {
        self.pair.iter().find_map(Input::quotient_kind)
    }

    /// For a yes on inputs that have [spaces](Input::space), their isometry.
    pub fn witness(&self) -> Option<&Witness> {
        if let Decision::Same(proof) = &self.decision { proof.witness() } else { None }
    }

    /// For a yes, the images of the generators, unless both inputs are spaces.
    pub fn images(&self) -> Option<&Map> {
        self.maps.as_ref().map(|maps| &maps.on_generators)
    }

    /// As [`Comparison::images`], but of all the elements if the first group is a table.
    pub fn map(&self) -> Option<&Map> {
        self.maps.as_ref().map(|maps| &maps.on_named_elements)
    }

    /// For a no, what differs, in words.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// The seed that the search had.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// What [`Settings::check`] has confirmed.
    pub fn checks(&self) -> &Checks {
        &self.checks
    }

    /// The isomorphism as the function `baer_isomorphism(G, H)`. It fails for a no.
    pub fn code(&self, language: Language) -> Result<String> {
        match &self.decision {
            Decision::Same(proof) => proof.code(&self.pair[0], &self.pair[1], language),
            Decision::Different(_) => Err(Error::Invalid("there is no isomorphism to write".into())),
        }
    }
}

#[derive(Serialize)]
struct Keys<'a> {
    verdict: &'static str,
    certain: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    quotient: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a Witness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<&'a Map>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(flatten)]
    evidence: Option<Evidence<'a>>,
    #[serde(flatten)]
    checks: &'a Checks,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Evidence<'a> {
    Invariant { invariant: Invariant<'a> },
    Sampling { error_bound: f64, seed: Decimal<u64> },
}

#[derive(Serialize)]
struct Invariant<'a> {
    name: &'a str,
    left: &'a str,
    right: &'a str,
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let evidence = match &self.decision {
            Decision::Different(Reason::Invariant { name, left, right }) => {
                Some(Evidence::Invariant { invariant: Invariant { name, left, right } })
            }
            Decision::Different(Reason::Probable { bound }) => {
                Some(Evidence::Sampling { error_bound: *bound, seed: Decimal(self.seed) })
            }
            _ => None,
        };
        let keys = Keys {
            verdict: if self.is_isomorphic() { "isomorphic" } else { "not-isomorphic" },
            certain: self.is_certain(),
            quotient: self.quotient_kind().is_some(),
            witness: self.witness(),
            map: self.map(),
            reason: self.reason(),
            evidence,
            checks: &self.checks,
        };
        keys.serialize(serializer)
    }
}
