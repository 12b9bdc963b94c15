//! Reads off a pattern the byte sequences that every match must contain.

use crate::hir::{CharClass, Direction, Hir, Kind, NodeId, Wide, Width};
use crate::syntax::Count;
use crate::text::{ByteSet, Unit};
use crate::{Look, Span};

/// Looking further into a pattern finds a rarer factor now and then, and costs start-up time.
const MAX_PIECES: usize = 48;
/// A scanner tests four bytes, or hashes eight, so more would add little to choose from.
const MAX_LENGTH: usize = 12;
/// Alternatives may multiply the sequences up to this many more than they have states.
const MAX_SEQUENCES: usize = 32;
/// So many iterations of a count are written out, which is as many bytes as are probed.
const MAX_COPIES: u32 = 4;

/// A part of every match, with the groups and counts around it taken away.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub node: NodeId,
    pub width: Width,
    /// Whether this is the node exactly once. If not, all that is known is which bytes it holds.
    pub is_exact: bool,
}

/// The pieces that every match starts with, in order.
pub(super) fn pieces(hir: &Hir, node: NodeId) -> Vec<Piece> {
    let mut pieces = Vec::new();
    add_pieces(hir, node, &mut pieces);
    pieces.truncate(MAX_PIECES);
    pieces
}

/// Whether every match of these pieces holds a character.
pub(super) fn needs_text(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| piece.width.min > 0)
}

/// For a node that begins with a word edge: the byte before a match and its first byte. Only of an
/// ASCII byte is it known whether it is in a word.
pub(crate) fn word_edges(
    hir: &Hir,
    node: NodeId,
    first_bytes: ByteSet,
) -> Option<Vec<Vec<ByteSet>>> {
    let look = hir.outer_look(node, Direction::Forward)?;
    let in_words: ByteSet = (0..=127)
        .filter(|&byte: &u8| hir.charset().is_word(byte.into()))
        .collect();
    let outside_words = ByteSet::ALL.without(in_words);
    let ascii = first_bytes.without(ByteSet::NON_ASCII);
    let others = first_bytes.without(ascii);
    match look {
        _ if hir.charset().is_multibyte() && ascii.len() == 0 => None,
        Look::WordStart => Some(vec![vec![outside_words, first_bytes]]),
        Look::WordEdge if !ascii.is_disjoint(outside_words) => None,
        Look::WordEdge if others.len() == 0 => Some(vec![vec![outside_words, ascii]]),
        Look::WordEdge => Some(vec![vec![outside_words, ascii], vec![ByteSet::ALL, others]]),
        _ => None,
    }
}

fn add_pieces(hir: &Hir, node: NodeId, pieces: &mut Vec<Piece>) {
    match hir[node].kind {
        _ if pieces.len() >= MAX_PIECES => {}
        Kind::Group(_, body) => add_pieces(hir, body, pieces),
        Kind::Concat(ref items) => items.iter().for_each(|&item| add_pieces(hir, item, pieces)),
        Kind::Repeat(body, count @ Count { min: 1.., .. }) => {
            let copies = count.min.min(MAX_COPIES);
            let rest = Count {
                min: count.min - copies,
                max: count.max.map(|max| max - copies),
                ..count
            };
            let rest = (rest.max != Some(0)).then(|| Piece {
                node: body,
                width: hir[body].width.times(rest),
                is_exact: false,
            });
            // The end of a run says more than its start, because of what must follow it.
            let is_run = matches!(hir[body].kind, Kind::Set(_));
            pieces.extend(rest.filter(|_| is_run));
            (0..copies).for_each(|_| add_pieces(hir, body, pieces));
            pieces.extend(rest.filter(|_| !is_run));
        }
        _ => pieces.push(Piece {
            node,
            width: hir[node].width,
            is_exact: true,
        }),
    }
}

