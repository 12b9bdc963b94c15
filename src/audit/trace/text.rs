//! The trace for people.

use super::attempt::{self, Row};
use super::digest::Digest;
use super::dispute::Dispute;
use super::phrases::{Phrases, listed};
use super::position::Line;
use super::renderer::{Interest, Match, Miss, Renderer};
use super::settings::{Level, ScriptLevel, TraceSettings};
use super::step::Step;
use super::subject::Subject;
use super::tally::{Tally, Verdict};
use super::totals::Totals;
use super::{introduction, listing, sentences, summary};
use crate::matches::Treatment;
use crate::script::{CommandId, RegexId, Script};
use crate::text::display::{Palette, Style};
use bre::Span;
use bre::trace::Event;

/// Of a longer pattern or result, only this many bytes are shown.
const MAX_SHOWN: usize = 200;
/// With more regexes than this, what happened on one line fits a screen only in brief.
const MOST_REGEXES_IN_FULL: usize = 8;
/// Unless the trace is narrowed, a regex's disputes beyond this many are only counted.
const MOST_DISPUTES: u64 = 6;

pub struct Text<'a> {
    phrases: Phrases<'a>,
    level: Level,
    script_level: ScriptLevel,
    is_narrowed: bool,
    /// With it, the readings and the commonplace reasons are left out, and so are most failures.
    digest: Option<Digest<'a>>,
    /// In a digest, the subject's matches that have no entry of their own.
    further_matches: Vec<Vec<u8>>,
    /// For each regex, how many of its disputes have been shown.
    disputes: Vec<u64>,
    /// Whether the subject has had an entry in full, to which its result belongs.
    has_entry: bool,
    from: usize,
    /// The reasons for the attempt's choices, which read best after its result.
    reasons: Vec<u8>,
}

impl<'a> Text<'a> {
    pub fn new(
        script: &'a Script,
        palette: Palette,
        settings: &TraceSettings,
        regexes: usize,
    ) -> Self {
        Self {
            phrases: Phrases::new(script, palette),
            level: settings.level,
            script_level: settings.script,
            is_narrowed: !settings.lines.is_empty() || !settings.regexes.is_empty(),
            digest: (settings.level == Level::Matches
                && !settings.lines.is_empty()
                && regexes > MOST_REGEXES_IN_FULL)
                .then(Digest::default),
            further_matches: Vec::new(),
            disputes: vec![0; script.regexes.len()],
            has_entry: false,
            from: 0,
            reasons: Vec::new(),
        }
    }

    fn heading(&self, subject: &Subject<'_>, style: Style, verdict: &str) -> Vec<u8> {
        let place = [
            self.phrases.file_and_line(subject.file, subject.line),
            format!(": regex {}", subject.regex + 1).into(),
        ]
        .concat();
        [
            &self.phrases.painted(Style::Heading, &place)[..],
            b" ",
            &self.phrases.painted(style, verdict.as_bytes()),
        ]
        .concat()
    }

    /// The pattern, and under it the subject with its marks.
    fn drawing(&self, subject: &Subject<'_>, rows: &[Row]) -> Vec<u8> {
        let Phrases {
            script, palette, ..
        } = self.phrases;
        let pattern = self.phrases.pattern(subject.regex, MAX_SHOWN);
        let lead = match self.digest {
            Some(_) => ": ".to_owned(),
            None => format!("\n  {:1$}  ", "pattern", attempt::label_width(rows)),
        };
        [
            lead.as_bytes(),
            &self.phrases.painted(Style::Note, &pattern)[..],
            b"\n",
            &attempt::draw(subject.text, rows, &script.settings.locale, palette),
        ]
        .concat()
    }
}

