//! Polycyclic presentations: their rules, and an order of the generators in which each rule rewrites to later ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::evidence::prime_power;
use super::fault::Fault;
use super::model::Model;
use super::presentation::{Claims, Presentation, Relation};
use super::word::{Node, Word, Words};

/// The left side of a pc relation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Power(usize, u64),
    Commutator(usize, usize),
    Conjugate(usize, usize),
}

/// `shape` = `value`.
pub(super) struct Rule {
    pub(super) shape: Shape,
    pub(super) value: Word,
}

pub(super) struct Polycyclic {
    /// One for each generator, and one for each pair that is not omitted.
    pub(super) rules: Vec<Rule>,
    pub(super) relative_orders: Vec<u64>,
    /// The place of each generator in the polycyclic sequence.
    pub(super) place: Vec<usize>,
}

fn shape(words: &Words, word: Word) -> Option<Shape> {
    let pair = |x, y| words.as_generator(x).zip(words.as_generator(y)).filter(|(x, y)| x != y);
    match words.node(word) {
        Node::Power(x, exponent) if exponent > 1 => Some(Shape::Power(words.as_generator(x)?, exponent as u64)),
        Node::Commutator(x, y) => pair(x, y).map(|(x, y)| Shape::Commutator(x, y)),
        Node::Conjugate(x, y) => pair(x, y).map(|(x, y)| Shape::Conjugate(x, y)),
        _ => None,
    }
}

/// Whether this is a relation like [a, b, c] = 1 or [a, b]^p = 1, which does not give the value of [a, b].
fn is_side_remark(words: &Words, relation: &Relation) -> bool {
    let is_commutator = |word| matches!(words.node(word), Node::Commutator(..));
    relation.right.is_none_or(|right| words.node(right) == Node::One)
        && match words.node(relation.left) {
            Node::Commutator(x, y) => is_commutator(x) || is_commutator(y),
            Node::Power(x, exponent) => is_commutator(x) && exponent > 1,
            _ => false,
        }
}

impl Presentation {
    /// The same group, with the left side of a pc relation alone on the left wherever a relation begins with one.
    pub(crate) fn with_sides(self) -> Self {
        let (mut split, relations) = self.without_relations();
        for relation in relations {
            let sides = sides(&mut split.words, relation);
            split.add(sides.map_or(relation, |(left, right)| Relation { left, right: Some(right), ..relation }));
        }
        split
    }
}

/// `u v = w` as `u = w v^-1`, where u is a power, conjugate or commutator, perhaps spelt out; and `y x = x y w` as
/// `[y, x] = w`.
fn sides(words: &mut Words, relation: Relation) -> Option<(Word, Word)> {
    let factors = |words: &Words, word| {
        let (first, rest) = words.split_first(word);
        [vec![first], rest].concat()
    };
    let letters = |words: &Words, factors: &[Word]| -> Vec<(usize, i64)> {
        let letter = |&word| match words.node(word) {
            Node::Power(x, -1) => words.as_generator(x).map(|g| (g, -1)),
            _ => words.as_generator(word).map(|g| (g, 1)),
        };
        factors.iter().take(4).map_while(letter).collect()
    };
    let (left, right) =
        (factors(words, relation.left), relation.right.map(|right| factors(words, right)).unwrap_or_default());
    let (head, length) = match letters(words, &left)[..] {
        _ if shape(words, left[0]).is_some() => (left[0], 1),
        [(x, -1), (y, -1), z, t] if x != y && [z, t] == [(x, 1), (y, 1)] => (words.commutator(left[2], left[3]), 4),
        [(y, -1), (x, 1), z, ..] if x != y && z == (y, 1) => (words.conjugate(left[1], left[2]), 3),
        [y @ (g, 1), x @ (h, 1)] if g != h && left.len() == 2 && letters(words, &right).starts_with(&[x, y]) => {
            return Some((words.commutator(left[0], left[1]), words.product_of(&right[2..])));
        }
        _ => return None,
    };
    let inverses: Vec<Word> = left[length..].iter().rev().map(|&factor| words.power(factor, -1)).collect();
    Some((head, words.product_of(&[right, inverses].concat())))
}

