//! The lines of a simple module that the derivations move in the fewest directions.
//!
//! Lines are those over the module's field K, and the *tangent space* at v is vK + vD. The lines where it is least are
//! an invariant set, which a scan can list. Usually they are the highest weight vectors, and then [`ClosedOrbit`] proves
//! that they are one orbit, and counts it, in polynomial time. Whether the proof succeeds changes only the time.
//!
//! Let the root vectors integrate to curves of autometries, which generate a connected algebraic group H. If the
//! positive ones kill just one line, and it generates the module, then its orbit is the only closed one. So it lies in
//! every component of the lines with no larger tangent space; and if that variety is smooth there, of the dimension of
//! the orbit, it is the orbit. By Lang's theorem its rational points are one orbit of H(q). They make one Bruhat cell
//! for each weight line among them, of q^d points if the positive roots move that line in d directions.
//!
//! No cell is missed if the reflections in the roots permute those lines. That needs true roots: a torus that is too
//! small, or a small p, can give two roots one weight. So each root space has to be simple under the torus's centraliser.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::action::Action;
use super::meataxe::Simple;
use super::roots::{Roots, exponential};
use crate::algebra::fixed_draws;
use crate::linalg::Subspace;
use crate::linalg::kernel::Layout;
use crate::space::scan::{Scan, decode, point_count};
use crate::{BigUint, Control, Error, Matrix, Result, Space};

/// A random torus confuses two weights with a chance near 1/p. So before a dear scan, this many are tried.
const ATTEMPTS: u64 = 6;
/// A scan of more points than this is dear.
const DEAR_SCAN: u64 = 1_000_000;

/// At least half of the elements of a field generate it.
const GENERATORS: usize = 20;

/// The operators whose images span the tangent spaces.
pub(crate) struct Tangents<'a> {
    simple: &'a Simple,
    scalars: Action,
    operators: Action,
}

pub(crate) struct ClosedOrbit {
    pub line: Matrix,
    pub length: BigUint,
    /// With the stabiliser of the line they generate a transitive group.
    pub autometries: Vec<Matrix>,
}

impl<'a> Tangents<'a> {
    pub(crate) fn new(simple: &'a Simple) -> Self {
        let operators = Action::new(&simple.endomorphisms.above(&simple.action.flat()).echelon().0);
        Self { simple, scalars: Action::new(&simple.endomorphisms), operators }
    }

    fn dim_at(&self, line: &Matrix) -> usize {
        self.operators.images(&line.select_rows([0])).rank()
    }

    /// All the lines with the least tangent space, unless they have more than `most` points.
    pub(crate) fn scan(&self, most: u64, control: &Control) -> Result<Vec<Matrix>> {
        let f = self.operators.field();
        let s = self.simple.dim();
        let count = self.operators.count();
        let beyond = || {
            Error::Undecided(format!("out of reach: the derivations move {f}^{s} in a way that has no known orbits"))
        };
        if point_count(f, s) == u64::MAX {
            return Err(beyond());
        }
        control.begin("ranking the tangent spaces of vectors", point_count(f, s) as f64);
        let generators = self.operators.images(&Matrix::identity(f, s)).reshaped(s, count * s);
        let least = Scan::new(generators, Layout::Rectangular(count, s)).classes(most, control)?.into_values().next();
        let points = decode(f, s, least.filter(|class| !class.codes.is_empty()).ok_or_else(beyond)?.codes.into_iter());
        Ok((0..points.rows()).map(|i| self.scalars.images(&points.select_rows([i])).echelon().0).unique().collect())
    }

    /// Whether the lines with no larger tangent space than this one have, at this one, just that tangent space.
    fn is_smooth_at(&self, line: &Matrix) -> bool {
        let images = self.operators.images(&line.select_rows([0]));
        let stabiliser = Action::new(&(&images.left_kernel() * &self.operators.flat()));
        let normals = images.right_kernel();
        let f = line.field();
        let s = line.cols();
        let obstacles = &stabiliser.images(&Matrix::identity(f, s)) * &normals.transpose();
        obstacles.reshaped(s, stabiliser.count() * normals.rows()).rank() == normals.rows()
    }

    /// The orbit, if it can be proved. The derivations are in echelon form, and the autometries keep all `spaces`.
    pub(crate) fn closed_orbit(
        &self,
        derivations: &Matrix,
        spaces: &[Space],
        control: &Control,
    ) -> Result<Option<ClosedOrbit>> {
        let is_dear = point_count(derivations.field(), self.simple.dim()) > DEAR_SCAN;
        let attempt = |seed| self.attempt(derivations, spaces, seed, control).transpose();
        (0..if is_dear { ATTEMPTS } else { 1 }).find_map(attempt).transpose()
    }

    fn attempt(
        &self,
        derivations: &Matrix,
        spaces: &[Space],
        seed: u64,
        control: &Control,
    ) -> Result<Option<ClosedOrbit>> {
        let Some(roots) = Roots::new(derivations, &self.simple.action, seed, control)? else { return Ok(None) };
        let Some((line, length)) = self.bruhat_cells(&roots) else { return Ok(None) };
        let mut curves = Vec::new();
        for k in 0..roots.on_vectors.count() {
            control.check()?;
            let Some(curve) = exponential(&roots.on_vectors.operator(k), spaces) else { return Ok(None) };
            curves.push(curve);
        }
        let f = line.field();
        let moves = line.above(&roots.on_simple.images(&line.select_rows([0]))).independent_rows();
        let at = |(k, t): (usize, u32)| curves[k].iter().rev().cloned().reduce(|sum, term| &sum.scaled(t) + &term);
        let parameters = (0..f.degree()).map(|i| f.p().pow(i));
        let moving = moves.into_iter().filter_map(|row| row.checked_sub(line.rows()));
        let autometries = moving.cartesian_product(parameters).filter_map(at).collect();
        Ok(Some(ClosedOrbit { line, length, autometries }))
    }

