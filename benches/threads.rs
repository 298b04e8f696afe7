//! Two threads beside one: `cargo bench --bench threads`.

use std::error::Error;
use std::time::Instant;

use baer::{Field, Options, Space};

fn main() -> Result<(), Box<dyn Error>> {
    println!("{:<34}{:>12}{:>14}{:>8}", "job (q, n, m)", "1 thread, s", "2 threads, s", "ratio");
    for (job, q, n, m) in [
        ("scan", 3, 18, 18),
        ("scan", 13, 8, 8),
        ("refinement", 13, 60, 5),
        ("collision", 3, 20, 20),
        ("collision", 13, 9, 9),
    ] {
        let g = Space::random(Field::new(q)?, n, m, 1)?;
        let (h, options, mut seconds) = (g.scrambled(2), Options::default(), [f64::MAX; 2]);
        // The best of three, in turns, since the slower runs measure the machine's other work.
        for threads in [1, 2].repeat(3) {
            let (pool, start) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build()?, Instant::now());
            pool.install(|| match job {
                "collision" => baer::isometry(&g, &h, &options).map(drop),
                _ => baer::canonical_form(&g, &options).map(drop),
            })?;
            seconds[threads - 1] = seconds[threads - 1].min(start.elapsed().as_secs_f64());
        }
        let [one, two] = seconds;
        println!("{:<34}{one:>12.3}{two:>14.3}{:>8.2}", format!("{job} ({q}, {n}, {m})"), one / two);
    }
    Ok(())
}
