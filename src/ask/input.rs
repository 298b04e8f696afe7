//! A group or a space, and the way from each question to the code for its kind.
//!
//! A new kind of group is a variant of [`Kind`], with one of [`Proof`] and one of [`Symmetry`]. Every `match` on those
//! three is in this file.

use std::io::{self, Write};
use std::sync::Arc;

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Serialize, Serializer};

use super::class2::{self, Class2};
use super::higher::Higher;
use super::parts::{Decomposition, Dimensions, Effort, Invariants, Kernel, Map};
use super::settings::{Rules, Settings};
use crate::format::{self, Claim, Language, OutputFormat, Record};
use crate::group::MarkedGroup;
use crate::pgroup::PGroup;
use crate::structure::families;
use crate::{
    Autometries, BigUint, Control, Error, Field, Matrix, Reason, Result, Scheme, Space, Verdict, Witness, census, lift,
    pgroup, structure,
};

/// A group on the generators that it was given with, or a space. Clones share their data.
///
/// It serialises as an object that can be read back, without its name.
#[derive(Clone, Debug)]
pub struct Input {
    name: Option<String>,
    place: String,
    quotient_kind: Option<&'static str>,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Class2(Class2),
    Higher(Higher),
}

/// A verified isomorphism between two inputs.
#[derive(Clone, Debug)]
pub(super) enum Proof {
    Witness(Witness),
    Map(pgroup::Map),
}

/// What a search says of two inputs.
#[derive(Clone, Debug)]
pub(super) enum Decision {
    Same(Proof),
    Different(Reason),
}

/// The automorphism group of an input, as its search holds it.
#[derive(Clone, Debug)]
pub(super) enum Symmetry {
    Autometries(Autometries),
    Lifted(lift::Automorphisms),
}

/// A canonical form, with the isomorphism from the input to it.
pub(super) struct Form {
    pub id: String,
    pub form: Input,
    pub proof: Proof,
}

impl From<Kind> for Input {
    fn from(kind: Kind) -> Self {
        Self { name: None, place: String::new(), quotient_kind: None, kind }
    }
}

impl From<Space> for Input {
    fn from(space: Space) -> Self {
        Kind::Class2(Class2::Space(space)).into()
    }
}

impl From<MarkedGroup> for Input {
    fn from(group: MarkedGroup) -> Self {
        Record::from(group).into()
    }
}

impl From<Record> for Input {
    fn from(record: Record) -> Self {
        Self {
            name: record.name().map(str::to_owned),
            place: record.place(),
            quotient_kind: record.quotient_kind(),
            kind: match record.into_content() {
                format::Content::Space(space) => Kind::Class2(Class2::Space(space)),
                format::Content::Group(group) => Kind::Class2(Class2::Group(Arc::new(*group))),
                format::Content::Higher(group) => Kind::Higher(Higher(group.into())),
            },
        }
    }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.kind {
            Kind::Class2(g) => g.space().serialize(serializer),
            Kind::Higher(g) => g.0.serialize(serializer),
        }
    }
}

