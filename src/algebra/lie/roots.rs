//! A split torus among the derivations, its root vectors, and the autometries that these integrate to.
//!
//! Derivations are closed under p-th powers, so with X they hold the sum of the conjugates of its semisimple part,
//! which is diagonal over the field. Such elements of ever smaller centralisers make the torus (Cohen and Murray). On
//! its weight spaces, the echelon basis of the algebra consists of root vectors and of the centraliser.

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::action::Action;
use crate::algebra::OperatorSpace;
use crate::linalg::Subspace;
use crate::{Control, Matrix, Result, Space};

/// The torus is taken to be maximal after this many elements that add nothing.
const FRUITLESS: usize = 3;
/// After this many it is given up.
const MOST_FRUITLESS: usize = 40;

pub(super) struct Roots {
    /// The weight spaces of the simple module.
    pub weights: Vec<Matrix>,
    /// The root vectors that move that module: on V, and on it.
    pub on_vectors: Action,
    pub on_simple: Action,
    /// The centraliser of the torus, on that module.
    pub centraliser: Matrix,
}

/// The sum of the conjugates of the semisimple part of `x`, up to a factor, unless that is a scalar.
fn split_part(x: &Matrix) -> Option<Matrix> {
    let f = x.field();
    let p = x.field().p() as usize;
    let factors = x.characteristic().factors();
    let p_part = |degree: usize| {
        std::iter::successors(Some(1), |power| degree.is_multiple_of(power * p).then(|| power * p)).last()
    };
    let most = factors.iter().filter_map(|(factor, _)| p_part(factor.degree())).max()?;
    let value = |coefficients: &[u32]| match coefficients.len() - 1 {
        degree if degree.is_multiple_of(most) => f.mul(coefficients[degree - 1], f.inv((degree / most % p) as u32)),
        _ => 0,
    };
    if factors.iter().map(|(factor, _)| value(factor.coefficients())).all_equal() {
        return None;
    }
    let mut basis = x.select_rows([]);
    let mut images = x.select_rows([]);
    for (factor, multiplicity) in &factors {
        let component = factor.at(x).power(*multiplicity as u64).left_kernel();
        images.append(&component.scaled(value(factor.coefficients())));
        basis.append(&component);
    }
    Some(&basis.inverted() * &images)
}

fn is_abelian(flat: Matrix) -> bool {
    let action = Action::new(&flat.echelon().0);
    let operators = (0..action.count()).map(|k| action.operator(k)).collect_vec();
    operators.iter().enumerate().all(|(k, x)| operators[..k].iter().all(|y| x * y == y * x))
}

