//! The names of one side of a market: one string that holds them all, and a hash index into it.
//!
//! The index is plain open addressing, so that a name's place in it can be asked for early. With ten
//! million students, waiting for those places would be a quarter of the whole command.

use std::{hash::BuildHasher, marker::PhantomData, mem, ops::Range};

use foldhash::quality::RandomState;
use prefetch_index::prefetch_index;

use super::ids::Id;

#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    joined: String,
    /// One more than there are names.
    starts: Vec<usize>,
    /// At most two thirds of it are taken.
    index: Vec<Entry>,
    hasher: RandomState,
    id: PhantomData<I>,
}

/// It has the name's hash, so that growing the index does not read the names again.
#[derive(Clone, Copy, Debug)]
struct Entry {
    id: u32,
    hash: u32,
}

const FREE: Entry = Entry { id: u32::MAX, hash: 0 };

impl<I> Default for Names<I> {
    fn default() -> Self {
        let (joined, hasher, id) = Default::default();
        Self { joined, starts: vec![0], index: vec![FREE; 16], hasher, id }
    }
}

impl<I: Id> Names<I> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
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
        self.search(self.hash(name), |id| self.is(id, name)).ok()
    }

    /// Makes it faster to find or add the name a little later.
    #[inline]
    pub(crate) fn prefetch(&self, name: &str) {
        let home = self.home(self.hash(name));
        [home, home + 3].into_iter().for_each(|at| prefetch_index(self.index.as_slice(), at));
    }

    /// Adds a new name, or fails with the id that already has it.
    pub(crate) fn add(&mut self, name: &str) -> Result<I, I> {
        if 3 * self.len() >= 2 * self.index.len() {
            self.grow();
        }
        let (id, hash) = (self.len(), self.hash(name));
        match self.search(hash, |other| self.is(other, name)) {
            Ok(first) => return Err(first),
            Err(free) => self.index[free] = Entry { id: id as u32, hash },
        }
        self.joined.push_str(name);
        self.starts.push(self.joined.len());
        Ok(I::new(id))
    }

    /// [`Self::find`], where the name is likely to have this number.
    #[inline]
    pub(crate) fn find_near(&self, name: &str, likely: usize) -> Option<I> {
        Some(I::new(likely)).filter(|&id| self.is(id, name)).or_else(|| self.find(name))
    }

    /// Homes rise with hashes, so this passes through both indices in order.
    #[cold]
    fn grow(&mut self) {
        let larger = vec![FREE; 2 * self.index.len()];
        for entry in mem::replace(&mut self.index, larger) {
            if entry.id != FREE.id
                && let Err(free) = self.search(entry.hash, |_| false)
            {
                self.index[free] = entry;
            }
        }
    }

    /// The id with this hash that `is_it`, or else the free entry where it belongs.
    #[inline(always)]
    fn search(&self, hash: u32, is_it: impl Fn(I) -> bool) -> Result<I, usize> {
        let mut at = self.home(hash);
        loop {
            let entry = self.index[at];
            if entry.id == FREE.id {
                return Err(at);
            } else if entry.hash == hash && is_it(I::new(entry.id as usize)) {
                return Ok(I::new(entry.id as usize));
            }
            at = (at + 1) & (self.index.len() - 1);
        }
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.index.len() as u128) >> 32) as usize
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::StudentId;

    /// Among this many, some names share their 32 bits of hash.
    #[test]
    fn every_name_keeps_its_id_as_the_index_grows() {
        let mut names = Names::<StudentId>::default();
        let all = || (0..400_000).map(|number| (StudentId::new(number), number.to_string()));
        for (id, name) in all() {
            assert_eq!((names.find(&name), names.add(&name)), (None, Ok(id)));
        }
        for (id, name) in all() {
            assert_eq!((names.find(&name), names.add(&name)), (Some(id), Err(id)));
        }
    }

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