impl Renderer for Text<'_> {
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8> {
        let regexes = regexes.iter().filter(|_| {
            self.digest.is_none() && matches!(self.level, Level::Matches | Level::Steps)
        });
        regexes
            .flat_map(|&id| introduction::regex(&self.phrases, id))
            .collect()
    }

    fn wants(&mut self, subject: &Subject<'_>, verdict: Verdict) -> Option<Interest> {
        if self.level != Level::Disputed || verdict != Verdict::Disputed {
            return None;
        }
        let room = MOST_DISPUTES.saturating_sub(self.disputes[subject.regex]);
        if self.is_narrowed {
            return Some(Interest::DISPUTED);
        }
        (room > 0).then_some(Interest {
            most_matches: room as usize,
            ..Interest::DISPUTED
        })
    }

    fn subject(&mut self, subject: &Subject<'_>) -> Vec<u8> {
        self.has_entry = false;
        if let Some(digest) = &mut self.digest {
            digest.turn_to(&self.phrases, subject)
        } else if self.abridges_disputes_of(subject.regex) {
            Vec::new()
        } else {
            b"\n".to_vec()
        }
    }

    fn attempt(&mut self, subject: &Subject<'_>, from: usize) -> Vec<u8> {
        self.from = from;
        self.reasons.clear();
        if self.level != Level::Steps {
            return Vec::new();
        }
        line(self.heading(subject, Style::Faint, &format!("searches from {from}")))
    }

    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8> {
        let is_wanted = self.digest.is_none() || matches!(event, Event::Reset { .. });
        if is_wanted && let Some(reason) = sentences::reason(&self.phrases, subject, &event) {
            let why = self.phrases.painted(Style::Heading, b"why:");
            let rule = format!("\n       POSIX: {}\n", reason.rule);
            (self.reasons)
                .extend([b"  ", &why[..], b" ", &reason.choice, rule.as_bytes()].concat());
        }
        sentences::step(&self.phrases, subject, &event).map_or(Vec::new(), |step| indented(&step))
    }

    fn matched(&mut self, subject: &Subject<'_>, found: &Match) -> Vec<u8> {
        if self.digest.is_some() && self.has_entry && found.dispute == Dispute::None {
            let span = found.groups[0].clone().unwrap_or_default();
            let unused = if found.treatment == Treatment::Replaced {
                ""
            } else {
                " (unused)"
            };
            self.further_matches
                .push(format!("{span:?}{unused}").into());
            return Vec::new();
        }
        let is_abridged = self.abridges_disputes_of(subject.regex);
        let mut rows: Vec<_> = rows("group", &found.groups).collect();
        let dispute = match &found.dispute {
            Dispute::None => Vec::new(),
            Dispute::Groups(others) => {
                self.disputes[subject.regex] += 1;
                let disagreement =
                    sentences::disagreement(&self.phrases, subject, &found.groups, others);
                if is_abridged {
                    let heading = self.heading(subject, Style::Failure, "is disputed again: ");
                    return line([heading, disagreement].concat());
                }
                rows.extend(self::rows("other", others).skip(1));
                [
                    indented(&[b"disputed: ", &disagreement[..]].concat()),
                    indented(b"          \"other\" is how a first-choice matcher, as in GNU sed, divides it"),
                ]
                .concat()
            }
            Dispute::Unknown => {
                indented(b"disputed: unknown, since the first-choice matcher gave up")
            }
        };
        let is_first = self.from == 0 || self.level == Level::Disputed;
        let again = if is_first { "" } else { " again" };
        let (unused, note) = match (sentences::disuse(found.treatment), &self.digest) {
            (None, _) => Default::default(),
            (Some(why), None) => (format!(", {why}"), Vec::new()),
            // In a digest the heading ends with the pattern.
            (Some(why), Some(_)) => (String::new(), indented(why.as_bytes())),
        };
        self.has_entry = true;
        [
            self.heading(subject, Style::Success, &format!("matches{again}{unused}")),
            self.drawing(subject, &rows),
            std::mem::take(&mut self.reasons),
            note,
            dispute,
        ]
        .concat()
    }

    fn missed(&mut self, subject: &Subject<'_>, miss: &Miss) -> Vec<u8> {
        if let Some(digest) = &mut self.digest
            && (self.from > 0 || !miss.is_proven && digest.takes_failure(&self.phrases, subject))
        {
            return Vec::new();
        } else if self.from > 0 {
            let verdict = format!("has no further match from {}", self.from);
            return line(self.heading(subject, Style::Faint, &verdict));
        }
        let row = Row {
            label: "best try".to_owned(),
            span: Some(miss.best.clone()),
            style: Style::Failure,
        };
        let mut out = self.heading(subject, Style::Failure, "does not match");
        out.extend(self.drawing(subject, &[row]));
        out.extend(indented(&sentences::shortfall(
            &self.phrases,
            subject,
            miss,
        )));
        if let Some(obstacle) = miss.obstacle {
            out.extend(indented(format!("cause: {}", obstacle.advice()).as_bytes()));
        }
        out
    }

    fn end_subject(&mut self, _: &Subject<'_>) -> Vec<u8> {
        match std::mem::take(&mut self.further_matches) {
            spans if spans.is_empty() => Vec::new(),
            spans => indented(&[b"again    ", &listed(spans, "and")[..]].concat()),
        }
    }

    fn result(&mut self, text: &[u8]) -> Vec<u8> {
        match text {
            _ if !self.has_entry => Vec::new(),
            [] => indented(b"result is empty"),
            _ => indented(&[b"result   ", &self.phrases.cut_at(MAX_SHOWN, text)[..]].concat()),
        }
    }

    fn step(&mut self, step: &Step<'_>) -> Vec<u8> {
        let last_line = step
            .command
            .map_or_else(|| self.end_digest(), |_| Vec::new());
        [last_line, step.describe(&self.phrases)].concat()
    }

    fn endless_loop(&mut self, command: CommandId, at: &Line) -> Vec<u8> {
        let words = self.phrases.endless_loop(command, at);
        [
            self.end_digest(),
            line(self.phrases.painted(Style::Failure, &words)),
        ]
        .concat()
    }

    fn finish(&mut self, totals: &Totals<'_>) -> Vec<u8> {
        let mut out = self.end_digest();
        if let Some(words) = self.phrases.stop(totals) {
            out.extend(line(
                self.phrases
                    .painted(Style::Failure, &[b"partial: ", &words[..]].concat()),
            ));
        }
        let regexes = match self.level {
            Level::Summary => summary::table(&self.phrases, totals.tallies),
            Level::Disputed => (totals.tallies.iter())
                .flat_map(|tally| self.disputes_not_shown(tally))
                .collect(),
            Level::Off | Level::Matches | Level::Steps => Vec::new(),
        };
        if self.script_level != ScriptLevel::Off {
            let follows_entries = self.script_level == ScriptLevel::Steps
                || !matches!(self.level, Level::Off | Level::Summary);
            out.extend(follows_entries.then_some(b'\n'));
            out.extend(listing::table(&self.phrases, totals));
            out.extend((!regexes.is_empty()).then_some(b'\n'));
        }
        [out, regexes].concat()
    }
}

