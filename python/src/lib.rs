//! `baer._core`, which the Python package wraps. Its types are in `baer/_core.pyi`.

mod answers;
mod census;
mod handle;
mod work;

/// A search makes and drops small matrices at a rate that the system's allocator serves badly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::answers::{automorphisms, canonical_forms, generating_maps, identify, isomorphism};
    #[pymodule_export]
    use crate::census::{Listing, classify, count};
    #[pymodule_export]
    use crate::handle::{Handle, read};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
