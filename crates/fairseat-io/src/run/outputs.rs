//! The files of a result folder.

use std::io::{self, Write};

use fairseat::{Ledger, Market};

use crate::{
    read::LoadedMarket,
    write::{
        assignment::write_outcome,
        ledger::{write_cutoffs, write_lottery, write_waitlists},
        round::{write_changes, write_declines, write_market_changes, write_offers, write_rounds},
    },
};

pub(super) const ASSIGNMENT: &str = "assignment.csv";
pub(super) const CUTOFFS: &str = "cutoffs.csv";
pub(super) const WAITLISTS: &str = "waitlists.csv";
pub(super) const LOTTERY: &str = "lottery.csv";
pub(super) const OFFERS: &str = "offers.csv";
pub(super) const DECLINES: &str = "declines.csv";
pub(super) const ROUNDS: &str = "rounds.csv";
pub(super) const REPORT: &str = "report.html";
pub(super) const RECORD: &str = "run.json";
/// The folder with the copies of the inputs, if they were kept.
pub(super) const INPUTS: &str = "inputs";

/// A table that a rerun must give again.
pub(super) struct ResultTable {
    pub(super) file: &'static str,
    /// The columns that it first had, which come first in every release.
    pub(super) first_columns: usize,
    /// Whether a result on this market has it.
    pub(super) is_due: fn(&Market) -> bool,
    pub(super) write: fn(&LoadedMarket, &Ledger<'_>, &mut dyn Write) -> io::Result<()>,
}

fn is_later(market: &Market) -> bool {
    market.round() > 1
}

/// Every result has the first four.
pub(super) const TABLES: [ResultTable; 9] = [
    ResultTable {
        file: ASSIGNMENT,
        first_columns: 3,
        is_due: |_| true,
        write: |_, ledger, sink| write_outcome(ledger.outcome(), sink),
    },
    ResultTable {
        file: CUTOFFS,
        first_columns: 17,
        is_due: |_| true,
        write: |_, ledger, sink| write_cutoffs(ledger, sink),
    },
    ResultTable {
        file: WAITLISTS,
        first_columns: 12,
        is_due: |_| true,
        write: |_, ledger, sink| write_waitlists(ledger, sink),
    },
    ResultTable {
        file: LOTTERY,
        first_columns: 5,
        is_due: |_| true,
        write: |_, ledger, sink| write_lottery(ledger, sink),
    },
    ResultTable {
        file: OFFERS,
        first_columns: 10,
        // Otherwise the assignment says all that the next round needs.
        is_due: |market| {
            is_later(market)
                || market.has_stated_blocks()
                || market.policy().is_some_and(|own| own.has_process() || own.families.is_some())
        },
        write: |_, ledger, sink| write_offers(ledger.outcome(), sink),
    },
    ResultTable {
        file: DECLINES,
        first_columns: 3,
        is_due: is_later,
        write: |_, ledger, sink| write_declines(ledger.outcome(), sink),
    },
    ResultTable {
        file: ROUNDS,
        first_columns: 10,
        is_due: is_later,
        write: |_, ledger, sink| write_rounds(ledger.outcome(), sink),
    },
    ResultTable {
        file: "changes.csv",
        first_columns: 11,
        is_due: is_later,
        write: |_, ledger, sink| write_changes(ledger.outcome(), sink),
    },
    ResultTable {
        file: "market_changes.csv",
        first_columns: 5,
        is_due: is_later,
        write: |loaded, _, sink| write_market_changes(loaded.changes(), sink),
    },
];

/// The files whose digests a record may hold, in its order.
pub(super) fn recorded_files() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|table| table.file).chain([REPORT])
}

/// Whether a record's outputs are those of a result.
pub(super) fn are_of_result<'a>(files: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has = |file: &&str| files.clone().any(|own| own == *file);
    recorded_files().filter(has).eq(files.clone())
        && [ASSIGNMENT, CUTOFFS, WAITLISTS, LOTTERY, REPORT].iter().all(has)
}
