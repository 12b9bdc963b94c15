//! The POSIX rule for groups: divides a known match among the parts of the pattern, top-down.
//!
//! A backward scan marks where the remainder can start, and a forward scan takes the last marked
//! place where the item can end. Only a repetition's last iteration is divided further, so each
//! node is visited once.
//!
//! First, though, each part takes its longest match with no regard to the rest. If the parts then
//! fill the span, none could be longer, and so that is the answer.
//!
//! - **Matches:** any pattern without back-references or minimal repetitions, on a span that it matches.
//! - **Costs:** a few scans of the span for each level of nesting, so the time is linear.
//! - **Gives up:** never.

use crate::Span;
use crate::automata::Automata;
use crate::automata::Ending;
use crate::automata::Positions;
use crate::hir::{Hir, Kind, NodeId, Width};
use crate::syntax::Count;
use crate::trace::{Event, Rule, Tracer};

/// How many of a repetition's iterations explain themselves. Each costs a scan of its own.
const EXPLAINED_ITERATIONS: usize = 16;
const MOST_GREEDY_ITEMS: usize = 24;

/// Finds the groups of a match. A method that returns `None` was given a span that its node does
/// not match, which a sound caller never does.
pub(crate) struct Splitter<'s, 'a, 't> {
    pub automata: &'s mut Automata<'a>,
    pub tracer: &'s mut Tracer<'t>,
    /// The groups to find. Any beyond its length are not wanted.
    pub groups: &'s mut [Option<Span>],
}

