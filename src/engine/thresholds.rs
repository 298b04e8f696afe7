//! The numbers that shape the search tree, and so the canonical form. Each set of rules gives them its own values.
//!
//! They are compared only with invariants of a space. Numbers that change only the running time are in `tuning`.

use std::ops::RangeInclusive;

use crate::Field;
use crate::algebra::Start;
use crate::algebra::loci::Effort;
use crate::space::sieve_cost::Prices;

pub(crate) struct Thresholds {
    pub reductions: Reductions,

    pub derivations: Derivations,
    pub tuples: Tuples,
    pub quotients: Quotients,
    pub flags: Flags,
    pub surveys: Surveys,
    pub cells: Cells,
    pub triangular: Triangular,
    pub tangents: Tangents,
    pub solving: Solving,
}

pub(crate) struct Reductions {
    /// A space is rewritten over a field of up to this size, since larger ones have no tables.
    pub largest_field: u32,
    /// Central powers are looked for from this n and m on. Smaller spaces are searched as quickly by themselves.
    pub power_least_n: usize,
    pub power_least_m: usize,
    /// From this n on, one quadratic form gets its normal form. That needs n >= 8, and smaller ones fit a table.
    pub least_extraspecial: usize,
    /// With a power map, direct factors are looked for from this n on. Smaller groups are searched as quickly.
    pub least_product: usize,
    /// A 2-group is searched as a table up to this n and m, since a node costs n 2^n + m 2^m steps there.
    pub table_most_n: usize,
    pub table_most_m: usize,
    /// For this n and from this q on, a space with finitely many forms of rank 2 is preferred to its smaller dual.
    pub finite_planes: Option<FinitePlanes>,
}

pub(crate) struct FinitePlanes {
    pub n: usize,
    pub least_q: u32,
}

/// A method pays up to some n, where it saves enough points or children.
pub(crate) struct Worth {
    pub up_to_n: usize,
    pub from_count: u64,
}

pub(crate) struct Derivations {
    /// They are solved for if both sides have so many points. Fewer are ranked as quickly.
    pub solved: &'static [Worth],
    /// Those that fix the forms still refine the flag, if so many forms would otherwise be ranked.
    pub socles: Worth,
    /// The most orbits that their dimension may leave on the points of a field.
    pub field_orbits: u64,
    /// The word products that may go into factorising the number of those points.
    pub factoring: u64,
}

pub(crate) struct Tuples {
    /// The solver of tuples is used from this characteristic on.
    pub least_characteristic: u32,
    /// In characteristic 2, more than two forms are examined for it from this n on.
    pub least_even: usize,
    /// The flags that it starts from.
    pub start: Start,
    /// Above this n it is quicker than chasing flags without a simple eigenvalue.
    pub beats_flags: usize,
    /// How much dearer a choice of vector is made while it would forfeit that solver.
    pub forfeit: u64,
    /// Up to this n that solver is given up sooner than branch on a plane or more of forms that all look alike.
    pub blind_forms: usize,
    /// Nothing is forfeited in a V with fewer points than this.
    pub tiny: u64,
    /// Above this n the triangular leaf is dear enough to count against choosing vectors.
    pub dear_leaf: usize,
    /// With at most this many forms, that solver is worth further choices even below a complete flag.
    pub few_forms: usize,
    /// Above this n the adjoint algebra is taken to be large, which is cheaper than computing it.
    pub unexamined: usize,
}

pub(crate) struct Quotients {
    /// How many words are tried for a simple eigenvalue; each has one with constant chance.
    pub words: usize,
    /// The highest degree of an eigenvalue that is looked for, as each costs a power of a polynomial.
    pub degree: usize,
    /// A section of this dimension is good enough, since each further try is dear.
    pub good_section: usize,
    /// How many forms are tried as the divisor, and how many once n is above `large_n`.
    pub divisors: usize,
    pub divisors_if_large: usize,
    pub large_n: usize,
    /// A singular pencil loses only two dimensions a step, so it is left to the solver of tuples after this many.
    pub pencil_loss: usize,
    /// How many fixed vectors are divided by each other; three generate all matrices.
    pub multipliers: usize,
    /// Forms that are a subspace of a field are solved for from this many on. Fewer are searched as quickly.
    pub least_field_forms: u64,
}

pub(crate) struct Flags {
    /// The most small subspaces that a side remembers as places to branch.
    pub small_subspaces: usize,
    /// A side has slices with about this many rows in all; more cost more than they find.
    pub slice_rows: usize,
    /// So many fixed points of a side get a slice in any case.
    pub least_slices: usize,
    /// Up to this n every fixed vector gets its slice, as a vector of a sparse space sees only its neighbours.
    pub all_slices: usize,
    /// Above this n only members of up to a quarter of it are multiplied out, unless the flag is short.
    pub all_members: usize,
    /// The most cells of a short flag.
    pub short_flag: usize,
    /// Spinning begins above this n, where it beats the flags.
    pub spin_above: usize,
    /// The fewest forms whose quotients generate all matrices, and the most that are worth inverting.
    pub spin_forms: RangeInclusive<usize>,
    /// Relations have n^2 / 2 unknowns, so they are solved for only up to this n, and to save this many children.
    pub relations: Worth,
    /// Differential spectra cost 4^n, so they are taken only up to this n, and to save this many children.
    pub spectrum: Worth,
    /// The rounds of colouring by hyperplanes.
    pub incidence_rounds: usize,
    /// The most forms that are coloured so, since it costs their square.
    pub incidence_forms: u64,
}

