//! The factors of a space, and their generators in the user's terms.

use super::Class2;
use crate::ask::parts::{Decomposition, Factor};
use crate::{Control, Matrix, Result, structure};

impl Class2 {
    pub(in crate::ask) fn decomposition(&self, control: &Control) -> Result<Decomposition> {
        let space = self.space();
        let has_powers = space.powers().is_some();
        let direct = structure::direct_factors(space, control)?;
        let central = (space.field().p() > 2 && !has_powers).then(|| structure::central_factors(space, control));
        Ok(Decomposition {
            dimensions: self.dimensions(),
            direct_factors: self.factors(direct.factors)?,
            central_factors: central.map(|central| self.factors(central?.factors)).transpose()?,
            radical_generators: self.elements_over(&direct.radical)?,
            radical: direct.radical,
            radical_name: match self {
                _ if has_powers => "elementary abelian direct factor",
                Self::Group(_) => "abelian direct factor",
                Self::Space(_) => "radical",
            },
            remark: has_powers.then_some("central factors are not computed for a group with a power map"),
        })
    }

    fn factors(&self, factors: Vec<structure::Factor>) -> Result<Vec<Factor>> {
        let described = |factor: structure::Factor| {
            Ok(Factor {
                generators: self.elements_over(&factor.basis)?,
                m: factor.space.m(),
                space: Some(factor.space),
                basis: factor.basis,
                values: Some(factor.values),
                indecomposable: factor.is_indecomposable,
            })
        };
        factors.into_iter().map(described).collect()
    }

    /// For a group, an element over each of these vectors of V.
    fn elements_over(&self, rows: &Matrix) -> Result<Option<Vec<String>>> {
        let Self::Group(group) = self else { return Ok(None) };
        let zero = vec![0; group.space().m()];
        rows.iter_rows().map(|v| Ok(group.spell(&group.group().element(v, &zero)?))).collect::<Result<_>>().map(Some)
    }
}
