//! Collection from the left at any prime, with a cost that grows with log p.
//!
//! To multiply by g_i^e, the letters g_j^a after g_i are conjugated by it. Both exponents are written in base 32, and
//! the conjugate for each pair of digits is kept once it is known. In the abelian end a power is a multiple.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::element::{Element, Layout};
use crate::Field;
use crate::linalg::kernel;

const BASE: u32 = 32;

/// A generator is carried fewer than p^CARRY_DIGITS times in one sum.
const CARRY_DIGITS: usize = 16;

/// From this many exponents on, the vector kernels beat a plain loop.
const LONG_ROW: usize = 12;

type Word = Box<[u32]>;
type Scratch = SmallVec<[u32; 32]>;

/// An exponent with one non-zero digit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Step {
    place: u32,
    digit: u32,
}

impl Step {
    const ONE: Self = Self { place: 0, digit: 1 };

    /// The steps whose sum is this exponent.
    fn of(exponent: u32) -> impl Iterator<Item = Self> {
        let places = exponent.checked_ilog(BASE).map_or(0, |highest| highest + 1);
        let step = move |place| Self { place, digit: exponent >> (place * BASE.ilog2()) & (BASE - 1) };
        (0..places).map(step).filter(|step| step.digit != 0)
    }

    fn index(self) -> usize {
        (self.place * (BASE - 1) + self.digit - 1) as usize
    }

    /// Two smaller steps with this sum.
    fn halves(self) -> [Self; 2] {
        match self.digit {
            1 => [Self { place: self.place - 1, digit: BASE / 2 }; 2],
            digit => [digit / 2, digit.div_ceil(2)].map(|digit| Self { digit, ..self }),
        }
    }
}

/// Values that are worked out when they are first needed, as is the room for them.
#[derive(Clone, Debug)]
struct Memo<T>(OnceLock<Box<[OnceLock<T>]>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Memo<T> {
    #[inline]
    fn get(&self, size: usize, index: usize, value: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| (0..size).map(|_| OnceLock::new()).collect())[index].get_or_init(value)
    }
}

/// The conjugates of one generator g_j by another, g_i.
#[derive(Clone, Debug)]
struct Conjugates {
    /// The relation: g_j^(g_i).
    image: Word,
    /// For each step e and then each step a, (g_j^a)^(g_i^e).
    by_steps: Memo<Memo<Word>>,
    /// The same for a = 1.
    of_generator: Memo<Word>,
}

#[derive(Clone, Debug)]
pub(super) struct Odd {
    field: Field,
    /// The number of steps below p.
    steps: usize,
    /// The p-th powers. Past the end, all are trivial.
    powers: Vec<Option<Word>>,
    /// For a generator of the abelian end: its p-th power, its p^2-th, and so on.
    higher_powers: Vec<OnceLock<Vec<Word>>>,
    /// By the earlier generator, and then the later. The generators past the end are the abelian end.
    actions: Vec<Vec<Option<Conjugates>>>,
    /// The generators from this one on are central.
    central_end: usize,
    /// Whether every conjugate of a generator begins with it.
    is_central: bool,
}

impl Odd {
    pub(super) fn elementary(field: Field) -> Self {
        let steps = Step::of(field.p() - 1).last().map_or(0, |step| step.index() + 1);
        Self {
            field,
            steps,
            powers: Vec::new(),
            higher_powers: Vec::new(),
            actions: Vec::new(),
            central_end: 0,
            is_central: true,
        }
    }

    fn power_of(&self, i: usize) -> Option<&Word> {
        self.powers.get(i)?.as_ref()
    }

    fn conjugates(&self, later: usize, earlier: usize) -> Option<&Conjugates> {
        self.actions.get(earlier)?.get(later)?.as_ref()
    }

    pub(super) fn power_relation(&self, layout: Layout, i: usize) -> Element {
        self.power_of(i).map_or_else(|| layout.one(), |word| Element { words: word[..].into() })
    }

    pub(super) fn commute(&self, later: usize, earlier: usize) -> bool {
        self.conjugates(later, earlier).is_none()
    }

    pub(super) fn conjugate_relation(&self, layout: Layout, later: usize, earlier: usize) -> Element {
        let stored = |conjugates: &Conjugates| Element { words: conjugates.image[..].into() };
        self.conjugates(later, earlier).map_or_else(|| layout.generator(later), stored)
    }

    pub(super) fn set_power(&mut self, i: usize, value: &Element) {
        if self.powers.len() <= i {
            self.powers.resize(i + 1, None);
            self.higher_powers.resize(i + 1, OnceLock::new());
        }
        self.powers[i] = Some(value.words[..].into());
    }

