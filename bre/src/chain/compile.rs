//! Flattens a tree into a chain, if it is one.

use super::class::RunClass;
use super::{Chain, Extent, Link, Retry, Step, Times, Verdict, retries};
use crate::Look;
use crate::program::Program;
use crate::syntax::Count;
use crate::tree::{Kind, NodeId, SetId};
use std::ops::Range;

/// Fixed counts are written out only while the pattern stays this small.
const MAX_UNROLLED_STATES: usize = 256;
/// More alternatives than this are better left to the DFA.
const MAX_BRANCHES: usize = 12;
/// With back-references a chain has a large budget. Each ambiguous alternation multiplies the parses
/// that it could spend that on, where the backtracker would remember its failures.
const MAX_AMBIGUOUS_ALTERNATIONS: usize = 4;

impl Chain {
    pub fn new(program: &Program) -> Option<Self> {
        let tree = &program.tree;
        let mut builder = Builder::new(program);
        builder.groups = vec![Extent::Links(0..0); tree.groups.len() - 1];
        builder.add(tree.root())?;
        retries::plan(&mut builder.steps)?;
        let verdict = builder.verdict();
        if verdict != Verdict::First && tree[tree.root()].has_minimal {
            return None;
        }
        let ambiguous = (builder.steps.iter()).filter(|step| {
            matches!(step, Step::Words(_) | Step::Choice { .. }) && step.can_retry()
        });
        if program.has_references() && ambiguous.count() > MAX_AMBIGUOUS_ALTERNATIONS {
            return None;
        }
        let skips_first_run = !program.has_references()
            && matches!(builder.steps.first(), Some(Step::Run { times, .. }) if times.optional == usize::MAX);
        let word_edge = match builder.steps.first() {
            Some(&Step::Look(look)) if look.concerns_words() => Some(look),
            _ => None,
        };
        let is_only_for_groups =
            !program.has_references() && builder.steps.iter().any(Step::has_choice);
        let mut latest = None;
        let mut links = Vec::with_capacity(builder.steps.len());
        for (index, step) in builder.steps.into_iter().enumerate() {
            let fallback = latest;
            latest = step.can_retry().then_some(index).or(latest);
            links.push(Link {
                step,
                fallback,
                recurs_from: None,
            });
        }
        for group in &program.recurring_groups {
            if let Extent::Links(range) = &builder.groups[group - 1]
                && let Some(last) = links[range.clone()].last_mut()
                && matches!(&last.step, Step::Run { retry, .. } if !matches!(retry, Retry::Longer))
            {
                last.recurs_from = Some(range.start);
            }
        }
        Some(Self {
            links,
            groups: builder.groups,
            verdict,
            is_straight: latest.is_none(),
            skips_first_run,
            is_only_for_groups,
            word_edge,
        })
    }
}

struct Builder<'p> {
    program: &'p Program,
    steps: Vec<Step>,
    groups: Vec<Extent>,
    /// The steps of every part that chooses its span as a whole, outer parts first.
    enclosures: Vec<Range<usize>>,
    /// The steps before this index end at a group's edge, so nothing may join them.
    sealed: usize,
}

impl<'p> Builder<'p> {
    fn new(program: &'p Program) -> Self {
        Self {
            program,
            steps: Vec::new(),
            groups: Vec::new(),
            enclosures: Vec::new(),
            sealed: 0,
        }
    }

    fn verdict(&self) -> Verdict {
        let steps = &self.steps;
        if !steps.iter().any(Step::is_irregular) || !steps.iter().any(Step::can_retry) {
            return Verdict::First;
        }
        // Greedy order is POSIX's unless a part can end later by a choice that comes second in it.
        let keeps_order = |links: &Range<usize>| {
            let inside = &steps[links.clone()];
            !steps[links.end..].iter().any(Step::varies)
                || !inside.iter().any(Step::can_retry)
                || inside.iter().filter(|step| step.varies()).count() == 1
        };
        if self.enclosures.iter().all(keeps_order) {
            let is_end_known = matches!(steps.last(), Some(Step::SubjectEnd))
                && !self.program.tree[self.program.tree.root()].has_minimal;
            return if is_end_known {
                Verdict::First
            } else {
                Verdict::Longest
            };
        }
        let ends_from = |first: usize| {
            let enclosing = self
                .enclosures
                .iter()
                .filter(move |links| links.start == first);
            enclosing.map(|links| links.end).chain([first + 1])
        };
        Verdict::Ranked(
            std::iter::once(steps.len())
                .chain((0..steps.len()).flat_map(ends_from))
                .collect(),
        )
    }

    fn add(&mut self, node: NodeId) -> Option<()> {
        let tree = &self.program.tree;
        match &tree[node].kind {
            Kind::Set(set) => self.add_set(*set)?,
            Kind::Look(Look::SubjectStart) => self.steps.push(Step::SubjectStart),
            Kind::Look(Look::SubjectEnd) => self.steps.push(Step::SubjectEnd),
            Kind::Look(look) => self.steps.push(Step::Look(*look)),
            Kind::Reference { group, .. } => self.add_reference(*group, Times::ONCE)?,
            Kind::Group(number, body) => {
                let links = self.enclose(|builder| builder.add(*body))?;
                *self.groups.get_mut(number - 1)? = Extent::Links(links);
            }
            Kind::Concat(items) => items.iter().try_for_each(|&item| self.add(item))?,
            Kind::Alternate(branches) => self.add_alternatives(branches)?,
            Kind::Repeat(body, count) => self.add_repetition(node, *body, *count)?,
        }
        Some(())
    }

