//! A group that a later reference must repeat can only hold text that occurs again.

use crate::tree::{Kind, NodeId, Tree};
use memchr::memmem;

/// A group shorter than this is quicker to try than to look for.
pub(crate) const SHORTEST_TO_CHECK: usize = 16;

/// The groups that every match sets once and then repeats.
pub(crate) fn recurring_groups(tree: &Tree) -> Vec<usize> {
    let (mut once, mut recurring) = (Vec::new(), Vec::new());
    let mut unvisited: Vec<NodeId> = vec![tree.root()];
    while let Some(node) = unvisited.pop() {
        match &tree[node].kind {
            Kind::Group(number, body) => {
                once.push(*number);
                unvisited.push(*body);
            }
            Kind::Concat(items) => unvisited.extend(items.iter().rev()),
            Kind::Reference { group, .. } if once.contains(group) => recurring.push(*group),
            _ => {}
        }
    }
    recurring
}

/// A bound on the end of any text from `start` that occurs again after itself. `text` must reach as far
/// as the whole match can. Adds the work to `steps`.
pub(crate) fn furthest_end(text: &[u8], start: usize, steps: &mut usize) -> usize {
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
