//! The files of a run with `-o FILE`, from which it can go on after any kind of stop.
//!
//! Results are appended to `FILE.part`. From time to time they are synced, and then `FILE.checkpoint` is replaced
//! atomically with the state of the run and the length and hash of the results so far. Resuming cuts `FILE.part` back
//! to that length. At the end the checkpoint is marked complete and `FILE.part` becomes `FILE`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use baer::Scheme;
use serde::{Deserialize, Serialize};

use super::state::{Request, State};
use crate::outcome::{Failure, Outcome};

/// The version of the checkpoint file.
const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    format: u64,
    scheme: u32,
    request: Request,
    pub complete: bool,
    bytes: u64,
    hash: String,
    pub state: State,
}

pub struct Files {
    target: PathBuf,
    part: PathBuf,
    checkpoint: PathBuf,
    request: Request,
    scheme: u32,
}

fn failed(verb: &str, path: &Path) -> impl Fn(io::Error) -> Failure {
    let what = format!("cannot {verb} {}", path.display());
    move |error| Failure::invalid(format!("{what}: {error}"))
}

fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Whether this is a checkpoint, or one that was being replaced.
pub fn is_checkpoint(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    let mut start = Vec::new();
    let mut read = || File::open(path)?.take(10).read_to_end(&mut start);
    (name.ends_with(b".checkpoint") || name.ends_with(b".checkpoint.new"))
        && read().is_ok()
        && b"{\"format\":".starts_with(&start)
}

impl Files {
    pub fn new(target: &Path, request: Request, scheme: Scheme) -> Outcome<Self> {
        if fs::metadata(target).is_ok_and(|data| data.permissions().readonly()) {
            return Err(failed("write", target)(io::ErrorKind::PermissionDenied.into()));
        }
        // Writing through a link must not replace the link.
        let target =
            if target.is_symlink() { fs::canonicalize(target).unwrap_or(target.into()) } else { target.into() };
        Ok(Self {
            part: suffixed(&target, ".part"),
            checkpoint: suffixed(&target, ".checkpoint"),
            target,
            request,
            scheme: scheme.number(),
        })
    }

    /// The checkpoint to go on from, if there is one. Fails rather than lose an unfinished run.
    pub fn earlier(&self, resume: bool) -> Outcome<Option<Checkpoint>> {
        let (part, path) = (self.part.display(), self.checkpoint.display());
        let unfinished = fs::metadata(&self.part).is_ok_and(|data| data.len() > 0);
        let text = match fs::read(&self.checkpoint) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && unfinished => {
                return Err(Failure::invalid(format!(
                    "{part} is in the way, and has no checkpoint; move or delete it"
                )));
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound && resume && self.target.exists() => {
                let target = self.target.display();
                return Err(Failure::invalid(format!("{target} has no checkpoint; leave out --resume to replace it")));
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(failed("read", &self.checkpoint))?,
        };
        let refuse = |why: String| Failure::invalid(format!("{path} {why}; to start afresh, delete it and {part}"));
        let damaged = |error: serde_json::Error| refuse(format!("is damaged or is no checkpoint ({error})"));
        let value: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format != FORMAT) {
            return Err(refuse(format!("has format {format}, which needs a newer baer")));
        }
        let earlier: Checkpoint = serde_json::from_value(value).map_err(damaged)?;
        match resume {
            false if earlier.complete && !unfinished => Ok(None),
            false => Err(refuse("holds an unfinished run, which --resume continues".into())),
            true if earlier.request != self.request => Err(refuse(format!("is of another run, {}", earlier.request))),
            true if Scheme::from_number(earlier.scheme).is_none() => {
                Err(refuse(format!("needs a baer with version {} of the canonical scheme", earlier.scheme)))
            }
            true if earlier.scheme != self.scheme => Err(refuse(format!(
                "is of a run in scheme {0}, not {1}, and goes on with --scheme {0}",
                earlier.scheme, self.scheme
            ))),
            true => Ok(Some(earlier)),
        }
    }

    /// The hash of the results that the checkpoint vouches for, if `file` begins with them.
    fn verified(&self, file: &mut File, path: &Path, earlier: &Checkpoint) -> Outcome<blake3::Hasher> {
        let mut hasher = blake3::Hasher::new();
        hasher.update_reader(file.take(earlier.bytes)).map_err(failed("read", path))?;
        let longer = earlier.complete && file.metadata()?.len() > earlier.bytes;
        if longer || hasher.finalize().to_hex().as_str() != earlier.hash {
            let (path, checkpoint) = (path.display(), self.checkpoint.display());
            return Err(Failure::invalid(format!(
                "{path} was changed or cut short since {checkpoint} was written; to start afresh, delete both"
            )));
        }
        Ok(hasher)
    }

