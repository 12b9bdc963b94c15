//! A group that a later reference must repeat can only hold text that occurs again.

use memchr::memmem;

/// A group shorter than this is quicker to try than to look for.
pub(super) const SHORTEST_TO_CHECK: usize = 16;

/// A bound on the end of any text from `start` that occurs again after itself. `text` must reach as far
/// as the whole match can. Adds the work to `steps`.
pub(super) fn furthest_end(text: &[u8], start: usize, steps: &mut usize) -> usize {
    /// `memmem` passes so many bytes in the time of one step of the backtracker.
    const BYTES_PER_STEP: usize = 16;
    let (mut length, mut again) = (4, start);
    // A longer text can only occur where its beginning does, or later.
    while let Some(wanted) = text[start..].get(..length) {
        again = again.max(start + length);
        let offset = memmem::find(&text[again..], wanted);
        *steps += length + offset.unwrap_or(text.len() - again) / BYTES_PER_STEP;
        let Some(offset) = offset else { break };
        (length, again) = (2 * length, again + offset);
    }
    start + length - 1
}

#[test]
fn the_bound_admits_a_text_that_recurs_and_little_more() {
    let text = b"-abcdefghij0123456789012345678901234567890abcdefghij";
    assert!((11..22).contains(&furthest_end(text, 1, &mut 0)));
    assert!(furthest_end(text, 0, &mut 0) < 4);
}
