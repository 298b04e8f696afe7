//! Opening files and standard input.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::outcome::{Failure, Outcome};

pub fn check_one_stdin(paths: &[PathBuf]) -> Outcome<()> {
    match paths.iter().filter(|path| *path == Path::new("-")).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::invalid("standard input can be named only once; `baer iso -` reads two groups from it")),
    }
}

/// The name and the bytes of a file, or of standard input.
pub fn open(path: &Path) -> Outcome<(String, Box<dyn Read + Send>)> {
    if path == Path::new("-") {
        return Ok(("<stdin>".into(), Box::new(std::io::stdin())));
    }
    let name = path.display().to_string();
    let file = std::fs::File::open(path).map_err(|error| Failure::invalid(format!("{name}: {error}")))?;
    Ok((name, Box::new(file)))
}
