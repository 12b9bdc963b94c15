//! One command as it ran, and what it did to the spaces.

use super::phrases::Phrases;
use super::position::Line;
use crate::script::{Action, CommandId, Condition};
use crate::text::display::Style;
use crate::text::listing::FORMS;
use bre::Span;

/// A space up to this many bytes is shown whole. Of a longer one, this much around each end of the
/// change is.
const SHOWN_WHOLE: usize = 160;
const MARGIN: usize = 40;
const MOST_COMMAND_BYTES: usize = 200;

pub struct Step<'s> {
    /// `None` for the line that begins a cycle.
    pub command: Option<CommandId>,
    pub line: &'s Line,
    pub has_jumped: bool,
    /// Each is there only if it is not as it was last shown.
    pub pattern: Option<Contents<'s>>,
    pub hold: Option<Contents<'s>>,
}

pub struct Contents<'s> {
    pub text: &'s [u8],
    /// From the first to the last byte that is new, unless the old text was not seen.
    pub change: Option<Span>,
}

impl<'s> Contents<'s> {
    /// `None` if the text is as `shown`, which it then replaces.
    pub fn if_changed(text: &'s [u8], shown: &mut Vec<u8>, is_marked: bool) -> Option<Self> {
        if text == shown {
            return None;
        }
        let is_same = |(old, new): &(&u8, &u8)| old == new;
        let start = shown.iter().zip(text).take_while(is_same).count();
        let (old, new) = (shown[start..].iter().rev(), text[start..].iter().rev());
        let mut change = start..text.len() - old.zip(new).take_while(is_same).count();
        // Two characters of UTF-8 can share bytes, and still a character changes as a whole.
        if let Ok(text) = str::from_utf8(text) {
            change = text.floor_char_boundary(change.start)..text.ceil_char_boundary(change.end);
        }
        text.clone_into(shown);
        Some(Self {
            text,
            change: is_marked.then_some(change),
        })
    }

    /// The text as `l` writes it, and under it the marks.
    fn draw(&self, name: &str, phrases: &Phrases<'_>, out: &mut Vec<u8>) {
        let length = self.text.len();
        let Span { start, end } = self.change.clone().unwrap_or(length..length);
        let margin = if length <= SHOWN_WHOLE {
            length
        } else {
            MARGIN
        };
        // What is far from any change says most by its start.
        let head = if self.change.is_none() { 2 * margin } else { 0 };
        let before = listed(&self.text[..start], head, margin);
        let changed = listed(&self.text[start..end], margin, margin);
        let after = listed(&self.text[end..], margin, 0);
        let painted = phrases.painted(Style::Group(0), &changed);
        out.extend(
            [
                format!("  {name:9}").as_bytes(),
                &before,
                &painted,
                &after,
                b"$\n",
            ]
            .concat(),
        );
        if self.change.is_some() {
            let marks = if changed.is_empty() {
                b"|".to_vec()
            } else {
                b"^".repeat(changed.len())
            };
            out.extend(b" ".repeat(2 + 9 + before.len()));
            out.extend(phrases.painted(Style::Group(0), &marks));
            out.push(b'\n');
        }
    }
}

/// So many bytes from the start and from the end of a text, as `l` writes them.
fn listed(text: &[u8], head: usize, tail: usize) -> Vec<u8> {
    const GAP: &[u8] = b"...";
    let forms = |bytes: &[u8]| -> Vec<u8> {
        let forms = bytes.iter().map(|&byte| &FORMS[usize::from(byte)]);
        forms
            .flat_map(|(form, length)| &form[..*length])
            .copied()
            .collect()
    };
    if text.len() <= head + tail + GAP.len() {
        return forms(text);
    }
    [
        &forms(&text[..head])[..],
        GAP,
        &forms(&text[text.len() - tail..]),
    ]
    .concat()
}

impl Step<'_> {
    /// For people. A `}` does nothing, and would seem to say that its block had run.
    pub fn describe(&self, phrases: &Phrases<'_>) -> Vec<u8> {
        let place = phrases.line(self.line);
        let mut out = match self
            .command
            .map(|id| (id, &phrases.script.commands[id].action))
        {
            None => phrases.painted(Style::Heading, &[&place[..], b": new cycle"].concat()),
            Some((_, Action::BlockEnd)) => return Vec::new(),
            Some((id, action)) => {
                let outcome = match action {
                    Action::Jump {
                        condition: Condition::Always,
                        ..
                    } => "",
                    Action::Jump { .. } if self.has_jumped => "  (jumps)",
                    Action::Jump { .. } => "  (does not jump)",
                    Action::DeleteFirstLine if self.pattern.is_some() => {
                        "  (begins a cycle on the rest)"
                    }
                    _ => "",
                };
                [
                    place,
                    format!(": command {}: ", id + 1).into(),
                    phrases.painted(Style::Note, &phrases.command(id, MOST_COMMAND_BYTES)),
                    phrases.painted(Style::Faint, outcome.as_bytes()),
                ]
                .concat()
            }
        };
        out.push(b'\n');
        for (name, contents) in [("pattern", &self.pattern), ("hold", &self.hold)] {
            if let Some(contents) = contents {
                contents.draw(name, phrases, &mut out);
            }
        }
        out
    }
}
