//! The checks, on the real search and on searches that are broken on purpose.

use std::cell::Cell;

use super::*;
use crate::ask::input::Proof;
use crate::ask::settings::Rules;
use crate::linalg::{gl_generators, gl_order};
use crate::structure::families;
use crate::{Autometries, Control, Field, Matrix, Reason, Space, Witness};

fn checking() -> Settings {
    Settings { check: true, seed: Some(7), ..Settings::default() }
}

fn field(q: u64) -> Field {
    Field::new(q).unwrap()
}

fn samples() -> Vec<Input> {
    let spaces = [
        Space::random(field(5), 7, 6, 1),
        Space::random(field(4), 6, 2, 1),
        Space::random(field(9), 5, 2, 1),
        Space::random(field(1009), 5, 2, 1),
        Space::random(field(3), 0, 0, 1),
        Space::random_with_powers(field(2), 4, 2, 1),
        Space::random_with_powers(field(3), 4, 2, 1),
        families::extraspecial(field(3), 3),
        families::local(field(3), 3, 1),
        families::heisenberg(field(3), 4, 1),
        families::graph(field(7), 6, &[(0, 1), (1, 2), (2, 3), (3, 4)]),
    ];
    spaces.into_iter().map(|space| space.unwrap().scrambled(3).into()).collect()
}

#[track_caller]
fn assert_withheld<T>(result: Result<T>) {
    assert!(matches!(result, Err(Error::Internal(message)) if message.contains("withheld")));
}

#[test]
fn a_right_no_is_confirmed() {
    for (p, n, m) in [(2, 5, 4), (5, 5, 5)] {
        let [g, h] = [1, 2].map(|seed| Input::from(Space::random_with_powers(field(p), n, m, seed).unwrap()));
        let (found, checks) = decision(&g, &h, &checking(), &Input::decide).unwrap();
        assert!(matches!(found, Decision::Different(_)));
        assert_eq!(checks.error_bound, Some(0.5f64.powi(40)));
    }
}

#[test]
fn a_wrong_no_is_withheld_however_the_search_cheats() {
    let no = || Ok(Decision::Different(Reason::Exhausted));
    for g in samples().into_iter().filter(|g| g.dimensions().n > 0) {
        let h = g.scrambled(9);
        // It always says no.
        assert_withheld(decision(&g, &h, &checking(), &|_, _, _| no()));
        // It errs on this pair alone.
        assert_withheld(decision(&g, &h, &checking(), &|a, b, settings| {
            if b.words() == h.words() { no() } else { a.decide(b, settings) }
        }));
        // It splits the class in two by an entry that is no invariant.
        let colour = |x: &Input| x.words().iter().fold(0, |parity, word| parity ^ word & 1);
        assert_withheld(decision(&g, &h, &checking(), &|a, b, settings| {
            if colour(a) != colour(b) || b.words() == h.words() { no() } else { a.decide(b, settings) }
        }));
    }
}

#[test]
fn the_copies_do_not_follow_from_the_seed() {
    let g = &samples()[0];
    let first_copy = || {
        let seen = Cell::new(Vec::new());
        let _ = decision(g, g, &checking(), &|_, copy, _| {
            seen.set(copy.words());
            Ok(Decision::Different(Reason::Exhausted))
        });
        seen.take()
    };
    assert_ne!(first_copy(), first_copy());
}

#[test]
fn the_disguise_is_uniform_on_the_class() {
    // The dihedral group of order 8 has three quadratic forms in its class.
    let form = Matrix::new(field(2), &[[0, 1], [1, 0]]).unwrap();
    let dihedral = Input::from(Space::with_powers(field(2), 2, vec![form], Matrix::zero(field(2), 1, 2)).unwrap());
    let rng = &mut ChaCha20Rng::seed_from_u64(0);
    let counts = itertools::Itertools::counts(
        (0..3000).map(|_| dihedral.disguised(rng, &crate::Control::new()).unwrap().words()),
    );
    assert!(counts.len() == 3 && counts.values().all(|count| (900..1100).contains(count)), "{counts:?}");
}

