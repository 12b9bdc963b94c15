//! Reads one word: takes its quotes off, and makes a hole of each expansion.

use super::scanner::{DEEPEST, Scanner};
use crate::calls::text::{HOLE, Text, Word, count, ends_in_string, is_in_name, line_end, unescape};

/// What a pair of parentheses inside a word holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    Commands,
    /// The items of an array, the branches of a pattern, or arithmetic.
    Words,
}

fn ends_word(byte: u8) -> bool {
    b" \t\n;&|<>()".contains(&byte)
}

/// Whether the single quote between these texts was meant not to end its string: it has a backslash
/// before it, and the quotes on its line pair up only if that is an escape.
fn is_meant_as_escape(before: &[u8], after: &[u8]) -> bool {
    /// A line can have many such quotes, so only a short rest is looked at.
    const LONGEST: usize = 400;
    let backslashes = before.iter().rev().take_while(|&&byte| byte == b'\\');
    let near = &after[..after.len().min(LONGEST)];
    let line = &near[..line_end(near, 0)];
    // Those who end a string after a backslash go on with a variable, other quotes or another option.
    backslashes.count() % 2 == 1
        && line.len() < LONGEST
        && !matches!(
            line,
            [] | [b'"' | b'$' | b'`', ..] | [b' ', b'-' | b'\\', ..]
        )
        && ends_in_string(line, None, false)
        && !ends_in_string(line, Some(b'\''), true)
}

impl Scanner<'_, '_> {
    /// If there is a list for them, a `\'` inside single quotes is taken as it was meant, and noted.
    pub fn word(&mut self, mut escaped_quotes: Option<&mut Vec<usize>>) -> Word {
        let (start, mut text, mut is_quoted) = (self.at, Text::default(), false);
        loop {
            let (rest, before) = (self.rest(), self.at);
            is_quoted |=
                matches!(rest, [b'\'' | b'"', ..] | [b'$', b'\'', ..] | [b'\\', ..=9 | 11.., ..]);
            match rest {
                [b'\\', b'\n', ..] => self.at += 2,
                [b'\\', ..] => {
                    self.at += 1;
                    self.take(1, &mut text);
                }
                [b'\'', ..] => self.single_quoted(&mut text, escaped_quotes.as_deref_mut()),
                [b'$', b'\'', ..] => self.with_c_escapes(&mut text),
                [b'$', b'"', ..] => self.at += 1,
                [b'"', ..] => self.double_quoted(&mut text),
                [b'$' | b'`', ..] => self.expansion(false, &mut text),
                [b'<' | b'>', b'(', ..] if self.at == start => {
                    self.parenthesised(2, Contents::Commands, &mut text)
                }
                [b'(', ..]
                    if matches!(
                        text.bytes[..],
                        [.., b'=' | b'?' | b'*' | b'+' | b'@'] | [_, .., b'!']
                    ) =>
                {
                    self.parenthesised(1, Contents::Words, &mut text)
                }
                [byte, ..] if !ends_word(*byte) => {
                    let is_plain = |byte| !ends_word(byte) && !b"\\'\"$`".contains(&byte);
                    self.take(count(rest, is_plain), &mut text)
                }
                _ => break,
            }
            let is_odd = || {
                self.rest()
                    .first()
                    .is_some_and(|&next| !ends_word(next) && !b"\\'\"$`}".contains(&next))
                    && self.bytes[before..self.at].contains(&b'\n')
            };
            if matches!(rest[0], b'\'' | b'"') && self.odd_quote.is_none() && is_odd() {
                self.odd_quote = Some(before);
            }
        }
        // A name such as `@SED@` is filled in by a configure script.
        if let [b'@', name @ .., b'@'] = &text.bytes[..]
            && !name.is_empty()
            && name.iter().copied().all(is_in_name)
        {
            text = text.with_holes(std::iter::once(0..text.bytes.len()));
        }
        Word {
            text,
            span: self.text.origins(&(start..self.at)),
            is_quoted,
        }
    }

    fn leave_open(&mut self, quote: usize) {
        self.open_quote = Some(self.open_quote.map_or(quote, |earlier| earlier.min(quote)));
        self.at = self.bytes.len();
    }

    fn single_quoted(&mut self, text: &mut Text, mut escaped_quotes: Option<&mut Vec<usize>>) {
        let open = self.at;
        self.at += 1;
        loop {
            let rest = self.rest();
            let Some(length) = memchr::memchr(b'\'', rest) else {
                return self.leave_open(open);
            };
            let is_escaped = escaped_quotes.is_some()
                && is_meant_as_escape(&rest[..length], &rest[length + 1..]);
            let Some(places) = escaped_quotes.as_deref_mut().filter(|_| is_escaped) else {
                self.take(length, text);
                self.at += 1;
                return;
            };
            self.take(length - 1, text);
            places.push(self.origin());
            self.at += 1;
            self.take(1, text);
        }
    }

