//! Moves all the threads of a match over one character, and keeps them in POSIX's order.
//!
//! A thread is a set of the pattern that has just consumed a character. The threads form a tree, in
//! the shape of the pattern. An alternation lists its branches that are alive, first to last. A
//! sequence or a repetition lists each item or iteration that is in progress, and when one can end,
//! the next begins right behind it in the list. So an item that goes on always comes before the
//! same item having ended, and one that ended later before one that ended sooner, which is POSIX's
//! rule. Two threads that reach the same set have the same future, so only the first is kept.
//!
//! The tree is written out as numbers. A set is nothing, a group is its body, and any other node
//! is each of its entries, as a number from 1 on and then its tree, with `END` after the last.

use super::words::{Prefix, Trie};
use crate::automata::{Alphabet, Symbol};
use crate::hash::Map;
use crate::hir::{Hir, Kind, NodeId, SetId};
use crate::syntax::Count;
use crate::text::Side;

/// Bit `n - 1` stands for group `n`.
pub(crate) type GroupMask = u16;
pub(crate) const MOST_GROUPS: usize = GroupMask::BITS as usize;
/// Two bits for each of those groups: where it opens, and where it closes.
pub(super) type Tags = u32;

const END: u32 = 0;
/// In an alternation, an entry that is a prefix of its trie: a length and a range of words.
const PREFIX: u32 = u32::MAX;
/// With fewer branches, sorting them costs more than walking through them all.
const FEWEST_FOR_TRIE: usize = 8;

/// How a thread got from the last character to the next, or to the end of the match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Link {
    /// Its index in the state before.
    pub thread: u32,
    /// The tags that it has set to this position, and those that it has set or forgotten.
    pub set: Tags,
    pub decided: Tags,
}

impl Link {
    fn setting(self, tags: Tags) -> Self {
        Self {
            set: self.set | tags,
            decided: self.decided | tags,
            ..self
        }
    }

    fn forgetting(self, tags: Tags) -> Self {
        Self {
            set: self.set & !tags,
            decided: self.decided | tags,
            ..self
        }
    }
}

/// What steps keep from one to the next.
#[derive(Debug)]
pub(super) struct Stepper {
    pub wanted: Tags,
    /// Sets are numbered as if counts were written out. This is how far each node's first number
    /// lies from its parent's.
    offsets: Vec<u32>,
    tries: Map<NodeId, Trie>,
    /// For each set so numbered, the last step in which a thread reached it.
    claims: Vec<u32>,
    round: u32,
    /// The result of the last step: the tree, and a link for each of its threads.
    pub tree: Vec<u32>,
    pub links: Vec<Link>,
}

pub(super) struct Stepped {
    /// The best way to end the match before the character.
    pub ending: Option<Link>,
    /// Whether a match that began at this character could do nothing that these threads cannot.
    pub covers_start: bool,
}

impl Stepper {
    pub fn new(hir: &Hir, groups: GroupMask) -> Self {
        let wanted = (0..MOST_GROUPS).filter(|bit| groups >> bit & 1 == 1);
        let wanted = wanted.fold(0, |tags, bit| tags | 0b11 << (2 * bit));
        let (mut offsets, mut tries) = (vec![0; hir.nodes.len()], Map::default());
        let mut unvisited = vec![hir.root()];
        while let Some(node) = unvisited.pop() {
            let parts = match &hir[node].kind {
                Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => continue,
                Kind::Group(_, body) | Kind::Repeat(body, _) => std::slice::from_ref(body),
                Kind::Concat(parts) | Kind::Alternate(parts) => parts,
            };
            let mut offset = 0;
            for &part in parts {
                offsets[part] = offset;
                offset += hir[part].states as u32;
            }
            // The order of branches shows only in their groups.
            let is_list = matches!(hir[node].kind, Kind::Alternate(_))
                && parts.len() >= FEWEST_FOR_TRIE
                && tags_of(hir, node) & wanted == 0;
            if is_list {
                let trie = tries.entry(node).or_insert(Trie::new(hir, parts));
                unvisited.extend(trie.others.iter().map(|&index| parts[index]));
            } else {
                unvisited.extend(parts);
            }
        }
        Self {
            wanted,
            offsets,
            tries,
            claims: vec![0; hir[hir.root()].states],
            round: 0,
            tree: Vec::new(),
            links: Vec::new(),
        }
    }

