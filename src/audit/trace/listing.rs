//! The script with what each command did beside it, for people.

use super::phrases::Phrases;
use super::position::Line;
use super::profile::{History, Profile};
use super::table::{self, Align, Remark};
use super::totals::Totals;
use crate::script::{Action, CommandId, Condition, Script, Selector};

const MOST_COMMAND_BYTES: usize = 100;
const DEEPEST_INDENT: usize = 8;

pub struct Entry {
    pub id: CommandId,
    /// Indented by its blocks, and fit for a terminal.
    pub text: Vec<u8>,
    /// Reached, ran and changed. A `}` has none: it is passed whether or not its block ran.
    pub counts: Option<[u64; 3]>,
    pub remarks: Vec<Remark>,
}

pub fn entries<'e>(
    phrases: &'e Phrases<'_>,
    totals: &'e Totals<'_>,
) -> impl Iterator<Item = Entry> {
    let mut depth = 0_usize;
    totals
        .profiles
        .iter()
        .enumerate()
        .map(move |(id, profile)| {
            let action = &phrases.script.commands[id].action;
            let is_end = matches!(action, Action::BlockEnd);
            depth = depth.saturating_sub(is_end.into());
            let mut text = b"  ".repeat(depth.min(DEEPEST_INDENT));
            text.extend(phrases.command(id, MOST_COMMAND_BYTES));
            depth += usize::from(matches!(action, Action::BlockStart { .. }));
            Entry {
                id,
                text,
                counts: (!is_end).then_some([profile.reached, profile.ran, profile.changed]),
                remarks: if is_end {
                    Vec::new()
                } else {
                    remarks(phrases, id, profile, totals.is_of_some_lines)
                },
            }
        })
}

pub fn table(phrases: &Phrases<'_>, totals: &Totals<'_>) -> Vec<u8> {
    const COLUMNS: [(&str, Align); 6] = [
        ("command", Align::Right),
        ("place", Align::Left),
        ("reached", Align::Right),
        ("ran", Align::Right),
        ("changed", Align::Right),
        ("script", Align::Left),
    ];
    let rows = entries(phrases, totals).map(|entry| {
        let number = |number: u64| number.to_string().into_bytes();
        let [reached, ran, changed] = entry
            .counts
            .map_or_else(Default::default, |all| all.map(number));
        let place = phrases.short_place(&phrases.script.commands[entry.id].extent());
        (
            [
                number(entry.id as u64 + 1),
                place,
                reached,
                ran,
                changed,
                entry.text,
            ],
            entry.remarks,
        )
    });
    table::draw(phrases, COLUMNS, rows.collect())
}

/// Whether a command can go back.
pub fn is_loop(script: &Script, id: CommandId) -> bool {
    match script.commands[id].action {
        Action::Jump { target, .. } => target <= id,
        ref action => matches!(action, Action::DeleteFirstLine),
    }
}

fn remarks(
    phrases: &Phrases<'_>,
    id: CommandId,
    profile: &Profile,
    is_of_some_lines: bool,
) -> Vec<Remark> {
    let (command, blank) = (&phrases.script.commands[id], History::default());
    let history = profile.history.as_deref().unwrap_or(&blank);
    let at = |words: &str, line: &Line| [words.as_bytes(), &phrases.line(line)].concat();
    let mut remarks = Vec::new();
    if profile.ran == 0 {
        let lines = if is_of_some_lines {
            " on these lines"
        } else {
            ""
        };
        remarks.push(Remark::Warning(format!("never ran{lines}").into()));
    }
    if matches!(command.selector, Selector::Range(..))
        && profile.reached > 0
        && (history.opened > 0 || !is_of_some_lines)
    {
        remarks.push(Remark::Note(how_often("opened", history.opened)));
    }
    if let Some(line) = &history.first_left_open {
        let mut words = at("still open since ", line);
        if let more @ 1.. = history.left_open - 1 {
            words.extend(format!(", and at the end of {more} more file{}", plural(more)).bytes());
        }
        remarks.push(Remark::Warning(words));
    }
    match (&command.action, &history.most_rounds_at) {
        // As in `$!N;P;D`, which only moves on.
        (Action::DeleteFirstLine, _) if history.most_rounds == 1 => {}
        (_, Some(line)) => {
            let rounds = history.most_rounds;
            let words = format!("loop of up to {rounds} round{}, at ", plural(rounds));
            remarks.push(Remark::Note(at(&words, line)));
        }
        _ if profile.ran == 0 => {}
        (Action::Jump { condition, .. }, _) if *condition != Condition::Always => {
            remarks.push(Remark::Note(how_often("jumped", profile.jumped)))
        }
        (Action::Substitute(_) | Action::Transliterate(_), _) if profile.changed == 0 => {
            remarks.push(Remark::Warning(b"changed nothing".to_vec()))
        }
        _ => {}
    }
    let endless = history.endless_at.iter();
    remarks.extend(endless.map(|line| Remark::Warning(at("endless at ", line))));
    remarks
}

fn how_often(verb: &str, count: u64) -> Vec<u8> {
    match count {
        0 => format!("never {verb}"),
        1 => format!("{verb} once"),
        _ => format!("{verb} {count} times"),
    }
    .into()
}

fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}
