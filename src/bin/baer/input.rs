//! The flags that say how to read, and the records of the inputs.

use std::io::Cursor;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use baer::ask::{self, Input};
use baer::format::{Gap, InputFormat, ReadOptions, Reader, Record};
use itertools::Itertools;

use crate::context::Context;
use crate::outcome::{Failure, Outcome};
use crate::source::check_one_stdin;
use crate::values::Parameter;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Read the inputs as FORMAT, in place of recognising it by content
    #[arg(long, value_name = "FORMAT")]
    from: Option<InputFormat>,
    /// The value of a symbolic p, and the prime of input that names none
    #[arg(long, visible_aliases = ["p", "q"], value_name = "P", value_parser = prime)]
    prime: Option<u32>,
    /// Set a parameter of a presentation or a matrix of forms, as in --let w=2, w=primitive-root or w=non-square
    #[arg(long = "let", value_name = "NAME=VALUE", value_parser = Parameter::parse)]
    parameters: Vec<(String, Parameter)>,
    /// Read a presentation as its largest quotient of class 2 and exponent p
    #[arg(long)]
    quotient: bool,
    /// The same as --class 2
    #[arg(long, conflicts_with = "quotient")]
    p_quotient: bool,
    /// Read each group as its largest quotient of p-class C; if two of those differ, so do the groups
    #[arg(long, value_name = "C", conflicts_with_all = ["quotient", "p_quotient"])]
    class: Option<NonZeroUsize>,
    /// Take each space as its group; over GF(p^k) this restricts scalars to GF(p)
    #[arg(long)]
    as_group: bool,
    /// Have GAP run each GAP script, and take the groups that it leaves in variables; the program is BAER_GAP, or else gap
    #[arg(long)]
    run_gap: bool,
}

/// How long GAP may take over one script, without `--timeout`.
const GAP_TIME: Duration = Duration::from_secs(120);

fn prime(text: &str) -> Result<u32, String> {
    let field = text.parse().ok().and_then(|p| baer::Field::new(p).ok()).filter(|field| field.degree() == 1);
    field.map(|field| field.p()).ok_or_else(|| "expected a prime below 2^31".into())
}

impl Reading {
    /// The records of the files in order, read as they are asked for, with their notices printed.
    /// A bad record is an `Err`, and the rest follow it.
    pub fn records<'a>(
        &self,
        paths: &'a [PathBuf],
        context: &'a Context,
    ) -> impl Iterator<Item = Outcome<Record>> + Send + use<'a> {
        let mut options = ReadOptions::default();
        options.from = self.from;
        options.prime = context.row.as_ref().map(|row| row.prime).or(self.prime);
        let values = self.parameters.iter().map(|(name, value)| Ok((name.clone(), value.at(name, options.prime)?)));
        let (paths, failure) = match values.collect::<Outcome<_>>() {
            Ok(values) => {
                options.parameters = values;
                (paths, None)
            }
            Err(failure) => (&[][..], Some(Err(failure))),
        };
        context.row.iter().for_each(|row| row.state().parameters.clone_from(&options.parameters));
        options.quotient = self.quotient;
        options.p_quotient = self.p_quotient;
        options.class = self.class;
        options.any_class = true;
        options.gap = self.run_gap.then(|| Gap::new(gap_program(), context.flags.timeout.unwrap_or(GAP_TIME)));
        options.control = context.control.child();
        let open = move |path: &PathBuf| match &context.row {
            Some(row) => row.input(path).map(|(name, bytes)| Reader::new(&name, Cursor::new(bytes), &options)),
            None if path == Path::new("-") => Ok(Reader::new("<stdin>", std::io::stdin(), &options)),
            None => Ok(Reader::open(path, &options)),
        };
        let as_group = self.as_group;
        failure.into_iter().chain(paths.iter().map(open).flatten_ok()).map(move |record| {
            let record = if as_group { into_group(record??)? } else { record?? };
            if let Some(row) = &context.row {
                let own = Input::from(record.clone()).field().p();
                if own != row.prime {
                    let cause = format!("this is not written in p: its prime is {own}");
                    return Err(Failure::invalid(cause).at(&record.place()));
                }
            }
            record.notices().iter().for_each(|text| context.notice(format_args!("note: {}: {text}", record.place())));
            Ok(record)
        })
    }

    /// As [`Reading::records`], for the library's questions.
    pub fn inputs<'a>(
        &self,
        paths: &'a [PathBuf],
        context: &'a Context,
    ) -> impl Iterator<Item = Outcome<Input>> + Send + use<'a> {
        self.records(paths, context).map_ok(Input::from)
    }

    /// The two inputs of one file, or the one input of each of two, made comparable.
    pub fn pair(&self, paths: &[PathBuf], context: &Context) -> Outcome<[Input; 2]> {
        check_one_stdin(paths)?;
        let [g, h] = match paths {
            [first, second] => {
                let [g] = self.exactly(first, context)?;
                let [h] = self.exactly(second, context)?;
                [g, h]
            }
            _ => self.exactly(&paths[0], context)?,
        };
        let given = [Input::from(g), Input::from(h)];
        let space = given.iter().find(|input| !input.is_group()).unwrap_or(&given[0]);
        let pair = ask::comparable(given[0].clone(), given[1].clone());
        let pair = pair.map_err(|error| Failure::from(error).at(space.place()))?;
        for (before, _) in given.iter().zip(&pair).filter(|(before, after)| before.is_group() != after.is_group()) {
            let (place, field) = (before.place(), before.field());
            context.notice(format_args!("note: {place}: this space over {field} is taken as its group"));
        }
        Ok(pair)
    }

    /// The records of a file that must hold exactly `N`.
    pub fn exactly<const N: usize>(&self, path: &PathBuf, context: &Context) -> Outcome<[Record; N]> {
        let records: Vec<_> = self.records(std::slice::from_ref(path), context).take(N + 1).collect::<Outcome<_>>()?;
        records.try_into().map_err(|records: Vec<_>| {
            let found = if records.len() > N { format!("more than {N}") } else { records.len().to_string() };
            let wanted = if N == 1 { "one group or space".into() } else { format!("{N} groups or spaces") };
            Failure::invalid(format!("{}: expected {wanted} here, but it holds {found}", path.display()))
        })
    }
}

fn into_group(record: Record) -> Outcome<Record> {
    let place = record.place();
    record.into_group().map_err(|error| Failure::from(error).at(&place))
}

/// The user's GAP.
pub fn gap_program() -> PathBuf {
    std::env::var_os("BAER_GAP").filter(|path| !path.is_empty()).unwrap_or("gap".into()).into()
}
