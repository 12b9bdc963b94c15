//! `# lint-allow: CODE,…` in a file that holds calls.
//!
//! It covers the command on its line, or else the next one, and whatever is indented below that. So
//! one rule serves for a function of the shell, a rule of make and a step of a job.

use super::code::Allowed;
use super::comments;
use super::finding::Finding;
use crate::calls::ends_in_string;
use bre::Span;
use memchr::memmem;

#[derive(Default)]
pub struct HostComments {
    /// The start of each line of code, with what is allowed on it.
    lines: Vec<(usize, Allowed)>,
    /// One for each name that is no code.
    pub findings: Vec<Finding<Span>>,
}

/// The lines that have been passed, as far as a later one can lie below them.
#[derive(Default)]
struct Scopes {
    /// The indent of each, with all that is allowed on it.
    open: Vec<(usize, Allowed)>,
    /// While a command goes on from line to line, how many are open with its first.
    command: Option<usize>,
}

impl Scopes {
    /// Returns all that is allowed on the next line, given what its own comments allow.
    fn enter(&mut self, indent: usize, own: Allowed) -> Allowed {
        while self.open.len() > self.command.unwrap_or(0)
            && self.open.last().is_some_and(|scope| scope.0 >= indent)
        {
            self.open.pop();
        }
        let allowed = self.open.last().map_or(own, |scope| scope.1.with(own));
        self.open.push((indent, allowed));
        self.command.get_or_insert(self.open.len());
        allowed
    }
}

impl HostComments {
    /// A comment at an offset for which `is_in_script` holds belongs to a sed script.
    pub fn read(host: &[u8], is_in_script: impl Fn(usize) -> bool) -> Self {
        let mut all = Self::default();
        if memmem::find(host, b"lint-allow").is_none() {
            return all;
        }
        let (mut scopes, mut pending) = (Scopes::default(), Allowed::default());
        let (mut next, mut first_of_command) = (0, 0);
        for line in host.split_inclusive(|&byte| byte == b'\n') {
            let (start, code) = (next, line.trim_ascii());
            next += line.len();
            let list = list_in(line).filter(|list| !is_in_script(start + list.start));
            let own = list.map_or_else(Allowed::default, |list| {
                comments::read(&line[list.clone()], start + list.start, &mut all.findings)
            });
            pending = pending.with(own);
            if is_no_command(line) {
                continue;
            }
            // A list of YAML may stand in the same column as its key, and a brace as its function.
            let indent = line.len() - line.trim_ascii_start().len()
                + usize::from(code.starts_with(b"- ") || code == b"{");
            all.lines
                .push((start, scopes.enter(indent, std::mem::take(&mut pending))));
            if !goes_on(code) {
                // A comment on its last line is the only kind that a continued command can have.
                (all.lines[first_of_command..].iter_mut())
                    .for_each(|line| line.1 = line.1.with(own));
                (first_of_command, scopes.command) = (all.lines.len(), None);
            }
        }
        all
    }

    /// What is allowed on the line of an offset.
    pub fn at(&self, offset: usize) -> Allowed {
        let before = &self.lines[..self.lines.partition_point(|line| line.0 <= offset)];
        before.last().map_or_else(Allowed::default, |line| line.1)
    }
}

/// Make's directives stand at the margin even within a rule.
fn is_no_command(line: &[u8]) -> bool {
    let directives = [".PHONY:", "ifdef ", "ifndef ", "ifeq ", "ifneq ", "endif"];
    matches!(line.trim_ascii(), [] | [b'#', ..] | [b'@', b'#', ..])
        || directives
            .iter()
            .any(|directive| line.starts_with(directive.as_bytes()))
}

/// In YAML, a bar after a key begins a block.
fn goes_on(code: &[u8]) -> bool {
    matches!(code, [.., b'\\' | b'|'] | [.., b'&', b'&']) && !code.ends_with(b": |")
}

/// Where the codes stand in a line that has such a comment.
fn list_in(line: &[u8]) -> Option<Span> {
    const NAME: &[u8] = b"lint-allow";
    let at = memmem::find(line, NAME)?;
    let before = line[..at].trim_ascii_end().strip_suffix(b"#")?;
    let is_comment = before.last().is_none_or(|byte| b" \t;@".contains(byte));
    // On the last line of a long string, the one quote before the comment is that which closes it.
    let is_in_string =
        ends_in_string(before, None, false) && line[at..].iter().any(|byte| b"'\"".contains(byte));
    let has_list = matches!(line.get(at + NAME.len()), Some(b':' | b'='));
    (is_comment && has_list && !is_in_string)
        .then(|| at + NAME.len() + 1..line.trim_ascii_end().len())
}
