//! The numbers of orbits over one field.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::characters::Torsion;
use super::choose::Way;
use super::elements::Elements;
use super::jordan::Blocks;
use super::ring::merged;
use super::spectrum::Spectrum;
use super::sum::{Request, Weight, indivisible};
use super::torus::Torus;
use super::types::types;
use crate::{Control, Error, Field, Result};

/// The ways to try for a torus with so many elements to list.
pub(super) type Ways<'a> = dyn Fn(&Request, &Torus, Option<f64>) -> Vec<Way> + Sync + 'a;

type Weights = FxHashMap<Spectrum, BigInt>;

fn add(a: Weights, b: Weights) -> Weights {
    merged(a, b, |sum, weight| *sum += weight)
}

pub(super) fn orbits(request: &Request, field: Field, ways: &Ways, control: &Control) -> Result<Vec<BigInt>> {
    let q = BigInt::from(field.q());
    let weights = request.each_torus(control, |cycles, control| weights(request, cycles, field.q(), ways, control))?;
    let weights = weights.into_iter().fold(Weights::default(), add).into_iter().filter(|(_, weight)| !weight.is_zero());
    let spectra: Vec<_> = weights.map(|(spectrum, weight)| (spectrum, Weight::from_iter([(0, weight)]))).collect();
    let sums = request.sums(&spectra, &q, &Blocks::new(field, request.forms, request.n), control)?;
    let (polynomial, number) = request.denominator(&q);
    let divided = |sum: Weight<BigInt>| match sum.values().sum::<BigInt>().div_rem(&(&polynomial * number)) {
        (orbits, rest) if rest.is_zero() => Ok(orbits),
        _ => Err(indivisible()),
    };
    sums.into_iter().map(divided).collect()
}

/// The weights that one torus gives to the spectra.
fn weights(request: &Request, cycles: &[u8], q: u32, ways: &Ways, control: &Control) -> Result<Weights> {
    let torus = Torus::new(request.forms, cycles, &[]);
    let elements = Elements::new(&torus, q);
    for way in ways(request, &torus, elements.as_ref().map(Elements::cost)) {
        match (way, &elements) {
            (Way::Elements, Some(elements)) => {
                let share = request.share(&torus, &BigInt::from(q));
                let spectra = elements.spectra(control)?;
                return Ok(spectra.into_iter().map(|(spectrum, count)| (spectrum, count * &share)).collect());
            }
            (Way::Elements, None) => {}
            (Way::Types { marked, budget }, _) => {
                if let Some(weights) = by_types(request, &request.tori(cycles, marked), q, budget, control)? {
                    return Ok(weights);
                }
            }
        }
    }
    Err(Error::Undecided(format!(
        "counting is out of reach for n = {} and q = {q}: there are too many types of conjugacy classes",
        request.n
    )))
}

fn by_types(request: &Request, tori: &[Torus], q: u32, budget: u64, control: &Control) -> Result<Option<Weights>> {
    let points = |torsion: &Torsion| torsion.points(q, torsion.exponent()?);
    let q = BigInt::from(q);
    let mut weights = Weights::default();
    for torus in tori {
        let Some(found) = types(torus, &points, budget, control)? else { return Ok(None) };
        let orders: Vec<BigInt> = found.orders.iter().map(|order| order.connected(&q) * order.factor).collect();
        let share = request.share(torus, &q);
        for (spectrum, terms) in found.spectra {
            let elements: BigInt = terms.into_iter().map(|(order, c)| &orders[order] * c).sum();
            if elements.is_negative() {
                return Err(Error::Internal("a type of conjugacy classes has a negative size".into()));
            }
            *weights.entry(spectrum).or_default() += elements * &share;
        }
    }
    Ok(Some(weights))
}
