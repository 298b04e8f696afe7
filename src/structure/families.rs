//! The spaces of named groups. Each takes the field GF(q), which for a group is GF(p).

use crate::algebra::Extension;
use crate::{Error, Field, Matrix, Result, Space};

/// The most matrix entries in a space that is made here.
const ENTRIES: usize = 1 << 27;

fn check_size(n: usize, m: usize) -> Result<()> {
    if n.saturating_mul(n).saturating_mul(m.max(1)) > ENTRIES {
        return Err(Error::Invalid(format!("this space is too large: its matrices would have over {ENTRIES} entries")));
    }
    Ok(())
}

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
    check_size(n, n.saturating_mul(n) / 2)?;
    Ok(Space::from_basis(field, n, Vec::new()).dual())
}

/// The Heisenberg group of order K^(2r + 1), where K is the extension of this degree.
pub fn heisenberg(field: Field, degree: usize, r: usize) -> Result<Space> {
    if degree == 0 || r == 0 {
        return Err(Error::Invalid(
            "a Heisenberg or extraspecial group needs a degree and a rank of at least 1".into(),
        ));
    }
    check_size(degree.saturating_mul(r).saturating_mul(2), degree)?;
    let extension = Extension::standard(field, degree);
    let companion = extension.companion();
    let blocks = std::iter::successors(Some(extension.symmetriser()), |x| Some(&companion * x));
    bipartite(field, degree * r, blocks.take(degree).map(|x| x.repeated(r)))
}

/// The graph group: a generator for each of the vertices `0..n`, and an independent commutator for each edge.
pub fn graph(field: Field, n: usize, edges: &[(usize, usize)]) -> Result<Space> {
    check_size(n, edges.len())?;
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
    if g.field() != h.field() {
        return Err(Error::Invalid(format!("the factors are over different fields, {} and {}", g.field(), h.field())));
    }
    check_size(g.n() + h.n(), m)
}
