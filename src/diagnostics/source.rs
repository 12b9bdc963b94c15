//! The text of a script, which comes in fragments from `-e` and `-f`, and places within it.

use bre::Span;

/// Where a fragment came from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// The `-e` option with this number.
    Expression(usize),
    File(Vec<u8>),
}

impl Origin {
    /// How a message names a place: by the bytes read of an expression, or the line of a file.
    pub fn heading(&self, bytes_read: usize, line: impl FnOnce() -> usize) -> Vec<u8> {
        match self {
            Self::Expression(number) => {
                format!("-e expression #{number}, char {bytes_read}").into()
            }
            Self::File(name) => {
                [b"file ", &name[..], format!(" line {}", line()).as_bytes()].concat()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Fragment {
    pub origin: Origin,
    pub text: Vec<u8>,
    /// Whether its regexes are EREs.
    pub extended: bool,
}

/// A span of one fragment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub fragment: usize,
    pub span: Span,
}

/// A part of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Its offsets in bytes.
    pub span: Span,
    /// The line on which it starts, counting from 1.
    pub line: usize,
    /// The byte of that line at which it starts, counting from 1.
    pub column: usize,
}

/// A place made ready to show, with no need of the script any more.
#[derive(Debug)]
pub struct Location {
    /// Such as `-e expression #1, char 7` or `file x.sed line 3`.
    pub heading: Vec<u8>,
    /// The line of the script, and the part of it that is meant.
    pub line: Vec<u8>,
    pub marked: Span,
    pub position: Position,
    pub origin: Origin,
    /// For a fault of the parser's, what had been read of its command.
    pub command: Place,
}

impl Fragment {
    /// A script given as the only expression.
    pub fn expression(text: &[u8], extended: bool) -> Self {
        Self {
            origin: Origin::Expression(1),
            text: text.to_vec(),
            extended,
        }
    }

    /// The location of `span`, headed by the position reached after reading `bytes_read` bytes.
    pub fn locate(&self, span: &Span, bytes_read: usize) -> Location {
        let line_read = || 1 + memchr::memchr_iter(b'\n', &self.text[..bytes_read]).count();
        let (before, after) = self.text.split_at(span.start);
        let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let end = span.start + memchr::memchr(b'\n', after).unwrap_or(after.len());
        let marked = span.start - start..span.end.min(end) - start;
        Location {
            heading: self.origin.heading(bytes_read, line_read),
            origin: self.origin.clone(),
            command: Place::default(),
            line: self.text[start..end].to_vec(),
            marked,
            position: Position {
                span: span.clone(),
                line: 1 + memchr::memchr_iter(b'\n', before).count(),
                column: 1 + span.start - start,
            },
        }
    }
}

impl Place {
    /// Another span of the same fragment.
    pub fn with_span(&self, span: Span) -> Self {
        Self { span, ..*self }
    }

    pub fn text<'f>(&self, fragments: &'f [Fragment]) -> &'f [u8] {
        fragments[self.fragment]
            .text
            .get(self.span.clone())
            .unwrap_or_default()
    }

    /// The location, headed by the position of its first character.
    pub fn locate(&self, fragments: &[Fragment]) -> Location {
        let fragment = &fragments[self.fragment];
        let is_expression = matches!(fragment.origin, Origin::Expression(_));
        Location {
            command: self.clone(),
            ..fragment.locate(&self.span, self.span.start + usize::from(is_expression))
        }
    }
}
