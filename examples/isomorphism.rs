//! Tests two groups for isomorphism, and prints the map on their own generators.

use baer::format::{ReadOptions, read_group};
use baer::group::Isomorphism;
use baer::{Options, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let reading = ReadOptions::default();
    let g = read_group("< a, b | class 2, exponent 3 >", &reading)?;
    let h = read_group("Group((1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8))", &reading)?;

    match baer::isometry(g.space(), h.space(), &Options::default())? {
        Verdict::Isomorphic(witness) => {
            for (generator, image) in Isomorphism::from_witness(&g, &h, &witness)?.pairs() {
                println!("{generator} -> {image}");
            }
        }
        Verdict::NotIsomorphic(reason) => println!("not isomorphic: {reason}"),
        other => println!("{other:?}"),
    }
    Ok(())
}