impl Input {
    /// The name that its text gave it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Where it was read, as `file:line`.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// If this is a largest quotient of a group that may be larger, which one, in words.
    pub fn quotient_kind(&self) -> Option<&'static str> {
        self.quotient_kind
    }

    /// Whether it was given as a group, with generators, and not as a space.
    pub fn is_group(&self) -> bool {
        match &self.kind {
            Kind::Class2(g) => g.is_group(),
            Kind::Higher(_) => true,
        }
    }

    /// The space, or the space of the group if it has p-class at most 2.
    pub fn space(&self) -> Option<&Space> {
        match &self.kind {
            Kind::Class2(g) => Some(g.space()),
            Kind::Higher(_) => None,
        }
    }

    /// The length of the lower exponent-p central series of its group.
    pub fn p_class(&self) -> usize {
        match &self.kind {
            Kind::Class2(g) => g.space().n().min(1) + g.space().m().min(1),
            Kind::Higher(g) => g.group().p_class(),
        }
    }

    /// The field of a space, or GF(p) for a p-group.
    pub fn field(&self) -> Field {
        match &self.kind {
            Kind::Class2(g) => g.space().field(),
            Kind::Higher(g) => g.group().field(),
        }
    }

    /// Its q, n and m.
    pub fn dimensions(&self) -> Dimensions {
        match &self.kind {
            Kind::Class2(g) => g.dimensions(),
            Kind::Higher(g) => g.dimensions(),
        }
    }

    /// About how many words of memory it takes.
    pub fn weight(&self) -> usize {
        match &self.kind {
            Kind::Class2(g) => g.space().m() * g.space().n().pow(2),
            Kind::Higher(g) => g.group().length().pow(3),
        }
    }

    /// Words that are the same in every release, and equal for two inputs just when they serialise alike.
    pub fn words(&self) -> Vec<u32> {
        match &self.kind {
            Kind::Class2(g) => g.words(),
            Kind::Higher(g) => g.group().words(),
        }
    }

    /// The names of the generators that maps are given on. It fails for a space that has no group.
    pub fn generator_names(&self) -> Result<Vec<String>> {
        match &self.kind {
            Kind::Class2(g) => Ok(g.group()?.names().to_vec()),
            Kind::Higher(g) => Ok(g.0.names().to_vec()),
        }
    }

    /// The scheme that its id is in. It fails if the settings name one that has no id for it.
    pub fn scheme(&self, settings: &Settings) -> Result<Scheme> {
        settings.scheme_from(match &self.kind {
            Kind::Class2(g) => g.first_scheme(),
            Kind::Higher(_) => Scheme::Two,
        })
    }

    /// What the method of the settings will do with this input, if it has a plan to announce.
    pub fn plan(&self, settings: &Settings) -> Result<Option<String>> {
        match &self.kind {
            Kind::Class2(g) => g.plan(settings),
            Kind::Higher(_) => Ok(None),
        }
    }

    /// The same with a space replaced by its group, which over GF(p^k) restricts scalars.
    pub fn into_group(self) -> Result<Self> {
        let kind = match self.kind {
            Kind::Class2(g) => Kind::Class2(g.into_group()?),
            higher @ Kind::Higher(_) => higher,
        };
        Ok(Self { kind, ..self })
    }

    /// An isomorphic input on random generators, the same for a seed on every platform.
    #[must_use]
    pub fn scrambled(&self, seed: u64) -> Self {
        match &self.kind {
            Kind::Class2(g) => g.space().scrambled(seed).into(),
            Kind::Higher(g) => {
                let copy = g.disguised(&mut ChaCha8Rng::seed_from_u64(seed), &Control::new());
                Kind::Higher(copy.expect("a group that was accepted has a presentation on any generators").0).into()
            }
        }
    }

    /// Its text in a format, ending in a newline.
    pub fn write(&self, name: Option<&str>, format: OutputFormat) -> Result<String> {
        let mut bytes = Vec::new();
        let fault = |cause: String| crate::Error::Internal(cause);
        self.write_to(&mut bytes, name, format)?.map_err(|error| fault(error.to_string()))?;
        String::from_utf8(bytes).map_err(|error| fault(error.to_string()))
    }

    /// As [`Input::write`], without holding the text. The outer error comes before any output.
    pub fn write_to(&self, out: &mut dyn Write, name: Option<&str>, format: OutputFormat) -> Result<io::Result<()>> {
        match &self.kind {
            Kind::Class2(g) => format::write_to(out, g.space(), name, format),
            Kind::Higher(g) => format::write_higher(out, &g.0, name, format),
        }
    }
}

/// The invariants of an input.
pub fn invariants(input: &Input, effort: Effort, settings: &Settings) -> Result<Invariants> {
    let control = &settings.started().control;
    match &input.kind {
        Kind::Class2(g) => g.invariants(effort, control),
        Kind::Higher(g) => g.invariants(effort, control),
    }
}

/// The direct and the central factors of an input.
pub fn decomposition(input: &Input, settings: &Settings) -> Result<Decomposition> {
    let control = &settings.started().control;
    match &input.kind {
        Kind::Class2(g) => g.decomposition(control),
        Kind::Higher(g) => g.decomposition(control),
    }
}

/// The direct product of two inputs. It is a space if both have one.
pub fn direct_product(g: &Input, h: &Input, control: &Control) -> Result<Input> {
    if let (Some(g), Some(h)) = (g.space(), h.space()) {
        return Ok(families::direct_product(g, h)?.into());
    }
    Input::of_weighted(g.weighted(control)?.direct_product(&h.weighted(control)?, control)?)
}

