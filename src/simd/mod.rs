//! Sixteen 32-bit lanes on every instruction set, chosen at run time. The only `unsafe` code.
//!
//! A kernel is written once with [`kernel!`], over [`Ints`], [`Floats`] and [`Mask`]. No level fuses a multiply
//! with an add, so all levels give the same bits.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod elementary;
mod lanes;
mod portable;
mod scalar;
#[cfg(test)]
mod tests;
mod vectors;

pub use lanes::{LANES, Lanes, vectors, vectors_mut};
pub use vectors::{Floats, Ints, Mask};

/// An instruction set that this processor has: only detection can make the x86 variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SimdLevel {
    Scalar(scalar::Scalar),
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl SimdLevel {
    pub const SCALAR: Self = Self::Scalar(scalar::Scalar);

    /// Every level this processor runs, slowest first.
    pub fn supported() -> Vec<Self> {
        let levels = [Self::SCALAR, Self::Portable(portable::Portable)].into_iter();
        #[cfg(target_arch = "x86_64")]
        let levels = levels
            .chain(avx2::Avx2::detect().map(Self::Avx2))
            .chain(avx512::Avx512::detect().map(Self::Avx512));
        levels.collect()
    }

    pub fn best() -> Self {
        Self::supported().pop().unwrap_or(Self::SCALAR)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar(_) => "scalar",
            Self::Portable(_) => "wide",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
        }
    }
}

/// Defines `fn name(level: SimdLevel, arguments...)`, whose body is compiled once for each level and
/// gets that level's [`Lanes`] as its first parameter. Plain loops in the body vectorise at that level too.
///
/// It may have one `const` parameter, which its arguments must imply. Call it with parentheses, so that rustfmt formats the body.
/// Helpers and closures that touch vectors must be `#[inline(always)]`, or they lose the instruction set.
macro_rules! kernel {
    ($(#[$meta:meta])* $visibility:vis fn $name:ident$(<const $size:ident: usize>)?($lanes:ident: impl Lanes $(, $argument:ident: $type:ty)* $(,)?) $(-> $output:ty)? $body:block) => {
        $(#[$meta])*
        $visibility fn $name$(<const $size: usize>)?(level: $crate::simd::SimdLevel $(, $argument: $type)*) $(-> $output)? {
            use $crate::simd::{Lanes, SimdLevel};
            #[inline(always)]
            fn body<L: Lanes $(, const $size: usize)?>($lanes: L $(, $argument: $type)*) $(-> $output)? $body
            match level {
                SimdLevel::Scalar(lanes) => body(lanes $(, $argument)*),
                SimdLevel::Portable(lanes) => body(lanes $(, $argument)*),
                #[cfg(target_arch = "x86_64")]
                SimdLevel::Avx2(lanes) => lanes.enter(#[inline(always)] move || body(lanes $(, $argument)*)),
                #[cfg(target_arch = "x86_64")]
                SimdLevel::Avx512(lanes) => lanes.enter(#[inline(always)] move || body(lanes $(, $argument)*)),
            }
        }
    };
}
pub(crate) use kernel;

/// How many places ahead of a scattered access to ask for its cache line: about as many misses as a core keeps
/// in flight. A guess, not tuned.
pub const PREFETCH_AHEAD: usize = 32;

/// Asks for `value`'s cache line ahead of a scattered access.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch changes no memory.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}
