//! Memory that ends at an inaccessible page, so that any access past it kills the test.

use std::ops::{Deref, DerefMut};
use std::ptr;

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags, mmap_anonymous, mprotect, munmap};

pub struct Guarded {
    mapping: *mut u8,
    /// The accessible bytes at the start of the mapping. The last `len` of them are in use.
    accessible: usize,
    len: usize,
}

impl Guarded {
    pub fn new(bytes: &[u8]) -> Self {
        let page = rustix::param::page_size();
        let accessible = bytes.len().next_multiple_of(page);
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: a fresh private mapping aliases nothing, and the guard is its last page.
        let mapping = unsafe {
            let mapping =
                mmap_anonymous(ptr::null_mut(), accessible + page, access, MapFlags::PRIVATE)
                    .unwrap();
            mprotect(mapping.byte_add(accessible), page, MprotectFlags::empty()).unwrap();
            mapping.cast()
        };
        let mut guarded = Self { mapping, accessible, len: bytes.len() };
        guarded.copy_from_slice(bytes);
        guarded
    }

    pub fn zeroed(len: usize) -> Self {
        Self::new(&vec![0; len])
    }

    pub fn chunks<const N: usize>(&mut self) -> &mut [[u8; N]] {
        self.as_chunks_mut().0
    }
}

impl Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: these bytes are mapped, initialised and borrowed through `self` alone.
        unsafe {
            std::slice::from_raw_parts(self.mapping.add(self.accessible - self.len), self.len)
        }
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`.
        unsafe {
            std::slice::from_raw_parts_mut(self.mapping.add(self.accessible - self.len), self.len)
        }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and no borrow of it outlives `self`.
        unsafe {
            munmap(self.mapping.cast(), self.accessible + rustix::param::page_size()).unwrap()
        }
    }
}
