//! A summand N of the module of a tuple, as it sits in V, and the steps of Gram and Schmidt on such summands.
//!
//! A summand is a pair of matrices with L G = N R for every form G. Two summands pair to Z = R L'^t, and then
//! L G L'^t = N Z. A homomorphism (x, y), with x N = N' y, adds (x L, y R) to a summand of type N'. Since the forms
//! are skew, all the corrections below are homomorphisms.

use crate::Matrix;
use crate::algebra::Extension;
use crate::linalg::Poly;

#[derive(Clone)]
pub(super) struct Summand {
    pub left: Matrix,
    pub right: Matrix,
}

impl Summand {
    pub(super) fn pairing(&self, other: &Self) -> Matrix {
        &self.right * &other.left.transpose()
    }

    pub(super) fn is_anisotropic(&self) -> bool {
        self.pairing(self).is_invertible()
    }

    pub(super) fn mapped(&self, x: &Matrix, y: &Matrix) -> Self {
        Self { left: x * &self.left, right: y * &self.right }
    }

    /// The image under an element of the summand's field.
    pub(super) fn times(&self, scalar: &Matrix) -> Self {
        let [x, y] = [&self.left, &self.right].map(|rows| scalar.repeated(rows.rows() / scalar.rows()));
        self.mapped(&x, &y)
    }

    pub(super) fn plus(&self, c: u32, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.left.add_scaled(c, &other.left);
        sum.right.add_scaled(c, &other.right);
        sum
    }

    pub(super) fn direct_sum(&self, other: &Self) -> Self {
        Self { left: self.left.above(&other.left), right: self.right.above(&other.right) }
    }

    /// Makes the others orthogonal to this one, which is anisotropic.
    pub(super) fn split_from<'a>(&self, others: impl IntoIterator<Item = &'a mut Self>) {
        let f = self.left.field();
        let inverse = self.pairing(self).inverted();
        for other in others {
            let x = (&inverse * &self.pairing(other)).transpose();
            let y = &other.pairing(self) * &inverse;
            *other = other.plus(f.neg(1), &self.mapped(&x, &y));
        }
    }

    /// Makes this summand isotropic, for odd q. It pairs perfectly with the other, and with itself only in the
    /// radical. Newton's iteration squares the error each time.
    pub(super) fn straightened(mut self, other: &Self) -> Self {
        let f = self.left.field();
        loop {
            let error = self.pairing(&self);
            if error.is_zero() {
                return self;
            }
            let x = (&self.pairing(other).inverted() * &error).transpose();
            self = self.plus(f.neg(f.inv(2)), &other.mapped(&x, &(&error * &other.pairing(&self).inverted())));
        }
    }

    /// The sum of two isotropic summands that pair perfectly, with the forms [[0, N], [-N^t, 0]].
    pub(super) fn hyperbolic(&self, other: &Self) -> Self {
        self.direct_sum(&other.mapped(&self.pairing(other).inverted().transpose(), &other.pairing(self).inverted()))
    }

    /// An image of this anisotropic summand that pairs with itself to `target`, if the quotient of the two pairings
    /// has a square root that is a polynomial in it. `degree` is that of the summand's field. For odd q.
    pub(super) fn with_pairing(&self, target: &Matrix, degree: usize) -> Option<Self> {
        let f = target.field();
        let pairing = self.pairing(self);
        let inverse = pairing.inverse()?;
        let square = target * &inverse;
        // With g the minimal polynomial modulo the radical, a factor e(t^2) + t o(t^2) of g(t^2) gives t = -e / o.
        let residue = Extension::generated_by(&square.block(0..degree, 0..degree));
        let factors = Poly::new(f, residue.modulus().coefficients().iter().flat_map(|&c| [c, 0]).collect()).factors();
        let [(factor, _), _] = &factors[..] else { return None };
        let [even, odd] = [0, 1].map(|i| Poly::new(f, factor.coefficients()[i..].iter().step_by(2).copied().collect()));
        let mut root = &even.at(&square) * &odd.at(&square).inverted();
        while &root * &root != square {
            root = (&root + &(&square * &root.inverted())).scaled(f.inv(2));
        }
        Some(self.mapped(&(&(&inverse * &root) * &pairing).transpose(), &root))
    }
}
