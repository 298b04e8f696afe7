//! Ids that users have stored. One that changes needs a new version of the scheme, with the old one still on offer.

use baer::structure::families;
use baer::{Scheme, Space};
use rayon::prelude::*;

use super::families::make;
use super::support::{field, id, in_scheme, random, sparse};

/// One space for each route through the engine.
fn spaces() -> baer::Result<Vec<Space>> {
    let rigid = random(5, 8, 5, 1);
    let cycle: Vec<_> = (0..14).map(|i| (i, (i + 1) % 14)).chain([(0, 5), (3, 9)]).collect();
    let mut spaces = vec![
        random(3, 0, 0, 0),
        families::free(field(7), 4)?,
        families::heisenberg(field(3), 5, 2)?,
        families::heisenberg(field(4), 2, 1)?,
        families::elliptic(field(13), 0, -1)?,
        families::graph(field(3), 14, &cycle)?,
        families::central_product(&rigid, &rigid)?,
        families::direct_product(&random(3, 5, 3, 1), &random(3, 4, 1, 2))?,
        Space::new(field(3), 14, families::heisenberg(field(3), 7, 1)?.matrices()[..3].to_vec())?,
        super::structure::restricted(&random(9, 5, 3, 1)),
    ];
    let shapes =
        [(2, 6, 5), (2, 12, 12), (2, 14, 2), (3, 6, 4), (3, 7, 3), (3, 6, 12), (3, 10, 10), (3, 30, 6), (3, 31, 6)];
    let more =
        [(4, 7, 5), (5, 21, 2), (5, 40, 2), (9, 6, 4), (13, 6, 6), (13, 5, 4), (101, 8, 3), (521, 4, 3), (32771, 6, 2)];
    spaces.extend(shapes.into_iter().chain(more).map(|(q, n, m)| random(q, n, m, 1)));
    spaces.extend(
        [(2, 9, 7, 2), (3, 12, 8, 2), (5, 16, 5, 3), (7, 9, 10, 2), (8, 7, 5, 2)]
            .map(|(q, n, m, k)| sparse(q, n, m, k, 1)),
    );
    spaces.extend([(3, 16, 16), (13, 8, 8), (3, 8, 14), (101, 5, 4), (1009, 5, 5)].map(|(q, n, m)| random(q, n, m, 1)));
    spaces.extend((0..12).map(|seed| sparse(7, 7 + seed as usize % 4, 10, 3, seed)));
    spaces.extend([sparse(3, 30, 45, 1, 1), sparse(3, 32, 20, 2, 1), families::elliptic(field(1009), 0, -1)?]);
    spaces.push(Space::new(field(3), 26, families::heisenberg(field(3), 13, 1)?.matrices()[..8].to_vec())?);
    spaces.extend([random(17, 32, 4, 1), random(7, 33, 7, 1)]);
    Ok(spaces)
}

#[test]
fn ids_of_scheme_1_stay() {
    let ids: Vec<String> = spaces().unwrap().iter().map(|space| id(&space.scrambled(1))).collect();
    assert_eq!(ids.join("\n"), include_str!("ids-1.txt").trim_end());
}

/// The pins that have changed, once there are so many.
fn changed(pins: &str, least: usize, scheme: Scheme) -> Vec<&str> {
    let pins: Vec<&str> = pins.lines().filter(|line| !line.starts_with('#')).collect();
    let options = in_scheme(scheme);
    let has_changed = |line: &&str| {
        let (pinned, rest) = line.split_once(' ').unwrap();
        let (seed, recipe) = rest.split_once(' ').unwrap();
        baer::canonical_form(&make(recipe, seed.parse().unwrap()).scrambled(4), &options).unwrap().id != pinned
    };
    assert!(pins.len() > least);
    pins.into_par_iter().filter(has_changed).collect()
}

/// These stand on both sides of every threshold of the scheme, with n up to 256.
#[test]
fn pins_of_scheme_1_stay() {
    assert_eq!(changed(include_str!("pins-1.txt"), 1000, Scheme::One), [""; 0]);
}

#[test]
fn pins_of_scheme_2_stay() {
    assert_eq!(changed(include_str!("pins-2.txt"), 1500, Scheme::Two), [""; 0]);
}
