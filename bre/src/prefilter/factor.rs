//! Something that every match contains, and the way back from it to where the match can start.
//!
//! - **Matches:** windows of positions that hold every start of a match.
//! - **Costs:** a scan for the factor, and a walk back from each occurrence that stops at the one
//!   before.
//! - **Gives up:** on a subject that holds a case variant of another length, and where a speculative
//!   factor proves common.

use super::candidates::Candidates;
use super::scanner::Scanner;
use super::sequences::{Piece, Prefixes, Tail, needs_text, pieces};
use crate::hir::{Hir, Kind, NodeId, Width};
use crate::text::ByteSet;
use crate::{Look, Span};
use memchr::memmem;

/// A place in a pattern where a factor could be taken.
pub(crate) struct Site {
    pub target: Target,
    /// How much of a match lies before it, and the bytes that can occur there.
    pub lead: Width,
    pub lead_bytes: ByteSet,
    /// Spellings of its letters that have another length when case is ignored, such as U+212A for
    /// `k`. The sequences leave them out, so they must be skipped for a subject that holds one.
    skipped_case_variants: Vec<Vec<u8>>,
}

pub(crate) enum Target {
    /// The end of the subject, or this byte if it comes first.
    End(Option<u8>),
    /// One of these, each as the bytes that can stand at each offset.
    Sequences(Vec<Vec<ByteSet>>, Option<Tail>),
}

#[derive(Debug)]
pub(crate) struct Factor {
    /// `None` if only the end of the subject is looked for.
    pub scanner: Option<Box<Scanner>>,
    pub is_end: bool,
    /// What the scanner would miss at the subject's end.
    tail: Option<Tail>,
    pub lead: Width,
    lead_bytes: ByteSet,
    /// Set if they are all but this one, or all but some that no valid text holds.
    lead_stop: Option<LeadStop>,
    skipped_case_variants: Vec<Vec<u8>>,
    /// Set if it is too common to pay in typical text. This text may lack it all the same, as
    /// Chinese lacks blanks, so it is used until it comes once in this many bytes.
    pub least_gap: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum LeadStop {
    Never,
    At(u8),
}

impl Site {
    /// From left to right. Inside a literal there is none, since its start says more.
    pub fn all(hir: &Hir, node: NodeId) -> impl Iterator<Item = Self> {
        let pieces = pieces(hir, node);
        let (mut lead, mut lead_bytes) = (Width::default(), ByteSet::default());
        (0..pieces.len()).filter_map(move |index| {
            if let Some(before) = index.checked_sub(1).map(|index| &pieces[index]) {
                (lead, lead_bytes) = (
                    lead.then(before.width),
                    lead_bytes.union(hir.bytes(before.node)),
                );
                if is_letter(hir, before) && is_letter(hir, &pieces[index]) {
                    return None;
                }
            }
            let (target, skipped_case_variants) = target(hir, &pieces[index..])?;
            Some(Self {
                target,
                lead,
                lead_bytes,
                skipped_case_variants,
            })
        })
    }
}

fn is_letter(hir: &Hir, piece: &Piece) -> bool {
    piece.is_exact
        && matches!(hir[piece.node].kind, Kind::Set(set) if hir.sets[set].sole().is_some())
}

fn target(hir: &Hir, pieces: &[Piece]) -> Option<(Target, Vec<Vec<u8>>)> {
    match hir[pieces[0].node].kind {
        _ if needs_text(pieces) => {}
        Kind::Look(Look::SubjectEnd) => {
            return Some((Target::End(hir.options.record_separator), Vec::new()));
        }
        Kind::Look(Look::LineEnd) => return Some((Target::End(Some(b'\n')), Vec::new())),
        _ => {}
    }
    let Prefixes {
        sequences,
        ignored,
        tail,
        ..
    } = Prefixes::of(hir, pieces);
    if sequences.is_empty() || sequences.iter().any(|sequence| sequence.bytes.is_empty()) {
        return None;
    }
    let encode = |unit| {
        let mut bytes = Vec::new();
        hir.charset().encode(unit, &mut bytes);
        bytes
    };
    let sequences = sequences
        .into_iter()
        .map(|sequence| sequence.bytes)
        .collect();
    Some((
        Target::Sequences(sequences, tail),
        ignored.into_iter().map(encode).collect(),
    ))
}

impl Factor {
    /// `scanner` must find the site's target.
    pub fn new(site: Site, scanner: Option<Box<Scanner>>) -> Self {
        let stops = ByteSet::ALL.without(site.lead_bytes);
        Self {
            scanner,
            is_end: matches!(site.target, Target::End(_)),
            tail: match site.target {
                Target::End(_) => Some(Tail::default()),
                Target::Sequences(_, tail) => tail,
            },
            lead: site.lead,
            lead_bytes: site.lead_bytes,
            lead_stop: if stops.len() == 0 {
                Some(LeadStop::Never)
            } else {
                stops.sole().map(LeadStop::At)
            },
            skipped_case_variants: site.skipped_case_variants,
            least_gap: None,
        }
    }

    /// Whether it can be trusted in this subject.
    #[inline]
    pub fn is_sound_for(&self, text: &[u8]) -> bool {
        self.skipped_case_variants.iter().all(|variant| {
            memchr::memchr(variant[0], text)
                .is_none_or(|at| memmem::find(&text[at..], variant).is_none())
        })
    }

    #[inline(always)]
    pub(super) fn has_proved_common(&self, at: usize, candidates: &Candidates) -> bool {
        /// So many finds are allowed in any case, since a few early ones say little.
        const FREE_FINDS: usize = 8;
        self.least_gap
            .is_some_and(|gap| candidates.total.saturating_sub(FREE_FINDS) * gap > at)
    }

    /// Its next occurrence.
    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        from: usize,
        candidates: &mut Candidates,
    ) -> Option<usize> {
        let found = match &self.scanner {
            Some(scanner) => scanner.find(text, from, candidates),
            None => None,
        };
        let Some(tail) = &self.tail else { return found };
        tail.find(text, from..found.unwrap_or(usize::MAX)).or(found)
    }

    /// The positions from `from` on at which a match could start and reach the next factor. No match
    /// starts before them.
    #[inline(always)]
    pub(super) fn next_window(
        &self,
        text: &[u8],
        from: usize,
        candidates: &mut Candidates,
    ) -> Option<Span> {
        let found = self.find(text, from.saturating_add(self.lead.min), candidates)?;
        let last = |length| &text[found.saturating_sub(length).max(from)..found];
        let Width {
            max, characters, ..
        } = self.lead;
        let lead = last(if characters < max && last(characters).is_ascii() {
            characters
        } else {
            max
        });
        let stop = match self.lead_stop {
            Some(LeadStop::Never) => None,
            Some(LeadStop::At(byte)) => memchr::memrchr(byte, lead),
            None => lead
                .iter()
                .rposition(|&byte| !self.lead_bytes.contains(byte)),
        };
        Some(found - lead.len() + stop.map_or(0, |stop| stop + 1)..found - self.lead.min + 1)
    }
}
