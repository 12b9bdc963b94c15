//! A pattern that is one literal, found as a string of bytes.
//!
//! It keeps no table, so tens of thousands of them take little memory.

use crate::Span;
use crate::prefilter::rarest_offset;
use memchr::memmem;

/// Up to this length, setting `memmem` up costs more than trying each place of the rarest byte.
const SHORT_TEXT: usize = 192;

#[derive(Debug)]
pub(crate) struct Literal {
    pub bytes: Box<[u8]>,
    rarest: usize,
}

impl Literal {
    pub fn new(bytes: Vec<u8>) -> Self {
        debug_assert!(!bytes.is_empty());
        Self {
            rarest: rarest_offset(&bytes),
            bytes: bytes.into(),
        }
    }

    #[inline]
    pub fn find(&self, text: &[u8], from: usize) -> Option<Span> {
        let (rest, length) = (text.get(from..)?, self.bytes.len());
        let offset = if length == 1 {
            memchr::memchr(self.bytes[0], rest)?
        } else if rest.len() <= SHORT_TEXT {
            let is_at = |&at: &usize| {
                rest.get(at..at + length)
                    .is_some_and(|found| found.iter().zip(&self.bytes).all(|(a, b)| a == b))
            };
            memchr::memchr_iter(self.bytes[self.rarest], rest.get(self.rarest..)?).find(is_at)?
        } else {
            memmem::find(rest, &self.bytes)?
        };
        Some(from + offset..from + offset + length)
    }
}
