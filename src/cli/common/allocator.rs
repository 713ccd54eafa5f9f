//! Ending with a message and an exit status when memory runs out, where Rust would abort.
//!
//! The regex engine and the standard collections cannot report a failed allocation. The decoders
//! can: they probe for their large buffers, and answer a refusal with fewer threads or an error.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;

use super::program;
use crate::cli::sys;

/// Decoders take up to this many bytes without probing, so no such failure is left to them.
const UNPROBED: usize = 256 << 10;

/// What a thread does when the system refuses it a large allocation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnRefusal {
    /// The allocation fails. A thread starts this way, since only decoders start threads.
    Fail,
    Exit,
}

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "wrongly raised for Windows")]
    static ON_REFUSAL: Cell<OnRefusal> = const { Cell::new(OnRefusal::Fail) };
}

impl OnRefusal {
    /// Holds for this thread during `work`, if the program's allocator is an [`ExitingAllocator`].
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        let before = ON_REFUSAL.replace(self);
        let result = work();
        ON_REFUSAL.set(before);
        result
    }
}

/// The system's allocator, for a program to name as its `#[global_allocator]`.
pub struct ExitingAllocator {
    /// The program's exit status after an error.
    pub status: u8,
}

impl ExitingAllocator {
    #[inline]
    fn check(&self, memory: *mut u8, size: usize) -> *mut u8 {
        if memory.is_null() && (size <= UNPROBED || ON_REFUSAL.get() == OnRefusal::Exit) {
            // Formatting would allocate, and so would the usual way to a Windows console.
            for text in [program::name(), ": out of memory\n"] {
                let _ = sys::stderr().write_all(text.as_bytes());
            }
            sys::clean_up_and_exit(self.status.into());
        }
        memory
    }
}

// SAFETY: each method passes its arguments and its caller's promises on to `System`, and returns
// what that does. `check` neither touches the memory nor unwinds.
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.check(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.check(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        self.check(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