impl<'a> Splitter<'_, 'a, '_> {
    fn hir(&self) -> &'a Hir {
        self.automata.hir
    }

    fn wants(&self, node: NodeId) -> bool {
        let groups = &self.hir()[node].groups;
        !groups.is_empty() && groups.start < self.groups.len()
    }

    /// Records the groups of `node`, which matches exactly `span`.
    pub fn split(&mut self, node: NodeId, span: Span) -> Option<()> {
        if !self.wants(node) {
            return Some(());
        }
        debug_assert!(
            (self.hir()[node].width.min..=self.hir()[node].width.max).contains(&span.len())
        );
        match &self.hir()[node].kind {
            Kind::Group(number, body) => {
                self.groups[*number] = Some(span.clone());
                self.split(*body, span)
            }
            Kind::Concat(items) => self.concat(items, span),
            Kind::Alternate(branches) => self.alternate(branches, span),
            Kind::Repeat(body, count) => {
                if let Some(last) = self.last_iteration(*body, *count, span.clone()) {
                    self.split(*body, last.clone())?;
                    if self.tracer.is_on() {
                        self.explain_resets(node, *body, *count, span.start, last);
                    }
                }
                Some(())
            }
            Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => Some(()),
        }
    }

    fn concat(&mut self, items: &[NodeId], span: Span) -> Option<()> {
        let hir = self.hir();
        let last_wanted = items.iter().rposition(|&item| self.wants(item))?;
        if !self.tracer.is_on()
            && let Some(ends) = self.greedy_ends(items, &span)
        {
            let starts = std::iter::once(span.start).chain(ends);
            return (items[..=last_wanted].iter().zip(starts.zip(ends)))
                .try_for_each(|(&item, (start, end))| self.split(item, start..end));
        }
        let last_variable = items
            .iter()
            .rposition(|&item| hir[item].width.fixed().is_none());
        // `remainders[n]` marks where the last `n` items can start. They are made on demand.
        let mut remainders = Vec::new();
        let mut at = span.start;
        for (index, &item) in items[..=last_wanted].iter().enumerate() {
            let rest = &items[index + 1..];
            let end = if let Some(width) = hir[item].width.fixed() {
                at + width
            } else if Some(index) == last_variable {
                span.end
                    - rest
                        .iter()
                        .map(|&item| hir[item].width)
                        .fold(Width::default(), Width::then)
                        .min
            } else {
                self.end_of_item(item, rest, at..span.end, &mut remainders)?
            };
            self.split(item, at..end)?;
            at = end;
        }
        Some(())
    }

    /// The end of each item's longest match after the one before, if the last is that of the span.
    fn greedy_ends(&mut self, items: &[NodeId], span: &Span) -> Option<[usize; MOST_GREEDY_ITEMS]> {
        let (hir, text) = (self.hir(), self.automata.text);
        let is_variable = |&&item: &&NodeId| hir[item].width.fixed().is_none();
        // With one variable item, the widths alone give the ends.
        items.iter().filter(is_variable).nth(1)?;
        let (mut ends, mut at) = ([0; MOST_GREEDY_ITEMS], span.start);
        for (&item, end) in items.iter().zip(ends.get_mut(..items.len())?) {
            at = match hir[item].kind {
                Kind::Set(set) if at < span.end && text[at].is_ascii() => {
                    hir.sets[set].narrow.contains(text[at]).then_some(at + 1)?
                }
                _ => self.automata.longest_end(item, at..span.end).0?,
            };
            *end = at;
        }
        (at == span.end).then_some(ends)
    }

    /// Likewise the last iteration. It fails if reading past their ends would make it quadratic.
    fn last_greedy_iteration(&mut self, body: NodeId, count: Count, span: &Span) -> Option<Span> {
        let (mut last, mut iterations, mut budget) =
            (span.start..span.start, 0, 2 * span.len() + 64);
        while last.end < span.end {
            let (end, reached) = self.automata.longest_end(body, last.end..span.end);
            last = last.end..end.filter(|&end| end > last.end)?;
            (iterations, budget) = (iterations + 1, budget.checked_sub(reached - last.end)?);
        }
        (count.min as usize..=count.max.map_or(usize::MAX, |max| max as usize))
            .contains(&iterations)
            .then_some(last)
    }

    fn end_of_item(
        &mut self,
        item: NodeId,
        rest: &[NodeId],
        span: Span,
        remainders: &mut Vec<Positions>,
    ) -> Option<usize> {
        if remainders.is_empty() {
            // Most items can end in one place only, which spares the backward scans.
            let first = self.automata.best_end(item, span.clone(), true, |_| true)?;
            if self
                .automata
                .best_end(item, span.clone(), true, |end| end > first)
                .is_none()
            {
                return Some(first);
            }
            remainders.push(Positions::end_of(&span));
            for (done, &later) in rest.iter().rev().enumerate() {
                remainders.push(self.automata.starts(later, &span, &remainders[done]));
            }
        }
        self.choose_end(item, span, &remainders[rest.len()], Rule::LongestItem)
    }

    /// The end of `node` that a rule prefers among those allowed.
    fn choose_end(
        &mut self,
        node: NodeId,
        span: Span,
        allowed: &Positions,
        rule: Rule,
    ) -> Option<usize> {
        let is_allowed = |end| allowed.contains(end);
        let end = self
            .automata
            .best_end(node, span.clone(), false, is_allowed)?;
        if self.tracer.is_on() {
            let mut ends = Vec::new();
            self.automata.collect_ends(node, span.clone(), &mut ends);
            // An empty iteration does not compete with one that makes progress.
            ends.retain(|&end| {
                is_allowed(end) && (rule != Rule::LongestIteration || end > span.start)
            });
            self.tracer
                .choice(self.hir(), node, span.start..end, ends, rule);
        }
        Some(end)
    }

    fn alternate(&mut self, branches: &[NodeId], span: Span) -> Option<()> {
        let hir = self.hir();
        let mut fitting = branches.iter().copied().filter(|&branch| {
            let Width { min, max, .. } = hir[branch].width;
            (min..=max).contains(&span.len()) && self.automata.matches(branch, span.clone())
        });
        let first = fitting.next()?;
        if self.tracer.is_on() {
            let all = std::iter::once(first).chain(fitting);
            let branches: Vec<_> = all.map(|branch| hir[branch].span.clone()).collect();
            if branches.len() > 1 {
                self.tracer.emit(Event::Branches {
                    text: span.clone(),
                    branches,
                });
            }
        }
        self.split(first, span)
    }

    /// The span of the last iteration, or `None` if there is no iteration.
    fn last_iteration(&mut self, body: NodeId, count: Count, span: Span) -> Option<Span> {
        if span.is_empty() {
            let is_taken = count.allows_more_than(0);
            return (is_taken && self.automata.matches(body, span.clone())).then_some(span);
        }
        if count.max == Some(1) {
            return Some(span);
        }
        if let Some(width) = self.hir()[body].width.fixed() {
            return Some(span.end - width..span.end);
        }
        if !self.tracer.is_on()
            && let Some(last) = self.last_greedy_iteration(body, count, &span)
        {
            return Some(last);
        }
        // The best division with no regard to the count is the best of all, if the count allows it.
        let tiles =
            self.automata
                .longest_matches(body, &span, Ending::Tiling(&Positions::end_of(&span)));
        let (iterations, last) = follow_tiles(&tiles, span.start)?;
        let nothing = span.end..span.end;
        let is_short = iterations < count.min as usize;
        if count.max.is_some_and(|max| iterations > max as usize)
            || is_short && !self.automata.matches(body, nothing.clone())
        {
            return self.last_counted_iteration(body, count, span, &tiles);
        }
        if self.tracer.is_on() {
            self.explain_iterations(body, &span, &tiles);
        }
        Some(if is_short { nothing } else { last })
    }

    /// Reports each group that an earlier iteration set and the last one left unset.
    fn explain_resets(
        &mut self,
        node: NodeId,
        body: NodeId,
        mut count: Count,
        start: usize,
        last: Span,
    ) {
        let hir = self.hir();
        let mut unset: Vec<_> = hir[body]
            .groups
            .clone()
            .filter(|&number| self.groups.get(number) == Some(&None))
            .collect();
        let mut end = last.start;
        for _ in 0..EXPLAINED_ITERATIONS {
            if unset.is_empty() || end == start {
                return;
            }
            (count.min, count.max) = (
                count.min.saturating_sub(1),
                count.max.map(|max| max.saturating_sub(1).max(1)),
            );
            let groups = &mut vec![None; self.groups.len()];
            let mut silent = Splitter {
                automata: self.automata,
                tracer: &mut Tracer::default(),
                groups,
            };
            let Some(earlier) = silent.last_iteration(body, count, start..end) else {
                return;
            };
            end = earlier.start;
            silent.split(body, earlier);
            unset.retain(|&group| {
                let Some(earlier) = groups[group].clone() else {
                    return true;
                };
                self.tracer.emit(Event::Reset {
                    pattern: hir[node].span.clone(),
                    group,
                    earlier,
                    last: last.clone(),
                });
                false
            });
        }
    }

    fn explain_iterations(&mut self, body: NodeId, span: &Span, tiles: &[Span]) -> Option<()> {
        let allowed = tile_starts(tiles, span);
        let mut at = span.start;
        for _ in 0..EXPLAINED_ITERATIONS {
            at = self.choose_end(body, at..span.end, &allowed, Rule::LongestIteration)?;
        }
        Some(())
    }

    /// Treats each counted iteration as an item of a concatenation.
    fn last_counted_iteration(
        &mut self,
        body: NodeId,
        count: Count,
        span: Span,
        tiles: &[Span],
    ) -> Option<Span> {
        let counted = count.max.unwrap_or(count.min);
        let mut remainders = vec![if count.max.is_some() {
            Positions::end_of(&span)
        } else {
            tile_starts(tiles, &span)
        }];
        for done in (1..counted).rev() {
            let mut starts = self.automata.starts(body, &span, remainders.last()?);
            if done >= count.min {
                starts.insert(span.end);
            }
            remainders.push(starts);
        }
        let mut last = span.start..span.start;
        for (done, allowed) in remainders.iter().rev().enumerate() {
            if last.end == span.end && done >= count.min as usize {
                break;
            }
            last = last.end
                ..self.choose_end(body, last.end..span.end, allowed, Rule::LongestIteration)?;
        }
        follow_tiles(tiles, last.end)
            .map(|(_, last)| last)
            .or(Some(last))
    }
}

/// Goes from tile to tile, and returns how many there were and the last.
fn follow_tiles(tiles: &[Span], start: usize) -> Option<(usize, Span)> {
    let (mut count, mut last) = (0, start..start);
    for tile in tiles.iter().rev() {
        if tile.start == last.end {
            (count, last) = (count + 1, tile.clone());
        }
    }
    (count > 0).then_some((count, last))
}

/// Where any number of iterations can start and reach the end of the span.
fn tile_starts(tiles: &[Span], span: &Span) -> Positions {
    let mut starts = Positions::end_of(span);
    tiles.iter().for_each(|tile| starts.insert(tile.start));
    starts
}
