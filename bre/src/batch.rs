//! Many matches at a time, and the one rule for which matches count.

use crate::Span;
use crate::tagged::GroupMask;

/// What a [`Batch`] is to hold. Without a [record separator](crate::Options::record_separator) the
/// subject is one record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wanted {
    /// Every match from left to right, except an empty one that touches the one before.
    #[default]
    Matches,
    /// Of those, the one with this number in each record, counting from 1.
    Only(u64),
    /// Of those, the ones from this number on in each record.
    From(u64),
    /// Each record that holds a match, without its separator.
    Records,
}

/// Some successive results of one [`Search`](crate::Search), and where it is to go on.
///
/// ```
/// use bre::{Batch, Options, Regex, Syntax, Wanted};
///
/// let mut searcher = Regex::new(b"a(b*)", &Options::new(Syntax::Extended))?.searcher();
/// let mut search = searcher.search(b"abb a");
/// let (mut batch, mut spans) = (Batch::default(), Vec::new());
/// batch.restart(Wanted::Matches, 1);
/// while search.next_batch(&mut batch)? {
///     spans.extend_from_slice(batch.spans());
/// }
/// assert_eq!(spans, [0..3, 1..3, 4..5, 5..5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Batch {
    pub(crate) wanted: Wanted,
    /// How many groups follow each match.
    pub(crate) groups: usize,
    pub(crate) spans: Vec<Span>,
    pub(crate) cursor: Cursor,
    pub(crate) mask: GroupMask,
    pub(crate) counts_by_record: bool,
    pub(crate) is_finished: bool,
}

/// How far the matches of a subject have been taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// No more are wanted that start before this.
    pub(crate) from: usize,
    /// Nor any that end before this.
    earliest_end: usize,
    /// Where the record after that of the last match starts, and that match's number in its own.
    next_record: usize,
    number: u64,
}

impl Batch {
    /// Prepares for a new subject. Each match is to come with its first `groups` groups.
    #[inline]
    pub fn restart(&mut self, wanted: Wanted, groups: usize) {
        self.wanted = wanted;
        self.groups = if wanted == Wanted::Records { 0 } else { groups };
        self.spans.clear();
        self.cursor = Cursor::default();
        (self.mask, self.counts_by_record, self.is_finished) = (GroupMask::MAX, true, false);
    }

    /// Lets any group be wrong unless bit `n - 1` is set for its number `n`, which saves work.
    #[inline]
    pub fn need_only(&mut self, groups: u16) {
        self.mask = groups;
    }

    /// Counts matches through the whole subject, even if it has records.
    #[inline]
    pub fn count_across_records(&mut self) {
        self.counts_by_record = false;
    }

    /// Passes over the matches that start before an offset.
    #[inline]
    pub fn skip_to(&mut self, offset: usize) {
        self.cursor = Cursor::at(offset);
    }

    /// Whether it is known that another batch would be empty.
    #[inline]
    pub fn is_last(&self) -> bool {
        self.is_finished
    }

    /// Each match followed by its groups, or each record. A group that took no part is empty.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }
}

impl Cursor {
    #[inline]
    pub(crate) fn at(from: usize) -> Self {
        Self {
            from,
            ..Self::default()
        }
    }

    /// Whether it has passed no match.
    pub(crate) fn is_fresh(&self) -> bool {
        self.earliest_end == 0
    }

    #[inline]
    pub(crate) fn finish(&mut self, text: &[u8]) {
        self.from = text.len() + 1;
    }

    #[inline]
    pub(crate) fn is_finished(&self, text: &[u8]) -> bool {
        self.from > text.len()
    }

    /// How far the search has got. The rest of a last record that has had its match does not count.
    pub(crate) fn progress(&self, text: &[u8]) -> usize {
        if self.next_record > text.len() {
            self.earliest_end
        } else {
            self.from
        }
    }

    /// Where to search next, if another match could be wanted.
    pub fn resume_at(&self, text: &[u8]) -> Option<usize> {
        Some(self.from).filter(|_| !self.is_finished(text))
    }

    /// Whether a match counts. An empty one that touches the one before does not.
    #[inline(always)]
    pub fn counts(&self, span: &Span) -> bool {
        span.end >= self.earliest_end
    }

    /// Moves past a match, and returns the span to report for it, if any.
    #[inline(always)]
    pub fn pass(
        &mut self,
        span: Span,
        wanted: Wanted,
        text: &[u8],
        separator: Option<u8>,
    ) -> Option<Span> {
        debug_assert!(self.from <= span.start && span.start <= span.end);
        let is_new = self.counts(&span);
        self.from = span.end.max(span.start + 1);
        self.earliest_end = span.end + 1;
        if wanted == Wanted::Matches || !is_new {
            return is_new.then_some(span);
        }
        if span.start >= self.next_record {
            (self.next_record, self.number) = (record_end(text, span.end, separator) + 1, 0);
        }
        self.number += 1;
        match wanted {
            Wanted::Only(number) | Wanted::From(number) if self.number < number => None,
            Wanted::Matches | Wanted::From(_) => Some(span),
            Wanted::Only(_) => {
                self.from = self.next_record;
                Some(span)
            }
            Wanted::Records => {
                self.from = self.next_record;
                Some(record_start(text, span.start, separator)..self.next_record - 1)
            }
        }
    }
}

#[inline]
fn record_start(text: &[u8], at: usize, separator: Option<u8>) -> usize {
    match (separator, &text[..at]) {
        (Some(separator), [.., last]) if *last == separator => at,
        (Some(separator), before) => memchr::memrchr(separator, before).map_or(0, |end| end + 1),
        (None, _) => 0,
    }
}

/// The end of the record that holds `at`, beyond which no match from there goes.
#[inline(always)]
pub(crate) fn record_end(text: &[u8], at: usize, separator: Option<u8>) -> usize {
    match (separator, &text[at..]) {
        (Some(separator), [next, ..]) if *next == separator => at,
        (Some(separator), rest) => at + memchr::memchr(separator, rest).unwrap_or(rest.len()),
        (None, _) => text.len(),
    }
}
