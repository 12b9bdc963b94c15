//! Matches a segment: successive items that set no referenced group.
//!
//! Its references then stand for known texts, so it is regular, and one pass for each item carries a
//! whole set of positions through it. Trying item after item would multiply their ends instead.
//!
//! - **Matches:** a run of items of a concatenation, given the groups so far.
//! - **Costs:** a scan for each item, and a comparison for each position from which a reference is
//!   tried.
//! - **Gives up:** at the work limit.

use super::goals::{End, Goal};
use super::machine::{Machine, Order};
use super::stacks::{Alternatives, Stacks};
use crate::automata::Positions;
use crate::hir::Direction;
use crate::hir::{Kind, NodeId};
use crate::trace::{BestAttempt, Tracer};
use crate::{Matcher, Span, WorkLimitReached};
use memchr::memmem;
use std::ops::ControlFlow;

/// In less text than this, trying the items one by one is as quick.
const SHORTEST_TEXT: usize = 64;
/// Searching for a text or clearing a set passes this many bytes for the price of one step.
const BYTES_PER_STEP: usize = 32;
/// A repeated reference takes a pass for each iteration.
const MAX_ITERATIONS: u32 = 4;

impl Machine<'_, '_, '_> {
    /// How many of `items` to take as a segment, if that is worth it.
    pub fn segment_length(&self, items: &[NodeId], end: End) -> Option<usize> {
        let hir = self.hir();
        let is_short = end.limit() - self.at < SHORTEST_TEXT;
        // A trace shows each try, and a forced backtracker is there to be tested.
        if is_short && (self.tracer.is_on() || hir.options.matcher != Matcher::Backtracker) {
            return None;
        }
        let is_regular =
            |&&item: &&NodeId| !hir.sets_referenced_group(item) && self.takes_few_passes(item);
        let length = items.iter().take_while(is_regular).count();
        let varies = |&item: &NodeId| {
            !matches!(hir[item].kind, Kind::Reference { .. }) && hir[item].width.fixed().is_none()
        };
        (length > 1 && items[..length].iter().any(varies)).then_some(length)
    }

    fn takes_few_passes(&self, node: NodeId) -> bool {
        match &self.hir()[node].kind {
            _ if !self.hir()[node].has_reference => true,
            Kind::Group(_, body) => self.takes_few_passes(*body),
            Kind::Concat(parts) | Kind::Alternate(parts) => {
                parts.iter().all(|&part| self.takes_few_passes(part))
            }
            Kind::Repeat(body, count) => {
                count.max.is_some_and(|max| max <= MAX_ITERATIONS)
                    && self.hir()[node].states <= self.hir().nodes.len() * MAX_ITERATIONS as usize
                    && self.takes_few_passes(*body)
            }
            _ => true,
        }
    }

    /// `rest` is what follows the segment in the concatenation `node`, which is to end at `end`.
    pub fn match_segment(
        &mut self,
        node: NodeId,
        items: &[NodeId],
        rest: Option<Goal>,
        end: End,
    ) -> Result<bool, WorkLimitReached> {
        let span = self.at..end.limit();
        if !items.iter().all(|&item| self.may_recur(item, &span)) {
            return Ok(false);
        }
        let ends = match (rest, end) {
            (None, End::Exactly(_) | End::Proven(_)) if self.order == Order::Preference => {
                Positions::end_of(&span)
            }
            _ => self.through_all(
                items,
                Positions::only(span.start, &span),
                &span,
                Direction::Forward,
            ),
        };
        let ends = ends.iter().filter(|&at| rest.is_some() || end.allows(at));
        if let Some(rest) = rest {
            self.then(rest);
        }
        if self.order == Order::Any {
            let height = self.stacks.ends.len();
            if self.is_at_last_text() {
                self.stacks
                    .ends
                    .extend(ends.last().filter(|&at| Some(at) > self.end_to_beat));
            } else {
                self.stacks.ends.extend(ends);
            }
            return Ok(self.choose(node, Alternatives::SegmentEnds(height)));
        }
        let mut viable = Positions::none(&span);
        let mut stacks = Stacks::default();
        for at in ends {
            if rest.is_none() && !matches!(end, End::Within(_))
                || self.can_finish_from(at, &mut stacks)?
            {
                viable.insert(at);
            }
        }
        Ok(self.divide(items, viable, &span))
    }

    /// Whether the agenda consumes no more text, so that only the furthest end matters.
    fn is_at_last_text(&self) -> bool {
        (self.stacks.goals.iter(self.agenda)).all(|goal| matches!(goal, Goal::CloseGroup { .. }))
    }

    /// False if an item is a reference whose text is nowhere in the span. That is far quicker to
    /// find out than anything else.
    fn may_recur(&mut self, item: NodeId, span: &Span) -> bool {
        let (hir, text) = (self.hir(), self.automata.text);
        let Kind::Reference { group, .. } = hir[item].kind else {
            return true;
        };
        self.automata.cache.steps += (span.len() / BYTES_PER_STEP) as u64;
        self.stacks.captures[group].clone().is_some_and(|captured| {
            hir.options.ignore_case || memmem::find(&text[span.clone()], &text[captured]).is_some()
        })
    }

    /// Whether the agenda can be completed from a position, by a search of its own.
    fn can_finish_from(
        &mut self,
        at: usize,
        stacks: &mut Stacks,
    ) -> Result<bool, WorkLimitReached> {
        stacks.reset(0);
        stacks.captures.clone_from(&self.stacks.captures);
        let goals: Vec<_> = self.stacks.goals.iter(self.agenda).collect();
        let agenda = goals
            .into_iter()
            .rfold(None, |rest, goal| stacks.goals.push(goal, rest));
        let mut machine = Machine {
            automata: self.automata,
            tracer: &mut Tracer::default(),
            best_attempt: &mut BestAttempt::default(),
            stacks,
            order: Order::Any,
            at,
            agenda,
            start: self.start,
            horizon: self.horizon,
            last_step: self.last_step,
            end_to_beat: None,
        };
        let mut can_finish = false;
        machine.run(|_| {
            can_finish = true;
            ControlFlow::Break(())
        })?;
        Ok(can_finish)
    }

    /// Gives each item the longest span that lets the segment reach one of `ends`. No later
    /// reference can see inside them, so this choice is never gone back on.
    fn divide(&mut self, items: &[NodeId], ends: Positions, span: &Span) -> bool {
        let mut remainders = vec![ends];
        for &item in items[1..].iter().rev() {
            let later = &remainders[remainders.len() - 1];
            remainders.push(self.through(item, later, span, Direction::Backward));
        }
        let (mut at, mut goals) = (span.start, Vec::new());
        for (&item, allowed) in items.iter().zip(remainders.iter().rev()) {
            let ends = self.through(item, &Positions::only(at, span), span, Direction::Forward);
            let Some(end) = ends.iter().filter(|&end| allowed.contains(end)).last() else {
                return false;
            };
            goals.push(Goal::Match(
                item,
                if self.hir()[item].has_reference {
                    End::Exactly(end)
                } else {
                    End::Proven(end)
                },
            ));
            at = end;
        }
        goals.into_iter().rev().for_each(|goal| self.then(goal));
        true
    }

    fn through_all(
        &mut self,
        items: &[NodeId],
        from: Positions,
        span: &Span,
        direction: Direction,
    ) -> Positions {
        let step = |from, &item: &NodeId| self.through(item, &from, span, direction);
        match direction {
            Direction::Forward => items.iter().fold(from, step),
            Direction::Backward => items.iter().rfold(from, step),
        }
    }

    /// The positions at the other end of the matches of `node` that have one end in `from`.
    fn through(
        &mut self,
        node: NodeId,
        from: &Positions,
        span: &Span,
        direction: Direction,
    ) -> Positions {
        let hir = self.hir();
        self.automata.cache.steps += (span.len() / (8 * BYTES_PER_STEP)) as u64;
        let mut reached = Positions::none(span);
        match &hir[node].kind {
            Kind::Reference { group, .. } => {
                if let Some(captured) = self.stacks.captures[*group].clone() {
                    self.through_text(captured, from, span, direction, &mut reached);
                }
            }
            Kind::Group(_, body) if hir[node].has_reference => {
                return self.through(*body, from, span, direction);
            }
            Kind::Concat(items) if hir[node].has_reference => {
                return self.through_all(items, from.clone(), span, direction);
            }
            Kind::Alternate(branches) if hir[node].has_reference => {
                for &branch in branches {
                    reached.add_all(&self.through(branch, from, span, direction));
                }
            }
            Kind::Repeat(body, count) if hir[node].has_reference => {
                let mut current = from.clone();
                for done in 0..=count.max.unwrap_or(count.min) {
                    if done > 0 {
                        current = self.through(*body, &current, span, direction);
                    }
                    if done >= count.min {
                        reached.add_all(&current);
                    }
                }
            }
            _ if direction == Direction::Forward => {
                return self.automata.ends_from(node, span, from);
            }
            _ => return self.automata.starts(node, span, from),
        }
        reached
    }

    fn through_text(
        &mut self,
        captured: Span,
        from: &Positions,
        span: &Span,
        direction: Direction,
        reached: &mut Positions,
    ) {
        let (hir, text) = (self.hir(), self.automata.text);
        let (charset, wanted) = (hir.charset(), &text[captured]);
        let finder = (!hir.options.ignore_case).then(|| memmem::Finder::new(wanted));
        let mut at = span.start;
        loop {
            // Skip in turn to the next position of interest and to the next occurrence.
            if direction == Direction::Forward {
                at = from.next(at).unwrap_or(usize::MAX);
            }
            let Some(rest) = text.get(at..span.end) else {
                return;
            };
            let Some(skipped) = finder.as_ref().map_or(Some(0), |finder| finder.find(rest)) else {
                return;
            };
            at += skipped;
            self.automata.cache.steps += (1 + (skipped + wanted.len()) / BYTES_PER_STEP) as u64;
            if self.automata.cache.steps > self.last_step {
                return;
            }
            if charset.is_boundary(text, at)
                && let Some(length) =
                    charset.prefix_length(&text[at..], wanted, hir.options.ignore_case)
                && at + length <= span.end
            {
                let (near, far) = if direction == Direction::Forward {
                    (at, at + length)
                } else {
                    (at + length, at)
                };
                if from.contains(near) {
                    reached.insert(far);
                }
            }
            at += 1;
        }
    }
}
