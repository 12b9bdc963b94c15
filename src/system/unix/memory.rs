//! Hints that make memory cheaper to fill. A huge page costs about as much as 32 small ones, and
//! stands for 512.

use super::kernel::ask_for_huge_pages;
use std::sync::atomic::{AtomicBool, Ordering};

const HUGE_PAGE: usize = 2 << 20;

/// Reserves room that will soon be filled.
#[cold]
pub fn reserve_large(buffer: &mut Vec<u8>, additional: usize) {
    /// What the C library puts before a block.
    const HEADER: usize = 32;
    if buffer.capacity() - buffer.len() < additional {
        // Only a mapping of whole huge pages is aligned to them, and keeps them when it moves.
        let size = (buffer.len() + additional).max(buffer.capacity() / 2 * 3);
        buffer.reserve_exact((size + HEADER).next_multiple_of(HUGE_PAGE) - HEADER - buffer.len());
    }
    ask_for_huge_pages(buffer.as_mut_ptr(), buffer.capacity());
}

static IS_HEAP_SETTLED: AtomicBool = AtomicBool::new(false);

/// To be called before a thread is started, since the allocator cannot be tuned beside one.
pub fn settle_heap() {
    IS_HEAP_SETTLED.store(true, Ordering::Relaxed);
}

/// To be told of each allocation. The first of some size shows that the run is no short one.
#[inline(always)]
pub fn note_request(size: usize) {
    /// A run that never asks for this much fills fewer small pages than a huge one costs.
    const SIZEABLE: usize = 48 << 10;
    if size >= SIZEABLE && !IS_HEAP_SETTLED.swap(true, Ordering::Relaxed) {
        put_heap_on_huge_pages();
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[cold]
fn put_heap_on_huge_pages() {
    use crate::system::terms::LARGE;
    use rustix::process::{Resource, getrlimit};
    /// It is only address space until it is used. A heap that outgrows it goes on in small pages.
    const RESERVED: i32 = 64 << 20;
    const USUAL_PADDING: i32 = 128 << 10;
    if [Resource::As, Resource::Data]
        .into_iter()
        .any(|kind| getrlimit(kind).current.is_some())
    {
        return;
    }
    // SAFETY: No other thread is running. These only tune the allocator, and take blocks from it that
    // nothing reads or writes.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * RESERVED);
        libc::mallopt(libc::M_TOP_PAD, RESERVED);
        // The top of the heap, where a block that is freed goes back to, must not yet be touched at
        // the next huge page.
        let probe = libc::malloc(2 * HUGE_PAGE).cast::<u8>();
        libc::mallopt(libc::M_TOP_PAD, USUAL_PADDING);
        if !probe.is_null() {
            // The second huge page is left out, which keeps a line-by-line script under 8 MB.
            let second = probe.align_offset(HUGE_PAGE) + HUGE_PAGE;
            ask_for_huge_pages(probe, second);
            ask_for_huge_pages(
                probe.wrapping_add(second + HUGE_PAGE),
                RESERVED as usize - second - HUGE_PAGE,
            );
            // What lies before the first huge page is given up, and being untouched takes no memory.
            std::hint::black_box(libc::realloc(
                probe.cast(),
                probe.align_offset(HUGE_PAGE).max(1),
            ));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn put_heap_on_huge_pages() {}
