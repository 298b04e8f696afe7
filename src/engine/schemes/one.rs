//! Scheme 1.

use super::derived::DerivedSeries;
use super::field_bases::FieldBases;
use super::quintic::QuinticForms;
use super::two::THRESHOLDS;
use crate::engine::leaf::{FixedForms, Torus, Triangular};
use crate::engine::reduce::{CentralPower, Direct, Dual, GenusOne, Radical, Rewrite, Rules, Search, recognise};
use crate::engine::refine::{FormQuotients, Frames, Members, Planes, Relations, Slices, Spin, TupleShortcut, new};
use crate::engine::select::{Ranks, Sections, Ties, by_tangents};
use crate::engine::thresholds::{Reductions, Thresholds, Tuples};
use crate::engine::tree::Methods;
use crate::linalg::Flag;
use crate::{Control, Matrix, Result};

pub(crate) static ONE: Rules = Rules {
    takes_power_maps: false,
    reductions: &[
        recognise::<Radical>,
        recognise::<Direct>,
        recognise::<GenusOne>,
        recognise::<Rewrite>,
        recognise::<CentralPower>,
        recognise::<Dual>,
        recognise::<Search>,
    ],
    methods: Methods {
        openers: &[new::<QuinticForms>, new::<FieldBases>, new::<DerivedSeries>],
        refiners: &[
            new::<FormQuotients>,
            new::<Spin>,
            new::<TupleShortcut>,
            new::<Frames>,
            new::<Planes>,
            new::<Slices>,
            new::<Members>,
        ],
        last_refiners: &[new::<Relations>],
        selectors: &[&Ties, &Sections, &Ranks],
        narrowers: &[by_tangents],
        leaves: &[&Torus, &FixedForms, &Triangular],
    },
    thresholds: Thresholds {
        reductions: Reductions { finite_planes: None, ..THRESHOLDS.reductions },
        tuples: Tuples {
            least_characteristic: 3,
            least_even: usize::MAX,
            start: trivial_flag,
            blind_forms: 0,
            ..THRESHOLDS.tuples
        },
        ..THRESHOLDS
    },
    fallback: None,
};

/// The normal form of a tuple starts from nothing.
fn trivial_flag(forms: &[Matrix], _: &Control) -> Result<Flag> {
    Ok(Flag::new(forms[0].field(), forms[0].rows()))
}
