//! The coordinates on which a space does not vanish.
//!
//! An abelian factor of rank r adds about r^3 entries to a space, and all but r of them are zero. Eliminations ignore
//! zero columns, so they give the same results on the support alone.

use itertools::Itertools;

use super::alternating::{Space, pairs};
use crate::Matrix;

/// A smaller space is not worth the look.
const LEAST_ENTRIES: usize = 1 << 14;

/// Columns of [`Space::upper`] outside which a space vanishes. Two bases of one space have equal supports.
#[derive(PartialEq, Eq)]
pub(crate) enum Support {
    All,
    /// These places (i, j) above the diagonal, in order, and then every column of the powers.
    Pairs(Vec<(usize, usize)>),
}

impl Space {
    pub(crate) fn support(&self) -> Support {
        let n = self.n();
        if self.powers.is_none() || self.m() * pairs(n) < LEAST_ENTRIES {
            return Support::All;
        }
        let mut is_used = vec![false; n * n];
        for form in self.non_zero_forms() {
            is_used.iter_mut().zip(form.data()).for_each(|(is_used, &x)| *is_used |= x != 0);
        }
        let places =
            (0..n).array_combinations().map(|[i, j]| (i, j)).filter(|&(i, j)| is_used[i * n + j]).collect_vec();
        if 2 * places.len() > pairs(n) { Support::All } else { Support::Pairs(places) }
    }

    pub(crate) fn non_zero_forms(&self) -> impl Iterator<Item = &Matrix> {
        self.matrices().iter().filter(|form| !form.is_zero())
    }

    /// About how many entries it takes to find and check a witness, apart from any search.
    ///
    /// That is a moved copy of the forms, a few eliminations on the support, and the inverse of D.
    pub(crate) fn working_entries(&self) -> usize {
        let columns = match self.support() {
            Support::All => self.ambient_dim(),
            Support::Pairs(places) => places.len() + self.n(),
        };
        (2 * self.non_zero_forms().count() + 10) * self.n().pow(2) + self.m() * (4 * columns + 5 * self.m())
    }

    /// [`Space::commutators`] on a support.
    pub(crate) fn commutators_on(&self, support: &Support) -> Matrix {
        match support {
            Support::All => self.commutators(),
            Support::Pairs(places) => {
                Matrix::from_fn(self.field(), self.m(), places.len(), |k, column| self.matrices()[k][places[column]])
            }
        }
    }

    /// [`Space::upper`] on a support.
    pub(crate) fn upper_on(&self, support: &Support) -> Matrix {
        self.powers.iter().fold(self.commutators_on(support), |upper, powers| upper.beside(powers))
    }

    /// The space whose [`Space::upper`] is what `change` makes of this one's by row operations.
    pub(crate) fn with_upper(&self, change: impl FnOnce(Matrix) -> Matrix) -> Self {
        let support = self.support();
        let upper = change(self.upper_on(&support));
        let Support::Pairs(places) = support else { return Self::from_upper(self.n(), &upper) };
        let f = self.field();
        let unfold = |row: &[u32]| {
            let mut form = Matrix::shared_zero(f, self.n(), self.n());
            for (&(i, j), &x) in places.iter().zip(row).filter(|&(_, &x)| x != 0) {
                form.set(i, j, x);
                form.set(j, i, f.neg(x));
            }
            form
        };
        let mut space = Self::from_basis(f, self.n(), upper.iter_rows().map(unfold).collect());
        let powers = upper.block(0..upper.rows(), places.len()..upper.cols());
        space.powers = Some(powers).filter(|powers| f.p() == 2 || !powers.is_zero());
        space
    }

    /// The span on these rows, by its echelon basis. Equal spans give equal spaces.
    pub(crate) fn restricted(&self, rows: &Matrix) -> Self {
        self.on_rows(rows).with_upper(|upper| upper.echelon().0)
    }
}

#[test]
fn the_support_changes_no_result() {
    for p in [2, 3] {
        let f = crate::Field::new(p).unwrap();
        let core = Space::random_with_powers(f, 5, 3, p).unwrap();
        let zero = |n| Matrix::zero(f, n, n);
        let forms = core.matrices().iter().map(|form| form.direct_sum(&zero(35))).chain((0..35).map(|_| zero(40)));
        let powers = core.powers().unwrap().direct_sum(&Matrix::identity(f, 35));
        let space = Space::with_powers(f, 40, forms.collect(), powers).unwrap();
        assert!(space.support() != Support::All);
        let rows = Matrix::identity(f, 40).reversed();
        assert_eq!(space.restricted(&rows), Space::from_upper(40, &space.span_on(&rows)));
        let options = &crate::Options::default();
        let [sparse, dense] = [space.clone(), space.scrambled(1)].map(|x| crate::canonical_form(&x, options).unwrap());
        assert_eq!((&sparse.id, &sparse.space), (&dense.id, &dense.space));
        sparse.witness.verify(&space, &sparse.space).unwrap();
        assert!(crate::Witness::from_isometry(&space, &space, rows).is_none());
    }
}
