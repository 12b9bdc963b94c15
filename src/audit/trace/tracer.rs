//! Watches a run's searches, and passes on to a format those that were asked for.

use super::destination::Destination;
use super::explanation::Explanation;
use super::renderer::{Interest, Renderer};
use super::settings::{Format, Level, TraceSettings};
use super::subject::Subject;
use super::tally::{Tally, Verdict};
use super::{dot, html, json, text};
use crate::diagnostics::{Misuse, Result};
use crate::matches::Searches;
use crate::script::Script;
use bre::Searcher;
use std::io::{BufWriter, Write};

/// A trace being written. Its write errors are ignored, since it must not change the run.
pub struct Trace<'a> {
    script: &'a Script,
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
    /// `other_files` are those that the run uses besides its inputs and the script's.
    pub fn start(
        script: &'a Script,
        settings: TraceSettings,
        inputs: &[Vec<u8>],
        other_files: &[Vec<u8>],
    ) -> Result<Option<Self>> {
        if let Some(id) = settings
            .regexes
            .iter()
            .find(|&&id| id >= script.regexes.len())
        {
            return Err(Misuse::NoSuchRegex(id + 1, script.regexes.len()).into());
        }
        let (out, palette) = Destination::open(
            settings.file.as_deref(),
            script,
            inputs.iter().chain(other_files),
        )?;
        let mut out = BufWriter::new(out);
        let ids: Vec<_> = (0..script.regexes.len())
            .filter(|&id| settings.watches_regex(id))
            .collect();
        let mut renderer: Box<dyn Renderer> = match settings.format {
            Format::Text => Box::new(text::Text::new(script, palette, &settings, ids.len())),
            Format::Json => Box::new(json::Json::new(script, settings.level)),
            Format::Html => Box::new(html::Html::new(script, &settings, inputs)),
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
            script,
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
        if !self.settings.keeps_tallies() {
            self.explain(subject, Interest::ALL);
            return may_match;
        }
        tally.subjects += 1;
        let verdict = if may_match {
            let forgets_context = self.script.regexes[subject.regex].forgets_word_context;
            tally.add(
                Searches::new(searcher, subject.text, forgets_context),
                subject,
            )
        } else {
            Ok(Verdict::NoMatch)
        };
        if let Ok(verdict) = verdict
            && let Some(interest) = self.renderer.wants(subject, verdict)
        {
            self.explain(subject, interest);
        }
        verdict != Ok(Verdict::NoMatch)
    }

    fn explain(&mut self, subject: &Subject<'_>, interest: Interest) {
        let Some((searcher, _)) = &mut self.watched[subject.regex] else {
            return;
        };
        self.is_shown = true;
        let explanation = Explanation {
            subject,
            interest,
            with_steps: self.settings.level == Level::Steps,
            locale: &self.script.settings.locale,
            entry: &self.script.regexes[subject.regex],
        };
        explanation.give(searcher, &mut *self.renderer, &mut |text| {
            drop(self.out.write_all(&text));
        });
        let _ = self.out.flush();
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
