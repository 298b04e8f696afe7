//! `baer make`.

use std::path::PathBuf;

use baer::Field;
use baer::ask::{self, Dimensions, Input};
use baer::format::{OutputFormat, ReadOptions, Record};
use baer::structure::families::groups::{self, Sign};
use baer::structure::families::{self, Construction};
use itertools::Itertools;

use crate::context::Context;
use crate::convert;
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};
use crate::values::{field, order};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    family: Family,
    /// The format to write [default: json]
    #[arg(long, global = true, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    /// Write it on random bases, chosen by --seed
    #[arg(long, global = true)]
    scramble: bool,
}

#[derive(clap::Args)]
struct Over {
    /// The size of the field: for a group, its prime
    #[arg(long, visible_aliases = ["p", "prime"], value_name = "Q", value_parser = field)]
    q: Field,
}

#[derive(clap::Args)]
struct Factors {
    /// Files of the factors; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Subcommand)]
enum Family {
    #[command(flatten)]
    Group(GroupFamily),
    /// An extraspecial group of order p^(2R + 1)
    Extraspecial {
        /// The size of the field: for a group, its prime
        #[arg(long, visible_aliases = ["p", "prime"], value_name = "Q", value_parser = field, required_unless_present = "order")]
        q: Option<Field>,
        /// The order, as in 243 or 3^5, in place of --q and --rank
        #[arg(long, value_name = "ORDER", value_parser = extraspecial_order, conflicts_with_all = ["q", "rank"])]
        order: Option<(Field, usize)>,
        /// Half the number of generators
        #[arg(long, value_name = "R", default_value_t = 1)]
        rank: usize,
        /// Which of the two groups [default: plus, but with --q 2 the space alone]
        #[arg(long = "type", value_name = "TYPE")]
        kind: Option<Type>,
    },
    /// The free group of class 2 and exponent p
    Free {
        #[command(flatten)]
        over: Over,
        /// The number of generators
        #[arg(long, value_name = "N")]
        n: usize,
    },
    /// The Heisenberg group of dimension 2R + 1 over GF(Q^K), as a space over GF(Q)
    Heisenberg {
        #[command(flatten)]
        over: Over,
        /// The degree of the group's field over GF(Q)
        #[arg(long, value_name = "K", default_value_t = 1)]
        degree: usize,
        /// Half the dimension of V over that field
        #[arg(long, value_name = "R", default_value_t = 1)]
        rank: usize,
    },
    /// The Heisenberg group of dimension 2R + 1 over the polynomials modulo x^K
    Local {
        #[command(flatten)]
        over: Over,
        /// The power of x that is zero
        #[arg(long, value_name = "K")]
        length: usize,
        /// Half the dimension of V over that ring
        #[arg(long, value_name = "R", default_value_t = 1)]
        rank: usize,
    },
    /// The block unitriangular group with three blocks, whose commutator multiplies A x B by B x C matrices
    Matrices {
        #[command(flatten)]
        over: Over,
        /// The sizes of the blocks
        #[arg(long, value_name = "A,B,C", value_parser = numbers::<3>)]
        sizes: [usize; 3],
    },
    /// The group whose commutator multiplies polynomials with A and B coefficients
    Polynomials {
        #[command(flatten)]
        over: Over,
        /// The numbers of coefficients
        #[arg(long, value_name = "A,B", value_parser = numbers::<2>)]
        sizes: [usize; 2],
    },
    /// The Suzuki group on GF(Q^K), with the commutator x y^(Q^S) - x^(Q^S) y
    Suzuki {
        #[command(flatten)]
        over: Over,
        /// The degree of the group's field over GF(Q)
        #[arg(long, value_name = "K")]
        degree: usize,
        /// The power of the Frobenius map
        #[arg(long, value_name = "S", default_value_t = 1)]
        twist: usize,
    },
    /// The Heisenberg group of the twisted product xy - c x^(Q^S) y^(Q^T) on GF(Q^K), for a fixed c
    Twisted {
        #[command(flatten)]
        over: Over,
        /// The degree of the group's field over GF(Q)
        #[arg(long, value_name = "K")]
        degree: usize,
        /// The powers of the Frobenius map
        #[arg(long, value_name = "S,T", default_value = "1,2", value_parser = numbers::<2>)]
        twists: [usize; 2],
    },
    /// The group with a generator for each vertex of a graph, and an independent commutator for each edge
    Graph {
        #[command(flatten)]
        over: Over,
        /// The edges, between vertices counted from 0, as in 0-1,1-2
        #[arg(long, value_name = "I-J,...", value_delimiter = ',', value_parser = edge)]
        edges: Vec<(usize, usize)>,
        /// The number of vertices [default: as many as the edges need]
        #[arg(long, value_name = "N", required_unless_present = "edges")]
        n: Option<usize>,
    },
    /// The group of order p^9 whose Pfaffian is the elliptic curve y^2 = x^3 + A x^2 + B x
    #[command(allow_negative_numbers = true)]
    Elliptic {
        #[command(flatten)]
        over: Over,
        /// The coefficient of x^2
        #[arg(long, value_name = "A", default_value_t = 0)]
        a: i64,
        /// The coefficient of x
        #[arg(long, value_name = "B", default_value_t = -1)]
        b: i64,
    },
    /// The direct product of all the inputs
    DirectProduct(Factors),
    /// The central product of all the inputs, which identifies their derived subgroups along their bases
    CentralProduct(Factors),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Type {
    /// Of exponent p, or at p = 2 a central product of dihedral groups
    Plus,
    /// Of exponent p^2, or at p = 2 with one quaternion factor
    Minus,
}

#[derive(clap::Args)]
struct Order {
    /// The order, as in 64 or 2^6
    #[arg(long, value_name = "ORDER", value_parser = order)]
    order: (Field, usize),
}

#[derive(clap::Args)]
struct Orders {
    /// The orders of the cyclic groups, as in 9,3,3
    #[arg(long, required = true, value_name = "ORDER,...", value_delimiter = ',', value_parser = order)]
    orders: Vec<(Field, usize)>,
}

/// The families that give a group of any class.
#[derive(clap::Subcommand)]
enum GroupFamily {
    /// The cyclic group
    Cyclic(Order),
    /// The direct product of cyclic groups
    Abelian(Orders),
    /// The dihedral 2-group
    Dihedral(Order),
    /// The semidihedral 2-group
    Semidihedral(Order),
    /// The generalised quaternion group
    Quaternion(Order),
    /// The Suzuki 2-group on GF(2^K) in which the square of x is x^(1 + 2^S)
    #[command(name = "suzuki-2")]
    SuzukiTwo {
        /// The degree of the group's field over GF(2)
        #[arg(long, value_name = "K")]
        degree: usize,
        /// The power of the Frobenius map
        #[arg(long, value_name = "S", default_value_t = 1)]
        twist: usize,
    },
    /// The upper unitriangular D x D matrices over GF(Q)
    Unitriangular {
        #[command(flatten)]
        over: Over,
        /// The number of rows
        #[arg(long, value_name = "D")]
        size: usize,
    },
    /// The wreath product (A wr B) wr C ... of cyclic groups, each acting on itself
    Wreath(Orders),
}

impl Order {
    fn length_at_two(&self) -> Outcome<usize> {
        let (prime, length) = self.order;
        if prime.p() == 2 { Ok(length) } else { Err(Failure::invalid("the order must be a power of 2")) }
    }
}

impl Orders {
    fn build(&self, family: fn(Field, &[usize]) -> baer::Result<Construction>) -> Outcome<Construction> {
        let (primes, lengths): (Vec<Field>, Vec<usize>) = self.orders.iter().copied().unzip();
        match primes.iter().all_equal_value() {
            Ok(&prime) => Ok(family(prime, &lengths)?),
            Err(_) => Err(Failure::invalid("the orders must be powers of one prime")),
        }
    }
}

impl GroupFamily {
    fn construction(&self) -> Outcome<Construction> {
        Ok(match self {
            Self::Cyclic(Order { order: (prime, length) }) => groups::abelian(*prime, &[*length])?,
            Self::Abelian(orders) => orders.build(groups::abelian)?,
            Self::Dihedral(order) => groups::dihedral(order.length_at_two()?)?,
            Self::Semidihedral(order) => groups::semidihedral(order.length_at_two()?)?,
            Self::Quaternion(order) => groups::quaternion(order.length_at_two()?)?,
            Self::SuzukiTwo { degree, twist } => groups::suzuki(*degree, *twist)?,
            Self::Unitriangular { over, size } => groups::unitriangular(over.q, *size)?,
            Self::Wreath(orders) => orders.build(groups::wreath)?,
        })
    }
}

/// The group of a construction, which is accepted as a group that was read is.
fn accepted(construction: Construction, context: &Context) -> Outcome<Input> {
    let mut options = ReadOptions::default();
    options.any_class = true;
    options.control = context.control.child();
    Ok(Record::of_construction(construction, &options)?.into())
}

/// The prime and the rank.
fn extraspecial_order(text: &str) -> Result<(Field, usize), String> {
    match order(text)? {
        (field, exponent) if exponent % 2 == 1 && exponent > 1 => Ok((field, exponent / 2)),
        _ => Err("an extraspecial group has order p^3, p^5, ...".into()),
    }
}

fn edge(text: &str) -> Result<(usize, usize), String> {
    let ends = text.split_once('-').and_then(|(i, j)| Some((i.trim().parse().ok()?, j.trim().parse().ok()?)));
    ends.ok_or_else(|| "expected two vertices, as in 0-1".into())
}

fn numbers<const N: usize>(text: &str) -> Result<[usize; N], String> {
    let numbers: Option<Vec<usize>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|all| all.try_into().ok()).ok_or_else(|| format!("expected {N} numbers with commas between them"))
}

impl Factors {
    fn product(&self, context: &Context, multiply: impl Fn(&Input, &Input) -> baer::Result<Input>) -> Outcome<Input> {
        let mut product = None;
        for factor in self.reading.inputs(&self.files, context) {
            let factor = factor?;
            let next = product.map_or(Ok(factor.clone()), |product| multiply(&product, &factor));
            product = Some(next.map_err(|error| Failure::from(error).at(factor.place()))?);
        }
        product.ok_or_else(|| Failure::invalid("there are no factors"))
    }
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut output = context.output(match &args.family {
        Family::DirectProduct(factors) | Family::CentralProduct(factors) => &factors.files,
        _ => &[],
    })?;
    let made: Input = match &args.family {
        Family::Group(family) => accepted(family.construction()?, context)?,
        Family::Extraspecial { q, order, rank, kind } => {
            let (q, rank) = order.or(q.map(|q| (q, *rank))).ok_or_else(|| Failure::invalid("give --q or --order"))?;
            match kind {
                Some(_) if q.degree() > 1 => return Err(Failure::invalid("--type needs a prime")),
                Some(Type::Minus) => accepted(groups::extraspecial(q, rank, Sign::Minus)?, context)?,
                _ if q.p() == 2 && (kind.is_some() || order.is_some()) => {
                    accepted(groups::extraspecial(q, rank, Sign::Plus)?, context)?
                }
                _ => families::extraspecial(q, rank)?.into(),
            }
        }
        Family::Free { over, n } => families::free(over.q, *n)?.into(),
        Family::Heisenberg { over, degree, rank } => families::heisenberg(over.q, *degree, *rank)?.into(),
        Family::Local { over, length, rank } => families::local(over.q, *length, *rank)?.into(),
        Family::Matrices { over, sizes } => families::matrices(over.q, *sizes)?.into(),
        Family::Polynomials { over, sizes } => families::polynomials(over.q, *sizes)?.into(),
        Family::Suzuki { over, degree, twist } => families::suzuki(over.q, *degree, *twist)?.into(),
        Family::Twisted { over, degree, twists } => families::twisted(over.q, *degree, *twists)?.into(),
        Family::Graph { over, edges, n } => {
            let needed = edges.iter().map(|&(i, j)| i.max(j).saturating_add(1)).max();
            families::graph(over.q, n.or(needed).unwrap_or(0), edges)?.into()
        }
        Family::Elliptic { over, a, b } => families::elliptic(over.q, *a, *b)?.into(),
        Family::DirectProduct(factors) => {
            factors.product(context, |g, h| ask::direct_product(g, h, &context.control))?
        }
        Family::CentralProduct(factors) => factors.product(context, central_product)?,
    };
    let made = if args.scramble { made.scrambled(context.flags.seed) } else { made };
    let to = convert::chosen(args.to, context);
    let Dimensions { q, n, m, .. } = made.dimensions();
    context.warn_of_size(1.0, (q, n, m), to);
    made.write_to(&mut output, None, to)??;
    output.finish_batch(Status::Done)
}

fn central_product(g: &Input, h: &Input) -> baer::Result<Input> {
    match g.space().zip(h.space()) {
        Some((g, h)) => Ok(families::central_product(g, h)?.into()),
        None => Err(baer::Error::Invalid("a central product takes no group of p-class 3 or more".into())),
    }
}
