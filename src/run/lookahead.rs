//! A regex's matches in the lines ahead, found in one search of the block.
//!
//! One search of many lines costs far less than one for each. But a regex that is tried on only a few
//! of the lines would be searched for in vain in the others, so how far it looks follows how much
//! of the last look was of use.

use bre::{Batch, Searcher, Span};

/// The bytes that one look covers grow from the first to the second.
const SHORTEST_REACH: usize = 1 << 10;
const LONGEST_REACH: usize = 64 << 10;
/// A look ends early at this many spans, which keeps them in the processor's cache.
const MOST_SPANS: usize = 4096;
/// After a look that did not pay, lines are searched singly: twice as many each time, up to this.
const LONGEST_PAUSE: u32 = 1 << 14;

#[derive(Debug)]
pub struct Lookahead {
    /// It takes a text for many lines.
    pub searcher: Searcher,
    /// Each match with its groups, as offsets in the block. Those before `next` have been passed.
    spans: Vec<Span>,
    next: usize,
    /// The lines that the last look covered. It knows nothing once the block has changed.
    covered: Span,
    is_stale: bool,
    /// The count of bytes asked about or skipped, as it stood at the last look.
    used_before: usize,
    reach: usize,
    pause: u32,
}

/// What a look needs to know.
pub struct Request<'r> {
    /// Up to the end of what has been read.
    pub block: &'r [u8],
    pub delimiter: u8,
    /// Made ready for a search, which is to give this many spans for each match.
    pub batch: &'r mut Batch,
    pub width: usize,
    /// A count that rises by each byte that the regex is asked about, or that is skipped.
    pub used: usize,
    /// Searching singly is as quick where there is a match in every so many bytes.
    pub least_gap: usize,
}

impl Lookahead {
    pub fn new(searcher: Searcher) -> Self {
        Self {
            searcher,
            spans: Vec::new(),
            next: 0,
            covered: 0..0,
            is_stale: true,
            used_before: 0,
            reach: SHORTEST_REACH,
            pause: 0,
        }
    }

    #[inline(always)]
    pub fn covers(&self, line: &Span) -> bool {
        !self.is_stale && line.start < self.covered.end
    }

    pub fn forget(&mut self) {
        self.is_stale = true;
    }

    /// The matches in a line that it covers, and an offset before which no line after it has any.
    #[inline(always)]
    pub fn matches_in(&mut self, line: &Span, width: usize) -> (&[Span], usize) {
        while (self.spans.get(self.next)).is_some_and(|span| span.start < line.start) {
            self.next += width;
        }
        let mut end = self.next;
        while self
            .spans
            .get(end)
            .is_some_and(|span| span.start <= line.end)
        {
            end += width;
        }
        let quiet_until = self
            .spans
            .get(self.next)
            .map_or(self.covered.end, |span| span.start);
        (&self.spans[self.next..end], quiet_until)
    }

    /// Searches from a line on. If that is not worthwhile, returns how many lines to search singly.
    #[inline(never)]
    pub fn look(&mut self, line: &Span, request: Request<'_>) -> Result<(), u32> {
        let Request {
            block,
            delimiter,
            batch,
            width,
            used,
            least_gap,
        } = request;
        let has_paid = 2 * used.wrapping_sub(self.used_before) >= self.covered.len()
            && self.spans.len() * least_gap <= self.covered.len() * width;
        self.reach = if has_paid {
            (4 * self.reach).min(LONGEST_REACH)
        } else {
            SHORTEST_REACH
        };
        (self.covered, self.used_before, self.next, self.is_stale) = (0..0, used, 0, true);
        self.spans.clear();
        if !has_paid || line.len() > LONGEST_REACH {
            return Err(self.longer_pause());
        }
        let ahead = &block[line.end..block.len().min(line.end + self.reach)];
        let mut end = line.end + memchr::memrchr(delimiter, ahead).unwrap_or(0);
        let mut search = self.searcher.search(&block[line.start..end]);
        // The work limit is meant for each line, so at that limit each must have its own search.
        while search.next_batch(batch).map_err(|_| u32::MAX)? {
            let in_block = |span: &Span| line.start + span.start..line.start + span.end;
            self.spans.extend(batch.spans().iter().map(in_block));
            if self.spans.len() > MOST_SPANS && !batch.is_last() {
                // The last line with a match may have more.
                let last = self.spans[self.spans.len() - width].start;
                let Some(length) = memchr::memrchr(delimiter, &block[line.start..last]) else {
                    self.spans.clear();
                    return Err(self.longer_pause());
                };
                end = line.start + length;
                break;
            }
        }
        if self.reach == LONGEST_REACH {
            self.pause = 0;
        }
        (self.covered, self.is_stale) = (line.start..end + 1, false);
        Ok(())
    }

    fn longer_pause(&mut self) -> u32 {
        self.pause = (2 * self.pause).clamp(16, LONGEST_PAUSE);
        self.pause
    }
}
