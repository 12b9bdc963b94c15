//! Turns the syntax tree into a [`Hir`]: resolves its sets and measures each node.

use super::char_class::{CharClass, Wide};
use super::outer::Direction;
use super::tree::{Hir, Kind, Node, NodeId, SetId, Width};
use crate::error::MAX_STATES;
use crate::hash::Map;
use crate::syntax::{self, Ast, AstKind, Count, SetSyntax};
use crate::{Charset, Encoding, Error, ErrorKind, Look, Options, Span};
use bumpalo::Bump;

/// A reference to a larger group is relaxed to "any text", which keeps the automaton small.
const MAX_RELAXED_STATES: usize = 256;

/// `ast` is `pattern` as read with `options`.
pub(crate) fn lower(ast: &Ast<'_>, pattern: &[u8], options: &Options) -> Result<Hir, Error> {
    let hir = Hir {
        options: options.clone(),
        nodes: Vec::new(),
        sets: Vec::new(),
        groups: vec![0],
        referenced: Vec::new(),
        recurring_groups: Vec::new(),
        split_by_anchor: None,
        has_looks: false,
        has_word_looks: false,
    };
    let mut analysis = Analysis {
        options,
        hir,
        set_ids: Map::default(),
    };
    let root = analysis.lower(ast);
    let split_by_anchor = analysis.split_by_anchor(root);
    let mut hir = Hir {
        split_by_anchor,
        ..analysis.hir
    };
    hir.groups[0] = root;
    if let Some(node) = hir
        .nodes
        .iter()
        .find(|node| node.states > MAX_STATES)
        .or_else(|| too_large_to_rank(&hir))
    {
        return Err(Error::new(ErrorKind::TooManyStates, node.span.clone()));
    }
    if is_byte_pattern(&hir) {
        let in_bytes = Options {
            charset: Charset::bytes(),
            ..options.clone()
        };
        let arena = Bump::new();
        if let Ok(ast) = syntax::parse(pattern, &in_bytes, &arena, |_| {}) {
            return lower(&ast, pattern, &in_bytes);
        }
    }
    if hir.has_references() && !options.ignore_case {
        hir.recurring_groups = recurring_groups(&hir);
    }
    Ok(hir)
}

/// The search for minimal repetitions writes `x+` out as `xx*`, which doubles it at each level.
fn too_large_to_rank(hir: &Hir) -> Option<&Node> {
    let mut sizes: Vec<usize> = Vec::new();
    hir.nodes
        .iter()
        .take_while(|_| hir.has_minimal())
        .find(|node| {
            let size = match &node.kind {
                Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => 1,
                Kind::Group(_, body) => sizes[*body],
                Kind::Concat(parts) | Kind::Alternate(parts) => parts
                    .iter()
                    .map(|&part| sizes[part])
                    .fold(0, usize::saturating_add),
                Kind::Repeat(body, count) => {
                    /// The instructions that make a loop.
                    const LOOP: usize = 6;
                    let (copies, more) = count.max.map_or((count.min + 1, LOOP), |max| (max, 0));
                    (sizes[*body].saturating_mul(copies as usize)).saturating_add(more)
                }
            };
            sizes.push(size);
            size > MAX_STATES
        })
}

/// Whether a UTF-8 pattern is stray bytes and ASCII alone. Its author is after bytes, so, as in
/// GNU sed, it finds them inside characters too.
fn is_byte_pattern(hir: &Hir) -> bool {
    let charset = hir.charset();
    let mut wide_sets = hir
        .sets
        .iter()
        .filter(|set| set.wide != Wide::None)
        .peekable();
    charset.encoding() == Encoding::Utf8
        && !hir.has_word_looks
        && wide_sets.peek().is_some()
        && wide_sets.all(|set| set.sole().is_some_and(|unit| charset.is_stray(unit)))
}

/// The groups that every match sets once and then repeats.
fn recurring_groups(hir: &Hir) -> Vec<usize> {
    let (mut once, mut recurring) = (Vec::new(), Vec::new());
    let mut unvisited: Vec<NodeId> = vec![hir.root()];
    while let Some(node) = unvisited.pop() {
        match &hir[node].kind {
            Kind::Group(number, body) => {
                once.push(*number);
                unvisited.push(*body);
            }
            Kind::Concat(items) => unvisited.extend(items.iter().rev()),
            Kind::Reference { group, .. } if once.contains(group) => recurring.push(*group),
            _ => {}
        }
    }
    recurring
}

struct Analysis<'o, 'a> {
    options: &'o Options,
    hir: Hir,
    set_ids: Map<SetSyntax<'a>, SetId>,
}

