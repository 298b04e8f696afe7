//! The values of a script, and what else reading one keeps.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Token;
use crate::format::error::{Parsed, fail};
use crate::format::limits::LIST_DEPTH;
use crate::group::{Fault, Relation, Word};
use crate::{Field, Matrix};

/// Values, each with its place in the text.
pub(super) type Items<'v> = &'v [(usize, Value)];

#[derive(Clone, Debug)]
pub(super) enum Value {
    Integer(BigInt),
    String(Arc<str>),
    /// A word in the free group with this number.
    Word(usize, Word),
    /// Words of one free group that are all equal.
    Equation(usize, Arc<[Word]>),
    Permutation(Arc<Vec<u32>>),
    Scalar(Field, u32),
    /// A modulus that is not prime, and an integer below it.
    Residue(u32, u32),
    /// The coefficients of a linear form.
    Form(Field, Arc<[u32]>),
    Ring(Ring),
    List(Arc<List>),
    Free(usize),
    /// The number of an entry, and that of the free group in which its elements are written, if there is one.
    Group(usize, Option<usize>),
    /// GAP's collector, with the number of its free group.
    Collector(usize),
    /// `Sym(n)`, or with a ring `GL(n, R)` or the algebra of all matrices.
    Ambient(usize, Option<Ring>),
    /// The alternating group, or with a field the special linear group.
    Special(usize, Option<Field>),
    Function(Arc<Function>),
    /// A value on which no group depends.
    Other,
    /// What a skipped statement leaves. Using it is an error.
    Unknown(Arc<Unknown>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Ring {
    Field(Field),
    Residues(u32),
    Polynomials(Field),
}

#[derive(Debug)]
pub(super) struct Function {
    /// The start of its definition, and the bracket before its parameters.
    pub(super) start: Token,
    pub(super) open: Token,
    pub(super) captured: FxHashMap<String, Value>,
}

#[derive(Debug)]
pub(super) struct Unknown {
    pub(super) cause: Fault,
    /// Whether it could hold a function that changes something.
    pub(super) is_code: bool,
    /// Whether it was computed from a group.
    pub(super) is_derived: bool,
}

/// Python tells these apart: a tuple may be a cycle, and only a matrix has arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shape {
    #[default]
    List,
    Tuple,
    Matrix,
    /// One of GAP's records: each name, and then its value.
    Record,
}

#[derive(Clone, Debug, Default)]
pub(super) struct List {
    /// Each with its place in the text.
    pub(super) items: Vec<(usize, Value)>,
    pub(super) shape: Shape,
    depth: usize,
}

impl List {
    pub(super) fn new(shape: Shape) -> Self {
        Self { shape, ..Self::default() }
    }

    /// The items, if any of them is a list or a collector.
    pub(super) fn inner_lists(&self) -> &[(usize, Value)] {
        if self.depth > 1 { &self.items } else { &[] }
    }

    pub(super) fn push(&mut self, at: usize, value: Value) -> Parsed<()> {
        let depth = match &value {
            Value::List(list) => list.depth,
            Value::Collector(_) => 1,
            Value::Function(_) => return value.mismatch(at, "something that a list may hold"),
            _ => 0,
        };
        self.depth = self.depth.max(depth + 1);
        if self.depth > LIST_DEPTH {
            return fail(at, format!("lists are nested deeper than the limit of {LIST_DEPTH}"));
        }
        self.items.push((at, value));
        Ok(())
    }
}

impl Value {
    pub(super) fn list(at: usize, values: impl IntoIterator<Item = Self>) -> Parsed<Self> {
        Self::shaped(at, Shape::List, values)
    }

    pub(super) fn shaped(at: usize, shape: Shape, values: impl IntoIterator<Item = Self>) -> Parsed<Self> {
        let mut list = List::new(shape);
        values.into_iter().try_for_each(|value| list.push(at, value))?;
        Ok(Self::List(Arc::new(list)))
    }

