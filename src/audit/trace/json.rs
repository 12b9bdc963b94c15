//! The trace for programs, as JSON Lines. `docs/trace-format.md` is the schema.

use super::dispute::Dispute;
use super::obstacle::Obstacle;
use super::phrases::Phrases;
use super::position::Line;
use super::profile::{History, Profile};
use super::renderer::{Interest, Match, Miss, Renderer};
use super::settings::Level;
use super::step::Step;
use super::subject::Subject;
use super::tally::{NearMisses, Tally, Verdict};
use super::totals::{Stop, Totals};
use super::{listing, reading};
use crate::matches::Treatment;
use crate::script::{Action, CommandId, RegexId, Script, Selector};
use crate::text::display::Palette;
use crate::text::json::{line, set_text};
use bre::Span;
use bre::trace::{Event, Method, Rule};
use serde_json::{Value, json};

const SCHEMA_VERSION: u32 = 1;

pub struct Json<'a> {
    script: &'a Script,
    phrases: Phrases<'a>,
    level: Level,
    from: usize,
    /// The fields that say which subject was the last.
    last_subject: Value,
}

impl<'a> Json<'a> {
    pub fn new(script: &'a Script, level: Level) -> Self {
        Self {
            script,
            phrases: Phrases::new(script, Palette::default()),
            level,
            from: 0,
            last_subject: Value::Null,
        }
    }

    /// Adds to an event the attempt that it belongs to.
    fn in_attempt(&self, subject: &Subject<'_>, mut event: Value) -> Vec<u8> {
        event["from"] = self.from.into();
        line(&in_subject(subject, event))
    }
}

impl Json<'_> {
    fn regex(&self, id: RegexId) -> Vec<u8> {
        let entry = &self.script.regexes[id];
        let (regex, options) = (&entry.regex, entry.regex.options());
        let (matcher, _, reason) = reading::matcher(regex);
        let pieces = reading::pieces(self.script, id).into_iter().map(|piece| {
            json!({ "span": pair(&piece.span), "kind": piece.kind, "group": piece.group, "meaning": piece.meaning })
        });
        let mut event = json!({ "event": "regex", "regex": id + 1 });
        set_text(&mut event, "pattern", regex.pattern());
        set_text(&mut event, "place", &self.phrases.long_place(&entry.place));
        event["syntax"] = reading::syntax_name(regex).into();
        event["ignore_case"] = options.ignore_case.into();
        event["multi_line"] = options.multi_line.into();
        event["group_count"] = regex.group_count().into();
        event["matcher"] = matcher.into();
        event["reason"] = reason.into();
        event["pieces"] = pieces.collect();
        let (strategy, method) = (
            regex.strategy(),
            |method: Method| json!({ "name": method.name, "reason": method.reason }),
        );
        event["strategy"] = json!({ "prefilter": method(strategy.prefilter), "matcher": method(strategy.matcher), "groups": method(strategy.groups) });
        line(&event)
    }

    fn summary(&self, tally: &Tally) -> Value {
        let entry = &self.script.regexes[tally.regex];
        let mut event = json!({
            "event": "summary", "regex": tally.regex + 1, "subjects": tally.subjects, "matches": tally.matches,
            "used": tally.used, "disputed": tally.disputed, "undecided": tally.undecided,
            "empty_groups": if tally.matches == 0 { &[][..] } else { &tally.empty_groups },
        });
        set_text(&mut event, "pattern", entry.regex.pattern());
        set_text(&mut event, "place", &self.phrases.long_place(&entry.place));
        for (field, place) in [
            ("first_match", &tally.first_match),
            ("first_dispute", &tally.first_dispute),
        ] {
            event[field] = place
                .as_ref()
                .map_or(Value::Null, |(file, line)| file_and_line(file, *line));
        }
        let causes = tally.near_misses.iter().map(|NearMisses { cause, lines, first }| {
            json!({ "cause": cause.name(), "lines": lines, "first": file_and_line(&first.0, first.1) })
        });
        event["near_misses"] = tally.near_miss_count().into();
        event["near_miss_causes"] = causes.collect();
        event
    }

    /// The start of an event that speaks of a command.
    fn of_command(&self, name: &str, id: CommandId) -> Value {
        let mut event = json!({ "event": name, "command": id + 1 });
        set_text(
            &mut event,
            "place",
            &self.phrases.long_place(&self.script.commands[id].extent()),
        );
        event
    }

    fn command(&self, id: CommandId, profile: &Profile) -> Value {
        let (command, blank) = (&self.script.commands[id], History::default());
        let history = profile.history.as_deref().unwrap_or(&blank);
        let mut event = self.of_command("command", id);
        set_text(
            &mut event,
            "text",
            command.extent().text(&self.script.fragments),
        );
        event["regexes"] = command.regexes().map(|id| id + 1).collect();
        event["reached"] = profile.reached.into();
        event["ran"] = profile.ran.into();
        event["changed"] = profile.changed.into();
        if let Selector::Range(..) = command.selector {
            event["opened"] = history.opened.into();
            event["open_since"] = history
                .first_left_open
                .as_ref()
                .map(|line| line.number)
                .into();
            if let Some(line) = &history.first_left_open {
                set_text(&mut event, "open_in", &line.file);
                event["left_open"] = history.left_open.into();
            }
        }
        if let Action::Jump { .. } = command.action {
            event["jumped"] = profile.jumped.into();
        }
        if listing::is_loop(self.script, id) {
            event["most_rounds"] = history.most_rounds.into();
            event["most_rounds_at"] = (history.most_rounds_at.as_ref())
                .map(|line| file_and_line(&line.file, line.number))
                .into();
        }
        event
    }
}

