//! Runs a kernel with the widest instruction set that the processor has.
//!
//! Kernels are safe loops over fixed arrays. Each is inlined into one function per instruction set, where the
//! compiler turns the loops into vector code. All sets compute the same values.

#![allow(unsafe_code)]

use std::sync::LazyLock;

/// A computation whose `run` is `#[inline(always)]`, down to its inner loops.
pub(super) trait Kernel {
    type Output;
    /// Whether wider instructions help.
    const VECTOR: bool;
    fn run(self) -> Self::Output;
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Isa {
    /// From the narrowest to the widest.
    pub(crate) fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            let wide = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl");
            return [Level::Portable, Level::Avx2].into_iter().chain(wide.then_some(Level::Avx512)).map(Self).collect();
        }
        vec![Self(Level::Portable)]
    }

    #[inline]
    pub(crate) fn best() -> Self {
        static BEST: LazyLock<Isa> = LazyLock::new(|| Isa::available().pop().unwrap_or(Isa(Level::Portable)));
        *BEST
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        if const { !K::VECTOR } {
            return portable(kernel);
        }
        match self.0 {
            Level::Portable => portable(kernel),
            // SAFETY: only `available` makes this level, after it has detected the feature.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512(kernel) },
        }
    }
}

/// Marks a loop body that is vector code already. The compiler would otherwise also vectorise the loop, lane by lane.
#[inline(always)]
pub(super) fn across_lanes() {
    // SAFETY: the block is empty.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,avx512f,avx512bw,avx512dq,avx512vl")]
fn avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run()
}
