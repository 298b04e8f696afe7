//! The canonical form and the isometry group of a tuple of alternating forms, in polynomial time.
//!
//! The tuple is first put in canonical form as a [`Module`], whose endomorphisms are the adjoint algebra. The forms
//! pair the summands of each type with those of the dual type. Modulo the radical that is a classical form over the
//! type's field, and Gram-Schmidt lifts its standard basis to an orthogonal decomposition of V. The forms on each
//! piece then depend only on the canonical module and, for orthogonal types, on a discriminant.
//!
//! The isometry group is a product of classical groups over a normal p-subgroup, which the Cayley transform matches
//! with the skew elements of the radical (Brooksbank and Wilson).
//!
//! In characteristic 2 this holds for all pencils (Scharlau), and for the tuples that `traces` describes.
//!
//! Source: Brooksbank and Wilson (2012), on isometry groups of Hermitian maps.
//!
//! Frozen: the canonical tuple, and the order of its discriminants.

mod classical;
mod group;
mod summand;
mod traces;

use std::sync::{Arc, OnceLock};

use super::module::Isotype;
use super::{Extension, Module, Start};
use crate::algebra::fixed_draws;

use crate::{Control, Error, Matrix, Result};
pub(crate) use classical::Kind;
use summand::Summand;
use traces::Homomorphisms;

pub(crate) struct Factor {
    /// Its position among the isotypes.
    isotype: usize,
    pub kind: Kind,
    /// The canonical pairings of a summand with itself: two for orthogonal types, and one for unitary.
    pairings: Vec<Matrix>,
    /// In characteristic 2: those of the radical into this isotype from its dual, and back.
    corrections: Vec<Homomorphisms>,
}

/// What a tuple shares with its scalar multiples.
struct Adjoint {
    module: Module,
    isotypes: Vec<Isotype>,
    factors: Vec<Factor>,
    /// A basis of the skew elements x of the radical, in echelon form by distance from the diagonal.
    skew: OnceLock<Vec<Matrix>>,
}

pub(crate) struct Tuple {
    adjoint: Arc<Adjoint>,
    /// By isotype.
    summands: Vec<Vec<Summand>>,
    frame: Orthogonal,
}

/// An orthogonal decomposition of V in canonical form.
struct Orthogonal {
    basis: Matrix,
    sizes: Vec<usize>,
    /// For each factor, whether its last piece has the second pairing.
    discriminants: Vec<bool>,
}

fn unsolved() -> Error {
    Error::Internal("a tuple is beyond the solver that was chosen for it".into())
}

impl Tuple {
    /// For forms without a common radical.
    pub(crate) fn new(forms: &[Matrix], start: Start, control: &Control) -> Result<Self> {
        Self::of_module(Module::from_start(forms, start, control)?, control)?.ok_or_else(unsolved)
    }

    /// `None` for a tuple in characteristic 2 that is beyond this method, as every basis of its span then is.
    pub(crate) fn of_module(module: Module, control: &Control) -> Result<Option<Self>> {
        let isotypes = module.isotypes();
        let [left, right] = module.bases();
        let summand = |[rows, columns]: &[Vec<usize>; 2]| Summand {
            left: left.select_rows(rows.iter().copied()),
            right: right.select_rows(columns.iter().copied()),
        };
        let summands: Vec<Vec<Summand>> = isotypes.iter().map(|i| i.copies.iter().map(summand).collect()).collect();
        let mut factors = Vec::new();
        for isotype in 0..isotypes.len() {
            control.check()?;
            factors.extend(Factor::new(&module, &isotypes, isotype, &summands)?);
        }
        if left.field().p() == 2 && !factors.iter().all(|factor| factor.is_tame(&module, &isotypes, &summands)) {
            return Ok(None);
        }
        let adjoint = Arc::new(Adjoint { skew: OnceLock::new(), module, isotypes, factors });
        Ok(adjoint.decompose(summands.clone(), control)?.map(|frame| Self { frame, adjoint, summands }))
    }

    /// The tuple times a non-zero scalar.
    pub(crate) fn scaled(&self, c: u32, control: &Control) -> Result<Self> {
        let mut summands = self.summands.clone();
        summands.iter_mut().flatten().for_each(|summand| summand.right = summand.right.scaled(c));
        let frame = self.adjoint.decompose(summands.clone(), control)?.ok_or_else(unsolved)?;
        Ok(Self { frame, adjoint: self.adjoint.clone(), summands })
    }

    /// Rows on which isometric tuples have equal matrices.
    pub(crate) fn basis(&self) -> &Matrix {
        &self.frame.basis
    }

    /// The dimensions of the orthogonally indecomposable pieces that the basis runs through.
    pub(crate) fn piece_sizes(&self) -> &[usize] {
        &self.frame.sizes
    }

    /// Tuples with isomorphic modules are isometric exactly when these are equal.
    pub(crate) fn discriminants(&self) -> &[bool] {
        &self.frame.discriminants
    }

    pub(crate) fn module(&self) -> &Module {
        &self.adjoint.module
    }
}

