//! Families of p-groups of every size and class.

use itertools::Itertools;

use super::construction::{Construction, Form, PcRelations, check_size};
use crate::pgroup::limits::check_length;
use crate::{Error, Field, Matrix, Result};

fn invalid<T>(message: &str) -> Result<T> {
    Err(Error::Invalid(message.into()))
}

/// The product of cyclic groups of the orders p^k, for each k of `lengths`.
pub fn abelian(prime: Field, lengths: &[usize]) -> Result<Construction> {
    let mut pc = PcRelations::new(prime.p(), lengths.iter().fold(0, |sum, &k| k.saturating_add(sum)))?;
    if lengths.iter().any(|&length| length > 2) {
        check_length(pc.length)?;
    }
    let mut first = 0;
    for length in lengths {
        pc.powers.extend((first..first + length).tuple_windows().map(|(g, next)| (g, vec![(next, 1)])));
        first += length;
    }
    Ok(Construction(Form::Pc(pc)))
}

/// The dihedral group on the generators s, r, r^2, r^4, ...
fn dihedral_relations(length: usize, least: usize) -> Result<PcRelations> {
    if length < least {
        return invalid(&format!("the groups of this family have order at least {}", 1 << least));
    }
    check_length(length)?;
    let mut pc = PcRelations::new(2, length)?;
    for g in 1..length - 1 {
        pc.powers.insert(g, vec![(g + 1, 1)]);
        // [x, s] = x^-2, and in binary -2 has every digit but the lowest.
        pc.commutators.insert((g, 0), (g + 1..length).map(|h| (h, 1)).collect());
    }
    Ok(pc)
}

/// The dihedral group of order 2^length.
pub fn dihedral(length: usize) -> Result<Construction> {
    Ok(Construction(Form::Pc(dihedral_relations(length, 1)?)))
}

/// The semidihedral group of order 2^length.
pub fn semidihedral(length: usize) -> Result<Construction> {
    let mut pc = dihedral_relations(length, 4)?;
    pc.commutators.insert((1, 0), (2..length - 1).map(|h| (h, 1)).collect());
    Ok(Construction(Form::Pc(pc)))
}

/// The generalised quaternion group of order 2^length.
pub fn quaternion(length: usize) -> Result<Construction> {
    let mut pc = dihedral_relations(length, 2)?;
    pc.powers.insert(0, vec![(length - 1, 1)]);
    Ok(Construction(Form::Pc(pc)))
}

/// Which of the two extraspecial groups of an order is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Of exponent p, or at p = 2 a central product of dihedral groups.
    Plus,
    /// Of exponent p^2, or at p = 2 with one quaternion factor.
    Minus,
}

/// An extraspecial group of order p^(2r + 1).
pub fn extraspecial(prime: Field, r: usize, sign: Sign) -> Result<Construction> {
    if r == 0 {
        return invalid("an extraspecial group has order p^3, p^5, ...");
    }
    let mut pc = PcRelations::new(prime.p(), r.saturating_mul(2).saturating_add(1))?;
    let centre = vec![(2 * r, 1)];
    pc.commutators.extend((0..r).map(|i| ((2 * i + 1, 2 * i), centre.clone())));
    if sign == Sign::Minus {
        pc.powers.insert(0, centre.clone());
        pc.powers.extend((prime.p() == 2).then_some((1, centre)));
    }
    Ok(Construction(Form::Pc(pc)))
}

/// The Suzuki 2-group on GF(2^degree) in which the square of x is x^(1 + 2^twist).
pub fn suzuki(degree: usize, twist: usize) -> Result<Construction> {
    let products = super::twisted_products(Field::new(2)?, degree, [0, twist], false)?;
    let order = degree / num_integer::gcd(degree, twist);
    if order == 1 || order.is_multiple_of(2) {
        return invalid("a Suzuki 2-group needs a twist whose order, as a map of the field, is odd and above 1");
    }
    let mut pc = PcRelations::new(2, 2 * degree)?;
    let central = |has: &dyn Fn(&Matrix) -> bool| products.iter().positions(has).map(|k| (degree + k, 1)).collect();
    for j in 0..degree {
        pc.powers.insert(j, central(&|x| x[(j, j)] == 1));
        pc.commutators.extend((0..j).map(|i| ((j, i), central(&|x| x[(i, j)] != x[(j, i)]))));
    }
    Ok(Construction(Form::Pc(pc)))
}

/// The upper unitriangular d x d matrices.
pub fn unitriangular(field: Field, d: usize) -> Result<Construction> {
    check_size(d.saturating_sub(1).saturating_mul(field.degree() as usize), d.saturating_mul(d))?;
    if d > 3 {
        check_length(d * (d - 1) / 2 * field.degree() as usize)?;
    }
    let transvection = |(column, digit): (usize, u32)| {
        let mut x = Matrix::identity(field, d);
        x.set(column - 1, column, field.p().pow(digit));
        x
    };
    Ok(Construction(Form::Matrices((1..d).cartesian_product(0..field.degree()).map(transvection).collect())))
}

fn cycle(prime: Field, length: usize) -> Result<Vec<u32>> {
    let order = (prime.p() as usize).saturating_pow(length.min(64) as u32);
    check_size(1, order)?;
    Ok((1..order as u32).chain([0]).collect())
}

fn trivial() -> Construction {
    Construction(Form::Permutations(Vec::new()))
}

