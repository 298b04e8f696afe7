//! Refinement by operators: what a fixed form P gives once it is invertible.
//!
//! Passing from X to the centraliser of the radical of P, modulo the radical of all forms, ends at a section of V on
//! which P is invertible. There each form G is an operator M = G / P. Three things follow, each when the last stalls:
//!
//! 1. The trace form Q = tr(M M') on W*. If it is invertible, S = sum of (1/Q)_ij M_i M_j is an operator that depends on
//!    the point P alone. So does T = tr(M S M') / Q on W*, and P, PT, PT^2, ... is usually a basis of W*.
//! 2. For each further fixed form, its characteristic polynomial, which usually ties its scale to that of P.
//! 3. Once W* has a fixed basis, the eigenspaces of words in the M_i. One of dimension 1 leads to a basis of V.

use std::sync::Arc;

use num_integer::Integer;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::node::{Choice, Context, Node};
use super::refine::Slice;
use super::trace::{Halt, Trace};
use crate::engine::leaf::least_shift;
use crate::linalg::Variance::Vector;
use crate::linalg::{Chain, Subspace};
use crate::space::Side::{Forms, Vectors};
use crate::{Matrix, Result, Space};

/// How many words are tried.
const WORDS: usize = 12;
/// The highest degree of an eigenvalue that is looked for.
const DEGREE: usize = 8;

struct Section {
    /// P.
    form: Matrix,
    /// The section is the span of both, modulo `below`.
    below: Matrix,
    basis: Matrix,
    /// The operator of each basis form, one a row.
    operators: Matrix,
}

/// How far a node has come with its operators.
#[derive(Clone, Default)]
pub(super) struct Operators {
    section: Option<Arc<Section>>,
    /// How many points of the frame, and how many choices, have been tried as P.
    tried: [usize; 2],
    /// For each fixed form whose polynomial is in the trace, whether its scale was tied to that of P.
    pencils: Vec<Option<bool>>,
    words_done: bool,
    pub found_simple: bool,
}

impl Section {
    fn new(context: &Context, form: Matrix) -> Result<Option<Self>> {
        let (f, n) = (context.field(), context.space.n());
        let (mut below, mut basis) = (Matrix::zero(f, 0, n), Matrix::identity(f, n));
        let mut restricted: Option<Space> = None;
        loop {
            context.control.check()?;
            let space = restricted.as_ref().unwrap_or(context.space);
            let (p, x) = (space.form(form.data()), space.n());
            let radical = p.right_kernel();
            // Two forms lose only two dimensions a step, and the solver of tuples takes their singular blocks apart anyway.
            if radical.rows() == x || radical.rows() > 0 && space.m() == 2 && f.p() > 2 && n - x > 8 {
                return Ok(None);
            }
            if radical.rows() == 0 {
                let stacked = Matrix::from_rows(f, x, space.matrices().iter().flat_map(Matrix::iter_rows));
                let operators = (&stacked * &p.inverted()).reshaped(space.m(), x * x);
                return Ok(Some(Self { form, below, basis, operators }));
            }
            let mut images = Matrix::zero(f, 0, x);
            space.matrices().iter().for_each(|g| images.append(&(&radical * g)));
            let centraliser = images.right_kernel();
            let central = Subspace::new(radical).intersection(&Subspace::new(centraliser.clone()));
            let rest = central.reduce(&centraliser).echelon().0;
            below.append(&(central.basis() * &basis));
            basis = &rest * &basis;
            restricted = Some(space.on_rows(&rest));
        }
    }

    fn dim(&self) -> usize {
        self.basis.rows()
    }

    /// The first point of the frame that P involves, and P's coordinate on it.
    fn anchor(&self, forms: &Matrix) -> (usize, u32) {
        let coordinates = forms.solve_left(&self.form).map(Matrix::into_data).unwrap_or_default();
        coordinates.into_iter().enumerate().find(|&(_, c)| c != 0).unwrap_or((0, 1))
    }

