//! Counts and lists the groups of class 2, exponent 5 and order 5^7, and sorts scrambled copies of them back.
//!
//!     cargo run --release --example census

use baer::census::{Classifier, Restriction, count_by_order, enumerate};
use baer::{Field, Options};

fn main() -> baer::Result<()> {
    let options = Options::default();
    let mut copies = Vec::new();
    for (shape, count) in count_by_order(Field::new(5)?, 7, Restriction::All, &options.control)? {
        println!("{shape}: {count}");
        for orbit in enumerate(shape, &options)? {
            let order = orbit.autometries.group_order(&orbit.space).expect("5 is an odd prime");
            println!("  {}  |Aut(G)| = {order}", orbit.id);
            copies.extend((0..3).map(|seed| orbit.space.scrambled(seed)));
        }
    }

    let mut classifier = Classifier::new(&options);
    let numbered: Vec<_> = copies.into_iter().enumerate().collect();
    if let Some((_, error)) = classifier.add(&numbered).pop() {
        return Err(error);
    }
    println!("{} scrambled copies fall into {} classes", numbered.len(), classifier.finish().len());
    Ok(())
}