    fn with_c_escapes(&mut self, text: &mut Text) {
        let open = self.at;
        self.at += 2;
        loop {
            match self.rest() {
                [] => return self.leave_open(open),
                [b'\'', ..] => return self.at += 1,
                [b'\\', escape @ ..] if let Some((meant, length)) = unescape(escape) => {
                    text.push(&meant, self.origin());
                    self.at += 1 + length;
                }
                _ => self.take(1, text),
            }
        }
    }

    fn double_quoted(&mut self, text: &mut Text) {
        let open = self.at;
        self.at += 1;
        if !self.expand(Some(b'"'), text) {
            self.leave_open(open);
        }
    }

    /// Reads text in which only expansions and some escapes count. Returns whether `end` has come.
    pub fn expand(&mut self, end: Option<u8>, text: &mut Text) -> bool {
        loop {
            match self.rest() {
                [] => return false,
                [b'\\', b'\n', ..] => self.at += 2,
                [b'\\', b'$' | b'`' | b'"' | b'\\', ..] => {
                    self.at += 1;
                    self.take(1, text);
                }
                [b'$' | b'`', ..] => self.expansion(true, text),
                [byte, ..] if Some(*byte) == end => {
                    self.at += 1;
                    return true;
                }
                [_, rest @ ..] => {
                    self.take(1 + count(rest, |byte| !b"\\$`\"".contains(&byte)), text)
                }
            }
        }
    }

    /// At a `$` or a backquote.
    fn expansion(&mut self, is_quoted: bool, text: &mut Text) {
        let origin = self.origin();
        match self.rest() {
            [b'`', ..] => self.backquoted(is_quoted),
            [_, b'(', b'(', ..] => return self.parenthesised(2, Contents::Words, text),
            [_, b'(', ..] => return self.parenthesised(2, Contents::Commands, text),
            [_, b'{', ..] => self.braced(is_quoted),
            [_, sign, ..] if sign.is_ascii_digit() || b"@*#?-$!\0".contains(sign) => self.at += 2,
            [_, name @ ..] if count(name, is_in_name) > 0 => self.at += 1 + count(name, is_in_name),
            _ => return self.take(1, text),
        }
        text.push(&[HOLE], origin);
    }

    /// The opening has this length.
    fn parenthesised(&mut self, length: usize, contents: Contents, text: &mut Text) {
        text.push(&[HOLE], self.origin());
        if self.depth == DEEPEST {
            // The parenthesis is left to the commands around it.
            self.at += 1;
            return;
        }
        (self.at, self.depth) = (self.at + length, self.depth + 1);
        self.nested_commands(contents == Contents::Commands);
        self.depth -= 1;
    }

    fn braced(&mut self, is_quoted: bool) {
        self.at += 2;
        if self.depth == DEEPEST {
            return;
        }
        self.depth += 1;
        let (open, unused) = (self.at, &mut Text::default());
        loop {
            match self.rest() {
                [] => break self.leave_open(open),
                [b'}', ..] => break self.at += 1,
                [b'\\', _, ..] => self.at += 2,
                [b'\'', ..] if !is_quoted => self.single_quoted(unused, None),
                [b'$', b'\'', ..] => self.with_c_escapes(unused),
                [b'"', ..] => self.double_quoted(unused),
                [b'$' | b'`', ..] => self.expansion(is_quoted, unused),
                _ => self.at += 1,
            }
        }
        self.depth -= 1;
    }

    /// The shell takes one level of backslashes off before it reads the commands.
    fn backquoted(&mut self, is_quoted: bool) {
        let (open, mut commands) = (self.at, Text::default());
        self.at += 1;
        loop {
            match self.rest() {
                [] => return self.leave_open(open),
                [b'`', ..] => break self.at += 1,
                [b'\\', b'\n', ..] => self.at += 2,
                [b'\\', sign, ..] if b"$`\\".contains(sign) || is_quoted && *sign == b'"' => {
                    self.at += 1;
                    self.take(1, &mut commands);
                }
                [_, rest @ ..] => self.take(
                    1 + count(rest, |byte| !b"\\`".contains(&byte)),
                    &mut commands,
                ),
            }
        }
        self.scan_inner(&commands);
    }
}
