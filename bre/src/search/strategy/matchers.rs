//! Chooses the matchers. Each function is a table, in which the first row that fits wins.

use super::reason::{FORCED, method};
use super::starts::Starts;
use crate::backtrack::QuickProgram;
use crate::captures::{FirstChoiceProgram, MinimalProgram};
use crate::class_scan::ClassScan;
use crate::hir::{Hir, Kind, Wide};
use crate::prefilter::{Anchored, EndBytes, Literal};
use crate::syntax::Count;
use crate::trace::{self, Method};
use crate::{Matcher, Options};
use std::sync::OnceLock;

#[derive(Debug)]
pub(crate) struct Strategy {
    /// Asked before anything else.
    pub end_bytes: EndBytes,
    pub starts: Starts,
    /// Tried first at each start.
    pub quick: Option<Quick>,
    pub verifier: Verifier,
    first_choice: OnceLock<FirstChoiceProgram>,
    pub description: trace::Strategy,
}

/// A matcher that is fast, and that may give up.
#[derive(Debug)]
pub(crate) enum Quick {
    Anchored(Anchored),
    Class(ClassScan),
    Tagged,
    Backtracking(QuickProgram),
    /// Backtracking where the end of a match is wanted. Where any end will do, the tagged DFA stops
    /// at the first, and leaves the rest of the subject unread.
    LastByte(QuickProgram),
}

/// What turns a match of the automata into the true end and the groups. It takes any subject.
#[derive(Debug)]
pub(crate) enum Verifier {
    /// The automata's end is the true one, and their scans divide the match.
    Automata,
    Backtracker,
    Minimal(MinimalProgram),
}

const NO_GROUPS: Method = method("none", "the pattern has no group");

pub(crate) const OF_LITERAL: trace::Strategy = trace::Strategy {
    prefilter: method("substring search", "the pattern is one literal"),
    matcher: method("none", "finding the literal is matching it"),
    groups: NO_GROUPS,
};

/// The first choice is made from the syntax alone, so that a literal never builds anything else.
/// `spell` writes the pattern's characters out, and says whether they are all there is to it.
pub(crate) fn literal(
    options: &Options,
    spell: impl FnOnce(&mut Vec<u8>) -> bool,
) -> Option<Literal> {
    let mut bytes = Vec::new();
    let is_literal = options.matcher == Matcher::Auto
        && !options.ignore_case
        && spell(&mut bytes)
        && !bytes.is_empty()
        && (options.record_separator).is_none_or(|separator| !bytes.contains(&separator));
    is_literal.then(|| Literal::new(bytes))
}

impl Strategy {
    pub fn new(hir: &Hir) -> Self {
        let (starts, prefilter) = Starts::new(hir);
        let (verifier, plain_matcher, plain_groups) = verifier(hir);
        let (quick, quick_method) = quick(hir).unzip();
        let is_auto = hir.options.matcher == Matcher::Auto;
        Self {
            end_bytes: if is_auto {
                EndBytes::new(hir)
            } else {
                EndBytes::UNKNOWN
            },
            starts,
            quick,
            verifier,
            first_choice: OnceLock::new(),
            description: trace::Strategy {
                prefilter,
                matcher: quick_method.unwrap_or(plain_matcher),
                groups: if hir.groups.len() == 1 {
                    NO_GROUPS
                } else {
                    quick_method.unwrap_or(plain_groups)
                },
            },
        }
    }

    /// The model of other engines, unless it is sure to agree with POSIX. In a flat sequence, taking
    /// the later of each boundary from two parses makes a third. So one parse is longest in every
    /// part at once, and greedy order finds it first.
    pub fn first_choice(&self, hir: &Hir) -> Option<&FirstChoiceProgram> {
        let agrees = hir.groups.len() == 1 || hir.is_flat() && !hir.has_references();
        (!agrees).then(|| {
            self.first_choice
                .get_or_init(|| FirstChoiceProgram::new(hir))
        })
    }
}

