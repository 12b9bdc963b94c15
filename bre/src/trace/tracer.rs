//! Where the matchers send their events.

use super::events::{Event, Rule};
use crate::Span;
use crate::hir::{Hir, NodeId};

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
    pub fn choice(&mut self, hir: &Hir, node: NodeId, taken: Span, ends: Vec<usize>, rule: Rule) {
        if ends.len() > 1 {
            let group = if rule == Rule::LongestMatch {
                Some(0)
            } else {
                hir.group_number(node)
            };
            let pattern = hir[node].span.clone();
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
