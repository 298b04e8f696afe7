//! Collection from the left at p = 2, where a normal word is a few machine words.
//!
//! To multiply by g_i, the letters after g_i are conjugated by it. They are taken four at a time, and the conjugate of
//! each such syllable is kept once it is known.

use std::ops::{BitAnd, BitXor};
use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::element::{Element, Layout};

/// The letters of a syllable. It divides 64.
const SYLLABLE: usize = 4;

/// A generator is carried fewer than 2^CARRY_BITS times in one sum.
const CARRY_BITS: usize = 20;

/// A set of generators, which is also the normal word that they spell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> BitAnd for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::from_fn(|k| self.0[k] & other.0[k])
    }
}

impl<const WORDS: usize> BitXor for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self::from_fn(|k| self.0[k] ^ other.0[k])
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    const EMPTY: Self = Self([0; WORDS]);

    /// Unlike that of arrays, this is always inlined.
    #[inline(always)]
    fn from_fn(word: impl Fn(usize) -> u64) -> Self {
        let mut bits = Self::EMPTY;
        for k in 0..WORDS {
            bits.0[k] = word(k);
        }
        bits
    }

    #[inline(always)]
    fn of(x: &Element) -> Self {
        let words = &x.words[..];
        let half = |k: usize| u64::from(words.get(k).copied().unwrap_or(0));
        Self::from_fn(|k| half(2 * k) | half(2 * k + 1) << 32)
    }

    #[inline(always)]
    fn store(self, x: &mut Element) {
        for (k, word) in x.words.iter_mut().enumerate() {
            *word = (self.0[k / 2] >> (32 * (k % 2))) as u32;
        }
    }

    #[inline(always)]
    fn has(&self, i: usize) -> bool {
        self.0[i / 64] >> (i % 64) & 1 == 1
    }

    #[inline(always)]
    fn flip(&mut self, i: usize) {
        self.0[i / 64] ^= 1 << (i % 64);
    }

    #[inline(always)]
    fn insert(&mut self, i: usize) {
        self.0[i / 64] |= 1 << (i % 64);
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        let k = self.0.iter().position(|&word| word != 0)?;
        Some(64 * k + self.0[k].trailing_zeros() as usize)
    }

    #[inline(always)]
    fn pop_first(&mut self) -> Option<usize> {
        self.first().inspect(|&i| self.flip(i))
    }

    /// The generators before `end`.
    #[inline(always)]
    fn before(end: usize) -> Self {
        Self::from_fn(|k| match end.saturating_sub(64 * k) {
            64.. => u64::MAX,
            bits => (1 << bits) - 1,
        })
    }
}

/// Conjugation by one generator.
#[derive(Clone, Debug)]
struct Action<const WORDS: usize> {
    /// The later generators that do not commute with it.
    moved: Bits<WORDS>,
    /// Their conjugates, by their numbers.
    images: Vec<Bits<WORDS>>,
    /// The conjugates of syllables, by their places and then their letters.
    syllables: OnceLock<Box<[OnceLock<Bits<WORDS>>]>>,
}

#[derive(Clone, Debug)]
pub(super) struct Binary<const WORDS: usize> {
    squares: Vec<Bits<WORDS>>,
    /// The generators whose squares are not trivial.
    carrying: Bits<WORDS>,
    /// For a generator of the abelian end: its square, its fourth power, and so on.
    higher_powers: Vec<OnceLock<Box<[Bits<WORDS>]>>>,
    actions: Vec<Action<WORDS>>,
    /// The generators before the abelian end. All later ones commute with each other.
    head: Bits<WORDS>,
}

impl<const WORDS: usize> Binary<WORDS> {
    pub(super) fn elementary() -> Self {
        Self {
            squares: Vec::new(),
            carrying: Bits::EMPTY,
            higher_powers: Vec::new(),
            actions: Vec::new(),
            head: Bits::EMPTY,
        }
    }

    pub(super) fn power_relation(&self, layout: Layout, i: usize) -> Element {
        let mut x = layout.one();
        self.squares.get(i).unwrap_or(&Bits::EMPTY).store(&mut x);
        x
    }

    pub(super) fn commute(&self, later: usize, earlier: usize) -> bool {
        self.actions.get(earlier).is_none_or(|action| !action.moved.has(later))
    }

    /// For a pair that does not commute.
    pub(super) fn conjugate_relation(&self, layout: Layout, later: usize, earlier: usize) -> Element {
        let mut x = layout.one();
        self.actions[earlier].images[later].store(&mut x);
        x
    }

    pub(super) fn set_power(&mut self, i: usize, value: &Element) {
        if self.squares.len() <= i {
            self.squares.resize(i + 1, Bits::EMPTY);
            self.higher_powers.resize(i + 1, OnceLock::new());
        }
        self.squares[i] = Bits::of(value);
        self.carrying.insert(i);
    }