#[test]
fn a_wrong_yes_and_a_wrong_form_are_withheld() {
    let g = &samples()[0];
    let [a, d] = [7, 6].map(|size| Matrix::identity(field(5), size));
    let identity = Proof::Witness(Witness::new(a, d));
    assert_withheld(decision(g, &g.scrambled(1), &checking(), &|_, _, _| Ok(Decision::Same(identity.clone()))));
    assert_withheld(form(g, &checking(), &|x| Ok(Form { id: "1-0".into(), form: x.clone(), proof: identity.clone() })));
    assert_eq!(form(g, &checking(), &|x| x.form(Rules::Working, &checking())).unwrap().1.steps.len(), 2);
}

#[test]
fn right_orders_are_proved_and_wrong_ones_withheld() {
    for g in samples() {
        let (Symmetry::Autometries(right), checks) =
            symmetry(&g, &checking(), &Input::symmetry, &Input::decide).unwrap()
        else {
            unreachable!()
        };
        assert_eq!(checks.error_bound, Some(0.5f64.powi(40)), "{}", g.dimensions());
        let claim = |wrong: Autometries| {
            symmetry(&g, &checking(), &|_, _| Ok(Symmetry::Autometries(wrong.clone())), &Input::decide)
        };
        assert_withheld(claim(Autometries { order: &right.order * 2u32, ..right.clone() }));
        if right.order > 1u32.into() {
            assert_withheld(claim(Autometries { order: &right.order / 2u32, ..right.clone() }));
            // A proper subgroup with its true order is what a search that misses a branch would give.
            assert_withheld(claim(Autometries { order: 1u32.into(), generators: Vec::new(), ..right.clone() }));
        }
    }
}

#[test]
fn a_subgroup_of_index_two_is_noticed() {
    // The Heisenberg group of order 27 has GL(2, 3), and the search claims SL(2, 3).
    let space = families::extraspecial(field(3), 1).unwrap();
    let witness = |rows: [[u32; 2]; 2]| Witness::from_isometry(&space, &space, Matrix::new(field(3), &rows).unwrap());
    let generators = [[[1, 1], [0, 1]], [[1, 0], [1, 1]]].map(|rows| witness(rows).unwrap()).into();
    let special = Symmetry::Autometries(Autometries { order: 24u32.into(), generators, generation_is_proved: true });
    let result = symmetry(&space.clone().into(), &checking(), &|_, _| Ok(special.clone()), &Input::decide);
    assert!(matches!(result, Err(Error::Internal(message)) if message.contains("more automorphisms")));
}

#[test]
fn chains_find_the_orders_of_known_groups() {
    let beyond = crate::BigUint::from(1u32) << 200;
    let order = |q, n, generators: &[Matrix]| {
        StabiliserChain::new(field(q), n, generators, &beyond, &Control::new()).unwrap().order()
    };
    for (q, n) in [(2, 6), (4, 3), (9, 2), (1009, 2), (2_147_483_647, 1)] {
        assert_eq!(order(q, n, &gl_generators(field(q), n)), gl_order(n, &q.into()));
    }
    // A Singer cycle has one long orbit, and no shallow tree without shortcuts.
    let singer = crate::algebra::Extension::standard(field(3), 7).unit_generators().elements;
    assert_eq!(order(3, 7, &singer), 2186u32.into());
}

#[test]
fn too_few_automorphisms_of_a_higher_group_are_withheld() {
    let options = crate::format::ReadOptions { any_class: true, ..Default::default() };
    let text = "<a, b | a^27, b^9, [a, b]>";
    let g = Input::from(crate::format::Reader::new("g", text.as_bytes(), &options).next().unwrap().unwrap());
    let (Symmetry::Lifted(right), checks) = symmetry(&g, &checking(), &Input::symmetry, &Input::decide).unwrap() else {
        unreachable!()
    };
    assert!(checks.error_bound.is_some());

    // Each of these is a true subgroup, given with its true order.
    let mut on_top = right.clone();
    on_top.generators.retain(|map| map.depth() > 0);
    on_top.order /= std::mem::replace(&mut on_top.top_order, 1u32.into());
    let mut in_kernel = right.clone();
    in_kernel.generators.remove(right.generators.iter().position(|map| map.depth() > 0).unwrap());
    in_kernel.order /= 3u32;
    for wrong in [on_top, in_kernel] {
        assert_withheld(symmetry(&g, &checking(), &|_, _| Ok(Symmetry::Lifted(wrong.clone())), &Input::decide));
    }
}
