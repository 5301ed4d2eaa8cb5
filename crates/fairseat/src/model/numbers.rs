//! The priorities, scores, lottery numbers and weights of a table of students or applications.
//!
//! A column costs nothing while it is all blank, 4 bytes a row while it holds small whole
//! numbers, and 32 bytes a row otherwise.

use super::{decimal::Decimal, records::Priority, shared};

/// A blank in a [`Column::Small`]. It sorts after every number.
pub(super) const BLANK: u32 = u32::MAX;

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

    /// The highest class, or 0, if only small classes order applicants here.
    pub(super) fn highest_class(&self) -> Option<u32> {
        let Column::Small(classes) = &self.class else { return None };
        let highest = || classes.iter().map(|&class| if class == BLANK { 0 } else { class }).max();
        (self.score.is_blank() && self.lottery.is_blank()).then(|| highest().unwrap_or(0))
    }

    /// The row's priority as an integer where lower is better. Only where [`Self::are_small`].
    #[inline]
    pub(crate) fn small_priority(&self, row: usize) -> Option<u32> {
        self.class.small(row).or_else(|| Some(BLANK - 1 - self.score.small(row)?))
    }

    pub(super) fn columns(&mut self) -> [&mut Column; 4] {
        [&mut self.class, &mut self.score, &mut self.lottery, &mut self.weight]
    }

    /// Makes row `i` what row `order[i]` was.
    pub(crate) fn reorder(&mut self, order: &[u32]) {
        for column in self.columns() {
            match column {
                _ if column.is_blank() => {}
                Column::Small(values) => *values = gather(values, order, BLANK),
                Column::Exact(values) => *values = gather(values, order, None),
            }
        }
    }
}

fn gather<T: Copy + Send + Sync>(values: &[T], order: &[u32], blank: T) -> Vec<T> {
    shared::gather(order, |row| values.get(row).copied().unwrap_or(blank))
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

    /// [`Self::put`] for each row from `first` on whose value is not [`BLANK`].
    pub(super) fn put_small(&mut self, first: usize, new: &[u32]) {
        match self {
            _ if new.iter().all(|&value| value == BLANK) => {}
            Self::Small(values) => {
                values.resize(first, BLANK);
                values.extend_from_slice(new);
            }
            Self::Exact(values) => {
                values.resize(first, None);
                values.extend(new.iter().map(|&value| (value != BLANK).then(|| value.into())));
            }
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
