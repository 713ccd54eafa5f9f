//! The platform layer on Windows. `docs/limits.md` lists what it does without.

pub mod access;
mod calls;
mod changes;
pub mod folder;
pub mod holes;
pub mod limits;
pub mod names;
pub mod signals;
pub mod status;
pub mod streams;
pub mod terminal;
