//! Finds the best way on from each fork, depth first, and remembers it.
//!
//! Two parses that part at a fork agree on every node that has closed. So they are ranked by where
//! the nodes still open there will close: first the minimal repetitions, earliest best, then all of
//! them, latest best, each time from the outermost inwards.

use super::program::{Instruction, MinimalProgram, Pc};
use crate::automata::Automata;
use crate::hash::Map;
use crate::hir::NodeId;
use crate::trace::{Rule, Tracer};
use crate::{Span, WorkLimitReached};
use std::cmp::Ordering;

/// What a fork costs, in units of an automaton reading one character.
const STEPS_PER_FORK: u64 = 8;
/// With back-references there is no bound on the states, so the memory they take needs one.
const MAX_FORKS_WITH_REFERENCES: usize = 1 << 23;

/// All that the rest of a parse depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct State {
    at: usize,
    pc: Pc,
    /// How many of the innermost optional iterations have consumed nothing yet.
    empty_iterations: u32,
    /// The spans of the referenced groups, as an index into [`MinimalMemo::captures`].
    captures: u32,
}

/// A list of where the open nodes close, innermost first, as an index into [`MinimalMemo::ends`].
type Ends = usize;

#[derive(Clone, Copy, Debug)]
struct End {
    at: usize,
    is_minimal: bool,
    /// `None` for the end of the match.
    outer: Option<Ends>,
}

/// The best option of a fork and where it leads, or `None` if no option leads to a match.
type Solution = Option<(u32, Ends)>;

/// What is known about one subject.
#[derive(Debug, Default)]
pub(crate) struct MinimalMemo {
    forks: Map<State, Solution>,
    ends: Vec<End>,
    captures: Vec<Vec<Option<Span>>>,
    capture_ids: Map<Vec<Option<Span>>, u32>,
    /// No state that is remembered lies beyond this.
    furthest: usize,
}

/// What remains to be done once the state being solved has its answer.
enum Frame {
    Open,
    Close {
        at: usize,
        is_minimal: bool,
    },
    Fork {
        state: State,
        option: u32,
        best: Solution,
    },
}

pub(crate) struct MinimalSearch<'s, 'a> {
    pub program: &'a MinimalProgram,
    pub automata: &'s mut Automata<'a>,
    pub memo: &'s mut MinimalMemo,
    /// The work left. It counts only with back-references.
    pub steps_left: &'s mut u64,
}

impl MinimalSearch<'_, '_> {
    /// The end of the match from `start`, and its groups.
    pub fn match_at(
        &mut self,
        start: usize,
        groups: &mut [Option<Span>],
        tracer: &mut Tracer<'_>,
    ) -> Result<Option<usize>, WorkLimitReached> {
        let hir = self.automata.hir;
        if start >= self.memo.furthest
            || hir.has_references() && self.memo.forks.len() > MAX_FORKS_WITH_REFERENCES / 2
        {
            *self.memo = MinimalMemo::default();
        }
        let mut state = State {
            at: start,
            pc: self.program.entry,
            empty_iterations: 0,
            captures: self.intern(vec![None; hir.referenced.len()]),
        };
        if self.solve(state)?.is_none() {
            return Ok(None);
        }
        groups.fill(None);
        let mut opened = Vec::new();
        loop {
            match self.program.instructions[state.pc as usize] {
                Instruction::Accept => return Ok(Some(state.at)),
                Instruction::Fork { ref options, .. } => {
                    let Some(&Some((option, _))) = self.memo.forks.get(&state) else {
                        debug_assert!(false, "every fork on the best path has been solved");
                        return Ok(None);
                    };
                    state.pc = options[option as usize];
                    continue;
                }
                Instruction::Open { node, close, .. } => {
                    groups
                        .iter_mut()
                        .take(hir[node].groups.end)
                        .skip(hir[node].groups.start)
                        .for_each(|group| *group = None);
                    opened.push(State { pc: close, ..state });
                }
                Instruction::Close(node, _) => {
                    let opening = opened.pop().unwrap_or(state);
                    if let Some(group) = hir
                        .group_number(node)
                        .and_then(|number| groups.get_mut(number))
                    {
                        *group = Some(opening.at..state.at);
                    }
                    if tracer.is_on() {
                        self.explain(node, opening, state.at, tracer)?;
                    }
                }
                _ => {}
            }
            let Some(next) = self.step(state) else {
                debug_assert!(false, "no step on the best path fails");
                return Ok(None);
            };
            state = next;
        }
    }