/// The rule that a relation gives, or `None` for one that only has to hold.
fn rule(presentation: &mut Presentation, relation: Relation) -> Result<Option<Rule>, Fault> {
    let right = relation.right.unwrap_or_else(|| presentation.words.one());
    let words = &presentation.words;
    let sides = [(relation.left, right), (right, relation.left)];
    let Some((shape, value)) = sides.into_iter().find_map(|(left, right)| Some((shape(words, left)?, right))) else {
        // GAP also prints conjugates by inverses, which follow from the conjugates by the generators.
        if let Node::Conjugate(x, y) = words.node(relation.left)
            && let Node::Power(y, -1) = words.node(y)
            && let Some((x, y)) = words.as_generator(x).zip(words.as_generator(y))
            && !presentation.is_omitted(x, y)
        {
            return Ok(None);
        }
        if is_side_remark(words, &relation) || presentation.is_own_commutator(relation.left) {
            return Ok(None);
        }
        let message = "this is not a pc relation: one side must be a power g^e, a conjugate g^h or a commutator [g, h]";
        return Err(Fault::new(relation.at, message));
    };
    let (first, rest) = words.split_first(value);
    Ok(Some(match shape {
        Shape::Conjugate(x, y) if words.as_generator(first) == Some(x) => {
            Rule { shape: Shape::Commutator(x, y), value: presentation.words.product_of(&rest) }
        }
        _ => Rule { shape, value },
    }))
}

impl Presentation {
    /// Records which pairs of generators have a relation; all others commute from now on.
    pub(super) fn list_pairs(&mut self, pc: bool) -> Result<(), Fault> {
        let (mut roots, words) = (Vec::new(), &self.words);
        let pair = |word: Word| match words.node(word) {
            Node::Commutator(x, y) | Node::Conjugate(x, y) => {
                words.as_generator(x).zip(words.as_generator(y)).map(|(x, y)| (x.min(y), x.max(y)))
            }
            _ => None,
        };
        for relation in &self.relations {
            let (left, right) = (relation.left, relation.right);
            if is_side_remark(words, relation) {
                continue;
            }
            if !pc && shape(words, left).or(right.and_then(|right| shape(words, right))).is_none() {
                let message = "with other commutators said to be trivial, each relation must give a power, a \
                               conjugate or a commutator of generators, so that it is plain which the others are";
                return Err(Fault::new(relation.at, message));
            }
            roots.extend([left].into_iter().chain(right));
        }
        let listed: FxHashSet<_> = words.reachable(roots).into_iter().filter_map(pair).collect();
        // Nobody writes [a, b, b] = 1 of an abelian group.
        if let Some(remark) = self.relations.iter().find(|x| !pc && listed.is_empty() && is_side_remark(words, x)) {
            let message = "no commutator of two generators is given a value, so all would be trivial, and this \
                           relation would say nothing; name the commutators, as in [b, a] = c";
            return Err(Fault::new(remark.at, message));
        }
        self.listed = Some(listed);
        Ok(())
    }

    /// Whether the word is [g, g], as "g central" gives.
    fn is_own_commutator(&self, word: Word) -> bool {
        let generator = |x| self.words.as_generator(x);
        matches!(self.words.node(word), Node::Commutator(x, y) if generator(x).is_some() && generator(x) == generator(y))
    }
}

impl Polycyclic {
    /// The p and r for which the product of the relative orders is p^r.
    pub(super) fn order(&self) -> Option<(u32, usize)> {
        let p = self.relative_orders.first().map_or(Some((3, 1)), |&order| prime_power(order))?.0;
        let length = |&order: &u64| match order == u64::from(p) {
            true => Some(1),
            false => prime_power(order).filter(|power| power.0 == p).map(|power| power.1),
        };
        Some((p, self.relative_orders.iter().map(length).sum::<Option<_>>()?))
    }

    /// Whether the quotient has the product of the relative orders as its order.
    pub(super) fn is_all_in(&self, model: &Model) -> bool {
        let space = model.group.space();
        self.place.is_empty() || self.order() == Some((space.field().p(), space.n() + space.m()))
    }

