//! Descendants, and all groups of an order, against the published numbers.

use itertools::Itertools;
use serde_json::Value;

use crate::support::{Folder, lines};

fn total(counts: &[Value]) -> u64 {
    counts.iter().map(|line| line["orbits"].as_str().unwrap().parse::<u64>().unwrap()).sum()
}

#[test]
fn the_numbers_of_all_groups_are_the_published_ones() {
    let folder = Folder::new();
    let known = [("2", 1), ("16", 14), ("128", 2328), ("3^6", 504), ("5^5", 77), ("7^5", 83), ("11^4", 15)];
    for (order, groups) in known {
        assert_eq!(total(&folder.json(&format!("count --order {order} --all"))), groups, "{order}");
    }
}

#[test]
fn a_list_has_the_counted_groups_in_their_canonical_forms() {
    let folder = Folder::new();
    for order in ["64", "243"] {
        folder.succeeds(&format!("enumerate --order {order} --all --json -o {order}"));
        let listed = lines(&folder.read(order));
        assert_eq!(listed.len() as u64, total(&folder.json(&format!("count --order {order} --all"))));
        assert!(listed.iter().map(|group| group["id"].as_str()).all_unique());
        let again =
            folder.json(&format!("canon {order} --scheme 2")).into_iter().zip(folder.json(&format!("aut {order}")));
        for (group, (form, automorphisms)) in listed.iter().zip_eq(again) {
            assert_eq!([&group["id"], &group["group_aut_order"]], [&form["id"], &automorphisms["group_aut_order"]]);
        }
    }
}

#[test]
fn parts_merge_to_the_whole_and_a_lost_part_is_noticed() {
    let folder = Folder::new();
    for job in ["enumerate", "count"] {
        let whole = folder.succeeds(&format!("{job} --order 64 --all --json"));
        for part in 0..3 {
            folder.succeeds(&format!("{job} --order 64 --all --shard {part}/3 -o {job}{part}"));
        }
        assert_eq!(folder.succeeds(&format!("merge {job}2 {job}0 {job}1")), whole);
        folder.write(&format!("{job}1"), "");
        folder.fails(&format!("merge {job}0 {job}1 {job}2"), 2, "empty");
    }
}

#[test]
fn a_stopped_run_goes_on_to_the_same_result() {
    let folder = Folder::new();
    for job in ["enumerate --order 128", "count --order 256"] {
        let run = format!("{job} --all --json --checkpoint-every 0 --resume -o {}", &job[..4]);
        let stopped = (0..).map(|k| folder.run(&format!("{run} --timeout {}", 0.05 * 1.5f64.powi(k))).status);
        assert!(stopped.take_while(|&status| status != 0).all(|status| status == 3));
    }
    assert_eq!(folder.read("enum"), folder.succeeds("enumerate --order 128 --all --json"));
    assert_eq!(total(&lines(&folder.read("coun"))), 56092);
}

#[test]
fn descendants_are_those_of_the_generation_tree() {
    let folder = Folder::new();
    folder.write("four", "<a, b | a^2, b^2, [a, b]>");
    folder.write("dihedral", "<r, s | r^4, s^2, (r*s)^2>");
    folder.write("nine", "<a, b | a^3, b^3, [a, b]>");
    folder.write("five", "<a, b | a^5, b^5, [a, b]>");
    let count = |arguments: &str| folder.json(&format!("descendants {arguments}")).len();
    assert_eq!([count("four"), count("four --step 2"), count("four --capable")], [7, 3, 6]);
    // The dihedral, semidihedral and quaternion groups of each order.
    assert_eq!([count("dihedral"), count("dihedral --capable"), count("dihedral --up-to-order 2^7")], [3, 1, 12]);
    // There are 3, 9, 29 groups with two generators of the orders 27, 81 and 243.
    assert_eq!(count("nine --up-to-order 243"), 3 + 9 + 29);
    assert_eq!(count("nine --exponent 3 --up-to-class 9"), 1);
    let lawful = folder.json("descendants five --exponent 5 --up-to-class 3");
    assert_eq!(lawful.iter().map(|group| group["step"].as_u64().unwrap()).collect_vec(), [1, 1, 2]);
    folder.fails("descendants dihedral --exponent 2", 2, "exponent 2^2");

    let dot = folder.succeeds("descendants dihedral --up-to-order 32 --tree dot");
    assert_eq!(dot.matches("->").count(), 6);
    assert_eq!(folder.succeeds("descendants dihedral --up-to-order 32 --tree svg").matches("<circle").count(), 7);
}
