//! Normal words, and how their exponents are stored.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::Field;

/// A normal word g_1^(e_1) ... g_n^(e_n) of some pc presentation, whose [`Layout`] reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Element {
    /// One exponent each, or 32 of them at p = 2.
    pub(super) words: SmallVec<[u32; 16]>,
}

/// A generator to a power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Letter {
    pub generator: usize,
    pub exponent: u32,
}

/// The prime and the number of generators, which say how an [`Element`] is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub field: Field,
    pub length: usize,
}

impl Element {
    pub(crate) fn is_one(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }
}

impl Layout {
    fn is_packed(self) -> bool {
        self.field.p() == 2
    }

    fn words(self) -> usize {
        if self.is_packed() { self.length.div_ceil(32) } else { self.length }
    }

    pub(crate) fn one(self) -> Element {
        Element { words: smallvec![0; self.words()] }
    }

    pub(crate) fn letter(self, letter: Letter) -> Element {
        let mut x = self.one();
        self.set(&mut x, letter.generator, letter.exponent);
        x
    }

    pub(crate) fn generator(self, generator: usize) -> Element {
        self.letter(Letter { generator, exponent: 1 })
    }

    /// The word with these exponents on the generators from `first` on.
    pub(crate) fn word(self, first: usize, exponents: &[u32]) -> Element {
        let mut x = self.one();
        self.set_all(&mut x, first, exponents);
        x
    }

    /// The word with the same exponents as one that is longer or shorter.
    pub(crate) fn cast(self, x: &Element) -> Element {
        let mut words = SmallVec::from_slice(&x.words[..x.words.len().min(self.words())]);
        words.resize(self.words(), 0);
        if self.is_packed() && !self.length.is_multiple_of(32) {
            words[self.length / 32] &= (1 << (self.length % 32)) - 1;
        }
        Element { words }
    }

    #[inline]
    pub(crate) fn exponent(self, x: &Element, generator: usize) -> u32 {
        if self.is_packed() { x.words[generator / 32] >> (generator % 32) & 1 } else { x.words[generator] }
    }

    pub(crate) fn exponents(self, x: &Element, generators: Range<usize>) -> Vec<u32> {
        generators.map(|generator| self.exponent(x, generator)).collect()
    }

    #[inline]
    pub(crate) fn set(self, x: &mut Element, generator: usize, exponent: u32) {
        if self.is_packed() {
            let word = &mut x.words[generator / 32];
            *word = *word & !(1 << (generator % 32)) | exponent << (generator % 32);
        } else {
            x.words[generator] = exponent;
        }
    }

    pub(crate) fn set_all(self, x: &mut Element, first: usize, exponents: &[u32]) {
        for (generator, &exponent) in (first..).zip(exponents) {
            self.set(x, generator, exponent);
        }
    }

    /// The first letter of `x` whose generator is `from` or later.
    #[inline]
    pub(crate) fn next_letter(self, x: &Element, from: usize) -> Option<Letter> {
        if !self.is_packed() {
            let generator = (from..x.words.len()).find(|&generator| x.words[generator] != 0)?;
            return Some(Letter { generator, exponent: x.words[generator] });
        }
        let mut index = from / 32;
        let mut word = x.words.get(index)? & u32::MAX << (from % 32);
        while word == 0 {
            index += 1;
            word = *x.words.get(index)?;
        }
        Some(Letter { generator: 32 * index + word.trailing_zeros() as usize, exponent: 1 })
    }

    pub(crate) fn leading(self, x: &Element) -> Option<Letter> {
        self.next_letter(x, 0)
    }

    pub(crate) fn letters(self, x: &Element) -> impl Iterator<Item = Letter> {
        self.letters_from(x, 0)
    }

    pub(crate) fn letters_from(self, x: &Element, from: usize) -> impl Iterator<Item = Letter> {
        std::iter::successors(self.next_letter(x, from), move |letter| self.next_letter(x, letter.generator + 1))
    }
}
