//! Groups given by permutations.

use super::concrete::{Concrete, analyse, character_of_action};
use super::limits::{ENTRIES, check_generators, check_memory};
use super::marked::numbered;
use super::word::Arithmetic;
use super::{MarkedGroup, Source, evidence};
use crate::{Control, Error, Result};

/// The symmetric group on `0..degree`, acting on the right.
pub(crate) struct Symmetric(pub(crate) usize);

impl Arithmetic for Symmetric {
    type Element = Vec<u32>;

    fn one(&self) -> Vec<u32> {
        (0..self.0 as u32).collect()
    }

    fn product(&self, mut x: Vec<u32>, y: &Vec<u32>) -> Vec<u32> {
        x.iter_mut().for_each(|point| *point = y[*point as usize]);
        x
    }

    fn inverse(&self, x: Vec<u32>) -> Vec<u32> {
        let mut inverse = vec![0; x.len()];
        x.iter().zip(0..).for_each(|(&image, point)| inverse[image as usize] = point);
        inverse
    }
}

fn moved_point(x: &[u32]) -> Option<usize> {
    x.iter().enumerate().position(|(point, &image)| point != image as usize)
}

impl Concrete for Symmetric {
    fn character(&self, elements: &[Vec<u32>], p: u32) -> Option<Vec<u32>> {
        character_of_action(elements, p, (moved_point(elements.first()?)?, self.0), |point, x| x[point] as usize)
    }

    fn size(&self) -> usize {
        self.0
    }
}

impl MarkedGroup {
    /// The group that permutations generate, each given by the images of the points 0, 1, ... and acting on the
    /// right. The generators are named g1, g2, ...
    pub fn from_permutations(generators: Vec<Vec<u32>>, control: &Control) -> Result<Self> {
        Self::of_permutations(generators, None, control)
    }

    pub(crate) fn of_permutations(
        mut generators: Vec<Vec<u32>>,
        names: Option<Vec<String>>,
        control: &Control,
    ) -> Result<Self> {
        check_generators(generators.len())?;
        let degree = generators.iter().map(Vec::len).max().unwrap_or(0);
        if degree * generators.len() > ENTRIES {
            return Err(Error::Invalid("the permutations have more than the limit of 2^27 entries".into()));
        }
        check_memory(4 * degree * generators.len())?;
        let names = names.unwrap_or_else(|| numbered("g", generators.len()));
        for (x, name) in generators.iter_mut().zip(&names) {
            let mut unseen = vec![true; x.len()];
            if !x.iter().all(|&image| unseen.get_mut(image as usize).is_some_and(std::mem::take)) {
                return Err(Error::Invalid(format!("{name} is not a permutation")));
            }
            x.extend(x.len() as u32..degree as u32);
        }
        let cycle_length = generators.iter().find_map(|x| {
            let start = moved_point(x)?;
            Some(std::iter::successors(Some(start), |&i| Some(x[i] as usize).filter(|&i| i != start)).count())
        });
        let p = cycle_length.and_then(|length| evidence::least_prime_factor(length as u64)).unwrap_or(3);
        let model = analyse(&Symmetric(degree), (&generators, &names), p, control)?;
        Self::assemble(model, names, Source::Permutations(generators))
    }
}
