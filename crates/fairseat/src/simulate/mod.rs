//! Many lotteries on one market, on all threads.
//!
//! Each thread keeps one set of lists and one tally, so memory does not grow with the draws. A tally
//! holds only whole numbers. So neither the threads nor a split into ranges can change a result.

mod estimate;
mod stored;
mod tally;

use std::{
    ops::RangeInclusive,
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

pub use estimate::{Estimate, Measure};
use tally::Tally;

use crate::{
    AssignError, AssignOptions, Consent, Lottery, Market, Mechanism, SchoolId, StrictMarket,
    StudentId,
    assign::{deferred_acceptance, solve},
    bitset::BitSet,
    lottery::Dealer,
    market::ids,
};

/// The settings of [`simulate`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// Draw k is [`Lottery::nth`] of this one.
    pub lottery: Lottery,
    /// The draws to run, counted from 1.
    pub draws: RangeInclusive<u32>,
    /// The mechanism, and who consents.
    pub assign: AssignOptions,
    /// If given, each draw's [`Lottery::consent`] at this rate takes the place of listed consent.
    pub consent_rate: Option<f64>,
}

impl SimulateOptions {
    /// The first `lotteries` draws of EADAM, with the consent that the market lists.
    pub fn new(lottery: Lottery, lotteries: u32) -> Self {
        Self { lottery, draws: 1..=lotteries, assign: AssignOptions::default(), consent_rate: None }
    }

    /// Sets [`draws`](Self::draws).
    pub fn with_draws(self, draws: RangeInclusive<u32>) -> Self {
        Self { draws, ..self }
    }

    /// Sets [`assign`](Self::assign).
    pub fn with_assign(self, assign: AssignOptions) -> Self {
        Self { assign, ..self }
    }

    /// Sets [`consent_rate`](Self::consent_rate).
    pub fn with_consent_rate(self, rate: impl Into<Option<f64>>) -> Self {
        Self { consent_rate: rate.into(), ..self }
    }

    /// Who consents in a draw, unless that is drawn; or else why the options do not fit together.
    fn consenting(&self, market: &Market) -> Result<BitSet<StudentId>, SimulateError> {
        match self.consent_rate {
            _ if self.draws.is_empty() || self.draws.contains(&0) => Err(SimulateError::NoDraws),
            Some(rate) if !(0.0..=1.0).contains(&rate) => Err(SimulateError::RateOutOfRange),
            Some(_) if self.assign.mechanism != Mechanism::Eadam => {
                Err(AssignError::ConsentNeedsEadam.into())
            }
            Some(_) if self.assign.consent != Consent::default() => Err(SimulateError::TwoConsents),
            _ => Ok(self.assign.consenting(market)?),
        }
    }
}

/// Why there is no [`Simulation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulateError {
    /// The mechanism refused its options.
    #[error(transparent)]
    Assign(#[from] AssignError),
    /// The range of draws is empty, or starts at 0.
    #[error("there must be at least one draw, and draws are counted from 1")]
    NoDraws,
    /// The consent rate is not from 0 to 1.
    #[error("the consent rate must be from 0 to 1")]
    RateOutOfRange,
    /// Both a consent rate and who consents were given.
    #[error("consent is either given or drawn at a rate, and not both")]
    TwoConsents,
    /// Two parts differ in more than their draws.
    #[error("the draws are of another market, seed or mechanism, or had other options")]
    OtherStudy,
    /// Two parts both have this draw.
    #[error("draw {0} would count twice")]
    Overlap(u32),
    /// The bytes are not those of [`Simulation::to_bytes`].
    #[error("these are no saved draws, or they are damaged")]
    Damaged,
    /// The bytes are in this format, which only a later release reads.
    #[error("the draws were saved in format {0}, which needs a later release")]
    LaterFormat(u32),
}

/// What some draws gave: each student's odds, and estimates for the market as a whole.
///
/// # Panics
///
/// A method that takes an id may panic if the id is from another market.
#[derive(Clone, Debug)]
pub struct Simulation {
    market: Market,
    /// A digest of the market and of all options but the draws.
    study: [u8; 32],
    /// In ascending order, with gaps between them.
    draws: Vec<RangeInclusive<u32>>,
    tally: Tally,
}

