//! The options of a later round, for the commands that take one.

use std::{path::PathBuf, sync::Arc};

use fairseat::{Late, Response, RoundError};
use fairseat_io::{LoadedMarket, Role, RunOptions, named::one_of};

use crate::{
    console::{Failure, warn},
    market::MarketArgs,
    progress,
};

const HEADING: &str = "A later round";

#[derive(clap::Args)]
pub(crate) struct RoundArgs {
    /// The result of the round before, whose offers are kept; its settings, seed and policy hold unless others are given
    #[arg(long, value_name = "RESULT", help_heading = HEADING)]
    pub(crate) after: Option<PathBuf>,

    /// A table with the columns student and response: accept, wait, decline or withdraw
    #[arg(long, value_name = "FILE", requires = "after", help_heading = HEADING)]
    responses: Option<PathBuf>,

    /// The header of their student, response or school column, such as response=Answer; may be repeated
    #[arg(long, value_name = "ROLE=HEADER", requires = "responses", value_parser = Role::with_header, help_heading = HEADING)]
    response_column: Vec<(Role, String)>,

    /// The response of a student without one [default: wait]
    #[arg(long, value_name = "RESPONSE", requires = "after", value_parser = one_of(&RESPONSES), help_heading = HEADING)]
    no_response: Option<Response>,

    /// Where new students stand; they need it unless the policy orders by late
    #[arg(long, value_name = "RULE", requires = "after", value_parser = one_of(&LATE), help_heading = HEADING)]
    late: Option<Late>,
}

const RESPONSES: [(Response, &str); 4] = [
    (Response::Wait, "She keeps her offer, and waits for her higher choices"),
    (Response::Accept, "She keeps her offer, and drops her higher choices"),
    (Response::Decline, "She gives up her offer, and waits for her higher choices"),
    (Response::Withdraw, "She gives up both, also if she has no offer"),
];

const LATE: [(Late, &str); 2] = [
    (Late::Last, "Behind all who applied earlier"),
    (Late::Equal, "Where they would have stood in the first round"),
];

impl RoundArgs {
    /// The run before any flags for the mechanism, the lottery and consent: that of the round before, or else the default.
    pub(crate) fn options(&self, market: &MarketArgs) -> Result<RunOptions, Failure> {
        let Some(result) = &self.after else { return Ok(RunOptions::new(market.files.options())) };
        let mut options = RunOptions::after(result, market.files.options())?;
        (options.responses, options.no_response, options.late) =
            (self.responses.clone(), self.no_response, self.late);
        options.response_columns.clone_from(&self.response_column);
        Ok(options)
    }
}

/// Reads the market, puts it into the round that the options describe, and gives the warnings about both.
pub(crate) fn read(
    market: &MarketArgs,
    options: &RunOptions,
) -> Result<Arc<LoadedMarket>, Failure> {
    let given = market.read_with(&options.read)?;
    let count = given.warnings.len();
    let loaded = progress::during("Reading the round before", || options.open_round(given.into()))?;
    loaded.warnings[count..].iter().for_each(warn);
    Ok(loaded)
}

pub(crate) fn remedy(error: &RoundError) -> &'static str {
    match error {
        RoundError::ClosedSchool { .. } => {
            "An offer is never taken back in silence. Give each student there the response decline or withdraw, or put the school back."
        }
        RoundError::OtherStage { .. } => {
            "Give her the response decline, or put her list back in that stage."
        }
        RoundError::LateUndecided(_) => {
            "Give --late last to put them behind all others, or --late equal to treat them alike."
        }
        _ => "See the command's --help.",
    }
}
