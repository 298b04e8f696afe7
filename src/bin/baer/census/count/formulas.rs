//! Counts as formulas: for a person, for LaTeX, for GAP and as JSON.

use baer::census::{Exception, Formula, Notation};
use serde_json::{Value, json};

use super::question::Question;
use crate::context::Context;
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Latex,
    Gap,
}

/// A formula with its names.
struct Entry {
    /// In words.
    title: String,
    /// n and m, or the exponent of the order.
    indices: Vec<String>,
    formula: Formula,
}

/// Lines are broken after about so many characters.
const WIDTH: usize = 100;

pub fn write(question: &Question, format: Option<Format>, context: &Context, output: &Output) -> Outcome<()> {
    if context.flags.json && format.is_some() {
        return Err(Failure::invalid("--to and --json are two ways to write the formulas; choose one"));
    }
    let formulas = question.formulas(&context.control)?;
    if context.flags.json {
        return formulas.iter().try_for_each(|(shape, formula)| output.json(&object(*shape, formula)));
    }
    let groups = question.is_about_groups();
    let entry = |title, indices: &[usize], formula: Formula| Entry {
        title,
        indices: indices.iter().map(usize::to_string).collect(),
        formula: if groups { formula.at_odd_primes() } else { formula },
    };
    let total = question.order_exponent().map(|l| {
        let title = format!("groups {}", question.kind('p', format_args!("p^{l}")));
        entry(title, &[l], formulas.iter().map(|(_, formula)| formula).sum())
    });
    let shapes = formulas.into_iter().map(|((n, m), formula)| entry(format!("n = {n}, m = {m}"), &[n, m], formula));
    let (variable, domain) = if groups { ('p', "odd prime p") } else { ('q', "prime power q") };
    let comment = format.map_or("", |format| if let Format::Latex = format { "% " } else { "# " });
    output.line(format_args!("{comment}for every {domain}"))?;
    shapes.chain(total).try_for_each(|entry| match format {
        None => entry.text(variable, output),
        Some(Format::Latex) => entry.latex(variable, output),
        Some(Format::Gap) => entry.gap(variable, output),
    })
}

fn object((n, m): (usize, usize), formula: &Formula) -> Value {
    let exception = |x: Exception| json!({"characteristic": x.characteristic, "formula": x.formula});
    json!({
        "n": n,
        "m": m,
        "formula": formula.expression('q'),
        "general": formula.general(Notation::Gap, 'q'),
        "exceptions": formula.exceptions(Notation::Gap, 'q').into_iter().map(exception).collect::<Value>(),
    })
}

/// Breaks a sum before its signs, and inside brackets only if they hold more than a line.
fn lines(sum: &str) -> Vec<String> {
    let join = |pieces: Vec<String>, is_open: fn(&str) -> bool| {
        let mut joined: Vec<String> = Vec::new();
        for piece in pieces {
            match joined.last_mut().filter(|line| is_open(line) && line.len() + piece.len() < WIDTH) {
                Some(line) => *line += &format!(" {piece}"),
                None => joined.push(piece),
            }
        }
        joined
    };
    let terms = sum.replace(" + ", "\n+ ").replace(" - ", "\n- ").lines().map(String::from).collect();
    join(join(terms, |text| text.matches('(').count() > text.matches(')').count()), |_| true)
}

/// Whether an exception is better given by its difference from the general formula.
fn is_long(exception: &Exception) -> bool {
    exception.formula.len() > exception.correction.len().max(WIDTH / 2)
}

impl Entry {
    fn text(&self, variable: char, output: &Output) -> Outcome<()> {
        let labelled = |label: String, sum: &str| match &lines(sum)[..] {
            [line] if label.len() + line.len() <= WIDTH => output.line(format_args!("{label}: {line}")),
            lines => output.line(format_args!("{label}:\n    {}", lines.join("\n    "))),
        };
        labelled(self.title.clone(), &self.formula.general(Notation::Text, variable))?;
        self.formula.exceptions(Notation::Text, variable).iter().try_for_each(|x| match variable {
            'p' => labelled(format!("  but for p = {}", x.characteristic), &x.formula),
            _ if is_long(x) => labelled(format!("  in characteristic {}, add", x.characteristic), &x.correction),
            _ => labelled(format!("  but in characteristic {}", x.characteristic), &x.formula),
        })
    }

    fn latex(&self, variable: char, output: &Output) -> Outcome<()> {
        let name = format!("N_{{{}}}", self.indices.join(","));
        let row = |left: String, sum: &str| format!("  {left} &= {}", lines(sum).join(" \\\\\n  &\\quad "));
        let mut rows = vec![row(format!("{name}({variable})"), &self.formula.general(Notation::Latex, variable))];
        for Exception { characteristic: p, formula, .. } in self.formula.exceptions(Notation::Latex, variable) {
            rows.push(row(
                if variable == 'p' { format!("{name}({p})") } else { format!("{name}(q = {p}^k)") },
                &formula,
            ));
        }
        output.line(format_args!("% {}\n\\begin{{align*}}\n{}\n\\end{{align*}}", self.title, rows.join(" \\\\\n")))
    }

    fn gap(&self, variable: char, output: &Output) -> Outcome<()> {
        let sum = |text: &str| lines(text).join("\n    ");
        output.line(format_args!("# {}\nCount_{} := function({variable})", self.title, self.indices.join("_")))?;
        for Exception { characteristic: p, formula, .. } in self.formula.exceptions(Notation::Gap, variable) {
            output.line(format_args!("  if {variable} mod {p} = 0 then return {}; fi;", sum(&formula)))?;
        }
        output.line(format_args!("  return {};\nend;", sum(&self.formula.general(Notation::Gap, variable))))
    }
}
