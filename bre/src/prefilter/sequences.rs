//! Reads off a pattern the byte sequences that every match must contain.

use crate::hir::Hir;
use crate::hir::{CharClass, Wide};
use crate::hir::{Kind, NodeId, Width};
use crate::syntax::Count;
use crate::text::ByteSet;
use crate::text::Unit;

const MAX_PIECES: usize = 48;
const MAX_LENGTH: usize = 12;
const MAX_SEQUENCES: usize = 32;
const MAX_COPIES: u32 = 4;

/// A stretch of every match, with the groups and counts around it taken away.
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

/// Sequences of which one starts every match of some pieces.
pub(super) struct Prefixes<'p> {
    hir: &'p Hir,
    pub sequences: Vec<Sequence>,
    /// Rare case variants of another length, such as the long s, that the sequences leave out.
    pub ignored: Vec<Unit>,
}

impl<'p> Prefixes<'p> {
    pub fn of(hir: &'p Hir, pieces: &[Piece]) -> Self {
        let mut prefixes = Self {
            hir,
            sequences: vec![Sequence::default()],
            ignored: Vec::new(),
        };
        pieces
            .iter()
            .take_while(|piece| piece.is_exact)
            .for_each(|piece| prefixes.append(piece.node));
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
            Kind::Look(_) => {}
            Kind::Reference { .. } => self.close(),
            Kind::Group(_, body) => self.append(body),
            Kind::Concat(ref items) => items.iter().for_each(|&item| self.append(item)),
            Kind::Alternate(ref branches) => self.append_any(branches),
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

    fn append_any(&mut self, branches: &[NodeId]) {
        let before = self.sequences.clone();
        let (mut all, open): (Vec<_>, Vec<_>) = before
            .iter()
            .cloned()
            .partition(|sequence| sequence.is_closed);
        for &branch in branches {
            self.sequences.clone_from(&open);
            self.append(branch);
            all.append(&mut self.sequences);
            if all.len() > MAX_SEQUENCES {
                self.sequences = before;
                return self.close();
            }
        }
        self.sequences = all;
    }

    fn append_set(&mut self, set: &CharClass) {
        let mut bytes = if set.narrow.len() > 0 {
            vec![set.narrow]
        } else {
            Vec::new()
        };
        let mut is_whole = true;
        match &set.wide {
            Wide::None => bytes = vec![set.narrow],
            Wide::Listed(units) => units
                .iter()
                .for_each(|&unit| self.add_variant(unit, &mut bytes)),
            _ => (bytes, is_whole) = (vec![set.bytes()], false),
        }
        for sequence in self.open() {
            sequence.bytes.extend(&bytes);
            sequence.is_closed = !is_whole || sequence.bytes.len() >= MAX_LENGTH;
        }
    }

    fn add_variant(&mut self, unit: Unit, bytes: &mut Vec<ByteSet>) {
        let mut encoded = Vec::new();
        self.hir.charset().encode(unit, &mut encoded);
        if bytes.is_empty() {
            bytes.resize(encoded.len(), ByteSet::default());
        }
        if bytes.len() == encoded.len() {
            bytes
                .iter_mut()
                .zip(encoded)
                .for_each(|(set, byte)| set.insert(byte));
        } else if !self.ignored.contains(&unit) {
            self.ignored.push(unit);
        }
    }
}
