//! The product of [`Group`] on sparse vectors, in which relators are evaluated at a cost that does not grow with the group.

use super::limits::check_memory;
use super::model::{Element, Group, digits, half};
use super::presentation::Presentation;
use super::sparse::Sparse;
use super::word::Arithmetic;
use crate::{Control, Field, Matrix, Result};

/// The product on pairs of sparse vectors. `bracket(i, j, c, w)` adds c [e_i, e_j] to w, or c e_i^p if i = j.
pub(super) struct Lie<B> {
    pub(super) field: Field,
    pub(super) bracket: Option<B>,
    /// Whether p-th powers may be non-trivial. At p = 2, a bracket that is not zero needs this.
    pub(super) has_powers: bool,
}

impl<B: Fn(usize, usize, u32, &mut Sparse)> Lie<B> {
    /// Adds to w what a power map contributes to x y^(low + p high).
    fn add_carries(&self, x: &Sparse, y: &Sparse, (low, high): (u32, u32), w: &mut Sparse) {
        let (p, Some(bracket)) = (u64::from(self.field.p()), &self.bracket) else { return };
        for (j, b) in y.iter() {
            let carry = (u64::from(x.get(j)) + u64::from(low) * u64::from(b)) / p + u64::from(high) * u64::from(b);
            if carry % p != 0 {
                bracket(j, j, (carry % p) as u32, w);
            }
            for (passed, _) in [(x, low), (y, high)].into_iter().filter(|&(_, digit)| p == 2 && digit == 1) {
                passed.iter().filter(|&(i, _)| i > j).for_each(|(i, _)| bracket(i, j, 1, w));
            }
        }
    }

    pub(super) fn add_bracket(&self, c: u32, x: &Sparse, y: &Sparse, w: &mut Sparse) {
        let Some(bracket) = &self.bracket else { return };
        for (j, b) in y.iter() {
            let b = self.field.mul(b, c);
            x.iter().filter(|&(i, _)| i != j).for_each(|(i, a)| bracket(i, j, self.field.mul(a, b), w));
        }
    }
}

impl<B: Fn(usize, usize, u32, &mut Sparse)> Arithmetic for Lie<B> {
    type Element = (Sparse, Sparse);

    fn one(&self) -> Self::Element {
        Default::default()
    }

    fn product(&self, x: Self::Element, y: &Self::Element) -> Self::Element {
        self.product_power(x, y, 1)
    }

    #[inline]
    fn product_power(&self, (mut v, mut w): Self::Element, y: &Self::Element, exponent: i64) -> Self::Element {
        let (f, (c, high)) = (self.field, digits(self.field, exponent));
        if self.has_powers && !y.0.is_zero() {
            self.add_carries(&v, &y.0, (c, high), &mut w);
        }
        if !v.is_zero() && !y.0.is_zero() && f.p() > 2 {
            self.add_bracket(f.mul(half(f), c), &v, &y.0, &mut w);
        }
        v.add_multiple(f, c, &y.0);
        w.add_multiple(f, c, &y.1);
        (v, w)
    }

    fn inverse(&self, x: Self::Element) -> Self::Element {
        self.power(x, -1)
    }

    fn power(&self, (mut v, mut w): Self::Element, exponent: i64) -> Self::Element {
        let (f, (low, high)) = (self.field, digits(self.field, exponent));
        w.scale(f, low);
        if self.has_powers {
            self.add_carries(&Sparse::default(), &v, (low, high), &mut w);
        }
        v.scale(f, low);
        (v, w)
    }

    fn commutator(&self, x: Self::Element, y: &Self::Element) -> Self::Element {
        let mut w = Sparse::default();
        self.add_bracket(1, &x.0, &y.0, &mut w);
        (Sparse::default(), w)
    }
}

impl Presentation {
    /// A relation that fails when the generators are given these values in `group`.
    ///
    /// The commutators of the values are computed once, so that a letter of a relator costs O(n + m).
    pub(super) fn broken_relation(
        &self,
        group: &Group,
        values: &[Element],
        control: &Control,
    ) -> Result<Option<String>> {
        let (f, space) = (group.field(), group.space());
        let moving: Vec<usize> = (0..values.len()).filter(|&i| values[i].v.iter().any(|&x| x != 0)).collect();
        check_memory(4 * moving.len() * moving.len() * space.m())?;
        let rows = Matrix::from_rows(f, space.n(), moving.iter().map(|&i| &values[i].v));
        let moved = (rows != Matrix::identity(f, space.n())).then(|| space.on_rows(&rows));
        let cover = moved.as_ref().unwrap_or(space);
        let commutators: Vec<_> = cover.matrices().iter().enumerate().filter(|(_, g)| !g.is_zero()).collect();
        let mut place = vec![None; values.len()];
        moving.iter().enumerate().for_each(|(k, &i)| place[i] = Some(k));
        for (i, j) in self.omitted_pairs(&moving) {
            if place[i].zip(place[j]).is_some_and(|pair| commutators.iter().any(|(_, g)| g[pair] != 0)) {
                return Ok(Some(format!("the relation [{}, {}] = 1", self.names[j], self.names[i])));
            }
        }
        let bracket = |i: usize, j: usize, c: u32, w: &mut Sparse| {
            let add = |(k, value): (usize, u32)| {
                if value != 0 {
                    w.add(f, k, f.mul(c, value));
                }
            };
            match cover.powers().filter(|_| i == j) {
                Some(powers) => powers.iter_rows().map(|row| row[i]).enumerate().for_each(add),
                None => commutators.iter().map(|&(k, g)| (k, g[(i, j)])).for_each(add),
            }
        };
        let lift = |i: usize| {
            (
                place[i].map(Sparse::unit).unwrap_or_default(),
                values[i].w.iter().copied().enumerate().collect::<Sparse>(),
            )
        };
        let (lifts, mut broken) = (self.each_generator(lift), None::<usize>);
        let lie = Lie { field: f, bracket: Some(bracket), has_powers: cover.powers().is_some() };
        self.evaluate((&lie, &lifts), control, |number, (exponents, mut w)| {
            let mut is_central = true;
            if !exponents.is_zero() {
                let mut c = vec![0; moving.len()];
                exponents.iter().for_each(|(k, x)| c[k] = x);
                let x = group.combination(&rows, &c);
                x.w.iter().enumerate().for_each(|(k, &x)| w.add(f, k, x));
                is_central = x.v.iter().all(|&x| x == 0);
            }
            if !(is_central && w.is_zero()) {
                broken.get_or_insert(number);
            }
            Ok(())
        })?;
        Ok(broken.map(|number| format!("relation {}", number + 1)))
    }
}
