//! A pattern that is one literal, found as a string of bytes.
//!
//! - **Matches:** one literal. In encodings such as Shift-JIS it must be ASCII.
//! - **Costs:** linear time. It keeps no table, so tens of thousands of them take little memory.
//! - **Gives up:** never.

use super::frequency::rarest_offset;
use crate::automata::Listing;
use crate::text::vector::{best_level, with_vectors};
use crate::{Charset, Encoding, Span};
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32};
use memchr::memmem::Finder;

/// How many starts are tested at once, in a long text and in a short one.
const WIDE: usize = 64;
const NARROW: usize = 16;
/// Comparing in vain may cost so many bytes for each one passed, and this many more. Then `memmem`
/// takes over, which is linear but must be set up.
const COMPARED_PER_BYTE: usize = 8;
const FREE_COMPARED: usize = 1024;

#[derive(Debug)]
pub(crate) struct Literal {
    pub bytes: Box<[u8]>,
    /// The offsets whose bytes are tested first. In a short literal they are all of them.
    probes: [usize; 3],
}

impl Literal {
    pub fn new(bytes: Vec<u8>) -> Self {
        debug_assert!(!bytes.is_empty());
        let last = bytes.len() - 1;
        // Bytes that lie far apart say most together.
        let probes = match last {
            ..3 => [0, last / 2, last],
            _ => [1, 2, 3].map(|third| {
                let start = (third - 1) * bytes.len() / 3;
                start + rarest_offset(&bytes[start..third * bytes.len() / 3])
            }),
        };
        Self {
            probes,
            bytes: bytes.into(),
        }
    }

    /// `boundary` is a position between characters. It is moved on, for the next call to start from.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        from: usize,
        charset: &Charset,
        boundary: &mut usize,
    ) -> Option<Span> {
        let mut found = None;
        let mut occurrences = Occurrences {
            literal: self,
            text,
            charset,
            boundary,
        };
        occurrences.each(from, |span| {
            found = Some(span);
            None
        });
        found
    }

    /// Where its bytes next occur, whatever the encoding.
    #[inline]
    pub fn find_bytes(&self, text: &[u8], from: usize) -> Option<usize> {
        let mut found = None;
        self.each_start(text, from, |start| {
            found = Some(start);
            None
        });
        found
    }

    /// Likewise for one after another. `take` says where to look for the next, if at all.
    #[inline(always)]
    fn each_start(&self, text: &[u8], from: usize, take: impl FnMut(usize) -> Option<usize>) {
        with_vectors!(best_level(), simd => self.scan(simd, text, from, take));
    }

    #[inline(always)]
    pub(super) fn scan<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        mut from: usize,
        mut take: impl FnMut(usize) -> Option<usize>,
    ) -> Option<()> {
        let starts = (text.len() + 1).checked_sub(self.bytes.len())?;
        let [a, b, c] = self.probes;
        let probes = [
            (&text[a..][..starts], self.bytes[a]),
            (&text[b..][..starts], self.bytes[b]),
            (&text[c..][..starts], self.bytes[c]),
        ];
        let (origin, mut compared) = (from, 0);
        while from < starts {
            let (part, mut bits) = passing(simd, probes, from);
            while bits != 0 {
                let at = part.start + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if at < from {
                    continue;
                } else if self.bytes.len() <= probes.len() || text[at..].starts_with(&self.bytes) {
                    from = take(at)?;
                    continue;
                }
                compared += self.bytes.len();
                if compared > FREE_COMPARED + COMPARED_PER_BYTE * (at - origin) {
                    let finder = Finder::new(&self.bytes);
                    loop {
                        from = take(from + finder.find(text.get(from..)?)?)?;
                    }
                }
            }
            from = from.max(part.end);
        }
        None
    }
}

/// Those in one subject.
pub(crate) struct Occurrences<'o> {
    pub literal: &'o Literal,
    pub text: &'o [u8],
    pub charset: &'o Charset,
    pub boundary: &'o mut usize,
}

