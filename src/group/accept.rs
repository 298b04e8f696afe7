//! What it takes to accept a presentation.
//!
//! Its largest quotient of p-class 2, or of class 2 and exponent p, is always computed, and the question is whether that
//! is all of the group. A polycyclic group has at most the product of its relative orders as its order. So when the
//! quotient has just that order, the presentation is consistent and no collection is needed. Any other group is left
//! to `higher`, if those are taken.

use super::collected::Collected;
use super::evidence::{self, ADVICE_FOR_P_CLASS_2};
use super::fault::Fault;
use super::forcing::Knowledge;
use super::higher::{Accepted, Taken, Whole};
use super::marked::{MarkedGroup, Quotient, Source};
use super::model::Model;
use super::pc::Polycyclic;
use super::presentation::{Claims, Presentation, Taking};
use super::proof::{self, Finding};
use super::quotient;
use crate::{Control, Error, Result};

impl Presentation {
    /// The group, if the presentation and the claims make it one of the kind that is taken, or a quotient is wanted.
    pub(crate) fn accept(mut self, mut claims: Claims, taking: Taking, control: &Control) -> Result<Accepted, Fault> {
        // A group that is of p-class 2 by definition is computed as such, to see whether its exponent is p.
        let takes_powers = claims.powers;
        claims.powers |= claims.is_declared() && !claims.quotient;
        if claims.pc || claims.others_commute {
            self.list_pairs(claims.pc)?;
        }
        let given = self.relations.len();
        let is_any_class = taking.any_class && !claims.quotient && !claims.is_declared();
        let polycyclic = match claims.pc.then(|| Polycyclic::recognise(&mut self, &mut claims)) {
            // A generator of infinite order does not stand in the way of a quotient.
            Some(Err(Fault { at: None, .. })) if is_any_class && taking.p_class.is_some() => None,
            recognised => recognised.transpose()?.flatten(),
        };
        // For a quotient, powers are added even where the text leaves a generator infinite.
        let is_cut_down = self.relations.len() > given && !(claims.powers_omitted || claims.exponent);
        let (model, is_whole) = match (polycyclic, claims.prime) {
            (polycyclic, _) if is_any_class => {
                match self.take_any_class(polycyclic, claims, taking.p_class, control)? {
                    Taken::Low { model, is_whole } => (model, is_whole),
                    Taken::Higher { marking, spelling, is_whole } => {
                        let quotient =
                            (!is_whole).then(|| Quotient::PClass(taking.p_class.unwrap_or(marking.group.p_class())));
                        let whole =
                            Whole { marking, names: self.names.clone(), source: Source::Presentation(self), spelling };
                        return Ok(whole.accept(quotient)?);
                    }
                }
            }
            (_, Some(p)) if claims.is_declared() && (claims.exponent || claims.p_group || claims.pc) => {
                (quotient::largest(&self, p, claims, control)?, true)
            }
            (Some(polycyclic), Some(p)) if claims.quotient => {
                let model = quotient::largest(&self, p, claims, control)?;
                let is_whole = polycyclic.is_all_in(&model);
                (model, is_whole)
            }
            (Some(polycyclic), _) if !claims.quotient => (polycyclic.model(&self, claims, control)?, true),
            _ => self.finite(claims, control)?,
        };
        if !takes_powers && model.group.space().powers().is_some() {
            return Err(Fault::general(format!(
                "this group is not of exponent {}, and the reader was not asked to take a power map",
                model.group.field().p()
            )));
        }
        if self.broken_relation(&model.group, &model.generators, control)?.is_some() {
            return Err(
                Error::Internal("the group computed from a presentation breaks one of its relations".into()).into()
            );
        }
        let mut group = MarkedGroup::assemble(model, self.names.clone(), Source::Presentation(self))?;
        let kind =
            if claims.powers { Quotient::PClass(taking.p_class.unwrap_or(2).max(2)) } else { Quotient::Exponent };
        group.quotient = (!is_whole || is_cut_down).then_some(kind);
        Ok(group.into())
    }

    /// The quotient of a presentation that is not polycyclic, and whether it is proved to be the whole group.
    fn finite(&self, claims: Claims, control: &Control) -> Result<(Model, bool), Fault> {
        let mut known = Knowledge::gather(self, claims, control)?;
        let missing = known.missing(claims, control)?;
        match known.prime(claims) {
            Some(p) if claims.is_declared() && claims.prime.is_some_and(|given| given != p) => {
                return Err(Fault::general(format!(
                    "the p of `p-class` is given another value than the {p} of the relations"
                )));
            }
            Some(p) if claims.quotient || missing.is_empty() => {
                return Ok((quotient::largest(self, p, claims, control)?, missing.is_empty()));
            }
            None if claims.quotient || claims.is_declared() => {
                return Err(Fault::general("the relations do not show which prime is meant; give it with --prime"));
            }
            _ => {}
        }
        let cause = match proof::by_cosets(self, claims, &known, control)? {
            Finding::Proved(model) => return Ok((model, true)),
            Finding::Refuted(evidence) => evidence,
            Finding::Open(reason) => format!(
                "the presentation does not declare, and its relations do not visibly force, {}. Coset enumeration \
                 leaves that unproved: {reason}",
                missing.join(" or ")
            ),
        };
        let other = match claims.pc || claims.others_commute {
            true => "",
            false => "; if generators with no relation between them commute, pass --from pc",
        };
        Err(Fault::general(match claims.powers && !claims.exponent {
            true => format!("{cause}. {ADVICE_FOR_P_CLASS_2}, or --quotient for that of class 2 and exponent p{other}"),
            false => format!(
                "{cause}. To read its largest quotient of class 2 and exponent p, which may be a smaller group, pass \
                 --quotient{other}"
            ),
        }))
    }
}

impl Polycyclic {
    /// The group, or the evidence that it is outside the class.
    fn model(&self, presentation: &Presentation, claims: Claims, control: &Control) -> Result<Model, Fault> {
        let (p, length) = self.order().ok_or_else(|| self.no_p_group(presentation))?;
        let model = quotient::largest(presentation, p, Claims { class: None, ..claims }, control)?;
        if self.is_all_in(&model) {
            return Ok(model);
        }
        let names = &presentation.names;
        let collected = Collected::new(self, presentation, p, control)?;
        collected.check_consistency(names, control)?;
        collected.check_relations(presentation, control)?;
        let powers = claims.powers && !claims.exponent;
        let spell = |x: &_| Some(collected.spell(x, names));
        let going = || control.check().is_ok();
        let evidence = evidence::find(&collected.pc, (&collected.generators(), names), (p, powers), spell, going);
        control.check()?;
        Err(Fault::general(match evidence {
            Some(evidence) if powers => format!("{evidence}. {ADVICE_FOR_P_CLASS_2}"),
            Some(evidence) => evidence,
            None => format!(
                "this group of order {p}^{length} is not of {}: the largest quotient that is has order {}",
                claims.kind(p),
                model.group.order()
            ),
        }))
    }
}
