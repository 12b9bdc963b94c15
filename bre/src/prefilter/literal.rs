//! A pattern that is one literal, found as a string of bytes.
//!
//! - **Matches:** one literal. In encodings such as Shift-JIS it must be ASCII.
//! - **Costs:** linear time. It keeps no table, so tens of thousands of them take little memory.
//! - **Gives up:** never.

use super::frequency::rarest_offset;
use crate::{Charset, Encoding, Span};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};
use memchr::memmem;

/// Up to this length, calling `memchr` or setting `memmem` up costs more than the search.
const SHORT_TEXT: usize = 256;
const WIDTH: usize = 16;

#[derive(Debug)]
pub(crate) struct Literal {
    pub bytes: Box<[u8]>,
    /// Two offsets whose bytes are tested first.
    probes: [usize; 2],
}

impl Literal {
    pub fn new(bytes: Vec<u8>) -> Self {
        debug_assert!(!bytes.is_empty());
        let rarest = rarest_offset(&bytes);
        let furthest = if 2 * rarest < bytes.len() {
            bytes.len() - 1
        } else {
            0
        };
        Self {
            probes: [rarest, furthest],
            bytes: bytes.into(),
        }
    }

    /// `boundary` is a position between characters. It is moved on, for the next call to start from.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        mut from: usize,
        charset: &Charset,
        boundary: &mut usize,
    ) -> Option<Span> {
        loop {
            let start = from + self.offset_in(text.get(from..)?)?;
            // In Shift-JIS, the bytes of one character can occur inside others.
            if charset.encoding() == Encoding::MultiByte {
                *boundary = charset.next_native_boundary(
                    text,
                    if *boundary <= start { *boundary } else { 0 },
                    start,
                );
                if *boundary != start {
                    from = *boundary;
                    continue;
                }
            }
            return Some(start..start + self.bytes.len());
        }
    }

    fn offset_in(&self, text: &[u8]) -> Option<usize> {
        let starts = (text.len() + 1).checked_sub(self.bytes.len())?;
        let is_at = |&at: &usize| text[at..].iter().zip(&self.bytes).all(|(a, b)| a == b);
        match (&*self.bytes, starts) {
            (_, ..WIDTH) => (0..starts)
                .filter(|at| text[at + self.probes[0]] == self.bytes[self.probes[0]])
                .find(is_at),
            (_, ..SHORT_TEXT) => {
                dispatch!(const { Level::baseline() }, simd => self.probe(simd, text, starts, is_at))
            }
            (&[byte], _) => memchr::memchr(byte, text),
            (bytes, _) => memmem::find(text, bytes),
        }
    }

    /// The last vector overlaps the one before, so there must be starts enough for one.
    #[inline(always)]
    fn probe<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        starts: usize,
        is_at: impl Fn(&usize) -> bool,
    ) -> Option<usize> {
        for first in (0..starts)
            .step_by(WIDTH)
            .map(|first| first.min(starts - WIDTH))
        {
            let [a, b] = self.probes.map(|offset| {
                u8x16::from_slice(simd, &text[first + offset..][..WIDTH])
                    .simd_eq(self.bytes[offset])
            });
            let mut bits = (a & b).to_bitmask();
            while bits != 0 {
                let at = first + bits.trailing_zeros() as usize;
                if is_at(&at) {
                    return Some(at);
                }
                bits &= bits - 1;
            }
        }
        None
    }
}

#[test]
fn it_is_found_at_every_place_in_texts_of_every_length() {
    let (literal, charset) = (Literal::new(b"aaz".to_vec()), Charset::bytes());
    for length in 3..SHORT_TEXT + 2 * WIDTH {
        let mut text = vec![b'a'; length];
        assert_eq!(literal.find(&text, 0, &charset, &mut 0), None);
        for at in (0..=length - 3).rev() {
            text[at + 2] = b'z';
            assert_eq!(literal.find(&text, 0, &charset, &mut 0), Some(at..at + 3));
        }
    }
}
