//! Writing a space, or its group.
//!
//! A group is written on generators x1, ..., xn and central z1, ..., zm, where [xi, xj] is the product of the zk to
//! the (i, j) entries of the matrices, and xi^p likewise from the powers. Reading it back gives the same matrices.

use std::io::{self, Write};

use itertools::Itertools;

use crate::group::Group;
use crate::{Error, Matrix, Result, Space};

/// A format that can be written. Each can be read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum OutputFormat {
    /// The space, as one line of JSON
    Json,
    /// The space, as a skew matrix of linear forms over a prime field
    Forms,
    /// The Cayley table, with elements numbered from 0 and no headers
    Table,
    /// The Cayley table with headers and commas, with words as labels
    Csv,
    /// A presentation as papers write it
    Presentation,
    /// The same in LaTeX
    Latex,
    /// GAP code for a pc group
    Gap,
    /// Magma code for a pc group
    Magma,
    /// Keyword input for ANUPQ's pq -k
    Anupq,
}

/// The option of its menu that ends `pq`.
const ANUPQ_EXIT: &str = "0\n";

impl OutputFormat {
    /// What a text ends with, and a file of several groups should hold only once, after the last.
    pub fn ending(self) -> &'static str {
        if self == Self::Anupq { ANUPQ_EXIT } else { "" }
    }

    /// Whether texts of several groups, one after another, are a file of those groups.
    pub fn is_concatenable(self) -> bool {
        !matches!(self, Self::Table | Self::Csv)
    }
}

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
    let group = || Group::new(space);
    Ok(match format {
        OutputFormat::Json => json(out, space, name),
        OutputFormat::Forms if space.field().degree() > 1 => {
            return Err(Error::Invalid(format!(
                "linear forms are written only over prime fields, not {}",
                space.field()
            )));
        }
        OutputFormat::Forms => space.refuse_powers("a matrix of linear forms").map(|()| forms(out, space, name))?,
        OutputFormat::Table => {
            let rows = group()?.table()?;
            table(
                out,
                rows,
                &(0..group()?.order().try_into().unwrap_or(0usize)).map(|x| x.to_string()).collect_vec(),
                false,
            )
        }
        OutputFormat::Csv => table(out, group()?.table()?, &element_words(&group()?), true),
        OutputFormat::Presentation => Relations::plain(&group()?).presentation(out, name),
        OutputFormat::Latex => Relations { latex: true, ..Relations::plain(&group()?) }.presentation(out, name),
        OutputFormat::Gap => Relations::plain(&group()?).gap(out, &identifier(name)),
        OutputFormat::Magma => Relations::plain(&group()?).magma(out, &identifier(name)),
        OutputFormat::Anupq => Relations::plain(&group()?).anupq(out, &identifier(name)),
    })
}

/// A name that GAP and Magma take as a new variable, whatever the user's name holds.
pub(super) fn identifier(name: Option<&str>) -> String {
    let name = name.unwrap_or("G");
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).join("_");
    let words: String = words.chars().take(64).collect();
    // One capital with digits, or a name with an underscore and a small letter, is none of theirs.
    let is_letter = words.starts_with(|c: char| c.is_ascii_uppercase() && !"EXZ".contains(c))
        && words[1..].bytes().all(|b| b.is_ascii_digit());
    let is_compound = words.contains('_')
        && words.starts_with(|c: char| c.is_ascii_lowercase() || c == 'G')
        && !words.starts_with("GAP");
    if is_letter || is_compound { words } else { format!("G_{words}") }
}

fn json(out: &mut dyn Write, space: &Space, name: Option<&str>) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Named<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        #[serde(flatten)]
        space: &'a Space,
    }
    // Each entry is a write of its own, which is too dear through a trait object.
    let mut buffer = io::BufWriter::new(out);
    serde_json::to_writer(&mut buffer, &Named { name, space })?;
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

