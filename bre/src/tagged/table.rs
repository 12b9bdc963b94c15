//! The states and moves that have been met so far.

use super::step::{GroupMask, Link, Stepper};
use crate::automata::{Alphabet, NO_CHARACTER, Symbol, memory_limit};
use crate::hash::Map;
use crate::hir::Hir;
use crate::text::{ByteRun, ByteSet, Side};
use std::ops::Range;

/// The offset of a state's row in the table.
pub(super) type Row = u32;
/// A row has the bytes on which its state loops, in two cells, and then the move that does so.
const LOOP_MOVE: usize = 2;
/// This move is never known. Bytes that begin a wide character lead here.
const WIDE: usize = 3;
const FIRST_SYMBOL: usize = 4;
pub(super) const END_OF_TEXT: usize = FIRST_SYMBOL + NO_CHARACTER as usize;
/// When a state turns out to loop, the moves into it are told, unless there are more cells than
/// this to look through. A scan then finds out one character later.
const MOST_CELLS_TO_PATCH: usize = 4096;
/// A full table is emptied. If it has served fewer characters than this for each of its moves,
/// twice in a row, the plain DFA does better, since its states are fewer and cheaper.
const FEWEST_CHARACTERS_PER_MOVE: u64 = 4;

pub(super) type Flags = u8;

/// A target row, some flags, and the index of the move's links.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Move(u64);

impl Move {
    pub const UNKNOWN: Self = Self(0);
    const IS_KNOWN: Flags = 1;
    /// The match could end before the character.
    pub const CAN_END: Flags = 1 << 1;
    /// Some thread survives it.
    pub const LIVES: Flags = 1 << 2;
    /// So one does, and the target has no bytes on which it loops.
    pub const IS_PLAIN: Flags = 1 << 3;
    /// A thread sets a tag or changes its place, so the move must be noted.
    pub const IS_NOTED: Flags = 1 << 4;
    /// If this attempt fails, so would one from any later start up to the character.
    pub const COVERS: Flags = 1 << 5;
    const LOOPS_ON_NON_ASCII: Flags = 1 << 6;
    const FLAGS_SHIFT: u32 = 32;
    const LINKS_SHIFT: u32 = 40;
    const MOST_LINKS: usize = 1 << 20;

    #[inline(always)]
    pub fn is_known(self) -> bool {
        self.has(Self::IS_KNOWN)
    }

    /// Whether it has any of these flags.
    #[inline(always)]
    pub fn has(self, flags: Flags) -> bool {
        self.flags() & flags != 0
    }

    #[inline(always)]
    pub fn flags(self) -> Flags {
        (self.0 >> Self::FLAGS_SHIFT) as Flags
    }

    fn with(self, flag: Flags, is_set: bool) -> Self {
        let bit = u64::from(flag) << Self::FLAGS_SHIFT;
        Self(if is_set { self.0 | bit } else { self.0 & !bit })
    }

    #[inline(always)]
    pub fn target(self) -> Row {
        self.0 as Row
    }

    /// In [`Table::links`], the link that ends the match. Those of the target's threads follow it.
    #[inline(always)]
    pub fn links(self) -> u32 {
        (self.0 >> Self::LINKS_SHIFT) as u32
    }
}

/// All that a state is. Its key is its header and then its tree.
#[derive(Clone, Copy)]
struct Header {
    behind: Side,
    is_start: bool,
    /// Whether every move so far had [`Move::COVERS`].
    covers: bool,
}

#[derive(Debug)]
struct State {
    key: Range<u32>,
    /// The bytes of all its known moves that are the one in `LOOP_MOVE`.
    loop_bytes: ByteSet,
}

#[derive(Debug)]
pub(super) struct Table {
    /// They are bytes so that a vector can be loaded from a row.
    pub cells: Vec<[u8; 8]>,
    /// For each byte, the column of its move.
    pub columns: [u16; 256],
    row_length: usize,
    states: Vec<State>,
    keys: Vec<u32>,
    /// By the hash of a key. Two keys with one hash only cost a state more.
    by_key: Map<u64, u32>,
    pub links: Vec<Link>,
    by_links: Map<Box<[Link]>, u32>,
    pub stepper: Stepper,
    /// Since it was last emptied: the moves built, and the characters that had been read by then.
    built: u64,
    read_before: u64,
    was_wasteful: bool,
}

const SIDES: [Side; Side::COUNT] = [Side::Edge, Side::Newline, Side::Word, Side::Other];

impl Header {
    fn encode(self) -> u32 {
        (self.behind as u32) << 2 | u32::from(self.is_start) << 1 | u32::from(self.covers)
    }

