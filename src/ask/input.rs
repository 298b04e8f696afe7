//! A group or a space, and the way from each question to the code for its kind.
//!
//! A new kind of group is a variant of [`Kind`], with one of [`Proof`] and one of [`Symmetry`]. Every `match` on those
//! three is in this file.

use std::io::{self, Write};
use std::sync::Arc;

use rand::RngCore;
use serde::{Serialize, Serializer};

use super::class2::{self, Class2};
use super::parts::{Decomposition, Dimensions, Effort, Invariants, Kernel, Map};
use super::settings::{Rules, Settings};
use crate::format::{self, Claim, Language, OutputFormat, Record};
use crate::group::MarkedGroup;
use crate::{
    Autometries, BigUint, Control, Field, Matrix, Reason, Result, Scheme, Space, Verdict, Witness, census, structure,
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
}

/// A verified isomorphism between two inputs.
#[derive(Clone, Debug)]
pub(super) enum Proof {
    Witness(Witness),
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
            },
        }
    }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.kind {
            Kind::Class2(g) => g.space().serialize(serializer),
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
        }
    }

    /// The space, or the space of the group if it has p-class at most 2.
    pub fn space(&self) -> Option<&Space> {
        match &self.kind {
            Kind::Class2(g) => Some(g.space()),
        }
    }

    /// The field of a space, or GF(p) for a p-group.
    pub fn field(&self) -> Field {
        match &self.kind {
            Kind::Class2(g) => g.space().field(),
        }
    }

    /// Its q, n and m.
    pub fn dimensions(&self) -> Dimensions {
        match &self.kind {
            Kind::Class2(g) => g.dimensions(),
        }
    }

    /// About how many words of memory it takes.
    pub fn weight(&self) -> usize {
        match &self.kind {
            Kind::Class2(g) => g.space().m() * g.space().n().pow(2),
        }
    }

    /// Words that are the same in every release, and equal for two inputs just when they serialise alike.
    pub fn words(&self) -> Vec<u32> {
        match &self.kind {
            Kind::Class2(g) => g.words(),
        }
    }

    /// The names of the generators that maps are given on. It fails for a space that has no group.
    pub fn generator_names(&self) -> Result<Vec<String>> {
        match &self.kind {
            Kind::Class2(g) => Ok(g.group()?.names().to_vec()),
        }
    }

    /// The scheme that its id is in. It fails if the settings name one that has no id for it.
    pub fn scheme(&self, settings: &Settings) -> Result<Scheme> {
        settings.scheme_from(match &self.kind {
            Kind::Class2(g) => g.first_scheme(),
        })
    }

    /// What the method of the settings will do with this input, if it has a plan to announce.
    pub fn plan(&self, settings: &Settings) -> Result<Option<String>> {
        match &self.kind {
            Kind::Class2(g) => g.plan(settings),
        }
    }

    /// The same with a space replaced by its group, which over GF(p^k) restricts scalars.
    pub fn into_group(self) -> Result<Self> {
        let kind = match self.kind {
            Kind::Class2(g) => Kind::Class2(g.into_group()?),
        };
        Ok(Self { kind, ..self })
    }

    /// An isomorphic input on random generators, the same for a seed on every platform.
    #[must_use]
    pub fn scrambled(&self, seed: u64) -> Self {
        match &self.kind {
            Kind::Class2(g) => g.space().scrambled(seed).into(),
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
        }
    }
}

/// The invariants of an input.
pub fn invariants(input: &Input, effort: Effort, settings: &Settings) -> Result<Invariants> {
    let control = &settings.started().control;
    match &input.kind {
        Kind::Class2(g) => g.invariants(effort, control),
    }
}

/// The direct and the central factors of an input.
pub fn decomposition(input: &Input, settings: &Settings) -> Result<Decomposition> {
    let control = &settings.started().control;
    match &input.kind {
        Kind::Class2(g) => g.decomposition(control),
    }
}

