//! The collectors against plain rewriting, and covers and p-quotients against known orders.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::pc::{Element, Pc};
use super::{Cover, Laws, PGroup, Presented, first_quotient, next_quotient, weigh};
use crate::{Control, Field, Matrix, Result};

/// A free group with laws.
struct Free(usize, Laws);

impl Presented for Free {
    fn generator_count(&self) -> usize {
        self.0
    }

    fn evaluate(&self, _: &Pc, _: &[Element], _: &mut dyn FnMut(Element)) -> Result<()> {
        Ok(())
    }

    fn laws(&self) -> Laws {
        self.1
    }
}

pub(crate) fn field(p: u32) -> Field {
    Field::new(p.into()).unwrap()
}

fn relatively_free(p: u32, rank: usize, laws: Laws, p_class: usize) -> PGroup {
    let mut marking = first_quotient(&Free(rank, laws), field(p)).unwrap();
    while marking.group.p_class() < p_class {
        let Some(next) = next_quotient(&Free(rank, laws), &marking, &Control::new()).unwrap() else { break };
        marking = next;
    }
    marking.group
}

/// A random group whose layers have at most these dimensions.
pub(crate) fn random_group(p: u32, ranks: &[usize], rng: &mut ChaCha8Rng) -> PGroup {
    sparse_group(p, ranks, 1.0, rng)
}

/// The same, where only a share of the free exponents are drawn and the rest are zero. That leaves much symmetry.
pub(crate) fn sparse_group(p: u32, ranks: &[usize], share: f64, rng: &mut ChaCha8Rng) -> PGroup {
    let mut group = PGroup::elementary(field(p), ranks[0]).unwrap();
    for &rank in &ranks[1..] {
        let cover = Cover::of(&group, &Control::new()).unwrap();
        let step = rank.min(cover.nuclear_rank());
        if step == 0 {
            break;
        }
        let pivots = rand::seq::index::sample(rng, cover.nuclear_rank(), step).into_vec();
        let entry = |row: usize, column: usize| match pivots.contains(&column) {
            true => u32::from(pivots[row] == column),
            false if rng.random_bool(share) => field(p).random(rng),
            false => 0,
        };
        let forms = Matrix::from_fn(field(p), step, cover.multiplicator_rank(), entry);
        group = cover.descendant(&group, &forms.echelon().0).unwrap();
    }
    group
}

pub(crate) fn scrambled(group: &PGroup, rng: &mut ChaCha8Rng) -> PGroup {
    let top = Matrix::random_invertible(group.field(), group.rank(), rng);
    group.scrambled(&top, rng, &Control::new()).unwrap().group
}

/// The textbook collection, one generator at a time.
fn plain_product(pc: &Pc, x: &Element, y: &Element) -> Element {
    let spelt = |x: &Element| -> Vec<usize> {
        pc.letters(x).flat_map(|letter| std::iter::repeat_n(letter.generator, letter.exponent as usize)).collect()
    };
    let mut exponents = pc.exponents(x, 0..pc.length);
    let mut pending = spelt(y).into_iter().rev().collect_vec();
    while let Some(g) = pending.pop() {
        for later in (g + 1..pc.length).rev() {
            for _ in 0..std::mem::take(&mut exponents[later]) {
                pending.extend(spelt(&pc.conjugate_relation(later, g)).into_iter().rev());
            }
        }
        exponents[g] = (exponents[g] + 1) % pc.field.p();
        if exponents[g] == 0 {
            pending.extend(spelt(&pc.power_relation(g)).into_iter().rev());
        }
    }
    pc.word(0, &exponents)
}

#[test]
fn the_collectors_agree_with_plain_collection() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let shapes: [(u32, &[usize]); 5] =
        [(2, &[3, 4, 4, 3]), (2, &[2, 3, 4, 5, 5]), (3, &[2, 3, 3, 2]), (5, &[2, 2, 2]), (37, &[2, 1, 1])];
    for (p, ranks) in shapes {
        let group = scrambled(&random_group(p, ranks, rng), rng);
        // Further generators bring in the collectors for longer words.
        for length in [group.length(), 70, 130, 300, 1100].into_iter().take(if p == 2 { 5 } else { 2 }) {
            let pc = group.pc().resized(length).unwrap();
            for _ in 0..if length > 130 { 2 } else { 8 } {
                let [x, y] = [(); 2].map(|()| pc.cast(&group.random_element(rng)));
                let product = pc.product(&x, &y);
                assert_eq!(product, plain_product(&pc, &x, &y), "{p} {ranks:?}");
                assert_eq!(pc.left_quotient(x, &product), y);
            }
        }
    }
}

