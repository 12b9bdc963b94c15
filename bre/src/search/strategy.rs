//! The one place that chooses how a pattern is searched for. Every choice gives the same answers.
//!
//! Each function is a table, in which the first row that fits wins and gives its reason. The quick
//! choices run on a budget; when it is spent, the reverse DFA and the verifier take over.

use crate::batch::Bytewise;
use crate::captures::{FirstChoiceProgram, MinimalProgram};
use crate::direct::{Chain, Literal};
use crate::hir::{Hir, Wide};
use crate::prefilter::{self, EndBytes, Prefilter};
use crate::trace::{self, Method};
use crate::{Matcher, Options};
use std::sync::OnceLock;

/// A pattern may waste one more budget for each so many nodes. Among many alternatives, scanning
/// from every position at once makes for large state sets, so that is put off for longer.
const NODES_PER_BUDGET: usize = 512;

#[derive(Debug)]
pub(crate) struct Strategy {
    /// Asked before anything else.
    pub end_bytes: EndBytes,
    /// Asked next. In a short subject, looking for it costs less than setting a search going.
    pub required: Option<Literal>,
    pub starts: Starts,
    /// Whether a candidate at a wide character is first checked against the pattern's first sets.
    pub checks_wide_starts: bool,
    /// The direct matcher, if the pattern has its shape. [`Self::chain`] says when it is used.
    chain: Option<Chain>,
    finds_ends_directly: bool,
    pub verifier: Verifier,
    /// A factor on the work that the quick choices may waste.
    pub budget_factor: usize,
    bytewise: OnceLock<Option<Box<Bytewise>>>,
    first_choice: OnceLock<FirstChoiceProgram>,
    pub description: trace::Strategy,
}

/// What finds the places where a match starts.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it lives in a box already")]
pub(crate) enum Starts {
    /// Candidates, each of which a matcher must try.
    Prefilter(Prefilter),
    /// One backward scan marks them all.
    ReverseDfa,
    Simulation,
}

/// What turns a match of the automata into the true end and the groups. It takes any subject.
#[derive(Debug)]
pub(crate) enum Verifier {
    /// The automata's end is the true one, and their scans divide the match.
    Automata,
    Backtracker,
    Minimal(MinimalProgram),
}

const fn method(name: &'static str, reason: &'static str) -> Method {
    Method { name, reason }
}

pub(crate) const OF_LITERAL: trace::Strategy = trace::Strategy {
    prefilter: method("substring search", "the pattern is one literal"),
    matcher: method("none", "finding the literal is matching it"),
    groups: method("none", "the pattern has no group"),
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
        && options
            .record_separator
            .is_none_or(|separator| !bytes.contains(&separator));
    is_literal.then(|| Literal::new(bytes))
}

impl Strategy {
    pub fn new(hir: &Hir) -> Self {
        let chain = (hir.options.matcher == Matcher::Auto)
            .then(|| Chain::new(hir))
            .flatten();
        let (starts, prefilter) = starts(hir);
        let (verifier, fallback) = verifier(hir);
        let (finds_ends_directly, matcher) = matcher(hir, chain.as_ref(), fallback);
        let groups = groups(hir, chain.as_ref(), fallback);
        Self {
            end_bytes: if hir.options.matcher == Matcher::Auto {
                EndBytes::new(hir)
            } else {
                EndBytes::UNKNOWN
            },
            required: required(hir),
            starts,
            // The prefilter knows the bytes of a listed set, but not those of a class.
            checks_wide_starts: hir
                .first_sets
                .iter()
                .flatten()
                .any(|&set| matches!(hir.sets[set].wide, Wide::Described { .. })),
            chain,
            finds_ends_directly,
            verifier,
            budget_factor: 1 + hir.nodes.len() / NODES_PER_BUDGET,
            bytewise: OnceLock::new(),
            first_choice: OnceLock::new(),
            description: trace::Strategy {
                prefilter,
                matcher,
                groups,
            },
        }
    }

