//! What a simulation has counted, and the adding up of its parts.

use std::ops::RangeInclusive;

use super::{
    estimate::{Estimate, Measure},
    options::SimulateError,
    tally::Tally,
};
use crate::model::{
    ids::{self, SchoolId, StudentId},
    market::Market,
};

/// What some draws gave: each student's odds, and estimates for the market as a whole.
///
/// # Panics
///
/// A method that takes an id may panic if the id is from another market.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub(super) market: Market,
    /// A digest of the market and of all options but the draws.
    pub(super) study: [u8; 32],
    /// In ascending order, with gaps between them.
    pub(super) draws: Vec<RangeInclusive<u32>>,
    pub(super) tally: Tally,
}

impl Simulation {
    /// The market.
    pub fn market(&self) -> &Market {
        &self.market
    }

    /// The draws that it has, in ascending order and with gaps between the ranges.
    pub fn draws(&self) -> &[RangeInclusive<u32>] {
        &self.draws
    }

    /// The number of draws, which is at least 1.
    pub fn lotteries(&self) -> u32 {
        self.draws.iter().map(|range| range.end() - range.start() + 1).sum()
    }

    /// In how many draws the student got each school, best rank first; then each that she did not list; and
    /// then `None` for no school. What she never got is left out.
    pub fn counts(
        &self,
        student: StudentId,
    ) -> impl Iterator<Item = (Option<SchoolId>, u32)> + use<> {
        let (market, lists) = (&self.market, self.market.lists());
        let mut edges: Vec<_> = ids::each(lists.edges(student)).collect();
        edges.sort_by_key(|&edge| (market.rank_at(student, edge), lists.choices[edge].school));
        let count = |edge| (Some(lists.choices[edge].school), self.tally.seats[edge]);
        let mut counts: Vec<_> = edges.into_iter().map(count).collect();
        counts.extend(self.tally.unlisted_of(student).map(|(school, count)| (Some(school), count)));
        counts.push((None, self.lotteries() - counts.iter().map(|(_, count)| count).sum::<u32>()));
        counts.into_iter().filter(|&(_, count)| count > 0)
    }

    /// [`Self::counts`], as shares of the draws.
    pub fn odds(
        &self,
        student: StudentId,
    ) -> impl Iterator<Item = (Option<SchoolId>, f64)> + use<> {
        let lotteries = f64::from(self.lotteries());
        self.counts(student).map(move |(school, count)| (school, f64::from(count) / lotteries))
    }

    /// The measure's mean over the draws, with its confidence interval.
    pub fn estimate(&self, measure: Measure) -> Estimate {
        self.tally.moments[measure as usize].estimate(self.lotteries())
    }

    /// Adds other draws of the same market and options. The result is that of running them together.
    ///
    /// # Errors
    ///
    /// If the two differ in more than their draws, or share a draw. It then changes nothing.
    pub fn merge(&mut self, other: &Self) -> Result<(), SimulateError> {
        if self.study != other.study {
            return Err(SimulateError::OtherStudy);
        }
        self.draws = joined([&self.draws[..], &other.draws].concat())?;
        self.tally.add(&other.tally);
        Ok(())
    }
}

/// The ranges in ascending order, with neighbours joined.
pub(super) fn joined(
    mut ranges: Vec<RangeInclusive<u32>>,
) -> Result<Vec<RangeInclusive<u32>>, SimulateError> {
    ranges.sort_by_key(|range| *range.start());
    let mut joined: Vec<RangeInclusive<u32>> = Vec::new();
    for range in ranges {
        match joined.last_mut() {
            Some(last) if last.contains(range.start()) => {
                return Err(SimulateError::Overlap(*range.start()));
            }
            Some(last) if last.end() + 1 == *range.start() => *last = *last.start()..=*range.end(),
            _ => joined.push(range),
        }
    }
    Ok(joined)
}