    fn enclose(&mut self, add: impl FnOnce(&mut Self) -> Option<()>) -> Option<Range<usize>> {
        let (index, first) = (self.enclosures.len(), self.steps.len());
        self.enclosures.push(first..first);
        self.sealed = first;
        add(self)?;
        self.sealed = self.steps.len();
        self.enclosures[index].end = self.sealed;
        Some(first..self.sealed)
    }

    /// The steps of a node that has no groups and no references.
    fn steps_of(&self, node: NodeId) -> Option<Vec<Step>> {
        let mut builder = Builder::new(self.program);
        builder.add(node).map(|()| builder.steps)
    }

    fn add_repetition(&mut self, node: NodeId, body: NodeId, count: Count) -> Option<()> {
        let tree = &self.program.tree;
        let optional = count
            .max
            .map_or(usize::MAX, |max| (max - count.min) as usize);
        let times = Times {
            required: count.min as usize,
            optional,
        };
        match tree[body].kind {
            Kind::Set(set) if count.minimal && optional > 0 => {
                self.steps.push(Step::Run {
                    class: RunClass::new(self.program, set),
                    times,
                    retry: Retry::Longer,
                });
            }
            Kind::Set(set) => self.add_run(set, times),
            _ if count.minimal => return None,
            Kind::Reference { group, .. } if !self.program.options.ignore_case => {
                self.add_reference(group, times)?
            }
            _ if optional == 0 && count.min > 0 && tree[node].states <= MAX_UNROLLED_STATES => {
                self.enclose(|builder| (0..count.min).try_for_each(|_| builder.add(body)))?;
            }
            Kind::Group(number, inner) if tree[inner].width.min > 0 => {
                *self.groups.get_mut(number - 1)? = Extent::LastIteration(self.steps.len());
                self.steps.push(Step::Loop {
                    body: self.steps_of(inner)?,
                    times,
                    gives_back: false,
                });
            }
            _ => return None,
        }
        Some(())
    }

    fn add_reference(&mut self, group: usize, times: Times) -> Option<()> {
        let Extent::Links(links) = self.groups.get(group - 1)?.clone() else {
            return None;
        };
        self.steps.push(Step::Reference { links, times });
        Some(())
    }

    fn add_alternatives(&mut self, branches: &[NodeId]) -> Option<()> {
        (branches.len() <= MAX_BRANCHES).then_some(())?;
        let branches: Vec<_> =
            (branches.iter().map(|&branch| self.steps_of(branch))).collect::<Option<_>>()?;
        let word = |steps: &Vec<Step>| match &steps[..] {
            [] => Some(Vec::new()),
            [Step::Byte(byte)] => Some(vec![*byte]),
            [Step::Literal(bytes)] => Some(bytes.clone()),
            _ => None,
        };
        self.steps.push(
            match branches.iter().map(word).collect::<Option<Vec<_>>>() {
                Some(mut words) => {
                    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
                    Step::Words(words)
                }
                None => Step::Choice {
                    branches,
                    overlaps: false,
                },
            },
        );
        Some(())
    }

    /// The last step, if it is wanted and may be joined.
    fn take_last(&mut self, is_wanted: impl FnOnce(&mut Step) -> bool) -> Option<Step> {
        let is_open = self.steps.len() > self.sealed;
        self.steps.pop_if(|last| is_open && is_wanted(last))
    }

    /// `[0-9][0-9]*` becomes one run, and so does `aa*`.
    fn add_run(&mut self, set: SetId, mut times: Times) {
        let sole = self.program.tree.sets[set].sole();
        let is_same = |last: &mut Step| match last {
            Step::One(class) => class.set == set,
            Step::Byte(byte) => sole == Some((*byte).into()),
            _ => false,
        };
        if self.take_last(is_same).is_some() {
            times.required += 1;
        }
        self.steps.push(Step::Run {
            class: RunClass::new(self.program, set),
            times,
            retry: Retry::Never,
        });
    }

    fn add_set(&mut self, set: SetId) -> Option<()> {
        let charset = self.program.charset();
        let Some(unit) = self.program.tree.sets[set].sole() else {
            self.steps.push(Step::One(RunClass::new(self.program, set)));
            return Some(());
        };
        // Comparing bytes would find a stray one inside a character.
        if charset.is_stray(unit) {
            return None;
        }
        let mut bytes =
            match self.take_last(|last| matches!(last, Step::Byte(_) | Step::Literal(_))) {
                Some(Step::Byte(byte)) => vec![byte],
                Some(Step::Literal(bytes)) => bytes,
                _ => Vec::new(),
            };
        charset.encode(unit, &mut bytes);
        self.steps.push(if let [byte] = bytes[..] {
            Step::Byte(byte)
        } else {
            Step::Literal(bytes)
        });
        Some(())
    }
}
