//! The plain oracle: every element of GL(n, q) is tried. It shares nothing with the search.

use crate::linalg::{Span, vectors};
use crate::{Autometries, BigUint, Control, Matrix, Reason, Result, Space, Verdict, Witness};

/// Tests isometry by trying all of GL(n, q), in about q^(n^2) steps.
pub fn isometry(g: &Space, h: &Space, control: &Control) -> Result<Verdict> {
    if let Some(reason) = Reason::of_shape(g, h) {
        return Ok(Verdict::NotIsomorphic(reason));
    }
    let mut found = None;
    each_isometry(g, h, control, &mut |a| {
        found = Some(a);
        false
    })?;
    Ok(match found {
        Some(a) => Verdict::Isomorphic(Witness::checked(g, h, a)?),
        None => Verdict::NotIsomorphic(Reason::Exhausted),
    })
}

/// Counts the autometries by trying all of GL(n, q).
pub fn autometries(space: &Space, control: &Control) -> Result<Autometries> {
    // One element for each first moved basis vector and each image of it: the transversals of a stabiliser chain.
    let mut count = 0u64;
    let mut transversals = std::collections::BTreeMap::new();
    let identity = Matrix::identity(space.field(), space.n());
    each_isometry(space, space, control, &mut |a| {
        count += 1;
        if let Some(i) = (0..a.rows()).find(|&i| a.row(i) != identity.row(i)) {
            transversals.entry((i, a.row(i).to_vec())).or_insert(a);
        }
        true
    })?;
    let generators = transversals.into_values().map(|a| Witness::checked(space, space, a)).collect::<Result<_>>()?;
    Ok(Autometries { order: BigUint::from(count), generators, generation_is_proved: true })
}

/// Calls `visit` on each isometry A from `g` to `h`, until it returns false.
fn each_isometry(g: &Space, h: &Space, control: &Control, visit: &mut dyn FnMut(Matrix) -> bool) -> Result<()> {
    let f = g.field();
    let n = g.n();
    let mut target = Span::new(f, h.upper().cols());
    h.upper().iter_rows().for_each(|row| _ = target.insert(row));
    control.begin("trying every invertible matrix", f64::from(f.q()).powi((n * n) as i32));
    each_basis(&mut Matrix::zero(f, 0, n), &Span::new(f, n), control, &mut |rows| {
        let columns = rows.transpose();
        let powers = g.powers_on(rows);
        let fits = g.matrices().iter().enumerate().all(|(k, form)| {
            let image = &(rows * form) * &columns;
            let mut upper: Vec<u32> = (0..n).flat_map(|i| image.row(i)[i + 1..].to_vec()).collect();
            upper.extend(powers.iter().flat_map(|powers| powers.row(k)));
            target.reduce(&mut upper);
            upper.iter().all(|&x| x == 0)
        });
        !fits || visit(columns)
    })?;
    Ok(())
}

fn each_basis(
    rows: &mut Matrix,
    span: &Span,
    control: &Control,
    visit: &mut dyn FnMut(&Matrix) -> bool,
) -> Result<bool> {
    let chosen = rows.rows();
    if chosen == rows.cols() {
        control.advance(1);
        return Ok(visit(rows));
    }
    for v in vectors(rows.field(), rows.cols()) {
        control.check()?;
        let mut larger = span.clone();
        if larger.insert(&v) {
            rows.push_row(&v);
            if !each_basis(rows, &larger, control, visit)? {
                return Ok(false);
            }
            rows.truncate(chosen);
        }
    }
    Ok(true)
}
