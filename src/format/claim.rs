//! The output of `baer iso --json`, read back in order to be checked.

use std::io::Read;

use serde::Deserialize;

use super::{ReadError, Record, decode, limits};
use crate::{Error, Field, Matrix, Result, Witness};

/// A claimed isomorphism: a witness, a map on generators, or both.
#[derive(Clone, Debug)]
pub struct Claim {
    witness: Option<Pair>,
}

type Rows = Vec<Vec<i64>>;

#[derive(Clone, Debug, Deserialize)]
struct Pair {
    #[serde(rename = "A")]
    a: Rows,
    #[serde(rename = "D")]
    d: Rows,
}

#[derive(Deserialize)]
struct Keys {
    verdict: Option<String>,
    witness: Option<Pair>,
    #[serde(rename = "A")]
    a: Option<Rows>,
    #[serde(rename = "D")]
    d: Option<Rows>,
}

impl Claim {
    /// Reads one JSON object with a `witness` or a `map`, or a bare witness. Errors call the input `name`.
    pub fn read(name: &str, input: impl Read + Send) -> Result<Self, ReadError> {
        Self::parse(Box::new(input)).map_err(|error| error.in_file(name))
    }

    fn parse(input: decode::Bytes<'_>) -> Result<Self, ReadError> {
        let mut text = Vec::new();
        decode::read_to(&mut decode::decode(input)?, &mut text, (limits::TEXT_BYTES, "the result"), |_| None)?;
        let keys: Keys = serde_json::from_slice(&text).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            let position = (error.line().max(1), error.column().max(1));
            ReadError::new(Some(position), format!("expected the output of `baer iso --json`: {cause}"))
        })?;
        if let Some(verdict) = keys.verdict.filter(|verdict| verdict != "isomorphic") {
            let verdict = super::error::quoted(&verdict);
            let message = format!("the verdict is {verdict}; only an isomorphism can be checked by multiplication");
            return Err(ReadError::new(None, message));
        }
        let witness = keys.witness.or(keys.a.zip(keys.d).map(|(a, d)| Pair { a, d }));
        if witness.is_none() {
            return Err(ReadError::new(None, "the result has no \"witness\" and no \"map\""));
        }
        Ok(Self { witness })
    }

    /// Checks by multiplication that all that is claimed maps `g` to `h`. [`Error::Invalid`] says what fails.
    pub fn verify(&self, g: &Record, h: &Record) -> Result<()> {
        if let Some(Pair { a, d }) = &self.witness {
            let f = g.space().field();
            Witness::new(matrix(f, "A", a)?, matrix(f, "D", d)?).verify(g.space(), h.space())?;
        }
        Ok(())
    }
}

fn matrix(f: Field, name: &str, rows: &Rows) -> Result<Matrix> {
    let entry = |&x: &i64| if f.degree() == 1 { f.integer(x) } else { u32::try_from(x).unwrap_or(u32::MAX) };
    let rows: Vec<Vec<u32>> = rows.iter().map(|row| row.iter().map(entry).collect()).collect();
    Matrix::new(f, &rows).map_err(|error| Error::Invalid(format!("{name} is not a matrix over {f}: {error}")))
}
