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

use super::refiner::{Refiner, Step};
use super::words::{Eigenspace, least_eigenspace};
use crate::engine::node::{Choice, Context, Halt, Node, Slice, Trace};
use crate::field::integers::least_shift;
use crate::linalg::Variance::Vector;
use crate::linalg::{Chain, Subspace};
use crate::space::Side::{Forms, Vectors};
use crate::{Error, Matrix, Result, Space};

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
pub(crate) struct FormQuotients {
    section: Option<Arc<Section>>,
    tried: Tried,
    /// For each fixed form whose polynomial is in the trace, whether its scale was tied to that of P.
    pencils: Vec<Option<bool>>,
    words_done: bool,
}

/// How many points of the frame, and how many choices, have been tried as P.
#[derive(Clone, Copy, Default, PartialEq)]
struct Tried {
    points: usize,
    choices: usize,
}

/// Marks a node in which a word has an eigenspace of dimension 1.
struct SimpleEigenvalue;

/// Whether a fixed operator has an eigenspace of dimension 1, from which the flags usually reach a basis.
pub(super) fn has_simple_eigenvalue(node: &Node) -> bool {
    node.owned.get::<SimpleEigenvalue>().is_some()
}

impl Section {
    fn new(context: &Context, form: Matrix) -> Result<Option<Self>> {
        let f = context.field();
        let n = context.space.n();
        let mut below = Matrix::zero(f, 0, n);
        let mut basis = Matrix::identity(f, n);
        let mut restricted: Option<Space> = None;
        loop {
            context.control.check()?;
            let space = restricted.as_ref().unwrap_or(context.space);
            let p = space.form(form.data());
            let x = space.n();
            let radical = p.right_kernel();
            let is_long_pencil =
                space.m() == 2 && context.solves_tuples() && n - x > context.thresholds.quotients.pencil_loss;
            if radical.rows() == x || radical.rows() > 0 && is_long_pencil {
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
    fn anchor(&self, forms: &Matrix) -> Result<(usize, u32)> {
        let coordinates = forms.solve_left(&self.form).into_iter().flat_map(Matrix::into_data);
        let anchor = coordinates.enumerate().find(|&(_, c)| c != 0);
        anchor.ok_or_else(|| Error::Internal("a fixed form lies outside the span of the fixed forms".into()))
    }

    fn operator(&self, form: &[u32]) -> Matrix {
        Matrix::from_data(self.basis.field(), self.dim(), self.dim(), self.operators.apply(form))
    }
}

impl Refiner for FormQuotients {
    fn name(&self) -> &'static str {
        "operators"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let current = self.section.as_ref().map_or(0, |section| section.dim());
        let is_poor = 2 * current <= context.space.n()
            && (current < context.thresholds.quotients.good_section || self.tried == Tried::default());
        if let Some(form) = (is_poor && !has_simple_eigenvalue(node)).then(|| self.next_form(node, context)).flatten() {
            let section = Section::new(context, form)?.filter(|section| section.dim() > current.max(2));
            let dim = section.as_ref().map_or(0, Section::dim) as u64;
            trace.push_ranked(context.space.n() as u64 - dim, [])?;
            if let Some(section) = section.map(Arc::new) {
                *self = Self { section: Some(section.clone()), tried: self.tried, ..Self::default() };
                if !node.frame(Forms).is_rigid() {
                    Self::apply_traces(node, &section, trace)?;
                }
            }
            return Ok(Step::Progress);
        }
        let (frame, Some(section)) = (node.frame(Forms), self.section.clone()) else { return Ok(Step::Stalled) };
        if !frame.is_rigid() {
            return self.apply_pencils(node, &section, trace).map(Step::from);
        }
        if std::mem::replace(&mut self.words_done, true) {
            return Ok(Step::Stalled);
        }
        Self::apply_words(node, context, &section, trace)?;
        Ok(Step::Progress)
    }
}

impl FormQuotients {
    /// A fixed form that has not been tried: one of the first points of the frame, or a choice that ties two scales.
    fn next_form(&mut self, node: &Node, context: &Context) -> Option<Matrix> {
        let frame = node.frame(Forms).points();
        let limits = &context.thresholds.quotients;
        let most = if context.space.n() > limits.large_n { limits.divisors_if_large } else { limits.divisors };
        if self.tried.points < frame.rows().min(most) {
            let form = frame.select_rows([self.tried.points]);
            self.tried.points += 1;
            return Some(form);
        }
        let is_tie = |choice: &&Choice| {
            choice.side == Forms
                && choice.rows.rows() == 1
                && frame.iter_rows().all(|point| point != choice.rows.data())
        };
        let form = node.choices.iter().filter(is_tie).nth(self.tried.choices)?.rows.clone();
        self.tried.choices += 1;
        Some(form)
    }

    fn apply_traces(node: &mut Node, section: &Section, trace: &mut Trace) -> Result<(), Halt> {
        let f = section.basis.field();
        let x = section.dim();
        let m = section.operators.rows();
        if f.p() == 2 {
            return Ok(());
        }
        // The transposes side by side in memory, so that tr(A M_j) is a dot product.
        let flipped = Matrix::from_fn(f, x * x, m, |at, k| section.operators.row(k)[at % x * x + at / x]);
        let gram = &section.operators * &flipped;
        let inverse = gram.inverse();
        // In dimension 4 the traces see only the Pfaffian quadric, which tells points apart only where it degenerates.
        trace.push_ranked(if x == 4 { gram.rank() as u64 } else { inverse.is_none().into() }, [])?;
        node.slices.push(Slice::new([Forms; 2], gram));
        let Some(inverse) = inverse else { return Ok(()) };
        let mut casimir = Matrix::zero(f, x, x);
        let duals = &inverse * &section.operators;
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
            node.fix(Forms, Vector, form.data(), trace)?;
        }
        node.fix(Forms, Vector, sum.data(), trace)
    }

    /// Records the polynomial of one fixed form, at the scale that makes its coefficients' logarithms least.
    fn apply_pencils(&mut self, node: &mut Node, section: &Section, trace: &mut Trace) -> Result<bool, Halt> {
        let frame = node.frame(Forms);
        let f = section.basis.field();
        if frame.len() < 2 {
            return Ok(false);
        }
        let forms = frame.scaled();
        let order = u64::from(f.q()) - 1;
        let (anchor, unit) = section.anchor(&forms)?;
        let tied = |i: usize| frame.root(i) == frame.root(anchor);
        let stale = |&i: &usize| i != anchor && self.pencils.get(i).copied().flatten() != Some(tied(i));
        let Some(i) = (0..frame.len()).find(stale) else { return Ok(false) };
        let tied = tied(i);
        let mut base = forms.select_rows([anchor]);
        self.pencils.resize(forms.rows(), None);
        self.pencils[i] = Some(tied);
        let mut coefficients = section.operator(forms.row(i)).scaled(unit).characteristic().coefficients().to_vec();
        coefficients.reverse();
        // The scale's logarithm is known to be `shift` modulo `step`.
        let mut shift = 0;
        let mut step = if tied { order } else { 1 };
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
            node.fix(Forms, Vector, base.data(), trace)?;
        }
        Ok(true)
    }

    fn apply_words(node: &mut Node, context: &Context, section: &Section, trace: &mut Trace) -> Result<(), Halt> {
        let forms = node.frame(Forms).scaled();
        let unit = section.anchor(&forms)?.1;
        let operator = |row: &Matrix| section.operator((row * &forms).scaled(unit).data());
        // Two forms give only one operator, which the solver of tuples takes apart by itself.
        let words = if forms.rows() == 2 { 1 } else { context.thresholds.quotients.words };
        let Some(Eigenspace { is_simple, basis }) = least_eigenspace(operator, forms.rows(), words, context, trace)?
        else {
            return Ok(());
        };
        if is_simple {
            node.owned.set(SimpleEigenvalue);
        }
        let eigenspace = &basis * &section.basis;
        let mut chain = Chain::single(section.below.clone());
        chain.extend(&eigenspace);
        chain.extend(&section.basis);
        node.meet(Vectors, Vector, &chain, trace)
    }
}