    pub(super) fn set_conjugate(&mut self, later: usize, earlier: usize, value: &Element) {
        if self.actions.len() <= earlier {
            self.actions.resize(earlier + 1, Vec::new());
        }
        let action = &mut self.actions[earlier];
        if action.len() <= later {
            action.resize(later + 1, None);
        }
        self.central_end = self.central_end.max(later + 1);
        self.is_central &= value.words[..later].iter().all(|&exponent| exponent == 0);
        let image = value.words[..].into();
        action[later] = Some(Conjugates { image, by_steps: Memo::default(), of_generator: Memo::default() });
    }

    pub(super) fn forget(&mut self) {
        for conjugates in self.actions.iter_mut().flatten().flatten() {
            conjugates.by_steps = Memo::default();
            conjugates.of_generator = Memo::default();
        }
        self.higher_powers.fill(OnceLock::new());
    }

    pub(super) fn multiply(&self, x: &mut Element, y: &Element) {
        self.times_word(&mut x.words, &y.words, 0);
    }

    /// Multiplies x by y^exponent, if y lies in the abelian end.
    pub(super) fn multiply_abelian(&self, x: &mut Element, y: &Element, exponent: u32) -> bool {
        let is_abelian = self.is_in_abelian_end(&y.words, 0);
        if is_abelian {
            self.add(&mut x.words, &y.words, exponent, 0);
        }
        is_abelian
    }

    /// Replaces x by x^-1 y.
    pub(super) fn divide(&self, x: &mut Element, y: &Element) {
        let mut reached = Scratch::from_slice(&x.words);
        let reached = &mut reached[..];
        let elementary_end = self.actions.len().max(self.powers.len());
        for (i, (quotient, &target)) in x.words.iter_mut().zip(&y.words).enumerate() {
            *quotient = self.field.sub(target, reached[i]);
            if *quotient != 0 && i < elementary_end {
                self.times_letter(reached, i, *quotient);
            }
        }
    }

    fn is_in_abelian_end(&self, word: &[u32], from: usize) -> bool {
        word[from.min(self.actions.len())..self.actions.len()].iter().all(|&exponent| exponent == 0)
    }

    /// Multiplies x by the letters of y from generator `from` on.
    fn times_word(&self, x: &mut [u32], y: &[u32], from: usize) {
        for (i, &exponent) in y[..self.actions.len()].iter().enumerate().skip(from) {
            if exponent != 0 {
                self.times_letter(x, i, exponent);
            }
        }
        self.add(x, y, 1, from);
    }

    fn times_letter(&self, x: &mut [u32], i: usize, exponent: u32) {
        let action = self.actions.get(i).map_or(&[][..], Vec::as_slice);
        let first_moved = (i + 1..action.len()).find(|&j| x[j] != 0 && action[j].is_some());
        if first_moved.is_some() {
            Step::of(exponent).for_each(|step| self.conjugate_after(x, i, step));
        }
        x[i] += exponent;
        if x[i] < self.field.p() {
            return;
        }
        x[i] -= self.field.p();
        match self.power_of(i) {
            None => {}
            Some(power) if i + 1 >= self.actions.len() => self.add(x, power, 1, i + 1),
            Some(power) => {
                let after = Scratch::from_slice(x);
                x[i + 1..].copy_from_slice(&power[i + 1..]);
                self.times_word(x, &after, i + 1);
            }
        }
    }

    /// Conjugates the letters of x after g_i by g_i^step.
    fn conjugate_after(&self, x: &mut [u32], i: usize, step: Step) {
        let action = &self.actions[i];
        // The central letters at the end stay where they are.
        let kept = self.central_end.max(i + 1);
        let word = Scratch::from_slice(&x[..kept]);
        x[i + 1..kept].fill(0);
        for (j, &exponent) in word.iter().enumerate().skip(i + 1) {
            if exponent == 0 {
                continue;
            }
            let Some(Some(conjugates)) = action.get(j) else {
                self.times_letter(x, j, exponent);
                continue;
            };
            let first = if self.is_central { j } else { i + 1 };
            let image = self.conjugate_of_generator(conjugates, i, step);
            if self.is_in_abelian_end(image, first) {
                self.add(x, image, exponent, first);
            } else if exponent == 1 {
                self.times_word(x, image, first);
            } else {
                for power in Step::of(exponent) {
                    self.times_word(x, self.conjugate_of_power(conjugates, i, step, power), first);
                }
            }
        }
    }