/// Checks by multiplication that all that is claimed maps `g` to `h`, which should be [comparable](super::comparable).
///
/// [`Error::Invalid`](crate::Error::Invalid) says what fails.
pub fn verify(claim: &Claim, g: &Input, h: &Input) -> Result<()> {
    match (&g.kind, &h.kind) {
        (Kind::Class2(g), Kind::Class2(h)) => claim.verify_on([g.space(), h.space()], || Ok([g.group()?, h.group()?])),
    }
}

// What the rest of the layer builds on.
impl Input {
    /// The trivial group belongs to every prime. Any other input is left as it is.
    pub(super) fn set_prime_if_trivial(&mut self, field: Field) {
        match &mut self.kind {
            Kind::Class2(g) => g.set_prime_if_trivial(field),
        }
    }

    /// The same without the user's generators, which may take much more memory.
    pub(super) fn unmarked(&self) -> Self {
        let kind = match &self.kind {
            Kind::Class2(g) => Kind::Class2(Class2::Space(g.space().clone())),
        };
        Self { kind, ..self.clone() }
    }

    /// Few words that are equal for two inputs just when [`Input::words`] are. They are compared only within one run.
    pub(super) fn key(&self) -> Vec<u32> {
        match &self.kind {
            Kind::Class2(g) => g.key(),
        }
    }

    /// Invariants that take next to no time. They are compared only within one run.
    pub(super) fn cheap_invariants(&self, control: &Control) -> Result<Vec<usize>> {
        match &self.kind {
            Kind::Class2(g) => census::cheap_invariants(g.space(), control),
        }
    }

    /// A copy whose distribution depends only on the isomorphism class. The checks rest on that.
    pub(super) fn disguised(&self, rng: &mut impl RngCore) -> Self {
        match &self.kind {
            Kind::Class2(g) => g.disguised(rng).0.into(),
        }
    }

    /// The search for an isomorphism.
    pub(super) fn decide(&self, other: &Self, settings: &Settings) -> Result<Decision> {
        match (&self.kind, &other.kind) {
            (Kind::Class2(g), Kind::Class2(h)) => Ok(match g.isometry(h, settings)? {
                Verdict::Isomorphic(witness) => Decision::Same(Proof::Witness(witness)),
                Verdict::NotIsomorphic(reason) => Decision::Different(reason),
            }),
        }
    }

    /// A reason of the search, in a group theorist's words.
    pub(super) fn explain(&self, other: &Self, reason: &Reason, control: &Control) -> String {
        match (&self.kind, &other.kind) {
            (Kind::Class2(g), Kind::Class2(h)) => structure::explain(g.space(), h.space(), reason, control),
        }
    }

    /// The search for a canonical form.
    pub(super) fn form(&self, rules: Rules, settings: &Settings) -> Result<Form> {
        match &self.kind {
            Kind::Class2(g) => {
                let found = crate::canonical_form(g.space(), &settings.options(rules))?;
                Ok(Form { id: found.id, form: found.space.into(), proof: Proof::Witness(found.witness) })
            }
        }
    }

    /// The search for automorphisms.
    pub(super) fn symmetry(&self, settings: &Settings) -> Result<Symmetry> {
        match &self.kind {
            Kind::Class2(g) => g.autometries(settings).map(Symmetry::Autometries),
        }
    }

    /// The action on V of a uniform automorphism, whatever the faults of `search`.
    ///
    /// Given the disguised copy, the disguise is uniform among the isomorphisms to it. So it stays uniform when it is
    /// followed by any way back. There is no result if the search finds none.
    pub(super) fn uniform_autometry(
        &self,
        rng: &mut impl RngCore,
        search: impl FnOnce(&Self) -> Result<Decision>,
    ) -> Result<Option<Matrix>> {
        match &self.kind {
            Kind::Class2(g) => {
                let (copy, there) = g.disguised(rng);
                Ok(match search(&copy.clone().into())? {
                    Decision::Same(Proof::Witness(back)) => {
                        back.verify(&copy, g.space()).ok().map(|()| &there * back.a())
                    }
                    Decision::Different(_) => None,
                })
            }
        }
    }

