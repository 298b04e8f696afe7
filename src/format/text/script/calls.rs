//! The functions of GAP and Magma that are understood.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::objects::synonym;
use crate::Matrix;
use crate::format::codes;
use crate::format::constructors::{Argument, construct};
use crate::format::definition::Definition;
use crate::format::dialect::is_among;
use crate::format::error::quoted;
use crate::format::limits::DEGREE;
use crate::format::small_groups;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Entry, Parsed, Parser, fail, prime_field};
use crate::format::text::value::{List, Ring, Value};
use crate::format::text::word::Scope;
use crate::group::Fault;
use crate::group::limits::GENERATORS;

type Options<'a> = Vec<(usize, &'a str, Value)>;

/// Options that steer the work and not its result.
const STEERING: &str = "size check canonicalize ExponentLimit Print Workspace OutputLevel Check";

/// The p-classes at which GAP's `Pq` and Magma's `pQuotient` stop, if they are given no bound.
const ANUPQ_CLASS: i64 = 63;
const MAGMA_CLASS: i64 = 127;

/// What it costs a script to have a presented group worked out as a factor.
const FACTOR_CELLS: usize = 1 << 18;

impl<'a> Parser<'a> {
    pub(super) fn call(&mut self) -> Parsed<Value> {
        let (at, name) = (self.at(), self.advance());
        self.eat('!');
        self.call_named(at, name, None)
    }

    /// The call, from its `(` on. The object of a method is its first argument.
    pub(super) fn call_named(&mut self, at: usize, name: &str, object: Option<Value>) -> Parsed<Value> {
        // The arguments of these would fail for less plain reasons.
        if !self.eat('(') || matches!(name, "List" | "Filtered" | "function") {
            return unknown(at, name);
        }
        let mut arguments = self.sequence()?.items;
        let mut options = self.options_and(')')?;
        arguments.extend(options.extract_if(.., |option| option.1 == "gens").map(|(at, _, value)| (at, value)));
        let own = self.variables.get(name).filter(|_| object.is_none()).cloned();
        arguments.splice(..0, object.map(|object| (at, object)));
        self.apply(at, (name, own), &arguments, options)
    }

