//! Patterns for file names. Each becomes an ERE, so matching takes linear time.

use crate::system::HABITS;
use crate::text::Locale;
use bre::{Charset, Options, Regex, Searcher, Syntax};

pub struct Glob {
    by_characters: Searcher,
    /// For a name that is no text in the locale, where `.` would stop at a stray byte.
    by_bytes: Option<Searcher>,
    locale: Locale,
}

impl Glob {
    /// As the shell writes them: with `*`, `?`, brackets, and `\` to escape. Unlike there, they match
    /// a slash and a leading dot too. `None` if a bracket is invalid.
    pub fn new(pattern: &[u8], locale: &Locale) -> Option<Self> {
        let characters: Vec<_> = locale.characters(pattern).map(|c| c.bytes).collect();
        let (mut regex, mut rest) = (Vec::new(), &characters[..]);
        while let Some((&first, after)) = rest.split_first() {
            rest = after;
            match (first, after) {
                (b"[", _) if let Some((set, after)) = bracket(after) => {
                    regex.extend(set);
                    rest = after;
                }
                (b"\\", [escaped, after @ ..]) => {
                    push_literal(escaped, &mut regex);
                    rest = after;
                }
                _ => push_wildcard_or_literal(first, &mut regex),
            }
        }
        Self::of_regex(&regex, locale)
    }

    /// As Windows writes them: only `*` and `?` are special, `.*` at the end matches no dot
    /// too, and `*.` only that.
    pub fn of_wildcards(pattern: &[u8], locale: &Locale) -> Option<Self> {
        if pattern == b"*." {
            return Self::of_regex(b"[^.]*", locale);
        }
        let (stem, mut regex) = (pattern.strip_suffix(b".*"), Vec::new());
        for character in locale.characters(stem.unwrap_or(pattern)) {
            push_wildcard_or_literal(character.bytes, &mut regex);
        }
        regex.extend(stem.iter().flat_map(|_| br"(\..*)?"));
        Self::of_regex(&regex, locale)
    }

    fn of_regex(regex: &[u8], locale: &Locale) -> Option<Self> {
        let searcher = |charset| {
            let mut options = Options::new(Syntax::Extended);
            (options.charset, options.ignore_case) = (charset, HABITS.ignores_case_of_names);
            let regex = Regex::new(&[b"^", regex, b"$"].concat(), &options);
            regex.ok().map(|regex| regex.searcher())
        };
        Some(Self {
            by_characters: searcher(locale.charset.clone())?,
            by_bytes: searcher(Charset::bytes()),
            locale: locale.clone(),
        })
    }

    /// Whether it matches the whole name.
    pub fn matches(&mut self, name: &[u8]) -> bool {
        let searcher = match &mut self.by_bytes {
            Some(searcher) if self.locale.first_stray_byte(name).is_some() => searcher,
            _ => &mut self.by_characters,
        };
        searcher.search(name).is_match() == Ok(true)
    }
}

fn push_wildcard_or_literal(character: &[u8], regex: &mut Vec<u8>) {
    match character {
        b"*" => regex.extend(b".*"),
        b"?" => regex.push(b'.'),
        _ => push_literal(character, regex),
    }
}

fn push_literal(character: &[u8], regex: &mut Vec<u8>) {
    if matches!(character, [byte] if br"\.[()*+?{|^$".contains(byte)) {
        regex.push(b'\\');
    }
    regex.extend(character);
}

/// The bracket expression that these follow a `[` with, and what is left. `None` if it does not end.
fn bracket<'c, 't>(characters: &'c [&'t [u8]]) -> Option<(Vec<u8>, &'c [&'t [u8]])> {
    let (mut set, mut rest) = match characters {
        [b"!" | b"^", rest @ ..] => (b"[^".to_vec(), rest),
        _ => (b"[".to_vec(), characters),
    };
    let start = set.len();
    loop {
        let (item, length) = match rest {
            [b"]", after @ ..] if set.len() > start => {
                return Some(([&set, &b"]"[..]].concat(), after));
            }
            [b"[", b":", after @ ..]
                if let Some(end) = after.windows(2).position(|pair| pair == [b":", b"]"]) =>
            {
                (rest[..end + 4].concat(), end + 4)
            }
            [b"\\", escaped @ [_], ..] => ([b"[.", *escaped, b".]"].concat(), 2),
            [b"[", ..] => (b"[.[.]".to_vec(), 1),
            _ => (rest.first()?.to_vec(), 1),
        };
        set.extend(item);
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The answers are those of `fnmatch` with no flags.
    #[test]
    fn a_glob_matches_as_in_grep() {
        let locale = &Locale::new(Charset::utf8());
        for (pattern, name, matches) in [
            ("*.rs", &b"main.rs"[..], true),
            ("*.rs", b".rs", true),
            ("*.rs", b"main.rsx", false),
            ("*.rs", b"mainxrs", false),
            ("*.rs", b"a\xFF\n.rs", true),
            ("?.c", "é.c".as_bytes(), true),
            ("??.c", "é.c".as_bytes(), false),
            ("*.[ch]", b"a.h", true),
            ("*.[!ch]", b"a.h", false),
            ("*.[^ch]", b"a.o", true),
            ("[]a]", b"]", true),
            ("[a-c]", b"b", true),
            (r"[a\-c]", b"b", false),
            (r"[\]]", b"]", true),
            ("[[:digit:]x]", b"7", true),
            ("[[a]", b"[", true),
            ("[a", b"[a", true),
            (r"\*", b"*", true),
            (r"\*", b"a", false),
            ("(a|b)+{1}^$", b"(a|b)+{1}^$", true),
            ("", b"a", false),
        ] {
            let mut glob = Glob::new(pattern.as_bytes(), locale).expect("a valid glob");
            assert_eq!(glob.matches(name), matches, "{pattern}");
        }
    }
}
