//! Baer's correspondence from spaces to groups.
//!
//! An alternating map b: V x V -> W over GF(p), p odd, makes V x W a group under
//! (v, w)(v', w') = (v + v', w + w' + b(v, v') / 2). Powers are multiples, so the exponent is p, and the commutator
//! of two elements is (0, b(v, v')). A product costs O(nm) for each non-zero coordinate of v'.
//!
//! With a power map, coordinates of v lie in 0..p, and a sum that passes p carries the p-th power of its generator into
//! W. At p = 2 there is no half, so (v, w) is the normal word x^v z^w, and a product collects it.

use num_bigint::BigUint;

use super::limits::check_space;
use super::word::{Arithmetic, power_by_squaring};
use crate::linalg::kernel;
use crate::{Error, Field, Matrix, Result, Space};

/// The group of a space: of class at most 2 and exponent p, or of p-class 2 if the space has a power map.
///
/// Its methods panic when given an element of a group with another n or m.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    space: Space,
    /// The coordinates of W that some commutator reaches. Those of an abelian factor cost a product nothing.
    reached: Vec<usize>,
}

/// An element (v, w) of a [`Group`], in the coordinates of the group's Lie ring. At p = 2 they are the exponents of
/// [`Group::generators`] in its normal word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    pub(super) v: Vec<u32>,
    pub(super) w: Vec<u32>,
}

/// A group with the elements that the user's generators stand for.
pub(super) struct Model {
    pub(super) group: Group,
    pub(super) generators: Vec<Element>,
    /// The generators that are the unit vectors of V.
    pub(super) basis: Vec<usize>,
}

impl Element {
    /// The image in V = G/Phi(G).
    pub fn v(&self) -> &[u32] {
        &self.v
    }

    /// The part in W = Phi(G), which is G' if the exponent is p.
    pub fn w(&self) -> &[u32] {
        &self.w
    }
}

impl Group {
    /// The group of a space. Over GF(p^k) scalars are restricted to GF(p), which multiplies n and m by k.
    ///
    /// It fails in characteristic 2, unless the space is zero or has a power map.
    pub fn new(space: &Space) -> Result<Self> {
        let f = space.field();
        if f.p() == 2 && space.m() > 0 && !space.has_group() {
            return Err(Error::Invalid(format!(
                "a non-zero space over {f} has no group: a group of exponent 2 is abelian, and Baer's product \
                 x + y + [x, y]/2 divides by 2. The space itself can still be compared and classified, \
                 and \"powers\" makes it a group"
            )));
        }
        Ok(Self::on(if f.degree() == 1 { space.clone() } else { restrict_scalars(space)? }))
    }

    fn on(space: Space) -> Self {
        let reached = (0..space.m()).filter(|&k| !space.matrices()[k].is_zero()).collect();
        Self { space, reached }
    }

    /// The forms that are not zero, each with its coordinate in W.
    fn forms(&self) -> impl Iterator<Item = (usize, &Matrix)> {
        self.reached.iter().map(|&k| (k, &self.space.matrices()[k]))
    }

    pub(super) fn elementary(f: Field, n: usize) -> Self {
        Self::on(Space::from_basis(f, n, Vec::new()))
    }

    /// The group with these commutators and p-th powers, whose values span W.
    pub(super) fn of_maps(forms: Vec<Matrix>, powers: Matrix) -> Result<Self> {
        let (f, n) = (powers.field(), powers.cols());
        let has_exponent_p = powers.is_zero() && f.p() > 2;
        let space =
            if has_exponent_p { Space::from_basis(f, n, forms) } else { Space::with_powers(f, n, forms, powers)? };
        Ok(Self::on(space))
    }

    /// The space of the commutator map, over GF(p).
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The order p^(n+m).
    pub fn order(&self) -> BigUint {
        BigUint::from(self.field().p()).pow((self.space.n() + self.space.m()) as u32)
    }

    pub(super) fn field(&self) -> Field {
        self.space.field()
    }

