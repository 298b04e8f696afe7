//! The MeatAxe of Parker, Holt and Rees.
//!
//! Take an element of the algebra, and an irreducible factor f of its characteristic polynomial whose kernel has
//! dimension deg f. A proper submodule holds that kernel, or its annihilator holds the kernel of the transpose
//! (Norton). So two spins decide, and a few random elements are expected to give such an f or a submodule.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Span;
use crate::{Control, Field, Matrix, Result};

/// A basis of the least subspace that holds `v` and is invariant under the operators.
fn spin(field: Field, v: &[u32], operators: &[Matrix]) -> Matrix {
    let (mut span, mut basis) = (Span::new(field, v.len()), Matrix::from_rows(field, v.len(), [v]));
    span.insert(v);
    let mut next = 0;
    while next < basis.rows() && basis.rows() < v.len() {
        let v = basis.row(next).to_vec();
        operators.iter().map(|x| x.apply(&v)).filter(|w| span.insert(w)).for_each(|w| basis.push_row(&w));
        next += 1;
    }
    basis
}

/// A basis of a subspace, neither zero nor all of GF(q)^n, that is invariant under the operators, if there is one.
pub(crate) fn proper_submodule(
    field: Field,
    n: usize,
    operators: &[Matrix],
    control: &Control,
) -> Result<Option<Matrix>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let transposes: Vec<Matrix> = operators.iter().map(Matrix::transpose).collect();
    let mut words = [&[Matrix::identity(field, n)], operators].concat();
    loop {
        control.check()?;
        let mut element = Matrix::zero(field, n, n);
        words.iter().for_each(|word| element.add_scaled(field.random(rng), word));
        for (factor, _) in element.characteristic().factors() {
            let singular = factor.at(&element);
            let kernel = singular.left_kernel();
            let submodule = spin(field, kernel.row(0), operators);
            if submodule.rows() < n {
                return Ok(Some(submodule));
            }
            let dual = spin(field, singular.right_kernel().row(0), &transposes);
            if dual.rows() < n {
                return Ok(Some(dual.right_kernel()));
            }
            if kernel.rows() == factor.degree() {
                return Ok(None);
            }
        }
        words.push(&element * &words[rng.random_range(0..words.len() as u32) as usize]);
    }
}
