//! The public face of searching: a searcher's lasting state, and its work on one subject.

use super::pass::{Pass, Report, Scratch, Stage};
use super::program::Program;
use crate::text::Transcoded;
use crate::trace::Event;
use crate::{Batch, Encoding, Span, WorkLimitReached};
use std::sync::Arc;

/// A [`Regex`](crate::Regex) with the memory that its searches reuse.
///
/// ```
/// use bre::{Options, Regex, Syntax};
///
/// let mut searcher = Regex::new(br"\<[0-9]*x", &Options::new(Syntax::Basic))?.searcher();
/// let mut search = searcher.search(b"12x 3x");
/// assert_eq!(search.find_at(0)?, Some(0..3));
/// // A search that starts inside the subject still sees what lies before it.
/// assert_eq!(search.find_at(1)?, Some(4..6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Searcher {
    program: Arc<Program>,
    scratch: Scratch,
    transcoded: Option<Box<Transcoded>>,
}

impl Searcher {
    pub(crate) fn new(program: Arc<Program>) -> Self {
        let transcoded =
            (program.hir.charset().encoding() == Encoding::MultiByte).then(Box::default);
        Self {
            program,
            scratch: Scratch::default(),
            transcoded,
        }
    }

    /// Begins work on a subject.
    #[inline(always)]
    pub fn search<'a>(&'a mut self, subject: &'a [u8]) -> Search<'a> {
        let transcoded = self
            .transcoded
            .as_deref_mut()
            .filter(|_| !subject.is_ascii())
            .map(|buffer| {
                buffer.fill(subject, self.program.hir.charset());
                &*buffer
            });
        let text = transcoded.map_or(subject, |transcoded| &transcoded.text);
        Search {
            pass: Pass::new(&self.program, text, &mut self.scratch),
            transcoded,
        }
    }

    /// Does some work on a subject, going on from `stage` if there has been some before.
    pub(super) fn resume<T>(
        &mut self,
        subject: &[u8],
        stage: &mut Option<Stage>,
        work: impl FnOnce(&mut Search<'_>) -> T,
    ) -> T {
        let mut search = match stage.take() {
            None => self.search(subject),
            Some(stage) => {
                let transcoded =
                    (self.transcoded.as_deref()).filter(|buffer| !buffer.text.is_empty());
                let text = transcoded.map_or(subject, |transcoded| &transcoded.text);
                Search {
                    pass: Pass::resume(&self.program, text, &mut self.scratch, stage),
                    transcoded,
                }
            }
        };
        let result = work(&mut search);
        *stage = Some(search.pass.stage);
        result
    }
}

/// The searches in one subject. They share what they learn, so finding every match from left to
/// right takes linear time in all, unless the pattern has back-references.
///
/// Each method looks for the leftmost match that starts at or after `start`. Only a pattern with
/// back-references can fail with [`WorkLimitReached`].
#[derive(Debug)]
pub struct Search<'a> {
    pass: Pass<'a>,
    transcoded: Option<&'a Transcoded>,
}

impl Search<'_> {
    /// Where the next match starts. This is quicker than finding its end.
    #[inline(always)]
    pub fn start_at(&mut self, start: usize) -> Result<Option<usize>, WorkLimitReached> {
        let found = self
            .pass
            .find(self.offset_in_text(start), Report::Start, &mut [])?;
        Ok(found.map(|span| self.span_in_subject(span).start))
    }

    /// Whether there is any match.
    #[inline(always)]
    pub fn is_match(&mut self) -> Result<bool, WorkLimitReached> {
        Ok(self.start_at(0)?.is_some())
    }

    /// The next match.
    #[inline(always)]
    pub fn find_at(&mut self, start: usize) -> Result<Option<Span>, WorkLimitReached> {
        self.captures_at(start, &mut [])
    }

    /// The next match, with its groups in `groups`, the whole match first. A shorter slice saves
    /// the work for the groups that it leaves out. It means nothing if there is no match.
    #[inline(always)]
    pub fn captures_at(
        &mut self,
        start: usize,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        groups.fill(None);
        let found = self
            .pass
            .find(self.offset_in_text(start), Report::Span, groups)?;
        if let Some(whole) = groups.first_mut() {
            whole.clone_from(&found);
        }
        if let Some(transcoded) = self.transcoded {
            groups
                .iter_mut()
                .flatten()
                .for_each(|span| *span = transcoded.span_in_subject(span));
        }
        Ok(found.map(|span| self.span_in_subject(span)))
    }

    /// Refills a batch, and returns false if there was nothing more. Where matches are many, this is
    /// several times quicker than asking for each.
    pub fn next_batch(&mut self, batch: &mut Batch) -> Result<bool, WorkLimitReached> {
        self.pass.fill(batch)?;
        if let Some(transcoded) = self.transcoded {
            batch
                .spans
                .iter_mut()
                .for_each(|span| *span = transcoded.span_in_subject(span));
        }
        Ok(!batch.spans.is_empty())
    }

    /// All the groups of the next match, as found by the plain matchers, which tell `observer` of
    /// each choice they make, and of each step too if `with_steps`.
    pub fn trace_at(
        &mut self,
        start: usize,
        with_steps: bool,
        observer: &mut dyn FnMut(Event),
    ) -> Result<Option<Vec<Option<Span>>>, WorkLimitReached> {
        let transcoded = self.transcoded;
        let mut groups = None;
        self.pass
            .trace(self.offset_in_text(start), with_steps, &mut |event| {
                let event = event
                    .map_offsets(|at| transcoded.map_or(at, |text| text.offset_in_subject(at)));
                if let Event::Match { groups: found } = &event {
                    groups = Some(found.clone());
                }
                observer(event);
            })?;
        Ok(groups)
    }

    /// The work that this searcher has done, roughly in characters read. It lets a test check how
    /// the cost grows without a clock.
    pub fn steps(&self) -> u64 {
        self.pass.steps()
    }

    #[inline(always)]
    fn offset_in_text(&self, offset: usize) -> usize {
        self.transcoded
            .map_or(offset, |transcoded| transcoded.offset_in_text(offset))
    }

    #[inline(always)]
    fn span_in_subject(&self, span: Span) -> Span {
        self.transcoded
            .map_or(span.clone(), |transcoded| transcoded.span_in_subject(&span))
    }
}
