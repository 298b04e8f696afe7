//! The functions and methods of Sage, SymPy and Oscar that are understood.

use super::calls::unknown;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{Items, Ring, Value};

/// The function of GAP or Magma that does the same.
pub(super) fn synonym(name: &str) -> &str {
    match name {
        "comm" => "Comm",
        "inv" | "inverse" => "Inverse",
        "one" | "identity" => "One",
        "gens" | "generators" => "GeneratorsOfGroup",
        "inject_variables" => "AssignGeneratorVariables",
        "matrix" => "Matrix",
        "Zmod" | "IntegerModRing" => "Integers",
        "primitive_element" | "multiplicative_generator" => "PrimitiveElement",
        "primitive_root" => "PrimitiveRootMod",
        "symmetric_group" => "Sym",
        "general_linear_group" => "GL",
        "FpGroup" | "quotient" => "FactorGroupFpGroupByRels",
        "MatrixGroup" | "matrix_group" => "Group",
        "MatrixSpace" | "matrix_space" => "MatrixAlgebra",
        "alternating_group" => "Alt",
        "collector" => "FromTheLeftCollector",
        "set_relative_order" => "SetRelativeOrder",
        "set_relative_orders" => "SetRelativeOrders",
        "set_power" => "SetPower",
        "set_commutator" => "SetCommutator",
        "set_conjugate" => "SetConjugate",
        "pc_group" => "GroupByRws",
        _ => name,
    }
}

