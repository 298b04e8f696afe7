//! `baer enumerate`.

mod checkpoint;
mod folder;
mod render;

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fmt, fs};

use baer::census::{Counter, Enumeration, Family, Orbit, Restriction, Shape, Tally};
use baer::format::OutputFormat;
use baer::{BigUint, Options};
use clap::ValueEnum;
use itertools::Itertools;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::parts::{Job, PartWriter, Shard};
use super::selection::Selection;
use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::table::{approximately, counted};
use crate::values::seconds;
pub use checkpoint::is_checkpoint;
use checkpoint::{Files, Journal};
use folder::Folder;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// Write each representative, or its group, in FORMAT; for tables, -o names a new folder
    #[arg(long, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    /// Do only part I of K, counted from 0, as JSON Lines for `baer merge`
    #[arg(long, value_name = "I/K", conflicts_with = "to")]
    shard: Option<Shard>,
    /// Go on from the checkpoint beside the file of -o, if there is one
    #[arg(long)]
    resume: bool,
    /// With -o, write a checkpoint this often
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    checkpoint_every: Duration,
    /// Begin even a run that is expected to take weeks
    #[arg(long)]
    force: bool,
}

/// The decimal logarithms of the most orbits, and extensions, that one process takes on unless it is forced to.
const HOPELESS: (f64, f64) = (9.0, 11.5);

/// What was asked for, which a resumed run must ask for again.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Request {
    q: u32,
    shapes: Vec<(usize, usize)>,
    shard: Option<Shard>,
    to: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    p_class_2: bool,
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shapes = self.shapes.iter().map(|(n, m)| format!("({n}, {m})")).join(", ");
        write!(f, "for q = {} and (n, m) = {shapes}, written as {}", self.q, self.to.escape_debug())?;
        f.write_str(if self.p_class_2 { ", with --p-class-2" } else { "" })?;
        self.shard.map_or(Ok(()), |shard| write!(f, ", part {shard}"))
    }
}

/// Where a run stands between two units.
#[derive(Clone, Default, Serialize, Deserialize)]
struct State {
    /// The digest of the division into units.
    plan: String,
    next_unit: u64,
    /// For each shape that was begun, the number of orbits and the sum of their lengths.
    tallies: Vec<(u64, String)>,
    part: Option<PartWriter>,
}

impl State {
    fn orbits(&self) -> u64 {
        self.tallies.iter().map(|(orbits, _)| orbits).sum()
    }

    fn tally(&self, i: usize) -> Outcome<Tally> {
        let mut tally = Tally::default();
        if let Some((orbits, mass)) = self.tallies.get(i) {
            let mass = mass.parse::<BigUint>().map_err(|_| Failure::invalid("the checkpoint's totals are damaged"))?;
            (tally.orbits, tally.mass) = (*orbits, mass);
        }
        Ok(tally)
    }
}

enum Sink {
    Stream(Output),
    Journal(Box<Journal>),
    /// A file for each orbit.
    Folder(Folder),
}

struct Run<'a> {
    args: &'a Args,
    /// `None` is the text for a person.
    to: Option<OutputFormat>,
    options: &'a Options,
    sink: Sink,
    state: State,
    saved: Instant,
}

/// What a complete list has been checked against.
pub fn confirmation(shape: Shape, tally: &Tally) -> String {
    let orbits = counted(tally.orbits, "orbit", "orbits");
    format!("{shape}: {orbits}, as counted; the mass formula holds")
}

