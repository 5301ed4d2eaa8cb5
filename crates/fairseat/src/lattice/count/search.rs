//! The number of members of a lattice, which is the number of closed sets of its rotations.
//!
//! That is #P-hard (Irving and Leather), so the work has a budget. What the budget does not reach
//! is bounded from both sides, and never guessed.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::split;
use crate::{lattice::members::Lattice, mechanism::stop::Stop};

/// A whole number of any size, from [`Lattice::count`]. It prints with all of its digits.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(BigUint);

impl Count {
    /// The number as a `u128`, if it is small enough.
    pub fn to_u128(&self) -> Option<u128> {
        self.0.to_u128()
    }

    /// The nearest `f64`, which may be infinite.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().expect("a count prints as a plain number")
    }

    /// The number's bytes, lowest first, for a big-integer library to take over.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_bytes_le()
    }
}

impl From<u128> for Count {
    fn from(count: u128) -> Self {
        Self(count.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The settings of [`Lattice::count`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CountOptions {
    /// The most steps to take. A step is one rotation or arc of a part of the order that is split,
    /// so a budget gives the same answer on every machine.
    pub budget: u64,
    /// Ends the count early.
    pub stop: Option<Stop>,
}

impl CountOptions {
    /// The default budget, which lasts some seconds.
    pub const DEFAULT_BUDGET: u64 = 100_000_000;

    /// Sets [`budget`](Self::budget).
    pub fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// Sets [`stop`](Self::stop).
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop: Some(stop), ..self }
    }
}

impl Default for CountOptions {
    fn default() -> Self {
        Self { budget: Self::DEFAULT_BUDGET, stop: None }
    }
}

/// Why [`Lattice::count`] has no exact number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    /// The budget ran out. Both bounds are proven.
    #[error("the budget ran out; the count is at least {at_least} and at most {at_most}")]
    #[non_exhaustive]
    OverBudget {
        /// The count is this or more.
        at_least: Count,
        /// The count is this or less.
        at_most: Count,
    },
    /// The options' [`Stop`] was requested.
    #[error("the count was stopped")]
    Stopped,
}

impl Lattice {
    /// The exact number of members, found without listing them. The [type's page](Self) has an
    /// example.
    ///
    /// # Errors
    ///
    /// If the budget runs out first, or it is stopped.
    pub fn count(&self, options: &CountOptions) -> Result<Count, CountError> {
        let is_stopped = || options.stop.as_ref().is_some_and(Stop::is_requested);
        let bounds =
            split::count(&self.0.poset, options.budget, is_stopped).ok_or(CountError::Stopped)?;
        let (at_least, at_most) = (Count(bounds.low), Count(bounds.high));
        if at_least == at_most {
            Ok(at_least)
        } else {
            Err(CountError::OverBudget { at_least, at_most })
        }
    }
}
