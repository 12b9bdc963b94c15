//! The compiled pattern as callers see it.

use crate::nfa::{Direction, State};
use crate::program::Program;
use crate::trace::{Graph, GraphState, StateKind, Token};
use crate::{Error, Matcher, Options, Searcher, Span, WorkLimitReached, required, syntax};
use bumpalo::Bump;
use std::sync::Arc;

/// A compiled pattern. Cloning is cheap, and threads can share one.
///
/// ```
/// use bre::{Options, Regex, Syntax};
///
/// let regex = Regex::new(br"\(ab*\)[ab]*\1", &Options::new(Syntax::Basic))?;
/// assert_eq!(regex.find(b"ababaaa")?, Some(0..7));
/// assert!(!regex.is_match(b"abb")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Regex {
    program: Arc<Program>,
}

impl Regex {
    /// Compiles a pattern, which is text in the encoding of [`Options::charset`].
    pub fn new(pattern: &[u8], options: &Options) -> Result<Self, Error> {
        Ok(Self {
            program: Arc::new(Program::new(pattern, options)?),
        })
    }

    /// The text that it was compiled from.
    pub fn pattern(&self) -> &[u8] {
        &self.program.pattern
    }

    /// The options in force.
    pub fn options(&self) -> &Options {
        &self.program.options
    }

    /// How many groups the pattern has, not counting the whole match.
    pub fn group_count(&self) -> usize {
        self.program.tree.groups.len() - 1
    }

    /// Some texts that every match contains, by which a caller with many patterns can rule most out.
    ///
    /// ```
    /// use bre::{Options, Regex, Syntax};
    ///
    /// let regex = Regex::new(b"colou?r(ed|ful)", &Options::new(Syntax::Extended))?;
    /// assert_eq!(regex.required_texts(), [&b"colo"[..], b"r"]);
    /// # Ok::<(), bre::Error>(())
    /// ```
    pub fn required_texts(&self) -> Vec<Vec<u8>> {
        required::texts(&self.program)
    }

    /// A searcher, for running many searches without starting afresh each time.
    pub fn searcher(&self) -> Searcher {
        Searcher::new(Arc::clone(&self.program))
    }

    /// Whether the subject holds a match.
    pub fn is_match(&self, subject: &[u8]) -> Result<bool, WorkLimitReached> {
        self.searcher().search(subject).is_match()
    }

    /// The leftmost-longest match.
    pub fn find(&self, subject: &[u8]) -> Result<Option<Span>, WorkLimitReached> {
        self.searcher().search(subject).find_at(0)
    }

    /// The leftmost-longest match and then each group, which is `None` if it took no part.
    pub fn captures(&self, subject: &[u8]) -> Result<Option<Vec<Option<Span>>>, WorkLimitReached> {
        let mut groups = vec![None; self.program.tree.groups.len()];
        let found = self
            .searcher()
            .search(subject)
            .captures_at(0, &mut groups)?;
        Ok(found.map(|_| groups))
    }

    /// The matcher that a traced search uses: [`Matcher::Nfa`] or [`Matcher::Backtracker`].
    pub fn traced_matcher(&self) -> Matcher {
        if self.program.backtracks() {
            Matcher::Backtracker
        } else {
            Matcher::Nfa
        }
    }

    /// How each piece of the pattern was read.
    pub fn tokens(&self) -> Vec<Token> {
        let mut tokens = Vec::new();
        // The pattern has been parsed once already, so this cannot fail.
        let _ = syntax::parse(self.pattern(), self.options(), &Bump::new(), |token| {
            tokens.push(token)
        });
        tokens
    }

    /// The pattern's Thompson NFA.
    pub fn graph(&self) -> Graph {
        let (tree, nfa) = (&self.program.tree, self.program.nfa(Direction::Forward));
        let states = nfa.states.iter().zip(&nfa.origins).map(|(state, &origin)| {
            let (kind, next) = match state {
                State::Consume(_, next) => (StateKind::Character, std::slice::from_ref(next)),
                State::Look(_, next) => (StateKind::Look, std::slice::from_ref(next)),
                State::Fork(targets) => (StateKind::Fork, &targets[..]),
                State::Accept => (StateKind::Accept, &[][..]),
            };
            let next = next.iter().map(|&id| id as usize).collect();
            GraphState {
                kind,
                pattern: tree[origin].span.clone(),
                next,
            }
        });
        Graph {
            start: nfa.fragments[tree.root()].entry as usize,
            states: states.collect(),
        }
    }
}
