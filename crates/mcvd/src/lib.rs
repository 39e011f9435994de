//! Channel coding for molecular communication via diffusion.
//!
//! A [`Link`] is a [`Code`], a [`Channel`], a receiver and a budget. An [`Estimator`] turns it
//! into an [`Estimate`]: error rates with their intervals. The library never prints and opens no
//! file.
//!
//! ```
//! use mcvd::{Counts, Estimator, Link};
//!
//! let link = Link::builder("ckm:4,5".parse()?).molecules(150).counts(Counts::Gaussian).build()?;
//! let estimate = Estimator::default().precision(0.1).estimate(&link)?;
//! assert!(1e-4 < estimate.ber_low() && estimate.ber_high() < 1e-3);
//! # Ok::<(), mcvd::Error>(())
//! ```

// Each group of modules uses only those above it.
mod error;

mod bits;
#[doc(hidden)]
pub mod clock;
mod halt;
mod key;
mod lanes;
pub mod limits;
mod names;
mod simd;

mod bcjr;
mod random;

mod channel;
mod code;

mod receiver;

mod link;
mod outcome;

mod execution;
mod wire;

mod estimate;

mod tune;

mod estimator;

#[doc(hidden)]
pub mod cluster;
mod design;
mod information;
mod logic;
mod particles;
mod trace;

pub use channel::{Channel, ChannelKind, Counts, Delay, Tail};
pub use code::{Code, Decoder, Family, Isi, StreamDecoder, StreamEncoder};
pub use design::{Design, Designer};
pub use error::{Error, Result};
#[doc(hidden)]
pub use estimator::revision::EarlierIdentity;
pub use estimator::{Estimator, StreamReceiver};
pub use execution::checkpoint::Checkpoint;
pub use execution::monitor::Monitor;
pub use information::{Information, InformationEstimator, Input, Limit};
pub use link::{Budget, Link, LinkBuilder, StreamTransmitter};
pub use logic::{Circuit, Gates, Product, SumOfProducts};
pub use outcome::{Estimate, Method, Stop};
pub use particles::{ParticleTaps, Particles};
pub use receiver::{CustomReceiver, Receiver, Threshold};
pub use trace::{Testbed, Trace, TracedSlot, Tracer};

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
