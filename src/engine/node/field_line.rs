//! The points of a section that is one line over a field K, which autometries normalise.
//!
//! They are the cyclic group K* / F*, and child j is the j-th power of a generator. Autometries act by x -> c x^(q^e).
//! Schreier's lemma gives the subgroup of the factors c with e = 0, and its index d needs no logarithm. Children that
//! agree modulo d are then equivalent, so only the first d are ever made.

use num_integer::Integer;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, Choice, Orbits, Section};
use super::context::Context;
use crate::algebra::{Extension, Order, power};
use crate::engine::tuning::{FIELD_COSETS, TABLED_COSETS};
use crate::linalg::Poly;
use crate::space::Side;
use crate::{BigUint, Error, Matrix, Result};

/// The basis of the section is v, vx, vx^2, ..., for the standard field.
pub(crate) struct FieldLine {
    pub section: Section,
    pub field: Extension,
    /// The number of points, with all its primes.
    pub points: Order,
    /// Its powers reach every point.
    pub generator: Poly,
}

impl FieldLine {
    fn power(&self, a: &Poly, exponent: &BigUint) -> Poly {
        power(a, exponent, self.field.modulus())
    }

    /// The element of K that a chosen point of the section is, up to a factor from F.
    pub(crate) fn element(&self, choice: &Choice) -> Result<Poly> {
        let Section { basis, below, .. } = &self.section;
        let point = choice.rows.select_rows([choice.rows.rows() - 1]);
        let coordinates = basis.above(below).solve_left(&point);
        let coordinates = coordinates.ok_or_else(|| Error::Internal("a choice lies outside its section".into()))?;
        Ok(Poly::new(basis.field(), coordinates.data()[..basis.rows()].to_vec()))
    }

    /// The products of an element with each conjugate of x, one a row.
    pub(crate) fn neighbours(&self, element: &Poly) -> Matrix {
        let x = self.field.companion();
        let frobenius = self.field.frobenius();
        &self.field.spin(x.row(0), &frobenius) * &self.field.multiplication(element.coefficients())
    }

    /// The order of the point of an element.
    fn order(&self, a: &Poly) -> BigUint {
        let mut order = self.points.number.clone();
        for r in &self.points.primes {
            while order.is_multiple_of(r) && self.power(a, &(&order / r)).degree() == 0 {
                order /= r;
            }
        }
        order
    }
}

impl Cell for std::sync::Arc<FieldLine> {
    fn side(&self) -> Side {
        self.section.side
    }

    fn size(&self) -> u64 {
        u64::try_from(&self.points.number).unwrap_or(u64::MAX)
    }

    fn name(&self) -> &'static str {
        "elements of a field"
    }

    fn choice(&self, code: u64) -> Choice {
        let element = self.power(&self.generator, &code.into());
        self.section.choice(&self.field.multiplication(element.coefficients()).select_rows([0]))
    }

    fn codes<'a>(&'a self, _: &'a Context) -> Box<dyn Iterator<Item = Result<u64>> + 'a> {
        let beyond = || Error::Undecided("out of reach: the elements of a field fall into too many orbits".into());
        Box::new((0..self.size()).map(move |code| if code <= FIELD_COSETS { Ok(code) } else { Err(beyond()) }))
    }

    fn orbits<'a>(&'a self, context: &'a Context) -> Box<dyn Orbits + 'a> {
        Box::new(FieldOrbits {
            context,
            line: self,
            generators: Vec::new(),
            actions: Vec::new(),
            order: BigUint::one(),
            index: self.size(),
            cosets: None,
            finished: Vec::new(),
        })
    }

    fn is_symmetric(&self) -> bool {
        true
    }

    fn needs_autometries(&self) -> bool {
        true
    }
}

struct FieldOrbits<'a> {
    context: &'a Context<'a>,
    line: &'a FieldLine,
    generators: Vec<Matrix>,
    actions: Vec<Matrix>,
    /// The order of the group of factors.
    order: BigUint,
    index: u64,
    /// Once the index of that group is small: for each coset, the least one of its orbit.
    cosets: Option<Vec<usize>>,
    finished: Vec<u64>,
}

