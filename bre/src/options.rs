//! The choices that a caller makes when compiling a pattern.

use crate::Charset;
use std::sync::Arc;

/// The two POSIX notations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// BRE, where groups are written `\(` `\)` and intervals `\{` `\}`.
    Basic,
    /// ERE, where `( ) { } + ? |` are operators.
    Extended,
}

/// The ways to run a pattern. All give the same answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matcher {
    /// The fastest that suits the pattern and the subject.
    Auto,
    /// Simulation of the Thompson NFA.
    Nfa,
    /// The Thompson NFA with its state sets cached as a lazy DFA.
    Dfa,
    /// The backtracker, which alone can check back-references.
    Backtracker,
    /// The tagged DFA, which finds a match and its groups in one pass. A pattern that it cannot run
    /// goes to the backtracker.
    TaggedDfa,
}

impl Matcher {
    /// Every one, for tests that hold them to the same answers.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Nfa,
        Self::Dfa,
        Self::Backtracker,
        Self::TaggedDfa,
    ];
}

/// How a pattern is read and matched.
///
/// ```
/// use bre::{Charset, Options, Regex, Syntax};
///
/// let mut options = Options::new(Syntax::Basic);
/// options.ignore_case = true;
/// options.charset = Charset::utf8();
/// let regex = Regex::new("é.".as_bytes(), &options)?;
/// assert_eq!(regex.find("CAFÉS".as_bytes())?, Some(3..6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// BRE or ERE.
    pub syntax: Syntax,
    /// How bytes form characters. The default is [`Charset::bytes`].
    pub charset: Charset,
    /// Letters match in either case.
    pub ignore_case: bool,
    /// `^` and `$` also match at a newline, which `.` and `[^x]` then do not match.
    pub multi_line: bool,
    /// Treats the subject as records between these ASCII bytes, each a subject of its own: no
    /// match holds the separator, and the anchors match beside it and never at a newline.
    pub record_separator: Option<u8>,
    /// Accepts `\+ \? \|` in a BRE, `\w \W \s \S \b \B \< \>`, `` \` `` and `\'`. On by default.
    /// When off, each is its second character.
    pub gnu_operators: bool,
    /// Accepts `\1` to `\9` in an ERE. On by default.
    pub extended_back_references: bool,
    /// Accepts BSD's `[[:<:]]` and `[[:>:]]`. On by default.
    pub bsd_word_edges: bool,
    /// Reads `*? +? ?? {m,n}?` in an ERE as POSIX.1-2024's minimal repetitions.
    pub minimal_repetitions: bool,
    /// Accepts `\d` for a digit, and `\D` for any other character.
    pub digit_classes: bool,
    /// Accepts the names of the portable characters as collating elements, as in `[[.hyphen.]]`.
    pub collating_names: bool,
    /// In an ERE, a `{` is a literal unless a digit follows, or with
    /// [`gnu_operators`](Self::gnu_operators) a comma.
    pub literal_brace: bool,
    /// A closing parenthesis with no opening one is a literal, not an error.
    pub literal_unmatched_close: bool,
    /// `[:space:]` outside a bracket expression is an error, not a set of six characters.
    pub reject_bare_class: bool,
    /// Texts by name. `${NAME}` matches that text literally, as one unit that is no group, and
    /// `\${NAME}` is plain. Of two with one name, the last counts.
    pub named_texts: Arc<[(String, Vec<u8>)]>,
    /// Forces a matcher. A pattern with back-references needs the backtracker regardless of `Nfa`
    /// or `Dfa`.
    pub matcher: Matcher,
    /// The steps that the backtracker may take for each byte of a subject, which counts as
    /// 100,000 bytes longer than it is.
    pub work_limit: u64,
}

impl Options {
    /// The default for [`work_limit`](Self::work_limit).
    pub const DEFAULT_WORK_LIMIT: u64 = 2_000;

    /// The defaults for a syntax: bytes, exact case, with GNU's additions.
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            charset: Charset::bytes(),
            ignore_case: false,
            multi_line: false,
            record_separator: None,
            gnu_operators: true,
            extended_back_references: true,
            bsd_word_edges: true,
            minimal_repetitions: false,
            digit_classes: false,
            collating_names: false,
            literal_brace: false,
            literal_unmatched_close: false,
            reject_bare_class: false,
            named_texts: Arc::default(),
            matcher: Matcher::Auto,
            work_limit: Self::DEFAULT_WORK_LIMIT,
        }
    }

    /// The backtracker's allowance for one subject.
    pub(crate) fn steps_allowed(&self, subject_length: usize) -> u64 {
        self.work_limit
            .saturating_mul(subject_length as u64 + 100_000)
    }
}

/// A BRE on bytes, as [`Options::new`] makes it.
///
/// ```
/// let regex = bre::Regex::new(b"a+", &bre::Options::default())?;
/// assert_eq!(regex.find(b"aa+")?, Some(1..3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Default for Options {
    fn default() -> Self {
        Self::new(Syntax::Basic)
    }
}
