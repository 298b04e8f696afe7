//! The limit on the size of a p-group of any class.

use crate::{Error, Result};

/// The n of the largest order p^n. It bounds the p-class too.
pub(crate) const LENGTH: usize = 512;

pub(crate) fn check_length(length: usize) -> Result<()> {
    if length > LENGTH {
        return Err(Error::Invalid(format!(
            "the order is at least p^{length}, and the limit for a group of p-class 3 or more is p^{LENGTH}"
        )));
    }
    Ok(())
}
