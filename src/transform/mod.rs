//! Reversible transforms, each of which turns a part of a block into byte streams.
//!
//! To the encoder a transform is a [`Candidate`], which estimates and writes [`Parts`].

mod bounds;
pub(crate) mod branches;
mod candidate;
pub(crate) mod decimals;
pub(crate) mod linear;
pub(crate) mod lz;
mod parts;
pub(crate) mod plain;
pub(crate) mod planes;
pub(crate) mod records;

use bounds::bounds;
pub(crate) use candidate::{Candidate, Estimate, STEP_LEN, Span};
pub(crate) use parts::{MAX_PART_LEN, Parts, Transform, TransformSet};
