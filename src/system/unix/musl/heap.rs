//! musl's allocator takes and gives back a few pages at a time, which makes a script of a thousand
//! rules three times as slow. So it keeps only the large blocks, which it can grow without copying.

use crate::system::terms::LARGE;
use dlmalloc::GlobalDlmalloc;
use std::alloc::{GlobalAlloc, Layout, System};

pub struct Heap;

/// Calls a method of the allocator that has the blocks of this size.
macro_rules! by_size {
    ($size:expr, $method:ident($($argument:expr),*)) => {
        match $size < LARGE {
            true => GlobalDlmalloc.$method($($argument),*),
            false => System.$method($($argument),*),
        }
    };
}

// SAFETY: A block's size says which allocator has it, and callers must give the size that it has.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller's promises are the ones that this needs.
        unsafe { by_size!(layout.size(), alloc(layout)) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: As for `alloc`.
        unsafe { by_size!(layout.size(), alloc_zeroed(layout)) }
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if (layout.size() < LARGE) == (size < LARGE) {
            // SAFETY: As for `alloc`.
            return unsafe { by_size!(size, realloc(memory, layout, size)) };
        }
        // SAFETY: The caller vouches for the new size. Both blocks hold what is copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(memory, layout.size().min(size));
                self.dealloc(memory, layout);
            }
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: As for `alloc`.
        unsafe { by_size!(layout.size(), dealloc(memory, layout)) }
    }
}
