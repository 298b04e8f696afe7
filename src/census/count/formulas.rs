//! The numbers of orbits as formulas in q.
//!
//! The sum is carried out with polynomials. The only terms that are not polynomials are the numbers of points of finite
//! groups, which depend on a residue of q; they are kept apart as factors. The characteristic p enters in two ways
//! only: through the Jordan blocks when p is below 2n, and through such a group when p divides its order. So these
//! primes are worked out one by one, and all others at once.

use std::collections::BTreeSet;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::characters::Torsion;
use super::jordan::Blocks;
use super::ring::Ring;
use super::spectrum::Spectrum;
use super::sum::{Request, Weight, add_weight, indivisible};
use super::types::types;
use crate::census::formula::{Characteristic, Formula, Local, Polynomial, Porc};
use crate::field::integers::factorise;
use crate::{Control, Error, Field, Result};

/// A prime at which the Jordan blocks of every n in reach are the general ones.
const LARGE_PRIME: u32 = 101;

/// The number of points of a finite group, as a product over primes.
type Factor = Vec<Local>;

fn factor(torsion: &Torsion) -> Option<Factor> {
    let local = |(prime, exponent): (u64, u32)| {
        let modulus = u32::try_from(prime.pow(exponent)).ok()?;
        let prime = u32::try_from(prime).ok()?;
        Local::new(prime, modulus, |residue| torsion.points(residue, modulus))
    };
    factorise(torsion.exponent()?.into()).into_iter().map(local).collect()
}

pub(super) fn out_of_reach(request: &Request) -> Error {
    Error::Undecided(format!(
        "a formula is out of reach for n = {} and subspaces of dimension or codimension {}: there are too many types \
         of conjugacy classes",
        request.n,
        request.top()
    ))
}

pub(super) fn orbits(request: &Request, marked: bool, control: &Control) -> Result<Vec<Formula>> {
    let q = Polynomial::term(1, 1);
    let (factors, spectra) = weights(request, marked, &q, control)?;
    let by_multiplicity = spectra.into_iter().into_group_map_by(|(spectrum, _)| spectrum.multiplicity());
    let small = (2..2 * u32::from(request.n)).filter(|&p| factorise(p.into()) == [(p.into(), 1)]);
    let primes: BTreeSet<u32> = factors.iter().flatten().map(Local::prime).chain(small).collect();
    let characteristics = primes.iter().copied().map(Some).chain([None]).collect_vec();

    let mut sums = vec![vec![Weight::default(); request.dimensions.clone().count()]; characteristics.len()];
    for (multiplicity, spectra) in by_multiplicity {
        let blocks = |i: &usize| characteristics[*i].filter(|&p| !Blocks::are_general(p, multiplicity));
        for (p, members) in (0..characteristics.len()).into_group_map_by(blocks) {
            let blocks = Blocks::new(Field::new(p.unwrap_or(LARGE_PRIME).into())?, request.forms, request.n);
            let part = request.sums(&spectra, &q, &blocks, control)?;
            for i in members {
                sums[i].iter_mut().zip(&part).for_each(|(sum, weight)| add_weight(sum, weight.clone()));
            }
        }
    }

    control.begin("collecting terms", characteristics.len() as f64);
    let (monic, number) = request.denominator(&q);
    let divided = |(&characteristic, sums): (&Characteristic, Vec<Weight<Polynomial>>)| {
        control.check()?;
        let spelt = factors.iter().map(|factor| Local::spelt(factor, characteristic)).collect_vec();
        control.advance(1);
        let quotient = |sum: &Weight<Polynomial>| {
            Porc::quotient(sum.iter().map(|(&factor, term)| (&spelt[factor][..], term)), &monic, &number.into())
        };
        sums.iter().map(quotient).collect::<Option<Vec<_>>>().ok_or_else(indivisible)
    };
    let rows = characteristics.par_iter().zip(sums).map(divided).collect::<Result<Vec<_>>>()?;
    let formula = |(i, general): (usize, &Porc)| {
        Formula::new(general.clone(), primes.iter().zip(&rows).map(|(&p, row)| (p, row[i].clone())))
    };
    Ok(rows[primes.len()].par_iter().enumerate().map(formula).collect())
}

type Weights = FxHashMap<Spectrum, Weight<Polynomial>>;

/// The factors that occur, and the weight of each spectrum.
fn weights(request: &Request, marked: bool, q: &Polynomial, control: &Control) -> Result<(Vec<Factor>, Weights)> {
    let found = request.each_torus(control, |cycles, control| {
        let search = |torus| match types(&torus, &factor, u64::MAX, control)? {
            Some(found) => Ok((request.share(&torus, q), found)),
            None => Err(out_of_reach(request)),
        };
        request.tori(cycles, marked).into_iter().map(search).collect::<Result<Vec<_>>>()
    })?;
    let mut factors = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut weights = Weights::default();
    for (share, found) in found.into_iter().flatten() {
        let mut orders = Vec::new();
        for order in found.orders {
            let connected = order.connected(q).times(&share);
            let number = *numbers.entry(order.factor).or_insert_with_key(|factor| {
                factors.push(factor.clone());
                factors.len() - 1
            });
            orders.push((number, connected));
        }
        for (spectrum, terms) in found.spectra {
            let weight = weights.entry(spectrum).or_default();
            for (order, c) in terms {
                weight.entry(orders[order].0).or_default().add_product(&Polynomial::integer(c), &orders[order].1);
            }
        }
    }
    Ok((factors, weights))
}
