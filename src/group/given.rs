//! Marked groups from permutations, matrices and tables.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cayley;
use super::concrete::{Concrete, analyse, refusal};
use super::evidence::{self, ADVICE};
use super::fault::Fault;
use super::higher::{Accepted, Sifted, Spelling, Whole, of_residues, sift};
use super::limits::{ENTRIES, ORBIT, check_generators, check_memory};
use super::marked::{MarkedGroup, Quotient, Source, numbered};
use super::matrices::Linear;
use super::permutations::{Symmetric, moved_point};
use super::presentation::{Claims, Taking};
use super::table::{Table, check_order};
use super::word::Arithmetic;
use crate::pgroup::Marking;
use crate::{Control, Error, Matrix, Result};

/// A group that can be multiplied in, on generators that are known to be valid.
struct Given<'a, C: Concrete> {
    arithmetic: &'a C,
    generators: &'a [C::Element],
    names: &'a [String],
    /// A prime that divides the order.
    p: u32,
}

/// What becomes of a group that has no model.
enum Beyond {
    Whole(Box<Marking>),
    Quotient(Accepted),
}

impl<C: Concrete + Sifted> Given<'_, C> {
    /// The generators of a quotient take `quotient_names`.
    fn beyond(&self, taking: Taking, quotient_names: &[String], control: &Control) -> Result<Beyond> {
        let Self { arithmetic, generators, names, p } = *self;
        let refused = match taking.any_class {
            true => match sift(arithmetic, generators, names, p, control)? {
                Ok(marking) => return Ok(Beyond::Whole(marking.into())),
                Err(evidence) => Error::Invalid(format!("{evidence}. {ADVICE} and --prime")),
            },
            false => refusal(arithmetic, (generators, names), (p, taking.powers), control),
        };
        let (Error::Invalid(_), Some(p_class)) = (&refused, taking.p_class) else { return Err(refused) };
        let names = quotient_names.to_vec();
        let (presentation, p) = cayley::presentation(arithmetic, generators, names, taking.prime, control)?;
        let claims = Claims { prime: Some(p), p_group: true, powers: true, ..Claims::default() };
        let claims = claims.with_p_class(Some(p_class.max(2) as u64));
        let mut group = presentation.accept(claims, taking, control).map_err(|fault| fault.error)?;
        group.set_quotient(Quotient::PClass(p_class.max(2)));
        Ok(Beyond::Quotient(group))
    }
}

impl Beyond {
    fn accept(self, names: Vec<String>, source: Source) -> Result<Accepted> {
        match self {
            Self::Whole(marking) => {
                Whole { marking: *marking, names, source, spelling: Spelling::Definitions }.accept(None)
            }
            Self::Quotient(group) => Ok(group),
        }
    }
}

impl MarkedGroup {
    /// The group that permutations generate, each given by the images of the points 0, 1, ... and acting on the
    /// right. The generators are named g1, g2, ...
    pub fn from_permutations(generators: Vec<Vec<u32>>, control: &Control) -> Result<Self> {
        Accepted::of_permutations(generators, None, Taking::default(), control)?.low()
    }

    /// The group that invertible matrices of one size over one field generate. They are named g1, g2, ...
    pub fn from_matrices(generators: Vec<Matrix>, control: &Control) -> Result<Self> {
        Accepted::of_matrices(generators, None, Taking::default(), control)?.low()
    }

    /// The group in which x y is `rows[x][y]`. Its elements are named 0, 1, ...
    pub fn from_table(rows: &[impl AsRef<[u32]>], control: &Control) -> Result<Self> {
        let order = rows.len();
        check_order(order)?;
        if rows.iter().any(|row| row.as_ref().len() != order || row.as_ref().iter().any(|&x| x as usize >= order)) {
            return Err(Error::Invalid(format!("a table with {order} rows has {order} entries below {order} in each")));
        }
        check_memory(2 * order * order)?;
        let entries = rows.iter().flat_map(|row| row.as_ref().iter().map(|&x| x as u16)).collect();
        let labels = (0..order).map(|x| x.to_string()).collect();
        Accepted::of_table(labels, entries, Taking::default(), control).map_err(|fault| fault.error)?.low()
    }
}

impl Accepted {
    pub(crate) fn of_permutations(
        mut generators: Vec<Vec<u32>>,
        names: Option<Vec<String>>,
        taking: Taking,
        control: &Control,
    ) -> Result<Self> {
        check_generators(generators.len())?;
        let degree = generators.iter().map(Vec::len).max().unwrap_or(0);
        if degree * generators.len() > ENTRIES {
            return Err(Error::Invalid("the permutations have more than the limit of 2^27 entries".into()));
        }
        check_memory(4 * degree * generators.len())?;
        let names = names.unwrap_or_else(|| numbered("g", generators.len()));
        for (x, name) in generators.iter_mut().zip(&names) {
            let mut unseen = vec![true; x.len()];
            if !x.iter().all(|&image| unseen.get_mut(image as usize).is_some_and(std::mem::take)) {
                return Err(Error::Invalid(format!("{name} is not a permutation")));
            }
            x.extend(x.len() as u32..degree as u32);
        }
        let cycle_length = generators.iter().find_map(|x| {
            let start = moved_point(x)?;
            Some(std::iter::successors(Some(start), |&i| Some(x[i] as usize).filter(|&i| i != start)).count())
        });
        let p = cycle_length.and_then(|length| evidence::least_prime_factor(length as u64)).unwrap_or(3);
        let arithmetic = &Symmetric(degree);
        if let Some(model) = analyse(arithmetic, &generators, p, taking.powers, control)? {
            return MarkedGroup::assemble(model, names, Source::Permutations(generators)).map(Self::from);
        }
        let beyond = Given { arithmetic, generators: &generators, names: &names, p }.beyond(taking, &names, control)?;
        beyond.accept(names, Source::Permutations(generators))
    }

