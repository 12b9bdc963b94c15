//! Iterators over all the matches in a subject.

use super::searcher::Searcher;
use crate::batch::Cursor;
use crate::{Span, Wanted, WorkLimitReached};
use std::iter::FusedIterator;

/// The iterator of [`Regex::find_iter`](crate::Regex::find_iter). It ends after an error.
#[derive(Debug)]
pub struct Matches<'s> {
    /// It has seen no other subject.
    searcher: Searcher,
    subject: &'s [u8],
    cursor: Cursor,
}

/// The iterator of [`Regex::captures_iter`](crate::Regex::captures_iter). It ends after an error.
#[derive(Debug)]
pub struct CaptureMatches<'s> {
    matches: Matches<'s>,
    group_count: usize,
}

impl<'s> Matches<'s> {
    pub(crate) fn new(searcher: Searcher, subject: &'s [u8]) -> Self {
        Self {
            searcher,
            subject,

            cursor: Cursor::default(),
        }
    }

    /// Each match is to come with this many groups.
    pub(crate) fn with_groups(self, group_count: usize) -> CaptureMatches<'s> {
        CaptureMatches {
            matches: self,
            group_count,
        }
    }

    fn next_with(&mut self, groups: &mut [Option<Span>]) -> Option<Result<Span, WorkLimitReached>> {
        let Self {
            searcher,
            subject,
            cursor,
        } = self;
        let mut search = searcher.resume(subject, cursor.from);
        while !cursor.is_finished(subject) {
            let found = search.captures_at(cursor.from, groups).transpose();
            let Some(Ok(span)) = found else {
                cursor.finish(subject);
                return found;
            };
            if let Some(span) = cursor.pass(span, Wanted::Matches, subject, None) {
                return Some(Ok(span));
            }
        }
        None
    }
}

impl Iterator for Matches<'_> {
    type Item = Result<Span, WorkLimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(&mut [])
    }
}

impl Iterator for CaptureMatches<'_> {
    type Item = Result<Vec<Option<Span>>, WorkLimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut groups = vec![None; 1 + self.group_count];
        Some(self.matches.next_with(&mut groups)?.map(|_| groups))
    }
}

impl FusedIterator for Matches<'_> {}
impl FusedIterator for CaptureMatches<'_> {}
