//! Finds where each simple command begins and ends.

use super::scanner::{DEEPEST, HereDocument, Scanner};
use crate::calls::command::{Found, Standing};
use crate::calls::finder::Finder;
use crate::calls::text::{Text, Word, count, is_blank, line_end};

/// After so many quotes that never end, the rest of a text is given up. Each costs a pass over it.
const MOST_RESTARTS: usize = 8;
/// A command can follow each of these.
const OPENERS: [&str; 11] = [
    "!", "{", "}", "coproc", "do", "elif", "else", "if", "then", "until", "while",
];

/// What the words at hand are.
#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Command,
    /// Between `case` and `in`.
    CaseSubject,
    Pattern,
    /// Between `[[` and `]]`.
    Test,
    FunctionName,
}

/// The state of one list of commands.
#[derive(Default)]
struct List {
    words: Vec<Word>,
    part: Part,
    open_cases: usize,
    open_parentheses: usize,
    /// Within `((`, how many were open before it.
    arithmetic: Option<usize>,
    /// Whether one of the words names sed, and what has been noted in those after it.
    names_sed: bool,
    escaped_quotes: Vec<usize>,
}

/// Adds the calls in a text to those of the finder.
pub fn scan(text: &Text, standing: Standing, finder: &mut Finder<'_>) {
    scan_at_depth(text, standing, 0, MOST_RESTARTS, finder);
}

fn scan_at_depth(
    text: &Text,
    standing: Standing,
    depth: usize,
    restarts: usize,
    finder: &mut Finder<'_>,
) {
    let mut start = 0;
    for _ in 0..=restarts {
        let known = finder.calls.len();
        let mut scanner = Scanner::new(text, start, depth, finder);
        scanner.commands(Some(standing), false);
        let Some(open) = scanner.open_quote else {
            return;
        };
        // From the faulty quote on, strings have been taken for commands, and commands for strings.
        let quote = scanner.odd_quote.map_or(open, |odd| odd.min(open));
        let (origin, mut calls) = (text.origin(quote), finder.calls.split_off(known));
        calls.retain(|call| call.span.start < origin);
        (calls.iter_mut()).for_each(|call| call.is_readable &= call.span.end <= origin);
        finder.calls.append(&mut calls);
        start = line_end(&text.bytes, quote);
    }
}

impl Scanner<'_, '_> {
    /// Reads another text, such as that of backquotes.
    pub fn scan_inner(&mut self, text: &Text) {
        if self.depth < DEEPEST {
            scan_at_depth(text, Standing::Command, self.depth + 1, 0, self.finder);
        }
    }

    /// Reads up to and including a closing parenthesis.
    pub fn nested_commands(&mut self, are_commands: bool) {
        self.commands(are_commands.then_some(Standing::Command), true);
    }

    /// With no standing, only the substitutions among the words are commands.
    fn commands(&mut self, standing: Option<Standing>, is_nested: bool) {
        let list = &mut List::default();
        loop {
            let is_arithmetic = standing.is_none() || list.arithmetic.is_some();
            match self.rest() {
                [] => return self.finish(list, standing),
                [b' ' | b'\t', ..] => self.skip(is_blank),
                [b'\\', b'\n', ..] => self.at += 2,
                [b'#', ..] => self.at = line_end(self.bytes, self.at),
                [b'\n', ..] => {
                    self.finish(list, standing);
                    self.at += 1;
                    self.pass_here_documents();
                }
                [b'<' | b'>', b'(', ..] => self.add_word(list),
                [b'<' | b'>', ..] if is_arithmetic || list.part == Part::Test => self.at += 1,
                [b'<' | b'>', ..] | [b'&', b'>', ..] => self.redirection(),
                [b';', b';' | b'&', ..] if list.open_cases > 0 && !is_arithmetic => {
                    self.finish(list, standing);
                    (self.at, list.part) = (self.at + 2, Part::Pattern);
                }
                [sign @ (b';' | b'&' | b'|'), ..] => {
                    self.finish(list, standing);
                    self.at += 1;
                    if *sign == b';' && list.part == Part::Test {
                        list.part = Part::Command;
                    }
                }
                [b'(', ..] if list.part == Part::Pattern => self.at += 1,
                [b')', ..] if list.part == Part::Pattern => {
                    (self.at, list.part) = (self.at + 1, Part::Command)
                }
                [b'(', rest @ ..] => {
                    if rest.starts_with(b"(") {
                        list.arithmetic.get_or_insert(list.open_parentheses);
                    }
                    self.finish(list, standing);
                    (self.at, list.open_parentheses) = (self.at + 1, list.open_parentheses + 1);
                }
                [b')', ..] => {
                    self.finish(list, standing);
                    self.at += 1;
                    if list.open_parentheses == 0 && is_nested {
                        return;
                    }
                    list.open_parentheses = list.open_parentheses.saturating_sub(1);
                    list.arithmetic
                        .take_if(|before| *before >= list.open_parentheses);
                }
                // The number of a descriptor.
                rest if let [b'<' | b'>', ..] =
                    rest[count(rest, |byte| byte.is_ascii_digit())..] =>
                {
                    self.skip(|byte| byte.is_ascii_digit())
                }
                _ if standing.is_none() => drop(self.word(None)),
                _ => self.add_word(list),
            }
        }
    }