pub(crate) struct Surveys {
    /// How many ranks cost as much as refining a node: bit-sliced, in vector lanes, and one at a time.
    pub sliced_ranks: u64,
    pub lane_ranks: u64,
    pub scalar_ranks: u64,
    /// Primes from here on count as having no vector lanes.
    pub scalar_prime: u32,
    pub sieve: Prices,
    /// Classes of more points are streamed, not listed, to bound the memory.
    pub listed: u64,
    /// A scan of up to this many nodes goes before the old pools, since it tells nodes apart for less.
    pub small_scan: u64,
    /// A sieve is priced only in place of a scan of more nodes than this, since pricing costs an elimination.
    pub sieve_above: u64,
    /// It must beat the scan by this factor, since its cost is known only for generic matrices.
    pub sieve_margin: u64,
    /// A sieve that finds no point in a generic space is *speculative*. It may cost this many nodes.
    pub speculation_nodes: u64,
    /// It must also be this many times cheaper than any survey that is sure to find points.
    pub speculation_margin: u64,
}

pub(crate) struct Cells {
    /// From this q on, ranking a line saves more than it costs, and a point within a line of the flag fixes little.
    pub large_field: u64,
    /// Over such a field, this many lines between fixed forms are ranked.
    pub lines: usize,
    /// A class is sorted into the cells of the flag if a part this many times smaller could win.
    pub split_hope: u64,
    /// Each of up to this many fruitless choices makes completing the flag q times cheaper.
    pub fruitless: usize,
}

pub(crate) struct Triangular {
    /// A leaf with up to this many free entries is cheaper than any child.
    pub cheap: u64,
    /// Further points often fix little, so only this many are chosen once the flag is complete.
    pub further_choices: usize,
    /// With more free entries than this, the leaf is dear enough to go on choosing.
    pub dear: u64,
    /// The leaf costs as much as the free entries times n, over this, in children.
    pub entries_per_child: u64,
}

pub(crate) struct Tangents {
    /// Fewer points, or smaller forms, are refined as quickly.
    pub least_points: u64,
    pub least_n: usize,
    /// N points cost N^2 dot products, so N stays below n^3 over this.
    pub most: u64,
    /// The tangent space of a larger radical has so many equations that it rarely holds a second point.
    pub radical: usize,
}

pub(crate) struct Solving {
    /// Where points are solved for. Fewer children are ranked as quickly.
    pub worth: &'static [SolvingWorth],
    /// A node tries again in place of this many times the children.
    pub repeat_factor: u64,
    /// So many children buy the most effort, so there is no try after that.
    pub most_children: u64,
    /// One problem is tried for so many children, within the bounds of `problems`.
    pub children_per_problem: u64,
    pub problems: RangeInclusive<u64>,
    /// A child costs as much as a Macaulay matrix whose columns have this cube.
    pub cubed_columns_per_child: u64,
    /// Or as a form whose monomials have this square.
    pub squared_monomials_per_child: u64,
    /// Or as this many products of terms.
    pub products_per_child: u64,
    /// The most, which takes a few tenths of a second.
    pub most: Effort,
    /// How many words in operators are tried for a rational eigenvector. If all fail, more than scalars commute with them.
    pub words: usize,
}

pub(crate) struct SolvingWorth {
    pub from_q: u32,
    pub from_children: u64,
}

impl Worth {
    pub(crate) fn holds(&self, n: usize, count: u64) -> bool {
        n <= self.up_to_n && count >= self.from_count
    }
}

impl Surveys {
    pub(crate) fn ranks_per_node(&self, field: Field) -> u64 {
        match field.q() {
            2 | 3 => self.sliced_ranks,
            _ if field.degree() == 1 && field.p() < self.scalar_prime => self.lane_ranks,
            _ => self.scalar_ranks,
        }
    }
}

impl Solving {
    pub(crate) fn pays(&self, field: Field, children: u64) -> bool {
        self.worth.iter().any(|worth| field.q() >= worth.from_q && children >= worth.from_children)
    }

    pub(crate) fn is_worth_repeating(&self, tried: u64, children: u64) -> bool {
        children / self.repeat_factor >= tried && tried < self.most_children
    }

    pub(crate) fn problems(&self, children: u64) -> usize {
        (children / self.children_per_problem).clamp(*self.problems.start(), *self.problems.end()) as usize
    }

    pub(crate) fn effort(&self, children: u64) -> Effort {
        let columns = num_integer::cbrt(children.saturating_mul(self.cubed_columns_per_child));
        let monomials = children.saturating_mul(self.squared_monomials_per_child).isqrt();
        let products = children.saturating_mul(self.products_per_child);
        let within = |value: u64, most: usize| value.min(most as u64) as usize;
        Effort {
            columns: within(columns, self.most.columns),
            monomials: within(monomials, self.most.monomials),
            products: within(products, self.most.products),
            ..self.most
        }
    }
}
