//! Random patterns as trees, which can be written out as a BRE or an ERE.

use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Debug)]
pub enum Pattern {
    /// A spelling, the characters that it lists, and whether it matches all the others instead.
    Set(&'static str, &'static str, bool),
    Look(&'static str),
    Reference(usize),
    Group(usize, Box<Pattern>),
    Concat(Vec<Pattern>),
    Alternate(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: usize,
        max: Option<usize>,
        minimal: bool,
    },
}

const SETS: [Pattern; 12] = [
    Pattern::Set("a", "a", false),
    Pattern::Set("a", "a", false),
    Pattern::Set("a", "a", false),
    Pattern::Set("b", "b", false),
    Pattern::Set("b", "b", false),
    Pattern::Set("é", "é", false),
    Pattern::Set(" ", " ", false),
    Pattern::Set(".", "", true),
    Pattern::Set("[ab]", "ab", false),
    Pattern::Set("[^a]", "a", true),
    Pattern::Set("[bé]", "bé", false),
    Pattern::Set(r"\w", "abéAÉ", false),
];
const LOOKS: [&str; 8] = ["^", "$", r"\<", r"\>", r"\b", r"\B", r"\`", r"\'"];
const COUNTS: [(usize, Option<usize>); 12] = [
    (0, None),
    (0, None),
    (0, None),
    (1, None),
    (1, None),
    (0, Some(1)),
    (2, None),
    (2, Some(2)),
    (0, Some(2)),
    (1, Some(3)),
    (3, Some(4)),
    (0, Some(0)),
];

pub fn below(random: &mut Gen, bound: usize) -> usize {
    u32::arbitrary(random).wrapping_add(u64::arbitrary(random) as u32) as usize % bound
}

pub fn pick<T: Clone>(random: &mut Gen, from: &[T]) -> T {
    from[below(random, from.len())].clone()
}

/// What a generated pattern may hold.
#[derive(Clone, Copy)]
pub struct Features {
    pub references: bool,
    pub minimal: bool,
    /// No groups inside alternatives or inside a repeated one, as in most real scripts.
    pub flat: bool,
}

pub struct Generator<'g> {
    random: &'g mut Gen,
    features: Features,
    pub groups: usize,
    /// The groups that a reference may name here.
    closed: Vec<usize>,
}

impl<'g> Generator<'g> {
    pub fn new(random: &'g mut Gen, features: Features) -> Self {
        Self {
            random,
            features,
            groups: 0,
            closed: Vec::new(),
        }
    }

    fn one_in(&mut self, odds: usize) -> bool {
        below(self.random, odds) == 0
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        pick(self.random, from)
    }

    pub fn pattern(&mut self, depth: usize) -> Pattern {
        if self.features.flat && self.one_in(5) {
            let word = |generator: &mut Self| {
                Pattern::Concat(
                    (0..below(generator.random, 3))
                        .map(|_| generator.pick(&SETS[..7]))
                        .collect(),
                )
            };
            return Pattern::Alternate(vec![word(self), word(self), word(self)]);
        }
        if self.features.flat && depth > 0 || !self.one_in(3) {
            return self.branch(depth);
        }
        let before = self.closed.len();
        let mut closed_in_branches = Vec::new();
        let mut branches = Vec::new();
        for _ in 0..2 + below(self.random, 2) {
            branches.push(self.branch(depth));
            closed_in_branches.extend(self.closed.drain(before..));
        }
        self.closed.extend(closed_in_branches);
        Pattern::Alternate(branches)
    }

    fn branch(&mut self, depth: usize) -> Pattern {
        let length = if self.one_in(12) {
            0
        } else {
            1 + below(self.random, 2 + depth)
        };
        let mut items: Vec<_> = (0..length).map(|_| self.item(depth)).collect();
        match below(self.random, 12) {
            0 => items.insert(0, Pattern::Look("^")),
            1 => items.push(Pattern::Look("$")),
            _ => {}
        }
        Pattern::Concat(items)
    }

    fn item(&mut self, depth: usize) -> Pattern {
        if self.one_in(10) {
            return Pattern::Look(self.pick(&LOOKS));
        }
        let atom = self.atom(depth);
        let (min, max) = self.pick(&COUNTS);
        let spoils_flatness = atom.groups().len() > 1 && max != Some(min);
        if self.one_in(2) || self.features.flat && spoils_flatness {
            return atom;
        }
        let minimal = self.features.minimal && self.one_in(2);
        Pattern::Repeat {
            body: Box::new(atom),
            min,
            max,
            minimal,
        }
    }

