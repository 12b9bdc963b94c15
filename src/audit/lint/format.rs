//! Findings as text for people, as lines for editors, as JSON, and for services that run jobs.

use super::code::Severity;
use super::finding::Finding;
use super::sarif;
use super::site::Site;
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
    Sarif,
    /// GitHub's workflow commands, which annotate lines.
    Github,
}

/// What `--lint-files` has gone through.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub files: usize,
    pub calls: usize,
    /// Of those, the ones whose scripts could not be checked in full.
    pub skipped: usize,
    pub unreadable: usize,
}

impl Format {
    pub const NAMES: [&str; 5] = ["text", "line", "json", "sarif", "github"];

    pub fn named(name: &str) -> Option<Self> {
        let index = Self::NAMES.iter().position(|known| *known == name)?;
        Some(
            [
                Self::Text,
                Self::Line,
                Self::Json,
                Self::Sarif,
                Self::Github,
            ][index],
        )
    }

    pub fn report(
        self,
        findings: &[Finding<Site>],
        counts: Option<Counts>,
        locale: &Locale,
        palette: Palette,
    ) -> Vec<u8> {
        if self == Self::Sarif {
            return sarif::log(findings, counts.is_none_or(|counts| counts.unreadable == 0));
        }
        let mut out: Vec<_> = (findings.iter())
            .flat_map(|finding| self.render(finding, locale, palette))
            .collect();
        if let Some(Counts {
            files,
            calls,
            skipped,
            ..
        }) = counts.filter(|_| self == Self::Text)
        {
            let count =
                |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
            let [files, calls, skipped, findings] = [
                count(files, "file"),
                count(calls, "call"),
                count(skipped, "call"),
                count(findings.len(), "finding"),
            ];
            out.extend(format!("{files}, {calls}, {skipped} skipped, {findings}\n").bytes());
        }
        out
    }

    fn render(self, finding: &Finding<Site>, locale: &Locale, palette: Palette) -> Vec<u8> {
        let Finding { at, fix, .. } = finding;
        match self {
            Self::Json | Self::Sarif => json::line(&json_object(finding, locale)),
            Self::Github => annotation(finding, locale),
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

/// A command ends with its line, and its properties at `::`, so no text may hold either.
fn annotation(finding: &Finding<Site>, locale: &Locale) -> Vec<u8> {
    let escaped = |text: &[u8], signs: &[u8]| -> Vec<u8> {
        let escape = |&byte: &u8| match byte {
            _ if signs.contains(&byte) => format!("%{byte:02X}").into(),
            ..b' ' | 0x7F => byte.escape_ascii().collect(),
            _ => vec![byte],
        };
        text.iter().flat_map(escape).collect()
    };
    let Finding { code, at, .. } = finding;
    let properties = format!(
        ",line={},col={},endColumn={},title={}::",
        at.line,
        at.characters.start,
        at.characters.end,
        code.name()
    );
    [
        format!("::{} file=", sarif::level(*code)).as_bytes(),
        &escaped(at.path(), b"%\r\n:,"),
        properties.as_bytes(),
        &escaped(&Shown::new(&sarif::advice(finding), locale).bytes, b"%"),
        b"\n",
    ]
    .concat()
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
