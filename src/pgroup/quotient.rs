//! The p-quotient algorithm (Havas and Newman): the largest quotients of a finitely presented group of p-class 1, 2, ...
//!
//! The next quotient is the cover of the last, with a further tail on the image of each redundant generator, modulo
//! the values of the relators. When no tail survives, the last quotient is the largest p-quotient. That does not prove
//! it to be the whole group.

use itertools::Itertools;

use super::cover::Cover;
use super::limits::check_length;
use super::pc::{Element, Pc};
use super::subgroup::normal_closure;
use super::weighing::Marking;
use super::weighted::PGroup;
use crate::{Control, Field, Matrix, Result};

/// A finitely presented group, perhaps with a law.
pub(crate) trait Presented {
    fn generator_count(&self) -> usize;

    /// Calls `found` with the value of each relator, where the generators stand for `images`.
    fn evaluate(&self, pc: &Pc, images: &[Element], found: &mut dyn FnMut(Element)) -> Result<()>;

    fn laws(&self) -> Laws;
}

/// What holds for all elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Laws {
    /// The e of x^e = 1, a power of p.
    pub exponent: Option<u64>,
    /// A bound on the nilpotency class.
    pub class: Option<usize>,
    pub metabelian: bool,
}

/// Linear relations between tails, reduced from time to time.
struct Relators<'a> {
    pc: &'a Pc,
    first_tail: usize,
    rows: Matrix,
}

impl<'a> Relators<'a> {
    fn new(pc: &'a Pc, first_tail: usize) -> Self {
        Self { pc, first_tail, rows: Matrix::zero(pc.field, 0, pc.length - first_tail) }
    }

    fn add(&mut self, value: &Element) {
        if !value.is_one() {
            self.rows.push_row(&self.pc.exponents(value, self.first_tail..self.pc.length));
        }
        if self.rows.rows() > 4 * self.rows.cols() {
            self.rows = self.rows.clone().echelon().0;
        }
    }
}

/// The largest quotient of p-class 1. Its basis is the earliest generators that will do.
pub(crate) fn first_quotient(presented: &impl Presented, field: Field) -> Result<Marking> {
    let free = PGroup::elementary(field, presented.generator_count())?;
    let mut relators = Relators::new(free.pc(), 0);
    presented.evaluate(free.pc(), &free.generators(), &mut |value| relators.add(&value))?;
    let (forms, basis) = relators.rows.right_kernel().echelon();
    let group = PGroup::elementary(field, basis.len())?;
    let generators = forms.transpose().iter_rows().map(|column| group.pc().word(0, column)).collect();
    Ok(Marking { group, generators, basis })
}

/// The largest quotient with one more layer than `last`, if there is one.
pub(crate) fn next_quotient(presented: &impl Presented, last: &Marking, control: &Control) -> Result<Option<Marking>> {
    let length = last.group.length();
    if length == 0 {
        return Ok(None);
    }
    let cover = Cover::of(&last.group, control)?;
    if cover.nuclear_rank() == 0 {
        return Ok(None);
    }
    let redundant = (0..last.generators.len()).filter(|i| !last.basis.contains(i)).collect_vec();
    let pc = cover.pc().resized(cover.pc().length + redundant.len())?;
    let mut images = last.generators.iter().map(|x| pc.cast(x)).collect_vec();
    for (tail, &i) in (cover.pc().length..).zip(&redundant) {
        pc.set(&mut images[i], tail, 1);
    }

    let mut relators = Relators::new(&pc, length);
    presented.evaluate(&pc, &images, &mut |value| relators.add(&value))?;
    let laws = presented.laws();
    if let Some(exponent) = laws.exponent {
        last.group.for_test_words(&pc, last.group.p_class() + 1, control, |x| relators.add(&pc.power(x, exponent)))?;
    }
    add_commutators(&last.group, laws, &mut relators, control)?;
    let forms = relators.rows.right_kernel().echelon().0;
    if forms.rows() == 0 {
        return Ok(None);
    }

    check_length(length + forms.rows())?;
    let group = cover.descendant(&last.group, &forms.block(0..forms.rows(), 0..cover.multiplicator_rank()))?;
    let columns = forms.transpose();
    let mut generators = last.generators.iter().map(|x| group.pc().cast(x)).collect_vec();
    for (tail, &i) in (cover.multiplicator_rank()..).zip(&redundant) {
        group.pc().set_all(&mut generators[i], length, columns.row(tail));
    }
    Ok(Some(Marking { group, generators, basis: last.basis.clone() }))
}

/// The laws that a term of the lower central series, or the second derived subgroup, is trivial.
fn add_commutators(group: &PGroup, laws: Laws, relators: &mut Relators, control: &Control) -> Result<()> {
    let pc = relators.pc;
    let generators = group.layer(1).map(|i| pc.generator(i)).collect_vec();
    let commutator_subgroup = |left: &[Element], right: &[Element]| {
        let commutators = left.iter().cartesian_product(right).map(|(x, y)| pc.commutator(x, y));
        normal_closure(pc, commutators.collect(), &generators, control)
    };
    if let Some(class) = laws.class.filter(|&class| class <= group.p_class()) {
        let term = (0..class).try_fold(generators.clone(), |term, _| commutator_subgroup(&term, &generators))?;
        term.iter().for_each(|x| relators.add(x));
    }
    if laws.metabelian {
        let derived = commutator_subgroup(&generators, &generators)?;
        commutator_subgroup(&derived, &derived)?.iter().for_each(|x| relators.add(x));
    }
    Ok(())
}