impl Factor {
    /// `None` for the second of two exchanged isotypes.
    fn new(module: &Module, isotypes: &[Isotype], isotype: usize, summands: &[Vec<Summand>]) -> Result<Option<Self>> {
        let own = &isotypes[isotype];
        let first = &summands[isotype][0];
        let dual = summands.iter().position(|copies| copies.iter().any(|other| first.pairing(other).is_invertible()));
        let dual = dual.ok_or_else(|| Error::Internal("a summand has no dual".into()))?;
        let radical =
            |[to, from]: [usize; 2]| Homomorphisms::radical(module, &isotypes[to].copies[0], &isotypes[from].copies[0]);
        let factor = |kind, pairings| {
            let ways = [[isotype, dual], [dual, isotype]].into_iter().filter(|_| first.left.field().p() == 2);
            Self { isotype, kind, pairings, corrections: ways.map(radical).collect() }
        };
        if dual != isotype {
            return Ok((dual > isotype).then(|| factor(Kind::Exchange(dual), Vec::new())));
        }
        let Some(summand) = take_anisotropic(&mut summands[isotype].clone(), &own.field) else {
            return Ok(Some(factor(Kind::Symplectic, Vec::new())));
        };
        let f = first.left.field();
        let d = own.field.degree();
        let z = summand.pairing(&summand);
        let size = z.rows();
        let generator = own.field.companion().repeated(z.rows() / d);
        let conjugate = &(&z * &generator.transpose()) * &z.inverted();
        let kind = if conjugate.block(0..d, 0..d) == own.field.companion() { Kind::Orthogonal } else { Kind::Unitary };
        // The y Z + Z x^t are all pairings that make the summand skew, so their echelon basis is canonical.
        let spanning = radical([isotype; 2]).with(scalars(&own.field, size));
        let traces = spanning.iter().map(|[x, y]| (&(y * &z) + &(&z * &x.transpose())).into_data());
        // In characteristic 2 an orthogonal type has no traces, and no radical, so its pairings are multiples of Z.
        let multiples = spanning.iter().map(|[_, y]| (y * &z).into_data());
        let is_symmetric = f.p() == 2 && kind == Kind::Orthogonal;
        let all = if is_symmetric {
            Matrix::from_rows(f, size * size, multiples)
        } else {
            Matrix::from_rows(f, size * size, traces)
        };
        let all = all.echelon().0;
        let rng = &mut fixed_draws();
        let sequence = std::iter::repeat_with(|| (&Matrix::random(f, 1, all.rows(), rng) * &all).reshaped(size, size));
        let mut sequence = sequence.filter(Matrix::is_invertible);
        let mut pairings: Vec<Matrix> = sequence.by_ref().take(1).collect();
        if kind == Kind::Orthogonal && !is_symmetric {
            pairings.extend(sequence.find(|other| !same_class(other, &pairings[0], d)));
        }
        Ok(Some(factor(kind, pairings)))
    }

    /// For characteristic 2: whether the form of this factor modulo the radical decides all, if errors are traces.
    fn is_tame(&self, module: &Module, isotypes: &[Isotype], summands: &[Vec<Summand>]) -> bool {
        let own = &summands[self.isotype];
        match self.kind {
            Kind::Exchange(_) | Kind::Unitary => true,
            Kind::Symplectic => own.iter().find(|other| own[0].pairing(other).is_invertible()).is_some_and(|other| {
                let error = &own[0].pairing(other) + &other.pairing(&own[0]);
                error.is_zero() || self.corrections[0].solve(&own[0], other, &error).is_some()
            }),
            // The radical is closed under adjoints, so it is enough that nothing in it adds to these summands.
            Kind::Orthogonal => {
                let [rows, columns] = &isotypes[self.isotype].copies[0];
                let is_idle = |a: &Matrix, at: &[usize]| {
                    a.select_rows(at.iter().copied()).is_zero() && a.select_cols(at).is_zero()
                };
                module.radical().all(|[x, y]| is_idle(&x, rows) && is_idle(&y, columns))
            }
        }
    }

    /// The hyperbolic piece that two dual summands span. `None` if an error is no trace.
    fn hyperbolic(&self, first: Summand, second: Summand, control: &Control) -> Result<Option<Summand>> {
        let straighten = |way: usize, a: Summand, b: &Summand| match self.corrections.get(way) {
            None => Ok(Some(a.straightened(b))),
            Some(corrections) => {
                let zero = Matrix::zero(a.left.field(), a.right.rows(), a.left.rows());
                corrections.correct(a, Some(b), &zero, control)
            }
        };
        let Some(first) = straighten(0, first, &second)? else { return Ok(None) };
        Ok(straighten(1, second, &first)?.map(|second| first.hyperbolic(&second)))
    }
}

/// A basis of the field of a summand of this size, as endomorphisms.
fn scalars(field: &Extension, size: usize) -> impl Iterator<Item = [Matrix; 2]> {
    let generator = field.companion().repeated(size / field.degree());
    let powers = std::iter::successors(Some(Matrix::identity(generator.field(), size)), move |a| Some(a * &generator));
    powers.take(field.degree()).map(|a| [a.clone(), a])
}

