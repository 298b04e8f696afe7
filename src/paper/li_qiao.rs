//! The main algorithm of the paper, steps 1 to 7.
//!
//! The inverse of an isometry factors uniquely as A_1 A_2^-1, where A_1 lists an r-individualisation and A_2 is the
//! identity on the first r coordinates and some A on the rest. On the corners, A then satisfies linear equations: its
//! transpose lies in the projection of Adj(B, C). Under property F that has at most q^(n-r) elements, and there are
//! fewer than q^(2rn - r^2) individualisations.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::{MatrixGroup, Tuple};
use crate::linalg::{Subspace, gl_order, vectors};
use crate::{Autometries, Control, Error, Matrix, Reason, Result, Space, Verdict, Witness};

/// Step 2's r is taken when it needs at most this many individualisations.
const AFFORDABLE: u64 = 1 << 24;

/// More individualisations than this are not begun.
const HOPELESS: u64 = 1 << 48;

/// The main algorithm, prepared for a first space that has property F. It displays as its r and its cost.
///
/// ```
/// use baer::{Control, Field, Space, Verdict, paper::LiQiao};
/// let g = Space::random(Field::new(2)?, 4, 3, 1)?;
/// let method = LiQiao::new(&g, None)?;
/// assert!(matches!(method.isometry(&g.scrambled(2), &Control::new())?, Verdict::Isomorphic(_)));
/// # Ok::<(), baer::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LiQiao {
    g: Space,
    b: Tuple,
    why: &'static str,
    /// The number of r-tuples of vectors.
    tuples: usize,
}

fn individualisations(space: &Space, r: usize) -> BigUint {
    let q = space.field().q().into();
    gl_order(space.n(), &q) / gl_order(space.n() - r, &q)
}

impl LiQiao {
    /// Steps 2 to 5. Fails with [`Error::Undecided`] when `g` lacks property F.
    ///
    /// Without `r`, step 2 chooses it where that is possible and needs at most 2^24 individualisations. Otherwise it
    /// is the least r that passes step 5, which n - 1 always does.
    pub fn new(g: &Space, r: Option<usize>) -> Result<Self> {
        g.refuse_powers("Li and Qiao's algorithm")?;
        let (n, m) = (g.n(), g.m());
        let step_2 = (1..n).find(|&r| r * m.min(n - r) >= 4 * m.max(n - r));
        match (r, step_2.filter(|&r| individualisations(g, r) <= AFFORDABLE.into())) {
            (Some(r), _) => Self::with(g, r, "as asked"),
            (None, Some(r)) => Self::with(g, r, "by step 2"),
            (None, None) => {
                let fails = |r: usize| {
                    let dimension = Tuple::flipped_corner(g, r).and_then(|b| Ok(b.projected_adjoint(&b)?.dim()));
                    dimension.is_ok_and(|dimension| dimension > n - r)
                };
                // The cost grows with r, so the search also ends where there is no hope.
                let r =
                    (0..n).find(|&r| individualisations(g, r) > HOPELESS.into() || r + 1 == n || r > 0 && !fails(r));
                Self::with(g, r.unwrap_or(0), "the least that passes step 5")
            }
        }
    }

    fn with(g: &Space, r: usize, why: &'static str) -> Result<Self> {
        let b = Tuple::flipped_corner(g, r)?;
        let cost = individualisations(g, r);
        let tuples = num_traits::checked_pow(g.field().q() as usize, r * g.n());
        let Some(tuples) = tuples.filter(|_| cost <= HOPELESS.into()) else {
            return Err(Error::Undecided(format!(
                "Li and Qiao's algorithm is out of reach: r = {r} means about 10^{} individualisations",
                cost.to_string().len() - 1
            )));
        };
        let (dimension, bound) = (b.projected_adjoint(&b)?.dim(), b.rows());
        if dimension > bound {
            return Err(Error::Undecided(format!(
                "the space lacks property F for r = {r}: the projection of Adj(B) has dimension {dimension}, \
                 above n - r = {bound}"
            )));
        }
        Ok(Self { g: g.clone(), b, why, tuples })
    }

    /// The number of vectors that are individualised.
    pub fn r(&self) -> usize {
        self.b.matrices().len()
    }

    /// The number of r-individualisations, each of which costs one linear system.
    pub fn individualisations(&self) -> BigUint {
        individualisations(&self.g, self.r())
    }

    /// Tests isometry with `h`, and stops at the first isometry in the order of the individualisations.
    pub fn isometry(&self, h: &Space, control: &Control) -> Result<Verdict> {
        h.refuse_powers("Li and Qiao's algorithm")?;
        if let Some(reason) = Reason::of_shape(&self.g, h) {
            return Ok(Verdict::NotIsomorphic(reason));
        }
        let first = |basis: Matrix| {
            let mut found = None;
            let walk = self.complete(h, &basis, control, &mut |a| {
                found = Some(a);
                false
            });
            walk.map(|()| found).transpose()
        };
        Ok(match self.ordered_bases(control).by_exponential_blocks().find_map_first(|basis| first(basis?)) {
            Some(a) => Verdict::Isomorphic(Witness::checked(&self.g, h, a?)?),
            None => Verdict::NotIsomorphic(Reason::Exhausted),
        })
    }

