//! The graded Lie rings of a group, as tensors on V = G / Phi(G).
//!
//! The factors of a central series carry commutators with V and p-th powers. One series hides what falls deeper than it
//! must: where [x, y] = z^9 it sees no commutator, and where x^p = [y, x, x] no power. Other series weigh the two
//! differently, and see those.

use itertools::Itertools;

use super::thresholds::STEEPEST_POWER;
use crate::orbit::{Flags, Tensors};
use crate::pgroup::{Element, Filtration, Grading, PGroup};
use crate::{Control, Matrix, Result, Space};

/// Tensors that a group determines, with their flags refined.
pub(super) struct Graded {
    pub tensors: Tensors,
    pub flags: Flags,
}

/// The factors of a central series.
trait Series {
    fn degrees(&self) -> Vec<usize>;
    fn basis(&self, degree: usize) -> Vec<Element>;
    fn coordinates(&self, x: &Element, degree: usize) -> Vec<u32>;
}

impl Series for PGroup {
    fn degrees(&self) -> Vec<usize> {
        (1..=self.p_class()).collect()
    }

    fn basis(&self, weight: usize) -> Vec<Element> {
        self.layer(weight).map(|i| self.pc().generator(i)).collect()
    }

    fn coordinates(&self, x: &Element, weight: usize) -> Vec<u32> {
        self.pc().exponents(x, self.layer(weight))
    }
}

impl Series for Filtration<'_> {
    fn degrees(&self) -> Vec<usize> {
        self.degrees().collect()
    }

    fn basis(&self, degree: usize) -> Vec<Element> {
        self.basis(degree).cloned().collect()
    }

    fn coordinates(&self, x: &Element, degree: usize) -> Vec<u32> {
        self.coordinates(x, degree)
    }
}

/// For each generator, the matrix of its commutators with some elements, as one row.
fn commutators(group: &PGroup, series: &dyn Series, elements: &[Element], degree: usize) -> Matrix {
    let slice = |generator: &Element| -> Vec<u32> {
        elements.iter().flat_map(|x| series.coordinates(&group.pc().commutator(x, generator), degree)).collect()
    };
    Matrix::from_rows(group.field(), elements.len() * series.basis(degree).len(), group.generators().iter().map(slice))
}

impl Graded {
    /// No tensors at all.
    pub(super) fn blind(group: &PGroup) -> Self {
        let tensors = Tensors::new(group.field(), group.rank());
        Self { flags: tensors.flags(None), tensors }
    }

    /// The Lie ring of the lower exponent-p central series. The space of weight w has the number w - 1.
    pub(super) fn p_central(group: &PGroup, control: &Control) -> Result<Self> {
        let mut graded = Self::blind(group);
        graded.add(group, group, Grading::P_CENTRAL, control)?;
        graded.tensors.refine(&mut graded.flags, None);
        Ok(graded)
    }

    /// Adds the centre and the other series to the p-central one.
    pub(super) fn extend(&mut self, group: &PGroup, control: &Control) -> Result<()> {
        let pc = group.pc();
        let weight = |x: &Element| pc.leading(x).map_or(0, |letter| group.weight(letter.generator));
        for (weight, elements) in &group.centre(control)?.iter().chunk_by(|x| weight(x)) {
            let rows = elements.map(|x| group.coordinates(x, weight));
            self.flags.insert(weight - 1, Matrix::from_rows(pc.field, group.layer(weight).len(), rows));
        }
        let steepest = STEEPEST_POWER.min(pc.field.p() as usize - 1).min(group.p_class() - 1);
        let steep = (2..=steepest).map(|power| Grading { generator: 1, power });
        for grading in [Grading::LOWER_CENTRAL].into_iter().chain(steep) {
            self.add(group, &Filtration::new(pc, &group.generators(), grading, control)?, grading, control)?;
        }
        self.tensors.refine(&mut self.flags, None);
        Ok(())
    }

    fn add(&mut self, group: &PGroup, series: &dyn Series, grading: Grading, control: &Control) -> Result<()> {
        let pc = group.pc();
        let p = pc.field.p();
        let degrees = series.degrees();
        let bases = degrees.iter().map(|&degree| series.basis(degree)).collect_vec();
        let spaces = [0].into_iter().chain(bases[1..].iter().map(|basis| self.tensors.add_space(basis.len())));
        let spaces = spaces.collect_vec();
        for (index, &degree) in degrees.iter().enumerate() {
            control.check()?;
            let basis = if index == 0 { &group.generators() } else { &bases[index] };
            let from = spaces[index];
            if let Ok(next) = degrees.binary_search(&(degree + grading.generator)) {
                self.tensors.add_bilinear(from, spaces[next], commutators(group, series, basis, degrees[next]));
            }
            let Ok(next) = degrees.binary_search(&grading.of_power(p, degree)) else { continue };
            let powers = basis.iter().map(|x| series.coordinates(&pc.prime_power(x), degrees[next]));
            let powers = Matrix::from_rows(pc.field, bases[next].len(), powers);
            // At p times the degree, the commutators of the Hall-Petrescu formula spoil the sum.
            if degrees[next] < degree * p as usize {
                self.tensors.add_linear(from, spaces[next], &powers);
            } else if p == 2 && grading == Grading::P_CENTRAL {
                self.tensors.add_squares(spaces[next], powers, commutators(group, series, basis, 2));
            }
        }
        self.flags = self.tensors.flags(Some(self.flags.clone()));
        Ok(())
    }
}

/// The commutator map from V to the Frattini quotient of G' / [G', G], wherever in the group its values lie.
pub(super) fn commutator_space(group: &PGroup, control: &Control) -> Result<Space> {
    let grading = Grading::LOWER_CENTRAL;
    let generators = group.generators();
    let series = Filtration::new(group.pc(), &generators, grading, control)?;
    let rank = group.rank();
    let width = series.basis(2 * grading.generator).len();
    let slices = commutators(group, &series, &generators, 2 * grading.generator);
    let form = |k| Matrix::from_fn(group.field(), rank, rank, |i, j| slices[(i, j * width + k)]);
    Space::new(group.field(), rank, (0..width).map(form).collect())
}