/// Refuses a hopeless run, and otherwise says how large it is.
fn estimate(args: &Args, shapes: &[Shape], context: &Context) -> Outcome<()> {
    let share = args.shard.map_or(0.0, |shard| (shard.of as f64).log10());
    for &shape in shapes {
        let (orbits, extensions) = (shape.log10_estimate().max(0.0), Enumeration::log10_cost(shape)?);
        if !args.force && (orbits - share > HOPELESS.0 || extensions - share > HOPELESS.1) {
            // The bound on the orbits says nothing where it is small.
            let orbits =
                if orbits < 1.0 { String::new() } else { format!("at least {} orbits, among ", approximately(orbits)) };
            return Err(Failure::Undecided(format!(
                "listing {shape} is hopeless here: there are {orbits}about {} extensions to look at; split it with \
                 --shard, or insist with --force",
                approximately(extensions)
            )));
        }
    }
    if let Some(largest) =
        shapes.iter().max_by(|x, y| x.log10_estimate().total_cmp(&y.log10_estimate())).filter(|_| args.shard.is_some())
    {
        let shape = (largest.field().q(), largest.n(), largest.m());
        context.warn_of_size(10f64.powf(largest.log10_estimate() - share), shape, OutputFormat::Json);
    }
    if args.shard.is_none() {
        let count = |s: &Shape| {
            Counter::new(s.family(), Restriction::All).count(s.field(), s.n(), s.m()..=s.m(), &context.control)
        };
        let counts: Vec<BigUint> = shapes.iter().map(count).flatten_ok().try_collect()?;
        context.notice(format_args!("listing {}", counted(counts.iter().sum::<BigUint>(), "orbit", "orbits")));
        for (shape, count) in shapes.iter().zip(&counts) {
            let (count, to) = (count.to_f64().unwrap_or(f64::MAX), args.to.unwrap_or(OutputFormat::Json));
            context.warn_of_size(count, (shape.field().q(), shape.n(), shape.m()), to);
        }
    }
    Ok(())
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let options = &context.settings().for_listing(args.selection.family())?;
    let (field, shapes) = (args.selection.field(), args.selection.shapes()?);
    let p_class_2 = args.selection.family() == Family::PClass2;
    let json = context.flags.json || args.shard.is_some();
    if json && args.to.is_some_and(|to| to != OutputFormat::Json) {
        return Err(Failure::invalid("--json and --to ask for different formats; give one of them"));
    }
    let to = args.to.or(json.then_some(OutputFormat::Json));
    let name = to.and_then(|to| to.to_possible_value()).map_or("text".into(), |value| value.get_name().to_owned());
    let dimensions = shapes.iter().map(|shape| (shape.n(), shape.m())).collect_vec();
    let request = Request { q: field.q(), shapes: dimensions.clone(), shard: args.shard, to: name, p_class_2 };
    let path = context.flags.output.as_deref().filter(|path| *path != Path::new("-"));
    let one_a_file = to.is_some_and(|to| !to.is_concatenable());
    let file = path.filter(|path| !one_a_file && fs::metadata(path).ok().is_none_or(|data| data.is_file()));
    if args.resume && file.is_none() {
        return Err(Failure::invalid("--resume needs the -o FILE of the run, beside which its checkpoint lies"));
    }
    if one_a_file && path.is_none() {
        return Err(Failure::invalid("a file in that format holds only one group; name a new folder with -o"));
    }

    let files = file.map(|path| Files::new(path, request, options.scheme)).transpose()?;
    let locked = files.as_ref().map(Files::lock).transpose()?.flatten();
    let earlier = files.as_ref().map(|files| files.earlier(args.resume)).transpose()?.flatten();
    if let (Some(files), Some(earlier)) = (&files, earlier.as_ref().filter(|earlier| earlier.complete)) {
        files.confirm(earlier)?;
        context.notice(format_args!(
            "the run is complete already, with {}",
            counted(earlier.state.orbits(), "orbit", "orbits")
        ));
        return Ok(Status::Done);
    }
    estimate(args, &shapes, context)?;
    let mut sink = match (files, path) {
        (Some(files), _) => Sink::Journal(Box::new(files.open(locked, earlier.as_ref())?)),
        (None, Some(folder)) if one_a_file => Sink::Folder(Folder::open(folder)?),
        _ => Sink::Stream(context.output(&[])?),
    };
    let mut state = earlier.map(|earlier| earlier.state).unwrap_or_default();
    if let Sink::Journal(journal) = &mut sink {
        journal.save(&state, false)?;
    }

    let listings: Vec<_> = shapes.iter().map(|&shape| Enumeration::new(shape, options)).try_collect()?;
    let plan = listings.iter().map(Enumeration::fingerprint).join("");
    if state.next_unit == 0 {
        let job = Job::Enumerate { q: field.q(), shapes: dimensions, plan: plan.clone(), p_class_2 };
        let units = listings.iter().map(Enumeration::units).sum();
        let part = args.shard.map(|shard| PartWriter::new(shard, job, options.scheme).with_positions(units));
        state = State { plan, part, ..State::default() };
    } else if state.plan == plan {
        context.notice(format_args!("resuming after {}", counted(state.orbits(), "orbit", "orbits")));
    } else {
        return Err(Failure::invalid(
            "the checkpoint divides the work differently: resume with the baer that wrote it",
        ));
    }
    let outcome = Run { args, to, options, sink, state, saved: Instant::now() }.complete(&shapes, &listings, context);
    // Groups with a power map are searched under a later scheme already.
    outcome.inspect_err(|failure| {
        if !p_class_2 {
            context.monitor.failed_under(options.scheme, failure);
        }
    })
}

