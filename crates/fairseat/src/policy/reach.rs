//! How far a term depends on the school, so that a search can pass over many schools at once.
//!
//! A term is *plain* if a school enters it only by `sibling_offered`, or by equality with a student's text, as in
//! `zone = school.zone`. At a school that shares no such word with her, and has no sibling of hers, it comes to
//! what it does at a school whose columns are blank.

use super::evaluate::{Batch, Pair};
use crate::model::{
    facts::{FactCells, FactOwner},
    ruling::{Key, Node, Places, Ruling, Source},
    term::{Direction, Relation},
};

/// What can be told of an order without looking at each school.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    /// Its first criteria, as long as they are plain.
    pub(crate) plain: &'a [Key],
    /// Whether the distance comes next, the shorter first.
    pub(crate) has_distance: bool,
    /// Whether that is all of it.
    pub(crate) is_whole: bool,
}

/// A set of words and sites, which may seem to have some that it does not.
pub(crate) type Words = u128;

impl Ruling {
    pub(crate) fn places(&self) -> Option<&Places> {
        self.bound.sources.iter().find_map(|source| {
            if let Source::Distance(places) = source { Some(places) } else { None }
        })
    }

    pub(crate) fn reach<'a>(&self, keys: &'a [Key]) -> Reach<'a> {
        let (plain, rest) =
            keys.split_at(keys.iter().take_while(|key| self.is_plain(&key.node)).count());
        let is_distance = |key: &Key| matches!(key.node, Node::Source(at) if matches!(self.bound.sources[at], Source::Distance(_)));
        let has_distance = rest
            .first()
            .is_some_and(|key| is_distance(key) && key.direction != Direction::Descending);
        Reach { plain, has_distance, is_whole: rest.len() == usize::from(has_distance) }
    }

    pub(crate) fn is_plain(&self, node: &Node) -> bool {
        match node {
            Node::School => false,
            Node::Source(at) => match self.bound.sources[*at] {
                Source::Column(column, _) => self.facts.columns[column].0 != FactOwner::School,
                Source::Distance(_) | Source::Capacity => false,
                Source::Guaranteed | Source::SiblingOffered | Source::No => true,
            },
            _ => {
                self.equality(node).is_some()
                    || node.parts().into_iter().all(|part| self.is_plain(part))
            }
        }
    }

    /// The student's side and the school's, if the node says that a text of each is equal.
    fn equality<'a>(&self, node: &'a Node) -> Option<[&'a Node; 2]> {
        let Node::Compare(sides, Relation::Equal) = node else { return None };
        let is_of_school = |node: &Node| match node {
            Node::School => Some(true),
            Node::Source(at) => {
                let Source::Column(column, _) = self.bound.sources[*at] else { return None };
                let (owner, _, column) = &self.facts.columns[column];
                matches!(column.cells, FactCells::Texts(_)).then_some(*owner == FactOwner::School)
            }
            _ => None,
        };
        match sides.each_ref().map(is_of_school) {
            [Some(false), Some(true)] => Some([&sides[0], &sides[1]]),
            [Some(true), Some(false)] => Some([&sides[1], &sides[0]]),
            _ => None,
        }
    }

    /// For each pair, the words by which these terms can tie its student to a school, or its school to a student.
    pub(crate) fn words<'a>(
        &self,
        terms: impl Iterator<Item = &'a Node>,
        pairs: &[Pair],
        is_of_school: bool,
    ) -> Vec<Words> {
        let (mut all, mut open) = (vec![0; pairs.len()], Vec::from_iter(terms));
        while let Some(node) = open.pop() {
            let words = self.equality(node).and_then(|sides| {
                Batch::unlisted(self, pairs).words(sides[usize::from(is_of_school)])
            });
            all.iter_mut()
                .zip(words.unwrap_or_default())
                .for_each(|(all, word)| *all |= word.map_or(0, word_set));
            open.extend(node.parts());
        }
        all
    }
}

pub(crate) fn word_set(word: u32) -> Words {
    1 << (word % Words::BITS)
}
