//! The gain at each rate of consent, with the lottery waived and without.

use super::{
    draws::simulate_with_progress,
    estimate::{Estimate, Measure},
    options::{SimulateError, SimulateOptions},
};
use crate::{mechanism::consent::Consent, model::market::Market};

const STEPS: u32 = 10;

/// What [`consent_curve`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConsentCurve {
    /// The students in the market.
    pub students: usize,
    /// The number of draws behind each point.
    pub lotteries: u32,
    /// The rates from 0 to 1 in tenths; and then the same with the lottery waived.
    pub points: Vec<CurvePoint>,
}

/// One simulation of a [`ConsentCurve`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Each student's chance of consenting.
    pub consent_rate: f64,
    /// Whether the lottery is [waived](crate::AssignOptions::waive_lottery).
    pub waives_lottery: bool,
    estimates: [Estimate; Measure::ALL.len()],
}

impl ConsentCurve {
    /// The simulations that a curve takes.
    #[doc(hidden)]
    pub const RUNS: u32 = 2 * (STEPS + 1);
}

impl CurvePoint {
    /// The measure's mean over the draws, with its confidence interval.
    pub fn estimate(&self, measure: Measure) -> Estimate {
        self.estimates[measure as usize]
    }
}

/// Simulates EADAM at each rate of consent, on the same draws. Each point is exactly what [`simulate`](crate::simulate())
/// gives at its rate.
///
/// ```
/// use fairseat::{Generator, Lottery, Measure, SimulateOptions, consent_curve};
///
/// let market = Generator::city().with_students(3_000).with_priority_classes(4).generate("1")?;
/// let curve = consent_curve(&market, &SimulateOptions::new(Lottery::new("2026"), 5))?;
/// let mut unasked = curve.points.iter().filter(|point| point.consent_rate == 0.0);
/// assert!(unasked.all(|point| (point.estimate(Measure::BetterOff).mean > 0.0) == point.waives_lottery));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As there; or if the options say who consents, or waive the lottery.
pub fn consent_curve(
    market: &Market,
    options: &SimulateOptions,
) -> Result<ConsentCurve, SimulateError> {
    consent_curve_with_progress(market, options, || {})
}

/// As [`consent_curve`], and calls `after_draw` after each draw of each point, from the thread that ran it.
///
/// # Errors
///
/// As [`consent_curve`].
pub fn consent_curve_with_progress(
    market: &Market,
    options: &SimulateOptions,
    after_draw: impl Fn() + Sync,
) -> Result<ConsentCurve, SimulateError> {
    let SimulateOptions { assign, consent_rate, .. } = options;
    if consent_rate.is_some() || assign.consent != Consent::default() || assign.waive_lottery {
        return Err(SimulateError::CurveSetsItsOwn);
    }
    let (mut points, mut lotteries) = (Vec::new(), 0);
    for (waives_lottery, step) in
        [false, true].into_iter().flat_map(|own| (0..=STEPS).map(move |step| (own, step)))
    {
        let consent_rate = f64::from(step) / f64::from(STEPS);
        let own = options
            .clone()
            .with_consent_rate(consent_rate)
            .with_assign(assign.clone().with_waive_lottery(waives_lottery));
        let simulation = simulate_with_progress(market, &own, &after_draw)?;
        points.push(CurvePoint {
            consent_rate,
            waives_lottery,
            estimates: Measure::ALL.map(|own| simulation.estimate(own)),
        });
        lotteries = simulation.lotteries();
    }
    Ok(ConsentCurve { students: market.students().len(), lotteries, points })
}
