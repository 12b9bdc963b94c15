//! Regex rows in the format of AT&T's `testregex`, which drives `regcomp` and `regexec`.

use std::collections::HashSet;
use std::fmt::Write;

use crate::case::{Answer, Case, Check, RegexRow};
use crate::profile::Profile;
use crate::selection::Selected;
use crate::words::visible;

const LEGEND: &str = "\
# The fields are flags, pattern, subject, answer and name, as AT&T's testregex reads them.
# Run it with -e: BADPAT stands for any error here, since a sed does not show which it is.
# The flag u marks an answer that rests on an interpretation of POSIX.
";

/// The text, and the number of rows in it.
pub fn render(cases: &[Selected<'_>]) -> (String, usize) {
    // The rows in UTF-8 go in a block, which is skipped where their locale is missing.
    let (mut in_bytes, mut in_utf8, mut left_out) = (String::new(), String::new(), String::new());
    let (mut seen, mut count) = (HashSet::new(), 0);
    for Selected { table, case, .. } in cases {
        let name = visible(&table.test_name(case));
        let Check::Regex(row) = &case.check else {
            continue;
        };
        if !seen.insert(name.clone()) {
            continue;
        }
        if let Some(reason) = obstacle(case, row) {
            left_out += &format!("# Left out, since {reason}: {name}\n");
            continue;
        }
        let part = if row.flags.utf8 {
            &mut in_utf8
        } else {
            &mut in_bytes
        };
        *part += &format!("{}\t{name}\n", fields(row, case.interpretation.is_some()));
        count += 1;
    }
    if !in_utf8.is_empty() {
        in_utf8 = format!("\n{{C\tC.UTF-8\n{in_utf8}}}\n");
    }
    (format!("{LEGEND}{left_out}\n{in_bytes}{in_utf8}"), count)
}

fn obstacle(case: &Case, row: &RegexRow) -> Option<&'static str> {
    if row.flags.posix && !case.belongs_to(Profile::Posix) {
        return Some("it is about sed's --posix");
    }
    if row.pattern.contains(&0) || row.subject.contains(&0) {
        return Some("a C string cannot hold NUL");
    }
    (row.flags.multi_line).then_some("sed's flag M is not REG_NEWLINE")
}

fn fields(row: &RegexRow, is_interpretation: bool) -> String {
    let is_escaped = !is_plain(&row.pattern) || !is_plain(&row.subject);
    let flags = [
        (!row.flags.extended, 'B'),
        (row.flags.extended, 'E'),
        (row.flags.ignore_case, 'i'),
        (is_interpretation, 'u'),
        (is_escaped, '$'),
    ];
    let flags: String = (flags.iter())
        .filter_map(|&(is_set, flag)| is_set.then_some(flag))
        .collect();
    let [pattern, subject] = [&row.pattern, &row.subject].map(|text| match &text[..] {
        [] => "NULL".to_owned(),
        _ if is_escaped => escaped(text),
        _ => String::from_utf8_lossy(text).into_owned(),
    });
    let answer = match &row.expected {
        Answer::Error => "BADPAT".to_owned(),
        answer => answer.to_string(),
    };
    format!("{flags}\t{pattern}\t{subject}\t{answer}")
}

/// Words that a field cannot be, since the format gives them a meaning.
fn is_reserved(text: &[u8]) -> bool {
    matches!(text, b"NULL" | b"NIL" | b"SAME")
}

fn is_plain(text: &[u8]) -> bool {
    text.iter().all(|byte| matches!(byte, b' '..=b'~'))
        && text.trim_ascii() == text
        && !is_reserved(text)
}

/// With C's escapes. Readers differ on where `\xHH` ends, so no digit may follow one.
fn escaped(text: &[u8]) -> String {
    let (mut field, mut follows_hex) = (String::new(), false);
    for &byte in text {
        let is_literal = byte.is_ascii_graphic()
            && !(follows_hex && byte.is_ascii_hexdigit())
            && !is_reserved(text);
        follows_hex = !is_literal && !b"\n\t".contains(&byte);
        match byte {
            b'\n' => field += r"\n",
            b'\t' => field += r"\t",
            b'\\' => field += r"\\",
            _ if is_literal => field.push(byte.into()),
            _ => write!(field, r"\x{byte:02x}").expect("writing to a String cannot fail"),
        }
    }
    field
}
