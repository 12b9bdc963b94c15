//! The simplest chains, matched at a whole list of likely starts in one tight loop.
//!
//! A stencil is an edge, some bytes at fixed offsets, a run and another edge, any of which may be
//! missing. It decides by bytes alone, and gives up where a wide character has a say.

use super::class::RunClass;
use super::{Chain, Extent, Retry, Step, Times};
use crate::batch::{Batch, Frontier, Wanted};
use crate::byte_set::ByteSet;
use crate::look::Side;
use crate::program::Program;
use crate::starts::{Hits, Scanner};
use crate::{Look, Span};

const ENOUGH_MATCHES: usize = 64;
const MAX_WIDTH: usize = u32::BITS as usize;
/// Any offset beyond a match stands for its end.
const END: usize = usize::MAX / 2;

#[derive(Debug)]
pub(crate) struct Stencil {
    /// For each byte, a bit for each offset at which it can stand.
    head: [u32; 256],
    width: usize,
    run: Option<(RunClass, Times)>,
    before: Option<Edge>,
    after: Option<Edge>,
    /// Whether it is a run up to the end of a record, which is found from there.
    is_backward: bool,
    /// The offsets of the whole match and of each group from the start of the match.
    groups: Vec<Span>,
    separator: Option<u8>,
    /// Finds the byte before a match if there is an edge there, and else its first.
    scanner: Box<Scanner>,
    /// Whether all but the run is sure to match wherever the scanner says.
    trusts_hits: bool,
}

/// What an edge makes of the byte just outside a match. It always holds at an end of the subject.
#[derive(Debug)]
struct Edge {
    verdicts: [Option<bool>; 256],
    is_of_record: bool,
}

/// A wide character has a say. The batch is complete up to where it has got.
pub(crate) struct Undecided;

type Found = Result<Option<Span>, Undecided>;

impl Stencil {
    pub fn of(chain: &Chain, program: &Program) -> Option<Box<Self>> {
        let separator = program.options.record_separator;
        let (mut head, mut run, mut looks) = (Vec::new(), None, [None; 2]);
        let mut offsets = vec![0];
        for (index, link) in chain.links.iter().enumerate() {
            let side = usize::from(index > 0 || matches!(link.step, Step::SubjectEnd));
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
            (head.len() <= MAX_WIDTH).then_some(())?;
            offsets.push(if run.is_some() { END } else { head.len() });
        }
        let groups = chain.groups.iter().map(|extent| match extent {
            Extent::Links(links) => Some(offsets[links.start]..offsets[links.end]),
            Extent::LastIteration(_) => None,
        });
        let groups = std::iter::once(Some(0..END))
            .chain(groups)
            .collect::<Option<_>>()?;

        // The bytes that every match begins with, as far as their offsets are known.
        let mut sequence = head.clone();
        sequence.extend(
            run.iter()
                .filter(|(_, times)| times.required > 0)
                .map(|(class, _)| class.first_bytes),
        );
        let edge = |look: Option<Look>, is_before, inside: Option<&ByteSet>| match look {
            Some(look) => Edge::of(look, is_before, inside.copied(), program).map(Some),
            None => Some(None),
        };
        let before = edge(looks[0], true, sequence.first())?.or_else(|| {
            let (class, times) = run
                .as_ref()
                .filter(|_| head.is_empty() && looks[1].is_none())?;
            (times.optional == usize::MAX && times.required > 0).then(|| Edge::of_run(class))
        });
        let after = edge(looks[1], false, head.last().filter(|_| run.is_none()))?;
        let is_backward = run.is_some() && after.is_some() && before.is_none() && head.is_empty();
        // A run that is read in vain at each of its own bytes would take quadratic time.
        let is_tried_once = is_backward || before.as_ref().is_some_and(|edge| edge.is_of_record);
        (run.is_none() || after.is_none() || is_tried_once).then_some(())?;
        match (&run, &after) {
            (_, Some(edge)) if is_backward => sequence = vec![edge.bytes()],
            (None, Some(edge)) => sequence.push(edge.bytes()),
            (Some((class, _)), Some(edge)) if sequence.is_empty() => {
                sequence.push(edge.bytes().union(class.first_bytes))
            }
            _ => {}
        }
        sequence.splice(..0, before.as_ref().map(Edge::bytes));
        // With no separator, an anchor leaves one place to try, and nothing to scan for.
        (!sequence.is_empty() && sequence.iter().all(|bytes| bytes.len() > 0)).then_some(())?;
        let mut table = [0; 256];
        for (offset, bytes) in head.iter().enumerate() {
            bytes
                .iter()
                .for_each(|byte| table[usize::from(byte)] |= 1 << offset);
        }
        let scanner = Scanner::of_sequence(&sequence);
        let trusts_hits = scanner.is_conclusive()
            && (run.is_none() || after.is_none())
            && before
                .iter()
                .chain(&after)
                .all(|edge| !edge.verdicts.contains(&None));
        Some(Box::new(Self {
            trusts_hits,
            head: table,
            width: head.len(),
            run,
            before,
            after,
            is_backward,
            groups,
            separator,
            scanner,
        }))
    }

