//! Counts over one field, as a table or as JSON.

use baer::census::{self, Shape};
use baer::{BigUint, Field};
use serde_json::json;

use super::question::Question;
use crate::context::Context;
use crate::outcome::Outcome;
use crate::output::Output;
use crate::table::{self, approximately};

/// Higman's bound is on the groups of one order, so it needs an odd prime.
fn higman_bound(shape: Shape) -> Option<String> {
    let (field, l) = (shape.field(), shape.n() + shape.m());
    let log10 = (l as f64).log10() + census::higman_exponent(l) * f64::from(field.q()).log10();
    (field.degree() == 1 && field.p() > 2 && l > 0).then(|| approximately(log10))
}

pub fn write(question: &Question, field: Field, estimates: bool, context: &Context, output: &Output) -> Outcome<()> {
    let counts = question.numbers(field, &context.control)?;
    let estimated = |n, m| estimates.then(|| Shape::new(field, n, m)).transpose();
    if context.flags.json {
        for &((n, m), ref orbits) in &counts {
            let mut object = json!({"q": field.q(), "n": n, "m": m, "orbits": orbits.to_string()});
            if let Some(shape) = estimated(n, m)? {
                object["spaces"] = shape.spaces().to_string().into();
                object["pgl_order"] = shape.projective_group_order().to_string().into();
                object["spaces_over_pgl"] = approximately(shape.log10_estimate()).into();
                if let Some(bound) = higman_bound(shape) {
                    object["higman_bound"] = bound.into();
                }
            }
            output.json(&object)?;
        }
        return Ok(());
    }
    let what = if question.is_about_groups() { "groups" } else { "orbits" };
    let head = ["n", "m", what, "spaces/|PGL|", "Higman's bound"].map(String::from);
    let mut rows = vec![head[..if estimates { 5 } else { 3 }].to_vec()];
    for &((n, m), ref count) in &counts {
        let mut row = vec![n.to_string(), m.to_string(), count.to_string()];
        if let Some(shape) = estimated(n, m)? {
            row.extend([approximately(shape.log10_estimate()), higman_bound(shape).unwrap_or("-".into())]);
        }
        rows.push(row);
    }
    if !counts.is_empty() {
        table::print(output, &rows)?;
    }
    if let Some(l) = question.order_exponent() {
        let (p, total) = (field.p(), counts.iter().map(|(_, count)| count).sum::<BigUint>());
        let (groups, kind) = (table::counted(total, "group", "groups"), question.kind(p, format_args!("{p}^{l}")));
        output.line(format_args!("{groups} {kind}"))?;
    }
    Ok(())
}
