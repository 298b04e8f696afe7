//! The normal form under lower triangular matrices, after Schwingel's algorithm for unipotent groups.
//!
//! The stabiliser of the lower layers of the [`Marks`] acts on the next layer by x -> cx + t in each entry. It is held
//! as n generators for its diagonal parts and a polycyclic sequence for its unipotent subgroup. Entry by entry, the
//! unipotent elements give a group A of translations, and one further generator multiplies GF(q) / A about a fixed
//! point. The entry is made least, and the group is cut down to its stabiliser. Each of up to 2n layers costs one change
//! of basis for each of up to n^2 / 2 generators.

use itertools::Itertools;
use num_integer::Integer;
use rayon::prelude::*;

use super::layer::{Layer, is_zero};
use super::marks::{Entry, Marks};
use super::solver::{LeafSolver, Normal};
use crate::engine::node::{Choice, Context, Node, Stop};
use crate::engine::tuning::{PARALLEL_ELEMENTS, TRIANGULAR_STEPS_PER_NODE};
use crate::field::integers::least_shift;
use crate::limits::check_room;
use crate::space::Side::Vectors;
use crate::{BigUint, Control, Field, Matrix, Result};

pub(crate) struct Triangular;

impl LeafSolver for Triangular {
    fn name(&self) -> &'static str {
        "a triangular group"
    }

    fn applies(&self, node: &Node, _: &Context) -> bool {
        node[Vectors].flag.is_complete()
    }

    fn is_free(&self) -> bool {
        false
    }

    /// The leaf grows dear with its free entries.
    fn price(&self, node: &Node, context: &Context) -> u64 {
        let limits = &context.thresholds.triangular;
        let (_, places) = node.triangle();
        let free = places.len() as u64;
        let may_choose =
            node.choices_past_flag < limits.further_choices || free > limits.dear || node.tuple(context).is_near();
        // Where the derivations have completed the flag, a further point only multiplies the leaves.
        let is_avoidable = free > limits.cheap && may_choose && node.modules.is_none();
        if is_avoidable { free * context.space.n() as u64 / limits.entries_per_child } else { 0 }
    }

    fn normalise(&self, node: &Node, context: &Context) -> Result<Normal, Stop> {
        let (basis, places) = node.triangle();
        let flag = &node[Vectors].flag;
        context.budget.spend((places.len().pow(2) / TRIANGULAR_STEPS_PER_NODE) as u64)?;
        // A member of the flag, or a vector of the basis, stays in place by itself.
        let stays = |choice: &Choice| match choice.rows.rows() {
            1 => choice.is_row_of(&basis),
            dim => choice.side == Vectors && flag.heights(&choice.rows).iter().all(|&height| height < dim),
        };
        let marks = Marks::new(context.space, node.choices.iter().filter(|choice| !stays(choice)), &basis);
        let places = places.iter().map(|(i, j)| (i + marks.border(), j + marks.border())).collect_vec();
        Ok(Normal::with_border(&basis, marks.border(), |basis| normalise(basis, &places, marks, context.control))?)
    }
}

/// A change of basis, with its action on the entries of the current layer.
#[derive(Clone)]
struct Element {
    matrix: Matrix,
    factors: Vec<u32>,
    shifts: Vec<u32>,
}

impl Element {
    fn new(matrix: Matrix) -> Self {
        Self { matrix, factors: Vec::new(), shifts: Vec::new() }
    }