    /// The refusal of relative orders that have no [`Polycyclic::order`].
    pub(super) fn no_p_group(&self, presentation: &Presentation) -> Fault {
        let orders = presentation.names.iter().zip(&self.relative_orders);
        let distinct = orders.unique_by(|&(_, &order)| prime_power(order).map(|(p, _)| p)).take(2);
        Fault::general(format!(
            "the relative orders are not all powers of one prime below 2^31, so this is no p-group: {}",
            distinct.map(|(name, order)| format!("{name} has {order}")).join(" and ")
        ))
    }

    /// Adds the omitted power relations, and finds a polycyclic sequence if the generators have one.
    pub(super) fn recognise(presentation: &mut Presentation, claims: &mut Claims) -> Result<Option<Self>, Fault> {
        let r = presentation.names.len();
        let (mut rules, mut relative_orders, mut pairs) = (Vec::new(), vec![0; r], FxHashSet::default());
        for k in 0..presentation.relations.len() {
            let Some(rule) = rule(presentation, presentation.relations[k])? else { continue };
            match rule.shape {
                Shape::Power(g, order) if relative_orders[g] == 0 => relative_orders[g] = order,
                Shape::Commutator(x, y) | Shape::Conjugate(x, y) if pairs.insert((x.min(y), x.max(y))) => {}
                _ => continue,
            }
            rules.push(rule);
        }
        let given = relative_orders.iter().find(|&&order| order > 0).and_then(|&order| prime_power(order));
        let given = given.filter(|&(_, k)| k == 1 || claims.powers).map(|(p, _)| p);
        claims.prime = if claims.exponent || claims.p_group { claims.prime } else { given.or(claims.prime) };
        for (g, order) in relative_orders.iter_mut().enumerate().filter(|(_, order)| **order == 0) {
            let name = &presentation.names[g];
            *order = match claims.prime {
                Some(p) if claims.powers_omitted || claims.exponent || claims.quotient => p.into(),
                Some(_) => {
                    return Err(Fault::general(format!(
                        "{name} has no power relation, so it has infinite order; if omitted p-th powers are \
                         trivial, say so with --from pc"
                    )));
                }
                None => return Err(Fault::general(format!("{name} has no power relation; give p with --prime"))),
            };
            presentation.add_power(g, *order as i64, None, 0);
            rules.push(Rule { shape: Shape::Power(g, *order), value: presentation.words.one() });
        }
        Ok(sequence(&presentation.words, &rules, r).map(|place| Self { rules, relative_orders, place }))
    }
}

/// Places for the generators under which every rule rewrites to later generators: as they are given, if possible.
fn sequence(words: &Words, rules: &[Rule], r: usize) -> Option<Vec<usize>> {
    let least = words.least_generators();
    let goes_down = |rule: &Rule| match rule.shape {
        Shape::Power(g, _) => least(rule.value).is_none_or(|letter| g < letter),
        Shape::Commutator(x, y) => least(rule.value).is_none_or(|letter| x.min(y) < letter),
        Shape::Conjugate(x, y) => y < x && least(rule.value).is_none_or(|letter| y < letter),
    };
    if rules.iter().all(goes_down) {
        return Some((0..r).collect());
    }
    let (mut later, mut earlier) = (vec![Vec::new(); r], vec![0usize; r]);
    for rule in rules {
        let parts = words.reachable(vec![rule.value]).into_iter();
        let mut letters: Vec<usize> = parts.filter_map(|word| words.as_generator(word)).collect();
        let leaders = match rule.shape {
            Shape::Power(g, _) => [g, g],
            Shape::Commutator(x, y) => [x.min(y), x.max(y)],
            Shape::Conjugate(x, y) => {
                letters.push(x);
                [y, y]
            }
        };
        for letter in letters {
            leaders.iter().for_each(|&leader| later[leader].push(letter as u32));
            earlier[letter] += 2;
        }
    }
    let mut ready: BinaryHeap<_> = (0..r).filter(|&g| earlier[g] == 0).map(Reverse).collect();
    let mut place = vec![0; r];
    for next in 0..r {
        let Reverse(g) = ready.pop()?;
        place[g] = next;
        for &letter in &later[g] {
            earlier[letter as usize] -= 1;
            ready.extend((earlier[letter as usize] == 0).then_some(Reverse(letter as usize)));
        }
    }
    Some(place)
}