    /// The element with these coordinates: n for V and m for W, each below p.
    pub fn element(&self, v: &[u32], w: &[u32]) -> Result<Element> {
        let (n, m, p) = (self.space.n(), self.space.m(), self.field().p());
        if (v.len(), w.len()) != (n, m) || v.iter().chain(w).any(|&x| x >= p) {
            return Err(Error::Invalid(format!("an element of this group has {n} and {m} coordinates below {p}")));
        }
        Ok(Element { v: v.to_vec(), w: w.to_vec() })
    }

    /// The identity.
    pub fn identity(&self) -> Element {
        Element { v: vec![0; self.space.n()], w: vec![0; self.space.m()] }
    }

    /// The n + m elements with one coordinate 1, those of V first. They are a polycyclic generating sequence.
    pub fn generators(&self) -> Vec<Element> {
        let n = self.space.n();
        let unit = |i: usize| {
            let mut x = self.identity();
            *(if i < n { &mut x.v[i] } else { &mut x.w[i - n] }) = 1;
            x
        };
        (0..n + self.space.m()).map(unit).collect()
    }

    /// x y.
    pub fn mul(&self, x: &Element, y: &Element) -> Element {
        Arithmetic::product(self, x.clone(), y)
    }

    /// x to any power; -1 gives the inverse.
    pub fn pow(&self, x: &Element, exponent: i64) -> Element {
        Arithmetic::power(self, x.clone(), exponent)
    }

    /// The commutator x^-1 y^-1 x y.
    pub fn comm(&self, x: &Element, y: &Element) -> Element {
        Element { v: vec![0; self.space.n()], w: self.bracket(x, y) }
    }

    fn assert_member(&self, x: &Element) {
        assert_eq!((x.v.len(), x.w.len()), (self.space.n(), self.space.m()), "the element is of another group");
    }

    fn bracket(&self, x: &Element, y: &Element) -> Vec<u32> {
        self.assert_member(x);
        self.assert_member(y);
        let (f, mut w) = (self.field(), vec![0; self.space.m()]);
        for (j, &c) in y.v.iter().enumerate().filter(|&(_, &c)| c != 0) {
            for (k, g) in self.forms() {
                w[k] = f.sub(w[k], f.mul(c, kernel::dot(f, g.row(j), &x.v)));
            }
        }
        w
    }

    /// Adds to w the p-th power of each generator x_j, as many times as `counts` says.
    fn carry(&self, w: &mut [u32], counts: impl Iterator<Item = u64>) {
        let (f, Some(powers)) = (self.field(), self.space.powers()) else { return };
        let counts: Vec<u32> = counts.map(|count| (count % u64::from(f.p())) as u32).collect();
        let carried: Vec<usize> = (0..counts.len()).filter(|&j| counts[j] != 0).collect();
        if 8 * carried.len() > counts.len() {
            w.iter_mut()
                .zip(powers.iter_rows())
                .for_each(|(sum, row)| *sum = f.add(*sum, kernel::dot(f, row, &counts)));
            return;
        }
        for j in carried {
            w.iter_mut().zip(powers.iter_rows()).for_each(|(sum, row)| *sum = f.mul_add(*sum, counts[j], row[j]));
        }
    }

    /// The image of (c, 0) under the homomorphism that takes the k-th generator of some group to (`rows[k]`, 0).
    pub(super) fn combination(&self, rows: &Matrix, c: &[u32]) -> Element {
        let (p, mut x) = (u128::from(self.field().p()), self.identity());
        let terms = rows.iter_rows().zip(c).filter(|&(_, &c)| c != 0);
        if self.space.is_quadratic() {
            return terms.fold(x.clone(), |y, (row, _)| self.product(y, &Element { v: row.to_vec(), w: x.w.clone() }));
        }
        x.v = rows.apply(c);
        let sum = |j: usize| terms.clone().map(|(row, &c)| u128::from(row[j]) * u128::from(c)).sum::<u128>();
        self.carry(&mut x.w, (0..self.space.n()).map(|j| (sum(j) / p % p) as u64));
        x
    }

    /// The commutator of the i-th and j-th unit vectors of V.
    pub(super) fn unit_bracket(&self, i: usize, j: usize) -> Vec<u32> {
        let mut w = vec![0; self.space.m()];
        self.forms().for_each(|(k, g)| w[k] = g[(i, j)]);
        w
    }

