//! A hint that makes very large buffers cheaper to fill.

/// Below this size, huge pages would waste more than they save.
pub const LARGE: usize = 4 << 20;

/// Reserves room that will soon be filled. Huge pages spare it most of its page faults.
#[cold]
pub fn reserve_large(buffer: &mut Vec<u8>, additional: usize) {
    buffer.reserve(additional);
    ask_for_huge_pages(buffer);
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(buffer: &mut Vec<u8>) {
    // SAFETY: It only reads a value that the C library has had since start-up.
    let Ok(page_size @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else {
        return;
    };
    let page_offset = buffer.as_ptr().addr() % page_size;
    let first_page = buffer.as_mut_ptr().wrapping_sub(page_offset);
    // SAFETY: The range covers mapped pages only, and this advice never changes their contents.
    unsafe {
        libc::madvise(
            first_page.cast(),
            page_offset + buffer.capacity(),
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_buffer: &mut Vec<u8>) {}
