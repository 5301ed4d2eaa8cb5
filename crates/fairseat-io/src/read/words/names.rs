//! Finds the names that differ from a given one only in case, spacing or Unicode form.
//!
//! Names are indexed only once one is missed, so tables that agree cost nothing here.

use std::{borrow::Cow, hash::BuildHasher, mem};

use foldhash::{HashMap, fast::RandomState};
use unicode_normalization::UnicodeNormalization;

/// What is left of a name without its case, spacing and Unicode form.
pub(crate) fn folded(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase()) {
        return name.into();
    } else if name.is_ascii() {
        let mut plain = name.to_ascii_lowercase();
        plain.retain(|character| !character.is_whitespace());
        return plain.into();
    }
    let is_unseen = |character: char| {
        character.is_whitespace()
            || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
    };
    let cased = name.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    cased.filter(|&character| !is_unseen(character)).nfc().collect()
}

/// The other way to write a whole number: a program that holds ids as numbers puts `.0` after them.
pub(crate) fn with_other_ending(name: &str) -> Option<Cow<'_, str>> {
    let (whole, zeros) = name.split_once(['.', ',']).unwrap_or((name, "0"));
    let is_whole = !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit());
    // Three zeros may be thousands.
    let is_whole = is_whole && ["0", "00"].contains(&zeros);
    is_whole.then(|| if whole == name { format!("{name}.0").into() } else { whole.into() })
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alike<Id> {
    None,
    One(Id),
    Several(Id, Id),
}

pub(crate) struct NearNames<Id> {
    /// By the hash of the folded name: up to two names that folding changes. The exact index
    /// finds the others.
    changed: HashMap<u64, (Id, Option<Id>)>,
    hasher: RandomState,
    indexed: usize,
}

impl<Id> Default for NearNames<Id> {
    fn default() -> Self {
        Self { changed: HashMap::default(), hasher: RandomState::default(), indexed: 0 }
    }
}

impl<Id: Copy> NearNames<Id> {
    /// `all` must start with the ids that it had in earlier calls. It may have one twice.
    pub(crate) fn find<'a>(
        &mut self,
        name: &str,
        all: impl ExactSizeIterator<Item = Id> + DoubleEndedIterator,
        name_of: impl Fn(Id) -> &'a str,
        exactly: impl Fn(&str) -> Option<Id>,
    ) -> Alike<Id> {
        let new = all.len() - mem::replace(&mut self.indexed, all.len());
        for id in all.rev().take(new) {
            let (name, key) = (name_of(id), folded(name_of(id)));
            if key != name {
                let entry = self.changed.entry(self.hasher.hash_one(&key));
                let found = entry.or_insert((id, None));
                found.1 = Some(id).filter(|_| name_of(found.0) != name).or(found.1);
            }
        }
        let key = folded(name);
        let changed = self.changed.get(&self.hasher.hash_one(&key));
        let changed =
            changed.into_iter().flat_map(|&(first, second)| [Some(first), second]).flatten();
        let unchanged = (key != name).then(|| exactly(&key)).flatten();
        let mut found =
            unchanged.into_iter().chain(changed.filter(|&id| folded(name_of(id)) == key));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Alike::Several(first, second),
            (Some(only), None) => Alike::One(only),
            _ => Alike::None,
        }
    }
}
