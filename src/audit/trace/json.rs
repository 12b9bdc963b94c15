//! The trace for programs, as JSON Lines. `docs/trace-format.md` is the schema.

use super::{Renderer, Subject, reading};
use crate::display::is_invisible;
use crate::script::{RegexId, Script};
use bre::Span;
use bre::trace::{Event, Rule};
use serde_json::{Value, json};

const SCHEMA_VERSION: u32 = 1;

pub struct Json<'a> {
    script: &'a Script,
    from: usize,
}

impl<'a> Json<'a> {
    pub fn new(script: &'a Script) -> Self {
        Self { script, from: 0 }
    }

    /// Adds to an event the attempt that it belongs to.
    fn in_attempt(&self, subject: &Subject<'_>, mut event: Value) -> Vec<u8> {
        event["from"] = self.from.into();
        in_subject(subject, event)
    }
}

pub fn header() -> Vec<u8> {
    line(&json!({ "event": "start", "version": SCHEMA_VERSION }))
}

impl Renderer for Json<'_> {
    fn regex(&self, id: RegexId) -> Vec<u8> {
        let entry = &self.script.regexes[id];
        let (regex, options) = (&entry.regex, entry.regex.options());
        let (matcher, _, reason) = reading::matcher(regex);
        let pieces = reading::pieces(self.script, id).into_iter().map(|piece| {
            json!({ "span": pair(&piece.span), "kind": piece.kind, "group": piece.group, "meaning": piece.meaning })
        });
        let mut event = json!({ "event": "regex", "regex": id + 1 });
        set_text(&mut event, "pattern", regex.pattern());
        set_text(
            &mut event,
            "place",
            &entry.place.locate(&self.script.fragments).heading,
        );
        event["syntax"] = reading::syntax_name(regex).into();
        event["ignore_case"] = options.ignore_case.into();
        event["multi_line"] = options.multi_line.into();
        event["group_count"] = regex.group_count().into();
        event["matcher"] = matcher.into();
        event["reason"] = reason.into();
        event["pieces"] = pieces.collect();
        line(&event)
    }

    fn subject(&self, subject: &Subject<'_>) -> Vec<u8> {
        let mut event = json!({ "event": "subject" });
        set_text(&mut event, "text", subject.text);
        in_subject(subject, event)
    }

    fn attempt(&mut self, _: &Subject<'_>, from: usize) -> Vec<u8> {
        self.from = from;
        Vec::new()
    }

    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8> {
        let pairs = |spans: &[Span]| spans.iter().map(pair).collect::<Vec<_>>();
        let event = match event {
            Event::Match { groups, .. } => {
                json!({ "event": "match", "groups": groups.iter().map(|group| group.as_ref().map(pair)).collect::<Vec<_>>() })
            }
            Event::NoMatch {
                attempt, needed, ..
            } => json!({ "event": "no_match", "best": pair(&attempt), "needed": pairs(&needed) }),
            Event::Choice {
                pattern,
                group,
                start,
                ends,
                chosen,
                rule,
                ..
            } => json!({
                "event": "choice", "span": pair(&pattern), "group": group,
                "start": start, "ends": ends, "chosen": chosen, "rule": rule_name(rule),
            }),
            Event::Branches { text, branches, .. } => {
                json!({ "event": "branches", "over": pair(&text), "branches": pairs(&branches) })
            }
            Event::States { at, live, .. } => {
                let live = live.iter().map(|state| json!({ "state": state.id, "span": pair(&state.pattern), "start": state.start }));
                json!({ "event": "states", "at": at, "live": live.collect::<Vec<_>>() })
            }
            Event::Try { pattern, text, .. } => {
                json!({ "event": "try", "span": pair(&pattern), "over": pair(&text) })
            }
            Event::Compare {
                pattern,
                group,
                captured,
                at,
                equal,
                ..
            } => json!({
                "event": "compare", "span": pair(&pattern), "group": group,
                "captured": captured.as_ref().map(pair), "at": at, "equal": equal,
            }),
            Event::Retreat { pattern, at, .. } => {
                json!({ "event": "retreat", "span": pair(&pattern), "at": at })
            }
            _ => return Vec::new(),
        };
        self.in_attempt(subject, event)
    }
}

fn in_subject(subject: &Subject<'_>, mut event: Value) -> Vec<u8> {
    event["regex"] = (subject.regex + 1).into();
    set_text(&mut event, "file", subject.file);
    event["line"] = subject.line.into();
    line(&event)
}

fn rule_name(rule: Rule) -> &'static str {
    match rule {
        Rule::LongestMatch => "longest_match",
        Rule::LongestIteration => "longest_iteration",
        Rule::Shortest => "shortest",
        _ => "longest_item",
    }
}

fn pair(span: &Span) -> [usize; 2] {
    [span.start, span.end]
}

/// JSON has no place for bytes that are not UTF-8. They are escaped for reading, and a second
/// field keeps the exact bytes.
fn set_text(event: &mut Value, field: &str, bytes: &[u8]) {
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()));
    event[field] = chunks.collect::<String>().into();
    if str::from_utf8(bytes).is_err() {
        event[format!("{field}_hex")] = bytes
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
            .into();
    }
}

/// JSON lets some control characters through that a terminal would act on.
fn line(event: &Value) -> Vec<u8> {
    let mut line = String::new();
    for c in event.to_string().chars() {
        if is_invisible(c) {
            line.push_str(&format!("\\u{:04x}", u32::from(c)))
        } else {
            line.push(c)
        }
    }
    (line + "\n").into()
}