    fn decode(number: u32) -> Self {
        Self {
            behind: SIDES[number as usize >> 2],
            is_start: number & 2 != 0,
            covers: number & 1 != 0,
        }
    }
}

/// The move in a column of a row.
#[inline(always)]
pub(super) fn cell(cells: &[[u8; 8]], row: Row, column: usize) -> Move {
    Move(u64::from_ne_bytes(cells[row as usize + column]))
}

/// The bytes on which a state loops, and the move that it makes on each.
#[inline(always)]
pub(super) fn loop_of(cells: &[[u8; 8]], row: Row) -> (ByteRun, Move) {
    let (row, step) = (row as usize, cell(cells, row, LOOP_MOVE));
    let halves = cells[row..row + LOOP_MOVE].as_flattened().first_chunk();
    let run = ByteRun {
        by_low_half: halves.copied().unwrap_or_default(),
        takes_non_ascii: step.has(Move::LOOPS_ON_NON_ASCII),
    };
    (run, step)
}

impl Table {
    pub fn new(hir: &Hir, alphabet: &Alphabet, groups: GroupMask) -> Self {
        let column = |byte: usize| {
            alphabet
                .of_narrow(byte as u8)
                .map_or(WIDE, |symbol| FIRST_SYMBOL + symbol as usize)
        };
        let mut table = Self {
            cells: Vec::new(),
            columns: std::array::from_fn(|byte| column(byte) as u16),
            row_length: FIRST_SYMBOL + alphabet.len() + 1,
            states: Vec::new(),
            keys: Vec::new(),
            by_key: Map::default(),
            links: Vec::new(),
            by_links: Map::default(),
            stepper: Stepper::new(hir, groups),
            built: 0,
            read_before: 0,
            was_wasteful: false,
        };
        table.clear();
        table
    }

    /// The state in which a match begins after a character of this kind.
    #[inline(always)]
    pub fn start(&self, behind: Side) -> Row {
        (behind as usize * self.row_length) as Row
    }

    #[inline(always)]
    pub fn on_symbol(&self, row: Row, symbol: Symbol) -> Move {
        match FIRST_SYMBOL + symbol as usize {
            column if column < self.row_length => cell(&self.cells, row, column),
            _ => Move::UNKNOWN,
        }
    }

    /// Forgets all states but the starts. The links stay, since a scan's notes refer to them.
    fn clear(&mut self) {
        self.cells.clear();
        self.states.clear();
        self.keys.clear();
        self.by_key.clear();
        for behind in SIDES {
            let header = Header {
                behind,
                is_start: true,
                covers: true,
            };
            self.intern(header.encode(), &[]);
        }
    }

    /// To be called between scans.
    #[cold]
    pub fn drop_links(&mut self) {
        self.links.clear();
        self.by_links.clear();
        self.clear();
    }

    pub fn has_many_links(&self) -> bool {
        self.links.len() > Move::MOST_LINKS / 8
    }

    /// Works out a move, after `read` characters in all. Any other row may be stale afterwards.
    #[cold]
    #[inline(never)]
    pub fn add_move(
        &mut self,
        hir: &Hir,
        alphabet: &Alphabet,
        row: Row,
        symbol: Symbol,
        read: u64,
    ) -> Option<Move> {
        let from = self.make_room(hir, row as usize / self.row_length, symbol, read)?;
        let key = &self.states[from].key;
        let (header, tree) = self.keys[key.start as usize..key.end as usize].split_first()?;
        let header = Header::decode(*header);
        let source = (Some(tree).filter(|_| !header.is_start), header.behind);
        let stepped = self
            .stepper
            .step(hir, alphabet, source, symbol, header.covers)?;
        let target = Header {
            behind: alphabet.side(symbol),
            is_start: false,
            // Once a match is certain, it would only tell two states apart that are alike.
            covers: stepped.covers_start && stepped.ending.is_none(),
        };
        let mut step = (self.intern_links(stepped.ending)?)
            .with(Move::IS_KNOWN, true)
            .with(Move::CAN_END, stepped.ending.is_some())
            .with(Move::COVERS, target.covers)
            .with(Move::LIVES, !self.stepper.links.is_empty());
        if step.has(Move::LIVES) {
            let tree = std::mem::take(&mut self.stepper.tree);
            let to = self.intern(target.encode(), &tree);
            self.stepper.tree = tree;
            step.0 |= (to * self.row_length) as u64;
            if to == from {
                self.add_loop(from, step, alphabet.narrow_members(symbol));
            }
            step = step.with(Move::IS_PLAIN, self.states[to].loop_bytes.len() == 0);
        }
        self.cells[from * self.row_length + FIRST_SYMBOL + symbol as usize] = step.0.to_ne_bytes();
        self.built += 1;
        Some(step)
    }

