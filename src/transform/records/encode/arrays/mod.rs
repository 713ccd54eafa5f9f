//! Arrays of integers: choosing a plan for each, and writing it.

mod estimate;
mod history;
mod plan;
mod planner;
mod tokens;
mod writer;

pub(super) use estimate::bits;
pub(super) use plan::Choice;
pub(super) use writer::ArrayWriter;
