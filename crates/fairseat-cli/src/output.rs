//! Where results go: to standard output, or to a folder of tables.

use std::{
    io::{self, StdoutLock},
    path::{Path, PathBuf},
};

use fairseat::{Market, Outcome, Summary};
use fairseat_io::{Existing, WriteError, printable};

use crate::console::Failure;

/// Gives `None` if the reader stopped early, as `head` does. It has all that it wants.
pub(crate) fn to_stdout<T>(
    what: &str,
    write: impl FnOnce(StdoutLock<'static>) -> io::Result<T>,
) -> Result<Option<T>, Failure> {
    match write(io::stdout().lock()) {
        Ok(written) => Ok(Some(written)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
        Err(error) => {
            let remedy = "The output is incomplete. Make room for it, and run the command again.";
            Err(Failure::new(format!("cannot write {what}: {error}"), remedy))
        }
    }
}

/// Writes the assignment as CSV, and meanwhile works out its summary.
pub(crate) fn write_outcome(outcome: &Outcome) -> Result<Summary, Failure> {
    let (market, assignment) = (outcome.market().market(), outcome.assignment());
    let write = |sink| fairseat_io::write_assignment(market, assignment, sink);
    let (written, summary) =
        rayon::join(|| to_stdout("the assignment", write), || outcome.summary());
    written.map(|_| summary)
}

/// The options of a command that writes a market.
#[derive(clap::Args)]
pub(crate) struct FolderArgs {
    /// The folder to write the tables to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Replace the tables of a market that is already in DIR
    #[arg(long)]
    force: bool,
}

impl FolderArgs {
    pub(crate) fn path(&self) -> &Path {
        &self.out
    }

    pub(crate) fn shown(&self) -> String {
        printable(&self.out.to_string_lossy())
    }

    pub(crate) fn write(&self, market: &Market) -> Result<(), Failure> {
        let existing = if self.force { Existing::Replace } else { Existing::Refuse };
        fairseat_io::write_market(market, &self.out, existing).map_err(|error| {
            let remedy = match error {
                WriteError::Exists { .. } => {
                    "Choose another folder, or replace its market with --force."
                }
                WriteError::InTheWay { .. } => "Move it, or choose another folder.",
                WriteError::UnreadableName { .. } => "Change that name in the market.",
                _ => "Choose a folder that you may write to, on a disk with room.",
            };
            Failure::new(error, remedy)
        })
    }
}