    /// The set S of step 7: every A with A^t G A = H as spaces.
    pub fn isometries(&self, h: &Space, control: &Control) -> Result<Vec<Matrix>> {
        h.refuse_powers("Li and Qiao's algorithm")?;
        if Reason::of_shape(&self.g, h).is_some() {
            return Ok(Vec::new());
        }
        self.fold(h, control, Vec::push, |mut a: Vec<Matrix>, b| {
            a.extend(b);
            a
        })
    }

    /// Counts the isometries from the space to itself, and keeps enough of them to generate the rest.
    pub fn autometries(&self, control: &Control) -> Result<Autometries> {
        // One element for each first moved basis vector and each image of it: the transversals of a stabiliser chain.
        type Found = (u64, BTreeMap<(usize, Vec<u32>), Matrix>);
        let identity = Matrix::identity(self.g.field(), self.g.n());
        let keep = |(count, transversals): &mut Found, a: Matrix| {
            *count += 1;
            if let Some(i) = (0..a.rows()).find(|&i| a.row(i) != identity.row(i)) {
                transversals.entry((i, a.row(i).to_vec())).or_insert(a);
            }
        };
        let join = |(a, mut earlier): Found, (b, mut later): Found| {
            later.append(&mut earlier);
            (a + b, later)
        };
        let (count, transversals) = self.fold(&self.g, control, keep, join)?;
        let group = MatrixGroup::new(self.g.field(), self.g.n(), &Vec::from_iter(transversals.into_values()), control)?;
        if group.order() != count.into() {
            return Err(Error::Internal("the autometries that were found do not form a group".into()));
        }
        group.into_autometries(&self.g)
    }

    fn fold<T: Default + Send>(
        &self,
        h: &Space,
        control: &Control,
        keep: impl Fn(&mut T, Matrix) + Sync,
        join: impl Fn(T, T) -> T + Sync,
    ) -> Result<T> {
        let visit = |mut found: T, basis: Matrix| {
            self.complete(h, &basis, control, &mut |a| {
                keep(&mut found, a);
                true
            })?;
            Ok(found)
        };
        let parts = self.ordered_bases(control).flatten().try_fold(T::default, visit);
        parts.try_reduce(T::default, |a, b| Ok(join(a, b)))
    }

    /// Every r-tuple of vectors, as rows, or `None` where they are dependent.
    fn ordered_bases(&self, control: &Control) -> impl IndexedParallelIterator<Item = Option<Matrix>> {
        let (field, n, r) = (self.g.field(), self.g.n(), self.r());
        let total = num_traits::ToPrimitive::to_f64(&self.individualisations());
        control.begin("trying individualisations", total.unwrap_or_default());
        let q = field.q() as usize;
        (0..self.tuples).into_par_iter().map(move |mut index| {
            let digit = |_, _| {
                let digit = index % q;
                index /= q;
                digit as u32
            };
            Some(Matrix::from_fn(field, r, n, digit)).filter(|basis| basis.rank() == r)
        })
    }

    /// Step 6 for each complement of the span of `basis`. Calls `visit` on each isometry until it returns false.
    fn complete(
        &self,
        h: &Space,
        basis: &Matrix,
        control: &Control,
        visit: &mut dyn FnMut(Matrix) -> bool,
    ) -> Result<()> {
        let (field, r, s) = (self.g.field(), self.r(), self.b.rows());
        let complement = Subspace::new(basis.clone()).complement();
        for shift in vectors(field, s * r) {
            control.check()?;
            control.advance(1);
            // The rows of the transpose of A_1.
            let rows = basis.above(&(&complement + &(&Matrix::from_data(field, s, r, shift) * basis)));
            let h_1 = h.on_rows(&rows);
            let candidates = self.b.projected_adjoint(&Tuple::flipped_corner(&h_1, r)?)?;
            if candidates.dim() > s {
                continue;
            }
            let mut target = None;
            for coefficients in vectors(field, candidates.dim()) {
                control.check()?;
                // The flip transposes A.
                let transposed = Matrix::from_data(field, s, s, candidates.basis().apply(&coefficients));
                if !transposed.is_invertible() {
                    continue;
                }
                let a_2_transposed = Matrix::identity(field, r).direct_sum(&transposed);
                let target = target.get_or_insert_with(|| Subspace::new(h_1.upper()));
                if target.contains(&self.g.on_rows(&a_2_transposed).upper()) {
                    let inverse = rows.inverse().expect("a basis and a complement are a basis");
                    if !visit((&inverse * &a_2_transposed).transpose()) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for LiQiao {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (q, s) = (self.g.field().q(), self.b.rows());
        let (r, why, cost) = (self.r(), self.why, self.individualisations());
        write!(f, "r = {r} ({why}): {cost} individualisations, each with at most {q}^{s} candidates")
    }
}
