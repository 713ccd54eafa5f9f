//! What the programs share: reading command lines, messages, the standard streams, JSON and
//! walking folders.

pub mod allocator;
pub mod cause;
pub mod digits;
pub mod escape;
pub mod json;
pub mod place;
pub mod program;
pub mod streams;
pub mod units;
pub mod usage;
pub mod walk;
