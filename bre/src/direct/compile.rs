//! Flattens a tree into a chain, if it is one.

use super::chain::{Chain, GroupLinks, Link, Preference, Retry, Step, Times};
use super::retries;
use super::run_class::RunClass;
use crate::Look;
use crate::hir::Hir;
use crate::hir::{Kind, NodeId, SetId};
use crate::syntax::Count;
use std::ops::Range;

/// Fixed counts are written out only while the pattern stays this small.
const MAX_UNROLLED_STATES: usize = 256;
/// More alternatives than this are better left to the DFA.
const MAX_BRANCHES: usize = 12;
/// With back-references a chain has a large budget. Each ambiguous alternation multiplies the parses
/// that it could spend that on, where the backtracker would remember its failures.
const MAX_AMBIGUOUS_ALTERNATIONS: usize = 4;

impl Chain {
    pub fn new(hir: &Hir) -> Option<Self> {
        let mut builder = Builder::new(hir);
        builder.groups = vec![GroupLinks::Links(0..0); hir.groups.len() - 1];
        builder.add(hir.root())?;
        retries::plan(&mut builder.steps)?;
        let preference = builder.preference();
        if preference != Preference::First && hir[hir.root()].has_minimal {
            return None;
        }
        let ambiguous = (builder.steps.iter()).filter(|step| {
            matches!(step, Step::Words(_) | Step::Choice { .. }) && step.can_retry()
        });
        if hir.has_references() && ambiguous.count() > MAX_AMBIGUOUS_ALTERNATIONS {
            return None;
        }
        let skips_first_run = !hir.has_references()
            && matches!(builder.steps.first(), Some(Step::Run { times, .. }) if times.optional == usize::MAX);
        let word_edge = match builder.steps.first() {
            Some(&Step::Look(look)) if look.concerns_words() => Some(look),
            _ => None,
        };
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
        for group in &hir.recurring_groups {
            if let GroupLinks::Links(range) = &builder.groups[group - 1]
                && let Some(last) = links[range.clone()].last_mut()
                && matches!(&last.step, Step::Run { retry, .. } if !matches!(retry, Retry::Longer))
            {
                last.recurs_from = Some(range.start);
            }
        }
        Some(Self {
            links,
            groups: builder.groups,
            preference,
            is_straight: latest.is_none(),
            skips_first_run,
            word_edge,
        })
    }
}

struct Builder<'p> {
    hir: &'p Hir,
    steps: Vec<Step>,
    groups: Vec<GroupLinks>,
    /// Inside a loop or a branch, the groups before it. None can be set here.
    outer_groups: &'p [GroupLinks],
    /// The steps of every part that chooses its span as a whole, outer parts first.
    enclosures: Vec<Range<usize>>,
    /// The steps before this index end at a group's edge, so nothing may join them.
    sealed: usize,
}

impl<'p> Builder<'p> {
    fn new(hir: &'p Hir) -> Self {
        Self {
            hir,
            steps: Vec::new(),
            groups: Vec::new(),
            outer_groups: &[],
            enclosures: Vec::new(),
            sealed: 0,
        }
    }

    fn preference(&self) -> Preference {
        let steps = &self.steps;
        if !steps.iter().any(Step::is_irregular) || !steps.iter().any(Step::can_retry) {
            return Preference::First;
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
                && !self.hir[self.hir.root()].has_minimal;
            return if is_end_known {
                Preference::First
            } else {
                Preference::Longest
            };
        }
        let ends_from = |first: usize| {
            let enclosing = self
                .enclosures
                .iter()
                .filter(move |links| links.start == first);
            enclosing.map(|links| links.end).chain([first + 1])
        };
        Preference::Ranked(
            std::iter::once(steps.len())
                .chain((0..steps.len()).flat_map(ends_from))
                .collect(),
        )
    }

    fn add(&mut self, node: NodeId) -> Option<()> {
        let hir = self.hir;
        match &hir[node].kind {
            Kind::Set(set) => self.add_set(*set)?,
            Kind::Look(Look::SubjectStart) => self.steps.push(Step::SubjectStart),
            Kind::Look(Look::SubjectEnd) => self.steps.push(Step::SubjectEnd),
            Kind::Look(look) => self.steps.push(Step::Look(*look)),
            Kind::Reference { group, .. } => self.add_reference(*group, Times::ONCE)?,
            Kind::Group(number, body) => {
                let links = self.enclose(|builder| builder.add(*body))?;
                *self.groups.get_mut(number - 1)? = GroupLinks::Links(links);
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

    /// The steps of a node that has no groups.
    fn steps_of(&self, node: NodeId) -> Option<Vec<Step>> {
        let mut builder = Builder {
            outer_groups: self.known_groups(),
            ..Builder::new(self.hir)
        };
        builder.add(node).map(|()| builder.steps)
    }

    fn known_groups(&self) -> &[GroupLinks] {
        if self.groups.is_empty() {
            self.outer_groups
        } else {
            &self.groups
        }
    }

    fn add_repetition(&mut self, node: NodeId, body: NodeId, count: Count) -> Option<()> {
        let hir = self.hir;
        let optional = count
            .max
            .map_or(usize::MAX, |max| (max - count.min) as usize);
        let times = Times {
            required: count.min as usize,
            optional,
        };
        match hir[body].kind {
            Kind::Set(set) if count.minimal && optional > 0 => {
                self.steps.push(Step::Run {
                    class: RunClass::new(self.hir, set),
                    times,
                    retry: Retry::Longer,
                });
            }
            Kind::Set(set) => self.add_run(set, times),
            _ if count.minimal => return None,
            // Giving copies back needs them to be equally long.
            Kind::Reference { group, .. } if !hir.options.ignore_case => {
                self.add_reference(group, times)?
            }
            Kind::Reference { .. } if hir[body].width.min > 0 => {
                self.steps.push(Step::Loop {
                    body: self.steps_of(body)?,
                    times,
                    gives_back: false,
                });
            }
            _ if optional == 0 && count.min > 0 && hir[node].states <= MAX_UNROLLED_STATES => {
                self.enclose(|builder| (0..count.min).try_for_each(|_| builder.add(body)))?;
            }
            Kind::Group(number, inner) if hir[inner].width.min > 0 => {
                *self.groups.get_mut(number - 1)? = GroupLinks::LastIteration(self.steps.len());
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
        let GroupLinks::Links(links) = self.known_groups().get(group - 1)?.clone() else {
            return None;
        };
        self.steps.push(Step::Reference { links, times });
        Some(())
    }

    fn add_alternatives(&mut self, branches: &[NodeId]) -> Option<()> {
        if branches.len() > MAX_BRANCHES {
            return None;
        }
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
        let sole = self.hir.sets[set].sole();
        let is_same = |last: &mut Step| match last {
            Step::One(class) => class.set == set,
            Step::Byte(byte) => sole == Some((*byte).into()),
            _ => false,
        };
        if self.take_last(is_same).is_some() {
            times.required += 1;
        }
        self.steps.push(Step::Run {
            class: RunClass::new(self.hir, set),
            times,
            retry: Retry::Never,
        });
    }

    fn add_set(&mut self, set: SetId) -> Option<()> {
        let charset = self.hir.charset();
        let Some(unit) = self.hir.sets[set].sole() else {
            self.steps.push(Step::One(RunClass::new(self.hir, set)));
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
