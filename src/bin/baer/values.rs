//! The values that flags take.

use std::time::Duration;

use baer::{BigUint, Field, Scheme};

use crate::outcome::{Failure, Outcome};

pub fn scheme(text: &str) -> Result<Scheme, String> {
    let scheme = text.trim().parse().ok().and_then(Scheme::from_number);
    scheme.ok_or_else(|| format!("expected a scheme from 1 to {}", Scheme::BEST))
}

pub fn field(text: &str) -> Result<Field, String> {
    Field::new(text.parse().map_err(|_| "expected a prime or a prime power, such as 3 or 16")?)
        .map_err(|error| error.to_string())
}

pub fn prime(text: &str) -> Result<Field, String> {
    field(text).and_then(|f| if f.degree() == 1 { Ok(f) } else { Err(format!("{} is not a prime", f.q())) })
}

/// The prime and the exponent of an order such as `729` or `3^6`.
pub fn order(text: &str) -> Result<(Field, usize), String> {
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let found = base.trim().parse().ok().zip(exponent.trim().parse::<usize>().ok());
    let found = found.and_then(|(base, exponent): (BigUint, _)| {
        (1..=u32::try_from(base.bits()).ok()?.min(1000)).rev().find_map(|k| {
            let root = Some(base.nth_root(k)).filter(|root| root.pow(k) == base)?;
            Some((prime(&root.to_string()).ok()?, exponent.checked_mul(k as usize)?))
        })
    });
    found.ok_or_else(|| "expected a power of a prime below 2^31, such as 729 or 3^6".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|x| Duration::try_from_secs_f64(x).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".into())
}

/// A size such as `2GB`, `512MiB` or `1e6`.
pub fn bytes(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let rest = lower.strip_suffix('b').unwrap_or(&lower);
    let (rest, base) = rest.strip_suffix('i').map_or((rest, 1000f64), |rest| (rest, 1024.0));
    let power = ['k', 'm', 'g', 't'].iter().position(|&unit| rest.ends_with(unit)).map_or(0, |i| i + 1);
    let number = rest[..rest.len() - power.min(1)].trim().parse::<f64>().ok().filter(|x| x.is_finite() && *x > 0.0);
    let size = number.map(|x| (x * base.powi(power as i32)) as usize);
    size.ok_or_else(|| "expected a size, such as 500MB, 2G or 4GiB".into())
}

pub fn probability(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|&x| x > 0.0 && x < 1.0);
    value.ok_or_else(|| "expected a probability between 0 and 1, such as 1e-9".into())
}

/// The value of a parameter, which may depend on the prime.
#[derive(Clone, Copy)]
pub enum Parameter {
    Integer(i64),
    PrimitiveRoot,
    NonSquare,
}

impl Parameter {
    pub fn parse(text: &str) -> Result<(String, Self), String> {
        let value = |text: &str| match text {
            "primitive-root" => Some(Self::PrimitiveRoot),
            "non-square" => Some(Self::NonSquare),
            _ => text.parse().ok().map(Self::Integer),
        };
        let parsed = text.split_once('=').and_then(|(name, text)| Some((name.trim().into(), value(text.trim())?)));
        parsed.ok_or_else(|| "expected a name, `=`, and an integer, `primitive-root` or `non-square`, as in w=2".into())
    }

    /// The least positive integer of the kind.
    pub fn at(self, name: &str, prime: Option<u32>) -> Outcome<i64> {
        let missing = || Failure::invalid(format!("the value of {name} depends on the prime; give it with --prime"));
        let field = || Outcome::Ok(Field::new(prime.ok_or_else(missing)?.into())?);
        match self {
            Self::Integer(x) => Ok(x),
            Self::PrimitiveRoot => Ok(field()?.primitive().into()),
            Self::NonSquare => {
                let f = field()?;
                let least = (2..f.p()).find(|&x| f.pow(x, u64::from(f.p() / 2)) != 1);
                least
                    .map(i64::from)
                    .ok_or_else(|| Failure::invalid(format!("{name} has no value: modulo 2 there is no non-square")))
            }
        }
    }
}

#[test]
fn orders_are_numbers_or_powers() {
    let read = |text| order(text).ok().map(|(field, exponent)| (field.q(), exponent));
    assert_eq!(["729", "3^6", "9^3", "7"].map(read), [(3, 6), (3, 6), (3, 6), (7, 1)].map(Some));
    assert_eq!(["", "0", "1", "12", "36", "3^x"].map(read), [None; 6]);
}

#[test]
fn sizes_take_decimal_and_binary_units() {
    let sizes = ["2GB", "1.5 m", "4KiB", "1e3", "100b"].map(|text| bytes(text).unwrap());
    assert_eq!(sizes, [2_000_000_000, 1_500_000, 4096, 1000, 100]);
    assert!(["", "G", "-1M", "0", "inf", "2 parsecs"].iter().all(|text| bytes(text).is_err()));
}
