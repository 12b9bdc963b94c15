//! The plain words of a long alternation as a trie, so that all with one prefix are one thread.
//!
//! The trie is only the words in sorted order: a node is the range of those that share a prefix.
//! So nothing is built for the parts that no text reaches.

use crate::hir::{Hir, Kind, NodeId, SetId};
use std::ops::Range;

#[derive(Debug)]
pub(super) struct Trie {
    /// The sets of every word, one after another.
    letters: Vec<u32>,
    words: Vec<Word>,
    /// The indexes of the branches that are no plain words.
    pub others: Vec<usize>,
}

#[derive(Debug)]
struct Word {
    letters: Range<u32>,
    branch: NodeId,
}

/// The words that begin with the same `length` letters.
#[derive(Clone, Debug)]
pub(super) struct Prefix {
    pub length: u32,
    pub words: Range<u32>,
}

impl Trie {
    pub fn new(hir: &Hir, branches: &[NodeId]) -> Self {
        let (mut letters, mut words, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let items = match &hir[*branch].kind {
                Kind::Concat(items) => items,
                _ => std::slice::from_ref(branch),
            };
            let start = letters.len();
            letters.extend(items.iter().map_while(|&item| match hir[item].kind {
                Kind::Set(set) => Some(set as u32),
                _ => None,
            }));
            if letters.len() - start == items.len() {
                words.push(Word {
                    letters: start as u32..letters.len() as u32,
                    branch: *branch,
                });
            } else {
                others.push(index);
            }
        }
        let spelling =
            |word: &Word| &letters[word.letters.start as usize..word.letters.end as usize];
        words.sort_unstable_by(|a, b| spelling(a).cmp(spelling(b)));
        Self {
            letters,
            words,
            others,
        }
    }

    pub fn root(&self) -> Prefix {
        Prefix {
            length: 0,
            words: 0..self.words.len() as u32,
        }
    }

    fn letter(&self, word: &Word, index: u32) -> Option<SetId> {
        (index < word.letters.len() as u32)
            .then(|| self.letters[(word.letters.start + index) as usize] as SetId)
    }

    /// Whether the prefix is itself a word, which then sorts first.
    pub fn is_word(&self, prefix: &Prefix) -> bool {
        !prefix.words.is_empty()
            && self
                .letter(&self.words[prefix.words.start as usize], prefix.length)
                .is_none()
    }

    /// Each longer prefix, with the letter that it adds and the branch of its first word.
    pub fn children(&self, prefix: Prefix) -> impl Iterator<Item = (SetId, NodeId, Prefix)> {
        let Prefix { length, mut words } = prefix;
        std::iter::from_fn(move || {
            loop {
                let rest = &self.words[words.start as usize..words.end as usize];
                let (first, start) = (rest.first()?, words.start);
                let letter = self.letter(first, length);
                words.start +=
                    rest.partition_point(|word| self.letter(word, length) == letter) as u32;
                if let Some(letter) = letter {
                    let child = Prefix {
                        length: length + 1,
                        words: start..words.start,
                    };
                    return Some((letter, first.branch, child));
                }
            }
        })
    }
}
