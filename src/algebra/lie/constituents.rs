//! V as a module for an algebra of derivations: its kinds of composition factor, and how they lie.
//!
//! V is the sum of one *part* for each kind, cut out by idempotents of the algebra that the derivations generate. The
//! parts are not unique, but every submodule is the sum of its intersections with them. So the place of a part in an
//! invariant flag is an invariant, and so is the sum of the parts that the derivations can take it to. Autometries
//! permute the kinds. For a graph group they are the vertices.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::action::Action;
use super::derivations::Derivations;
use super::meataxe::{Simple, composition_series};
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Flag, Subspace};
use crate::space::Side;
use crate::{Control, Matrix, Result, Space};

pub(crate) struct Constituents {
    pub derivations: Derivations,
    pub action: Action,
    pub kinds: Vec<Simple>,
    pub parts: Vec<Matrix>,
    /// Whether products of derivations can lead from the first part to the second.
    pub reaches: Vec<Vec<bool>>,
    brackets: OnceLock<Vec<Bracket>>,
}

/// The bracket of what two parts reach, if it is not zero.
pub(crate) struct Bracket {
    pub kinds: [usize; 2],
    pub dim: usize,
    /// Equal for equal subspaces of W.
    pub number: usize,
}

/// The action on a cell of an invariant flag.
fn on_cell(action: &Action, flag: &Flag, cell: std::ops::Range<usize>) -> Action {
    let columns = flag.basis(Covector).select_rows(cell.clone().map(|i| flag.dim() - 1 - i)).transpose();
    action.section(&flag.basis(Vector).select_rows(cell), &columns)
}

/// A basis of the same span in which the last non-zero entries lie in distinct, ascending columns.
fn echelon_from_right(rows: &Matrix) -> (Matrix, Vec<usize>) {
    let columns = (0..rows.cols()).rev().collect_vec();
    let (basis, pivots) = rows.select_cols(&columns).echelon();
    (basis.select_cols(&columns).reversed(), pivots.iter().rev().map(|&pivot| columns[pivot]).collect())
}

impl Constituents {
    /// For derivations that keep the flag. Also gives the socle series of each of its cells, as one chain.
    pub(crate) fn new(derivations: Derivations, flag: &Flag, control: &Control) -> Result<(Self, Chain)> {
        let action = derivations.action(Side::Vectors);
        let n = flag.dim();
        let none = Matrix::zero(action.field(), 0, n);
        let mut kinds = Vec::<Simple>::new();
        let mut by_traces = FxHashMap::<_, Vec<usize>>::default();
        let mut series = none.clone();
        let mut labels = Vec::new();
        let mut socles = Chain::single(none);
        for cell in flag.cells() {
            let section = on_cell(&action, flag, cell.clone());
            let rows = flag.basis(Vector).select_rows(cell);
            let mut own = Vec::new();
            for (added, factor) in composition_series(&section, control)? {
                let f = factor.field();
                let s = factor.dim();
                let flat = factor.flat();
                let traces = flat.iter_rows().map(|x| x.iter().step_by(s + 1).fold(0, |sum, &x| f.add(sum, x)));
                let alike = by_traces.entry((s, traces.collect_vec())).or_default();
                let known = alike.iter().copied().find(|&kind| s == 1 || kinds[kind].homomorphisms(&factor).rows() > 0);
                let kind = known.unwrap_or_else(|| {
                    alike.push(kinds.len());
                    kinds.push(Simple::new(&factor));
                    kinds.len() - 1
                });
                series.append(&(&added * &rows));
                labels.resize(series.rows(), kind);
                own.push(kind);
            }
            socle_series(section, rows, own, &kinds, &mut socles, control)?;
        }
        let parts = parts(&action.section(&series, &series.inverted()), &labels, kinds.len(), control)?;
        let parts = parts.iter().map(|part| part * &series).collect_vec();
        let reaches = reaches(&action, &parts);
        Ok((Self { derivations, action, kinds, parts, reaches, brackets: OnceLock::new() }, socles))
    }

    pub(crate) fn on_cell(&self, flag: &Flag, cell: std::ops::Range<usize>) -> Action {
        on_cell(&self.action, flag, cell)
    }

    /// For an invariant flag: a basis of each part that suits it, with the heights of its vectors.
    pub(crate) fn adapted(&self, flag: &Flag) -> Vec<(Matrix, Vec<usize>)> {
        let columns = flag.basis(Covector).reversed().transpose();
        let adapt = |part: &Matrix| {
            let (coordinates, heights) = echelon_from_right(&(part * &columns));
            (&coordinates * flag.basis(Vector), heights)
        };
        self.parts.iter().map(adapt).collect()
    }

    /// The dimensions of a kind's simple module, field and part, and of what that reaches.
    pub(crate) fn dimensions(&self, kind: usize) -> [usize; 4] {
        let reached = self.parts.iter().zip(&self.reaches[kind]).filter(|(_, reached)| **reached);
        [
            self.kinds[kind].dim(),
            self.kinds[kind].degree(),
            self.parts[kind].rows(),
            reached.map(|(part, _)| part.rows()).sum(),
        ]
    }