    /// g_j^(g_i^step).
    fn conjugate_of_generator<'a>(&self, conjugates: &'a Conjugates, i: usize, step: Step) -> &'a Word {
        if step == Step::ONE {
            return &conjugates.image;
        }
        conjugates.of_generator.get(self.steps, step.index(), || {
            let [first, second] = step.halves();
            let mut x = self.conjugate_of_generator(conjugates, i, first).clone();
            self.conjugate_after(&mut x, i, second);
            x
        })
    }

    /// (g_j^power)^(g_i^step).
    fn conjugate_of_power<'a>(&self, conjugates: &'a Conjugates, i: usize, step: Step, power: Step) -> &'a Word {
        if power == Step::ONE {
            return self.conjugate_of_generator(conjugates, i, step);
        }
        conjugates.by_steps.get(self.steps, step.index(), Memo::default).get(self.steps, power.index(), || {
            let [first, second] = power.halves().map(|half| self.conjugate_of_power(conjugates, i, step, half));
            let mut x = first.clone();
            self.times_word(&mut x, second, i + 1);
            x
        })
    }

    /// Multiplies x by a power of the letters of y that lie in the abelian end, from generator `from` on.
    fn add(&self, x: &mut [u32], y: &[u32], multiple: u32, from: usize) {
        let start = from.max(self.actions.len());
        let elementary_end = start.max(self.powers.len());
        self.add_elementary(x, y, multiple, elementary_end);
        let p = self.field.p();
        for i in start..elementary_end {
            let sum = u64::from(x[i]) + u64::from(multiple) * u64::from(y[i]);
            if sum >= p.into() && self.powers[i].is_some() {
                return self.add_with_carries(x, y, multiple, i);
            }
            x[i] = self.field.reduce(sum);
        }
    }

    /// The part of [`Odd::add`] where no generator has a p-th power.
    #[inline]
    fn add_elementary(&self, x: &mut [u32], y: &[u32], multiple: u32, from: usize) {
        let p = self.field.p();
        let length = x.len();
        let x = &mut x[from..];
        let y = &y[from..length];
        // Exponents are below 2^31, so a signed comparison serves, which every instruction set has.
        let lifted = |value: u32| if value.cast_signed() < 0 { value.wrapping_add(p) } else { value };
        if multiple == 1 {
            for k in 0..x.len() {
                x[k] = lifted(x[k].wrapping_add(y[k]).wrapping_sub(p));
            }
        } else if multiple == p - 1 {
            for k in 0..x.len() {
                x[k] = lifted(x[k].wrapping_sub(y[k]));
            }
        } else if x.len() >= LONG_ROW {
            kernel::axpy(self.field, x, self.field.reduce(multiple.into()), y);
        } else {
            for k in 0..x.len() {
                x[k] = self.field.reduce(u64::from(x[k]) + u64::from(multiple) * u64::from(y[k]));
            }
        }
    }

    /// The rest of [`Odd::add`], from the first generator that carries.
    ///
    /// The carries of a generator are counted before they are made. One at a time, they can be exponentially many.
    fn add_with_carries(&self, x: &mut [u32], y: &[u32], multiple: u32, from: usize) {
        let p = u64::from(self.field.p());
        let end = self.powers.len();
        let mut carries: SmallVec<[u64; 32]> = smallvec![0; end];
        let add_counting = |x: &mut [u32], carries: &mut [u64], word: &[u32], multiple: u64, from: usize| {
            for j in (from..end).filter(|&j| word[j] != 0) {
                let sum = u64::from(x[j]) + multiple * u64::from(word[j]);
                carries[j] += sum / p;
                x[j] = (sum % p) as u32;
            }
        };
        add_counting(x, &mut carries, y, multiple.into(), from);
        for i in from..end {
            let Some(power) = self.power_of(i) else { continue };
            let mut count = carries[i];
            let powers = if count < p { std::slice::from_ref(power) } else { self.higher_powers(i, power) };
            for power in powers {
                if count == 0 {
                    break;
                }
                add_counting(x, &mut carries, power, count % p, i + 1);
                self.add_elementary(x, power, (count % p) as u32, end);
                count /= p;
            }
        }
    }

    fn higher_powers(&self, i: usize, power: &Word) -> &[Word] {
        self.higher_powers[i].get_or_init(|| {
            let next = |word: &Word| {
                let mut power: Word = vec![0; word.len()].into();
                self.add(&mut power, word, self.field.p(), i + 1);
                Some(power).filter(|power| power.iter().any(|&exponent| exponent != 0))
            };
            std::iter::successors(Some(power.clone()), next).take(CARRY_DIGITS).collect()
        })
    }
}
