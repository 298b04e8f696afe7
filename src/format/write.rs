//! Writing a space, or its group.
//!
//! A group is written on generators x1, ..., xn and central z1, ..., zm, where [xi, xj] is the product of the zk to
//! the (i, j) entries of the matrices, and xi^p likewise from the powers. Reading it back gives the same matrices.

use std::io::{self, Write};

use itertools::Itertools;

use super::output::{OutputFormat, identifier};
use super::relations::{Presented, Relations};
use crate::group::{Group, HigherGroup};
use crate::{Error, Result, Space};

/// The text of a space, or of its group, ending in a newline.
///
/// Formats of groups fail as [`Group::new`] does, and tables for an order above 20,000.
pub fn write(space: &Space, name: Option<&str>, format: OutputFormat) -> Result<String> {
    let mut bytes = Vec::new();
    write_to(&mut bytes, space, name, format)?.map_err(|error| Error::Internal(error.to_string()))?;
    String::from_utf8(bytes).map_err(|error| Error::Internal(error.to_string()))
}

/// As [`write()`], without holding the text. The outer error comes before any output; the inner one is the writer's.
pub fn write_to(
    out: &mut dyn Write,
    space: &Space,
    name: Option<&str>,
    format: OutputFormat,
) -> Result<io::Result<()>> {
    Ok(match format {
        OutputFormat::Json => json(out, space, name),
        OutputFormat::Forms if space.field().degree() > 1 => {
            return Err(Error::Invalid(format!(
                "linear forms are written only over prime fields, not {}",
                space.field()
            )));
        }
        OutputFormat::Forms => space.refuse_powers("a matrix of linear forms").map(|()| forms(out, space, name))?,
        OutputFormat::Table | OutputFormat::Csv => {
            let group = Group::new(space)?;
            Relations::of(Presented::Space(group.space())).table(out, group.table()?, format)
        }
        _ => Relations::of(Presented::Space(Group::new(space)?.space())).text(out, name, format),
    })
}

/// As [`write_to`], for a group of p-class 3 or more.
pub(crate) fn write_higher(
    out: &mut dyn Write,
    group: &HigherGroup,
    name: Option<&str>,
    format: OutputFormat,
) -> Result<io::Result<()>> {
    let relations = Relations::of(Presented::Weighted(group.group()));
    Ok(match format {
        OutputFormat::Json => json(out, group, name),
        OutputFormat::Forms => return Err(group.has_no_space()),
        OutputFormat::Table | OutputFormat::Csv => relations.table(out, group.table()?, format),
        _ => relations.text(out, name, format),
    })
}

fn json(out: &mut dyn Write, group: &impl serde::Serialize, name: Option<&str>) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Named<'a, G> {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        #[serde(flatten)]
        group: &'a G,
    }
    // Each entry is a write of its own, which is too dear through a trait object.
    let mut buffer = io::BufWriter::new(out);
    serde_json::to_writer(&mut buffer, &Named { name, group })?;
    writeln!(buffer.into_inner().map_err(io::IntoInnerError::into_error)?)
}

fn forms(out: &mut dyn Write, space: &Space, name: Option<&str>) -> io::Result<()> {
    let (p, n) = (space.field().p(), space.n());
    let entry = |i: usize, j: usize| {
        let terms = space.matrices().iter().zip(1..).filter(|(g, _)| g[(i, j)] != 0).map(|(g, k)| {
            let (sign, c) = if g[(i, j)] > p / 2 { ('-', p - g[(i, j)]) } else { ('+', g[(i, j)]) };
            if c == 1 { format!("{sign}y{k}") } else { format!("{sign}{c}*y{k}") }
        });
        let sum: String = terms.collect();
        if sum.is_empty() { "0".into() } else { sum.trim_start_matches('+').to_owned() }
    };
    let rows = (0..n).map(|i| format!("[{}]", (0..n).map(|j| entry(i, j)).join(", ")));
    let name = name.map(|name| format!("{} =\n", identifier(Some(name)))).unwrap_or_default();
    match n {
        0 => writeln!(out, "p = {p}\n{name}\\begin{{pmatrix}}\\end{{pmatrix}}"),
        _ => writeln!(out, "p = {p}\n{name}[{}]", rows.format(",\n ")),
    }
}
