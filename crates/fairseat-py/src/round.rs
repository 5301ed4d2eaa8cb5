//! A later round: what it takes over from a result folder, and the market in it.

use std::path::PathBuf;

use fairseat::RoundError;
use fairseat_io::{Before, ReadOptions, Responses, RunError, RunOptions};
use pyo3::prelude::*;

use crate::{
    errors::{bad_input, bad_option, fields, unreadable},
    frames::{Detached, Frame, table},
    market::{Made, Market, made},
    options::{Reading, run_options, settings},
    outcome::Outcome,
    work::{ALL_CORES, run},
};

#[derive(FromPyObject)]
pub(crate) enum After {
    Outcome(Outcome),
    Folder(PathBuf),
}

/// The settings that the folder hands on, as JSON.
#[pyfunction]
pub(crate) fn settings_of(folder: PathBuf) -> PyResult<String> {
    // No policy is looked for, since the market has its own by now.
    let read = ReadOptions::default().with_policy_text("");
    settings(&RunOptions::after(folder, read).map_err(bad_input)?)
}

/// Reads a market with the options and the policy that the folder hands on.
#[pyfunction]
pub(crate) fn read_after(python: Python<'_>, folder: PathBuf, reading: Reading) -> PyResult<Made> {
    let options = RunOptions::after(folder, reading.options()?).map_err(bad_input)?;
    run(python, ALL_CORES, move |_| options.read.read().map(made).map_err(unreadable))
}

/// Gives only the warnings that the round adds. The responses are a file or a frame.
#[pyfunction]
pub(crate) fn in_round(
    python: Python<'_>,
    market: &Market,
    after: After,
    responses: (Option<PathBuf>, Option<Frame<'_>>),
    options: &str,
) -> PyResult<Made> {
    let (loaded, options, file) = (market.loaded.clone(), run_options(options)?, responses.0);
    let frame: Option<Detached> = responses.1.map(|own| own.detach("responses")).transpose()?;
    run(python, ALL_CORES, move |_| {
        let frame =
            frame.map(|columns| table("responses", columns, &mut Vec::new())).transpose()?;
        let before = match &after {
            After::Outcome(own) => Before::InMemory(&own.given.loaded, &own.outcome),
            After::Folder(folder) => Before::Folder(folder),
        };
        let responses = file.map(Responses::File).or(frame.map(Responses::Table));
        let round = options.round_of(&loaded, before, responses).map_err(refusal)?;
        let warnings = round.warnings[loaded.warnings.len()..].iter().map(fields).collect();
        Ok((round.into(), warnings))
    })
}

fn refusal(error: RunError) -> PyErr {
    match error {
        RunError::Read(error) => unreadable(error),
        RunError::Round(RoundError::LateUndecided(_)) => {
            bad_option(format!("{error}; give late=\"last\" or late=\"equal\""))
        }
        RunError::Round(RoundError::ClosedSchool { .. }) => {
            bad_input(format!("{error}; give each student there the response decline or withdraw"))
        }
        _ => bad_input(error),
    }
}
