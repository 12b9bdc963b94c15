//! With `--as-text`, once the lines of the input end in more than one way: follows the end of each
//! line through the spaces, so that it is written with its own.
//!
//! Until then every newline stands for the same end, and the streams convert by themselves.

use super::machine::Machine;
use super::own_ends::{Ends, Tracker};
use crate::compile::{OpId, Operation, Replacer};
use crate::diagnostics::{Failure, Result};
use crate::script::FileId;
use crate::text::lines;
use bre::Span;

impl Machine<'_> {
    /// To be called when a line is about to be taken from a block that may be new.
    #[inline]
    pub fn track_if_mixed(&mut self) {
        if self.streams.has_mixed_line_ends() && self.tracker.is_none() {
            let (block, current) = (self.streams.reader.block(), self.streams.line_end());
            self.tracker = Some(Box::new(Tracker {
                pattern: Ends::uniform(&self.pattern, block, current),
                hold: Ends::uniform(&self.hold, block, current),
                current,
                took_shortcuts: std::mem::take(&mut self.settings.takes_shortcuts),
            }));
        }
    }

    /// To be called when a file begins with spaces of its own.
    pub fn stop_tracking(&mut self) {
        if let Some(tracker) = self.tracker.take() {
            self.settings.takes_shortcuts = tracker.took_shortcuts;
        }
    }

    /// A line of the block has just been taken, by this op or for a new cycle. The loop without extras
    /// cannot go on from here. It is left as after an error, since a test in it would slow every run.
    #[inline(never)]
    pub fn track_line(&mut self, line: Span, reader: Option<OpId>) -> Result<()> {
        let Some(tracker) = &mut self.tracker else {
            return Ok(());
        };
        let mut inner = self.streams.reader.line_ends_from(line.start);
        let current = inner.back().copied().unwrap_or(tracker.current);
        if self.delimiter == b'\n' {
            inner.clear();
        }
        let last = Some(current);
        let ends = Ends { inner, last };
        let op = reader.map(|id| &self.program.ops[id]);
        if op.is_some_and(|op| matches!(op.operation, Operation::NextAppend)) {
            (tracker.pattern).append(&ends, self.delimiter, tracker.current);
        } else {
            tracker.pattern = ends;
        }
        tracker.current = current;
        self.streams.destinations.main().set_line_end(current)?;
        if self.has_extras {
            return Ok(());
        }
        self.resumption = Some(op.map_or(self.program.entry, |op| op.next));
        Err(Failure::Abandoned.into())
    }

    /// To be called before an op runs.
    #[cold]
    pub fn track_operation(&mut self, operation: &Operation<'_>) {
        let Some(Tracker {
            pattern,
            hold,
            current,
            ..
        }) = self.tracker.as_deref_mut()
        else {
            return;
        };
        let (block, delimiter) = (self.streams.reader.block(), self.delimiter);
        match operation {
            Operation::Get => pattern.clone_from(hold),
            Operation::GetAppend => pattern.append(hold, delimiter, *current),
            Operation::Hold => hold.clone_from(pattern),
            Operation::HoldAppend => hold.append(pattern, delimiter, *current),
            Operation::Exchange => std::mem::swap(pattern, hold),
            Operation::Zap => pattern.inner.clear(),
            Operation::DeleteFirstLine
                if let Some(end) = self.pattern.end_of_first_line(block, delimiter) =>
            {
                let removed = lines::count(&self.pattern.text(block)[..=end], b'\n');
                pattern.inner.drain(..removed as usize);
            }
            _ => {}
        }
    }

    /// To be called when the result of a `y` is in the scratch buffer. Each newline there takes the end
    /// of the line in which its character stood.
    pub fn track_transliteration(&mut self) {
        let Some(tracker) = &mut self.tracker else {
            return;
        };
        let (ends, locale) = (&mut tracker.pattern, &self.program.script.settings.locale);
        let mut old = std::mem::take(&mut ends.inner);
        let before = locale.characters(self.pattern.text(self.streams.reader.block()));
        for (before, after) in before.zip(locale.characters(&self.scratch)) {
            if after.bytes == b"\n" {
                (ends.inner).push_back(
                    old.front()
                        .copied()
                        .or(ends.last)
                        .unwrap_or(tracker.current),
                );
            }
            old.pop_front_if(|_| before.bytes == b"\n");
        }
        // Stray bytes may have come together as one character.
        ends.fit(&self.scratch, tracker.current);
    }

    /// To be called after `e` has made the pattern space anew.
    pub fn track_new_text(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            let text = self.pattern.text(self.streams.reader.block());
            tracker.pattern.fit(text, tracker.current);
        }
    }

    /// To be called before an `s` replaces these matches, each followed by its groups.
    ///
    /// A newline that is copied keeps its end. One that the replacement spells out ends the line that
    /// was last copied from, or else the next line of the match.
    pub fn track_substitution(&mut self, replacer: &Replacer<'_>, spans: &[Span]) {
        let Some(tracker) = &mut self.tracker else {
            return;
        };
        let text = self.pattern.text(self.streams.reader.block());
        let newlines: Vec<_> = memchr::memchr_iter(b'\n', text).collect();
        let before = |offset| newlines.partition_point(|&at| at < offset);
        let within = |span: &Span| before(span.start)..before(span.end);
        let (old, parts) = (
            std::mem::take(&mut tracker.pattern.inner),
            &replacer.substitution.replacement.parts,
        );
        let (new, mut copied) = (&mut tracker.pattern, 0);
        let last = new.last;
        let end_of = |line: usize| old.get(line).copied().or(last);
        for groups in spans.chunks(1 + replacer.groups()) {
            let (whole, matched) = (&groups[0], within(&groups[0]));
            new.inner.extend(old.range(copied..matched.start));
            let (mut line, mut goes_on_old_line) =
                (matched.start, text[whole.clone()].starts_with(b"\n"));
            for part in parts {
                for _ in memchr::memchr_iter(b'\n', &part.literal) {
                    new.inner.push_back(end_of(line).unwrap_or(tracker.current));
                    (line, goes_on_old_line) = (matched.end.min(line + 1), false);
                }
                // A group that took no part lies at 0.
                if let Some(group) = part.group.map(|group| &groups[group])
                    && group.start >= whole.start
                {
                    new.inner.extend(old.range(within(group)));
                    (line, goes_on_old_line) = (before(group.end), true);
                }
            }
            // Where the last lines are cut off or moved, what is now last ends as it did.
            if whole.end == text.len() && goes_on_old_line {
                new.last = end_of(line);
            }
            copied = matched.end;
        }
        new.inner.extend(old.range(copied..));
    }

    /// Writes the first `length` bytes of the pattern space, to a `w` file or as edited text.
    #[cold]
    pub fn write_with_own_ends(
        &mut self,
        file: Option<FileId>,
        length: usize,
        has_delimiter: bool,
    ) -> Result<()> {
        self.send_views()?;
        let Some(Tracker {
            pattern, current, ..
        }) = self.tracker.as_deref()
        else {
            return Ok(());
        };
        let mut channel = match file {
            Some(file) => self.streams.destinations.file(file),
            None => self.streams.destinations.main(),
        };
        let (mut text, mut ends) = (
            &self.pattern.text(self.streams.reader.block())[..length],
            pattern.inner.iter().copied(),
        );
        loop {
            channel.set_line_end(ends.next().or(pattern.last).unwrap_or(*current))?;
            let Some(end) = memchr::memchr(b'\n', text) else {
                break;
            };
            channel.write(&text[..=end])?;
            text = &text[end + 1..];
        }
        channel.write_any_line(text, has_delimiter)?;
        channel.set_line_end(*current)
    }
}
