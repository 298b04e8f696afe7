//! The order and the generators of the isometry group of a tuple.

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::summand::Summand;
use super::{Kind, Tuple};
use crate::algebra::Module;
use crate::linalg::{gl_order, sp_order};
use crate::{BigUint, Control, Matrix, Result};

/// The uniform elements taken beyond the two that each classical factor needs.
const SPARE: usize = 72;
/// A group is listed if its elements have at most this many entries in all.
const LISTED: u32 = 1 << 18;

/// One classical factor of the isometry group.
pub(crate) struct Classical {
    pub kind: Kind,
    /// It acts on a space of this dimension over the extension of this degree.
    pub dim: usize,
    pub degree: usize,
    /// For an orthogonal group of even dimension, whether the form is split.
    pub split: bool,
}

impl Classical {
    fn order(&self, q: u32) -> BigUint {
        let (h, r, size) = (self.dim as u32, self.dim / 2, BigUint::from(q).pow(self.degree as u32));
        match self.kind {
            Kind::Exchange(_) => gl_order(self.dim, &size),
            Kind::Symplectic => sp_order(r, &size),
            Kind::Orthogonal if h % 2 == 1 => sp_order(r, &size) * 2u32,
            Kind::Orthogonal => {
                let middle = if self.split { size.pow(h / 2) - 1u32 } else { size.pow(h / 2) + 1u32 };
                sp_order(r - 1, &size) * size.pow(h / 2 - 1) * middle * 2u32
            }
            Kind::Unitary => {
                let root = size.sqrt();
                let terms = (1..=h).map(|i| if i % 2 == 1 { root.pow(i) + 1u32 } else { root.pow(i) - 1u32 });
                terms.product::<BigUint>() * root.pow(h * (h - 1) / 2)
            }
        }
    }
}

pub(super) fn skew_radical(module: &Module, control: &Control) -> Result<Vec<Matrix>> {
    if module.radical_dim() == 0 {
        return Ok(Vec::new());
    }
    let [left, right] = module.bases();
    let (f, n, pairing) = (left.field(), left.rows(), right * &left.transpose());
    let inverse = pairing.inverted();
    let places = (1..n).flat_map(|depth| (depth..n).map(move |i| (i, i - depth))).collect_vec();
    let mut rows = Matrix::zero(f, 0, places.len());
    for [x, y] in module.radical() {
        control.check()?;
        let adjoint = &(&inverse * &y) * &pairing;
        rows.push_row(&places.iter().map(|&(i, j)| f.sub(x[(i, j)], adjoint[(j, i)])).collect_vec());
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
        let q = self.basis().field().q();
        let describe = |(factor, &second): (&super::Factor, &bool)| {
            let isotype = &self.adjoint.isotypes[factor.isotype];
            let (dim, degree) = (isotype.copies.len(), isotype.field.degree());
            // Split when (-1)^(dim / 2) times the discriminant is a square.
            let sign_is_square = dim % 4 == 0 || q % 4 == 1 || degree % 2 == 0;
            Classical { kind: factor.kind, dim, degree, split: sign_is_square != second }
        };
        self.adjoint.factors.iter().zip(self.discriminants()).map(describe).collect()
    }

    pub(crate) fn order(&self) -> BigUint {
        let q = self.basis().field().q();
        let classical = self.classical_factors().iter().map(|factor| factor.order(q)).product::<BigUint>();
        classical * BigUint::from(q).pow(self.adjoint.skew.len() as u32)
    }

    /// Maps v -> vg that generate the isometry group.
    ///
    /// Those for the normal p-subgroup have independent leading terms, so they generate it. For the classical quotient
    /// they are uniform elements, which come from decomposing random mixtures of the summands. A small group is listed
    /// until it is whole. For a large one, the spare elements leave a chance of about 2^-64 of a proper subgroup.
    pub(crate) fn generators(&self, control: &Control) -> Result<Vec<Matrix>> {
        let (f, n) = (self.basis().field(), self.basis().rows());
        let (identity, left) = (Matrix::identity(f, n), &self.adjoint.module.bases()[0]);
        let (inverse, mut generators) = (left.inverted(), vec![identity.negated()]);
        for (x, k) in self.adjoint.skew.iter().cartesian_product(0..f.degree()) {
            control.check()?;
            let x = x.scaled(f.p().pow(k));
            generators.push(&(&(&inverse * &(&identity + &x)) * &(&identity - &x).inverted()) * left);
        }
        let (order, inverse, rng) = (self.order(), self.basis().inverted(), &mut ChaCha8Rng::seed_from_u64(0));
        let mut uniform =
            || -> Result<Matrix> { Ok(&inverse * &self.adjoint.decompose(self.mixed(rng), control)?.basis) };
        if order == BigUint::from(f.q()).pow(self.adjoint.skew.len() as u32) * 2u32 {
            return Ok(generators);
        } else if &order * (n * n) > LISTED.into() {
            for _ in 0..SPARE + 2 * self.adjoint.factors.len() {
                generators.push(uniform()?);
            }
            return Ok(generators);
        }
        loop {
            let (mut elements, mut open) = (FxHashSet::from_iter([identity.clone()]), vec![identity.clone()]);
            while let Some(element) = open.pop() {
                open.extend(generators.iter().map(|g| &element * g).filter(|product| elements.insert(product.clone())));
            }
            if BigUint::from(elements.len()) >= order {
                return Ok(generators);
            }
            generators.extend(Some(uniform()?).filter(|g| !elements.contains(g)));
        }
    }

    /// The summands of each isotype under a uniform invertible matrix over its field.
    fn mixed(&self, rng: &mut ChaCha8Rng) -> Vec<Vec<Summand>> {
        let mix = |(summands, isotype): (&Vec<Summand>, &crate::algebra::module::Isotype)| loop {
            let (f, d, h) = (self.basis().field(), isotype.field.degree(), summands.len());
            let mut mixture = Matrix::zero(f, h * d, h * d);
            (0..h)
                .cartesian_product(0..h)
                .for_each(|(i, j)| mixture.set_block(i * d, j * d, &isotype.field.random(rng)));
            if mixture.is_invertible() {
                let term =
                    |i: usize, j: usize| summands[j].times(&mixture.block(i * d..(i + 1) * d, j * d..(j + 1) * d));
                break (0..h).map(|i| (1..h).fold(term(i, 0), |sum, j| sum.plus(1, &term(i, j)))).collect();
            }
        };
        self.summands.iter().zip(&self.adjoint.isotypes).map(mix).collect()
    }
}
