//! The classical invariants of a p-group.

use itertools::Itertools;

use super::filtration::{Filtration, Grading};
use super::subgroup::normal_closure;
use super::weighted::PGroup;
use crate::{Control, Result};

impl PGroup {
    /// For each factor of the lower central series, the k of its cyclic factors of order p^k, from the largest.
    ///
    /// The first is the abelianisation, and their number is the nilpotency class.
    pub(crate) fn lower_central_factors(&self, control: &Control) -> Result<Vec<Vec<usize>>> {
        let grading = Grading::LOWER_CENTRAL;
        let series = Filtration::new(self.pc(), &self.generators(), grading, control)?;
        let factors = series.degrees().chunk_by(|degree| degree / grading.generator);
        let cyclic_factors = |ranks: Vec<usize>| -> Vec<usize> {
            (0..ranks[0]).map(|factor| ranks.iter().filter(|&&rank| rank > factor).count()).collect()
        };
        let ranks = factors.into_iter().map(|(_, degrees)| degrees.map(|degree| series.basis(degree).len()).collect());
        Ok(ranks.map(cyclic_factors).collect())
    }

    /// The n of the order p^n of each term of the derived series that is not trivial, from the group on.
    pub(crate) fn derived_series(&self, control: &Control) -> Result<Vec<usize>> {
        let pc = self.pc();
        let generators = self.generators();
        let mut lengths = Vec::new();
        let mut length = self.length();
        let mut term = generators.clone();
        while length > 0 {
            lengths.push(length);
            let commutators = term.iter().array_combinations().map(|[x, y]| pc.commutator(y, x));
            term = normal_closure(pc, commutators.collect(), &generators, control)?;
            length = term.len();
        }
        Ok(lengths)
    }
}
