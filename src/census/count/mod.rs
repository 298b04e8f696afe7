//! The number of orbits of GL(n, q) on m-dimensional alternating spaces, without listing them.
//!
//! By the Cauchy-Frobenius lemma this is the mean, over g in GL(n, q), of the number of subspaces that the exterior
//! square of g fixes. The eigenvalues of a uniform g are distributed like those of a uniform element of the torus of
//! a uniform permutation in S_n, and given them the unipotent part is uniform in their centraliser. So the work is:
//!
//! 1. for each cycle type, count the torus's elements by which products of two eigenvalues agree, either element by
//!    element (`torus`, about q^n steps in all) or type by type (`types`, at a cost that is bounded in q);
//! 2. for each such pattern and unipotent class, find the Jordan blocks of the exterior square (`spectrum`);
//! 3. count its invariant subspaces in every dimension at once (`jordan`).
//!
//! The sum must be divisible by the order of the group, which checks every step.

mod jordan;
mod pattern;
mod spectrum;
mod table;
mod torus;
mod types;

pub use table::{Restriction, count, count_by_order, higman_exponent};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::linalg::gl_order;
use crate::{Control, Error, Field, Result};
use spectrum::Spectrum;
use torus::Torus;

/// Past this, even GF(2) has too many patterns.
const LARGEST_N: usize = 24;

/// How a torus is counted. Tests force each way.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Cheaper,
    #[cfg(test)]
    Elements,
    #[cfg(test)]
    Types,
}

/// The number of orbits in each dimension from 0 to `top`, for n at least 3.
fn orbits(field: Field, n: usize, top: usize, way: Way, control: &Control) -> Result<Vec<BigUint>> {
    if n > LARGEST_N {
        return Err(Error::Undecided(format!(
            "counting is out of reach for n = {n}: GL({n}, {0}) has about {0}^{n} conjugacy classes",
            field.q()
        )));
    }
    let q = BigUint::from(field.q());
    let group = gl_order(n, &q);
    let permutations: BigUint = (1..=n).map(BigUint::from).product();
    let tori: Vec<Torus> = jordan::partitions(n).iter().map(|cycles| Torus::new(field.q(), cycles)).collect();

    control.begin("sorting eigenvalues into types", tori.len() as f64);
    // The first failure stops the other tori, and is the one reported.
    let (control_of_tori, failure) = (control.child(), std::sync::OnceLock::new());
    let weights = tori
        .par_iter()
        .with_max_len(1)
        .filter_map(|torus| {
            let spectra = spectra(torus, way, &control_of_tori).map_err(|error| {
                _ = failure.set(error);
                control_of_tori.cancel();
            });
            let share = &permutations / torus.symmetries() * (&group / torus.order());
            control.advance(1);
            Some(spectra.ok()?.into_iter().map(|(spectrum, elements)| (spectrum, elements * &share)).collect())
        })
        .reduce(FxHashMap::default, add_up);
    if let Some(error) = failure.into_inner() {
        return Err(error);
    }

    let modules = spectrum::modules(field, n, weights, control)?;
    let sums = jordan::invariant_subspaces(&q, modules, top, control)?;
    let denominator = group * permutations * q.pow((n * (n - 1)) as u32);
    let divided = |sum: BigUint| match sum.div_rem(&denominator) {
        (orbits, rest) if rest.is_zero() => Ok(orbits),
        _ => Err(Error::Internal("the Cauchy-Frobenius sum is not divisible by the order of the group".into())),
    };
    sums.into_iter().map(divided).collect()
}

/// The number of elements of the torus with each spectrum.
fn spectra(torus: &Torus, way: Way, control: &Control) -> Result<FxHashMap<Spectrum, BigUint>> {
    // The number of types is hard to foresee, so they get a share of what the elements would cost, and then give way.
    const ELEMENTS_PER_TYPE_STEP: f64 = 25.0;
    const MOST_TYPE_STEPS: f64 = 4e8;
    const MOST_ELEMENTS: f64 = 1e12;
    let elements = torus.listing_cost();
    let budget = match way {
        Way::Cheaper => (elements / ELEMENTS_PER_TYPE_STEP).min(MOST_TYPE_STEPS),
        #[cfg(test)]
        Way::Elements => 0.0,
        #[cfg(test)]
        Way::Types => MOST_TYPE_STEPS,
    };
    match types::spectra(torus, budget as u64, control)? {
        Some(spectra) => Ok(spectra),
        None if elements <= MOST_ELEMENTS && torus.exponent().is_some() => torus.spectra(control),
        None => Err(Error::Undecided(format!(
            "counting is out of reach for n = {} and q = {}: there are too many types of conjugacy classes",
            torus.n(),
            torus.q()
        ))),
    }
}

fn add_up<K: Eq + std::hash::Hash, V: Default + std::ops::AddAssign>(
    a: FxHashMap<K, V>,
    b: FxHashMap<K, V>,
) -> FxHashMap<K, V> {
    let (mut large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    small.into_iter().for_each(|(key, value)| *large.entry(key).or_default() += value);
    large
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_and_elements_agree() {
        for (q, n) in [(2, 7), (3, 6), (4, 5), (5, 6), (7, 5), (9, 5), (13, 5), (31, 4)] {
            let by = |way| orbits(Field::new(q).unwrap(), n, n * (n - 1) / 2, way, &Control::new()).unwrap();
            let counts = by(Way::Elements);
            assert_eq!(counts, by(Way::Types), "q = {q}, n = {n}");
            // The sum knows neither duality nor the classification of single forms.
            assert!(counts.iter().eq(counts.iter().rev()));
            assert_eq!(counts[1], BigUint::from(n / 2));
        }
    }
}
