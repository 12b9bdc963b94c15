//! A pattern's nodes, and what is known of each.

use super::char_class::CharClass;
use crate::syntax::Count;
use crate::text::ByteSet;
use crate::text::{Side, Unit};
use crate::{Charset, Look, Options, Span};
use std::ops::{Index, Range};

pub(crate) type NodeId = usize;
pub(crate) type SetId = usize;

/// A pattern with its options applied. It never changes.
#[derive(Debug)]
pub(crate) struct Hir {
    pub options: Options,
    /// Each comes after its children.
    pub nodes: Vec<Node>,
    pub sets: Vec<CharClass>,
    /// The node of each group. Group 0 is the whole pattern.
    pub groups: Vec<NodeId>,
    /// The groups that a back-reference names.
    pub referenced: Vec<usize>,
    /// Those of them whose exact text every match holds a second time.
    pub recurring_groups: Vec<usize>,
    /// If only some matches begin at an anchor, a node for those and a node for the others. They are
    /// no part of the tree.
    pub split_by_anchor: Option<[NodeId; 2]>,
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
    /// The most characters, and so the most bytes of ASCII.
    pub characters: usize,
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
            characters: self.characters.saturating_add(next.characters),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            characters: self.characters.max(other.characters),
        }
    }

    pub fn times(self, count: Count) -> Self {
        let most = count.max.map_or(usize::MAX, |max| max as usize);
        Self {
            min: self.min.saturating_mul(count.min as usize),
            max: self.max.saturating_mul(most),
            characters: self.characters.saturating_mul(most),
        }
    }
}

impl Hir {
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

    #[inline]
    pub fn charset(&self) -> &Charset {
        &self.options.charset
    }

    #[inline]
    pub fn has_references(&self) -> bool {
        !self.referenced.is_empty()
    }

    pub fn has_minimal(&self) -> bool {
        self[self.root()].has_minimal
    }

    /// Whether it has no alternation, and repeats nothing but single sets.
    pub fn is_flat(&self) -> bool {
        // The nodes after the root are no part of the tree.
        self.nodes[..=self.root()]
            .iter()
            .all(|node| match node.kind {
                Kind::Alternate(_) => false,
                Kind::Repeat(body, _) => matches!(self[body].kind, Kind::Set(_)),
                _ => true,
            })
    }

    /// Whether a node holds a group that a back-reference names.
    pub fn sets_referenced_group(&self, node: NodeId) -> bool {
        (self.referenced.iter()).any(|number| self[node].groups.contains(number))
    }

    /// How the pattern's looks see a unit. What none of them can tell apart is all `Other`.
    pub fn side_of(&self, unit: Unit) -> Side {
        if !self.has_looks {
            Side::Other
        } else if self.options.record_separator.map(Unit::from) == Some(unit) {
            Side::Edge
        } else if unit == Unit::from(b'\n') && self.options.multi_line {
            Side::Newline
        } else if self.has_word_looks && self.charset().is_word(unit) {
            Side::Word
        } else {
            Side::Other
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

impl Index<NodeId> for Hir {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node]
    }
}