    pub(crate) fn of_matrices(
        generators: Vec<Matrix>,
        names: Option<Vec<String>>,
        taking: Taking,
        control: &Control,
    ) -> Result<Self> {
        check_generators(generators.len())?;
        let Some(first) = generators.first() else { return Self::of_permutations(Vec::new(), None, taking, control) };
        let (f, d, names) = (first.field(), first.rows(), names.unwrap_or_else(|| numbered("g", generators.len())));
        if d * d * generators.len() > ENTRIES {
            return Err(Error::Invalid("the matrices have more than the limit of 2^27 entries".into()));
        }
        for (x, name) in generators.iter().zip(&names) {
            if (x.field(), x.rows()) != (f, d) || !x.is_invertible() {
                return Err(Error::Invalid(format!("{name} is not an invertible {d} x {d} matrix over {f}")));
            }
        }
        let linear = Linear(f, d);
        let p = generators.iter().find(|&x| *x != linear.one()).map_or(Ok(f.p()), |x| linear.prime_of(x, control))?;
        let model = match (p == f.p()).then(|| linear.triangular(&generators, control)).transpose()? {
            Some(Some(triangular)) => analyse(&linear, &triangular, p, taking.powers, control)?,
            Some(None) => None,
            None => analyse(&linear, &generators, p, taking.powers, control)?,
        };
        if let Some(model) = model {
            return MarkedGroup::assemble(model, names, Source::Matrices(generators)).map(Self::from);
        }
        let given = Given { arithmetic: &linear, generators: &generators, names: &names, p };
        given.beyond(taking, &names, control)?.accept(names, Source::Matrices(generators))
    }

    /// The group that square matrices of one size generate modulo n.
    ///
    /// Unless it is a p-group and n is a power of p, it is taken by its action on the images of the unit vectors.
    pub(crate) fn of_residue_matrices(
        n: u32,
        generators: &[Vec<Vec<u32>>],
        names: Option<Vec<String>>,
        taking: Taking,
        control: &Control,
    ) -> Result<Self> {
        let (d, r) = (generators.first().map_or(0, Vec::len), generators.len());
        if let Some((p, _)) = evidence::prime_power(n.into()).filter(|_| taking.any_class)
            && let Some(marking) = of_residues(p, n, generators, control)?
        {
            return Beyond::Whole(marking.into()).accept(names.unwrap_or_else(|| numbered("g", r)), Source::Space);
        }
        let most = ORBIT.min(ENTRIES / (2 * d + r).max(1));
        let mut points: Vec<Vec<u32>> = (0..d).map(|i| (0..d).map(|j| u32::from(i == j)).collect()).collect();
        let mut numbers: FxHashMap<Vec<u32>, u32> = points.iter().cloned().zip(0..).collect();
        let (mut images, mut next) = (vec![Vec::new(); r], 0);
        while let Some(v) = points.get(next).cloned() {
            control.check()?;
            if next.is_power_of_two() {
                check_memory(next * (16 * d + 8 * r + 200))?;
            }
            for (rows, images) in generators.iter().zip(&mut images) {
                let step = |j: usize| {
                    move |sum: u64, (&x, row): (&u32, &Vec<u32>)| {
                        (sum + u64::from(x) * u64::from(row[j])) % u64::from(n)
                    }
                };
                let image: Vec<u32> = (0..d).map(|j| v.iter().zip(rows).fold(0, step(j)) as u32).collect();
                images.push(*numbers.entry(image).or_insert_with_key(|image| {
                    points.push(image.clone());
                    points.len() as u32 - 1
                }));
            }
            if points.len() > most {
                return Err(Error::Invalid(format!(
                    "modulo {n} the unit vectors have more than {most} images, the limit for matrices that are not over a field"
                )));
            }
            next += 1;
        }
        // The points span, so a matrix that permutes them is invertible.
        match images.iter().position(|images| !images.iter().all_unique()) {
            Some(k) => Err(Error::Invalid(format!("generator {} is not invertible modulo {n}", k + 1))),
            None => Self::of_permutations(images, names, taking, control),
        }
    }

    /// The group of a square table of indices into `labels`. A fault's place is the number of a row, from 0.
    pub(crate) fn of_table(
        labels: Vec<String>,
        entries: Vec<u16>,
        taking: Taking,
        control: &Control,
    ) -> Result<Self, Fault> {
        let mut table = Table::new(labels, entries, control)?;
        let names = table.generator_labels();
        let p = table.prime();
        if let Some(model) = analyse(&table, &table.generators, p, taking.powers, control)? {
            table.locate(&model)?;
            return Ok(MarkedGroup::assemble(model, names, Source::Table(table))?.into());
        }
        let given = Given { arithmetic: &table, generators: &table.generators, names: &names, p };
        Ok(match given.beyond(taking, &table.column_names(), control)? {
            Beyond::Whole(marking) => {
                let spelling = Spelling::of_table(&table, &marking)?;
                Whole { marking: *marking, names, source: Source::Table(table), spelling }.accept(None)?
            }
            Beyond::Quotient(group) => group,
        })
    }
}
