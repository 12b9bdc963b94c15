//! Findings as text for people, as lines for editors, and as JSON.

use super::code::Severity;
use super::finding::{Finding, Site};
use crate::text::display::{Palette, Shown, Style, surroundings, with_carets};
use crate::text::{Locale, json};
use serde_json::{Value, json};

/// Within one version, objects only gain fields.
const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Line,
    Json,
}

impl Format {
    pub fn render(self, finding: &Finding<Site>, locale: &Locale, palette: Palette) -> Vec<u8> {
        let Finding { at, fix, .. } = finding;
        match self {
            Self::Json => json::line(&json_object(finding, locale)),
            Self::Line => {
                let numbers = format!(":{}:{}", at.line, at.column);
                let place = [&at.file, numbers.as_bytes()].concat();
                first_line(&place, finding, locale, Palette::default())
            }
            Self::Text => {
                let mut out = first_line(&at.heading, finding, locale, palette);
                out.extend(with_carets(&at.excerpt, &at.marked, locale, palette));
                if let Some(fix) = fix {
                    out.extend(format!("  instead: {fix}\n").bytes());
                }
                out
            }
        }
    }
}

fn first_line(place: &[u8], finding: &Finding<Site>, locale: &Locale, palette: Palette) -> Vec<u8> {
    let (mut out, severity) = (Vec::new(), finding.code.severity());
    palette.paint(Style::Heading, &Shown::new(place, locale).bytes, &mut out);
    out.extend(b": ");
    let style = match severity {
        Severity::Portability => Style::Note,
        Severity::Mistake => Style::Failure,
    };
    palette.paint(style, severity.name().as_bytes(), &mut out);
    out.extend(b": ");
    out.extend(Shown::new(&finding.message, locale).bytes);
    out.extend(format!(" [{}]\n", finding.code.name()).bytes());
    out
}

pub fn json_object(finding: &Finding<Site>, locale: &Locale) -> Value {
    const MARGIN: usize = 60;
    let Finding { code, at, .. } = finding;
    let mut object = json!({
        "version": JSON_VERSION,
        "code": code.name(),
        "severity": code.severity().name(),
    });
    json::set_text(&mut object, "file", &at.file);
    object["line"] = at.line.into();
    object["column"] = at.column.into();
    json::set_text(&mut object, "message", &finding.message);
    object["fix"] = finding.fix.into();
    let focus = at.marked.start..at.marked.start;
    let excerpt = surroundings(&at.excerpt, &focus, MARGIN, locale);
    json::set_text(&mut object, "excerpt", &at.excerpt[excerpt]);
    object
}
