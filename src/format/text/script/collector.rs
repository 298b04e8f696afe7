//! Pc groups that a script builds rule by rule.

use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{Items, Value};
use crate::group::{Claims, Fault, Presentation, Relation, Word};

impl Parser<'_> {
    pub(super) fn collector(&mut self, at: usize, free: &Value, orders: Items) -> Parsed<Value> {
        let collector = Value::Collector(self.family(at, free)?);
        self.set_orders(&collector, orders).map(|_| collector)
    }

    pub(super) fn set_orders(&mut self, collector: &Value, orders: Items) -> Parsed<Value> {
        self.spend(orders.len())?;
        for (g, (here, order)) in (1..).zip(orders) {
            self.set_order(*here, collector, &Value::Integer(g.into()), order)?;
        }
        Ok(Value::Other)
    }

    pub(super) fn set_order(&mut self, at: usize, collector: &Value, g: &Value, order: &Value) -> Parsed<Value> {
        let &Value::Collector(family) = collector else { return collector.mismatch(at, "a collector") };
        let own = &mut self.families[family];
        let g = g.within(at, 1, own.names.len(), "the number of a generator")? - 1;
        match own.relative_orders.insert(g, order.small(at)?) {
            None => Ok(Value::Other),
            Some(_) => fail(at, "a collector needs a free group of its own, and one relative order for each generator"),
        }
    }

    fn relative_order(&self, at: usize, family: usize, g: usize) -> Parsed<i64> {
        let order = self.families[family].relative_orders.get(&g).filter(|&&order| order > 1);
        order.copied().ok_or_else(|| Fault::new(at, format!("generator {} has no finite relative order", g + 1)))
    }

    /// A word, or the numbers of its generators with their exponents: Oscar's `[3 => 1]`, or GAP's `[3, 1]`.
    fn rule_value(&mut self, at: usize, value: &Value, family: usize) -> Parsed<Word> {
        let Ok(items) = value.items(at) else { return self.word_of(at, value, family) };
        self.spend(items.len())?;
        let numbers = items.iter().flat_map(|item| item.1.items(at).unwrap_or(std::slice::from_ref(item)));
        let mut factors = Vec::new();
        for pair in numbers.collect::<Vec<_>>().chunks(2) {
            let [(_, g), (_, exponent)] = pair else { return fail(at, "each generator needs its exponent") };
            let generator = self.numbered_generator(at, &Value::Free(family), g)?;
            let generator = self.word_of(at, &generator, family)?;
            factors.push(self.words.power(generator, exponent.small(at)?));
        }
        Ok(self.words.product_of(&factors))
    }

    /// `SetPower`, `SetCommutator` or `SetConjugate`, with its arguments after the collector.
    pub(super) fn set_rule(&mut self, at: usize, call: &str, collector: &Value, arguments: Items) -> Parsed<()> {
        let &Value::Collector(family) = collector else { return collector.mismatch(at, "a collector") };
        self.spend(4)?;
        let count = self.families[family].names.len();
        let index = |(at, x): &(usize, Value)| x.within(*at, 1, count, "the number of a generator").map(|i| i - 1);
        let (j, i, value) = match (call, arguments) {
            ("SetPower", [i, value]) => (index(i)?, index(i)?, value),
            ("SetCommutator" | "SetConjugate", [j, i, value]) if index(i)? < index(j)? => (index(j)?, index(i)?, value),
            _ => return fail(at, format!("these are not the arguments of {call}")),
        };
        let (x, y) = (self.words.generator(j), self.words.generator(i));
        let left = match call {
            "SetPower" => self.relative_order(at, family, i).map(|order| self.words.power(x, order))?,
            "SetCommutator" => self.words.commutator(x, y),
            _ => self.words.conjugate(x, y),
        };
        let right = Some(self.rule_value(value.0, &value.1, family)?);
        self.families[family].rules.insert((i, j), Relation { left, right, at });
        Ok(())
    }

    pub(super) fn collected(&mut self, at: usize, collector: &Value) -> Parsed<Value> {
        let &Value::Collector(family) = collector else { return collector.mismatch(at, "a collector") };
        let own = &self.families[family];
        let mut presentation = Presentation::new(own.names.clone())?;
        for g in (0..own.names.len()).filter(|&g| !own.rules.contains_key(&(g, g))) {
            presentation.add_power(g, self.relative_order(at, family, g)?, None, at);
        }
        let mut relations: Vec<Relation> = own.rules.values().copied().collect();
        relations.sort_by_key(|relation| relation.left);
        self.extend(&mut presentation, relations)?;
        Ok(Value::Group(self.presented(at, (presentation, Claims { pc: true, ..Claims::default() }, Vec::new())), None))
    }

    /// The one loop that is followed: `for x in r do SetPower(rws, x[1], x[2]); od`, and its like.
    pub(super) fn collector_loop(&mut self) -> Parsed<()> {
        let at = self.at();
        let words: Vec<_> = self.ahead().take(32).map(|token| self.spelling(token)).collect();
        if let ["for", x, "in", list, "do", call @ ("SetPower" | "SetCommutator" | "SetConjugate"), "(", rws, ..] =
            words[..]
        {
            let arguments: String =
                (1..=if call == "SetPower" { 2 } else { 3 }).map(|i| format!(" , {x} [ {i} ]")).collect();
            let (list, collector) = (self.variables.get(list).cloned(), self.variables.get(rws).cloned());
            if let Some((list, collector)) = list.zip(collector)
                && self.eat_phrase(&format!("{}{arguments} ) ; od", words[..8].join(" ")))
            {
                for (here, item) in list.items(at)? {
                    self.set_rule(*here, call, &collector, item.items(*here)?)?;
                }
                self.variables.insert(x.into(), Value::Other);
                return Ok(());
            }
        }
        fail(at, "this loop is not followed")
    }
}
