//! Catalogues, which give the number of a group in the SmallGroups library from its id in scheme 2.

mod build;
mod file;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use build::Built;
use file::{Catalogue, Probe};

use super::input::Input;
use super::settings::{Rules, Settings};
use crate::format::{self, SmallGroup};
use crate::{BigUint, Error, Result, Scheme};

/// The catalogues that are built in, and those in a folder. The default has no folder.
#[derive(Debug, Default)]
pub struct Catalogues {
    folder: Option<PathBuf>,
    opened: Mutex<BTreeMap<BigUint, Arc<Catalogue>>>,
    /// The ids of built-in groups that have been worked out, by order and number.
    ids: Mutex<BTreeMap<(BigUint, u64), String>>,
}

impl Catalogues {
    /// With those in this folder.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..Self::default() }
    }

    /// With those in `BAER_DATA`, or else in `baer` in the user's data folder.
    pub fn of_user() -> Self {
        let variable = |name: &str| std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
        let data = match std::env::consts::OS {
            "windows" => variable("LOCALAPPDATA"),
            "macos" => variable("HOME").map(|home| home.join("Library/Application Support")),
            _ => variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share"))),
        };
        Self { folder: variable("BAER_DATA").or_else(|| Some(data?.join("baer"))), ..Self::default() }
    }

    fn path(&self, order: &BigUint) -> Option<PathBuf> {
        // The library has no larger order that is worth a file, and its name would be too long.
        self.folder.as_ref().filter(|_| order.bits() <= 256).map(|folder| folder.join(format!("{order}.catalogue")))
    }

    fn opened(&self) -> MutexGuard<'_, BTreeMap<BigUint, Arc<Catalogue>>> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of a group of this order, if there is a catalogue. Only then is `id` called, for its id in scheme 2.
    pub(super) fn number(
        &self,
        order: &BigUint,
        id: impl FnOnce() -> Result<String>,
        settings: &Settings,
    ) -> Result<Option<u64>> {
        if let Some(groups) = format::small_groups_of_order(order) {
            return self.among(groups, order, &id()?, settings).map(Some);
        }
        self.open(order, settings)?.map(|catalogue| catalogue.number(file::key(&id()?))).transpose()
    }

    /// The answer rests on the id of the library's own presentation, so outdated hints cost only time.
    fn among(&self, groups: &[SmallGroup], order: &BigUint, id: &str, settings: &Settings) -> Result<u64> {
        let ids = || self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        let hash = id.split_once('-').map_or(id, |(_, hash)| hash);
        let numbered = groups.iter().zip(1..);
        let hinted = numbered.clone().filter(|(group, _)| hash.starts_with(group.hint));
        for (group, number) in hinted.chain(numbered) {
            let known = ids().get(&(order.clone(), number)).cloned();
            let own = known.map_or_else(|| id_of_code(group.code, order, settings), Ok)?;
            let is_found = own == id;
            ids().insert((order.clone(), number), own);
            if is_found {
                return Ok(number);
            }
        }
        Err(Error::Internal(format!("no group of order {order} in the library has the id {id}")))
    }

    fn open(&self, order: &BigUint, settings: &Settings) -> Result<Option<Arc<Catalogue>>> {
        if let Some(catalogue) = self.opened().get(order) {
            return Ok(Some(catalogue.clone()));
        }
        let Some(path) = self.path(order) else { return Ok(None) };
        let Some(catalogue) = Catalogue::open(&path, &order.to_string())? else { return Ok(None) };
        if !are_current(catalogue.probes(), order, settings)? {
            return Err(catalogue.outdated());
        }
        Ok(Some(self.opened().entry(order.clone()).or_insert(Arc::new(catalogue)).clone()))
    }
}

/// The id in scheme 2 of GAP's `PcGroupCode(code, order)`.
fn id_of_code(code: &str, order: &BigUint, settings: &Settings) -> Result<String> {
    let settings = Settings { control: settings.control.child(), ..Settings::default() };
    let group = Input::from(format::read_code(code, order, &settings.control)?);
    Ok(group.form(Rules::Of(Scheme::Two), &settings)?.id)
}

fn are_current(probes: &[Probe], order: &BigUint, settings: &Settings) -> Result<bool> {
    for probe in probes {
        if file::key(&id_of_code(&probe.code, order, settings)?) != probe.key {
            return Ok(false);
        }
    }
    Ok(true)
}
