//! The direct factors of a group of p-class 3 or more, as far as they can be proved.

use super::Higher;
use crate::ask::parts::{Decomposition, Factor};
use crate::pgroup::{Element, Part};
use crate::{Control, Result, structure};

impl Higher {
    pub(in crate::ask) fn decomposition(&self, control: &Control) -> Result<Decomposition> {
        let group = self.group();
        let splitting = group.splitting(control)?;
        let (elementary, cyclic): (Vec<Part>, Vec<Part>) =
            splitting.cyclic.into_iter().partition(|part| part.length == 1);
        let radical: Vec<Element> = elementary.into_iter().flat_map(|part| part.generators).collect();
        let spelt = |elements: &[Element]| Some(elements.iter().map(|x| self.0.spell(x)).collect());
        let factor = |part: &Part| {
            Ok(Factor {
                space: None,
                m: part.length - part.generators.len(),
                basis: group.tops(&part.generators),
                values: None,
                indecomposable: self.is_indecomposable(part, control)?,
                generators: spelt(&part.generators),
            })
        };
        Ok(Decomposition {
            dimensions: self.dimensions(),
            direct_factors: splitting.others.iter().chain(&cyclic).map(factor).collect::<Result<_>>()?,
            central_factors: None,
            radical: group.tops(&radical),
            radical_generators: spelt(&radical),
            radical_name: "elementary abelian direct factor",
            remark: Some("central factors are not computed for a group of p-class 3 or more"),
        })
    }

    /// Whether a cyclic factor, or one without an abelian direct factor, is proved not to split.
    fn is_indecomposable(&self, part: &Part, control: &Control) -> Result<bool> {
        // Two factors that are not abelian need two generators each.
        if part.generators.len() < 4 {
            return Ok(true);
        }
        // A splitting of a group splits its centre, and its quotient of p-class 2.
        let factor = self.group().factor(&part.generators, control)?;
        if factor.has_cyclic_centre(control)? {
            return Ok(true);
        }
        let top = structure::direct_factors(&factor.top_space()?, control)?;
        Ok(matches!(&top.factors[..], [only] if only.is_indecomposable))
    }
}
