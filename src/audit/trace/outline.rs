//! A pattern as a tree, put together from the parser's own account of it.

use bre::trace::{Meaning, Token};
use bre::{Regex, Span};
use std::iter::Peekable;

/// A larger pattern has no outline, which also bounds the depth of every walk over one.
const MOST_TOKENS: usize = 400;

pub struct Node {
    pub span: Span,
    pub kind: Kind,
}

pub enum Kind {
    /// One character, an anchor or a back-reference.
    Atom(Meaning),
    Sequence(Vec<Node>),
    /// Two or more branches.
    Choice(Vec<Node>),
    Group(usize, Box<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
        minimal: bool,
    },
}

pub fn of(regex: &Regex) -> Option<Node> {
    let tokens = regex.tokens();
    (tokens.len() <= MOST_TOKENS).then(|| choice(&mut tokens.into_iter().peekable(), 0))
}

type Tokens = Peekable<std::vec::IntoIter<Token>>;

fn choice(tokens: &mut Tokens, start: usize) -> Node {
    let first = sequence(tokens, start);
    let (mut end, mut others) = (first.span.end, Vec::new());
    while let Some(bar) = tokens.next_if(|token| token.meaning == Meaning::Alternation) {
        let branch = sequence(tokens, bar.span.end);
        end = branch.span.end;
        others.push(branch);
    }
    if others.is_empty() {
        return first;
    }
    others.insert(0, first);
    Node {
        span: start..end,
        kind: Kind::Choice(others),
    }
}

fn sequence(tokens: &mut Tokens, start: usize) -> Node {
    let is_inside =
        |token: &Token| !matches!(token.meaning, Meaning::Alternation | Meaning::GroupEnd(_));
    let mut items: Vec<Node> = Vec::new();
    while let Some(Token {
        mut span, meaning, ..
    }) = tokens.next_if(is_inside)
    {
        let kind = match meaning {
            Meaning::GroupStart(number) => {
                let body = choice(tokens, span.end);
                span.end = tokens.next().map_or(body.span.end, |close| close.span.end);
                Kind::Group(number, Box::new(body))
            }
            Meaning::Repetition {
                min, max, minimal, ..
            } => {
                let body = Box::new(items.pop().unwrap_or(Node {
                    span: span.start..span.start,
                    kind: Kind::Sequence(Vec::new()),
                }));
                span.start = body.span.start;
                Kind::Repeat {
                    body,
                    min,
                    max,
                    minimal,
                }
            }
            _ => Kind::Atom(meaning),
        };
        items.push(Node { span, kind });
    }
    Node {
        span: start..items.last().map_or(start, |last| last.span.end),
        kind: Kind::Sequence(items),
    }
}
