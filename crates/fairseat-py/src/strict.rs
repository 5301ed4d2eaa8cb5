//! A market after its lottery, for all that is not one mechanism's run.

use fairseat_io::RunOptions;
use pyo3::prelude::*;

use crate::{
    errors::bad_option,
    lattice::Lattice,
    market::Market,
    options::run_options,
    work::{both_styles, run, threads_for},
};

#[pyclass(frozen, module = "fairseat._native")]
pub(crate) struct StrictMarket {
    strict: fairseat::StrictMarket,
    given: Market,
    options: RunOptions,
}

#[pymethods]
impl StrictMarket {
    #[new]
    fn new(python: Python<'_>, market: &Market, options: &str) -> PyResult<Self> {
        let (given, options) = (market.clone(), run_options(options)?);
        run(python, threads_for(&market.market), move |_| {
            Ok(Self {
                strict: options.break_ties(&given.market).map_err(bad_option)?,
                given,
                options,
            })
        })
    }

    fn compare(&self, python: Python<'_>) -> PyResult<(String, String)> {
        let consent = self.options.consent_in(&self.given.market).map_err(bad_option)?;
        let strict = self.strict.clone();
        run(python, threads_for(strict.market()), move |_| {
            let comparison = fairseat::compare(&strict, &consent).map_err(bad_option)?;
            both_styles(|style, sink| fairseat_io::write_comparison(&comparison, style, sink))
        })
    }

    fn lattice(&self, python: Python<'_>, set: &str) -> PyResult<Lattice> {
        Lattice::new(python, self.strict.clone(), self.given.clone(), set)
    }

    fn legalize(&self, python: Python<'_>) -> PyResult<Market> {
        let strict = self.strict.clone();
        run(python, 1, move |_| Ok(fairseat::legalize(&strict).market().clone().into()))
    }

    fn to_market(&self, python: Python<'_>) -> Market {
        python.detach(|| self.strict.to_market().into())
    }
}
