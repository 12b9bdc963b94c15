//! One subject on the page: what was heard of its attempts, and how that is drawn.

use super::markup::{Mark, escaped, group_attributes, marked};
use crate::audit::trace::dispute::Dispute;
use crate::audit::trace::phrases::Phrases;
use crate::audit::trace::renderer::{Match, Miss};
use crate::audit::trace::sentences;
use crate::audit::trace::subject::Subject;
use crate::matches::Treatment;
use bre::Span;
use bre::trace::Event;

pub const MOST_MATCHES: usize = 12;
const MOST_GROUPS: usize = 12;
const MOST_REASONS: usize = 4;
const MOST_STEPS: usize = 30;
const MOST_SENTENCE_BYTES: usize = 300;
const MOST_PLACE_BYTES: usize = 120;

/// In the order in which they are shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Disputed,
    NearMiss,
    Match,
    Miss,
}

pub struct Sample {
    pub kind: Kind,
    /// How far through the pattern a miss came.
    pub reach: usize,
    /// Of its text, so that a line which recurs is shown once.
    pub hash: u64,
    heading: String,
    /// The terms and descriptions of a list.
    rows: String,
    notes: String,
}

impl Sample {
    pub fn add_result(&mut self, text: &[u8], phrases: &Phrases<'_>) {
        let text = marked(text, Vec::new(), &phrases.script.settings.locale);
        self.rows += &text_row("result", &text);
    }

    pub fn html(&self) -> String {
        let (class, name) = match self.kind {
            Kind::Disputed => ("disputed", "disputed"),
            Kind::NearMiss => ("near", "near miss"),
            Kind::Match => ("match", "match"),
            Kind::Miss => ("miss", "no match"),
        };
        format!(
            "<article class=\"sample {class}\"><h3><span class=\"tag\">{name}</span> {}</h3><dl>{}{}</dl></article>\n",
            self.heading, self.rows, self.notes
        )
    }
}

/// A sample whose attempts are still being made.
pub struct Draft {
    sample: Sample,
    matches: Vec<Match>,
    /// Those of the first attempt alone.
    reasons: Vec<String>,
    steps: Vec<String>,
    steps_left_out: usize,
}

impl Draft {
    pub fn new(kind: Kind, reach: usize, hash: u64) -> Self {
        let [heading, rows, notes] = Default::default();
        Self {
            sample: Sample {
                kind,
                reach,
                hash,
                heading,
                rows,
                notes,
            },
            matches: Vec::new(),
            reasons: Vec::new(),
            steps: Vec::new(),
            steps_left_out: 0,
        }
    }

    pub fn add_event(&mut self, phrases: &Phrases<'_>, subject: &Subject<'_>, event: &Event) {
        if !self.matches.is_empty() {
            return;
        }
        if matches!(
            event,
            Event::Choice { .. } | Event::Branches { .. } | Event::Reset { .. }
        ) {
            let has_room = self.reasons.len() < MOST_REASONS
                || matches!(event, Event::Reset { .. }) && self.reasons.len() < 2 * MOST_REASONS;
            if has_room && let Some(reason) = sentences::reason(phrases, subject, event) {
                let choice = sentence(phrases, &reason.choice);
                self.reasons
                    .push(format!("{choice}; POSIX: {}", reason.rule));
            }
        } else if self.steps.len() < MOST_STEPS {
            let step = sentences::step(phrases, subject, event);
            self.steps.extend(step.map(|step| sentence(phrases, &step)));
        } else {
            self.steps_left_out += 1;
        }
    }

    pub fn add_match(&mut self, found: &Match) {
        self.matches.push(found.clone());
    }

