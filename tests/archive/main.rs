//! The library's archives, through its public interface.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/forge.rs"]
mod forge;
#[path = "../common/payload.rs"]
mod payload;

mod adapters;
mod cuts;
mod faults;
mod format;
mod long;
mod memory;
mod patches;
mod ranges;
mod round_trip;
mod sizes;
mod support;
mod threads;
mod unfinished;
