//! Many lotteries.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering::Relaxed},
};

use fairseat::{Measure, SimulateOptions};
use pyo3::prelude::*;

use crate::{
    errors::{bad_input, bad_option},
    market::Market,
    options::run_options,
    work::{run, run_and_watch, text},
};

/// A market, and all options of a simulation but its draws.
#[pyclass(frozen, module = "fairseat._native")]
pub(crate) struct Study {
    market: fairseat::Market,
    options: SimulateOptions,
}

#[pymethods]
impl Study {
    #[new]
    fn new(market: &Market, options: &str, consent_rate: Option<f64>) -> PyResult<Self> {
        let (run, market) = (run_options(options)?, market.market.clone());
        let options = SimulateOptions::new(run.lottery().map_err(bad_option)?, 1)
            .with_assign(run.assign_options(&market).map_err(bad_option)?);
        Ok(Self { market, options: options.with_consent_rate(consent_rate) })
    }

    /// `progress` is called with the number of draws that are done. No `threads` is one a core.
    fn run(
        &self,
        python: Python<'_>,
        draws: (u32, u32),
        threads: Option<usize>,
        progress: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Simulation> {
        let (market, mut options) =
            (self.market.clone(), self.options.clone().with_draws(draws.0..=draws.1));
        let done = Arc::new(AtomicU32::new(0));
        let counter = Arc::clone(&done);
        let work = move |stop| {
            options.assign.stop = Some(stop);
            fairseat::simulate_with_progress(&market, &options, || {
                _ = counter.fetch_add(1, Relaxed)
            })
            .map_err(bad_option)
        };
        let tell = || {
            progress.iter().try_for_each(|progress| progress.call1((done.load(Relaxed),)).map(drop))
        };
        let simulation = run_and_watch(python, threads.unwrap_or_default(), work, tell)?;
        tell().map(|()| Simulation(simulation))
    }

    /// The curve of consent over the first draws, as CSV and as a page.
    fn curve(
        &self,
        python: Python<'_>,
        lotteries: u32,
        threads: Option<usize>,
    ) -> PyResult<(String, String)> {
        let (market, mut options) =
            (self.market.clone(), self.options.clone().with_draws(1..=lotteries));
        run(python, threads.unwrap_or_default(), move |stop| {
            options.assign.stop = Some(stop);
            let curve = fairseat::consent_curve(&market, &options).map_err(bad_option)?;
            let page = text(|sink| {
                fairseat_io::write_curve_report(&market, &options.lottery, &curve, sink)
            })?;
            Ok((text(|sink| fairseat_io::write_consent_curve(&curve, sink))?, page))
        })
    }

    /// Undoes `Simulation.to_bytes`.
    fn load(&self, python: Python<'_>, bytes: &[u8]) -> PyResult<Simulation> {
        python
            .detach(|| fairseat::Simulation::from_bytes(&self.market, &self.options, bytes))
            .map(Simulation)
            .map_err(bad_input)
    }
}

#[pyclass(frozen, module = "fairseat._native")]
pub(crate) struct Simulation(fairseat::Simulation);

#[pymethods]
impl Simulation {
    fn draws(&self) -> Vec<(u32, u32)> {
        self.0.draws().iter().map(|range| (*range.start(), *range.end())).collect()
    }

    /// The columns of students, schools and probabilities.
    fn odds(&self, python: Python<'_>) -> (Vec<usize>, Vec<Option<usize>>, Vec<f64>) {
        let rows = |student: fairseat::StudentId| {
            self.0.odds(student).map(move |(school, share)| {
                (student.index(), school.map(|school| school.index()), share)
            })
        };
        python.detach(|| self.0.market().students().flat_map(rows).collect())
    }

    /// Each measure's name, mean, deviation and margin.
    fn estimates(&self) -> Vec<(&'static str, f64, Option<f64>, Option<f64>)> {
        let estimates = Measure::all().map(|measure| (measure.as_str(), self.0.estimate(measure)));
        estimates.map(|(name, found)| (name, found.mean, found.deviation, found.margin)).collect()
    }

    fn merged(&self, python: Python<'_>, other: &Self) -> PyResult<Self> {
        let mut whole = self.0.clone();
        python.detach(|| whole.merge(&other.0)).map_err(bad_option)?;
        Ok(Self(whole))
    }

    fn to_bytes(&self, python: Python<'_>) -> Vec<u8> {
        python.detach(|| self.0.to_bytes())
    }
}