    fn enter(&mut self, layer: &Layer) {
        let f = self.matrix.field();
        let g = &self.matrix;
        let entries = layer.entries;
        let n = g.rows();
        let is_unipotent = (0..g.rows()).all(|i| g[(i, i)] == 1);
        self.factors = vec![1; entries.len()];
        if !is_unipotent {
            let inverses = (0..n).map(|i| f.inv(g[(i, i)])).collect_vec();
            for (factor, &Entry { up: [i, j], down: [k, l], .. }) in self.factors.iter_mut().zip(entries) {
                *factor = f.mul(f.mul(g[(i, i)], g[(j, j)]), f.mul(inverses[k], inverses[l]));
            }
        }
        // An element that is diagonal up to this distance from the diagonal shifts nothing yet.
        let near = |i: usize| &g.row(i)[i.saturating_sub(entries[0].layer())..i];
        if (0..n).all(|i| is_zero(near(i))) {
            self.shifts = vec![0; entries.len()];
            return;
        }
        self.shifts = layer.differences(g);
        for ((shift, entry), &c) in self.shifts.iter_mut().zip(entries).zip(&self.factors).filter(|(_, c)| **c != 1) {
            *shift = f.add(*shift, f.mul(f.sub(1, c), layer.value(entry)));
        }
    }

    fn image(&self, at: usize, x: u32) -> u32 {
        let f = self.matrix.field();
        f.add(f.mul(self.factors[at], x), self.shifts[at])
    }

    fn then(&mut self, next: &Self) {
        let f = self.matrix.field();
        self.matrix = &next.matrix * &self.matrix;
        for at in 0..self.shifts.len() {
            self.shifts[at] = next.image(at, self.shifts[at]);
            self.factors[at] = f.mul(self.factors[at], next.factors[at]);
        }
    }

    fn then_power(&mut self, next: &Self, mut exponent: u64) {
        let mut square = std::borrow::Cow::Borrowed(next);
        while exponent > 0 {
            if exponent & 1 == 1 {
                self.then(&square);
            }
            exponent >>= 1;
            if exponent > 0 {
                let copy = Element::clone(&square);
                square.to_mut().then(&copy);
            }
        }
    }
}

/// Unipotent elements whose shifts of one entry are in echelon form over GF(p), each with its leading digit's weight.
struct Translations {
    field: Field,
    at: usize,
    basis: Vec<(u32, Element)>,
}

impl Translations {
    /// Clears the leading digits from `x`, and tells `visit` which powers do that.
    fn reduce_with(&self, mut x: u32, mut visit: impl FnMut(&Element, u32)) -> u32 {
        let f = self.field;
        let p = self.field.p();
        for (weight, element) in &self.basis {
            let shift = element.shifts[self.at];
            let exponent = f.neg(f.mul(x / weight % p, f.inv(shift / weight % p)));
            x = f.add(x, f.mul(exponent, shift));
            visit(element, exponent);
        }
        x
    }

    fn reduce(&self, x: u32) -> u32 {
        self.reduce_with(x, |_, _| {})
    }

    /// Follows `element` by the translation that reduces `x`.
    fn correct(&self, element: &mut Element, x: u32) -> u32 {
        self.reduce_with(x, |step, exponent| element.then_power(step, exponent.into()))
    }
}

struct Stabiliser {
    diagonal: Vec<Element>,
    /// The deepest comes first.
    unipotent: Vec<Element>,
    order: BigUint,
}