impl Listing for Occurrences<'_> {
    #[inline(always)]
    fn each(&mut self, from: usize, mut take: impl FnMut(Span) -> Option<usize>) {
        let (literal, text, charset) = (self.literal, self.text, self.charset);
        let (length, boundary) = (literal.bytes.len(), &mut *self.boundary);
        let is_multibyte = charset.encoding() == Encoding::MultiByte;
        literal.each_start(
            text,
            from,
            #[inline(always)]
            move |start| {
                // In Shift-JIS, the bytes of one character can occur inside others.
                if is_multibyte {
                    let known = if *boundary <= start { *boundary } else { 0 };
                    *boundary = charset.next_native_boundary(text, known, start);
                    if *boundary != start {
                        return Some(*boundary);
                    }
                }
                take(start..start + length)
            },
        );
    }
}

/// The next starts among which any passes the probes, with a bit for each that does. They may begin
/// before `from`. Each probe is the byte at its offset from each start, and what that must be.
#[inline(always)]
fn passing<S: Simd>(simd: S, probes: [(&[u8], u8); 3], mut from: usize) -> (Span, u64) {
    let [a, b, c] = probes;
    macro_rules! test {
        ($vector:ident, $width:expr, $at:expr) => {
            ($vector::from_slice(simd, &a.0[$at..][..$width]).simd_eq(a.1)
                & $vector::from_slice(simd, &b.0[$at..][..$width]).simd_eq(b.1)
                & $vector::from_slice(simd, &c.0[$at..][..$width]).simd_eq(c.1))
            .to_bitmask()
        };
    }
    let starts = a.0.len();
    while from < starts.saturating_sub(WIDE - 1) {
        const HALF: usize = WIDE / 2;
        let bits = test!(u8x32, HALF, from) | test!(u8x32, HALF, from + HALF) << HALF;
        if bits != 0 {
            return (from..from + WIDE, bits);
        }
        from += WIDE;
    }
    let Some(last) = starts.checked_sub(NARROW) else {
        let passes = |at: usize| (a.0[at] == a.1) & (b.0[at] == b.1) & (c.0[at] == c.1);
        let bits = (from..starts).fold(0, |bits, at| bits | u64::from(passes(at)) << at);
        return (0..starts, bits);
    };
    // Vectors that overlap spare a branch on how many are left.
    let (first, mut bits) = (from.min(last), 0);
    for step in 0..WIDE / NARROW {
        let at = (first + step * NARROW).min(last);
        bits |= test!(u8x16, NARROW, at) << (at - first);
    }
    (first..starts, bits)
}

#[test]
fn it_is_found_at_every_place_in_texts_of_every_length() {
    let (literal, charset) = (Literal::new(b"aaz".to_vec()), Charset::bytes());
    for length in 3..3 * WIDE {
        let mut text = vec![b'a'; length];
        assert_eq!(literal.find(&text, 0, &charset, &mut 0), None);
        for at in (0..=length - 3).rev() {
            text[at + 2] = b'z';
            assert_eq!(literal.find(&text, 0, &charset, &mut 0), Some(at..at + 3));
        }
    }
}

#[test]
fn it_finds_what_a_plain_loop_finds_where_most_starts_pass_the_probes() {
    let charset = Charset::bytes();
    for length in [1, 2, 3, 4, 7, 40, 300] {
        let bytes = [vec![b'z'; length - 1], vec![b'e']].concat();
        let text: Vec<u8> = (0..90)
            .flat_map(|run| [vec![b'z'; run * 7], vec![b'e']].concat())
            .collect();
        let mut found = Vec::new();
        let (literal, text, charset) = (&Literal::new(bytes.clone()), &text[..], &charset);
        Occurrences {
            literal,
            text,
            charset,
            boundary: &mut 0,
        }
        .each(0, |span| {
            found.push(span.start);
            Some(span.end)
        });
        let expected = (0..text.len()).filter(|&at| text[at..].starts_with(&bytes));
        assert_eq!(found, expected.collect::<Vec<_>>(), "{length}");
    }
}
