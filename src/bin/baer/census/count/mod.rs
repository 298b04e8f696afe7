//! `baer count`.

pub mod all;
mod formulas;
mod numbers;
mod question;

use super::selection::Selection;
use crate::context::Context;
use crate::outcome::{Outcome, Status};
use question::Question;

#[derive(clap::Args)]
#[command(mut_group("by", |group| group.arg("formula")))]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// Give each count as a formula in q, or in p; takes no --q or --prime
    #[arg(long, conflicts_with = "all")]
    formula: bool,
    /// Write the formulas for LaTeX, or as GAP functions
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["q", "prime", "order"])]
    to: Option<formulas::Format>,
    /// Count only the groups that are no direct product
    #[arg(long, conflicts_with_all = ["no_abelian_factor", "all"])]
    indecomposable: bool,
    /// Count only the groups without an abelian direct factor: the spaces with zero radical
    #[arg(long, conflicts_with = "all")]
    no_abelian_factor: bool,
    /// Also show the number of spaces divided by |PGL(n, q)|, and Higman's bound for the order q^(n+m)
    #[arg(long, conflicts_with_all = ["formula", "p_class_2", "all"])]
    estimates: bool,
    #[command(flatten)]
    long_run: all::Args,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    if let Some(length) = args.selection.all() {
        return all::run(&args.long_run, args.selection.field(), length, context);
    }
    let question = Question::new(&args.selection, args.indecomposable, args.no_abelian_factor)?;
    let output = context.output(&[])?;
    match args.selection.given_field() {
        Some(field) => numbers::write(&question, field, args.estimates, context, &output)?,
        None => formulas::write(&question, args.to, context, &output)?,
    }
    output.finish()?;
    Ok(Status::Done)
}