impl Text<'_> {
    fn end_digest(&mut self) -> Vec<u8> {
        (self.digest.as_mut()).map_or(Vec::new(), |digest| digest.end_line(&self.phrases))
    }

    /// After a regex's first dispute, the others teach little, and so take a line each.
    fn abridges_disputes_of(&self, regex: RegexId) -> bool {
        self.level == Level::Disputed && !self.is_narrowed && self.disputes[regex] > 0
    }

    fn disputes_not_shown(&self, tally: &Tally) -> Vec<u8> {
        let (number, mut out) = (tally.regex + 1, String::new());
        if let more @ 1.. = tally.disputed.saturating_sub(self.disputes[tally.regex]) {
            out +=
                &format!("regex {number}: {more} more disputed; --trace-only={number} shows all\n");
        }
        if tally.undecided > 0 {
            out += &format!(
                "regex {number}: {} more may be disputed: the first-choice matcher gave up\n",
                tally.undecided
            );
        }
        out.into()
    }
}

fn rows<'r>(name: &'r str, groups: &'r [Option<Span>]) -> impl Iterator<Item = Row> + 'r {
    groups.iter().enumerate().map(move |(number, span)| Row {
        label: if number == 0 {
            "match".to_owned()
        } else {
            format!("{name} {number}")
        },
        span: span.clone(),
        style: Style::Group(number),
    })
}

fn line(mut text: Vec<u8>) -> Vec<u8> {
    text.push(b'\n');
    text
}

fn indented(text: &[u8]) -> Vec<u8> {
    [b"  ", text, b"\n"].concat()
}
