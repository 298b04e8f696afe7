//! The groups that a script builds.

use crate::Field;
use crate::format::definition::Definition;
use crate::format::text::paper::p_quotient;
use crate::format::text::parser::{Parsed, Parser, fail, prime_field};
use crate::format::text::value::{Family, Items, Ring, Value};
use crate::group::{Claims, Presentation, Relation, Word};
use crate::structure::families::Construction;
use crate::structure::families::construction::Form;
use rustc_hash::FxHashMap;

impl Parser<'_> {
    pub(super) fn free_group(&mut self, at: usize, names: Vec<String>) -> Parsed<usize> {
        self.check_generators(at, names.len())?;
        self.spend(2 * names.len())?;
        self.families.push(Family { names, relative_orders: FxHashMap::default(), rules: FxHashMap::default() });
        Ok(self.families.len() - 1)
    }

    pub(super) fn family(&self, at: usize, value: &Value) -> Parsed<usize> {
        match *value {
            Value::Free(family) | Value::Group(_, Some(family)) | Value::Word(family, _) => Ok(family),
            _ => value.mismatch(at, "a free or finitely presented group"),
        }
    }

    /// Gives each generator's name its value.
    pub(super) fn bind(&mut self, family: usize) -> Parsed<()> {
        self.spend(self.families[family].names.len())?;
        for (index, name) in self.families[family].names.iter().enumerate() {
            self.variables.insert(name.clone(), Value::Word(family, self.words.generator(index)));
        }
        Ok(())
    }

    pub(super) fn word_of(&mut self, at: usize, value: &Value, family: usize) -> Parsed<Word> {
        match *value {
            Value::Word(own, word) if own == family => Ok(word),
            Value::Word(..) => fail(at, "this word lies in another free group"),
            Value::Integer(ref one) if *one == 1.into() => Ok(self.words.one()),
            _ => value.mismatch(at, "a word in the generators"),
        }
    }

    /// Names a new group after its variable, and its generators as in Magma's `G<a, b> :=`.
    pub(super) fn christen(
        &mut self,
        at: usize,
        name: &str,
        value: &Value,
        generators: Option<Vec<String>>,
    ) -> Parsed<()> {
        match value {
            Value::Group(entry, _) => {
                let entry = &mut self.entries[*entry];
                if entry.name.is_none()
                    && let Definition::Presented(presentation, _) = &mut entry.definition
                {
                    let anonymous = presentation.names.iter_mut().filter(|own| own.starts_with("$."));
                    anonymous.for_each(|own| own.replace_range(..1, name));
                }
                entry.name.get_or_insert_with(|| name.into());
            }
            Value::List(list) if matches!(list.items.first(), Some((_, Value::Group(..)))) => {
                self.spend(list.items.len())?;
                for (k, (_, item)) in (1..).zip(&list.items) {
                    if let Value::Group(entry, _) = item {
                        self.entries[*entry].name.get_or_insert_with(|| format!("{name}[{k}]"));
                    }
                }
            }
            _ => {}
        }
        let Some(names) = generators else { return Ok(()) };
        match *value {
            Value::Ring(Ring::Field(field)) if names.len() == 1 && field.degree() > 1 => {
                self.variables.insert(names[0].clone(), Value::Scalar(field, field.primitive()));
            }
            Value::Ring(Ring::Polynomials(field)) => {
                self.spend(names.len().pow(2) / 8)?;
                self.variables.extend(names.into_iter().zip(0..).map(|(name, k)| (name, Value::variable(field, k))));
            }
            Value::Free(family) | Value::Group(_, Some(family)) => {
                // In Sage's `F.<a, b> = FreeGroup()` only the names say how many there are.
                let is_open = self.dialect.goes_by_lines()
                    && matches!(value, Value::Free(_))
                    && self.families[family].names.is_empty();
                if names.len() != self.families[family].names.len() && !is_open {
                    return fail(at, format!("the group has {} generators", self.families[family].names.len()));
                }
                if let Value::Group(entry, _) = *value
                    && let Definition::Presented(presentation, _) = &mut self.entries[entry].definition
                {
                    presentation.names.clone_from(&names);
                }
                self.families[family].names = names;
                self.bind(family)?;
            }
            _ => names.into_iter().for_each(|name| drop(self.variables.insert(name, Value::Other))),
        }
        Ok(())
    }

    /// A value that is a statement by itself. A bare list of permutations or matrices is the group they generate.
    pub(super) fn bare(&mut self, at: usize, value: &Value) -> Parsed<()> {
        let is_literal = self.text[at..].starts_with(['[', '(']);
        match value.items(at).ok().filter(|_| is_literal) {
            Some(items @ [(_, first), ..]) if matches!(first, Value::Permutation(_)) || first.is_matrix() => {
                self.generated(at, items, None).map(drop)
            }
            _ if self.entries.is_empty() && !self.text[at..].starts_with(char::is_alphabetic) => {
                fail(at, format!("expected a group or a space in one of the formats, found {}", value.kind()))
            }
            _ => Ok(()),
        }
    }

    fn relations(&mut self, family: usize, items: Items, relations: &mut Vec<Relation>) -> Parsed<()> {
        self.spend(items.len())?;
        for &(at, ref item) in items {
            match item {
                Value::Equation(own, sides) if *own == family => {
                    let right = sides.last().copied();
                    relations.extend(sides[..sides.len() - 1].iter().map(|&left| Relation { left, right, at }));
                }
                _ => relations.push(Relation { left: self.word_of(at, item, family)?, right: None, at }),
            }
        }
        Ok(())
    }

    /// Copies relations from the script's words into a presentation.
    pub(super) fn extend(&mut self, presentation: &mut Presentation, mut relations: Vec<Relation>) -> Parsed<()> {
        let sides = relations.iter_mut().flat_map(|relation| [Some(&mut relation.left), relation.right.as_mut()]);
        presentation.words.import(&self.words, &mut sides.flatten().collect::<Vec<_>>());
        relations.into_iter().for_each(|relation| presentation.add(relation));
        self.spend(presentation.words.len() + presentation.names.len())
    }

    /// The presentation of a group from which another is made. That group is no record of its own.
    fn step(&mut self, at: usize, base: &Value) -> Parsed<(Presentation, Claims, Vec<String>)> {
        match *base {
            Value::Free(family) => {
                Ok((Presentation::new(self.families[family].names.clone())?, Claims::default(), Vec::new()))
            }
            Value::Group(entry, _) => {
                self.script.steps.extend((!self.entries[entry].is_step).then_some(entry));
                let entry = &mut self.entries[entry];
                let Definition::Presented(presentation, claims) = &entry.definition else {
                    return fail(at, "only a group given by a presentation can be used here");
                };
                entry.is_step = true;
                let notice = entry.name.iter().map(|name| format!("{name} is read only as a step towards this group"));
                let step = (Presentation::clone(presentation), *claims, notice.collect());
                self.spend(step.0.words.len() + step.0.names.len()).map(|()| step)
            }
            _ => base.mismatch(at, "a free or finitely presented group"),
        }
    }

    pub(super) fn presented(
        &mut self,
        at: usize,
        (presentation, claims, notices): (Presentation, Claims, Vec<String>),
    ) -> usize {
        let entry = self.define(at, Definition::Presented(Box::new(presentation), claims));
        self.entries[entry].notices = notices;
        entry
    }

    /// `base / relators`. In GAP, a pair of words among them is an equation.
    pub(super) fn quotient(&mut self, at: usize, base: &Value, relators: Items) -> Parsed<Value> {
        let (family, mut relations) = (self.family(at, base)?, Vec::new());
        for item @ (here, value) in relators {
            match value.items(*here) {
                Ok([(_, left), (_, right)]) if !self.dialect.goes_by_lines() => {
                    let (left, right) = (self.word_of(*here, left, family)?, self.word_of(*here, right, family)?);
                    relations.push(Relation { left, right: Some(right), at: *here });
                }
                _ => self.relations(family, std::slice::from_ref(item), &mut relations)?,
            }
        }
        let mut step = self.step(at, base)?;
        self.extend(&mut step.0, relations)?;
        Ok(Value::Group(self.presented(at, step), Some(family)))
    }

    /// The same group, with omitted commutators trivial.
    pub(super) fn as_pc(&mut self, at: usize, base: &Value) -> Parsed<Value> {
        let (presentation, claims, _) = self.step(at, base)?;
        let presentation = presentation.with_sides();
        Ok(Value::Group(self.presented(at, (presentation, Claims { pc: true, ..claims }, Vec::new())), None))
    }

    /// The largest p-quotient of this class (0 for any), and of this exponent if there is one.
    pub(super) fn p_quotient(
        &mut self,
        at: usize,
        base: &Value,
        [p, class, exponent]: [i64; 3],
        metabelian: bool,
    ) -> Parsed<Value> {
        let (p, (presentation, claims, notices)) = (prime_field(at, p)?.p(), self.step(at, base)?);
        if claims.pc || claims.prime.is_some() {
            return fail(at, "a p-quotient is read only of a finitely presented group");
        }
        let claims = claims.with_p_class(u64::try_from(class).ok().filter(|&class| class > 0));
        let claims = p_quotient(Claims { metabelian, ..claims }, p, (exponent != 0).then_some((at, exponent)))?;
        Ok(Value::Group(self.presented(at, (presentation, claims, notices)), None))
    }

    /// The group that permutations or matrices generate.
    pub(super) fn generated(&mut self, at: usize, generators: Items, ring: Option<Ring>) -> Parsed<Value> {
        self.check_generators(at, generators.len())?;
        // Where every generator is given by a name of its own, the map uses those names.
        let name = |&(at, _): &(usize, Value)| {
            let token = crate::format::text::lexer::token(self.text, at, self.mode);
            let alone = matches!(self.spelling(self.after(token)), "," | ")" | "]" | ">");
            (alone && self.variables.contains_key(self.spelling(token))).then(|| self.spelling(token).to_owned())
        };
        let names: Option<Vec<String>> = generators.iter().map(name).collect();
        let names = names.filter(|names| itertools::Itertools::all_unique(&mut names.iter()));
        let ring = ring.or_else(|| generators.first()?.1.unusual_ring());
        let definition = if let Some(ring @ Ring::Residues(n)) = ring {
            let mut matrices = Vec::new();
            for (at, x) in generators {
                let matrix = self.matrix_over(*at, generators[0].1.items(*at)?.len(), ring, x)?;
                let row =
                    |(at, row): &(usize, Value)| row.items(*at)?.iter().map(|(at, x)| x.residue(*at, n)).collect();
                matrices.push(matrix.items(*at)?.iter().map(row).collect::<Parsed<_>>()?);
            }
            Definition::Residues(n, matrices, names)
        } else if generators.first().is_some_and(|(_, first)| first.is_matrix()) {
            let mut field = ring.map(|ring| Value::Ring(ring).field(at)).transpose()?;
            if field.is_none() {
                generators.iter().try_for_each(|(at, x)| self.widen(*at, x, &mut field))?;
            }
            match field {
                Some(field) => self.matrices(generators, field, names)?,
                None => self.integer_matrices(at, generators, names)?,
            }
        } else {
            let images = generators.iter().map(|(at, x)| match x {
                Value::Permutation(x) => self.spend(x.len() / 8).map(|()| x.to_vec()),
                _ => x.mismatch(*at, "a permutation or a matrix"),
            });
            Definition::Permutations(images.collect::<Parsed<_>>()?, names)
        };
        Ok(Value::Group(self.define(at, definition), None))
    }

    fn matrices(&mut self, generators: Items, field: Field, names: Option<Vec<String>>) -> Parsed<Definition> {
        let matrices = generators.iter().map(|(at, x)| self.matrix(*at, x, field));
        Ok(Definition::Matrices(matrices.collect::<Parsed<_>>()?, names))
    }

    /// A finite group of integer matrices is the same modulo an odd prime, and also modulo 2 if no entry is negative.
    /// So only then may `--prime` say what is meant.
    fn integer_matrices(&mut self, at: usize, generators: Items, names: Option<Vec<String>>) -> Parsed<Definition> {
        let row = |(at, row): &(usize, Value)| row.items(*at)?.iter().map(|(at, x)| x.small(*at)).collect();
        let rows = |(at, x): &(usize, Value)| x.items(*at)?.iter().map(row).collect();
        let matrices: Vec<Vec<Vec<i64>>> = generators.iter().map(rows).collect::<Parsed<_>>()?;
        let has_negative = matrices.iter().flatten().flatten().any(|&x| x < 0);
        if let Some(p) = self.options.prime.filter(|&p| p > 2 || !has_negative) {
            self.remarks.push((at, format!("the integer matrices are taken modulo {p}")));
            return self.matrices(generators, prime_field(at, p.into())?, names);
        }
        let group = Construction::of_integer_matrices(&matrices);
        self.spend(group.as_ref().map_or(1 << 21, Construction::size))?;
        match group {
            Some(Construction(Form::Permutations(action))) => Ok(Definition::Permutations(action, names)),
            _ => fail(
                at,
                "over the integers these give no finite group within the limit; for GF(p), multiply them by Z(p)^0",
            ),
        }
    }
}
