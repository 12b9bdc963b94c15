//! A pattern that is one class, as `[aeiou]` is, or a run of one, as `[0-9]+` is.
//!
//! Such matches are often a few bytes apart, where setting a matcher going for each costs more than
//! the match. Here one mask of the members among 60 bytes gives them all.
//!
//! - **Matches:** those patterns, if they have no group.
//! - **Costs:** a vector step for the ASCII, and a lookup for each other character.
//! - **Gives up:** never.

use crate::Span;
use crate::automata::Alphabet;
use crate::hir::{Hir, Kind, NodeId, SetId, Wide};
use crate::text::{ByteRun, ByteSet};
use fearless_simd::Simd;

const WINDOW: usize = 64;
/// A character that starts within so many bytes of a window ends inside it.
const PART: usize = WINDOW - 4;

#[derive(Debug)]
pub(crate) struct ClassScan {
    pub set: SetId,
    is_run: bool,
    ascii_members: ByteRun,
    /// The bytes that are sure to need no lookup.
    plain: ByteRun,
}

/// A bit for each byte of some whole characters.
struct Part {
    length: usize,
    members: u64,
    /// The first byte of each character, and all that lies beyond the last.
    boundaries: u64,
}

impl ClassScan {
    pub fn new(hir: &Hir) -> Option<Self> {
        let one = |node: NodeId| match hir[node].kind {
            Kind::Set(set) => Some(set),
            _ => None,
        };
        let run = |node: NodeId, least: u32| match hir[node].kind {
            Kind::Repeat(body, count)
                if (count.min, count.max, count.minimal) == (least, None, false) =>
            {
                one(body)
            }
            _ => None,
        };
        let (set, is_run) = match hir[hir.root()].kind {
            Kind::Set(set) => (set, false),
            // A BRE spells `x+` as `xx*`.
            Kind::Concat(ref items) if let &[first, rest] = &items[..] => {
                (one(first).filter(|&set| run(rest, 0) == Some(set))?, true)
            }
            _ => (run(hir.root(), 1)?, true),
        };
        let class = &hir.sets[set];
        let ascii = ByteSet::ALL.without(ByteSet::NON_ASCII);
        let is_ascii = class.wide == Wide::None && class.narrow.is_disjoint(ByteSet::NON_ASCII);
        Some(Self {
            set,
            is_run,
            ascii_members: ByteRun::within(class.narrow.within(ascii)),
            plain: ByteRun::within(if is_ascii { ByteSet::ALL } else { ascii }),
        })
    }

    /// Passes on one match after another. `take` says where to look for the next, if at all, which
    /// must not be inside the match. With `any_end`, a run is cut to its first character.
    #[inline(always)]
    pub fn each<S: Simd>(
        &self,
        simd: S,
        (hir, alphabet): (&Hir, &mut Alphabet),
        text: &[u8],
        (mut from, any_end): (usize, bool),
        mut take: impl FnMut(Span) -> Option<usize>,
    ) -> Option<()> {
        while from < text.len() && !hir.charset().is_boundary(text, from) {
            from += 1;
        }
        // The start of a run that has not yet ended.
        let (mut base, mut open) = (from, None);
        while base < text.len() {
            let part = self.part(simd, hir, alphabet, text, base);
            if self.is_run && !any_end {
                let before = part.members << 1 | u64::from(open.is_some());
                let mut edges = (part.members ^ before) & ((1 << part.length) - 1);
                while edges != 0 {
                    let at = base + edges.trailing_zeros() as usize;
                    edges &= edges - 1;
                    match open.take() {
                        Some(start) if start >= from => from = take(start..at)?,
                        Some(_) => {}
                        None => open = Some(at),
                    }
                }
            } else {
                let mut starts = part.members & part.boundaries;
                while starts != 0 {
                    let offset = starts.trailing_zeros() as usize;
                    starts &= starts - 1;
                    let length = 1 + (part.boundaries >> offset >> 1).trailing_zeros() as usize;
                    if base + offset >= from {
                        from = take(base + offset..base + offset + length)?;
                    }
                }
            }
            base += part.length;
            if from > base {
                (base, open) = (from, None);
            }
        }
        take(open.filter(|&start| start >= from)?..text.len()).map(drop)
    }

    #[inline(always)]
    fn part<S: Simd>(
        &self,
        simd: S,
        hir: &Hir,
        alphabet: &mut Alphabet,
        text: &[u8],
        base: usize,
    ) -> Part {
        let (rest, mut padded) = (&text[base..], [0; WINDOW]);
        let window = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let length = rest.len().min(PART);
        let inside = (1 << length) - 1;
        let mut part = Part {
            length,
            members: !self.ascii_members.stops_in_two(simd, window) & inside,
            boundaries: u64::MAX,
        };
        let mut others = self.plain.stops_in_two(simd, window) & inside;
        while others != 0 {
            let offset = others.trailing_zeros() as usize;
            let (symbol, length) = alphabet.after(hir, text, base + offset);
            let bytes = ((1 << length) - 1) << offset;
            part.members |= bytes * u64::from(alphabet.is_in(symbol, self.set));
            part.boundaries &= !(bytes & (bytes - 1));
            part.length = part.length.max(offset + length);
            others &= !bytes;
        }
        part
    }
}
