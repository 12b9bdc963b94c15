//! Chooses the few subjects that the page shows, as the run goes by.

use super::markup::escaped;
use super::page::Page;
use super::sample::{Draft, Kind, MOST_MATCHES, Sample};
use super::script::Steps;
use crate::audit::trace::nearness::Gauge;
use crate::audit::trace::obstacle::Obstacle;
use crate::audit::trace::phrases::Phrases;
use crate::audit::trace::position::Line;
use crate::audit::trace::renderer::{Interest, Match, Miss, Renderer};
use crate::audit::trace::settings::{Level, TraceSettings};
use crate::audit::trace::step::Step;
use crate::audit::trace::subject::Subject;
use crate::audit::trace::tally::Verdict;
use crate::audit::trace::totals::Totals;
use crate::script::{CommandId, RegexId, Script};
use crate::text::display::Palette;
use bre::trace::Event;
use std::cmp::Reverse;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// So many regexes get samples of every kind. As many again get their first dispute.
const MOST_SAMPLED: usize = 200;
/// The samples of one kind are shared out among the regexes, within these bounds for each.
const SAMPLES_OF_A_KIND: usize = 20;
const FEWEST_EACH: usize = 2;
const MOST_EACH: usize = 10;
/// The matchers that explain themselves are slow, so a longer subject gets no reasons.
const LONGEST_EXPLAINED: usize = 1 << 14;
/// Subjects that yield no sample, being repeats or too hard, are not tried for ever.
const MOST_EXPLAINED: usize = 200;

pub struct Html<'a> {
    phrases: Phrases<'a>,
    settings: TraceSettings,
    inputs: Vec<Vec<u8>>,
    /// By regex.
    shelves: Vec<Shelf<'a>>,
    late_disputes_left: usize,
    draft: Option<Draft>,
    /// The regex whose last sample is of the subject last explained.
    awaits_result: Option<RegexId>,
    steps: Steps,
}

#[derive(Default)]
struct Shelf<'a> {
    samples: Vec<Sample>,
    /// How many of each kind it takes.
    quota: usize,
    misses: Option<Box<MissFinder<'a>>>,
    explained: usize,
}

struct MissFinder<'a> {
    gauge: Gauge<'a>,
    /// Each of these has had a sample of a failure that is all due to it.
    obstacles: Vec<Obstacle>,
}

impl Shelf<'_> {
    fn count(&self, kind: Kind) -> usize {
        self.samples
            .iter()
            .filter(|sample| sample.kind == kind)
            .count()
    }

    fn new_hash(&self, text: &[u8]) -> Option<u64> {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(text);
        self.samples
            .iter()
            .all(|sample| sample.hash != hash)
            .then_some(hash)
    }

    /// Keeps the misses that came nearest, and of those the earliest.
    fn add(&mut self, sample: Sample) {
        self.samples.push(sample);
        let Some(finder) = &mut self.misses else {
            return;
        };
        let mut misses: Vec<_> = (self.samples.iter().enumerate())
            .filter(|(_, sample)| matches!(sample.kind, Kind::NearMiss | Kind::Miss))
            .map(|(index, sample)| (Reverse(sample.reach), index))
            .collect();
        misses.sort_unstable();
        if let Some(&(Reverse(reach), _)) = misses.get(self.quota - 1) {
            finder.gauge.raise_floor(reach.saturating_add(1));
        }
        if let Some(&(_, index)) = misses.get(self.quota) {
            self.samples.remove(index);
        }
    }
}

impl<'a> Html<'a> {
    pub fn new(script: &'a Script, settings: &TraceSettings, inputs: &[Vec<u8>]) -> Self {
        Self {
            phrases: Phrases::new(script, Palette::default()),
            settings: settings.clone(),
            inputs: inputs.to_vec(),
            shelves: script.regexes.iter().map(|_| Shelf::default()).collect(),
            late_disputes_left: MOST_SAMPLED,
            draft: None,
            awaits_result: None,
            steps: Steps::default(),
        }
    }

    fn draft_of_miss(
        &mut self,
        subject: &Subject<'_>,
        obstacle: Option<Obstacle>,
    ) -> Option<Draft> {
        let shelf = &mut self.shelves[subject.regex];
        let finder = shelf
            .misses
            .as_mut()
            .filter(|_| subject.text.len() <= LONGEST_EXPLAINED)?;
        if let Some(obstacle) = obstacle.filter(|obstacle| !finder.obstacles.contains(obstacle)) {
            finder.obstacles.push(obstacle);
            return Some(Draft::new(
                Kind::NearMiss,
                usize::MAX,
                shelf.new_hash(subject.text)?,
            ));
        }
        if !finder.gauge.reaches_floor(subject.text) {
            return None;
        }
        let (hash, gauge) = (shelf.new_hash(subject.text)?, &shelf.misses.as_ref()?.gauge);
        let reach = gauge.reach(subject.text);
        let kind = if obstacle.is_some() || reach >= gauge.near_reach() {
            Kind::NearMiss
        } else {
            Kind::Miss
        };
        Some(Draft::new(kind, reach, hash))
    }

