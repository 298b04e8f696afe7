//! `baer enumerate`.

mod folder;
mod render;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use baer::ask::Generation;
use baer::census::{Counter, Enumeration, Family, Orbit, Restriction, Shape, Tally};
use baer::format::OutputFormat;
use baer::{BigUint, Options, Scheme};
use clap::ValueEnum;
use itertools::Itertools;
use num_traits::ToPrimitive;

use super::checkpoint::{Files, Journal};
use super::parts::{Job, PartWriter, Shard};
use super::selection::Selection;
use super::state::{Request, State};
use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::table::{approximately, counted};
use crate::values::seconds;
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
    /// A unit that fails halfway leaves a state that must not be saved.
    is_between_units: bool,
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
        let more = if args.selection.all().is_some() { ", and then the groups of p-class 3 or more" } else { "" };
        context.notice(format_args!("listing {}{more}", counted(counts.iter().sum::<BigUint>(), "orbit", "orbits")));
        for (shape, count) in shapes.iter().zip(&counts) {
            let (count, to) = (count.to_f64().unwrap_or(f64::MAX), args.to.unwrap_or(OutputFormat::Json));
            context.warn_of_size(count, (shape.field().q(), shape.n(), shape.m()), to);
        }
    }
    Ok(())
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let all = args.selection.all();
    let mut settings = context.settings();
    settings.scheme = settings.scheme.or(all.map(|_| Scheme::Two));
    let options = &settings.for_listing(args.selection.family())?;
    let (field, shapes) = (args.selection.field(), args.selection.shapes()?);
    let p_class_2 = args.selection.family() == Family::PClass2;
    let json = context.flags.json || args.shard.is_some();
    if json && args.to.is_some_and(|to| to != OutputFormat::Json) {
        return Err(Failure::invalid("--json and --to ask for different formats; give one of them"));
    }
    let to = args.to.or(json.then_some(OutputFormat::Json));
    let name = to.and_then(|to| to.to_possible_value()).map_or("text".into(), |value| value.get_name().to_owned());
    let dimensions = shapes.iter().map(|shape| (shape.n(), shape.m())).collect_vec();
    let request = Request { q: field.q(), shapes: dimensions.clone(), shard: args.shard, to: name, p_class_2, all };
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
    let generation = all.map(|length| Generation::new(field, length, &settings)).transpose()?;
    let plan =
        listings.iter().map(Enumeration::fingerprint).chain(generation.iter().map(Generation::fingerprint)).join("");
    state.check_plan(&plan)?;
    if state.next_unit == 0 {
        let job =
            Job::Enumerate { q: field.q(), shapes: dimensions, plan: plan.clone(), p_class_2, all: all.is_some() };
        let units = listings.iter().map(Enumeration::units).chain(generation.iter().map(Generation::units)).sum();
        let part = args.shard.map(|shard| PartWriter::new(shard, job, options.scheme).with_positions(units));
        state = State { plan, part, ..State::default() };
    } else {
        context.notice(format_args!("resuming after {}", counted(state.orbits(), "orbit", "orbits")));
    }
    let run = Run { args, to, options, sink, state, saved: Instant::now(), is_between_units: true };
    let outcome = run.complete(&shapes, &listings, generation.as_ref(), context);
    // Groups with a power map are searched under a later scheme already.
    outcome.inspect_err(|failure| {
        if !p_class_2 {
            context.monitor.failed_under(options.scheme, failure);
        }
    })
}

