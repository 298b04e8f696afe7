//! The file of a catalogue, which maps ids to the library's numbers.
//!
//! A group's key is the first 60 bits of the hash in its id. Keys are sorted into 4096 buckets by their first 12 bits,
//! so a look-up reads the header and one bucket. A catalogue holds every group of its order, with distinct keys, so
//! those bits decide.
//!
//! The file is [`MAGIC`], the length of the header in four bytes, the sealed header as JSON, and the buckets. An entry
//! is six bytes of a key and three of a number. Integers have their lowest byte first.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// It ends with the version of the format.
const MAGIC: &[u8] = b"baer catalogue 1\n";
const BUCKETS: usize = 1 << 12;
const KEY_BYTES: usize = 6;
const NUMBER_BYTES: usize = 3;
const ENTRY_BYTES: usize = KEY_BYTES + NUMBER_BYTES;
pub(super) const MOST_GROUPS: usize = (1 << (8 * NUMBER_BYTES)) - 1;

pub(super) fn key(id: &str) -> u64 {
    let hash = id.split_once('-').and_then(|(_, hash)| u64::from_str_radix(hash.get(..15)?, 16).ok());
    hash.expect("an id is a scheme and a hash")
}

fn bucket(key: u64) -> usize {
    (key >> (8 * KEY_BYTES)) as usize
}

fn checksum(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(std::array::from_fn({
        let hash = blake3::hash(bytes);
        move |i| hash.as_bytes()[i]
    }))
}

/// A value as JSON, after its checksum.
pub(super) fn seal(value: &impl Serialize) -> Vec<u8> {
    let text = serde_json::to_vec(value).expect("numbers and strings can be written");
    [&checksum(&text).to_le_bytes()[..], &text].concat()
}

pub(super) fn unseal<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (stated, text) = bytes.split_first_chunk()?;
    (u64::from_le_bytes(*stated) == checksum(text)).then(|| serde_json::from_slice(text).ok())?
}

/// Writes a file that appears only when it is whole.
pub(super) fn write_whole(path: &Path, bytes: &[&[u8]]) -> Result<()> {
    let draft = path.with_extension(format!("draft-{}", std::process::id()));
    let write = || {
        let mut file = File::create(&draft)?;
        bytes.iter().try_for_each(|bytes| file.write_all(bytes))?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    write().map_err(|error| {
        _ = fs::remove_file(&draft);
        Error::Invalid(format!("cannot write {}: {error}", path.display()))
    })
}

/// A group with the key that it had, which shows whether ids have changed since.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Probe {
    pub code: String,
    pub key: u64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Header {
    order: String,
    probes: Vec<Probe>,
    /// The number of entries in each bucket.
    sizes: Vec<usize>,
    checksums: Vec<u64>,
}

#[derive(Debug)]
pub(super) struct Catalogue {
    path: PathBuf,
    header: Header,
    /// Where the buckets begin.
    start: usize,
}

fn refusal(path: &Path, order: &str, state: &str) -> Error {
    Error::Invalid(format!("the catalogue {} {state}; remove it, or run `baer catalogue {order}`", path.display()))
}

impl Catalogue {
    /// `keys` are those of the groups from number 1 on.
    pub(super) fn write(path: &Path, order: &str, keys: Vec<u64>, probes: Vec<Probe>) -> Result<()> {
        let mut entries: Vec<(u64, u32)> = keys.into_iter().zip(1..).collect();
        entries.sort_unstable();
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let message = format!("the groups {} and {} of order {order} have the same key", pair[0].1, pair[1].1);
            return Err(Error::Internal(message));
        }
        let mut buckets = vec![Vec::new(); BUCKETS];
        for (key, number) in entries {
            buckets[bucket(key)].extend(&key.to_le_bytes()[..KEY_BYTES]);
            buckets[bucket(key)].extend(&number.to_le_bytes()[..NUMBER_BYTES]);
        }
        let header = seal(&Header {
            order: order.into(),
            probes,
            sizes: buckets.iter().map(|bytes| bytes.len() / ENTRY_BYTES).collect(),
            checksums: buckets.iter().map(|bytes| checksum(bytes)).collect(),
        });
        let length = (header.len() as u32).to_le_bytes();
        let mut pieces: Vec<&[u8]> = vec![MAGIC, &length, &header];
        pieces.extend(buckets.iter().map(Vec::as_slice));
        write_whole(path, &pieces)
    }

    /// The catalogue at this path, if there is a file.
    pub(super) fn open(path: &Path, order: &str) -> Result<Option<Self>> {
        let mut file = match File::open(path) {
            Ok(file) => file,
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            Err(error) => return Err(refusal(path, order, &format!("cannot be read ({error})"))),
        };
        let mut magic = [0; MAGIC.len()];
        if file.read_exact(&mut magic).is_err() || magic != MAGIC {
            return Err(refusal(path, order, "is not in a format that this version reads"));
        }
        let read = Self::after_magic(path, file).filter(|catalogue| catalogue.header.order == order);
        read.map(Some).ok_or_else(|| refusal(path, order, "is damaged"))
    }

    fn after_magic(path: &Path, mut file: File) -> Option<Self> {
        let mut length = [0; 4];
        file.read_exact(&mut length).ok()?;
        let mut sealed = Vec::new();
        (&file).take(u32::from_le_bytes(length).into()).read_to_end(&mut sealed).ok()?;
        let header: Header = unseal(&sealed)?;
        let start = MAGIC.len() + length.len() + sealed.len();
        let count = header.sizes.iter().try_fold(0, |sum: usize, &size| sum.checked_add(size))?;
        let is_whole = [header.sizes.len(), header.checksums.len()] == [BUCKETS; 2]
            && count <= MOST_GROUPS
            && file.metadata().ok()?.len() == (start + count * ENTRY_BYTES) as u64;
        is_whole.then(|| Self { path: path.into(), header, start })
    }

    pub(super) fn probes(&self) -> &[Probe] {
        &self.header.probes
    }

    pub(super) fn outdated(&self) -> Error {
        refusal(&self.path, &self.header.order, "was made with other ids than this version gives")
    }

    /// The number of a group of its order.
    pub(super) fn number(&self, key: u64) -> Result<u64> {
        let bytes = self.read_bucket(bucket(key));
        let bytes = bytes.ok_or_else(|| refusal(&self.path, &self.header.order, "is damaged"))?;
        let entry = bytes.chunks(ENTRY_BYTES).find(|entry| entry.starts_with(&key.to_le_bytes()[..KEY_BYTES]));
        let number = &entry.ok_or_else(|| self.outdated())?[KEY_BYTES..];
        Ok(number.iter().rev().fold(0, |number, &byte| (number << 8) | u64::from(byte)))
    }

    fn read_bucket(&self, bucket: usize) -> Option<Vec<u8>> {
        let before: usize = self.header.sizes[..bucket].iter().sum();
        let mut bytes = vec![0; self.header.sizes[bucket] * ENTRY_BYTES];
        let mut file = File::open(&self.path).ok()?;
        file.seek(SeekFrom::Start((self.start + before * ENTRY_BYTES) as u64)).ok()?;
        file.read_exact(&mut bytes).ok()?;
        (checksum(&bytes) == self.header.checksums[bucket]).then_some(bytes)
    }
}
