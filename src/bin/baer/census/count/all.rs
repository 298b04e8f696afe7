//! `baer count --all`: the groups of every class.

use std::path::Path;
use std::time::{Duration, Instant};

use baer::ask::{Counts, Generation};
use baer::{BigUint, Field, Scheme};

use crate::census::checkpoint::{Files, Journal};
use crate::census::parts::{Job, PartWriter, Shard};
use crate::census::state::{Count, Request, State};
use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::json;
use crate::table::{self, counted};
use crate::values::seconds;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// With --all, do only part I of K, counted from 0, as JSON Lines for `baer merge`
    #[arg(long, value_name = "I/K", requires = "all")]
    shard: Option<Shard>,
    /// With --all, go on from the checkpoint beside the file of -o, if there is one
    #[arg(long, requires = "all")]
    resume: bool,
    /// With --all and -o, write a checkpoint this often
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    checkpoint_every: Duration,
}

/// The lines of a whole count.
pub fn lines(q: u32, length: usize, counts: &Counts, as_json: bool) -> Vec<String> {
    if as_json {
        return Count::all(counts).iter().map(json).collect();
    }
    let row = |count: Count| vec![count.n.to_string(), count.p_class.to_string(), count.orbits];
    let rows = [["n", "p-class", "groups"].map(String::from).into()]
        .into_iter()
        .chain(Count::all(counts).into_iter().map(row));
    let total = counted(counts.values().sum::<BigUint>(), "group", "groups");
    table::lines(&rows.collect::<Vec<_>>()).into_iter().chain([format!("{total} of order {q}^{length}")]).collect()
}

/// The lines of a part. One without groups still has a line, which says that it was done.
fn part_lines(shard: Shard, job: Job, counts: &Counts) -> Vec<String> {
    let mut writer = PartWriter::new(shard, job, Scheme::Two);
    let mut own = Count::all(counts);
    own.extend(own.is_empty().then(|| Count { n: 0, p_class: 0, orbits: "0".into() }));
    let mut lines: Vec<String> = own.iter().filter_map(|count| writer.push(shard.index, json(count))).collect();
    lines.extend(writer.finish());
    lines
}

pub fn run(args: &Args, field: Field, length: usize, context: &Context) -> Outcome {
    let as_json = context.flags.json || args.shard.is_some();
    let to = if as_json { "json" } else { "text" }.into();
    let request =
        Request { q: field.q(), shapes: Vec::new(), shard: args.shard, to, p_class_2: true, all: Some(length) };
    let is_file =
        |path: &&Path| *path != Path::new("-") && std::fs::metadata(path).ok().is_none_or(|data| data.is_file());
    let file = context.flags.output.as_deref().filter(is_file);
    if args.resume && file.is_none() {
        return Err(Failure::invalid("--resume needs the -o FILE of the run, beside which its checkpoint lies"));
    }
    let files = file.map(|path| Files::new(path, request, Scheme::Two)).transpose()?;
    let locked = files.as_ref().map(Files::lock).transpose()?.flatten();
    let earlier = files.as_ref().map(|files| files.earlier(args.resume)).transpose()?.flatten();
    if let (Some(files), Some(earlier)) = (&files, earlier.as_ref().filter(|earlier| earlier.complete)) {
        files.confirm(earlier)?;
        context.notice("the count is complete already");
        return Ok(Status::Done);
    }
    let mut journal = files.map(|files| files.open(locked, earlier.as_ref())).transpose()?;
    let mut state = earlier.map(|earlier| earlier.state).unwrap_or_default();
    journal.iter_mut().try_for_each(|journal| journal.save(&state, false))?;

    // A count prints no id, so it has no scheme to choose.
    let mut settings = context.settings();
    settings.scheme = None;
    let generation = Generation::new(field, length, &settings)?;
    let plan = generation.fingerprint();
    state.check_plan(&plan)?;
    state.plan = plan.clone();
    let mut counts = count_units(args, &generation, &mut state, journal.as_mut(), context)?;
    if args.shard.is_none_or(|shard| shard.index == 0) {
        counts.extend(generation.counts_below_p_class_3()?);
    }

    let lines = match args.shard {
        Some(shard) => part_lines(shard, Job::Count { q: field.q(), length, plan }, &counts),
        None => lines(field.q(), length, &counts, as_json),
    };
    let text = lines.join("\n") + "\n";
    match journal {
        Some(mut journal) => journal.write(&text).and_then(|()| journal.finish(&state))?,
        None => context.output(&[]).and_then(|output| output.text(&text).and_then(|()| output.finish()))?,
    }
    Ok(Status::Done)
}

/// Goes on from `state` through the units of this part.
fn count_units(
    args: &Args,
    generation: &Generation,
    state: &mut State,
    mut journal: Option<&mut Journal>,
    context: &Context,
) -> Outcome<Counts> {
    let mut counts = Counts::new();
    state.counts.iter().try_for_each(|count| count.add_to(&mut counts))?;
    let shard = args.shard.unwrap_or(Shard { index: 0, of: 1 });
    let units = (state.next_unit..generation.units()).filter(|&unit| shard.holds(unit));
    context
        .control
        .begin("counting descendants", (generation.units().saturating_sub(state.next_unit) / shard.of) as f64);
    let mut saved = Instant::now();
    let outcome = generation.count(units, |unit, more| {
        more.into_iter().for_each(|(stratum, count)| *counts.entry(stratum).or_default() += count);
        state.counts = Count::all(&counts);
        state.next_unit = unit + 1;
        if let Some(journal) = journal.as_mut().filter(|_| saved.elapsed() >= args.checkpoint_every) {
            journal.save(state, false)?;
            saved = Instant::now();
        }
        Ok::<_, Failure>(())
    });
    if let (Err(_), Some(journal)) = (&outcome, journal) {
        journal.save(state, false)?;
        context.notice("the count so far is saved; --resume goes on");
    }
    outcome.map(|()| counts)
}
