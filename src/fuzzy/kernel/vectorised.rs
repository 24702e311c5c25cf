//! Has the compiler vectorise plain loops for the widest registers that this processor has.

#![allow(unsafe_code)]

use super::Level;

/// Runs `job`, compiled once for each instruction set. That reaches only as far as it is `#[inline(always)]`.
#[inline(always)]
pub(in crate::fuzzy) fn vectorised<T>(job: impl FnOnce() -> T) -> T {
    match Level::best() {
        // SAFETY: the level proves the features.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => unsafe { with_avx512(job) },
        // SAFETY: the level proves the features.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(_) => unsafe { with_avx2(job) },
        Level::Portable => job(),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw,avx512vbmi,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx512<T>(job: impl FnOnce() -> T) -> T {
    job()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<T>(job: impl FnOnce() -> T) -> T {
    job()
}
