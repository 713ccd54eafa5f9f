//! Byte planes: byte 0 of every element in one stream, byte 1 in the next, and so on.
//!
//! In an array of numbers the high bytes are predictable and the low ones are noise. Apart, each
//! kind gets a code of its own. [`rows`] does this for elements of any width, and [`elements`] for
//! floats. A [`PlanesEstimate`] finds the [`stride`] and judges each form on a [`sample`].

mod candidate;
mod elements;
mod estimate;
mod layout;
mod rows;
mod sample;
mod stride;

pub(crate) use candidate::{ELEMENTS, PlanesCandidate, PlanesParams, ROWS};
pub(crate) use elements::ElementCoder;
pub(crate) use rows::RowCoder;
pub(crate) use sample::best_layout;
