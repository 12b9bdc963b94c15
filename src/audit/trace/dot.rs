//! Each regex's NFA, as one Graphviz graph.

use crate::display::Shown;
use crate::locale::Locale;
use crate::script::Script;
use bre::trace::{GraphState, Meaning, StateKind};
use bre::{Charset, Regex};
use std::fmt::Write;

const PREAMBLE: &str = r#"digraph nfa {
  graph [rankdir=LR, fontname="sans-serif", labeljust=l, label="solid: reads one character    dashed: must hold here    dotted: taken for free    double circle: a match"];
  node [shape=circle, fontname="sans-serif", fontsize=10, width=0.35, fixedsize=true];
  edge [fontname="monospace"];
"#;

pub fn graph(script: &Script) -> String {
    let mut out = PREAMBLE.to_owned();
    // Graphviz stacks clusters from the bottom up.
    for (index, entry) in script.regexes.iter().enumerate().rev() {
        let _ = cluster(index + 1, &entry.regex, &mut out);
    }
    out + "}\n"
}

fn cluster(number: usize, regex: &Regex, out: &mut String) -> std::fmt::Result {
    let graph = regex.graph();
    let tokens = regex.tokens();
    let is_reference = |state: &GraphState| {
        let index = tokens.binary_search_by_key(&state.pattern.start, |token| token.span.start);
        index.is_ok_and(|index| matches!(tokens[index].meaning, Meaning::BackReference(_)))
    };
    writeln!(out, "  subgraph cluster_{number} {{")?;
    writeln!(
        out,
        "    graph [label=\"regex {number}: {}\", fontname=monospace, color=gray];",
        label(regex.pattern())
    )?;
    writeln!(out, "    r{number}_start [label=start, shape=plaintext];")?;
    writeln!(out, "    r{number}_start -> r{number}_{};", graph.start)?;
    for (id, state) in graph.states.iter().enumerate().rev() {
        let text = label(&regex.pattern()[state.pattern.clone()]);
        let (node, edge) = match state.kind {
            StateKind::Accept => (", shape=doublecircle", String::new()),
            StateKind::Character if is_reference(state) => {
                ("", format!("label=\"part of {text}\""))
            }
            StateKind::Character if text == " " => ("", "label=space".to_owned()),
            StateKind::Character => ("", format!("label=\"{text}\"")),
            StateKind::Look => ("", format!("label=\"{text}\", style=dashed")),
            _ => (", color=gray", "style=dotted".to_owned()),
        };
        writeln!(out, "    r{number}_{id} [label={id}{node}];")?;
        for next in &state.next {
            writeln!(out, "    r{number}_{id} -> r{number}_{next} [{edge}];")?;
        }
    }
    writeln!(out, "  }}")
}

/// Graphviz reads UTF-8 whatever the locale, and acts on backslashes and entities in a label.
fn label(text: &[u8]) -> String {
    let shown = Shown::new(text, &Locale::new(Charset::utf8()));
    String::from_utf8_lossy(&shown.bytes)
        .replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
