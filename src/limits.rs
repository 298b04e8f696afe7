//! The limits on the size of a space, and the check that memory can be had.

use crate::{Error, Result};

/// Generators of a group, and the size n of a space.
pub(crate) const GENERATORS: usize = 4096;
/// Entries n^2 m of a space, and entries of all the permutations or matrices that generate a group.
pub(crate) const ENTRIES: usize = 1 << 27;

/// Refuses a space of m matrices of size n that is past the limits or would not fit in memory.
pub(crate) fn check_space(n: usize, m: usize) -> Result<()> {
    if n > GENERATORS {
        return Err(Error::Invalid(format!("n = {n} is more than the limit of {GENERATORS}")));
    }
    if (n * n).saturating_mul(m) > ENTRIES {
        return Err(Error::Invalid(format!("{m} matrices of size {n} have more than the limit of 2^27 entries")));
    }
    check_memory(8 * n * n * m)
}

/// Fails unless `bytes` more can be allocated. A failed allocation aborts, so large ones are tried out first.
pub(crate) fn check_memory(bytes: usize) -> Result<()> {
    if bytes <= 1 << 20 || can_be_had(bytes) { Ok(()) } else { Err(Error::Invalid(shortage(bytes))) }
}

/// Gives up, before it starts, work on valid input that would hold `count` matrices of `entries` entries each.
pub(crate) fn check_room(count: usize, entries: usize) -> Result<()> {
    let bytes = count.saturating_mul(entries).saturating_mul(size_of::<u32>());
    if bytes < LARGE || can_be_had(bytes) { Ok(()) } else { Err(Error::Undecided(shortage(bytes))) }
}

/// Below so many bytes, asking the system would cost more than the work.
const LARGE: usize = 32 << 20;

fn shortage(bytes: usize) -> String {
    format!("there is not enough memory: this needs about {} MiB more", bytes >> 20)
}

fn can_be_had(bytes: usize) -> bool {
    if bytes >= LARGE && free_memory().is_some_and(|free| bytes > free) {
        return false;
    }
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&trial);
    is_granted
}

/// What the machine and the container have left, if they say. Linux grants more, and kills the process that uses it.
fn free_memory() -> Option<usize> {
    let figure = |path: &str, key: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse::<usize>().ok())
    };
    let kibibytes = figure("/proc/meminfo", "MemAvailable:")? + figure("/proc/meminfo", "SwapFree:").unwrap_or(0);
    let own = figure("/proc/self/status", "VmRSS:").unwrap_or(0).saturating_mul(1024);
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = std::path::Path::new(groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/"));
    let caps =
        group.ancestors().filter_map(|group| figure(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""));
    caps.map(|cap| cap.saturating_sub(own)).chain([kibibytes.saturating_mul(1024)]).min()
}

#[test]
fn work_that_cannot_fit_is_undecided() {
    assert_eq!(check_room(3, 1000), Ok(()));
    assert!(matches!(check_room(1 << 30, 1 << 30), Err(Error::Undecided(cause)) if cause.contains("memory")));
}
