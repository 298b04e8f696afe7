//! The largest quotient of p-class 2, or of class 2 and exponent p, of a finitely presented group.
//!
//! The exponent sums of the relators give V = G/Phi(G), with some of the generators as its basis. Every other generator
//! is its image in V times an unknown central element. In the Lie algebra V + (the exterior square of V) + (the
//! p-th powers) + (those unknowns)
//! each relator is then central, and W is the central part modulo the relators. Both steps are sparse
//! eliminations; for a pc presentation they take time linear in its length, plus the n^2 m entries of the answer.

use super::lie::Lie;
use super::limits::{check_memory, check_space};
use super::model::{Element, Group, Model};
use super::presentation::{Claims, Presentation};
use super::sparse::{Echelon, Meter, Row, Sparse};
use super::word::Arithmetic;
use crate::{Control, Field, Matrix, Result};

/// The column of [e_i, e_j] for i < j, and of e_i^p for i = j.
fn pair(i: usize, j: usize) -> usize {
    j * (j + 1) / 2 + i
}

/// The quotient for the prime p; abelian if that is claimed, and of exponent p unless powers are taken.
pub(super) fn largest(presentation: &Presentation, p: u32, claims: Claims, control: &Control) -> Result<Model> {
    let (r, f) = (presentation.names.len(), Field::new(p.into())?);
    let has_powers = claims.powers && !claims.exponent && claims.p_class != Some(1);
    let has_commutators = claims.class != Some(1) && (has_powers || p > 2);
    let wedge = |i: usize, j: usize, c: u32, w: &mut Sparse| match i <= j {
        true => w.add(f, pair(i, j), c),
        false => w.add(f, pair(j, i), f.neg(c)),
    };
    let mut lie = Lie { field: f, bracket: None, has_powers };
    let units = presentation.each_generator(|i| (Sparse::unit(i), Sparse::default()));
    let rows = relator_rows(presentation, &lie, &units, |x| x.0, control)?;
    let (basis, images) = Echelon::new(f, r, (0..r as u32).rev().collect(), rows, control)?.solve()?;
    let n = basis.len();
    check_memory(4 * r * n)?;
    let mut generators: Vec<_> = images.iter_rows().map(|v| Element { v: v.to_vec(), w: Vec::new() }).collect();
    if !(has_commutators || has_powers) {
        return Ok(Model { group: Group::elementary(f, n), generators, basis });
    }

    // The column of the unknown of generator i follows the pairs.
    let pairs = pair(0, n);
    check_memory(24 * pairs)?;
    let is_basic = |i: usize| basis.binary_search(&i).is_ok();
    let lift = |i: usize| {
        let unknown = if is_basic(i) { Sparse::default() } else { Sparse::unit(pairs + i) };
        (images.row(i).iter().copied().enumerate().collect::<Sparse>(), unknown)
    };
    let lifts: Vec<_> = (0..r).map(lift).collect();
    lie.bracket = Some(wedge);
    let mut rows = relator_rows(presentation, &lie, &lifts, |x| x.1, control)?;
    let (mut is_zero, mut meter) = (vec![!has_commutators; pairs], Meter::default());
    (0..n).for_each(|i| is_zero[pair(i, i)] = !has_powers);
    let moving: Vec<usize> = (0..r).filter(|&i| !lifts[i].0.is_zero()).collect();
    for (i, j) in presentation.omitted_pairs(&moving) {
        let mut w = Sparse::default();
        lie.add_bracket(1, &lifts[i].0, &lifts[j].0, &mut w);
        match w.into_row() {
            row if row.len() > 1 => {
                control.check().and(meter.store(row.len()))?;
                rows.push(row);
            }
            row => row.iter().for_each(|&(column, _)| is_zero[column as usize] = true),
        }
    }

    // Rare columns go first, which avoids fill-in. Unknowns go last, so that central generators are the basis of W.
    let mut counts = vec![0u32; pairs + r];
    rows.iter().flatten().for_each(|&(column, _)| counts[column as usize] += 1);
    let mut order: Vec<u32> = (0..pairs as u32).rev().filter(|&column| !is_zero[column as usize]).collect();
    // Powers go before commutators, so that in a group of exponent p they have no say in the basis.
    (0..n).for_each(|i| counts[pair(i, i)] = 0);
    order.sort_by_key(|&column| counts[column as usize]);
    order.extend((0..r).rev().filter(|&i| !is_basic(i)).map(|i| (pairs + i) as u32));
    let echelon = Echelon::new(f, pairs + r, order, rows, control)?;
    check_space(n, echelon.corank())?;
    let (_, values, rows) = echelon.solve_compactly()?;
    let mut forms: Vec<Matrix> = vec![Matrix::shared_zero(f, n, n); values.cols()];
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))).filter(|&(i, j)| !is_zero[pair(i, j)]) {
        for (form, &x) in forms.iter_mut().zip(values.row(rows[pair(i, j)])).filter(|&(_, &x)| x != 0) {
            form.set(i, j, x);
            form.set(j, i, f.neg(x));
        }
    }
    generators.iter_mut().enumerate().for_each(|(i, x)| x.w = values.row(rows[pairs + i]).to_vec());
    let powers = Matrix::from_fn(f, values.cols(), n, |k, i| values[(rows[pair(i, i)], k)]);
    Ok(Model { group: Group::of_maps(forms, powers)?, generators, basis })
}

/// The non-zero vectors that `part` takes from the values of the relators.
fn relator_rows<A: Arithmetic>(
    presentation: &Presentation,
    arithmetic: &A,
    generators: &[A::Element],
    part: impl Fn(A::Element) -> Sparse,
    control: &Control,
) -> Result<Vec<Row>> {
    let (mut rows, mut meter) = (Vec::new(), Meter::default());
    presentation.evaluate((arithmetic, generators), control, |_, value| {
        let row = part(value).into_row();
        meter.store(row.len())?;
        rows.extend((!row.is_empty()).then_some(row));
        Ok(())
    })?;
    Ok(rows)
}
