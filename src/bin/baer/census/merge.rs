//! `baer merge`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use baer::ask::{Counts, Generation, Input};
use baer::census::{Enumeration, Family, Shape, Tally};
use baer::format::{InputFormat, OutputFormat, ReadOptions, Reader};
use baer::{BigUint, Field};
use itertools::Itertools;
use serde::Deserialize;

use super::checkpoint::is_checkpoint;
use super::count::all;
use super::enumerate::confirmation;
use super::parts::{self, End, Job, Mark, Start};
use super::state::Count;
use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::table::counted;

#[derive(clap::Args)]
pub struct Args {
    /// One file for each part, in any order
    #[arg(required = true, value_name = "PART")]
    files: Vec<PathBuf>,
    /// Write the spaces, or their groups, in FORMAT [default: the JSON Lines of the run without --shard]
    #[arg(long, value_name = "FORMAT")]
    to: Option<OutputFormat>,
}

/// A file that is open only while it is read, since there can be more parts than file descriptors.
struct Reopened(PathBuf, u64);

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.0)?;
        file.seek(SeekFrom::Start(self.1))?;
        file.read(buffer).inspect(|&length| self.1 += length as u64)
    }
}

/// The bytes of a part, which may have been gzipped.
fn decompressed(mut input: Box<dyn Read>) -> io::Result<Box<dyn BufRead>> {
    const GZIP: [u8; 2] = [0x1f, 0x8b];
    const BUFFER: usize = 1 << 15;
    let mut head = Vec::new();
    input.by_ref().take(2).read_to_end(&mut head)?;
    let is_gzipped = head == GZIP;
    let input = BufReader::with_capacity(BUFFER, io::Cursor::new(head).chain(input));
    Ok(if is_gzipped { Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(input))) } else { Box::new(input) })
}

/// A part, and its line that is next to be merged.
struct Part<'a> {
    path: &'a Path,
    input: Box<dyn BufRead>,
    lines_read: u64,
    current: Option<(String, Mark)>,
}

impl<'a> Part<'a> {
    fn open(path: &'a Path) -> Outcome<Self> {
        let unreadable =
            |error: io::Error| Failure::invalid(format!("cannot read {}: {}", path.display(), error.kind()));
        let input: Box<dyn Read> = match path {
            _ if path == Path::new("-") => Box::new(io::stdin()),
            _ if path.is_file() => Box::new(Reopened(path.into(), 0)),
            _ => Box::new(File::open(path).map_err(unreadable)?),
        };
        let input = decompressed(input).map_err(unreadable)?;
        let mut part = Self { path, input, lines_read: 0, current: None };
        part.advance()?;
        Ok(part)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::invalid(format!("{}:{}: {cause}", self.path.display(), self.lines_read.max(1)))
    }

    /// Moves to the next line, checking that it follows the current one, and gives the current one.
    fn advance(&mut self) -> Outcome<Option<(String, Mark)>> {
        const LONGEST_LINE: u64 = 1 << 30;
        let previous = self.current.take();
        let last = previous.as_ref().map(|(_, mark)| mark);
        let mut line = String::new();
        while line.trim().is_empty() {
            line.clear();
            if (&mut self.input).take(LONGEST_LINE).read_line(&mut line).map_err(|error| self.fault(error))? == 0 {
                return match last {
                    Some(Mark { end: None, .. }) => Err(self.fault("the part is truncated: its last line is missing")),
                    _ => Ok(previous),
                };
            }
            self.lines_read += 1;
        }
        let (text, mark) = self.parse(line.trim_start_matches('\u{feff}'))?;
        let (expected, check) = last.map_or((0, ""), |last| (last.line + 1, &last.check));
        if last.is_some() && mark.start.is_some() {
            return Err(self.fault("another part begins here, or this one is doubled; give each part its own file"));
        }
        if mark.line != expected || last.is_some_and(|last| last.end.is_some()) {
            let (found, expected) = (mark.line.saturating_add(1), expected + 1);
            return Err(
                self.fault(format!("lines are missing or doubled: found line {found} of the part, not {expected}"))
            );
        }
        if mark.check != parts::checksum(check, mark.position, &text) || last.is_none() && mark.start.is_none() {
            return Err(self.fault("the line was altered: its checksum does not fit"));
        }
        self.current = Some((text, mark));
        Ok(previous)
    }

    fn parse(&self, line: &str) -> Outcome<(String, Mark)> {
        if serde_json::from_str::<serde::de::IgnoredAny>(line).is_err_and(|error| error.is_eof()) {
            return Err(self.fault("the part is truncated: this line is cut short"));
        }
        let unmarked = || self.fault("expected a line written by `enumerate --shard` or `canon --shard`");
        let (text, mark) = parts::split(line).ok_or_else(unmarked)?;
        let mark: serde_json::Value = serde_json::from_str(mark).map_err(|_| unmarked())?;
        if let Some(format) = mark["start"]["format"].as_u64().filter(|&format| format != u64::from(parts::FORMAT)) {
            return Err(self.fault(format!("the part has format {format}, which needs a newer baer")));
        }
        Ok((text, serde_json::from_value(mark).map_err(|_| unmarked())?))
    }

