//! Minimal repetitions, which leave the end of the match open until the parts are fixed.
//!
//! A node that holds one has no preference of its own: its parts choose, from the left. A minimal
//! repetition takes the shortest span that lets the rest match, and a part without any the longest.
//! An alternation takes the branch whose own choice ends last, and a repetition goes on for as
//! long as it can take a non-empty iteration.

use crate::Span;
use crate::hash::Map;
use crate::marks::Marks;
use crate::simulate::Ending;
use crate::split::Splitter;
use crate::syntax::Count;
use crate::trace::Rule;
use crate::tree::{Kind, NodeId};
use std::ops::Range;

/// An index into [`Remainders::marks`].
type MarksId = usize;
const FINAL_ENDS: MarksId = 0;

/// Where what follows each part can start. One value serves every match in a subject.
#[derive(Debug)]
pub(crate) struct Remainders {
    span: Span,
    marks: Vec<Marks>,
    /// For a node that may end at some marks, where each item or iteration may end, last first.
    stages: Map<(NodeId, MarksId), Range<MarksId>>,
}

impl Remainders {
    /// For matches within `span` that may end at `ends`.
    pub fn new(span: Span, ends: Marks) -> Self {
        Self {
            span,
            marks: vec![ends],
            stages: Map::default(),
        }
    }
}

/// The spans chosen so far. They are recorded only once no other branch can win.
type Parts = Vec<(NodeId, Span)>;