    /// Empties the table if it is full, or its moves if a row is too short for a new symbol. Returns
    /// the index that a state has afterwards.
    fn make_room(
        &mut self,
        hir: &Hir,
        mut state: usize,
        symbol: Symbol,
        read: u64,
    ) -> Option<usize> {
        let memory = size_of_val(&self.cells[..])
            + size_of_val(&self.keys[..])
            + 2 * size_of_val(&self.states[..]);
        if memory > memory_limit(hir) {
            let is_wasteful = read - self.read_before < FEWEST_CHARACTERS_PER_MOVE * self.built;
            if is_wasteful && self.was_wasteful {
                return None;
            }
            (self.built, self.read_before, self.was_wasteful) = (0, read, is_wasteful);
            let key = &self.states[state].key;
            let key = self.keys[key.start as usize..key.end as usize].to_vec();
            self.clear();
            state = self.intern(key[0], &key[1..]);
        }
        if FIRST_SYMBOL + symbol as usize >= self.row_length {
            // Doubling keeps the moves that are built again in proportion to the rest.
            self.row_length = 2 * (FIRST_SYMBOL + symbol as usize);
            self.cells.clear();
            self.cells
                .resize(self.states.len() * self.row_length, [0; 8]);
            self.states
                .iter_mut()
                .for_each(|state| state.loop_bytes = ByteSet::default());
        }
        Some(state)
    }

    /// Returns the index of the state.
    fn intern(&mut self, header: u32, tree: &[u32]) -> usize {
        let hash = std::hash::BuildHasher::hash_one(self.by_key.hasher(), (header, tree));
        if let Some(&index) = self.by_key.get(&hash) {
            let key = &self.states[index as usize].key;
            if self.keys[key.start as usize..key.end as usize].split_first()
                == Some((&header, tree))
            {
                return index as usize;
            }
        }
        let start = self.keys.len() as u32;
        self.keys.push(header);
        self.keys.extend_from_slice(tree);
        self.by_key.insert(hash, self.states.len() as u32);
        self.states.push(State {
            key: start..self.keys.len() as u32,
            loop_bytes: ByteSet::default(),
        });
        self.cells
            .resize(self.cells.len() + self.row_length, [0; 8]);
        self.states.len() - 1
    }

    /// A move that has only the links of the last step.
    fn intern_links(&mut self, ending: Option<Link>) -> Option<Move> {
        if self.stepper.wanted == 0 {
            return Some(Move::UNKNOWN);
        }
        let is_noted = (self.stepper.links.iter().zip(0..))
            .any(|(link, index)| link.decided != 0 || link.thread != index);
        let threads = if is_noted {
            &self.stepper.links[..]
        } else {
            &[]
        };
        let start = self.links.len();
        self.links.push(ending.unwrap_or_default());
        self.links.extend_from_slice(threads);
        let index = match self.by_links.get(&self.links[start..]) {
            Some(&index) => {
                self.links.truncate(start);
                index
            }
            None => *self
                .by_links
                .entry(self.links[start..].into())
                .or_insert(start as u32),
        };
        (self.links.len() <= Move::MOST_LINKS)
            .then_some(Move(u64::from(index) << Move::LINKS_SHIFT).with(Move::IS_NOTED, is_noted))
    }

    /// A state can loop in several ways, with different links. The one with the most bytes is
    /// likely the one that makes long runs.
    fn add_loop(&mut self, state: usize, step: Move, bytes: ByteSet) {
        let (row, known) = (state * self.row_length, &mut self.states[state].loop_bytes);
        let is_first = known.len() == 0;
        if cell(&self.cells, row as Row, LOOP_MOVE).with(Move::LOOPS_ON_NON_ASCII, false) == step {
            *known = known.union(bytes);
        } else if bytes.len() > known.len() {
            *known = bytes;
        } else {
            return;
        }
        let run = ByteRun::within(*known);
        self.cells[row..row + LOOP_MOVE]
            .as_flattened_mut()
            .copy_from_slice(&run.by_low_half);
        self.cells[row + LOOP_MOVE] = step
            .with(Move::LOOPS_ON_NON_ASCII, run.takes_non_ascii)
            .0
            .to_ne_bytes();
        if is_first && self.cells.len() <= MOST_CELLS_TO_PATCH {
            let rows = self.cells.chunks_exact_mut(self.row_length);
            for cell in rows.flat_map(|row| &mut row[FIRST_SYMBOL..]) {
                let other = Move(u64::from_ne_bytes(*cell));
                if other.has(Move::LIVES) && other.target() as usize == row {
                    *cell = other.with(Move::IS_PLAIN, false).0.to_ne_bytes();
                }
            }
        }
    }
}
