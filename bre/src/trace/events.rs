//! What the matchers and the compiled pattern report.

use crate::Span;

/// Something that a matcher did. Fields named `pattern` are spans of the pattern; all other
/// offsets are in the subject.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Event {
    /// The search succeeded, with these `groups`: the whole match first, and `None` for a group
    /// that took no part. This or `NoMatch` is the last event.
    #[non_exhaustive]
    Match { groups: Vec<Option<Span>> },
    /// The search failed. Its best `attempt` covered this text and `needed` one of these parts of
    /// the pattern next.
    #[non_exhaustive]
    NoMatch { attempt: Span, needed: Vec<Span> },
    /// From `start`, this part of the `pattern` could stop at any of `ends` and still let the rest
    /// match. The `rule` made it stop at `chosen`. `group` is its number if it is a group, or 0
    /// for the whole pattern.
    #[non_exhaustive]
    Choice {
        pattern: Span,
        group: Option<usize>,
        start: usize,
        ends: Vec<usize>,
        chosen: usize,
        rule: Rule,
    },
    /// All these `branches` of the pattern match this `text`. The first wins.
    #[non_exhaustive]
    Branches { text: Span, branches: Vec<Span> },
    /// This `group` held the text `earlier` in one iteration of the repetition at `pattern`. The
    /// `last` iteration has reset it, and it took no part in that one.
    #[non_exhaustive]
    Reset {
        pattern: Span,
        group: usize,
        earlier: Span,
        last: Span,
    },
    /// A step: the NFA's `live` states `at` a position.
    #[non_exhaustive]
    States { at: usize, live: Vec<LiveState> },
    /// A step: the backtracker tries this part of the `pattern` on this `text`.
    #[non_exhaustive]
    Try { pattern: Span, text: Span },
    /// A step: the back-reference at `pattern` compares the text `at` a position with what its
    /// `group` holds, which is `captured`, and finds them `equal` or not.
    #[non_exhaustive]
    Compare {
        pattern: Span,
        group: usize,
        captured: Option<Span>,
        at: usize,
        equal: bool,
    },
    /// A step: the backtracker goes back to this part of the `pattern`, `at` a position.
    #[non_exhaustive]
    Retreat { pattern: Span, at: usize },
}

/// The rules that choose among the ends that a part of a pattern could have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Of the leftmost matches, the longest wins.
    LongestMatch,
    /// Each item, from the left, takes the longest span that lets the rest match.
    LongestItem,
    /// Each iteration in turn takes the longest span that lets the rest match.
    LongestIteration,
    /// A minimal repetition takes the shortest span that lets the rest match.
    Shortest,
}

/// A state of the NFA that is waiting for its part of the pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiveState {
    /// Its index in [`Graph::states`].
    pub id: usize,
    /// The part of the pattern that it waits for.
    pub pattern: Span,
    /// Where in the subject its attempt began.
    pub start: usize,
}

/// A pattern's Thompson NFA. A back-reference appears as the states of its group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The index of the first state.
    pub start: usize,
    /// Every state.
    pub states: Vec<GraphState>,
}

/// One state of a [`Graph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphState {
    /// What it takes to leave the state.
    pub kind: StateKind,
    /// The part of the pattern that it came from.
    pub pattern: Span,
    /// The indexes of the states that it leads to.
    pub next: Vec<usize>,
}

/// What it takes to leave a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateKind {
    /// One character.
    Character,
    /// An anchor or a word edge that holds.
    Look,
    /// Nothing: all its successors are live at once.
    Fork,
    /// The pattern has matched.
    Accept,
}

/// What [`Search::first_choice`](crate::Search::first_choice) finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirstChoice {
    /// The pattern's shape leaves no room for a difference from POSIX.
    Same,
    /// The whole match and then each group.
    Groups(Vec<Option<Span>>),
    /// It cannot match that span at all, which only a back-reference can cause.
    NoMatch,
    /// Finding out would take too long.
    GaveUp,
}

/// How an untraced search goes about its work. The words may change from release to release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strategy {
    /// What finds the places where a match can start.
    pub prefilter: Method,
    /// What finds where the match ends.
    pub matcher: Method,
    /// What divides the match among the groups.
    pub groups: Method,
}

/// One part of a [`Strategy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Method {
    /// What it is called.
    pub name: &'static str,
    /// Why it was chosen.
    pub reason: &'static str,
}

impl Event {
    /// Rewrites every offset in the subject.
    pub(crate) fn map_offsets(mut self, map: impl Fn(usize) -> usize) -> Self {
        let point = |at: &mut usize| *at = map(*at);
        let span = |span: &mut Span| *span = map(span.start)..map(span.end);
        match &mut self {
            Self::Match { groups } => groups.iter_mut().flatten().for_each(span),
            Self::NoMatch { attempt: text, .. }
            | Self::Branches { text, .. }
            | Self::Try { text, .. } => span(text),
            Self::Choice {
                start,
                ends,
                chosen,
                ..
            } => {
                ends.iter_mut().chain([start, chosen]).for_each(point);
            }
            Self::States { at, live } => {
                live.iter_mut()
                    .map(|state| &mut state.start)
                    .chain([at])
                    .for_each(point);
            }
            Self::Compare { captured, at, .. } => {
                captured.iter_mut().for_each(span);
                point(at);
            }
            Self::Reset { earlier, last, .. } => [earlier, last].into_iter().for_each(span),
            Self::Retreat { at, .. } => point(at),
        }
        self
    }
}
