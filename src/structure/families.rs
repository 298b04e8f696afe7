//! The spaces of named groups. Each takes the field GF(q), which for a group is GF(p). [`groups`] has the families that
//! no space describes.

pub(crate) mod construction;
pub mod groups;

pub use construction::Construction;

use crate::algebra::Extension;
use crate::limits::check_space;
use crate::{Error, Field, Matrix, Result, Space};

/// The forms [[0, X], [-X^t, 0]], for square X.
fn bipartite(field: Field, size: usize, blocks: impl IntoIterator<Item = Matrix>) -> Result<Space> {
    let form = |x: Matrix| {
        let mut g = Matrix::zero(field, 2 * size, 2 * size);
        g.set_block(0, size, &x);
        &g - &g.transpose()
    };
    Space::new(field, 2 * size, blocks.into_iter().map(form).collect())
}

/// The extraspecial group of exponent p and order p^(2r + 1).
pub fn extraspecial(field: Field, r: usize) -> Result<Space> {
    heisenberg(field, 1, r)
}

/// The free group of class 2 and exponent p on n generators.
pub fn free(field: Field, n: usize) -> Result<Space> {
    check_space(n, n.saturating_mul(n) / 2)?;
    Ok(Space::from_basis(field, n, Vec::new()).dual())
}

/// The Heisenberg group of order K^(2r + 1), where K is the extension of this degree.
pub fn heisenberg(field: Field, degree: usize, r: usize) -> Result<Space> {
    if degree == 0 || r == 0 {
        return Err(Error::Invalid(
            "a Heisenberg or extraspecial group needs a degree and a rank of at least 1".into(),
        ));
    }
    check_space(degree.saturating_mul(r).saturating_mul(2), degree)?;
    let extension = Extension::standard(field, degree);
    let companion = extension.companion();
    let blocks = std::iter::successors(Some(extension.symmetriser()), |x| Some(&companion * x));
    bipartite(field, degree * r, blocks.take(degree).map(|x| x.repeated(r)))
}

/// The group of a bilinear map on spaces of these dimensions, which takes two basis vectors to one of `count` or to 0.
fn monomial(
    field: Field,
    [a, b]: [usize; 2],
    count: usize,
    value: impl Fn(usize, usize) -> Option<usize>,
) -> Result<Space> {
    if a == 0 || b == 0 {
        return Err(Error::Invalid("every size of this family has to be at least 1".into()));
    }
    check_space(a.saturating_add(b), count)?;
    let mut forms = vec![Matrix::zero(field, a + b, a + b); count];
    for (i, j) in (0..a).flat_map(|i| (0..b).map(move |j| (i, j))) {
        if let Some(k) = value(i, j) {
            forms[k].set(i, a + j, 1);
            forms[k].set(a + j, i, field.neg(1));
        }
    }
    Space::new(field, a + b, forms)
}

/// The block unitriangular group with three blocks of these sizes. Its commutator multiplies matrices.
pub fn matrices(field: Field, [a, b, c]: [usize; 3]) -> Result<Space> {
    let sizes = [a.saturating_mul(b), b.saturating_mul(c)];
    monomial(field, sizes, a.saturating_mul(c), |i, j| (i % b == j / c).then_some(i / b * c + j % c))
}

/// The group whose commutator multiplies polynomials with `a` and `b` coefficients.
pub fn polynomials(field: Field, [a, b]: [usize; 2]) -> Result<Space> {
    monomial(field, [a, b], a.saturating_add(b).saturating_sub(1), |i, j| Some(i + j))
}

/// The Heisenberg group of dimension 2r + 1 over the polynomials modulo x^length.
pub fn local(field: Field, length: usize, r: usize) -> Result<Space> {
    let value = |i: usize, j: usize| Some(i % length + j % length).filter(|&k| i / length == j / length && k < length);
    monomial(field, [length.saturating_mul(r); 2], length, value)
}

/// For each coordinate of the extension of this degree, the matrix of c x^(q^s) y^(q^t), where c is 1 or the
/// extension's generator.
fn twisted_products(field: Field, degree: usize, twists: [usize; 2], scaled: bool) -> Result<Vec<Matrix>> {
    if degree < 2 {
        return Err(Error::Invalid("a twisted product needs an extension of degree at least 2".into()));
    }
    check_space(degree.saturating_mul(2), degree)?;
    let extension = Extension::standard(field, degree);
    let [left, right] = twists.map(|steps| extension.frobenius().power((steps % degree) as u64));
    let powers = std::iter::successors(Some(extension.symmetriser()), |x| Some(&extension.companion() * x));
    Ok(powers.skip(scaled.into()).take(degree).map(|x| &(&left * &x) * &right.transpose()).collect())
}

