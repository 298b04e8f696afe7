//! From the eigenvalues of g to the Jordan blocks of its exterior square.
//!
//! Over the algebraic closure V is the sum of generalised eigenspaces V_a, and the exterior square is the sum of the
//! exterior squares of the V_a and of the V_a (x) V_b, with eigenvalues a^2 and ab.

use itertools::Itertools;
use num_bigint::BigUint;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::add_up;
use super::jordan::{self, Blocks, Module, Partition};
use super::pattern::{Pattern, pairs};
use super::torus::Torus;
use crate::{Control, Field, Result};

/// A summand of the exterior square. An eigenvalue is named by its Galois orbit: 0 for every simple one, and from 1
/// for the repeated ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Summand {
    Square(u8),
    Tensor(u8, u8),
}

/// All that the count needs to know of a semisimple element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Spectrum {
    /// The degree and the multiplicity of each Galois orbit of repeated eigenvalues.
    repeated: Vec<(u8, u8)>,
    /// For each Galois orbit of products, its degree and the summands at one of its members.
    products: Vec<(u16, Vec<Summand>)>,
}

impl Spectrum {
    pub(super) fn new(torus: &Torus, pattern: &Pattern) -> Self {
        let (n, frobenius) = (torus.n(), &torus.frobenius);
        // The first place of each place's eigenvalue, and the second if there is one.
        let first = (0..n).map(|i| (0..i).find(|&j| pattern.equal(i, j)).unwrap_or(i)).collect_vec();
        let second = |i: usize| (i + 1..n).find(|&j| first[j] == i);
        let (mut repeated, mut name) = (Vec::new(), vec![0; n]);
        for i in (0..n).filter(|&i| second(i).is_some()) {
            let (mut place, mut degree) = (i, 0);
            while name[place] == 0 {
                name[place] = repeated.len() as u8 + 1;
                (place, degree) = (first[frobenius[place]], degree + 1);
            }
            if degree > 0 {
                repeated.push((degree, first.iter().filter(|&&j| j == i).count() as u8));
            }
        }

        const UNSEEN: usize = usize::MAX;
        const CONJUGATE: usize = usize::MAX - 1;
        let mut slots = vec![UNSEEN; n * (n - 1) / 2];
        let mut products: Vec<(u16, Vec<Summand>)> = Vec::new();
        for (i, j) in pairs(n).filter(|&(_, j)| first[j] == j) {
            let summand = match first[i] {
                place if place == i => Summand::Tensor(name[i].min(name[j]), name[i].max(name[j])),
                place if place == j && second(j) == Some(i) => Summand::Square(name[j]),
                _ => continue,
            };
            let class = pattern.class(i, j);
            if slots[class] == UNSEEN {
                let (mut a, mut b, mut degree) = (i, j, 0);
                while slots[pattern.class(a, b)] == UNSEEN {
                    slots[pattern.class(a, b)] = CONJUGATE;
                    (a, b, degree) = (frobenius[a], frobenius[b], degree + 1);
                }
                slots[class] = products.len();
                products.push((degree, Vec::new()));
            }
            if let Some((_, summands)) = products.get_mut(slots[class]) {
                summands.push(summand);
            }
        }
        products.iter_mut().for_each(|(_, summands)| summands.sort_unstable());
        products.sort_unstable();
        Self { repeated, products }
    }

    /// The exterior square, when the repeated eigenvalues have these Jordan blocks.
    fn module(&self, chosen: &[&Partition], blocks: &Blocks) -> Module {
        let of = |name: u8| name.checked_sub(1).map_or(&[1][..], |i| chosen[usize::from(i)]);
        let component = |(degree, summands): &(u16, Vec<Summand>)| {
            let mut parts = Partition::new();
            for &summand in summands {
                match summand {
                    Summand::Square(a) => blocks.add_square(of(a), &mut parts),
                    Summand::Tensor(a, b) => blocks.add_tensor(of(a), of(b), &mut parts),
                }
            }
            parts.sort_unstable_by(|a, b| b.cmp(a));
            (*degree, parts)
        };
        self.products.iter().map(component).sorted_unstable().collect()
    }
}

/// Shares each spectrum's weight among the unipotent classes of its centraliser, and adds up by exterior square.
///
/// The weights come back multiplied by q^(n(n-1)), which the number of unipotent elements divides.
pub(super) fn modules(
    field: Field,
    n: usize,
    weights: FxHashMap<Spectrum, BigUint>,
    control: &Control,
) -> Result<FxHashMap<Module, BigUint>> {
    let q = BigUint::from(field.q());
    let blocks = Blocks::new(field, n);
    let unipotent_classes = |&(degree, size): &(u8, u8)| {
        let (q, partitions) = (q.pow(degree.into()), jordan::partitions(size.into()));
        ((degree, size), partitions.into_iter().map(|parts| (jordan::class_size(&parts, &q), parts)).collect_vec())
    };
    let classes: FxHashMap<_, _> =
        weights.keys().flat_map(|spectrum| &spectrum.repeated).unique().map(unipotent_classes).collect();
    control.begin("finding Jordan blocks", weights.len() as f64);
    weights
        .into_par_iter()
        .try_fold(FxHashMap::default, |mut modules: FxHashMap<Module, BigUint>, (spectrum, weight)| {
            control.check()?;
            let unipotent: usize =
                spectrum.repeated.iter().map(|&(d, k)| usize::from(d) * usize::from(k) * usize::from(k - 1)).sum();
            let weight = weight * q.pow((n * (n - 1) - unipotent) as u32);
            for choice in spectrum.repeated.iter().map(|key| &classes[key]).multi_cartesian_product() {
                let module = spectrum.module(&choice.iter().map(|(_, parts)| parts).collect_vec(), &blocks);
                *modules.entry(module).or_default() +=
                    choice.iter().map(|(size, _)| size).product::<BigUint>() * &weight;
            }
            control.advance(1);
            Ok(modules)
        })
        .try_reduce(FxHashMap::default, |a, b| Ok(add_up(a, b)))
}
