//! The p-covering group, with its multiplicator and nucleus (Newman and O'Brien).
//!
//! For G = F / R with F free of least rank, the cover is F / [R, F] R^p, and the multiplicator is the image of R. Every
//! basic relation that is no definition gets a *tail*, a new central generator of order p. The tails of the other
//! commutators follow from the definitions. Overlaps then give the linear relations between tails, and only those whose
//! weight is within the class can give one (Vaughan-Lee). That is about d n^2 collections for rank d and length n.

use itertools::Itertools;

use super::pc::{Overlap, Pc};
use super::weighted::{PGroup, Relation};
use crate::limits::check_memory;
use crate::linalg::{Subspace, kernel};
use crate::{Control, Error, Matrix, Result};

#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// The generators of the group, and then a basis of the multiplicator.
    pc: Pc,
    /// The relations whose tails are that basis. It depends on the presentation alone.
    relations: Vec<Relation>,
    /// How many of them, from the first, are a basis of the nucleus: the last term of the cover's series.
    nucleus: usize,
}

impl Cover {
    pub(crate) fn of(group: &PGroup, control: &Control) -> Result<Self> {
        let length = group.length();
        let mut tailed = group.basic_relations().filter(|relation| !group.definitions.contains(relation)).collect_vec();
        // The heaviest relations go first, so that the basis runs through the nucleus.
        tailed.sort_by_key(|relation| std::cmp::Reverse(group.weight(relation.subject())));
        let entry_bytes = if group.field().p() == 2 { 1 } else { 4 };
        check_memory(entry_bytes * (length + tailed.len()) * (length * length / 2 + 4 * tailed.len()))?;

        let mut pc = group.pc.resized(length + tailed.len())?;
        for (tail, relation) in (length..).zip(&tailed) {
            let mut value = relation.right_side(&pc);
            pc.set(&mut value, tail, 1);
            relation.set(&mut pc, value);
        }
        derive_tails(group, &mut pc, control)?;

        // A column of `values` is the tail of a relation, on the basis that the pivots are.
        let (values, pivots) = tail_relations(group, &pc, control)?.right_kernel().echelon();
        let relations = pivots.iter().map(|&tail| tailed[tail]).collect_vec();
        let nucleus = relations.iter().filter(|relation| group.weight(relation.subject()) == group.p_class()).count();
        Ok(Self { pc: project(&pc, length, &values)?, relations, nucleus })
    }

    pub(crate) fn pc(&self) -> &Pc {
        &self.pc
    }

    /// The relations whose tails are the basis of the multiplicator.
    pub(crate) fn relations(&self) -> &[Relation] {
        &self.relations
    }

    pub(crate) fn multiplicator_rank(&self) -> usize {
        self.relations.len()
    }

    pub(crate) fn nuclear_rank(&self) -> usize {
        self.nucleus
    }

    /// The linear forms on the multiplicator that descendants with a law x^`exponent` = 1 can have.
    ///
    /// The group must obey the law.
    pub(crate) fn lawful_forms(&self, group: &PGroup, exponent: Option<u64>, control: &Control) -> Result<Subspace> {
        let Some(exponent) = exponent else { return Ok(Subspace::full(self.pc.field, self.relations.len())) };
        let mut values = Matrix::zero(self.pc.field, 0, self.relations.len());
        group.for_test_words(&self.pc, group.p_class() + 1, control, |x| {
            values.push_row(&self.pc.exponents(&self.pc.power(x, exponent), group.length()..self.pc.length));
            if values.rows() > 4 * values.cols() {
                values = values.clone().echelon().0;
            }
        })?;
        Ok(Subspace::new(values.right_kernel()))
    }

    /// The most of these forms that are independent on the nucleus.
    pub(crate) fn step_bound(&self, forms: &Subspace) -> usize {
        forms.pivots().partition_point(|&pivot| pivot < self.nucleus)
    }

    /// The immediate descendant whose last layer is the multiplicator modulo the kernel of some linear forms.
    ///
    /// The forms are in reduced echelon form, and must be independent on the nucleus.
    pub(crate) fn descendant(&self, group: &PGroup, forms: &Matrix) -> Result<PGroup> {
        let mut definitions = group.definitions.clone();
        for form in forms.iter_rows() {
            let pivot = form[..self.nucleus].iter().position(|&x| x != 0);
            let pivot = pivot.ok_or_else(|| Error::Internal("a new layer is not an image of the nucleus".into()))?;
            definitions.push(self.relations[pivot]);
        }
        let pc = project(&self.pc, group.length(), forms)?;
        let cuts = [&group.cuts[..], &[pc.length]].concat();
        Ok(PGroup { pc, cuts, definitions })
    }
}

