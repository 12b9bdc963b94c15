//! Runs the table over the text from one start, and reads the groups off its notes.

use super::step::{GroupMask, Link, MOST_GROUPS, Tags};
use super::table::{Move, Table, cell, loop_of};
use crate::Span;
use crate::automata::{Alphabet, Attempt, NO_CHARACTER, Outcome};
use crate::hir::Hir;
use crate::text::Side;
use fearless_simd::Simd;

/// More would let longer matches with many groups stay here, at 24 bytes of memory for each.
const MOST_NOTES: usize = 1 << 16;
/// So many bytes of a run cost as much to pass as one move does.
const BYTES_PER_STEP: usize = 8;

/// A move that was made on each character that starts in `first..end`.
#[derive(Clone, Copy, Debug, Default)]
struct Note {
    links: u32,
    first: usize,
    end: usize,
}

/// What one searcher has learnt of a pattern, for one choice of groups.
#[derive(Debug)]
pub(crate) struct TaggedDfa {
    pub groups: GroupMask,
    /// It is not worth asking again.
    pub has_given_up: bool,
    /// Its work so far, in moves.
    pub steps: u64,
    table: Table,
    /// For each byte, the kind of character that it is, if it is one.
    sides: [Option<Side>; 256],
    notes: Vec<Note>,
}

impl TaggedDfa {
    #[cold]
    pub fn new(hir: &Hir, alphabet: &Alphabet, groups: GroupMask) -> Box<Self> {
        Box::new(Self {
            groups,
            has_given_up: false,
            steps: 0,
            table: Table::new(hir, alphabet, groups),
            sides: std::array::from_fn(|byte| Some(alphabet.side(alphabet.of_narrow(byte as u8)?))),
            notes: vec![Note::default(); if groups == 0 { 0 } else { 32 }],
        })
    }
}

/// The DFA at work on one subject. `TAGGED` is whether any group is wanted.
pub(crate) struct TaggedScan<'s, const TAGGED: bool> {
    hir: &'s Hir,
    text: &'s [u8],
    alphabet: &'s mut Alphabet,
    dfa: &'s mut TaggedDfa,
    /// The flags of a move that need a closer look.
    stops: u64,
    /// For the last match: the move that ended it, and how many notes came before.
    ending: (u32, usize),
}

impl<'s, const TAGGED: bool> TaggedScan<'s, TAGGED> {
    /// With `any_end`, a scan stops at the first place where the match could end.
    #[inline(always)]
    pub fn new(
        hir: &'s Hir,
        text: &'s [u8],
        alphabet: &'s mut Alphabet,
        dfa: &'s mut TaggedDfa,
        any_end: bool,
    ) -> Self {
        if TAGGED && dfa.table.has_many_links() {
            dfa.table.drop_links();
        }
        Self {
            hir,
            text,
            alphabet,
            dfa,
            stops: Move::DIES | Move::LOOPS | if any_end { Move::CAN_END } else { 0 },
            ending: (0, 0),
        }
    }

    #[inline(always)]
    fn side_before(&mut self, at: usize) -> Side {
        match self.text[..at].last() {
            Some(&byte) if self.hir.has_looks => {
                (self.dfa.sides[usize::from(byte)]).unwrap_or_else(|| self.side_of_wide(at))
            }
            _ => Side::Edge,
        }
    }

    #[inline(never)]
    fn side_of_wide(&mut self, end: usize) -> Side {
        let (symbol, _) = self.alphabet.before(self.hir, self.text, end);
        self.alphabet.side(symbol)
    }

    /// A first byte says little about a wide character, so a prefilter offers nearly all of them.
    /// This passes those that are known to start no match, up to a length that lets the prefilter
    /// have its say again.
    #[inline(never)]
    fn skip_wide(&mut self, mut at: usize) -> usize {
        const REACH: usize = 256;
        let (hir, text, end) = (self.hir, self.text, at + REACH);
        if !hir.charset().is_boundary(text, at) {
            return at + 1;
        }
        let mut behind = self.side_before(at);
        while at < end && text.get(at).is_some_and(|byte| !byte.is_ascii()) {
            let (symbol, length) = self.alphabet.after(hir, text, at);
            let step = self
                .dfa
                .table
                .on_symbol(self.dfa.table.start(behind), symbol);
            if !step.has(Move::DIES) || step.has(Move::CAN_END) {
                break;
            }
            (at, behind) = (
                at + length,
                if hir.has_looks {
                    self.alphabet.side(symbol)
                } else {
                    Side::Edge
                },
            );
        }
        at
    }

    /// The move on a wide character or at the end, or one that is not yet known, with its length.
    #[inline(always)]
    fn other_move(&mut self, row: u32, at: usize, start: usize) -> Option<(Move, usize)> {
        let (symbol, length) = if at < self.text.len() {
            self.alphabet.after(self.hir, self.text, at)
        } else {
            (NO_CHARACTER, 0)
        };
        let TaggedDfa { table, steps, .. } = self.dfa;
        match table.on_symbol(row, symbol) {
            step if step.is_known() => Some((step, length)),
            _ => Some((
                table.add_move(
                    self.hir,
                    self.alphabet,
                    row,
                    symbol,
                    *steps + (at - start) as u64,
                )?,
                length,
            )),
        }
    }

