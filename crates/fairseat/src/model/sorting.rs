//! Sorts by integer keys: with a few counting passes where the keys have few bits, and otherwise by comparing.

use std::{mem, ops::Range};

/// The counts of a wider digit would outgrow the nearest cache.
const MAX_DIGIT: u32 = 11;
/// With more passes, or fewer keys, comparing is faster.
const MAX_PASSES: u32 = 3;
const FEWEST_TO_COUNT: usize = 256;

/// The positions of the keys, from that of the lowest key on. Equal keys keep their order.
pub(crate) fn order_of(keys: &[u64]) -> Vec<u32> {
    let Some(&first) = keys.first() else { return Vec::new() };
    let (least, most, varying) =
        keys.iter().fold((first, first, 0), |(least, most, bits), &key| {
            (key.min(least), key.max(most), bits | key ^ first)
        });
    let constant = varying.trailing_zeros().min(63);
    let [width, below] = [(most - least) >> constant, keys.len() as u64].map(bits_of);
    if width + below > u64::BITS {
        return order_by_comparing(keys);
    }
    let entry = |(key, at): (&u64, u64)| (key - least) >> constant << below | at;
    let mut entries: Vec<_> = keys.iter().zip(0..).map(entry).collect();
    match keys.len() >= FEWEST_TO_COUNT && width <= MAX_PASSES * digit_for(keys.len()) {
        true => sort_by_bits(&mut entries, below..below + width),
        false => entries.sort_unstable(),
    }
    entries.iter().map(|entry| (entry & ((1 << below) - 1)) as u32).collect()
}

/// The same for any keys.
pub(crate) fn order_by_comparing<Key: Ord + Copy>(keys: &[Key]) -> Vec<u32> {
    let mut entries: Vec<_> = keys.iter().copied().zip(0..).collect();
    entries.sort_unstable();
    entries.iter().map(|entry| entry.1).collect()
}

/// Makes item `i` what item `order[i]` was.
pub(crate) fn put_in_order<T: Copy>(items: &mut [T], order: &[u32]) {
    let before = items.to_vec();
    items.iter_mut().zip(order).for_each(|(item, &at)| *item = before[at as usize]);
}

/// Sorts by these bits alone, in linear time. Entries that are equal in them keep their order.
pub(crate) fn sort_by_bits(entries: &mut Vec<u64>, bits: Range<u32>) {
    let passes = (bits.end - bits.start).div_ceil(digit_for(entries.len()));
    let width = (bits.end - bits.start).div_ceil(passes.max(1)).max(1);
    let (mut sorted, mut next) = (vec![0; entries.len()], [0_u32; 1 << MAX_DIGIT]);
    for shift in bits.clone().step_by(width as usize) {
        let mask = (1 << width.min(bits.end - shift)) - 1;
        let digit = |entry: u64| (entry >> shift) as usize & mask & ((1 << MAX_DIGIT) - 1);
        next[..=mask].fill(0);
        entries.iter().for_each(|&entry| next[digit(entry)] += 1);
        next[..=mask].iter_mut().fold(0, |before, count| before + mem::replace(count, before));
        for &entry in &*entries {
            sorted[next[digit(entry)] as usize] = entry;
            next[digit(entry)] += 1;
        }
        mem::swap(entries, &mut sorted);
    }
}

/// The widest digit that has no more values than there are keys.
fn digit_for(count: usize) -> u32 {
    count.max(2).ilog2().min(MAX_DIGIT)
}

fn bits_of(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_order_is_that_of_a_stable_sort_for_keys_of_any_width() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for count in [0, 1, 2, 255, 256, 700, 2_048] {
            for (width, shift) in (0..=64).flat_map(|width| [(width, 0), (width, 64 - width)]) {
                let base: u64 = rng.random();
                let mut key = |_| {
                    let part = rng.random::<u64>().unbounded_shr(64 - width);
                    base.wrapping_add(part.unbounded_shl(shift))
                };
                let keys: Vec<_> = (0..count).map(&mut key).collect();
                let mut expected: Vec<u32> = (0..count).collect();
                expected.sort_by_key(|&at| keys[at as usize]);
                assert_eq!(order_of(&keys), expected, "{count} keys of {width} bits");
            }
        }
    }
}
