//! Tables and figures in the output.

use crate::outcome::Outcome;
use crate::output::Output;

/// Rows in right-aligned columns.
pub fn lines(rows: &[Vec<String>]) -> Vec<String> {
    let width = |j: usize| rows.iter().filter_map(|row| row.get(j)).map(String::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let pad = |(cell, width): (&String, &usize)| " ".repeat(width - cell.len()) + cell;
    rows.iter().map(|row| row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ").trim_end().into()).collect()
}

pub fn print(output: &Output, rows: &[Vec<String>]) -> Outcome<()> {
    lines(rows).into_iter().try_for_each(|line| output.line(line))
}

/// The number with this decimal logarithm, to four digits. It may be far outside the range of a float.
pub fn approximately(log10: f64) -> String {
    // Rounding must not make the mantissa 10.000.
    let exponent = (log10 + 2.2e-5).floor();
    match exponent as i64 {
        exponent @ -3..=3 => format!("{:.*}", (3 - exponent) as usize, 10f64.powf(log10)),
        _ => format!("{:.3}e{exponent}", 10f64.powf(log10 - exponent)),
    }
}

/// "1 orbit", "2 orbits".
pub fn counted(count: impl std::fmt::Display, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}