/// Whether two pairings of orthogonal type differ by a square, which is so when their quotient's norm is one.
fn same_class(a: &Matrix, b: &Matrix, degree: usize) -> bool {
    let quotient = (a * &b.inverted()).block(0..degree, 0..degree).negated();
    let norm = quotient.characteristic().coefficients()[0];
    a.field().sqrt(norm).is_some()
}

/// Removes an anisotropic summand from the span of these, unless their form is alternating.
fn take_anisotropic(summands: &mut Vec<Summand>, field: &Extension) -> Option<Summand> {
    let last = summands.len().checked_sub(1)?;
    let partner = summands.iter().rposition(|other| summands[last].pairing(other).is_invertible())?;
    if summands[partner].is_anisotropic() {
        return Some(summands.swap_remove(partner));
    }
    let multiples = [summands[partner].clone(), summands[partner].times(&field.companion())];
    let Some(sum) = multiples.iter().map(|other| summands[last].plus(1, other)).find(Summand::is_anisotropic) else {
        // In characteristic 2 a symmetric form can be alternating on a plane and not elsewhere.
        let position =
            (field.modulus().field().p() == 2).then(|| summands.iter().position(Summand::is_anisotropic))??;
        return Some(summands.swap_remove(position));
    };
    summands.pop();
    Some(sum)
}

impl Adjoint {
    /// The result commutes with isometries, as it looks only at pairings. `None` if an error is no trace.
    fn decompose(&self, mut summands: Vec<Vec<Summand>>, control: &Control) -> Result<Option<Orthogonal>> {
        let basis = self.module.bases()[0].select_rows([]);
        let mut frame = Orthogonal { basis, sizes: Vec::new(), discriminants: Vec::new() };
        for factor @ &Factor { isotype, kind, .. } in &self.factors {
            let field = &self.isotypes[isotype].field;
            let mut pieces = Vec::<Summand>::new();
            while !summands[isotype].is_empty() {
                control.check()?;
                let degenerate = || Error::Internal("the form on the summands is degenerate".into());
                let piece = if factor.pairings.is_empty() {
                    let copies = if let Kind::Exchange(dual) = kind { dual } else { isotype };
                    let first = summands[isotype].pop().ok_or_else(degenerate)?;
                    let partner = summands[copies].iter().rposition(|other| first.pairing(other).is_invertible());
                    let second = summands[copies].swap_remove(partner.ok_or_else(degenerate)?);
                    let Some(piece) = factor.hyperbolic(first, second, control)? else { return Ok(None) };
                    piece
                } else if let Some(piece) = take_anisotropic(&mut summands[isotype], field) {
                    piece
                } else {
                    // Only in characteristic 2 is the rest alternating. Another last piece leaves a rest that is not.
                    let last = pieces.pop().filter(|_| !factor.corrections.is_empty()).ok_or_else(degenerate)?;
                    last.plus(1, &summands[isotype][0])
                };
                piece.split_from(summands.iter_mut().flatten());
                pieces.push(piece);
            }
            let is_anisotropic = !factor.pairings.is_empty();
            let is_odd = factor.corrections.is_empty();
            frame.discriminants.push(is_anisotropic && is_odd && standardise(&mut pieces, factor, field, control)?);
            for piece in pieces.iter_mut().filter(|_| is_anisotropic && !is_odd) {
                let target = &factor.pairings[0];
                let d = field.degree();
                let square = (target * &piece.pairing(piece).inverted()).block(0..d, 0..d);
                let root = field.square_root(&square).ok_or_else(unsolved)?;
                let Some(standard) = factor.corrections[0].correct(piece.times(&root), None, target, control)? else {
                    return Ok(None);
                };
                *piece = standard;
            }
            for piece in &pieces {
                frame.basis.append(&piece.left);
                frame.sizes.push(piece.left.rows());
            }
        }
        Ok(Some(frame))
    }
}

/// Gives orthogonal anisotropic pieces the first pairing, and says whether the last had to have the second.
fn standardise(pieces: &mut [Summand], factor: &Factor, field: &Extension, control: &Control) -> Result<bool> {
    let d = field.degree();
    let rng = &mut fixed_draws();
    let mut second = false;
    for i in 0..pieces.len() {
        let last = i + 1 == pieces.len();
        second = last
            && factor.kind == Kind::Orthogonal
            && !same_class(&pieces[i].pairing(&pieces[i]), &factor.pairings[0], d);
        // A plane represents every value, and at least a fixed share of its vectors will do.
        loop {
            control.check()?;
            let scalar = field.random(rng);
            let mut candidate = pieces[i].times(&scalar);
            if !last {
                candidate = candidate.plus(1, &pieces[i + 1].times(&field.random(rng)));
            }
            let Some(piece) = candidate.with_pairing(&factor.pairings[usize::from(second)], d) else { continue };
            if scalar.is_zero() {
                pieces.swap(i, i + 1);
            }
            piece.split_from(pieces.get_mut(i + 1));
            pieces[i] = piece;
            break;
        }
    }
    Ok(second)
}
