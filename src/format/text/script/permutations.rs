//! Permutations, from cycles or from lists of images.

use std::sync::Arc;

use itertools::Itertools;

use crate::format::limits::DEGREE;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{Shape, Value};

type Items = Vec<(usize, Value)>;

impl Parser<'_> {
    /// What stands between round brackets, where integers need no commas, and the closing bracket.
    pub(super) fn bracketed(&mut self) -> Parsed<Items> {
        let mut items = Vec::new();
        if self.token.kind == Kind::Integer && self.after(self.token).kind == Kind::Integer {
            while self.token.kind == Kind::Integer {
                self.spend(1)?;
                items.push((self.at(), Value::Integer(self.big_integer()?)));
            }
        } else {
            items = self.sequence()?.items;
        }
        self.expect(')').map(|()| items)
    }

    /// Disjoint cycles, of which the first has been read.
    #[inline(never)]
    pub(super) fn cycles(&mut self, at: usize, first: &[(usize, Value)]) -> Parsed<Value> {
        let mut cycles = vec![self.points(first)?];
        // Magma prints one generator a line, and indents further where it breaks one.
        let begins_next = |parser: &Self| match parser.script.indent {
            Some(indent) => parser.indent().is_some_and(|own| own <= indent),
            None => parser.ends_line(1),
        };
        while self.is('(') && !begins_next(self) {
            self.advance();
            let cycle = self.bracketed()?;
            cycles.push(self.points(&cycle)?);
        }
        self.of_cycles(at, &cycles)
    }

    fn points(&self, items: &[(usize, Value)]) -> Parsed<Vec<usize>> {
        let origin = self.dialect.origin();
        items.iter().map(|(at, point)| point.within(*at, origin, DEGREE, "a point").map(|x| x - origin)).collect()
    }

    fn of_cycles(&mut self, at: usize, cycles: &[Vec<usize>]) -> Parsed<Value> {
        let degree = cycles.iter().flatten().max().map_or(0, |last| last + 1);
        self.spend(degree / 8)?;
        let mut images = (0..degree as u32).collect_vec();
        let mut seen = vec![false; degree];
        // SymPy gives the size by a cycle of one point, which another cycle may move.
        let moving = cycles.iter().filter(|cycle| cycle.len() > 1);
        for (&point, &next) in moving.flat_map(|cycle| cycle.iter().circular_tuple_windows()) {
            if std::mem::replace(&mut seen[point], true) {
                let point = point + self.dialect.origin();
                return fail(at, format!("the cycles of a permutation must be disjoint, but {point} occurs twice"));
            }
            images[point] = next as u32;
        }
        Ok(Value::Permutation(Arc::new(images)))
    }

    /// The permutation with this list of images. Those of SymPy count from 0, and those of Sage from 1.
    pub(super) fn of_images(&mut self, at: usize, list: &Value) -> Parsed<Value> {
        let points = self.points(list.items(at)?)?;
        self.spend(points.len() / 8)?;
        let fixed = (self.dialect.origin() == 0 && !points.contains(&0)).then_some(0);
        let images = fixed.into_iter().chain(points).map(|point| point as u32).collect_vec();
        match images.iter().all_unique() && images.iter().all(|&point| (point as usize) < images.len()) {
            true => Ok(Value::Permutation(Arc::new(images))),
            false => fail(at, "this list is not a permutation: it holds a point twice, or one beyond its length"),
        }
    }

    /// The product of disjoint cycles, each a list.
    pub(super) fn of_lists(&mut self, at: usize, lists: &[(usize, Value)]) -> Parsed<Value> {
        let mut cycles = Vec::new();
        for (at, cycle) in lists {
            cycles.push(self.points(cycle.items(*at)?)?);
            self.spend(1 + cycles[cycles.len() - 1].len())?;
        }
        self.of_cycles(at, &cycles)
    }

    /// What Sage takes for a permutation: cycles in a string, a tuple as one cycle, a list of cycles, or the images.
    pub(super) fn as_permutation(&mut self, at: usize, value: &Value) -> Parsed<Value> {
        match value {
            Value::Permutation(_) => Ok(value.clone()),
            Value::String(text) if text.starts_with('(') && text.bytes().all(|b| b"0123456789(), ".contains(&b)) => {
                self.aside(at, text, |parser| {
                    parser.advance();
                    parser.bracketed().and_then(|first| parser.cycles(at, &first))
                })
            }
            Value::List(list) if !list.inner_lists().is_empty() => self.of_lists(at, &list.items),
            Value::List(list) if list.shape == Shape::Tuple => self.of_lists(at, &[(at, value.clone())]),
            Value::List(_) => self.of_images(at, value),
            _ => value.mismatch(at, "a permutation"),
        }
    }
}
