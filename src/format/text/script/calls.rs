//! The functions of GAP and Magma that are understood.

use std::sync::Arc;

use super::value::{List, Value};
use crate::Matrix;
use crate::format::error::quoted;
use crate::format::limits::DEGREE;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::{Definition, codes};
use crate::group::limits::GENERATORS;

type Options<'a> = Vec<(usize, &'a str, Value)>;

/// Options that steer the work and not its result.
const STEERING: [&str; 7] = ["ExponentLimit", "Print", "Workspace", "OutputLevel", "Check", "Metabelian", "Class"];

impl<'a> Parser<'a> {
    pub(super) fn call(&mut self) -> Parsed<Value> {
        let (at, name) = (self.at(), self.advance());
        self.advance();
        if matches!(name, "SmallGroup" | "List" | "Read" | "Filtered") {
            return unknown(at, name);
        }
        let arguments = self.sequence()?.items;
        let options = self.options_and(')')?;
        self.apply(at, name, &arguments, options)
    }

    /// Any `: Name := value, ...`, and the closing bracket.
    #[inline(never)]
    pub(super) fn options_and(&mut self, close: char) -> Parsed<Options<'a>> {
        let mut options = Vec::new();
        while self.eat(if options.is_empty() { ':' } else { ',' }) {
            let (at, name) = (self.at(), self.name("the name of an option")?);
            let is_text = name == "Class" && self.eat_phrase(":= \"GrpPC\"");
            options.push((
                at,
                name,
                if !is_text && self.eat_kind(Kind::Assign) { self.expression()? } else { Value::Other },
            ));
        }
        if self.eat(close) { Ok(options) } else { self.expected(&format!("`,` or `{close}`")) }
    }

    #[inline(never)]
    fn apply(&mut self, at: usize, name: &str, arguments: &[(usize, Value)], mut options: Options) -> Parsed<Value> {
        let mut option = |key: &str| {
            let found = options.iter().position(|option| option.1 == key).map(|k| options.remove(k));
            found.map_or(Ok(0), |(at, _, value)| value.small(at))
        };
        let values: Vec<&Value> = arguments.iter().map(|argument| &argument.1).collect();
        let value = match (name, &values[..]) {
            (_, _) if self.variables.contains_key(name) => match &self.variables[name] {
                Value::Function(value) if values.is_empty() => Value::clone(value),
                other => return other.mismatch(at, "a function"),
            },
            ("pQuotient", [group, p, class]) => {
                self.p_quotient(at, group, [p.small(at)?, class.small(at)?, option("Exponent")?])?
            }
            ("Pq", [group]) => {
                self.p_quotient(at, group, [option("Prime")?, option("ClassBound")?, option("Exponent")?])?
            }
            _ => match self.on_elements(at, name, arguments, &values)? {
                Some(value) => value,
                None => self.on_groups(at, name, arguments, &values)?,
            },
        };
        check_options(&options).map(|()| value)
    }

    fn on_elements(
        &mut self,
        at: usize,
        name: &str,
        arguments: &[(usize, Value)],
        values: &[&Value],
    ) -> Parsed<Option<Value>> {
        let commutator = |parser: &mut Self, items: &[(usize, Value)]| match items.split_first() {
            Some((first, rest)) => {
                rest.iter().try_fold(first.1.clone(), |x, y| parser.operate(at, x, ',', y.1.clone()))
            }
            None => fail(at, "a commutator needs an entry"),
        };
        let power = |parser: &mut Self, x: &Value, e: &Value| parser.operate(at, x.clone(), '^', e.clone());
        Ok(Some(match (name, values) {
            ("Comm", [_, _]) => commutator(self, arguments)?,
            ("Comm" | "LeftNormedComm", [list]) => commutator(self, list.items(at)?)?,
            ("Inverse", [x]) => power(self, x, &Value::Integer((-1).into()))?,
            ("One" | "Identity" | "Id", [Value::Field(field) | Value::Scalar(field, _)]) => Value::Scalar(*field, 1),
            ("Zero", [Value::Field(field) | Value::Scalar(field, _)]) => Value::Scalar(*field, 0),
            ("One" | "Identity" | "Id", [group]) => Value::Word(self.family(at, group)?, self.words.one()),
            ("GF" | "GaloisField" | "FiniteField", [q]) => Value::Field(q.field(at)?),
            ("GF" | "GaloisField" | "FiniteField", [p, k]) => Value::Field(power(self, p, k)?.field(at)?),
            ("Z" | "PrimitiveElement" | "PrimitiveRoot", [_] | [_, _]) => {
                let field = if let [p, k] = values { power(self, p, k)?.field(at)? } else { values[0].field(at)? };
                Value::Scalar(field, field.primitive())
            }
            ("ZmodpZObj" | "ZmodnZObj", [x, p]) if p.field(at)?.degree() == 1 => {
                Value::Scalar(p.field(at)?, x.element(at, p.field(at)?)?)
            }
            ("IdentityMat", [d, field]) => {
                let d = d.within(at, 1, GENERATORS, "the size")?;
                self.spend(d * d)?;
                Value::of_matrix(at, &Matrix::identity(field.field(at)?, d))?
            }
            ("ImmutableMatrix" | "Matrix", [field @ (Value::Field(_) | Value::Integer(_)), rows]) => {
                self.operate(at, (*rows).clone(), '*', Value::Scalar(field.field(at)?, 1))?
            }
            ("Matrix", [Value::Field(field), d, _, entries] | [Value::Field(field), d, entries]) => {
                let ambient = Value::Ambient(d.within(at, 1, GENERATORS, "the size")?, Some(*field));
                self.coerce(at, &ambient, (*entries).clone())?
            }
            ("PermList", [list]) => self.permutation(at, list)?,
            ("Concatenation", _) => {
                let (lists, mut joined) =
                    (if let [list] = values { list.items(at)? } else { arguments }, List::default());
                for (at, list) in lists {
                    self.spend(list.items(*at)?.len() + 1)?;
                    list.items(*at)?.iter().try_for_each(|(at, item)| joined.push(*at, item.clone()))?;
                }
                Value::List(Arc::new(joined))
            }
            _ => return Ok(None),
        }))
    }

    /// The permutation with this list of images.
    pub(super) fn permutation(&mut self, at: usize, list: &Value) -> Parsed<Value> {
        let items = list.items(at)?;
        self.spend(items.len() / 8)?;
        let images =
            items.iter().map(|(at, x)| x.within(*at, 1, items.len().min(DEGREE), "a point").map(|x| x as u32 - 1));
        let images: Vec<u32> = images.collect::<Parsed<_>>()?;
        match itertools::Itertools::all_unique(&mut images.iter()) {
            true => Ok(Value::Permutation(Arc::new(images))),
            false => fail(at, "this list is not a permutation: it holds a point twice"),
        }
    }

    fn on_groups(&mut self, at: usize, name: &str, arguments: &[(usize, Value)], values: &[&Value]) -> Parsed<Value> {
        let packed = |parser: &mut Self, definition: Parsed<Definition>| {
            let definition = definition.unwrap_or_else(Definition::Refused);
            if let Definition::Presented(presentation, _) = &definition {
                parser.spend(presentation.words.len() + 2 * presentation.names.len())?;
            }
            Ok(Value::Group(parser.define(at, definition), None))
        };
        match (name, values) {
            ("FreeGroup", [Value::Other, rest @ ..] | rest) => self.named_free_group(at, rest).map(Value::Free),
            ("GeneratorsOfGroup" | "FreeGeneratorsOfFpGroup", [group]) => {
                let family = self.family(at, group)?;
                self.spend(self.families[family].names.len())?;
                let generators = 0..self.families[family].names.len();
                Value::list(at, generators.map(|index| Value::Word(family, self.words.generator(index))))
            }
            ("AssignGeneratorVariables", [group]) => self.bind(self.family(at, group)?).map(|()| Value::Other),
            ("FactorGroupFpGroupByRels", [group, relators]) => self.quotient(at, group, relators.items(at)?),
            ("PcGroupFpGroup", [group]) => self.as_pc(at, group),
            ("SingleCollector" | "CombinatorialCollector", [free, orders]) => {
                self.collector(at, free, orders.items(at)?)
            }
            ("SetPower" | "SetCommutator" | "SetConjugate", [collector, ..]) => {
                self.set_rule(at, name, collector, &arguments[1..]).map(|()| Value::Other)
            }
            ("GroupByRws" | "GroupByRwsNC", [collector]) => self.collected(at, collector),
            ("PcGroupCode", [code, order]) => packed(self, codes::gap(at, code.big(at)?, order.big(at)?)),
            ("PCGroup", [Value::List(list)]) => {
                self.spend(list.items.len())?;
                let numbers: Vec<_> = list.items.iter().map(|(at, x)| x.big(*at)).collect::<Parsed<_>>()?;
                packed(self, codes::magma(at, &numbers))
            }
            ("TrivialGroup", []) => self.generated(at, &[], None),
            ("Group" | "GroupWithGenerators" | "GroupByGenerators", [list @ Value::List(items), ..])
                if !list.is_matrix() && values.len() < 3 =>
            {
                self.generated(at, &items.items, None)
            }
            ("Group", _) => self.generated(at, arguments, None),
            ("Sym" | "SymmetricGroup", [degree]) => {
                Ok(Value::Ambient(degree.within(at, 1, DEGREE, "the degree")?, None))
            }
            ("GL" | "GeneralLinearGroup", [d, q]) => {
                Ok(Value::Ambient(d.within(at, 1, GENERATORS, "the size")?, Some(q.field(at)?)))
            }
            ("Subgroup", [Value::Ambient(_, field), generators]) => self.generated(at, generators.items(at)?, *field),
            _ => unknown(at, name),
        }
    }

    fn named_free_group(&mut self, at: usize, arguments: &[&Value]) -> Parsed<usize> {
        let string = |value: &Value| match value {
            Value::String(name)
                if name.starts_with(char::is_alphabetic)
                    && name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c)) =>
            {
                Ok(name.to_string())
            }
            _ => fail(at, "the name of a generator must be a string of letters and digits that begins with a letter"),
        };
        let names = match arguments {
            [count @ Value::Integer(_), rest @ ..] if rest.len() < 2 => {
                let stem = rest.first().map_or(Ok("f".into()), |stem| string(stem))?;
                (1..=count.within(at, 0, GENERATORS, "the number of generators")?)
                    .map(|i| format!("{stem}{i}"))
                    .collect()
            }
            [Value::List(list)] => list.items.iter().map(|item| string(&item.1)).collect::<Parsed<_>>()?,
            _ => arguments.iter().map(|name| string(name)).collect::<Parsed<Vec<_>>>()?,
        };
        if !itertools::Itertools::all_unique(&mut names.iter()) {
            return fail(at, "two generators have the same name");
        }
        self.free_group(at, names)
    }
}

pub(super) fn check_options(options: &Options) -> Parsed<()> {
    let harmless =
        |name: &str, value: &Value| STEERING.contains(&name) && (name != "Class" || matches!(value, Value::Other));
    match options.iter().find(|(_, name, value)| !harmless(name, value)) {
        Some((at, name, _)) => {
            fail(*at, format!("the option {} could change the group, and is not understood", quoted(name)))
        }
        None => Ok(()),
    }
}

fn unknown<T>(at: usize, name: &str) -> Parsed<T> {
    let advice = "scripts are read, not run. Paste what GAP's Display(G) or Magma prints for the group";
    fail(at, format!("{} with these arguments is not understood: {advice}", quoted(name)))
}
