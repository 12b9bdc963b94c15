//! The kinds of file that the lint reads, and how each is known.

use super::command::{Standing, is_shell};
use super::finder::{Call, Finder};
use super::text::{Text, base_name, count, is_blank, is_in_name, line_end};
use super::{docker, jobs, make, shell};
use bre::Span;
use memchr::memmem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    SedScript,
    Host(Host),
}

/// A kind of file that can hold calls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Host {
    Shell,
    Makefile,
    Dockerfile,
    Jobs,
}

/// How a file came to be looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Naming {
    Named,
    Found,
}

impl Kind {
    /// `start` is the first few kilobytes of its text.
    pub fn of(name: &[u8], start: &[u8], naming: Naming) -> Option<Self> {
        let base = base_name(name).to_ascii_lowercase();
        // A template is of the kind that it is for.
        let base = base.strip_suffix(b".in").unwrap_or(&base);
        let mut parts = base.split(|byte| b".-_".contains(byte));
        let extension = memchr::memrchr(b'.', base).map(|dot| &base[dot + 1..]);
        let stem = parts.next().unwrap_or_default();
        let is_like = |name: &[u8]| stem == name || extension.is_none() && stem.starts_with(name);
        #[rustfmt::skip]
        let host = match (interpreter(start), extension.unwrap_or_default()) {
            (_, b"sed") | (Some(b"sed" | b"gsed"), _) => return Some(Self::SedScript),
            (Some(b"make" | b"gmake"), _) => Host::Makefile,
            (Some(program), _) if is_shell(program) => Host::Shell,
            // A configure script fills the interpreter in.
            (Some([b'@', name @ .., b'@']), _) if name.ends_with(b"SH") || name.ends_with(b"SHELL") => Host::Shell,
            (None | Some([b'@', ..] | b"false"), b"sh" | b"bash" | b"ksh" | b"zsh" | b"bats" | b"bashrc" | b"zshrc") => Host::Shell,
            (Some(_), _) => return None,
            (_, b"mk" | b"mak" | b"make" | b"am" | b"makefile") => Host::Makefile,
            (_, b"dockerfile" | b"containerfile") => Host::Dockerfile,
            (_, b"yml" | b"yaml") if naming == Naming::Named || holds_jobs(name, start) => Host::Jobs,
            (_, b"md" | b"rst" | b"txt" | b"pl" | b"pm" | b"py" | b"go" | b"html" | b"vim" | b"patch" | b"diff") => return None,
            _ if is_like(b"makefile") || is_like(b"gnumakefile") => Host::Makefile,
            _ if is_like(b"dockerfile") || is_like(b"containerfile") => Host::Dockerfile,
            _ if matches!(base, b".profile" | b".bash_profile" | b".bash_aliases" | b".envrc") => Host::Shell,
            _ => return None,
        };
        Some(Self::Host(host))
    }
}

/// The program that a `#!` line names, perhaps behind `env` or BusyBox.
fn interpreter(start: &[u8]) -> Option<&[u8]> {
    let line = start[..line_end(start, 0)]
        .strip_prefix(b"#!")?
        .trim_ascii();
    let is_program = |word: &&[u8]| {
        !matches!(base_name(word), b"" | b"env" | b"busybox")
            && !word.starts_with(b"-")
            && !word.contains(&b'=')
    };
    line.split(|&byte| is_blank(byte))
        .find(is_program)
        .map(base_name)
}

/// Other YAML may have a `script` in any language.
fn holds_jobs(name: &[u8], start: &[u8]) -> bool {
    let is_telling = |part: &[u8]| {
        matches!(
            part,
            b"github" | b"gitlab" | b"gitea" | b"forgejo" | b"ci" | b"action"
        )
    };
    let has_key = |line: &[u8]| {
        [&b"jobs:"[..], b"stages:", b"runs:"]
            .iter()
            .any(|key| line.starts_with(key))
            || [&b"stage:"[..], b"extends:", b"before_script:", b"runs-on:"]
                .iter()
                .any(|key| line.trim_ascii_start().starts_with(key))
    };
    name.split(|byte| b"/.-_".contains(byte)).any(is_telling)
        || start.split(|&byte| byte == b'\n').any(has_key)
}

/// Each `@NAME@` that a configure script would fill in, unless `@` delimits an `s`, or it is what an
/// `s` looks for.
fn placeholders(word: &[u8]) -> impl Iterator<Item = Span> {
    let is_delimiter = memmem::find(word, b"s@")
        .is_some_and(|at| !word[..at].last().copied().is_some_and(is_in_name));
    let mut next = 0;
    let starts = memchr::memchr_iter(b'@', word).filter(move |_| !is_delimiter);
    starts.filter_map(move |start| {
        let close = start + 1 + count(&word[start + 1..], is_in_name);
        let is_name = start >= next && close > start + 1 && word.get(close) == Some(&b'@');
        next = if is_name { close + 1 } else { next };
        (is_name && !matches!(word[..start], [.., b's', _])).then_some(start..close + 1)
    })
}

impl Host {
    /// In the order of the text, whose lines must end in a newline alone.
    pub fn calls(self, name: &[u8], text: &[u8]) -> Vec<Call> {
        if [b"sed", b"SED", b"Sed"]
            .iter()
            .all(|name| memmem::find(text, &name[..]).is_none())
        {
            return Vec::new();
        }
        let mut finder = Finder::new(text);
        match self {
            Self::Shell => shell::scan(
                &Text::of(text, 0..text.len()),
                Standing::Command,
                &mut finder,
            ),
            Self::Makefile => make::scan(&mut finder),
            Self::Dockerfile => docker::scan(&mut finder),
            Self::Jobs => jobs::scan(&mut finder),
        }
        if name.ends_with(b".in") || name.ends_with(b".am") {
            for word in finder.calls.iter_mut().flat_map(|call| &mut call.arguments) {
                word.text = word.text.with_holes(placeholders(word.bytes()));
            }
        }
        finder.calls.sort_by_key(|call| call.span.start);
        finder.calls
    }

    /// Whether its commands run on the system of whoever uses it.
    pub fn needs_portability(self) -> bool {
        self != Self::Dockerfile
    }
}
