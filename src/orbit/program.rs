//! Words in the generators of a group, kept as a straight-line program.
//!
//! A normal form is found among matrices. Its words can then be evaluated in any other picture of the group, and only
//! those that are needed.

use crate::{Control, Result};

/// A picture of a group.
pub(crate) trait Multiplication {
    type Element: Clone;

    /// base^exponent times `rest`, for a positive exponent.
    fn power_times(&self, base: &Self::Element, exponent: u32, rest: Option<&Self::Element>) -> Self::Element;
}

/// A generator, or a later line of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(pub(super) usize);

/// base^exponent rest.
#[derive(Clone, Copy, Debug)]
struct Line {
    base: Word,
    exponent: u32,
    rest: Option<Word>,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    generators: usize,
    lines: Vec<Line>,
}

impl Program {
    pub(super) fn new(generators: usize) -> Self {
        Self { generators, lines: Vec::new() }
    }

    pub(super) fn power_times(&mut self, base: Word, exponent: u32, rest: Option<Word>) -> Word {
        self.lines.push(Line { base, exponent, rest });
        Word(self.generators + self.lines.len() - 1)
    }

    /// The values of some words, for these values of the generators.
    pub(crate) fn evaluate<M: Multiplication>(
        &self,
        words: &[Word],
        multiplication: &M,
        generators: &[M::Element],
        control: &Control,
    ) -> Result<Vec<M::Element>> {
        let mut is_needed = vec![false; self.generators + self.lines.len()];
        words.iter().for_each(|word| is_needed[word.0] = true);
        for (index, line) in self.lines.iter().enumerate().rev() {
            if is_needed[self.generators + index] {
                line.rest.iter().chain([&line.base]).for_each(|part| is_needed[part.0] = true);
            }
        }
        fn value<'a, T>(generators: &'a [T], lines: &'a [Option<T>], word: Word) -> &'a T {
            let of_line = || lines[word.0 - generators.len()].as_ref().expect("the parts of a needed line are needed");
            generators.get(word.0).unwrap_or_else(of_line)
        }
        let mut values = Vec::with_capacity(self.lines.len());
        for (line, &is_needed) in self.lines.iter().zip(&is_needed[self.generators..]) {
            if values.len() % 64 == 63 {
                control.check()?;
            }
            let part = |word| value(generators, &values, word);
            let product = || multiplication.power_times(part(line.base), line.exponent, line.rest.map(part));
            values.push(is_needed.then(product));
        }
        Ok(words.iter().map(|&word| value(generators, &values, word).clone()).collect())
    }
}
