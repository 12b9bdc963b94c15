//! Which lines differ between two texts.

use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};
use std::ops::Range;

type Lines<'t> = InternedInput<&'t [u8]>;

/// A repetitive text is compared in pieces of so many lines. The time for each line grows with
/// this, and a change that shifts lines from one piece to the next makes the diff longer.
const PIECE: usize = 1024;

/// In order, and no two of them adjacent.
pub fn changes(lines: &Lines) -> Vec<Hunk> {
    let (before, after) = (&lines.before[..], &lines.after[..]);
    let same = |pair: &(&Token, &Token)| pair.0 == pair.1;
    let start = before.iter().zip(after).take_while(same).count();
    let (before, after) = (&before[start..], &after[start..]);
    let end = (before.iter().rev().zip(after.iter().rev()).take_while(same)).count();
    let sides = [before, after].map(|side| &side[..side.len() - end]);
    let kinds = lines.interner.num_tokens();
    let counts = sides.map(|side| counts(side, kinds));
    let is_slow = is_repetitive(sides[0], &counts[1]) || is_repetitive(sides[1], &counts[0]);
    let longer = sides[0].len().max(sides[1].len());
    let pieces = if is_slow { longer.div_ceil(PIECE) } else { 1 };
    // Lines that were added or dropped must not shift the cuts of one side against the other's.
    let is_in_step = sides[0].len() == sides[1].len();
    let cuts = [0, 1].map(|side| {
        let counts = |line: Token| is_in_step || counts[1 - side][line.0 as usize] > 0;
        cuts(sides[side], pieces, counts)
    });

    let (mut diff, mut hunks) = (Diff::default(), Vec::<Hunk>::new());
    for piece in 0..pieces {
        let [old, new] = [0, 1].map(|side| cuts[side][piece]..cuts[side][piece + 1]);
        let shift = |by: &Range<usize>, lines: Range<u32>| {
            let by = (start + by.start) as u32;
            lines.start + by..lines.end + by
        };
        let (before, after) = (&sides[0][old.clone()], &sides[1][new.clone()]);
        diff.compute_with(Algorithm::Myers, before, after, kinds);
        for hunk in diff.hunks() {
            let (before, after) = (shift(&old, hunk.before), shift(&new, hunk.after));
            match hunks.last_mut() {
                Some(last) if last.before.end == before.start => {
                    (last.before.end, last.after.end) = (before.end, after.end);
                }
                _ => hunks.push(Hunk { before, after }),
            }
        }
    }
    hunks
}

/// The bounds of pieces that have equally many of the lines that count.
fn cuts(side: &[Token], pieces: usize, counts: impl Fn(Token) -> bool) -> Vec<usize> {
    let counted = (0..side.len()).filter(|&at| pieces > 1 && counts(side[at]));
    let counted: Vec<usize> = counted.collect();
    let cut = |piece| counted.get(counted.len() * piece / pieces).copied();
    let inner = (1..pieces).map(|piece| cut(piece).unwrap_or(0));
    [0].into_iter().chain(inner).chain([side.len()]).collect()
}

/// From each line that is frequent on the other side, `imara_diff` walks back to one that is rare
/// there. This is whether that would take longer than comparing in pieces.
fn is_repetitive(side: &[Token], counts_of_other: &[u32]) -> bool {
    if side.len() <= PIECE {
        return false;
    }
    let frequent = counts_of_other.iter().sum::<u32>().isqrt().min(2048) / 2;
    let (mut since_rare, mut steps) = (0, 0usize);
    for line in side {
        since_rare += 1;
        match counts_of_other[line.0 as usize] {
            0 => {}
            count if count < frequent => since_rare = 0,
            _ => steps = steps.saturating_add(since_rare),
        }
    }
    steps / side.len() > 4 * PIECE
}

/// Whether one of these lines of the old text is nowhere else in it.
pub fn has_unique_line(lines: &Lines, range: Range<u32>) -> bool {
    let counts = counts(&lines.before, lines.interner.num_tokens());
    let range = range.start as usize..range.end as usize;
    (lines.before[range].iter()).any(|line| counts[line.0 as usize] == 1)
}

fn counts(lines: &[Token], kinds: u32) -> Vec<u32> {
    let mut counts = vec![0; kinds as usize];
    for line in lines {
        counts[line.0 as usize] += 1;
    }
    counts
}
