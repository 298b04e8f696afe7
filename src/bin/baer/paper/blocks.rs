//! `baer paper`: the parts of Li and Qiao's paper that no other command reaches.

use std::path::{Path, PathBuf};

use baer::ask::Input;
use baer::paper::{self, Coset, LiQiao, MatrixGroup, Properties, Stability, Tuple, dynamic};
use baer::{Field, Space, Witness};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::tuples;
use super::tuples::Rows;
use crate::context::Context;
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::table::{self, counted};
use crate::values::field;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Test the properties E, F and F' of spaces, on their given bases
    Properties {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The number of individualised vectors [default: each from 1 to n - 1]
        #[arg(long)]
        r: Option<usize>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Test whether tuples of matrices are stable or semistable, and give a destabilising subspace
    Stability {
        /// JSON objects with "q" and "matrices", which may be rectangular
        file: PathBuf,
    },
    /// Find a basis of the adjoint algebra Adj(B) of a tuple, or of the adjoint space Adj(B, C)
    Adjoint { b: PathBuf, c: Option<PathBuf> },
    /// Find the elements of a matrix group that take vectors, a subspace or an alternating matrix to another
    Transport {
        what: Transported,
        /// A JSON object with "q", "n", the matrices "from" and "to", and "generators" unless the group is GL(n, q)
        file: PathBuf,
    },
    /// Find all isometries between two spaces
    Isometries {
        g: PathBuf,
        h: PathBuf,
        #[arg(long, default_value = "dynamic")]
        method: Method,
        /// With li-qiao, the number of individualised vectors
        #[arg(long)]
        r: Option<usize>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Count the K-dimensional subspaces of GF(Q)^N: the Gaussian binomial
    Subspaces {
        #[arg(long, value_parser = field)]
        q: Field,
        #[arg(long, value_parser = clap::value_parser!(u16).range(..=2000))]
        n: u16,
        #[arg(long)]
        k: u16,
        /// Print a basis of each, in place of their number
        #[arg(long)]
        list: bool,
    },
    /// Print the annihilator of each space, of dimension n(n-1)/2 - m, as JSON Lines
    Dual {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Transported {
    /// The g with from g = to
    Vectors,
    /// The g that take the row space of from to that of to
    Subspace,
    /// The g with g^t from g = to
    Form,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Method {
    /// List every isometry
    LiQiao,
    /// Give their coset: one isometry, and generators of the autometries of G
    Dynamic,
}

struct Printer<'a> {
    output: Output,
    context: &'a Context,
}

pub fn run(command: &Command, context: &Context) -> Outcome {
    let inputs = match command {
        Command::Properties { files, .. } | Command::Dual { files, .. } => files.clone(),
        Command::Stability { file } | Command::Transport { file, .. } => vec![file.clone()],
        Command::Adjoint { b, c } => [b].into_iter().chain(c).cloned().collect(),
        Command::Isometries { g, h, .. } => vec![g.clone(), h.clone()],
        Command::Subspaces { .. } => Vec::new(),
    };
    let printer = Printer { output: context.output(&inputs)?, context };
    let status = match command {
        Command::Properties { files, r, reading } => printer.each(reading, files, |p, space| p.properties(space, *r)),
        Command::Stability { file } => printer.stability(file),
        Command::Adjoint { b, c } => printer.adjoint(b, c.as_deref()),
        Command::Transport { what, file } => printer.transport(*what, file),
        Command::Isometries { g, h, method, r, reading } => {
            let ([g], [h]) = (reading.exactly(g, context)?, reading.exactly(h, context)?);
            printer.isometries(space_of(&g.into())?, space_of(&h.into())?, *method, *r)
        }
        Command::Subspaces { q, n, k, list } => printer.subspaces(*q, usize::from(*n), usize::from(*k), *list),
        Command::Dual { files, reading } => printer.each(reading, files, Printer::dual),
    }?;
    printer.output.finish_batch(status)
}

fn space_of(input: &Input) -> Outcome<&Space> {
    input.space().ok_or_else(|| Failure::invalid("the paper's methods take only spaces, and groups that have one"))
}

impl Printer<'_> {
    fn print(&self, json: impl Serialize, text: impl FnOnce() -> String) -> Outcome<()> {
        if self.context.flags.json { self.output.json(&json) } else { self.output.line(text()) }
    }

    fn each(&self, reading: &Reading, files: &[PathBuf], job: impl Fn(&Self, &Space) -> Outcome<()>) -> Outcome {
        let mut status = Status::Done;
        for (position, input) in reading.inputs(files, self.context).enumerate() {
            let stop = self.context.control.check();
            stop.map_err(|reason| Failure::from(reason).at(&format!("from position {position} on")))?;
            match input.and_then(|input| {
                space_of(&input).and_then(|space| job(self, space)).map_err(|failure| failure.at(input.place()))
            }) {
                Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
                Err(failure) => status = status.max(self.context.report(&failure)),
                Ok(()) => {}
            }
        }
        Ok(status)
    }

    fn dual(&self, space: &Space) -> Outcome<()> {
        const LARGEST_N: usize = 150;
        if space.n() > LARGEST_N {
            return Err(Failure::invalid(format!("the dual has about n^4 / 2 entries: too many past n = {LARGEST_N}")));
        }
        if space.field().p() == 2 && space.powers().is_some() {
            return Err(Failure::invalid("the power map of a 2-group is quadratic, and has no dual among the spaces"));
        }
        self.output.json(&space.dual())
    }

    fn properties(&self, space: &Space, r: Option<usize>) -> Outcome<()> {
        let values = r.map_or(1..space.n(), |r| r..r.saturating_add(1));
        values.clone().try_for_each(|r| Properties::check_memory(space, r))?;
        let mut rows =
            vec![["r", "n-r", "dim Adj(B)", "projected", "E", "F", "F'", "B stable"].map(String::from).to_vec()];
        let outcome = values.into_iter().try_for_each(|r| {
            self.context.control.check()?;
            let found = Properties::new(space, r)?;
            let stable = Tuple::flipped_corner(space, r)?.stability(&self.context.control)?.is_stable();
            let figures = [r, found.bound, found.adjoint, found.projected_adjoint].map(|x| x.to_string());
            let answers = [found.e(), found.f(), found.f_prime(), stable].map(|holds| if holds { "yes" } else { "no" });
            rows.push(figures.into_iter().chain(answers.map(String::from)).collect());
            if self.context.flags.json {
                self.output.json(&json!({
                    "r": r,
                    "bound": found.bound,
                    "adjoint": found.adjoint,
                    "projected_adjoint": found.projected_adjoint,
                    "E": found.e(),
                    "F": found.f(),
                    "F_prime": found.f_prime(),
                    "stable": stable,
                }))?;
            }
            Ok(())
        });
        // The rows that are finished are shown even if a later one fails.
        if !self.context.flags.json && (outcome.is_ok() || rows.len() > 1) {
            table::print(&self.output, &rows)?;
        }
        outcome
    }

    fn stability(&self, file: &Path) -> Outcome {
        for tuple in tuples::tuples(file)? {
            let found = tuple.stability(&self.context.control)?;
            let mut json = json!({"stable": found.is_stable(), "semistable": found.is_semistable()});
            let mut text = match found {
                Stability::Stable => "stable",
                Stability::Semistable(_) => "semistable, not stable",
                _ => "not semistable",
            }
            .to_owned();
            if let Some(basis) = found.witness() {
                let image = tuple.image(basis)?;
                json["subspace"] = json!(basis);
                json["image"] = json!(image);
                text += &format!(": U = {basis:?} has dimension {}, and B(U) has {}", basis.rows(), image.rows());
            }
            self.print(json, || text)?;
        }
        Ok(Status::Done)
    }

    fn adjoint(&self, b: &Path, c: Option<&Path>) -> Outcome {
        let b = tuples::only(b, tuples::tuples(b)?)?;
        let c = c.map(|c| tuples::only(c, tuples::tuples(c)?)).transpose()?;
        #[derive(Serialize)]
        struct Found<'a> {
            dimension: usize,
            basis: &'a [Witness],
        }
        let pairs = b.adjoint_space(c.as_ref().unwrap_or(&b))?;
        let basis = pairs.into_iter().map(|(a, d)| Witness::new(a, d)).collect_vec();
        if self.context.flags.json {
            self.output.json(&Found { dimension: basis.len(), basis: &basis })?;
        } else {
            self.output.line(format_args!("dimension {}", basis.len()))?;
            basis
                .iter()
                .try_for_each(|pair| self.output.line(format_args!("A = {:?}, D = {:?}", pair.a(), pair.d())))?;
        }
        Ok(Status::Done)
    }

    fn transport(&self, what: Transported, file: &Path) -> Outcome {
        #[derive(Deserialize)]
        struct Problem {
            q: u64,
            n: u8,
            generators: Option<Vec<Rows>>,
            from: Rows,
            to: Rows,
        }
        let (place, problem): (_, Problem) = tuples::only(file, tuples::objects(file)?)?;
        let (n, control) = (usize::from(problem.n), &self.context.control);
        let solve = || {
            let field = Field::new(problem.q)?;
            let (from, to) = (tuples::matrix(field, &problem.from)?, tuples::matrix(field, &problem.to)?);
            let group = match &problem.generators {
                Some(all) => {
                    let generators: Vec<_> = all.iter().map(|rows| tuples::matrix(field, rows)).try_collect()?;
                    MatrixGroup::new(field, n, &generators, control)?
                }
                None => MatrixGroup::general_linear(field, n, control)?,
            };
            match what {
                Transported::Vectors => Coset::from(group).transport_rows(&from, &to, control),
                Transported::Subspace => dynamic::transport_subspace(&group, &from, &to, control),
                Transported::Form => dynamic::transport_form(&group, &from, &to, control),
            }
        };
        let coset = solve().map_err(|error| Failure::from(error).at(&place))?;
        self.coset(coset)
    }

    fn coset(&self, coset: Option<Coset>) -> Outcome {
        let Some(coset) = coset else {
            self.print(json!({"size": "0"}), || "there is none".into())?;
            return Ok(Status::No);
        };
        let (size, t, generators) = (coset.group().order(), coset.representative(), coset.group().generators());
        let json = json!({"size": size.to_string(), "representative": t, "generators": generators});
        self.print(json, || {
            let generators = generators.iter().map(|k| format!("\n  {k:?}")).join("");
            format!("a coset K t of {}\nt = {t:?}\ngenerators of K:{generators}", counted(size, "element", "elements"))
        })?;
        Ok(Status::Done)
    }

    fn isometries(&self, g: &Space, h: &Space, method: Method, r: Option<usize>) -> Outcome {
        let control = &self.context.control;
        if method == Method::Dynamic {
            return match r {
                Some(_) => Err(Failure::invalid("--r belongs to --method li-qiao")),
                None => self.coset(dynamic::isometries(g, h, control)?),
            };
        }
        let plan = LiQiao::new(g, r)?;
        self.context.notice(&plan);
        let all = plan.isometries(h, control)?;
        #[derive(Serialize)]
        struct Found<'a> {
            r: usize,
            size: String,
            isometries: &'a [baer::Matrix],
        }
        self.print(Found { r: plan.r(), size: all.len().to_string(), isometries: &all }, || {
            counted(all.len(), "isometry", "isometries") + &all.iter().map(|a| format!("\n{a:?}")).join("")
        })?;
        Ok(if all.is_empty() { Status::No } else { Status::Done })
    }

    fn subspaces(&self, field: Field, n: usize, k: usize, list: bool) -> Outcome {
        if list {
            for basis in paper::subspaces(field, n, k) {
                self.context.control.check()?;
                self.print(json!({"basis": basis}), || format!("{basis:?}"))?;
            }
        } else {
            let count = paper::gaussian_binomial(field, n, k);
            let json = json!({"q": field.q(), "n": n, "k": k, "subspaces": count.to_string()});
            self.print(json, || count.to_string())?;
        }
        Ok(Status::Done)
    }
}