    fn add_word(&mut self, list: &mut List) {
        let word = self.word(list.names_sed.then_some(&mut list.escaped_quotes));
        let is = |keyword| word.is_unquoted(keyword);
        list.part = match list.part {
            Part::Command | Part::Pattern if list.words.is_empty() && is("esac") => {
                list.open_cases = list.open_cases.saturating_sub(1);
                Part::Command
            }
            Part::Command if list.words.is_empty() && is("case") => Part::CaseSubject,
            Part::Command if list.words.is_empty() && is("[[") => Part::Test,
            Part::Command if list.words.is_empty() && is("function") => Part::FunctionName,
            Part::Command if list.words.is_empty() && OPENERS.into_iter().any(is) => Part::Command,
            Part::Command
                if is("do")
                    && matches!(&list.words[..], [first, _] if first.is_unquoted("for")) =>
            {
                return list.words.clear();
            }
            Part::Command => {
                list.names_sed |= self.finder.program(&word).is_some();
                return list.words.push(word);
            }
            Part::CaseSubject if is("in") => {
                list.open_cases += 1;
                Part::Pattern
            }
            Part::Test if is("]]") || is("then") => Part::Command,
            Part::FunctionName => Part::Command,
            part => part,
        };
    }

    fn redirection(&mut self) {
        let rest = self.rest();
        let operator = &rest[..count(&rest[..rest.len().min(3)], |byte| b"<>&".contains(&byte))];
        self.at += operator.len();
        let is_marked = matches!(
            (operator, self.rest()),
            (b"<<", [b'-', ..]) | (b">", [b'|', ..])
        );
        self.at += usize::from(is_marked);
        self.skip(is_blank);
        let start = self.at;
        let target = self.word(None);
        if operator == b"<<" && self.at > start {
            // Nothing in a delimiter is expanded.
            let written = self.bytes[start..self.at]
                .iter()
                .filter(|byte| !b"\\'\"".contains(byte));
            self.here_documents.push(HereDocument {
                is_expanded: !target.is_quoted,
                delimiter: written.copied().collect(),
                strips_tabs: is_marked,
            });
        }
    }

    fn finish(&mut self, list: &mut List, standing: Option<Standing>) {
        let found = standing.map(|standing| self.finder.examine(&list.words, standing));
        for found in found.into_iter().flatten() {
            match found {
                Found::Script(script) => self.scan_inner(&script),
                Found::Call(mut call) => {
                    let inside = list
                        .escaped_quotes
                        .partition_point(|&at| at < call.span.end);
                    call.escaped_quotes = list.escaped_quotes.drain(..inside).collect();
                    self.finder.calls.push(call);
                }
            }
        }
        list.words.clear();
        list.escaped_quotes.clear();
        list.names_sed = false;
        // A `case` that was only a word of some other language must not take the rest with it.
        if list.part == Part::CaseSubject && self.rest().starts_with(b";") {
            list.part = Part::Command;
        }
    }
}