/// The Suzuki group on the extension of this degree, with the commutator x y' - x' y, where x' = x^(q^twist).
pub fn suzuki(field: Field, degree: usize, twist: usize) -> Result<Space> {
    let halves = twisted_products(field, degree, [0, twist], false)?;
    Space::new(field, degree, halves.iter().map(|x| x - &x.transpose()).collect())
}

/// The Heisenberg group of the twisted product xy - c x^(q^s) y^(q^t) on the extension of this degree, where c is a
/// fixed generator of that extension.
pub fn twisted(field: Field, degree: usize, twists: [usize; 2]) -> Result<Space> {
    let [plain, twisted] =
        [twisted_products(field, degree, [0, 0], false)?, twisted_products(field, degree, twists, true)?];
    bipartite(field, degree, plain.iter().zip(&twisted).map(|(x, y)| x - y))
}

/// The graph group: a generator for each of the vertices `0..n`, and an independent commutator for each edge.
pub fn graph(field: Field, n: usize, edges: &[(usize, usize)]) -> Result<Space> {
    check_space(n, edges.len())?;
    let form = |&(i, j): &(usize, usize)| {
        if i == j || i.max(j) >= n {
            return Err(Error::Invalid(format!(
                "({i}, {j}) is not an edge between two of {n} vertices counted from 0"
            )));
        }
        let mut g = Matrix::zero(field, n, n);
        g.set(i, j, 1);
        Ok(&g - &g.transpose())
    };
    Space::new(field, n, edges.iter().map(form).collect::<Result<_>>()?)
}

/// The group of order p^9 whose Pfaffian is the curve y^2 = x^3 + a x^2 + b x. Du Sautoy's has a = 0 and b = -1.
pub fn elliptic(field: Field, a: i64, b: i64) -> Result<Space> {
    let (f, x, y) = (field, field.integer(a), field.integer(b));
    if f.p() == 2 || y == 0 || f.mul(x, x) == f.mul(f.integer(4), y) {
        return Err(Error::Invalid(format!(
            "the curve y^2 = x^3 + ax^2 + bx with a = {a} and b = {b} is singular over {f}"
        )));
    }
    let blocks = [[x, 1, 0, 1, 0, 0, 0, 0, 1], [0, 0, 1, 0, 0, 0, 1, 0, 0], [f.neg(y), 0, 0, 0, 1, 0, 0, 0, 0]];
    bipartite(f, 3, blocks.map(|entries| Matrix::from_data(f, 3, 3, entries.to_vec())))
}

/// The direct product.
pub fn direct_product(g: &Space, h: &Space) -> Result<Space> {
    check_pair(g, h, g.m() + h.m())?;
    let [left, right] = [g, h].map(|space| Matrix::zero(g.field(), space.n(), space.n()));
    let forms =
        g.matrices().iter().map(|x| x.direct_sum(&right)).chain(h.matrices().iter().map(|x| left.direct_sum(x)));
    Ok(Space::from_basis(g.field(), g.n() + h.n(), forms.collect()))
}

/// The central product that identifies the derived subgroups along the two bases, which must be equally long.
pub fn central_product(g: &Space, h: &Space) -> Result<Space> {
    check_pair(g, h, g.m())?;
    if g.m() != h.m() {
        return Err(Error::Invalid(format!("a central product needs equal m, not {} and {}", g.m(), h.m())));
    }
    let forms = g.matrices().iter().zip(h.matrices()).map(|(x, y)| x.direct_sum(y));
    Ok(Space::from_basis(g.field(), g.n() + h.n(), forms.collect()))
}

fn check_pair(g: &Space, h: &Space, m: usize) -> Result<()> {
    g.refuse_powers("a product")?;
    h.refuse_powers("a product")?;
    if g.field() != h.field() {
        return Err(Error::Invalid(format!("the factors are over different fields, {} and {}", g.field(), h.field())));
    }
    check_space(g.n() + h.n(), m)
}
