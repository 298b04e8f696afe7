//! The invariants of a space, and of its group.

use itertools::Itertools;
use serde_json::json;

use super::Class2;
use crate::ask::numbers::factored_if_long;
use crate::ask::parts::{Effort, Figure, Invariants};
use crate::structure::{self, AdjointType, CentroidType, Counts};
use crate::{Control, Result, Space, paper};

impl Class2 {
    pub(in crate::ask) fn invariants(&self, effort: Effort, control: &Control) -> Result<Invariants> {
        let space = self.space();
        let mut sheet = Sheet { space, effort, control, found: Invariants::new(self.dimensions()) };
        let radical = space.radical().dim();
        if space.has_group() {
            sheet.add_group(radical)?;
        }
        sheet.add_ranks(radical)?;
        sheet.add_algebras()?;
        if effort.independence {
            let dimension = paper::largest_independent_subspace(space, control)?.rows();
            sheet.found.add("independence_number", "independence number", Figure::small(dimension));
        }
        if effort.carrier {
            let dimension = paper::least_carrier(space, control)?.rows();
            sheet.found.add("least_carrier_dim", "least carrying dimension", Figure::small(dimension));
        }
        Ok(sheet.found)
    }
}

struct Sheet<'a> {
    space: &'a Space,
    effort: Effort,
    control: &'a Control,
    found: Invariants,
}

type Counter = fn(&Space, u64, &Control) -> Result<Option<Counts>>;

impl Sheet<'_> {
    fn attempt<T>(&self, work: impl FnOnce(&Space, &Control) -> Result<T>) -> Result<Option<T>> {
        self.effort.attempt(self.control, |control| work(self.space, control).map(Some))
    }

    /// The most ranks that a figure may compute.
    fn limit(&self) -> u64 {
        let each = (self.space.n() as u64).max(10).pow(3);
        if self.effort.full { u64::MAX } else { (Effort::OPERATIONS / each).max(100) }
    }

    fn power(&self, exponent: usize) -> Figure {
        Figure::power(self.space.field().q(), exponent)
    }

    /// How often each value occurs. JSON has the value under `key`.
    fn tally(&self, counter: Counter, key: &str, shown: impl Fn(usize) -> Figure) -> Result<Option<Figure>> {
        let Some(counts) = self.attempt(|space, control| counter(space, self.limit(), control))?.flatten() else {
            return Ok(None);
        };
        let p = self.space.field().p();
        let mut phrases =
            counts.iter().map(|(&x, count)| format!("{} of {key} {}", factored_if_long(count, p), shown(x).text));
        let objects = counts.iter().map(|(&x, count)| json!({key: shown(x).value, "count": count.to_string()}));
        Ok(Some(Figure { text: phrases.join(", "), value: objects.collect() }))
    }

    fn add_group(&mut self, radical: usize) -> Result<()> {
        let space = self.space;
        let (n, m) = (space.n(), space.m());
        let names = self.attempt(structure::names)?;
        if names.as_ref().is_none_or(|names| !names.is_empty()) {
            self.found.add(
                "known_as",
                "known as",
                names.map(|names| Figure { text: names.join("; "), value: names.into() }),
            );
        }
        let exponent = if space.powers().is_some() && m > 0 { 2 } else { n.min(1) };
        self.found.add("order", "order", self.power(n + m));
        self.found.add("exponent", "exponent", self.power(exponent));
        self.found.add("centre_order", "centre", self.power(radical + m));
        self.found.add("derived_order", "derived subgroup", self.power(space.without_powers().m()));

        let classes = self.attempt(|space, control| structure::conjugacy_classes(space, self.limit(), control))?;
        let figure =
            |count| Figure { text: factored_if_long(&count, space.field().p()), value: count.to_string().into() };
        self.found.add("conjugacy_classes", "conjugacy classes", classes.flatten().map(figure));
        let sizes = self.tally(structure::class_sizes, "size", |k| self.power(k))?;
        self.found.add("class_sizes", "class sizes", sizes);
        let degrees = self.tally(structure::character_degrees, "degree", |k| self.power(k))?;
        self.found.add("character_degrees", "characters", degrees);
        Ok(())
    }

    fn add_ranks(&mut self, radical: usize) -> Result<()> {
        self.found.add("radical_dim", "dimension of the radical", Figure::small(radical));
        self.found.add("form_ranks", "forms", self.tally(structure::form_ranks, "rank", Figure::small)?);
        self.found.add("vector_ranks", "vectors", self.tally(structure::vector_ranks, "rank", Figure::small)?);
        Ok(())
    }

    fn add_algebras(&mut self) -> Result<()> {
        let q = self.space.field().q();
        let centroid = self.attempt(structure::centroid_type)?;
        self.found.add("genus", "genus", centroid.as_ref().map(|centroid| Figure::small(centroid.genus)));
        self.found.add("centroid", "centroid", centroid.map(|centroid| of_centroid(q, centroid)));
        if self.space.field().p() > 2 {
            let adjoint = self.attempt(structure::adjoint_type)?;
            self.found.add("adjoint", "adjoint algebra", adjoint.map(|adjoint| of_adjoint(q, adjoint)));
        }
        Ok(())
    }
}

fn extension(q: u32, degree: usize) -> String {
    if degree == 1 { format!("GF({q})") } else { format!("GF({q}^{degree})") }
}

fn with_parts(start: String, parts: &str) -> String {
    if parts.is_empty() { start } else { format!("{start}; {parts}") }
}

fn of_centroid(q: u32, CentroidType { dim, degrees, .. }: CentroidType) -> Figure {
    let fields = degrees.iter().map(|&degree| extension(q, degree)).join(" x ");
    Figure { text: with_parts(format!("dimension {dim}"), &fields), value: json!({"dim": dim, "degrees": degrees}) }
}

fn of_adjoint(q: u32, AdjointType { dim, radical_dim, factors, .. }: AdjointType) -> Figure {
    let names = factors.iter().map(|x| format!("{} of size {} over {}", x.involution, x.size, extension(q, x.degree)));
    let mut runs =
        names.dedup_with_count().map(|(count, name)| if count == 1 { name } else { format!("{count} x {name}") });
    let objects = factors.iter().map(|x| json!({"type": x.involution.to_string(), "size": x.size, "degree": x.degree}));
    Figure {
        text: with_parts(format!("dimension {dim}, radical {radical_dim}"), &runs.join(", ")),
        value: json!({"dim": dim, "radical_dim": radical_dim, "factors": objects.collect_vec()}),
    }
}
