//! Integers modulo n and linear forms, and the matrices over these and over fields.

use itertools::Itertools;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::format::definition::Definition;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{Ring, Shape, Value};
use crate::group::Fault;
use crate::group::limits::{GENERATORS, check_space, is_prime};
use crate::{Field, Matrix};

impl Value {
    /// The integers modulo this.
    pub(super) fn residues(&self, at: usize) -> Parsed<Ring> {
        let n = self.within(at, 2, (1 << 31) - 1, "the modulus")? as u32;
        if is_prime(n) { self.field(at).map(Ring::Field) } else { Ok(Ring::Residues(n)) }
    }

    /// A ring, or the field of this size.
    pub(super) fn ring(&self, at: usize) -> Parsed<Ring> {
        if let Self::Ring(ring) = self { Ok(*ring) } else { self.field(at).map(Ring::Field) }
    }

    pub(super) fn residue(&self, at: usize, n: u32) -> Parsed<u32> {
        match *self {
            Self::Integer(ref x) => Ok(x.mod_floor(&n.into()).to_u32().unwrap_or(0)),
            Self::Residue(own, x) if own == n => Ok(x),
            _ => self.mismatch(at, &format!("an integer modulo {n}")),
        }
    }

    /// The variable with this number, from 0.
    pub(super) fn variable(field: Field, index: usize) -> Self {
        Self::Form(field, (0..=index).map(|k| u32::from(k == index)).collect())
    }

    fn coefficients(&self, at: usize, field: Field) -> Parsed<&[u32]> {
        match self {
            Self::Form(own, coefficients) if *own == field => Ok(coefficients),
            _ if self.element(at, field)? == 0 => Ok(&[]),
            _ => fail(at, "this has a constant term, so it is not a linear form"),
        }
    }

    /// The ring of the first entry that is a residue or a form.
    pub(super) fn unusual_ring(&self) -> Option<Ring> {
        let entries = self.items(0).ok()?.iter().filter_map(|(_, row)| row.items(0).ok()).flatten();
        entries.map(|entry| &entry.1).find_map(|entry| match *entry {
            Self::Residue(n, _) => Some(Ring::Residues(n)),
            Self::Form(field, _) => Some(Ring::Polynomials(field)),
            _ => None,
        })
    }

    fn in_ring(&self, at: usize, ring: Ring) -> Parsed<Self> {
        Ok(match ring {
            Ring::Field(field) => Self::Scalar(field, self.element(at, field)?),
            Ring::Residues(n) => Self::Residue(n, self.residue(at, n)?),
            Ring::Polynomials(field) => Self::Form(field, self.coefficients(at, field)?.into()),
        })
    }
}

