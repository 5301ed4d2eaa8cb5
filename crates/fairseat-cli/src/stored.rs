//! What the commands that open a result folder share.

use std::path::{Path, PathBuf};

use fairseat_io::{ReadOptions, Run, RunOptions, TableName, VerifyError};

use crate::{console::Failure, files::TableArgs, progress};

pub(crate) const MOVED: &str =
    "Where an input of a result is now, if it has not moved along with it";

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        let remedy = match error {
            VerifyError::LaterFormat(_) => "Install a later fairseat.",
            VerifyError::NoSuchInput(_) => "Leave it out. The inputs are listed in run.json.",
            VerifyError::NoPolicy { .. } => "Give it with --policy.",
            VerifyError::Changed(_) | VerifyError::NotRepeated(_) => {
                "Run fairseat verify on the folder to see what differs. If an input has moved, give its \
                 place with --market, or with the option that it had."
            }
            _ => "Give a folder that fairseat assign --out wrote.",
        };
        Self::new(error, remedy)
    }
}

/// Where the inputs that only a later round has are now.
#[derive(clap::Args)]
pub(crate) struct MovedRoundArgs {
    /// The result of the round before
    #[arg(long, value_name = "RESULT", help_heading = MOVED)]
    after: Option<PathBuf>,

    /// The file that was given as --responses
    #[arg(long, value_name = "FILE", help_heading = MOVED)]
    responses: Option<PathBuf>,
}

impl MovedRoundArgs {
    /// These places, beside those of the market's files.
    pub(crate) fn beside(&self, read: ReadOptions) -> RunOptions {
        let mut moved = RunOptions::new(read);
        (moved.after, moved.responses) = (self.after.clone(), self.responses.clone());
        moved
    }

    pub(crate) fn is_given(&self) -> bool {
        self.after.is_some() || self.responses.is_some()
    }
}

/// Where any input of a result is now. Its command needs [`as_moved`].
#[derive(clap::Args)]
pub(crate) struct MovedArgs {
    /// The market
    #[arg(long, value_name = "PATH", help_heading = MOVED)]
    market: Option<PathBuf>,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten)]
    round: MovedRoundArgs,
}

impl MovedArgs {
    pub(crate) fn options(&self) -> Result<RunOptions, Failure> {
        self.tables.check_one_policy()?;
        Ok(self.round.beside(self.tables.put_into(ReadOptions::default(), self.market.as_ref())))
    }

    pub(crate) fn read_result(&self, folder: &Path) -> Result<Run, Failure> {
        let moved = self.options()?;
        Ok(progress::during("Repeating the run", || moved.read_result(folder))?)
    }
}

/// Words the flags of the tables for a result.
pub(crate) fn as_moved(flag: clap::Arg) -> clap::Arg {
    match TableName::all()
        .map(TableName::as_str)
        .chain(["policy"])
        .find(|table| flag.get_id() == table)
    {
        Some(table) => {
            flag.help(format!("The file that was given as --{table}")).help_heading(MOVED)
        }
        None => flag,
    }
}
