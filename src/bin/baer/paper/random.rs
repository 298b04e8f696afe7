//! `baer random`.

use baer::format::OutputFormat;
use baer::paper::{self, Sampler};
use baer::{Field, Matrix, Space};
use serde::Serialize;

use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::json;
use crate::values::field;

#[derive(clap::Args)]
pub struct Args {
    /// The size of the field
    #[arg(long, visible_alias = "prime", value_parser = field)]
    q: Field,
    /// The size of the matrices; in a bipartite model, their number of rows
    #[arg(long)]
    n: usize,
    /// The number of matrices
    #[arg(long)]
    m: usize,
    /// How many to print
    #[arg(long, value_name = "K", default_value_t = 1)]
    count: u64,
    /// The distribution, by its name in Li and Qiao's paper
    #[arg(long, default_value = "liner", ignore_case = true)]
    model: Model,
    /// In a bipartite model, the number of columns [default: N]
    #[arg(long, value_name = "T")]
    cols: Option<usize>,
    /// Uniform groups of p-class 2, with a power map
    #[arg(long, conflicts_with_all = ["model", "cols"])]
    p_class_2: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Model {
    /// A uniform M-dimensional space of alternating matrices
    #[value(name = "liner", alias = "lin-er")]
    LinEr,
    /// M independent uniform alternating matrices, which may be linearly dependent
    #[value(name = "nait", alias = "nai-t")]
    NaiT,
    /// The span of those, of dimension at most M
    #[value(name = "nais", alias = "nai-s")]
    NaiS,
    /// As liner, for N x T matrices
    #[value(name = "bipliner", alias = "bip-liner")]
    BipLinEr,
    /// As nait, for N x T matrices
    #[value(name = "bipnait", alias = "bip-nait")]
    BipNaiT,
    /// As nais, for N x T matrices
    #[value(name = "bipnais", alias = "bip-nais")]
    BipNaiS,
}

/// Matrices that need not be independent.
#[derive(Serialize)]
struct Sample<'a> {
    q: u32,
    n: usize,
    matrices: &'a [Matrix],
    #[serde(flatten)]
    corner: Option<Corner<'a>>,
}

/// The upper right corners of the matrices, in a bipartite model.
#[derive(Serialize)]
struct Corner<'a> {
    rows: usize,
    cols: usize,
    blocks: &'a [Matrix],
}

/// The alternating matrix with `block` as its upper right corner.
fn bordered(block: &Matrix) -> Vec<Vec<u32>> {
    let (s, t) = (block.rows(), block.cols());
    let mut rows = vec![vec![0; s + t]; s + t];
    for (i, j) in (0..s).flat_map(|i| (0..t).map(move |j| (i, j))) {
        rows[i][s + j] = block[(i, j)];
        rows[s + j][i] = block.field().neg(block[(i, j)]);
    }
    rows
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let bipartite = matches!(args.model, Model::BipLinEr | Model::BipNaiT | Model::BipNaiS);
    if args.cols.is_some() && !bipartite {
        return Err(Failure::invalid("--cols needs a bipartite --model: alternating matrices are square"));
    }
    let model = match args.model {
        Model::LinEr | Model::BipLinEr => paper::Model::LinEr,
        Model::NaiT | Model::BipNaiT => paper::Model::NaiT,
        Model::NaiS | Model::BipNaiS => paper::Model::NaiS,
    };
    let (sampler, cols) = (Sampler::new(model, args.q, context.flags.seed), args.cols.unwrap_or(args.n));
    let size = if bipartite { args.n.saturating_add(cols) } else { args.n };
    let output = context.output(&[])?;
    let q = args.q.q();
    for index in 0..args.count {
        context
            .control
            .check()
            .map_err(|reason| Failure::from(reason).at(&format!("after {index} of {}", args.count)))?;
        let line = if args.p_class_2 {
            json(&Space::random_with_powers(args.q, args.n, args.m, context.flags.seed.rotate_left(32) ^ index)?)
        } else if bipartite {
            let blocks = sampler.bipartite(args.n, cols, args.m, index)?;
            let forms = blocks.matrices().iter().map(|block| Matrix::new(args.q, &bordered(block)));
            let corner = Some(Corner { rows: args.n, cols, blocks: blocks.matrices() });
            json(&Sample { q, n: size, matrices: &forms.collect::<Result<Vec<_>, _>>()?, corner })
        } else {
            json(&Sample { q, n: size, matrices: sampler.alternating(args.n, args.m, index)?.matrices(), corner: None })
        };
        if index == 0 {
            context.warn_of_size(args.count as f64, (q, size, args.m), OutputFormat::Json);
        }
        output.line(line)?;
    }
    output.finish()?;
    Ok(Status::Done)
}
