//! The ratios as an SVG bar chart on a logarithmic scale.

use crate::measure::{Row, geometric_mean};
use crate::table::times;

const WIDTH: f64 = 760.0;
const PLOT_LEFT: f64 = 220.0;
const PLOT_RIGHT: f64 = 700.0;
const PLOT_TOP: f64 = 60.0;
const ROW_HEIGHT: f64 = 20.0;

// Mid-tones on no background, which read on white and on dark pages alike.
const INK: &str = "#78818c";
const FASTER: &str = "#2f8fdd";
const SLOWER: &str = "#e0623d";

/// An axis between two powers of two that takes in every ratio, and 1.
struct Scale {
    lowest_power: i32,
    highest_power: i32,
}

impl Scale {
    fn covering(bars: &[(&str, f64)]) -> Self {
        let powers = || bars.iter().map(|(_, ratio)| ratio.log2());
        Self {
            lowest_power: powers().fold(0.0, f64::min).floor() as i32,
            highest_power: powers().fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn x(&self, ratio: f64) -> f64 {
        let span = f64::from(self.highest_power - self.lowest_power);
        PLOT_LEFT + (ratio.log2() - f64::from(self.lowest_power)) / span * (PLOT_RIGHT - PLOT_LEFT)
    }
}

pub fn draw(rows: &[Row]) -> String {
    let bars: Vec<_> = rows
        .iter()
        .filter_map(|row| Some((row.name, row.ratio()?)))
        .collect();
    let scale = Scale::covering(&bars);
    let bottom = PLOT_TOP + ROW_HEIGHT * bars.len() as f64;
    let height = bottom + 12.0;
    let mean = geometric_mean(rows).map_or("none".into(), times);
    let title = format!("Speed relative to the fastest other sed (geometric mean: {mean})");

    let mut elements = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="12" fill="{INK}">"#
        ),
        format!("<title>{title}</title>"),
        r#"<g font-size="15" font-weight="bold">"#.into(),
        text(WIDTH / 2.0, 22.0, "middle", &title),
        "</g>".into(),
    ];
    for power in scale.lowest_power..=scale.highest_power {
        let ratio = 2_f64.powi(power);
        let x = scale.x(ratio);
        let opacity = if power == 0 { 1.0 } else { 0.25 };
        elements.push(format!(
            r#"<path d="M{x:.1} {PLOT_TOP}V{bottom}" stroke="{INK}" opacity="{opacity}"/>"#
        ));
        elements.push(text(x, PLOT_TOP - 8.0, "middle", &format!("{ratio}×")));
    }
    for (index, &(name, ratio)) in bars.iter().enumerate() {
        let top = PLOT_TOP + ROW_HEIGHT * index as f64 + 3.0;
        let (left, right) = (scale.x(ratio.min(1.0)), scale.x(ratio.max(1.0)));
        let colour = if ratio < 1.0 { SLOWER } else { FASTER };
        elements.push(text(PLOT_LEFT - 10.0, top + 11.0, "end", name));
        elements.push(format!(
            r#"<rect x="{left:.1}" y="{top}" width="{:.1}" height="14" rx="2" fill="{colour}"/>"#,
            right - left
        ));
        elements.push(text(right + 6.0, top + 11.0, "start", &times(ratio)));
    }
    elements.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y}" text-anchor="{anchor}">{content}</text>"#)
}
