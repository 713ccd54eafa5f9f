//! Finding a pattern in a text, exactly or within an edit distance.
//!
//! The textbook forms work on slices of any symbol type: [`naive_search`], [`kmp_search`] with its
//! [`prefix_function`], and the [`DistanceTable`]. Two more are made for large inputs:
//! [`StreamSearch`] finds bytes in a stream, and [`ApproximatePattern`] finds text despite errors.

mod approximate;
mod character;
mod distance;
mod exact;
mod myers;

pub use approximate::ApproximatePattern;
pub use distance::{DistanceTable, Edit};
pub use exact::{Occurrences, StreamSearch, kmp_search, naive_search, prefix_function};
