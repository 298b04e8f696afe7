//! Magma's constructors in angle brackets, and its coercions.

use super::calls::check_options;
use crate::format::error::quoted;
use crate::format::limits::DEGREE;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::Value;
use crate::group::limits::GENERATORS;

impl Parser<'_> {
    /// `Name< left | right >`.
    pub(super) fn constructor(&mut self) -> Parsed<Value> {
        let (at, name) = (self.at(), self.advance());
        self.advance();
        match name {
            "Group" | "FPGroup" | "PolycyclicGroup" => {
                let names = self.generator_names()?;
                if !itertools::Itertools::all_unique(&mut names.iter()) {
                    return fail(at, "two generators have the same name");
                }
                let family = self.free_group(at, names.clone())?;
                let shadowed = self.shadow(names);
                let relations = self.bind(family).and_then(|()| self.relators());
                self.restore(shadowed);
                let relations = relations?;
                let group = self.quotient(at, &Value::Free(family), &relations)?;
                if name == "PolycyclicGroup" { self.as_pc(at, &group) } else { Ok(group) }
            }
            "quo" => {
                let base = match self.variable_with_names()? {
                    Some(base) => base,
                    None => self.expression()?,
                };
                let is_pc = matches!(base, Value::Other) && self.eat(':');
                let base = if is_pc { self.expression()? } else { base };
                let relations = self.relators()?;
                let group = self.quotient(at, &base, &relations)?;
                if is_pc { self.as_pc(at, &group) } else { Ok(group) }
            }
            "PermutationGroup" | "MatrixGroup" | "sub" => {
                let ambient = match (name, &self.sequence()?.items[..]) {
                    ("sub", [(_, ambient @ Value::Ambient(..))]) => ambient.clone(),
                    ("PermutationGroup", [(at, degree)]) => {
                        Value::Ambient(degree.within(*at, 1, DEGREE, "the degree")?, None)
                    }
                    ("MatrixGroup", [(at, d), (_, field)]) => {
                        Value::Ambient(d.within(*at, 1, GENERATORS, "the size")?, Some(field.ring(*at)?))
                    }
                    _ => {
                        return fail(
                            at,
                            "expected a degree, a size and a field, or Sym(n) or GL(n, q), before the `|`",
                        );
                    }
                };
                let is_element = |x: &Value| x.first().is_some_and(Value::is_number);
                let Value::Ambient(d, field) = ambient else { return ambient.mismatch(at, "Sym(n) or GL(n, q)") };
                let is_square = |x: &Value| {
                    field.is_some()
                        && x.is_matrix()
                        && x.items(0).is_ok_and(|rows| rows[0].1.items(0).is_ok_and(|row| row.len() == d))
                };
                let mut generators = self.right_side(|x| !is_element(x) && !is_square(x))?;
                for (at, x) in &mut generators {
                    *x = self.coerce(*at, &ambient, x.clone())?;
                }
                let order = self.eat_phrase(": Order :=").then(|| self.expression()?.big(at).cloned()).transpose()?;
                check_options(&self.options_and('>')?)?;
                let group = self.generated(at, &generators, field)?;
                self.state_order(&group, order);
                Ok(group)
            }
            _ => fail(at, format!("the constructor {} is not understood", quoted(name))),
        }
    }

    /// The `F<a, b>` of `quo< F<a, b> | ... >`.
    fn variable_with_names(&mut self) -> Parsed<Option<Value>> {
        let (at, name) = (self.at(), self.current());
        let Some(value) = self.variables.get(name).cloned().filter(|_| self.spelling(self.after(self.token)) == "<")
        else {
            return Ok(None);
        };
        self.advance();
        self.advance();
        let names = self.generator_names()?;
        self.expect('>')?;
        self.christen(at, name, &value, Some(names)).map(|()| Some(value))
    }

    /// From `|` to the options. A list for which `splice` holds stands for its items.
    fn right_side(&mut self, splice: impl Fn(&Value) -> bool) -> Parsed<Vec<(usize, Value)>> {
        self.expect('|')?;
        let mut items = Vec::new();
        for (at, item) in self.sequence()?.items {
            match item.items(at) {
                Ok(inner) if splice(&item) => {
                    // `[a, b]` is a sequence of two relators to Magma, but people mean a commutator by it.
                    if self.text[at..].starts_with('[')
                        && matches!(inner, [(_, Value::Word(_, x)), (_, Value::Word(..)), ..] if self.words.as_generator(*x).is_some())
                    {
                        return fail(at, "in Magma this is a sequence of relators; write a commutator as (a, b)");
                    }
                    self.spend(inner.len())?;
                    items.extend_from_slice(inner);
                }
                _ => items.push((at, item)),
            }
        }
        Ok(items)
    }

    fn relators(&mut self) -> Parsed<Vec<(usize, Value)>> {
        let relators = self.right_side(|_| true)?;
        check_options(&self.options_and('>')?).map(|()| relators)
    }

    pub(super) fn state_order(&mut self, group: &Value, order: Option<num_bigint::BigInt>) {
        if let Value::Group(entry, _) = group {
            self.entries[*entry].stated.order = order;
        }
    }

    /// `parent ! x`.
    pub(super) fn coerce(&mut self, at: usize, parent: &Value, x: Value) -> Parsed<Value> {
        match (parent, &x) {
            (&Value::Ring(ring), _) => self.element_of(at, ring, &x),
            (&Value::Ambient(degree, None), Value::Permutation(images))
                if images.len() + self.dialect.origin() <= degree + 1 =>
            {
                Ok(x)
            }
            (Value::Ambient(_, None), Value::Permutation(_)) => {
                fail(at, "this permutation moves a point beyond the degree")
            }
            (Value::Ambient(_, None), _) => self.of_images(at, &x),
            (&Value::Ambient(d, Some(ring)), _) => self.matrix_over(at, d, ring, &x),
            _ => {
                let family = self.family(at, parent)?;
                Ok(Value::Word(family, self.word_of(at, &x, family)?))
            }
        }
    }
}
