//! A group or space as a text or a family defines it, and its way to being accepted.

use num_bigint::BigInt;

use super::error::Parsed;
use super::{InputFormat, ReadOptions, Record};
use crate::group::{Accepted, Claims, Fault, Presentation, Quotient, Taking};
use crate::pgroup::PGroup;
use crate::structure::families::Construction;
use crate::structure::families::construction::{Form, Monomial, PcRelations};
use crate::{Field, Matrix, Space};

/// Generators have the names beside them, if the text gave each one.
pub(super) enum Definition {
    Presented(Box<Presentation>, Claims),
    /// The group of a Lie ring modulo class 2 and characteristic p, and which of these the ring is not known to have.
    Lie(Box<Presentation>, Claims, Option<String>),
    /// A modulus that is not prime, and the rows of each generator.
    Residues(u32, Vec<Vec<Vec<u32>>>, Option<Vec<String>>),
    Permutations(Vec<Vec<u32>>, Option<Vec<String>>),
    Matrices(Vec<Matrix>, Option<Vec<String>>),
    Constructed(Construction),
    Span(Field, usize, Vec<Matrix>),
    Refused(Fault),
}

/// What a text says of a group beside defining it. A reading that contradicts this does not stand.
#[derive(Clone, Default)]
pub(super) struct Stated {
    pub(super) prime: Option<u32>,
    pub(super) order: Option<BigInt>,
}

impl Stated {
    pub(super) fn check(&self, record: &Record) -> Parsed<()> {
        let p = record.space().field().p();
        let length = record.length();
        let contradicted = match (self.prime, &self.order) {
            _ if !record.is_group() => return Ok(()),
            (Some(stated), _) if stated != p && length > 0 => format!("p = {stated}"),
            (_, Some(stated)) if !record.is_quotient() && *stated != BigInt::from(p).pow(length as u32) => {
                format!("the order {stated}")
            }
            _ => return Ok(()),
        };
        Err(Fault::general(format!("the text states {contradicted}, but this group has order {p}^{length}")))
    }
}

impl Definition {
    /// A pc presentation whose omitted commutators and p-th powers are trivial.
    pub(super) fn pc(presentation: Presentation, p: u32) -> Self {
        let claims = Claims { prime: Some(p), pc: true, powers_omitted: true, ..Claims::default() };
        Self::Presented(Box::new(presentation), claims)
    }

    fn of_relations(pc: &PcRelations) -> Parsed<Self> {
        let mut presentation = Presentation::numbered("g", pc.length)?;
        // These are not the generators that a system gives the group, so code must not take them by position.
        presentation.is_unordered = true;
        let word = |presentation: &mut Presentation, value: &Monomial| {
            let words = &mut presentation.words;
            let factors: Vec<_> = value.iter().map(|&(g, exponent)| words.monomial(g, [exponent])).collect();
            Some(words.product_of(&factors))
        };
        for (&g, value) in &pc.powers {
            let right = word(&mut presentation, value);
            presentation.add_power(g, pc.p.into(), right, 0);
        }
        for (&(j, i), value) in &pc.commutators {
            let right = word(&mut presentation, value);
            presentation.add_commutator(j, i, right, 0);
        }
        Ok(Self::pc(presentation, pc.p))
    }

    /// The group as a factor of a product, if it is in a form that can be one.
    pub(super) fn as_construction(&self, options: &ReadOptions, stated: &Stated) -> Parsed<Option<Construction>> {
        Ok(match self {
            Self::Permutations(generators, _) => Some(Construction(Form::Permutations(generators.clone()))),
            Self::Matrices(generators, _)
                if generators.iter().all(|x| x.is_invertible() && x.rows() == generators[0].rows()) =>
            {
                Some(Construction(Form::Matrices(generators.clone())))
            }
            Self::Constructed(construction) => Some(construction.clone()),
            Self::Presented(presentation, claims) => {
                let record = Self::Presented(presentation.clone(), *claims).into_record(&options.whole(), stated)?;
                let relations = match record.higher() {
                    _ if record.is_quotient() => return Ok(None),
                    Some(group) => PcRelations::of(group.group()),
                    None => PcRelations::of(&PGroup::of_space(record.space(), &options.control)?),
                };
                Some(Construction(Form::Pc(relations)))
            }
            _ => None,
        })
    }

    pub(super) fn into_record(self, options: &ReadOptions, stated: &Stated) -> Parsed<Record> {
        let control = &options.control;
        let mut taking = options.taking();
        taking.prime = taking.prime.or(stated.prime);
        control.check()?;
        let record = Record::of_group(match self {
            Self::Presented(presentation, mut claims) => {
                let mut presentation = *presentation;
                if options.from == Some(InputFormat::Pc) {
                    presentation = presentation.with_sides();
                    claims.pc = true;
                    claims.powers_omitted = true;
                }
                claims.quotient = options.quotient || taking.p_class.is_some_and(|p_class| p_class <= 2);
                claims.prime = claims.prime.or(taking.prime);
                claims.powers = taking.powers && !options.quotient;
                presentation.accept(claims, taking, control)?
            }
            Self::Lie(_, _, Some(missing)) if !options.quotient => {
                return Err(Fault::general(format!(
                    "this is read as a Lie ring, whose relations do not visibly force {missing}. To read its largest \
                     quotient of class 2 and characteristic p, which may be smaller, pass --quotient"
                )));
            }
            Self::Lie(presentation, claims, missing) => {
                let mut group = presentation.accept(claims, Taking::default(), control)?.low()?;
                group.quotient = missing.map(|_| Quotient::Exponent);
                group.into()
            }
            Self::Residues(n, generators, names) => {
                Accepted::of_residue_matrices(n, &generators, names, taking, control)?
            }
            Self::Permutations(generators, names) => Accepted::of_permutations(generators, names, taking, control)?,
            Self::Matrices(generators, names) => Accepted::of_matrices(generators, names, taking, control)?,
            Self::Constructed(Construction(form)) => {
                let definition = match form {
                    Form::Pc(relations) => Self::of_relations(&relations)?,
                    Form::Permutations(generators) => Self::Permutations(generators, None),
                    Form::Matrices(generators) => Self::Matrices(generators, None),
                };
                // Its relations have no place in a text.
                return definition.into_record(options, stated).map_err(|fault| fault.error.into());
            }
            Self::Span(field, n, matrices) => {
                let given = matrices.len();
                return Ok(Record::of_span(Space::new(field, n, matrices)?, given));
            }
            Self::Refused(fault) => return Err(fault),
        });
        stated.check(&record).map(|()| record)
    }
}

impl Record {
    /// A member of a family, which is accepted or refused as a group that was read is.
    pub fn of_construction(construction: Construction, options: &ReadOptions) -> crate::Result<Self> {
        Definition::Constructed(construction).into_record(options, &Stated::default()).map_err(|fault| fault.error)
    }
}