    /// Writes a note in any case, and counts it only if it matters, which takes no branch.
    #[inline(always)]
    fn note(&mut self, count: &mut usize, step: Move, span: Span) -> Option<()> {
        if TAGGED {
            if *count >= self.dfa.notes.len() {
                self.add_room_for_notes()?;
            }
            self.dfa.notes[*count] = Note {
                links: step.links(),
                first: span.start,
                end: span.end,
            };
            *count += usize::from(step.has(Move::IS_NOTED));
        }
        Some(())
    }

    #[cold]
    fn add_room_for_notes(&mut self) -> Option<()> {
        let notes = &mut self.dfa.notes;
        (notes.len() < MOST_NOTES).then(|| notes.resize(2 * notes.len(), Note::default()))
    }
}

impl<const TAGGED: bool> Attempt for TaggedScan<'_, TAGGED> {
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        simd: S,
        start: usize,
        wasted: &mut usize,
        _allowed: usize,
    ) -> Outcome {
        const NO_END: usize = usize::MAX;
        let text = self.text;
        if text
            .get(start)
            .is_some_and(|&byte| self.dfa.sides[usize::from(byte)].is_none())
        {
            let next = self.skip_wide(start);
            if next > start {
                return Outcome::NoMatch(next);
            }
        }
        let behind = self.side_before(start);
        let (mut row, mut at) = (self.dfa.table.start(behind), start);
        let (mut end, mut ending, mut notes) = (NO_END, (0, 0), 0);
        let (mut covered, mut skipped) = (start + 1, 0);
        loop {
            let table = &self.dfa.table;
            let known = (text.get(at))
                .map(|&byte| cell(&table.cells, row, table.columns[usize::from(byte)].into()));
            let (step, length) = match known {
                Some(step) if step.is_known() => (step, 1),
                _ => match self.other_move(row, at, start) {
                    Some(found) => found,
                    None => {
                        self.dfa.has_given_up = true;
                        return Outcome::GivenUp;
                    }
                },
            };
            if step.has(Move::CAN_END) {
                (end, ending) = (at, (step.links(), notes));
            }
            if self.note(&mut notes, step, at..at + 1).is_none() {
                *wasted += at - start;
                return Outcome::GivenUp;
            }
            (row, at) = (step.target(), at + length);
            if step.has(Move::COVERS) {
                covered = at;
            }
            if !step.has(self.stops) {
                continue;
            }
            if step.has(self.stops & !Move::LOOPS) {
                break;
            }
            // One wide character is mostly followed by another, which no run takes.
            if length > 1 {
                continue;
            }
            let (run, step) = loop_of(&self.dfa.table.cells, row);
            let run_end = run.end(simd, text, at);
            // Of the moves in a run, the last is left to the loop if the match could end before it, and
            // a look could keep it from ending after it.
            let run_end = run_end
                - usize::from(
                    run_end > at
                        && step.has(Move::CAN_END)
                        && (self.hir.has_word_looks || self.hir.options.multi_line),
                );
            if self.note(&mut notes, step, at..run_end).is_none() {
                *wasted += at - start;
                return Outcome::GivenUp;
            }
            (skipped, at) = (skipped + (run_end - at), run_end);
            if step.has(Move::COVERS) {
                covered = at;
            }
        }
        let cost = at - start - skipped + skipped / BYTES_PER_STEP;
        self.dfa.steps += cost as u64;
        if end == NO_END {
            let next = covered.max(start + 1);
            *wasted += cost.min(at.saturating_sub(next));
            return Outcome::NoMatch(next);
        }
        *wasted += cost.min(at - end);
        self.ending = ending;
        Outcome::Match(end)
    }

    /// Going backwards, the first move that sets or forgets a tag has the last word on it.
    #[inline(always)]
    fn groups(&self, end: usize, groups: &mut [Span]) {
        if !TAGGED {
            return;
        }
        let asked = ((1_u64 << (2 * groups.len().min(MOST_GROUPS))) - 1) as Tags;
        let (links, mut open) = (
            &self.dfa.table.links[..],
            self.dfa.table.stepper.wanted & asked,
        );
        let mut follow = |link: Link, at: usize, open: &mut Tags| {
            let mut tags = link.set & *open;
            *open &= !link.decided;
            while tags != 0 {
                let tag = tags.trailing_zeros() as usize;
                let group = &mut groups[tag / 2];
                *if tag.is_multiple_of(2) {
                    &mut group.start
                } else {
                    &mut group.end
                } = at;
                tags &= tags - 1;
            }
            link.thread
        };
        let mut thread = follow(links[self.ending.0 as usize], end, &mut open);
        for note in self.dfa.notes[..self.ending.1].iter().rev() {
            if open == 0 {
                break;
            }
            // Once a thread comes from itself, the earlier moves of a run repeat this one.
            for at in (note.first..note.end).rev() {
                let later = thread;
                thread = follow(links[(note.links + 1 + thread) as usize], at, &mut open);
                if thread == later {
                    break;
                }
            }
        }
    }
}
