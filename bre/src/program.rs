//! A compiled pattern. Each automaton is built on first use, since most runs need few of them.

use crate::chain::{Chain, Literal, Stencil};
use crate::char_set::Wide;
use crate::look::Side;
use crate::nfa::{Direction, Nfa};
use crate::starts::Starts;
use crate::tree::Tree;
use crate::utf8::Unit;
use crate::{Charset, Encoding, Error, Matcher, Options, analysis, recurrence, syntax};
use bumpalo::Bump;
use std::sync::OnceLock;

const NODES_PER_PATIENCE: usize = 512;

/// All that is known about a pattern before a subject is seen. It never changes, and can be shared.
#[derive(Debug)]
pub(crate) struct Program {
    pub pattern: Box<[u8]>,
    pub options: Options,
    pub tree: Tree,
    /// The groups whose exact text every match holds a second time.
    pub recurring_groups: Vec<usize>,
    nfas: [OnceLock<Box<Nfa>>; 2],
    shortcuts: OnceLock<Box<Shortcuts>>,
    stencil: OnceLock<Option<Box<Stencil>>>,
}

/// What lets most searches end without an automaton.
#[derive(Debug)]
pub(crate) struct Shortcuts {
    pub lookout: Lookout,
    pub chain: Option<Chain>,
    /// A factor on the work that they may waste. Among many alternatives, scanning from every
    /// position at once makes for large state sets, so it is put off for longer.
    pub patience: usize,
}

/// What is looked for first.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it lives in a box already")]
pub(crate) enum Lookout {
    /// The whole pattern, so that nothing is left to try.
    Literal(Box<Literal>),
    Starts(Starts),
}

impl Program {
    pub fn new(pattern: &[u8], options: &Options) -> Result<Self, Error> {
        let arena = Bump::new();
        let ast = syntax::parse(pattern, options, &arena, |_| {})?;
        let tree = analysis::analyse(&ast, options)?;
        if is_byte_pattern(&tree, options) {
            let bytewise = Options {
                charset: Charset::bytes(),
                ..options.clone()
            };
            return Self::new(pattern, &bytewise);
        }
        let recurring_groups = if options.ignore_case || tree.referenced.is_empty() {
            Vec::new()
        } else {
            recurrence::recurring_groups(&tree)
        };
        Ok(Self {
            pattern: pattern.into(),
            options: options.clone(),
            recurring_groups,
            tree,
            nfas: Default::default(),
            shortcuts: OnceLock::new(),
            stencil: OnceLock::new(),
        })
    }

    #[inline]
    pub fn charset(&self) -> &Charset {
        &self.options.charset
    }

    #[inline]
    pub fn nfa(&self, direction: Direction) -> &Nfa {
        self.nfas[direction as usize].get_or_init(|| Box::new(Nfa::new(&self.tree, direction)))
    }

    #[inline]
    pub fn shortcuts(&self) -> &Shortcuts {
        self.shortcuts.get_or_init(|| {
            let chain = Chain::new(self);
            let lookout = match chain.as_ref().and_then(Literal::of) {
                Some(literal) => Lookout::Literal(literal),
                None => Lookout::Starts(Starts::new(self)),
            };
            let patience = 1 + self.tree.nodes.len() / NODES_PER_PATIENCE;
            Box::new(Shortcuts {
                lookout,
                chain,
                patience,
            })
        })
    }

    pub fn stencil(&self) -> Option<&Stencil> {
        let build = || Stencil::of(self.shortcuts().chain.as_ref()?, self);
        self.stencil.get_or_init(build).as_deref()
    }

    #[inline]
    pub fn has_references(&self) -> bool {
        !self.tree.referenced.is_empty()
    }

    #[inline]
    pub fn backtracks(&self) -> bool {
        self.has_references() || self.options.matcher == Matcher::Backtracker
    }

    /// How the pattern's looks see a unit. What none of them can tell apart is all `Other`.
    pub fn side_of(&self, unit: Unit) -> Side {
        if !self.tree.has_looks {
            Side::Other
        } else if self.options.record_separator.map(Unit::from) == Some(unit) {
            Side::Edge
        } else if unit == Unit::from(b'\n') && self.options.multi_line {
            Side::Newline
        } else if self.tree.has_word_looks && self.charset().is_word(unit) {
            Side::Word
        } else {
            Side::Other
        }
    }
}

/// Whether a UTF-8 pattern is stray bytes and ASCII alone. Its author is after bytes, so, as in
/// GNU sed, it finds them inside characters too.
fn is_byte_pattern(tree: &Tree, options: &Options) -> bool {
    let charset = &options.charset;
    let mut wide_sets = tree
        .sets
        .iter()
        .filter(|set| set.wide != Wide::None)
        .peekable();
    charset.encoding() == Encoding::Utf8
        && !tree.has_word_looks
        && wide_sets.peek().is_some()
        && wide_sets.all(|set| set.sole().is_some_and(|unit| charset.is_stray(unit)))
}
