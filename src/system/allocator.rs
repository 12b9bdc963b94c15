//! Makes running out of memory a diagnostic and a status, where Rust would abort.

use super::platform::{HEAP, memory, signals};
use std::alloc::{GlobalAlloc, Layout};

/// The allocator of the `sed` binary. It ends the process when the system's fails.
pub struct Allocator;

#[inline(always)]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        signals::die(b"sed: memory exhausted\n");
    }
    memory
}

// SAFETY: Each method passes its arguments on to the system's allocator, and its result back.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        memory::note_request(layout.size());
        // SAFETY: The caller's promises are the ones that this needs.
        checked(unsafe { HEAP.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        memory::note_request(layout.size());
        // SAFETY: As for `alloc`.
        checked(unsafe { HEAP.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        memory::note_request(size);
        // SAFETY: As for `alloc`.
        checked(unsafe { HEAP.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: As for `alloc`.
        unsafe { HEAP.dealloc(memory, layout) }
    }
}
