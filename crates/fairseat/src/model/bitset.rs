//! A fixed-size set of ids, one bit each, that can be searched a word at a time in both directions.

use std::{iter, marker::PhantomData, ops::Range};

use super::ids::Id;

#[derive(Clone, Debug)]
pub(crate) struct BitSet<I> {
    words: Vec<u64>,
    id: PhantomData<I>,
}

impl<I: Id> BitSet<I> {
    /// An empty set with room for the ids below `len`.
    pub(crate) fn new(len: usize) -> Self {
        // The spare word lets a search start at `len` itself.
        Self { words: vec![0; len / 64 + 1], id: PhantomData }
    }

    /// The set of all ids below `len`.
    pub(crate) fn full(len: usize) -> Self {
        let mut words = vec![u64::MAX; len / 64];
        words.push(low_bits(len % 64));
        Self { words, id: PhantomData }
    }

    pub(crate) fn insert(&mut self, id: I) {
        self.words[id.index() / 64] |= 1 << (id.index() % 64);
    }

    pub(crate) fn remove(&mut self, id: I) {
        self.words[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    pub(crate) fn contains(&self, id: I) -> bool {
        self.words[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    pub(crate) fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn into_renumbering(self) -> Renumbering<I> {
        let mut total = 0;
        let earlier = |word: &u64| {
            total += word.count_ones();
            total - word.count_ones()
        };
        Renumbering { earlier: self.words.iter().map(earlier).collect(), set: self }
    }

    /// The greatest member below `end`. There must be one.
    pub(crate) fn last_before(&self, end: I) -> I {
        let mut at = end.index() / 64;
        let mut word = self.words[at] & low_bits(end.index() % 64);
        while word == 0 {
            at -= 1;
            word = self.words[at];
        }
        I::new(at * 64 + word.ilog2() as usize)
    }

    /// Removes the members in `range`.
    pub(crate) fn clear(&mut self, range: Range<I>) {
        let (start, end) = (range.start.index(), range.end.index());
        let (before, after) = (
            self.words[start / 64] & low_bits(start % 64),
            self.words[end / 64] & !low_bits(end % 64),
        );
        self.words[start / 64..=end / 64].fill(0);
        self.words[start / 64] |= before;
        self.words[end / 64] |= after;
    }

    /// The members in `range`, in ascending order.
    pub(crate) fn within(&self, range: Range<I>) -> impl Iterator<Item = I> {
        let (start, end) = (range.start.index(), range.end.index());
        let mut at = start / 64;
        let mut word = self.words[at] & !low_bits(start % 64);
        iter::from_fn(move || {
            while word == 0 {
                at += 1;
                if at * 64 >= end {
                    return None;
                }
                word = self.words[at];
            }
            let member = at * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            (member < end).then(|| I::new(member))
        })
    }
}

/// A set that knows each id's place among its members.
pub(crate) struct Renumbering<I> {
    set: BitSet<I>,
    /// The members in the words before each.
    earlier: Vec<u32>,
}

impl<I: Id> Renumbering<I> {
    /// The number of members below the id, in constant time.
    #[inline]
    pub(crate) fn of(&self, id: I) -> I {
        let (at, bit) = (id.index() / 64, id.index() % 64);
        I::new((self.earlier[at] + (self.set.words[at] & low_bits(bit)).count_ones()) as usize)
    }
}

fn low_bits(count: usize) -> u64 {
    (1 << count) - 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ids::QueuePosition;

    #[test]
    fn searches_agree_with_a_sorted_list_across_word_boundaries() {
        let members = [0, 1, 63, 64, 65, 127, 300, 319];
        let mut set = BitSet::new(320);
        members.iter().for_each(|&member| set.insert(QueuePosition::new(member)));
        assert_eq!(set.count(), members.len());
        for end in 0..=320 {
            let below = members.iter().filter(|&&member| member < end).count();
            assert_eq!(set.clone().into_renumbering().of(QueuePosition::new(end)).index(), below);
            if let Some(&last) = members.iter().rfind(|&&member| member < end) {
                assert_eq!(set.last_before(QueuePosition::new(end)).index(), last);
            }
            for start in 0..=end {
                let found =
                    set.within(QueuePosition::new(start)..QueuePosition::new(end)).map(Id::index);
                assert!(found.eq(members.into_iter().filter(|at| (start..end).contains(at))));

                let mut cleared = set.clone();
                cleared.clear(QueuePosition::new(start)..QueuePosition::new(end));
                let left = cleared.within(QueuePosition::new(0)..QueuePosition::new(320));
                let outside = members.into_iter().filter(|at| !(start..end).contains(at));
                assert!(left.map(Id::index).eq(outside));
            }
        }
    }
}
