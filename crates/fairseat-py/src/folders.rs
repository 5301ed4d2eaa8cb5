//! Result folders that were written earlier.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::{
    errors::bad_input,
    market::{Made, made},
    options::{Reading, settings},
    outcome::Outcome,
    work::{ALL_CORES, both_styles, run},
};

/// The findings in words and as JSON.
#[pyfunction]
pub(crate) fn verify(
    python: Python<'_>,
    folder: PathBuf,
    moved: Reading,
    record: Option<String>,
    inputs: Option<String>,
) -> PyResult<(String, String)> {
    let moved = moved.moved()?;
    run(python, ALL_CORES, move |_| {
        let found = moved.verify(&folder).map_err(bad_input)?;
        let found = record.into_iter().fold(found, fairseat_io::Verification::expecting_record);
        let found = inputs.into_iter().fold(found, fairseat_io::Verification::expecting_inputs);
        both_styles(|style, sink| fairseat_io::write_verification(&found, style, sink))
    })
}

/// The market, the outcome, and the run's options as JSON, without those for reading.
#[pyfunction]
pub(crate) fn read_result(
    python: Python<'_>,
    folder: PathBuf,
    moved: Reading,
) -> PyResult<(Made, Outcome, String)> {
    let moved = moved.moved()?;
    run(python, ALL_CORES, move |_| {
        let run = moved.read_result(&folder).map_err(bad_input)?;
        let settings = settings(&run.options)?;
        Ok((made(run.loaded.clone()), run.into(), settings))
    })
}
