//! The public face of searching: a searcher's lasting state, and its work on one subject.

use super::batches;
use super::pass::{Pass, Report, Scratch};
use super::program::{Matchers, Program};
use crate::text::Transcoded;
use crate::trace::{Event, FirstChoice};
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
    /// Made when first needed. A literal does without.
    memory: Option<Box<Memory>>,
}

#[derive(Debug)]
struct Memory {
    scratch: Scratch,
    /// Empty unless the subject had to be transcoded.
    transcoded: Transcoded,
}

impl Searcher {
    pub(crate) fn new(program: Arc<Program>) -> Self {
        Self {
            program,
            memory: None,
        }
    }

    /// Begins work on a subject.
    #[inline]
    pub fn search<'a>(&'a mut self, subject: &'a [u8]) -> Search<'a> {
        self.resume(subject, 0)
    }

    /// Unless `from` is 0, it goes on from an earlier [`Search`] of the same subject. If the pattern is
    /// a literal, `from` must lie between characters.
    #[inline]
    pub(super) fn resume<'a>(&'a mut self, subject: &'a [u8], from: usize) -> Search<'a> {
        Search {
            program: &self.program,
            subject,
            memory: &mut self.memory,
            has_begun: from > 0,
            boundary: from,
        }
    }
}

/// The searches in one subject. They share what they learn, so finding every match from left to
/// right takes linear time in all, unless the pattern has back-references.
///
/// Each method looks for the leftmost match that starts at or after `start`. Only a pattern with
/// back-references can fail with [`WorkLimitReached`].
#[derive(Debug)]
pub struct Search<'a> {
    program: &'a Program,
    subject: &'a [u8],
    memory: &'a mut Option<Box<Memory>>,
    /// Whether the memory is of this subject yet.
    has_begun: bool,
    /// A position between characters, from which a literal can find the next.
    boundary: usize,
}

