//! The two scans that the matchers are built from: where can a node end, and where can it start.
//!
//! - **Matches:** any node, with its back-references relaxed.
//! - **Costs:** a move of the DFA for each character read. A scan stops once no thread is alive.
//! - **Gives up:** only if asked to, when the states do not fit the cache.

use super::alphabet::Alphabet;
use super::dfa::{DEAD, Dfa, memory_limit};
use super::nfa::{Closure, Nfas};
use super::positions::Positions;
use crate::Span;
use crate::hir::{Direction, Hir, NodeId};
use std::ops::ControlFlow;

/// What the automata of one pattern have learnt, kept from subject to subject.
#[derive(Debug)]
pub(crate) struct Cache {
    pub alphabet: Alphabet,
    pub closure: Closure,
    forward: Dfa,
    backward: Dfa,
    /// The characters that automata have read, as a measure of work that needs no clock.
    pub steps: u64,
}

impl Cache {
    #[cold]
    fn new(hir: &Hir) -> Box<Self> {
        Box::new(Self {
            alphabet: Alphabet::new(hir),
            closure: Closure::default(),
            forward: Dfa::default(),
            backward: Dfa::default(),
            steps: 0,
        })
    }
}

/// A [`Cache`] that is made when first needed. Most searches do without.
#[derive(Debug, Default)]
pub(crate) struct LazyCache(Option<Box<Cache>>);

impl LazyCache {
    #[inline]
    pub fn get(&mut self, hir: &Hir) -> &mut Cache {
        self.0.get_or_insert_with(|| Cache::new(hir))
    }

    pub fn steps(&self) -> u64 {
        self.0.as_ref().map_or(0, |cache| cache.steps)
    }
}

/// A pattern's automata at work on one subject. Back-references are relaxed.
pub(crate) struct Automata<'a> {
    pub hir: &'a Hir,
    pub nfas: &'a Nfas,
    pub text: &'a [u8],
    pub cache: &'a mut Cache,
}

