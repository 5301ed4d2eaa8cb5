//! Many lotteries on one market, on all threads.
//!
//! Each thread keeps one set of lists and one tally, so memory does not grow with the draws. A tally
//! holds only whole numbers. So neither the threads nor a split into ranges can change a result.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::{
    options::{SimulateError, SimulateOptions},
    simulation::Simulation,
    study::study,
    tally::Tally,
};
use crate::{
    lottery::tie_breaker::TieBreaker,
    mechanism::error::AssignError,
    model::market::Market,
    process::assign::{seats, stable_seats},
    rule::strict::StrictMarket,
};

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
/// [stop](crate::AssignOptions::stop) is requested.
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
    let ties = TieBreaker::new(market, options.lottery.tie_break());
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
            let strict = StrictMarket::dealt(market, &ties, &lottery, spent.take());
            let (seats, stable) = seats(&strict, &options.assign, consenting)?;
            let stable = stable.map_or_else(|| stable_seats(&strict, &options.assign), Ok)?;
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
    let (study, draws) = (study(market, options), vec![options.draws.clone()]);
    Ok(Simulation { market: market.clone(), study, draws, tally })
}