    /// Adds matches to the batch, at least one unless there is none left.
    pub fn fill(&self, text: &[u8], batch: &mut Batch, hits: &mut Hits) -> Result<(), Undecided> {
        let outcome = self.add_matches(text, batch, hits);
        if batch.groups > 0 {
            self.add_groups(&mut batch.spans, 1 + batch.groups);
        }
        outcome
    }

    /// Spreads the matches out to one in `width` places, and puts their groups between them.
    fn add_groups(&self, spans: &mut Vec<Span>, width: usize) {
        let count = spans.len();
        spans.resize(count * width, 0..0);
        for index in (0..count).rev() {
            let span = std::mem::take(&mut spans[index]);
            let at = |offset: usize| (span.start + offset).min(span.end);
            let slots = &mut spans[index * width..][..width];
            for (slot, group) in slots.iter_mut().zip(&self.groups) {
                *slot = at(group.start)..at(group.end);
            }
        }
    }

    fn add_matches(
        &self,
        text: &[u8],
        batch: &mut Batch,
        hits: &mut Hits,
    ) -> Result<(), Undecided> {
        let lead = usize::from(self.before.is_some());
        // The ends of the subject are edges with no byte to be found by.
        if lead > 0 && batch.frontier.from == 0 {
            self.try_all(text, &[0], 0, false, batch)?;
        }
        let mut scanned = batch.frontier.from.saturating_sub(lead);
        while scanned < text.len() {
            scanned = self.scanner.list(text, scanned, hits);
            self.try_all(text, hits.positions(), lead, self.trusts_hits, batch)?;
            if batch.spans.len() >= ENOUGH_MATCHES {
                return Ok(());
            }
        }
        if self.after.is_some()
            && let Some(last) = text.len().checked_sub(self.width)
        {
            self.try_all(text, &[last], 0, false, batch)?;
        }
        batch.frontier.finish();
        Ok(())
    }

    /// Picks one of several copies of the loop, each compiled without the tests that it can spare.
    #[inline(never)]
    fn try_all(
        &self,
        text: &[u8],
        hits: &[usize],
        lead: usize,
        are_matches: bool,
        batch: &mut Batch,
    ) -> Result<(), Undecided> {
        let mut edges = self.before.iter().chain(&self.after);
        let wanted = match batch.wanted {
            Wanted::Only(1) if edges.any(|edge| edge.is_of_record) => Wanted::Matches,
            wanted => wanted,
        };
        let starts = hits.iter().map(|hit| hit + lead);
        match &self.run {
            Some(run) if self.is_backward => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |end, from| run_up_to(run, text, from..end),
            ),
            None if are_matches => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |start, _| Ok(Some(start..start + self.width)),
            ),
            Some(run) if are_matches => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |start, _| run_after(run, text, start..start + self.width),
            ),
            None if self.before.is_none() && self.after.is_none() => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |start, _| Ok(self.head_at(text, start)),
            ),
            None => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |start, _| self.match_at(None, text, start),
            ),
            Some(run) => self.keep(
                text,
                starts,
                wanted,
                batch,
                #[inline(always)]
                |start, _| self.match_at(Some(run), text, start),
            ),
        }
    }

    #[inline(never)]
    fn keep(
        &self,
        text: &[u8],
        places: impl ExactSizeIterator<Item = usize>,
        wanted: Wanted,
        batch: &mut Batch,
        attempt: impl Fn(usize, usize) -> Found,
    ) -> Result<(), Undecided> {
        let first = batch.spans.len();
        batch.spans.resize(first + places.len(), 0..0);
        let mut frontier = batch.frontier;
        let mut room = batch.spans[first..].iter_mut();
        let outcome = if wanted == Wanted::Matches {
            sift(
                places,
                &mut frontier,
                &mut room,
                attempt,
                |frontier, span| frontier.pass(span, Wanted::Matches, text, None),
            )
        } else {
            sift(
                places,
                &mut frontier,
                &mut room,
                attempt,
                |frontier, span| frontier.pass(span, wanted, text, self.separator),
            )
        };
        let unused = room.len();
        batch.spans.truncate(batch.spans.len() - unused);
        batch.frontier = frontier;
        outcome
    }

    #[inline(always)]
    fn head_at(&self, text: &[u8], start: usize) -> Option<Span> {
        let span = start..start + self.width;
        // Each byte's bit has been shifted down to the lowest place once all have been seen.
        let bytes = text.get(span.clone())?.iter().rev();
        let fits = bytes.fold(u32::MAX, |fits, &byte| {
            fits >> 1 & self.head[usize::from(byte)]
        });
        (fits & 1 == 1).then_some(span)
    }

    #[inline(always)]
    fn match_at(&self, run: Option<&(RunClass, Times)>, text: &[u8], start: usize) -> Found {
        let Some(head) = self.head_at(text, start) else {
            return Ok(None);
        };
        if !Edge::holds(&self.before, text.get(start.wrapping_sub(1)))? {
            return Ok(None);
        }
        let found = match run {
            Some(run) => run_after(run, text, head)?,
            None => Some(head),
        };
        match found {
            Some(span) if Edge::holds(&self.after, text.get(span.end))? => Ok(Some(span)),
            _ => Ok(None),
        }
    }
}