/// The wreath product (A wr B) wr C ... of cyclic groups of the orders p^k, each acting on itself.
pub fn wreath(prime: Field, lengths: &[usize]) -> Result<Construction> {
    lengths.iter().try_fold(trivial(), |base, &length| {
        let top = cycle(prime, length)?;
        base.wreath(std::slice::from_ref(&top), top.len())
    })
}

/// A Sylow subgroup of the symmetric group: for each digit a at p^k of the degree, a copies of the k-fold wreath power.
pub fn sylow_of_symmetric(prime: Field, degree: usize) -> Result<Construction> {
    let p = prime.p() as usize;
    let mut product = trivial();
    for k in (1..=degree.max(1).ilog(p)).rev() {
        let power = wreath(prime, &vec![1; k as usize])?;
        for _ in 0..degree / p.pow(k) % p {
            product = product.times(&power)?;
        }
    }
    Ok(product)
}

/// A Sylow subgroup of the alternating group.
pub fn sylow_of_alternating(prime: Field, degree: usize) -> Result<Construction> {
    let symmetric = sylow_of_symmetric(prime, degree)?;
    if prime.p() > 2 || degree < 2 {
        return Ok(symmetric);
    }
    // Schreier's generators, for the transversal of the identity and t = (0, 1).
    let swap = |point: u32| if point < 2 { 1 - point } else { point };
    let mut even = Vec::new();
    for x in symmetric.permutations()? {
        let mut after_t = x.clone();
        after_t.swap(0, 1);
        let times_t = |x: Vec<u32>| x.into_iter().map(swap).collect();
        // Each generator is an involution.
        let is_odd = (0..).zip(&x).filter(|&(point, &image)| point < image).count() % 2 == 1;
        even.extend(if is_odd { [times_t(x), after_t] } else { [x, times_t(after_t)] });
    }
    Ok(Construction(Form::Permutations(even.into_iter().unique().collect())))
}

/// A Sylow subgroup of GL(d, q). Outside the characteristic it is that of GL(e, q) wreathed with that of the symmetric
/// group of degree d / e, where e is the order of q modulo p, or modulo 4 if p = 2.
pub fn sylow_of_general_linear(prime: Field, field: Field, d: usize) -> Result<Construction> {
    if prime.p() == field.p() {
        return unitriangular(field, d);
    }
    check_size(d, 1)?;
    let p = prime.p();
    let below_power = |e: usize| num_bigint::BigUint::from(field.q()).pow(e as u32) - 1u32;
    let valuation = |e: usize| {
        let quotients = std::iter::successors(Some(below_power(e)), |x| Some(x / p));
        quotients.take_while(|x| (x % p).bits() == 0).count()
    };
    let is_semidihedral = p == 2 && field.q() % 4 == 3;
    let e = if is_semidihedral { Some(2) } else { (1..=d).find(|&e| prime.pow(field.q() % p, e as u64) == 1) };
    let Some(e) = e else { return Ok(trivial()) };
    let base = if is_semidihedral { semidihedral(valuation(2) + 1)? } else { abelian(prime, &[valuation(e)])? };
    let blocks = d / e;
    let product = match blocks < p as usize {
        true => (0..blocks).try_fold(abelian(prime, &[])?, |product, _| product.times(&base))?,
        false => base.wreath(&sylow_of_symmetric(prime, blocks)?.permutations()?, blocks)?,
    };
    if is_semidihedral && d % 2 == 1 { product.times(&abelian(prime, &[1])?) } else { Ok(product) }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// The order of the group and its number of involutions, by listing it.
    fn listed(group: Result<Construction>) -> (usize, usize) {
        let generators = group.unwrap().permutations().unwrap();
        let identity = (0..generators.iter().map(Vec::len).max().unwrap() as u32).collect_vec();
        let times = |x: &[u32], y: &[u32]| x.iter().map(|&i| y.get(i as usize).map_or(i, |&j| j)).collect_vec();
        let mut elements = HashSet::from([identity.clone()]);
        let mut pending = vec![identity.clone()];
        while let Some(x) = pending.pop() {
            pending.extend(generators.iter().map(|g| times(&x, g)).filter(|y| elements.insert(y.clone())));
        }
        (elements.len(), elements.iter().filter(|x| times(x, x) == identity).count() - 1)
    }

    #[test]
    fn groups_of_maximal_class_have_their_involutions() {
        for length in 4..8 {
            let order = 1 << length;
            assert_eq!(listed(dihedral(length)), (order, order / 2 + 1));
            assert_eq!(listed(semidihedral(length)), (order, order / 4 + 1));
            assert_eq!(listed(quaternion(length)), (order, 1));
        }
    }

    #[test]
    fn sylow_subgroups_have_their_orders() {
        let field = |q: u32| Field::new(q.into()).unwrap();
        for (p, q, d) in [(2, 3, 3), (2, 3, 4), (2, 5, 3), (2, 7, 2), (3, 2, 6), (3, 4, 4), (3, 3, 4), (2, 4, 3)] {
            let order: u64 = (0..d).map(|i| u64::from(q).pow(d) - u64::from(q).pow(i)).product();
            let sylow = sylow_of_general_linear(field(p), field(q), d as usize);
            assert_eq!(listed(sylow).0 as u64, num_integer::gcd(order, u64::from(p).pow(20)));
        }
        assert_eq!(listed(sylow_of_symmetric(field(3), 14)).0, 243);
        assert_eq!(listed(sylow_of_alternating(field(2), 10)).0, 128);
        assert_eq!(listed(wreath(field(2), &[1, 2])).0, 64);
    }
}
