//! The package's keyword arguments as the description of a run. Keys and values have the command's names.

use std::{collections::HashMap, path::PathBuf};

use fairseat_io::{
    Existing, ReadOptions, RunOptions, TableName,
    named::{self, Named},
};
use pyo3::prelude::*;

use crate::errors::bad_option;

/// The one of `values` that has this name.
pub(crate) fn pick<'a, T>(
    argument: &str,
    name: &str,
    values: impl IntoIterator<Item = (&'a str, T)>,
) -> PyResult<T> {
    named::pick(argument, name, values).map_err(bad_option)
}

pub(crate) fn by_name<T: Named>(name: &str) -> PyResult<T> {
    T::from_name(name).map_err(bad_option)
}

pub(crate) fn existing(force: bool) -> Existing {
    if force { Existing::Replace } else { Existing::Refuse }
}

/// Takes some of a run's options, as a JSON object.
pub(crate) fn run_options(json: &str) -> PyResult<RunOptions> {
    // By way of a value, so that no message tells of a line and a column.
    serde_json::from_str(json).and_then(serde_json::from_value).map_err(bad_option)
}

/// The mechanism, the consent and the lottery, as a JSON object.
pub(crate) fn settings(options: &RunOptions) -> PyResult<String> {
    let mut options = options.clone();
    (options.read, options.after, options.responses) = Default::default();
    serde_json::to_string(&options).map_err(bad_option)
}

/// The market, a file for each table and the policy, and the other options as JSON. A path need not be Unicode.
#[derive(FromPyObject)]
pub(crate) struct Reading(Option<PathBuf>, HashMap<String, PathBuf>, String);

impl Reading {
    /// Where the inputs of a result are now. Its files may also be the responses, and the round before.
    pub(crate) fn moved(mut self) -> PyResult<RunOptions> {
        let (after, responses) = (self.1.remove("after"), self.1.remove("responses"));
        let mut moved = RunOptions::new(self.options()?);
        (moved.after, moved.responses) = (after, responses);
        Ok(moved)
    }

    pub(crate) fn options(mut self) -> PyResult<ReadOptions> {
        let mut options = run_options(&self.2)?.read;
        options.market = self.0;
        options.policy = self.1.remove("policy");
        for (name, path) in self.1 {
            options.files.push((by_name::<TableName>(&name)?, path));
        }
        options.files.sort();
        Ok(options)
    }
}
