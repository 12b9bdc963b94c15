//! Builds the tree from lexemes, with an explicit stack so that no pattern overflows the real one.

use super::ast::{Ast, AstKind, Count, SetSyntax};
use super::cursor::Cursor;
use super::lexer::{self, Before, Lexeme, Lexer};
use super::token::{Meaning, Token};
use crate::error::MAX_NESTING;
use crate::{Charset, Error, ErrorKind, Options, Span};
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

/// Parses a pattern, telling `on_token` how each piece was read.
pub(crate) fn parse<'a>(
    pattern: &[u8],
    options: &Options,
    arena: &'a Bump,
    mut on_token: impl FnMut(Token),
) -> Result<Ast<'a>, Error> {
    let mut lexer = Lexer::new(pattern, options, arena);
    let mut parser = Parser {
        arena,
        level: Level::new(arena, 0, 0..0, 0),
        outer: Vec::new(),
        groups_opened: 0,
    };
    loop {
        let start = lexer.cursor.at;
        let Some(mut lexeme) = lexer.next(parser.level.before())? else {
            break;
        };
        let span = start..lexer.cursor.at;
        if matches!(lexeme, Lexeme::Close)
            && parser.outer.is_empty()
            && options.literal_unmatched_close
        {
            lexeme = lexer::literal(b')'.into());
        }
        let meaning = parser.take(lexeme, span.clone(), &options.charset)?;
        on_token(Token {
            span,
            meaning,
            is_posix: lexer.is_posix,
        });
    }
    if !parser.outer.is_empty() {
        return Err(Error::new(
            ErrorKind::UnmatchedOpenGroup,
            parser.level.opening,
        ));
    }
    if let Some(span) = lexer.bare_class.filter(|_| options.reject_bare_class) {
        return Err(Error::new(ErrorKind::ClassOutsideBracket, span));
    }
    Ok(parser.level.finish(pattern.len()))
}

struct Parser<'a> {
    arena: &'a Bump,
    level: Level<'a>,
    outer: Vec<Level<'a>>,
    groups_opened: usize,
}

/// One bit for each of the groups 1 to 9.
type GroupBits = u16;

/// The inside of an open group, or of the whole pattern.
struct Level<'a> {
    group: usize,
    opening: Span,
    branches: ArenaVec<'a, Ast<'a>>,
    items: ArenaVec<'a, Ast<'a>>,
    /// A reference may name the groups closed before this level, and those closed in this branch.
    closed_outside: GroupBits,
    closed_in_branch: GroupBits,
    closed_in_earlier_branches: GroupBits,
}

impl<'a> Parser<'a> {
    fn take(
        &mut self,
        lexeme: Lexeme<'a>,
        span: Span,
        charset: &Charset,
    ) -> Result<Meaning, Error> {
        let level = &mut self.level;
        let closed = level.closed_outside | level.closed_in_branch;
        let (kind, meaning) = match lexeme {
            Lexeme::Set(set) => (AstKind::Set(set), meaning_of(set)),
            Lexeme::Text(text) => {
                let mut cursor = Cursor::new(text, charset);
                let character = |unit| Ast {
                    kind: AstKind::Set(SetSyntax::Literal(unit)),
                    span: span.clone(),
                    nesting: 0,
                };
                let characters = std::iter::from_fn(|| cursor.next_unit()).map(character);
                let characters = ArenaVec::from_iter_in(characters, self.arena).into_bump_slice();
                (
                    join(characters, span.end, AstKind::Concat).kind,
                    Meaning::Literal,
                )
            }
            Lexeme::Look(look) => (AstKind::Look(look), Meaning::Look(look)),
            Lexeme::Reference(group) if closed & bit(group) == 0 => {
                return Err(Error::new(ErrorKind::InvalidBackReference, span));
            }
            Lexeme::Reference(group) => (AstKind::Reference(group), Meaning::BackReference(group)),
            Lexeme::Open => {
                self.groups_opened += 1;
                let inner = Level::new(self.arena, self.groups_opened, span, closed);
                self.outer.push(std::mem::replace(level, inner));
                return Ok(Meaning::GroupStart(self.groups_opened));
            }
            Lexeme::Bar => {
                level.end_branch(span.start);
                return Ok(Meaning::Alternation);
            }
            Lexeme::Close => return self.close_group(span),
            Lexeme::Repeat(count) => return self.repeat(count, span),
        };
        level.items.push(Ast {
            kind,
            span,
            nesting: 0,
        });
        Ok(meaning)
    }

