//! p-groups of matrices modulo p^k.
//!
//! Modulo p they are unitriangular on some basis. Below that lie the congruence subgroups, on each of which the next
//! digit of every entry is additive.

use itertools::Itertools;

use super::ladder::{Digit, Digits};
use super::sifting::{marking, unitriangular_digit};
use crate::group::matrices::Linear;
use crate::group::word::Arithmetic;
use crate::pgroup::Marking;
use crate::{Control, Field, Matrix, Result};

/// Square matrices modulo a power of a prime, row by row. Only those that are invertible are ever multiplied.
struct Residues {
    field: Field,
    modulus: u64,
    size: usize,
}

impl Residues {
    fn modulo_p(&self, x: &[u32]) -> Matrix {
        Matrix::from_data(self.field, self.size, self.size, x.iter().map(|entry| entry % self.field.p()).collect())
    }

    /// The first digit in which a matrix that is trivial modulo p is not.
    fn congruence_digit(&self, x: &[u32]) -> Option<Digit> {
        let p = u64::from(self.field.p());
        let difference = |(&a, b): (&u32, u32)| (u64::from(a) + self.modulus - u64::from(b)) % self.modulus;
        let differences = x.iter().zip(self.one()).map(difference).collect_vec();
        (1..self.modulus.ilog(p)).find_map(|level| {
            let (index, value) =
                differences.iter().map(|entry| entry / p.pow(level) % p).find_position(|&digit| digit != 0)?;
            Some(Digit { place: level as usize * x.len() + index, value: value as u32 })
        })
    }
}

impl Arithmetic for Residues {
    type Element = Vec<u32>;

    fn one(&self) -> Vec<u32> {
        Matrix::identity(self.field, self.size).into_data()
    }

    fn product(&self, x: Vec<u32>, y: &Vec<u32>) -> Vec<u32> {
        let entry = |(row, column): (&[u32], usize)| {
            let terms = row.iter().zip(y[column..].iter().step_by(self.size));
            (terms.map(|(&a, &b)| u128::from(u64::from(a) * u64::from(b))).sum::<u128>() % u128::from(self.modulus))
                as u32
        };
        x.chunks(self.size).cartesian_product(0..self.size).map(entry).collect()
    }

    /// Newton's step y -> y (2 - x y) doubles the digits that are right.
    fn inverse(&self, x: Vec<u32>) -> Vec<u32> {
        let one = self.one();
        let mut inverse = self.modulo_p(&x).inverted().into_data();
        loop {
            let product = self.product(x.clone(), &inverse);
            if product == one {
                return inverse;
            }
            let entry =
                |(&a, &b): (&u32, &u32)| ((2 * u64::from(b) + self.modulus - u64::from(a)) % self.modulus) as u32;
            inverse = self.product(inverse, &product.iter().zip(&one).map(entry).collect());
        }
    }
}

/// The weighted presentation of the group of some matrices modulo a power of p, if it is a p-group.
pub(in crate::group) fn of_residues(
    p: u32,
    modulus: u32,
    generators: &[Vec<Vec<u32>>],
    control: &Control,
) -> Result<Option<Marking>> {
    let field = Field::new(p.into())?;
    let size = generators.first().map_or(0, Vec::len);
    let residues = Residues { field, modulus: modulus.into(), size };
    let generators = generators.iter().map(|rows| rows.concat()).collect_vec();
    let reduced = generators.iter().map(|x| residues.modulo_p(x)).collect_vec();
    let Some(basis) = Linear(field, size).triangular_basis(&reduced, control)?.filter(|_| size > 0) else {
        return Ok(None);
    };
    let inverse = basis.inverted();
    let first_digit = |x: &Vec<u32>| {
        unitriangular_digit(&(&(&basis * &residues.modulo_p(x)) * &inverse)).or_else(|| residues.congruence_digit(x))
    };
    marking(&residues, Digits::new(field, first_digit), &generators, p, control)
}
