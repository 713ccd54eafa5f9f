//! The platform layer: every call that differs between operating systems is behind it.
//!
//! This file lists what each system must supply, and [`types`] holds what they share.

mod types;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

#[cfg(not(any(unix, windows)))]
compile_error!("the programs run on Unix and Windows: a port supplies what sys/mod.rs lists");

pub use system::access::{Handover, copy_access, copy_times};
pub use system::folder::Folder;
pub use system::holes::{HOLES_ARE_ZEROS, next_data, position_for_holes};
pub use system::limits::{address_space_limit, memory_left, open_file_limit};
pub use system::names::{expand_wildcards, is_same_suffix, path_from_bytes};
pub use system::signals::{
    clean_up_and_exit, die_of_closed_pipe, prepare_process, with_temporaries,
};
pub use system::status::Status;
pub use system::streams::{
    POLL_IS_EXACT, close, descriptor_named, enlarge_pipe, stderr, stdin, stdout, sync,
    wait_until_ready,
};
pub use system::terminal::{terminal_obeys_escapes, terminal_width, writer};
pub use types::{Access, Direction, FileId, Kind, Links};