#[inline(always)]
fn sift<'s>(
    places: impl Iterator<Item = usize>,
    frontier: &mut Frontier,
    room: &mut impl Iterator<Item = &'s mut Span>,
    attempt: impl Fn(usize, usize) -> Found,
    pass: impl Fn(&mut Frontier, Span) -> Option<Span>,
) -> Result<(), Undecided> {
    for place in places {
        if place >= frontier.from
            && let Some(span) = attempt(place, frontier.from)?
            && let Some(span) = pass(frontier, span)
            && let Some(slot) = room.next()
        {
            *slot = span;
        }
    }
    Ok(())
}

/// `head` and the longest run after it.
#[inline(always)]
fn run_after((class, times): &(RunClass, Times), text: &[u8], head: Span) -> Found {
    let end = class.take_narrow(text, head.end, times.most());
    let is_before_wide = text.get(end).is_some_and(|byte| !byte.is_ascii());
    if is_before_wide && !class.is_narrow() && end - head.end < times.most() {
        return Err(Undecided);
    }
    Ok((end - head.end >= times.required).then_some(head.start..end))
}

/// The longest run that ends where `within` does.
#[inline(always)]
fn run_up_to((class, times): &(RunClass, Times), text: &[u8], within: Span) -> Found {
    let earliest = within.start.max(within.end.saturating_sub(times.most()));
    let mut start = within.end;
    for &byte in text[earliest..within.end].iter().rev() {
        if !class.has_narrow(byte) {
            if !class.is_narrow() && !byte.is_ascii() {
                return Err(Undecided);
            }
            break;
        }
        start -= 1;
    }
    Ok((within.end - start >= times.required).then_some(start..within.end))
}

impl Edge {
    /// Fails if the byte outside a match does not settle `look`. `inside` is the byte next to it.
    fn of(look: Look, is_before: bool, inside: Option<ByteSet>, program: &Program) -> Option<Self> {
        let is_of_record = !look.concerns_words();
        let narrow = program.charset().narrow_count();
        let side = |byte: u8| (usize::from(byte) < narrow).then(|| program.side_of(byte.into()));
        let holds = |outside| {
            if is_before {
                look.holds(outside, Side::Word)
            } else {
                look.holds(Side::Word, outside)
            }
        };
        let is_in_word = |bytes: ByteSet| bytes.iter().all(|byte| side(byte) == Some(Side::Word));
        (holds(Side::Edge) && (is_of_record || inside.is_some_and(is_in_word))).then_some(())?;
        let verdict = |byte: u8| {
            side(byte)
                .or(is_of_record.then_some(Side::Other))
                .map(holds)
        };
        let verdicts = std::array::from_fn(|byte| verdict(byte as u8));
        Some(Self {
            verdicts,
            is_of_record,
        })
    }

    /// An unbounded run takes all that it can, so no match begins right after a member.
    fn of_run(class: &RunClass) -> Self {
        Self {
            verdicts: std::array::from_fn(|byte| Some(!class.has_narrow(byte as u8))),
            is_of_record: false,
        }
    }

    /// The bytes at which it may hold.
    fn bytes(&self) -> ByteSet {
        (0..=u8::MAX)
            .filter(|&byte| self.verdicts[usize::from(byte)] != Some(false))
            .collect()
    }

    #[inline(always)]
    fn holds(edge: &Option<Self>, outside: Option<&u8>) -> Result<bool, Undecided> {
        match (edge, outside) {
            (Some(edge), Some(&byte)) => edge.verdicts[usize::from(byte)].ok_or(Undecided),
            _ => Ok(true),
        }
    }
}
