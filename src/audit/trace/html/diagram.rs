//! A pattern as a railroad diagram in SVG: each way from left to right is a way to match.

use super::markup::{escaped, group_attributes};
use crate::audit::trace::outline::{Kind, Node};
use crate::audit::trace::phrases::Phrases;
use crate::text::display::Shown;
use bre::trace::Meaning;
use bre::{Look, Span};

/// In pixels. A column is that of the style sheet's 13px monospace, rounded up.
const COLUMN: i32 = 8;
const HALF_BOX: i32 = 12;
const RADIUS: i32 = 8;
const GAP: i32 = 10;
const CAPTION: i32 = 14;
const CAPTION_COLUMN: i32 = 6;
/// A longer track goes on in another row.
const ROW_WIDTH: i32 = 960;
const MOST_LABEL_BYTES: usize = 48;

/// A drawing that the track enters at (0, 0) and leaves at (`width`, 0).
#[derive(Default)]
struct Figure {
    width: i32,
    above: i32,
    below: i32,
    svg: String,
}

impl Figure {
    fn place(&mut self, part: &Self, x: i32, y: i32) {
        self.above = self.above.max(part.above - y);
        self.below = self.below.max(part.below + y);
        self.svg += &format!(r#"<g transform="translate({x} {y})">{}</g>"#, part.svg);
    }

    fn track(&mut self, path: &str) {
        self.svg += &format!(r#"<path d="{path}"/>"#);
    }

    /// `part` in the middle of a track of this width.
    fn around(part: &Self, width: i32) -> Self {
        let (mut figure, x) = (
            Self {
                width,
                ..Self::default()
            },
            (width - part.width) / 2,
        );
        figure.track(&format!("M0 0H{x}M{} 0H{width}", x + part.width));
        figure.place(part, x, 0);
        figure
    }

    fn row(parts: &[Self]) -> Self {
        let mut row = Self::default();
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                row.track(&format!("M{} 0h{GAP}", row.width));
                row.width += GAP;
            }
            row.place(part, row.width, 0);
            row.width += part.width;
        }
        row
    }

    /// Joins both ends of the main track to a side track at the height `y`, which runs between them.
    fn branch_to(&mut self, y: i32) {
        let (r, turn) = (RADIUS, RADIUS * y.signum());
        for (x, r) in [(0, r), (self.width, -r)] {
            self.track(&format!(
                "M{x} 0q{r} 0 {r} {turn}V{}q0 {turn} {r} {turn}",
                y - turn
            ));
        }
    }
}

pub fn svg(outline: &Node, pattern: &[u8], phrases: &Phrases<'_>) -> String {
    let artist = Artist { pattern, phrases };
    let parts = match &outline.kind {
        Kind::Sequence(items) => artist.items(items),
        _ => vec![artist.node(outline)],
    };
    let (mut whole, mut rest, mut y) = (Figure::default(), &parts[..], 0);
    let (r, left) = (RADIUS, 2 * RADIUS);
    whole.svg += &format!(r#"<circle cx="4" r="4"/><path d="M4 0H{left}"/>"#);
    let mut row = next_row(&mut rest);
    let end = loop {
        whole.place(&row, left, y);
        let end = left + row.width;
        whole.width = whole.width.max(end + 3 * r);
        if rest.is_empty() {
            break end;
        }
        let back = y + row.below + GAP;
        row = next_row(&mut rest);
        let next = back + GAP + row.above;
        whole.track(&format!(
            "M{end} {y}q{r} 0 {r} {r}V{}q0 {r} -{r} {r}H{left}q-{r} 0 -{r} {r}V{}q0 {r} {r} {r}",
            back - r,
            next - r
        ));
        y = next;
    };
    whole.svg += &format!(
        r#"<path d="M{end} {y}h{left}"/><circle cx="{}" cy="{y}" r="4"/>"#,
        end + left
    );
    let (width, top) = (whole.width, whole.above + RADIUS);
    let height = top + whole.below + RADIUS;
    format!(
        r#"<svg role="img" aria-label="Diagram of the pattern" width="{width}" height="{height}" viewBox="0 -{top} {width} {height}">{}</svg>"#,
        whole.svg
    )
}

/// Takes as many parts as fit a row, and at least one.
fn next_row(parts: &mut &[Figure]) -> Figure {
    let mut width = 0;
    let fitting = parts.iter().take_while(|part| {
        width += part.width + GAP;
        width <= ROW_WIDTH
    });
    let (row, rest) = parts.split_at(fitting.count().max(1).min(parts.len()));
    *parts = rest;
    Figure::row(row)
}

struct Artist<'a> {
    pattern: &'a [u8],
    phrases: &'a Phrases<'a>,
}

