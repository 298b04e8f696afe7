//! Composition factors by the MeatAxe (Parker; Holt and Rees), and homomorphisms from a simple module.
//!
//! The choices are random, but every result is proved: a submodule by spinning, and simplicity by Norton's test. Each
//! try costs a few n^3, and each spin up to n^3 for each operator.

use super::action::{Action, interleaved};
use crate::algebra::Extension;
use crate::linalg::{Poly, Subspace};
use crate::{Control, Matrix, Result};

/// A simple module, on the standard basis of its first vector.
pub(crate) struct Simple {
    pub action: Action,
    steps: Vec<[usize; 2]>,
    /// A basis of its field of endomorphisms, one a row.
    pub endomorphisms: Matrix,
}

/// A proper submodule, or `None` if the module is simple.
fn submodule(module: &Action, control: &Control) -> Result<Option<Subspace>> {
    let n = module.dim();
    if n == 1 {
        return Ok(None);
    }
    for (tries, element) in module.elements().enumerate() {
        control.check()?;
        let mut factors = element.characteristic().factors();
        factors.sort_by_key(|(factor, multiplicity)| (factor.degree() * multiplicity, *multiplicity));
        // The kernels of half of the factors cut a large module near the middle, where single vectors only peel it.
        if tries == 0 && factors.len() > 2 && n > 8 {
            let half = factors.iter().step_by(2).fold(Poly::one(module.field()), |all, (factor, _)| &all * factor);
            let span = module.spin(&half.at(&element).left_kernel());
            if span.dim() < n {
                return Ok(Some(span));
            }
        }
        for (factor, _) in factors.iter().take(2) {
            let value = factor.at(&element);
            let kernel = value.left_kernel();
            for rows in
                [kernel.clone(), kernel.select_rows([0])].iter().skip(usize::from(kernel.rows() == factor.degree()))
            {
                let span = module.spin(rows);
                if span.dim() < n {
                    return Ok(Some(span));
                }
            }
            let dual = module.transposed().spin(&value.right_kernel().select_rows([0]));
            if dual.dim() < n {
                return Ok(Some(Subspace::new(dual.annihilator())));
            } else if kernel.rows() == factor.degree() {
                return Ok(None);
            }
        }
    }
    unreachable!("the elements never end")
}

/// The factors of a composition series from the bottom up, each with the rows that it adds.
pub(super) fn composition_series(module: &Action, control: &Control) -> Result<Vec<(Matrix, Action)>> {
    let mut open = vec![(Matrix::identity(module.field(), module.dim()), module.clone())];
    let mut factors = Vec::new();
    while let Some((rows, section)) = open.pop() {
        match submodule(&section, control)? {
            None => factors.push((rows, section)),
            Some(lower) => open.extend([
                (&lower.complement() * &rows, section.quotient(&lower)),
                (lower.basis() * &rows, section.restricted(&lower)),
            ]),
        }
    }
    Ok(factors)
}

impl Simple {
    pub(super) fn new(module: &Action) -> Self {
        let (basis, steps) = module.standard_basis(Matrix::identity(module.field(), module.dim()).row(0));
        let action = module.section(&basis, &basis.inverted());
        let mut simple = Self { endomorphisms: Matrix::identity(module.field(), 1), action, steps };
        if simple.dim() > 1 {
            simple.endomorphisms = simple.homomorphisms(&simple.action);
        }
        simple
    }

    pub(crate) fn dim(&self) -> usize {
        self.action.dim()
    }

    /// The degree of its field.
    pub(crate) fn degree(&self) -> usize {
        self.endomorphisms.rows()
    }

    /// A basis of the homomorphisms into a module, one a row. Each follows from the image of the first vector.
    pub(crate) fn homomorphisms(&self, target: &Action) -> Matrix {
        let f = target.field();
        let s = self.dim();
        let n = target.dim();
        // Row (i, c) is the image of basis vector i under candidate c.
        let mut images = Matrix::identity(f, n);
        let mut count = n;
        for &[row, k] in &self.steps {
            images.append(&(&images.select_rows(row * n..(row + 1) * n) * &target.operator(k)));
        }
        for k in 0..target.count() {
            let wide = images.clone().reshaped(s, count * n);
            let faults = &(&self.action.operator(k) * &wide) - &(&images * &target.operator(k)).reshaped(s, count * n);
            if !faults.is_zero() {
                let kept = interleaved(&faults, count).left_kernel();
                if kept.rows() == 0 {
                    return Matrix::zero(f, 0, s * n);
                }
                let by_candidate = &kept * &interleaved(&wide, count);
                count = kept.rows();
                images = interleaved(&by_candidate, s).reshaped(s * count, n);
            }
        }
        interleaved(&images.reshaped(s, count * n), count)
    }

    /// An endomorphism that generates the field, and the field on its minimal polynomial.
    pub(crate) fn scalars(&self) -> (Matrix, Extension) {
        let elements = Action::new(&self.endomorphisms).elements().map(|x| (Extension::generated_by(&x), x));
        let mut generators = elements.filter(|(field, _)| field.degree() == self.degree());
        generators.next().map(|(field, x)| (x, field)).expect("the elements never end")
    }
}
