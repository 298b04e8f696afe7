//! Writing a group by its pc presentation, or by the table of its normal words.

use std::io::{self, Write};

use itertools::Itertools;

use super::output::{ANUPQ_EXIT, OutputFormat, identifier};
use crate::Space;
use crate::pgroup::{PGroup, Relation};

/// A group with a pc presentation of its own.
#[derive(Clone, Copy)]
pub(super) enum Presented<'a> {
    /// On x1, ..., xn, z1, ..., zm.
    Space(&'a Space),
    /// On g1, g2, ...
    Weighted(&'a PGroup),
}

/// The pc presentation of a group, in one notation.
#[derive(Clone, Copy)]
pub(super) struct Relations<'a> {
    group: Presented<'a>,
    latex: bool,
}

impl<'a> Relations<'a> {
    pub(super) fn of(group: Presented<'a>) -> Self {
        Self { group, latex: false }
    }

    fn p(self) -> u32 {
        match self.group {
            Presented::Space(space) => space.field().p(),
            Presented::Weighted(group) => group.field().p(),
        }
    }

    fn count(self) -> usize {
        match self.group {
            Presented::Space(space) => space.n() + space.m(),
            Presented::Weighted(group) => group.length(),
        }
    }

    /// The p-class that is declared, unless the group is declared to have class 2 and exponent p.
    fn p_class(self) -> Option<usize> {
        match self.group {
            Presented::Space(space) => space.powers().map(|_| 2),
            Presented::Weighted(group) => Some(group.p_class()),
        }
    }

    /// The generators and exponents whose product is the right side of a relation.
    fn value(self, relation: Relation) -> Vec<(usize, u32)> {
        let space = match self.group {
            Presented::Space(space) if relation.subject() >= space.n() => return Vec::new(),
            Presented::Space(space) => space,
            Presented::Weighted(group) => {
                let value = relation.right_side(group.pc());
                return group.pc().letters(&value).map(|letter| (letter.generator, letter.exponent)).collect();
            }
        };
        let exponent = |k: usize| match relation {
            Relation::Power(i) => space.powers().map_or(0, |powers| powers[(k, i)]),
            Relation::Commutator { later, earlier } => space.matrices()[k][(later, earlier)],
        };
        (0..space.m()).map(|k| (space.n() + k, exponent(k))).filter(|&(_, e)| e != 0).collect()
    }

    pub(super) fn table(
        self,
        out: &mut dyn Write,
        rows: impl Iterator<Item = Vec<u32>>,
        format: OutputFormat,
    ) -> io::Result<()> {
        let extend = |words: Vec<String>, g: usize| {
            let powers = words.into_iter().cartesian_product(0..self.p());
            powers.map(|(word, e)| if e == 0 { word } else { format!("{word}*{}", self.power(g, e)) }).collect()
        };
        let words = (0..self.count()).fold(vec![String::new()], extend);
        let has_words = format == OutputFormat::Csv;
        let label = |(number, word): (usize, String)| match has_words {
            true => word.get(1..).unwrap_or("1").to_owned(),
            false => number.to_string(),
        };
        table(out, rows, &words.into_iter().enumerate().map(label).collect_vec(), has_words)
    }

    /// For a format that gives relations.
    pub(super) fn text(self, out: &mut dyn Write, name: Option<&str>, format: OutputFormat) -> io::Result<()> {
        match format {
            OutputFormat::Gap => self.gap(out, &identifier(name)),
            OutputFormat::Magma => self.magma(out, &identifier(name)),
            OutputFormat::Anupq => self.anupq(out, &identifier(name)),
            _ => Self { latex: format == OutputFormat::Latex, ..self }.presentation(out, name),
        }
    }

    fn name(self, g: usize) -> String {
        let (stem, index) = match self.group {
            Presented::Space(space) => g.checked_sub(space.n()).map_or(('x', g + 1), |k| ('z', k + 1)),
            Presented::Weighted(_) => ('g', g + 1),
        };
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
        let count = if let Presented::Space(space) = self.group { space.n() } else { self.count() };
        let relation = move |earlier, later| (later, earlier, self.value(Relation::Commutator { later, earlier }));
        (0..count).flat_map(move |earlier| (earlier + 1..count).map(move |later| relation(earlier, later)))
    }

    /// For each generator, the generators and exponents whose product is its p-th power.
    fn powers(self) -> impl Iterator<Item = (usize, Vec<(usize, u32)>)> {
        (0..self.count()).map(move |i| (i, self.value(Relation::Power(i))))
    }

    fn word(self, value: &[(usize, u32)], times: &str) -> String {
        value.iter().map(|&(g, e)| self.power(g, e)).join(if self.latex { " " } else { times })
    }

    /// The power relations; `trivial` ends those without a value.
    fn power_relations(self, times: &str, trivial: &str) -> impl Iterator<Item = String> {
        self.powers().map(move |(g, value)| match self.power(g, self.p()) {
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
        let (p, names) = (self.p(), self.names());
        let name = name.map(|name| identifier(Some(name)));
        let name = name
            .map(|name| format!("{} = ", if self.latex { name.replace('_', "") } else { name }))
            .unwrap_or_default();
        if self.latex { writeln!(out, "${name}\\langle {names} \\mid") } else { writeln!(out, "{name}< {names} |") }?;
        let has_powers = self.p_class().is_some();
        let class = self.p_class().unwrap_or(2);
        self.power_relations("*", " = 1")
            .take_while(|_| has_powers)
            .try_for_each(|power| writeln!(out, "  {power},"))?;
        self.nontrivial().try_for_each(|(y, x, value)| writeln!(out, "  [{y}, {x}] = {value},"))?;
        match self.latex {
            true if has_powers => {
                writeln!(
                    out,
                    "  \\text{{all other commutators trivial}},\\ \\text{{exponent-{p} class }} {class} \\rangle$"
                )
            }
            false if has_powers => writeln!(out, "  all other commutators trivial, exponent-{p} class {class} >"),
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
        let orders = std::iter::repeat_n(self.p(), self.count()).join(", ");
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
        let p = self.p();
        // ANUPQ needs a generator, even for the trivial group.
        let (names, relator) = if self.count() == 0 { ("x1".into(), "x1") } else { (self.names(), "") };
        let exponent = if self.p_class().is_some() { String::new() } else { format!("exponent {p}\n") };
        let class = self.p_class().unwrap_or(2);
        write!(
            out,
            "1\nname {name}\nprime {p}\nclass {class}\n{exponent}generators {{{names}}}\nrelations {{{relator}"
        )?;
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
