//! The folder of a listing in a format that holds one group a file.
//!
//! A run that was stopped or found the disk full leaves its first files. The same command then goes on: it keeps the
//! files that are what it would write, and never writes over one that is not.

use std::fs;
use std::path::{Path, PathBuf};

use crate::outcome::{Failure, Outcome};
use crate::sink::write_whole;

pub struct Folder {
    path: PathBuf,
    /// The files G1 to this one were there already.
    earlier: u64,
}

impl Folder {
    pub fn open(path: &Path) -> Outcome<Self> {
        let failed = |error| Failure::invalid(format!("cannot make the folder {}: {error}", path.display()));
        if !path.is_dir() {
            fs::create_dir(path).map_err(failed)?;
        }
        let is_temporary = |entry: &fs::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".baer-");
        let entries = fs::read_dir(path).map_err(failed)?.filter(|entry| !entry.as_ref().is_ok_and(is_temporary));
        let folder = Self { path: path.into(), earlier: entries.count() as u64 };
        if (1..=folder.earlier).all(|number| folder.file(number).is_file()) {
            Ok(folder)
        } else {
            Err(folder.foreign())
        }
    }

    fn file(&self, number: u64) -> PathBuf {
        self.path.join(format!("G{number}.txt"))
    }

    fn foreign(&self) -> Failure {
        Failure::invalid(format!(
            "the folder {} holds files that are not of this run; name a new one",
            self.path.display()
        ))
    }

    pub fn write(&self, number: u64, text: &str) -> Outcome<()> {
        if number > self.earlier {
            return write_whole(&self.file(number), text);
        }
        if fs::read(self.file(number))? == text.as_bytes() { Ok(()) } else { Err(self.foreign()) }
    }

    pub fn finish(&self, count: u64) -> Outcome<()> {
        if count < self.earlier { Err(self.foreign()) } else { Ok(()) }
    }
}
