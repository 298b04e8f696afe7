//! A group as a family writes it down, and the products of such groups.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::limits::{ENTRIES, GENERATORS, check_memory};
use crate::pgroup::{PGroup, Relation};
use crate::{Error, Matrix, Result};

/// The points on which a group is made to act, when a product needs it as permutations.
const POINTS: usize = 1 << 16;

/// A group of any class, by a pc presentation, permutations or matrices.
/// [`Record::of_construction`](crate::format::Record::of_construction) takes it as it takes a group that was read.
#[derive(Clone, Debug)]
pub struct Construction(pub(crate) Form);

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Pc(PcRelations),
    /// Each lists the images of 0, 1, ...
    Permutations(Vec<Vec<u32>>),
    Matrices(Vec<Matrix>),
}

/// Generators in increasing order, each with its exponent.
pub(crate) type Monomial = Vec<(usize, u32)>;

/// A consistent pc presentation whose relative orders are all p. What is omitted is trivial.
#[derive(Clone, Debug)]
pub(crate) struct PcRelations {
    pub(crate) p: u32,
    pub(crate) length: usize,
    pub(crate) powers: BTreeMap<usize, Monomial>,
    /// The value of [g_j, g_i] at (j, i), for j > i.
    pub(crate) commutators: BTreeMap<(usize, usize), Monomial>,
}

pub(super) fn check_size(generators: usize, entries_each: usize) -> Result<()> {
    if generators > GENERATORS || generators.max(1).saturating_mul(entries_each) > ENTRIES {
        return Err(Error::Invalid(format!(
            "this group is beyond the limit of {GENERATORS} generators or 2^27 entries"
        )));
    }
    check_memory(4 * generators * entries_each)
}

fn too_many_points() -> Error {
    Error::Invalid(format!("this product needs a factor as permutations, on more than the limit of {POINTS} points"))
}

impl PcRelations {
    /// The elementary abelian group of order p^length.
    pub(super) fn new(p: u32, length: usize) -> Result<Self> {
        check_size(length, 1)?;
        Ok(Self { p, length, powers: BTreeMap::new(), commutators: BTreeMap::new() })
    }

    pub(crate) fn of(group: &PGroup) -> Self {
        let pc = group.pc();
        let value = |relation: Relation| -> Monomial {
            pc.letters(&relation.right_side(pc)).map(|letter| (letter.generator, letter.exponent)).collect()
        };
        let powers = (0..pc.length).map(|g| (g, value(Relation::Power(g))));
        let pairs = (0..pc.length).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
        let commutators = pairs
            .filter(|&(later, earlier)| !pc.commute(later, earlier))
            .map(|(later, earlier)| ((later, earlier), value(Relation::Commutator { later, earlier })));
        Self {
            p: pc.field.p(),
            length: pc.length,
            powers: powers.filter(|(_, value)| !value.is_empty()).collect(),
            commutators: commutators.collect(),
        }
    }

    /// The group of a space over a prime field, on the generators x_i and then z_k.
    pub(crate) fn of_space(space: &crate::Space) -> Self {
        let n = space.n();
        let central = |exponent: &dyn Fn(usize) -> u32| {
            let value: Monomial = (0..space.m()).map(|k| (n + k, exponent(k))).filter(|&(_, e)| e != 0).collect();
            (!value.is_empty()).then_some(value)
        };
        let power = |i: usize| space.powers().and_then(|powers| central(&|k| powers[(k, i)]));
        let commutator = |pair: (usize, usize)| central(&|k| space.matrices()[k][pair]);
        let pairs = (0..n).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
        Self {
            p: space.field().p(),
            length: n + space.m(),
            powers: (0..n).filter_map(|i| Some((i, power(i)?))).collect(),
            commutators: pairs.filter_map(|pair| Some((pair, commutator(pair)?))).collect(),
        }
    }

    fn times(mut self, other: &Self) -> Result<Self> {
        let shift = self.length;
        let shifted = |value: &Monomial| value.iter().map(|&(g, e)| (g + shift, e)).collect();
        self.length += other.length;
        self.powers.extend(other.powers.iter().map(|(g, value)| (g + shift, shifted(value))));
        self.commutators
            .extend(other.commutators.iter().map(|((j, i), value)| ((j + shift, i + shift), shifted(value))));
        check_size(self.length, 1).map(|()| self)
    }

    /// The action on the group's elements. It is built from the last generator up: the element g^e h, for h in the
    /// subgroup H that the later generators make, is the point e |H| + h, and (g^e h) g = g^(e + 1) h^g.
    fn regular(&self) -> Result<Vec<Vec<u32>>> {
        let p = self.p as usize;
        p.checked_pow(self.length as u32).filter(|&order| order <= POINTS).ok_or_else(too_many_points)?;
        let mut actions = vec![vec![0u32]; self.length];
        let mut order = 1;
        for g in (0..self.length).rev() {
            let times = |point: u32, value: Option<&Monomial>| {
                let letters = value.into_iter().flatten().flat_map(|&(h, e)| std::iter::repeat_n(h, e as usize));
                letters.fold(point, |point, h| actions[h][point as usize])
            };
            // The products g^p h^g and h^g, each found from that of h without its last letter.
            let mut wrapped = vec![times(0, self.powers.get(&g))];
            let mut conjugates = vec![0];
            for h in 1..order {
                let trailing = (0..).take_while(|&k| h % p.pow(k + 1) == 0).count();
                let last = self.length - 1 - trailing;
                for products in [&mut wrapped, &mut conjugates] {
                    let shorter = products[h - p.pow(trailing as u32)];
                    products.push(times(actions[last][shorter as usize], self.commutators.get(&(last, g))));
                }
            }
            let coset = |e: usize, points: &[u32]| points.iter().map(|&h| (e * order) as u32 + h).collect::<Vec<_>>();
            actions[g] = (1..p).flat_map(|e| coset(e, &conjugates)).chain(wrapped).collect();
            for action in &mut actions[g + 1..] {
                *action = (0..p).flat_map(|e| coset(e, action)).collect();
            }
            order *= p;
        }
        Ok(actions)
    }
}

