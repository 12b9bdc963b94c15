//! Says whether the words of a simple command run sed, directly or behind another program.

use super::finder::{Call, Finder, Program};
use super::resemblance::{looks_like_options, looks_like_script};
use super::text::{HOLE, Text, Word, base_name, count, is_in_name};
use memchr::memmem;

const VALUED_IN_XARGS: &[u8] = b"adEIJLnPRSs";
/// Each program that runs its operands: its letters that take a value, and how many operands come
/// before the command.
#[rustfmt::skip]
const WRAPPERS: [(&str, &[u8], usize); 25] = [
    ("builtin", b"", 0), ("busybox", b"", 0), ("chroot", b"", 1), ("chrt", b"", 1), ("command", b"", 0),
    ("doas", b"uC", 0), ("env", b"uC", 0), ("exec", b"a", 0), ("fakeroot", b"is", 0), ("flock", b"wE", 1),
    ("gosu", b"", 1), ("gxargs", VALUED_IN_XARGS, 0), ("ionice", b"cn", 0), ("nice", b"n", 0), ("nohup", b"", 0),
    ("runuser", b"gGu", 0), ("setsid", b"", 0), ("stdbuf", b"eio", 0), ("su-exec", b"", 1),
    ("sudo", b"CDghprRtTuU", 0), ("taskset", b"", 1), ("time", b"fo", 0), ("timeout", b"ks", 1),
    ("toybox", b"", 0), ("xargs", VALUED_IN_XARGS, 0),
];
/// Behind any other program, sed is looked for among so many words. These can have any number first.
const REACH: usize = 4;
const LOOSE_WRAPPERS: [&str; 8] = [
    "docker", "fd", "kubectl", "lxc", "nerdctl", "nsenter", "parallel", "podman",
];
#[rustfmt::skip]
const SHELLS: [&str; 9] = ["ash", "bash", "bats", "dash", "ksh", "mksh", "openrc-run", "sh", "zsh"];
/// For these, the word `sed` is only text, whatever follows it.
const MENTIONERS: [&str; 24] = [
    ":", "[", "alias", "cat", "debug", "die", "echo", "error", "eval", "for", "grep", "hash",
    "info", "log", "man", "msg", "print", "printf", "say", "select", "ssh", "type", "warn",
    "which",
];

/// How sure it is that some words are a whole command.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Command,
    /// The value of a variable of make, say, which may as well be a list of programs.
    Fragment,
}

pub enum Found {
    Call(Call),
    /// What `sh -c` is given.
    Script(Text),
}

/// What the programs in front of a command do to it.
#[derive(Clone, Copy)]
struct Context<'w> {
    standing: Standing,
    is_open: bool,
    /// This text in its arguments is replaced at run time.
    marker: Option<&'w [u8]>,
    is_in_find: bool,
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|known| known.as_bytes() == name)
}

pub fn is_shell(name: &[u8]) -> bool {
    is_among(base_name(name), &SHELLS)
}

pub fn is_assignment(word: &Word) -> bool {
    let length = count(word.bytes(), is_in_name);
    length > 0 && matches!(word.bytes()[length..], [b'=' | b'[', ..] | [b'+', b'=', ..])
}

/// The program's name, without its folder and without a prefix of make's such as `$(Q)@`.
fn name_of(word: &Word) -> &[u8] {
    let name = base_name(word.bytes());
    &name[count(name, |byte| byte == HOLE || byte == b'@')..]
}

impl<'h> Finder<'h> {
    pub fn program(&mut self, word: &Word) -> Option<Program> {
        match name_of(word) {
            _ if is_assignment(word) => None,
            b"sed" | b"sed.exe" => Some(Program::Any),
            b"gsed" | b"gnused" => Some(Program::Gnu),
            b"" if word.bytes().ends_with(&[HOLE]) => self.program_in(self.last_variable(word)),
            _ => None,
        }
    }

    fn last_variable(&self, word: &Word) -> &'h [u8] {
        self.variable_at(word.text.origin(word.bytes().len() - 1))
    }

    pub fn examine(&mut self, words: &[Word], standing: Standing) -> Vec<Found> {
        let context = Context {
            standing,
            is_open: standing == Standing::Fragment,
            marker: None,
            is_in_find: false,
        };
        let mut found = Vec::new();
        self.add(words, context, &mut found);
        found
    }

    fn add<'w>(&mut self, mut words: &'w [Word], mut context: Context<'w>, found: &mut Vec<Found>) {
        while let Some((first, rest)) = words.split_first() {
            let is_before_sed = rest
                .first()
                .is_some_and(|next| self.program(next).is_some());
            // In `$(QUIET_SED) sed`, the first only says what is being done.
            if let Some(program) = self
                .program(first)
                .filter(|_| !(is_before_sed && first.is_hole()))
            {
                return found.extend(call(program, first, rest, context).map(Found::Call));
            }
            // A variable is taken to hold the program that it is named after.
            let name = match first.is_hole() {
                true => self.last_variable(first).to_ascii_lowercase(),
                false => name_of(first).to_vec(),
            };
            let wrapper = WRAPPERS.iter().find(|known| known.0.as_bytes() == name);
            words = match &name[..] {
                _ if is_assignment(first) => rest,
                b"command" if rest.first().is_some_and(asks_for_path) => return,
                b"su" | b"runuser" | b"flock" if let Some(script) = after(b"-c", rest) => {
                    return found.push(Found::Script(with_marker(script, context).text));
                }
                _ if let Some(&(name, valued, operands)) = wrapper => {
                    if name.ends_with("xargs") {
                        (context.is_open, context.marker) = (true, marker_of_xargs(rest));
                    }
                    after_options(rest, valued)
                        .get(operands..)
                        .unwrap_or_default()
                }
                b"find" | b"gfind" if !context.is_in_find => {
                    (context.is_in_find, context.marker) = (true, Some(&b"{}"[..]));
                    return actions_of_find(rest).for_each(|words| self.add(words, context, found));
                }
                _ if is_shell(&name) || name == b"shell" => {
                    return found.extend(script_of_shell(rest, context));
                }
                _ if mentions(&name) => return,
                // `$RUN sed -i`, and make's `$(QUIET) sed -e`.
                _ if first.is_hole()
                    && is_before_sed
                    && rest.get(1).is_some_and(looks_like_options) =>
                {
                    rest
                }
                _ => {
                    let is_loose = is_among(&name, &LOOSE_WRAPPERS);
                    let near = &rest[..rest.len().min(if is_loose { usize::MAX } else { REACH })];
                    let mut others = near
                        .iter()
                        .take_while(|word| is_loose || !mentions(name_of(word)));
                    let is_command =
                        |word: &Word| self.program(word).is_some() || is_shell(word.bytes());
                    let Some(start) = others.position(is_command) else {
                        return;
                    };
                    context.standing = Standing::Fragment;
                    if is_loose {
                        (context.is_open, context.marker) = (true, Some(&b"{}"[..]));
                    }
                    &rest[start..]
                }
            };
        }
    }
}