impl Run<'_> {
    fn complete(mut self, shapes: &[Shape], listings: &[Enumeration], context: &Context) -> Outcome {
        let (mut offset, shard) = (0, self.args.shard.unwrap_or(Shard { index: 0, of: 1 }));
        let mut confirmations = Vec::new();
        for (i, (&shape, listing)) in shapes.iter().zip(listings).enumerate() {
            let first = self.state.next_unit.saturating_sub(offset);
            let units = (first..listing.units()).filter(|unit| shard.holds(offset + unit));
            context
                .control
                .begin(&format!("listing {shape}"), (listing.units().saturating_sub(first) / shard.of) as f64);
            // A unit that fails halfway leaves a state that must not be saved.
            let mut whole = true;
            let listed = listing.run(units, self.options, |unit, orbits| {
                self.record(i, shape, offset + unit, &orbits).inspect_err(|_| whole = false)
            });
            if let (Err(_), true, Sink::Journal(journal)) = (&listed, whole, &mut self.sink) {
                journal.save(&self.state, false)?;
                context.notice(format_args!(
                    "{} saved; --resume goes on",
                    counted(self.state.orbits(), "orbit is", "orbits are")
                ));
            }
            if let (Err(Failure::Undecided(_)), Sink::Stream(_) | Sink::Folder(_)) = (&listed, &self.sink) {
                let orbits = counted(self.state.orbits(), "orbit", "orbits");
                context.monitor.say(&format!("the list is incomplete: it ends within {shape}, after {orbits}"));
            }
            listed?;
            offset += listing.units();
            if self.args.shard.is_none() {
                let tally = self.state.tally(i)?;
                tally.confirm(shape, &context.control)?;
                confirmations.push(confirmation(shape, &tally));
            }
        }
        if let Some(line) = self.state.part.as_mut().and_then(PartWriter::finish) {
            self.write(&(line + "\n"), 0)?;
        }
        if let Some(ending) = self.to.map(OutputFormat::ending).filter(|ending| !ending.is_empty()) {
            self.write(ending, 0)?;
        }
        match self.sink {
            Sink::Stream(output) => output.finish()?,
            Sink::Journal(journal) => journal.finish(&self.state)?,
            Sink::Folder(folder) => folder.finish(self.state.orbits())?,
        }
        confirmations.iter().for_each(|text| context.notice(text));
        if confirmations.len() > 1 {
            let [one, many] =
                if self.args.selection.order_exponent().is_some() { ["group", "groups"] } else { ["orbit", "orbits"] };
            context.notice(format_args!("{} in all", counted(self.state.orbits(), one, many)));
        }
        if let Some(shard) = self.args.shard {
            let orbits = counted(self.state.orbits(), "orbit", "orbits");
            context.notice(format_args!("part {shard}: {orbits}; `baer merge` checks the whole"));
        }
        Ok(Status::Done)
    }

    fn record(&mut self, i: usize, shape: Shape, unit: u64, orbits: &[Orbit]) -> Outcome<()> {
        let mut tally = self.state.tally(i)?;
        for (orbit, number) in orbits.iter().zip(self.state.orbits() + 1..) {
            tally.record(shape, orbit)?;
            let text = match (&mut self.state.part, self.to) {
                (Some(part), _) => part.push(unit, render::json(orbit)).map(|line| line + "\n").unwrap_or_default(),
                (None, None) => render::text(orbit) + "\n",
                (None, Some(OutputFormat::Json)) => format!("{}\n", render::json(orbit)),
                (None, Some(to)) => render::record(orbit, number, to)?,
            };
            self.write(&text, number)?;
        }
        self.state.tallies.resize(i + 1, (0, "0".into()));
        self.state.tallies[i] = (tally.orbits, tally.mass.to_string());
        self.state.next_unit = unit + 1;
        match &mut self.sink {
            Sink::Journal(journal) if self.saved.elapsed() >= self.args.checkpoint_every => {
                journal.save(&self.state, false)?;
                self.saved = Instant::now();
            }
            Sink::Stream(output) => output.flush()?,
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str, number: u64) -> Outcome<()> {
        match &mut self.sink {
            Sink::Stream(output) => output.text(text),
            Sink::Journal(journal) => journal.write(text),
            Sink::Folder(folder) => folder.write(number, text),
        }
    }
}