    fn start(&self) -> Option<&Start> {
        self.current.as_ref()?.1.start.as_ref()
    }
}

/// Checks that the parts are of one run and that each is there once. An empty file stands for a part without results.
fn roll_call(parts: &[Part]) -> Outcome<Start> {
    let mut marked = parts.iter().filter_map(|part| Some((part.path.display(), part.start()?))).peekable();
    let Some((first_path, first)) = marked.peek().map(|(path, start)| (path.to_string(), *start)) else {
        return Err(Failure::invalid("every part is empty, so nothing shows which run they are from"));
    };
    let mut present = BTreeMap::new();
    for (path, start) in marked {
        let differences = [
            (start.scheme != first.scheme, "were made with different versions of the canonical scheme"),
            (start.job != first.job, "are parts of different runs"),
            (start.shard.of != first.shard.of, "are from divisions into different numbers of parts"),
            (start.shard.index >= start.shard.of, "cannot be numbered as they are"),
        ];
        if let Some((_, difference)) = differences.iter().find(|(differs, _)| *differs) {
            return Err(Failure::invalid(format!("{first_path} and {path} {difference}")));
        }
        if let Some(other) = present.insert(start.shard.index, path.to_string()) {
            return Err(Failure::invalid(format!("part {} is doubled: it is in {other} and in {path}", start.shard)));
        }
    }
    let (of, given) = (first.shard.of, parts.len() as u64);
    if given < of {
        let absent =
            (0..of).filter(|index| !present.contains_key(index)).take(20).map(|i| format!("{i}/{of}")).join(", ");
        let (missing, more) = (counted(of - given, "part is", "parts are"), of - present.len() as u64 > 20);
        let more = if more { ", ..." } else { "" };
        return Err(Failure::invalid(format!("{missing} missing: no file has a line of {absent}{more}")));
    }
    if given > of {
        return Err(Failure::invalid(format!("{given} files are given for {of} parts: an empty one is doubled")));
    }
    Ok(first.clone())
}

/// The keys of a result beside its group.
#[derive(Deserialize)]
struct Line {
    autometry_order: Option<String>,
}

/// The group or space of a result.
fn input_of(text: &str) -> Result<Input, String> {
    let mut options = ReadOptions::default();
    options.from = Some(InputFormat::Json);
    options.any_class = true;
    let record = Reader::new("", text.as_bytes(), &options).next().ok_or("the line is empty")?;
    record.map(Input::from).map_err(|error| error.cause.to_string())
}

fn sum_counts(parts: &mut [Part]) -> Outcome<Counts> {
    let mut counts = Counts::new();
    for part in parts {
        while let Some((text, _)) = part.advance()? {
            let bad =
                |error| Failure::invalid(format!("this is no count: {error}")).at(&part.path.display().to_string());
            serde_json::from_str::<Count>(&text).map_err(bad)?.add_to(&mut counts)?;
        }
    }
    Ok(counts)
}