impl Automata<'_> {
    /// Reports in rising order where a match of `node` from the start of `span` can end within it.
    /// Returns how far it read.
    #[inline]
    pub fn ends(
        &mut self,
        node: NodeId,
        span: Span,
        mut on_end: impl FnMut(usize) -> ControlFlow<()>,
    ) -> usize {
        let (hir, text) = (self.hir, self.text);
        let Cache {
            alphabet,
            forward: dfa,
            steps,
            ..
        } = &mut *self.cache;
        let nfa = self.nfas.get(hir, Direction::Forward);
        let mut at = span.start;
        let behind = alphabet.before(hir, text, at).0;
        let mut state = dfa.start(nfa, node, alphabet.side(behind));
        loop {
            let (symbol, length) = alphabet.after(hir, text, at);
            let step = dfa.step(nfa, alphabet, state, symbol);
            state = step.target();
            if step.could_end() && on_end(at).is_break() || state == DEAD || at + length > span.end
            {
                *steps += (at - span.start + 1) as u64;
                return at;
            }
            at += length;
        }
    }

    /// The last that [`Self::ends`] would report, and how far it read.
    #[inline]
    pub fn longest_end(&mut self, node: NodeId, span: Span) -> (Option<usize>, usize) {
        let mut last = None;
        let reached = self.ends(node, span, |end| {
            last = Some(end);
            ControlFlow::Continue(())
        });
        (last, reached)
    }

    /// Appends to `ends` all that [`Self::ends`] reports, and returns how far it read.
    pub fn collect_ends(&mut self, node: NodeId, span: Span, ends: &mut Vec<usize>) -> usize {
        self.ends(node, span, |end| {
            ends.push(end);
            ControlFlow::Continue(())
        })
    }

    /// The last end of `node` that is allowed, or the first if `shortest`.
    pub fn best_end(
        &mut self,
        node: NodeId,
        span: Span,
        shortest: bool,
        is_allowed: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut best = None;
        self.ends(node, span, |end| {
            if is_allowed(end) {
                best = Some(end);
            }
            if shortest && best.is_some() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        best
    }

    /// Whether `node` matches exactly this span.
    pub fn matches(&mut self, node: NodeId, span: Span) -> bool {
        self.longest_end(node, span.clone()).0 == Some(span.end)
    }

    /// Where in `span` a match of `node` can start that ends at one of `ends`.
    pub fn starts(&mut self, node: NodeId, span: &Span, ends: &Positions) -> Positions {
        let mut starts = Positions::none(span);
        self.add_starts::<false>(node, span, ends, &mut starts);
        starts
    }

    /// The same, unless the cache overflows so often that building states is most of the work.
    pub fn starts_if_cheap(
        &mut self,
        node: NodeId,
        span: &Span,
        ends: &Positions,
    ) -> Option<Positions> {
        let mut starts = Positions::none(span);
        (self.add_starts::<true>(node, span, ends, &mut starts)).then_some(starts)
    }

    /// Returns whether it has added all.
    fn add_starts<const MAY_GIVE_UP: bool>(
        &mut self,
        node: NodeId,
        span: &Span,
        ends: &Positions,
        starts: &mut Positions,
    ) -> bool {
        let (hir, text) = (self.hir, self.text);
        let Cache {
            alphabet,
            backward: dfa,
            steps,
            ..
        } = &mut *self.cache;
        let nfa = self.nfas.get(hir, Direction::Backward);
        let mut unread = Some(span.end);
        // A byte of states takes about as long to build as a character does to read. Widening
        // the rows for a new symbol empties the cache too, which is forgiven while it is small.
        let free = memory_limit(hir) as u64 / 2;
        // With no thread alive, the scan jumps to the next place where one begins.
        while let Some(mut at) = unread
            .and_then(|at| ends.previous(at))
            .filter(|&at| at >= span.start)
        {
            if !hir.charset().is_boundary(text, at) {
                unread = at.checked_sub(1);
                continue;
            }
            let behind = alphabet.after(hir, text, at).0;
            let mut state = dfa.start(nfa, node, alphabet.side(behind));
            unread = loop {
                *steps += 1;
                if MAY_GIVE_UP && dfa.discarded > free + *steps {
                    return false;
                }
                let (symbol, length) = alphabet.before(hir, text, at);
                let step = dfa.step(nfa, alphabet, state, symbol);
                if step.could_end() {
                    starts.insert(at);
                }
                if length == 0 || at - length < span.start {
                    break None;
                }
                at -= length;
                state = match step.target() {
                    DEAD => break Some(at),
                    state if ends.contains(at) => dfa.restart(nfa, state),
                    state => state,
                };
            };
        }
        true
    }

    /// Where in `span` a match of `node` can end that begins at one of `starts`, which must all lie
    /// between characters.
    pub fn ends_from(&mut self, node: NodeId, span: &Span, starts: &Positions) -> Positions {
        let (hir, text) = (self.hir, self.text);
        let Cache {
            alphabet,
            forward: dfa,
            steps,
            ..
        } = &mut *self.cache;
        let nfa = self.nfas.get(hir, Direction::Forward);
        let mut ends = Positions::none(span);
        let mut unread = Some(span.start);
        while let Some(mut at) = unread.and_then(|at| starts.next(at)) {
            debug_assert!(hir.charset().is_boundary(text, at));
            let behind = alphabet.before(hir, text, at).0;
            let mut state = dfa.start(nfa, node, alphabet.side(behind));
            unread = loop {
                *steps += 1;
                let (symbol, length) = alphabet.after(hir, text, at);
                let step = dfa.step(nfa, alphabet, state, symbol);
                if step.could_end() {
                    ends.insert(at);
                }
                if length == 0 || at + length > span.end {
                    break None;
                }
                at += length;
                state = match step.target() {
                    DEAD => break Some(at),
                    state if starts.contains(at) => dfa.restart(nfa, state),
                    state => state,
                };
            };
        }
        ends
    }
}
