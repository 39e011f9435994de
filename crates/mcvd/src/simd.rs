//! The choice of vector width.

use std::sync::OnceLock;

use fearless_simd::Level;

use crate::error::{Result, refuse};

/// The widest level that the processor has and `MCVD_SIMD` allows.
pub(crate) fn level() -> Result<Level> {
    static LEVEL: OnceLock<Result<Level>> = OnceLock::new();
    let cap = || std::env::var_os("MCVD_SIMD").unwrap_or_default();
    LEVEL.get_or_init(|| capped(&cap().to_string_lossy())).clone()
}

/// A bad `MCVD_SIMD` is refused where a run starts, and every width gives the same results.
pub(crate) fn level_or_widest() -> Level {
    level().unwrap_or_else(|_| Level::new())
}

pub(crate) fn capped(cap: &str) -> Result<Level> {
    let widest = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let (portable, avx2) =
        (widest.as_sse4_2().map(Level::Sse4_2), widest.as_avx2().map(Level::Avx2));
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let (portable, avx2) = (None, None);
    Ok(match cap.trim().to_ascii_lowercase().as_str() {
        "" | "avx512" => widest,
        "avx2" => avx2.unwrap_or(widest),
        "portable" => portable.unwrap_or(widest),
        _ => refuse!("MCVD_SIMD is {cap:?}; it must be portable, avx2 or avx512"),
    })
}