    /// The highest weight line and the number of points in all cells, if everything is as in a reductive group.
    fn bruhat_cells(&self, Roots { weights, on_simple, centraliser, .. }: &Roots) -> Option<(Matrix, BigUint)> {
        let f = on_simple.field();
        let s = self.simple.dim();
        let k = self.simple.degree();
        let basis = Matrix::from_rows(f, s, weights.iter().flat_map(Matrix::iter_rows));
        let labels =
            weights.iter().enumerate().flat_map(|(i, space)| std::iter::repeat_n(i, space.rows())).collect_vec();
        let graded = on_simple.section(&basis, &basis.inverse()?);
        let count = on_simple.count();
        let positive = positive_system(&graded, &labels, weights.len());
        let flat = on_simple.flat();
        let positive = Action::new(&flat.select_rows(positive));
        let highest =
            Subspace::new(positive.images(&Matrix::identity(f, s)).reshaped(s, positive.count() * s).left_kernel());
        let line = weights.iter().find(|space| space.rows() == k && highest.dim() == k && highest.contains(space))?;
        let is_one_root = |class: &Vec<usize>| is_irreducible(flat.select_rows(class.iter().copied()), centraliser);
        if on_simple.spin(line).dim() < s
            || !self.is_smooth_at(line)
            || !overlapping(&graded, &labels).iter().all(is_one_root)
        {
            return None;
        }

        let least = self.dim_at(line);
        let is_extreme = weights.iter().map(|space| space.rows() == k && self.dim_at(space) == least).collect_vec();
        // The end of a root's string through such a line is its reflection, which has to be among them.
        for root in (0..count).map(|root| graded.operator(root)) {
            let next = |v: &Vec<u32>| Some(root.apply(v)).filter(|image| image.iter().any(|&x| x != 0));
            for start in (0..s).filter(|&i| is_extreme[labels[i]] && root.row(i).iter().any(|&x| x != 0)) {
                let string = std::iter::successors(Some(root.row(start).to_vec()), next).take(s).collect_vec();
                if string.len() == s || !is_extreme[labels[string.last()?.iter().position(|&x| x != 0)?]] {
                    return None;
                }
            }
        }
        let cell = |line: &Matrix| line.above(&positive.images(&line.select_rows([0]))).rank() - k;
        let cells =
            weights.iter().zip(&is_extreme).filter(|(_, is)| **is).map(|(line, _)| cell(line)).sorted().collect_vec();
        // This is what prevents an undercount. Each cell lies in the orbit, but a torus that is too small misses roots
        // and merges weights, so that cells are missing or too small. In the whole orbit, the longest element of the Weyl
        // group pairs the cells so that their dimensions add up to the orbit's, which is `least - k`. In particular the
        // highest line, whose cell is a point, must be paired with an open cell.
        let is_self_dual = cells.iter().zip(cells.iter().rev()).all(|(low, high)| low + high + k == least);
        is_self_dual.then(|| (line.clone(), cells.iter().map(|&d| BigUint::from(f.q()).pow(d as u32)).sum()))
    }
}

/// The classes of root vectors that join the same two weights somewhere. Their basis vectors have these labels.
fn overlapping(roots: &Action, labels: &[usize]) -> Vec<Vec<usize>> {
    let mut classes = (0..roots.count()).collect_vec();
    let mut owners = FxHashMap::default();
    let s = labels.len();
    for (k, root) in roots.flat().iter_rows().enumerate() {
        for at in root.iter().positions(|&x| x != 0) {
            let own = classes[k];
            let other = classes[*owners.entry([labels[at / s], labels[at % s]]).or_insert(k)];
            if own != other {
                classes.iter_mut().filter(|class| **class == own).for_each(|class| *class = other);
            }
        }
    }
    classes.into_iter().zip(0..).into_group_map().into_values().collect()
}

/// Whether the span of these root vectors is shown to be a simple module for the centraliser.
fn is_irreducible(roots: Matrix, centraliser: &Matrix) -> bool {
    let f = roots.field();
    let s = roots.cols().isqrt();
    let span = Subspace::new(roots);
    let action = Action::new(span.basis());
    let identity = Matrix::identity(f, s);
    let rng = &mut fixed_draws();
    span.dim() == 1
        || (0..GENERATORS).any(|_| {
            let z = (&Matrix::random(f, 1, centraliser.rows(), rng) * centraliser).reshaped(s, s);
            let brackets = &action.blocks(&z, &identity) - &action.blocks(&identity, &z);
            span.contains(&brackets)
                && span.coordinates(&brackets).characteristic().factors_up_to(span.dim() / 2).is_empty()
        })
}

/// As many roots as leave no cycle among the weights. Their basis vectors have these labels.
fn positive_system(roots: &Action, labels: &[usize], weights: usize) -> Vec<usize> {
    let mut leads = vec![vec![false; weights]; weights];
    let is_added = |&k: &usize| {
        let root = roots.operator(k);
        let mut trial = leads.clone();
        for at in root.data().iter().positions(|&x| x != 0) {
            let from = labels[at / root.cols()];
            let to = labels[at % root.cols()];
            if from == to || trial[to][from] {
                return false;
            } else if !trial[from][to] {
                let onward = trial[to].clone();
                for (_, row) in trial.iter_mut().enumerate().filter(|(i, row)| *i == from || row[from]) {
                    row.iter_mut().zip(&onward).for_each(|(leads, &further)| *leads |= further);
                    row[to] = true;
                }
            }
        }
        leads = trial;
        true
    };
    (0..roots.count()).filter(is_added).collect()
}
