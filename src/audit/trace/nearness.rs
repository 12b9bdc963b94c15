//! How near a subject that fails came to matching, found at the cost of about one quick search.
//!
//! A pattern's *length* is the fewest characters and closing anchors that a match passes. A subject's
//! *reach* is the length of the longest beginning of the pattern that it matches. Each beginning is
//! a regex of its own, so one search tells whether a subject beats the samples kept so far.

use super::outline::{self, Kind, Node};
use bre::trace::Meaning;
use bre::{Look, Regex, Searcher};

/// Counts can make a short pattern very long. Its beginnings are tried up to this length.
const LONGEST_BEGINNING: usize = 500;
/// Fewer characters than this match by chance.
const SHORTEST_NEAR_MISS: usize = 3;

pub struct Gauge<'r> {
    regex: &'r Regex,
    outline: Option<Node>,
    length: usize,
    /// The least reach that is still of interest, and the beginning of that length.
    floor: usize,
    probe: Option<Searcher>,
}

impl<'r> Gauge<'r> {
    pub fn new(regex: &'r Regex) -> Self {
        let outline = outline::of(regex);
        Self {
            regex,
            length: outline.as_ref().map_or(0, length).min(LONGEST_BEGINNING),
            outline,
            floor: 0,
            probe: None,
        }
    }

    /// The least reach of a near miss: three quarters of the way.
    pub fn near_reach(&self) -> usize {
        (3 * self.length).div_ceil(4).max(SHORTEST_NEAR_MISS)
    }

    pub fn raise_floor(&mut self, floor: usize) {
        if floor > self.floor {
            (self.floor, self.probe) = (floor, self.beginning(floor));
        }
    }

    pub fn reaches_floor(&mut self, text: &[u8]) -> bool {
        self.floor == 0 || is_match(self.probe.as_mut(), text)
    }

    /// The reach of a subject that reaches the floor.
    pub fn reach(&self, text: &[u8]) -> usize {
        let (mut reached, mut missed) = (self.floor, self.length);
        while reached + 1 < missed {
            let middle = reached.midpoint(missed);
            if is_match(self.beginning(middle).as_mut(), text) {
                reached = middle;
            } else {
                missed = middle;
            }
        }
        reached
    }

    /// `None` if it is the whole, or has lost a group that it refers to.
    fn beginning(&self, wanted: usize) -> Option<Searcher> {
        let (outline, mut pattern) = (
            self.outline.as_ref().filter(|_| wanted < self.length)?,
            Vec::new(),
        );
        write_beginning(outline, wanted, self.regex.pattern(), &mut pattern);
        Some(Regex::new(&pattern, self.regex.options()).ok()?.searcher())
    }
}

fn is_match(searcher: Option<&mut Searcher>, text: &[u8]) -> bool {
    searcher.is_some_and(|searcher| searcher.search(text).is_match() == Ok(true))
}

fn length(node: &Node) -> usize {
    match &node.kind {
        Kind::Atom(Meaning::Look(Look::SubjectStart | Look::LineStart | Look::WordStart)) => 0,
        Kind::Atom(_) => 1,
        Kind::Sequence(items) => items.iter().map(length).fold(0, usize::saturating_add),
        Kind::Choice(branches) => branches.iter().map(length).min().unwrap_or(0),
        Kind::Group(_, body) => length(body),
        Kind::Repeat { body, min, .. } => length(body).saturating_mul(*min as usize),
    }
}

fn write_beginning(node: &Node, wanted: usize, pattern: &[u8], out: &mut Vec<u8>) {
    let mut write_items = |items: &mut dyn Iterator<Item = &Node>| {
        let mut left = Some(wanted);
        for item in items {
            let Some(wanted) = left else { break };
            left = wanted.checked_sub(length(item));
            if left.is_some() || wanted > 0 {
                write_beginning(item, wanted, pattern, out);
            }
        }
    };
    match &node.kind {
        // At the end of a BRE it would be an anchor.
        Kind::Atom(Meaning::Literal) if pattern[node.span.clone()] == *b"$" => out.extend(b"[$]"),
        Kind::Sequence(items) => write_items(&mut items.iter()),
        Kind::Repeat { body, min, .. } if wanted < length(node) => {
            write_items(&mut std::iter::repeat_n(&**body, *min as usize));
        }
        Kind::Choice(branches) if wanted < length(node) => {
            let mut at = node.span.start;
            for branch in branches {
                out.extend(&pattern[at..branch.span.start]);
                write_beginning(branch, wanted, pattern, out);
                at = branch.span.end;
            }
        }
        Kind::Group(_, body) if wanted < length(node) => {
            out.extend(&pattern[node.span.start..body.span.start]);
            write_beginning(body, wanted, pattern, out);
            out.extend(&pattern[body.span.end..node.span.end]);
        }
        _ => out.extend(&pattern[node.span.clone()]),
    }
}
