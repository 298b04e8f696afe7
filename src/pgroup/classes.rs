//! Conjugacy classes and the exponent.
//!
//! The classes of G / P_(k+1) over one of G / P_k are the cosets, in the k-th layer, of the commutators of its
//! representative with its centraliser (Felsch and Neubüser). The cost is that of listing the classes of the quotient
//! by the last layer.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::pc::{Element, Pc};
use super::subgroup::kernel;
use super::weighted::PGroup;
use crate::linalg::{Subspace, vectors};
use crate::{Control, Matrix, Result};

impl PGroup {
    /// For each k, the number of conjugacy classes of size p^k.
    pub(crate) fn class_sizes(&self, control: &Control) -> Result<BTreeMap<usize, BigUint>> {
        let quotient = |weight| self.pc().resized(self.layer(weight).end);
        let quotients: Vec<Pc> = (1..=self.p_class()).map(quotient).collect::<Result<_>>()?;
        let mut counts = BTreeMap::new();
        self.count_classes_over(&quotients, &self.pc().one(), &[], &mut counts, control)?;
        Ok(counts)
    }

    /// Counts the classes over that of `x`, which has this centraliser modulo the layers of `quotients`.
    fn count_classes_over(
        &self,
        quotients: &[Pc],
        x: &Element,
        centraliser: &[Element],
        counts: &mut BTreeMap<usize, BigUint>,
        control: &Control,
    ) -> Result<()> {
        control.check()?;
        let Some((pc, deeper)) = quotients.split_first() else { return Ok(()) };
        let layer = self.layer(self.p_class() - deeper.len());
        let mut x = pc.cast(x);
        let sequence: Vec<Element> = centraliser.iter().map(|y| pc.cast(y)).collect();
        let commutators = sequence.iter().map(|y| pc.exponents(&pc.commutator(y, &x), layer.clone()));
        let commutators = Matrix::from_rows(pc.field, layer.len(), commutators);
        if deeper.is_empty() {
            let rank = commutators.rank();
            let classes = BigUint::from(pc.field.p()).pow((layer.len() - rank) as u32);
            *counts.entry(layer.start - sequence.len() + rank).or_default() += classes;
            return Ok(());
        }
        let mut centraliser = kernel(pc, &sequence, &commutators);
        centraliser.sequence.extend(layer.clone().map(|i| pc.generator(i)));
        let free = Subspace::new(centraliser.image).free_columns();
        for exponents in vectors(pc.field, free.len()) {
            free.iter().zip(exponents).for_each(|(column, exponent)| pc.set(&mut x, layer.start + column, exponent));
            self.count_classes_over(deeper, &x, &centraliser.sequence, counts, control)?;
        }
        Ok(())
    }

    /// The k of the exponent p^k, for a group of this nilpotency class.
    pub(crate) fn exponent_length(&self, class: usize, control: &Control) -> Result<usize> {
        let pc = self.pc();
        let order_length = |x: &Element| {
            let powers = std::iter::successors(Some(x.clone()), |x| Some(pc.prime_power(x)));
            powers.take_while(|x| !x.is_one()).count()
        };
        let mut longest = self.generators().iter().map(order_length).max().unwrap_or(0);
        // In a regular group the elements of bounded order make a subgroup.
        if class >= pc.field.p() as usize {
            self.for_test_words(pc, self.p_class(), control, |word| longest = longest.max(order_length(word)))?;
        }
        Ok(longest)
    }

    /// Visits, in the group or its cover, the normal words with leading exponent 1 whose weights sum to at most a bound.
    ///
    /// In a group of that p-class, a law x^e = 1 holds once it does for these (Higman).
    pub(super) fn for_test_words(
        &self,
        pc: &Pc,
        bound: usize,
        control: &Control,
        mut visit: impl FnMut(&Element),
    ) -> Result<()> {
        struct Partial {
            word: Element,
            next_generator: usize,
            weight_left: usize,
        }
        let mut pending = vec![Partial { word: pc.one(), next_generator: 0, weight_left: bound }];
        while let Some(partial) = pending.pop() {
            control.check()?;
            visit(&partial.word);
            let highest = if partial.word.is_one() { 1 } else { pc.field.p() as usize - 1 };
            for generator in partial.next_generator..self.length() {
                let weight = self.weight(generator);
                for power in 1..=highest.min(partial.weight_left / weight) {
                    let mut word = partial.word.clone();
                    pc.set(&mut word, generator, power as u32);
                    let weight_left = partial.weight_left - power * weight;
                    pending.push(Partial { word, next_generator: generator + 1, weight_left });
                }
            }
        }
        Ok(())
    }
}