    fn operator(&self, form: &[u32]) -> Matrix {
        Matrix::from_data(self.basis.field(), self.dim(), self.dim(), self.operators.apply(form))
    }
}

impl Node {
    pub(super) fn apply_operators(&mut self, context: &Context, trace: &mut Trace) -> Result<bool, Halt> {
        let current = self.operators.section.as_ref().map_or(0, |section| section.dim());
        // In a large space one section is enough, and each try is dear.
        let poor = 2 * current <= context.space.n() && (current < 12 || self.operators.tried == [0; 2]);
        if let Some(form) = (poor && !self.operators.found_simple).then(|| self.next_form(context)).flatten() {
            let section = Section::new(context, form)?.filter(|section| section.dim() > current.max(2));
            let dim = section.as_ref().map_or(0, Section::dim) as u64;
            trace.push_ranked(context.space.n() as u64 - dim, [])?;
            if let Some(section) = section.map(Arc::new) {
                self.operators =
                    Operators { section: Some(section.clone()), tried: self.operators.tried, ..Operators::default() };
                if !self.frame(Forms).is_rigid() {
                    self.apply_traces(&section, trace)?;
                }
            }
            return Ok(true);
        }
        let (frame, Some(section)) = (self.frame(Forms), self.operators.section.clone()) else { return Ok(false) };
        if !frame.is_rigid() {
            return self.apply_pencils(&section, trace);
        }
        if std::mem::replace(&mut self.operators.words_done, true) {
            return Ok(false);
        }
        self.apply_words(context, &section, trace)?;
        Ok(true)
    }

    /// A fixed form that has not been tried: one of the first points of the frame, or a choice that ties two scales.
    fn next_form(&mut self, context: &Context) -> Option<Matrix> {
        let ([points, choices], frame) = (self.operators.tried, self.frame(Forms).points());
        if points < frame.rows().min(if context.space.n() > 40 { 2 } else { 4 }) {
            let form = frame.select_rows([points]);
            self.operators.tried[0] += 1;
            return Some(form);
        }
        let is_tie = |choice: &&Choice| {
            choice.side == Forms
                && choice.rows.rows() == 1
                && frame.iter_rows().all(|point| point != choice.rows.data())
        };
        let form = self.choices.iter().filter(is_tie).nth(choices)?.rows.clone();
        self.operators.tried[1] += 1;
        Some(form)
    }

    fn apply_traces(&mut self, section: &Section, trace: &mut Trace) -> Result<(), Halt> {
        let (f, x, m) = (section.basis.field(), section.dim(), section.operators.rows());
        if f.p() == 2 {
            return Ok(());
        }
        // The transposes side by side in memory, so that tr(A M_j) is a dot product.
        let flipped = Matrix::from_fn(f, x * x, m, |at, k| section.operators.row(k)[at % x * x + at / x]);
        let gram = &section.operators * &flipped;
        let inverse = gram.inverse();
        // In dimension 4 the traces see only the Pfaffian quadric, which tells points apart only where it degenerates.
        trace.push_ranked(if x == 4 { gram.rank() as u64 } else { inverse.is_none().into() }, [])?;
        self.slices.push(Slice::new([Forms; 2], gram, None));
        let Some(inverse) = inverse else { return Ok(()) };
        let (mut casimir, duals) = (Matrix::zero(f, x, x), &inverse * &section.operators);
        for k in 0..m {
            let [a, b] = [&section.operators, &duals].map(|rows| rows.select_rows([k]).reshaped(x, x));
            casimir.add_scaled(1, &(&a * &b));
        }
        trace.push_elements(f.q(), casimir.characteristic().coefficients(), x / 2 - 1)?;
        let weighted = (&section.operators.clone().reshaped(m * x, x) * &casimir).reshaped(m, x * x);
        let step = &(&weighted * &flipped) * &inverse;
        trace.push_elements(f.q(), step.characteristic().coefficients(), m - 1)?;
        let mut form = section.form.clone();
        let mut sum = form.clone();
        for _ in 1..m {
            form = &form * &step;
            sum.add_scaled(1, &form);
            self.fix(Forms, Vector, form.data(), trace)?;
        }
        self.fix(Forms, Vector, sum.data(), trace)
    }