    pub fn add_miss(&mut self, phrases: &Phrases<'_>, subject: &Subject<'_>, miss: &Miss) {
        if !self.matches.is_empty() {
            return;
        }
        let locale = &phrases.script.settings.locale;
        let mark = |span: Span, class: &str| Mark {
            span,
            attributes: format!(r#"class="{class}""#),
        };
        let end = miss.best.end;
        let next = locale.first_character(&subject.text[end..]);
        let mut marks = vec![mark(
            end..end + next.map_or(0, |next| next.bytes.len()),
            "stop",
        )];
        marks.extend((!miss.best.is_empty()).then(|| mark(miss.best.clone(), "best")));
        let needed = miss.needed.iter().map(|span| mark(span.clone(), "stop"));
        let pattern = phrases.script.regexes[subject.regex].regex.pattern();
        let rows = &mut self.sample.rows;
        *rows += &text_row("subject", &marked(subject.text, marks, locale));
        *rows += &text_row("pattern", &marked(pattern, needed.collect(), locale));
        *rows += &row(
            "why",
            &sentence(phrases, &sentences::shortfall(phrases, subject, miss)),
        );
        if let Some(obstacle) = miss.obstacle {
            *rows += &row("cause", &format!("<strong>{}</strong>", obstacle.advice()));
        }
    }

    /// `None` if the matchers reached their work limit before they had anything to show.
    pub fn finish(self, phrases: &Phrases<'_>, subject: &Subject<'_>) -> Option<Sample> {
        let Self {
            mut sample,
            matches,
            reasons,
            mut steps,
            steps_left_out,
        } = self;
        let locale = &phrases.script.settings.locale;
        sample.heading = place(phrases, subject.file, subject.line);
        if let Some(first) = matches.first() {
            let shown = matches
                .iter()
                .filter(|found| found.treatment != Treatment::Ignored);
            let marks = shown.flat_map(|found| marks(&found.groups, found.treatment));
            let text = marked(subject.text, marks.collect(), locale);
            if let Dispute::Groups(others) = &first.dispute {
                let other = marked(
                    subject.text,
                    self::marks(others, first.treatment).collect(),
                    locale,
                );
                sample.rows += &text_row("POSIX", &text);
                sample.rows += &text_row("first choice", &other);
                let disagreement = sentences::disagreement(phrases, subject, &first.groups, others);
                sample.rows += &row(
                    "dispute",
                    &format!("<strong>{}</strong>", sentence(phrases, &disagreement)),
                );
            } else {
                sample.rows += &text_row("subject", &text);
                sample.rows += &legend(phrases, subject, &first.groups);
            }
            if let Some(why) = sentences::disuse(first.treatment) {
                sample.notes += &row("note", &format!("a match that is struck out is {why}"));
            }
            if matches
                .iter()
                .any(|found| found.dispute == Dispute::Unknown)
            {
                sample.notes += &row("dispute", "unknown, since the first-choice matcher gave up");
            }
            if matches.len() == MOST_MATCHES {
                sample.notes += &row(
                    "note",
                    &format!("no more than {MOST_MATCHES} matches are marked"),
                );
            }
        }
        if !reasons.is_empty() {
            sample.notes += &row("why", &reasons.join("<br>"));
        }
        if !steps.is_empty() {
            steps.extend((steps_left_out > 0).then(|| format!("and {steps_left_out} more")));
            let steps = steps.join("\n");
            sample.notes += &row(
                "steps",
                &format!(
                    "<details><summary>of the first attempt</summary><pre>{steps}</pre></details>"
                ),
            );
        }
        (!sample.rows.is_empty()).then_some(sample)
    }
}

/// `file:line`. Of a long name, the end says most.
pub fn place(phrases: &Phrases<'_>, file: &[u8], line: u64) -> String {
    let cut = file.len().saturating_sub(MOST_PLACE_BYTES);
    let dots = if cut > 0 { "..." } else { "" };
    let place = phrases.file_and_line(&file[cut..], line);
    format!("{dots}{}", escaped(&place, &phrases.script.settings.locale))
}

fn marks(groups: &[Option<Span>], treatment: Treatment) -> impl Iterator<Item = Mark> {
    let groups = groups.iter().enumerate().take(1 + MOST_GROUPS);
    groups.filter_map(move |(number, span)| {
        let span = span.clone()?;
        let name = if number == 0 {
            "match".to_owned()
        } else {
            format!("group {number}")
        };
        let unused = if treatment == Treatment::Replaced {
            ""
        } else {
            " data-unused"
        };
        let attributes = format!(
            r#"{} tabindex="0" title="{name}: {span:?}"{unused}"#,
            group_attributes(number)
        );
        Some(Mark { span, attributes })
    })
}

/// Names the groups of a match, so that colour is not the only way to tell them apart.
fn legend(phrases: &Phrases<'_>, subject: &Subject<'_>, groups: &[Option<Span>]) -> String {
    let entries = groups
        .iter()
        .enumerate()
        .skip(1)
        .take(MOST_GROUPS)
        .map(|(number, span)| {
            // One that has no place in the subject can be reached by keyboard only here.
            let (focus, text) = match span {
                None => (r#" tabindex="0""#, "<em>unset</em>".to_owned()),
                Some(span) if span.is_empty() => ("", "<em>empty</em>".to_owned()),
                Some(span) => (
                    "",
                    escaped(
                        &phrases.shortened(&subject.text[span.clone()]),
                        &phrases.script.settings.locale,
                    ),
                ),
            };
            format!(
                "<span {}{focus}><b>{number}</b> {text}</span>",
                group_attributes(number)
            )
        });
    match entries.collect::<Vec<_>>().join(" ") {
        entries if entries.is_empty() => entries,
        entries => format!(r#"<dt>groups<dd class="legend">{entries}"#),
    }
}

fn sentence(phrases: &Phrases<'_>, words: &[u8]) -> String {
    escaped(
        &phrases.cut_at(MOST_SENTENCE_BYTES, words),
        &phrases.script.settings.locale,
    )
}

fn row(term: &str, description: &str) -> String {
    format!("<dt>{term}<dd>{description}")
}

fn text_row(term: &str, text: &str) -> String {
    row(term, &format!("<code>{text}</code>"))
}