impl Parser<'_> {
    /// `x operator y` in a ring that is no field.
    pub(super) fn in_other_ring(
        &mut self,
        at: usize,
        ring: Ring,
        x: &Value,
        operator: char,
        y: &Value,
    ) -> Parsed<Value> {
        match (ring, x, operator, y) {
            (Ring::Residues(n), _, '+' | '-' | '*', _) => {
                let (x, y) = (i64::from(x.residue(at, n)?), i64::from(y.residue(at, n)?));
                let value = if operator == '*' {
                    x * y
                } else if operator == '+' {
                    x + y
                } else {
                    x - y
                };
                Ok(Value::Residue(n, value.rem_euclid(n.into()) as u32))
            }
            (Ring::Polynomials(f), Value::Form(_, form), '*', c)
            | (Ring::Polynomials(f), c, '*', Value::Form(_, form))
                if !matches!(c, Value::Form(..)) =>
            {
                let c = c.element(at, f)?;
                self.spend(form.len() / 8).map(|()| Value::Form(f, form.iter().map(|&x| f.mul(c, x)).collect()))
            }
            (Ring::Polynomials(f), _, '+' | '-', _) => {
                let pairs =
                    x.coefficients(at, f)?.iter().zip_longest(y.coefficients(at, f)?).map(|pair| pair.or(&0, &0));
                self.spend(pairs.len() / 8)?;
                Ok(Value::Form(
                    f,
                    pairs.map(|(&x, &y)| if operator == '+' { f.add(x, y) } else { f.sub(x, y) }).collect(),
                ))
            }
            (Ring::Polynomials(_), ..) => fail(at, "the entries must be linear in the variables"),
            _ => fail(at, "only sums and products are computed modulo a number that is not prime"),
        }
    }

    /// An element of a ring.
    pub(super) fn element_of(&mut self, at: usize, ring: Ring, x: &Value) -> Parsed<Value> {
        if let Value::Form(_, form) = x {
            self.spend(form.len() / 8)?;
        }
        x.in_ring(at, ring)
    }

    /// The d x d matrix with these rows or entries. One of linear forms defines a space.
    pub(super) fn matrix_over(&mut self, at: usize, d: usize, ring: Ring, x: &Value) -> Parsed<Value> {
        let (items, is_rows) = (x.items(at)?, x.is_matrix());
        let rows: Vec<&[(usize, Value)]> = match is_rows {
            true => items.iter().map(|(at, row)| row.items(*at)).try_collect()?,
            false => items.chunks(d.max(1)).collect(),
        };
        if d > GENERATORS || rows.len() != d || rows.iter().any(|row| row.len() != d) {
            return fail(
                at,
                format!("expected the entries of a {d} x {d} matrix, of a size up to the limit of {GENERATORS}"),
            );
        }
        self.spend(d * d)?;
        if let Ring::Polynomials(field) = ring {
            let forms: Vec<_> =
                rows.iter().copied().flatten().map(|(at, x)| x.coefficients(*at, field)).try_collect()?;
            let m = forms.iter().map(|form| form.len()).max().unwrap_or(0);
            check_space(d, m).map_err(|error| Fault::from(error).or_at(at))?;
            self.spend(d * d * m / 8)?;
            let part = |k| Matrix::from_fn(field, d, d, |i, j| forms[i * d + j].get(k).copied().unwrap_or(0));
            let matrices = (0..m).map(part).filter(|g| !g.is_zero()).collect();
            return Ok(Value::Group(self.define(at, Definition::Span(field, d, matrices)), None));
        }
        let row = |row: &[(usize, Value)]| {
            Value::list(at, row.iter().map(|(at, x)| x.in_ring(*at, ring)).collect::<Parsed<Vec<_>>>()?)
        };
        Value::shaped(at, Shape::Matrix, rows.into_iter().map(row).collect::<Parsed<Vec<_>>>()?)
    }

    /// `Matrix(...)`: perhaps a ring, perhaps the sizes, and the entries.
    pub(super) fn matrix_call(&mut self, at: usize, values: &[&Value]) -> Parsed<Value> {
        let [sizes @ .., entries] = values else { return fail(at, "a matrix needs its entries") };
        let (items, mut field) = (entries.items(at)?, None);
        self.widen(at, entries, &mut field)?;
        let own = entries.unusual_ring().or(Value::list(at, [(*entries).clone()])?.unusual_ring());
        let (ring, sizes) = match sizes {
            [Value::Ring(ring), sizes @ ..] => (Some(*ring), sizes),
            _ => (own.or(field.map(Ring::Field)), sizes),
        };
        let d = sizes.first().map_or(Ok(if entries.is_matrix() { items.len() } else { 1 }), |d| {
            d.within(at, 1, GENERATORS, "the size")
        })?;
        match ring {
            _ if sizes.len() > 2 || sizes.iter().any(|size| size.small(at).ok() != Some(d as i64)) => {
                fail(at, "the matrix must be square")
            }
            Some(ring) => self.matrix_over(at, d, ring, entries),
            None => fail(at, "the matrix is over the integers; give its field"),
        }
    }
}
