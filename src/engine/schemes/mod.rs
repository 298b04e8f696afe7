//! The canonical schemes. Users store their ids, so nothing in this folder may change what it computes.
//!
//! A scheme is a value of [`Rules`]: lists of methods and thresholds. The methods that only a scheme lists are here too.
//! It shares the others with the working rules, so a shared method may get faster, but must find the same things in the
//! same order. To change more than that, put a new method in the working list and move the old one here.

mod derived;
mod field_bases;
mod id;
mod one;
pub(super) mod quintic;
mod two;

use std::fmt;

pub(super) use one::ONE;
pub(super) use two::{THRESHOLDS, TWO};

use super::reduce::Rules;
use crate::Space;

/// The rules that choose a canonical form. Forms and ids compare only within one scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The first scheme, and the default.
    #[default]
    One,
    /// It reaches more spaces, and sooner.
    Two,
}

impl Scheme {
    /// The scheme that reaches furthest. It is another one whenever a release adds a scheme.
    pub const BEST: Self = Self::Two;

    /// The scheme whose ids begin with this number.
    pub fn from_number(number: u32) -> Option<Self> {
        [Self::One, Self::Two].into_iter().find(|scheme| scheme.number() == number)
    }

    /// The number that its ids begin with.
    pub const fn number(self) -> u32 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }

    /// This scheme, or else the first that has ids for the space.
    pub(super) fn serving(self, space: &Space) -> Self {
        if self.rules().admit(space) { self } else { Self::Two }
    }

    /// The id of a canonical form.
    pub(super) fn id(self, form: &Space) -> String {
        format!("{self}-{}", &id::digest(form).to_hex()[..32])
    }

    pub(super) fn rules(self) -> &'static Rules {
        match self {
            Self::One => &ONE,
            Self::Two => &TWO,
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}
