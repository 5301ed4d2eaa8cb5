//! The names of one side of a market: one string that holds them all, and a hash index into it.

use std::{hash::BuildHasher, ops::Range};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::ids::Id;

#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    joined: String,
    /// One more than there are names.
    starts: Vec<usize>,
    /// Each id with its name's hash, so that growing the index does not read the names again.
    index: HashTable<(I, u32)>,
    hasher: RandomState,
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        let (index, hasher) = Default::default();
        Self { joined: String::new(), starts: vec![0], index, hasher }
    }
}

impl<I: Id> Names<I> {
    pub(crate) fn len(&self) -> usize {
        self.index.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> &str {
        &self.joined[self.span(id)]
    }

    /// Whether there is such an id, and it has this name.
    #[inline(always)]
    pub(crate) fn is(&self, id: I, name: &str) -> bool {
        id.index() < self.len() && same(&self.joined.as_bytes()[self.span(id)], name.as_bytes())
    }

    #[inline(always)]
    pub(crate) fn find(&self, name: &str) -> Option<I> {
        self.find_hashed(name, self.hash(name))
    }

    /// Adds a new name, or fails with the id that already has it.
    pub(crate) fn add(&mut self, name: &str) -> Result<I, I> {
        let (id, hash) = (I::new(self.len()), self.hash(name));
        if let Some(first) = self.find_hashed(name, hash) {
            return Err(first);
        }
        self.index.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        self.joined.push_str(name);
        self.starts.push(self.joined.len());
        Ok(id)
    }

    #[inline(always)]
    fn find_hashed(&self, name: &str, hash: u32) -> Option<I> {
        self.index
            .find(widen(hash), |&(id, own)| own == hash && self.is(id, name))
            .map(|&(id, _)| id)
    }

    #[inline(always)]
    fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn span(&self, id: I) -> Range<usize> {
        self.starts[id.index()]..self.starts[id.index() + 1]
    }
}

/// Equality, without the call to `memcmp` that costs more than comparing a short name does.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    fn ends<const N: usize>(bytes: &[u8]) -> [Option<&[u8; N]>; 2] {
        [bytes.first_chunk(), bytes.last_chunk()]
    }
    match a.len() {
        length if length != b.len() => false,
        2..=3 => ends::<2>(a) == ends(b),
        4..=8 => ends::<4>(a) == ends(b),
        9..=16 => ends::<8>(a) == ends(b),
        17..=32 => ends::<16>(a) == ends(b),
        _ => a == b,
    }
}

/// The table takes a bucket from a hash's low bits, and a tag from its high bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[cfg(test)]
mod tests {
    use super::same;

    #[test]
    fn names_differ_by_any_one_byte_or_by_length() {
        for length in 0..40 {
            let name = vec![b'a'; length];
            assert!(same(&name, &name.clone()));
            assert!(!same(&name, &vec![b'a'; length + 1]));
            for at in 0..length {
                let mut other = name.clone();
                other[at] = b'b';
                assert!(!same(&name, &other), "byte {at} of {length}");
            }
        }
    }
}