/// Checks by multiplication that all that is claimed maps `g` to `h`, which should be [comparable](super::comparable).
///
/// [`Error::Invalid`](crate::Error::Invalid) says what fails.
pub fn verify(claim: &Claim, g: &Input, h: &Input) -> Result<()> {
    match (&g.kind, &h.kind) {
        (Kind::Class2(g), Kind::Class2(h)) => claim.verify_on([g.space(), h.space()], || Ok([g.group()?, h.group()?])),
        (Kind::Higher(g), Kind::Higher(h)) => claim.verify_higher(&g.0, &h.0),
        _ => Err(Error::Invalid("the groups differ in their p-classes".into())),
    }
}

// What the rest of the layer builds on.
impl Input {
    /// For a group of p-class 3 or more.
    pub(super) fn of_weighted(group: PGroup) -> Result<Self> {
        Ok(Kind::Higher(Higher::own(group)?).into())
    }

    /// Its group as a weighted pc presentation. It fails for a space that has no group.
    pub(super) fn weighted(&self, control: &Control) -> Result<PGroup> {
        match &self.kind {
            Kind::Class2(g) => PGroup::of_space(g.group()?.space(), control),
            Kind::Higher(g) => Ok(g.group().clone()),
        }
    }

    /// The trivial group belongs to every prime. Any other input is left as it is.
    pub(super) fn set_prime_if_trivial(&mut self, field: Field) {
        match &mut self.kind {
            Kind::Class2(g) => g.set_prime_if_trivial(field),
            Kind::Higher(_) => {}
        }
    }

    /// The same without the user's generators, which may take much more memory.
    pub(super) fn unmarked(&self) -> Self {
        let kind = match &self.kind {
            Kind::Class2(g) => Kind::Class2(Class2::Space(g.space().clone())),
            Kind::Higher(g) => Kind::Higher(Higher::own(g.group().clone()).unwrap_or_else(|_| g.clone())),
        };
        Self { kind, ..self.clone() }
    }

    /// Few words that are equal for two inputs just when [`Input::words`] are. They are compared only within one run.
    pub(super) fn key(&self) -> Vec<u32> {
        match &self.kind {
            Kind::Class2(g) => g.key(),
            Kind::Higher(g) => g.group().words(),
        }
    }

    /// Invariants that take next to no time. They are compared only within one run.
    pub(super) fn cheap_invariants(&self, control: &Control) -> Result<Vec<usize>> {
        match &self.kind {
            Kind::Class2(g) => census::cheap_invariants(g.space(), control),
            Kind::Higher(g) => Ok(g.cheap_invariants()),
        }
    }

    /// A copy whose distribution depends only on the isomorphism class. The checks rest on that.
    pub(super) fn disguised(&self, rng: &mut impl RngCore, control: &Control) -> Result<Self> {
        match &self.kind {
            Kind::Class2(g) => Ok(g.disguised(rng).0.into()),
            Kind::Higher(g) => Ok(Kind::Higher(g.disguised(rng, control)?.0).into()),
        }
    }

    /// The search for an isomorphism.
    pub(super) fn decide(&self, other: &Self, settings: &Settings) -> Result<Decision> {
        match (&self.kind, &other.kind) {
            (Kind::Class2(g), Kind::Class2(h)) => Ok(match g.isometry(h, settings)? {
                Verdict::Isomorphic(witness) => Decision::Same(Proof::Witness(witness)),
                Verdict::NotIsomorphic(reason) => Decision::Different(reason),
            }),
            (Kind::Higher(g), Kind::Higher(h)) => Ok(match g.isomorphism(h, settings)? {
                Ok(map) => Decision::Same(Proof::Map(map)),
                Err(reason) => Decision::Different(reason),
            }),
            (Kind::Higher(g), Kind::Class2(h)) => Ok(Decision::Different(g.differs_from(h.space()))),
            (Kind::Class2(g), Kind::Higher(h)) => Ok(Decision::Different(h.differs_from(g.space()).reversed())),
        }
    }

    /// A reason of the search, in a group theorist's words.
    pub(super) fn explain(&self, other: &Self, reason: &Reason, control: &Control) -> String {
        match (&self.kind, &other.kind) {
            (Kind::Class2(g), Kind::Class2(h)) => structure::explain(g.space(), h.space(), reason, control),
            _ => reason.to_string(),
        }
    }

