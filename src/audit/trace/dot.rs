//! Each regex's NFA, as one Graphviz graph.

use crate::script::{RegexId, Script};
use crate::text::Locale;
use crate::text::display::Shown;
use bre::trace::{GraphState, Meaning, StateKind, Token};
use bre::{Charset, Regex, Span};
use std::fmt::Write;

const PREAMBLE: &str = r#"digraph nfa {
  graph [rankdir=LR, fontname="sans-serif", labeljust=l, label="solid: reads one character    dashed: must hold here    dotted: taken for free    double circle: a match    blue: groups open or close"];
  node [shape=circle, fontname="sans-serif", fontsize=10, width=0.35, fixedsize=true];
  edge [fontname="monospace"];
"#;

pub fn graph(script: &Script, regexes: &[RegexId]) -> String {
    let mut out = PREAMBLE.to_owned();
    // Graphviz stacks clusters from the bottom up.
    for &id in regexes.iter().rev() {
        let _ = cluster(id + 1, &script.regexes[id].regex, &mut out);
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
    let groups = group_spans(&tokens);
    let crossing =
        |from: Option<&GraphState>, to: usize| crossing(&groups, from, &graph.states[to]);
    writeln!(
        out,
        "    r{number}_start -> r{number}_{} [{}];",
        graph.start,
        crossing(None, graph.start).trim_start_matches(", ")
    )?;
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
        for &next in &state.next {
            writeln!(
                out,
                "    r{number}_{id} -> r{number}_{next} [{edge}{}];",
                crossing(Some(state), next)
            )?;
        }
    }
    writeln!(out, "  }}")
}

/// Where each group stands in the pattern, from group 1 on.
fn group_spans(tokens: &[Token]) -> Vec<Span> {
    let mut spans = Vec::new();
    for token in tokens {
        match token.meaning {
            Meaning::GroupStart(_) => spans.push(token.span.clone()),
            Meaning::GroupEnd(number) => spans[number - 1].end = token.span.end,
            _ => {}
        }
    }
    spans
}

/// The attributes that name the groups which close and open along an edge.
fn crossing(groups: &[Span], from: Option<&GraphState>, to: &GraphState) -> String {
    let is_inside = |state: Option<&GraphState>, group: &Span| {
        state.is_some_and(|state| {
            state.kind != StateKind::Accept
                && group.start < state.pattern.start
                && state.pattern.end < group.end
        })
    };
    let numbered = || groups.iter().zip(1..groups.len() + 1);
    let closed = numbered()
        .rev()
        .filter(|(group, _)| is_inside(from, group) && !is_inside(Some(to), group));
    let opened =
        numbered().filter(|(group, _)| !is_inside(from, group) && is_inside(Some(to), group));
    let words: Vec<_> = (closed.map(|(_, number)| format!("close {number}")))
        .chain(opened.map(|(_, number)| format!("open {number}")))
        .collect();
    if words.is_empty() {
        String::new()
    } else {
        format!(
            ", xlabel=\"{}\", color=blue, fontcolor=blue",
            words.join(", ")
        )
    }
}

/// Graphviz reads UTF-8 whatever the locale, and acts on backslashes and entities in a label.
fn label(text: &[u8]) -> String {
    let shown = Shown::new(text, &Locale::new(Charset::utf8()));
    String::from_utf8_lossy(&shown.bytes)
        .replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
