//! A count of work that does not depend on the machine, and a limit on it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Error;

/// Why a search stopped without a result.
#[derive(Debug)]
pub(crate) enum Stop {
    /// Only [`Budget::within`] takes this up. It never hides an error, and never reaches a user.
    OverBudget,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::OverBudget => Self::Internal("a search without a budget ran over it".into()),
            Stop::Failed(error) => error,
        }
    }
}

/// In nodes. The sums saturate, which can only make a search wait.
pub(crate) struct Budget {
    spent: AtomicU64,
    limit: AtomicU64,
    /// The last work that did not fit.
    declined: AtomicU64,
}

impl Budget {
    pub(super) fn unlimited() -> Self {
        Self { spent: AtomicU64::new(0), limit: AtomicU64::new(u64::MAX), declined: AtomicU64::new(0) }
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Fails unless there is room for this many nodes.
    pub(crate) fn afford(&self, nodes: u64) -> Result<(), Stop> {
        if self.spent().saturating_add(nodes) > self.limit.load(Relaxed) {
            self.declined.store(nodes.max(1), Relaxed);
            return Err(Stop::OverBudget);
        }
        Ok(())
    }

    /// Announces work that costs as much as this many nodes.
    pub(crate) fn spend(&self, nodes: u64) -> Result<(), Stop> {
        self.afford(nodes)?;
        self.spent.fetch_add(nodes, Relaxed);
        Ok(())
    }

    /// Runs `work` with an allowance. If that is too small, gives how many nodes are needed at least.
    pub(crate) fn within<T>(
        &self,
        allowance: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Result<T, u64>, Stop> {
        let before = self.spent();
        self.limit.store(before.saturating_add(allowance), Relaxed);
        let result = work();
        self.limit.store(u64::MAX, Relaxed);
        match (result, self.declined.swap(0, Relaxed)) {
            (Err(Stop::OverBudget), declined @ 1..) => Ok(Err((self.spent() - before).saturating_add(declined))),
            (result, _) => result.map(Ok),
        }
    }
}

#[test]
fn a_spent_budget_hides_no_error() {
    let budget = Budget::unlimited();
    let fault = Error::Internal("a fault".into());
    assert!(matches!(budget.within(3, || budget.spend(2).and_then(|()| budget.spend(5))), Ok(Err(7))));
    let both = budget.within(3, || budget.spend(5).map_err(|_| fault.clone().into()));
    assert!(matches!(both, Err(Stop::Failed(error)) if error == fault));
}