/// Whether the empty parts of `enumerate --all` should hold groups of p-class 3 or more, which no total would miss.
fn absent_parts_have_groups(start: &Start, parts: &[Part], context: &Context) -> Outcome<bool> {
    let Job::Enumerate { q, shapes, .. } = &start.job else { return Ok(false) };
    let field = Field::new((*q).into())?;
    let mut settings = context.settings();
    settings.scheme = Some(baer::Scheme::Two);
    let options = &settings.for_listing(Family::PClass2)?;
    let units = |&(n, m): &(usize, usize)| Ok(Enumeration::new(Family::PClass2.shape(field, n, m)?, options)?.units());
    let offset = shapes.iter().map(units).sum::<Outcome<u64>>()?;
    let generation = Generation::new(field, shapes.first().map_or(0, |(n, m)| n + m), &settings)?;
    let present: Vec<_> = parts.iter().filter_map(|part| Some(part.start()?.shard)).collect();
    let absent = (0..generation.units()).filter(|unit| !present.iter().any(|shard| shard.holds(offset + unit)));
    let mut has_groups = false;
    generation.count(absent, |_, counts| {
        has_groups |= !counts.is_empty();
        Ok::<_, Failure>(())
    })?;
    Ok(has_groups)
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    if args.to.is_some_and(|format| !format.is_concatenable()) {
        return Err(Failure::invalid("a file in that format holds only one group; choose another for --to"));
    }
    let output = context.output(&args.files)?;
    // A pattern such as part-* also finds the checkpoints that lie beside the parts.
    let (checkpoints, files): (Vec<_>, Vec<_>) = args.files.iter().partition(|path| is_checkpoint(path));
    if !checkpoints.is_empty() {
        context
            .notice(format_args!("note: {} skipped", counted(checkpoints.len(), "checkpoint is", "checkpoints are")));
    }
    let mut parts: Vec<Part> = files.iter().map(|path| Part::open(path)).try_collect()?;
    let start = roll_call(&parts)?;
    let empty = parts.iter().filter(|part| part.current.is_none()).map(|part| part.path.display()).join(", ");
    let hint =
        if empty.is_empty() { String::new() } else { format!("; these parts are empty, perhaps truncated: {empty}") };
    if let Job::Count { q, length, .. } = start.job {
        if args.to.is_some() || !empty.is_empty() {
            return Err(Failure::invalid(format!("the parts of a count hold no groups, and each has a line{hint}")));
        }
        let counts = sum_counts(&mut parts)?;
        all::lines(q, length, &counts, true).into_iter().try_for_each(|line| output.line(line))?;
        let groups = counted(counts.values().sum::<BigUint>(), "group", "groups");
        context.notice(format_args!("{}: {groups} of order {q}^{length}", counted(parts.len(), "part", "parts")));
        return output.finish_batch(Status::Done);
    }
    let has_higher = matches!(start.job, Job::Enumerate { all: true, .. });
    if has_higher && !empty.is_empty() && absent_parts_have_groups(&start, &parts, context)? {
        return Err(Failure::invalid(format!("groups are missing{hint}")));
    }
    let mut tallies: BTreeMap<(usize, usize), Tally> = match &start.job {
        Job::Enumerate { shapes, .. } => shapes.iter().map(|&shape| (shape, Tally::default())).collect(),
        _ => BTreeMap::new(),
    };
    let gap =
        |position: u64| Failure::invalid(format!("no part has a result for input {position}, counted from 0{hint}"));

    let turn = |i: usize, part: &Part| Some(Reverse((part.current.as_ref()?.1.position, i)));
    let mut queue: BinaryHeap<_> = parts.iter().enumerate().filter_map(|(i, part)| turn(i, part)).collect();
    let (mut lines, mut end) = (0, None::<(End, &Path)>);
    let mut higher = 0u64;
    context.control.begin("merging", 0.0);
    while let Some(Reverse((_, i))) = queue.pop() {
        context.control.check().map_err(|reason| Failure::from(reason).at(&format!("after {lines} lines")))?;
        context.control.advance(1);
        let place = format!("{}:{}", parts[i].path.display(), parts[i].lines_read);
        let Some((text, mark)) = parts[i].advance()? else { continue };
        queue.extend(turn(i, &parts[i]));
        let bad = |cause: String| Failure::invalid(cause).at(&place);
        let line: Line = serde_json::from_str(&text).map_err(|error| bad(format!("this is no result: {error}")))?;
        let input = input_of(&text).map_err(bad)?;
        if has_higher && input.space().is_none() {
            higher += 1;
        } else if start.job != Job::Canon {
            let order = line.autometry_order.as_ref().and_then(|order| order.parse::<BigUint>().ok());
            let shape = input.space().map(Shape::of);
            let tally = shape.and_then(|shape| tallies.get_mut(&(shape.n(), shape.m())));
            let (Some(shape), Some(tally), Some(order)) = (shape, tally, order) else {
                return Err(bad("this is no orbit of the run".into()));
            };
            tally.add(shape, &order).map_err(|error| bad(error.to_string()))?;
        } else if mark.position != lines {
            return Err(gap(lines));
        }
        if let Some(this) = mark.end {
            let (first, path) = end.get_or_insert((this.clone(), parts[i].path));
            if *first != this {
                return Err(bad(format!("this part and {} were made from different inputs", path.display())));
            }
        }
        lines += 1;
        match args.to {
            None | Some(OutputFormat::Json) => output.line(text)?,
            Some(to) => {
                let name = input.name().map_or_else(|| format!("G{lines}"), str::to_owned);
                output.group(&input.write(Some(&name), to)?, to)?;
            }
        }
    }

    let merged = counted(parts.len(), "part", "parts");
    let mut confirmations = Vec::new();
    match start.job {
        Job::Canon if end.is_some_and(|(end, _)| end.positions != lines) => return Err(gap(lines)),
        Job::Canon => confirmations.push(format!("{merged}: a canonical form for each of the {lines} inputs")),
        Job::Count { .. } => {}
        Job::Enumerate { q, p_class_2, .. } => {
            let family = if p_class_2 { Family::PClass2 } else { Family::Alternating };
            for ((n, m), tally) in tallies {
                let shape = family.shape(Field::new(q.into())?, n, m)?;
                tally.check(shape, &context.control).map_err(|error| match error {
                    baer::Error::Invalid(mismatch) => Failure::invalid(format!("{mismatch}{hint}")),
                    other => other.into(),
                })?;
                confirmations.push(format!("{merged} of {}", confirmation(shape, &tally)));
            }
        }
    }
    confirmations.extend(has_higher.then(|| format!("p-class 3 or more: {}", counted(higher, "group", "groups"))));
    output.finish()?;
    confirmations.iter().for_each(|text| context.notice(text));
    Ok(Status::Done)
}