/// The elements in the order of [`Group::table`].
fn element_words(group: &Group) -> Vec<String> {
    let (relations, p) = (Relations::plain(group), group.space().field().p());
    let extend = |words: Vec<String>, g: usize| {
        let powers = words.into_iter().cartesian_product(0..p);
        powers.map(|(word, e)| if e == 0 { word } else { format!("{word}*{}", relations.power(g, e)) }).collect()
    };
    let words = (0..relations.count()).fold(vec![String::new()], extend);
    words.into_iter().map(|word| word.get(1..).unwrap_or("1").to_owned()).collect()
}

fn table(
    out: &mut dyn Write,
    rows: impl Iterator<Item = Vec<u32>>,
    labels: &[String],
    headers: bool,
) -> io::Result<()> {
    if labels.len() == 1 {
        return writeln!(out, "[[1]]");
    }
    if headers {
        writeln!(out, "*,{}", labels.join(","))?;
    }
    let mut line = Vec::new();
    for (x, row) in (0..).zip(rows) {
        line.clear();
        for y in headers.then_some(x).into_iter().chain(row) {
            line.extend(labels[y as usize].as_bytes());
            line.push(if headers { b',' } else { b' ' });
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}

/// The pc presentation of a group, in one notation.
#[derive(Clone, Copy)]
struct Relations<'a> {
    space: &'a Space,
    latex: bool,
}

impl<'a> Relations<'a> {
    fn plain(group: &'a Group) -> Self {
        Self { space: group.space(), latex: false }
    }

    fn count(self) -> usize {
        self.space.n() + self.space.m()
    }

    fn name(self, g: usize) -> String {
        let (stem, index) = g.checked_sub(self.space.n()).map_or(('x', g + 1), |k| ('z', k + 1));
        if self.latex { format!("{stem}_{{{index}}}") } else { format!("{stem}{index}") }
    }

    fn names(self) -> String {
        (0..self.count()).map(|g| self.name(g)).join(", ")
    }

    fn power(self, g: usize, e: u32) -> String {
        match (e, self.latex) {
            (1, _) => self.name(g),
            (_, true) => format!("{}^{{{e}}}", self.name(g)),
            (_, false) => format!("{}^{e}", self.name(g)),
        }
    }

    /// For i < j, the generators and exponents whose product is [xj, xi].
    fn commutators(self) -> impl Iterator<Item = (usize, usize, Vec<(usize, u32)>)> {
        (0..self.space.n()).flat_map(move |i| (i + 1..self.space.n()).map(move |j| (i, j))).map(move |(i, j)| {
            let exponents = self.space.matrices().iter().map(|g| g[(j, i)]);
            (j, i, (self.space.n()..).zip(exponents).filter(|&(_, e)| e != 0).collect())
        })
    }

    /// For each generator, the generators and exponents whose product is its p-th power.
    fn powers(self) -> impl Iterator<Item = (usize, Vec<(usize, u32)>)> {
        (0..self.count()).map(move |i| {
            let rows = self.space.powers().filter(|_| i < self.space.n()).into_iter().flat_map(Matrix::iter_rows);
            (i, (self.space.n()..).zip(rows.map(|row| row[i])).filter(|&(_, e)| e != 0).collect())
        })
    }

    fn word(self, value: &[(usize, u32)], times: &str) -> String {
        value.iter().map(|&(g, e)| self.power(g, e)).join(if self.latex { " " } else { times })
    }

    /// The power relations; `trivial` ends those without a value.
    fn power_relations(self, times: &str, trivial: &str) -> impl Iterator<Item = String> {
        self.powers().map(move |(g, value)| match self.power(g, self.space.field().p()) {
            power if value.is_empty() => power + trivial,
            power => format!("{power} = {}", self.word(&value, times)),
        })
    }

    /// The commutators that are not trivial, with their values as text.
    fn nontrivial(self) -> impl Iterator<Item = (String, String, String)> {
        let nontrivial = self.commutators().filter(|(.., value)| !value.is_empty());
        nontrivial.map(move |(j, i, value)| (self.name(j), self.name(i), self.word(&value, "*")))
    }

    fn presentation(self, out: &mut dyn Write, name: Option<&str>) -> io::Result<()> {
        let (p, names) = (self.space.field().p(), self.names());
        let name = name.map(|name| identifier(Some(name)));
        let name = name
            .map(|name| format!("{} = ", if self.latex { name.replace('_', "") } else { name }))
            .unwrap_or_default();
        if self.latex { writeln!(out, "${name}\\langle {names} \\mid") } else { writeln!(out, "{name}< {names} |") }?;
        let has_powers = self.space.powers().is_some();
        self.power_relations("*", " = 1")
            .take_while(|_| has_powers)
            .try_for_each(|power| writeln!(out, "  {power},"))?;
        self.nontrivial().try_for_each(|(y, x, value)| writeln!(out, "  [{y}, {x}] = {value},"))?;
        match self.latex {
            true if has_powers => {
                writeln!(out, "  \\text{{all other commutators trivial}},\\ \\text{{exponent-{p} class }} 2 \\rangle$")
            }
            false if has_powers => writeln!(out, "  all other commutators trivial, exponent-{p} class 2 >"),
            true => writeln!(
                out,
                "  \\text{{all other commutators trivial}},\\ \\text{{class }} 2,\\ \\text{{exponent }} {p} \\rangle$"
            ),
            false => writeln!(out, "  all other commutators trivial, class 2, exponent {p} >"),
        }
    }

    fn gap(self, out: &mut dyn Write, name: &str) -> io::Result<()> {
        if self.count() == 0 {
            return writeln!(out, "{name} := TrivialGroup();;");
        }
        let names = (0..self.count()).map(|g| format!("\"{}\"", self.name(g))).join(", ");
        let orders = std::iter::repeat_n(self.space.field().p(), self.count()).join(", ");
        writeln!(out, "{name} := function()\n  local F, g, rws;\n  F := FreeGroup(IsSyllableWordsFamily, [{names}]);")?;
        writeln!(out, "  g := GeneratorsOfGroup(F);\n  rws := SingleCollector(F, [{orders}]);")?;
        let factor =
            |&(g, e): &(usize, u32)| if e == 1 { format!("g[{}]", g + 1) } else { format!("g[{}]^{e}", g + 1) };
        for (i, value) in self.powers().filter(|(_, value)| !value.is_empty()) {
            writeln!(out, "  SetPower(rws, {}, {});", i + 1, value.iter().map(factor).join("*"))?;
        }
        for (j, i, value) in self.commutators().filter(|(.., value)| !value.is_empty()) {
            writeln!(out, "  SetCommutator(rws, {}, {}, {});", j + 1, i + 1, value.iter().map(factor).join("*"))?;
        }
        writeln!(out, "  return GroupByRwsNC(rws);\nend;;\n{name} := {name}();;")
    }

    fn magma(self, out: &mut dyn Write, name: &str) -> io::Result<()> {
        if self.count() == 0 {
            return writeln!(out, "{name} := PermutationGroup< 1 | >;");
        }
        let powers = self.power_relations("*", "").join(", ");
        write!(out, "{name} := PolycyclicGroup< {} |\n  {powers}", self.names())?;
        self.nontrivial().try_for_each(|(y, x, value)| write!(out, ",\n  {y}^{x} = {y}*{value}"))?;
        writeln!(out, " >;")
    }

    fn anupq(self, out: &mut dyn Write, name: &str) -> io::Result<()> {
        let p = self.space.field().p();
        // ANUPQ needs a generator, even for the trivial group.
        let (names, relator) = if self.count() == 0 { ("x1".into(), "x1") } else { (self.names(), "") };
        let exponent = if self.space.powers().is_some() { String::new() } else { format!("exponent {p}\n") };
        write!(out, "1\nname {name}\nprime {p}\nclass 2\n{exponent}generators {{{names}}}\nrelations {{{relator}")?;
        let commutators = self.commutators().map(|(j, i, value)| {
            let equals = if value.is_empty() { "" } else { " = " };
            format!("[{}, {}]{equals}{}", self.name(j), self.name(i), self.word(&value, " * "))
        });
        let powers = self.power_relations(" * ", "").take_while(|_| exponent.is_empty());
        for (k, relation) in powers.chain(commutators).enumerate() {
            write!(out, "{}\n  {relation}", if k == 0 { "" } else { "," })?;
        }
        write!(out, "}};\n{ANUPQ_EXIT}")
    }
}