    fn close_group(&mut self, closing: Span) -> Result<Meaning, Error> {
        let Some(outer) = self.outer.pop() else {
            return Err(Error::new(ErrorKind::UnmatchedCloseGroup, closing));
        };
        let inner = std::mem::replace(&mut self.level, outer);
        let (group, span) = (inner.group, inner.opening.start..closing.end);
        self.level.closed_in_branch |=
            bit(group) | inner.closed_in_branch | inner.closed_in_earlier_branches;
        self.wrap(inner.finish(closing.start), span, |body| {
            AstKind::Group(group, body)
        })?;
        Ok(Meaning::GroupEnd(group))
    }

    fn repeat(&mut self, count: Count, operator: Span) -> Result<Meaning, Error> {
        let Some(body) = self.level.items.pop() else {
            return Err(Error::new(ErrorKind::NothingToRepeat, operator));
        };
        let span = body.span.start..operator.end;
        self.wrap(body, span, |body| AstKind::Repeat(body, count))?;
        Ok(Meaning::Repetition {
            min: count.min,
            max: count.max,
            minimal: count.minimal,
        })
    }

    fn wrap(
        &mut self,
        body: Ast<'a>,
        span: Span,
        kind: impl FnOnce(&'a Ast<'a>) -> AstKind<'a>,
    ) -> Result<(), Error> {
        let nesting = body.nesting + 1;
        if nesting > MAX_NESTING {
            return Err(Error::new(ErrorKind::NestedTooDeeply, span));
        }
        self.level.items.push(Ast {
            kind: kind(self.arena.alloc(body)),
            span,
            nesting,
        });
        Ok(())
    }
}

impl<'a> Level<'a> {
    fn new(arena: &'a Bump, group: usize, opening: Span, closed_outside: GroupBits) -> Self {
        Self {
            group,
            opening,
            branches: ArenaVec::new_in(arena),
            items: ArenaVec::new_in(arena),
            closed_outside,
            closed_in_branch: 0,
            closed_in_earlier_branches: 0,
        }
    }

    fn before(&self) -> Before {
        match self.items.last().map(|item| item.kind) {
            None => Before::Nothing,
            Some(AstKind::Look(_)) => Before::Look,
            Some(AstKind::Repeat(..)) => Before::Repetition,
            Some(_) => Before::Atom,
        }
    }

    fn end_branch(&mut self, end: usize) {
        let fresh = ArenaVec::new_in(self.items.bump());
        let items = std::mem::replace(&mut self.items, fresh);
        self.branches
            .push(join(items.into_bump_slice(), end, AstKind::Concat));
        self.closed_in_earlier_branches |= std::mem::take(&mut self.closed_in_branch);
    }

    fn finish(mut self, end: usize) -> Ast<'a> {
        self.end_branch(end);
        join(self.branches.into_bump_slice(), end, AstKind::Alternate)
    }
}

fn join<'a>(parts: &'a [Ast<'a>], end: usize, kind: fn(&'a [Ast<'a>]) -> AstKind<'a>) -> Ast<'a> {
    if let [only] = parts {
        return only.clone();
    }
    Ast {
        kind: kind(parts),
        span: parts.first().map_or(end, |first| first.span.start)..end,
        nesting: parts.iter().map(|part| part.nesting).max().unwrap_or(0),
    }
}

fn bit(group: usize) -> GroupBits {
    if group <= 9 { 1 << group } else { 0 }
}

fn meaning_of(set: SetSyntax<'_>) -> Meaning {
    match set {
        SetSyntax::Literal(_) => Meaning::Literal,
        SetSyntax::Bracket { members: [], .. } => Meaning::AnyCharacter,
        SetSyntax::Bracket { negated, .. } | SetSyntax::Escape { negated, .. } => {
            Meaning::Set { negated }
        }
    }
}
