//! Result folders that were written earlier.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::{
    errors::{bad_input, bad_option},
    market::{Made, made},
    options::Reading,
    outcome::Outcome,
    work::{ALL_CORES, both_styles, run},
};

/// The findings in words and as JSON.
#[pyfunction]
pub(crate) fn verify(
    python: Python<'_>,
    folder: PathBuf,
    moved: Reading,
) -> PyResult<(String, String)> {
    let moved = moved.options()?;
    run(python, ALL_CORES, move |_| {
        let found = fairseat_io::verify(folder, &moved).map_err(bad_input)?;
        both_styles(|style, sink| fairseat_io::write_verification(&found, None, style, sink))
    })
}

/// The market, the outcome, and the run's options as JSON, without those for reading.
#[pyfunction]
pub(crate) fn read_result(
    python: Python<'_>,
    folder: PathBuf,
    moved: Reading,
) -> PyResult<(Made, Outcome, String)> {
    let moved = moved.options()?;
    run(python, ALL_CORES, move |_| {
        let run = fairseat_io::read_result(folder, &moved).map_err(bad_input)?;
        let mut options = run.options.clone();
        options.read = Default::default();
        Ok((
            made(run.loaded.clone()),
            run.into(),
            serde_json::to_string(&options).map_err(bad_option)?,
        ))
    })
}
