//! Scheme 2.

use crate::algebra::loci::Effort;
use crate::algebra::wong_flag;
use crate::engine::leaf::{FixedForms, Torus, Triangular};
use crate::engine::reduce::{
    CentralPower, CyclicFactors, Direct, Dual, Extraspecial, GenusOne, Radical, Rewrite, Rules, Search, SmallTwoGroup,
    recognise,
};
use crate::engine::refine::{
    AfterChoice, AfterFlags, FieldForms, FindDerivations, FormQuotients, Frames, Incidence, Members, Multipliers,
    OrthoDerivative, Planes, PowerMap, Relations, Slices, Spin, Squares, TupleShortcut, new,
};
use crate::engine::select::{ByDerivations, BySolving, FieldPowers, Ranks, Sections, Ties, by_tangents};
use crate::engine::thresholds::{
    self, Cells, Derivations, FinitePlanes, Flags, Quotients, Reductions, Solving, SolvingWorth, Surveys, Tangents,
    Thresholds, Tuples, Worth,
};
use crate::engine::tree::Methods;
use crate::space::sieve_cost::Prices;

pub(crate) static TWO: Rules = Rules {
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
    fallback: None,
};

/// These never change, even where they stand for the speed of a kernel. Scheme 1 shares most of them.
pub(crate) const THRESHOLDS: Thresholds = Thresholds {
    reductions: Reductions {
        largest_field: 1 << 16,
        power_least_n: 10,
        power_least_m: 4,
        least_extraspecial: 8,
        least_product: 8,
        table_most_n: 10,
        table_most_m: 12,
        finite_planes: Some(FinitePlanes { n: 7, least_q: 16 }),
    },
    derivations: Derivations {
        solved: &[
            Worth { up_to_n: 32, from_count: 100 },
            Worth { up_to_n: 64, from_count: 2000 },
            Worth { up_to_n: 160, from_count: 20_000 },
        ],
        socles: Worth { up_to_n: 64, from_count: 1_000_000 },
        field_orbits: 2000,
        factoring: 1 << 20,
    },
    tuples: Tuples {
        least_characteristic: 2,
        least_even: 9,
        start: wong_flag,
        beats_flags: 12,
        forfeit: 1000,
        blind_forms: 20,
        tiny: 2000,
        dear_leaf: 20,
        few_forms: 3,
        unexamined: 24,
    },
    quotients: Quotients {
        words: 12,
        degree: 8,
        good_section: 12,
        divisors: 4,
        divisors_if_large: 2,
        large_n: 40,
        pencil_loss: 8,
        multipliers: 4,
        least_field_forms: 60,
    },
    flags: Flags {
        small_subspaces: 4,
        slice_rows: 200,
        least_slices: 3,
        all_slices: 100,
        all_members: 32,
        short_flag: 3,
        spin_above: 12,
        spin_forms: 3..=4,
        relations: Worth { up_to_n: 14, from_count: 12 },
        spectrum: Worth { up_to_n: 14, from_count: 28 },
        incidence_rounds: 2,
        incidence_forms: 160,
    },
    surveys: Surveys {
        sliced_ranks: 4000,
        lane_ranks: 600,
        scalar_ranks: 50,
        scalar_prime: 1 << 15,
        sieve: Prices { system: 12, solution: 4, setup: 1000 },
        listed: 1 << 18,
        small_scan: 2,
        sieve_above: 16,
        sieve_margin: 4,
        speculation_nodes: 2000,
        speculation_margin: 16,
    },
    cells: Cells { large_field: 8, lines: 6, split_hope: 64, fruitless: 3 },
    triangular: thresholds::Triangular { cheap: 700, further_choices: 2, dear: 1000, entries_per_child: 64 },
    tangents: Tangents { least_points: 200, least_n: 32, most: 4, radical: 4 },
    solving: Solving {
        worth: &[
            SolvingWorth { from_q: 7, from_children: 500 },
            SolvingWorth { from_q: 16, from_children: 200 },
            SolvingWorth { from_q: 29, from_children: 28 },
        ],
        repeat_factor: 4,
        most_children: 200_000,
        children_per_problem: 16,
        problems: 8..=400,
        cubed_columns_per_child: 10_000,
        squared_monomials_per_child: 100,
        products_per_child: 100,
        most: Effort { variables: 16, columns: 600, monomials: 4000, products: 20_000_000, flex_characteristic: 16 },
        words: 40,
    },
};
