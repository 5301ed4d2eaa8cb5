//! The priorities, scores, lottery numbers and weights of a table of students or applications.

use rayon::prelude::*;

use super::{
    decimal::Decimal,
    number_column::{BLANK, NumberColumn},
    records::Priority,
    shared::CHUNK,
};

/// The numbers of a table, a column of each kind.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    /// Priority classes.
    pub class: NumberColumn,
    /// Scores.
    pub score: NumberColumn,
    /// Lottery numbers.
    pub lottery: NumberColumn,
    /// Weights, which only applications have.
    pub weight: NumberColumn,
}

impl Numbers {
    /// Rows must be given in ascending order.
    #[inline(always)]
    pub(crate) fn put(&mut self, row: usize, priority: Option<Priority>, lottery: Option<Decimal>) {
        match priority {
            Some(Priority::Class(class)) => self.class.put(row, class),
            Some(Priority::Score(score)) => self.score.put(row, score),
            None => {}
        }
        if let Some(lottery) = lottery {
            self.lottery.put(row, lottery);
        }
    }

    /// The row's class, or else its score.
    pub fn priority(&self, row: usize) -> Option<Priority> {
        let class = self.class.get(row).map(Priority::Class);
        class.or_else(|| self.score.get(row).map(Priority::Score))
    }

    /// Whether the numbers that order applicants are all small.
    pub(crate) fn are_small(&self) -> bool {
        [&self.class, &self.score, &self.lottery].iter().all(|c| c.units().is_some())
    }

    /// The highest class, or 0, if only small classes order applicants here.
    pub(super) fn highest_class(&self) -> Option<u32> {
        let classes = self.class.units()?;
        // A blank wraps round to the least.
        let highest_of =
            |part: &[u32]| part.iter().fold(0, |most, class| class.wrapping_add(1).max(most));
        let highest = || classes.par_chunks(CHUNK).map(highest_of).max();
        (self.score.is_blank() && self.lottery.is_blank())
            .then(|| highest().unwrap_or(0).saturating_sub(1))
    }

    /// The row's priority as an integer where lower is better. Only where [`Self::are_small`].
    #[inline]
    pub(crate) fn small_priority(&self, row: usize) -> Option<u32> {
        self.class.small(row).or_else(|| Some(BLANK - 1 - self.score.small(row)?))
    }

    pub(super) fn has_priorities(&self) -> bool {
        !(self.class.is_blank() && self.score.is_blank())
    }

    /// Classes, scores, lottery numbers and weights.
    pub fn columns(&self) -> [&NumberColumn; 4] {
        [&self.class, &self.score, &self.lottery, &self.weight]
    }

    /// The same, to be changed.
    pub fn columns_mut(&mut self) -> [&mut NumberColumn; 4] {
        [&mut self.class, &mut self.score, &mut self.lottery, &mut self.weight]
    }

    /// Puts the rows of `new` in, from row `first` on.
    pub(super) fn append(&mut self, first: usize, new: &Self) {
        let pairs = self.columns_mut().into_iter().zip(new.columns());
        pairs.for_each(|(column, new)| column.append(first, new));
    }

    /// Lets the small numbers of one table be compared with those of the other.
    pub(super) fn align(&mut self, other: &mut Self) {
        let pairs = self.columns_mut().into_iter().zip(other.columns_mut());
        pairs.for_each(|(column, other)| column.align(other));
    }

    /// Makes row `i` what row `order[i]` was. A row that does not exist gives blanks.
    pub(crate) fn reorder(&mut self, order: &[u32]) {
        self.columns_mut().into_iter().for_each(|column| column.reorder(order));
    }
}