impl Search<'_> {
    /// Where the next match starts. This is quicker than finding its end.
    #[inline]
    pub fn start_at(&mut self, start: usize) -> Result<Option<usize>, WorkLimitReached> {
        Ok(self
            .find(start, Report::Start, &mut [])?
            .map(|span| span.start))
    }

    /// Whether there is any match.
    #[inline]
    pub fn is_match(&mut self) -> Result<bool, WorkLimitReached> {
        match self.verdict() {
            Some(is_match) => Ok(is_match),
            None => Ok(self.start_at(0)?.is_some()),
        }
    }

    /// Whether there is any match, if a glance at the subject says so.
    #[inline]
    fn verdict(&self) -> Option<bool> {
        let strategy = &self.program.built_matchers()?.strategy;
        strategy.end_bytes.verdict(self.subject).or_else(|| {
            let required = strategy.required.as_ref().filter(|_| !self.has_begun)?;
            required
                .is_missing_from_short(self.subject)
                .then_some(false)
        })
    }

    /// The next match.
    #[inline]
    pub fn find_at(&mut self, start: usize) -> Result<Option<Span>, WorkLimitReached> {
        self.find(start, Report::Span, &mut [])
    }

    /// The next match, with its groups in `groups`, the whole match first. A shorter slice saves
    /// the work for the groups that it leaves out. It means nothing if there is no match.
    #[inline]
    pub fn captures_at(
        &mut self,
        start: usize,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        groups.fill(None);
        let found = self.find(start, Report::Span, groups)?;
        if let Some(whole) = groups.first_mut() {
            whole.clone_from(&found);
        }
        Ok(found)
    }

    /// Refills a batch, and returns false if there was nothing more. Where matches are many, this is
    /// several times quicker than asking for each.
    #[inline]
    pub fn next_batch(&mut self, batch: &mut Batch) -> Result<bool, WorkLimitReached> {
        batch.spans.clear();
        if !batch.cursor.is_finished() && self.verdict() != Some(false) {
            self.fill(batch)?;
        }
        Ok(!batch.spans.is_empty())
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<(), WorkLimitReached> {
        // Only a literal that has filled a batch is common enough to be worth building more for, and
        // never if that means transcoding.
        let options = &self.program.options;
        if let Some(literal) = &self.program.literal
            && (batch.cursor.from == 0 || options.charset.encoding() == Encoding::MultiByte)
        {
            batches::fill_with_literal(literal, self.subject, options, &mut self.boundary, batch);
            return Ok(());
        }
        let (mut pass, transcoded) = self.pass();
        pass.fill(batch)?;
        if let Some(transcoded) = transcoded {
            (batch.spans.iter_mut()).for_each(|span| *span = transcoded.span_in_subject(span));
        }
        Ok(())
    }

    /// All the groups of the next match, as found by the plain matchers, which tell `observer` of
    /// each choice they make, and of each step too if `with_steps`.
    pub fn trace_at(
        &mut self,
        start: usize,
        with_steps: bool,
        observer: &mut dyn FnMut(Event),
    ) -> Result<Option<Vec<Option<Span>>>, WorkLimitReached> {
        let (mut pass, transcoded) = self.pass();
        let start = transcoded.map_or(start, |text| text.offset_in_text(start));
        let mut groups = None;
        pass.trace(start, with_steps, &mut |event| {
            let event =
                event.map_offsets(|at| transcoded.map_or(at, |text| text.offset_in_subject(at)));
            if let Event::Match { groups: found } = &event {
                groups = Some(found.clone());
            }
            observer(event);
        })?;
        Ok(groups)
    }

    /// How a first-choice matcher would divide a match of this `span` among the groups. That is a
    /// model of most other engines, GNU sed's included. It tries branches from the left and
    /// repetitions greedily, never resets a group, gives a bounded count as many iterations as it
    /// can, and lets only the first iteration of `*` or `+` be empty.
    ///
    /// ```
    /// use bre::trace::FirstChoice;
    /// use bre::{Options, Regex, Syntax};
    ///
    /// let regex = Regex::new(b"(a|ab)(c|bcd)(d*)", &Options::new(Syntax::Extended))?;
    /// let groups = vec![Some(0..4), Some(0..1), Some(1..4), Some(4..4)];
    /// assert_eq!(regex.searcher().search(b"abcd").first_choice(0..4), FirstChoice::Groups(groups));
    /// # Ok::<(), bre::Error>(())
    /// ```
    pub fn first_choice(&mut self, span: Span) -> FirstChoice {
        if span.start > span.end || span.end > self.subject.len() {
            return FirstChoice::NoMatch;
        }
        let (mut pass, transcoded) = self.pass();
        let Some(program) = pass.strategy.first_choice(pass.hir) else {
            return FirstChoice::Same;
        };
        let in_text = |at| transcoded.map_or(at, |text| text.offset_in_text(at));
        let mut found =
            program.divide(&mut pass.automata(), in_text(span.start)..in_text(span.end));
        if let (FirstChoice::Groups(groups), Some(transcoded)) = (&mut found, transcoded) {
            (groups.iter_mut().flatten()).for_each(|span| *span = transcoded.span_in_subject(span));
        }
        found
    }

    /// The work that this searcher has done, roughly in characters read. It lets a test check how
    /// the cost grows without a clock.
    pub fn steps(&self) -> u64 {
        self.memory
            .as_ref()
            .map_or(0, |memory| memory.scratch.steps())
    }

    #[inline]
    fn find(
        &mut self,
        start: usize,
        report: Report,
        groups: &mut [Option<Span>],
    ) -> Result<Option<Span>, WorkLimitReached> {
        if let Some(literal) = &self.program.literal {
            return Ok(literal.find(
                self.subject,
                start,
                &self.program.options.charset,
                &mut self.boundary,
            ));
        }
        let (mut pass, transcoded) = self.pass();
        let Some(transcoded) = transcoded else {
            return pass.find(start, report, groups);
        };
        let found = pass.find(transcoded.offset_in_text(start), report, groups)?;
        (groups.iter_mut().flatten()).for_each(|span| *span = transcoded.span_in_subject(span));
        Ok(found.map(|span| transcoded.span_in_subject(&span)))
    }

    /// The matchers at work on the subject, and the way back to it if they see another text.
    #[inline(always)]
    fn pass(&mut self) -> (Pass<'_>, Option<&Transcoded>) {
        let matchers = self.program.matchers();
        let Memory {
            scratch,
            transcoded,
        } = &mut **self.memory.get_or_insert_with(|| Memory::new(matchers));
        let is_new = !std::mem::replace(&mut self.has_begun, true);
        if is_new && matchers.hir.charset().encoding() == Encoding::MultiByte {
            transcoded.fill(self.subject, matchers.hir.charset());
        }
        let transcoded = Some(&*transcoded).filter(|transcoded| !transcoded.text.is_empty());
        let text = transcoded.map_or(self.subject, |transcoded| &transcoded.text);
        if is_new {
            scratch.begin(matchers, text);
        }
        (Pass::new(matchers, text, scratch), transcoded)
    }
}

impl Memory {
    #[cold]
    fn new(matchers: &Matchers) -> Box<Self> {
        Box::new(Self {
            scratch: Scratch::new(&matchers.strategy),
            transcoded: Transcoded::default(),
        })
    }
}
