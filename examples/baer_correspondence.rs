//! Turns a group into its alternating space, and the space back into a group.

use baer::format::{OutputFormat, ReadOptions, read_group, write};
use baer::group::Group;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = "< a, b, c | [a,b] = [b,c]^2, class 2, exponent 5 >";
    let given = read_group(text, &ReadOptions::default())?;
    let space = given.space();
    print!("{}", write(space, None, OutputFormat::Json)?);

    let group = Group::new(space)?;
    let generators = group.generators();
    let (x, y) = (&generators[0], &generators[1]);
    println!("order {}", group.order());
    println!("b*a = {}", given.spell(&group.mul(y, x)));
    print!("{}", write(space, None, OutputFormat::Presentation)?);
    Ok(())
}
