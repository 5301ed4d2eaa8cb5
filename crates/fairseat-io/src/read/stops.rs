//! Finds the separators, quotes and line ends of a text, 64 bytes at a time.

use wide::u8x16;

pub(super) const WINDOW: usize = 64;

/// Each separator, quote, CR and LF in turn.
pub(super) struct Stops<'a> {
    bytes: &'a [u8],
    separator: u8,
    window_start: usize,
    /// A bit for each stop of the window that has not been handed out.
    remaining: u64,
}

impl<'a> Stops<'a> {
    pub(super) fn new(bytes: &'a [u8], separator: u8) -> Self {
        Self { bytes, separator, window_start: 0, remaining: mask(bytes, separator) }
    }

    /// The next stop's position and byte. The end of the text counts as an LF, again and again.
    #[inline(always)]
    pub(super) fn next(&mut self) -> (usize, u8) {
        while self.remaining == 0 {
            self.window_start += WINDOW;
            match self.bytes.get(self.window_start..) {
                Some(rest) => self.remaining = mask(rest, self.separator),
                None => return (self.bytes.len(), b'\n'),
            }
        }
        let at = self.window_start + self.remaining.trailing_zeros() as usize;
        self.remaining &= self.remaining - 1;
        (at, self.bytes[at])
    }
}

fn mask(bytes: &[u8], separator: u8) -> u64 {
    let stops = [separator, b'"', b'\r', b'\n'];
    gather(bytes, |lane| stops.iter().fold(u8x16::ZERO, |any, &stop| any | equal(lane, stop)))
}

/// For each of the `wanted` bytes, a bit for each place in the first window that has it.
#[inline(always)]
pub(super) fn masks<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> [u64; N] {
    let mut masks = [0; N];
    for (mask, byte) in masks.iter_mut().zip(wanted) {
        *mask = gather(bytes, |lane| equal(lane, byte));
    }
    masks
}

#[inline(always)]
fn equal(lane: u8x16, byte: u8) -> u8x16 {
    lane.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
fn gather(bytes: &[u8], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let mut padded;
    let window = match bytes.first_chunk::<WINDOW>() {
        Some(window) => window,
        None => {
            padded = [0; WINDOW];
            padded[..bytes.len()].copy_from_slice(bytes);
            &padded
        }
    };
    let lanes = window.as_chunks().0.iter().rev();
    lanes.fold(0, |mask, &lane| mask << 16 | u64::from(test(u8x16::new(lane)).to_bitmask()))
}
