//! Pinned ids.
