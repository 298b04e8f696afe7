//! `--primes`: a command run once for each prime of a range, with one row of output each time.
//!
//! The command itself is unchanged. It runs in a context that sets the prime and keeps its JSON, which the row sums up.

use std::ops::RangeInclusive;
use std::sync::Arc;

use baer::{BigUint, Scheme};
use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::row::Row;
use crate::table::counted;

/// The arguments of a command, and the primes to run it for.
#[derive(clap::Args)]
pub struct Family<A: clap::Args> {
    #[command(flatten)]
    args: A,
    /// Give p each prime of LIST, such as 3..50 or 2,5,11..19, and print a row for each
    #[arg(long, value_name = "LIST", value_parser = range, value_delimiter = ',', conflicts_with = "prime", help_heading = "Reading")]
    primes: Vec<RangeInclusive<u32>>,
}

fn primes_in(range: &RangeInclusive<u32>) -> impl Iterator<Item = u32> + use<> {
    range.clone().filter(|&p| (2..=p.isqrt()).all(|d| p % d != 0) && p > 1)
}

fn range(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let bound = |text: &str| text.trim().parse().ok().filter(|&x: &u32| x < 1 << 31);
    let (first, last) = bound(first).zip(bound(last)).ok_or("expected a prime below 2^31, or a range such as 3..50")?;
    primes_in(&(first..=last)).next().map(|_| first..=last).ok_or_else(|| "this holds no prime".into())
}

/// The text of a row, from the prime and the command's lines of JSON.
type Summary = fn(u32, &[Value]) -> String;

impl<A: clap::Args> Family<A> {
    pub fn run(&self, command: fn(&A, &Context) -> Outcome, summary: Summary, context: &Context) -> Outcome {
        if self.primes.is_empty() {
            return command(&self.args, context);
        }
        let output = context.output(&[])?;
        let shared = Arc::default();
        let mut worst = Status::Done;
        let mut flags = context.flags.clone();
        // A row of text shows no id, so it may take the scheme that reaches furthest.
        flags.scheme = flags.scheme.or((!flags.json).then_some(Scheme::BEST));
        flags.json = true;
        // A command with an output file leaves no last words on standard output.
        flags.output.get_or_insert("-".into());
        for prime in self.primes.iter().flat_map(primes_in) {
            if let Err(reason) = context.control.check() {
                worst = worst.max(context.report(&Failure::from(reason).at(&format!("from p = {prime} on"))));
                break;
            }
            let row = Arc::new(Row { prime, state: Arc::clone(&shared) });
            let inner = context.for_row(flags.clone(), row.clone());
            let status = command(&self.args, &inner).unwrap_or_else(|failure| inner.report(&failure));
            context.monitor.resume();
            let run = Run::taken_from(&row, status)?;
            output.line(if context.flags.json { run.json().to_string() } else { run.text(summary) })?;
            output.flush()?;
            worst = worst.max(status);
        }
        output.finish_batch(worst)
    }
}

/// What the command gave for one prime.
struct Run {
    prime: u32,
    parameters: Vec<(String, i64)>,
    results: Vec<Value>,
    status: Status,
}

impl Run {
    fn taken_from(row: &Row, status: Status) -> Outcome<Self> {
        let mut state = row.state();
        let lines = std::mem::take(&mut state.output);
        let results = serde_json::Deserializer::from_slice(&lines).into_iter().try_collect().map_err(|_| {
            Failure::invalid("--primes prints rows, and cannot be used with --to; give one prime with --prime")
        })?;
        Ok(Self { prime: row.prime, parameters: std::mem::take(&mut state.parameters), results, status })
    }

    fn json(&self) -> Value {
        let parameters: Map<_, _> = self.parameters.iter().map(|(name, x)| (name.clone(), json!(x))).collect();
        json!({"p": self.prime, "parameters": parameters, "complete": self.status <= Status::No, "results": self.results})
    }

    fn text(&self, summary: Summary) -> String {
        let mut parts = Vec::new();
        if !self.results.is_empty() {
            parts.push(summary(self.prime, &self.results));
        }
        if self.results.iter().any(|result| result["quotient"] == true) {
            parts.push("(about quotients; the groups as given may be larger)".into());
        }
        match self.status {
            Status::BadInput => parts.push("(refused input)".into()),
            Status::Undecided => parts.push("(incomplete)".into()),
            Status::Done | Status::No => {}
        }
        let parameters = self.parameters.iter().map(|(name, x)| format!(", {name} = {x}")).join("");
        format!("p = {}{parameters}: {}", self.prime, parts.join(" "))
    }
}

/// An integer of the output. An order has its power of p split off, so that rows can be compared.
fn figure(result: &Value, key: &str, p: u32) -> Option<String> {
    let number: BigUint = result[key].as_str().map_or_else(|| result[key].to_string(), str::to_owned).parse().ok()?;
    let mut rest = number.clone();
    let mut exponent = 0;
    while key.ends_with("order") && rest != BigUint::ZERO && &rest % p == BigUint::ZERO {
        rest /= p;
        exponent += 1;
    }
    Some(match exponent {
        0 | 1 => number.to_string(),
        _ if rest == 1u32.into() => format!("{p}^{exponent}"),
        _ => format!("{rest} * {p}^{exponent}"),
    })
}

/// The figures of each input that are there, after its name or position unless it is the only one.
fn figures(p: u32, results: &[Value], keys: &[(&str, &str)]) -> String {
    let one = |result: &Value| {
        let shown =
            keys.iter().filter_map(|(key, label)| Some(format!("{label} {}", figure(result, key, p)?))).join(", ");
        match result["name"].as_str() {
            _ if results.len() == 1 && result["position"] == 0 => shown,
            Some(name) => format!("{}: {shown}", name.escape_debug()),
            None => format!("{}: {shown}", result["position"]),
        }
    };
    results.iter().map(one).join("; ")
}

pub fn aut(p: u32, results: &[Value]) -> String {
    figures(p, results, &[("group_aut_order", "automorphisms"), ("autometry_order", "autometries")])
}

pub fn info(p: u32, results: &[Value]) -> String {
    let keys = [
        ("order", "order"),
        ("centre_order", "centre"),
        ("derived_order", "derived subgroup"),
        ("conjugacy_classes", "conjugacy classes"),
        ("genus", "genus"),
        ("independence_number", "independence number"),
        ("least_carrier_dim", "least carrying dimension"),
    ];
    figures(p, results, &keys)
}

pub fn iso(_: u32, results: &[Value]) -> String {
    let verdict = results[0]["verdict"].as_str().unwrap_or_default().replace('-', " ");
    let is_probable = results[0]["certain"] == false && verdict != "undecided";
    if is_probable { format!("probably {verdict}") } else { verdict }
}

pub fn classify(_: u32, results: &[Value]) -> String {
    let class = |result: &Value| {
        let members = result["members"].as_array().into_iter().flatten().enumerate();
        let member = |(k, position): (usize, &Value)| {
            result["names"][k].as_str().map_or_else(|| position.to_string(), |name| name.escape_debug().to_string())
        };
        format!("{{{}}}", members.map(member).join(", "))
    };
    format!("{}: {}", counted(results.len(), "class", "classes"), results.iter().map(class).join(" "))
}
