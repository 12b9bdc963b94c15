//! The shell text in a Dockerfile, which is that of each `RUN`.

use super::command::{Found, Standing, is_shell};
use super::finder::Finder;
use super::shell;
use super::text::{Text, Word, count, double_quoted, is_blank, is_in_name, line_end};
use bre::Span;

pub fn scan(finder: &mut Finder<'_>) {
    let host = finder.host;
    let (escape, mut at, mut has_shell) = (escape_sign(host), 0, true);
    while at < host.len() {
        let text = instruction(host, &mut at, escape);
        let mut words = words(&text.bytes)
            .skip_while(|word| text.bytes[word.clone()].eq_ignore_ascii_case(b"onbuild"));
        let keyword = words
            .next()
            .map(|word| text.bytes[word].to_ascii_lowercase());
        let words: Vec<_> = words
            .skip_while(|word| text.bytes[word.clone()].starts_with(b"--"))
            .collect();
        match keyword.as_deref() {
            Some(b"from") => has_shell = true,
            Some(b"shell") => has_shell = text.bytes.split(|&byte| byte == b'"').any(is_shell),
            Some(b"copy" | b"add") => drop(here_documents(host, &mut at, &text, &words)),
            Some(b"run") => {
                let documents = here_documents(host, &mut at, &text, &words);
                let Some(first) = words.first() else { continue };
                if let Some(words) = list(&text, first.start) {
                    run_directly(&words, finder);
                } else if has_shell {
                    shell::scan(
                        &text.part(first.start..text.bytes.len()),
                        Standing::Command,
                        finder,
                    );
                    let program = &text.bytes[first.clone()];
                    let is_run = program.starts_with(b"<<")
                        && words
                            .get(1)
                            .is_none_or(|next| !text.bytes[next.start].is_ascii_alphabetic())
                        || words.iter().any(|word| is_shell(&text.bytes[word.clone()]));
                    for document in documents
                        .into_iter()
                        .filter(|document| is_run && is_for_shell(&host[document.clone()]))
                    {
                        shell::scan(&Text::of(host, document), Standing::Command, finder);
                    }
                }
            }
            _ => {}
        }
    }
}

/// A directive in the first lines can choose another than the backslash.
fn escape_sign(host: &[u8]) -> u8 {
    let lines = host.split(|&byte| byte == b'\n');
    let mut directives = lines.take_while(|line| line.starts_with(b"#"));
    let is_backquote = |line: &[u8]| {
        let signs = line.iter().filter(|&&byte| !is_blank(byte));
        signs.map(u8::to_ascii_lowercase).eq(*b"#escape=`")
    };
    if directives.any(is_backquote) {
        b'`'
    } else {
        b'\\'
    }
}

/// Takes the next one. Its line ends and the comments among its lines vanish, even inside quotes.
fn instruction(host: &[u8], at: &mut usize, escape: u8) -> Text {
    let mut text = Text::default();
    while *at < host.len() {
        let (start, end) = (*at, line_end(host, *at));
        *at = end + 1;
        let line = host[start..end].trim_ascii_end();
        match line.strip_suffix(&[escape]) {
            _ if matches!(line.trim_ascii_start(), [] | [b'#', ..]) => {}
            Some(line) => text.push(line, start),
            None => {
                text.push(line, start);
                break;
            }
        }
    }
    text
}

/// What blanks outside quotes divide.
fn words(text: &[u8]) -> impl Iterator<Item = Span> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at += count(text.get(at..)?, is_blank);
        let (start, mut quote) = (at, None);
        while let Some(&byte) = text
            .get(at)
            .filter(|&&byte| quote.is_some() || !is_blank(byte))
        {
            match byte {
                b'\\' if quote != Some(b'\'') => at += 1,
                b'\'' | b'"' if quote.is_none() => quote = Some(byte),
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
            at += 1;
        }
        Some(start..at.min(text.len())).filter(|word| !word.is_empty())
    })
}

/// Takes those that the words announce, and returns their texts.
fn here_documents(host: &[u8], at: &mut usize, text: &Text, words: &[Span]) -> Vec<Span> {
    let delimiter = |word: &Span| {
        let rest = text.bytes[word.clone()].strip_prefix(b"<<")?;
        let rest = &rest[count(rest, |byte| b"-'\"".contains(&byte))..];
        Some(&rest[..count(rest, |byte| is_in_name(byte) || b".-".contains(&byte))])
            .filter(|name| name.first().is_some_and(|first| !first.is_ascii_digit()))
    };
    let take = |delimiter: &[u8]| {
        let start = host.len().min(*at);
        while *at < host.len() {
            let line = *at..line_end(host, *at);
            *at = line.end + 1;
            if host[line.clone()].trim_ascii() == delimiter {
                return start..line.start;
            }
        }
        start..host.len()
    };
    words.iter().filter_map(delimiter).map(take).collect()
}

fn is_for_shell(document: &[u8]) -> bool {
    let line = &document[..line_end(document, 0)];
    !line.starts_with(b"#!") || line.split(|&byte| is_blank(byte)).any(is_shell)
}

/// The words of `["sed", "-i", …]`, unless the text from `at` on is no such list.
fn list(text: &Text, mut at: usize) -> Option<Vec<Word>> {
    let mut words = Vec::new();
    while text.bytes.get(at) == Some(if words.is_empty() { &b'[' } else { &b',' }) {
        at += 1 + count(&text.bytes[at + 1..], is_blank);
        text.bytes.get(at).filter(|&&byte| byte == b'"')?;
        let (string, end) = double_quoted(text, at)?;
        words.push(Word {
            text: string,
            span: text.origins(&(at..end)),
            is_quoted: true,
        });
        at = end + count(&text.bytes[end..], is_blank);
    }
    (!words.is_empty() && text.bytes[at..] == *b"]").then_some(words)
}

fn run_directly(words: &[Word], finder: &mut Finder<'_>) {
    for found in finder.examine(words, Standing::Command) {
        match found {
            Found::Call(call) => finder.calls.push(call),
            Found::Script(script) => shell::scan(&script, Standing::Command, finder),
        }
    }
}
