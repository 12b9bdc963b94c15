//! The shell text in a Makefile: its recipes, its `$(shell)`, and variables that hold a command.

use super::command::Standing;
use super::finder::Finder;
use super::shell;
use super::text::{HOLE, Text, count, is_blank, is_in_name, line_end};
use bre::Span;

/// Deeper functions are holes, whatever they hold. Each level costs a pass over its text.
const DEEPEST: usize = 16;

/// What a line is, which decides what becomes of its continuations.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Recipe,
    /// Part of a `define`, which may be expanded twice.
    Definition,
    Other,
}

pub fn scan(finder: &mut Finder<'_>) {
    let host = finder.host;
    let (mut prefix, mut is_one_shell, mut open_definitions) = (b'\t', false, 0_usize);
    let (mut start, mut recipe) = (0, Text::default());
    while start < host.len() {
        let mut end = line_end(host, start);
        while end < host.len()
            && host[start..end]
                .iter()
                .rev()
                .take_while(|&&byte| byte == b'\\')
                .count()
                % 2
                == 1
        {
            end = line_end(host, end + 1);
        }
        let line = start + condition_length(&host[start..end])..end;
        start = end + 1;
        let mut words = host[line.clone()].split(|&byte| is_blank(byte));
        let keyword = words.find(|word| !matches!(*word, b"" | b"override" | b"export"));
        let is_recipe = host[line.clone()].first() == Some(&prefix)
            && !is_assignment(&host[line.start + 1..end]);
        if !(recipe.bytes.is_empty() || is_recipe && is_one_shell) {
            shell::scan(&std::mem::take(&mut recipe), Standing::Command, finder);
        }
        match keyword.unwrap_or_default() {
            _ if is_recipe && open_definitions == 0 => {
                let text = joined(host, line.start + 1..end, Line::Recipe);
                let command = command(&text, 0..text.bytes.len(), Line::Recipe, 0, finder);
                recipe.copy(&command, 0..command.bytes.len());
                recipe.push(b"\n", end);
            }
            b"define" => open_definitions += 1,
            b"endef" => open_definitions = open_definitions.saturating_sub(1),
            _ if open_definitions > 0 => {
                let text = joined(host, line, Line::Definition);
                let command = command(&text, 0..text.bytes.len(), Line::Definition, 0, finder);
                shell::scan(&command, Standing::Fragment, finder);
            }
            keyword if keyword.starts_with(b".ONESHELL") => is_one_shell = true,
            keyword if keyword.starts_with(b".RECIPEPREFIX") => {
                let last = host[line].trim_ascii_end().last();
                prefix = last.copied().filter(|&byte| byte != b'=').unwrap_or(b'\t');
            }
            _ => other_line(&joined(host, line, Line::Other), finder),
        }
    }
    shell::scan(&recipe, Standing::Command, finder);
}

/// One with a blank before its sign is no command of the shell's, however it is indented.
fn is_assignment(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let rest = &line[count(line, is_in_name)..];
    matches!(
        rest,
        [b' ', b'=', ..] | [b' ', b':' | b'+' | b'?', b'=', ..]
    )
}

/// Automake's conditions, as in `@DEBUG_TRUE@`, become nothing or a comment sign.
fn condition_length(line: &[u8]) -> usize {
    let mut length = 0;
    while let [b'@', rest @ ..] = &line[length..]
        && let (name, [b'@', ..]) = rest.split_at(count(rest, is_in_name))
        && (name.ends_with(b"_TRUE") || name.ends_with(b"_FALSE"))
    {
        length += name.len() + 2;
    }
    length
}

/// A recipe leaves its continuations to the shell. Elsewhere each is one blank.
fn joined(host: &[u8], mut span: Span, kind: Line) -> Text {
    let mut text = Text::default();
    loop {
        let end = line_end(&host[..span.end], span.start);
        let line = &host[span.start..end];
        if end == span.end {
            text.push(line, span.start);
            return text;
        }
        let next = end + 1 + condition_length(&host[end + 1..span.end]);
        if kind == Line::Recipe {
            text.push(&host[span.start..=end], span.start);
            span.start = next + usize::from(host[next..span.end].starts_with(b"\t"));
        } else {
            text.push(
                line[..line.len().saturating_sub(1)].trim_ascii_end(),
                span.start,
            );
            text.push(b" ", end - 1);
            span.start = next + count(&host[next..span.end], is_blank);
        }
    }
}

