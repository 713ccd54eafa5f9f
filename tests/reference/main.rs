//! The reference coder against the fast path, and both against payloads that no encoder writes.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/forge.rs"]
mod forge;
#[path = "../common/payload.rs"]
mod payload;

#[path = "../common/arrays.rs"]
mod arrays;

mod container;
mod decoders;
mod extended;
mod filters;
mod inputs;
#[path = "../fixtures/layouts.rs"]
mod layouts;
mod lz;
mod mutated;
mod numbers;
mod records;
mod refused;
mod round_trip;
mod streaming;
mod unusual;
