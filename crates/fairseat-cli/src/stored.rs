//! What the commands that open a result folder share.

use std::path::PathBuf;

use fairseat_io::{ReadOptions, RunOptions, VerifyError};

use crate::console::Failure;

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
