//! The platform layer on Unix.

pub mod access;
mod changes;
mod extras;
pub mod folder;
pub mod holes;
pub mod limits;
pub mod names;
pub mod signals;
pub mod status;
pub mod streams;
pub mod terminal;
