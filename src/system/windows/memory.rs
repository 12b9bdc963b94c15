//! Large pages take a privilege, so the heap is left as it is.

#[cold]
pub fn reserve_large(buffer: &mut Vec<u8>, additional: usize) {
    if buffer.capacity() - buffer.len() < additional {
        buffer.reserve_exact(additional.max(buffer.capacity() / 2));
    }
}

pub fn settle_heap() {}

#[inline(always)]
pub fn note_request(_size: usize) {}