    /// The W part of x_1^(v_1) ... x_n^(v_n), where x_i is the i-th unit vector of V.
    pub(super) fn tail(&self, v: &[u32]) -> Vec<u32> {
        let f = self.field();
        let upper = |g: &Matrix| {
            let terms = v.iter().enumerate().filter(|&(_, &c)| c != 0);
            terms.fold(0, |sum, (i, &c)| f.add(sum, f.mul(c, kernel::dot(f, &g.row(i)[i..], &v[i..]))))
        };
        let mut w = vec![0; self.space.m()];
        self.forms().for_each(|(k, g)| w[k] = f.mul(half(f), upper(g)));
        w
    }
}

/// 1/2 for odd p. At p = 2 it is 0: a normal word has no tail.
pub(super) fn half(f: Field) -> u32 {
    if f.p() == 2 { 0 } else { f.p().div_ceil(2) }
}

/// The two digits of an exponent modulo p^2, the lower first.
#[inline]
pub(super) fn digits(f: Field, exponent: i64) -> (u32, u32) {
    match u32::try_from(exponent) {
        // Most exponents are small, and need no division.
        Ok(small) if small < f.p() => (small, 0),
        _ => (f.integer(exponent), f.integer(exponent.div_euclid(f.p().into()))),
    }
}

impl Arithmetic for Group {
    type Element = Element;

    fn one(&self) -> Element {
        self.identity()
    }

    fn product(&self, mut x: Element, y: &Element) -> Element {
        let f = self.field();
        if self.space.is_quadratic() {
            self.assert_member(&x);
            self.assert_member(y);
            // Each letter of y passes the later letters of x.
            for j in (0..y.v.len()).filter(|&j| y.v[j] != 0) {
                self.forms().for_each(|(k, g)| x.w[k] ^= kernel::dot(f, &g.row(j)[j..], &x.v[j..]));
            }
        } else {
            let bracket = self.bracket(&x, y);
            kernel::axpy(f, &mut x.w, half(f), &bracket);
        }
        self.carry(&mut x.w, x.v.iter().zip(&y.v).map(|(a, b)| u64::from(a + b >= f.p())));
        kernel::axpy(f, &mut x.w, 1, &y.w);
        kernel::axpy(f, &mut x.v, 1, &y.v);
        x
    }

    fn inverse(&self, x: Element) -> Element {
        self.power(x, -1)
    }

    fn power(&self, mut x: Element, exponent: i64) -> Element {
        self.assert_member(&x);
        if self.space.is_quadratic() {
            return power_by_squaring(self, x, exponent & 3);
        }
        let (f, (low, high)) = (self.field(), digits(self.field(), exponent));
        kernel::scale(f, &mut x.w, low);
        let carried = |&a: &u32| u64::from(a) * u64::from(low) / u64::from(f.p()) + u64::from(a) * u64::from(high);
        self.carry(&mut x.w, x.v.iter().map(carried));
        kernel::scale(f, &mut x.v, low);
        x
    }

    fn commutator(&self, x: Element, y: &Element) -> Element {
        self.comm(&x, y)
    }
}

/// The same map over the prime field, on the bases z^a e_i, where z is the root of the Conway polynomial.
fn restrict_scalars(space: &Space) -> Result<Space> {
    let (f, p, k) = (space.field(), space.field().p(), space.field().degree() as usize);
    let (prime_field, n) = (Field::new(p.into())?, k * space.n());
    check_space(n, k * space.m())?;
    let powers: Vec<u32> = (0..2 * k).map(|a| f.pow(p, a as u64)).collect();
    let digit = |g: &Matrix, place: u32| {
        Matrix::from_fn(prime_field, n, n, |i, j| f.mul(powers[i % k + j % k], g[(i / k, j / k)]) / p.pow(place) % p)
    };
    let matrices = space.matrices().iter().flat_map(|g| (0..f.degree()).map(move |place| digit(g, place)));
    Ok(Space::from_basis(prime_field, n, matrices.collect()))
}
