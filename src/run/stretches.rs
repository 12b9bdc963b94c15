//! Where the cycle hands lines over to be handled in bulk.

use super::bulk::{PathFinder, lines};
use super::machine::Machine;
use super::shortcut::Shortcut;
use crate::diagnostics::Result;

/// A stretch of fewer bytes than this, for each op or few, saves less than finding it costs.
const SHORTEST_GAIN: usize = 256;
const GAIN_PER_OP: usize = 8;

impl Machine<'_> {
    /// Appends to the pattern space the buffered lines that something follows.
    #[inline(never)]
    pub fn gather_lines(&mut self) {
        self.notice_new_file();
        let buffered = self.streams.reader.buffered();
        let Some(end) = memchr::memrchr(
            self.delimiter,
            &buffered[..buffered.len().saturating_sub(1)],
        ) else {
            return;
        };
        Shortcut::GatheredLines.note();
        self.pattern.append_lines(self.delimiter, &buffered[..end]);
        if self.counts_lines {
            self.line += lines::count(&buffered[..=end], self.delimiter);
        }
        self.streams.reader.consume(end + 1);
    }

    /// Returns whether any lines were handled.
    #[inline(never)]
    pub fn handle_stretch(&mut self) -> Result<bool> {
        if self.streams.reader.buffered().is_empty() {
            return Ok(false);
        }
        self.notice_new_file();
        let Self {
            bulk,
            streams,
            delimiter,
            ..
        } = self;
        let buffered = streams.reader.buffered();
        // A line can be known not to be the last only if something follows it.
        let usable = (buffered.len() - usize::from(self.program.facts.uses_last_line))
            .min(bulk.longest_stretch);
        let usable = match self.program.facts.fails_on_stray_bytes {
            true => bulk.valid_length(&buffered[..usable], streams.reader.offset()),
            false => usable,
        };
        let whole_lines =
            &buffered[..memchr::memrchr(*delimiter, &buffered[..usable]).map_or(0, |end| end + 1)];
        let next_in_file = self.line + 1 - self.line_before_file;
        let watched_line = self
            .trace
            .as_ref()
            .and_then(|trace| trace.next_watched_line(next_in_file));
        let finder = PathFinder {
            program: self.program,
            ranges: &self.ranges,
            unchecked: &self.regexes.unchecked,
            quiet: self.settings.quiet,
            next_line: self.line + 1,
            watched_line: watched_line.map(|line| line.saturating_add(self.line_before_file)),
            last_regex: self.regexes.last_used,
            offset: streams.reader.offset(),
            whole_lines,
            stretch: whole_lines.len(),
        };
        let Some(stretch) = finder.follow(bulk) else {
            bulk.back_off();
            return Ok(false);
        };
        let lines = &whole_lines[..stretch.length];
        let Some(edited) = bulk.edit(lines, &mut self.coverage) else {
            return Ok(false);
        };
        Shortcut::Bulk.note();
        let text = &lines[..lines.len() - 1];
        if stretch.is_held {
            self.hold.append_lines(*delimiter, text);
        } else if stretch.is_last_held {
            self.hold.clear();
            self.hold
                .push(&text[memchr::memrchr(*delimiter, text).map_or(0, |end| end + 1)..]);
            self.hold.has_delimiter = true;
        }
        if stretch.is_printed && !edited.is_empty() {
            streams.destinations.main().write(edited)?;
        }
        if self.counts_lines {
            self.line += lines::count(lines, *delimiter);
        }
        self.regexes.last_used = stretch.last_regex;
        if stretch.length < SHORTEST_GAIN + GAIN_PER_OP * self.program.ops.len()
            && stretch.length < whole_lines.len()
        {
            bulk.back_off();
        } else {
            bulk.go_on(stretch.length < buffered.len());
        }
        streams.reader.consume(stretch.length);
        Ok(true)
    }
}
