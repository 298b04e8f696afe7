//! The five forms of rank 2 in a general space with n = 5 and m = 4, as an algebra.
//!
//! Such a space has no moduli, so all its points look alike to refinement. The 4 x 4 Pfaffians cut out five forms F_i
//! over the algebraic closure, and often none is rational. Their coordinate ring R has dimension 5 in degrees 2 and 3,
//! so quotients of linear forms act on R_2 and generate an etale algebra A of degree 5. The one linear relation among
//! the F_i ties their scales, which identifies the forms with A modulo its scalars. The roots in A of standard
//! polynomials are then a few forms that every autometry permutes.

use itertools::{Itertools, iproduct};

use crate::algebra::Extension;
use crate::algebra::fixed_draws;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::engine::refine::{Refiner, Step};
use crate::linalg::Subspace;
use crate::{Matrix, Space};

const DEGREE: usize = 5;

#[derive(Clone, Default)]
pub(super) struct QuinticForms;

impl Refiner for QuinticForms {
    fn name(&self) -> &'static str {
        "the five forms of rank 2"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, _: &mut Trace) -> Result<Step, Halt> {
        Ok(node.keep_sets_of_forms(&standard_forms(context.space)).into())
    }
}

/// Sets of forms that every autometry permutes. None, unless the space is such a one, q is at least 7, and one of the five
/// is not rational.
pub(crate) fn standard_forms(space: &Space) -> Vec<Matrix> {
    let applies = (space.n(), space.m()) == (5, 4) && space.field().q() >= 7;
    applies.then(|| multiplications(space)).flatten().and_then(|maps| roots(&maps)).unwrap_or_default()
}

/// For each coordinate x on the forms, multiplication by x from R_2 to R_3, if both have dimension 5.
fn multiplications(space: &Space) -> Option<Vec<Matrix>> {
    let f = space.field();
    let m = space.m();
    let forms = space.matrices();
    let [squares, cubes] = [2, 3].map(|degree| (0..m).combinations_with_replacement(degree).collect_vec());
    let pfaffian = |v: Vec<usize>| {
        let term = |k: usize, l: usize| {
            let product = |[a, b, c, d]: [usize; 4]| f.mul(forms[k][(v[a], v[b])], forms[l][(v[c], v[d])]);
            f.add(f.sub(product([0, 1, 2, 3]), product([0, 2, 1, 3])), product([0, 3, 1, 2]))
        };
        let coefficient = |x: &Vec<usize>| f.add(term(x[0], x[1]), if x[0] == x[1] { 0 } else { term(x[1], x[0]) });
        squares.iter().map(coefficient).collect_vec()
    };
    let quadrics = Subspace::new(Matrix::from_rows(f, squares.len(), (0..space.n()).combinations(4).map(pfaffian)));
    let shift = |k: usize| {
        let is_product = |i: usize, j: usize| squares[i].iter().chain([&k]).sorted().eq(&cubes[j]);
        Matrix::from_fn(f, squares.len(), cubes.len(), |i, j| is_product(i, j).into())
    };
    let shifts = (0..m).map(shift).collect_vec();
    let cubics = shifts.iter().map(|shift| quadrics.basis() * shift).reduce(|a, b| a.above(&b))?;
    let lift = quadrics.complement();
    let project = cubics.right_kernel().transpose();
    let maps = shifts.iter().map(|shift| &(&lift * shift) * &project);
    (lift.rows() == DEGREE && project.cols() == DEGREE).then(|| maps.collect())
}

fn trace(a: &Matrix) -> u32 {
    (0..a.rows()).fold(0, |sum, i| a.field().add(sum, a[(i, i)]))
}

/// The traces of all products of one operator from each list.
fn traces(left: &[Matrix], right: &[Matrix]) -> Matrix {
    Matrix::from_fn(left[0].field(), left.len(), right.len(), |i, j| trace(&(&left[i] * &right[j])))
}

fn combination(coefficients: &[u32], matrices: &[Matrix]) -> Matrix {
    let mut sum = Matrix::zero(matrices[0].field(), DEGREE, DEGREE);
    coefficients.iter().zip(matrices).for_each(|(&c, a)| sum.add_scaled(c, a));
    sum
}

/// `None` unless the maps come from five distinct points with one relation, which involves them all.
fn roots(maps: &[Matrix]) -> Option<Vec<Matrix>> {
    let f = maps[0].field();
    let rng = &mut fixed_draws();
    // The determinant has degree 5, so it vanishes on this grid only if it vanishes everywhere.
    let grid = maps.iter().map(|_| 0..=DEGREE as u32).multi_cartesian_product();
    let inverse = grid.map(|x| combination(&x, maps)).find_map(|map| map.inverse())?;
    let quotients = maps.iter().map(|map| map * &inverse).collect_vec();
    let products = iproduct!(&quotients, &quotients).map(|(a, b)| (a * b).into_data());
    let span = Matrix::from_rows(f, DEGREE * DEGREE, products).echelon().0;
    let algebra = span.iter_rows().map(|row| Matrix::from_data(f, DEGREE, DEGREE, row.to_vec())).collect_vec();
    if algebra.len() != DEGREE || !traces(&algebra, &algebra).is_invertible() {
        return None;
    }
    let relation = traces(&algebra, &quotients).left_kernel();
    let unit = (relation.rows() == 1).then(|| combination(relation.row(0), &algebra)).filter(Matrix::is_invertible)?;
    let coordinates = quotients.iter().map(|quotient| quotient * &unit).collect_vec();

    let (generator, factors) =
        std::iter::repeat_with(|| combination(Matrix::random(f, 1, DEGREE, rng).data(), &algebra))
            .map(|a| (a.characteristic().factors(), a))
            .find_map(|(factors, a)| (factors.iter().all(|&(_, e)| e == 1)).then_some((a, factors)))?;
    let degree = factors.last().map(|(factor, _)| factor.degree()).filter(|&degree| degree > 1)?;
    let standard = Extension::standard(f, degree);
    let mut roots = Vec::new();
    for (factor, _) in factors.into_iter().filter(|(factor, _)| factor.degree() == degree) {
        // The factor and its cofactor vanish on complementary fields.
        let value = factor.at(&generator);
        let cofactor = generator.characteristic().div_rem(&factor).0.at(&generator);
        let idempotent = &cofactor * &(&cofactor + &value).inverted();
        let root = Extension::new(factor).root_of(&standard);
        let root = &root.at(&generator) * &idempotent;
        roots.extend(std::iter::successors(Some(root), |a| Some(a.power(f.q().into()))).take(degree));
    }
    // Powers make up for roots that span little.
    let power = |e: u64| traces(&roots.iter().map(|root| root.power(e)).collect_vec(), &coordinates);
    Some((1..=degree as u64).map(power).collect())
}