#[derive(Clone, Default)]
pub(super) struct Sequence {
    /// The bytes that can stand at each offset.
    pub bytes: Vec<ByteSet>,
    /// Whether what follows lies at an unknown offset.
    is_closed: bool,
}

impl Sequence {
    /// Unless they are a whole character, nothing can follow the bytes.
    fn extend(&mut self, bytes: &[ByteSet], is_whole: bool) {
        self.bytes.extend(bytes);
        self.is_closed = !is_whole || self.bytes.len() >= MAX_LENGTH;
    }
}

/// A `$` is spelt as the byte that ends a line, so a match that ends with the subject may lack the
/// last byte of its sequence. This sums up what is left of all such sequences.
#[derive(Debug, Default)]
pub(crate) struct Tail {
    longest: usize,
    /// The bytes that they can have at each distance from their end, as far back as the shortest.
    last_bytes: Vec<ByteSet>,
}

impl Tail {
    fn of(bytes: &[ByteSet]) -> Self {
        Self {
            longest: bytes.len(),
            last_bytes: bytes.iter().rev().copied().collect(),
        }
    }

    fn add(&mut self, bytes: &[ByteSet]) {
        self.longest = self.longest.max(bytes.len());
        self.last_bytes.truncate(bytes.len());
        for (known, &more) in self.last_bytes.iter_mut().zip(bytes.iter().rev()) {
            *known = known.union(more);
        }
    }

    /// The first position in `range` at which one of them may start.
    #[inline(always)]
    pub(super) fn find(&self, text: &[u8], range: Span) -> Option<usize> {
        let start = text.len().saturating_sub(self.longest).max(range.start);
        let may_fit =
            start < range.end && start <= text.len().checked_sub(self.last_bytes.len())?;
        let mut pairs = self.last_bytes.iter().zip(text.iter().rev());
        (may_fit && pairs.all(|(set, &byte)| set.contains(byte))).then_some(start)
    }
}

/// Sequences of which one starts every match of some pieces.
pub(super) struct Prefixes<'p> {
    hir: &'p Hir,
    pub sequences: Vec<Sequence>,
    /// Rare case variants of another length, such as the long s, that the sequences leave out.
    pub ignored: Vec<Unit>,
    pub tail: Option<Tail>,
    /// Whether a later piece than the one at hand needs text, so that the subject cannot end here.
    text_follows: bool,
}

impl<'p> Prefixes<'p> {
    pub fn of(hir: &'p Hir, pieces: &[Piece]) -> Self {
        let mut prefixes = Self {
            hir,
            sequences: vec![Sequence::default()],
            ignored: Vec::new(),
            tail: None,
            text_follows: false,
        };
        let exact = pieces.iter().take_while(|piece| piece.is_exact).count();
        // `x*xx` begins as `xx` does.
        let copies = (exact + 1..pieces.len()).take_while(|&index| {
            pieces[index].is_exact && pieces[index].node == pieces[exact].node
        });
        for index in (0..exact).chain(copies) {
            prefixes.text_follows = needs_text(&pieces[index + 1..]);
            prefixes.append(pieces[index].node);
        }
        prefixes
    }

    fn open(&mut self) -> impl Iterator<Item = &mut Sequence> {
        self.sequences
            .iter_mut()
            .filter(|sequence| !sequence.is_closed)
    }

    fn close(&mut self) {
        self.open().for_each(|sequence| sequence.is_closed = true);
    }

    fn append(&mut self, node: NodeId) {
        let hir = self.hir;
        match hir[node].kind {
            _ if self.open().next().is_none() => {}
            Kind::Set(set) => self.append_set(&hir.sets[set]),
            Kind::Look(Look::SubjectEnd) => self.append_end(None),
            Kind::Look(Look::LineEnd) => self.append_end(Some(b'\n')),
            Kind::Look(_) => {}
            Kind::Reference { .. } => self.close(),
            Kind::Group(_, body) => self.append(body),
            Kind::Concat(ref items) => items.iter().for_each(|&item| self.append(item)),
            Kind::Alternate(ref branches) => {
                self.append_any(branches, MAX_SEQUENCES + hir[node].states)
            }
            Kind::Repeat(body, count) => {
                let copies = if hir[body].width.min == 0 {
                    0
                } else {
                    count.min.min(MAX_COPIES)
                };
                (0..copies).for_each(|_| self.append(body));
                if count.max != Some(copies) {
                    self.close();
                }
            }
        }
    }

