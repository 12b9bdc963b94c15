//! `--lint`: what in a script is not portable, and what is probably a mistake.

mod extensions;
mod flow;
mod regexes;

use crate::compile::Program;
use crate::diagnostics::Place;
use crate::script::Script;
use crate::text::display::{Palette, Shown, Style, with_carets};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    NotPosix,
    LikelyMistake,
}

struct Finding {
    kind: Kind,
    place: Place,
    problem: Vec<u8>,
    /// The portable or intended spelling, if there is one.
    advice: Option<String>,
}

impl Finding {
    fn new(kind: Kind, place: Place, problem: impl Into<Vec<u8>>, advice: &str) -> Self {
        Self {
            kind,
            place,
            problem: problem.into(),
            advice: (!advice.is_empty()).then(|| advice.to_owned()),
        }
    }
}

/// The report on a script, in the order of its text. It is empty if there is nothing to say.
pub fn report(script: &Script, palette: Palette) -> Vec<u8> {
    let mut findings: Vec<_> = extensions::findings(script)
        .chain(regexes::findings(script))
        .collect();
    findings.extend(flow::findings(&Program::new(script, true)));
    findings.sort_by_key(|finding| (finding.place.fragment, finding.place.span.start));
    let locale = &script.settings.locale;
    let mut out = Vec::new();
    for Finding {
        kind,
        place,
        problem,
        advice,
    } in findings
    {
        let location = place.locate(&script.fragments);
        palette.paint(
            Style::Heading,
            &Shown::new(&location.heading, locale).bytes,
            &mut out,
        );
        out.extend(b": ");
        match kind {
            Kind::NotPosix => palette.paint(Style::Note, b"not POSIX", &mut out),
            Kind::LikelyMistake => palette.paint(Style::Failure, b"likely mistake", &mut out),
        }
        out.extend([b": ", &Shown::new(&problem, locale).bytes[..], b"\n"].concat());
        out.extend(with_carets(
            &location.line,
            &location.marked,
            locale,
            palette,
        ));
        if let Some(advice) = advice {
            out.extend(format!("  instead: {advice}\n").bytes());
        }
    }
    out
}
