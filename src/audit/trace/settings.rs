//! What a trace is asked to show.

use crate::script::RegexId;
use std::ops::RangeInclusive;

/// How much is shown of the regexes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Off,
    Matches,
    Steps,
    /// One row for each regex, at the end.
    Summary,
    /// Only the matches that another sed would divide differently.
    Disputed,
}

/// How much is shown of the commands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScriptLevel {
    Off,
    /// The script with its counts, at the end.
    Summary,
    /// That, and each command as it runs.
    Steps,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Text,
    Json,
    Dot,
    Html,
}

#[derive(Clone, Debug)]
pub struct TraceSettings {
    pub level: Level,
    pub script: ScriptLevel,
    pub format: Format,
    /// `None` for standard error.
    pub file: Option<Vec<u8>>,
    /// The lines to watch, by their numbers within each file. With none, all are.
    pub lines: Vec<RangeInclusive<u64>>,
    /// Likewise the regexes.
    pub regexes: Vec<RegexId>,
}

impl TraceSettings {
    /// Whether each subject is counted first, and explained only if the format then wants it.
    pub fn keeps_tallies(&self) -> bool {
        self.format == Format::Html || matches!(self.level, Level::Summary | Level::Disputed)
    }

    pub fn counts_commands(&self) -> bool {
        self.script != ScriptLevel::Off
    }

    pub fn watches_regex(&self, id: RegexId) -> bool {
        self.level != Level::Off && (self.regexes.is_empty() || self.regexes.contains(&id))
    }

    /// The first line from this one on that is watched.
    #[inline]
    pub fn next_watched_line(&self, line: u64) -> Option<u64> {
        if self.lines.is_empty() {
            return Some(line);
        }
        (self.lines.iter().filter(|lines| line <= *lines.end()))
            .map(|lines| line.max(*lines.start()))
            .min()
    }
}