impl Run<'_> {
    fn complete(
        mut self,
        shapes: &[Shape],
        listings: &[Enumeration],
        generation: Option<&Generation>,
        context: &Context,
    ) -> Outcome {
        let (mut offset, shard) = (0, self.args.shard.unwrap_or(Shard { index: 0, of: 1 }));
        let mut confirmations = Vec::new();
        for (i, (&shape, listing)) in shapes.iter().zip(listings).enumerate() {
            let first = self.state.next_unit.saturating_sub(offset);
            let units = (first..listing.units()).filter(|unit| shard.holds(offset + unit));
            context
                .control
                .begin(&format!("listing {shape}"), (listing.units().saturating_sub(first) / shard.of) as f64);
            let listed = listing.run(units, self.options, |unit, orbits| self.record(i, shape, offset + unit, &orbits));
            self.keep_if_stopped(listed, &shape.to_string(), context)?;
            offset += listing.units();
            if self.args.shard.is_none() {
                let tally = self.state.tally(i)?;
                tally.confirm(shape, &context.control)?;
                confirmations.push(confirmation(shape, &tally));
            }
        }
        if let Some(generation) = generation {
            let first = self.state.next_unit.saturating_sub(offset);
            let units = (first..generation.units()).filter(|unit| shard.holds(offset + unit));
            context.control.begin("listing descendants", (generation.units().saturating_sub(first) / shard.of) as f64);
            let to = self.to;
            let show = |listed| render::Shown::of(listed, to);
            let listed = generation.list(units, show, |unit, groups| self.record_higher(offset + unit, groups));
            self.keep_if_stopped(listed, "the groups of p-class 3 or more", context)?;
            if self.args.shard.is_none() {
                let groups = counted(self.state.higher, "group", "groups");
                confirmations.push(format!("p-class 3 or more: {groups}; each parent's mass formula holds"));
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

    /// Saves what is finished, or says where the list ends, if the listing of `what` has failed.
    fn keep_if_stopped(&mut self, listed: Outcome<()>, what: &str, context: &Context) -> Outcome<()> {
        match (&listed, &mut self.sink) {
            (Err(_), Sink::Journal(journal)) if self.is_between_units => {
                journal.save(&self.state, false)?;
                let orbits = counted(self.state.orbits(), "orbit is", "orbits are");
                context.notice(format_args!("{orbits} saved; --resume goes on"));
            }
            (Err(Failure::Undecided(_)), Sink::Stream(_) | Sink::Folder(_)) => {
                let orbits = counted(self.state.orbits(), "orbit", "orbits");
                context.monitor.say(&format!("the list is incomplete: it ends within {what}, after {orbits}"));
            }
            _ => {}
        }
        listed
    }

    fn record_higher(&mut self, unit: u64, groups: Vec<render::Shown>) -> Outcome<()> {
        self.is_between_units = false;
        for group in groups {
            self.state.higher += 1;
            let number = self.state.orbits();
            let text = match (group, &mut self.state.part) {
                (render::Shown::Line(line), Some(part)) => {
                    part.push(unit, line).map(|line| line + "\n").unwrap_or_default()
                }
                (render::Shown::Line(line), None) => line + "\n",
                (render::Shown::Unnumbered(group, to), _) => render::record(&group, number, to)?,
            };
            self.write(&text, number)?;
        }
        self.end_unit(unit)
    }

    fn record(&mut self, i: usize, shape: Shape, unit: u64, orbits: &[Orbit]) -> Outcome<()> {
        self.is_between_units = false;
        let mut tally = self.state.tally(i)?;
        for (orbit, number) in orbits.iter().zip(self.state.orbits() + 1..) {
            tally.record(shape, orbit)?;
            let text = match (&mut self.state.part, self.to) {
                (Some(part), _) => part.push(unit, render::json(orbit)).map(|line| line + "\n").unwrap_or_default(),
                (None, None) => render::text(orbit) + "\n",
                (None, Some(OutputFormat::Json)) => format!("{}\n", render::json(orbit)),
                (None, Some(to)) => render::record(&orbit.space.clone().into(), number, to)?,
            };
            self.write(&text, number)?;
        }
        self.state.tallies.resize(i + 1, (0, "0".into()));
        self.state.tallies[i] = (tally.orbits, tally.mass.to_string());
        self.end_unit(unit)
    }

    fn end_unit(&mut self, unit: u64) -> Outcome<()> {
        self.state.next_unit = unit + 1;
        match &mut self.sink {
            Sink::Journal(journal) if self.saved.elapsed() >= self.args.checkpoint_every => {
                journal.save(&self.state, false)?;
                self.saved = Instant::now();
            }
            Sink::Stream(output) => output.flush()?,
            _ => {}
        }
        self.is_between_units = true;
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
