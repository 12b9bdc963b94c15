//! Runs the table over the text from one start, and reads the groups off its notes.

use super::step::{GroupMask, Link, MOST_GROUPS, Tags};
use super::table::{END_OF_TEXT, Flags, Move, Row, Table, cell, loop_of};
use crate::Span;
use crate::automata::{Alphabet, Attempt, NO_CHARACTER, Outcome};
use crate::hir::Hir;
use crate::text::Side;
use fearless_simd::Simd;

/// More would let longer matches with many groups stay here, at 16 bytes of memory for each.
const MOST_NOTES: usize = 1 << 16;
/// So many bytes of a run cost as much to pass as one move does.
const BYTES_PER_STEP: usize = 8;
/// A vector scan is slow to start and its end is hard to predict, so single moves are quicker on
/// shorter runs, as in `.*(many|common|words)`. With more, patterns that gain would do without.
const SHORTEST_PAYING_RUN: i64 = 8;
/// Scans pause once runs have fallen so many bytes short of that. Runs are cut short while a
/// table is new, so with fewer it would be judged too soon.
const MOST_SHORTFALL: i64 = 1 << 14;
/// They are tried again after so many moves, since the text may have changed. With fewer, the tries
/// would cost much of what the pauses save.
const MOVES_PER_PAUSE: u64 = 1 << 19;

/// A move that was made on the character at `last`, and on so many bytes before it.
#[derive(Clone, Copy, Debug, Default)]
struct Note {
    last: usize,
    links: u32,
    repeats: u32,
}

/// How far one attempt has got. It is small enough to stay in registers.
struct Walk {
    row: Row,
    at: usize,
    /// Where the match could last have ended, and the move that said so, which is else unknown.
    end: usize,
    ending: Move,
    /// If it fails, no match starts before this.
    covered: usize,
    notes: usize,
}

impl Walk {
    /// Writes a note in any case, and counts it only if it matters, which takes no branch.
    #[inline(always)]
    fn note(&mut self, notes: &mut [Note], step: Move, last: usize, repeats: u32) {
        let links = step.links();
        notes[self.notes] = Note {
            last,
            links,
            repeats,
        };
        self.notes += usize::from(step.has(Move::IS_NOTED));
    }

    #[inline(always)]
    fn take<const TAGGED: bool>(&mut self, notes: &mut [Note], step: Move, length: usize) {
        if step.has(Move::CAN_END) {
            (self.end, self.ending) = (self.at, step);
        }
        if TAGGED {
            self.note(notes, step, self.at, 0);
        }
        (self.row, self.at) = (step.target(), self.at + length);
        if step.has(Move::COVERS) {
            self.covered = self.at;
        }
    }
}

/// What one searcher has learnt of a pattern, for one choice of groups.
#[derive(Debug)]
pub(crate) struct TaggedDfa {
    pub groups: GroupMask,
    /// It is not worth asking again.
    pub has_given_up: bool,
    /// Its work so far, in moves.
    pub steps: u64,
    /// The bytes that runs have had beyond `SHORTEST_PAYING_RUN`, less those that they lacked.
    run_surplus: i64,
    /// Until `steps` is this, runs are taken in single moves.
    pause_end: u64,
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
            run_surplus: 0,
            pause_end: 0,
            table: Table::new(hir, alphabet, groups),
            sides: std::array::from_fn(|byte| Some(alphabet.side(alphabet.of_narrow(byte as u8)?))),
            notes: vec![Note::default(); if groups == 0 { 0 } else { 32 }],
        })
    }

    /// Takes in the runs of one attempt and their bytes. The last run is not charged, since the end
    /// of an attempt is as hard to predict with single moves.
    #[inline(always)]
    fn weigh_runs(&mut self, runs: usize, bytes: usize) {
        self.run_surplus += bytes as i64 - SHORTEST_PAYING_RUN * runs.saturating_sub(1) as i64;
        if self.run_surplus < -MOST_SHORTFALL {
            (self.run_surplus, self.pause_end) = (0, self.steps + MOVES_PER_PAUSE);
        }
    }
}

