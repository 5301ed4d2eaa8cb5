//! `fairseat._native`: the libraries, for the Python package beside this crate. It converts values and
//! decides nothing. Only that package calls it, so none of it is a promise.
//!
//! Students and schools cross as their numbers. The package turns those into the caller's keys.

mod dicts;
mod errors;
mod folders;
mod frames;
mod generate;
mod lattice;
mod market;
mod options;
mod outcome;
mod policies;
mod round;
mod saving;
mod simulation;
mod stored;
mod stored_policy;
mod strict;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and gives its exit code.
#[pyfunction]
fn main(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| fairseat_cli::main(arguments))
}

#[pyfunction]
fn random_seed() -> PyResult<String> {
    Ok(fairseat_io::random_seed()?)
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::{
        dicts::from_dicts,
        folders::{read_result, verify},
        frames::from_tables,
        generate::{generate, latin},
        lattice::{Assignments, Lattice},
        main,
        market::{Market, read},
        outcome::{Outcome, assign},
        policies::{compare_policies, policy_text},
        random_seed,
        round::{in_round, read_after, settings_of},
        saving::{readers, save},
        simulation::{Simulation, Study},
        strict::StrictMarket,
    };
}
