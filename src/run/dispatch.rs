//! Spares a script of many rules most of its searches, by asking its index about the pattern space.

use super::space::Space;
use crate::compile::{OpId, RuleIndex};
use crate::script::RegexId;

/// A scan of the index costs about one search for each so many bytes, up to so many searches.
const BYTES_PER_SEARCH: usize = 48;
const MOST_SEARCHES: usize = 32;

pub struct Dispatcher<'a> {
    pub index: &'a RuleIndex,
    /// The indexed ops that can apply to the text last scanned, in order.
    candidates: Vec<OpId>,
    /// For each regex, the last scan that did not rule it out.
    stamps: Vec<u64>,
    scans: u64,
}

impl<'a> Dispatcher<'a> {
    pub fn new(index: &'a RuleIndex) -> Self {
        let stamp = |id| if index.filter.covers(id) { 0 } else { u64::MAX };
        Self {
            index,
            candidates: Vec::new(),
            stamps: (0..index.op_of_regex.len()).map(stamp).collect(),
            scans: 0,
        }
    }

    /// The first op from `id` on that could do anything. After each change of the text, ops are
    /// tried until that has cost as much as a scan, so neither choice can lose by much.
    #[inline]
    pub fn skip(&mut self, id: OpId, pattern: &mut Space, line: u64) -> OpId {
        if !pattern.is_scanned {
            pattern.visits += 1;
            if pattern.visits <= (pattern.text().len() / BYTES_PER_SEARCH).min(MOST_SEARCHES)
                || id + 1 >= self.index.next_unindexed.len()
            {
                return id;
            }
            self.scan(pattern, line);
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

    /// Whether a regex is sure not to match the pattern space.
    #[inline]
    pub fn rules_out(&self, regex: RegexId, pattern: &Space) -> bool {
        pattern.is_scanned && self.stamps[regex] < self.scans
    }

    #[inline(never)]
    fn scan(&mut self, pattern: &mut Space, line: u64) {
        let Self {
            index,
            candidates,
            stamps,
            scans,
        } = self;
        *scans += 1;
        candidates.clear();
        index.filter.candidates(pattern.text(), |regex| {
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
        pattern.is_scanned = true;
    }
}
