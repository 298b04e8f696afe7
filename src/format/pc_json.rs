//! A pc presentation as JSON, under the key `pc`.
//!
//! Generators are numbered from 1, and a word is a list of pairs of a generator and an exponent. A relation that is not
//! listed has the right side 1. With the key `generators` the group is given on those words in place of g1, g2, ...

use serde::{Deserialize, Serialize, Serializer};

use super::definition::{Definition, Stated};
use super::reader::Content;
use super::{ReadOptions, Record};
use crate::group::{HigherGroup, Presentation};
use crate::pgroup::PGroup;
use crate::structure::families::construction::{Monomial, PcRelations};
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    generators: Option<Vec<Word>>,
}

impl PcKeys {
    fn of(group: &PGroup) -> Self {
        let PcRelations { length, powers, commutators, .. } = PcRelations::of(group);
        let word = |value: Monomial| value.into_iter().map(|(g, exponent)| (g + 1, exponent.into())).collect();
        Self {
            length,
            powers: powers.into_iter().map(|(g, value)| (g + 1, word(value))).collect(),
            commutators: commutators.into_iter().map(|((j, i), value)| (j + 1, i + 1, word(value))).collect(),
            generators: None,
        }
    }

    fn index(&self, number: usize) -> Result<usize> {
        match (1..=self.length).contains(&number) {
            true => Ok(number - 1),
            false => Err(Error::Invalid(format!("there is no generator {number}; they are 1 to {}", self.length))),
        }
    }

    pub(super) fn record(&self, p: u32, options: &ReadOptions) -> Result<Record> {
        let read = |options: &ReadOptions| {
            self.definition(p)?.into_record(options, &Stated::default()).map_err(|fault| fault.error)
        };
        let Some(generators) = &self.generators else { return read(options) };
        if options.quotient {
            let mut record = read(options)?;
            record.notices.push("maps are on the pc generators, and not on the given ones".into());
            return Ok(record);
        }
        // The reader takes any quotient afterwards.
        let Content::Higher(group) = read(&options.whole())?.into_content() else {
            return Err(Error::Invalid("only a group of p-class 3 or more takes the key \"generators\"".into()));
        };
        let syllables = |word: &Word| word.iter().map(|&(number, power)| Ok((self.index(number)?, power))).collect();
        let words: Vec<Word> = generators.iter().map(syllables).collect::<Result<_>>()?;
        group.on_words(&words, &options.control).map(Record::of_group)
    }

    fn definition(&self, p: u32) -> Result<Definition> {
        let mut presentation = Presentation::numbered("g", self.length)?;
        let index = |number: usize| self.index(number);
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
