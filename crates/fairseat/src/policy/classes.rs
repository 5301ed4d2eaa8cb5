//! An order's criteria as one integer for each applicant, so that a school's list takes one sort.
//!
//! Each criterion is a digit of that integer. Only where the digits would not fit in 64 bits are the values
//! first replaced by their ranks, which takes a further sort.

use num_bigint::BigInt;

use super::evaluate::{Batch, Whole};
use crate::model::{
    ruling::{Key, Node},
    term::Direction,
};

/// A class for each applicant. A lower one comes first, and all are below `bound`.
pub(crate) struct Classes {
    pub(crate) of: Vec<u64>,
    bound: u64,
}

impl Classes {
    pub(super) fn equal(count: usize) -> Self {
        Self { of: vec![0; count], bound: 1 }
    }

    /// Each value's rank among the distinct ones.
    fn ranks<T: Ord>(values: &[T]) -> Self {
        let mut sorted: Vec<_> = values.iter().zip(0_u32..).collect();
        sorted.sort_unstable_by_key(|entry| entry.0);
        let mut classes = Self::equal(values.len());
        for (class, equals) in (0..).zip(sorted.chunk_by(|a, b| a.0 == b.0)) {
            equals.iter().for_each(|&(_, at)| classes.of[at as usize] = class);
            classes.bound = class + 1;
        }
        classes
    }

    /// The same order in classes from 0 on, without gaps.
    pub(crate) fn dense(&self) -> Self {
        Self::ranks(&self.of)
    }

    /// Orders by `next` those whom it leaves tied.
    pub(super) fn then(self, next: Self) -> Self {
        let Some(bound) = self.bound.checked_mul(next.bound) else {
            return self.dense().then(next.dense());
        };
        Self {
            of: self
                .of
                .into_iter()
                .zip(next.of)
                .map(|(own, more)| own * next.bound + more)
                .collect(),
            bound,
        }
    }

    fn of_numbers<T: Whole>(numbers: &[Option<T>], is_descending: bool) -> Self {
        let (least, most) = (numbers.iter().flatten().min(), numbers.iter().flatten().max());
        let above =
            |number: &T| number.checked_sub(least?)?.to_u64().filter(|&above| above < u64::MAX / 2);
        let (mut classes, last) = match most.and_then(above) {
            Some(last) => (
                numbers.iter().map(|number| number.as_ref().and_then(above).unwrap_or(0)).collect(),
                last,
            ),
            None => (Self::ranks(numbers).of, numbers.len() as u64),
        };
        for (class, number) in classes.iter_mut().zip(numbers) {
            *class = match number {
                None => last + 1,
                Some(_) if is_descending => last - *class,
                Some(_) => *class,
            };
        }
        Self { of: classes, bound: last + 2 }
    }
}

impl Batch<'_> {
    /// By one criterion.
    pub(crate) fn classes_by(self, Key { node, direction }: &Key) -> Classes {
        if self.is_condition(node) {
            return Classes {
                of: self.holds(node).into_iter().map(|holds| u64::from(!holds)).collect(),
                bound: 2,
            };
        }
        let is_descending = *direction == Direction::Descending;
        (self.numbers::<i128>(node).map(|own| Classes::of_numbers(&own.units, is_descending)))
            .or_else(|| {
                Some(Classes::of_numbers(&self.numbers::<BigInt>(node)?.units, is_descending))
            })
            .expect("integers of any size do not overflow")
    }

    /// By each criterion in turn.
    pub(crate) fn classes(self, keys: &[Key]) -> Classes {
        keys.iter()
            .fold(Classes::equal(self.len()), |classes, key| classes.then(self.classes_by(key)))
    }

    /// As a block orders them: those with a guarantee first, and then by its criteria.
    pub(super) fn classes_in_block(self, keys: &[Key]) -> Classes {
        let guaranteed = Key { node: Node::Guaranteed, direction: Direction::Natural };
        match self.ruling.bound.policy.guarantee {
            Some(_) => self.classes_by(&guaranteed).then(self.classes(keys)),
            None => self.classes(keys),
        }
    }
}
