//! The names of one side of a market: one string that holds them all, and a hash index into it.

use std::{hash::BuildHasher, marker::PhantomData};

use foldhash::fast::RandomState;
use hashbrown::{HashTable, hash_table::Entry};

use super::ids::Id;

#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    text: Text<I>,
    index: HashTable<I>,
    hasher: RandomState,
}

#[derive(Clone, Debug)]
struct Text<I> {
    joined: String,
    /// One more than there are names.
    starts: Vec<usize>,
    id: PhantomData<I>,
}

impl<I: Id> Text<I> {
    fn get(&self, id: I) -> &str {
        &self.joined[self.starts[id.index()]..self.starts[id.index() + 1]]
    }
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        let text = Text { joined: String::new(), starts: vec![0], id: PhantomData };
        Self { text, index: HashTable::new(), hasher: RandomState::default() }
    }
}

impl<I: Id> Names<I> {
    pub(crate) fn len(&self) -> usize {
        self.index.len()
    }

    pub(crate) fn get(&self, id: I) -> &str {
        self.text.get(id)
    }

    pub(crate) fn find(&self, name: &str) -> Option<I> {
        self.index.find(self.hasher.hash_one(name), |&id| self.get(id) == name).copied()
    }

    /// Adds a new name, or fails with the id that already has it.
    pub(crate) fn add(&mut self, name: &str) -> Result<I, I> {
        let id = I::new(self.len());
        let Self { text, index, hasher } = self;
        let rehash = |&id: &I| hasher.hash_one(text.get(id));
        match index.entry(hasher.hash_one(name), |&id| text.get(id) == name, rehash) {
            Entry::Occupied(entry) => return Err(*entry.get()),
            Entry::Vacant(entry) => entry.insert(id),
        };
        text.joined.push_str(name);
        text.starts.push(text.joined.len());
        Ok(id)
    }
}
