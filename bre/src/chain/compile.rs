//! Flattens a tree into a chain, if it is one, and works out how each run can be retried.

use super::class::RunClass;
use super::{Chain, Link, Retry, Step, Times};
use crate::Look;
use crate::byte_set::ByteSet;
use crate::program::Program;
use crate::syntax::Count;
use crate::tree::{Kind, NodeId, SetId};
use std::ops::Range;

/// Fixed counts are written out only while the pattern stays this small.
const MAX_UNROLLED_STATES: usize = 256;

impl Chain {
    pub fn new(program: &Program) -> Option<Self> {
        let tree = &program.tree;
        let groups = vec![0..0; tree.groups.len() - 1];
        let mut builder = Builder {
            program,
            steps: Vec::new(),
            groups,
            enclosures: Vec::new(),
            sealed: 0,
        };
        builder.add(tree.root())?;
        let Builder {
            mut steps,
            groups,
            enclosures,
            ..
        } = builder;
        plan_retries(&mut steps);

        let has_references = program.has_references();
        let keeps_order = |links: &Range<usize>| {
            let inside = &steps[links.clone()];
            !inside.iter().any(Step::can_retry)
                || inside.iter().filter(|step| step.varies()).count() == 1
        };
        if has_references && (tree[tree.root()].has_minimal || !enclosures.iter().all(keeps_order))
        {
            return None;
        }
        let must_try_all =
            has_references && !matches!(steps.last(), Some(Step::Look(Look::SubjectEnd)));
        let skips_first_run = !has_references
            && matches!(
                steps.first(),
                Some(Step::Run {
                    times: Times {
                        optional: usize::MAX,
                        ..
                    },
                    ..
                })
            );
        let mut latest = None;
        let mut links = Vec::with_capacity(steps.len());
        for (index, step) in steps.into_iter().enumerate() {
            let fallback = latest;
            latest = step.can_retry().then_some(index).or(latest);
            links.push(Link { step, fallback });
        }
        Some(Self {
            links,
            groups,
            must_try_all,
            skips_first_run,
        })
    }
}

struct Builder<'p> {
    program: &'p Program,
    steps: Vec<Step>,
    groups: Vec<Range<usize>>,
    /// The steps of every part that chooses its span as a whole.
    enclosures: Vec<Range<usize>>,
    /// The steps before this index end at a group's edge, so no literal may join them.
    sealed: usize,
}

impl Builder<'_> {
    fn add(&mut self, node: NodeId) -> Option<()> {
        let tree = &self.program.tree;
        match &tree[node].kind {
            Kind::Set(set) => self.add_set(*set)?,
            Kind::Look(look) => self.steps.push(Step::Look(*look)),
            Kind::Reference { group, .. } => {
                self.add_reference(
                    *group,
                    Times {
                        required: 1,
                        optional: 0,
                    },
                );
            }
            Kind::Group(number, body) => {
                let first = self.steps.len();
                self.sealed = first;
                self.add(*body)?;
                self.sealed = self.steps.len();
                self.groups[number - 1] = first..self.sealed;
                self.enclosures.push(first..self.sealed);
            }
            Kind::Concat(items) => items.iter().try_for_each(|&item| self.add(item))?,
            Kind::Alternate(_) => return None,
            Kind::Repeat(body, count) => self.add_repetition(node, *body, *count)?,
        }
        Some(())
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
            Kind::Set(set) => {
                let retry = if count.minimal && optional > 0 {
                    Retry::Longer
                } else {
                    Retry::Never
                };
                self.steps.push(Step::Run {
                    class: RunClass::new(self.program, set),
                    times,
                    retry,
                });
            }
            Kind::Reference { group, .. } if !self.program.options.ignore_case => {
                self.add_reference(group, times);
            }
            _ if optional == 0
                && count.min > 0
                && !count.minimal
                && tree[node].states <= MAX_UNROLLED_STATES =>
            {
                let first = self.steps.len();
                (0..count.min).try_for_each(|_| self.add(body))?;
                self.enclosures.push(first..self.steps.len());
            }
            _ => return None,
        }
        Some(())
    }

    fn add_reference(&mut self, group: usize, times: Times) {
        self.steps.push(Step::Reference {
            links: self.groups[group - 1].clone(),
            times,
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
        let is_open = self.steps.len() > self.sealed;
        let mut bytes = match self
            .steps
            .pop_if(|last| is_open && matches!(last, Step::Byte(_) | Step::Literal(_)))
        {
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

/// Going backwards, tracks the bytes at which it could be of use to begin the rest of the chain
/// early. If the rest could only match nothing there, it does no better than it did later.
fn plan_retries(steps: &mut [Step]) {
    let mut useful = ByteSet::default();
    let mut rest_needs_text = false;
    let mut next_reference = None;
    for (index, step) in steps.iter_mut().enumerate().rev() {
        let reference = next_reference.take();
        (useful, rest_needs_text) = match step {
            Step::Byte(byte) => (ByteSet::of(*byte), true),
            Step::Literal(bytes) => (ByteSet::of(bytes[0]), true),
            Step::One(class) => (class.first_bytes, true),
            Step::Look(Look::SubjectEnd) => (ByteSet::default(), true),
            Step::Look(_) if rest_needs_text => (useful, true),
            Step::Look(_) => (ByteSet::ALL, false),
            Step::Reference { links, times } => {
                next_reference = (times.required > 0).then(|| links.clone());
                (ByteSet::ALL, false)
            }
            Step::Run {
                class,
                times,
                retry,
            } => {
                let can_help = times.optional > 0 && !class.first_bytes.is_disjoint(useful);
                if can_help && !matches!(retry, Retry::Longer) {
                    *retry = match (reference.filter(|links| links.end <= index), useful.sole()) {
                        (Some(links), _) => Retry::BackToReference(links),
                        (None, Some(byte)) => Retry::BackToByte(byte),
                        (None, None) => Retry::BackToAny(Box::new(useful.to_table())),
                    };
                }
                match times.required {
                    0 => (useful.union(class.first_bytes), rest_needs_text),
                    _ => (class.first_bytes, true),
                }
            }
        };
    }
}

impl Step {
    pub(super) fn can_retry(&self) -> bool {
        match self {
            Self::Run { retry, .. } => !matches!(retry, Retry::Never),
            Self::Reference { times, .. } => times.optional > 0,
            _ => false,
        }
    }

    fn varies(&self) -> bool {
        matches!(
            self,
            Self::Reference { .. }
                | Self::Run {
                    times: Times { optional: 1.., .. },
                    ..
                }
        )
    }
}