    /// Records the polynomial of one fixed form, at the scale that makes its coefficients' logarithms least.
    fn apply_pencils(&mut self, section: &Section, trace: &mut Trace) -> Result<bool, Halt> {
        let (frame, f) = (self.frame(Forms), section.basis.field());
        if frame.len() < 2 {
            return Ok(false);
        }
        let (forms, order) = (frame.scaled(), u64::from(f.q()) - 1);
        let (anchor, unit) = section.anchor(&forms);
        let tied = |i: usize| frame.root(i) == frame.root(anchor);
        let stale = |&i: &usize| i != anchor && self.operators.pencils.get(i).copied().flatten() != Some(tied(i));
        let Some(i) = (0..frame.len()).find(stale) else { return Ok(false) };
        let (tied, mut base) = (tied(i), forms.select_rows([anchor]));
        self.operators.pencils.resize(forms.rows(), None);
        self.operators.pencils[i] = Some(tied);
        let mut coefficients = section.operator(forms.row(i)).scaled(unit).characteristic().coefficients().to_vec();
        coefficients.reverse();
        // The scale's logarithm is known to be `shift` modulo `step`.
        let (mut shift, mut step) = (0, if tied { order } else { 1 });
        for (&c, weight) in coefficients.iter().zip(0..).filter(|&(&c, _)| c != 0) {
            let stride = weight * step % order;
            if stride != 0 {
                shift = (shift + step * least_shift((f.log(c) + weight * shift) % order, stride, order)) % order;
                step *= order / stride.gcd(&order);
            }
        }
        let scale = f.pow(f.primitive(), shift);
        coefficients.iter_mut().zip(0..).for_each(|(c, weight)| *c = f.mul(*c, f.pow(scale, weight)));
        trace.push_elements(f.q(), &coefficients, section.dim() / 2 - 1)?;
        if !tied && step == order {
            base.add_scaled(scale, &forms.select_rows([i]));
            self.fix(Forms, Vector, base.data(), trace)?;
        }
        Ok(true)
    }

    fn apply_words(&mut self, context: &Context, section: &Section, trace: &mut Trace) -> Result<(), Halt> {
        let (f, forms) = (context.field(), self.frame(Forms).scaled());
        let unit = section.anchor(&forms).1;
        // A fixed sequence, the same for every space.
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let mut letter = || section.operator((&Matrix::random(f, 1, forms.rows(), rng) * &forms).scaled(unit).data());
        let (mut word, mut best) = (letter(), None);
        // Two forms give only one operator, which the solver of tuples takes apart by itself.
        for _ in 0..if forms.rows() == 2 { 1 } else { WORDS } {
            context.control.check()?;
            word = &(&word * &letter()) + &letter();
            let polynomial = word.characteristic();
            trace.push_elements(f.q(), polynomial.coefficients(), section.dim() / 2)?;
            for (factor, multiplicity) in polynomial.factors_up_to(DEGREE) {
                let size = factor.degree() * multiplicity;
                if best.as_ref().is_none_or(|&(least, _, _)| size < least) {
                    best = Some((size, factor, word.clone()));
                }
            }
            if best.as_ref().is_some_and(|&(size, _, _)| size == 1) {
                break;
            }
        }
        let Some((size, factor, word)) = best else { return Ok(()) };
        self.operators.found_simple = size == 1;
        let eigenspace = &factor.at(&word).left_kernel() * &section.basis;
        let mut chain = Chain::single(section.below.clone());
        chain.extend(&eigenspace);
        chain.extend(&section.basis);
        self.meet(Vectors, Vector, &chain, trace)
    }
}