impl Parser<'_> {
    /// A function that has no [`synonym`], if it is one of these.
    pub(super) fn on_objects(
        &mut self,
        at: usize,
        name: &str,
        arguments: Items,
        values: &[&Value],
    ) -> Parsed<Option<Value>> {
        let is_python = self.dialect.is_python();
        // Oscar gives a map beside the group.
        let with_map = |group| Value::list(at, [group, Value::Other]);
        Ok(Some(match (name, values) {
            ("Permutation" | "Cycle", [] | [Value::Integer(_), ..]) => self.cycles(at, arguments)?,
            // To SymPy a tuple is a list of images, and those hold 0.
            ("Permutation", [x @ Value::List(list)]) if list.items.iter().any(|(_, x)| x.small(at).ok() == Some(0)) => {
                self.of_images(at, x)?
            }
            ("Permutation" | "PermutationGroupElement", [x]) => self.as_permutation(at, x)?,
            ("PermutationGroup", [Value::List(list)]) => self.permutation_group(at, &list.items)?,
            ("PermutationGroup", [Value::Permutation(_), ..]) => self.generated(at, arguments, None)?,
            ("permutation_group", [Value::Integer(_), Value::List(list)]) => self.generated(at, &list.items, None)?,
            ("permutation_group", [Value::Integer(_), ..]) => self.generated(at, &arguments[1..], None)?,
            ("perm", [x] | [Value::Ambient(_, None), x]) => self.of_images(at, x)?,
            ("@perm", [Value::Integer(_) | Value::Ambient(_, None), x]) => (*x).clone(),
            ("cperm", _) => {
                let cycles = &arguments[usize::from(matches!(values, [Value::Ambient(_, None), ..]))..];
                match cycles {
                    [(_, Value::List(list))] if !list.inner_lists().is_empty() => self.of_lists(at, &list.items)?,
                    _ => self.of_lists(at, cycles)?,
                }
            }
            ("subgroup" | "sub", [parent @ Value::Ambient(_, ring), rest @ ..]) => {
                let items = match rest {
                    [list @ Value::List(items)] if is_python || !list.is_matrix() => &items.items,
                    _ => &arguments[1..],
                };
                let mut generators = items.to_vec();
                for (at, x) in &mut generators {
                    *x = self.call_value(*at, parent, x)?;
                }
                let group = self.generated(at, &generators, *ring)?;
                if is_python { group } else { with_map(group)? }
            }
            ("quo", [group, relators]) => with_map(self.quotient(at, group, relators.items(at)?)?)?,
            ("commutator", [x @ Value::Word(..), y]) => self.operate(at, (*x).clone(), ',', (*y).clone())?,
            ("gen", [Value::Ring(Ring::Field(field))]) if field.degree() > 1 => {
                Value::Scalar(*field, field.primitive())
            }
            ("gen", [group, index]) => self.numbered_generator(at, group, index)?,
            ("GF" | "FiniteField", [q, Value::String(_)]) => Value::Ring(Ring::Field(q.field(at)?)),
            ("FreeGroup" | "free_group", _) => {
                let split = |names: &str| {
                    let names = names.split([',', ' ']).filter(|name| !name.is_empty());
                    names.map(|name| Value::String(name.into())).collect::<Vec<_>>()
                };
                let names = match values {
                    [Value::String(names)] => split(names),
                    [Value::Integer(_), Value::String(names)] if names.contains(',') => split(names),
                    _ => values.iter().map(|&x| x.clone()).collect(),
                };
                let family = self.named_free_group(at, &names.iter().collect::<Vec<_>>())?;
                match is_python && name == "free_group" {
                    true => Value::list(at, [Value::Free(family)].into_iter().chain(self.generators_of(family)?))?,
                    false => Value::Free(family),
                }
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn permutation_group(&mut self, at: usize, items: Items) -> Parsed<Value> {
        let generators = items.iter().map(|(at, x)| Ok((*at, self.as_permutation(*at, x)?)));
        let generators = generators.collect::<Parsed<Vec<_>>>()?;
        self.generated(at, &generators, None)
    }

    /// `parent(x)`.
    pub(super) fn call_value(&mut self, at: usize, parent: &Value, x: &Value) -> Parsed<Value> {
        match (parent, x) {
            (Value::Ambient(_, None), _) => {
                let x = self.as_permutation(at, x)?;
                self.coerce(at, parent, x)
            }
            // Tietze's list: generators from 1, with a minus for the inverse.
            (Value::Free(family) | Value::Group(_, Some(family)), Value::List(list)) if self.dialect.is_python() => {
                self.spend(2 * list.items.len())?;
                let mut factors = Vec::new();
                for (at, letter) in &list.items {
                    let letter = letter.small(*at)?;
                    let count = self.families[*family].names.len();
                    let index =
                        Value::Integer(letter.abs().into()).within(*at, 1, count, "the number of a generator")?;
                    let generator = self.words.generator(index - 1);
                    factors.push(self.words.power(generator, letter.signum()));
                }
                Ok(Value::Word(*family, self.words.product_of(&factors)))
            }
            (Value::Ring(_) | Value::Ambient(..) | Value::Free(_) | Value::Group(_, Some(_)), _) => {
                self.coerce(at, parent, x.clone())
            }
            _ => parent.mismatch(at, "a function"),
        }
    }

    /// One of Oscar's macros, after its `@`.
    pub(super) fn julia_macro(&mut self) -> Parsed<Value> {
        let (at, name) = (self.at(), self.current());
        let kinds: Vec<Kind> = self.ahead().skip(1).take(4).map(|token| token.kind).collect();
        match (name, &kinds[..]) {
            ("perm", [Kind::Symbol('('), _, Kind::Symbol(','), Kind::Symbol('(' | '[')]) => {
                self.advance();
                self.call_named(at, "@perm", None)
            }
            ("perm", _) => {
                self.advance();
                self.eat_kind(Kind::Integer);
                self.expression()
            }
            ("permutation_group", [Kind::Symbol('('), ..]) => self.call(),
            ("free_group", [Kind::Symbol('('), ..]) => {
                let group = self.call()?;
                self.bind(self.family(at, &group)?).map(|()| group)
            }
            ("", _) => fail(at, "the text is cut short"),
            _ => unknown(at, name),
        }
    }
}