impl Roots {
    /// For derivations in echelon form and their action on a simple module. `None` if no torus was found whose
    /// centraliser is abelian on that module.
    ///
    /// That centraliser need not be split: in a unitary group, or a group over a larger field, it never is. This is
    /// safe, because the weights are taken for the split part alone. Its elements are diagonal over the field, so their
    /// weight spaces are rational and fill V, and a root vector moves weights and so is nilpotent. The roots are then
    /// the relative ones, whose root spaces may have any dimension, and Bruhat's decomposition over the field is by just
    /// those. A torus that is too small looks the same from here, so nothing is counted from these roots until
    /// `closed_orbit` has checked them. If a check fails, the lines are listed.
    pub(super) fn new(derivations: &Matrix, simple: &Action, seed: u64, control: &Control) -> Result<Option<Self>> {
        let f = derivations.field();
        let n = derivations.cols().isqrt();
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let span = Subspace::new(derivations.clone());
        let on_simple = simple.flat();
        let mut centraliser = derivations.clone();
        let mut torus = derivations.select_rows([]);
        let mut fruitless = 0;
        let restricted = |rows: &Matrix| &span.coordinates(rows) * &on_simple;
        // Over a small field weights coincide, so the torus has to grow on the rest of V too.
        let patience = if f.p() as usize > n { 0 } else { FRUITLESS };
        while fruitless < patience || !is_abelian(restricted(&centraliser)) {
            control.check()?;
            fruitless += 1;
            if fruitless > MOST_FRUITLESS {
                return Ok(None);
            }
            let x = (&Matrix::random(f, 1, centraliser.rows(), rng) * &centraliser).reshaped(n, n);
            let Some(y) = split_part(&x).filter(|y| span.contains(&y.clone().reshaped(1, n * n))) else { continue };
            let action = Action::new(&centraliser);
            let identity = Matrix::identity(f, n);
            let commutators = &action.blocks(&y, &identity) - &action.blocks(&identity, &y);
            if !commutators.is_zero() {
                centraliser = &commutators.left_kernel() * &centraliser;
                fruitless = 0;
            }
            torus.push_row(y.data());
        }
        // The centre of the centraliser may still tell weights apart.
        for _ in 0..patience * FRUITLESS {
            let x = (&Matrix::random(f, 1, centraliser.rows(), rng) * &centraliser).reshaped(n, n);
            let commutes = |y: &Matrix| {
                let is_central = |x: &[u32]| {
                    let x = Matrix::from_data(f, n, n, x.to_vec());
                    &x * y == y * &x
                };
                span.contains(&y.clone().reshaped(1, n * n)) && centraliser.iter_rows().all(is_central)
            };
            split_part(&x).filter(commutes).inspect(|y| torus.push_row(y.data()));
        }
        let spaces = OperatorSpace::new(torus.clone()).weight_spaces();
        let basis = Matrix::from_rows(f, n, spaces.iter().flat_map(Matrix::iter_rows));
        let labels =
            spaces.iter().enumerate().flat_map(|(i, space)| std::iter::repeat_n(i, space.rows())).collect_vec();
        let graded = Action::new(derivations).blocks(&basis, &basis.inverted());
        let (rows, pivots) = graded.augmented().echelon();
        let roots = (0..rows.rows()).filter(|&i| labels[pivots[i] / n] != labels[pivots[i] % n]);
        let roots = rows.select_rows(roots);
        let roots = roots.block(0..roots.rows(), n * n..roots.cols());
        let moving = (&roots * &on_simple).iter_rows().positions(|row| row.iter().any(|&x| x != 0)).collect_vec();
        let roots = roots.select_rows(moving);
        Ok(Some(Self {
            weights: OperatorSpace::new(restricted(&torus)).weight_spaces(),
            on_vectors: Action::new(&(&roots * derivations)),
            on_simple: Action::new(&(&roots * &on_simple)),
            centraliser: restricted(&centraliser),
        }))
    }
}

/// The terms x^i / i! of the exponential of a derivation, if they make a curve of autometries of all these spaces.
pub(super) fn exponential(x: &Matrix, spaces: &[Space]) -> Option<Vec<Matrix>> {
    let f = x.field();
    let p = x.field().p() as usize;
    let mut terms = vec![Matrix::identity(x.field(), x.rows())];
    while let Some(power) = Some(&terms[terms.len() - 1] * x).filter(|power| !power.is_zero()) {
        if terms.len() >= p.min(x.rows()) {
            return None;
        }
        terms.push(power.scaled(f.inv(terms.len() as u32)));
    }
    // Below t^p the coefficients come from powers of the derivation, and so lie in the space.
    let holds = |space: &Space, degree: usize| {
        let coefficient = |form: &Matrix| {
            let products =
                (degree + 1 - terms.len()..terms.len()).map(|i| &(&terms[i] * form) * &terms[degree - i].transpose());
            products.reduce(|a, b| &a + &b).expect("the degree is that of a product")
        };
        let mut coefficients =
            Space::from_basis(f, x.rows(), space.matrices().iter().map(coefficient).collect()).upper();
        if let Some(powers) = space.powers_on(x) {
            // A linear power map has no term of this degree, and a quadratic one has its value on the images.
            coefficients = coefficients.beside(&powers.scaled(u32::from(p == 2)));
        }
        coefficients.is_zero() || Subspace::new(space.upper()).contains(&coefficients)
    };
    (p..2 * terms.len() - 1).all(|degree| spaces.iter().all(|space| holds(space, degree))).then_some(terms)
}
