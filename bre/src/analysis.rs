//! Turns the syntax tree into a [`Tree`]: resolves its sets and measures each node.

use crate::char_set::{CharSet, Wide};
use crate::error::MAX_STATES;
use crate::hash::Map;
use crate::syntax::{Ast, AstKind, Count, SetSyntax};
use crate::tree::{Kind, Node, NodeId, SetId, Tree, Width};
use crate::{Error, ErrorKind, Options, Span};

/// A reference to a larger group is relaxed to "any text", which keeps the automaton small.
const MAX_RELAXED_STATES: usize = 256;

pub(crate) fn analyse(ast: &Ast<'_>, options: &Options) -> Result<Tree, Error> {
    let tree = Tree {
        groups: vec![0],
        ..Tree::default()
    };
    let mut analysis = Analysis {
        options,
        tree,
        set_ids: Map::default(),
    };
    let root = analysis.lower(ast);
    let mut tree = analysis.tree;
    tree.groups[0] = root;
    match tree.nodes.iter().find(|node| node.states > MAX_STATES) {
        Some(node) => Err(Error::new(ErrorKind::TooManyStates, node.span.clone())),
        None => Ok(tree),
    }
}

struct Analysis<'o, 'a> {
    options: &'o Options,
    tree: Tree,
    set_ids: Map<SetSyntax<'a>, SetId>,
}

impl<'a> Analysis<'_, 'a> {
    fn lower(&mut self, ast: &Ast<'a>) -> NodeId {
        let kind = match ast.kind {
            AstKind::Set(syntax) => Kind::Set(self.set(syntax)),
            AstKind::Look(look) => {
                self.tree.has_looks = true;
                self.tree.has_word_looks |= look.concerns_words();
                Kind::Look(look)
            }
            AstKind::Reference(group) => self.reference(group, &ast.span),
            AstKind::Group(number, body) => {
                self.tree.groups.push(0);
                Kind::Group(number, self.lower(body))
            }
            AstKind::Concat(items) => {
                let items = self.lower_all(items);
                Kind::Concat(self.bundle_around_minimal(items))
            }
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

    fn set(&mut self, syntax: SetSyntax<'a>) -> SetId {
        *self.set_ids.entry(syntax).or_insert_with(|| {
            self.tree.sets.push(CharSet::new(syntax, self.options));
            self.tree.sets.len() - 1
        })
    }

    fn reference(&mut self, group: usize, span: &Span) -> Kind {
        if !self.tree.referenced.contains(&group) {
            self.tree.referenced.push(group);
        }
        let mut relaxed = self.tree.groups[group];
        if self.tree[relaxed].states > MAX_RELAXED_STATES || self.tree[relaxed].has_reference {
            self.tree.sets.push(CharSet::everything(self.options));
            let any = self.add(Kind::Set(self.tree.sets.len() - 1), span.clone());
            let star = Count {
                min: 0,
                max: None,
                minimal: false,
            };
            relaxed = self.add(Kind::Repeat(any, star), span.clone());
        }
        Kind::Reference { group, relaxed }
    }

    /// Makes one item of each run of ordinary items beside a minimal repetition, so that the run
    /// as a whole takes the longest span, as it would if it were the whole pattern.
    fn bundle_around_minimal(&mut self, items: Vec<NodeId>) -> Vec<NodeId> {
        let is_ordinary = |item: &NodeId| !self.tree[*item].has_minimal;
        if items.iter().all(is_ordinary) {
            return items;
        }
        let runs: Vec<_> = items
            .chunk_by(|a, b| is_ordinary(a) && is_ordinary(b))
            .collect();
        let bundle = |run: &[NodeId]| match *run {
            [first, .., last] => {
                let span = self.tree[first].span.start..self.tree[last].span.end;
                self.add(Kind::Concat(run.to_vec()), span)
            }
            _ => run[0],
        };
        runs.into_iter().map(bundle).collect()
    }

    fn add(&mut self, kind: Kind, span: Span) -> NodeId {
        let tree = &self.tree;
        let children = match &kind {
            Kind::Set(_) | Kind::Look(_) | Kind::Reference { .. } => &[][..],
            Kind::Group(_, body) | Kind::Repeat(body, _) => std::slice::from_ref(body),
            Kind::Concat(parts) | Kind::Alternate(parts) => parts,
        };
        let children = || children.iter().map(|&child| &tree[child]);
        let inner_states = children().fold(0, |sum, child| child.states.saturating_add(sum));
        let widths = children().map(|child| child.width);
        let (width, states) = match &kind {
            Kind::Set(set) => (self.width_of(&tree.sets[*set]), 1),
            Kind::Look(_) => (Width::default(), 1),
            Kind::Reference { relaxed, .. } => (tree[*relaxed].width, tree[*relaxed].states),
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
                (tree[*body].width.times(*count), states)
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

        let id = self.tree.nodes.len();
        if let Kind::Group(number, _) = kind {
            self.tree.groups[number] = id;
        }
        self.tree.nodes.push(Node {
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

    fn width_of(&self, set: &CharSet) -> Width {
        let exactly = |length| Width {
            min: length,
            max: length,
        };
        match &set.wide {
            Wide::None => exactly(1),
            Wide::Listed(units) => (units.iter())
                .map(|&unit| exactly(char::from_u32(unit).map_or(1, char::len_utf8)))
                .chain((set.narrow.len() > 0).then_some(exactly(1)))
                .reduce(Width::or)
                .unwrap_or_default(),
            _ => Width { min: 1, max: 4 },
        }
    }
}
