//! The vector instructions that this processor has, chosen at run time.

use fearless_simd::Level;

/// Evaluates `$body` with `$simd` bound to a token for `$level`. The body must be inlined into it,
/// or it is compiled for the baseline. AVX-512 runs the AVX2 code, which keeps the program small.
macro_rules! with_vectors {
    ($level:expr, $simd:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            level if let Some($simd) = level.as_avx2() => {
                fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
            }
            #[cfg(target_arch = "x86_64")]
            level if let Some($simd) = level.as_sse4_2() => {
                fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
            }
            _ => fearless_simd::dispatch!(const { fearless_simd::Level::baseline() }, $simd => $body),
        }
    };
}
pub(crate) use with_vectors;

#[inline(always)]
pub(crate) fn best_level() -> Level {
    Level::new()
}

/// Each path that this processor can run.
#[cfg(test)]
pub(crate) fn all_levels() -> Vec<Level> {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_sse4_2().map(Level::Sse4_2));
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}
