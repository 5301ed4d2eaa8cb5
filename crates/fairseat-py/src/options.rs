//! The package's keyword arguments as the libraries' options. Values have the command's names.

use std::{collections::HashMap, path::PathBuf};

use fairseat::{Algorithm, AssignOptions, Consent, Lottery, Market, Mechanism, TieBreak, Unlisted};
use fairseat_io::{Cells, DecimalMark, Existing, ReadOptions, Role, TableName};
use pyo3::prelude::*;

use crate::errors::bad_option;

/// The one of `values` that has this name.
pub(crate) fn pick<'a, T>(
    argument: &str,
    name: &str,
    values: impl IntoIterator<Item = (&'a str, T)>,
) -> PyResult<T> {
    let (names, mut values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
    let at = names.iter().position(|known| *known == name);
    at.map(|at| values.swap_remove(at)).ok_or_else(|| {
        bad_option(format!("{argument} is {name:?}, but must be one of {}", names.join(", ")))
    })
}

pub(crate) fn existing(force: bool) -> Existing {
    if force { Existing::Replace } else { Existing::Refuse }
}

pub(crate) fn lottery(seed: String, tie_break: &str) -> PyResult<Lottery> {
    Ok(Lottery::new(seed).with_tie_break(pick(
        "tie_break",
        tie_break,
        TieBreak::all().map(|rule| (rule.as_str(), rule)),
    )?))
}

pub(crate) fn unlisted(name: &str) -> PyResult<Unlisted> {
    pick("unlisted", name, Unlisted::all().map(|rule| (rule.as_str(), rule)))
}

pub(crate) fn table(name: &str) -> PyResult<TableName> {
    pick("a table", name, TableName::all().map(|table| (table.as_str(), table)))
}

/// A rule's name, or the numbers of those who consent.
#[derive(FromPyObject)]
pub(crate) enum Consenting {
    Rule(String),
    Students(Vec<usize>),
}

impl Consenting {
    pub(crate) fn of(self, market: &Market) -> PyResult<Consent> {
        match self {
            Self::Rule(name) => pick(
                "consent",
                &name,
                [("listed", Consent::Listed), ("all", Consent::All), ("none", Consent::None)],
            ),
            Self::Students(numbers) => crate::market::students(market, &numbers).map(Consent::Only),
        }
    }
}

/// A mechanism, an algorithm and who consents.
#[derive(FromPyObject)]
pub(crate) struct Settings(String, String, Consenting);

impl Settings {
    pub(crate) fn of(self, market: &Market) -> PyResult<AssignOptions> {
        let mechanism =
            pick("mechanism", &self.0, Mechanism::all().map(|each| (each.as_str(), each)))?;
        let algorithm =
            pick("algorithm", &self.1, Algorithm::all().map(|each| (each.as_str(), each)))?;
        Ok(AssignOptions::new(mechanism).with_algorithm(algorithm).with_consent(self.2.of(market)?))
    }
}

/// The fields of the package's `Reading`.
#[derive(FromPyObject)]
pub(crate) struct Reading {
    market: Option<PathBuf>,
    files: HashMap<String, PathBuf>,
    columns: Vec<(String, String)>,
    cells: Option<String>,
    unlisted: Option<String>,
    encoding: Option<String>,
    decimal: Option<String>,
}

impl Reading {
    pub(crate) fn options(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        (options.market, options.encoding) = (self.market, self.encoding);
        for (name, path) in self.files {
            options.files.push((table(&name)?, path));
        }
        options.files.sort();
        for (role, header) in self.columns {
            options.columns.push((
                pick("a role in columns", &role, Role::all().map(|role| (role.as_str(), role)))?,
                header,
            ));
        }
        let cells =
            |name: String| pick("cells", &name, Cells::all().map(|cells| (cells.as_str(), cells)));
        let mark = |name: String| {
            pick("decimal", &name, DecimalMark::all().map(|mark| (mark.as_str(), mark)))
        };
        options.cells = self.cells.map(cells).transpose()?;
        options.unlisted = self.unlisted.as_deref().map(unlisted).transpose()?;
        options.decimal_mark = self.decimal.map(mark).transpose()?;
        Ok(options)
    }
}
