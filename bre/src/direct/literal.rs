//! A chain of one literal, which is found without trying start after start.

use super::chain::{Chain, Link, Step};
use crate::Span;
use crate::prefilter::find_literal;
use memchr::memmem::Finder;

#[derive(Debug)]
pub(crate) struct Literal(Finder<'static>);

impl Literal {
    pub fn of(chain: &Chain) -> Option<Box<Self>> {
        let bytes = match &chain.links[..] {
            _ if !chain.groups.is_empty() => return None,
            [
                Link {
                    step: Step::Byte(byte),
                    ..
                },
            ] => std::slice::from_ref(byte),
            [
                Link {
                    step: Step::Literal(bytes),
                    ..
                },
            ] => bytes,
            _ => return None,
        };
        Some(Box::new(Self(Finder::new(bytes).into_owned())))
    }

    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> Option<Span> {
        let start = find_literal(&self.0, text, from)?;
        Some(start..start + self.0.needle().len())
    }
}
