//! A pc presentation as JSON, under the key `pc`.
//!
//! Generators are numbered from 1, and a word is a list of pairs of a generator and an exponent. A relation that is not
//! listed has the right side 1.

use serde::{Deserialize, Serialize, Serializer};

use super::definition::Definition;
use crate::group::{HigherGroup, Presentation};
use crate::pgroup::{PGroup, Relation};
use crate::{Error, Result};

type Word = Vec<(usize, i64)>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PcKeys {
    length: usize,
    /// Each is i, and the word of g_i^p.
    #[serde(default)]
    powers: Vec<(usize, Word)>,
    /// Each is j, i, and the word of [g_j, g_i].
    #[serde(default)]
    commutators: Vec<(usize, usize, Word)>,
}

impl PcKeys {
    fn of(group: &PGroup) -> Self {
        let pc = group.pc();
        let word = |relation: Relation| -> Word {
            pc.letters(&relation.right_side(pc)).map(|letter| (letter.generator + 1, letter.exponent.into())).collect()
        };
        let mut keys = Self { length: pc.length, powers: Vec::new(), commutators: Vec::new() };
        for later in 0..pc.length {
            keys.powers.extend(Some((later + 1, word(Relation::Power(later)))).filter(|(_, word)| !word.is_empty()));
            for earlier in (0..later).filter(|&earlier| !pc.commute(later, earlier)) {
                keys.commutators.push((later + 1, earlier + 1, word(Relation::Commutator { later, earlier })));
            }
        }
        keys
    }

    pub(super) fn definition(&self, p: u32) -> Result<Definition> {
        let mut presentation = Presentation::numbered("g", self.length)?;
        let index = |number: usize| match (1..=self.length).contains(&number) {
            true => Ok(number - 1),
            false => Err(Error::Invalid(format!("there is no generator {number}; they are 1 to {}", self.length))),
        };
        let value = |presentation: &mut Presentation, word: &Word, above: usize| {
            let mut factors = Vec::new();
            for &(number, exponent) in word {
                if number <= above {
                    return Err(Error::Invalid(format!(
                        "a relation of generator {above} has {number} on its right side"
                    )));
                }
                let generator = presentation.words.generator(index(number)?);
                factors.push(presentation.words.power(generator, exponent));
            }
            Ok(Some(presentation.words.product_of(&factors)))
        };
        for (number, word) in &self.powers {
            let right = value(&mut presentation, word, *number)?;
            presentation.add_power(index(*number)?, p.into(), right, 0);
        }
        for (later, earlier, word) in &self.commutators {
            let right = value(&mut presentation, word, *later.min(earlier))?;
            presentation.add_commutator(index(*later)?, index(*earlier)?, right, 0);
        }
        Ok(Definition::pc(presentation, p))
    }
}

impl Serialize for HigherGroup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys {
            q: u32,
            n: usize,
            p_class: usize,
            pc: PcKeys,
        }
        let group = self.group();
        Keys { q: group.field().p(), n: group.rank(), p_class: group.p_class(), pc: PcKeys::of(group) }
            .serialize(serializer)
    }
}
