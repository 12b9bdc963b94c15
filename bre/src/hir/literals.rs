//! The literal texts that every match of a pattern contains.

use super::tree::{Hir, Kind, NodeId};
use crate::Encoding;

pub(crate) fn required_texts(hir: &Hir) -> Vec<Vec<u8>> {
    let mut texts = Texts {
        hir,
        ended: Vec::new(),
        open: Vec::new(),
    };
    texts.add(hir.root());
    texts.end();
    texts.ended
}

struct Texts<'p> {
    hir: &'p Hir,
    ended: Vec<Vec<u8>>,
    /// The text that the next literal would continue.
    open: Vec<u8>,
}

impl Texts<'_> {
    fn add(&mut self, node: NodeId) {
        let (hir, charset) = (self.hir, self.hir.charset());
        // A transcoded subject shares only ASCII with the caller's.
        let is_as_written = |&unit: &u32| unit < 0x80 || charset.encoding() != Encoding::MultiByte;
        match &hir[node].kind {
            Kind::Set(set) => match hir.sets[*set].sole().filter(is_as_written) {
                Some(unit) => charset.encode(unit, &mut self.open),
                None => self.end(),
            },
            Kind::Look(_) => {}
            Kind::Group(_, body) => self.add(*body),
            Kind::Concat(items) => items.iter().for_each(|&item| self.add(item)),
            Kind::Repeat(body, count) if count.min > 0 => {
                self.add(*body);
                self.end();
            }
            Kind::Repeat(..) | Kind::Alternate(_) | Kind::Reference { .. } => self.end(),
        }
    }

    fn end(&mut self) {
        if !self.open.is_empty() {
            self.ended.push(std::mem::take(&mut self.open));
        }
    }
}
