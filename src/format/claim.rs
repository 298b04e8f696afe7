//! The output of `baer iso --json`, read back in order to be checked.

use std::borrow::Cow;
use std::io::Read;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::error::quoted;
use super::{ReadError, Record, decode, limits, text};
use crate::group::{HigherGroup, Marked, MarkedGroup, Source};
use crate::{Error, Field, Matrix, Result, Space, Witness};

/// A claimed isomorphism: a witness, a map on generators, or both.
#[derive(Clone, Debug)]
pub struct Claim {
    witness: Option<Pair>,
    map: Option<Map<String, Value>>,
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
    map: Option<Map<String, Value>>,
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
            let verdict = quoted(&verdict);
            let message = format!("the verdict is {verdict}; only an isomorphism can be checked by multiplication");
            return Err(ReadError::new(None, message));
        }
        let witness = keys.witness.or(keys.a.zip(keys.d).map(|(a, d)| Pair { a, d }));
        if witness.is_none() && keys.map.is_none() {
            return Err(ReadError::new(None, "the result has no \"witness\" and no \"map\""));
        }
        Ok(Self { witness, map: keys.map })
    }

    /// Checks by multiplication that all that is claimed maps `g` to `h`. [`Error::Invalid`] says what fails.
    pub fn verify(&self, g: &Record, h: &Record) -> Result<()> {
        match (g.higher(), h.higher()) {
            (None, None) => self.verify_on([g.space(), h.space()], || Ok([g.group()?, h.group()?])),
            (Some(g), Some(h)) => self.verify_higher(g, h),
            _ => Err(Error::Invalid("the groups differ in their p-classes".into())),
        }
    }

    /// The groups are asked for only if there is a map, since a space need not have one.
    pub(crate) fn verify_on<'a>(
        &self,
        [g, h]: [&Space; 2],
        groups: impl FnOnce() -> Result<[Cow<'a, MarkedGroup>; 2]>,
    ) -> Result<()> {
        if let Some(Pair { a, d }) = &self.witness {
            Witness::new(matrix(g.field(), "A", a)?, matrix(g.field(), "D", d)?).verify(g, h)?;
        }
        let Some(map) = &self.map else { return Ok(()) };
        let [g, h] = groups()?;
        verify_map(map, &*g, &*h)
    }

    pub(crate) fn verify_higher(&self, g: &HigherGroup, h: &HigherGroup) -> Result<()> {
        match (&self.map, &self.witness) {
            (Some(map), None) => verify_map(map, g, h),
            _ => {
                Err(Error::Invalid("a witness is for spaces; groups of p-class 3 or more need a \"map\" alone".into()))
            }
        }
    }
}

fn verify_map<G: Marked>(map: &Map<String, Value>, g: &G, h: &G) -> Result<()> {
    let names: Vec<&str> = g.named().into_iter().map(|(name, _)| name).collect();
    let image = |&name: &&str| match map.get(name) {
        Some(Value::String(text)) => Ok(text.clone()),
        Some(Value::Number(number)) => Ok(number.to_string()),
        _ => Err(Error::Invalid(format!("the map gives no image for {}", quoted(name)))),
    };
    let texts: Vec<String> = names.iter().map(image).collect::<Result<_>>()?;
    if texts.len() != map.len() {
        return Err(Error::Invalid("the map has entries for names that the first group does not have".into()));
    }
    let unknown = |k: usize| format!("the image {} is not an element of the second group", quoted(&texts[k]));
    let images: Vec<G::Element> = if matches!(h.source(), Source::Table(_)) {
        let labelled: FxHashMap<&str, &G::Element> = h.named().into_iter().collect();
        let element = |k: usize| labelled.get(&*texts[k]).map(|&x| x.clone()).ok_or_else(|| Error::Invalid(unknown(k)));
        (0..texts.len()).map(element).collect::<Result<_>>()?
    } else {
        let elements = text::elements(h, texts.iter().map(String::as_str));
        elements.map_err(|(k, fault)| Error::Invalid(format!("{}: {}", unknown(k), fault.error)))?
    };
    let by_name: FxHashMap<&str, &G::Element> = names.iter().copied().zip(&images).collect();
    let implied = g.extend(h, g.names().iter().map(|name| by_name[&**name].clone()).collect())?;
    match (0..names.len()).find(|&k| implied[k] != images[k]) {
        Some(k) => Err(Error::Invalid(format!("the image of {} does not follow from the others", quoted(names[k])))),
        None => Ok(()),
    }
}

fn matrix(f: Field, name: &str, rows: &Rows) -> Result<Matrix> {
    let entry = |&x: &i64| if f.degree() == 1 { f.integer(x) } else { u32::try_from(x).unwrap_or(u32::MAX) };
    let rows: Vec<Vec<u32>> = rows.iter().map(|row| row.iter().map(entry).collect()).collect();
    Matrix::new(f, &rows).map_err(|error| Error::Invalid(format!("{name} is not a matrix over {f}: {error}")))
}
