//! Having a real GAP run a script, for the groups that it leaves in variables.
//!
//! GAP gets the script and a driver on its standard input, and prints each group in a form that is read as text.

use std::io::{self, Read, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::error::printable;
use super::{ReadError, ReadOptions, Record, decode, json, limits, text};
use crate::{BigUint, Control, Error};

const WRITER: &str = include_str!("../../gap/baer/lib/write.g");
const DRIVER: &str = include_str!("../../gap/baer/lib/run.g");
const LIBRARY: &str = include_str!("small_groups/library.g");
/// What the driver prints before each of its lines. The last says `end`.
const MARK: &str = "\n@baer@ ";

/// A GAP that may run input.
#[derive(Clone, Debug)]
pub struct Gap {
    program: PathBuf,
    time_limit: Duration,
}

impl Gap {
    /// The program, which is looked for on the path if it is a bare name, and how long one script may take.
    pub fn new(program: impl Into<PathBuf>, time_limit: Duration) -> Self {
        Self { program: program.into(), time_limit }
    }

    /// What GAP prints on its standard output and on its standard error, when it is given `input`.
    fn run(&self, input: String, control: &Control) -> Result<[Vec<u8>; 2], Error> {
        let mut command = Command::new(&self.program);
        command.args(["-q", "-b"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let failed = |error: io::Error| {
            let program = self.program.display();
            Error::Invalid(format!("cannot run GAP as `{program}`: {error}; install it, or set BAER_GAP to its path"))
        };
        let mut process = Process(command.spawn().map_err(failed)?);
        let (stdin, stdout, stderr) = (process.0.stdin.take(), process.0.stdout.take(), process.0.stderr.take());
        // If GAP ends without reading all this, what it printed says why.
        std::thread::Builder::new()
            .spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())))
            .map_err(failed)?;
        let collect = |stream: Option<Box<dyn Read + Send>>| {
            std::thread::Builder::new().spawn(move || {
                let mut bytes = Vec::new();
                stream
                    .map_or(Ok(0), |stream| stream.take(limits::TEXT_BYTES as u64).read_to_end(&mut bytes))
                    .map(|_| bytes)
            })
        };
        let readers = [
            collect(stdout.map(|x| Box::new(x) as _)).map_err(failed)?,
            collect(stderr.map(|x| Box::new(x) as _)).map_err(failed)?,
        ];
        let began = Instant::now();
        while !readers.iter().all(std::thread::JoinHandle::is_finished) {
            control.check()?;
            if began.elapsed() > self.time_limit {
                let seconds = self.time_limit.as_secs_f64();
                return Err(Error::Undecided(format!(
                    "GAP did not finish within {seconds} s; --timeout sets another limit"
                )));
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let [out, errors] = readers.map(|reader| reader.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into())));
        match out.map_err(failed)? {
            out if out.len() < limits::TEXT_BYTES => Ok([out, errors.map_err(failed)?]),
            _ => Err(Error::Invalid(decode::too_long(limits::TEXT_BYTES, "what GAP prints").to_string())),
        }
    }

    /// The integers in the list that an expression about the SmallGroups library gives, in decimal.
    fn ask_library(&self, expression: &str, control: &Control) -> Result<Vec<String>, Error> {
        let input = format!("{LIBRARY}\nBAER_PrintMarked({expression});\nFORCE_QUIT_GAP(0);\n");
        let [out, errors] = self.run(input, control)?;
        let out = String::from_utf8_lossy(&out);
        match out.split(MARK).collect_vec()[..] {
            [_, list, last] if last.starts_with("end") => Ok(list.lines().map(str::to_owned).collect()),
            _ => {
                let said = String::from_utf8_lossy(&errors) + out.as_ref();
                let cause = said.lines().find(|line| line.contains("rror")).unwrap_or("it stopped early");
                Err(Error::Invalid(format!("GAP did not give its SmallGroups library: {}", printable(cause))))
            }
        }
    }

    /// The number of groups of this order that the SmallGroups library holds.
    pub(crate) fn count_small_groups(&self, order: &BigUint, control: &Control) -> Result<usize, Error> {
        let counts =
            self.ask_library(&format!("[Sum(Filtered([{order}], SmallGroupsAvailable), NrSmallGroups)]"), control)?;
        counts.concat().parse().map_err(|_| Error::Invalid(format!("GAP gave no number of groups of order {order}")))
    }

    /// The `CodePcGroup` of each of these groups of the library.
    pub(crate) fn small_group_codes(
        &self,
        order: &BigUint,
        numbers: RangeInclusive<usize>,
        control: &Control,
    ) -> Result<Vec<String>, Error> {
        let codes =
            self.ask_library(&format!("BAER_Codes({order}, {}, {})", numbers.start(), numbers.end()), control)?;
        match numbers.count() {
            count if count == codes.len() => Ok(codes),
            count => Err(Error::Invalid(format!("GAP gave {} groups in place of {count}", codes.len()))),
        }
    }

    /// The groups of a script, in the order in which it first names their variables.
    pub(super) fn records(
        &self,
        script: &[u8],
        options: &ReadOptions,
    ) -> Result<Vec<Result<Record, ReadError>>, ReadError> {
        let source = String::from_utf8_lossy(script);
        let code = source.lines().map(|line| line.split('#').next().unwrap_or_default()).join("\n");
        let given = options.prime.map(|p| ("p".to_owned(), i64::from(p))).into_iter().chain(options.parameters.clone());
        let input = format!(
            "{WRITER}\n{DRIVER}\nBAER_RunScript({},\n[{}],\n[{}]);\nFORCE_QUIT_GAP(0);\n",
            literal(without_quit(script)),
            words(&code).unique().map(|word| literal(word.as_bytes())).join(",\n"),
            given.map(|(name, value)| format!("[{}, {value}]", literal(name.as_bytes()))).join(", ")
        );
        let [out, errors] = self.run(input, &options.control).map_err(|error| ReadError::caused(None, error))?;
        let (out, errors) = (String::from_utf8_lossy(&out), String::from_utf8_lossy(&errors));
        let mut parts = out.split(MARK).collect_vec();
        if parts.len() < 2 || !parts.pop().is_some_and(|last| last.starts_with("end")) {
            let said = if errors.trim().is_empty() { &out } else { &errors };
            let lines = said.lines().filter(|line| !line.trim().is_empty()).collect_vec();
            let first = lines.iter().position(|line| line.contains("rror")).unwrap_or(lines.len().saturating_sub(3));
            let cause = lines[first..]
                .iter()
                .take(3)
                .map(|line| printable(line.trim()).chars().take(200).collect::<String>())
                .join(" | ");
            let line = cause
                .split("stream:")
                .nth(1)
                .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
            return Err(ReadError::new(
                line.map(|line| (line, 1)),
                format!("GAP did not reach the end of the script: {cause}"),
            ));
        }
        let groups = parts[1..].iter().filter_map(|part| part.split_once('\n')).collect_vec();
        let variable = |name: &'_ str| name.split('[').next().unwrap_or_default().to_owned();
        let variables = groups.iter().map(|(name, _)| variable(name)).unique().collect_vec();
        // A group that only serves to define another, as Sym(9) does for its Sylow subgroup, need not be a p-group.
        let steps = code.split(';').filter_map(|statement| statement.split_once(":="));
        let steps = steps.filter_map(|(left, right)| {
            Some((words(left).last().filter(|x| variables.iter().any(|y| x == y))?, right))
        });
        let steps =
            steps.flat_map(|(target, right)| words(right).filter(move |word| *word != target)).unique().collect_vec();
        let (mut records, mut notices) = (Vec::new(), Vec::new());
        let mut higher_steps = Vec::new();
        for (name, text) in groups {
            let (name, own) = (printable(name), variable(name));
            let line = code.lines().position(|line| words(line).any(|word| word == own)).map(|k| (k + 1, 1));
            let read = match text.strip_prefix("refused: ") {
                Some(cause) => Err(Error::Invalid(printable(cause.trim()))),
                None => printed_group(text, options),
            };
            match read {
                Ok(mut record) => {
                    record.name = Some(name);
                    if record.higher().is_some() && steps.contains(&&*own) {
                        higher_steps.push(records.len());
                    }
                    records.push(Ok(record.at(line.unwrap_or((1, 1)))));
                }
                Err(Error::Invalid(_)) if steps.contains(&&*own) => {
                    notices.push(format!(
                        "{name} is not shown to be a finite p-group, and is taken only as a step towards another group"
                    ));
                }
                Err(Error::Invalid(cause)) => records.push(Err(ReadError::new(line, format!("{name}: {cause}")))),
                Err(other) => records.push(Err(ReadError::caused(line, other))),
            }
        }
        // A script about groups of p-class 2 has just those as its inputs, whatever it builds them from.
        let low = records.iter().flatten().filter(|record| record.higher().is_none()).count();
        if low > 0 && low + higher_steps.len() == records.len() && options.taking().p_class.is_none() {
            for step in higher_steps.into_iter().rev().filter_map(|position| records.remove(position).ok()) {
                let name = step.name.unwrap_or_default();
                notices.push(format!("{name} is taken only as a step towards groups of p-class at most 2"));
            }
        }
        if let Some(Ok(first)) = records.iter_mut().find(|record| record.is_ok()) {
            first.notices.extend(notices);
        }
        match records.is_empty() {
            true => Err(ReadError::new(
                None,
                "the script leaves no finite p-group in a variable; assign one, as in G := ...;",
            )),
            false => Ok(records),
        }
    }
}

/// The group that the driver printed, as JSON or as text.
fn printed_group(printed: &str, options: &ReadOptions) -> Result<Record, Error> {
    let read = match printed.starts_with('{') {
        true => {
            let stream = decode::decode(Box::new(printed.as_bytes())).map_err(|error| ReadError::from(error).cause)?;
            json::Objects::new(stream, options.clone()).next()
        }
        false => text::records(printed.into(), options.clone()).next(),
    };
    read.ok_or_else(|| Error::Internal("GAP printed no group".into()))?.map_err(|error| error.cause)
}

/// A process that is ended when this is dropped. `gap` is often a shell script, so its children go too.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

/// The script without a last `QUIT;`, which would end GAP before the groups are printed.
fn without_quit(script: &[u8]) -> &[u8] {
    let last = script.trim_ascii_end().strip_suffix(b";").map(|rest| rest.strip_suffix(b";").unwrap_or(rest));
    let ends = ["QUIT", "quit", "QUIT_GAP()", "QUIT_GAP(0)", "QuitGap()", "QuitGap(0)"];
    let rest = ends.iter().find_map(|end| last?.strip_suffix(end.as_bytes()));
    rest.filter(|rest| rest.last().is_none_or(|byte| b"; \n".contains(byte))).unwrap_or(script)
}

/// A string of GAP with these bytes, in short lines.
fn literal(bytes: &[u8]) -> String {
    let byte =
        |&byte: &u8| if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("\\{byte:03o}") };
    format!("\"{}\"", bytes.chunks(200).map(|chunk| chunk.iter().map(byte).collect::<String>()).join("\\\n"))
}
