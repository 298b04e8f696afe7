//! Confirming answers without trusting the search (Goldreich, Micali and Wigderson, 1991; Blum and Kannan, 1995).
//!
//! **A no.** Toss a secret coin, disguise that one of the two inputs, and have the search say which it was. If they are
//! isomorphic the copy is independent of the coin, so no program does better than guess. Forty right answers leave a
//! chance of 2^-40.
//!
//! **An order.** The generators are verified, and a stabiliser chain of their group must reach the order. Then forty
//! uniform automorphisms must sift through it. If there were more automorphisms, at most half of them would.
//!
//! This trusts the system's randomness, the arithmetic of matrices, the disguise and the chain, but nothing that the
//! search says. The search never sees the coins or the generator that makes them, and its seed has no say in them.

#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha20Rng;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::input::{Decision, Form, Input, Symmetry};
use super::settings::{Method, Settings};
use crate::algebra::StabiliserChain;
use crate::{Error, Result};

/// Each halves the chance that a wrong answer passes.
const ROUNDS: i32 = 40;
/// An id has no proof but its witness, so it is only compared on so many copies.
const COPIES: usize = 3;
/// A stabiliser chain gets this long, or this many times what the answer took.
const CHAIN_TIME: Duration = Duration::from_secs(5);
const CHAIN_FACTOR: u32 = 20;

/// What [`Settings::check`] has confirmed. It is empty if no check was asked for.
///
/// An answer that fails its check is withheld, as [`Error::Internal`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Checks {
    /// The steps.
    pub steps: Vec<Check>,
    /// The chance that a wrong answer passes, whatever the faults of the search. Without it the steps are no proof.
    pub error_bound: Option<f64>,
}

/// One step of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What the answer was compared with.
    pub compared: String,
    /// Whether that was within reach. If so, it agreed.
    pub agrees: bool,
}

impl Checks {
    fn proof(compared: impl Into<String>, error_bound: f64) -> Self {
        Self { steps: vec![Check { compared: compared.into(), agrees: true }], error_bound: Some(error_bound) }
    }
}

impl Serialize for Checks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        if !self.steps.is_empty() {
            object.serialize_entry("checks", &self.steps)?;
        }
        if let Some(bound) = self.error_bound {
            object.serialize_entry("check_error_bound", &bound)?;
        }
        object.end()
    }
}

impl Serialize for Check {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = if self.agrees { "agrees" } else { "out-of-reach" };
        serializer.collect_map([("compared", &*self.compared), ("outcome", outcome)])
    }
}

// The searches are arguments, so that tests can put broken ones in their place.
type Decide<'a> = &'a dyn Fn(&Input, &Input, &Settings) -> Result<Decision>;
type Symmetrise<'a> = &'a dyn Fn(&Input, &Settings) -> Result<Symmetry>;
type Canonise<'a> = &'a dyn Fn(&Input) -> Result<Form>;

fn withheld(cause: &str) -> Error {
    Error::Internal(format!("the answer is withheld: {cause}"))
}

/// Keeps what the search said in the message, if the check is given up.
fn unfinished(answer: &str, error: Error) -> Error {
    match error {
        Error::Undecided(cause) => {
            Error::Undecided(format!("the search says {answer}, but its check did not end: {cause}"))
        }
        other => other,
    }
}

fn secret() -> Result<ChaCha20Rng> {
    ChaCha20Rng::try_from_os_rng().map_err(|error| Error::Undecided(format!("the system gives no randomness: {error}")))
}

/// The settings of the searches within a check. Any method is sound there, so they take the quickest.
fn inner(settings: &Settings) -> Settings {
    Settings { control: settings.control.child(), method: Method::Auto, ..settings.clone() }
}

/// The decision on two inputs, confirmed if the settings ask for that.
pub(super) fn decision(g: &Input, h: &Input, settings: &Settings, decide: Decide) -> Result<(Decision, Checks)> {
    let began = Instant::now();
    let decision = decide(g, h, settings)?;
    let checks = match &decision {
        _ if !settings.check => Checks::default(),
        Decision::Same(proof) => {
            proof.verify(g, h).map_err(|error| withheld(&format!("its isomorphism fails: {error}")))?;
            Checks::proof("the isomorphism, by multiplication", 0.0)
        }
        Decision::Different(_) if g.dimensions() != h.dimensions() => {
            Checks::proof("the sizes, which differ", 0.5f64.powi(ROUNDS))
        }
        Decision::Different(_) => {
            tell_apart([g, h], began.elapsed(), settings, decide).map_err(|error| unfinished("no", error))?
        }
    };
    Ok((decision, checks))
}

fn tell_apart(pair: [&Input; 2], took: Duration, settings: &Settings, decide: Decide) -> Result<Checks> {
    let mut rng = secret()?;
    let mut guesser = Guesser { pair, settings: inner(settings), decide, slice: 2 * took + Duration::from_millis(20) };
    settings.control.begin("checking", ROUNDS.into());
    for _ in 0..ROUNDS {
        let coin = usize::from(rng.random::<bool>());
        // A round is never drawn again. A search that could give up on some copies could choose those it gets right.
        if guesser.origin(&pair[coin].disguised(&mut rng, &settings.control)?)? != coin {
            return Err(withheld("the search says no, but cannot tell disguised copies of the two apart"));
        }
        settings.control.advance(1);
    }
    Ok(Checks::proof(format!("which input each of {ROUNDS} secretly disguised copies is"), 0.5f64.powi(ROUNDS)))
}

/// The untrusted side of the protocol.
struct Guesser<'a> {
    pair: [&'a Input; 2],
    settings: Settings,
    decide: Decide<'a>,
    /// The time that one comparison gets.
    slice: Duration,
}

