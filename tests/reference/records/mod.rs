//! The records transform: what it gains, what it restores, and what its decoders refuse.

mod awkward;
mod forged;
mod gains;
#[cfg(feature = "cli")]
mod programs;
mod samples;
