//! SHA-256 of a seed and some names, singly and for all students at once.

use std::slice;

use rayon::prelude::*;
use sha2::{Digest, Sha256, block_api::compress256};

use crate::model::{
    ids::{Id, StudentId},
    market::Market,
};

/// The standard's initial state.
const INITIAL: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];
/// The most bytes that fit one block, beside its end mark and length.
const ONE_BLOCK: usize = 55;
const BATCH: usize = 64;

/// The digest of the seed and the parts, joined by colons.
pub(crate) fn digest(seed: &str, parts: &[&str]) -> [u8; 32] {
    let mut hasher = Sha256::new_with_prefix(seed);
    for part in parts {
        hasher.update(":");
        hasher.update(part);
    }
    hasher.finalize().into()
}

/// [`starts_of`] for all students, on all threads.
pub(crate) fn digest_starts(seed: &str, market: &Market, ending: &str) -> Vec<u32> {
    let mut starts = vec![0; market.students().len()];
    starts.par_chunks_mut(16 * BATCH).enumerate().for_each(|(part, starts)| {
        let students = (part * 16 * BATCH..).take(starts.len()).map(StudentId::new);
        let names = Vec::from_iter(students.map(|student| market.student_name(student)));
        starts.copy_from_slice(&starts_of(seed, &names, ending));
    });
    starts
}

/// For each name, the first four bytes of the digest of `SEED:NAME` and then `ending`, as a big-endian number.
///
/// A batch's blocks are all laid out before any is compressed. That lets the processor overlap them,
/// and takes half the time of one digest after another.
pub(crate) fn starts_of(seed: &str, names: &[&str], ending: &str) -> Vec<u32> {
    let (mut starts, mut template) = (Vec::with_capacity(names.len()), [0; 64]);
    template.iter_mut().zip(seed.bytes().chain([b':'])).for_each(|(byte, seed)| *byte = seed);
    let length = |name: &str| seed.len() + 1 + name.len() + ending.len();
    for names in names.chunks(BATCH) {
        let mut blocks = [template; BATCH];
        for (block, name) in
            blocks.iter_mut().zip(names).filter(|(_, name)| length(name) <= ONE_BLOCK)
        {
            let (text, padding) = block.split_at_mut(length(name));
            let (own, end) = text[seed.len() + 1..].split_at_mut(name.len());
            own.copy_from_slice(name.as_bytes());
            end.copy_from_slice(ending.as_bytes());
            padding[0] = 0x80;
            block[62..].copy_from_slice(&(8 * length(name) as u16).to_be_bytes());
        }
        starts.extend(blocks.iter().zip(names).map(|(block, &name)| {
            if length(name) <= ONE_BLOCK {
                let mut state = INITIAL;
                compress256(&mut state, slice::from_ref(block));
                state[0]
            } else {
                let [a, b, c, d, ..] = digest(seed, &[&[name, ending].concat()]);
                u32::from_be_bytes([a, b, c, d])
            }
        }));
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{builder::MarketBuilder, records::Student};

    #[test]
    fn a_batch_gives_the_digests_at_every_length() {
        let mut builder = MarketBuilder::new();
        let names: Vec<_> = (1..140).map(|length| "n".repeat(length)).collect();
        names.iter().for_each(|name| _ = builder.add_student(Student::new(name)).unwrap());
        let market = builder.build().unwrap();
        for (seed, ending) in (0..70).map(|length| ("s".repeat(length), ["", "::é"][length % 2])) {
            let found = digest_starts(&seed, &market, ending).into_iter().map(u32::to_be_bytes);
            for (found, name) in found.zip(&names) {
                assert_eq!(found, Sha256::digest(format!("{seed}:{name}{ending}"))[..4]);
            }
        }
    }
}