    /// A `$`, which also holds before this byte.
    fn append_end(&mut self, newline: Option<u8>) {
        let mut ends = ByteSet::from_iter(newline);
        // No match goes on past the end of its record.
        if !self.text_follows {
            ends = ends.union(ByteSet::from_iter(self.hir.options.record_separator));
            for sequence in self.sequences.iter().filter(|sequence| !sequence.is_closed) {
                (self.tail.get_or_insert_with(|| Tail::of(&sequence.bytes))).add(&sequence.bytes);
            }
        }
        self.open()
            .for_each(|sequence| sequence.extend(&[ends], false));
    }

    fn append_any(&mut self, branches: &[NodeId], most: usize) {
        let before = self.sequences.clone();
        let (mut all, open): (Vec<_>, Vec<_>) = before
            .iter()
            .cloned()
            .partition(|sequence| sequence.is_closed);
        for &branch in branches {
            self.sequences.clone_from(&open);
            self.append(branch);
            all.append(&mut self.sequences);
            if all.len() > most {
                self.sequences = before;
                return self.close();
            }
        }
        self.sequences = all;
    }

    fn append_set(&mut self, set: &CharClass) {
        if set.wide == Wide::None {
            return self
                .open()
                .for_each(|sequence| sequence.extend(&[set.narrow], true));
        }
        let spellings = self.spellings(set);
        let is_whole = !spellings.is_empty()
            && (spellings.len() == 1 || self.sequences.len() * spellings.len() <= MAX_SEQUENCES);
        if !is_whole {
            return self
                .open()
                .for_each(|sequence| sequence.extend(&[set.first_bytes()], false));
        }
        let mut copies = Vec::new();
        for sequence in self.open() {
            for bytes in &spellings[1..] {
                copies.push_mut(sequence.clone()).extend(bytes, true);
            }
            sequence.extend(&spellings[0], true);
        }
        self.sequences.append(&mut copies);
    }

    /// For each length that a member has, the bytes at each offset. There are none if the members
    /// cannot be listed.
    fn spellings(&mut self, set: &CharClass) -> Vec<Vec<ByteSet>> {
        let Wide::Listed(units) = &set.wide else {
            return Vec::new();
        };
        let mut spellings = Vec::from_iter((set.narrow.len() > 0).then(|| vec![set.narrow]));
        let mut encoded = Vec::new();
        for &unit in units {
            encoded.clear();
            self.hir.charset().encode(unit, &mut encoded);
            match spellings
                .iter()
                .position(|bytes| bytes.len() == encoded.len())
            {
                Some(index) => spellings[index]
                    .iter_mut()
                    .zip(&encoded)
                    .for_each(|(set, &byte)| set.insert(byte)),
                None if is_rare_case_variant(unit)
                    && self.hir.options.ignore_case
                    && !spellings.is_empty() =>
                {
                    if !self.ignored.contains(&unit) {
                        self.ignored.push(unit);
                    }
                }
                None => spellings.push(encoded.iter().copied().map(ByteSet::of).collect()),
            }
        }
        spellings
    }
}

/// Each of these is longer than the usual cases of its letter. Taking them in would multiply the
/// sequences of most words.
fn is_rare_case_variant(unit: Unit) -> bool {
    matches!(unit, 0x130 | 0x131 | 0x17F | 0x1C80..=0x1C88 | 0x1E9B | 0x1E9E | 0x1FBE | 0x2126..=0x212B)
}
