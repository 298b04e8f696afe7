//! What the two kinds of marked group have in common: generators with names, and words in them.

use super::higher::HigherGroup;
use super::marked::{MarkedGroup, Source};
use super::word::{Word, Words};
use super::{Element, Isomorphism};
use crate::{Result, pgroup};

/// A group on the user's generators.
pub(crate) trait Marked {
    type Element: Clone + PartialEq;

    fn source(&self) -> &Source;

    fn names(&self) -> &[String];

    /// The elements that have names of their own: all those of a table, and otherwise the generators.
    fn named(&self) -> Vec<(&str, &Self::Element)>;

    fn value(&self, words: &Words, word: Word) -> Result<Self::Element>;

    /// A word for `x`, in the given notation.
    fn word(
        &self,
        x: &Self::Element,
        identity: &str,
        generator: impl Fn(usize) -> String,
        commutator: impl Fn(String, String) -> String,
    ) -> String;

    /// The images of the named elements under the isomorphism that takes the generators to `images`.
    ///
    /// The error says why there is none.
    fn extend(&self, target: &Self, images: Vec<Self::Element>) -> Result<Vec<Self::Element>>;
}

impl Marked for MarkedGroup {
    type Element = Element;

    fn source(&self) -> &Source {
        &self.source
    }

    fn names(&self) -> &[String] {
        self.names()
    }

    fn named(&self) -> Vec<(&str, &Element)> {
        self.named_elements().collect()
    }

    fn value(&self, words: &Words, word: Word) -> Result<Element> {
        self.value(words, word)
    }

    fn word(
        &self,
        x: &Element,
        identity: &str,
        generator: impl Fn(usize) -> String,
        commutator: impl Fn(String, String) -> String,
    ) -> String {
        self.word(x, identity, generator, commutator)
    }

    fn extend(&self, target: &Self, images: Vec<Element>) -> Result<Vec<Element>> {
        let map = Isomorphism::new(self, target, images)?;
        Ok(self.named_elements().map(|(_, x)| map.apply(x)).collect())
    }
}

impl Marked for HigherGroup {
    type Element = pgroup::Element;

    fn source(&self) -> &Source {
        &self.source
    }

    fn names(&self) -> &[String] {
        self.names()
    }

    fn named(&self) -> Vec<(&str, &pgroup::Element)> {
        self.named_elements().collect()
    }

    fn value(&self, words: &Words, word: Word) -> Result<pgroup::Element> {
        words.value(word, self.group().pc(), self.generators())
    }

    fn word(
        &self,
        x: &pgroup::Element,
        identity: &str,
        generator: impl Fn(usize) -> String,
        commutator: impl Fn(String, String) -> String,
    ) -> String {
        self.word(x, identity, generator, commutator)
    }

    fn extend(&self, target: &Self, images: Vec<pgroup::Element>) -> Result<Vec<pgroup::Element>> {
        let map = self.isomorphism(target, &images)?;
        Ok(self.named_elements().map(|(_, x)| map.apply(target.group(), x)).collect())
    }
}