/// A rule or an assignment, either of which can hold a command, or a directive.
fn other_line(line: &Text, finder: &mut Finder<'_>) {
    let text = expanded(line, 0..line.bytes.len(), Line::Other, 0, finder);
    let bytes = &text.bytes;
    let Some(sign) = bytes.iter().position(|byte| b"=;".contains(byte)) else {
        return;
    };
    let is_command = bytes[sign] == b';' || bytes[..sign].ends_with(b"!");
    let standing = if is_command {
        Standing::Command
    } else {
        Standing::Fragment
    };
    shell::scan(&without_prefixes(&text, sign + 1), standing, finder);
}

fn command(line: &Text, span: Span, kind: Line, depth: usize, finder: &mut Finder<'_>) -> Text {
    without_prefixes(&expanded(line, span, kind, depth, finder), 0)
}

/// The text from `start` on, without the signs that tell make how to run it.
fn without_prefixes(text: &Text, mut start: usize) -> Text {
    while let [sign @ (b'@' | b'-' | b'+' | b' ' | b'\t'), rest @ ..] = &text.bytes[start..]
        && !(*sign == b'@'
            && matches!(
                rest.split_at(count(rest, is_in_name)),
                ([_, ..], [b'@', ..])
            ))
    {
        start += 1;
    }
    text.part(start..text.bytes.len())
}

/// With a hole for each variable and function, whose own commands are found on the way.
fn expanded(line: &Text, span: Span, kind: Line, depth: usize, finder: &mut Finder<'_>) -> Text {
    let (bytes, mut text, mut at) = (&line.bytes[..span.end], Text::default(), span.start);
    let has_comments = kind == Line::Other && depth == 0;
    while at < bytes.len() {
        let origin = line.origin(at);
        at += match &bytes[at..] {
            [b'#', ..] if has_comments && !is_in_recipe(&text.bytes) => break,
            [b'\\', b'#', ..] if kind == Line::Other => {
                text.push(b"#", origin + 1);
                2
            }
            // The second expansion would make a variable of this.
            [b'$', b'$', b'(', name @ ..]
                if kind == Line::Definition && name.get(count(name, is_in_name)) == Some(&b')') =>
            {
                text.push(&[HOLE], origin);
                4 + count(name, is_in_name)
            }
            [b'$', b'$', ..] => {
                text.push(b"$", origin);
                2
            }
            [b'$', b'(' | b'{', ..] => {
                let end = end_of_reference(bytes, at + 1);
                if depth < DEEPEST {
                    function(line, at + 2..end, kind, depth + 1, finder);
                }
                text.push(&[HOLE], origin);
                end + 1 - at
            }
            [b'$', ..] => {
                text.push(&[HOLE], origin);
                2
            }
            rest => {
                let length = 1 + count(&rest[1..], |byte| !b"$#\\".contains(&byte));
                text.copy(line, at..at + length);
                length
            }
        };
    }
    text
}

/// Whether a line so far is a rule with a recipe after its `;`. Only its start need be looked at.
fn is_in_recipe(line: &[u8]) -> bool {
    const LONGEST_RULE: usize = 256;
    let mut start = line.iter().take(LONGEST_RULE);
    start.find(|byte| b"=;".contains(byte)) == Some(&b';')
}

/// The offset of what closes the bracket at `open`. Make counts only brackets of that kind.
fn end_of_reference(bytes: &[u8], open: usize) -> usize {
    let close = if bytes[open] == b'(' { b')' } else { b'}' };
    let mut depth = 0_usize;
    let closes = |&at: &usize| {
        depth = depth + usize::from(bytes[at] == bytes[open]) - usize::from(bytes[at] == close);
        depth == 0
    };
    (open..bytes.len()).find(closes).unwrap_or(bytes.len())
}

/// `span` is what stands between the brackets.
fn function(line: &Text, span: Span, kind: Line, depth: usize, finder: &mut Finder<'_>) {
    let bytes = &line.bytes[..span.end];
    let name = &bytes[span.start..][..count(&bytes[span.clone()], |byte| !is_blank(byte))];
    let (most_arguments, standing) = match name {
        b"shell" => (1, Standing::Command),
        b"foreach" | b"if" => (3, Standing::Fragment),
        b"call" | b"or" | b"and" => (usize::MAX, Standing::Fragment),
        _ => return drop(expanded(line, span, kind, depth, finder)),
    };
    let (mut start, mut at, mut arguments) = (span.start + name.len(), span.start + name.len(), 1);
    while at <= span.end {
        match bytes.get(at) {
            Some(b'(' | b'{') => at = end_of_reference(bytes, at).min(span.end - 1),
            Some(b',') if arguments == most_arguments => {}
            Some(b',') | None => {
                shell::scan(
                    &command(line, start..at, kind, depth, finder),
                    standing,
                    finder,
                );
                (start, arguments) = (at + 1, arguments + 1);
            }
            Some(_) => {}
        }
        at += 1;
    }
}
