//! Running the binary, and reading text.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use baer::format::{ReadError, ReadOptions, Reader, Record};
use baer::{Field, Matrix, Options, Space, Verdict};

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The command with these arguments, in the root of the repository.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_baer"));
    command.args(arguments.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(mut command: Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command that refuses its input may close the pipe early.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().expect("no signal"), out: text(output.stdout), err: text(output.stderr) }
}

pub fn baer(arguments: &str, input: &str) -> Run {
    finish(command(arguments), input.as_bytes())
}

pub fn baer_in(folder: &Path, arguments: &str) -> Run {
    let mut command = command(arguments);
    command.current_dir(folder);
    finish(command, b"")
}

pub fn with_prime(p: u32) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.prime = Some(p);
    options
}

pub fn records(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<Record>, ReadError> {
    Reader::new("input", bytes.as_ref(), options).collect()
}

#[track_caller]
pub fn read_with(text: impl AsRef<[u8]>, options: &ReadOptions) -> Record {
    let shown: String = String::from_utf8_lossy(text.as_ref()).chars().take(400).collect();
    let mut found = records(text, options).unwrap_or_else(|error| panic!("{error}\nin {shown}"));
    assert_eq!(found.len(), 1, "{shown}");
    found.remove(0)
}

#[track_caller]
pub fn read(text: impl AsRef<[u8]>) -> Record {
    read_with(text, &ReadOptions::default())
}

/// Asserts that each text is refused with a message that holds the words beside it.
#[track_caller]
pub fn assert_refused(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let shown: String = text.chars().take(400).collect();
        let error = records(text, &ReadOptions::default()).err().unwrap_or_else(|| panic!("accepted: {shown}"));
        assert!(matches!(error.cause, baer::Error::Invalid(_)), "{error}");
        assert!(error.to_string().contains(cause), "expected `{cause}` in `{error}` for {shown}");
    }
}

/// The space with one matrix for each list of entries (i, j, value) above the diagonal.
pub fn space(p: u32, n: usize, forms: &[&[(usize, usize, u32)]]) -> Space {
    let field = Field::new(p.into()).unwrap();
    let matrix = |entries: &&[(usize, usize, u32)]| {
        let mut rows = vec![vec![0; n]; n];
        entries.iter().for_each(|&(i, j, x)| (rows[i][j], rows[j][i]) = (x, p - x));
        Matrix::new(field, &rows).unwrap()
    };
    Space::new(field, n, forms.iter().map(matrix).collect()).unwrap()
}

pub fn are_isometric(g: &Space, h: &Space) -> bool {
    matches!(baer::isometry(g, h, &Options::default()).unwrap(), Verdict::Isomorphic(_))
}

/// Asserts that each text gives the span of `expected` on the same basis of V.
#[track_caller]
pub fn assert_all_give(expected: &Space, options: &ReadOptions, texts: &[&str]) {
    for text in texts {
        let record = read_with(text, options);
        let identity = Matrix::identity(expected.field(), expected.n());
        assert!(
            baer::Witness::from_isometry(record.space(), expected, identity).is_some(),
            "{text}\ngave {:?}",
            record.space()
        );
    }
}