    fn draft_of_match(&mut self, subject: &Subject<'_>, kind: Kind) -> Option<Draft> {
        let shelf = &self.shelves[subject.regex];
        let has_room = match (kind, self.settings.level) {
            (_, Level::Summary) | (Kind::Match, Level::Disputed) => false,
            (Kind::Disputed, _) if shelf.quota == 0 => {
                let has_room = shelf.samples.is_empty() && self.late_disputes_left > 0;
                self.late_disputes_left -= usize::from(has_room);
                has_room
            }
            _ => shelf.count(kind) < shelf.quota,
        };
        has_room.then(|| Some(Draft::new(kind, 0, shelf.new_hash(subject.text)?)))?
    }
}

impl Renderer for Html<'_> {
    fn start(&mut self, regexes: &[RegexId]) -> Vec<u8> {
        let shows_misses = matches!(self.settings.level, Level::Matches | Level::Steps);
        for &id in regexes.iter().take(MOST_SAMPLED) {
            let regex = &self.phrases.script.regexes[id].regex;
            let shelf = &mut self.shelves[id];
            shelf.quota = (SAMPLES_OF_A_KIND / regexes.len()).clamp(FEWEST_EACH, MOST_EACH);
            shelf.misses = shows_misses.then(|| {
                Box::new(MissFinder {
                    gauge: Gauge::new(regex),
                    obstacles: Vec::new(),
                })
            });
        }
        Vec::new()
    }

    fn wants(&mut self, subject: &Subject<'_>, verdict: Verdict) -> Option<Interest> {
        if self.shelves[subject.regex].explained == MOST_EXPLAINED && verdict != Verdict::Disputed {
            return None;
        }
        self.draft = Some(match verdict {
            Verdict::NoMatch => self.draft_of_miss(subject, None),
            Verdict::NearMiss(obstacle) => self.draft_of_miss(subject, Some(obstacle)),
            Verdict::Match => self.draft_of_match(subject, Kind::Match),
            Verdict::Disputed => self.draft_of_match(subject, Kind::Disputed),
        }?);
        let (shelf, only_disputed) = (
            &mut self.shelves[subject.regex],
            verdict == Verdict::Disputed,
        );
        shelf.explained += usize::from(!only_disputed);
        Some(Interest {
            only_disputed,
            most_matches: if only_disputed { 1 } else { MOST_MATCHES },
            reasons: subject.text.len() <= LONGEST_EXPLAINED,
        })
    }

    fn subject(&mut self, _: &Subject<'_>) -> Vec<u8> {
        self.awaits_result = None;
        Vec::new()
    }

    fn attempt(&mut self, _: &Subject<'_>, _: usize) -> Vec<u8> {
        Vec::new()
    }

    fn event(&mut self, subject: &Subject<'_>, event: Event) -> Vec<u8> {
        if let Some(draft) = &mut self.draft {
            draft.add_event(&self.phrases, subject, &event);
        }
        Vec::new()
    }

    fn matched(&mut self, _: &Subject<'_>, found: &Match) -> Vec<u8> {
        if let Some(draft) = &mut self.draft {
            draft.add_match(found);
        }
        Vec::new()
    }

    fn missed(&mut self, subject: &Subject<'_>, miss: &Miss) -> Vec<u8> {
        if let Some(draft) = &mut self.draft {
            draft.add_miss(&self.phrases, subject, miss);
        }
        Vec::new()
    }

    fn end_subject(&mut self, subject: &Subject<'_>) -> Vec<u8> {
        if let Some(sample) = self
            .draft
            .take()
            .and_then(|draft| draft.finish(&self.phrases, subject))
        {
            self.awaits_result =
                matches!(sample.kind, Kind::Match | Kind::Disputed).then_some(subject.regex);
            self.shelves[subject.regex].add(sample);
        }
        Vec::new()
    }

    fn result(&mut self, text: &[u8]) -> Vec<u8> {
        if let Some(sample) =
            (self.awaits_result.take()).and_then(|id| self.shelves[id].samples.last_mut())
        {
            sample.add_result(text, &self.phrases);
        }
        Vec::new()
    }

    fn wants_step(&mut self) -> bool {
        self.steps.has_room()
    }

    fn step(&mut self, step: &Step<'_>) -> Vec<u8> {
        let phrases = &self.phrases;
        (self.steps).add(&escaped(
            &step.describe(phrases),
            &phrases.script.settings.locale,
        ));
        Vec::new()
    }

    /// A comment is all that may stand before the page, and that is not written until the run is stopped.
    fn endless_loop(&mut self, command: CommandId, line: &Line) -> Vec<u8> {
        let words = self.phrases.endless_loop(command, line);
        format!(
            "<!-- {} -->\n",
            escaped(&words, &self.phrases.script.settings.locale)
        )
        .into()
    }

    fn finish(&mut self, totals: &Totals<'_>) -> Vec<u8> {
        let entries = totals.tallies.iter().map(|tally| {
            let mut samples = std::mem::take(&mut self.shelves[tally.regex].samples);
            // A failure that was not near is news only on a line that was asked about, or if
            // there is nothing better.
            let shows_any_miss = tally.matches == 0 || !self.settings.lines.is_empty();
            samples.retain(|sample| sample.kind != Kind::Miss || shows_any_miss);
            samples.sort_by_key(|sample| (sample.kind, Reverse(sample.reach)));
            (tally, samples)
        });
        let entries = entries.collect();
        let page = Page {
            phrases: &self.phrases,
            settings: &self.settings,
            inputs: &self.inputs,
            totals,
            steps: &self.steps,
        };
        page.html(entries).into()
    }
}
