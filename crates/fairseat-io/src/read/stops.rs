//! Finds the separators, quotes and line ends of a text, 64 bytes at a time.

use wide::u8x16;

const WINDOW: usize = 64;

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
    let mut padded = [0; WINDOW];
    let window = bytes.first_chunk().unwrap_or_else(|| {
        padded[..bytes.len()].copy_from_slice(bytes);
        &padded
    });
    window.as_chunks().0.iter().rev().fold(0, |mask, &lane| {
        let [between, quote, cr, lf] = [separator, b'"', b'\r', b'\n']
            .map(|stop| u8x16::new(lane).simd_eq(u8x16::splat(stop)));
        mask << 16 | u64::from((between | quote | cr | lf).to_bitmask())
    })
}
