//! The clock that estimates run under. WebAssembly has none of its own, so its host lends one.

#[cfg(not(target_arch = "wasm32"))]
pub(crate) use std::time::Instant;

#[cfg(target_arch = "wasm32")]
pub use lent::{Instant, lend};

#[cfg(target_arch = "wasm32")]
mod lent {
    use std::ops::Add;
    use std::sync::OnceLock;
    use std::time::Duration;

    static SECONDS: OnceLock<fn() -> f64> = OnceLock::new();

    /// Sets the clock: seconds since any fixed moment, which never run backwards.
    pub fn lend(seconds: fn() -> f64) {
        SECONDS.get_or_init(|| seconds);
    }

    /// What is used of [`std::time::Instant`].
    #[derive(Clone, Copy)]
    pub struct Instant(f64);

    impl Instant {
        pub(crate) fn now() -> Self {
            Self(SECONDS.get().expect("the host has lent its clock")())
        }

        pub(crate) fn elapsed(&self) -> Duration {
            Duration::from_secs_f64((Self::now().0 - self.0).max(0.0))
        }
    }

    impl Add<Duration> for Instant {
        type Output = Self;

        fn add(self, time: Duration) -> Self {
            Self(self.0 + time.as_secs_f64())
        }
    }
}
