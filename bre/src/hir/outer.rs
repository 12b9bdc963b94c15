//! What every match of a node begins or ends with, or is made of.

use super::tree::{Hir, Kind, NodeId, SetId};
use crate::Look;
use crate::text::ByteSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The items of a concatenation, in the order in which they are read.
    pub fn through(self, items: &[NodeId]) -> impl Iterator<Item = NodeId> {
        (0..items.len()).map(move |index| match self {
            Self::Forward => items[index],
            Self::Backward => items[items.len() - 1 - index],
        })
    }
}

/// From `min` to `max` characters of one set, and as many as can be had.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub set: SetId,
    pub min: usize,
    /// No subject is longer than the largest number.
    pub max: usize,
}

impl Hir {
    /// The run that some items are together, as `x`, `x+`, `xx*` and `xx?x?` are.
    pub fn run_of(&self, items: &[NodeId]) -> Option<Run> {
        let part = |item: &NodeId| {
            let (body, min, max) = match self[*item].kind {
                Kind::Repeat(body, count) if !count.minimal => (body, count.min, count.max),
                _ => (*item, 1, Some(1)),
            };
            let (min, max) = (min as usize, max.map_or(usize::MAX, |max| max as usize));
            match self[body].kind {
                Kind::Set(set) => Some(Run { set, min, max }),
                _ => None,
            }
        };
        let (first, others) = items.split_first()?;
        others.iter().try_fold(part(first)?, |run, item| {
            let next = part(item).filter(|next| next.set == run.set)?;
            Some(Run {
                min: run.min + next.min,
                max: run.max.saturating_add(next.max),
                ..run
            })
        })
    }

    /// The whole pattern as a sequence.
    pub fn items(&self) -> Vec<NodeId> {
        match &self[self.root()].kind {
            Kind::Concat(items) => items.to_vec(),
            _ => vec![self.root()],
        }
    }

    /// The look that every match of a node begins with, when it is read in this direction.
    pub fn outer_look(&self, node: NodeId, direction: Direction) -> Option<Look> {
        match &self[node].kind {
            Kind::Look(look) => Some(*look),
            Kind::Group(_, body) => self.outer_look(*body, direction),
            Kind::Concat(items) => self.outer_look(direction.through(items).next()?, direction),
            Kind::Alternate(branches) => {
                let mut looks = branches
                    .iter()
                    .map(|&branch| self.outer_look(branch, direction));
                looks
                    .next()?
                    .filter(|&first| looks.all(|look| look == Some(first)))
            }
            _ => None,
        }
    }

    /// The bytes that can follow the start of a node's match, unless that can be any. The end of
    /// the subject is not among them, though `$` matches there.
    pub fn first_bytes(&self, node: NodeId) -> Option<ByteSet> {
        self.outer_bytes(node, Direction::Forward)
    }

    /// Likewise, or those that can come before its end.
    pub fn outer_bytes(&self, node: NodeId, direction: Direction) -> Option<ByteSet> {
        let mut bytes = ByteSet::default();
        (!self.add_outer_bytes(node, direction, &mut bytes)).then_some(bytes)
    }

    /// Returns whether the node can match nothing, and leave the byte to its neighbour.
    fn add_outer_bytes(&self, node: NodeId, direction: Direction, all: &mut ByteSet) -> bool {
        use Direction::{Backward, Forward};
        let (bytes, can_pass) = match (&self[node].kind, direction) {
            (Kind::Set(set), Forward) => (self.sets[*set].first_bytes(), false),
            (Kind::Set(set), Backward) => (self.sets[*set].bytes(), false),
            (Kind::Look(Look::SubjectEnd), Forward)
            | (Kind::Look(Look::SubjectStart), Backward) => {
                (self.options.record_separator.into_iter().collect(), false)
            }
            (Kind::Look(Look::LineEnd), Forward) => (ByteSet::of(b'\n'), false),
            (Kind::Look(_), _) => return true,
            (Kind::Reference { .. }, _) => (ByteSet::ALL, true),
            (Kind::Group(_, body), _) => return self.add_outer_bytes(*body, direction, all),
            (Kind::Repeat(body, count), _) => {
                return self.add_outer_bytes(*body, direction, all) || count.min == 0;
            }
            (Kind::Concat(items), _) => {
                return (direction.through(items))
                    .all(|item| self.add_outer_bytes(item, direction, all));
            }
            (Kind::Alternate(branches), _) => {
                let passable = branches
                    .iter()
                    .filter(|&&branch| self.add_outer_bytes(branch, direction, all));
                return passable.count() > 0;
            }
        };
        *all = all.union(bytes);
        can_pass
    }
}
