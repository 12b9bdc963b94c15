//! The backtracker's agenda, and its memory of the situations it has already been in.

use crate::Span;
use crate::hash::{Map, Set};
use crate::hir::NodeId;

/// The memory is wiped at this many entries. That costs time, never correctness.
const MAX_REMEMBERED: usize = 1 << 20;

/// Where a node has to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum End {
    /// Anywhere up to here.
    Within(usize),
    Exactly(usize),
    /// Exactly here, and the automaton has shown that it can.
    Proven(usize),
}

impl End {
    /// What is proven of a node is not proven of its parts.
    pub fn unproven(self) -> Self {
        if let Self::Proven(end) = self {
            Self::Exactly(end)
        } else {
            self
        }
    }

    pub fn limit(self) -> usize {
        let (Self::Within(limit) | Self::Exactly(limit) | Self::Proven(limit)) = self;
        limit
    }

    pub fn allows(self, at: usize) -> bool {
        at == self.limit() || matches!(self, Self::Within(limit) if at < limit)
    }
}

/// Something that remains to be done at the current position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    Match(NodeId, End),
    /// Match a concatenation from the item with this index on.
    Items(NodeId, usize, End),
    /// Go on with a repetition after this many iterations.
    Iterate(NodeId, u32, End),
    CloseGroup {
        number: usize,
        start: usize,
    },
    /// Fail unless the position is past this one.
    BePast(usize),
}

/// A list of goals: an index into [`Goals::cells`], or `None` if nothing remains.
pub(super) type Agenda = Option<usize>;

#[derive(Debug)]
struct Cell {
    goal: Goal,
    rest: Agenda,
    name: Option<Name>,
}

/// Two agendas, or two sets of captures, with the same name are equal.
type Name = u64;

/// Linked lists of goals that share their tails, so a choice point saves its agenda in one word.
#[derive(Debug, Default)]
pub(super) struct Goals {
    cells: Vec<Cell>,
    last_name: Name,
    agenda_names: Map<(Goal, Option<Name>), Name>,
    capture_names: Map<(Option<Span>, Name), Name>,
    seen: Set<(Option<Name>, usize, Name)>,
}

impl Goals {
    pub fn push(&mut self, goal: Goal, rest: Agenda) -> Agenda {
        self.cells.push(Cell {
            goal,
            rest,
            name: None,
        });
        Some(self.cells.len() - 1)
    }

    pub fn split_first(&self, agenda: Agenda) -> Option<(Goal, Agenda)> {
        agenda.map(|index| (self.cells[index].goal, self.cells[index].rest))
    }

    /// The goals of an agenda, first to last.
    pub fn iter(&self, agenda: Agenda) -> impl Iterator<Item = Goal> {
        std::iter::successors(self.split_first(agenda), |&(_, rest)| {
            self.split_first(rest)
        })
        .map(|(goal, _)| goal)
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.cells.truncate(length);
    }

    /// Whether this is the first time at this position with this agenda and these captures.
    pub fn is_new(
        &mut self,
        agenda: Agenda,
        at: usize,
        captures: impl Iterator<Item = Option<Span>>,
    ) -> bool {
        if self.seen.len() + self.agenda_names.len() + self.capture_names.len() > MAX_REMEMBERED {
            self.forget();
        }
        let captures = captures.fold(0, |earlier, span| {
            self.last_name += 1;
            *self
                .capture_names
                .entry((span, earlier))
                .or_insert(self.last_name)
        });
        let agenda = self.name(agenda);
        self.seen.insert((agenda, at, captures))
    }

    pub fn forget(&mut self) {
        if !self.seen.is_empty() {
            (self.seen, self.agenda_names, self.capture_names) = Default::default();
        }
    }

    /// An agenda is as long as the pattern is deep, so this recursion is bounded.
    fn name(&mut self, agenda: Agenda) -> Option<Name> {
        let index = agenda?;
        if self.cells[index].name.is_none() {
            let key = (self.cells[index].goal, self.name(self.cells[index].rest));
            self.last_name += 1;
            self.cells[index].name = Some(*self.agenda_names.entry(key).or_insert(self.last_name));
        }
        self.cells[index].name
    }
}
