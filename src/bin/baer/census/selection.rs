//! The flags that say which spaces or groups a census is about.

use std::ops::RangeInclusive;

use baer::Field;
use baer::census::{Family, Shape};

use crate::outcome::{Failure, Outcome};
use crate::values::{field, order, prime};

#[derive(clap::Args)]
#[group(skip)]
#[command(group(clap::ArgGroup::new("by").required(true).args(["q", "prime", "order"])))]
#[command(group(clap::ArgGroup::new("size").required(true).args(["n", "order_exponent", "order"])))]
pub struct Selection {
    /// Spaces over GF(Q)
    #[arg(long, value_parser = field)]
    q: Option<Field>,
    /// The number of generators of the group, which is the size of the matrices
    #[arg(long)]
    n: Option<usize>,
    /// The rank of the derived or the Frattini subgroup, which is the dimension of the spaces [default: each from 1 up]
    #[arg(long, conflicts_with_all = ["order", "order_exponent"])]
    m: Option<usize>,
    /// Groups of class 2 and exponent P
    #[arg(long, value_name = "P", value_parser = prime)]
    prime: Option<Field>,
    /// ... and order P^L
    #[arg(long, value_name = "L")]
    order_exponent: Option<usize>,
    /// Groups of this order, such as 729 or 3^6
    #[arg(long, value_parser = order)]
    order: Option<(Field, usize)>,
    /// All groups of p-class 2, whose Frattini subgroup is central and elementary abelian; the prime may be 2
    #[arg(long)]
    p_class_2: bool,
    /// All groups of the order, of any class
    #[arg(long, conflicts_with_all = ["p_class_2", "n"])]
    all: bool,
}

impl Selection {
    /// For a command that adds no flag to the group "by".
    pub fn field(&self) -> Field {
        self.given_field().expect("clap requires one of them")
    }

    pub fn given_field(&self) -> Option<Field> {
        self.q.or(self.prime).or(self.order.map(|(field, _)| field))
    }

    pub fn order_exponent(&self) -> Option<usize> {
        self.order_exponent.or(self.order.map(|(_, exponent)| exponent))
    }

    /// With `--all`, the exponent of the order.
    pub fn all(&self) -> Option<usize> {
        self.order_exponent().filter(|_| self.all)
    }

    pub fn family(&self) -> Family {
        if self.p_class_2 || self.all { Family::PClass2 } else { Family::Alternating }
    }

    /// The n and the range of m, when there is no order.
    pub fn sizes(&self) -> Outcome<(usize, RangeInclusive<usize>)> {
        let n = self.n.unwrap_or_default();
        let top = self.family().largest_m(n)?;
        Ok((n, self.m.map_or(top.min(1)..=top, |m| m..=m)))
    }

    /// Fails for an order that no group of class 2 and exponent p has.
    pub fn check(&self) -> Outcome<()> {
        if self.order_exponent().is_some()
            && self.family() == Family::Alternating
            && self.given_field().is_some_and(|f| f.q() == 2)
        {
            let cause =
                "every group of exponent 2 is abelian, so the prime must be odd; --p-class-2 and --all take 2-groups";
            return Err(Failure::invalid(cause));
        }
        Ok(())
    }

    pub fn shapes(&self) -> Outcome<Vec<Shape>> {
        self.check()?;
        if let Some(exponent) = self.order_exponent() {
            let mut shapes = self.family().shapes_of_order(self.field(), exponent)?;
            shapes.extend(self.all.then(|| self.family().shape(self.field(), exponent, 0)).transpose()?);
            return Ok(shapes);
        }
        let (n, dimensions) = self.sizes()?;
        Ok(dimensions.map(|m| self.family().shape(self.field(), n, m)).collect::<Result<_, _>>()?)
    }
}
