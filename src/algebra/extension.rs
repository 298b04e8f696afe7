//! A field K = F[x] / (f) of any size, whose elements act as matrices over F.

use rand::RngCore;

use super::cyclic::{Generators, Order, power};
use crate::algebra::fixed_draws;
use crate::linalg::{Poly, Span, kernel};
use crate::{BigUint, Control, Field, Matrix, Result};

#[derive(Clone, Debug)]
pub(crate) struct Extension {
    /// Monic and irreducible.
    modulus: Poly,
}

impl Extension {
    pub(crate) fn new(modulus: Poly) -> Self {
        Self { modulus }
    }

    /// The field of this degree on a polynomial that depends on nothing else.
    pub(crate) fn standard(field: Field, degree: usize) -> Self {
        Self::first(field, degree, |_| true)
    }

    /// The same, where x has a trace. No conjugate of x is then a multiple of it by the ground field.
    pub(crate) fn with_trace(field: Field, degree: usize) -> Self {
        Self::first(field, degree, |modulus| modulus.coefficients()[degree - 1] != 0)
    }

    /// Frozen: the order in which polynomials are drawn.
    fn first(field: Field, degree: usize, is_wanted: impl Fn(&Poly) -> bool) -> Self {
        let rng = &mut fixed_draws();
        loop {
            let modulus = Poly::new(field, (0..degree).map(|_| field.random(rng)).chain([1]).collect());
            let has_no_factor = |&limit: &usize| modulus.factors_up_to(limit.min(degree / 2)).is_empty();
            if is_wanted(&modulus) && [2, degree / 2].iter().all(has_no_factor) {
                return Self { modulus };
            }
        }
    }

    /// The residue field of an operator whose characteristic polynomial is a power of an irreducible one.
    pub(crate) fn generated_by(operator: &Matrix) -> Self {
        Self::new(operator.characteristic().square_free().swap_remove(0).0)
    }

    pub(crate) fn modulus(&self) -> &Poly {
        &self.modulus
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.degree()
    }

    pub(crate) fn size(&self) -> BigUint {
        BigUint::from(self.modulus.field().q()).pow(self.degree() as u32)
    }

    /// The matrix of multiplication by an element, given by its leading coefficients.
    pub(crate) fn multiplication(&self, element: &[u32]) -> Matrix {
        let f = self.modulus.field();
        let d = self.degree();
        let mut matrix = Matrix::zero(f, 0, d);
        let mut row = element.to_vec();
        row.resize(d, 0);
        for _ in 0..d {
            matrix.push_row(&row);
            row.rotate_right(1);
            let top = std::mem::take(&mut row[0]);
            kernel::axpy(f, &mut row, f.neg(top), &self.modulus.coefficients()[..d]);
        }
        matrix
    }

    /// Multiplication by x.
    pub(crate) fn companion(&self) -> Matrix {
        self.multiplication((&Poly::x(self.modulus.field()) % &self.modulus).coefficients())
    }

    /// Multiplication by a uniform element.
    pub(crate) fn random(&self, rng: &mut impl RngCore) -> Matrix {
        self.multiplication(Matrix::random(self.modulus.field(), 1, self.degree(), rng).data())
    }

    /// The Gram matrix of the form that takes a product's top coefficient. Every element is self-adjoint for it.
    pub(crate) fn symmetriser(&self) -> Matrix {
        let f = self.modulus.field();
        let d = self.degree();
        let high = self.multiplication(&[vec![0; d - 1], vec![1]].concat());
        Matrix::from_fn(f, d, d, |i, j| (i + j).checked_sub(d - 1).map_or(0, |k| high[(k, d - 1)]))
    }

    /// The rows v, vX, ..., vX^(d-1).
    pub(crate) fn spin(&self, v: &[u32], operator: &Matrix) -> Matrix {
        let powers = std::iter::successors(Some(v.to_vec()), |v| Some(operator.apply(v)));
        Matrix::from_rows(operator.field(), v.len(), powers.take(self.degree()))
    }

    /// A basis on which an operator with this minimal polynomial is a sum of companion matrices.
    pub(crate) fn adapted_basis(&self, operator: &Matrix) -> Matrix {
        let f = operator.field();
        let n = operator.rows();
        let mut span = Span::new(f, n);
        let mut basis = Matrix::zero(f, 0, n);
        for unit in Matrix::identity(f, n).iter_rows() {
            if span.insert(unit) {
                let line = self.spin(unit, operator);
                line.iter_rows().skip(1).for_each(|row| _ = span.insert(row));
                basis.append(&line);
            }
        }
        basis
    }

    /// Multiplication by a uniform non-zero element.
    pub(crate) fn random_unit(&self, rng: &mut impl RngCore) -> Matrix {
        std::iter::repeat_with(|| self.random(rng)).find(|a| !a.is_zero()).expect("the draws never end")
    }

    /// Elements that generate the multiplicative group.
    pub(crate) fn unit_generators(&self) -> Generators {
        let rng = &mut fixed_draws();
        Order::of_quotient(self.modulus.field(), self.degree(), 0).generators(|| self.random_unit(rng))
    }