impl Guesser<'_> {
    /// Which of the two inputs the copy is of.
    ///
    /// One of the two comparisons costs what the no did, but the other may be far dearer. So they take turns.
    fn origin(&mut self, copy: &Input) -> Result<usize> {
        loop {
            let mut refusals = Vec::new();
            for side in [0, 1] {
                let control = self.settings.control.child().with_timeout(self.slice);
                let settings = Settings { control, seed: Some(rand::random()), ..self.settings.clone() };
                match (self.decide)(self.pair[side], copy, &settings) {
                    Ok(Decision::Same(_)) => return Ok(side),
                    Ok(Decision::Different(reason)) if reason.is_certain() => return Ok(1 - side),
                    Ok(Decision::Different(_)) => {}
                    Err(error @ Error::Undecided(_)) if settings.control.check().is_ok() => refusals.push(error),
                    Err(Error::Undecided(_)) => {}
                    Err(error) => return Err(error),
                }
                self.settings.control.check()?;
            }
            if refusals.len() == 2 {
                return Err(refusals.remove(0));
            }
            self.slice = self.slice.saturating_mul(2);
        }
    }
}

/// The canonical form of an input, confirmed if the settings ask for that.
pub(super) fn form(input: &Input, settings: &Settings, canonise: Canonise) -> Result<(Form, Checks)> {
    let found = canonise(input)?;
    if !settings.check {
        return Ok((found, Checks::default()));
    }
    found.proof.verify(input, &found.form).map_err(|error| withheld(&format!("the map to the form fails: {error}")))?;
    let mut rng = secret()?;
    for _ in 0..COPIES {
        let copy = input.disguised(&mut rng, &settings.control)?;
        let again = canonise(&copy).map_err(|error| unfinished(&found.id, error))?;
        if again.id != found.id || again.form.key() != found.form.key() {
            return Err(withheld("a disguised copy has another canonical form"));
        }
    }
    let steps = ["the map to the form, by multiplication".into(), format!("the forms of {COPIES} disguised copies")];
    let steps = steps.map(|compared| Check { compared, agrees: true }).into();
    Ok((found, Checks { steps, error_bound: None }))
}

/// The automorphisms of an input, confirmed if the settings ask for that.
pub(super) fn symmetry(
    input: &Input,
    settings: &Settings,
    symmetrise: Symmetrise,
    decide: Decide,
) -> Result<(Symmetry, Checks)> {
    let began = Instant::now();
    let found = symmetrise(input, settings)?;
    if !settings.check {
        return Ok((found, Checks::default()));
    }
    let patience = CHAIN_TIME.max(began.elapsed() * CHAIN_FACTOR);
    let checks = chain_of(input, &found, patience, settings).and_then(|chain| match chain {
        Some(chain) => sift_uniform(input, &found, &chain, settings, decide),
        None => count_again(input, &found, settings, symmetrise),
    });
    let answer = format!("{} autometries", super::numbers::abridged(found.autometry_order()));
    Ok((found, checks.map_err(|error| unfinished(&answer, error))?))
}

/// A chain through which just as many automorphisms sift as the search says, unless that is out of reach.
fn chain_of(
    input: &Input,
    found: &Symmetry,
    patience: Duration,
    settings: &Settings,
) -> Result<Option<StabiliserChain>> {
    let generators = match found.verified_actions(input, &settings.control) {
        Err(Error::Invalid(cause)) => return Err(withheld(&format!("a generator is no automorphism: {cause}"))),
        other => other?,
    };
    let control = settings.control.child().with_timeout(patience);
    match StabiliserChain::new(input.field(), input.dimensions().n, &generators, found.autometry_order(), &control) {
        Ok(chain) if chain.order() == *found.autometry_order() => Ok(Some(chain)),
        Ok(_) => Err(withheld("the generators give a group of another order")),
        Err(Error::Undecided(_)) => settings.control.check().map(|()| None),
        Err(error) => Err(error),
    }
}

fn sift_uniform(
    input: &Input,
    found: &Symmetry,
    chain: &StabiliserChain,
    settings: &Settings,
    decide: Decide,
) -> Result<Checks> {
    let mut rng = secret()?;
    let inner = Settings { error: None, ..inner(settings) };
    settings.control.begin("checking", ROUNDS.into());
    for _ in 0..ROUNDS {
        match input.uniform_autometry(&mut rng, &settings.control, |copy| decide(copy, input, &inner))? {
            None => return Err(withheld("the search finds no way back from a disguised copy")),
            Some(autometry) if !chain.holds(&autometry) => return Err(withheld("there are more automorphisms")),
            Some(_) => settings.control.advance(1),
        }
    }
    if !found.confirms_kernel(input, ROUNDS, &mut rng, &settings.control)? {
        return Err(withheld("the automorphisms that are trivial on G/Phi(G) are not as many as the search says"));
    }
    let compared = format!("the order of the generators' group, which holds {ROUNDS} uniform automorphisms");
    Ok(Checks::proof(compared, 0.5f64.powi(ROUNDS)))
}

fn count_again(input: &Input, found: &Symmetry, settings: &Settings, symmetrise: Symmetrise) -> Result<Checks> {
    let copy = input.disguised(&mut secret()?, &settings.control)?;
    let again = symmetrise(&copy, &inner(settings))?;
    if again.autometry_order() != found.autometry_order() || again.order(&copy) != found.order(input) {
        return Err(withheld("a disguised copy has another order"));
    }
    let steps = vec![
        Check { compared: "a test of membership, which a proof of the order needs".into(), agrees: false },
        Check { compared: "the order for a disguised copy".into(), agrees: true },
    ];
    Ok(Checks { steps, error_bound: None })
}