impl<'a> Analysis<'_, 'a> {
    fn lower(&mut self, ast: &Ast<'a>) -> NodeId {
        let kind = match ast.kind {
            AstKind::Set(syntax) => Kind::Set(self.set(syntax)),
            AstKind::Look(look) => {
                self.hir.has_looks = true;
                self.hir.has_word_looks |= look.concerns_words();
                Kind::Look(look)
            }
            AstKind::Reference(group) => self.reference(group, &ast.span),
            AstKind::Group(number, body) => {
                self.hir.groups.push(0);
                Kind::Group(number, self.lower(body))
            }
            AstKind::Concat(items) => Kind::Concat(self.lower_all(items)),
            AstKind::Alternate(branches) => Kind::Alternate(self.lower_all(branches)),
            AstKind::Repeat(body, count) => Kind::Repeat(self.lower(body), count),
        };
        self.add(kind, ast.span.clone())
    }

    fn lower_all(&mut self, parts: &[Ast<'a>]) -> Vec<NodeId> {
        let mut lowered = Vec::with_capacity(parts.len());
        for part in parts {
            lowered.push(self.lower(part));
        }
        lowered
    }

    fn split_by_anchor(&mut self, node: NodeId) -> Option<[NodeId; 2]> {
        let (hir, span) = (&self.hir, self.hir[node].span.clone());
        let kinds = match hir[node].kind {
            _ if !hir.has_looks => return None,
            Kind::Group(_, body) => return self.split_by_anchor(body),
            Kind::Concat(ref items) => {
                let items = items.clone();
                (self.split_by_anchor(*items.first()?)?)
                    .map(|first| Kind::Concat([&[first], &items[1..]].concat()))
            }
            Kind::Alternate(ref branches) => {
                let parts: (Vec<_>, Vec<_>) = branches.iter().partition(|&&branch| {
                    matches!(
                        hir.outer_look(branch, Direction::Forward),
                        Some(Look::SubjectStart | Look::LineStart)
                    )
                });
                if parts.0.is_empty() || parts.1.is_empty() {
                    return None;
                }
                // One branch is a sequence of one, so that its own items can be seen.
                [parts.0, parts.1].map(|part| {
                    if part.len() == 1 {
                        Kind::Concat(part)
                    } else {
                        Kind::Alternate(part)
                    }
                })
            }
            _ => return None,
        };
        Some(kinds.map(|kind| self.add(kind, span.clone())))
    }

    fn set(&mut self, syntax: SetSyntax<'a>) -> SetId {
        *self.set_ids.entry(syntax).or_insert_with(|| {
            self.hir.sets.push(CharClass::new(syntax, self.options));
            self.hir.sets.len() - 1
        })
    }

    fn reference(&mut self, group: usize, span: &Span) -> Kind {
        if !self.hir.referenced.contains(&group) {
            self.hir.referenced.push(group);
        }
        let mut relaxed = self.hir.groups[group];
        if self.hir[relaxed].states > MAX_RELAXED_STATES || self.hir[relaxed].has_reference {
            self.hir.sets.push(CharClass::everything(self.options));
            let any = self.add(Kind::Set(self.hir.sets.len() - 1), span.clone());
            let star = Count {
                min: 0,
                max: None,
                minimal: false,
            };
            relaxed = self.add(Kind::Repeat(any, star), span.clone());
        }
        Kind::Reference { group, relaxed }
    }

    fn add(&mut self, kind: Kind, span: Span) -> NodeId {
        let hir = &self.hir;
        let children = match &kind {
            Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => &[][..],
            Kind::Group(_, body) | Kind::Repeat(body, _) => std::slice::from_ref(body),
            Kind::Concat(parts) | Kind::Alternate(parts) => parts,
        };
        let children = || children.iter().map(|&child| &hir[child]);
        let inner_states = children().fold(0, |sum, child| child.states.saturating_add(sum));
        let widths = children().map(|child| child.width);
        let (width, states) = match &kind {
            Kind::Set(set) => (self.width_of(&hir.sets[*set]), 1),
            Kind::Look(_) => (Width::default(), 1),
            Kind::Reference { relaxed, .. } => (hir[*relaxed].width, hir[*relaxed].states),
            Kind::Group(..) | Kind::Concat(_) => (
                widths.fold(Width::default(), Width::then),
                inner_states.max(1),
            ),
            Kind::Alternate(_) => (
                widths.reduce(Width::or).unwrap_or_default(),
                inner_states.saturating_add(1),
            ),
            Kind::Repeat(body, count) => {
                let copies = count.max.unwrap_or(count.min).max(1) as usize;
                let forks = count.max.map_or(1, |max| (max - count.min) as usize);
                let states = inner_states.saturating_mul(copies).saturating_add(forks);
                (hir[*body].width.times(*count), states)
            }
        };
        let own_group = if let Kind::Group(number, _) = kind {
            number..number + 1
        } else {
            0..0
        };
        let groups = std::iter::once(own_group)
            .chain(children().map(|child| child.groups.clone()))
            .filter(|groups| !groups.is_empty())
            .reduce(|first, last| first.start..last.end)
            .unwrap_or_default();
        let has_reference =
            matches!(kind, Kind::Reference { .. }) || children().any(|child| child.has_reference);
        let has_minimal = matches!(kind, Kind::Repeat(_, Count { minimal: true, .. }))
            || children().any(|child| child.has_minimal);

        let id = self.hir.nodes.len();
        if let Kind::Group(number, _) = kind {
            self.hir.groups[number] = id;
        }
        self.hir.nodes.push(Node {
            kind,
            span,
            width,
            groups,
            states,
            has_reference,
            has_minimal,
        });
        id
    }

    fn width_of(&self, set: &CharClass) -> Width {
        let exactly = |length| Width {
            min: length,
            max: length,
            characters: 1,
        };
        match &set.wide {
            Wide::None => exactly(1),
            Wide::Listed(units) => (units.iter())
                .map(|&unit| exactly(char::from_u32(unit).map_or(1, char::len_utf8)))
                .chain((set.narrow.len() > 0).then_some(exactly(1)))
                .reduce(Width::or)
                .unwrap_or_default(),
            _ => Width {
                min: 1,
                max: 4,
                characters: 1,
            },
        }
    }
}
