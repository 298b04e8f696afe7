//! `baer experiment`.

mod plot;

use std::path::{Path, PathBuf};

use baer::Field;
use baer::paper::experiment::{Estimate, Experiment, Trial};
use itertools::Itertools;

use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::sink::write_whole;
use crate::table;
use crate::values::field;

#[derive(clap::Args)]
pub struct Args {
    name: Name,
    /// The size of the field
    #[arg(long, value_parser = field, default_value = "2")]
    q: Field,
    /// The sizes to try, as in 4,6,8 or 4-12 [default: depends on the experiment]
    #[arg(long, value_name = "LIST", value_parser = list)]
    n: Option<List>,
    /// The numbers of individualised vectors, or for threshold of matrices
    #[arg(long, value_name = "LIST", value_parser = list)]
    r: Option<List>,
    /// Take m = C n, rounded, for each C of the list [default: 1]
    #[arg(long, value_name = "C", value_delimiter = ',', value_parser = ratio, conflicts_with = "m")]
    ratio: Vec<f64>,
    /// Take these fixed m instead
    #[arg(long, value_name = "LIST", value_parser = list)]
    m: Option<List>,
    /// The number of samples at each size [default: depends on the experiment]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(2..))]
    samples: Option<u64>,
    /// Also write the estimates to FILE as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also plot them in FILE
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    /// How often a space of LinER has a stable corner, property F' and property F
    #[value(aliases = ["stability", "stable"])]
    PropertyF,
    /// How often r square matrices fail to be semistable, and to be stable
    #[value(alias = "semistability")]
    Threshold,
    /// The order of the autometry group in LinER
    Autometries,
    /// The largest dimension of a subspace on which every form vanishes
    Independence,
    /// The least dimension of a subspace on which no form vanishes
    Carrier,
}

#[derive(Clone)]
struct List(Vec<usize>);

fn list(text: &str) -> Result<List, String> {
    let range = |item: &str| {
        let (low, high) = item.split_once('-').or(item.split_once("..")).unwrap_or((item, item));
        Some(low.trim().parse::<u8>().ok()?..=high.trim().parse().ok()?).filter(|range| !range.is_empty())
    };
    let ranges: Option<Vec<_>> = text.split(',').map(range).collect();
    let numbers = ranges.ok_or("expected numbers up to 255 or ranges of them, as in 4,6,8 or 4-12")?;
    Ok(List(numbers.into_iter().flatten().map(usize::from).sorted().dedup().collect()))
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|c| (0.0..=128.0).contains(c)).ok_or("expected a number from 0 to 128, such as 0.5")
}

/// The estimates at one size.
struct Point {
    /// What the points of one curve have in common.
    series: String,
    n: usize,
    m: Option<usize>,
    r: Option<usize>,
    trial: Trial,
    estimates: Vec<Estimate>,
}

/// The points to try. Those at which there is no such space are left out.
fn grid(args: &Args) -> Outcome<Vec<Point>> {
    let (sizes, individualised) = match args.name {
        Name::PropertyF => (4..=12, Some(2..=4)),
        Name::Threshold => (2..=10, Some(1..=4)),
        Name::Autometries => (4..=9, None),
        Name::Independence => (4..=11, None),
        Name::Carrier => (4..=14, None),
    };
    if individualised.is_none() && args.r.is_some() {
        return Err(Failure::invalid("this experiment has no --r"));
    }
    if args.name == Name::Threshold && (args.m.is_some() || !args.ratio.is_empty()) {
        return Err(Failure::invalid("threshold has no --m or --ratio; --r is its number of matrices"));
    }
    let sizes = args.n.clone().map_or(sizes.collect(), |list| list.0);
    let rs = args.r.clone().map(|list| list.0).or(individualised.map(Vec::from_iter));
    let rs = rs.map_or(vec![None], |rs| rs.into_iter().map(Some).collect());
    // Each rule gives m as a multiple of n plus a constant.
    let rules: Vec<(String, f64, usize)> = match (&args.m, &args.ratio[..]) {
        (Some(list), _) => list.0.iter().map(|&m| (format!("m = {m}"), 0.0, m)).collect(),
        (None, []) => vec![("m = n".into(), 1.0, 0)],
        (None, ratios) => ratios.iter().map(|&c| (format!("m = {c} n"), c, 0)).collect(),
    };
    let mut points = Vec::new();
    for (((rule, ratio, constant), &r), &n) in rules.iter().cartesian_product(&rs).cartesian_product(&sizes) {
        let m = (ratio * n as f64).round() as usize + constant;
        let exists = m <= n * n.saturating_sub(1) / 2;
        let (trial, exists) = match (args.name, r.unwrap_or_default()) {
            (Name::PropertyF, r) => (Trial::PropertyF { n, m, r }, exists && r < n),
            (Name::Threshold, r) => (Trial::Threshold { n, r }, r <= n * n),
            (Name::Autometries, _) => (Trial::Autometries { n, m }, exists),
            (Name::Independence, _) => (Trial::Independence { n, m }, exists),
            (Name::Carrier, _) => (Trial::Carrier { n, m }, exists),
        };
        let m = (args.name != Name::Threshold).then_some(m);
        let series = m.map(|_| rule.clone()).into_iter().chain(r.map(|r| format!("r = {r}"))).join(", ");
        points.extend(exists.then_some(Point { series, n, m, r, trial, estimates: Vec::new() }));
    }
    if points.is_empty() {
        return Err(Failure::invalid("there is nothing to try: m must be at most n(n-1)/2, and r below n"));
    }
    Ok(points)
}

