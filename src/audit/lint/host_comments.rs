//! `# lint-allow: CODE,…` in a file that holds calls.
//!
//! It covers the command on its line, or else the next one, and whatever is indented below that. So
//! one rule serves for a function of the shell, a rule of make and a step of a job.

use super::code::Allowed;
use super::comments;
use super::finding::Finding;
use bre::Span;
use memchr::memmem;

#[derive(Default)]
pub struct HostComments {
    /// The start of each line of code, with what is allowed on it.
    lines: Vec<(usize, Allowed)>,
    /// One for each name that is no code.
    pub findings: Vec<Finding<Span>>,
}

impl HostComments {
    /// A comment at an offset for which `is_in_script` holds belongs to a sed script.
    pub fn read(host: &[u8], is_in_script: impl Fn(usize) -> bool) -> Self {
        let mut all = Self::default();
        if memmem::find(host, b"lint-allow").is_none() {
            return all;
        }
        // The indents of the lines that comments have covered, with all that is allowed below each.
        let mut scopes: Vec<(usize, Allowed)> = Vec::new();
        let (mut pending, mut start, mut command) = (Allowed::default(), 0, None);
        for line in host.split_inclusive(|&byte| byte == b'\n') {
            let own = list_in(line).filter(|list| !is_in_script(start + list.start));
            let own = own.map_or_else(Allowed::default, |list| {
                comments::read(&line[list.clone()], start + list.start, &mut all.findings)
            });
            pending = pending.with(own);
            let (line_start, code) = (start, line.trim_ascii());
            start += line.len();
            if matches!(code, [] | [b'#', ..] | [b'@', b'#', ..]) {
                continue;
            }
            // In YAML, a list may stand in the same column as its key.
            let indent =
                line.len() - line.trim_ascii_start().len() + usize::from(code.starts_with(b"- "));
            let (first, outer) = *command.get_or_insert_with(|| {
                scopes.truncate(
                    scopes
                        .iter()
                        .rposition(|scope| scope.0 < indent)
                        .map_or(0, |last| last + 1),
                );
                (all.lines.len(), scopes.len() + 1)
            });
            while scopes.len() > outer && scopes.last().is_some_and(|scope| scope.0 >= indent) {
                scopes.pop();
            }
            let allowed = scopes.last().map_or(pending, |scope| scope.1.with(pending));
            scopes.push((indent, allowed));
            all.lines.push((line_start, allowed));
            pending = Allowed::default();
            if ![&b"\\"[..], b"|", b"&&"]
                .iter()
                .any(|sign| code.ends_with(sign))
                || code.ends_with(b": |")
            {
                (all.lines[first..].iter_mut()).for_each(|line| line.1 = line.1.with(own));
                command = None;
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

/// Where the codes stand in a line that has such a comment.
fn list_in(line: &[u8]) -> Option<Span> {
    const NAME: &[u8] = b"lint-allow";
    let at = memmem::find(line, NAME)?;
    let before = line[..at].trim_ascii_end().strip_suffix(b"#")?;
    let is_comment = before.last().is_none_or(|byte| b" \t@".contains(byte));
    let has_list = matches!(line.get(at + NAME.len()), Some(b':' | b'=' | b' '));
    Some(at + NAME.len() + 1..line.trim_ascii_end().len())
        .filter(|list| is_comment && has_list && list.start <= list.end)
}
