//! The public face of searching: a searcher's lasting state, and its work on one subject.

use super::pass::{Output, Pass, Scratch};
use super::program::Program;
use crate::batch::Cursor;
use crate::prefilter::{Literal, Occurrences};
use crate::tagged::GroupMask;
use crate::text::Transcoded;
use crate::trace::{Event, FirstChoice};
use crate::{Batch, Encoding, Span, Wanted, WorkLimitReached};
use std::sync::Arc;

/// Enough to spread the cost of a batch, and few enough to stay in the processor's cache.
const SPANS_PER_BATCH: usize = 512;
/// No span of a subject is this one.
const UNSET: Span = usize::MAX..usize::MAX;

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

#[derive(Debug, Default)]
struct Memory {
    scratch: Scratch,
    /// Empty unless the subject had to be transcoded.
    transcoded: Transcoded,
    /// Room for one match and its groups.
    spans: Vec<Span>,
}

impl Memory {
    #[cold]
    fn new() -> Box<Self> {
        Box::default()
    }
}

impl Searcher {
    pub(crate) fn new(program: Arc<Program>) -> Self {
        Self {
            program,
            memory: None,
        }
    }

    /// Lets all later searches together take only so many more steps on back-references, whatever
    /// the work limit allows for each.
    #[doc(hidden)]
    pub fn limit_total_work(&mut self, steps: u64) {
        if self.program.has_references() {
            self.memory
                .get_or_insert_with(Memory::new)
                .scratch
                .total_allowance = Some(steps);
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
/// right takes linear time in all, unless the pattern has back-references, or a minimal repetition
/// inside another repetition or an alternation.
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
        Ok(self.find(start, true, &mut [])?.map(|span| span.start))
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
    #[doc(hidden)]
    #[inline(always)]
    pub fn verdict(&self) -> Option<bool> {
        (self.program.built_matchers()?.strategy.end_bytes).verdict(self.subject)
    }

    /// The next match.
    #[inline]
    pub fn find_at(&mut self, start: usize) -> Result<Option<Span>, WorkLimitReached> {
        self.find(start, false, &mut [])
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
        let found = self.find(start, false, groups)?;
        if let Some(whole) = groups.first_mut() {
            whole.clone_from(&found);
        }
        Ok(found)
    }

    /// Refills a batch, and returns false if there was nothing more. Where matches are many, this is
    /// several times quicker than asking for each.
    #[doc(hidden)]
    #[inline]
    pub fn next_batch(&mut self, batch: &mut Batch) -> Result<bool, WorkLimitReached> {
        batch.spans.clear();
        if batch.is_finished || self.verdict() == Some(false) {
            return Ok(false);
        }
        let options = &self.program.options;
        let mut output = Output {
            wanted: batch.wanted,
            separator: options.record_separator.filter(|_| batch.counts_by_record),
            any_end: batch.wanted == Wanted::Records,
            groups: batch.groups,
            mask: batch.mask,
            unset: 0..0,
            cursor: &mut batch.cursor,
            spans: &mut batch.spans,
            enough: SPANS_PER_BATCH,
        };
        batch.is_finished = match &self.program.literal {
            Some(literal) => self.fill_with_literal(literal, &mut output),
            None => self.fill(&mut output)?,
        };
        Ok(!batch.spans.is_empty())
    }

    /// Returns whether there is nothing more.
    #[inline(never)]
    fn fill_with_literal(&mut self, literal: &Literal, output: &mut Output<'_>) -> bool {
        let (charset, text, boundary) = (
            &self.program.options.charset,
            self.subject,
            &mut self.boundary,
        );
        output.take_from(
            Occurrences {
                literal,
                text,
                charset,
                boundary,
            },
            text,
        );
        output.cursor.is_finished(text)
    }

    /// Returns whether there is nothing more. The output must be empty, and its cursor one of the
    /// text that the matchers see.
    #[inline(never)]
    fn fill(&mut self, output: &mut Output<'_>) -> Result<bool, WorkLimitReached> {
        if self.program.options.charset.encoding() == Encoding::MultiByte {
            return self.fill_transcoded(output);
        }
        let is_new = !std::mem::replace(&mut self.has_begun, true);
        let scratch = &mut self.memory.get_or_insert_with(Memory::new).scratch;
        Pass::new(self.program.matchers(), self.subject, scratch, is_new).fill(output)
    }

    #[cold]
    fn fill_transcoded(&mut self, output: &mut Output<'_>) -> Result<bool, WorkLimitReached> {
        let (pass, transcoded) = self.pass();
        if let (Some(transcoded), true) = (transcoded, output.cursor.is_fresh()) {
            output.cursor.from = transcoded.offset_in_text(output.cursor.from);
        }
        let is_finished = pass.fill_in_stages(output)?;
        if let Some(transcoded) = transcoded {
            let spans = output.spans.iter_mut().filter(|span| **span != UNSET);
            spans.for_each(|span| *span = transcoded.span_in_subject(span));
        }
        Ok(is_finished)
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
        any_end: bool,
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
        let mut spans = std::mem::take(&mut self.memory.get_or_insert_with(Memory::new).spans);
        spans.clear();
        self.fill(&mut Output {
            wanted: Wanted::Matches,
            separator: None,
            any_end,
            groups: groups.len().saturating_sub(1),
            mask: GroupMask::MAX,
            unset: UNSET,
            cursor: &mut Cursor::at(start),
            spans: &mut spans,
            enough: 1,
        })?;
        for (group, span) in groups.iter_mut().zip(&spans) {
            *group = Some(span.clone()).filter(|span| *span != UNSET);
        }
        let found = spans.first().cloned();
        self.memory.get_or_insert_with(Memory::new).spans = spans;
        Ok(found)
    }

    /// The matchers at work on the subject, and the way back to it if they see another text.
    #[inline(always)]
    fn pass(&mut self) -> (Pass<'_>, Option<&Transcoded>) {
        let matchers = self.program.matchers();
        let Memory {
            scratch,
            transcoded,
            ..
        } = &mut **self.memory.get_or_insert_with(Memory::new);
        let is_new = !std::mem::replace(&mut self.has_begun, true);
        if is_new && matchers.hir.charset().encoding() == Encoding::MultiByte {
            transcoded.fill(self.subject, matchers.hir.charset());
        }
        let transcoded = Some(&*transcoded).filter(|transcoded| !transcoded.text.is_empty());
        let text = transcoded.map_or(self.subject, |transcoded| &transcoded.text);
        (Pass::new(matchers, text, scratch, is_new), transcoded)
    }
}

#[test]
fn early_marking_stops_when_its_states_overflow_the_cache() {
    use super::{pass::Stage, strategy::Marks};
    use crate::{Matcher, Options, Syntax};

    let mut bits = 1_u32;
    let letters = std::iter::repeat_with(|| {
        bits = bits.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        b"ab"[(bits >> 31) as usize]
    });
    let subject: Vec<_> = letters.take(200_000).collect();
    // Each start wastes a few steps. Backwards, the place of each `a` among the last 30 letters counts.
    let matches = |matcher| {
        let mut options = Options::new(Syntax::Extended);
        options.matcher = matcher;
        let program = Program::new(b"b{9}.{30}a|.(aa|bb){8}", &options).expect("a valid pattern");
        let mut searcher = Searcher::new(Arc::new(program));
        let (mut search, mut found) = (searcher.search(&subject), Vec::<Span>::new());
        while let Ok(Some(span)) = search.find_at(found.last().map_or(0, |last| last.end)) {
            found.push(span);
        }
        let scratch = &search.memory.as_ref().expect("a search was made").scratch;
        (found, scratch.stage, scratch.last_marks)
    };
    let (found, stage, marks) = matches(Matcher::Auto);
    assert_eq!((stage, marks), (Stage::Candidates, Marks::Useless));
    assert!(found.len() > 100 && found == matches(Matcher::Dfa).0);
}
