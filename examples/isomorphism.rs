//! Tests two groups for isomorphism, and prints the map on their own generators.

use baer::ask::{self, Settings};
use baer::format::{ReadOptions, read_group};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let reading = ReadOptions::default();
    let g = read_group("< a, b | class 2, exponent 3 >", &reading)?;
    let h = read_group("Group((1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8))", &reading)?;

    let found = ask::isomorphism(&g.into(), &h.into(), &Settings::default())?;
    match found.images() {
        Some(map) => map.pairs().iter().for_each(|(generator, image)| println!("{generator} -> {image}")),
        None => println!("not isomorphic: {}", found.reason().unwrap_or_default()),
    }
    Ok(())
}
