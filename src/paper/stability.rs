//! Stability and semistability of a tuple of s x t matrices, in expected polynomial time.
//!
//! Let a/b be t/s. A blow-up X = sum of T_i (x) B_i, with each T_i of size a x b, is square, and takes F^b (x) U into
//! F^a (x) B(U). So an invertible X proves semistability. For a singular X of the greatest rank that blow-ups reach,
//! the second Wong sequence ends in a subspace that shrinks too much (Ivanyos, Qiao and Subrahmanyam). Blow-ups are
//! drawn at random, with growing a and b, until one of the two proofs turns up; chance affects only the time.
//!
//! Given an invertible X, dim B(U) / dim U equals s/t exactly when U is invariant under every Y B_i, where Y runs over
//! the t x s blocks of the inverse of X. So stability is the irreducibility of a module.

use std::collections::HashMap;

use num_integer::Integer;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Tuple;
use crate::limits::check_room;
use crate::linalg::Subspace;
use crate::linalg::proper_submodule;
use crate::{Control, Error, Field, Matrix, Result};

/// The largest blow-up that is inverted.
const LARGEST: usize = 6000;

/// So many blow-ups are tried over the tuple's own field, and then of each size over an extension.
const ROUND: usize = 8;

/// How far a tuple B of s x t matrices expands the subspaces U of GF(q)^t. A subspace is given by a basis, as rows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stability {
    /// B is nondegenerate, and t dim B(U) > s dim U for every U but zero and the whole space.
    Stable,
    /// t dim B(U) >= s dim U for every U, with equality for this one.
    Semistable(Matrix),
    /// t dim B(U) < s dim U for this U. When t = 0 < s, B is degenerate and U is zero.
    Unstable(Matrix),
}

impl Stability {
    /// Whether the tuple is stable.
    pub fn is_stable(&self) -> bool {
        *self == Self::Stable
    }

    /// Whether the tuple is semistable, as every stable one is.
    pub fn is_semistable(&self) -> bool {
        !matches!(self, Self::Unstable(_))
    }

    /// The destabilising subspace, unless the tuple is stable.
    pub fn witness(&self) -> Option<&Matrix> {
        match self {
            Self::Stable => None,
            Self::Semistable(basis) | Self::Unstable(basis) => Some(basis),
        }
    }
}

impl Tuple {
    /// Decides stability and semistability. The answer is certain, and its subspace has been checked.
    ///
    /// ```
    /// use baer::{Control, Field, Matrix, paper::Tuple};
    /// let field = Field::new(3)?;
    /// let triangular = vec![Matrix::identity(field, 2), Matrix::new(field, &[[1, 1], [0, 2]])?];
    /// let found = Tuple::new(field, 2, 2, triangular)?.stability(&Control::new())?;
    /// assert!(found.is_semistable() && !found.is_stable());
    /// # Ok::<(), baer::Error>(())
    /// ```
    pub fn stability(&self, control: &Control) -> Result<Stability> {
        let (field, s, t) = (self.field(), self.rows(), self.cols());
        let whole = Matrix::identity(field, t);
        if self.span_of_images(&whole).dim() < s {
            return Ok(Stability::Unstable(whole));
        }
        if s == 0 {
            return Ok(if t == 0 { Stability::Stable } else { Stability::Semistable(whole.select_rows([0])) });
        }
        let excess = |u: &Matrix| (t * self.span_of_images(u).dim()).cmp(&(s * u.rows()));
        let found = self.search(control)?;
        match &found {
            Stability::Stable => Ok(found),
            Stability::Semistable(u) if excess(u).is_eq() && (1..t).contains(&u.rows()) => Ok(found),
            Stability::Unstable(u) if excess(u).is_lt() => Ok(found),
            _ => Err(Error::Internal("a destabilising subspace failed its check".into())),
        }
    }

    fn search(&self, control: &Control) -> Result<Stability> {
        let (s, t, rng) = (self.rows(), self.cols(), &mut ChaCha8Rng::seed_from_u64(0));
        let common = s.gcd(&t);
        for attempt in 0.. {
            control.check()?;
            let factor = (attempt / ROUND).max(1);
            let (a, b) = (factor * t / common, factor * s / common);
            if a * s > LARGEST {
                break;
            }
            check_room(8, (a * s).pow(2))?;
            // Over a small field each of many stable summands would be singular too often.
            let extension = Extension::new(self.field(), if attempt < ROUND { 1 } else { 16 * common as u64 })?;
            let lifted: Vec<Matrix> = self.matrices().iter().map(|matrix| extension.up(matrix)).collect();
            let lifted = Self::new(extension.large, s, t, lifted)?;
            let blow_up = lifted.blow_up(a, b, rng);
            if let Some(inverse) = blow_up.inverse() {
                // With s and t coprime, no proper subspace can have the ratio s/t.
                let tight = if common == 1 { None } else { self.tight_subspace(&inverse, &extension, control)? };
                return Ok(tight.map_or(Stability::Stable, Stability::Semistable));
            }
            // The sequence costs many inversions, and over a small field a singular blow-up is mostly bad luck.
            let due = extension.large.q() >= 16 || attempt % 4 == 3;
            if due && let Some(shrunk) = lifted.wong_limit(&blow_up, control)?.and_then(|u| extension.down(u.basis())) {
                return Ok(Stability::Unstable(shrunk));
            }
        }
        Err(Error::Undecided(format!(
            "stability is out of reach: {s} x {t} matrices need over {LARGEST} rows in a blow-up"
        )))
    }