/// The DFA at work on one subject. `TAGGED` is whether any group is wanted.
pub(crate) struct TaggedScan<'s, const TAGGED: bool> {
    hir: &'s Hir,
    text: &'s [u8],
    alphabet: &'s mut Alphabet,
    dfa: &'s mut TaggedDfa,
    /// The flag of a move after which no more need be read, if there is one.
    enough: Flags,
    /// The flag of a run whose last move is made singly, if there is one. A look could keep a match
    /// that can end inside the run from ending after it.
    short_runs: Flags,
    /// For the last match: the links that ended it, and how many notes were made.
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
            enough: if any_end { Move::CAN_END } else { 0 },
            short_runs: if hir.has_word_looks || hir.options.multi_line {
                Move::CAN_END
            } else {
                0
            },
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
            if !step.is_known() || step.has(Move::LIVES | Move::CAN_END) {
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
        let mut walk = Walk {
            row: self.dfa.table.start(behind),
            at: start,
            end: start,
            ending: Move::UNKNOWN,
            covered: start + 1,
            notes: 0,
        };
        let (enough, mut runs, mut skipped) = (self.enough, 0, 0);
        // The flag of a move that needs nothing more.
        let single = if self.dfa.steps < self.dfa.pause_end {
            Move::LIVES
        } else {
            Move::IS_PLAIN
        };
        'attempt: loop {
            let TaggedDfa { table, notes, .. } = &mut *self.dfa;
            let (cells, columns, notes) = (&table.cells[..], &table.columns, &mut notes[..]);
            // Nothing in this loop calls a function or moves the tables. A round makes two notes at most.
            while !TAGGED || walk.notes + 1 < notes.len() {
                let column = (text.get(walk.at))
                    .map_or(END_OF_TEXT, |&byte| columns[usize::from(byte)].into());
                let step = cell(cells, walk.row, column);
                if step.flags() & (single | enough) == single {
                    walk.take::<TAGGED>(notes, step, 1);
                    continue;
                } else if !step.is_known() {
                    break;
                }
                walk.take::<TAGGED>(notes, step, 1);
                if step.flags() & (Move::LIVES | enough) != Move::LIVES {
                    break 'attempt;
                }
                let (run, step) = loop_of(cells, walk.row);
                let length = run.end(simd, text, walk.at) - walk.at;
                let length = length.saturating_sub(usize::from(step.has(self.short_runs)));
                (skipped, walk.at) = (skipped + length, walk.at + length);
                runs += 1;
                if TAGGED {
                    let repeats = u32::try_from(length.saturating_sub(1)).unwrap_or(u32::MAX);
                    let step = if length == 0 { Move::UNKNOWN } else { step };
                    walk.note(notes, step, walk.at - 1, repeats);
                }
                if step.has(Move::COVERS) {
                    walk.covered = walk.at;
                }
            }
            if TAGGED && walk.notes + 1 >= notes.len() && self.add_room_for_notes().is_none() {
                *wasted += walk.at - start;
                return Outcome::GivenUp;
            }
            let Some((step, length)) = self.other_move(walk.row, walk.at, start) else {
                self.dfa.has_given_up = true;
                return Outcome::GivenUp;
            };
            walk.take::<TAGGED>(&mut self.dfa.notes, step, length);
            if step.flags() & (Move::LIVES | enough) != Move::LIVES {
                break;
            }
        }
        let Walk {
            at,
            end,
            ending,
            covered,
            notes,
            ..
        } = walk;
        let cost = at - start - skipped + skipped / BYTES_PER_STEP;
        self.dfa.steps += cost as u64;
        self.dfa.weigh_runs(runs, skipped);
        if !ending.is_known() {
            *wasted += cost.min(at.saturating_sub(covered));
            return Outcome::NoMatch(covered.min(text.len()).max(start + 1));
        }
        *wasted += cost.min(at - end);
        self.ending = (ending.links(), notes);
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
        let notes = self.dfa.notes[..self.ending.1].iter().rev();
        for note in notes.skip_while(|note| note.last >= end) {
            if open == 0 {
                break;
            }
            // Once a thread comes from itself, the earlier moves of a run repeat this one.
            for at in (note.last - note.repeats as usize..note.last + 1).rev() {
                let later = thread;
                thread = follow(links[(note.links + 1 + thread) as usize], at, &mut open);
                if thread == later {
                    break;
                }
            }
        }
    }
}
