//! Building a catalogue from the library of a GAP, in parts that are kept as checkpoints.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::file::{self, Catalogue, Probe};
use super::{Catalogues, id_of_code};
use crate::ask::settings::Settings;
use crate::format::Gap;
use crate::{BigUint, Error, Result};

/// GAP starts anew for each part, which takes a second or two.
const PART_SIZES: RangeInclusive<usize> = 5_000..=100_000;
/// The fingerprint of the ids has about this many groups. Each costs a canonical form when the catalogue is opened.
const PROBES: usize = 4;

/// The keys of consecutive groups.
#[derive(Serialize, Deserialize)]
struct Part {
    first: usize,
    keys: Vec<u64>,
    probes: Vec<Probe>,
}

/// The answer of [`Catalogues::build`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Built {
    /// The number of groups of the order.
    pub groups: usize,
    /// The file.
    #[serde(serialize_with = "lossy")]
    pub path: PathBuf,
}

fn lossy<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl Catalogues {
    /// Builds the catalogue of a prime power order. If it is stopped, the next call goes on from its checkpoints.
    pub fn build(&self, order: &BigUint, gap: &Gap, settings: &Settings) -> Result<Built> {
        let control = &settings.control;
        let path = self.path(order).ok_or_else(|| Error::Invalid("there is no data folder; set BAER_DATA".into()))?;
        let groups = gap.count_small_groups(order, control)?;
        if !(1..=file::MOST_GROUPS).contains(&groups) {
            return Err(Error::Invalid(match groups {
                0 => format!("the SmallGroups library of this GAP does not have the groups of order {order}"),
                _ => format!("there are {groups} groups of order {order}, and a catalogue holds fewer than 2^24"),
            }));
        }
        let folder = path.with_extension("parts");
        fs::create_dir_all(&folder)
            .map_err(|error| Error::Invalid(format!("cannot make {}: {error}", folder.display())))?;

        control.begin("groups", groups as f64);
        let size = (groups / 100).clamp(*PART_SIZES.start(), *PART_SIZES.end());
        let mut keys = Vec::with_capacity(groups);
        let mut probes = Vec::new();
        for first in (1..=groups).step_by(size) {
            let numbers = first..=groups.min(first + size - 1);
            let checkpoint = folder.join(first.to_string());
            let part = match Part::kept(&checkpoint, order, &numbers, settings)? {
                Some(part) => part,
                None => {
                    let part = Part::of(order, numbers, gap, settings)?;
                    file::write_whole(&checkpoint, &[&file::seal(&part)])?;
                    part
                }
            };
            keys.extend(part.keys);
            probes.extend(part.probes);
        }
        Catalogue::write(&path, &order.to_string(), keys, spread(&probes).cloned().collect())?;
        self.opened().remove(order);
        // The catalogue is whole, so checkpoints that cannot be removed do no harm.
        _ = fs::remove_dir_all(&folder);
        Ok(Built { groups, path })
    }
}

/// A few items at even steps, from the first on. The library's first groups have the highest class.
fn spread<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(PROBES).max(1))
}

impl Part {
    fn of(order: &BigUint, numbers: RangeInclusive<usize>, gap: &Gap, settings: &Settings) -> Result<Self> {
        let first = *numbers.start();
        let codes = gap.small_group_codes(order, numbers, &settings.control)?;
        let key = |code: &String| {
            let id = id_of_code(code, order, settings)?;
            settings.control.advance(1);
            Ok(file::key(&id))
        };
        let keys: Vec<u64> = codes.par_iter().map(key).collect::<Result<_>>()?;
        let probes = spread(&codes).zip(spread(&keys)).map(|(code, &key)| Probe { code: code.clone(), key }).collect();
        Ok(Self { first, keys, probes })
    }

    /// The part in a checkpoint, unless that is missing, damaged or outdated.
    fn kept(
        path: &Path,
        order: &BigUint,
        numbers: &RangeInclusive<usize>,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let Some(part) = fs::read(path).ok().and_then(|bytes| file::unseal::<Self>(&bytes)) else { return Ok(None) };
        let fits = part.first == *numbers.start() && part.keys.len() == numbers.clone().count();
        if !fits || !super::are_current(&part.probes, order, settings)? {
            return Ok(None);
        }
        settings.control.advance(part.keys.len() as u64);
        Ok(Some(part))
    }
}
