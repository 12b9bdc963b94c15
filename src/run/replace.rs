//! The one loop of `s`, for a line, a long pattern space or many lines at once.

use crate::compile::{Fate, MatchCount, Replacer, Searches};
use crate::text::Locale;
use crate::text::bytes;
use bre::{Batch, Search, Searcher, Span, WorkLimitReached};

/// Where the matches to replace come from, some at a time. Each is followed by its groups.
pub trait Matches {
    /// Empty at the end.
    fn next(&mut self) -> Result<&[Span], WorkLimitReached>;
}

pub struct Batches<'b> {
    search: Search<'b>,
    batch: &'b mut Batch,
}

impl<'b> Batches<'b> {
    #[inline]
    pub fn new(search: Search<'b>, batch: &'b mut Batch, replacer: &Replacer<'_>) -> Self {
        batch.restart(replacer.wanted, replacer.groups());
        Self { search, batch }
    }
}

impl Matches for Batches<'_> {
    #[inline]
    fn next(&mut self) -> Result<&[Span], WorkLimitReached> {
        self.search.next_batch(self.batch)?;
        Ok(self.batch.spans())
    }
}

/// Matches found one by one, for the two rules that a batch does not know: a number flag counts
/// through the whole pattern space even where `M` divides it into records, and BSD's word edges
/// do not see the text before the place where the search resumes.
pub struct Listed {
    spans: Vec<Span>,
    is_taken: bool,
}

impl Listed {
    pub fn new(
        searcher: &mut Searcher,
        text: &[u8],
        replacer: &Replacer<'_>,
        forgets_context: bool,
    ) -> Result<Self, WorkLimitReached> {
        let mut searches = Searches::new(searcher, text, forgets_context);
        Self::of(replacer, text.len(), |from, groups| {
            searches.resume(from, |search| search.captures_at(from, groups))
        })
    }

    /// The first match, which is known not to start before `from`.
    pub fn resumed(
        searcher: &mut Searcher,
        text: &[u8],
        replacer: &Replacer<'_>,
        from: usize,
    ) -> Result<Self, WorkLimitReached> {
        Self::of(replacer, text.len(), |_, groups| {
            searcher.search(text).captures_at(from, groups)
        })
    }

    fn of(
        replacer: &Replacer<'_>,
        length: usize,
        mut find: impl FnMut(usize, &mut [Option<Span>]) -> Result<Option<Span>, WorkLimitReached>,
    ) -> Result<Self, WorkLimitReached> {
        let (mut spans, mut groups) = (Vec::new(), vec![None; 1 + replacer.groups()]);
        let mut count = MatchCount::new(replacer.substitution);
        while let Some(from) = count.resume_at(length)
            && let Some(span) = find(from, &mut groups)?
        {
            if count.pass(&span) == Fate::Replaced {
                spans.extend(groups.iter().map(|group| group.clone().unwrap_or_default()));
            }
        }
        Ok(Self {
            spans,
            is_taken: false,
        })
    }
}

impl Matches for Listed {
    fn next(&mut self) -> Result<&[Span], WorkLimitReached> {
        Ok(if std::mem::replace(&mut self.is_taken, true) {
            &[]
        } else {
            &self.spans
        })
    }
}

pub struct Replacing<'r> {
    pub replacer: &'r Replacer<'r>,
    pub locale: &'r Locale,
    /// It can be longer than the text that is searched.
    pub text: &'r [u8],
    /// How much of it is searched, if the result is to be all of it.
    pub whole: Option<usize>,
    /// The work stops early once the result is longer than this.
    pub most: usize,
}

impl Replacing<'_> {
    /// If anything matches, returns the span of the text that `out` is to take the place of.
    #[inline(always)]
    pub fn run(
        &self,
        matches: &mut impl Matches,
        out: &mut Vec<u8>,
    ) -> Result<Option<Span>, WorkLimitReached> {
        let mut spans = matches.next()?;
        let Some(first) = spans.first() else {
            return Ok(None);
        };
        let start = if self.whole.is_some() { 0 } else { first.start };
        let mut copied = start;
        out.clear();
        while !spans.is_empty() && out.len() <= self.most {
            copied = self
                .replacer
                .splice(self.text, copied, spans, self.locale, self.most, out);
            spans = matches.next()?;
        }
        let end = self.whole.unwrap_or(copied);
        bytes::append_line(out, self.text, copied..end);
        Ok(Some(start..end))
    }
}