    /// Reports the other ends that a node had. `opening` is its start, with its closing instruction.
    fn explain(
        &mut self,
        node: NodeId,
        opening: State,
        end: usize,
        tracer: &mut Tracer<'_>,
    ) -> Result<(), WorkLimitReached> {
        let hir = self.automata.hir;
        let rule = match &hir[node] {
            // The automaton's ends would not be true ones.
            _ if hir[node].has_reference || hir.sets_referenced_group(node) => return Ok(()),
            node if node.is_minimal_repetition() => Rule::Shortest,
            node if node.has_minimal => return Ok(()),
            _ => Rule::LongestItem,
        };
        let (mut possible, mut ends) = (Vec::new(), Vec::new());
        self.automata
            .collect_ends(node, opening.at..self.automata.text.len(), &mut possible);
        for at in possible {
            let empty_iterations = if at == opening.at {
                opening.empty_iterations
            } else {
                0
            };
            if self
                .solve(State {
                    at,
                    empty_iterations,
                    ..opening
                })?
                .is_some()
            {
                ends.push(at);
            }
        }
        // If the rule would have chosen otherwise, the choice was made by an enclosing node.
        let preferred = if rule == Rule::Shortest {
            ends.first()
        } else {
            ends.last()
        };
        if preferred == Some(&end) {
            tracer.choice(hir, node, opening.at..end, ends, rule);
        }
        Ok(())
    }

