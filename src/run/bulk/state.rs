//! What bulk handling keeps from stretch to stretch, and how often it is tried.

use crate::compile::{OpId, Program, Replacer, RuleIndex, Transliterator};
use crate::run::shortcut::Shortcut;
use crate::script::RegexId;
use bre::{Batch, Searcher};
use std::ops::Range;

/// Short inputs are over before the extra regexes could pay for their compilation.
const LINES_BEFORE_FIRST_TRY: u32 = 4;
/// Each fruitless try doubles the lines to wait before the next, up to this.
const LONGEST_PAUSE: u32 = 4096;
/// Each edit is a pass over the text. From this many on, one scan of the rule index for each line
/// is quicker.
const MOST_RULES: usize = 64;

pub struct Bulk<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) regexes: LineRegexes<'a>,
    /// The edits on the path last followed, each with its op.
    pub(super) edits: Vec<(OpId, BulkEdit<'a>)>,
    /// A pair for the stretch, and a pair for the lines under a guard.
    pub(super) buffers: [[Vec<u8>; 2]; 2],
    pub(super) batch: Batch,
    /// The most bytes to take at once. Zero turns bulk handling off.
    pub longest_stretch: usize,
    /// The input up to this offset holds no stray byte, if that has been asked.
    valid_until: u64,
    lines_to_wait: u32,
    pause: u32,
}

#[derive(Clone, Copy)]
pub(super) enum BulkEdit<'a> {
    Substitute(&'a Replacer<'a>, RegexId),
    Transliterate(&'a Transliterator),
    /// Keeps the lines that match, or those that do not.
    Filter {
        regex: RegexId,
        keeps_matches: bool,
    },
    /// The next `count` edits are only for the lines that match, or for those that do not.
    Guard {
        regex: RegexId,
        selects_matches: bool,
        count: usize,
    },
}

/// The script's regexes, as they search many lines at once.
pub(super) struct LineRegexes<'a> {
    program: &'a Program<'a>,
    entries: Vec<Option<Box<LineRegex>>>,
}

pub(super) struct LineRegex {
    pub searcher: Searcher,
    /// The part of the input that has been searched, and the start of each line in it that matches
    /// and has yet to be passed, last first.
    pub searched: Range<u64>,
    pub matching_lines: Vec<u64>,
    /// How far the last search was meant to go.
    pub reach: usize,
}

impl LineRegexes<'_> {
    pub fn get(&mut self, id: RegexId) -> Option<&mut LineRegex> {
        if self.entries[id].is_none() {
            let searcher = self.program.line_regex(id)?.searcher();
            self.entries[id] = Some(Box::new(LineRegex {
                searcher,
                searched: 0..0,
                matching_lines: Vec::new(),
                reach: 0,
            }));
        }
        self.entries[id].as_deref_mut()
    }
}

impl<'a> Bulk<'a> {
    pub fn new(program: &'a Program<'a>, rules: Option<&RuleIndex>, is_on: bool) -> Self {
        let is_on = is_on && rules.is_none_or(|rules| rules.covered < MOST_RULES);
        Self {
            program,
            regexes: LineRegexes {
                program,
                entries: program.script.regexes.iter().map(|_| None).collect(),
            },
            edits: Vec::new(),
            buffers: Default::default(),
            batch: Batch::default(),
            longest_stretch: if is_on { usize::MAX } else { 0 },
            lines_to_wait: LINES_BEFORE_FIRST_TRY,
            valid_until: 0,
            pause: 0,
        }
    }

    /// The searcher for many lines, if it is in use and would do as well for this text.
    #[inline(never)]
    pub fn searcher_for(&mut self, id: RegexId, text: &[u8]) -> Option<&mut Searcher> {
        if self.longest_stretch == 0
            || memchr::memchr(self.program.script.settings.delimiter, text).is_some()
        {
            return None;
        }
        Shortcut::SharedSearcher.note();
        Some(&mut self.regexes.get(id)?.searcher)
    }

    /// How much of a text at this offset in the input comes before its first stray byte.
    pub fn valid_length(&mut self, text: &[u8], offset: u64) -> usize {
        let known = (self.valid_until.saturating_sub(offset) as usize).min(text.len());
        let locale = &self.program.script.settings.locale;
        let length =
            (locale.first_stray_byte(&text[known..])).map_or(text.len(), |more| known + more);
        self.valid_until = offset + length as u64;
        length
    }

    /// Whether to try at this line.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        let is_due = self.lines_to_wait == 0;
        self.lines_to_wait = self.lines_to_wait.saturating_sub(1);
        is_due
    }

    /// Notes that a try has saved less than it cost.
    pub fn back_off(&mut self) {
        self.pause = (self.pause * 2 + 1).min(LONGEST_PAUSE);
        self.lines_to_wait = self.pause.div_ceil(2);
    }

    /// Notes that a try has paid. What ended its stretch must be handled by itself.
    pub fn go_on(&mut self, is_cut_short: bool) {
        self.pause /= 4;
        self.lines_to_wait = u32::from(is_cut_short);
    }
}