/// So does `log_error`, unlike `run_or_die`.
fn mentions(name: &[u8]) -> bool {
    let parts = || name.split(|byte| b"_-".contains(byte));
    (parts().any(|part| is_among(part, &MENTIONERS)) || name.ends_with(b"grep"))
        && !parts().any(|part| matches!(part, b"run" | b"exec"))
}

fn after<'w>(option: &[u8], words: &'w [Word]) -> Option<&'w Word> {
    let near = words.iter().take(2 * REACH);
    near.skip_while(|word| word.bytes() != option).nth(1)
}

fn asks_for_path(option: &Word) -> bool {
    matches!(option.bytes(), [b'-', .., b'v' | b'V'])
}

fn call(program: Program, name: &Word, arguments: &[Word], context: Context<'_>) -> Option<Call> {
    let has_script = || {
        arguments.iter().any(looks_like_script)
            || matches!(arguments, [option, value, ..] if option.bytes() == b"-f" || option.bytes() == b"-e" && value.is_quoted)
    };
    let last = arguments.last()?;
    // To Windows's shell, `if "$(SED)" neq ""` is a comparison.
    let is_compared = name.is_hole() && matches!(arguments[0].bytes(), b"==" | b"equ" | b"neq");
    let is_sure = context.standing == Standing::Command && program != Program::WithOptions;
    (!is_compared && (is_sure || has_script())).then(|| Call {
        program,
        span: name.span.start..last.span.end,
        arguments: arguments
            .iter()
            .map(|word| with_marker(word, context))
            .collect(),
        is_open: context.is_open,
        is_readable: true,
        escaped_quotes: Vec::new(),
    })
}

fn with_marker(word: &Word, context: Context<'_>) -> Word {
    let is_possible = |marker: &&[u8]| (1..=word.bytes().len()).contains(&marker.len());
    let Some(marker) = context.marker.filter(is_possible) else {
        return word.clone();
    };
    let spans = memmem::find_iter(word.bytes(), marker).map(|at| at..at + marker.len());
    Word {
        text: word.text.with_holes(spans),
        ..word.clone()
    }
}

/// `valued` are the letters that take a value.
fn after_options<'w>(mut words: &'w [Word], valued: &[u8]) -> &'w [Word] {
    while let [option, rest @ ..] = words
        && let [b'-', letters @ ..] = option.bytes()
    {
        let takes_next = match letters {
            b"-" => return rest,
            b"-user" | b"-group" | b"-max-args" | b"-max-procs" | b"-delimiter" | b"-unset" => true,
            [b'-', ..] => false,
            _ => {
                letters
                    .iter()
                    .position(|letter| valued.contains(letter))
                    .map(|at| at + 1)
                    == Some(letters.len())
            }
        };
        words = rest.get(usize::from(takes_next)..).unwrap_or_default();
    }
    words
}

fn marker_of_xargs(words: &[Word]) -> Option<&[u8]> {
    let count = words.len() - after_options(words, VALUED_IN_XARGS).len();
    (0..count).find_map(|index| match words[index].bytes() {
        b"-i" | b"--replace" => Some(&b"{}"[..]),
        [b'-', b'-', option @ ..] => option.strip_prefix(b"replace="),
        [b'-', letters @ ..] => {
            match &letters[letters.iter().position(|letter| b"iIJ".contains(letter))? + 1..] {
                b"" => words.get(index + 1).map(Word::bytes),
                attached => Some(attached),
            }
        }
        _ => None,
    })
}

fn actions_of_find(words: &[Word]) -> impl Iterator<Item = &[Word]> {
    let is_action =
        |word: &Word| matches!(word.bytes(), b"-exec" | b"-execdir" | b"-ok" | b"-okdir");
    let parts = words.split(|word| matches!(word.bytes(), b";" | b"+"));
    parts.filter_map(move |part| Some(&part[part.iter().position(is_action)? + 1..]))
}

fn script_of_shell(words: &[Word], context: Context<'_>) -> Option<Found> {
    let rest = after_options(words, b"oO");
    let is_c = |word: &Word| matches!(word.bytes(), [b'-', letters @ ..] if letters.contains(&b'c') && letters[0] != b'-');
    let script = rest
        .first()
        .filter(|_| words[..words.len() - rest.len()].iter().any(is_c))?;
    Some(Found::Script(with_marker(script, context).text))
}
