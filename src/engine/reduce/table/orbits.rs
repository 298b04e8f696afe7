//! Orbits on vectors that are words, under autometries that are tables.

use super::squares::Word;
use crate::engine::node::Orbits;
use crate::{BigUint, Matrix, Result};

/// Entry x is the sum of the vectors that the bits of x pick.
pub(super) fn sums(basis: &[Word]) -> Vec<Word> {
    let mut sums = Vec::with_capacity(1 << basis.len());
    sums.push(0);
    for &v in basis {
        let half = sums.len();
        sums.extend_from_within(..);
        sums[half..].iter_mut().for_each(|x| *x ^= v);
    }
    sums
}

pub(super) struct WordOrbits {
    generators: Vec<Matrix>,
    /// For each generator, the image of every vector.
    images: Vec<Vec<Word>>,
    /// The vectors that need no visit, as a list and as a table.
    done: Vec<Word>,
    is_done: Vec<bool>,
}

impl WordOrbits {
    pub(super) fn new(n: usize) -> Self {
        Self { generators: Vec::new(), images: Vec::new(), done: Vec::new(), is_done: vec![false; 1 << n] }
    }

    /// Marks the orbits of these vectors as done.
    fn close(&mut self, mut open: Vec<Word>) {
        while let Some(v) = open.pop() {
            if !std::mem::replace(&mut self.is_done[usize::from(v)], true) {
                self.done.push(v);
                open.extend(self.images.iter().map(|images| images[usize::from(v)]));
            }
        }
    }
}

impl Orbits for WordOrbits {
    fn add(&mut self, autometry: &Matrix) -> Result<()> {
        let word = |row: &[u32]| row.iter().rfold(0, |word, &bit| word << 1 | bit as Word);
        let images = sums(&autometry.iter_rows().map(word).collect::<Vec<_>>());
        let moved = self.done.iter().map(|&v| images[usize::from(v)]).collect();
        self.generators.push(autometry.clone());
        self.images.push(images);
        self.close(moved);
        Ok(())
    }

    fn finish(&mut self, codes: &[u64]) -> Result<()> {
        self.close(codes.iter().map(|&code| code as Word).collect());
        Ok(())
    }

    fn is_done(&self, code: u64) -> bool {
        self.is_done[code as usize]
    }

    fn generators(&self) -> &[Matrix] {
        &self.generators
    }

    fn length(&mut self, code: u64) -> Result<BigUint> {
        self.done.clear();
        self.is_done.fill(false);
        self.finish(&[code])?;
        Ok(self.done.len().into())
    }
}
