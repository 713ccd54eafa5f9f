//! The records transform: what it gains, what it restores, and what its decoders refuse.

mod awkward;
mod extended;
mod forged;
mod gains;
mod kinds;
#[cfg(feature = "cli")]
mod programs;
mod samples;
