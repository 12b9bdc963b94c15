//! Spares a script of many rules most of its searches, by asking its index about the pattern space.

use super::range::RangeState;
use super::space::Space;
use crate::compile::{Op, OpId, RuleIndex};
use crate::script::{RegexId, Selector};
use crate::text::bytes::LONG;
use std::collections::BTreeSet;

/// About how many searches of a text of this length cost as much as one scan of the index.
fn searches_per_scan(length: usize) -> usize {
    (40 + 2 * length) / (20 + length / 48)
}

pub struct Dispatcher<'a> {
    pub index: &'a RuleIndex,
    /// The indexed ops that can apply to the text last scanned, in order.
    candidates: Vec<OpId>,
    /// For each regex, the last scan that did not rule it out.
    stamps: Vec<u64>,
    scans: u64,
    /// The op after the last change of the text, and a running mean of the ops between changes.
    last_change: OpId,
    mean_gap: usize,
    /// The indexed ranges that are not known to be closed.
    open_ranges: BTreeSet<OpId>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(index: &'a RuleIndex, ops: &[Op<'_>]) -> Self {
        let is_range = |&id: &OpId| matches!(ops[id].selector, Selector::Range(..));
        let stamp = |id| if index.filter.covers(id) { 0 } else { u64::MAX };
        Self {
            index,
            candidates: Vec::new(),
            stamps: (0..index.op_of_regex.len()).map(stamp).collect(),
            scans: 0,
            last_change: 0,
            mean_gap: ops.len(),
            open_ranges: index
                .op_of_regex
                .iter()
                .flatten()
                .copied()
                .filter(is_range)
                .collect(),
        }
    }

    /// The first op from `id` on that could do anything.
    #[inline]
    pub fn skip(&mut self, id: OpId, pattern: &mut Space, block: &[u8], line: u64) -> OpId {
        if !pattern.notes.is_scanned {
            if !self.is_scan_due(id, pattern) {
                return id;
            }
            self.scan(pattern, block, line);
        }
        let unindexed = self.index.next_unindexed[id];
        if unindexed == id {
            return id;
        }
        let candidate = self
            .candidates
            .get(self.candidates.partition_point(|&op| op < id));
        candidate.map_or(unindexed, |&op| op.min(unindexed))
    }

    /// A scan serves only until the text changes. So it is made at once if changes have been far
    /// apart, and else once trying op after op has cost more, which bounds the loss either way.
    fn is_scan_due(&mut self, id: OpId, pattern: &mut Space) -> bool {
        let (end, cost) = (
            self.index.next_unindexed.len() - 1,
            searches_per_scan(pattern.len()),
        );
        pattern.notes.visits = pattern.notes.visits.saturating_add(1);
        if pattern.notes.visits == 1 {
            let gap = if id > self.last_change { id } else { end } - self.last_change;
            // A scan of a long text is dear, so there one short gap is warning enough.
            let weight = if pattern.len() > LONG { 0 } else { 3 };
            (self.last_change, self.mean_gap) = (id, (weight * self.mean_gap + gap) / (weight + 1));
        }
        end - id > cost && (self.mean_gap > cost || pattern.notes.visits as usize > 2 * cost)
    }

    /// To be told of each range whose addresses have just been tried.
    pub fn note_range(&mut self, id: OpId, state: RangeState) {
        match state {
            _ if self.index.next_unindexed[id] == id => false,
            RangeState::Open(_) | RangeState::OpenUnlessLast(_) => self.open_ranges.insert(id),
            RangeState::Waiting | RangeState::Closed => self.open_ranges.remove(&id),
        };
    }

    /// Whether a regex is sure not to match the pattern space.
    #[inline]
    pub fn rules_out(&self, regex: RegexId, pattern: &Space) -> bool {
        pattern.notes.is_scanned && self.stamps[regex] < self.scans
    }

    #[inline(never)]
    fn scan(&mut self, pattern: &mut Space, block: &[u8], line: u64) {
        let Self {
            index,
            candidates,
            stamps,
            scans,
            open_ranges,
            ..
        } = self;
        *scans += 1;
        candidates.clear();
        candidates.extend(open_ranges.iter());
        index.filter.candidates(pattern.text(block), |regex| {
            if std::mem::replace(&mut stamps[regex], *scans) != *scans {
                candidates.extend(index.op_of_regex[regex]);
            }
        });
        let from_line =
            &index.ops_by_line[index.ops_by_line.partition_point(|entry| entry.0 < line)..];
        candidates.extend(
            from_line
                .iter()
                .take_while(|entry| entry.0 == line)
                .map(|entry| entry.1),
        );
        candidates.sort_unstable();
        pattern.notes.is_scanned = true;
    }
}
