//! Normal subgroups of a presentation whose series is central, as pc sequences with distinct leading generators.

use super::pc::{Element, Pc};
use super::weighted::PGroup;
use crate::linalg::Span;
use crate::{Control, Matrix, Result};

/// The least normal subgroup with these elements, in the group of `generators`.
pub(crate) fn normal_closure(
    pc: &Pc,
    mut pending: Vec<Element>,
    generators: &[Element],
    control: &Control,
) -> Result<Vec<Element>> {
    let mut by_leader: Vec<Option<Element>> = vec![None; pc.length];
    while let Some(mut x) = pending.pop() {
        while let Some(lead) = pc.leading(&x) {
            if let Some(known) = &by_leader[lead.generator] {
                pc.multiply_by_power(&mut x, known, pc.field.p() - lead.exponent);
                continue;
            }
            control.check()?;
            let x = pc.power(&x, pc.field.inv(lead.exponent).into());
            pending.push(pc.prime_power(&x));
            pending.extend(generators.iter().map(|generator| pc.commutator(&x, generator)));
            by_leader[lead.generator] = Some(x);
            break;
        }
    }
    Ok(by_leader.into_iter().flatten().collect())
}

/// The kernel of a homomorphism to a vector space, and its image.
pub(crate) struct Kernel {
    /// A pc sequence, with the leading generators that its members had.
    pub sequence: Vec<Element>,
    /// A basis of the image, as rows.
    pub image: Matrix,
}

/// The kernel of the homomorphism that takes a pc sequence to the rows of `values`.
pub(crate) fn kernel(pc: &Pc, sequence: &[Element], values: &Matrix) -> Kernel {
    let mut span = Span::new(pc.field, values.cols());
    let mut kernel = Kernel { sequence: Vec::new(), image: Matrix::zero(pc.field, 0, values.cols()) };
    let mut pivots = Vec::new();
    // Each member is corrected by later ones, so it keeps its place in the series.
    for (x, value) in sequence.iter().zip(values.iter_rows()).rev() {
        if span.insert(value) {
            kernel.image.push_row(value);
            pivots.push(x);
            continue;
        }
        let mut x = x.clone();
        if value.iter().any(|&c| c != 0) {
            let target = Matrix::from_rows(pc.field, values.cols(), [value]).negated();
            let exponents = kernel.image.solve_left(&target).expect("the value is in the span");
            for (pivot, &exponent) in pivots.iter().zip(exponents.row(0)) {
                pc.multiply_by_power(&mut x, pivot, exponent);
            }
        }
        kernel.sequence.push(x);
    }
    kernel.sequence.reverse();
    kernel
}

impl PGroup {
    /// The elements of a subgroup that are central modulo the layers past `weight`. All must be so modulo that layer.
    ///
    /// The image lists, for each generator of the first layer, the coordinates of its commutator with an element.
    pub(crate) fn central_in_layer(&self, sequence: &[Element], weight: usize) -> Kernel {
        let pc = self.pc();
        let layer = self.layer(weight);
        let generators = self.generators();
        let commutators = |x: &Element| -> Vec<u32> {
            generators.iter().flat_map(|generator| pc.exponents(&pc.commutator(x, generator), layer.clone())).collect()
        };
        let values = Matrix::from_rows(pc.field, self.rank() * layer.len(), sequence.iter().map(commutators));
        kernel(pc, sequence, &values)
    }

    /// A pc sequence of the centre.
    pub(crate) fn centre(&self, control: &Control) -> Result<Vec<Element>> {
        let mut sequence = Vec::new();
        for weight in 1..=self.p_class() {
            control.check()?;
            sequence = self.central_in_layer(&sequence, weight).sequence;
            sequence.extend(self.layer(weight).map(|i| self.pc().generator(i)));
        }
        Ok(sequence)
    }
}
