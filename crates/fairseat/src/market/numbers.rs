//! The priorities, scores, lottery numbers and weights of a table of students or applications.
//!
//! A column costs nothing while it is all blank, 4 bytes a row while it holds small whole
//! numbers, and 32 bytes a row otherwise.

use super::{Decimal, Priority};

/// A blank in a [`Column::Small`]. It sorts after every number.
const BLANK: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    pub(crate) class: Column,
    pub(crate) score: Column,
    pub(crate) lottery: Column,
    /// Only applications have one.
    pub(crate) weight: Column,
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

    pub(crate) fn priority(&self, row: usize) -> Option<Priority> {
        let class = self.class.get(row).map(Priority::Class);
        class.or_else(|| self.score.get(row).map(Priority::Score))
    }

    /// Whether the numbers that order applicants are all small.
    pub(crate) fn are_small(&self) -> bool {
        [&self.class, &self.score, &self.lottery].iter().all(|c| matches!(c, Column::Small(_)))
    }

    /// The row's priority as an integer where lower is better. Only where [`Self::are_small`].
    #[inline]
    pub(crate) fn small_priority(&self, row: usize) -> Option<u32> {
        self.class.small(row).or_else(|| Some(BLANK - 1 - self.score.small(row)?))
    }

    /// Makes row `i` what row `order[i]` was.
    pub(crate) fn reorder(&mut self, order: &[u32]) {
        for column in [&mut self.class, &mut self.score, &mut self.lottery, &mut self.weight] {
            match column {
                _ if column.is_blank() => {}
                Column::Small(values) => *values = gather(values, order, BLANK),
                Column::Exact(values) => *values = gather(values, order, None),
            }
        }
    }
}

fn gather<T: Copy>(values: &[T], order: &[u32], blank: T) -> Vec<T> {
    order.iter().map(|&row| values.get(row as usize).copied().unwrap_or(blank)).collect()
}

/// Rows past the end are blank.
#[derive(Clone, Debug)]
pub(crate) enum Column {
    Small(Vec<u32>),
    Exact(Vec<Option<Decimal>>),
}

impl Default for Column {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl Column {
    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Small(values) if values.is_empty())
    }

    pub(crate) fn get(&self, row: usize) -> Option<Decimal> {
        match self {
            Self::Small(_) => self.small(row).map(Decimal::from),
            Self::Exact(values) => *values.get(row)?,
        }
    }

    #[inline]
    pub(crate) fn small(&self, row: usize) -> Option<u32> {
        match self {
            Self::Small(values) => values.get(row).copied().filter(|&value| value != BLANK),
            Self::Exact(_) => None,
        }
    }

    /// Rows must be given in ascending order.
    #[inline(always)]
    pub(crate) fn put(&mut self, row: usize, value: Decimal) {
        match (&mut *self, value.to_u32()) {
            (Self::Small(values), Some(small)) if small != BLANK => {
                if values.len() < row {
                    values.resize(row, BLANK);
                }
                values.push(small);
            }
            _ => self.put_exact(row, value),
        }
    }

    fn put_exact(&mut self, row: usize, value: Decimal) {
        let mut values = match self {
            Self::Small(_) => (0..row).map(|earlier| self.get(earlier)).collect(),
            Self::Exact(values) => std::mem::take(values),
        };
        values.resize(row, None);
        values.push(Some(value));
        *self = Self::Exact(values);
    }
}
