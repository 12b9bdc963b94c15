//! The word syntax that both kinds of table share: bare, `'raw'` and `"escaped"` pieces.

use std::fmt::Write;

pub type Word = Vec<u8>;

/// Splits `text` at unquoted blanks.
pub fn split(text: &str) -> Result<Vec<Word>, String> {
    scan(text, None).map(|(words, _)| words)
}

/// Splits a field at its first unquoted colon, into the words before it and the text after it.
pub fn split_key(line: &str) -> Result<(Vec<Word>, &str), String> {
    match scan(line, Some(':'))? {
        (key, Some(value)) => Ok((key, value.trim_matches([' ', '\t']))),
        (_, None) => Err("expected `field: value`".to_owned()),
    }
}

/// `text` without its last `count` words, none of which is quoted, and those words.
pub fn split_off_last(text: &str, count: usize) -> (&str, &str) {
    let is_blank = |c| c == ' ' || c == '\t';
    let start = (0..count).fold(text, |start, _| {
        start
            .trim_end_matches(|c| !is_blank(c))
            .trim_end_matches(is_blank)
    });
    text.split_at(start.len())
}

/// Reads words up to an unquoted `stop`. Returns them, and what follows `stop` if it occurs.
fn scan(text: &str, stop: Option<char>) -> Result<(Vec<Word>, Option<&str>), String> {
    let mut words = Vec::new();
    let mut word: Option<Word> = None;
    let mut chars = text.chars();
    let rest = loop {
        match chars.next() {
            None => break None,
            next if next == stop => break Some(chars.as_str()),
            Some(' ' | '\t') => words.extend(word.take()),
            Some('\'') => {
                let (raw, rest) = chars.as_str().split_once('\'').ok_or("unclosed '")?;
                word.get_or_insert_default().extend(raw.bytes());
                chars = rest.chars();
            }
            Some('"') => scan_escaped(&mut chars, word.get_or_insert_default())?,
            // A shell drops a bare backslash and a reader of regexes expects it to stay, so
            // the only one allowed is that of the idiom 'it'\''s'.
            Some('\\') => match chars.next() {
                Some('\'') => word.get_or_insert_default().push(b'\''),
                _ => return Err("a backslash must be inside quotes".to_owned()),
            },
            Some(other) => push_char(word.get_or_insert_default(), other),
        }
    };
    words.extend(word);
    Ok((words, rest))
}

/// Reads the rest of a double-quoted piece.
fn scan_escaped(chars: &mut std::str::Chars<'_>, word: &mut Word) -> Result<(), String> {
    const UNCLOSED: &str = "unclosed \"";
    loop {
        match chars.next().ok_or(UNCLOSED)? {
            '"' => return Ok(()),
            '\\' => word.push(match chars.next().ok_or(UNCLOSED)? {
                'n' => b'\n',
                't' => b'\t',
                'r' => b'\r',
                '0' => 0,
                '\\' => b'\\',
                '"' => b'"',
                'x' => {
                    let mut digit = || chars.next().and_then(|digit| digit.to_digit(16));
                    let (high, low) = digit().zip(digit()).ok_or("\\x needs two hex digits")?;
                    (high * 16 + low) as u8
                }
                other => return Err(format!("unknown escape \\{other} inside double quotes")),
            }),
            other => push_char(word, other),
        }
    }
}

fn push_char(word: &mut Word, character: char) {
    word.extend(character.encode_utf8(&mut [0; 4]).bytes());
}

/// Whether a reader of the table would see this character for what it is.
pub fn is_visible(character: char) -> bool {
    // The byte-order mark, and the two non-characters that XML forbids.
    let is_special = matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    character == ' ' || !(character.is_control() || character.is_whitespace() || is_special)
}

/// Writes any bytes as one double-quoted word.
pub fn quote(bytes: &[u8]) -> String {
    let mut quoted = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' => quoted.push_str("\\n"),
                '\t' => quoted.push_str("\\t"),
                '\r' => quoted.push_str("\\r"),
                '\0' => quoted.push_str("\\0"),
                '\\' | '"' => quoted.extend(['\\', character]),
                _ if is_visible(character) => quoted.push(character),
                _ => push_hex(&mut quoted, character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        push_hex(&mut quoted, chunk.invalid());
    }
    quoted + "\""
}

/// Quotes no more than a report has room for.
pub fn quote_start(bytes: &[u8]) -> String {
    const MAX_BYTES: usize = 240;
    match bytes.split_at_checked(MAX_BYTES) {
        Some((start, rest @ [_, ..])) => format!("{} and {} more bytes", quote(start), rest.len()),
        _ => quote(bytes),
    }
}

/// `text` as one line in which every character can be seen.
pub fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if is_visible(character) {
            shown.push(character);
        } else {
            push_hex(&mut shown, character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
    shown
}

fn push_hex(quoted: &mut String, bytes: &[u8]) {
    for byte in bytes {
        write!(quoted, "\\x{byte:02x}").expect("writing to a String cannot fail");
    }
}

/// Writes any bytes as one word, with the lightest quoting that will do.
pub fn quote_lightly(bytes: &[u8]) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./=,+".contains(c);
    match std::str::from_utf8(bytes) {
        Ok(text) if !text.is_empty() && text.chars().all(is_plain) => text.to_owned(),
        Ok(text) if text.chars().all(|c| is_visible(c) && c != '\'') => format!("'{text}'"),
        _ => quote(bytes),
    }
}

/// Some editors on Windows put that mark at the start of each file.
pub fn without_byte_order_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}
