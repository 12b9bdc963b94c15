//! Turns many byte sequences into the grams that they can start with.

use super::frequency::chance;
use super::grams::{Gram, GramFilter, WIDEST};
use crate::text::ByteSet;

/// A sequence is cut short where it would stand for more grams than this.
const MOST_SPELLINGS: usize = 32;
const CASE_BIT: u8 = 0x20;

/// The filter, and the chance that a position passes it. Fails if a sequence begins too broadly.
pub(super) fn filter(sequences: &[Vec<ByteSet>]) -> Option<(GramFilter, f64)> {
    let has_sets = sequences
        .iter()
        .any(|sequence| sequence.iter().any(|bytes| bytes.len() > 1));
    let fold = if has_sets { CASE_BIT } else { 0 };
    let (mut grams, mut total) = (Vec::with_capacity(sequences.len()), 0.0);
    for sequence in sequences {
        let (first, mut odds) = (grams.len(), 1.0);
        grams.push(Gram::default());
        for &bytes in sequence.iter().take(WIDEST) {
            let folded: ByteSet = bytes.iter().map(|byte| byte | fold).collect();
            let count = grams.len() - first;
            if count * folded.len() > MOST_SPELLINGS || folded.len() == 0 {
                break;
            }
            (1..folded.len()).for_each(|_| grams.extend_from_within(first..first + count));
            for (spellings, byte) in grams[first..].chunks_mut(count).zip(folded.iter()) {
                for gram in spellings {
                    *gram = Gram {
                        word: gram.word | u64::from(byte) << (8 * gram.width),
                        width: gram.width + 1,
                    };
                }
            }
            odds *= chance(bytes);
        }
        if grams[first].width == 0 {
            return None;
        }
        total += odds;
    }
    Some((GramFilter::new(&grams, fold), f64::min(total, 1.0)))
}
