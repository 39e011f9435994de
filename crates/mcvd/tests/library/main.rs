//! The library, tested through its public API.

mod cluster;
mod codes;
mod coverage;
mod design;
mod exact;
mod flow;
mod linear;
mod logic;
mod particles;
mod plain;
mod plug_in;
mod rare;
mod reference;
mod refusals;
mod repeatable;
mod response;
mod sampler;
mod setup;
mod thresholds;
mod trace;