impl Artist<'_> {
    fn node(&self, node: &Node) -> Figure {
        match &node.kind {
            Kind::Atom(meaning) => self.atom(*meaning, &node.span),
            Kind::Sequence(items) => Figure::row(&self.items(items)),
            Kind::Choice(branches) => choice(
                &branches
                    .iter()
                    .map(|branch| self.node(branch))
                    .collect::<Vec<_>>(),
            ),
            Kind::Group(number, body) => group(*number, &self.node(body)),
            Kind::Repeat {
                body,
                min,
                max,
                minimal,
            } => repeat(self.node(body), *min, *max, *minimal),
        }
    }

    /// Literal characters that stand together share a box.
    fn items(&self, items: &[Node]) -> Vec<Figure> {
        let is_literal = |node: &Node| matches!(node.kind, Kind::Atom(Meaning::Literal));
        let runs = items.chunk_by(|a, b| is_literal(a) && is_literal(b));
        runs.map(|run| match run {
            [item] => self.node(item),
            _ => self.literal(run.iter().map(|item| item.span.clone())),
        })
        .collect()
    }

    /// Shows the characters that are meant, without the backslashes that protect them.
    fn literal(&self, characters: impl Iterator<Item = Span>) -> Figure {
        let text: Vec<u8> = characters
            .flat_map(|span| match &self.pattern[span] {
                [b'\\', mark] if mark.is_ascii_punctuation() => std::slice::from_ref(mark),
                spelling => spelling,
            })
            .copied()
            .collect();
        match text[..] {
            [b' '] => self.station(b"space", "word"),
            _ => self.station(&text, "literal"),
        }
    }

    fn atom(&self, meaning: Meaning, span: &Span) -> Figure {
        match meaning {
            Meaning::Literal => self.literal([span.clone()].into_iter()),
            Meaning::AnyCharacter => self.station(b"any", "set"),
            Meaning::Look(look) => self.station(name_of(look).as_bytes(), "anchor"),
            Meaning::BackReference(number) => {
                let mut figure =
                    self.station(format!("same as group {number}").as_bytes(), "reference");
                figure.svg = format!("<g {}>{}</g>", group_attributes(number), figure.svg);
                figure
            }
            _ => self.station(&self.pattern[span.clone()], "set"),
        }
    }

    fn station(&self, label: &[u8], class: &str) -> Figure {
        let locale = &self.phrases.script.settings.locale;
        let shown = self.phrases.cut_at(MOST_LABEL_BYTES, label);
        let width = COLUMN * (Shown::width_of(&shown, locale) as i32 + 2);
        let label = escaped(&shown, locale).replace(
            ' ',
            if matches!(class, "literal" | "set") {
                "\u{2423}"
            } else {
                " "
            },
        );
        let corner = if class == "set" { 3 } else { HALF_BOX };
        Figure {
            width,
            above: HALF_BOX,
            below: HALF_BOX,
            svg: format!(
                r#"<rect class="{class}" y="-{HALF_BOX}" width="{width}" height="{}" rx="{corner}"/><text x="{}" y="4">{label}</text>"#,
                2 * HALF_BOX,
                width / 2
            ),
        }
    }
}

fn name_of(look: Look) -> &'static str {
    match look {
        Look::SubjectStart => "start",
        Look::SubjectEnd => "end",
        Look::LineStart => "line start",
        Look::LineEnd => "line end",
        Look::WordStart => "word start",
        Look::WordEnd => "word end",
        Look::WordEdge => "word edge",
        _ => "no word edge",
    }
}

fn choice(branches: &[Figure]) -> Figure {
    let inner = branches
        .iter()
        .map(|branch| branch.width)
        .max()
        .unwrap_or(0);
    let mut figure = Figure::around(&branches[0], inner + 4 * RADIUS);
    for branch in &branches[1..] {
        let y = (figure.below + RADIUS + branch.above).max(2 * RADIUS);
        figure.branch_to(y);
        figure.place(&Figure::around(branch, inner), 2 * RADIUS, y);
    }
    figure
}

fn group(number: usize, body: &Figure) -> Figure {
    let caption = format!("group {number}");
    let inner = Figure::around(
        body,
        body.width.max(CAPTION_COLUMN * caption.len() as i32) + 2 * RADIUS,
    );
    let (width, above, below) = (inner.width, inner.above + CAPTION + 6, inner.below + 6);
    let svg = format!(
        r#"<g {}><rect class="frame" y="-{above}" width="{width}" height="{}" rx="6"/><text class="name" x="6" y="{}">{caption}</text>{}</g>"#,
        group_attributes(number),
        above + below,
        CAPTION - 2 - above,
        inner.svg
    );
    Figure {
        width,
        above,
        below,
        svg,
    }
}

/// A track above goes past the body, and one below goes back to its start.
fn repeat(mut figure: Figure, min: u32, max: Option<u32>, minimal: bool) -> Figure {
    let count = match (min, max) {
        (0 | 1, None | Some(1)) => None,
        (_, None) => Some(format!("{min} or more")),
        (_, Some(max)) if max == min => Some(format!("{min} times")),
        (_, Some(max)) => Some(format!("{min} to {max}")),
    };
    let words: Vec<_> = (count
        .into_iter()
        .chain(minimal.then(|| "fewest".to_owned())))
    .collect();
    let caption = words.join(", ");
    let width = (figure.width + 2 * RADIUS).max(CAPTION_COLUMN * caption.len() as i32);
    figure = Figure::around(&figure, width);
    if max != Some(1) {
        let (r, y) = (RADIUS, (figure.below + RADIUS).max(2 * RADIUS));
        figure.track(&format!(
            "M{} 0q{r} 0 {r} {r}V{}q0 {r} -{r} {r}H{r}q-{r} 0 -{r} -{r}V{r}q0 -{r} {r} -{r}M{} {}l-5 4l5 4",
            width - r,
            y - r,
            width / 2 + 2,
            y - 4
        ));
        figure.below = y + 4;
    }
    if !caption.is_empty() {
        figure.below += CAPTION;
        figure.svg += &format!(
            r#"<text class="count" x="{}" y="{}">{caption}</text>"#,
            width / 2,
            figure.below - 3
        );
    }
    if min == 0 {
        let y = (figure.above + RADIUS).max(2 * RADIUS);
        figure = Figure::around(&figure, width + 4 * RADIUS);
        figure.branch_to(-y);
        figure.track(&format!("M{} -{y}h{width}", 2 * RADIUS));
        figure.above = y;
    }
    figure
}
