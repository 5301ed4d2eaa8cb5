//! The limits on a workbook, and the reasons for which one is refused.

use std::{
    fmt::Display,
    panic::{self, AssertUnwindSafe},
};

use crate::diagnostic::{Checked, Diagnostic, Origin};

pub(super) const MAX_UNPACKED: u64 = 1 << 30;
/// The most cells on a sheet, counting the blank ones between those with a value.
pub(super) const MAX_CELLS: u64 = 20_000_000;
pub(super) const MAX_ROWS: u64 = 1 << 20;
pub(super) const MAX_COLUMNS: u64 = 1 << 14;

pub(super) const RECALCULATE: &str = "Open it in a spreadsheet, recalculate all (Ctrl+Alt+F9 in \
    Excel, Ctrl+Shift+F9 in LibreOffice), and save it again.";

/// A cell's row and column, from 0.
pub(super) type Place = (u32, u32);

#[derive(Clone)]
pub(super) enum Trouble {
    Damaged(String),
    /// Damage that the library would read past, without the cells that it affects.
    Incomplete(&'static str),
    TooLarge,
    TooManyCells,
    PastRow(u64),
    PastColumn(u64),
    Uncalculated(Place),
}

impl<E: Display> From<E> for Trouble {
    fn from(error: E) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl Trouble {
    pub(super) fn describe(self, origin: &Origin) -> Diagnostic {
        let as_csv = "Save its tables as CSV, which may be far larger.";
        let past = |kind, limit| {
            let message = format!("goes on past {kind} {limit}, the last that a sheet may have");
            let remedy = "Have the program that wrote it write CSV, which may be far larger.";
            origin.says(message, remedy).correcting()
        };
        match self {
            Self::Damaged(cause) => origin.says(
                format!("cannot be read as a workbook: {cause}"),
                "Open it in a spreadsheet, and save it again without a password.",
            ),
            Self::Incomplete(cause) => origin
                .says(format!("is damaged: {cause}"), "Export it again from where it came.")
                .correcting(),
            Self::TooLarge => {
                origin.says(format!("unpacks to more than {MAX_UNPACKED} bytes"), as_csv)
            }
            Self::TooManyCells => origin.says(
                format!("spans more than {MAX_CELLS} cells"),
                format!("Clear any stray cell far from the table. {as_csv}"),
            ),
            Self::PastRow(limit) => past("row", limit),
            Self::PastColumn(limit) => past("column", limit),
            Self::Uncalculated(at) => {
                let first = address(at);
                let message =
                    format!("has formulas whose values were never worked out, as in cell {first}");
                origin.says(message, RECALCULATE).correcting()
            }
        }
    }
}

/// A cell's name in a spreadsheet, such as `D2`.
pub(super) fn address((row, column): Place) -> String {
    let (mut name, mut rest) = ((u64::from(row) + 1).to_string(), u64::from(column) + 1);
    while rest > 0 {
        name.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    name
}

/// Runs a step of the library, which has not promised never to panic on a damaged file.
pub(super) fn guarded<T>(origin: &Origin, step: impl FnOnce() -> Result<T, Trouble>) -> Checked<T> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(step));
    let outcome = outcome.unwrap_or_else(|_| Err("it is damaged".into()));
    outcome.map_err(|trouble| trouble.describe(origin).into())
}
