//! What operators on a space give without any choice: a field that holds them all, or a chain of subspaces.

use crate::algebra::Extension;
use crate::algebra::fixed_draws;
use crate::linalg::Chain;
use crate::{Control, Matrix, Result};

pub(super) enum Settled {
    /// The operators generate this field, and on this basis it acts by equal blocks.
    Field(Extension, Matrix),
    Split(Chain),
}

/// Whether a matrix consists of equal diagonal blocks from the field.
pub(super) fn is_scalar(field: &Extension, z: &Matrix) -> bool {
    *z == field.multiplication(&z.row(0)[..field.degree()]).repeated(z.rows() / field.degree())
}

/// Tries the operators, and then a fixed sequence of elements of their algebra.
///
/// A finite algebra that is no field has many elements whose minimal polynomial is reducible, or else its commutators
/// are nilpotent; a field has many generators. So the sequence ends soon.
///
/// Frozen: that sequence, since its first useful element decides the result.
pub(super) fn settle(operators: &[Matrix], control: &Control) -> Result<Settled> {
    let f = operators[0].field();
    let n = operators[0].rows();
    let mut elements = operators.to_vec();
    let rng = &mut fixed_draws();
    for next in 0.. {
        control.check()?;
        if next == elements.len() {
            let [a, b] = [(); 2].map(|()| {
                let mut sum = Matrix::scalar(f, n, f.random(rng));
                elements.iter().for_each(|element| sum.add_scaled(f.random(rng), element));
                sum
            });
            elements.extend([&(&a * &b) - &(&b * &a), &a * &b]);
        }
        let element = &elements[next];
        let mut chain = Chain::single(Matrix::zero(f, 0, n));
        let factors = element.characteristic().factors();
        for (factor, multiplicity) in &factors {
            let value = factor.at(element);
            for power in std::iter::successors(Some(value.clone()), |power| Some(power * &value)) {
                let kernel = power.left_kernel();
                chain.extend(&kernel);
                if kernel.rows() == factor.degree() * multiplicity {
                    break;
                }
            }
        }
        if chain.levels.first() != chain.levels.last() {
            return Ok(Settled::Split(chain));
        }
        let field = Extension::new(factors[0].0.clone());
        let basis = field.adapted_basis(element);
        let inverse = basis.inverted();
        if operators.iter().all(|operator| is_scalar(&field, &(&(&basis * operator) * &inverse))) {
            return Ok(Settled::Field(field, basis));
        }
    }
    unreachable!("the sequence is endless")
}
