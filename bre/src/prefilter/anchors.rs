//! Scanners for the byte before a match and its first byte, where the two must form an edge.

use super::scanner::Scanner;
use super::sequences::pieces;
use crate::Look;
use crate::hir::Hir;
use crate::hir::{Kind, NodeId};
use crate::text::ByteSet;

pub(super) fn of_lines(separator: u8, first_bytes: ByteSet) -> Box<Scanner> {
    if first_bytes == ByteSet::ALL {
        return Scanner::of_byte(separator);
    }
    Scanner::new(&[&[ByteSet::of(separator), first_bytes]])
}

/// For a node that begins with a word edge. Only of an ASCII byte is it known whether it is in a word.
pub(super) fn of_words(hir: &Hir, node: NodeId, first_bytes: ByteSet) -> Option<Box<Scanner>> {
    let first = pieces(hir, node).into_iter().next()?;
    let Kind::Look(look) = hir[first.node].kind else {
        return None;
    };
    let in_words: ByteSet = (0..=127)
        .filter(|&byte: &u8| hir.charset().is_word(byte.into()))
        .collect();
    let outside_words = ByteSet::ALL.without(in_words);
    let ascii = first_bytes.without(ByteSet::NON_ASCII);
    let others = first_bytes.without(ascii);
    match look {
        _ if !first.is_exact || hir.charset().is_multibyte() && ascii.len() == 0 => None,
        Look::WordStart => Some(Scanner::new(&[&[outside_words, first_bytes]])),
        Look::WordEdge if !ascii.is_disjoint(outside_words) => None,
        Look::WordEdge if others.len() == 0 => Some(Scanner::new(&[&[outside_words, ascii]])),
        Look::WordEdge => Some(Scanner::new(&[
            &[outside_words, ascii],
            &[ByteSet::ALL, others],
        ])),
        _ => None,
    }
}