impl Splitter<'_, '_, '_> {
    /// Finds the end and the groups of the match that begins at `start`.
    pub fn match_with_minimal(
        &mut self,
        start: usize,
        remainders: &mut Remainders,
    ) -> Option<usize> {
        let mut parts = Parts::new();
        let end = self.choose(
            self.tree().root(),
            start,
            FINAL_ENDS,
            remainders,
            &mut parts,
        )?;
        self.record(parts).map(|()| end)
    }

    /// As [`Self::split`], for a node with a minimal repetition inside.
    pub fn split_around_minimal(&mut self, node: NodeId, span: Span) -> Option<()> {
        let mut remainders = Remainders::new(span.clone(), Marks::end_of(&span));
        let mut parts = Parts::new();
        self.choose_parts(node, span.start, FINAL_ENDS, &mut remainders, &mut parts)?;
        self.record(parts)
    }

    fn record(&mut self, parts: Parts) -> Option<()> {
        for (node, span) in parts {
            match self
                .tree()
                .group_number(node)
                .filter(|_| self.tree()[node].has_minimal)
            {
                Some(number) if self.wants(node) => self.groups[number] = Some(span),
                _ => self.split(node, span)?,
            }
        }
        Some(())
    }

    /// The end that `node` prefers among those allowed.
    fn choose(
        &mut self,
        node: NodeId,
        at: usize,
        allowed: MarksId,
        remainders: &mut Remainders,
        parts: &mut Parts,
    ) -> Option<usize> {
        let rule = match &self.tree()[node] {
            node if node.is_minimal_repetition() => Rule::Shortest,
            node if !node.has_minimal => Rule::LongestItem,
            _ => return self.choose_parts(node, at, allowed, remainders, parts),
        };
        let end = self.choose_end(
            node,
            at..remainders.span.end,
            &remainders.marks[allowed],
            rule,
        )?;
        parts.push((node, at..end));
        Some(end)
    }

    fn choose_parts(
        &mut self,
        node: NodeId,
        at: usize,
        allowed: MarksId,
        remainders: &mut Remainders,
        parts: &mut Parts,
    ) -> Option<usize> {
        match &self.tree()[node].kind {
            Kind::Group(_, body) => {
                let end = self.choose(*body, at, allowed, remainders, parts)?;
                parts.push((node, at..end));
                Some(end)
            }
            Kind::Concat(items) => {
                let stages = self.stages(node, allowed, remainders);
                let mut staged = items.iter().zip(stages.rev());
                staged.try_fold(at, |at, (&item, ends)| {
                    self.choose(item, at, ends, remainders, parts)
                })
            }
            Kind::Alternate(branches) => {
                let choices = branches.iter().filter_map(|&branch| {
                    let mut own = Parts::new();
                    Some((self.choose(branch, at, allowed, remainders, &mut own)?, own))
                });
                let (end, own) =
                    choices.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
                parts.extend(own);
                Some(end)
            }
            Kind::Repeat(body, count) => {
                let stages = self.stages(node, allowed, remainders);
                let (end, last) = self.iterate(*body, *count, at, stages, remainders)?;
                parts.extend(last);
                remainders.marks[allowed].contains(end).then_some(end)
            }
            Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => None,
        }
    }

    /// Returns the end of a repetition and the parts of its last iteration.
    fn iterate(
        &mut self,
        body: NodeId,
        count: Count,
        mut at: usize,
        stages: Range<MarksId>,
        remainders: &mut Remainders,
    ) -> Option<(usize, Parts)> {
        let (mut done, mut last) = (0, Parts::new());
        while count.allows_more_than(done) {
            let allowed = stages
                .end
                .saturating_sub(done as usize + 1)
                .max(stages.start);
            let is_required = done < count.min;
            let choose_freely = |splitter: &mut Self, remainders: &mut Remainders| {
                let mut parts = Parts::new();
                Some((
                    splitter.choose(body, at, allowed, remainders, &mut parts)?,
                    parts,
                ))
            };
            let iteration = if is_required || self.tree()[body].width.min > 0 {
                choose_freely(self, remainders)
            } else {
                self.choose_non_empty(body, at, allowed, remainders)
            };
            (at, last) = match iteration {
                Some(iteration) => iteration,
                None if is_required => return None,
                // As anywhere, an empty iteration counts when it is the only one.
                None if done == 0 && !count.minimal => {
                    return choose_freely(self, remainders).or(Some((at, last)));
                }
                None => break,
            };
            done = done.saturating_add(1);
        }
        Some((at, last))
    }

    fn choose_non_empty(
        &mut self,
        body: NodeId,
        at: usize,
        allowed: MarksId,
        remainders: &Remainders,
    ) -> Option<(usize, Parts)> {
        let mut ends = Vec::new();
        self.automata
            .collect_ends(body, at..remainders.span.end, &mut ends);
        ends.retain(|&end| end > at && remainders.marks[allowed].contains(end));
        let span = at..*ends.last()?;
        let mut marks = Marks::none(&span);
        ends.into_iter().for_each(|end| marks.insert(end));
        let mut parts = Parts::new();
        let end = self.choose(
            body,
            at,
            FINAL_ENDS,
            &mut Remainders::new(span, marks),
            &mut parts,
        )?;
        Some((end, parts))
    }

    fn stages(
        &mut self,
        node: NodeId,
        allowed: MarksId,
        remainders: &mut Remainders,
    ) -> Range<MarksId> {
        let Remainders {
            span,
            marks,
            stages,
        } = remainders;
        let build = || {
            let first = marks.len();
            marks.push(marks[allowed].clone());
            match self.tree()[node].kind {
                Kind::Concat(ref items) => {
                    for &item in items[1..].iter().rev() {
                        marks.push(self.automata.starts(item, span, &marks[marks.len() - 1]));
                    }
                }
                Kind::Repeat(body, count) => {
                    if count.max.is_none() {
                        let ending = Ending::Tiling(&marks[allowed]);
                        let tiles = self.automata.longest_matches(body, span, ending);
                        tiles
                            .iter()
                            .for_each(|tile| marks[first].insert(tile.start));
                    }
                    for done in (1..count.max.unwrap_or(count.min)).rev() {
                        let mut starts = self.automata.starts(body, span, &marks[marks.len() - 1]);
                        if done >= count.min {
                            starts.add_all(&marks[allowed]);
                        }
                        marks.push(starts);
                    }
                }
                _ => {}
            }
            first..marks.len()
        };
        stages.entry((node, allowed)).or_insert_with(build).clone()
    }
}