    pub(super) fn of_matrix(at: usize, matrix: &Matrix) -> Parsed<Self> {
        let row = |row: &[u32]| Self::list(at, row.iter().map(|&x| Self::Scalar(matrix.field(), x)));
        Self::shaped(at, Shape::Matrix, matrix.iter_rows().map(row).collect::<Parsed<Vec<_>>>()?)
    }

    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Integer(_) => "an integer",
            Self::String(_) => "a string",
            Self::Word(..) => "a word",
            Self::Equation(..) => "an equation",
            Self::Permutation(_) => "a permutation",
            Self::Scalar(..) => "a field element",
            Self::Residue(..) => "a residue",
            Self::Form(..) => "a linear form",
            Self::Ring(_) => "a ring",
            Self::List(_) => "a list",
            Self::Free(_) => "a free group",
            Self::Group(..) | Self::Ambient(..) | Self::Special(..) => "a group",
            Self::Collector(_) => "a collector",
            Self::Function(_) => "a function",
            Self::Other | Self::Unknown(_) => "a value that is not computed here",
        }
    }

    pub(super) fn mismatch<T>(&self, at: usize, wanted: &str) -> Parsed<T> {
        if let Self::Unknown(unknown) = self {
            return Err(unknown.cause.clone());
        }
        fail(at, format!("expected {wanted}, found {}", self.kind()))
    }

    pub(super) fn big(&self, at: usize) -> Parsed<&BigInt> {
        if let Self::Integer(x) = self { Ok(x) } else { self.mismatch(at, "an integer") }
    }

    pub(super) fn small(&self, at: usize) -> Parsed<i64> {
        let small = self.big(at)?.to_i64().filter(|&x| x != i64::MIN);
        small.ok_or_else(|| Fault::new(at, "this integer is beyond the limit of 2^63"))
    }

    /// An integer from `least` to `most`.
    pub(super) fn within(&self, at: usize, least: usize, most: usize, what: &str) -> Parsed<usize> {
        let value = self.big(at)?.to_usize().filter(|x| (least..=most).contains(x));
        value.ok_or_else(|| Fault::new(at, format!("{what} must be from {least} to the limit of {most}")))
    }

    pub(super) fn items(&self, at: usize) -> Parsed<&[(usize, Self)]> {
        match self {
            Self::List(list) if list.shape != Shape::Record => Ok(&list.items),
            _ => self.mismatch(at, "a list"),
        }
    }

    /// What two names share if changing the value of one changes that of the other.
    pub(super) fn identity(&self) -> Option<usize> {
        match self {
            Self::List(list) => Some(Arc::as_ptr(list).addr()),
            Self::Collector(family) => Some(*family),
            _ => None,
        }
    }

    pub(super) fn field(&self, at: usize) -> Parsed<Field> {
        match self {
            Self::Ring(Ring::Field(field)) => Ok(*field),
            _ => Field::new(self.big(at)?.to_u64().unwrap_or(0)).map_err(|error| Fault::from(error).or_at(at)),
        }
    }

    /// The element of `field` that an integer, or an element of a subfield, is.
    pub(super) fn element(&self, at: usize, field: Field) -> Parsed<u32> {
        match *self {
            Self::Integer(ref x) => Ok(x.mod_floor(&field.p().into()).to_u32().unwrap_or(0)),
            Self::Scalar(own, x) if own == field || own.p() == field.p() && x < own.p() => Ok(x),
            Self::Scalar(own, x) if own.p() == field.p() && field.degree().is_multiple_of(own.degree()) => {
                // Conway polynomials are made so that this power of the root is the subfield's root.
                let root = field.pow(field.primitive(), ((field.q() - 1) / (own.q() - 1)).into());
                let digits = (0..own.degree()).rev().map(|k| x / own.p().pow(k) % own.p());
                Ok(digits.fold(0, |sum, digit| field.add(field.mul(sum, root), digit)))
            }
            _ => self.mismatch(at, &format!("an element of {field}")),
        }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Scalar(..) | Self::Residue(..) | Self::Form(..))
    }

    /// Whether this is a list of lists of numbers.
    pub(super) fn is_matrix(&self) -> bool {
        self.first().and_then(Self::first).is_some_and(Self::is_number)
    }

    pub(super) fn first(&self) -> Option<&Self> {
        if let Self::List(list) = self { list.items.first().map(|item| &item.1) } else { None }
    }
}

/// What reading a script keeps beside its variables.
#[derive(Default)]
pub(super) struct Script<'a> {
    /// Whether the text assigns with `:=`, so that `=` compares.
    pub(super) is_code: bool,
    /// Why the first skipped statement was not understood.
    pub(super) first_skip: Option<Fault>,
    /// Whether a group was refused for such a statement, or was taken from the SmallGroups library.
    pub(super) prefers_printed: bool,
    /// The entries that the current statement has turned into steps.
    pub(super) steps: Vec<usize>,
    pub(super) uncalled: Vec<(&'a str, Arc<Function>)>,
    pub(super) in_function: bool,
    /// Whether a skipped statement could have done anything, such as define functions or push options.
    pub(super) is_disturbed: bool,
    /// The lists that a value which is not known could hold.
    pub(super) escaped: FxHashSet<usize>,
    /// The variables that a function within a skipped statement assigns.
    pub(super) assigned_by_code: FxHashSet<&'a str>,
    /// In a printed list of permutations, the indent at which a new one begins.
    pub(super) indent: Option<usize>,
    /// The depth at which blanks part entries, as in Julia's `[1 -1]`.
    pub(super) spaced_depth: Option<usize>,
}

/// A free group, with what has been put into a collector on it.
pub(super) struct Family {
    pub(super) names: Vec<String>,
    pub(super) relative_orders: FxHashMap<usize, i64>,
    /// For i <= j, the relation for the power or the pair. A later one replaces an earlier.
    pub(super) rules: FxHashMap<(usize, usize), Relation>,
}