#[test]
fn large_primes_give_groups() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for p in [1009, (1 << 31) - 1] {
        let group = random_group(p, &[2, 2, 2, 1], rng);
        let pc = group.pc();
        assert!(pc.inconsistency(&Control::new()).unwrap().is_none());
        let [x, y, z] = [(); 3].map(|()| group.random_element(rng));
        assert_eq!(pc.product(&pc.product(&x, &y), &z), pc.product(&x, &pc.product(&y, &z)));
        assert!((0..4).fold(x, |x, _| pc.prime_power(&x)).is_one());
    }
}

#[test]
fn long_chains_of_carries_are_quick_and_right() {
    // On the generators of this cyclic group, every p-th power is a long word.
    for p in [2, 3] {
        let mut pc = Pc::elementary(field(p), 120).unwrap();
        for i in 0..119 {
            let power = pc.word(i + 1, &vec![p - 1; 119 - i]);
            pc.set_power(i, &power);
        }
        let x = pc.word(0, &[p - 1; 120]);
        let orders = std::iter::successors(Some(x), |x| Some(pc.prime_power(x)));
        assert_eq!(orders.take_while(|x| !x.is_one()).count(), 120);
    }
}

#[test]
fn relatively_free_groups_have_their_known_orders() {
    let exponent = |exponent| Laws { exponent: Some(exponent), ..Laws::default() };
    assert_eq!(relatively_free(2, 2, exponent(4), 9).layer_ranks(), [2, 3, 2, 3, 2]);
    assert_eq!(relatively_free(3, 4, exponent(3), 9).layer_ranks(), [4, 6, 4]);
    assert_eq!(relatively_free(5, 2, exponent(5), 20).length(), 34);
    // The layers of a free group are sums of Witt's numbers 2, 1, 2, 3, 6, 9.
    for p in [2, 3, 7] {
        assert_eq!(relatively_free(p, 2, Laws::default(), 6).layer_ranks(), [2, 3, 5, 8, 14, 23]);
    }
    assert_eq!(relatively_free(3, 2, Laws { class: Some(2), ..Laws::default() }, 4).layer_ranks(), [2, 3, 3, 3]);
    let metabelian = Laws { metabelian: true, ..exponent(7) };
    assert_eq!(relatively_free(7, 2, metabelian, 6).layer_ranks(), [2, 1, 2, 3, 4, 5]);
}

#[test]
fn covers_pass_every_overlap() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for p in [2, 3, 5] {
        for ranks in [&[2, 3, 4, 5, 5, 4][..], &[3, 5, 6, 6], &[2, 2, 2, 2, 2, 2, 2], &[4, 8, 7]] {
            let cover = Cover::of(&scrambled(&random_group(p, ranks, rng), rng), &Control::new()).unwrap();
            assert!(cover.pc().inconsistency(&Control::new()).unwrap().is_none(), "{p} {ranks:?}");
        }
    }
}

#[test]
fn a_series_that_is_not_central_is_weighed() {
    // C4 wr C2 on (s | a, b, a^2, b^2), where s swaps a and b.
    let mut pc = Pc::elementary(field(2), 5).unwrap();
    let layout = *pc;
    let generator = |i| layout.generator(i);
    for (later, image) in [(1, 2), (2, 1), (3, 4), (4, 3)] {
        pc.set_conjugate(later, 0, &generator(image));
    }
    pc.set_power(1, &generator(3));
    pc.set_power(2, &generator(4));
    let control = &Control::new();
    assert!(pc.inconsistency(control).unwrap().is_none());
    let group = weigh(&pc, &(0..5).map(generator).collect_vec(), control).unwrap().group;
    assert_eq!(group.layer_ranks(), [2, 2, 1]);
    assert_eq!(group.lower_central_factors(control).unwrap(), [vec![2, 1], vec![1], vec![1]]);
    assert_eq!(group.class_sizes(control).unwrap().values().sum::<crate::BigUint>(), 14u32.into());
    assert_eq!(group.exponent_length(3, control).unwrap(), 3);

    pc.set_power(2, &generator(3));
    pc.forget();
    assert!(pc.inconsistency(control).unwrap().is_some());
}
