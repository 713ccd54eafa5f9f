//! The library's archives, through its public interface.

#[path = "../common/mod.rs"]
mod common;

mod adapters;
mod damage;
mod forged;
mod format;
mod limits;
mod ranges;
mod recovery;
mod round_trip;
mod support;
mod threads;
