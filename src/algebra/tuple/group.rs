//! The order and the generators of the isometry group of a tuple.

use itertools::Itertools;
use rayon::prelude::*;

use super::classical::{Classical, Form, Kind, linear_generators};
use super::summand::Summand;
use super::{Factor, Tuple, scalars, unsolved};
use crate::algebra::{Generators, Module};
use crate::limits::check_room;
use crate::{BigUint, Control, Error, Matrix, Result};

/// A basis of the x in the radical with x* = -x.
fn skew_radical(module: &Module, control: &Control) -> Result<Vec<Matrix>> {
    if module.radical_dim() == 0 {
        return Ok(Vec::new());
    }
    let [left, right] = module.bases();
    let f = left.field();
    let n = left.rows();
    let pairing = right * &left.transpose();
    check_room(3 * module.radical_dim(), n * n)?;
    let inverse = pairing.inverted();
    let places = (1..n).flat_map(|depth| (depth..n).map(move |i| (i, i - depth))).collect_vec();
    let pair = |[x, y]: [Matrix; 2]| {
        control.check()?;
        let adjoint = &(&inverse * &y) * &pairing;
        let difference = places.iter().map(|&(i, j)| f.sub(x[(i, j)], adjoint[(j, i)])).collect_vec();
        Ok([difference, places.iter().filter(|_| f.p() == 2).map(|&place| x[place]).collect_vec()])
    };
    let pairs: Vec<_> = module.radical().par_bridge().map(pair).collect::<Result<_>>()?;
    let part = |i: usize| Matrix::from_rows(f, places.len(), pairs.iter().map(|pair| &pair[i]));
    let mut rows = part(0);
    // They are the image of x -> x - x*, or in characteristic 2 its kernel.
    if f.p() == 2 {
        rows = &rows.left_kernel() * &part(1);
    }
    let unfold = |row: &[u32]| {
        let mut x = Matrix::zero(f, n, n);
        places.iter().zip(row).for_each(|(&(i, j), &value)| x.set(i, j, value));
        x
    };
    Ok(rows.echelon().0.iter_rows().map(unfold).collect())
}

impl Tuple {
    pub(crate) fn classical_factors(&self) -> Vec<Classical> {
        let describe = |(factor, &second): (&Factor, &bool)| {
            let isotype = &self.adjoint.isotypes[factor.isotype];
            Classical::new(factor.kind, isotype.copies.len(), &isotype.field, second)
        };
        self.adjoint.factors.iter().zip(self.discriminants()).map(describe).collect()
    }

    /// Only one leaf of a search is asked for its group, so this waits until then.
    fn skew(&self, control: &Control) -> Result<&[Matrix]> {
        if let Some(known) = self.adjoint.skew.get() {
            return Ok(known);
        }
        let skew = skew_radical(&self.adjoint.module, control)?;
        Ok(self.adjoint.skew.get_or_init(|| skew))
    }

    pub(crate) fn order(&self, control: &Control) -> Result<BigUint> {
        let q = self.basis().field().q();
        let classical = self.classical_factors().iter().map(|factor| factor.order(q)).product::<BigUint>();
        Ok(classical * BigUint::from(q).pow(self.skew(control)?.len() as u32))
    }

    /// Maps v -> vg that generate the isometry group.
    ///
    /// Those for the normal p-subgroup have independent leading terms, so they generate it. The others lift standard
    /// generators of the classical factors.
    pub(crate) fn generators(&self, control: &Control) -> Result<Generators> {
        let f = self.basis().field();
        let n = self.basis().rows();
        let identity = Matrix::identity(f, n);
        let left = &self.adjoint.module.bases()[0];
        let inverse = left.inverted();
        let mut all = Generators { elements: Vec::new(), proved: true };
        let half =
            if f.p() == 2 && !self.skew(control)?.is_empty() { Some(&(left * &self.half()?) * &inverse) } else { None };
        let transform = |(x, k): (&Matrix, u32)| {
            control.check()?;
            // With h + h* = 1, the Cayley transform is (1 - xh)^-1 (1 + xh*).
            let x = x.scaled(f.p().pow(k));
            let part = half.as_ref().map_or_else(|| x.scaled(f.inv(2)), |half| &x * half);
            let step = if (&part * &x).is_zero() { x } else { &(&identity - &part).inverted() * &x };
            Ok(&identity + &(&(&inverse * &step) * left))
        };
        let skew = self.skew(control)?.iter().cartesian_product(0..f.degree()).collect_vec();
        check_room(skew.len(), n * n)?;
        all.elements = skew.into_par_iter().map(transform).collect::<Result<_>>()?;
        let inverse = self.basis().inverted();
        let mut start = 0;
        for (factor, group) in self.adjoint.factors.iter().zip(self.classical_factors()) {
            let field = &self.adjoint.isotypes[factor.isotype].field;
            let summands = &self.summands[factor.isotype];
            let is_exchange = matches!(factor.kind, Kind::Exchange(_));
            let generators = match is_exchange {
                true => linear_generators(field, group.dim),
                false => Form::new(field, &group, gram(summands, factor, field.degree())?).generators(),
            };
            for g in &generators.elements {
                control.check()?;
                let basis =
                    if is_exchange { self.exchanged(factor, start, g) } else { self.mixed(factor, g, control)? };
                all.elements.push(&inverse * &basis);
            }
            all.proved &= generators.proved;
            start += group.dim * (summands[0].left.rows() + if is_exchange { summands[0].right.rows() } else { 0 });
        }
        Ok(all)
    }

