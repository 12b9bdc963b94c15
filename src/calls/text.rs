//! Text that has been cut out of a host file, and that knows where each of its bytes stood.

use bre::Span;

/// Stands for a variable, or for anything else that is only known at run time. No argument of a
/// command can hold this byte.
pub const HOLE: u8 = 0;

#[derive(Clone, Debug, Default)]
pub struct Text {
    pub bytes: Vec<u8>,
    /// For each run of bytes that were neighbours in the host: its start here, and its start there.
    runs: Vec<(usize, usize)>,
}

/// A word of a command, as the program would be given it.
#[derive(Clone, Debug, Default)]
pub struct Word {
    pub text: Text,
    /// Where it is written in the host, quotes included.
    pub span: Span,
    pub is_quoted: bool,
}

impl Text {
    pub fn of(host: &[u8], span: Span) -> Self {
        Self {
            runs: vec![(0, span.start)],
            bytes: host[span].to_vec(),
        }
    }

    pub fn push(&mut self, bytes: &[u8], origin: usize) {
        let length = self.bytes.len();
        let adjoins = |&(start, first): &(usize, usize)| first + (length - start) == origin;
        if !bytes.is_empty() && !self.runs.last().is_some_and(adjoins) {
            self.runs.push((length, origin));
        }
        self.bytes.extend_from_slice(bytes);
    }

    /// Appends a part of another.
    pub fn copy(&mut self, other: &Self, mut span: Span) {
        while !span.is_empty() {
            let next = other.runs.partition_point(|run| run.0 <= span.start);
            let end = other
                .runs
                .get(next)
                .map_or(span.end, |run| run.0.min(span.end));
            self.push(&other.bytes[span.start..end], other.origin(span.start));
            span.start = end;
        }
    }

    pub fn part(&self, span: Span) -> Self {
        let mut part = Self::default();
        part.copy(self, span);
        part
    }

    /// The offset in the host of a byte, or of what would follow the last.
    pub fn origin(&self, at: usize) -> usize {
        let runs = &self.runs[..self.runs.partition_point(|run| run.0 <= at)];
        runs.last().map_or(0, |(start, first)| first + (at - start))
    }

    /// The span of the host from the first of some bytes to the last.
    pub fn origins(&self, span: &Span) -> Span {
        let start = self.origin(span.start);
        let last = span.clone().last();
        start..last.map_or(start, |last| start.max(self.origin(last) + 1))
    }

    /// With a hole in the place of each span, which must come in order.
    pub fn with_holes(&self, spans: impl Iterator<Item = Span>) -> Self {
        let (mut text, mut copied) = (Self::default(), 0);
        for span in spans {
            text.copy(self, copied..span.start);
            text.push(&[HOLE], self.origin(span.start));
            copied = span.end;
        }
        text.copy(self, copied..self.bytes.len());
        text
    }
}

impl Word {
    pub fn bytes(&self) -> &[u8] {
        &self.text.bytes
    }

    /// Whether nothing at all is known of it.
    pub fn is_hole(&self) -> bool {
        !self.bytes().is_empty() && self.bytes().iter().all(|&byte| byte == HOLE)
    }

    pub fn is_unquoted(&self, text: &str) -> bool {
        !self.is_quoted && self.bytes() == text.as_bytes()
    }
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// How many bytes at the start of a text pass a test.
pub fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| test(byte)).count()
}

/// The offset of the next newline, or else of the end.
pub fn line_end(text: &[u8], at: usize) -> usize {
    let at = at.min(text.len());
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// What follows the last slash.
pub fn base_name(name: &[u8]) -> &[u8] {
    &name[memchr::memrchr(b'/', name).map_or(0, |slash| slash + 1)..]
}

/// The bytes that the text after a backslash stands for in C, JSON and YAML, and its length.
pub fn unescape(text: &[u8]) -> Option<(Vec<u8>, usize)> {
    let number = |skipped: usize, radix: u32, most: usize| {
        let digits = text[skipped..].iter().take(most);
        let digits = digits.map_while(|&byte| char::from(byte).to_digit(radix));
        let add = |(value, length), digit| (value * radix + digit, length + 1);
        Some(digits.fold((0, skipped), add)).filter(|&(_, length)| length > skipped)
    };
    let byte = |(value, length): (u32, usize)| (vec![value as u8], length);
    let character = |(value, length)| Some((char::from_u32(value)?.to_string().into(), length));
    match *text.first()? {
        b'0'..=b'7' => number(0, 8, 3).map(byte),
        b'x' => number(1, 16, 2).map(byte),
        b'u' => number(1, 16, 4).and_then(character),
        b'U' => number(1, 16, 8).and_then(character),
        sign @ (b'\\' | b'\'' | b'"') => Some((vec![sign], 1)),
        letter => {
            let index = b"abeEfnrtv".iter().position(|&known| known == letter)?;
            Some((vec![b"\x07\x08\x1B\x1B\x0C\n\r\t\x0B"[index]], 1))
        }
    }
}

/// Reads a string of JSON or YAML from its opening `"`. Returns its text and its end, if it has one.
pub fn double_quoted(source: &Text, open: usize) -> Option<(Text, usize)> {
    let (bytes, mut text, mut at) = (&source.bytes, Text::default(), open + 1);
    loop {
        let origin = source.origin(at);
        at += match bytes[at..] {
            [] => return None,
            [b'"', ..] => return Some((text, at + 1)),
            [b'\\', b'\n', ..] => 2 + count(&bytes[at + 2..], is_blank),
            [b'\\', sign @ (b'/' | b' '), ..] => {
                text.push(&[sign], origin);
                2
            }
            [b'\\', ..] if let Some((meant, length)) = unescape(&bytes[at + 1..]) => {
                text.push(&meant, origin);
                1 + length
            }
            [b'\n', ..] => fold(&bytes[at..], origin, &mut text),
            [byte, ..] => {
                text.push(&[byte], origin);
                1
            }
        };
    }
}

/// In YAML, a line break within a string is a blank, unless empty lines follow it. Returns how much
/// of `rest`, which starts with the break, that takes.
pub fn fold(rest: &[u8], origin: usize, text: &mut Text) -> usize {
    let length = count(rest, |byte| is_blank(byte) || byte == b'\n');
    let is_single = !rest[1..length].contains(&b'\n');
    text.push(if is_single { b" " } else { b"\n" }, origin);
    length
}

/// Whether a line of shell ends within quotes, given the one that is open at its start, and whether a
/// backslash is to count inside single quotes.
pub fn ends_in_string(line: &[u8], mut quote: Option<u8>, always_escapes: bool) -> bool {
    let mut at = 0;
    while at < line.len() {
        match (line[at], quote) {
            (b'\\', _) if always_escapes || quote != Some(b'\'') => at += 1,
            (b'#', None) if line[..at].last().copied().is_some_and(is_blank) => break,
            (byte @ (b'\'' | b'"'), None) => quote = Some(byte),
            (byte, Some(open)) if byte == open => quote = None,
            _ => {}
        }
        at += 1;
    }
    quote.is_some()
}
