//! What it takes to accept a presentation as a finite p-group of any class.
//!
//! A polycyclic presentation must be consistent. For any other, the p-quotient algorithm finds the group once it is
//! known to be a finite p-group. It is known to be one if
//! - the text bounds its p-class;
//! - it is nilpotent by the text or the relations, and G/G' is a finite p-group;
//! - its exponent is at most 4 (Burnside, Sanov);
//! - or a subgroup that is visibly a finite p-group has an index that is a power of p, by coset enumeration.

use itertools::Itertools;

use super::abelianisation::{Abelianisation, abelianisation, prime_of};
use super::finiteness::bounded_subgroup;
use super::marked::Spelling;
use crate::group::collected::Collected;
use crate::group::evidence::ADVICE;
use crate::group::fault::Fault;
use crate::group::forcing::Knowledge;
use crate::group::limits::COSET_STEPS;
use crate::group::model::Model;
use crate::group::pc::Polycyclic;
use crate::group::presentation::{Claims, Presentation};
use crate::group::proof::{self, Finding};
use crate::group::{cosets, quotient};
use crate::pgroup::{Element, Laws, Marking, Pc, Presented, first_quotient, next_quotient, weigh};
use crate::{Control, Error, Field, Result};

/// A presented group, and whether it is proved to be all of the group that was given.
pub(in crate::group) enum Taken {
    Low { model: Model, is_whole: bool },
    Higher { marking: Marking, spelling: Spelling, is_whole: bool },
}

/// A presentation with the laws that its text claims.
struct WithLaws<'a> {
    presentation: &'a Presentation,
    claims: Claims,
    control: &'a Control,
}

impl Presented for WithLaws<'_> {
    fn generator_count(&self) -> usize {
        self.presentation.names.len()
    }

    fn evaluate(&self, pc: &Pc, images: &[Element], found: &mut dyn FnMut(Element)) -> Result<()> {
        for (i, j) in self.presentation.omitted_pairs(&self.presentation.each_generator(|g| g)) {
            found(pc.commutator(&images[j], &images[i]));
        }
        self.presentation.evaluate((pc, images), self.control, |_, value| {
            found(value);
            Ok(())
        })
    }

    fn laws(&self) -> Laws {
        // The bound on the p-class implies one on the class, which is dearer to enforce.
        let class = self.claims.class.filter(|&class| self.claims.p_class.is_none_or(|p_class| class < p_class));
        Laws {
            exponent: self.claims.exponent_bound().map(i64::unsigned_abs),
            class: class.map(|class| usize::try_from(class).unwrap_or(usize::MAX)),
            metabelian: self.claims.metabelian,
        }
    }
}

/// A p-quotient, and whether it is the largest.
struct Reached {
    marking: Marking,
    is_largest: bool,
}

impl Reached {
    fn describe(&self) -> String {
        let group = &self.marking.group;
        let p = group.field().p();
        match self.is_largest {
            true => {
                format!("Its largest {p}-quotient has order {p}^{} and p-class {}", group.length(), group.p_class())
            }
            false => format!("It has a quotient of order {p}^{} and p-class {}", group.length(), group.p_class()),
        }
    }
}

