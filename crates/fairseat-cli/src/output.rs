//! Where results go: to standard output, or to a market's files.

use std::{
    io::{self, StdoutLock},
    path::{Path, PathBuf},
};

use fairseat::{Market, Outcome, Summary};
use fairseat_io::{Existing, Format, Loss, Readers, Style, TableRead, WriteError, printable};

use crate::{
    console::{Failure, warn},
    progress,
};

/// Gives `None` if the reader stopped early, as `head` does. It has all that it wants.
pub(crate) fn to_stdout<T>(
    what: &str,
    write: impl FnOnce(StdoutLock<'static>) -> io::Result<T>,
) -> Result<Option<T>, Failure> {
    // The sign of progress would get in the way of a terminal's own output, or a pager's.
    let (is_file, write) = (Path::new("/dev/stdout").is_file(), || write(io::stdout().lock()));
    match if is_file { progress::during("Writing", write) } else { write() } {
        Ok(written) => Ok(Some(written)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
        Err(error) => {
            let remedy = "The output is incomplete. Make room for it, and run the command again.";
            Err(Failure::new(format!("cannot write {what}: {error}"), remedy))
        }
    }
}

/// The same for what comes from input files. If it goes to a file, only their `readers` can read that.
pub(crate) fn to_private_stdout<T>(
    what: &str,
    readers: &Readers,
    write: impl FnOnce(StdoutLock<'static>) -> io::Result<T>,
) -> Result<Option<T>, Failure> {
    if let Err(error) = readers.restrict_stdout() {
        warn(format_args!("the file for {what} cannot be made as private as the input: {error}"));
    }
    to_stdout(what, write)
}

/// Writes the assignment as CSV, and meanwhile works out its summary.
pub(crate) fn print_outcome(outcome: &Outcome) -> Result<Summary, Failure> {
    let write = |sink| fairseat_io::write_outcome(outcome, sink);
    let readers = Readers::of(outcome.base_market());
    let (written, summary) =
        rayon::join(|| to_private_stdout("the assignment", &readers, write), || outcome.summary());
    written.map(|_| summary)
}

/// The option of a command whose findings are for people or for programs.
#[derive(clap::Args)]
pub(crate) struct StyleArgs {
    /// Write JSON
    #[arg(long)]
    json: bool,
}

impl StyleArgs {
    pub(crate) fn style(&self) -> Style {
        if self.json { Style::Json } else { Style::Text }
    }
}

/// The options of a command that writes a market.
#[derive(clap::Args)]
pub(crate) struct OutArgs {
    /// Where to write the market
    #[arg(long, value_name = "PATH")]
    out: PathBuf,

    /// Replace a market that is already there
    #[arg(long)]
    force: bool,
}

impl OutArgs {
    pub(crate) fn path(&self) -> &Path {
        &self.out
    }

    pub(crate) fn shown(&self) -> String {
        printable(&self.out.to_string_lossy())
    }

    /// [`Self::write`] as CSV tables, whatever the path's ending.
    pub(crate) fn write_tables(
        &self,
        market: &Market,
        inputs: &[TableRead],
    ) -> Result<(), Failure> {
        if Format::of_path(&self.out).is_some_and(|format| format != Format::Tables) {
            warn(format_args!(
                "{} will be a folder of CSV tables; fairseat convert makes the other formats",
                self.shown()
            ));
        }
        self.write(market, Format::Tables, inputs).map(drop)
    }

    /// Writes the market, unless that would replace one of the `inputs` under any name or link.
    pub(crate) fn write(
        &self,
        market: &Market,
        format: Format,
        inputs: &[TableRead],
    ) -> Result<Vec<Loss>, Failure> {
        let existing = if self.force { Existing::Replace } else { Existing::Refuse };
        let write = || fairseat_io::write_market_as(market, &self.out, format, existing);
        format.check_inputs(&self.out, inputs).and_then(|()| progress::during("Writing", write)).map_err(|error| {
            let remedy = match error {
                WriteError::Exists { .. } => "Choose another --out, or replace it with --force.",
                WriteError::InTheWay { .. } => "Move it, or choose another --out.",
                WriteError::UnreadableName { .. } => "Change that name in the market.",
                WriteError::IsInput { .. } => "Choose another --out. An input is never replaced.",
                WriteError::Reserves | WriteError::Policy | WriteError::TooLarge { .. } => {
"Write CSV tables instead. Leave out any --to, and give --out a new folder's name \
                     without an ending, such as: --out tables"
}
                _ => "Choose a place that you may write to, on a disk with room.",
            };
            Failure::new(error, remedy)
        })
    }
}
