//! The invariants of a group of p-class 3 or more.

use itertools::Itertools;
use serde_json::json;

use super::Higher;
use crate::ask::numbers::factored_if_long;
use crate::ask::parts::{Effort, Figure, Invariants};
use crate::{BigUint, Control, Error, Result};

fn list(figures: Vec<Figure>, between: &str) -> Figure {
    Figure {
        text: figures.iter().map(|figure| &figure.text).join(between),
        value: figures.into_iter().map(|figure| figure.value).collect(),
    }
}

impl Higher {
    pub(in crate::ask) fn invariants(&self, effort: Effort, control: &Control) -> Result<Invariants> {
        if effort.independence || effort.carrier {
            return Err(self.0.has_no_space());
        }
        let group = self.group();
        let p = group.field().p();
        let power = |exponent: usize| Figure::power(p, exponent);
        let powers = |exponents: &Vec<usize>| list(exponents.iter().copied().map(power).collect(), " x ");
        let factors = group.lower_central_factors(control)?;
        let derived = group.derived_series(control)?;
        let abelianisation = factors.first().ok_or_else(|| Error::Internal("a group has no factors".into()))?;

        let mut found = Invariants::new(self.dimensions());
        found.add("order", "order", power(group.length()));
        found.add("p_class", "p-class", Figure::small(group.p_class()));
        found.add("nilpotency_class", "nilpotency class", Figure::small(factors.len()));
        found.add("derived_length", "derived length", Figure::small(derived.len()));
        let exponent = effort.attempt(control, |control| group.exponent_length(factors.len(), control).map(Some))?;
        found.add("exponent", "exponent", exponent.map(power));
        found.add("centre_order", "centre", power(group.centre(control)?.len()));
        found.add("derived_order", "derived subgroup", power(derived.get(1).copied().unwrap_or(0)));
        found.add("abelian_invariants", "abelianisation", powers(abelianisation));
        found.add("lower_central_factors", "lower central factors", list(factors.iter().map(powers).collect(), ", "));
        let ranks = group.layer_ranks().into_iter().map(Figure::small).collect();
        found.add("layer_ranks", "ranks of p-central layers", list(ranks, ", "));

        let sizes = effort.attempt(control, |control| group.class_sizes(control).map(Some))?;
        let total = sizes.as_ref().map(|sizes| sizes.values().sum::<BigUint>());
        let total = total.map(|count| Figure { text: factored_if_long(&count, p), value: count.to_string().into() });
        found.add("conjugacy_classes", "conjugacy classes", total);
        let of_size = |(size, count): (usize, BigUint)| Figure {
            text: format!("{} of size {}", factored_if_long(&count, p), power(size).text),
            value: json!({"size": power(size).value, "count": count.to_string()}),
        };
        found.add(
            "class_sizes",
            "class sizes",
            sizes.map(|sizes| list(sizes.into_iter().map(of_size).collect(), ", ")),
        );
        Ok(found)
    }
}
