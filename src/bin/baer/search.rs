//! The flags that choose and tune the search.

use baer::paper::{LiQiao, dynamic};
use baer::{Autometries, Options, Result, Space, Verdict, brute_force};

use crate::context::Context;
use crate::outcome::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The engine, which chooses its strategy from a cost estimate
    Auto,
    /// Try every invertible matrix
    BruteForce,
    /// The main algorithm of Li and Qiao, as printed
    LiQiao,
    /// Their dynamic programme
    Dynamic,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// The algorithm; all but auto are references that reach only small spaces
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// The number of vectors that --method li-qiao individualises
    #[arg(long, value_name = "R")]
    r: Option<usize>,
}

impl Search {
    pub fn check(&self) -> Outcome<()> {
        match self.r.is_some() && self.method != Method::LiQiao {
            true => Err(Failure::invalid("--r belongs to --method li-qiao")),
            false => Ok(()),
        }
    }

    fn li_qiao(&self, space: &Space, context: &Context) -> Result<LiQiao> {
        LiQiao::new(space, self.r).inspect(|method| context.notice(format_args!("note: {method}")))
    }

    pub fn isometry(&self, g: &Space, h: &Space, options: &Options, context: &Context) -> Result<Verdict> {
        let same_shape = (g.field(), g.n(), g.m()) == (h.field(), h.n(), h.m());
        match self.method {
            Method::BruteForce => brute_force::isometry(g, h, &options.control),
            Method::LiQiao if same_shape => self.li_qiao(g, context)?.isometry(h, &options.control),
            Method::Dynamic => dynamic::isometry(g, h, &options.control),
            Method::Auto | Method::LiQiao => baer::isometry(g, h, options),
        }
    }

    pub fn autometries(&self, space: &Space, options: &Options, context: &Context) -> Result<Autometries> {
        match self.method {
            Method::Auto => baer::autometries(space, options),
            Method::BruteForce => brute_force::autometries(space, &options.control),
            Method::LiQiao => self.li_qiao(space, context)?.autometries(&options.control),
            Method::Dynamic => dynamic::autometries(space, &options.control),
        }
    }
}

/// A size such as `2GB`, `512MiB` or `1e6`.
pub fn bytes(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let rest = lower.strip_suffix('b').unwrap_or(&lower);
    let (rest, base) = rest.strip_suffix('i').map_or((rest, 1000f64), |rest| (rest, 1024.0));
    let power = ['k', 'm', 'g', 't'].iter().position(|&unit| rest.ends_with(unit)).map_or(0, |i| i + 1);
    let number = rest[..rest.len() - power.min(1)].trim().parse::<f64>().ok().filter(|x| x.is_finite() && *x > 0.0);
    let size = number.map(|x| (x * base.powi(power as i32)) as usize);
    size.ok_or_else(|| "expected a size, such as 500MB, 2G or 4GiB".into())
}

pub fn probability(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|&x| x > 0.0 && x < 1.0);
    value.ok_or_else(|| "expected a probability between 0 and 1, such as 1e-9".into())
}

#[test]
fn sizes_take_decimal_and_binary_units() {
    let sizes = ["2GB", "1.5 m", "4KiB", "1e3", "100b"].map(|text| bytes(text).unwrap());
    assert_eq!(sizes, [2_000_000_000, 1_500_000, 4096, 1000, 100]);
    assert!(["", "G", "-1M", "0", "inf", "2 parsecs"].iter().all(|text| bytes(text).is_err()));
}
