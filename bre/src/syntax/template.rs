//! The replacement that [`Regex::replace_all`](crate::Regex::replace_all) takes.

use crate::{Charset, Span};

enum Piece<'t> {
    Character(&'t [u8]),
    Group(usize),
}

pub(crate) struct Template<'t>(Vec<Piece<'t>>);

impl<'t> Template<'t> {
    pub fn new(mut text: &'t [u8], charset: &Charset) -> Self {
        let mut next = || text.split_off(..charset.decode_native(text)?.1);
        let mut pieces = Vec::new();
        while let Some(character) = next() {
            pieces.push(match character {
                b"&" => Piece::Group(0),
                b"\\" => match next().unwrap_or(character) {
                    &[digit @ b'0'..=b'9'] => Piece::Group(usize::from(digit - b'0')),
                    escaped => Piece::Character(escaped),
                },
                _ => Piece::Character(character),
            });
        }
        Self(pieces)
    }

    pub fn highest_group(&self) -> usize {
        let number = |piece: &Piece<'_>| {
            if let Piece::Group(number) = *piece {
                number
            } else {
                0
            }
        };
        self.0.iter().map(number).max().unwrap_or(0)
    }

    /// `groups` must reach the highest group. One that is unset is empty.
    pub fn expand(&self, subject: &[u8], groups: &[Option<Span>], out: &mut Vec<u8>) {
        for piece in &self.0 {
            out.extend_from_slice(match *piece {
                Piece::Character(bytes) => bytes,
                Piece::Group(number) => &subject[groups[number].clone().unwrap_or_default()],
            });
        }
    }
}
