//! The files of a result folder.

use std::io::{self, Write};

use fairseat::Ledger;

use crate::write::{
    assignment::write_placements,
    ledger::{write_cutoffs, write_lottery, write_waitlists},
};

pub(super) const REPORT: &str = "report.html";
pub(super) const RECORD: &str = "run.json";

/// A table that a rerun must give again.
pub(super) struct ResultTable {
    pub(super) file: &'static str,
    /// Its columns in format 1, which come first in every release.
    pub(super) first_columns: usize,
    pub(super) write: fn(&Ledger<'_>, &mut dyn Write) -> io::Result<()>,
}

pub(super) const TABLES: [ResultTable; 4] = [
    ResultTable {
        file: "assignment.csv",
        first_columns: 3,
        write: |ledger, sink| write_placements(ledger.outcome(), sink),
    },
    ResultTable {
        file: "cutoffs.csv",
        first_columns: 17,
        write: |ledger, sink| write_cutoffs(ledger, sink),
    },
    ResultTable {
        file: "waitlists.csv",
        first_columns: 12,
        write: |ledger, sink| write_waitlists(ledger, sink),
    },
    ResultTable {
        file: "lottery.csv",
        first_columns: 5,
        write: |ledger, sink| write_lottery(ledger, sink),
    },
];

/// The files whose digests the record holds, in its order.
pub(super) fn recorded_files() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|table| table.file).chain([REPORT])
}
