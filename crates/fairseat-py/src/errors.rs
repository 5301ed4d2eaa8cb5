//! The libraries' errors as the package's exceptions.

use std::{fmt::Display, path::PathBuf};

use fairseat_io::{Diagnostic, ReadError, printable};
use pyo3::{import_exception, prelude::*};

import_exception!(fairseat._errors, InputError);
import_exception!(fairseat._errors, OptionError);
import_exception!(fairseat._errors, WriteError);
import_exception!(fairseat._errors, CountBudgetError);

/// The fields of the package's `Diagnostic`, in order.
pub(crate) type Fields = (
    String,
    String,
    String,
    Option<PathBuf>,
    Option<String>,
    Option<u64>,
    Option<String>,
    Option<String>,
);

pub(crate) fn fields(found: &Diagnostic) -> Fields {
    let Diagnostic { path, sheet, line, column, value, message, remedy, .. } = found.clone();
    (found.to_string(), message, remedy, Some(path), sheet, line, column, value)
}

/// A diagnostic that is about no file.
pub(crate) fn plain(message: impl Display) -> Fields {
    let message = printable(&message.to_string());
    (message.clone(), message, String::new(), None, None, None, None, None)
}

pub(crate) fn unreadable(error: ReadError) -> PyErr {
    InputError::new_err((error.problems().iter().map(fields).collect::<Vec<_>>(),))
}

pub(crate) fn bad_input(message: impl Display) -> PyErr {
    InputError::new_err((vec![plain(message)],))
}

pub(crate) fn bad_option(message: impl Display) -> PyErr {
    OptionError::new_err(printable(&message.to_string()))
}

pub(crate) fn unwritten(error: fairseat_io::WriteError) -> PyErr {
    let hint = if matches!(error, fairseat_io::WriteError::Exists { .. }) {
        "; force=True replaces it"
    } else {
        ""
    };
    WriteError::new_err(format!("{error}{hint}"))
}

/// For what has no `force`.
pub(crate) fn unwritten_anew(error: fairseat_io::WriteError) -> PyErr {
    WriteError::new_err(format!("{error}; give a new or empty folder"))
}

pub(crate) fn over_budget(error: fairseat::CountError) -> PyErr {
    match &error {
        fairseat::CountError::OverBudget { at_least, at_most, .. } => CountBudgetError::new_err((
            error.to_string(),
            at_least.to_le_bytes(),
            at_most.to_le_bytes(),
        )),
        _ => bad_option(error),
    }
}
