//! Finds where a run of a simple set stops, testing eight bytes at once in an ordinary register.

use crate::text::ByteSet;

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

/// Each number is repeated for every byte.
#[derive(Clone, Debug)]
pub(super) enum Stops {
    /// The one or two bytes that a broad set such as `[^,]` lacks, and perhaps all beyond ASCII.
    At { bytes: [u64; 2], non_ascii: u64 },
    /// All but two ranges of ASCII, as what takes a byte to 128 at a range's start and past its end.
    Outside([[u64; 2]; 2]),
}

impl Stops {
    pub fn of(members: ByteSet, is_multibyte: bool) -> Option<Self> {
        let (wide, non_ascii) = if is_multibyte {
            (ByteSet::NON_ASCII, HIGH_BITS)
        } else {
            (ByteSet::default(), 0)
        };
        let repeated = |byte: u8| ONES * u64::from(byte);
        let lacking = ByteSet::ALL.without(members).without(wide);
        if lacking.len() <= 2 {
            let first = lacking.iter().next().or(wide.iter().next())?;
            let bytes = [first, lacking.iter().last().unwrap_or(first)].map(repeated);
            return Some(Self::At { bytes, non_ascii });
        }
        let ranges: Vec<_> = members.ranges().take(3).collect();
        if ranges.len() > 2 || !members.is_disjoint(ByteSet::NON_ASCII) {
            return None;
        }
        Some(Self::Outside(
            [ranges.first()?, ranges.last()?]
                .map(|&(low, high)| [0x80 - low, 0x7F - high].map(repeated)),
        ))
    }

    /// Sets the high bit of the first byte that is no member, and of no byte before it.
    #[inline(always)]
    pub fn find(&self, word: u64) -> u64 {
        let found = match *self {
            Self::At { bytes, non_ascii } => {
                let zeros = |word: u64| word.wrapping_sub(ONES) & !word;
                zeros(word ^ bytes[0]) | zeros(word ^ bytes[1]) | word & non_ascii
            }
            // Only a byte beyond ASCII can carry into the next, and it is itself a stop.
            Self::Outside(ranges) => {
                let within =
                    |[start, end]: [u64; 2]| word.wrapping_add(start) & !word.wrapping_add(end);
                !(within(ranges[0]) | within(ranges[1])) | word
            }
        };
        found & HIGH_BITS
    }
}

#[test]
fn it_stops_at_the_first_byte_that_is_no_member() {
    let all_but = |bytes: &[u8]| ByteSet::ALL.without(bytes.iter().copied().collect());
    let ranges = (b'0'..=b'9').chain(b'a'..=0x7F).collect();
    for (members, is_multibyte) in [
        (all_but(b","), false),
        (all_but(b"\0\xFF"), false),
        (all_but(b"\n").without(ByteSet::NON_ASCII), true),
        (ranges, true),
    ] {
        let stops = Stops::of(members, is_multibyte).expect("a simple set");
        for (filler, byte) in members
            .iter()
            .flat_map(|filler| (0..=u8::MAX).map(move |byte| (filler, byte)))
        {
            let word = [filler, filler, filler, byte, filler, byte, filler, filler];
            let expected = if members.contains(byte) { 8 } else { 3 };
            assert_eq!(
                stops.find(u64::from_le_bytes(word)).trailing_zeros() / 8,
                expected,
                "{word:?}"
            );
        }
    }
}
