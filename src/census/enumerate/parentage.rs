//! Whether a child was reached from its canonical parent.
//!
//! A child's possible parents are hyperplanes, of its forms or of V. They are coloured by the degenerate forms that
//! they hold, or whose kernels they hold. The canonical parent has the greatest colour, and among those it comes
//! first on the child's canonical basis. So colours alone reject nearly every child that is to be rejected.

use std::borrow::Cow;

use super::extensions::{Action, Points};
use super::route::Step;
use crate::census::{Shape, dimension};
use crate::linalg::kernel::{Batch, Layout};
use crate::linalg::points;
use crate::{Autometries, Canonical, Matrix, Space, Witness};

/// Up to this many hyperplanes, their incidence with the points is tabulated.
const TABULATED: usize = 4096;

/// A subspace that colours the hyperplanes through it.
struct Flat<'a> {
    /// For each hyperplane, 1 if it holds the subspace and otherwise 0.
    holders: Cow<'a, [u8]>,
    /// The rank of the form that the subspace comes from, or with a power map a hash of its rank and type.
    rank: usize,
}

pub(super) struct Parentage {
    step: Step,
    shape: Shape,
    n: usize,
    /// The coefficients of each form, up to scalars. Those of the parent come first when a form is added.
    forms: Matrix,
    /// A column for the equation of each hyperplane.
    equations: Matrix,
    hyperplanes: Points,
    /// The holders of each point, if there are few.
    incidence: Vec<Vec<u8>>,
    /// The hyperplane that every child comes from: the last coordinate is zero.
    own: usize,
    /// For small 2-groups, the values on all vectors of each coordinate of a form, a bit for each.
    monomials: Vec<Values>,
}

/// Quadratic forms in up to 8 variables are told apart by their number of zeros too.
type Values = [u64; 4];

fn sum(a: &Values, b: &Values) -> Values {
    std::array::from_fn(|i| a[i] ^ b[i])
}

fn monomials(n: usize) -> Vec<Values> {
    let value = |mask: usize, x: usize| u64::from(x < 1 << n && x & mask == mask);
    let values = |mask: usize| std::array::from_fn(|word| (0..64).map(|bit| value(mask, 64 * word + bit) << bit).sum());
    (0..n).flat_map(|i| (i + 1..n).map(move |j| 1 << i | 1 << j)).chain((0..n).map(|i| 1 << i)).map(values).collect()
}

/// What the children of one parent share.
pub(super) struct Family {
    /// The places and ranks of the parent's degenerate forms, when a form is added.
    inherited: Vec<(usize, usize)>,
    /// The colours that those give.
    colours: Vec<u32>,
    /// All the parent's forms, to each of which the new one is added.
    shifts: Option<Batch>,
    /// The values of the parent's part of each form.
    values: Vec<Values>,
}

fn mix(x: u32) -> u32 {
    let x = (x ^ x >> 16).wrapping_add(1).wrapping_mul(0x9e37_79b1);
    (x ^ x >> 15).wrapping_mul(0x85eb_ca6b)
}

impl Parentage {
    pub(super) fn new(step: Step, shape: Shape) -> Self {
        let field = shape.field();
        let ambient = step.ambient(shape);
        let mut parentage = Self {
            step,
            shape,
            n: shape.n(),
            forms: Matrix::from_rows(field, shape.m(), points(field, shape.m())),
            equations: Matrix::from_rows(field, ambient, points(field, ambient)).transpose(),
            hyperplanes: Points::new(field, ambient),
            incidence: Vec::new(),
            monomials: if shape.is_quadratic() && shape.n() <= 8 { monomials(shape.n()) } else { Vec::new() },
            own: Points::new(field, ambient - 1).len() as usize,
        };
        if parentage.equations.cols() <= TABULATED {
            parentage.incidence = points(field, ambient).map(|v| parentage.holders(&v).into_owned()).collect();
        }
        parentage
    }

