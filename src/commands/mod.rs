//! One command a file.

pub mod ber;
pub mod channel;
pub mod code;
pub mod completions;
pub mod decode;
pub mod design;
pub mod encode;
pub mod information;
pub mod isi;
pub mod logic;
pub mod paper;
pub mod particles;
pub mod plot;
pub mod receive;
pub mod run;
pub mod trace;
pub mod transmit;
