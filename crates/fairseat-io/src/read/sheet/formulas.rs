//! Tells formulas that were worked out from those that only hold a stand-in.
//!
//! A program that writes a workbook seldom calculates. It stores nothing, 0 or an empty text for
//! each formula, and leaves a mark that has the spreadsheet calculate on loading. A true result can
//! be 0 as well, so it takes both the mark and a sheet with no other result to be sure.

use super::trouble::{Place, Trouble, address};
use crate::diagnostic::{Diagnostic, Origin};

pub(super) const RECALCULATE: &str = "Open it in a spreadsheet, recalculate all (Ctrl+Alt+F9 in \
    Excel, Ctrl+Shift+F9 in LibreOffice), and save it again.";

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
    empty: Option<Place>,
    has_results: bool,
}

impl Formulas {
    pub(super) fn see(&mut self, at: Place, stored: Stored) {
        match stored {
            Stored::Nothing => _ = self.valueless.get_or_insert(at),
            Stored::Zero => _ = self.zero.get_or_insert(at),
            Stored::EmptyText => _ = self.empty.get_or_insert(at),
            Stored::Other => self.has_results = true,
        }
    }

    pub(super) fn are_all_empty(&self) -> bool {
        self.zero.is_none() && !self.has_results
    }

    /// Refuses values that were never worked out, and warns of those that may not have been.
    pub(super) fn judge(
        &self,
        calculation: Calculation,
        origin: &Origin,
    ) -> Result<Option<Diagnostic>, Trouble> {
        if let Some(at) = self.valueless {
            return Err(Trouble::Uncalculated(at));
        }
        let doubted = match (calculation, self.has_results, self.zero.or(self.empty)) {
            (Calculation::Pending, false, Some(at)) => return Err(Trouble::Uncalculated(at)),
            (Calculation::Pending, true, _) | (Calculation::Unknown, false, _) => self.zero,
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