    fn holders(&self, v: &[u32]) -> Cow<'_, [u8]> {
        match self.incidence.get(self.hyperplanes.number(v) as usize) {
            Some(row) => row.into(),
            None => self.equations.apply(v).into_iter().map(|x| u8::from(x == 0)).collect(),
        }
    }

    /// The places and ranks of the degenerate forms in a batch, once `offset` is added. With values, all forms count.
    fn degenerate(&self, batch: &Batch, values: &[Values], offset: &[u32]) -> Vec<(usize, usize)> {
        let ranks = batch.ranks(&offset[..dimension(self.n)], values.len());
        let mut found = Vec::new();
        let own = self.values(offset);
        let end = if self.monomials.is_empty() { self.n.saturating_sub(1) } else { self.n + 1 };
        let ones = |i: usize| sum(&values[i], &own).iter().map(|word| word.count_ones() as usize).sum::<usize>();
        (0..end).step_by(2).for_each(|rank| found.extend(ranks.members(rank).map(|i| (i, rank + 16 * ones(i)))));
        found
    }

    pub(super) fn family(&self, parent: &Space) -> Family {
        let colours = vec![1; self.equations.cols()];
        let mut family = Family { inherited: Vec::new(), colours, shifts: None, values: Vec::new() };
        if self.step == Step::Form {
            let upper = self.shape.coordinates(parent);
            let parts = |rows| self.forms.block(rows, 0..parent.m());
            let batch = |rows| Batch::new(&parts(rows), &parent.commutators(), Layout::Alternating(self.n));
            family.values = (&parts(0..self.forms.rows()) * &upper).iter_rows().map(|form| self.values(form)).collect();
            family.inherited = self.degenerate(&batch(0..self.own), &family.values[..self.own], &vec![0; upper.cols()]);
            family.inherited.iter().for_each(|&form| self.paint(&mut family.colours, &self.point(form)));
            family.shifts = Some(batch(self.own..self.forms.rows()));
        }
        family
    }

    fn values(&self, form: &[u32]) -> Values {
        self.monomials.iter().zip(form).filter(|&(_, &c)| c != 0).fold([0; 4], |all, (values, _)| sum(&all, values))
    }

    fn point(&self, (place, rank): (usize, usize)) -> Flat<'_> {
        Flat { holders: self.holders(self.forms.row(place)), rank }
    }

    fn kernel(&self, form: &Space) -> Option<Flat<'_>> {
        let basis = form.elementary_factor().basis().clone();
        let both = |a: Cow<'_, [u8]>, b: Cow<'_, [u8]>| a.iter().zip(&*b).map(|(x, y)| x & y).collect();
        Some(Flat { holders: basis.iter_rows().map(|v| self.holders(v)).reduce(both)?, rank: self.n - basis.rows() })
    }

    fn paint(&self, colours: &mut [u32], flat: &Flat) {
        let weight = match self.step == Step::Form && self.shape.has_powers() {
            true => mix(flat.rank as u32),
            false => 1 << (4 * ((self.n - flat.rank) / 2).min(4)),
        };
        colours.iter_mut().zip(&*flat.holders).for_each(|(x, &holds)| *x = x.wrapping_add(u32::from(holds) * weight));
    }

    /// The hyperplanes of greatest colour in the child of this extension, or `None` if its own is not among them.
    pub(super) fn best_parents(
        &self,
        family: &Family,
        extension: &[u32],
        child: impl FnOnce() -> Space,
    ) -> Option<Vec<usize>> {
        let mut colours = family.colours.clone();
        let mut flats = Vec::new();
        if let Some(batch) = &family.shifts {
            let forms = self.degenerate(batch, &family.values[self.own..], extension);
            flats.extend(forms.into_iter().map(|(i, rank)| self.point((self.own + i, rank))));
            flats.iter().for_each(|flat| self.paint(&mut colours, flat));
        } else {
            let child = child();
            let mut killed = Vec::new();
            for form in (0..self.forms.rows()).map(|i| child.recombined(&self.forms.select_rows([i]))) {
                let Some(flat) = self.kernel(&form) else { continue };
                self.paint(&mut colours, &flat);
                let hyperplane = |h: usize| self.equations.select_cols(&[h]).left_kernel();
                let kills = |&h: &usize| form.powers().is_none() || form.on_rows(&hyperplane(h)).upper().is_zero();
                killed.extend((0..colours.len()).filter(|&h| flat.rank <= 2 && flat.holders[h] == 1).filter(kills));
                flats.push(flat);
            }
            // A restriction that kills a form has a smaller m, so it is no parent; it gets the colour 0.
            killed.into_iter().for_each(|h| colours[h] = 0);
        }
        let own = colours[self.own];
        if colours.iter().fold(false, |beaten, &colour| beaten | (colour > own)) {
            return None;
        }
        let tied: Vec<usize> = (0..colours.len()).filter(|&h| colours[h] == own).collect();
        if tied.len() == 1 {
            return Some(tied);
        }

        // One round of refinement, in which each flat takes on the colours of its hyperplanes.
        flats.extend(family.inherited.iter().map(|&form| self.point(form)));
        let mixed = colours.into_iter().map(mix).collect::<Vec<_>>();
        let mut finer = vec![0u32; self.equations.cols()];
        for Flat { holders, rank } in &flats {
            let through = mixed.iter().zip(&**holders).map(|(&colour, &holds)| if holds == 1 { colour } else { 0 });
            let colour = mix(through.fold(*rank as u32, u32::wrapping_add));
            tied.iter().filter(|&&h| holders[h] == 1).for_each(|&h| finer[h] = finer[h].wrapping_add(colour));
        }
        let own = finer[self.own];
        tied.iter().all(|&h| finer[h] <= own).then(|| tied.into_iter().filter(|&h| finer[h] == own).collect())
    }

    /// Whether the child's own hyperplane is in the orbit of the parent that comes first on the canonical basis.
    pub(super) fn is_canonical(&self, parents: &[usize], canonical: &Canonical, autometries: &Autometries) -> bool {
        let on_equations = |witness: &Witness| match self.step {
            Step::Form => witness.d().inverse().expect("a witness is invertible").transpose(),
            _ => witness.a().clone(),
        };
        let images = &self.equations.select_cols(parents).transpose() * &on_equations(&canonical.witness);
        let first = images.iter_rows().map(|image| self.hyperplanes.number(image)).zip(parents).min();
        let generators = autometries.generators.iter().map(on_equations);
        let action = Action::new(self.forms.field(), self.equations.rows(), generators);
        first.is_some_and(|(_, &h)| action.reaches(self.own as u64, |x| x == h as u64))
    }
}
