//! The compiled pattern as callers see it.

use crate::automata::State;
use crate::hir::Direction;
use crate::search::Program;
use crate::syntax::Template;
use crate::text::Unit;
use crate::trace::{Graph, GraphState, StateKind, Strategy, Token};
use crate::{
    CaptureMatches, Encoding, Error, Matcher, Matches, Options, Searcher, Span, WorkLimitReached,
    syntax,
};
use bumpalo::Bump;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// A compiled pattern. Cloning is cheap, and threads can share one.
///
/// ```
/// use bre::{Options, Regex, Syntax};
///
/// let regex = Regex::new(br"\(ab*\)[ab]*\1", &Options::new(Syntax::Basic))?;
/// assert_eq!(regex.find(b"ababaaa")?, Some(0..7));
/// let shared = regex.clone();
/// let is_match = std::thread::spawn(move || shared.is_match(b"abb")).join().unwrap()?;
/// assert!(!is_match);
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
        self.program.group_count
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
    #[doc(hidden)]
    pub fn required_texts(&self) -> Vec<Vec<u8>> {
        let Options {
            charset,
            ignore_case,
            ..
        } = self.options();
        self.required(|unit| {
            Some(unit).filter(|_| {
                !ignore_case || charset.case_variants(unit).all(|variant| variant == unit)
            })
        })
    }

    /// The required texts, with each character as `spell` gives it. `None` leaves it out.
    pub(crate) fn required(&self, spell: impl Fn(Unit) -> Option<Unit>) -> Vec<Vec<u8>> {
        let (arena, charset) = (Bump::new(), &self.options().charset);
        // A transcoded subject shares only ASCII with the caller's.
        let is_as_written = |&unit: &Unit| unit < 0x80 || charset.encoding() != Encoding::MultiByte;
        let (mut texts, mut open) = (Vec::new(), Vec::new());
        let mut take = |unit: Option<Unit>| match unit.filter(is_as_written).and_then(&spell) {
            Some(unit) => charset.encode(unit, &mut open),
            None => texts.extend(Some(std::mem::take(&mut open)).filter(|text| !text.is_empty())),
        };
        if let Ok(ast) = syntax::parse(self.pattern(), self.options(), &arena, |_| {}) {
            syntax::required_characters(&ast, &mut take);
        }
        take(None);
        texts
    }

    /// The text that every match is, if searching is no more than looking for its bytes.
    ///
    /// ```
    /// let literal = |pattern| bre::Regex::new(pattern, &bre::Options::default()).unwrap();
    /// assert_eq!(literal(br"a\.[b]").as_literal(), Some(&b"a.b"[..]));
    /// assert_eq!(literal(b"a.b").as_literal(), None);
    /// ```
    #[doc(hidden)]
    pub fn as_literal(&self) -> Option<&[u8]> {
        self.program
            .literal
            .as_ref()
            .filter(|_| self.options().charset.encoding() != Encoding::MultiByte)
            .map(|literal| &literal.bytes[..])
    }

    /// The same pattern with a [record separator](Options::record_separator), without parsing it again.
    #[doc(hidden)]
    pub fn for_records(&self, separator: u8) -> Self {
        Self {
            program: Arc::new(self.program.for_records(separator)),
        }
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
        let mut groups = vec![None; 1 + self.group_count()];
        let found = self
            .searcher()
            .search(subject)
            .captures_at(0, &mut groups)?;
        Ok(found.map(|_| groups))
    }

    /// Every match from left to right, except an empty one that touches the one before.
    ///
    /// ```
    /// let regex = bre::Regex::new(b"a*", &bre::Options::default())?;
    /// let spans = regex.find_iter(b"baac").collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(spans, [0..0, 1..3, 4..4]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_iter<'s>(&self, subject: &'s [u8]) -> Matches<'s> {
        Matches::new(self.searcher(), subject)
    }

    /// The same matches, each as [`captures`](Self::captures) gives it.
    ///
    /// ```
    /// let regex = bre::Regex::new(br"\([a-z]\)=\([0-9]\)*", &bre::Options::default())?;
    /// let all = regex.captures_iter(b"a=1 b=").collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(all, [[Some(0..3), Some(0..1), Some(2..3)], [Some(4..6), Some(4..5), None]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn captures_iter<'s>(&self, subject: &'s [u8]) -> CaptureMatches<'s> {
        self.find_iter(subject).with_groups(self.group_count())
    }

    /// Replaces every match, as sed's `s///g` does. In `replacement`, `&` is the match and `\1` to
    /// `\9` are the groups, and a backslash makes any other character literal.
    ///
    /// ```
    /// let regex = bre::Regex::new(br"\([a-z]*\)=\([0-9]*\)", &bre::Options::default())?;
    /// assert_eq!(*regex.replace_all(b"a=1 bc=23", br"\2\&\1")?, *b"1&a 23&bc");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn replace_all<'s>(
        &self,
        subject: &'s [u8],
        replacement: &[u8],
    ) -> Result<Cow<'s, [u8]>, WorkLimitReached> {
        let template = Template::new(replacement, &self.options().charset);
        let (mut out, mut copied) = (Vec::new(), None);
        for groups in self
            .find_iter(subject)
            .with_groups(template.highest_group())
        {
            let groups = groups?;
            let whole = groups[0].clone().unwrap_or_default();
            out.extend_from_slice(&subject[copied.unwrap_or(0)..whole.start]);
            template.expand(subject, &groups, &mut out);
            copied = Some(whole.end);
        }
        Ok(copied.map_or(Cow::Borrowed(subject), |copied| {
            out.extend_from_slice(&subject[copied..]);
            Cow::Owned(out)
        }))
    }

    /// The most bytes that a match can have, if there is a bound.
    ///
    /// ```
    /// let longest = |pattern| bre::Regex::new(pattern, &bre::Options::default()).unwrap().max_length();
    /// assert_eq!((longest(br"^ab\{1,3\}"), longest(b"ab*")), (Some(4), None));
    /// ```
    #[doc(hidden)]
    pub fn max_length(&self) -> Option<usize> {
        if let Some(literal) = &self.program.literal {
            return Some(literal.bytes.len());
        }
        let hir = &self.program.matchers().hir;
        // A width is that of the text in UTF-8, where a character can have a quarter of its bytes.
        let factor = if hir.charset().encoding() == Encoding::MultiByte {
            4
        } else {
            1
        };
        Some(hir[hir.root()].width.max.saturating_mul(factor)).filter(|&most| most < usize::MAX)
    }

    /// How an untraced search goes about its work.
    pub fn strategy(&self) -> Strategy {
        self.program.describe()
    }

    /// The matcher that a traced search uses: [`Matcher::Nfa`] or [`Matcher::Backtracker`].
    pub fn traced_matcher(&self) -> Matcher {
        if self.program.matchers().hir.has_references()
            || self.options().matcher == Matcher::Backtracker
        {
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
        let (hir, nfa) = (
            &self.program.matchers().hir,
            self.program
                .matchers()
                .nfas
                .get(&self.program.matchers().hir, Direction::Forward),
        );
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
                pattern: hir[origin].span.clone(),
                next,
            }
        });
        Graph {
            start: nfa.fragments[hir.root()].entry as usize,
            states: states.collect(),
        }
    }
}

/// The pattern, with U+FFFD for what is not UTF-8.
///
/// ```
/// let regex = bre::Regex::new(b"ab*", &bre::Options::default())?;
/// assert_eq!(format!("/{regex}/"), "/ab*/");
/// # Ok::<(), bre::Error>(())
/// ```
impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(self.pattern()))
    }
}
