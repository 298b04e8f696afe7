//! An orbit as text.

use baer::ask::{Input, Listed};
use baer::census::Orbit;
use baer::format::OutputFormat;
use baer::{Matrix, Space};
use itertools::Itertools;

/// The line of `--json`.
pub fn json(orbit: &Orbit) -> String {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        id: &'a str,
        #[serde(flatten)]
        space: &'a Space,
        autometry_order: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        group_aut_order: Option<String>,
    }
    crate::output::json(&Line {
        id: &orbit.id,
        space: &orbit.space,
        autometry_order: orbit.autometries.order.to_string(),
        group_aut_order: orbit.autometries.group_order(&orbit.space).map(|order| order.to_string()),
    })
}

/// The commutators and powers that are not trivial, such as `[x1,x2] = z1 z2^2`.
fn relations(space: &Space) -> String {
    let relation = |left: String, exponents: Vec<u32>| {
        let factor = |(k, e): (usize, &u32)| if *e == 1 { format!("z{}", k + 1) } else { format!("z{}^{e}", k + 1) };
        let word = exponents.iter().enumerate().filter(|(_, e)| **e != 0).map(factor).join(" ");
        (!word.is_empty()).then(|| format!("{left} = {word}"))
    };
    let commutator = |[i, j]: [usize; 2]| {
        relation(format!("[x{},x{}]", i + 1, j + 1), space.matrices().iter().map(|g| g[(i, j)]).collect())
    };
    let power = |i: usize| {
        let exponents = space.powers()?.transpose().row(i).to_vec();
        relation(format!("x{}^{}", i + 1, space.field().p()), exponents)
    };
    (0..space.n()).array_combinations().filter_map(commutator).chain((0..space.n()).filter_map(power)).join(", ")
}

/// A form as a sum of wedges, such as `e1∧e2 + 2 e3∧e4`.
fn wedges(form: &Matrix) -> String {
    let term = |[i, j]: [usize; 2]| match form[(i, j)] {
        0 => None,
        1 => Some(format!("e{}∧e{}", i + 1, j + 1)),
        c => Some(format!("{c} e{}∧e{}", i + 1, j + 1)),
    };
    (0..form.rows()).array_combinations().filter_map(term).join(" + ")
}

/// The line for a person.
pub fn text(orbit: &Orbit) -> String {
    let (space, order) = (&orbit.space, &orbit.autometries.order);
    let rest = match orbit.autometries.group_order(space) {
        Some(all) => format!("|Aut(G)| = {all}  {}", relations(space)),
        None => format!("autometries: {order}  <{}>", space.matrices().iter().map(wedges).join(", ")),
    };
    format!("{}  n = {}, m = {}  {}", orbit.id, space.n(), space.m(), rest.trim_end())
}

/// The record of the orbit that is listed as number `number`, counted from 1, without the format's ending.
pub fn record(group: &Input, number: u64, to: OutputFormat) -> baer::Result<String> {
    let text = group.write(Some(&format!("G{number}")), to)?;
    Ok(text.strip_suffix(to.ending()).unwrap_or(&text).into())
}

/// A group of p-class 3 or more, as far as it can be written before its place in the list is known.
pub enum Shown {
    Line(String),
    Unnumbered(Input, OutputFormat),
}

impl Shown {
    /// Without a format it is the line for a person.
    pub fn of(listed: Listed, to: Option<OutputFormat>) -> baer::Result<Self> {
        Ok(match to {
            None => Self::Line(crate::census::descendants::text(&listed)),
            Some(OutputFormat::Json) => Self::Line(crate::output::json(&listed)),
            Some(to) => Self::Unnumbered(listed.group, to),
        })
    }
}
