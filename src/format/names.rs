//! The names of the formats, for front ends that have no parser of flags.

use std::str::FromStr;

use itertools::Itertools;

use super::{InputFormat, OutputFormat};
use crate::{Error, Result};

/// Each format's own name comes first.
const INPUTS: [(InputFormat, &[&str]); 6] = [
    (InputFormat::Json, &["json"]),
    (InputFormat::Table, &["table"]),
    (InputFormat::Graph6, &["graph6"]),
    (InputFormat::Text, &["text", "presentation", "latex", "gap", "magma", "anupq", "forms"]),
    (InputFormat::Pc, &["pc"]),
    (InputFormat::Lookup, &["lookup", "lut", "sbox"]),
];

const OUTPUTS: [(OutputFormat, &[&str]); 9] = [
    (OutputFormat::Json, &["json"]),
    (OutputFormat::Forms, &["forms"]),
    (OutputFormat::Table, &["table"]),
    (OutputFormat::Csv, &["csv"]),
    (OutputFormat::Presentation, &["presentation"]),
    (OutputFormat::Latex, &["latex"]),
    (OutputFormat::Gap, &["gap"]),
    (OutputFormat::Magma, &["magma"]),
    (OutputFormat::Anupq, &["anupq"]),
];

fn named<T: Copy>(formats: &[(T, &[&str])], name: &str) -> Result<T> {
    let found = formats.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
    found.map(|&(format, _)| format).ok_or_else(|| {
        let choices = formats.iter().map(|(_, names)| names[0]).join(", ");
        Error::Invalid(format!("there is no format {name:?}; choose from {choices}"))
    })
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(&INPUTS, name)
    }
}

impl FromStr for OutputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        named(&OUTPUTS, name)
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_names_are_those_of_the_flags() {
    fn agree<T: clap::ValueEnum + FromStr<Err = Error> + PartialEq + std::fmt::Debug>() {
        for format in T::value_variants() {
            for name in format.to_possible_value().unwrap().get_name_and_aliases() {
                assert_eq!(name.parse::<T>().as_ref(), Ok(format));
            }
        }
    }
    agree::<InputFormat>();
    agree::<OutputFormat>();
}