    fn atom(&mut self, depth: usize) -> Pattern {
        if self.features.references && !self.closed.is_empty() && self.one_in(3) {
            return Pattern::Reference(self.pick(&self.closed.clone()));
        }
        if depth == 0 || self.groups == 9 || self.one_in(2) {
            return self.pick(&SETS);
        }
        self.groups += 1;
        let number = self.groups;
        let body = self.pattern(depth - 1);
        self.closed.push(number);
        Pattern::Group(number, Box::new(body))
    }
}

impl Pattern {
    /// The pattern's text, or `None` for a BRE with an anchor where it would be a literal.
    pub fn text(&self, extended: bool) -> Option<String> {
        let escape = if extended { "" } else { r"\" };
        let texts = |parts: &[Self]| {
            parts
                .iter()
                .map(|part| part.text(extended))
                .collect::<Option<Vec<_>>>()
        };
        Some(match self {
            Self::Set(text, ..) | Self::Look(text) => (*text).to_owned(),
            Self::Reference(number) => format!(r"\{number}"),
            Self::Group(_, body) => format!("{escape}({}{escape})", body.text(extended)?),
            Self::Concat(items) => {
                let is_misplaced = |(index, item): (usize, &Self)| match item {
                    Self::Look("^") => index > 0,
                    Self::Look("$") => index + 1 < items.len(),
                    _ => false,
                };
                (extended || !items.iter().enumerate().any(is_misplaced)).then_some(())?;
                texts(items)?.concat()
            }
            Self::Alternate(branches) => texts(branches)?.join(&format!("{escape}|")),
            Self::Repeat {
                body,
                min,
                max,
                minimal,
            } => {
                let operator = match (min, max) {
                    (0, None) => "*".to_owned(),
                    (1, None) => format!("{escape}+"),
                    (0, Some(1)) => format!("{escape}?"),
                    (_, None) => format!("{escape}{{{min},{escape}}}"),
                    (_, Some(max)) => format!("{escape}{{{min},{max}{escape}}}"),
                };
                format!(
                    "{}{operator}{}",
                    body.text(extended)?,
                    if *minimal { "?" } else { "" }
                )
            }
        })
    }

    pub fn has_minimal(&self) -> bool {
        match self {
            Self::Group(_, body) => body.has_minimal(),
            Self::Concat(parts) | Self::Alternate(parts) => parts.iter().any(Self::has_minimal),
            Self::Repeat { body, minimal, .. } => *minimal || body.has_minimal(),
            _ => false,
        }
    }

    /// With repetitions of `x` put in at random places.
    pub fn with_repeated_x(&self, random: &mut Gen) -> Self {
        let mut each = |parts: &[Self]| -> Vec<_> {
            parts
                .iter()
                .map(|part| part.with_repeated_x(random))
                .collect()
        };
        match self {
            Self::Group(number, body) => {
                Self::Group(*number, Box::new(body.with_repeated_x(random)))
            }
            Self::Alternate(branches) => Self::Alternate(each(branches)),
            Self::Concat(items) => {
                let mut items = each(items);
                let (min, max) = pick(
                    random,
                    &[(0, None), (0, None), (0, Some(1)), (0, Some(1)), (1, None)],
                );
                let body = Box::new(Self::Set("x", "x", false));
                let place = below(random, 2 * items.len() + 1);
                if place <= items.len() {
                    items.insert(
                        place,
                        Self::Repeat {
                            body,
                            min,
                            max,
                            minimal: true,
                        },
                    );
                }
                Self::Concat(items)
            }
            Self::Repeat {
                body,
                min,
                max,
                minimal,
            } => Self::Repeat {
                body: Box::new(body.with_repeated_x(random)),
                min: *min,
                max: *max,
                minimal: *minimal,
            },
            _ => self.clone(),
        }
    }

    /// The numbers of the groups at or below this node.
    pub fn groups(&self) -> Vec<usize> {
        match self {
            Self::Group(number, body) => [vec![*number], body.groups()].concat(),
            Self::Concat(parts) | Self::Alternate(parts) => {
                parts.iter().flat_map(Self::groups).collect()
            }
            Self::Repeat { body, .. } => body.groups(),
            _ => Vec::new(),
        }
    }
}
