//! Tells formulas that were worked out from those that only hold a stand-in.
//!
//! A program that writes a workbook seldom calculates. It stores nothing, 0 or an empty text for
//! each formula, and leaves a mark that has the spreadsheet calculate on loading. A true result can
//! be 0 as well, so it takes both the mark and a sheet with no other result to be sure.

use std::collections::BTreeMap;

use super::trouble::{Place, RECALCULATE, Trouble, address};
use crate::diagnostic::{Diagnostic, Origin};

/// What a file says of its own formulas.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Calculation {
    Done,
    Unknown,
    Pending,
}

/// What is stored as a formula's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    Nothing,
    Zero,
    EmptyText,
    Other,
}

/// The first formula of each kind on a sheet.
#[derive(Clone, Default)]
pub(super) struct Formulas {
    valueless: Option<Place>,
    zero: Option<Place>,
    /// For each column, the first row with a 0 or an empty text.
    columns: BTreeMap<u32, u32>,
    has_results: bool,
}

impl Formulas {
    pub(super) fn see(&mut self, at: Place, stored: Stored) {
        match stored {
            Stored::Nothing => _ = self.valueless.get_or_insert(at),
            Stored::Zero | Stored::EmptyText => {
                self.zero = self.zero.or((stored == Stored::Zero).then_some(at));
                self.columns.entry(at.1).or_insert(at.0);
            }
            Stored::Other => self.has_results = true,
        }
    }

    pub(super) fn are_all_empty(&self) -> bool {
        self.zero.is_none() && !self.has_results
    }

    /// The problem of each column whose stored values are surely stand-ins.
    pub(super) fn stand_ins(
        &self,
        calculation: Calculation,
        origin: &Origin,
    ) -> Vec<(usize, Diagnostic)> {
        let columns = self
            .columns
            .iter()
            .filter(|_| calculation == Calculation::Pending && !self.has_results);
        columns
            .map(|(&column, &row)| {
                (column as usize, Trouble::Uncalculated((row, column)).describe(origin))
            })
            .collect()
    }

    /// Refuses formulas without a value, and warns of values that may never have been worked out.
    pub(super) fn judge(
        &self,
        calculation: Calculation,
        origin: &Origin,
    ) -> Result<Option<Diagnostic>, Trouble> {
        if let Some(at) = self.valueless {
            return Err(Trouble::Uncalculated(at));
        }
        let doubted = match (calculation, self.has_results) {
            (Calculation::Pending, true) | (Calculation::Unknown, false) => self.zero,
            _ => None,
        };
        Ok(doubted.map(|at| {
            let message = format!(
                "has formulas that store 0, as in cell {}, and may never have been worked out",
                address(at)
            );
            origin.says(message, RECALCULATE)
        }))
    }
}
