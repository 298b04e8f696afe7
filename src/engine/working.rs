//! The working rules, for all work that gives no id. They have no number, and any release may change them.
//!
//! A new method is a file, and an entry in one of these lists. A threshold is changed by giving it a value here.

use super::leaf::{FixedForms, Torus, Triangular};
use super::reduce::{
    CentralPower, CyclicFactors, Direct, Dual, Extraspecial, GenusOne, Radical, Rewrite, Rules, Search, SmallTwoGroup,
    recognise,
};
use super::refine::{
    AfterChoice, AfterFlags, FieldForms, FindDerivations, FormQuotients, Frames, Incidence, Members, Multipliers,
    OrthoDerivative, Planes, PowerMap, Relations, Slices, Spin, Squares, TupleShortcut, new,
};
use super::schemes::{ONE, THRESHOLDS};
use super::select::{ByDerivations, BySolving, FieldPowers, Ranks, Sections, Ties, by_tangents};
use super::tree::Methods;

pub(super) static WORKING: Rules = Rules {
    takes_power_maps: true,
    reductions: &[
        recognise::<Radical>,
        recognise::<Extraspecial>,
        recognise::<SmallTwoGroup>,
        recognise::<CyclicFactors>,
        recognise::<Direct>,
        recognise::<GenusOne>,
        recognise::<Rewrite>,
        recognise::<CentralPower>,
        recognise::<Dual>,
        recognise::<Search>,
    ],
    methods: Methods {
        openers: &[new::<FieldForms>, new::<FindDerivations>, new::<Incidence>],
        refiners: &[
            new::<FieldPowers>,
            new::<AfterChoice>,
            new::<PowerMap>,
            new::<FormQuotients>,
            new::<Spin>,
            new::<TupleShortcut>,
            new::<Frames>,
            new::<Planes>,
            new::<Slices>,
            new::<Members>,
            new::<Multipliers>,
            new::<Squares>,
            new::<AfterFlags>,
        ],
        last_refiners: &[new::<OrthoDerivative>, new::<Relations>],
        selectors: &[&ByDerivations, &BySolving, &Ties, &Sections, &Ranks],
        narrowers: &[by_tangents],
        leaves: &[&Torus, &FixedForms, &Triangular],
    },
    thresholds: THRESHOLDS,
    // Scheme 1 reaches a few more spaces, since it walks the orbits that the derivations cannot count.
    fallback: Some(&ONE),
};
