//! Finding a pattern in a text, exactly or within an edit distance.
//!
//! The textbook forms work on slices of any symbol type: [`naive_search`], [`kmp_search`] with its
//! [`prefix_function`], and the [`DistanceTable`].

mod distance;
mod exact;

pub use distance::{DistanceTable, Edit};
pub use exact::{Occurrences, kmp_search, naive_search, prefix_function};
