//! Why a pattern matched as it did.
//!
//! [`Regex::tokens`](crate::Regex::tokens) says how a pattern was read,
//! [`Regex::graph`](crate::Regex::graph) gives its NFA, and
//! [`Search::trace_at`](crate::Search::trace_at) reports [`Event`]s from the matchers as they work.
//!
//! ```
//! use bre::trace::Event;
//! use bre::{Options, Regex, Syntax};
//!
//! let regex = Regex::new(b"(a|ab)(c|bcd)(d*)", &Options::new(Syntax::Extended))?;
//! let mut choices = Vec::new();
//! regex.searcher().search(b"abcd").trace_at(0, false, &mut |event| {
//!     if let Event::Choice { group: Some(1), ends, chosen, .. } = event {
//!         choices.push((ends, chosen));
//!     }
//! })?;
//! assert_eq!(choices, [(vec![1, 2], 2)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::Span;
pub use crate::syntax::{Meaning, Token};
use crate::tree::{NodeId, Tree};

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

/// Where the matchers send events. When nobody listens, none is built.
#[derive(Default)]
pub(crate) struct Tracer<'t> {
    observer: Option<&'t mut dyn FnMut(Event)>,
    with_steps: bool,
}

impl<'t> Tracer<'t> {
    pub fn new(observer: &'t mut dyn FnMut(Event), with_steps: bool) -> Self {
        Self {
            observer: Some(observer),
            with_steps,
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.observer.is_some()
    }

    pub fn emit(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer(event);
        }
    }

    #[inline]
    pub fn step(&mut self, event: impl FnOnce() -> Event) {
        if self.with_steps {
            self.emit(event());
        }
    }

    /// Reports that `node` took the span `taken`, if `ends` shows that it had a choice.
    pub fn choice(&mut self, tree: &Tree, node: NodeId, taken: Span, ends: Vec<usize>, rule: Rule) {
        if ends.len() > 1 {
            let group = if rule == Rule::LongestMatch {
                Some(0)
            } else {
                tree.group_number(node)
            };
            let pattern = tree[node].span.clone();
            let (start, chosen) = (taken.start, taken.end);
            self.emit(Event::Choice {
                pattern,
                group,
                start,
                ends,
                chosen,
                rule,
            });
        }
    }
}

/// The failed attempt that got furthest.
#[derive(Debug, Default)]
pub(crate) struct BestAttempt {
    attempt: Span,
    needed: Vec<Span>,
}

impl BestAttempt {
    /// Notes that an attempt covered this text and then needed this part of the pattern.
    pub fn note(&mut self, attempt: Span, needed: &Span) {
        if self.needed.is_empty() || attempt.len() > self.attempt.len() {
            *self = Self {
                attempt,
                needed: vec![needed.clone()],
            };
        } else if attempt == self.attempt && self.needed.last() != Some(needed) {
            self.needed.push(needed.clone());
        }
    }

    pub fn into_event(mut self) -> Event {
        self.needed.sort_by_key(|span| span.start);
        self.needed.dedup();
        Event::NoMatch {
            attempt: self.attempt,
            needed: self.needed,
        }
    }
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
            Self::Retreat { at, .. } => point(at),
        }
        self
    }
}