    fn blow_up(&self, a: usize, b: usize, rng: &mut ChaCha8Rng) -> Matrix {
        let (field, s, t) = (self.field(), self.rows(), self.cols());
        let mut blow_up = Matrix::zero(field, a * s, b * t);
        for (j, k) in itertools::iproduct!(0..a, 0..b) {
            let mut block = Matrix::zero(field, s, t);
            self.matrices().iter().for_each(|matrix| block.add_scaled(field.random(rng), matrix));
            blow_up.set_block(j * s, k * t, &block);
        }
        blow_up
    }

    /// Grows U until F^b (x) U holds the preimage of F^a (x) B(U), and gives U if it then shrinks too much.
    fn wong_limit(&self, blow_up: &Matrix, control: &Control) -> Result<Option<Subspace>> {
        let (field, s, t, size) = (self.field(), self.rows(), self.cols(), blow_up.rows());
        let mut u = Subspace::zero(field, t);
        loop {
            control.check()?;
            let image = self.span_of_images(u.basis());
            let (annihilator, mut equations) = (image.annihilator(), Matrix::zero(field, 0, size));
            (0..size).step_by(s).for_each(|j| equations.append(&(&annihilator * &blow_up.block(j..j + s, 0..size))));
            let preimage = equations.right_kernel();
            let next = Subspace::new(Matrix::from_rows(field, t, preimage.data().chunks(t)));
            if next.dim() == u.dim() {
                return Ok((t * image.dim() < s * u.dim()).then_some(u));
            }
            u = next;
        }
    }

    /// A proper subspace over the tuple's own field that is invariant under every Y B_i.
    fn tight_subspace(&self, inverse: &Matrix, extension: &Extension, control: &Control) -> Result<Option<Matrix>> {
        let (field, s, t, size) = (self.field(), self.rows(), self.cols(), inverse.rows());
        check_room(3 * (size / t) * (size / s) * extension.degree as usize * self.matrices().len(), t * t)?;
        let mut operators = Matrix::zero(field, 0, t * t);
        for (j, k) in itertools::iproduct!((0..size).step_by(t), (0..size).step_by(s)) {
            control.check()?;
            for y in extension.components(&inverse.block(j..j + t, k..k + s)) {
                self.matrices().iter().for_each(|matrix| operators.push_row((&y * matrix).transpose().data()));
            }
        }
        let operators = Self::from_flat(&operators.select_rows(operators.independent_rows()), t, t);
        proper_submodule(field, t, operators.matrices(), control)
    }
}

/// A field inside a larger one, by the compatibility of Conway polynomials.
struct Extension {
    small: Field,
    large: Field,
    degree: u32,
    /// The images of the small field's elements, and the way back; empty for a prime field, whose elements stay.
    images: Vec<u32>,
    sources: HashMap<u32, u32>,
}

impl Extension {
    /// The least extension with `wanted` elements, or the largest that there is.
    fn new(small: Field, wanted: u64) -> Result<Self> {
        let (q, mut degree) = (u64::from(small.q()), 1);
        while q.pow(degree) < wanted && q.pow(degree + 1) <= 1 << 16 {
            degree += 1;
        }
        let large = Field::new(q.pow(degree))?;
        let mut images = vec![0; if small.degree() > 1 { q as usize } else { 0 }];
        let root = large.pow(large.primitive(), u64::from(large.q() - 1) / (q - 1));
        (1..images.len() as u64).for_each(|i| images[small.pow(small.primitive(), i) as usize] = large.pow(root, i));
        Ok(Self { small, large, degree, sources: images.iter().copied().zip(0..).collect(), images })
    }

    fn up(&self, matrix: &Matrix) -> Matrix {
        let entries = matrix.data().iter().map(|&x| self.images.get(x as usize).copied().unwrap_or(x));
        Matrix::from_data(self.large, matrix.rows(), matrix.cols(), entries.collect())
    }

    /// The matrix over the small field, if its entries lie there.
    fn down(&self, matrix: &Matrix) -> Option<Matrix> {
        let source = |&x: &u32| if x < self.small.p() { Some(x) } else { self.sources.get(&x).copied() };
        let entries = matrix.data().iter().map(source).collect::<Option<_>>()?;
        Some(Matrix::from_data(self.small, matrix.rows(), matrix.cols(), entries))
    }

    /// The coordinates of a matrix on a basis of the extension: the traces of its multiples.
    fn components(&self, matrix: &Matrix) -> impl Iterator<Item = Matrix> {
        let (f, q) = (self.large, u64::from(self.small.q()));
        let trace = move |x: u32| (0..self.degree).fold(0, |sum, i| f.add(sum, f.pow(x, q.pow(i))));
        (0..self.degree).map(move |i| {
            let mut multiple = matrix.scaled(f.pow(f.primitive(), i.into()));
            multiple.data_mut().iter_mut().for_each(|x| *x = trace(*x));
            self.down(&multiple).expect("a trace lies in the small field")
        })
    }
}
