//! Finds bytes in a text, 64 at a time. A mask has a bit for each byte of such a window, the first lowest.

use wide::u8x16;

pub(super) const WINDOW: usize = 64;

/// The places that have this byte.
#[inline(always)]
pub(super) fn equal(window: &[u8; WINDOW], byte: u8) -> u64 {
    let lanes = window.as_chunks().0.iter().rev();
    lanes.fold(0, |mask, &lane| {
        mask << 16 | u64::from(u8x16::new(lane).simd_eq(u8x16::splat(byte)).to_bitmask())
    })
}

/// The places up to which, themselves included, the mask has an odd number of bits.
#[inline(always)]
pub(super) fn odd_so_far(mask: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(mask, |odd, shift| odd ^ odd << shift)
}

/// The mask's places, in order.
#[inline(always)]
pub(super) fn places(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}
