//! A pattern that is one class, as `[aeiou]` is, or a run of one, as `[0-9]+` is.
//!
//! Such matches are often a few bytes apart, where setting a matcher going for each costs more than
//! the match. Here one mask of the members among 60 bytes gives them all.
//!
//! - **Matches:** those patterns, if they have no group. In a single-byte encoding the class must have
//!   all the bytes beyond ASCII or none.
//! - **Costs:** a vector step for the ASCII, and a lookup for each other character.
//! - **Gives up:** never.

use crate::Span;
use crate::automata::{Alphabet, Listing};
use crate::hir::{Hir, Run, SetId, Wide};
use crate::text::vector::{best_level, with_vectors};
use crate::text::{ByteRun, ByteSet};
use fearless_simd::Simd;

const WINDOW: usize = 64;
/// A character that starts within so many bytes of a window ends inside it.
const PART: usize = WINDOW - 4;

#[derive(Debug)]
pub(crate) struct ClassScan {
    pub set: SetId,
    is_run: bool,
    /// Those of one byte.
    members: ByteRun,
    /// It stops at each byte of a wide character, if one can be a member.
    wide: Option<ByteRun>,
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
        let (set, is_run) = match hir.run_of(&hir.items())? {
            Run { set, min: 1, max } if max == 1 || max == usize::MAX => (set, max > 1),
            _ => return None,
        };
        let class = &hir.sets[set];
        let members = ByteRun::within(class.narrow);
        if !members.takes_non_ascii && !class.narrow.is_disjoint(ByteSet::NON_ASCII) {
            return None;
        }
        Some(Self {
            set,
            is_run,
            members,
            wide: (class.wide != Wide::None)
                .then(|| ByteRun::within(ByteSet::ALL.without(ByteSet::NON_ASCII))),
        })
    }
}

/// Those in one subject. With `any_end`, a run is cut to its first character.
pub(crate) struct ClassMatches<'m> {
    pub scan: &'m ClassScan,
    pub hir: &'m Hir,
    pub alphabet: &'m mut Alphabet,
    pub text: &'m [u8],
    pub any_end: bool,
}

impl Listing for ClassMatches<'_> {
    #[inline(always)]
    fn each(&mut self, from: usize, take: impl FnMut(Span) -> Option<usize>) {
        with_vectors!(best_level(), simd => self.list(simd, from, take));
    }
}

impl ClassMatches<'_> {
    #[inline(always)]
    fn list<S: Simd>(
        &mut self,
        simd: S,
        mut from: usize,
        mut take: impl FnMut(Span) -> Option<usize>,
    ) -> Option<()> {
        let (hir, text, is_run) = (self.hir, self.text, self.scan.is_run && !self.any_end);
        while from < text.len() && !hir.charset().is_boundary(text, from) {
            from += 1;
        }
        // The start of a run that has not yet ended.
        let (mut base, mut open) = (from, None);
        while base < text.len() {
            let part = self.part(simd, &text[base..]);
            if is_run {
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
    fn part<S: Simd>(&mut self, simd: S, rest: &[u8]) -> Part {
        let (scan, hir, alphabet) = (self.scan, self.hir, &mut *self.alphabet);
        let mut padded;
        let window = match rest.first_chunk() {
            Some(window) => window,
            None => {
                padded = [0; WINDOW];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let length = rest.len().min(PART);
        let inside = (1 << length) - 1;
        let mut part = Part {
            length,
            members: !scan.members.stops_in_two(simd, window) & inside,
            boundaries: u64::MAX,
        };
        let Some(wide) = &scan.wide else { return part };
        let mut others = wide.stops_in_two(simd, window) & inside;
        while others != 0 {
            let offset = others.trailing_zeros() as usize;
            let (symbol, length) = alphabet.after_wide(hir, rest, offset);
            let bytes = ((1 << length) - 1) << offset;
            part.members |= bytes * u64::from(alphabet.is_in(symbol, scan.set));
            part.boundaries &= !(bytes & (bytes - 1));
            part.length = part.length.max(offset + length);
            others &= !bytes;
        }
        part
    }
}
