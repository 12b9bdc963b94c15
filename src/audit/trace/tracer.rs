//! Watches a run's searches, and passes on to a format those that were asked for.

use super::destination::Destination;
use super::dispute::Dispute;
use super::renderer::{Match, Renderer, Subject};
use super::settings::{Format, Level, TraceSettings};
use super::tally::{Tally, Verdict};
use super::{dot, json, text};
use crate::compile::Fate;
use crate::diagnostics::{Misuse, Result};
use crate::script::Script;
use bre::Searcher;
use bre::trace::Event;
use std::io::{BufWriter, Write};

/// A trace being written. Its write errors are ignored, since it must not change the run.
pub struct Trace<'a> {
    settings: TraceSettings,
    renderer: Box<dyn Renderer + 'a>,
    out: BufWriter<Destination>,
    /// One for each regex, if it is watched.
    watched: Vec<Option<(Searcher, Tally)>>,
    /// Whether the subject last observed was shown.
    is_shown: bool,
}

impl<'a> Trace<'a> {
    /// Introduces the script's regexes. Returns `None` if the format has nothing more to say.
    pub fn start(
        script: &'a Script,
        settings: TraceSettings,
        inputs: &[Vec<u8>],
    ) -> Result<Option<Self>> {
        if let Some(id) = settings
            .regexes
            .iter()
            .find(|&&id| id >= script.regexes.len())
        {
            return Err(Misuse::NoSuchRegex(id + 1, script.regexes.len()).into());
        }
        let (out, palette) = Destination::open(settings.file.as_deref(), script, inputs)?;
        let mut out = BufWriter::new(out);
        let ids: Vec<_> = (0..script.regexes.len())
            .filter(|&id| settings.watches_regex(id))
            .collect();
        let mut renderer: Box<dyn Renderer> = match settings.format {
            Format::Text => Box::new(text::Text::new(script, palette, &settings, ids.len())),
            Format::Json => Box::new(json::Json::new(script, settings.level)),
            Format::Dot => {
                let _ = out.write_all(dot::graph(script, &ids).as_bytes());
                return Ok(None);
            }
        };
        let _ = out
            .write_all(&renderer.start(&ids))
            .and_then(|()| out.flush());
        let watched = script.regexes.iter().enumerate().map(|(id, entry)| {
            settings.watches_regex(id).then(|| {
                (
                    entry.regex.searcher(),
                    Tally::new(id, entry.regex.group_count()),
                )
            })
        });
        Ok(Some(Self {
            watched: watched.collect(),
            settings,
            renderer,
            out,
            is_shown: false,
        }))
    }

    /// The first line of a file from this one on whose searches must be observed.
    pub fn next_watched_line(&self, line: u64) -> Option<u64> {
        self.settings.next_watched_line(line)
    }

    /// Looks at a search that the run is about to make, which is known to fail unless `may_match`.
    /// Returns false if it is known to fail now.
    #[inline]
    pub fn observe(&mut self, subject: &Subject<'_>, may_match: bool) -> bool {
        self.is_shown = false;
        let is_watched = self.settings.next_watched_line(subject.line) == Some(subject.line);
        let Some((searcher, tally)) = self.watched[subject.regex].as_mut().filter(|_| is_watched)
        else {
            return may_match;
        };
        if matches!(self.settings.level, Level::Matches | Level::Steps) {
            self.explain(subject);
            return may_match;
        }
        tally.subjects += 1;
        let verdict = if may_match {
            tally.add(searcher.search(subject.text), subject)
        } else {
            Ok(Verdict::NoMatch)
        };
        if verdict.is_ok_and(|verdict| self.renderer.wants(subject, verdict)) {
            self.explain(subject);
        }
        verdict != Ok(Verdict::NoMatch)
    }

    /// Makes the attempts that the command makes, with the plain matchers, and reports how they go.
    /// At the work limit it just stops, since the quicker matchers may still finish.
    fn explain(&mut self, subject: &Subject<'_>) {
        let Self {
            settings,
            renderer,
            out,
            watched,
            is_shown,
        } = self;
        let Some((searcher, _)) = &mut watched[subject.regex] else {
            return;
        };
        let mut write = |text: Vec<u8>| drop(out.write_all(&text));
        *is_shown = true;
        write(renderer.subject(subject));
        let (mut search, mut count) = (searcher.search(subject.text), subject.usage.count());
        let mut groups = vec![None; 1 + subject.usage.groups().max().unwrap_or(0)];
        while let Some(from) = count.resume_at(subject.text.len()) {
            if settings.level == Level::Disputed {
                let Ok(Some(span)) = search.captures_at(from, &mut groups) else {
                    break;
                };
                if !matches!(
                    Dispute::of(&mut search, subject, &groups),
                    Dispute::Groups(_)
                ) || count.clone().pass(&span) == Fate::Ignored
                {
                    count.pass(&span);
                    continue;
                }
            }
            write(renderer.attempt(subject, from));
            let found = search.trace_at(from, settings.level == Level::Steps, &mut |event| {
                if !matches!(event, Event::Match { .. }) {
                    write(renderer.event(subject, event));
                }
            });
            let Ok(Some(groups)) = found else { break };
            let fate = count.pass(&groups[0].clone().unwrap_or_default());
            let dispute = if fate == Fate::Ignored {
                Dispute::None
            } else {
                Dispute::of(&mut search, subject, &groups)
            };
            write(renderer.matched(
                subject,
                &Match {
                    groups,
                    fate,
                    dispute,
                },
            ));
        }
        let _ = out.flush();
    }

    /// Shows what an `s` has made of the subject last observed.
    #[inline]
    pub fn result(&mut self, text: &[u8]) {
        if self.is_shown {
            let _ = self
                .out
                .write_all(&self.renderer.result(text))
                .and_then(|()| self.out.flush());
        }
    }

    pub fn finish(mut self) {
        let tallies: Vec<_> = self
            .watched
            .into_iter()
            .flatten()
            .map(|(_, tally)| tally)
            .collect();
        let _ = self.out.write_all(&self.renderer.finish(&tallies));
    }
}
