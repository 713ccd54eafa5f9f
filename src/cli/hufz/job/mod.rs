//! One task from start to end: open, code, verify, commit.

mod benchmark;
mod codec;
mod diagnosis;
mod fingerprint;
mod outcome;
mod output;
mod pipe;
mod range;
mod reader;
mod resume;
mod source;
mod steps;
mod verify;

pub use codec::Codec;
pub use outcome::{Detail, Outcome, Sizes};
pub use output::leads_to_stdout;
pub use source::Source;
pub use steps::{open, run};
