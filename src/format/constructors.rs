//! The named groups of GAP, Magma, Sage, SymPy and Oscar, as members of the [families](crate::structure::families).

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::codes::prime_power;
use super::dialect::Dialect;
use crate::Field;
use crate::group::Fault;
use crate::structure::families::construction::Form;
use crate::structure::families::{Construction, groups};

/// What a constructor is given.
pub(super) enum Argument<'a> {
    Integer(&'a BigInt),
    Integers(Vec<&'a BigInt>),
    Text(&'a str),
    /// A choice of representation, such as GAP's `IsPermGroup` or Magma's `GrpPC`.
    Category,
    /// The symmetric group of this degree, or with a field the general linear group.
    Full(usize, Option<Field>),
    /// The alternating group, or the special linear group.
    Special(usize, Option<Field>),
    Group(Construction),
}

/// The prime of an order p^k, and k.
fn split(at: usize, order: &BigInt) -> Result<(Field, usize), Fault> {
    let (p, length) = prime_power(at, order)?;
    Ok((Field::new(p.into())?, length))
}

fn abelian(at: usize, orders: &[&BigInt]) -> Result<Construction, Fault> {
    let factors: Vec<_> = orders.iter().map(|order| split(at, order)).try_collect()?;
    let primes = factors.iter().filter(|factor| factor.1 > 0).map(|factor| factor.0);
    let Ok(prime) = primes.dedup().at_most_one() else {
        return Err(Fault::new(at, "the orders are powers of different primes, so this is no p-group"));
    };
    Ok(groups::abelian(prime.unwrap_or(Field::new(3)?), &factors.iter().map(|factor| factor.1).collect_vec())?)
}

/// The group of a call, or `None` if the call is not known.
pub(super) fn construct(
    at: usize,
    dialect: Dialect,
    name: &str,
    arguments: &[Argument],
) -> Result<Option<Construction>, Fault> {
    use Argument::{Category, Full, Group, Integer, Integers, Special, Text};
    let arguments = if let [Category, rest @ ..] = arguments { rest } else { arguments };
    let length_of_two_power = |order: &BigInt| match split(at, order)? {
        (prime, length) if prime.p() == 2 || length == 0 => Ok(length),
        _ => Err(Fault::new(at, "this is no p-group, since its order is even and no power of 2")),
    };
    let prime = |p: &BigInt| match split(at, p)? {
        (prime, 1) => Ok(prime),
        _ => Err(Fault::new(at, format!("expected a prime, but this is {p}"))),
    };
    let count = |n: &BigInt| n.to_usize().ok_or_else(|| Fault::new(at, "this size is negative or too large"));
    // GAP and Oscar name these groups by their orders, and the others by the orders of their rotations.
    let by_order = matches!(dialect, Dialect::Gap | Dialect::Julia);
    let group = match (name.replace('_', "").to_lowercase().as_str(), arguments) {
        ("cyclicgroup" | "cyclicpermutationgroup", [Integer(order)]) => abelian(at, &[order])?,
        ("abeliangroup", [Integers(orders)]) => abelian(at, orders)?,
        ("abeliangroup", [Integer(_), ..]) if dialect == Dialect::Python => {
            let orders = arguments.iter().map(|x| if let Integer(order) = x { Some(*order) } else { None });
            let Some(orders) = orders.collect::<Option<Vec<_>>>() else { return Ok(None) };
            abelian(at, &orders)?
        }
        ("kleinfourgroup", []) => groups::dihedral(2)?,
        ("elementaryabeliangroup", [Integer(order)]) => {
            let (prime, rank) = split(at, order)?;
            groups::abelian(prime, &vec![1; rank])?
        }
        ("dihedralgroup" | "dicyclicgroup", [Integer(n)]) if dialect == Dialect::Plain => {
            let in_magma = *n * if name == "DihedralGroup" { 2 } else { 4 };
            let advice = format!("end the statement with `;;` for GAP's, or write {name}(GrpFP, {n}) for Magma's");
            return Err(Fault::new(at, format!("this has order {n} in GAP and {in_magma} in Magma; {advice}")));
        }
        ("dihedralgroup", [Integer(n)]) => groups::dihedral(length_of_two_power(n)? + usize::from(!by_order))?,
        ("dicyclicgroup", [Integer(n)]) if !by_order => groups::quaternion(length_of_two_power(n)? + 2)?,
        ("dicyclicgroup" | "quaterniongroup", [Integer(order)]) if by_order || dialect == Dialect::Plain => {
            groups::quaternion(length_of_two_power(order)?)?
        }
        ("quaterniongroup", []) if dialect.is_python() => groups::quaternion(3)?,
        ("semidihedralgroup", [Integer(length)]) if dialect.is_python() => groups::semidihedral(count(length)?)?,
        ("extraspecialgroup", [Integer(p), Integer(r)]) if name == "ExtraSpecialGroup" => {
            groups::extraspecial(prime(p)?, count(r)?, groups::Sign::Plus)?
        }
        ("extraspecialgroup", [Integer(order), kind]) if name == "ExtraspecialGroup" => {
            let (prime, length) = split(at, order)?;
            let p = BigInt::from(prime.p());
            let sign = match kind {
                Text("+") => groups::Sign::Plus,
                Text("-") => groups::Sign::Minus,
                Integer(exponent) if prime.p() > 2 && **exponent == p => groups::Sign::Plus,
                Integer(exponent) if prime.p() > 2 && **exponent == &p * &p => groups::Sign::Minus,
                _ => return Ok(None),
            };
            groups::extraspecial(prime, if length % 2 == 1 { length / 2 } else { 0 }, sign)?
        }
        ("sylowsubgroup" | "sylow", [parent, Integer(p)]) => match (parent, prime(p)?) {
            (&Full(degree, None), p) => groups::sylow_of_symmetric(p, degree)?,
            (&Special(degree, None), p) => groups::sylow_of_alternating(p, degree)?,
            (&Full(d, Some(field)), p) => groups::sylow_of_general_linear(p, field, d)?,
            // The index of SL in GL is q - 1.
            (&Special(d, Some(field)), p) if (field.q() - 1) % p.p() != 0 => {
                groups::sylow_of_general_linear(p, field, d)?
            }
            _ => return Ok(None),
        },
        // Sage's method gives the maps too.
        ("directproduct", [Group(first), rest @ ..]) if name == "DirectProduct" || dialect == Dialect::Julia => {
            let mut product = first.clone();
            for factor in rest {
                let Group(factor) = factor else { return Ok(None) };
                product = product.times(factor)?;
            }
            product
        }
        ("wreathproduct", [Group(base), Group(top)]) => match &top.0 {
            Form::Pc(cyclic) if cyclic.length == 1 => base.wreath(&top.permutations()?, cyclic.p as usize)?,
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    Ok(Some(group))
}
