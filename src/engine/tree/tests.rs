//! Every refiner and selector commutes with a change of basis.

use std::collections::BTreeSet;

use itertools::iproduct;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Refined;
use crate::engine::event::Label;
use crate::engine::node::Choice;
use crate::engine::reduce::{Job, Rules};
use crate::engine::schemes::{ONE, TWO};
use crate::engine::working::WORKING;
use crate::linalg::Subspace;
use crate::linalg::Variance::Vector;
use crate::space::Side::{Forms, Vectors};
use crate::structure::families;
use crate::{Control, Field, Matrix, Space};

fn assert_corresponds(a: &Refined, b: &Refined, maps: &[Matrix; 2], label: &str) {
    assert_eq!(a.trace, b.trace, "{label}");
    assert_eq!(a.state.helped, b.state.helped, "{label}");
    assert_eq!(a.chosen_by, b.chosen_by, "{label}");
    for side in [Vectors, Forms] {
        let [a, b] = [a, b].map(|refined| &refined.state.node[side]);
        let map = &maps[side as usize];
        let span = |rows: &Matrix, range| Subspace::new(rows.select_rows(range));
        assert!(a.flag.cells().eq(b.flag.cells()), "{label}");
        for cell in a.flag.cells() {
            assert!(
                span(&(a.flag.basis(Vector) * map), 0..cell.end) == span(b.flag.basis(Vector), 0..cell.end),
                "{label}"
            );
        }
        for i in 0..a.frames[0].len() {
            assert!(span(&(a.frames[0].points() * map), i..i + 1) == span(b.frames[0].points(), i..i + 1), "{label}");
        }
    }
}

/// Walks down one path on two bases, and gives the methods that did something on it.
fn walk_in_step(space: &Space, rules: &Rules, seed: u64) -> BTreeSet<Label> {
    let f = space.field();
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let label = format!("{space:?}");
    let changes = [space.n(), space.m()].map(|dim| Matrix::random_invertible(f, dim, rng));
    let other = space.on_rows(&changes[0]).recombined(&changes[1]);
    let maps = changes.each_ref().map(Matrix::inverted);
    let job = Job { control: &Control::new(), generators: false, rules };
    let trees = [space, &other].map(|space| job.tree(space).unwrap());
    let [mut a, mut b] = trees.each_ref().map(|tree| tree.root(&tree.open().unwrap()).unwrap());
    let mut methods = BTreeSet::new();
    loop {
        assert_corresponds(&a, &b, &maps, &label);
        methods.extend(&a.state.helped);
        methods.insert(a.chosen_by);
        let Some(cell) = &a.cell else { return methods };
        let choice = cell.choice(cell.codes(&trees[0].context).next().unwrap().unwrap());
        let image = Choice { side: choice.side, rows: &choice.rows * &maps[choice.side as usize] };
        a = trees[0].whole_child(&a.state, choice).unwrap();
        b = trees[1].whole_child(&b.state, image).unwrap();
    }
}

/// The polar form of the APN function x^3 + tr(x^9) on 7 bits, in which all ranks are equal.
fn cubic_with_a_trace() -> Space {
    let f = Field::new(128).unwrap();

    let function = |x: u32| (0..7).fold(f.pow(x, 3), |sum, i| sum ^ f.pow(x, 9 << i));
    let polar = |x: u32, y: u32| function(x ^ y) ^ function(x) ^ function(y);
    let form = |k: usize| Matrix::from_fn(f.prime_field(), 7, 7, |i, j| polar(1 << i, 1 << j) >> k & 1);
    Space::from_basis(f.prime_field(), 7, (0..7).map(form).collect())
}

#[test]
fn each_method_commutes_with_a_change_of_basis() {
    let field = |q| Field::new(q).unwrap();
    let shapes = [
        (2, 7, 7),
        (2, 9, 4),
        (3, 6, 4),
        (3, 6, 7),
        (3, 16, 4),
        (5, 7, 3),
        (3, 15, 2),
        (11, 5, 4),
        (13, 8, 3),
        (101, 5, 4),
        (5, 8, 2),
        (3, 4, 3),
    ];
    let random = iproduct!(shapes, 0..6).map(|((q, n, m), seed)| Space::random(field(q), n, m, seed).unwrap());
    let heisenberg = families::heisenberg(field(3), 8, 1).unwrap();
    let named = [
        Space::from_basis(field(3), 16, heisenberg.matrices()[..7].to_vec()),
        families::graph(field(101), 6, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5), (0, 2)]).unwrap(),
        families::matrices(field(2), [3, 2, 3]).unwrap(),
        families::suzuki(field(2), 7, 1).unwrap(),
        cubic_with_a_trace(),
        families::twisted(field(5), 5, [1, 2]).unwrap(),
        families::twisted(field(3), 6, [2, 4]).unwrap(),
        families::local(field(3), 6, 1).unwrap(),
    ];
    let spaces: Vec<Space> = random.chain(named).filter(|space| space.radical().dim() == 0).collect();
    let shapes = [(2, 7, 4), (2, 8, 2), (3, 5, 5), (5, 6, 3)];
    let powered = shapes.map(|(q, n, m)| Space::random_with_powers(field(q), n, m, 0).unwrap());
    for (name, rules) in [("scheme 1", &ONE), ("scheme 2", &TWO), ("the working rules", &WORKING)] {
        let admitted = spaces.iter().chain(&powered).filter(|space| rules.admit(space));
        let used: BTreeSet<_> = admitted.zip(0..).flat_map(|(space, seed)| walk_in_step(space, rules, seed)).collect();
        let methods = &rules.methods;
        let refiners = [methods.openers, methods.refiners, methods.last_refiners].concat();
        let listed = (refiners.iter().map(|new| new().label()))
            .chain(methods.selectors.iter().map(|selector| selector.label()))
            .chain(methods.leaves.iter().map(|leaf| leaf.label()));
        let unused: Vec<_> = listed.filter(|label| !used.contains(label)).collect();
        assert_eq!(unused, [], "{name}");
    }
}
