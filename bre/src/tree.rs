//! The analysed form of a pattern, which every matcher works from.

use crate::byte_set::ByteSet;
use crate::char_set::CharSet;
use crate::syntax::Count;
use crate::{Look, Span};
use std::ops::{Index, Range};

pub(crate) type NodeId = usize;
pub(crate) type SetId = usize;

/// A pattern's nodes, each after its children.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub nodes: Vec<Node>,
    pub sets: Vec<CharSet>,
    /// The node of each group. Group 0 is the whole pattern.
    pub groups: Vec<NodeId>,
    /// The groups that a back-reference names.
    pub referenced: Vec<usize>,
    pub has_looks: bool,
    pub has_word_looks: bool,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    /// Where it stands in the pattern.
    pub span: Span,
    pub width: Width,
    /// The numbers of the groups at or below this node.
    pub groups: Range<usize>,
    /// An upper bound on the NFA states that it needs.
    pub states: usize,
    pub has_reference: bool,
    pub has_minimal: bool,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Set(SetId),
    Look(Look),
    /// Automata match `relaxed` in its place, without its looks. That accepts all that the
    /// reference could.
    Reference {
        group: usize,
        relaxed: NodeId,
    },
    Group(usize, NodeId),
    Concat(Vec<NodeId>),
    Alternate(Vec<NodeId>),
    Repeat(NodeId, Count),
}

/// Bounds on the bytes that a node matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Width {
    pub min: usize,
    /// `usize::MAX` if there is no bound.
    pub max: usize,
}

impl Node {
    pub fn is_minimal_repetition(&self) -> bool {
        matches!(self.kind, Kind::Repeat(_, Count { minimal: true, .. }))
    }
}

impl Width {
    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    pub fn times(self, count: Count) -> Self {
        let most = count.max.map_or(usize::MAX, |max| max as usize);
        Self {
            min: self.min.saturating_mul(count.min as usize),
            max: self.max.saturating_mul(most),
        }
    }
}

impl Tree {
    pub fn root(&self) -> NodeId {
        self.groups[0]
    }

    /// The number of the group that a node is, if it is one.
    pub fn group_number(&self, node: NodeId) -> Option<usize> {
        match self[node].kind {
            Kind::Group(number, _) => Some(number),
            _ => None,
        }
    }

    /// Whether there is a minimal repetition strictly below a node.
    pub fn has_minimal_inside(&self, node: NodeId) -> bool {
        match self[node].kind {
            Kind::Repeat(body, _) => self[body].has_minimal,
            _ => self[node].has_minimal,
        }
    }

    /// Every byte that can occur in a match of a node, and perhaps more.
    pub fn bytes(&self, node: NodeId) -> ByteSet {
        match &self[node].kind {
            Kind::Set(set) => self.sets[*set].bytes(),
            Kind::Look(_) => ByteSet::default(),
            Kind::Reference { relaxed: body, .. }
            | Kind::Group(_, body)
            | Kind::Repeat(body, _) => self.bytes(*body),
            Kind::Concat(parts) | Kind::Alternate(parts) => parts
                .iter()
                .fold(ByteSet::default(), |all, &part| all.union(self.bytes(part))),
        }
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node]
    }
}
