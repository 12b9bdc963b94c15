//! Sets of positions in a subject.

use crate::Span;

/// One bit for each position of a span, both ends included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Positions {
    first: usize,
    words: Vec<u64>,
}

impl Positions {
    pub fn none(span: &Span) -> Self {
        Self {
            first: span.start,
            words: vec![0; span.len() / 64 + 1],
        }
    }

    pub fn only(at: usize, span: &Span) -> Self {
        let mut positions = Self::none(span);
        positions.insert(at);
        positions
    }

    /// Only the end of the span.
    pub fn end_of(span: &Span) -> Self {
        Self::only(span.end, span)
    }

    /// The members in rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next(0), |at| self.next(at + 1))
    }

    /// Every position of the span, whether or not it lies between characters.
    pub fn all(span: &Span) -> Self {
        let mut positions = Self::none(span);
        positions.insert_all(span.clone());
        positions
    }

    /// Both ends are included.
    pub fn insert_all(&mut self, span: Span) {
        let (first, last) = (span.start - self.first, span.end - self.first);
        let (head, tail) = (u64::MAX << (first % 64), u64::MAX >> (63 - last % 64));
        match &mut self.words[first / 64..=last / 64] {
            [first, between @ .., last] => {
                between.fill(u64::MAX);
                (*first, *last) = (*first | head, *last | tail);
            }
            only => only[0] |= head & tail,
        }
    }

    #[inline]
    pub fn insert(&mut self, at: usize) {
        let bit = at - self.first;
        self.words[bit / 64] |= 1 << (bit % 64);
    }

    #[inline]
    pub fn contains(&self, at: usize) -> bool {
        let bit = at.wrapping_sub(self.first);
        self.words
            .get(bit / 64)
            .is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// Adds the marks of another set over the same span.
    pub fn add_all(&mut self, other: &Self) {
        debug_assert_eq!(self.first, other.first);
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(word, other)| *word |= other);
    }

    /// The first mark at or after `at`.
    pub fn next(&self, at: usize) -> Option<usize> {
        let bit = at.saturating_sub(self.first);
        let mut index = bit / 64;
        let mut word = self.words.get(index)? & u64::MAX << (bit % 64);
        while word == 0 {
            index += 1;
            word = *self.words.get(index)?;
        }
        Some(self.first + index * 64 + word.trailing_zeros() as usize)
    }

    /// The last mark at or before `at`, which must not lie beyond the span.
    pub fn previous(&self, at: usize) -> Option<usize> {
        let bit = at.checked_sub(self.first)?;
        let mut index = bit / 64;
        let mut word = self.words[index] & u64::MAX >> (63 - bit % 64);
        while word == 0 {
            index = index.checked_sub(1)?;
            word = self.words[index];
        }
        Some(self.first + index * 64 + word.ilog2() as usize)
    }
}

#[test]
fn neighbours_are_found_across_words() {
    let mut positions = Positions::end_of(&(10..138));
    [10, 73, 74].into_iter().for_each(|at| positions.insert(at));
    assert_eq!(positions.iter().collect::<Vec<_>>(), [10, 73, 74, 138]);
    assert_eq!(
        [9, 72, 137].map(|at| positions.previous(at)),
        [None, Some(10), Some(74)]
    );
    assert_eq!(
        [0, 63, 64].map(|length| Positions::all(&(5..5 + length)).iter().count()),
        [1, 64, 65]
    );
}

#[test]
fn a_span_is_inserted_with_both_its_ends() {
    for (start, end) in [(10, 10), (20, 30), (73, 74), (12, 137), (75, 290)] {
        let mut positions = Positions::end_of(&(10..300));
        positions.insert(11);
        positions.insert_all(start..end);
        let is_in = |at: &usize| [11, 300].contains(at) || (start..=end).contains(at);
        assert!(positions.iter().eq((10..=300).filter(is_in)));
    }
}