    /// The search for a canonical form. Under the working rules its id is empty.
    pub(super) fn form(&self, rules: Rules, settings: &Settings) -> Result<Form> {
        match &self.kind {
            Kind::Class2(g) if matches!(rules, Rules::Working) => {
                let (form, witness) = crate::engine::working_form(g.space(), &settings.options(rules))?;
                Ok(Form { id: String::new(), form: form.into(), proof: Proof::Witness(witness) })
            }
            Kind::Class2(g) => {
                let found = crate::canonical_form(g.space(), &settings.options(rules))?;
                Ok(Form { id: found.id, form: found.space.into(), proof: Proof::Witness(found.witness) })
            }
            Kind::Higher(g) => {
                let found = g.form(settings)?;
                Ok(Form { id: found.id, form: Kind::Higher(found.form).into(), proof: Proof::Map(found.map) })
            }
        }
    }

    /// The search for automorphisms.
    pub(super) fn symmetry(&self, settings: &Settings) -> Result<Symmetry> {
        match &self.kind {
            Kind::Class2(g) => g.autometries(settings).map(Symmetry::Autometries),
            Kind::Higher(g) => g.automorphisms(settings).map(Symmetry::Lifted),
        }
    }

    /// The action on V of a uniform automorphism, whatever the faults of `search`.
    ///
    /// Given the disguised copy, the disguise is uniform among the isomorphisms to it. So it stays uniform when it is
    /// followed by any way back. There is no result if the search finds none.
    pub(super) fn uniform_autometry(
        &self,
        rng: &mut impl RngCore,
        control: &Control,
        search: impl FnOnce(&Self) -> Result<Decision>,
    ) -> Result<Option<Matrix>> {
        match &self.kind {
            Kind::Class2(g) => {
                let (copy, there) = g.disguised(rng);
                Ok(match search(&copy.clone().into())? {
                    Decision::Same(Proof::Witness(back)) => {
                        back.verify(&copy, g.space()).ok().map(|()| &there * back.a())
                    }
                    _ => None,
                })
            }
            Kind::Higher(g) => {
                let (copy, origins) = g.disguised(rng, control)?;
                Ok(match search(&Kind::Higher(copy.clone()).into())? {
                    Decision::Same(Proof::Map(back)) => g.action_through(&copy, &origins, &back),
                    _ => None,
                })
            }
        }
    }

    pub(super) fn meaning_of_autometry(&self) -> String {
        match &self.kind {
            Kind::Class2(g) => g.meaning_of_autometry(),
            Kind::Higher(_) => "a linear map of G/Phi(G) that an automorphism induces".into(),
        }
    }

    /// The automorphisms that [`Symmetry::maps`] leaves out.
    pub(super) fn kernel(&self) -> Option<Kernel> {
        match &self.kind {
            Kind::Class2(g) => Some(g.kernel()).filter(|kernel| kernel.rank > 0),
            Kind::Higher(_) => None,
        }
    }

    pub(super) fn kernel_maps(&self, control: &Control) -> Result<Vec<Map>> {
        match &self.kind {
            Kind::Class2(g) => g.kernel_maps(control),
            Kind::Higher(_) => Ok(Vec::new()),
        }
    }

    /// The automorphisms of these witnesses from the space to itself.
    pub(super) fn lifts(&self, witnesses: &[Witness], control: &Control) -> Result<Vec<Map>> {
        match &self.kind {
            Kind::Class2(g) => g.lifts(witnesses, control),
            Kind::Higher(g) => Err(g.0.has_no_space()),
        }
    }
}

/// An isomorphism on the generators of its source, and on all the elements that have names there.
#[derive(Clone, Debug)]
pub(super) struct Maps {
    pub on_generators: Map,
    pub on_named_elements: Map,
}

fn mismatch() -> Error {
    Error::Invalid("the answer is for another kind of group".into())
}