    pub(super) fn set_conjugate(&mut self, later: usize, earlier: usize, value: &Element) {
        if self.actions.len() <= earlier {
            let trivial = Action { moved: Bits::EMPTY, images: Vec::new(), syllables: OnceLock::new() };
            self.actions.resize(earlier + 1, trivial);
            self.head = Bits::before(earlier + 1);
        }
        let action = &mut self.actions[earlier];
        if action.images.len() <= later {
            action.images.resize(later + 1, Bits::EMPTY);
        }
        action.images[later] = Bits::of(value);
        action.moved.insert(later);
        action.syllables.take();
    }

    pub(super) fn forget(&mut self) {
        self.actions.iter_mut().for_each(|action| _ = action.syllables.take());
        self.higher_powers.fill(OnceLock::new());
    }

    pub(super) fn multiply(&self, x: &mut Element, y: &Element) {
        self.product(Bits::of(x), Bits::of(y)).store(x);
    }

    /// Replaces x by x^-1 y.
    pub(super) fn divide(&self, x: &mut Element, y: &Element) {
        let mut reached = Bits::of(x);
        let target = Bits::of(y);
        let mut quotient = Bits::<WORDS>::EMPTY;
        while let Some(i) = (reached ^ target).first() {
            if i >= self.actions.len().max(self.squares.len()) {
                quotient = quotient ^ reached ^ target;
                break;
            }
            quotient.flip(i);
            let mut letter = Bits::EMPTY;
            letter.flip(i);
            reached = self.product(reached, letter);
        }
        quotient.store(x);
    }

    fn product(&self, mut x: Bits<WORDS>, y: Bits<WORDS>) -> Bits<WORDS> {
        let mut letters = y & self.head;
        let end = y ^ letters;
        while let Some(i) = letters.pop_first() {
            let action = &self.actions[i];
            let carries = x.has(i) && self.carrying.has(i);
            x.flip(i);
            if carries || x & action.moved != Bits::EMPTY {
                let start = x & Bits::before(i + 1);
                let square = if carries { self.squares[i] } else { Bits::EMPTY };
                x = start ^ self.times_conjugate(square, x ^ start, action);
            }
        }
        let carried = x & end & self.carrying;
        if carried == Bits::EMPTY { x ^ end } else { self.carry(x ^ end, carried) }
    }

    /// x times the conjugate of `word`.
    #[inline(always)]
    fn times_conjugate(&self, mut x: Bits<WORDS>, mut word: Bits<WORDS>, action: &Action<WORDS>) -> Bits<WORDS> {
        while let Some(j) = (word & action.moved).first() {
            let start = j - j % SYLLABLE;
            let fixed = word & Bits::before(start);
            if fixed != Bits::EMPTY {
                x = self.product(x, fixed);
            }
            let letters = (word.0[start / 64] >> (start % 64)) as usize % (1 << SYLLABLE);
            x = self.product(x, self.conjugate_of_syllable(action, start, letters));
            word = word ^ (word & Bits::before(start + SYLLABLE));
        }
        self.product(x, word)
    }

    #[inline(always)]
    fn conjugate_of_syllable(&self, action: &Action<WORDS>, start: usize, letters: usize) -> Bits<WORDS> {
        let size = action.images.len().div_ceil(SYLLABLE) << SYLLABLE;
        let table = action.syllables.get_or_init(|| vec![OnceLock::new(); size].into());
        *table[((start / SYLLABLE) << SYLLABLE) + letters].get_or_init(|| {
            let generators = (0..SYLLABLE).filter(|k| letters >> k & 1 == 1).map(|k| start + k);
            generators.fold(Bits::EMPTY, |x, j| {
                let mut letter = Bits::EMPTY;
                letter.flip(j);
                self.product(x, if action.moved.has(j) { action.images[j] } else { letter })
            })
        })
    }

    /// x times the squares of some generators of the abelian end.
    ///
    /// The carries of a generator are counted before they are made. One at a time, they can be exponentially many.
    #[inline(never)]
    fn carry(&self, mut x: Bits<WORDS>, mut carried: Bits<WORDS>) -> Bits<WORDS> {
        let mut counts: SmallVec<[u32; 64]> = smallvec![0; self.squares.len()];
        let mut first_carries = carried;
        while let Some(i) = first_carries.pop_first() {
            counts[i] = 1;
        }
        while let Some(i) = carried.pop_first() {
            let count = counts[i];
            let powers = if count == 1 { std::slice::from_ref(&self.squares[i]) } else { self.higher_powers(i) };
            for (_, &power) in powers.iter().enumerate().filter(|(bit, _)| count >> bit & 1 == 1) {
                let mut more = x & power & self.carrying;
                x = x ^ power;
                while let Some(j) = more.pop_first() {
                    counts[j] += 1;
                    carried.insert(j);
                }
            }
        }
        x
    }

    fn higher_powers(&self, i: usize) -> &[Bits<WORDS>] {
        self.higher_powers[i].get_or_init(|| {
            let powers = std::iter::successors(Some(self.squares[i]), |&x| Some(self.product(x, x)));
            powers.take(CARRY_BITS).take_while(|&x| x != Bits::EMPTY).collect()
        })
    }
}
