//! The operators of scripts.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::format::limits::INTEGER_BITS;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{List, Ring, Shape, Value};
use crate::group::{Arithmetic, Fault, Linear, Symmetric};
use crate::{Field, Matrix};

/// The least field that holds both.
fn compositum(at: usize, known: Option<Field>, other: Field) -> Parsed<Field> {
    let Some(known) = known.filter(|&known| known != other) else { return Ok(other) };
    let q = u64::from(known.p()).checked_pow(known.degree().lcm(&other.degree())).filter(|_| known.p() == other.p());
    q.and_then(|q| Field::new(q).ok())
        .ok_or_else(|| Fault::new(at, format!("no supported field holds {known} and {other}")))
}

fn padded(x: &[u32], degree: usize) -> Vec<u32> {
    x.iter().copied().chain(x.len() as u32..degree as u32).collect()
}

impl Parser<'_> {
    /// Extends `field` to hold the field elements in `value`.
    pub(super) fn widen(&mut self, at: usize, value: &Value, field: &mut Option<Field>) -> Parsed<()> {
        match value {
            Value::Scalar(own, _) => *field = Some(compositum(at, *field, *own)?),
            Value::List(list) => {
                self.spend(list.items.len() / 8 + 1)?;
                list.items.iter().try_for_each(|(_, item)| self.widen(at, item, field))?;
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn matrix(&mut self, at: usize, value: &Value, field: Field) -> Parsed<Matrix> {
        let (rows, mut data) = (value.items(at)?, Vec::new());
        for (here, row) in rows {
            let row = row.items(*here)?;
            if row.len() != rows.len() {
                return fail(
                    *here,
                    format!("the matrix has {} rows, but this row has {} entries", rows.len(), row.len()),
                );
            }
            self.spend(row.len() / 4)?;
            row.iter().try_for_each(|(at, x)| x.element(*at, field).map(|x| data.push(x)))?;
        }
        Ok(Matrix::from_data(field, rows.len(), rows.len(), data))
    }

    /// `x operator y`, where the operator is one of `+ - * / ^ % ÷`, or `,` for the commutator.
    pub(super) fn operate(&mut self, at: usize, x: Value, operator: char, y: Value) -> Parsed<Value> {
        self.spend(1)?;
        match (&x, operator, &y) {
            (Value::Integer(x), _, Value::Integer(y)) if operator != ',' => self.on_integers(at, x, operator, y),
            (&Value::Word(family, x), '^', Value::Integer(_)) => {
                Ok(Value::Word(family, self.words.power(x, y.small(at)?)))
            }
            (&Value::Word(family, x), '*' | '/' | '^' | ',', &Value::Word(other, y)) => {
                if family != other {
                    return fail(at, "these words lie in different free groups");
                }
                let y = self.words.power(y, if operator == '/' { -1 } else { 1 });
                let word = match operator {
                    '^' => self.words.conjugate(x, y),
                    ',' => self.words.commutator(x, y),
                    _ => self.words.product(x, y),
                };
                Ok(Value::Word(family, word))
            }
            (Value::Free(_) | Value::Group(_, Some(_)), '/', Value::List(list)) => self.quotient(at, &x, &list.items),
            // To Python, `[0] * 3` is a longer list.
            (Value::List(list), ..) | (.., Value::List(list))
                if self.dialect.goes_by_lines() && list.shape != Shape::Matrix =>
            {
                fail(at, "arithmetic on plain lists is not understood")
            }
            (Value::Permutation(x), '^', Value::Integer(_)) => {
                self.spend(x.len())?;
                Ok(Value::Permutation(Arc::new(Symmetric(x.len()).power(x.to_vec(), y.small(at)?))))
            }
            (Value::Permutation(x), '*' | '/' | '^' | ',', Value::Permutation(y)) => {
                let degree = x.len().max(y.len());
                self.spend(degree / 8)?;
                let product = in_group(&Symmetric(degree), padded(x, degree), operator, padded(y, degree));
                Ok(Value::Permutation(Arc::new(product)))
            }
            (&Value::Scalar(f, x), '^', Value::Integer(e)) if x != 0 || *e >= BigInt::ZERO => {
                let reduced = e.mod_floor(&(f.q() - 1).into()).to_u64().unwrap_or(0);
                Ok(Value::Scalar(f, if x == 0 { u32::from(e.is_zero()) } else { f.pow(x, reduced) }))
            }
            (Value::Scalar(..) | Value::Integer(_), '+' | '-' | '*' | '/', Value::Scalar(..) | Value::Integer(_)) => {
                let f = self.common_field(at, &x, &y)?;
                match (x.element(at, f)?, operator, y.element(at, f)?) {
                    (x, '+', y) => Ok(Value::Scalar(f, f.add(x, y))),
                    (x, '-', y) => Ok(Value::Scalar(f, f.sub(x, y))),
                    (x, '*', y) => Ok(Value::Scalar(f, f.mul(x, y))),
                    (_, _, 0) => fail(at, "this divides by zero"),
                    (x, _, y) => Ok(Value::Scalar(f, f.mul(x, f.inv(y)))),
                }
            }
            (Value::List(list), '*', c) | (c, '*', Value::List(list)) if c.is_number() => self.scaled(at, list, c),
            (&Value::Residue(n, _), ..) | (.., &Value::Residue(n, _)) => {
                self.in_other_ring(at, Ring::Residues(n), &x, operator, &y)
            }
            (&Value::Form(f, _), ..) | (.., &Value::Form(f, _)) => {
                self.in_other_ring(at, Ring::Polynomials(f), &x, operator, &y)
            }
            _ if x.is_matrix() && operator != '%' && (y.is_matrix() || operator == '^') => {
                self.on_matrices(at, &x, operator, &y)
            }
            _ => fail(at, format!("this operation on {} and {} is not understood", x.kind(), y.kind())),
        }
    }

    fn scaled(&mut self, at: usize, list: &List, c: &Value) -> Parsed<Value> {
        let mut scaled = List::new(list.shape);
        for (here, item) in &list.items {
            let product = match item {
                Value::List(row) => self.scaled(at, row, c)?,
                _ => self.operate(at, item.clone(), '*', c.clone())?,
            };
            scaled.push(*here, product)?;
        }
        self.spend(1).map(|()| Value::List(Arc::new(scaled)))
    }

    fn common_field(&mut self, at: usize, x: &Value, y: &Value) -> Parsed<Field> {
        let mut field = None;
        self.widen(at, x, &mut field)?;
        self.widen(at, y, &mut field)?;
        field.ok_or_else(|| Fault::new(at, "the matrices are over the integers; multiply them by Z(p)^0"))
    }

    fn on_integers(&mut self, at: usize, x: &BigInt, operator: char, y: &BigInt) -> Parsed<Value> {
        let power = y.to_u32().filter(|_| operator == '^');
        let bits = power.map_or(x.bits() + y.bits(), |e| x.bits().saturating_sub(1) * u64::from(e));
        if bits > INTEGER_BITS {
            return fail(at, "this integer has more than the limit of 2^21 bits");
        }
        self.spend(bits as usize / 16)?;
        Ok(Value::Integer(match (operator, power) {
            ('+', _) => x + y,
            ('-', _) => x - y,
            ('*', _) => x * y,
            ('/', _) if !y.is_zero() && x.is_multiple_of(y) => x / y,
            ('%', _) if *y > BigInt::ZERO => x.mod_floor(y),
            ('÷', _) if *y > BigInt::ZERO => x.div_floor(y),
            ('^', Some(e)) => x.pow(e),
            _ => return fail(at, "the result is not an integer within the limits"),
        }))
    }

    fn on_matrices(&mut self, at: usize, x: &Value, operator: char, y: &Value) -> Parsed<Value> {
        let field = self.common_field(at, x, y)?;
        let x = self.matrix(at, x, field)?;
        let linear = Linear(field, x.rows());
        self.spend(x.rows().pow(2) * (1 + x.rows() / 64))?;
        let singular = || fail(at, "the matrix is not invertible");
        let result = if y.is_matrix() {
            let y = self.matrix(at, y, field)?;
            match operator {
                _ if x.rows() != y.rows() => return fail(at, "the matrices differ in size"),
                '+' => &x + &y,
                '-' => &x - &y,
                '*' => &x * &y,
                _ if !x.is_invertible() || !y.is_invertible() => return singular(),
                _ => in_group(&linear, x, operator, y),
            }
        } else {
            let exponent = y.small(at)?;
            if exponent < 0 && !x.is_invertible() {
                return singular();
            }
            linear.power(x, exponent)
        };
        Value::of_matrix(at, &result)
    }
}

fn in_group<A: Arithmetic>(a: &A, x: A::Element, operator: char, y: A::Element) -> A::Element {
    match operator {
        '/' => a.product(x, &a.inverse(y)),
        '^' => a.conjugate(x, &y),
        ',' => a.commutator(x, &y),
        _ => a.product(x, &y),
    }
}