    /// The order of Inn(G), if there is a group.
    pub(super) fn inner_order(&self) -> Option<BigUint> {
        match &self.kind {
            Kind::Class2(g) => structure::inner_order(g.space()),
        }
    }

    pub(super) fn meaning_of_autometry(&self) -> String {
        match &self.kind {
            Kind::Class2(g) => g.meaning_of_autometry(),
        }
    }

    /// The automorphisms that [`Symmetry::maps`] leaves out.
    pub(super) fn kernel(&self) -> Option<Kernel> {
        match &self.kind {
            Kind::Class2(g) => Some(g.kernel()).filter(|kernel| kernel.rank > 0),
        }
    }

    pub(super) fn kernel_maps(&self, control: &Control) -> Result<Vec<Map>> {
        match &self.kind {
            Kind::Class2(g) => g.kernel_maps(control),
        }
    }

    /// The automorphisms of these witnesses from the space to itself.
    pub(super) fn lifts(&self, witnesses: &[Witness], control: &Control) -> Result<Vec<Map>> {
        match &self.kind {
            Kind::Class2(g) => g.lifts(witnesses, control),
        }
    }
}

/// An isomorphism on the generators of its source, and on all the elements that have names there.
#[derive(Clone, Debug)]
pub(super) struct Maps {
    pub on_generators: Map,
    pub on_named_elements: Map,
}

impl Proof {
    pub(super) fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Witness(witness) => Some(witness),
        }
    }

    /// Checks by multiplication alone that it maps `g` to `h`.
    pub(super) fn verify(&self, g: &Input, h: &Input) -> Result<()> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => witness.verify(g.space(), h.space()),
        }
    }

    pub(super) fn maps(&self, g: &Input, h: &Input) -> Result<Maps> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => g.through(h, witness, |map| Maps {
                on_generators: class2::on_generators(map),
                on_named_elements: class2::on_named_elements(map),
            }),
        }
    }

    pub(super) fn code(&self, g: &Input, h: &Input, language: Language) -> Result<String> {
        match (self, &g.kind, &h.kind) {
            (Self::Witness(witness), Kind::Class2(g), Kind::Class2(h)) => {
                g.through(h, witness, |map| format::write_isomorphism(map, language))
            }
        }
    }
}

impl Symmetry {
    /// The order of the group that is induced on V.
    pub(super) fn autometry_order(&self) -> &BigUint {
        match self {
            Self::Autometries(found) => &found.order,
        }
    }

    /// The order of Aut(G), if there is a group.
    pub(super) fn order(&self, input: &Input) -> Option<BigUint> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => found.group_order(g.space()),
        }
    }

    pub(super) fn generation_is_proved(&self) -> bool {
        match self {
            Self::Autometries(found) => found.generation_is_proved,
        }
    }

    pub(super) fn witnesses(&self) -> Option<&[Witness]> {
        match self {
            Self::Autometries(found) => Some(&found.generators),
        }
    }

    /// The actions of the generators on V, each verified anew, if they settle the whole order.
    ///
    /// They do when the kernel of that action is known in advance.
    pub(super) fn verified_actions(&self, input: &Input, control: &Control) -> Result<Option<Vec<Matrix>>> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => {
                let action = |witness: &Witness| {
                    control.check()?;
                    witness.verify(g.space(), g.space()).map(|()| witness.a().clone())
                };
                found.generators.iter().map(action).collect::<Result<_>>().map(Some)
            }
        }
    }

    /// Automorphisms that generate Aut(G) together with [`Input::kernel`].
    pub(super) fn maps(&self, input: &Input, control: &Control) -> Result<Vec<Map>> {
        match self {
            Self::Autometries(found) => input.lifts(&found.generators, control),
        }
    }

    pub(super) fn code(&self, input: &Input, name: Option<&str>, language: Language) -> Result<String> {
        match (self, &input.kind) {
            (Self::Autometries(found), Kind::Class2(g)) => {
                format::write_automorphisms(&*g.group()?, found, name, language)
            }
        }
    }
}
