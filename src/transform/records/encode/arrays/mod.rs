//! Arrays of integers: choosing a plan for each, and writing it.

mod estimate;
mod history;
mod planner;
mod tokens;
mod writer;

pub(super) use estimate::bits;
pub(super) use history::Site;
pub(super) use planner::Choice;
pub(super) use writer::{ArrayWriter, Needs};
