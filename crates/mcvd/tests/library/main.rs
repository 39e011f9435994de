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
mod plain_soft;
mod plug_in;
mod random_links;
mod rare;
mod reference;
mod refusals;
mod repeatable;
mod response;
mod sampler;
mod setup;
mod soft;
mod thresholds;
mod timing;
mod trace;