impl Stabiliser {
    /// Extends `mover` so that it takes the value of an entry to the least of its orbit, which is then fixed.
    fn fix(&mut self, at: usize, value: u32, mover: &mut Element) {
        let f = mover.matrix.field();
        let modulus = u64::from(f.q()) - 1;
        let mut translations = Translations { field: f, at, basis: Vec::new() };
        if self.unipotent.iter().any(|element| element.shifts[at] != 0) {
            for mut element in std::mem::take(&mut self.unipotent) {
                let shift = element.shifts[at];
                match translations.correct(&mut element, shift) {
                    0 => self.unipotent.push(element),
                    rest => {
                        translations.basis.push((f.p().pow(rest.ilog(f.p())), element));
                        self.order /= f.p();
                    }
                }
            }
        }
        let x = mover.image(at, value);
        let moves = |element: &Element| translations.reduce(f.sub(element.image(at, x), x)) != 0;
        if let Some(first) = self.diagonal.iter().position(moves) {
            let log = |element: &Element| f.log(element.factors[at]);
            let mut scaler = self.diagonal.swap_remove(first);
            for other in &mut self.diagonal {
                while let Some(quotient) = log(&scaler).checked_div(log(other)) {
                    scaler.then_power(other, (modulus - quotient) % modulus);
                    std::mem::swap(&mut scaler, other);
                }
            }
            let length = modulus / log(&scaler).gcd(&modulus);
            let exponent = if translations.basis.is_empty() {
                let centre = f.mul(scaler.shifts[at], f.inv(f.sub(1, scaler.factors[at])));
                least_shift(f.log(f.sub(x, centre)), log(&scaler), modulus)
            } else {
                let orbit = std::iter::successors(Some(x), |&y| Some(scaler.image(at, y))).take(length as usize);
                orbit.map(|y| translations.reduce(y)).position_min().expect("an orbit has a point") as u64
            };
            mover.then_power(&scaler, exponent);
            let mut power = scaler.clone();
            power.then_power(&scaler, length - 1);
            self.diagonal.push(power);
            self.order /= length;
        }
        let x = mover.image(at, value);
        let least = translations.correct(mover, x);
        for element in &mut self.diagonal {
            let stray = f.sub(element.image(at, least), least);
            translations.correct(element, stray);
        }
    }
}

/// Below the diagonal only these places are free. The deepest comes first.
fn normalise(basis: &Matrix, places: &[(usize, usize)], mut marks: Marks, control: &Control) -> Result<Normal> {
    let f = basis.field();
    let n = basis.rows();
    check_room(places.len() * f.degree() as usize + n, n * n)?;
    let identity = Matrix::identity(f, n);
    let elementary = |i: usize, j: usize, x: u32| {
        let mut matrix = identity.clone();
        matrix.set(i, j, x);
        Element::new(matrix)
    };
    let unipotent =
        places.iter().cartesian_product(0..f.degree()).map(|(&(i, j), k)| elementary(i, j, f.p().pow(k))).collect_vec();
    // Scalars fix everything, so the first basis vector may keep its scale.
    let diagonal = (1..n).map(|i| elementary(i, i, f.primitive())).collect();
    let order = BigUint::from(f.q() - 1).pow(n as u32) * BigUint::from(f.p()).pow(unipotent.len() as u32);
    let mut group = Stabiliser { diagonal, unipotent, order };
    let mut basis = basis.clone();
    let entries = marks.entries().sorted_by_key(Entry::layer).collect_vec();
    for entries in entries.chunk_by(|a, b| a.layer() == b.layer()) {
        group.diagonal.retain(|element| (0..n).any(|i| element.matrix[(i, i)] != 1));
        if group.diagonal.is_empty() && group.unipotent.is_empty() {
            break;
        }
        let mut mover = Element::new(identity.clone());
        let layer = Layer::new(&marks, entries);
        let enter = |element: &mut Element| control.check().map(|()| element.enter(&layer));
        group.diagonal.iter_mut().chain([&mut mover]).try_for_each(enter)?;
        if group.unipotent.len() < PARALLEL_ELEMENTS {
            group.unipotent.iter_mut().try_for_each(enter)?;
        } else {
            group.unipotent.par_iter_mut().with_min_len(PARALLEL_ELEMENTS / 4).try_for_each(enter)?;
        }
        for (at, entry) in entries.iter().enumerate() {
            if at % 16 == 15 {
                control.check()?;
            }
            group.fix(at, marks.value(entry), &mut mover);
        }
        if mover.matrix != identity {
            marks.apply(&mover.matrix);
            basis = &mover.matrix * &basis;
        }
    }
    let changes = group.diagonal.into_iter().chain(group.unipotent).map(|element| element.matrix);
    let changes = changes.chain([Matrix::scalar(f, n, f.primitive())]).filter(|g| *g != identity).collect();
    Ok(Normal { basis, order: group.order, changes, tuple: None })
}
