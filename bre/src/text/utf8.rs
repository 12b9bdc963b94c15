//! UTF-8 decoding in both directions, for text that may hold bytes that are no character.

/// A character as the matchers see it: a byte in a single-byte encoding, else a code point or a
/// stray byte.
pub(crate) type Unit = u32;

/// A byte that is no character is the unit `STRAY + byte`, beyond all code points.
pub(crate) const STRAY: Unit = 0x11_0000;

/// The bytes that start a character beyond ASCII.
pub(crate) const LEADS: std::ops::RangeInclusive<u8> = 0xC2..=0xF4;

/// The first byte of a unit, unless it is no character.
pub(crate) fn lead(unit: Unit) -> Option<u8> {
    Some(char::from_u32(unit)?.encode_utf8(&mut [0; 4]).as_bytes()[0])
}

#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The unit that starts `bytes`, and its length.
#[inline(always)]
pub(crate) fn decode(bytes: &[u8]) -> Option<(Unit, usize)> {
    // One mask tests the form of all the bytes. What is left to `decode_other` is rare.
    let word = bytes
        .first_chunk()
        .map_or(0, |&word| u32::from_le_bytes(word));
    let [lead, second, third, _] = word.to_le_bytes();
    if word & 0xC0E0 == 0x80C0 && lead >= 0xC2 {
        Some((of_two(lead, second), 2))
    } else if word & 0xC0_C0F0 == 0x80_80E0 && lead != 0xE0 && lead != 0xED {
        Some((of_two(lead, second) << 6 | Unit::from(third & 0x3F), 3))
    } else {
        decode_other(bytes)
    }
}

/// Also the first two of three bytes, whose lead has a zero in its fifth bit.
#[inline]
fn of_two(lead: u8, last: u8) -> Unit {
    Unit::from(lead & 0x1F) << 6 | Unit::from(last & 0x3F)
}

#[inline(never)]
fn decode_other(bytes: &[u8]) -> Option<(Unit, usize)> {
    let bits = |byte: u8| Unit::from(byte & 0x3F);
    let lead = *bytes.first()?;
    let stray = (STRAY + Unit::from(lead), 1);
    Some(match *bytes {
        [0..0x80, ..] => (Unit::from(lead), 1),
        [0xC2..0xE0, last @ 0x80..0xC0, ..] => (of_two(lead, last), 2),
        [0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
            match Unit::from(lead & 0x0F) << 12 | bits(b) << 6 | bits(c) {
                ..0x800 | 0xD800..0xE000 => stray,
                unit => (unit, 3),
            }
        }
        [
            0xF0..0xF5,
            b @ 0x80..0xC0,
            c @ 0x80..0xC0,
            d @ 0x80..0xC0,
            ..,
        ] => match Unit::from(lead & 0x07) << 18 | bits(b) << 12 | bits(c) << 6 | bits(d) {
            unit @ 0x1_0000..STRAY => (unit, 4),
            _ => stray,
        },
        _ => stray,
    })
}

/// The character that starts `bytes` and its length, or `None` if they start none. This is how the
/// engine reads UTF-8, for callers that must agree with it.
#[inline]
pub fn decode_utf8(bytes: &[u8]) -> Option<(char, usize)> {
    let (unit, length) = decode(bytes)?;
    Some((char::from_u32(unit)?, length))
}

/// The unit that ends `bytes`, and its length.
#[inline]
pub(crate) fn decode_last(bytes: &[u8]) -> Option<(Unit, usize)> {
    match *bytes {
        [.., lead @ 0xC2..0xE0, last @ 0x80..0xC0] => Some((of_two(lead, last), 2)),
        _ => decode_other_last(bytes),
    }
}

fn decode_other_last(bytes: &[u8]) -> Option<(Unit, usize)> {
    let last = *bytes.last()?;
    let decoded = lead_before(bytes, bytes.len()).and_then(|lead| {
        decode(&bytes[lead..]).filter(|&(_, length)| lead + length == bytes.len())
    });
    decoded.or(Some((STRAY + Unit::from(last), 1)))
}

/// Whether `at` lies between two units.
#[inline]
pub(crate) fn is_boundary(text: &[u8], at: usize) -> bool {
    if !text.get(at).is_some_and(|&byte| is_continuation(byte)) {
        return true;
    }
    lead_before(text, at)
        .is_none_or(|lead| decode(&text[lead..]).is_none_or(|(_, length)| lead + length <= at))
}

#[inline]
fn lead_before(text: &[u8], at: usize) -> Option<usize> {
    (at.saturating_sub(4)..at)
        .rev()
        .find(|&index| !is_continuation(text[index]))
}

pub(crate) fn encode(unit: Unit, out: &mut Vec<u8>) {
    match char::from_u32(unit) {
        Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        None => out.push(unit as u8),
    }
}

#[test]
fn it_reads_what_the_standard_library_reads_in_both_directions() {
    let edges = [0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
    for (lead, second, third) in (0..=u8::MAX).flat_map(|lead| {
        edges
            .into_iter()
            .flat_map(move |second| edges.map(|third| (lead, second, third)))
    }) {
        let bytes = [lead, second, third, 0x80];
        let expected = bytes
            .utf8_chunks()
            .next()
            .and_then(|chunk| chunk.valid().chars().next());
        assert_eq!(
            decode_utf8(&bytes),
            expected.map(|c| (c, c.len_utf8())),
            "{bytes:x?}"
        );
        let first = decode(&bytes).expect("a unit");
        assert_eq!(decode_last(&bytes[..first.1]), Some(first));
        assert_eq!((1..=4).find(|&at| is_boundary(&bytes, at)), Some(first.1));
    }
}