    /// The brackets of all pairs of kinds, but for pairs that their dimensions already tell from all others.
    pub(crate) fn brackets(&self, space: &Space) -> &[Bracket] {
        self.brackets.get_or_init(|| {
            let f = space.field();
            let n = space.n();
            let count = self.kinds.len();
            let basis = Matrix::from_rows(f, n, self.parts.iter().flat_map(Matrix::iter_rows));
            let values =
                Matrix::from_rows(f, n * n, space.on_rows(&basis).matrices().iter().map(Matrix::data)).transpose();
            let labels = (0..count).flat_map(|kind| std::iter::repeat_n(kind, self.parts[kind].rows())).collect_vec();
            let reached =
                self.reaches.iter().map(|row| labels.iter().positions(|&kind| row[kind]).collect_vec()).collect_vec();
            let dimensions = (0..count).map(|kind| self.dimensions(kind)).collect_vec();
            let alike = dimensions.iter().counts();
            let mut numbers = FxHashMap::default();
            let is_needed = |&(a, b): &(usize, usize)| alike[&dimensions[a]] > 1 || alike[&dimensions[b]] > 1;
            let is_nonzero = values.iter_rows().map(|row| row.iter().any(|&x| x != 0)).collect_vec();
            let bracket = |(a, b): (usize, usize)| {
                let places = reached[a].iter().cartesian_product(&reached[b]).map(|(i, j)| i * n + j);
                let rows = values.select_rows(places.filter(|&at| is_nonzero[at]));
                let span = (rows.rows() > 0).then(|| rows.echelon().0)?;
                let next = numbers.len();
                Some(Bracket { kinds: [a, b], dim: span.rows(), number: *numbers.entry(span).or_insert(next) })
            };
            (0..count).flat_map(|a| (a..count).map(move |b| (a, b))).filter(is_needed).filter_map(bracket).collect()
        })
    }
}

/// Adds the socle series of a module to a chain. Its basis is `rows`, and its composition factors have these kinds.
fn socle_series(
    mut module: Action,
    mut rows: Matrix,
    mut factors: Vec<usize>,
    kinds: &[Simple],
    chain: &mut Chain,
    control: &Control,
) -> Result<()> {
    while factors.len() > 1 {
        let mut socle = Matrix::zero(module.field(), 0, module.dim());
        for kind in factors.iter().copied().unique().collect_vec() {
            control.check()?;
            let simple = &kinds[kind];
            let maps = kinds[kind].homomorphisms(&module);
            for _ in 0..maps.rows() / simple.degree() {
                factors.swap_remove(factors.iter().position(|&other| other == kind).expect("a socle holds factors"));
            }
            socle.append(&maps.clone().reshaped(maps.rows() * simple.dim(), module.dim()));
        }
        if factors.is_empty() {
            break;
        }
        let socle = Subspace::new(socle);
        chain.extend(&(socle.basis() * &rows));
        rows = &socle.complement() * &rows;
        module = module.quotient(&socle);
    }
    chain.extend(&rows);
    Ok(())
}

/// The part of each kind, for a module on the basis of a composition series whose rows have these kinds.
///
/// The corners of random elements split the pieces into their primary components, until no piece has two kinds.
fn parts(module: &Action, labels: &[usize], count: usize, control: &Control) -> Result<Vec<Matrix>> {
    let f = module.field();
    let n = module.dim();
    let kind = |row: &[u32]| labels[row.iter().rposition(|&x| x != 0).expect("a basis has no zero row")];
    let is_pure = |piece: &Matrix| piece.iter_rows().map(kind).all_equal();
    let mut pieces = vec![Matrix::identity(f, n)];
    let mut elements = module.elements();
    while let Some(element) = (!pieces.iter().all(is_pure)).then(|| elements.next()).flatten() {
        control.check()?;
        let inverse = Matrix::from_rows(f, n, pieces.iter().flat_map(Matrix::iter_rows)).inverted();
        let element = &element * &inverse;
        let mut start = 0;
        for piece in std::mem::take(&mut pieces) {
            let columns = start..start + piece.rows();
            start = columns.end;
            if is_pure(&piece) {
                pieces.push(piece);
                continue;
            }
            let corner = &piece * &element.block(0..n, columns);
            for (factor, multiplicity) in corner.characteristic().factors() {
                let component = &factor.at(&corner).power(multiplicity as u64).left_kernel() * &piece;
                pieces.push(echelon_from_right(&component).0);
            }
        }
    }
    let mut parts = vec![Matrix::zero(f, 0, n); count];
    pieces.iter().for_each(|piece| parts[kind(piece.row(0))].append(piece));
    Ok(parts)
}

/// The transitive closure of the blocks in which some operator is not zero.
fn reaches(action: &Action, parts: &[Matrix]) -> Vec<Vec<bool>> {
    let n = action.dim();
    let count = parts.len();
    let mut reaches = (0..count).map(|a| (0..count).map(|b| a == b).collect_vec()).collect_vec();
    if count > 1 {
        let basis = Matrix::from_rows(action.field(), n, parts.iter().flat_map(Matrix::iter_rows));
        let labels = (0..count).flat_map(|kind| std::iter::repeat_n(kind, parts[kind].rows())).collect_vec();
        for (at, image) in (&action.images(&basis) * &basis.inverted()).iter_rows().enumerate() {
            image.iter().positions(|&x| x != 0).for_each(|j| reaches[labels[at / action.count()]][labels[j]] = true);
        }
    }
    for via in 0..count {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onward).for_each(|(reached, &further)| *reached |= further);
        }
    }
    reaches
}
