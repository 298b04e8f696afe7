//! Groups given by matrices over GF(q).
//!
//! In its own characteristic a p-group fixes a flag, and the first superdiagonal on which some elements are not all
//! zero is additive on them. In another characteristic an elementary abelian group acts on each homogeneous
//! component through a cyclic group. Either way there is a character to be read off.

use super::concrete::Concrete;
use super::evidence;
use super::word::Arithmetic;
use crate::linalg::{Span, Subspace};
use crate::{Control, Error, Field, Matrix, Result};

/// The largest p that is looked for when it is not the characteristic.
const COPRIME_ORDER: u64 = 1 << 16;

/// GL(d, q), acting on rows.
pub(crate) struct Linear(pub(crate) Field, pub(crate) usize);

impl Arithmetic for Linear {
    type Element = Matrix;

    fn one(&self) -> Matrix {
        Matrix::identity(self.0, self.1)
    }

    fn product(&self, x: Matrix, y: &Matrix) -> Matrix {
        &x * y
    }

    fn inverse(&self, x: Matrix) -> Matrix {
        x.inverse().expect("the generators are invertible")
    }
}

impl Concrete for Linear {
    fn character(&self, elements: &[Matrix], p: u32) -> Option<Vec<u32>> {
        if p == self.0.p() { self.superdiagonal_character(elements) } else { self.eigenvalue_character(elements, p) }
    }

    fn size(&self) -> usize {
        self.1 * self.1
    }
}

impl Linear {
    /// For upper unitriangular matrices.
    fn superdiagonal_character(&self, elements: &[Matrix]) -> Option<Vec<u32>> {
        let (d, p) = (self.1, self.0.p());
        let mut positions = (1..d).flat_map(|k| (0..d - k).map(move |i| (i, i + k)));
        let (position, entry) = positions.find_map(|at| elements.iter().map(|x| (at, x[at])).find(|x| x.1 != 0))?;
        let place = (0..self.0.degree()).map(|k| p.pow(k)).find(|place| !(entry / place).is_multiple_of(p))?;
        Some(elements.iter().map(|x| x[position] / place % p).collect())
    }

    /// Shrinks the subspace that the first element x moves until every other element is a power of x on it.
    fn eigenvalue_character(&self, elements: &[Matrix], p: u32) -> Option<Vec<u32>> {
        let x = elements.first()?;
        let mut rows = (x - &self.one()).echelon().0;
        let value = |y: &Matrix| {
            let (image, mut power) = (&rows * y, rows.clone());
            (0..p).find(|_| {
                let agreeing = (&image - &power).left_kernel();
                if agreeing.rows() > 0 {
                    rows = &agreeing * &rows;
                } else {
                    power = &power * x;
                }
                agreeing.rows() > 0
            })
        };
        elements.iter().map(value).collect()
    }

    /// The generators on a basis that makes them upper unitriangular, if there is one.
    pub(super) fn triangular(&self, generators: &[Matrix], control: &Control) -> Result<Option<Vec<Matrix>>> {
        let Some(basis) = self.triangular_basis(generators, control)? else { return Ok(None) };
        Ok(basis.inverse().map(|inverse| generators.iter().map(|g| &(&basis * g) * &inverse).collect()))
    }

    pub(super) fn triangular_basis(&self, generators: &[Matrix], control: &Control) -> Result<Option<Matrix>> {
        let (f, d) = (self.0, self.1);
        let steps: Vec<Matrix> = generators.iter().map(|g| g - &self.one()).collect();
        let (mut layer, mut basis) = (Subspace::full(f, d), Matrix::zero(f, 0, d));
        while layer.dim() > 0 {
            control.check()?;
            let mut images = Matrix::zero(f, 0, d);
            steps.iter().for_each(|step| images.append(&(layer.basis() * step)));
            let next = Subspace::new(images);
            if next.dim() == layer.dim() {
                return Ok(None);
            }
            let mut span = Span::new(f, d);
            next.basis().iter_rows().for_each(|row| _ = span.insert(row));
            layer.basis().iter_rows().filter(|row| span.insert(row)).for_each(|row| basis.push_row(row));
            layer = next;
        }
        Ok(Some(basis))
    }

    /// A prime that divides the order of `x`, which is not the identity.
    pub(super) fn prime_of(&self, x: &Matrix, control: &Control) -> Result<u32> {
        let one = self.one();
        if self.power(x.clone(), i64::from(self.0.p()).pow(2)) == one {
            return Ok(self.0.p());
        }
        let start = (0..self.1).find(|&i| x.row(i) != one.row(i)).map_or(&[][..], |i| one.row(i));
        let mut v = start.to_vec();
        for length in 1..=COPRIME_ORDER {
            control.check()?;
            v = x.apply(&v);
            if let Some(p) = (v == start).then(|| evidence::least_prime_factor(length)).flatten() {
                return Ok(p);
            }
        }
        Err(Error::Invalid(format!(
            "a generator has order above {COPRIME_ORDER}, the limit for a prime that is not the characteristic"
        )))
    }
}