/// Runs a mechanism on many lotteries. Each draw gives exactly what [`assign`](crate::assign()) does.
///
/// ```
/// use fairseat::{Generator, Lottery, Measure, SimulateOptions, simulate};
///
/// let market = Generator::city().with_students(900).with_priority_classes(2).generate("1")?;
/// let options = SimulateOptions::new(Lottery::new("2026"), 20).with_consent_rate(0.8);
/// let whole = simulate(&market, &options)?;
/// println!("{:.1} students gain", whole.estimate(Measure::BetterOff).mean);
///
/// // Ranges of draws can run apart, and merge exactly.
/// let mut parts = simulate(&market, &options.clone().with_draws(13..=20))?;
/// parts.merge(&simulate(&market, &options.with_draws(1..=12))?)?;
/// assert_eq!(parts.to_bytes(), whole.to_bytes());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the options do not fit together, the mechanism cannot honour the market, or its
/// [stop](AssignOptions::stop) is requested.
pub fn simulate(market: &Market, options: &SimulateOptions) -> Result<Simulation, SimulateError> {
    simulate_with_progress(market, options, || {})
}

/// As [`simulate`], and calls `after_draw` after each draw, from the thread that ran it.
///
/// # Errors
///
/// As [`simulate`].
pub fn simulate_with_progress(
    market: &Market,
    options: &SimulateOptions,
    after_draw: impl Fn() + Sync,
) -> Result<Simulation, SimulateError> {
    let given = options.consenting(market)?;
    let dealer = Dealer::new(market, options.lottery.tie_break());
    let (next, is_over) = (AtomicU64::new((*options.draws.start()).into()), AtomicBool::new(false));
    let next_draw = || {
        let draw = u32::try_from(next.fetch_add(1, Relaxed)).ok()?;
        (options.draws.contains(&draw) && !is_over.load(Relaxed)).then_some(draw)
    };
    let work = || {
        let (mut tally, mut spent) = (None, None);
        while let Some(draw) = next_draw() {
            options.assign.unless_stopped()?;
            let lottery = options.lottery.nth(draw);
            let drawn =
                options.consent_rate.map(|rate| lottery.consent(market, rate).students(market));
            let drawn = drawn.transpose()?;
            let consenting = drawn.as_ref().unwrap_or(&given);
            let strict = StrictMarket::dealt(market, &dealer, &lottery, spent.take());
            let (seats, stable) = solve(&strict, &options.assign, consenting)?;
            let stable = stable.unwrap_or_else(|| deferred_acceptance(&strict));
            tally.get_or_insert_with(|| Tally::new(market)).record(
                market,
                [&seats, &stable],
                consenting.count(),
            );
            spent = strict.into_lists();
            after_draw();
        }
        Ok::<_, AssignError>(tally)
    };
    let mut tally = Tally::new(market);
    for part in rayon::broadcast(|_| work().inspect_err(|_| is_over.store(true, Relaxed))) {
        part?.iter().for_each(|part| tally.add(part));
    }
    let (study, draws) = (stored::study(market, options), vec![options.draws.clone()]);
    Ok(Simulation { market: market.clone(), study, draws, tally })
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

    /// In how many draws the student got each school, best rank first, and then `None` for no school.
    /// What she never got is left out.
    pub fn counts(
        &self,
        student: StudentId,
    ) -> impl Iterator<Item = (Option<SchoolId>, u32)> + use<> {
        let (market, lists) = (&self.market, self.market.lists());
        let mut edges: Vec<_> = ids::each(lists.edges(student)).collect();
        edges.sort_by_key(|&edge| (market.rank_at(student, edge), lists.choices[edge].school));
        let count = |edge| (Some(lists.choices[edge].school), self.tally.seats[edge]);
        let mut counts: Vec<_> = edges.into_iter().map(count).collect();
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
fn joined(mut ranges: Vec<RangeInclusive<u32>>) -> Result<Vec<RangeInclusive<u32>>, SimulateError> {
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