    /// The degree of an element over the prime field.
    pub(crate) fn prime_degree(&self, a: &Matrix) -> usize {
        let f = a.field();
        let a = Poly::new(a.field(), a.row(0).to_vec());
        let conjugates = std::iter::successors(Some(a.clone()), |x| Some(x.pow_mod(f.p().into(), &self.modulus)));
        1 + conjugates.skip(1).take_while(|x| *x != a).count()
    }

    /// A square root of an element, if it has one.
    ///
    /// For odd q, in K[t] / (t^2 - a) the power (|K| - 1) / 2 of a random element is 1 at one root and -1 at the other half the
    /// time, and is then t over a root.
    pub(crate) fn square_root(&self, a: &Matrix) -> Option<Matrix> {
        let f = a.field();
        let half = self.size() >> 1u32;
        let rng = &mut fixed_draws();
        let square = Poly::new(f, a.row(0).to_vec());
        let one = Poly::one(f);
        if f.p() == 2 {
            return Some(self.multiplication(power(&square, &half, &self.modulus).coefficients()));
        } else if a.is_zero() || power(&square, &half, &self.modulus) != one {
            return a.is_zero().then(|| a.clone());
        }
        let mul = |x: &Poly, y: &Poly| &(x * y) % &self.modulus;
        let times =
            |[x, y]: &[Poly; 2], [u, v]: &[Poly; 2]| [&mul(x, u) + &mul(&mul(y, v), &square), &mul(x, v) + &mul(y, u)];
        loop {
            let base = [(); 2].map(|()| Poly::new(f, Matrix::random(f, 1, self.degree(), rng).into_data()));
            let [_, y] = (0..half.bits()).rev().fold([one.clone(), Poly::new(f, Vec::new())], |power, bit| {
                let power = times(&power, &power);
                if half.bit(bit) { times(&power, &base) } else { power }
            });
            let root = mul(&y, &square);
            if mul(&root, &root) == square {
                return Some(self.multiplication(root.coefficients()));
            }
        }
    }

    /// The matrix of the map a -> a^q.
    pub(crate) fn frobenius(&self) -> Matrix {
        let f = self.modulus.field();
        let step = self.multiplication(Poly::x(f).pow_mod(f.q().into(), &self.modulus).coefficients());
        self.spin(Matrix::identity(f, self.degree()).row(0), &step)
    }

    /// The coefficients of x, x^q, ..., x^(q^m) in the monic polynomial whose roots are the span of the m elements.
    pub(crate) fn root_polynomial(&self, elements: &Matrix) -> Matrix {
        let f = elements.field();
        let k = self.degree();
        let frobenius = self.frobenius();
        let zero = Matrix::zero(f, 1, k);
        let mut coefficients = Matrix::identity(f, k).select_rows([0]);
        // The values of the polynomial so far at all elements.
        let mut values = elements.clone();
        for j in 0..elements.rows() {
            let ratio = self.multiplication(values.row(j)).inverted().apply(&frobenius.apply(values.row(j)));
            let ratio = self.multiplication(&ratio);
            coefficients = &zero.above(&(&coefficients * &frobenius)) - &(&coefficients * &ratio).above(&zero);
            values = &values * &(&frobenius - &ratio);
        }
        coefficients
    }

    /// As [`Extension::root_within`], for a degree so small that the work needs no stopping.
    pub(crate) fn root_of(&self, other: &Self) -> Poly {
        self.root_within(other, &Control::new()).expect("nothing stops the work")
    }

    /// A root in this field of the modulus of another of the same degree d.
    ///
    /// The tensor product of the two is a sum of d fields, on each of which x of the second equals one such root. The
    /// elements fixed by Frobenius take a value in F on each, and split them as in Berlekamp's algorithm.
    pub(crate) fn root_within(&self, other: &Self, control: &Control) -> Result<Poly> {
        let f = self.modulus.field();
        let d = self.degree();
        let rng = &mut fixed_draws();
        let left = self.companion().transpose();
        let right = other.companion();
        let frobenius = [self.frobenius(), other.frobenius()];
        let times = |a: &Matrix, b: &Matrix| {
            b.iter_rows()
                .rev()
                .fold(Matrix::zero(f, d, d), |sum, row| &(&left * &sum) + &(a * &other.multiplication(row)))
        };
        let one = Matrix::from_fn(f, d, d, |i, j| u32::from(i + j == 0));
        let mut part = one.clone();
        loop {
            control.check()?;
            let multiples =
                std::iter::successors(Some(part.clone()), |a| Some(&left * a)).take(d).map(Matrix::into_data);
            if let Some(root) = Matrix::from_rows(f, d * d, multiples).solve_left(&(&part * &right).reshaped(1, d * d))
            {
                return Ok(Poly::new(f, root.into_data()));
            }
            let [a, b] = frobenius.each_ref().map(|map| self.spin(Matrix::random(f, 1, d, rng).data(), map));
            let fixed = &a.transpose() * &b;
            let splitter = if f.p() == 2 {
                (1..f.degree()).fold(fixed.clone(), |sum, _| &times(&sum, &sum) + &fixed)
            } else {
                let half = f.q() / 2;
                let power = (0..half.ilog2()).rev().fold(fixed.clone(), |power, bit| {
                    let square = times(&power, &power);
                    if half >> bit & 1 == 1 { times(&square, &fixed) } else { square }
                });
                &power - &one
            };
            part = Some(times(&part, &splitter)).filter(|smaller| !smaller.is_zero()).unwrap_or(part);
        }
    }
}
