//! What the checks find.

use super::code::Code;
use crate::diagnostics::Place;

/// `At` is a [`Place`] while a script is checked, and a [`Site`](super::Site) once the script is gone.
pub struct Finding<At = Place> {
    pub code: Code,
    pub at: At,
    pub message: Vec<u8>,
    /// The portable or intended spelling.
    pub fix: Option<&'static str>,
    /// POSIX does not promise it, yet macOS does just what GNU sed does.
    pub is_alike_on_macos: bool,
}

impl<At> Finding<At> {
    pub fn new(code: Code, at: At, message: impl Into<Vec<u8>>, fix: &'static str) -> Self {
        Self {
            code,
            at,
            message: message.into(),
            fix: Some(fix).filter(|fix| !fix.is_empty()),
            is_alike_on_macos: false,
        }
    }

    pub fn at<Other>(self, at: Other) -> Finding<Other> {
        Finding {
            code: self.code,
            at,
            message: self.message,
            fix: self.fix,
            is_alike_on_macos: self.is_alike_on_macos,
        }
    }

    /// Adds to its message what macOS does.
    pub fn on_macos(mut self, macos: Macos) -> Self {
        let (Macos::Alike(words) | Macos::Differs(words)) = macos;
        self.message
            .extend([b"; macOS ", words.as_bytes()].concat());
        self.is_alike_on_macos = matches!(macos, Macos::Alike(_));
        self
    }
}

/// What the macos dialect makes of a construct, beside GNU sed.
#[derive(Clone, Copy)]
pub enum Macos {
    Alike(&'static str),
    Differs(&'static str),
}

pub const REFUSES: Macos = Macos::Differs("refuses it");
pub const ACCEPTS: Macos = Macos::Alike("accepts it too");

/// A message that begins with the text that it is about.
pub fn about(text: &[u8], words: &str) -> Vec<u8> {
    [b"`", text, b"' ", words.as_bytes()].concat()
}
