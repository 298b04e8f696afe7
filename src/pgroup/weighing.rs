//! From any consistent pc presentation of a p-group to a weighted one.

use itertools::Itertools;

use super::filtration::{Filtration, Grading};
use super::limits::check_length;
use super::map::Preimages;
use super::pc::{Element, Pc};
use super::weighted::{PGroup, Relation};
use crate::linalg::Span;
use crate::{Control, Error, Matrix, Result};

/// A group, with the place in it of some generators that it was given by.
#[derive(Clone, Debug)]
pub(crate) struct Marking {
    pub group: PGroup,
    /// The given generators, as elements of `group`.
    pub generators: Vec<Element>,
    /// Those among them that are the first layer of `group`, in order.
    pub basis: Vec<usize>,
}

/// The weighted presentation on the earliest of `generators` that generate the group. All together must do so.
pub(crate) fn weigh(pc: &Pc, generators: &[Element], control: &Control) -> Result<Marking> {
    check_length(pc.length)?;
    let exponents = Matrix::from_rows(pc.field, pc.length, generators.iter().map(|x| pc.exponents(x, 0..pc.length)));
    let basis = (&exponents * &characters(pc).transpose()).independent_rows();
    let rank = basis.len();
    let mut sequence = basis.iter().map(|&i| generators[i].clone()).collect_vec();
    let series = Filtration::new(pc, &sequence, Grading::P_CENTRAL, control)?;

    let mut group = PGroup::elementary(pc.field, rank)?;
    for weight in series.degrees().skip(1) {
        let dimension = series.basis(weight).len();
        let mut span = Span::new(pc.field, dimension);
        // Powers go first, since they make shorter words.
        let relations = group.layer(weight - 1).flat_map(|subject| Relation::basic(subject, rank));
        for relation in relations.sorted_by_key(|relation| matches!(relation, Relation::Commutator { .. })) {
            if span.dim() == dimension {
                break;
            }
            let value = relation.value(pc, &sequence);
            if span.insert(&series.coordinates(&value, weight)) {
                sequence.push(value);
                group.definitions.push(relation);
            }
        }
        group.cuts.push(sequence.len());
    }
    if sequence.len() != pc.length {
        return Err(Error::Internal("powers and commutators do not span a layer".into()));
    }

    group.pc = Pc::elementary(pc.field, pc.length)?;
    let shape = group.clone();
    let preimages = Preimages::new(&shape, pc, &sequence, |x, weight| series.coordinates(x, weight))?;
    for later in 0..pc.length {
        control.check()?;
        let within_class = |&earlier: &usize| shape.weight(later) + shape.weight(earlier) <= shape.p_class();
        let commutators = (0..later).take_while(within_class).map(|earlier| Relation::Commutator { later, earlier });
        for relation in commutators.chain([Relation::Power(later)]) {
            relation.set(&mut group.pc, preimages.of(&relation.value(pc, &sequence)));
        }
    }
    let generators = generators.iter().map(|x| preimages.of(x)).collect();
    Ok(Marking { group, generators, basis })
}

/// The presentation whose first layer is a generating tuple of least length. It depends on nothing but that tuple.
pub(crate) fn weigh_tuple(group: &PGroup, tuple: &[Element], control: &Control) -> Result<PGroup> {
    Ok(weigh(group.pc(), tuple, control)?.group)
}

/// A basis of the homomorphisms to GF(p), as their values on the generators.
fn characters(pc: &Pc) -> Matrix {
    let mut relators = Span::new(pc.field, pc.length);
    let mut rows = Matrix::zero(pc.field, 0, pc.length);
    let mut add = |row: Vec<u32>| {
        if row.iter().any(|&x| x != 0) && relators.insert(&row) {
            rows.push_row(&row);
        }
    };
    for later in 0..pc.length {
        add(pc.exponents(&pc.power_relation(later), 0..pc.length));
        for earlier in (0..later).filter(|&earlier| !pc.commute(later, earlier)) {
            let mut row = pc.exponents(&pc.conjugate_relation(later, earlier), 0..pc.length);
            row[later] = pc.field.sub(row[later], 1);
            add(row);
        }
    }
    rows.right_kernel()
}