    /// Steps from a tree, or from the start of a match if there is none. Fails if that takes far
    /// longer than a step of the NFA, as it can where many threads pass through many optional parts.
    pub fn step(
        &mut self,
        hir: &Hir,
        alphabet: &Alphabet,
        (from, behind): (Option<&[u32]>, Side),
        symbol: Symbol,
        asks_cover: bool,
    ) -> Option<Stepped> {
        /// With more, deeper nests of empty loops would stay here, and one move could cost more.
        const VISITS_PER_STATE: usize = 32;
        if self.round == u32::MAX {
            self.claims.fill(0);
            self.round = 0;
        }
        self.round += 1;
        self.tree.clear();
        self.links.clear();
        let mut step = Step {
            hir,
            alphabet,
            symbol,
            sides: (behind, alphabet.side(symbol)),
            wanted: self.wanted,
            offsets: &self.offsets,
            tries: &self.tries,
            claims: &mut self.claims,
            round: self.round,
            tree: &mut self.tree,
            links: &mut self.links,
            unread: from.unwrap_or_default(),
            threads_read: 0,
            is_trial: false,
            visits_left: VISITS_PER_STATE * (hir[hir.root()].states + hir.nodes.len()),
        };
        let ending = match from {
            Some(_) => step.advance(hir.root(), 0),
            None => step.enter(hir.root(), 0, Link::default()),
        };
        let lengths = (step.tree.len(), step.links.len());
        step.is_trial = true;
        let covers_start = asks_cover
            && (from.is_none()
                || step.enter(hir.root(), 0, Link::default()).is_none()
                    && step.links.len() == lengths.1);
        let is_whole = step.visits_left > 0;
        self.tree.truncate(lengths.0);
        self.links.truncate(lengths.1);
        is_whole.then_some(Stepped {
            ending,
            covers_start,
        })
    }
}

/// The tags of the groups at or below a node.
fn tags_of(hir: &Hir, node: NodeId) -> Tags {
    let groups = &hir[node].groups;
    let below = |group: usize| (1_u64 << (2 * group.saturating_sub(1).min(MOST_GROUPS))) - 1;
    (below(groups.end) & !below(groups.start)) as Tags
}

/// A method that returns a link returns the best way to the end of its node before the character.
/// `base` is the number of the node's first set.
struct Step<'s> {
    hir: &'s Hir,
    alphabet: &'s Alphabet,
    symbol: Symbol,
    sides: (Side, Side),
    wanted: Tags,
    offsets: &'s [u32],
    tries: &'s Map<NodeId, Trie>,
    claims: &'s mut [u32],
    round: u32,
    tree: &'s mut Vec<u32>,
    links: &'s mut Vec<Link>,
    /// What is left of the tree before the step.
    unread: &'s [u32],
    threads_read: u32,
    /// The threads have moved, and all that is asked is whether a new start would add to them.
    is_trial: bool,
    visits_left: usize,
}