impl Proof {
    pub(super) fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Witness(witness) => Some(witness),
            Self::Map(_) => None,
        }
    }

    /// Checks by multiplication alone that it maps `g` to `h`.
    pub(super) fn verify(&self, g: &Input, h: &Input) -> Result<()> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => witness.verify(g.space(), h.space()),
            (Self::Map(map), Kind::Higher(g), Kind::Higher(h)) => g.verify(map, h),
            _ => Err(mismatch()),
        }
    }

    pub(super) fn maps(&self, g: &Input, h: &Input) -> Result<Maps> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => g.through(h, witness, |map| Maps {
                on_generators: class2::on_generators(map),
                on_named_elements: class2::on_named_elements(map),
            }),
            (Self::Map(map), Kind::Higher(g), Kind::Higher(h)) => Ok(Maps {
                on_generators: g.on_generators(h, &g.images(h, map)),
                on_named_elements: g.on_named_elements(h, map),
            }),
            _ => Err(mismatch()),
        }
    }

    pub(super) fn code(&self, g: &Input, h: &Input, language: Language) -> Result<String> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => {
                g.through(h, witness, |map| format::write_isomorphism(map, language))
            }
            (Self::Map(map), Kind::Higher(g), Kind::Higher(h)) => {
                Ok(format::write_higher_isomorphism(&g.0, &h.0, &g.images(h, map), language))
            }
            _ => Err(mismatch()),
        }
    }
}

impl Symmetry {
    /// The order of the group that is induced on V.
    pub(super) fn autometry_order(&self) -> &BigUint {
        match self {
            Self::Autometries(found) => &found.order,
            Self::Lifted(found) => &found.top_order,
        }
    }

    /// The order of Aut(G), if there is a group.
    pub(super) fn order(&self, input: &Input) -> Option<BigUint> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => found.group_order(g.space()),
            (Self::Lifted(found), _) => Some(found.order.clone()),
            _ => None,
        }
    }

    /// The order of Inn(G), if there is a group.
    pub(super) fn inner_order(&self, input: &Input) -> Option<BigUint> {
        match self {
            Self::Autometries(_) => structure::inner_order(input.space()?),
            Self::Lifted(found) => Some(found.inner_order.clone()),
        }
    }

    /// Whether uniform automorphisms bear out the number of those that are trivial on V.
    pub(super) fn confirms_kernel(
        &self,
        input: &Input,
        rounds: i32,
        rng: &mut impl RngCore,
        control: &Control,
    ) -> Result<bool> {
        match (self, &input.kind) {
            (Self::Lifted(found), Kind::Higher(g)) => g.confirms_kernel(found, rounds, rng, control),
            // In p-class 2 they are all the central maps.
            _ => Ok(true),
        }
    }

    pub(super) fn generation_is_proved(&self) -> bool {
        match self {
            Self::Autometries(found) => found.generation_is_proved,
            Self::Lifted(_) => true,
        }
    }

    pub(super) fn witnesses(&self) -> Option<&[Witness]> {
        match self {
            Self::Autometries(found) => Some(&found.generators),
            Self::Lifted(_) => None,
        }
    }

    /// The actions of the generators on V, each verified anew.
    pub(super) fn verified_actions(&self, input: &Input, control: &Control) -> Result<Vec<Matrix>> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => {
                let action = |witness: &Witness| {
                    control.check()?;
                    witness.verify(g.space(), g.space()).map(|()| witness.a().clone())
                };
                found.generators.iter().map(action).collect()
            }
            (Self::Lifted(found), Kind::Higher(g)) => g.verified_actions(found, control),
            _ => Err(mismatch()),
        }
    }

    /// Automorphisms that generate Aut(G) together with [`Input::kernel`].
    pub(super) fn maps(&self, input: &Input, control: &Control) -> Result<Vec<Map>> {
        match (self, &input.kind) {
            (Self::Autometries(found), _) => input.lifts(&found.generators, control),
            (Self::Lifted(found), Kind::Higher(g)) => {
                let spelt = |map| control.check().map(|()| g.on_generators(g, &g.images_under(map)));
                found.generators.iter().map(spelt).collect()
            }
            _ => Err(mismatch()),
        }
    }

    pub(super) fn code(&self, input: &Input, name: Option<&str>, language: Language) -> Result<String> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => {
                format::write_automorphisms(&*g.group()?, found, name, language)
            }
            (Self::Lifted(found), Kind::Higher(g)) => {
                let images = found.generators.iter().map(|map| g.images_under(map));
                Ok(format::write_higher_automorphisms(&g.0, images, &found.order, name, language))
            }
            _ => Err(mismatch()),
        }
    }
}