impl WithLaws<'_> {
    /// The p-quotient, as far as the claims allow, or as soon as it is longer than `longest`.
    fn reach(&self, p: u32, longest: usize) -> Result<Reached> {
        let mut marking = first_quotient(self, Field::new(p.into())?)?;
        let is_short = |marking: &Marking| {
            let p_class = marking.group.p_class() as u64;
            marking.group.length() <= longest && self.claims.p_class.is_none_or(|bound| p_class < bound)
        };
        while is_short(&marking) {
            match next_quotient(self, &marking, self.control)? {
                Some(next) => marking = next,
                None => return Ok(Reached { marking, is_largest: true }),
            }
        }
        Ok(Reached { marking, is_largest: false })
    }

    fn taken(&self, marking: Marking, is_whole: bool) -> Result<Taken> {
        let Self { presentation, claims, control } = *self;
        let p = marking.group.field().p();
        if marking.group.p_class() <= 2 {
            return Ok(Taken::Low { model: quotient::largest(presentation, p, claims, control)?, is_whole });
        }
        // This prefers powers as definitions, which make shorter words.
        let marking = weigh(marking.group.pc(), &marking.generators, control)?;
        self.checked(marking, Spelling::Definitions, is_whole)
    }

    fn checked(&self, marking: Marking, spelling: Spelling, is_whole: bool) -> Result<Taken> {
        match self.presentation.first_broken(marking.group.pc(), &marking.generators, self.control)? {
            Some(_) => {
                Err(Error::Internal("the group computed from a presentation breaks one of its relations".into()))
            }
            None => Ok(Taken::Higher { marking, spelling, is_whole }),
        }
    }

    fn polycyclic(&self, polycyclic: &Polycyclic, p: u32, length: usize) -> Result<Taken, Fault> {
        let Self { presentation, claims, control } = *self;
        let model = quotient::largest(presentation, p, claims, control)?;
        if polycyclic.is_all_in(&model) {
            return Ok(Taken::Low { model, is_whole: true });
        }
        let collected = Collected::new(polycyclic, presentation, p, control)?;
        collected.check_consistency(&presentation.names, control)?;
        if presentation.relations.len() > polycyclic.rules.len() {
            collected.check_relations(presentation, control)?;
        }
        let marking = weigh(&collected.pc, &collected.generators(), control)?;
        let is_too_deep = claims.p_class.is_some_and(|bound| marking.group.p_class() as u64 > bound);
        if is_too_deep || self.laws() != Laws::default() {
            let lawful = self.reach(p, usize::MAX)?.marking;
            if lawful.group.length() < length && claims.p_group && claims.p_class.is_some() {
                return Ok(self.taken(lawful, true)?);
            } else if lawful.group.length() < length {
                return Err(Fault::general(format!(
                    "the pc presentation defines a group of order {p}^{length}, but the largest quotient with the \
                     class and exponent that the text states has order {p}^{}",
                    lawful.group.length()
                )));
            }
        }
        let first_layer = marking.basis.iter().map(|&g| collected.generators()[g].clone()).collect_vec();
        let images = marking.group.images(&collected.pc, &first_layer);
        Ok(self.checked(marking, Spelling::Normal { collected: Box::new(collected), images }, true)?)
    }

    /// The group of a presentation that is not polycyclic.
    fn finite(&self, known: &mut Knowledge) -> Result<Taken, Fault> {
        let Self { presentation, claims, control } = *self;
        let shown = known.prime(claims);
        if let Some(p) = shown.filter(|_| claims.p_class.is_none() || claims.prime == shown)
            && known.missing(claims, control)?.is_empty()
        {
            return Ok(Taken::Low { model: quotient::largest(presentation, p, claims, control)?, is_whole: true });
        }
        let is_cut = claims.p_class.is_some() || claims.p_group && claims.class.is_some();
        if is_cut {
            let p = self.prime_of_quotient(known)?;
            return Ok(self.taken(self.reach(p, usize::MAX)?.marking, true)?);
        }
        let cause = match abelianisation(presentation, claims.exponent_bound(), control)? {
            _ if claims.p_group && claims.exponent_bound().is_none() => {
                let marking = self.reach(self.prime_of_quotient(known)?, usize::MAX)?.marking;
                return Ok(self.taken(marking, false)?);
            }
            Abelianisation::Finite(order) if order == 1u32.into() => {
                self.by_cosets(known, "G/G' is trivial, so this is no p-group unless it is the trivial group".into())?
            }
            Abelianisation::Finite(order) => match prime_of(&order) {
                Some(p) => self.prove(known, p)?,
                None if order.bits() <= 31 => Err(format!("G/G' has order {order}, so this is no p-group")),
                None => Err(format!("G/G' has order {order}, so this is no p-group for a prime below 2^31")),
            },
            Abelianisation::Infinite => Err("G/G' is infinite, so this is no finite p-group".into()),
            Abelianisation::Unknown => {
                self.by_cosets(known, "the presentation is too large to be proved finite".into())?
            }
        };
        let other = match claims.pc || claims.others_commute {
            true => "",
            false => "; if generators with no relation between them commute, pass --from pc",
        };
        let prime = if shown.is_none() { " and --prime" } else { "" };
        cause.map_err(|cause| Fault::general(format!("{cause}. {ADVICE}{prime}{other}")))
    }

    fn prime_of_quotient(&self, known: &Knowledge) -> Result<u32, Fault> {
        let claims = self.claims;
        let shown = match abelianisation(self.presentation, claims.exponent_bound(), self.control)? {
            _ if claims.exponent || claims.p_group => claims.prime,
            Abelianisation::Finite(order) if order > 1u32.into() => prime_of(&order),
            _ => None,
        };
        match (shown, claims.prime) {
            (Some(p), Some(given)) if p != given => {
                Err(Fault::general(format!("p is given as {given}, but the relations make G/G' a {p}-group")))
            }
            _ => (shown.or(claims.prime).or_else(|| known.only_prime()))
                .ok_or_else(|| Fault::general("the relations do not show which prime is meant; give it with --prime")),
        }
    }

    /// The proof that is made for p-class 2, which needs no cover, or else `cause`.
    fn by_cosets(&self, known: &Knowledge, cause: String) -> Result<Result<Taken, String>> {
        Ok(match proof::by_cosets(self.presentation, self.claims, known, self.control)? {
            Finding::Proved(model) => Ok(Taken::Low { model, is_whole: true }),
            Finding::Refuted(_) | Finding::Open(_) => Err(cause),
        })
    }

    /// The group, if it can be proved to be a finite p-group, given that G/G' is one. Otherwise what is known.
    fn prove(&self, known: &mut Knowledge, p: u32) -> Result<Result<Taken, String>> {
        let Self { presentation, claims, control } = *self;
        let count = presentation.names.len();
        let subgroup = bounded_subgroup(known, count, p, control)?;
        let is_finite = subgroup.generators.len() == count
            || claims.class.is_some()
            || claims.exponent_bound().is_some_and(|exponent| exponent <= 4)
            || known.has_class_2(control)?;
        let capacity = cosets::capacity(count);
        let longest = if is_finite { usize::MAX } else { subgroup.length + capacity.ilog(p as usize) as usize };
        let reached = match self.reach(p, longest) {
            Err(Error::Undecided(cause) | Error::Invalid(cause)) if control.check().is_ok() => {
                return self.by_cosets(known, cause);
            }
            reached => reached?,
        };
        if is_finite {
            return self.taken(reached.marking, true).map(Ok);
        }
        let open = |reason: String| {
            format!("this is not proved to be a finite {p}-group: coset enumeration {reason}. {}", reached.describe())
        };
        if !reached.is_largest {
            return Ok(Err(open(format!("would pass its limit of {capacity} cosets"))));
        }
        let (relators, is_exact) = proof::relators(presentation, claims, control)?;
        let Some(action) = cosets::action(count, &relators, &subgroup.generators, control)? else {
            let cause = open(format!("does not end within {capacity} cosets and 2^{} steps", COSET_STEPS.ilog2()));
            return if reached.marking.group.p_class() <= 2 { self.by_cosets(known, cause) } else { Ok(Err(cause)) };
        };
        let index = action.first().map_or(1, Vec::len);
        Ok(match is_exact {
            _ if (p as usize).pow(index.ilog(p as usize)) == index => Ok(self.taken(reached.marking, true)?),
            true => Err(format!(
                "coset enumeration finds a subgroup of index {index}, so this is no {p}-group. {}",
                reached.describe()
            )),
            false => Err(open("cannot use all that is given".into())),
        })
    }
}

