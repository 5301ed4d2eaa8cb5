//! The names of one side of a market: one string that holds them all, and a hash index into it.
//!
//! Ids that ascend, as most exports have them, are distinct without an index. A few lookups then bisect them, and
//! the index is made only for more.
//!
//! The index is plain open addressing, so that a name's place in it can be asked for early. With ten
//! million students, waiting for those places would be a quarter of the whole command.

use std::{
    cmp::Ordering,
    hash::BuildHasher,
    marker::PhantomData,
    ops::Range,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use foldhash::quality::RandomState;
use prefetch_index::prefetch_index;

use super::{ids::Id, shared::AHEAD};

#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    joined: String,
    /// One more than there are names.
    starts: Vec<usize>,
    /// While there is none, each name is [after the one before](Self::comes_last).
    index: OnceLock<Index>,
    /// The lookups that have done without it.
    bisections: Arc<AtomicUsize>,
    hasher: RandomState,
    id: PhantomData<I>,
}

/// Its length is a power of two, and at most two thirds of it are taken.
#[derive(Clone, Debug)]
struct Index(Vec<Entry>);

/// It has the name's hash, so that growing the index does not read the names again.
#[derive(Clone, Copy, Debug)]
struct Entry {
    id: u32,
    hash: u32,
}

/// A bisection takes about as long as indexing this many names.
const NAMES_A_BISECTION: usize = 32;

const FREE: Entry = Entry { id: u32::MAX, hash: 0 };

impl<I> Default for Names<I> {
    fn default() -> Self {
        let (joined, index, bisections, hasher, id) = Default::default();
        Self { joined, starts: vec![0], index, bisections, hasher, id }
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
        if self.comes_last(name) {
            return None;
        } else if self.index.get().is_none()
            && self.bisections.fetch_add(1, Relaxed) < self.len() / NAMES_A_BISECTION
        {
            return self.bisect(name);
        }
        self.index().search(self.hash(name), |id| self.is(I::new(id), name)).ok().map(I::new)
    }

    /// Makes it faster to find or add the name a little later.
    #[inline]
    pub(crate) fn prefetch(&self, name: &str) {
        self.index.get().into_iter().for_each(|index| index.prefetch(self.hash(name)));
    }

    /// Adds a new name, or fails with the id that already has it.
    pub(crate) fn add(&mut self, name: &str) -> Result<I, I> {
        let id = self.len();
        if !self.comes_last(name) {
            let hash = self.hash(name);
            let free = match self.index().search(hash, |other| self.is(I::new(other), name)) {
                Ok(first) => return Err(I::new(first)),
                Err(free) => free,
            };
            let index = self.index.get_mut().expect("it has just been searched");
            index.0[free] = Entry { id: id as u32, hash };
            if 3 * id >= 2 * index.0.len() {
                // Homes rise with hashes, so this passes through both indices in order.
                *index = Index::of(id + 1, index.0.iter().copied().filter(|own| own.id != FREE.id));
            }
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

    /// Whether there is no index yet, and the name is longer than the last, or as long and later in the alphabet.
    #[inline(always)]
    fn comes_last(&self, name: &str) -> bool {
        let last = || &self.joined.as_bytes()[self.starts[self.len().saturating_sub(1)]..];
        self.index.get().is_none() && (last().len(), last()) < (name.len(), name.as_bytes())
    }

    #[cold]
    fn bisect(&self, name: &str) -> Option<I> {
        let mut ids = 0..self.len();
        while !ids.is_empty() {
            let middle = ids.start.midpoint(ids.end);
            let own = self.get(I::new(middle));
            match (own.len(), own).cmp(&(name.len(), name)) {
                Ordering::Less => ids.start = middle + 1,
                Ordering::Equal => return Some(I::new(middle)),
                Ordering::Greater => ids.end = middle,
            }
        }
        None
    }

    #[inline(always)]
    fn index(&self) -> &Index {
        let entry = |id| Entry { id: id as u32, hash: self.hash(self.get(I::new(id))) };
        self.index.get_or_init(|| Index::of(self.len(), (0..self.len()).map(entry)))
    }

    #[inline(always)]
    fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn span(&self, id: I) -> Range<usize> {
        self.starts[id.index()]..self.starts[id.index() + 1]
    }
}

impl Index {
    /// Takes the entries of this many distinct names.
    #[cold]
    fn of(count: usize, mut entries: impl Iterator<Item = Entry>) -> Self {
        let mut index = Self(vec![FREE; (count * 3 / 2 + 16).next_power_of_two()]);
        let mut batch = Vec::with_capacity(AHEAD);
        loop {
            batch.extend(entries.by_ref().take(AHEAD).inspect(|entry| index.prefetch(entry.hash)));
            if batch.is_empty() {
                return index;
            }
            for entry in batch.drain(..) {
                if let Err(free) = index.search(entry.hash, |_| false) {
                    index.0[free] = entry;
                }
            }
        }
    }

    /// The id with this hash that `is_it`, or else the free entry where it belongs.
    #[inline(always)]
    fn search(&self, hash: u32, is_it: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut at = self.home(hash);
        loop {
            let entry = self.0[at];
            if entry.id == FREE.id {
                return Err(at);
            } else if entry.hash == hash && is_it(entry.id as usize) {
                return Ok(entry.id as usize);
            }
            at = (at + 1) & (self.0.len() - 1);
        }
    }

    #[inline(always)]
    fn prefetch(&self, hash: u32) {
        let home = self.home(hash);
        [home, home + 3].into_iter().for_each(|at| prefetch_index(self.0.as_slice(), at));
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.0.len() as u128) >> 32) as usize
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
        // The first so many ascend.
        for ascending in [0, 1, 1_000, 400_000] {
            let mut names = Names::<StudentId>::default();
            let name =
                |at: usize| if at < ascending { at } else { 399_999 + ascending - at }.to_string();
            let all = || (0..400_000).map(|at| (StudentId::new(at), name(at)));
            for (id, name) in all() {
                assert_eq!((names.find(&name), names.add(&name)), (None, Ok(id)));
            }
            for (id, name) in all().step_by(997) {
                assert_eq!((names.find(&name), names.find(&format!("0{name}"))), (Some(id), None));
            }
            for (id, name) in all().rev() {
                assert_eq!((names.add(&name), names.find(&name)), (Err(id), Some(id)));
            }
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