    /// An adjoint h of V with h + h* = 1 wherever the radical acts, for characteristic 2.
    fn half(&self) -> Result<Matrix> {
        let f = self.basis().field();
        let mut blocks = self.basis().block(0..0, 0..0);
        for factor in &self.adjoint.factors {
            let own = &self.summands[factor.isotype];
            let field = &self.adjoint.isotypes[factor.isotype].field;
            let size = own[0].left.rows();
            let one = Matrix::identity(f, own[0].left.rows());
            let block = match factor.kind {
                Kind::Exchange(_) => one.direct_sum(&Matrix::scalar(f, own[0].right.rows(), 0)).repeated(own.len()),
                Kind::Symplectic => one.direct_sum(&one.scaled(0)).repeated(own.len() / 2),
                Kind::Orthogonal => one.scaled(0).repeated(own.len()),
                Kind::Unitary => {
                    let pairing = &factor.pairings[0];
                    let all = factor.corrections[0].with(scalars(field, size));
                    let piece = Summand { left: one, right: pairing.clone() };
                    all.solve(&piece, &piece, pairing).ok_or_else(unsolved)?[0].repeated(own.len())
                }
            };
            blocks = blocks.direct_sum(&block);
        }
        Ok(&(&self.basis().inverted() * &blocks) * self.basis())
    }

    /// The basis once `g` has mixed the summands of a factor. If it keeps their form modulo the radical, then the
    /// decomposition takes the same steps modulo the radical, and so lifts it to an isometry.
    fn mixed(&self, factor: &Factor, g: &Matrix, control: &Control) -> Result<Matrix> {
        let own = &self.summands[factor.isotype];
        let mut summands = self.summands.clone();
        let [left, right] = [|s: &Summand| s.left.clone(), |s: &Summand| s.right.clone()].map(|side| {
            let rows = own.iter().map(side).reduce(|a, b| a.above(&b)).expect("an isotype has a summand");
            &spread(g, own.len(), rows.rows() / own.len()) * &rows
        });
        for (i, summand) in summands[factor.isotype].iter_mut().enumerate() {
            let part = |rows: &Matrix| rows.select_rows(i * rows.rows() / own.len()..(i + 1) * rows.rows() / own.len());
            *summand = Summand { left: part(&left), right: part(&right) };
        }
        Ok(self.adjoint.decompose(summands, control)?.ok_or_else(unsolved)?.basis)
    }

    /// The basis once `g` has mixed the first halves of the hyperbolic pieces that begin at `start`, and its inverse
    /// transpose the second halves.
    fn exchanged(&self, factor: &Factor, start: usize, g: &Matrix) -> Matrix {
        let own = &self.summands[factor.isotype];
        let mut basis = self.basis().clone();
        let h = own.len();
        let first = own[0].left.rows();
        let second = own[0].right.rows();
        for (half, change) in
            [(0..first, spread(g, h, first)), (first..first + second, spread(g, h, second).inverted().transpose())]
        {
            let places = (0..h).flat_map(|i| half.clone().map(move |row| start + i * (first + second) + row));
            let rows = &change * &basis.select_rows(places.clone());
            places.zip(rows.iter_rows()).for_each(|(place, row)| basis.row_mut(place).copy_from_slice(row));
        }
        basis
    }
}

/// The action of an h x h matrix over a field on h summands with so many rows each.
fn spread(g: &Matrix, h: usize, rows: usize) -> Matrix {
    let d = g.rows() / h;
    let entry = |i: usize, j: usize| g[(i / rows * d + i % d, j / rows * d + j % d)];
    Matrix::from_fn(g.field(), h * rows, h * rows, |i, j| if i % rows / d == j % rows / d { entry(i, j) } else { 0 })
}

/// The form over the field of degree `d` that self-dual summands carry modulo the radical.
fn gram(summands: &[Summand], factor: &Factor, d: usize) -> Result<Matrix> {
    let pairings = factor.pairings.iter().cloned().chain(summands.iter().map(|other| summands[0].pairing(other)));
    let unit = pairings.into_iter().find_map(|pairing| pairing.inverse());
    let unit = unit.ok_or_else(|| Error::Internal("the form on the summands is degenerate".into()))?;
    let mut gram = Matrix::zero(unit.field(), summands.len() * d, summands.len() * d);
    for ((i, a), (j, b)) in summands.iter().enumerate().cartesian_product(summands.iter().enumerate()) {
        gram.set_block(i * d, j * d, &(&a.pairing(b) * &unit).block(0..d, 0..d));
    }
    Ok(gram)
}
