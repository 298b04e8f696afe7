//! Pieces of the output for a person.

use baer::ask::{Automorphisms, Check, Checks, Input, Map, abridged};
use baer::{BigUint, Matrix};
use itertools::Itertools;

/// Larger matrices are left to `--json`.
pub const LARGEST_SHOWN: usize = 24;

const MOST_FACTORS: usize = 120;
const WIDTH: usize = 100;

/// What the two matrices of a witness from G to H satisfy.
pub const EQUATION: &str = "A^t G_k A = sum over l of D[k][l] H_l";

/// The input's name and place.
pub fn title(input: &Input) -> String {
    let place = input.place();
    let title = input.name().map_or_else(|| place.into(), |name| format!("{} ({place})", name.escape_debug()));
    if input.quotient_kind().is_some() { format!("the quotient of {title}") } else { title }
}

/// The first line of a report.
pub fn heading(input: &Input) -> String {
    format!("{}: {}", title(input), input.dimensions())
}

/// What follows a verdict if it is about quotients of this kind.
pub fn on_quotients(kind: Option<&str>) -> String {
    kind.map(|kind| format!(" (as largest quotients of {kind}; the groups as given may be larger)")).unwrap_or_default()
}

/// A line for each step of a check, each after a newline.
pub fn checks(checks: &Checks) -> String {
    let line = |step: &Check| format!("\n  {}: {}", if step.agrees { "agrees" } else { "out of reach" }, step.compared);
    let mut text: String = checks.steps.iter().map(line).collect();
    if let Some(bound) = checks.error_bound.filter(|&bound| bound > 0.0) {
        text += &format!("\n  A wrong answer passes this check with a chance of at most 2^{:.0}.", bound.log2());
    }
    text
}

/// The name on one line, and the rows below it.
pub fn matrix(name: &str, matrix: &Matrix) -> String {
    let width = (matrix.field().q() - 1).to_string().len();
    let row = |i: usize| format!("\n   {}", matrix.row(i).iter().map(|x| format!(" {x:width$}")).join(""));
    format!("  {name} ={}", (0..matrix.rows()).map(row).join(""))
}

/// One of the orders of this group, with its prime factors. Further lines begin at `indent`.
pub fn factorised(order: &BigUint, group: &Automorphisms, indent: usize) -> String {
    let found = group.factorise(order);
    let (mut factors, mut rest) = (Vec::new(), found.rest);
    for (prime, exponent) in found.primes {
        match exponent {
            _ if factors.len() == MOST_FACTORS => rest *= prime.pow(exponent as u32),
            1 => factors.push(prime.to_string()),
            _ => factors.push(format!("{prime}^{exponent}")),
        }
    }
    if rest != 1u32.into() {
        factors.push(format!("(further factors: {})", abridged(&rest)));
    }
    let mut text = abridged(order);
    if factors.is_empty() || factors == [&*text] {
        return text;
    }
    let mut column = indent + text.len();
    for (k, factor) in factors.iter().enumerate() {
        if column + factor.len() + 3 > WIDTH {
            text += &format!("\n{:1$}", "", indent - 1);
            column = indent - 1;
        }
        text += &format!(" {} {factor}", if k == 0 { '=' } else { '*' });
        column += factor.len() + 3;
    }
    text
}

/// A line for each generator, with its image.
pub fn images(map: &Map, indent: usize) -> String {
    map.pairs().iter().map(|(name, image)| format!("\n{:indent$}{name} -> {image}", "")).collect()
}