    /// The direct matcher, if it is the one for a search that wants groups, or one that does not.
    #[inline]
    pub fn chain(&self, wants_groups: bool) -> Option<&Chain> {
        self.chain
            .as_ref()
            .filter(|_| wants_groups || self.finds_ends_directly)
    }

    /// The model of other engines, unless it is sure to agree with POSIX.
    pub fn first_choice(&self, hir: &Hir) -> Option<&FirstChoiceProgram> {
        let agrees = hir.groups.len() == 1 || self.chain.as_ref().is_some_and(Chain::is_greedy);
        (!agrees).then(|| {
            self.first_choice
                .get_or_init(|| FirstChoiceProgram::new(hir))
        })
    }

    /// The matcher for whole batches. It is built late, since a short input has no use for it.
    pub fn bytewise(&self, hir: &Hir) -> Option<&Bytewise> {
        let build = || Bytewise::of(self.chain.as_ref()?, hir);
        self.bytewise.get_or_init(build).as_deref()
    }
}

fn required(hir: &Hir) -> Option<Literal> {
    match (hir.options.matcher, prefilter::required_literal(hir)) {
        // With an anchor there is one place to try, which is quicker still.
        _ if prefilter::is_anchored(hir) => None,
        // Most lines have any one letter or blank.
        (_, bytes) if matches!(bytes[..], [] | [b'a'..=b'z' | b' ']) => None,
        (Matcher::Auto, bytes) => Some(Literal::new(bytes)),
        _ => None,
    }
}

#[rustfmt::skip]
fn starts(hir: &Hir) -> (Starts, Method) {
    const FORCED: &str = "the caller forced this matcher";
    match hir.options.matcher {
        Matcher::Nfa =>
            (Starts::Simulation, method("none", FORCED)),
        Matcher::Dfa | Matcher::Backtracker =>
            (Starts::ReverseDfa, method("reverse DFA", FORCED)),
        Matcher::Auto =>
            (Starts::Prefilter(Prefilter::new(hir)), method("candidate scan", "most positions can be ruled out by a few bytes")),
    }
}

#[rustfmt::skip]
fn verifier(hir: &Hir) -> (Verifier, Method) {
    match (hir.has_minimal(), hir.has_references(), hir.options.matcher) {
        (true, ..) =>
            (Verifier::Minimal(MinimalProgram::new(hir)), method("ranked search", "a minimal repetition can end the match early")),
        (_, true, _) =>
            (Verifier::Backtracker, method("backtracker", "no automaton can check a back-reference")),
        (.., Matcher::Backtracker) =>
            (Verifier::Backtracker, method("backtracker", "the caller forced this matcher")),
        _ =>
            (Verifier::Automata, method("lazy DFA", "it tries all branches at once, in linear time")),
    }
}

/// Whether the direct matcher is also the one for finding just the match.
#[rustfmt::skip]
fn matcher(hir: &Hir, chain: Option<&Chain>, fallback: Method) -> (bool, Method) {
    match chain {
        None => (false, fallback),
        // The direct matcher would try the branches one by one.
        Some(chain) if chain.has_choice() && !hir.has_references() => (false, fallback),
        // Likewise each number of iterations.
        Some(chain) if chain.retries_loop() && !hir.has_references() => (false, fallback),
        Some(_) => (true, method("direct", "the pattern is a flat sequence")),
    }
}

#[rustfmt::skip]
fn groups(hir: &Hir, chain: Option<&Chain>, fallback: Method) -> Method {
    match (hir.groups.len(), chain) {
        (1, _) => method("none", "the pattern has no group"),
        (_, Some(_)) => method("direct", "the steps that find the match also bound its groups"),
        _ if hir.has_minimal() || hir.has_references() => fallback,
        _ => method("DFA scans", "nested choices need POSIX's rule applied from the top down"),
    }
}
