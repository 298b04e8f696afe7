//! Direct and central decompositions.

use itertools::Itertools;

use crate::algebra::{Centroid, Tuple, products, wong_flag};
use crate::linalg::Subspace;
use crate::{Control, Error, Matrix, Result, Space};

/// V as the sum of the radical and of subspaces that pair to zero with each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// The factors, in order of n and m.
    pub factors: Vec<Factor>,
    /// A basis of the radical, as rows; with a power map, of its vectors whose p-th power is trivial.
    /// In the group it is an elementary abelian direct factor.
    pub radical: Matrix,
}

/// A factor with its embedding: B G_k B^t = sum over l of D_kl H_l, for the matrices G of the whole and H of the factor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factor {
    /// The factor's own space.
    pub space: Space,
    /// B: the factor's basis of V, as rows.
    pub basis: Matrix,
    /// D: the factor's basis of W, as columns.
    pub values: Matrix,
    /// Whether it is proved not to decompose further. That is always so without a power map.
    pub is_indecomposable: bool,
}

/// The directly indecomposable factors. They are unique, up to adding elements of the radical.
///
/// With a power map, a factor may be left that is not [proved indecomposable](Factor::is_indecomposable).
pub fn direct_factors(space: &Space, control: &Control) -> Result<Decomposition> {
    decompose(space, control, |inner| match inner.powers() {
        None => Ok(Centroid::new(inner, control)?.factors(control)?.into_iter().map(|rows| (rows, true)).collect()),
        Some(_) => parts_with_powers(inner, control),
    })
}

/// A basis of a factor, and whether it is proved indecomposable.
type Part = (Matrix, bool);

/// For a group without a factor of order p. Where a radical is left, other lifts over it might join fewer blocks.
fn parts_with_powers(space: &Space, control: &Control) -> Result<Vec<Part>> {
    let [cyclic, rest] = products::cyclic_factors(space);
    let lines = |rows: &Matrix| (0..rows.rows()).map(|k| rows.select_rows([k])).collect_vec();
    let inner = space.on_rows(&rest);
    let Decomposition { factors, radical } = direct_factors(&inner.without_powers(), control)?;
    let blocks = factors.iter().map(|factor| factor.basis.clone()).chain(lines(&radical)).collect_vec();
    let others = products::joined(&inner, &blocks, control)?.into_iter().map(|(members, rows)| {
        let nonabelian = members.iter().filter(|&&k| k < factors.len()).count();
        (&rows * &rest, nonabelian == 1 || nonabelian == members.len())
    });
    Ok(lines(&cyclic).into_iter().map(|line| (line, true)).chain(others).collect())
}

/// Centrally indecomposable factors, for odd q and no power map. Their sizes are unique, though the factors need not be.
pub fn central_factors(space: &Space, control: &Control) -> Result<Decomposition> {
    space.refuse_powers("central decomposition")?;
    if space.field().p() == 2 {
        return Err(Error::Invalid(format!(
            "central decomposition needs an odd q, and this space is over {}",
            space.field()
        )));
    }
    decompose(space, control, |inner| {
        let (tuple, mut end) = (Tuple::new(inner.matrices(), wong_flag, control)?, 0);
        let piece = |size: &usize| {
            end += size;
            (tuple.basis().select_rows(end - size..end), true)
        };
        Ok(tuple.piece_sizes().iter().map(piece).collect())
    })
}

fn decompose(space: &Space, control: &Control, split: impl Fn(&Space) -> Result<Vec<Part>>) -> Result<Decomposition> {
    let radical = space.elementary_factor();
    let complement = radical.complement();
    let parts = if space.m() == 0 { Vec::new() } else { split(&space.on_rows(&complement))? };
    let factor = |&(ref rows, is_indecomposable): &Part| {
        control.check()?;
        let basis = rows * &complement;
        let forms = space.on_rows(&basis).upper();
        let span = Subspace::new(forms.clone());
        Ok(Factor {
            space: Space::from_upper(basis.rows(), span.basis()),
            values: span.coordinates(&forms),
            basis,
            is_indecomposable,
        })
    };
    let mut factors: Vec<Factor> = parts.iter().map(factor).collect::<Result<_>>()?;
    factors.sort_by_key(|factor| (factor.space.n(), factor.space.m()));
    let found = Decomposition { factors, radical: radical.basis().clone() };
    if found.holds_for(space) {
        Ok(found)
    } else {
        Err(Error::Internal("a computed decomposition failed its check".into()))
    }
}

impl Decomposition {
    /// Whether, on the factors' bases, the forms are the sums of their blocks.
    fn holds_for(&self, space: &Space) -> bool {
        let bases = self.factors.iter().map(|factor| &factor.basis).chain([&self.radical]);
        let basis = Matrix::from_rows(space.field(), space.n(), bases.flat_map(Matrix::iter_rows));
        let is_sum = |(k, form): (usize, &Matrix)| {
            let mut sum = Matrix::shared_zero(space.field(), space.n(), space.n());
            let mut start = 0;
            for factor in &self.factors {
                let block = factor.space.form(factor.values.row(k));
                if !block.is_zero() {
                    sum.set_block(start, start, &block);
                }
                start += block.rows();
            }
            sum.is_zero() && form.is_zero() || sum == *form
        };
        let ranks = self.factors.iter().map(|factor| factor.space.m());
        let is_direct = space.powers().is_none() || ranks.sum::<usize>() == space.m();
        is_direct && basis.is_invertible() && space.on_rows(&basis).matrices().iter().enumerate().all(is_sum)
    }
}
