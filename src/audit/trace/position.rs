//! Where a run stands in its input, and whether that is on the lines that are watched.

use std::sync::Arc;

/// A line of the input, numbered within its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub file: Arc<[u8]>,
    pub number: u64,
}

/// A line is watched for as long as the pattern space holds any of it from reading. The line last
/// read always counts.
pub struct Position {
    /// The last that was read.
    pub line: Line,
    /// How many have been read.
    pub reads: u64,
    /// How many lines, up to that one, the pattern space holds.
    held: u64,
    /// How many have been read since the last that is watched.
    since_watched: u64,
}

impl Position {
    pub fn at_start() -> Self {
        Self {
            line: Line::default(),
            reads: 0,
            held: 1,
            since_watched: u64::MAX,
        }
    }

    #[inline]
    pub fn is_watched(&self) -> bool {
        self.since_watched < self.held
    }

    /// Adds a line to those that are held.
    #[inline]
    pub fn read(&mut self, file: &Arc<[u8]>, number: u64, is_watched: bool) {
        if !Arc::ptr_eq(file, &self.line.file) {
            self.line.file = Arc::clone(file);
        }
        (self.line.number, self.reads, self.held) = (number, self.reads + 1, self.held + 1);
        self.since_watched = match is_watched {
            true => 0,
            false => self.since_watched.saturating_add(1),
        };
    }

    /// The pattern space has lost all that was read before the last line.
    #[inline]
    pub fn hold_only_last(&mut self) {
        self.held = 1;
    }

    /// `D` has left this text. An edit may have split or joined its lines, so they are counted, unless
    /// that would make a loop of `D` take quadratic time.
    pub fn drop_first_line(&mut self, rest: &[u8], delimiter: u8) {
        const LONGEST_COUNTED: usize = 1 << 14;
        self.held = match rest.len() {
            _ if self.held == 1 => 1,
            ..=LONGEST_COUNTED => self
                .held
                .min(1 + crate::text::lines::count(rest, delimiter)),
            _ => self.held - 1,
        };
    }
}
