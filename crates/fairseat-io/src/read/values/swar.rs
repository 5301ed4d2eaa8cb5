//! Short cells as one machine word, so that nothing branches on their length, which is hard to predict.

use crate::read::batch::Span;

const EACH: u64 = u64::MAX / 255;

/// The eight bytes from `start`, the first lowest. Zeros stand for any past the end.
#[inline(always)]
pub(super) fn word(bytes: &[u8], start: usize) -> u64 {
    #[cold]
    fn last_word(bytes: &[u8], start: usize) -> u64 {
        bytes.iter().skip(start).rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => last_word(bytes, start),
    }
}

/// A number that only equal cells share, for one of up to seven bytes.
#[inline(always)]
pub(super) fn short(bytes: &[u8], cell: &Span) -> Option<u64> {
    let length = u64::from(cell.end - cell.start);
    (length < 8)
        .then(|| word(bytes, cell.start as usize) & ((1 << (8 * length)) - 1) | length << 56)
}

/// The number that a word's first bytes spell, of which there are one to eight.
#[inline(always)]
pub(super) fn digits(word: u64, length: usize) -> Option<u32> {
    let digits = (word ^ (EACH * b'0' as u64)) << (64 - 8 * length);
    let are_digits = (digits | digits.wrapping_add(EACH * 6)) & (EACH * 0xf0) == 0;
    // Each product joins neighbours: into numbers of two digits, of four, and of eight.
    let join = |parts: u64, scale: u64, bits: u32| parts.wrapping_mul(scale << bits | 1) >> bits;
    let twos = join(digits, 10, 8) & 0x00ff_00ff_00ff_00ff;
    let fours = join(twos, 100, 16) & 0x0000_ffff_0000_ffff;
    are_digits.then_some(join(fours, 10_000, 32) as u32)
}

/// The position of a word's first point or comma.
#[inline(always)]
pub(super) fn first_mark(word: u64) -> Option<usize> {
    // A point and a comma differ in one bit.
    let unlike = (word | (EACH * 2)) ^ (EACH * b'.' as u64);
    let marks = unlike.wrapping_sub(EACH) & !unlike & (EACH * 0x80);
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

/// [`digits`], without the byte `at` which a mark stands.
#[inline(always)]
pub(super) fn digits_around_mark(word: u64, length: usize, at: usize) -> Option<u32> {
    let before = (1 << (8 * at)) - 1;
    digits(word & before | word >> 8 & !before, length - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_parse_with_any_byte_in_any_place() {
        for (length, at) in (1..=8).flat_map(|length| (0..8).map(move |at| (length, at))) {
            for (mut bytes, byte) in [*b"90817263", *b"99999999"]
                .into_iter()
                .flat_map(|text| (0..=255).map(move |byte| (text, byte)))
            {
                bytes[at] = byte;
                let text =
                    str::from_utf8(&bytes[..length]).ok().filter(|text| !text.starts_with('+'));
                assert_eq!(
                    digits(word(&bytes, 0), length),
                    text.and_then(|text| text.parse().ok())
                );
            }
        }
    }
}
