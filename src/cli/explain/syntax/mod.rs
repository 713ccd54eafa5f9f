//! Everything that reads what users type or save.
//!
//! It imports only the standard library, so that a fuzz target can include it by path.

pub mod list;
pub mod number;
pub mod text;

use std::fmt;

/// What is wrong with an argument. It may quote the argument, unescaped.
#[derive(Debug)]
pub struct SyntaxError(String);

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SyntaxError {}