/// A line of `--json`.
#[derive(serde::Serialize)]
struct Line<'a> {
    q: u32,
    n: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    m: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r: Option<usize>,
    samples: u64,
    quantity: &'a str,
    estimate: f64,
    low: f64,
    high: f64,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let paths = [&args.csv, &args.svg, &context.flags.output].into_iter().flatten();
    if !paths.clone().map(|path| std::path::absolute(path).unwrap_or(path.clone())).all_unique() {
        return Err(Failure::invalid("-o, --csv and --svg must name different files"));
    }
    // A long run must not end in a path that cannot be written.
    let has_folder = |path: &Path| path.parent().is_some_and(|up| up.as_os_str().is_empty() || up.is_dir());
    if let Some(path) = paths.clone().find(|path| path.is_dir() || !has_folder(path)) {
        return Err(Failure::invalid(format!("cannot write {}: it is a folder, or in none", path.display())));
    }
    let mut points = grid(args)?;
    let samples = args.samples.unwrap_or(match args.name {
        Name::Threshold => 4000,
        Name::PropertyF => 400,
        _ => 200,
    });
    let output = context.output(&[])?;
    let experiment = Experiment::new(args.q, samples, context.flags.seed);
    context.control.begin("sampling", points.len() as f64 * samples as f64);
    // A run that is stopped keeps the sizes that it has finished.
    let stopped = points.iter_mut().try_for_each(|point| {
        experiment.run(point.trial, &context.control).map(|estimates| point.estimates = estimates)
    });
    points.retain(|point| !point.estimates.is_empty());

    let rows = || points.iter().flat_map(|point| point.estimates.iter().map(move |estimate| (point, estimate)));
    let blank = |x: Option<usize>| x.map(|x| x.to_string()).unwrap_or_default();
    if context.flags.json {
        for (point, e) in rows() {
            output.json(&Line {
                q: args.q.q(),
                n: point.n,
                m: point.m,
                r: point.r,
                samples,
                quantity: &e.quantity,
                estimate: e.value,
                low: e.low,
                high: e.high,
            })?;
        }
    } else if let Some(first) = points.first() {
        let cells = |(point, e): (&Point, &Estimate)| {
            let sizes = [Some(point.n), point.m, point.r].into_iter().flatten().map(|x| x.to_string());
            let figures = [format!("{:.4}", e.value), format!("{:.4} to {:.4}", e.low, e.high)];
            sizes.chain([e.quantity.clone()]).chain(figures).collect_vec()
        };
        let sizes = [Some("n"), first.m.map(|_| "m"), first.r.map(|_| "r")].into_iter().flatten();
        let header = sizes.chain(["quantity", "estimate", "95% interval"]).map(String::from).collect();
        table::print(&output, &[header].into_iter().chain(rows().map(cells)).collect_vec())?;
    }
    // The figures are kept even if a file of them cannot be written.
    let status =
        output.finish_batch(stopped.map_or_else(|reason| context.report(&reason.into()), |()| Status::Done))?;
    if let Some(path) = args.csv.as_ref().filter(|_| !points.is_empty()) {
        let line = |(point, e): (&Point, &Estimate)| {
            let (q, n, m, r) = (args.q.q(), point.n, blank(point.m), blank(point.r));
            format!("{q},{n},{m},{r},{samples},{},{:.6},{:.6},{:.6}\n", e.quantity, e.value, e.low, e.high)
        };
        write_whole(path, &format!("q,n,m,r,samples,quantity,estimate,low,high\n{}", rows().map(line).join("")))?;
    }
    if let Some(path) = args.svg.as_ref().filter(|_| !points.is_empty()) {
        write_whole(path, &plot::draw(args.name, args.q, samples, &points)?)?;
    }
    Ok(status)
}
