//! Where bytes go: a stream, or a file that appears under its name only when it is ready.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::outcome::{Failure, Outcome};

const BUFFER: usize = 1 << 16;

/// Dropped before it is closed, it leaves its file as it was.
pub struct Sink {
    target: Target,
    /// The bytes so far, and those of them that make whole results.
    written: u64,
    whole: u64,
    /// What is held back until the end.
    pub ending: &'static str,
}

enum Target {
    Terminal,
    Stream(BufWriter<Box<dyn Write + Send>>),
    File(BufWriter<NamedTempFile>, PathBuf),
}

impl Sink {
    /// Without a path it is standard output.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let stream = |writer: Box<dyn Write + Send>| Target::Stream(BufWriter::with_capacity(BUFFER, writer));
        let target = match path {
            None if io::stdout().is_terminal() => Target::Terminal,
            None => stream(Box::new(io::stdout())),
            // A device or a pipe cannot be replaced.
            Some(path) if fs::metadata(path).is_ok_and(|data| !data.is_file()) => {
                stream(Box::new(File::options().write(true).open(path).map_err(|error| unwritable(path, &error))?))
            }
            Some(path) => {
                let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
                let file = beside(&target).map_err(|error| unwritable(path, &error))?;
                Target::File(BufWriter::with_capacity(BUFFER, file), target)
            }
        };
        Ok(Self { target, written: 0, whole: 0, ending: "" })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.target, Target::Terminal)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written += bytes.len() as u64;
        match &mut self.target {
            Target::Terminal => io::stdout().write_all(bytes),
            Target::Stream(writer) => writer.write_all(bytes),
            Target::File(writer, _) => writer.write_all(bytes),
        }
        .map_err(explained)
    }

    /// Records that what has been written is a number of whole results.
    pub fn commit(&mut self) {
        self.whole = self.written;
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.target {
            Target::Terminal => io::stdout().flush(),
            Target::Stream(writer) => writer.flush(),
            Target::File(writer, _) => writer.flush(),
        }
        .map_err(explained)
    }

    /// Flushes, and moves a file into place.
    pub fn close(mut self) -> Outcome<()> {
        self.write(self.ending.as_bytes())?;
        self.flush()?;
        if let Target::File(writer, target) = self.target {
            let file = writer.into_inner().map_err(|error| unwritable(&target, error.error()))?;
            file.as_file().sync_all().map_err(|error| unwritable(&target, &error))?;
            file.persist(&target).map_err(|error| unwritable(&target, &error.error))?;
        }
        Ok(())
    }

    /// Keeps the whole results of a run with parts missing. They go beside an existing file and not over it, and the
    /// path of their file is given.
    pub fn close_incomplete(mut self) -> Outcome<Option<PathBuf>> {
        self.flush()?;
        let Target::File(writer, target) = &mut self.target else { return self.close().map(|()| None) };
        if self.whole == 0 {
            return Ok(None);
        }
        writer.get_ref().as_file().set_len(self.whole)?;
        io::Seek::seek(writer, io::SeekFrom::End(0))?;
        while target.exists() {
            target.as_mut_os_string().push(".partial");
        }
        let path = target.clone();
        self.close().map(|()| Some(path))
    }
}

/// Writes a file that appears under its name only when it is whole.
pub fn write_whole(path: &Path, text: &str) -> Outcome<()> {
    let mut sink = Sink::open(Some(path))?;
    sink.write(text.as_bytes()).and_then(|()| sink.flush()).map_err(|error| unwritable(path, &error))?;
    sink.close()
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::invalid(format!("cannot write {}: {}", path.display(), error.kind()))
}

/// Fails if `path` is one of the inputs under any name.
pub fn refuse_inputs(path: &Path, inputs: &[PathBuf]) -> Outcome<()> {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        fs::metadata(path).ok().map(|data| (data.dev(), data.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok();
    match identity(path) {
        Some(target) if inputs.iter().any(|input| identity(input).as_ref() == Some(&target)) => {
            Err(Failure::invalid(format!("{} is an input, and will not be written over", path.display())))
        }
        _ => Ok(()),
    }
}

/// A new file in the folder of `target`, with the permissions that `target` has or would get.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let file = tempfile::Builder::new().prefix(".baer-").make_in(folder, create)?;
    if let Ok(data) = fs::metadata(target) {
        if data.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        file.as_file().set_permissions(data.permissions())?;
    }
    Ok(file)
}

fn explained(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write the output: {error}"))
}