#[rustfmt::skip]
fn quick(hir: &Hir) -> Option<(Quick, Method)> {
    Some(match hir.options.matcher {
        Matcher::Nfa | Matcher::Dfa | Matcher::Backtracker => return None,
        _ if hir.has_references() =>
            (Quick::Backtracking(QuickProgram::new(hir)?), method("quick backtracking", "no automaton can check a back-reference")),
        _ if hir.has_minimal() =>
            (Quick::Backtracking(QuickProgram::new(hir)?), method("quick backtracking", "in a flat sequence, the first parse is the match")),
        Matcher::Auto if let Some(pattern) = Anchored::new(hir) =>
            (Quick::Anchored(pattern), method("substring search", "the pattern is a literal and a run at an end of the line")),
        Matcher::Auto if let Some(scan) = class_scan(hir) =>
            (Quick::Class(scan), method("class scan", "the pattern is one class, or a run of one")),
        Matcher::Auto if has_long_count(hir) && has_few_parses(hir) && let Some(program) = QuickProgram::new(hir) =>
            (Quick::Backtracking(program), method("quick backtracking", "it takes a long count in one vector scan")),
        Matcher::Auto if has_broad_run(hir) && let Some(program) = QuickProgram::new(hir).filter(QuickProgram::seeks_last_byte) =>
            (Quick::LastByte(program), method("quick backtracking", "it finds the last of a byte from the end; an address, which needs only the first, uses the tagged DFA")),
        Matcher::Auto | Matcher::TaggedDfa =>
            (Quick::Tagged, method("tagged DFA", "it finds the match and its groups in one pass")),
    })
}

fn class_scan(hir: &Hir) -> Option<ClassScan> {
    /// So few wide members are rare, and a scan for their bytes need not decode the others.
    const FEWEST_LISTED: usize = 9;
    let scan = ClassScan::new(hir)?;
    let is_rare =
        matches!(&hir.sets[scan.set].wide, Wide::Listed(units) if units.len() < FEWEST_LISTED);
    (!is_rare).then_some(scan)
}

/// Backtracking tries every parse unless the pattern is flat, and so suits few others.
fn has_few_parses(hir: &Hir) -> bool {
    /// Room for one count and a short choice beside it. In more, the choices could multiply.
    const MOST_NODES: usize = 16;
    let repetitions = (hir.nodes.iter()).filter_map(|node| match node.kind {
        Kind::Repeat(body, _) => Some(&hir[body].kind),
        _ => None,
    });
    hir.is_flat()
        || hir.nodes.len() <= MOST_NODES
            && matches!(repetitions.collect::<Vec<_>>()[..], [Kind::Set(_)])
}

/// A DFA has a state for each step of a count, and so takes it one character at a time.
fn has_long_count(hir: &Hir) -> bool {
    /// Below this, those steps cost less than setting a backtracker going.
    const SHORTEST: u32 = 12;
    let is_long = |count: Count| count.max.unwrap_or(count.min) >= SHORTEST;
    (hir.nodes.iter()).any(|node| matches!(node.kind, Kind::Repeat(_, count) if is_long(count)))
}

/// As in `.*/`, where a DFA stops at every slash, though only the last one matters.
fn has_broad_run(hir: &Hir) -> bool {
    /// `.` may lack the newline and the record separator. A narrower run is mostly short.
    const MOST_LEFT_OUT: usize = 2;
    let is_broad = |set| hir.charset().narrow_bytes().without(set).len() <= MOST_LEFT_OUT;
    hir.is_flat()
        && hir.nodes.iter().any(|node| {
            matches!(node.kind, Kind::Repeat(body, Count { max: None, .. })
                if matches!(hir[body].kind, Kind::Set(set) if is_broad(hir.sets[set].narrow)))
        })
}

/// With how it finds the end, and how the groups.
#[rustfmt::skip]
fn verifier(hir: &Hir) -> (Verifier, Method, Method) {
    let both = |verifier, method| (verifier, method, method);
    match (hir.has_minimal(), hir.has_references(), hir.options.matcher) {
        (true, ..) =>
            both(Verifier::Minimal(MinimalProgram::new(hir)), method("ranked search", "a minimal repetition can end the match early")),
        (_, true, _) =>
            both(Verifier::Backtracker, method("backtracker", "no automaton can check a back-reference")),
        (.., Matcher::Backtracker) =>
            both(Verifier::Backtracker, method("backtracker", FORCED)),
        _ =>
            (Verifier::Automata, method("lazy DFA", FORCED), method("DFA scans", FORCED)),
    }
}
