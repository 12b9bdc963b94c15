//! Sorts the links of a chain into the parts of a bytewise pattern, if they fit.

use super::boundary::Boundary;
use crate::direct::{Chain, GroupLinks, Retry, RunClass, Step, Times};
use crate::hir::Hir;
use crate::prefilter::Scanner;
use crate::text::ByteSet;
use crate::{Look, Span};

/// The head's bits are shifted once before the first is tested, which costs the highest.
const MAX_WIDTH: usize = u32::BITS as usize - 1;
/// Any offset beyond a match stands for its end.
const END: usize = usize::MAX / 2;

#[derive(Debug)]
pub(crate) struct Bytewise {
    /// For each byte, a bit for each offset at which it can stand.
    pub(super) head: [u32; 256],
    pub(super) width: usize,
    pub(super) run: Option<(RunClass, Times)>,
    pub(super) before: Option<Boundary>,
    pub(super) after: Option<Boundary>,
    /// Whether it is a run up to the end of a record, which is found from there.
    pub(super) is_backward: bool,
    /// The offsets of the whole match and of each group from the start of the match.
    pub(super) groups: Vec<Span>,
    pub(super) separator: Option<u8>,
    /// Finds the byte before a match if there is an edge there, and else its first.
    pub(super) scanner: Box<Scanner>,
    /// Whether all but the run is sure to match wherever the scanner says.
    pub(super) trusts_candidates: bool,
}

/// A chain's links, sorted into the parts of a bytewise pattern.
struct Parts {
    looks: [Option<Look>; 2],
    head: Vec<ByteSet>,
    run: Option<(RunClass, Times)>,
    groups: Vec<Span>,
}

impl Parts {
    fn of(chain: &Chain) -> Option<Self> {
        let (mut head, mut run, mut looks) = (Vec::new(), None, [None; 2]);
        let mut offsets = vec![0];
        for (index, link) in chain.links.iter().enumerate() {
            let side = usize::from(index > 0);
            match &link.step {
                _ if looks[1].is_some() => return None,
                Step::SubjectStart if side == 0 => looks[0] = Some(Look::SubjectStart),
                Step::SubjectEnd => looks[1] = Some(Look::SubjectEnd),
                Step::Look(look) if look.concerns_words() => looks[side] = Some(*look),
                _ if run.is_some() => return None,
                Step::Byte(byte) => head.push(ByteSet::of(*byte)),
                Step::Literal(bytes) => head.extend(bytes.iter().map(|&byte| ByteSet::of(byte))),
                Step::One(class) if class.is_narrow() => head.push(class.first_bytes),
                Step::One(class) => run = Some((RunClass::clone(class), Times::ONCE)),
                Step::Run {
                    class,
                    times,
                    retry: Retry::Never,
                } if times.required <= MAX_WIDTH => {
                    if times.optional == 0 && class.is_narrow() {
                        head.extend(std::iter::repeat_n(class.first_bytes, times.required));
                    } else {
                        run = Some((RunClass::clone(class), *times));
                    }
                }
                _ => return None,
            }
            if head.len() > MAX_WIDTH {
                return None;
            }
            offsets.push(if run.is_some() { END } else { head.len() });
        }
        let groups = chain.groups.iter().map(|extent| match extent {
            GroupLinks::Links(links) => Some(offsets[links.start]..offsets[links.end]),
            GroupLinks::LastIteration(_) => None,
        });
        let groups = std::iter::once(Some(0..END))
            .chain(groups)
            .collect::<Option<_>>()?;

        Some(Self {
            looks,
            head,
            run,
            groups,
        })
    }

    /// The bytes that every match begins with, as far as their offsets are known.
    fn first_bytes(&self) -> Vec<ByteSet> {
        let run = self.run.iter().filter(|(_, times)| times.required > 0);
        (self.head.iter().copied())
            .chain(run.map(|(class, _)| class.first_bytes))
            .collect()
    }

    /// Fails if a look cannot be decided by one byte.
    fn edges(&self, hir: &Hir) -> Option<[Option<Boundary>; 2]> {
        let before = match (self.looks, &self.run) {
            ([Some(look), _], _) => Some(Boundary::of(
                look,
                true,
                self.first_bytes().first().copied(),
                hir,
            )?),
            (
                [None, None],
                Some((
                    class,
                    Times {
                        required: 1..,
                        optional: usize::MAX,
                    },
                )),
            ) if self.head.is_empty() => Some(Boundary::of_run(class)),
            _ => None,
        };
        let last_bytes = self.head.last().copied().filter(|_| self.run.is_none());
        let after = match self.looks[1] {
            Some(look) => Some(Boundary::of(look, false, last_bytes, hir)?),
            None => None,
        };
        Some([before, after])
    }
}

impl Bytewise {
    pub fn of(chain: &Chain, hir: &Hir) -> Option<Box<Self>> {
        let parts = Parts::of(chain)?;
        let ([before, after], mut sequence) = (parts.edges(hir)?, parts.first_bytes());
        let Parts {
            head, run, groups, ..
        } = parts;
        let is_backward = run.is_some() && after.is_some() && before.is_none() && head.is_empty();
        // A run that is read in vain at each of its own bytes would take quadratic time.
        let is_tried_once = is_backward || before.as_ref().is_some_and(|edge| edge.is_of_record);
        if run.is_some() && after.is_some() && !is_tried_once {
            return None;
        }
        match (&run, &after) {
            (_, Some(edge)) if is_backward => sequence = vec![edge.bytes()],
            (None, Some(edge)) => sequence.push(edge.bytes()),
            (Some((class, _)), Some(edge)) if sequence.is_empty() => {
                sequence.push(edge.bytes().union(class.first_bytes))
            }
            _ => {}
        }
        sequence.splice(..0, before.as_ref().map(Boundary::bytes));
        // With no separator, an anchor leaves one place to try, and nothing to scan for.
        if sequence.is_empty() || sequence.iter().any(|bytes| bytes.len() == 0) {
            return None;
        }
        let mut table = [0; 256];
        for (offset, bytes) in head.iter().enumerate() {
            bytes
                .iter()
                .for_each(|byte| table[usize::from(byte)] |= 1 << offset);
        }
        let scanner = Scanner::new(&[&sequence]);
        let trusts_candidates = scanner.is_conclusive()
            && (run.is_none() || after.is_none())
            && before.iter().chain(&after).all(Boundary::is_decisive);
        Some(Box::new(Self {
            trusts_candidates,
            head: table,
            width: head.len(),
            run,
            before,
            after,
            is_backward,
            groups,
            separator: hir.options.record_separator,
            scanner,
        }))
    }
}