    /// Where the open nodes close on the best path from a state.
    fn solve(&mut self, mut state: State) -> Result<Option<Ends>, WorkLimitReached> {
        let (hir, instructions) = (self.automata.hir, &self.program.instructions);
        let mut frames = Vec::new();
        'descend: loop {
            let mut answer = loop {
                match instructions[state.pc as usize] {
                    Instruction::Accept => break Some(self.push_end(state.at, false, None)),
                    Instruction::Fork { ref options, .. } => {
                        if let Some(solution) = self.memo.forks.get(&state) {
                            break solution.map(|(_, ends)| ends);
                        }
                        self.spend_on_fork(state)?;
                        frames.push(Frame::Fork {
                            state,
                            option: 0,
                            best: None,
                        });
                        state.pc = options[0];
                        continue;
                    }
                    Instruction::Open { .. } => frames.push(Frame::Open),
                    Instruction::Close(node, _) => frames.push(Frame::Close {
                        at: state.at,
                        is_minimal: hir[node].is_minimal_repetition(),
                    }),
                    _ => {}
                }
                match self.step(state) {
                    Some(next) => state = next,
                    None => break None,
                }
            };
            while let Some(frame) = frames.pop() {
                answer = match frame {
                    Frame::Open => answer.and_then(|ends| self.memo.ends[ends].outer),
                    Frame::Close { at, is_minimal } => {
                        answer.map(|outer| self.push_end(at, is_minimal, Some(outer)))
                    }
                    Frame::Fork {
                        state: fork,
                        option,
                        mut best,
                    } => {
                        if let Some(ends) = answer
                            && best.is_none_or(|(_, best)| {
                                self.compare(ends, best) == Ordering::Greater
                            })
                        {
                            best = Some((option, ends));
                        }
                        if let Instruction::Fork {
                            options,
                            leaves_minimal,
                        } = &instructions[fork.pc as usize]
                            && let Some(&pc) = options.get(option as usize + 1)
                            && !(*leaves_minimal && best.is_some())
                        {
                            frames.push(Frame::Fork {
                                state: fork,
                                option: option + 1,
                                best,
                            });
                            state = State { pc, ..fork };
                            continue 'descend;
                        }
                        self.memo.forks.insert(fork, best);
                        best.map(|(_, ends)| ends)
                    }
                };
            }
            return Ok(answer);
        }
    }

    fn spend_on_fork(&mut self, state: State) -> Result<(), WorkLimitReached> {
        self.memo.furthest = self.memo.furthest.max(state.at);
        self.automata.cache.steps += 1;
        if self.automata.hir.has_references() {
            let has_room = self.memo.forks.len() < MAX_FORKS_WITH_REFERENCES;
            let left = self
                .steps_left
                .checked_sub(STEPS_PER_FORK)
                .filter(|_| has_room);
            *self.steps_left = left.ok_or(WorkLimitReached)?;
        }
        Ok(())
    }

    fn push_end(&mut self, at: usize, is_minimal: bool, outer: Option<Ends>) -> Ends {
        self.memo.ends.push(End {
            at,
            is_minimal,
            outer,
        });
        self.memo.ends.len() - 1
    }

    /// Which of two lists for the same open nodes is better.
    fn compare(&self, a: Ends, b: Ends) -> Ordering {
        let (mut by_minimal, mut by_length) = (Ordering::Equal, Ordering::Equal);
        let mut pair = Some((a, b));
        // Each step outwards overrides what the inner nodes said.
        while let Some((a, b)) = pair.filter(|(a, b)| a != b) {
            let (a, b) = (self.memo.ends[a], self.memo.ends[b]);
            debug_assert_eq!(
                (a.is_minimal, a.outer.is_some()),
                (b.is_minimal, b.outer.is_some())
            );
            if a.is_minimal {
                by_minimal = b.at.cmp(&a.at).then(by_minimal);
            }
            by_length = a.at.cmp(&b.at).then(by_length);
            pair = a.outer.zip(b.outer);
        }
        by_minimal.then(by_length)
    }

    /// The state after an instruction that has one way on, if it holds.
    fn step(&mut self, mut state: State) -> Option<State> {
        let (hir, text, at) = (self.automata.hir, self.automata.text, state.at);
        let alphabet = &mut self.automata.cache.alphabet;
        state.pc = match self.program.instructions[state.pc as usize] {
            Instruction::Consume(set, next) => {
                let (symbol, length) = alphabet.after(hir, text, at);
                state.at += length;
                Some(next).filter(|_| alphabet.is_in(symbol, set))?
            }
            Instruction::Look(look, next) => {
                let (before, after) = alphabet.sides_at(hir, text, at);
                Some(next).filter(|_| look.holds(before, after))?
            }
            Instruction::Reference(group, next) => {
                let slot = hir.referenced.iter().position(|&number| number == group)?;
                let captured = self.memo.captures[state.captures as usize][slot].clone()?;
                state.at += hir.charset().prefix_length(
                    &text[at..],
                    &text[captured],
                    hir.options.ignore_case,
                )?;
                next
            }
            Instruction::Open { node, next, .. } => {
                self.update_captures(&mut state, node, |is_own, span| {
                    *span = is_own.then_some(at..at)
                });
                next
            }
            Instruction::Close(node, next) => {
                self.update_captures(&mut state, node, |is_own, span| {
                    if let Some(span) = span.as_mut().filter(|_| is_own) {
                        span.end = at;
                    }
                });
                next
            }
            Instruction::BeginOptional(next) => {
                state.empty_iterations += 1;
                next
            }
            Instruction::EndOptional { next, .. } if state.empty_iterations == 0 => next,
            Instruction::EndOptional { exit, .. } => {
                state.empty_iterations -= 1;
                exit
            }
            Instruction::Fork { .. } | Instruction::Accept => return None,
        };
        if state.at > at {
            state.empty_iterations = 0;
        }
        Some(state)
    }

    /// Calls `update` for each referenced group at or below `node`, saying whether it is that node.
    fn update_captures(
        &mut self,
        state: &mut State,
        node: NodeId,
        update: impl Fn(bool, &mut Option<Span>),
    ) {
        let hir = self.automata.hir;
        if !hir.sets_referenced_group(node) {
            return;
        }
        let mut captures = self.memo.captures[state.captures as usize].clone();
        for (span, number) in captures.iter_mut().zip(&hir.referenced) {
            if hir[node].groups.contains(number) {
                update(hir.group_number(node) == Some(*number), span);
            }
        }
        state.captures = self.intern(captures);
    }

    fn intern(&mut self, captures: Vec<Option<Span>>) -> u32 {
        let MinimalMemo {
            captures: all,
            capture_ids,
            ..
        } = &mut *self.memo;
        *capture_ids.entry(captures).or_insert_with_key(|captures| {
            all.push(captures.clone());
            (all.len() - 1) as u32
        })
    }
}
