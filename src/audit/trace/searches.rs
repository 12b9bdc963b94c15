//! What a trace is told of a run's searches.

use super::explanation::Explanation;
use super::renderer::Interest;
use super::settings::Level;
use super::subject::Subject;
use super::tally::Verdict;
use super::tracer::{Trace, Watched};
use crate::matches::Searches;
use bre::WorkLimitReached;
use std::io::Write;

/// A longer subject is searched for obstacles only at its ends, or a loop that gathers lines would
/// take quadratic time.
const LONGEST_MENDED: usize = 1 << 14;

impl Watched {
    #[inline(never)]
    fn count(
        &mut self,
        subject: &Subject<'_>,
        forgets_context: bool,
    ) -> Result<Verdict, WorkLimitReached> {
        let searches = Searches::new(&mut self.searcher, subject.text, forgets_context);
        let verdict = self.tally.add(searches, subject)?;
        let exposure = match subject.text.len() {
            ..=LONGEST_MENDED => self.exposure,
            _ => self.exposure.at_ends(),
        };
        if matches!(verdict, Verdict::NoMatch)
            && let Some(obstacle) = exposure.obstacle(&mut self.searcher, subject.text)
        {
            self.tally.add_near_miss(subject, obstacle);
            return Ok(Verdict::NearMiss(obstacle));
        }
        Ok(verdict)
    }
}

impl Trace<'_> {
    /// Looks at a search that the run is about to make, which is known to fail unless `may_match`.
    /// Returns false if it is known to fail now.
    #[inline(always)]
    pub fn observe(&mut self, subject: &Subject<'_>, may_match: bool) -> bool {
        self.is_shown = false;
        let is_watching = self.is_watching();
        let Some(watched) = self.watched[subject.regex].as_mut().filter(|_| is_watching) else {
            return may_match;
        };
        if !self.settings.keeps_tallies() {
            self.explain(subject, Interest::ALL);
            return may_match;
        }
        watched.tally.subjects += 1;
        let verdict = if may_match || watched.exposure.spans_lines() {
            let forgets_context = self.script.regexes[subject.regex].forgets_word_context;
            watched.count(subject, forgets_context)
        } else {
            Ok(Verdict::NoMatch)
        };
        if let Ok(verdict) = verdict
            && let Some(interest) = self.renderer.wants(subject, verdict)
        {
            self.explain(subject, interest);
        }
        !matches!(verdict, Ok(Verdict::NoMatch | Verdict::NearMiss(_)))
    }

    #[inline(never)]
    fn explain(&mut self, subject: &Subject<'_>, interest: Interest) {
        let Some(Watched {
            searcher, exposure, ..
        }) = &mut self.watched[subject.regex]
        else {
            return;
        };
        if self.is_endless {
            return;
        }
        self.is_shown = true;
        let explanation = Explanation {
            subject,
            interest,
            with_steps: self.settings.level == Level::Steps,
            locale: &self.script.settings.locale,
            entry: &self.script.regexes[subject.regex],
            exposure: *exposure,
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
            let text = self.renderer.result(text);
            self.write(&text);
        }
    }
}
