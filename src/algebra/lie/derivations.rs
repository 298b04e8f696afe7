//! The derivations of a space: the X for which X G + G X^t lies in the space for every form G, together with the
//! derivative of its power map.
//!
//! Spinning leaves few candidates. Every form then filters them, so the result is exact. That costs about m (n + m) n^2
//! for each derivation.

use itertools::Itertools;

use super::action::Action;
use super::spinning;
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Flag, Subspace};
use crate::space::Side;
use crate::{Control, Matrix, Result, Space};

/// Each row of either matrix belongs to one element of a basis.
pub(crate) struct Derivations {
    /// The X, in reduced echelon form.
    pub on_vectors: Matrix,
    /// The maps G -> X G + G X^t, on the coordinates of forms.
    pub on_forms: Matrix,
}

impl Derivations {
    pub(crate) fn new(space: &Space, control: &Control) -> Result<Self> {
        let f = space.field();
        let n = space.n();
        let m = space.m();
        let upper = space.upper();
        let span = Subspace::new(upper.clone());
        let mut basis = spinning::candidates(space, control)?.echelon().0;
        let mut images = Vec::<Matrix>::new();
        let inverse = span.coordinates(&upper).inverted();
        let pairs = || (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        let places = [pairs().map(|(i, j)| i * n + j).collect_vec(), pairs().map(|(i, j)| j * n + i).collect_vec()];
        for (k, form) in space.matrices().iter().enumerate() {
            control.check()?;
            let half = (&basis.clone().reshaped(basis.rows() * n, n) * form).reshaped(basis.rows(), n * n);
            let [upper_half, lower_half] = places.each_ref().map(|places| half.select_cols(places));
            let mut values = &upper_half - &lower_half;
            if space.is_quadratic() {
                values = values.beside(&half.select_cols(&(0..n).map(|i| i * (n + 1)).collect_vec()));
            } else if let Some(powers) = space.powers() {
                let moved = &basis.clone().reshaped(basis.rows() * n, n) * &powers.select_rows([k]).transpose();
                values = values.beside(&moved.reshaped(basis.rows(), n));
            }
            images.push(&span.coordinates(&values) * &inverse);
            if !span.contains(&values) {
                let kept = span.reduce(&values).left_kernel().echelon().0;
                basis = &kept * &basis;
                images.iter_mut().for_each(|image| *image = &kept * image);
            }
        }
        let rows = (0..basis.rows()).flat_map(|k| images.iter().map(move |image| image.row(k)));
        Ok(Self { on_forms: Matrix::from_rows(f, m, rows).reshaped(basis.rows(), m * m), on_vectors: basis })
    }

    pub(crate) fn dim(&self) -> usize {
        self.on_vectors.rows()
    }

    pub(crate) fn action(&self, side: Side) -> Action {
        Action::new(if side == Side::Vectors { &self.on_vectors } else { &self.on_forms })
    }

    /// Whether each only scales the forms, as those from the adjoint algebra do.
    pub(crate) fn fix_forms(&self) -> bool {
        let m = self.on_forms.cols().isqrt();
        self.on_forms.iter_rows().all(|y| y == Matrix::scalar(self.on_forms.field(), m, y[0]).data())
    }

    /// The derivations that keep a flag and some subspaces of one side, or `None` if all do.
    pub(crate) fn stabiliser(&self, side: Side, flag: &Flag, subspaces: &[Matrix]) -> Option<Self> {
        if flag.length() == 1 && subspaces.is_empty() {
            return None;
        }
        let action = self.action(side);
        let n = flag.dim();
        let mut obstacles = Matrix::zero(action.field(), 0, self.dim());
        if flag.length() > 1 {
            let blocks = action.blocks(flag.basis(Vector), &flag.basis(Covector).reversed().transpose());
            let places = flag.cells().flat_map(|cell| cell.clone().flat_map(move |i| i * n + cell.end..(i + 1) * n));
            obstacles = blocks.select_cols(&places.collect_vec()).transpose();
        }
        for rows in subspaces {
            obstacles.append(&action.blocks(rows, &rows.right_kernel().transpose()).transpose());
        }
        let obstacles = Matrix::from_rows(
            action.field(),
            self.dim(),
            obstacles.iter_rows().filter(|row| row.iter().any(|&x| x != 0)),
        );
        (obstacles.rows() > 0).then(|| {
            let kept = obstacles.right_kernel().echelon().0;
            Self { on_vectors: &kept * &self.on_vectors, on_forms: &kept * &self.on_forms }
        })
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Field;

    /// X is a derivation when it is orthogonal to every product of a form of the dual space with one of the space.
    #[test]
    fn agrees_with_the_whole_system() {
        for (q, n, seed) in iproduct!([2, 3, 4, 101], [4, 7, 10, 13], 0..8) {
            let f = Field::new(q).unwrap();
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            let m = rng.random_range(1..2 * n);
            let density = [1.0, 0.2, 0.05, 0.02][seed as usize % 4];
            let entry = |_, _| if rng.random_bool(density) { f.random(rng) } else { 0 };
            let upper = Matrix::from_fn(f, m, n * (n - 1) / 2, entry).echelon().0;
            let space = Space::from_upper(n, &upper).scrambled(seed);
            if space.m() == 0 {
                continue;
            }
            let dual = space.dual();
            let products = iproduct!(dual.matrices(), space.matrices()).map(|(l, g)| (l * g).into_data());
            let derivations = Derivations::new(&space, &Control::new()).unwrap();
            assert_eq!(derivations.on_vectors, Matrix::from_rows(f, n * n, products).right_kernel().echelon().0);
            let [x, y] =
                [Side::Vectors, Side::Forms].map(|side| derivations.action(side).operator(derivations.dim() - 1));
            let half = &x * &space.matrices()[0];
            assert_eq!(&half - &half.transpose(), space.form(y.row(0)));
        }
    }
}