impl Renderer for Json<'_> {
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8> {
        let mut out = line(&json!({ "event": "start", "version": SCHEMA_VERSION }));
        out.extend(regexes.iter().flat_map(|&id| self.regex(id)));
        out
    }

    fn wants(&mut self, _: &Subject<'_>, verdict: Verdict) -> Option<Interest> {
        (self.level == Level::Disputed && verdict == Verdict::Disputed)
            .then_some(Interest::DISPUTED)
    }

    fn missed(&mut self, subject: &Subject<'_>, miss: &Miss) -> Vec<u8> {
        let event = json!({
            "event": "no_match", "best": pair(&miss.best), "needed": pairs(&miss.needed),
            "cause": miss.obstacle.map(Obstacle::name),
        });
        self.in_attempt(subject, event)
    }

    fn matched(&mut self, subject: &Subject<'_>, found: &Match) -> Vec<u8> {
        let spans = |groups: &[Option<Span>]| {
            groups
                .iter()
                .map(|group| group.as_ref().map(pair))
                .collect::<Vec<_>>()
        };
        let mut event = json!({
            "event": "match", "groups": spans(&found.groups), "used": found.treatment == Treatment::Replaced,
            "disputed": matches!(found.dispute, Dispute::Groups(_)),
        });
        match &found.dispute {
            Dispute::None => {}
            Dispute::Groups(groups) => event["first_choice"] = json!(spans(groups)),
            Dispute::Unknown => event["undecided"] = true.into(),
        }
        self.in_attempt(subject, event)
    }

    fn result(&mut self, text: &[u8]) -> Vec<u8> {
        let mut event = self.last_subject.take();
        set_text(&mut event, "text", text);
        line(&event)
    }

    fn step(&mut self, step: &Step<'_>) -> Vec<u8> {
        let mut event = (step.command).map_or(json!({ "event": "cycle" }), |id| {
            self.of_command("step", id)
        });
        if let Some(Action::Jump { .. }) = step.command.map(|id| &self.script.commands[id].action) {
            event["jumped"] = step.has_jumped.into();
        }
        for (name, contents) in [("pattern", &step.pattern), ("hold", &step.hold)] {
            if let Some(contents) = contents {
                set_text(&mut event, &format!("{name}_space"), contents.text);
                event[format!("{name}_change")] = json!(contents.change.as_ref().map(pair));
            }
        }
        line(&on_line(step.line, event))
    }

    fn endless_loop(&mut self, command: CommandId, at: &Line) -> Vec<u8> {
        line(&on_line(at, self.of_command("endless_loop", command)))
    }

    fn finish(&mut self, totals: &Totals<'_>) -> Vec<u8> {
        let stop = totals.stop.map(|stop| {
            let cause = match stop {
                Stop::Signal(name) => name,
                Stop::Error => "error",
            };
            let last = totals
                .last_line
                .map(|line| file_and_line(&line.file, line.number));
            json!({ "event": "stopped", "cause": cause, "at": last })
        });
        let commands =
            (totals.profiles.iter().enumerate()).map(|(id, profile)| self.command(id, profile));
        let tallies = totals.tallies.iter().filter(|tally| {
            self.level == Level::Summary || self.level == Level::Disputed && tally.undecided > 0
        });
        let events = stop
            .into_iter()
            .chain(commands)
            .chain(tallies.map(|tally| self.summary(tally)));
        let lines = events.map(|mut event| {
            if totals.stop.is_some() {
                event["partial"] = true.into();
            }
            line(&event)
        });
        lines.flatten().collect()
    }

    fn subject(&mut self, subject: &Subject<'_>) -> Vec<u8> {
        self.last_subject = in_subject(subject, json!({ "event": "result" }));
        let mut event = json!({ "event": "subject" });
        set_text(&mut event, "text", subject.text);
        line(&in_subject(subject, event))
    }

    fn attempt(&mut self, _: &Subject<'_>, from: usize) -> Vec<u8> {
        self.from = from;
        Vec::new()
    }

    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8> {
        let event = match event {
            Event::Reset {
                pattern,
                group,
                earlier,
                last,
                ..
            } => {
                json!({ "event": "reset", "span": pair(&pattern), "group": group, "earlier": pair(&earlier), "last": pair(&last) })
            }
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

fn in_subject(subject: &Subject<'_>, mut event: Value) -> Value {
    event["regex"] = (subject.regex + 1).into();
    set_text(&mut event, "file", subject.file);
    event["line"] = subject.line.into();
    event
}

fn on_line(line: &Line, mut event: Value) -> Value {
    set_text(&mut event, "file", &line.file);
    event["line"] = line.number.into();
    event
}

fn file_and_line(file: &[u8], line: u64) -> Value {
    let mut place = json!({ "line": line });
    set_text(&mut place, "file", file);
    place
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

fn pairs(spans: &[Span]) -> Vec<[usize; 2]> {
    spans.iter().map(pair).collect()
}