/// The presentation in which the generators from `length` on give way to some linear forms in them.
fn project(pc: &Pc, length: usize, forms: &Matrix) -> Result<Pc> {
    let columns = forms.transpose();
    pc.map_relations(length + forms.rows(), |layout, word| {
        let mut image = layout.cast(word);
        let mut values = vec![0; forms.rows()];
        for letter in pc.letters_from(word, length) {
            kernel::axpy(pc.field, &mut values, letter.exponent, columns.row(letter.generator - length));
        }
        layout.set_all(&mut image, length, &values);
        image
    })
}

/// The tails of (x y) z, less those of x (y z).
fn discrepancy(pc: &Pc, length: usize, overlap: Overlap) -> Vec<u32> {
    let words = overlap.collect(pc);
    let mut row = vec![0; pc.length - length];
    for letter in pc.letters_from(&words.left, length) {
        row[letter.generator - length] = letter.exponent;
    }
    for letter in pc.letters_from(&words.right, length) {
        let entry = &mut row[letter.generator - length];
        *entry = pc.field.sub(*entry, letter.exponent);
    }
    row
}

/// The overlap in which `later` passes a generator on the right, and its definition on the left.
fn defining_overlap(p: u32, later: usize, definition: Relation) -> Overlap {
    match definition {
        Relation::Power(base) => Overlap::power_last(p, later, base),
        Relation::Commutator { later: subject, earlier } => Overlap::triple(later, subject, earlier),
    }
}

/// Gives their tails to the commutators of two generators past the first layer.
///
/// The defining overlap uses that relation once. Any other that is still without its tail is lighter, and cancels.
fn derive_tails(group: &PGroup, pc: &mut Pc, control: &Control) -> Result<()> {
    let length = group.length();
    for total in (4..=group.p_class() + 1).rev() {
        control.check()?;
        for (earlier, &definition) in (group.rank()..).zip(&group.definitions) {
            let weight = group.weight(earlier);
            if 2 * weight > total {
                break;
            }
            for later in group.layer(total - weight).filter(|&later| later > earlier) {
                let tail = discrepancy(pc, length, defining_overlap(pc.field.p(), later, definition));
                let mut conjugate = pc.conjugate_relation(later, earlier);
                pc.set_all(&mut conjugate, length, &tail);
                pc.set_conjugate(later, earlier, &conjugate);
            }
        }
        pc.forget();
    }
    Ok(())
}

/// The overlaps with `later` on the left that can fail in a group with one more layer, and that gave no tail.
fn overlaps(group: &PGroup, later: usize) -> Vec<Overlap> {
    let p = group.field().p();
    let is_unused = |relation: Relation| {
        let defined = group.definitions.iter().position(|&definition| definition == relation);
        defined.is_none_or(|index| group.rank() + index >= later)
    };
    let mut overlaps = Vec::new();
    for middle in (0..=later).take_while(|&middle| group.weight(later) + group.weight(middle) <= group.p_class()) {
        if middle == later || middle < group.rank() {
            overlaps.push(Overlap::power_first(p, later, middle));
        }
        if middle < later {
            let unused = Relation::basic(middle, group.rank()).filter(|&relation| is_unused(relation));
            overlaps.extend(unused.map(|relation| defining_overlap(p, later, relation)));
        }
    }
    overlaps
}

/// Rows that span the linear relations between the tails.
fn tail_relations(group: &PGroup, pc: &Pc, control: &Control) -> Result<Matrix> {
    let tails = pc.length - group.length();
    let mut rows = Matrix::zero(pc.field, 0, tails);
    for later in 0..group.length() {
        for overlap in overlaps(group, later) {
            control.check()?;
            let row = discrepancy(pc, group.length(), overlap);
            if row.iter().any(|&x| x != 0) {
                rows.push_row(&row);
            }
        }
        if rows.rows() > 3 * tails {
            rows = rows.echelon().0;
        }
    }
    Ok(rows)
}