    /// Any `: Name := value, ...`, and the closing bracket.
    #[inline(never)]
    pub(super) fn options_and(&mut self, close: char) -> Parsed<Options<'a>> {
        let mut options = Vec::new();
        while self.dialect.goes_by_lines() && self.token.kind == Kind::Name {
            let (at, name) = (self.at(), self.advance());
            self.expect('=')?;
            options.push((at, name, self.expression()?));
            self.eat(',');
        }
        while self.eat(':') || self.eat(',') {
            let (at, name) = (self.at(), self.name("the name of an option")?);
            let is_text = name == "Class" && self.eat_phrase(":= \"GrpPC\"");
            if name == "Metabelian" && self.eat_phrase(":= false") {
                continue;
            }
            let value = if !is_text && self.eat_kind(Kind::Assign) { self.expression()? } else { Value::Other };
            options.push((at, name, value));
        }
        if self.eat(close) { Ok(options) } else { self.expected(&format!("`,` or `{close}`")) }
    }

    #[inline(never)]
    fn apply(
        &mut self,
        at: usize,
        (name, own): (&str, Option<Value>),
        arguments: &[(usize, Value)],
        mut options: Options,
    ) -> Parsed<Value> {
        let values: Vec<&Value> = arguments.iter().map(|argument| &argument.1).collect();
        match (own, &values[..]) {
            (None, _) => {}
            (Some(Value::Function(function)), _) if options.is_empty() => return self.invoke(at, &function, &values),
            (Some(parent), [x]) if self.dialect.goes_by_lines() && options.is_empty() => {
                return self.call_value(at, &parent, x);
            }
            (Some(other), _) => return other.mismatch(at, "a function without options"),
        }
        if self.dialect.goes_by_lines()
            && let Some(value) = self.on_objects(at, name, arguments, &values)?
        {
            return check_options(&options).map(|()| value);
        }
        let metabelian = options.extract_if(.., |option| option.1 == "Metabelian").count() > 0;
        let mut option = |key: &str| {
            let found = options.extract_if(.., |option| option.1 == key).last();
            found.map_or(Ok(0), |(at, _, value)| value.small(at))
        };
        let name = if self.dialect.goes_by_lines() { synonym(name) } else { name };
        let value = match (name, &values[..]) {
            ("pQuotient" | "PQuotient" | "EpimorphismPGroup", [group, p, class]) => {
                let class = match class.small(at)? {
                    0 if name == "pQuotient" => MAGMA_CLASS,
                    class => class,
                };
                self.p_quotient(at, group, [p.small(at)?, class, option("Exponent")?], metabelian)?
            }
            ("Pq" | "PqEpimorphism", _) if self.script.is_disturbed => {
                return fail(at, "a statement that was skipped could have pushed options for this call");
            }
            ("Pq" | "PqEpimorphism", [group]) => {
                let class = Some(option("ClassBound")?).filter(|&class| class != 0).unwrap_or(ANUPQ_CLASS);
                self.p_quotient(at, group, [option("Prime")?, class, option("Exponent")?], metabelian)?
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
            ("One" | "Identity" | "Id" | "Zero", [x @ (Value::Ring(_) | Value::Scalar(..))]) => {
                let ring = if let Value::Scalar(field, _) = x { &Value::Ring(Ring::Field(*field)) } else { x };
                self.coerce(at, ring, Value::Integer(u8::from(name != "Zero").into()))?
            }
            ("One" | "Identity" | "Id", [group]) => Value::Word(self.family(at, group)?, self.words.one()),
            ("GF" | "GaloisField" | "FiniteField", [q]) => Value::Ring(Ring::Field(q.field(at)?)),
            ("GF" | "GaloisField" | "FiniteField", [p, k]) => Value::Ring(Ring::Field(power(self, p, k)?.field(at)?)),
            ("Integers" | "IntegerRing" | "ResidueClassRing" | "ZmodnZ" | "ZmodpZ", [n]) => {
                Value::Ring(n.residues(at)?)
            }
            ("PolynomialRing", [field @ Value::Ring(_)] | [field @ Value::Ring(_), Value::Integer(_)]) => {
                Value::Ring(Ring::Polynomials(field.field(at)?))
            }
            ("PrimitiveRoot" | "PrimitiveRootMod", [p @ Value::Integer(_)]) => {
                Value::Integer(prime_field(at, p.small(at)?)?.primitive().into())
            }
            ("Z" | "PrimitiveElement" | "PrimitiveRoot", [_] | [_, _]) => {
                let field = if let [p, k] = values { power(self, p, k)?.field(at)? } else { values[0].field(at)? };
                Value::Scalar(field, field.primitive())
            }
            ("ZmodpZObj" | "ZmodnZObj", [x, n]) => self.element_of(at, n.residues(at)?, x)?,
            ("IdentityMat", [d, field]) => {
                let d = d.within(at, 1, GENERATORS, "the size")?;
                self.spend(d * d)?;
                Value::of_matrix(at, &Matrix::identity(field.field(at)?, d))?
            }
            ("ImmutableMatrix", [q @ Value::Integer(_), rows]) => {
                self.matrix_call(at, &[&Value::Ring(Ring::Field(q.field(at)?)), rows])?
            }
            ("ImmutableMatrix" | "Matrix", _) => self.matrix_call(at, values)?,
            ("PermList", [list]) => self.of_images(at, list)?,
            ("ParseRelators", [generators, Value::String(text)]) => self.parse_relators(at, generators, text)?,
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

    /// GAP's short words: a capital is an inverse, and an exponent needs no `^`.
    fn parse_relators(&mut self, at: usize, generators: &Value, text: &str) -> Parsed<Value> {
        let family = self.family(at, generators.first().unwrap_or(generators))?;
        let names = self.families[family].names.clone();
        self.spend(names.len() + text.len())?;
        if !names.iter().all(|name| matches!(name.as_bytes(), [b'a'..=b'z'])) {
            return fail(at, "`ParseRelators` is read only for generators that are named by one small letter");
        }
        let mut spelt = String::new();
        for c in text.chars().filter(|c| !c.is_whitespace()) {
            let follows_base = spelt.ends_with(|c: char| c.is_ascii_lowercase() || ")]".contains(c));
            match c {
                'A'..='Z' => spelt += &format!(" ({}^-1)", c.to_ascii_lowercase()),
                'a'..='z' => spelt.extend([' ', c]),
                '0'..='9' | '-' if follows_base => spelt.extend(['^', c]),
                _ => spelt.push(c),
            }
        }
        let (mut scope, mut equations) = (Scope::new(at, names)?, Vec::new());
        std::mem::swap(&mut scope.presentation.words, &mut self.words);
        let parsed = self.aside(at, &spelt, |parser| {
            loop {
                let mut sides = vec![parser.word(&mut scope)?];
                while parser.eat('=') {
                    sides.push(parser.word(&mut scope)?);
                }
                equations.push(if let [word] = sides[..] {
                    Value::Word(family, word)
                } else {
                    Value::Equation(family, sides.into())
                });
                if !parser.eat(',') {
                    return Ok(());
                }
            }
        });
        self.words = scope.presentation.words;
        parsed.and_then(|()| Value::list(at, equations))
    }

    pub(super) fn generators_of(&mut self, family: usize) -> Parsed<Vec<Value>> {
        let count = self.families[family].names.len();
        self.spend(count).map(|()| (0..count).map(|index| Value::Word(family, self.words.generator(index))).collect())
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
                Value::list(at, self.generators_of(self.family(at, group)?)?)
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
            ("FromTheLeftCollector", [count] | [count, Value::Other]) => {
                self.named_free_group(at, &[count]).map(Value::Collector)
            }
            ("SetRelativeOrder", [collector, g, order]) => self.set_order(at, collector, g, order),
            ("SetRelativeOrders", [collector, orders]) => self.set_orders(collector, orders.items(at)?),
            ("GroupByRws" | "GroupByRwsNC" | "PcpGroupByCollector" | "PcpGroupByCollectorNC", [collector]) => {
                self.collected(at, collector)
            }
            ("PcGroupCode", [code, order]) => packed(self, codes::gap(at, code.big(at)?, order.big(at)?)),
            ("SmallGroup", [order, number]) => {
                // A session that takes a group from the library may be about another, which it prints.
                self.script.prefers_printed = true;
                packed(self, Ok(small_groups::definition(at, order.big(at)?, number.big(at)?)?))
            }
            ("SmallGroup", [Value::List(list)]) if list.items.len() == 2 => {
                self.on_groups(at, name, arguments, &[&list.items[0].1, &list.items[1].1])
            }
            ("PCGroup", [Value::List(list)]) => {
                self.spend(list.items.len())?;
                let numbers: Vec<_> = list.items.iter().map(|(at, x)| x.big(*at)).collect::<Parsed<_>>()?;
                packed(self, codes::magma(at, &numbers))
            }
            // The map onto a p-quotient stands for that quotient.
            ("Image" | "Range" | "ImagesSource" | "EpimorphismQuotientSystem", [group @ Value::Group(entry, None)]) => {
                self.entries[*entry].name = None;
                Ok((*group).clone())
            }
            ("TrivialGroup", []) => self.generated(at, &[], None),
            ("Group" | "GroupWithGenerators" | "GroupByGenerators", [list @ Value::List(items), ..])
                if !list.is_matrix()
                    && values[1..].iter().all(|one| one.is_matrix() || one.first().is_none())
                    && values.len() < 3 =>
            {
                self.generated(at, &items.items, None)
            }
            ("Group", _) => self.generated(at, arguments, None),
            ("Sym" | "SymmetricGroup", [degree]) => {
                Ok(Value::Ambient(degree.within(at, 1, DEGREE, "the degree")?, None))
            }
            ("GL" | "GeneralLinearGroup", [d, ring]) | ("MatrixAlgebra" | "MatrixRing", [ring, d] | [ring, d, _]) => {
                Ok(Value::Ambient(d.within(at, 1, GENERATORS, "the size")?, Some(ring.ring(at)?)))
            }
            ("Subgroup", [Value::Ambient(_, field), generators]) => self.generated(at, generators.items(at)?, *field),
            ("Alt" | "AlternatingGroup", [degree]) => {
                Ok(Value::Special(degree.within(at, 1, DEGREE, "the degree")?, None))
            }
            ("SL" | "SpecialLinearGroup", [d, field]) => {
                Ok(Value::Special(d.within(at, 1, GENERATORS, "the size")?, Some(field.field(at)?)))
            }
            _ => self.named_group(at, name, values),
        }
    }

    /// A member of a family, or a product. A factor that has no name is only a step towards it.
    fn named_group<'v>(&mut self, at: usize, name: &str, values: &[&'v Value]) -> Parsed<Value> {
        let is_product = ["directproduct", "wreathproduct"].contains(&&*name.replace('_', "").to_lowercase());
        let mut factors = FxHashMap::default();
        for value in values.iter().filter(|_| is_product) {
            if let Value::Group(entry, _) = **value {
                let Entry { definition, stated, .. } = &self.entries[entry];
                let cells = if matches!(definition, Definition::Presented(..)) { FACTOR_CELLS } else { 0 };
                let factor = definition.as_construction(self.options, stated);
                factors.insert(entry, factor.map_err(|fault| Fault { at: fault.at.or(Some(at)), ..fault })?);
                self.spend(cells)?;
            }
        }
        let argument = |&value: &&'v Value| match *value {
            Value::Integer(ref x) => Some(Argument::Integer(x)),
            Value::String(ref text) => Some(Argument::Text(text)),
            Value::List(ref list) => {
                list.items.iter().map(|x| x.1.big(at).ok()).collect::<Option<_>>().map(Argument::Integers)
            }
            Value::Other => Some(Argument::Category),
            Value::Ambient(degree, None) => Some(Argument::Full(degree, None)),
            Value::Ambient(d, Some(Ring::Field(field))) => Some(Argument::Full(d, Some(field))),
            Value::Special(d, field) => Some(Argument::Special(d, field)),
            Value::Group(entry, _) => factors.get(&entry)?.clone().map(Argument::Group),
            _ => None,
        };
        let Some(arguments) = values.iter().map(argument).collect::<Option<Vec<_>>>() else { return unknown(at, name) };
        let Some(group) = construct(at, self.dialect, name, &arguments)? else { return unknown(at, name) };
        self.spend(group.size() / 4)?;
        for value in values {
            if let Value::Group(entry, _) = value {
                self.entries[*entry].is_step |= self.entries[*entry].name.is_none();
            }
        }
        let entry = self.define(at, Definition::Constructed(group));
        self.entries[entry].notices.push(format!("`{name}` is built on other generators than the system would choose"));
        Ok(Value::Group(entry, None))
    }

    pub(super) fn named_free_group(&mut self, at: usize, arguments: &[&Value]) -> Parsed<usize> {
        let string = |value: &Value| match value {
            Value::String(name)
                if name.starts_with(char::is_alphabetic)
                    && name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c)) =>
            {
                Ok(name.to_string())
            }
            _ => fail(at, "the name of a generator must be a string of letters and digits that begins with a letter"),
        };
        let origin = self.dialect.origin();
        let names = match arguments {
            [count @ Value::Integer(_), rest @ ..] if rest.len() < 2 => {
                let stem = rest.first().map_or(Ok(if origin == 0 { "x" } else { "f" }.into()), |stem| string(stem))?;
                (1..=count.within(at, 0, GENERATORS, "the number of generators")?)
                    .map(|i| format!("{stem}{}", i + origin - 1))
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
    let is_harmless =
        |name, value: &Value| is_among(name, STEERING) || name == "Class" && matches!(value, Value::Other);
    match options.iter().find(|(_, name, value)| !is_harmless(name, value)) {
        Some((at, name, _)) => {
            fail(*at, format!("the option {} could change the group, and is not understood", quoted(name)))
        }
        None => Ok(()),
    }
}

pub(super) fn unknown<T>(at: usize, name: &str) -> Parsed<T> {
    fail(at, format!("{} with these arguments is not understood", quoted(name)))
}