    /// Checks the result of a complete run, and moves it into place if the run was stopped just before that.
    pub fn confirm(&self, earlier: &Checkpoint) -> Outcome<()> {
        // An empty file may be left from a later run that was stopped before its first checkpoint.
        let waiting = fs::metadata(&self.part).is_ok_and(|data| data.len() == earlier.bytes);
        let path = if waiting { &self.part } else { &self.target };
        self.verified(
            &mut File::open(path).map_err(failed("read the result of the finished run,", path))?,
            path,
            earlier,
        )?;
        if waiting { fs::rename(&self.part, &self.target).map_err(failed("write", &self.target)) } else { Ok(()) }
    }

    /// Takes `FILE.part` for this process. That comes first, so that no other run changes the checkpoint afterwards.
    pub fn lock(&self) -> Outcome<Option<File>> {
        let file = match File::options().read(true).write(true).open(&self.part) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(failed("write", &self.part))?,
        };
        match file.try_lock() {
            Err(fs::TryLockError::WouldBlock) => {
                Err(Failure::invalid(format!("another run is writing {}", self.part.display())))
            }
            // Some network file systems have no locks.
            _ => Ok(Some(file)),
        }
    }

    /// Opens the results for appending, after those of `earlier`. `locked` is from [`Files::lock`].
    pub fn open(self, locked: Option<File>, earlier: Option<&Checkpoint>) -> Outcome<Journal> {
        let unwritable = failed("write", &self.part);
        let mut file = match locked {
            Some(file) => file,
            None if earlier.is_some_and(|earlier| earlier.bytes > 0) => {
                let (part, checkpoint) = (self.part.display(), self.checkpoint.display());
                return Err(Failure::invalid(format!("{part} is missing; to start afresh, delete {checkpoint}")));
            }
            None => {
                File::create_new(&self.part).map_err(&unwritable)?;
                self.lock()?.ok_or_else(|| unwritable(io::ErrorKind::NotFound.into()))?
            }
        };
        let hasher = earlier.map(|earlier| self.verified(&mut file, &self.part, earlier)).transpose()?;
        let hasher = hasher.unwrap_or_default();
        file.set_len(hasher.count()).and_then(|()| file.seek(SeekFrom::End(0))).map_err(&unwritable)?;
        drop(unwritable);
        Ok(Journal { file: BufWriter::with_capacity(1 << 16, file), hasher, files: self })
    }
}

pub struct Journal {
    files: Files,
    file: BufWriter<File>,
    hasher: blake3::Hasher,
}

impl Journal {
    fn unwritable(path: &Path, error: &io::Error) -> Failure {
        Failure::invalid(format!("cannot write {}: {error}; put that right and go on with --resume", path.display()))
    }

    pub fn write(&mut self, text: &str) -> Outcome<()> {
        self.hasher.update(text.as_bytes());
        self.file.write_all(text.as_bytes()).map_err(|error| Self::unwritable(&self.files.part, &error))
    }

    /// Records that everything written so far belongs to `state`.
    pub fn save(&mut self, state: &State, complete: bool) -> Outcome<()> {
        let synced = self.file.flush().and_then(|()| self.file.get_ref().sync_data());
        synced.map_err(|error| Self::unwritable(&self.files.part, &error))?;
        let checkpoint = Checkpoint {
            format: FORMAT,
            scheme: self.files.scheme,
            request: self.files.request.clone(),
            complete,
            bytes: self.hasher.count(),
            hash: self.hasher.finalize().to_hex().to_string(),
            state: state.clone(),
        };
        let (path, fresh) = (&self.files.checkpoint, suffixed(&self.files.checkpoint, ".new"));
        let replace = || {
            let mut file = File::create(&fresh)?;
            file.write_all((serde_json::to_string(&checkpoint)? + "\n").as_bytes())?;
            file.sync_data()?;
            fs::rename(&fresh, path)
        };
        replace().map_err(|error| Self::unwritable(path, &error))
    }

    pub fn finish(mut self, state: &State) -> Outcome<()> {
        self.save(state, true)?;
        let Files { target, part, .. } = &self.files;
        let keep_permissions = |data: fs::Metadata| fs::set_permissions(part, data.permissions());
        let moved = fs::metadata(target).map_or(Ok(()), keep_permissions).and_then(|()| fs::rename(part, target));
        moved.map_err(|error| Self::unwritable(target, &error))
    }
}