impl FieldOrbits<'_> {
    /// The order of the group of factors, from the Schreier generators of the kernel on the Galois group.
    fn factors(&self) -> BigUint {
        let f = self.context.field();
        let x = self.line.field.companion();
        let twist = |g: &Matrix| &(&g.inverted() * &x) * g;
        let mut transversal = vec![Matrix::identity(f, x.rows())];
        let mut known = FxHashMap::from_iter([(x.clone(), 0)]);
        let mut order = self.order.clone();
        let mut next = 0;
        while let Some(coset) = transversal.get(next).cloned() {
            for product in self.actions.iter().map(|g| &coset * g) {
                let at = *known.entry(twist(&product)).or_insert(transversal.len());
                let Some(other) = transversal.get(at) else {
                    transversal.push(product);
                    continue;
                };
                let factor = Poly::new(f, other.inverted().apply(product.row(0)));
                if self.line.power(&factor, &order).degree() > 0 {
                    order = order.lcm(&self.line.order(&factor));
                }
            }
            next += 1;
        }
        order
    }

    /// A power takes the cosets to the roots of unity of order d, whose logarithms are tabled.
    fn cosets(&self, index: usize) -> Result<Vec<usize>> {
        let f = self.context.field();
        let line = self.line;
        let root = line.power(&line.generator, &self.order);
        let roots = std::iter::successors(Some(Poly::one(f)), |a| Some((&(a * &root) % line.field.modulus()).monic()));
        let logs: FxHashMap<_, usize> = roots.map(|a| a.coefficients().to_vec()).zip(0..index).collect();
        let log = |element: Vec<u32>| {
            let found = logs.get(line.power(&Poly::new(f, element), &self.order).monic().coefficients()).copied();
            found.ok_or_else(|| Error::Internal("an element of a field has no logarithm".into()))
        };
        let generator = line.field.multiplication(line.generator.coefficients());
        let affine = |g: &Matrix| Ok([log(g.row(0).to_vec())?, log(g.apply(generator.row(0)))?]);
        let maps = self.actions.iter().map(affine).collect::<Result<Vec<_>>>()?;
        let mut least = vec![usize::MAX; index];
        for start in 0..index {
            let mut open = vec![start];
            while let Some(j) = open.pop() {
                if least[j] == usize::MAX {
                    least[j] = start;
                    open.extend(maps.iter().map(|&[zero, one]| (zero + j * (index + one - zero)) % index));
                }
            }
        }
        Ok(least)
    }

    fn orbit(&self, code: u64) -> u64 {
        self.cosets.as_ref().map_or(code, |least| least[(code % least.len() as u64) as usize] as u64)
    }
}

impl Orbits for FieldOrbits<'_> {
    fn add(&mut self, autometry: &Matrix) -> Result<()> {
        let action = self.line.section.action(self.context, autometry)?;
        if action != Matrix::scalar(action.field(), action.rows(), action[(0, 0)]) && !self.actions.contains(&action) {
            self.generators.push(autometry.clone());
            self.actions.push(action);
            self.order = self.factors();
            self.index = u64::try_from(&self.line.points.number / &self.order).unwrap_or(u64::MAX);
            self.cosets = (self.index <= TABLED_COSETS).then(|| self.cosets(self.index as usize)).transpose()?;
        }
        Ok(())
    }

    fn finish(&mut self, codes: &[u64]) -> Result<()> {
        let orbits = self.finished.iter().chain(codes).map(|&code| self.orbit(code));
        self.finished = orbits.collect::<FxHashSet<_>>().into_iter().collect();
        Ok(())
    }

    fn is_done(&self, code: u64) -> bool {
        self.finished.iter().any(|&other| self.orbit(other) == self.orbit(code))
    }

    fn ends_at(&self, code: u64) -> bool {
        code >= self.index
    }

    fn generators(&self) -> &[Matrix] {
        &self.generators
    }

    fn length(&mut self, code: u64) -> Result<BigUint> {
        // The walk has passed every coset, so they are few.
        let least = self.cosets.take().map_or_else(|| self.cosets(self.index as usize), Ok)?;
        let own = least[(code % self.index) as usize];
        Ok(&self.order * least.iter().filter(|&&other| other == own).count())
    }
}
