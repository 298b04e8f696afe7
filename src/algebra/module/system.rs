//! A sparse linear system that takes one equation at a time.
//!
//! An equation is solved for its newest unknown, and substitution waits until a solved unknown is used. For the
//! recurrences that companion matrices give, this is spinning: expressions stay as short as a seed vector.

use crate::Field;

/// constant + the sum of coefficient times unknown, in order of the unknowns.
#[derive(Clone, Default)]
pub(super) struct Linear {
    pub terms: Vec<(u32, u32)>,
    pub constant: u32,
}

pub(super) struct System {
    field: Field,
    solved: Vec<Option<Linear>>,
    /// The solved unknowns in turn. Each depends only on later and on free ones.
    order: Vec<u32>,
    sums: Vec<u32>,
    inhomogeneous: bool,
}

impl System {
    pub(super) fn new(field: Field) -> Self {
        Self { field, solved: Vec::new(), order: Vec::new(), sums: Vec::new(), inhomogeneous: false }
    }

    pub(super) fn rank(&self) -> usize {
        self.order.len()
    }

    pub(super) fn is_free(&self, unknown: u32) -> bool {
        self.solved.get(unknown as usize).is_none_or(Option::is_none)
    }

    /// The same function on the solutions, in free unknowns.
    pub(super) fn reduce(&mut self, linear: &Linear) -> Linear {
        let size = linear.terms.iter().map(|&(x, _)| x as usize + 1).fold(self.sums.len(), usize::max);
        self.sums.resize(size, 0);
        self.solved.resize(size, None);
        let mut stack: Vec<(u32, bool)> = linear.terms.iter().map(|&(x, _)| (x, false)).collect();
        while let Some((x, ready)) = stack.pop() {
            let Some(value) = &self.solved[x as usize] else { continue };
            if ready {
                let value = self.solved[x as usize].take().expect("it was solved a line above");
                self.solved[x as usize] = Some(self.substitute(&value));
            } else if value.terms.iter().any(|&(y, _)| !self.is_free(y)) {
                stack.push((x, true));
                stack.extend(value.terms.iter().filter(|&&(y, _)| !self.is_free(y)).map(|&(y, _)| (y, false)));
            }
        }
        self.substitute(linear)
    }

    fn substitute(&mut self, linear: &Linear) -> Linear {
        let f = self.field;
        let mut constant = linear.constant;
        let mut terms = Vec::new();
        let mut add = |x: u32, c: u32| {
            let sum = &mut self.sums[x as usize];
            if *sum == 0 {
                terms.push((x, 0));
            }
            *sum = f.add(*sum, c);
        };
        for &(x, c) in &linear.terms {
            match &self.solved[x as usize] {
                None => add(x, c),
                Some(value) => {
                    constant = f.add(constant, f.mul(c, value.constant));
                    value.terms.iter().for_each(|&(y, d)| add(y, f.mul(c, d)));
                }
            }
        }
        terms.retain_mut(|(x, c)| {
            *c = std::mem::take(&mut self.sums[*x as usize]);
            *c != 0
        });
        Linear { terms, constant }
    }

    /// Demands that `linear` be zero if it can vary, and gives the value that it then has.
    pub(super) fn impose(&mut self, linear: &Linear) -> u32 {
        if linear.terms.is_empty() {
            return linear.constant;
        }
        let f = self.field;
        let mut value = self.reduce(linear);
        let Some(newest) = (0..value.terms.len()).max_by_key(|&i| value.terms[i].0) else { return value.constant };
        let (x, c) = value.terms.swap_remove(newest);
        let unit = f.neg(f.inv(c));
        value.terms.iter_mut().for_each(|(_, c)| *c = f.mul(*c, unit));
        value.constant = f.mul(value.constant, unit);
        self.inhomogeneous |= value.constant != 0;
        self.solved[x as usize] = Some(value);
        self.order.push(x);
        0
    }

    /// Completes values of the free unknowns to a solution.
    pub(super) fn complete(&self, values: &mut [u32]) {
        let f = self.field;
        for &x in self.order.iter().rev() {
            if let Some(value) = &self.solved[x as usize] {
                let known = value.terms.iter().filter(|&&(y, _)| values[y as usize] != 0);
                values[x as usize] =
                    known.fold(value.constant, |sum, &(y, c)| f.add(sum, f.mul(c, values[y as usize])));
            }
        }
    }

    /// A solution in `unknowns` unknowns, unless zero is one. The system is left homogeneous.
    pub(super) fn take_solution(&mut self, unknowns: usize) -> Option<Vec<u32>> {
        std::mem::take(&mut self.inhomogeneous).then(|| {
            let mut values = vec![0; unknowns];
            self.complete(&mut values);
            self.solved.iter_mut().flatten().for_each(|value| value.constant = 0);
            values
        })
    }
}