/// The action of matrices on all the vectors.
fn on_vectors(generators: &[Matrix]) -> Result<Vec<Vec<u32>>> {
    let action = |x: &Matrix| {
        let q = x.field().q();
        let count = q.checked_pow(x.rows() as u32).filter(|&count| count as usize <= POINTS);
        let image = |point: u32| {
            let vector: Vec<u32> = (0..x.rows() as u32).map(|i| point / q.pow(i) % q).collect();
            x.apply(&vector).iter().rev().fold(0, |point, digit| point * q + digit)
        };
        Ok((0..count.ok_or_else(too_many_points)?).map(image).collect())
    };
    generators.iter().map(action).collect()
}

fn degree(generators: &[Vec<u32>]) -> usize {
    generators.iter().map(Vec::len).max().unwrap_or(0)
}

/// The same permutation on the points from `shift` on.
fn shifted(x: &[u32], shift: usize) -> Vec<u32> {
    (0..shift as u32).chain(x.iter().map(|&point| point + shift as u32)).collect()
}

impl Construction {
    pub(crate) fn permutations(&self) -> Result<Vec<Vec<u32>>> {
        match &self.0 {
            Form::Pc(relations) => relations.regular(),
            Form::Permutations(generators) => Ok(generators.clone()),
            Form::Matrices(generators) => on_vectors(generators),
        }
    }

    /// The number of integers that it holds.
    pub(crate) fn size(&self) -> usize {
        match &self.0 {
            Form::Pc(pc) => pc.length + pc.powers.values().chain(pc.commutators.values()).map(Vec::len).sum::<usize>(),
            Form::Permutations(generators) => generators.len() * degree(generators),
            Form::Matrices(generators) => generators.iter().map(|x| x.rows().pow(2)).sum(),
        }
    }

    /// The direct product.
    pub(crate) fn times(self, other: &Self) -> Result<Self> {
        if let (Form::Pc(left), Form::Pc(right)) = (&self.0, &other.0)
            && left.p == right.p
        {
            return left.clone().times(right).map(|product| Self(Form::Pc(product)));
        }
        let mut generators = self.permutations()?;
        let right = other.permutations()?;
        let shift = degree(&generators);
        check_size(generators.len() + right.len(), shift + degree(&right))?;
        generators.extend(right.iter().map(|x| shifted(x, shift)));
        Ok(Self(Form::Permutations(generators)))
    }

    /// The wreath product with a group of permutations, which has a copy of this group for each of `blocks` points.
    pub(crate) fn wreath(&self, top: &[Vec<u32>], blocks: usize) -> Result<Self> {
        let base = self.permutations()?;
        let size = degree(&base).max(1);
        check_size(top.len(), size.saturating_mul(blocks))?;
        let image = |x: &Vec<u32>, block: usize| x.get(block).map_or(block, |&image| image as usize);
        let on_blocks = |x| (0..size * blocks).map(|k| (image(x, k / size) * size + k % size) as u32).collect();
        let mut generators: Vec<Vec<u32>> = top.iter().map(on_blocks).collect();
        // One block of each orbit needs generators of its own.
        let mut is_reached = vec![false; blocks];
        for first in 0..blocks {
            if !is_reached[first] {
                check_size(generators.len() + base.len(), size * blocks)?;
                generators.extend(base.iter().map(|x| shifted(x, first * size)));
            }
            let mut pending = vec![first];
            while let Some(block) = pending.pop() {
                if !std::mem::replace(&mut is_reached[block], true) {
                    pending.extend(top.iter().map(|x| image(x, block)));
                }
            }
        }
        Ok(Self(Form::Permutations(generators)))
    }

    /// The group of square matrices over the integers, by its action on the images of the unit vectors.
    /// `None` means that those pass the limit, as they do if the group is infinite, or that a matrix is singular.
    pub(crate) fn of_integer_matrices(generators: &[Vec<Vec<i64>>]) -> Option<Self> {
        let d = generators.first()?.len();
        if generators.iter().any(|rows| rows.len() != d || rows.iter().any(|row| row.len() != d)) {
            return None;
        }
        let most = POINTS.min(ENTRIES / (d * d * generators.len()).max(1));
        let mut points: Vec<Vec<i64>> = (0..d).map(|i| (0..d).map(|j| i64::from(i == j)).collect()).collect();
        let mut numbers: BTreeMap<Vec<i64>, u32> = points.iter().cloned().zip(0..).collect();
        let mut actions = vec![Vec::new(); generators.len()];
        while let Some(v) = points.get(actions[0].len()).cloned() {
            for (rows, action) in generators.iter().zip(&mut actions) {
                let entry = |j: usize| (0..d).try_fold(0i64, |sum, i| sum.checked_add(v[i].checked_mul(rows[i][j])?));
                let image: Vec<i64> = (0..d).map(entry).collect::<Option<_>>()?;
                action.push(*numbers.entry(image).or_insert_with_key(|image| {
                    points.push(image.clone());
                    points.len() as u32 - 1
                }));
            }
            if points.len() > most {
                return None;
            }
        }
        actions.iter().all(|action| action.iter().all_unique()).then_some(Self(Form::Permutations(actions)))
    }
}
