//! A presentation of a group that can be listed, from the cycles of its Cayley graph.

use rustc_hash::FxHashMap;

use super::concrete::Concrete;
use super::evidence::prime_power;
use super::limits::{ENTRIES, LISTED, check_memory};
use super::presentation::{Presentation, Relation};
use crate::{Control, Error, Result};

/// The presentation, and the prime of its quotients: the group's own if it is a p-group, and otherwise `prime`.
pub(super) fn presentation<C: Concrete>(
    c: &C,
    generators: &[C::Element],
    names: Vec<String>,
    prime: Option<u32>,
    control: &Control,
) -> Result<(Presentation, u32)> {
    let most = LISTED.min(ENTRIES / (2 * c.size() + 64 * generators.len()));
    let mut presentation = Presentation::new(names)?;
    let mut pending = vec![(c.one(), presentation.words.one())];
    let (mut words, mut next) = (FxHashMap::from_iter(pending.clone()), 0);
    while let Some((x, word)) = pending.get(next).cloned() {
        control.check()?;
        if next.is_power_of_two() {
            check_memory(2 * pending.len() * (8 * c.size() + 256 * generators.len()))?;
        }
        for (k, g) in generators.iter().enumerate() {
            let letter = presentation.words.generator(k);
            let (y, left) = (c.product(x.clone(), g), presentation.words.product(word, letter));
            match *words.entry(y.clone()).or_insert(left) {
                known if known == left => pending.push((y, left)),
                known => presentation.add(Relation { left, right: Some(known), at: 0 }),
            }
        }
        if pending.len() > most {
            return Err(Error::Invalid(format!(
                "this group has more than {most} elements, the limit for listing them to take a quotient; give a \
                 presentation of it"
            )));
        }
        next += 1;
    }
    let order = pending.len();
    let unknown =
        || Error::Invalid(format!("this group has order {order}; give the prime of its quotient with --prime"));
    Ok((presentation, prime_power(order as u64).map(|(p, _)| p).or(prime).ok_or_else(unknown)?))
}
