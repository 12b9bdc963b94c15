//! A compiled pattern. Nearly all of it is built on first use, since a long script runs few of its
//! regexes.

use super::strategy::{self, Strategy};
use crate::automata::Nfas;
use crate::hir::{self, Hir};
use crate::prefilter::Literal;
use crate::{Error, Options, syntax, trace};
use bumpalo::Bump;
use std::sync::OnceLock;

/// Without an interval, a pattern of this length cannot reach the limit on states.
const SURELY_SMALL: usize = 10_000;
/// Nor can one of this length, if it has no back-reference either.
const SMALL_IF_PLAIN: usize = 500_000;

/// All that is known about a pattern before a subject is seen. Threads can share it.
#[derive(Debug)]
pub(crate) struct Program {
    pub pattern: Box<[u8]>,
    pub options: Options,
    pub group_count: usize,
    /// Set if the pattern is one literal, which needs no other matcher.
    pub literal: Option<Literal>,
    matchers: OnceLock<Box<Matchers>>,
}

#[derive(Debug)]
pub(crate) struct Matchers {
    pub hir: Hir,
    pub nfas: Nfas,
    pub strategy: Strategy,
}

impl Program {
    pub fn new(pattern: &[u8], options: &Options) -> Result<Self, Error> {
        let mut program = Self {
            pattern: pattern.into(),
            options: options.clone(),
            group_count: 0,
            literal: None,
            matchers: OnceLock::new(),
        };
        if pattern.len() <= SURELY_SMALL && syntax::is_plain(pattern) {
            program.literal = strategy::literal(options, |bytes| {
                bytes.extend_from_slice(pattern);
                true
            });
            return Ok(program);
        }
        let arena = Bump::new();
        let ast = syntax::parse(pattern, options, &arena, |token| {
            program.group_count +=
                usize::from(matches!(token.meaning, syntax::Meaning::GroupStart(_)));
        })?;
        let is_small = pattern.len() <= SURELY_SMALL
            || pattern.len() <= SMALL_IF_PLAIN && !may_have_references(pattern);
        let may_double = options.minimal_repetitions
            && pattern.contains(&b'?')
            && memchr::memchr_iter(b'+', pattern).count() > 1;
        if !is_small || may_double || pattern.contains(&b'{') {
            program.matchers = Matchers::new(hir::lower(&ast, pattern, options)?).into();
        }
        let charset = &options.charset;
        program.literal = strategy::literal(options, |bytes| {
            syntax::all_characters(&ast, &mut |unit| {
                charset.encode(unit, bytes);
                charset.has_known_bytes(unit)
            })
        });
        Ok(program)
    }

    pub fn for_records(&self, separator: u8) -> Self {
        let mut options = self.options.clone();
        options.record_separator = Some(separator);
        Self {
            pattern: self.pattern.clone(),
            group_count: self.group_count,
            literal: (self.literal.as_ref()).and_then(|literal| {
                strategy::literal(&options, |bytes| {
                    bytes.extend_from_slice(&literal.bytes);
                    true
                })
            }),
            options,
            matchers: OnceLock::new(),
        }
    }

    /// It may say so of a pattern that has none.
    pub fn has_references(&self) -> bool {
        self.group_count > 0 && may_have_references(&self.pattern)
    }

    pub fn describe(&self) -> trace::Strategy {
        match self.literal {
            Some(_) => strategy::OF_LITERAL,
            None => self.matchers().strategy.description,
        }
    }

    #[inline]
    pub fn built_matchers(&self) -> Option<&Matchers> {
        self.matchers.get().map(|matchers| &**matchers)
    }

    #[inline]
    pub fn matchers(&self) -> &Matchers {
        self.matchers.get_or_init(|| {
            let arena = Bump::new();
            let ast = syntax::parse(&self.pattern, &self.options, &arena, |_| {});
            let hir = ast.and_then(|ast| hir::lower(&ast, &self.pattern, &self.options));
            Matchers::new(hir.expect("it has been parsed before, and is too short to be too large"))
        })
    }
}

fn may_have_references(pattern: &[u8]) -> bool {
    (pattern.array_windows()).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']))
}

impl Matchers {
    fn new(hir: Hir) -> Box<Self> {
        Box::new(Self {
            strategy: Strategy::new(&hir),
            nfas: Nfas::default(),
            hir,
        })
    }
}
