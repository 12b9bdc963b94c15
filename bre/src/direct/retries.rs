//! Works out, from the last step to the first, how each repetition can usefully give text back.

use super::chain::{Retry, Step, Times};
use crate::text::ByteSet;

/// What is known about the rest of the chain.
#[derive(Clone, Copy, Default)]
struct Rest {
    /// The bytes at which it could be of use to begin the rest early. If the rest could only match
    /// nothing there, it does no better than it did later.
    useful: ByteSet,
    needs_text: bool,
}

impl Rest {
    const UNKNOWN: Self = Self {
        useful: ByteSet::ALL,
        needs_text: false,
    };

    fn starting_with(useful: ByteSet) -> Self {
        Self {
            useful,
            needs_text: true,
        }
    }

    /// With an optional step before it.
    fn or(self, bytes: ByteSet) -> Self {
        Self {
            useful: self.useful.union(bytes),
            ..self
        }
    }

    fn after_repeating(self, first_bytes: ByteSet, times: Times) -> Self {
        if times.required == 0 {
            self.or(first_bytes)
        } else {
            Self::starting_with(first_bytes)
        }
    }
}

/// Fails if a branch or the body of a loop could match in more than one way.
pub(super) fn plan(steps: &mut [Step]) -> Option<()> {
    plan_before(steps, Rest::default()).map(drop)
}

fn plan_before(steps: &mut [Step], mut rest: Rest) -> Option<Rest> {
    let mut next_reference = None;
    for (index, step) in steps.iter_mut().enumerate().rev() {
        let reference = next_reference.take();
        if matches!(step, Step::Look(_)) {
            next_reference.clone_from(&reference);
        }
        rest = match step {
            Step::Byte(byte) => Rest::starting_with(ByteSet::of(*byte)),
            Step::Literal(bytes) => Rest::starting_with(ByteSet::of(bytes[0])),
            Step::One(class) => Rest::starting_with(class.first_bytes),
            Step::SubjectEnd => Rest::starting_with(ByteSet::default()),
            Step::SubjectStart | Step::Look(_) if rest.needs_text => rest,
            Step::SubjectStart | Step::Look(_) => Rest::UNKNOWN,
            Step::Reference { links, times } => {
                next_reference = (times.required > 0).then(|| links.clone());
                Rest::UNKNOWN
            }
            Step::Words(words) => {
                let first_bytes = words
                    .iter()
                    .filter_map(|word| word.first().copied())
                    .collect();
                if words.iter().any(Vec::is_empty) {
                    rest.or(first_bytes)
                } else {
                    Rest::starting_with(first_bytes)
                }
            }
            Step::Choice { branches, overlaps } => {
                let mut all = Rest::starting_with(ByteSet::default());
                for branch in branches {
                    let one = plan_before(branch, rest)?;
                    if branch.iter().any(Step::can_retry) {
                        return None;
                    }
                    *overlaps |= !one.useful.is_disjoint(all.useful);
                    all = all.or(one.useful);
                    all.needs_text &= one.needs_text;
                }
                all
            }
            Step::Run {
                class,
                times,
                retry,
            } => {
                let can_help = times.optional > 0 && !class.first_bytes.is_disjoint(rest.useful);
                if can_help && !matches!(retry, Retry::Longer) {
                    *retry = match (
                        reference.filter(|links| links.end <= index),
                        rest.useful.sole(),
                    ) {
                        (Some(links), _) => Retry::BackToReference(links),
                        (None, Some(byte)) => Retry::BackToByte(byte),
                        (None, None) => Retry::BackToAny(Box::new(rest.useful.to_table())),
                    };
                }
                rest.after_repeating(class.first_bytes, *times)
            }
            Step::Loop {
                body,
                times,
                gives_back,
            } => {
                // The body consumes text, so its first bytes do not depend on what follows it.
                let first_bytes = plan_before(body, rest)?.useful;
                if times.most() > 1 {
                    plan_before(body, rest.or(first_bytes))?;
                }
                if body.iter().any(Step::can_retry) {
                    return None;
                }
                *gives_back = times.optional > 0 && !first_bytes.is_disjoint(rest.useful);
                rest.after_repeating(first_bytes, *times)
            }
        };
    }
    Some(rest)
}