impl Presentation {
    /// The finite p-group of any class that this defines, or with `p_class` its largest quotient of that p-class.
    ///
    /// A polycyclic group is taken whole even then.
    pub(in crate::group) fn take_any_class(
        &self,
        polycyclic: Option<Polycyclic>,
        claims: Claims,
        p_class: Option<usize>,
        control: &Control,
    ) -> Result<Taken, Fault> {
        let whole = WithLaws { presentation: self, claims, control };
        let order = polycyclic.as_ref().and_then(Polycyclic::order);
        let order = order.filter(|&(p, _)| !claims.p_group || claims.prime == Some(p));
        match (&polycyclic, order) {
            (Some(polycyclic), Some((p, length))) => return whole.polycyclic(polycyclic, p, length),
            (Some(polycyclic), None) if p_class.is_none() && !claims.p_group => {
                return Err(polycyclic.no_p_group(self));
            }
            _ => {}
        }
        let mut known = Knowledge::gather(self, claims, control)?;
        let Some(p_class) = p_class else { return whole.finite(&mut known) };
        let p = whole.prime_of_quotient(&known)?;
        let cut = WithLaws { claims: claims.with_p_class(Some(p_class as u64)), ..whole };
        let is_whole = claims.p_class.is_some_and(|bound| bound <= p_class as u64);
        Ok(cut.taken(cut.reach(p, usize::MAX)?.marking, is_whole)?)
    }
}