impl Step<'_> {
    fn read(&mut self) -> u32 {
        self.unread.split_off_first().copied().unwrap_or(END)
    }

    fn read_thread(&mut self) -> Link {
        self.threads_read += 1;
        Link {
            thread: self.threads_read - 1,
            ..Link::default()
        }
    }

    /// The tags that open and close a group, as far as they are wanted.
    fn group_tags(&self, number: usize) -> (Tags, Tags) {
        let opening = if number <= MOST_GROUPS {
            1 << (2 * (number - 1))
        } else {
            0
        };
        (opening & self.wanted, opening << 1 & self.wanted)
    }

    /// Writes an entry of a list, unless no thread in it consumes the character.
    fn entry(
        &mut self,
        index: usize,
        write: impl FnOnce(&mut Self) -> Option<Link>,
    ) -> Option<Link> {
        let lengths = (self.tree.len(), self.links.len());
        self.tree.push(index as u32 + 1);
        let ending = write(self);
        if self.links.len() == lengths.1 {
            self.tree.truncate(lengths.0);
        }
        ending
    }

    /// Moves on the threads that are inside a node.
    fn advance(&mut self, node: NodeId, base: u32) -> Option<Link> {
        let (hir, mut best) = (self.hir, None);
        match hir[node].kind {
            Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => {
                return Some(self.read_thread());
            }
            Kind::Group(number, body) => {
                return Some(self.advance(body, base)?.setting(self.group_tags(number).1));
            }
            Kind::Concat(_) | Kind::Alternate(_) | Kind::Repeat(..) => {}
        }
        loop {
            let ending = match (self.read(), &hir[node].kind) {
                (END, _) => break,
                (PREFIX, _) => {
                    let (length, words) = (self.read(), self.read()..self.read());
                    let link = self.read_thread();
                    self.enter_prefix(node, base, Prefix { length, words }, link)
                }
                (entry, &Kind::Repeat(body, count)) => {
                    let copy = entry - 1;
                    let base_of_copy = base + copy * hir[body].states as u32;
                    (self.entry(copy as usize, |step| step.advance(body, base_of_copy)))
                        .and_then(|link| self.iterate(body, base, count, copy + 1, link))
                }
                (entry, Kind::Concat(items)) => {
                    let index = entry as usize - 1;
                    (self.advance_part(items, index, base))
                        .and_then(|link| self.enter_items(items, index + 1, base, link))
                }
                (entry, Kind::Alternate(branches)) => {
                    self.advance_part(branches, entry as usize - 1, base)
                }
                _ => None,
            };
            best = best.or(ending);
        }
        self.tree.push(END);
        best
    }

    fn advance_part(&mut self, parts: &[NodeId], index: usize, base: u32) -> Option<Link> {
        let (part, base) = (parts[index], base + self.offsets[parts[index]]);
        self.entry(index, |step| step.advance(part, base))
    }

    fn enter_part(
        &mut self,
        parts: &[NodeId],
        index: usize,
        base: u32,
        link: Link,
    ) -> Option<Link> {
        let (part, base) = (parts[index], base + self.offsets[parts[index]]);
        self.entry(index, |step| step.enter(part, base, link))
    }

    /// Begins a node, for a thread that has got to it by `link`.
    fn enter(&mut self, node: NodeId, base: u32, link: Link) -> Option<Link> {
        self.visits_left = self.visits_left.checked_sub(1)?;
        let ending = match &self.hir[node].kind {
            Kind::Set(set) => {
                self.claim(*set, base, link);
                return None;
            }
            Kind::Look(look) => return look.holds(self.sides.0, self.sides.1).then_some(link),
            Kind::Reference { .. } => return None,
            Kind::Group(number, body) => {
                let (opening, closing) = self.group_tags(*number);
                return Some(
                    self.enter(*body, base, link.setting(opening))?
                        .setting(closing),
                );
            }
            Kind::Concat(items) => self.enter_items(items, 0, base, link),
            Kind::Repeat(body, count) if self.is_outrun(*body, base, *count) => None,
            Kind::Repeat(body, count) => self.iterate(*body, base, *count, 0, link),
            Kind::Alternate(branches) => match self.tries.get(&node) {
                Some(trie) => {
                    let of_words = self.enter_prefix(node, base, trie.root(), link);
                    (trie.others.iter()).fold(of_words, |best, &index| {
                        best.or(self.enter_part(branches, index, base, link))
                    })
                }
                None => (0..branches.len()).fold(None, |best, index| {
                    best.or(self.enter_part(branches, index, base, link))
                }),
            },
        };
        self.tree.push(END);
        ending
    }

    /// Whether a trial may leave out a repetition such as `x{3,}`. A thread that is already in it
    /// needs no more characters than a new one, and can take as many.
    fn is_outrun(&self, body: NodeId, base: u32, count: Count) -> bool {
        self.is_trial
            && count.max.is_none()
            && matches!(self.hir[body].kind, Kind::Set(_))
            && self.claims[base as usize..][..count.min as usize].contains(&self.round)
    }

    /// Lets a thread consume the character with a set, if it is the first to do so.
    fn claim(&mut self, set: SetId, number: u32, link: Link) -> bool {
        let is_claimed = self.alphabet.is_in(self.symbol, set)
            && std::mem::replace(&mut self.claims[number as usize], self.round) != self.round;
        self.links.extend(is_claimed.then_some(link));
        is_claimed
    }

    fn enter_items(
        &mut self,
        items: &[NodeId],
        first: usize,
        base: u32,
        link: Link,
    ) -> Option<Link> {
        (first..items.len()).try_fold(link, |link, index| {
            self.enter_part(items, index, base, link)
        })
    }

    fn enter_prefix(
        &mut self,
        node: NodeId,
        base: u32,
        prefix: Prefix,
        link: Link,
    ) -> Option<Link> {
        let trie = self.tries.get(&node)?;
        for (set, branch, child) in trie.children(prefix.clone()) {
            if self.claim(set, base + self.offsets[branch] + prefix.length, link) {
                self.tree
                    .extend([PREFIX, child.length, child.words.start, child.words.end]);
            }
        }
        trie.is_word(&prefix).then_some(link)
    }

    /// Goes on with a repetition that has had `done` iterations.
    fn iterate(
        &mut self,
        body: NodeId,
        base: u32,
        count: Count,
        mut done: u32,
        mut link: Link,
    ) -> Option<Link> {
        // With no upper bound, all iterations from the last required one on are alike.
        let last_copy = count.max.unwrap_or(count.min).max(1) - 1;
        let inner = tags_of(self.hir, body) & self.wanted;
        while count.allows_more_than(done) {
            let copy = done.min(last_copy);
            let base = base + copy * self.hir[body].states as u32;
            let fresh = if done > 0 {
                link.forgetting(inner)
            } else {
                link
            };
            let empty = self.entry(copy as usize, |step| step.enter(body, base, fresh));
            // An iteration is empty only if the count needs it, or if it is the only one.
            match done {
                _ if done < count.min => (link, done) = (empty?, done + 1),
                0 => return empty.or(Some(link)),
                _ => break,
            }
        }
        Some(link)
    }
}
