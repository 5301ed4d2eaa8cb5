//! `fairseat check`: the verdicts on any assignment.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use fairseat::{Assignment, Finding};
use fairseat_io::{Readers, Role, RunOptions, is_result};

use crate::{
    console::{Failure, say, warn},
    market::{MarketArgs, seeded},
    mechanism::WaiverArgs,
    output::{StyleArgs, to_private_stdout},
    progress,
    round::{self, RoundArgs},
};

/// Say whether any assignment is feasible, stable, legal and efficient, and respects consent
#[derive(clap::Args)]
#[command(
    override_usage = "fairseat check [OPTIONS] [MARKET] <ASSIGNMENT>\n       fairseat check [OPTIONS] <RESULT>"
)]
#[command(mut_arg("seed", |arg| arg.help("The seed of the assignment's lottery [default: none, and only strict violations count]")))]
#[command(mut_arg("waive_lottery", |arg| arg.help("Count only a lower class of priority as a violation, and no lottery number")))]
#[command(
    after_help = "It exits 1 if the assignment is infeasible, violates the priority of a student who \
    does not consent, or lacks a seat that a policy's twins or fallback give. A RESULT is checked with its own \
    lottery and consent, as is the assignment.csv of a later round.\n\nExamples:\n  fairseat check district assignment.csv --seed 2026\n  fairseat check result"
)]
pub(crate) struct Args {
    #[command(flatten)]
    market: MarketArgs,

    /// A table with the columns student and school; a blank school is no seat
    assignment: Option<OsString>,

    /// The header of the assignment's student or school column, such as school=Placement; may be repeated
    #[arg(long, value_name = "ROLE=HEADER", value_parser = Role::with_header)]
    assignment_column: Vec<(Role, String)>,

    #[command(flatten)]
    waiver: WaiverArgs,

    #[command(flatten)]
    round: RoundArgs,

    #[command(flatten)]
    style: StyleArgs,
}

const ASSIGNMENT: &str = "assignment.csv";

/// The assignment's file, and the run that it is held to.
fn subject(args: &mut Args) -> Result<(PathBuf, RunOptions), Failure> {
    let mut read = args.market.files.options();
    if let Some(folder) = read
        .market
        .take_if(|path| args.assignment.is_none() && args.round.after.is_none() && is_result(path))
    {
        return Ok((folder.join(ASSIGNMENT), RunOptions::of_result(&folder, read)?));
    }
    let mut path =
        PathBuf::from(args.market.files.argument_after(args.assignment.take(), "ASSIGNMENT")?);
    let is_folder = is_result(&path);
    path.extend(is_folder.then_some(ASSIGNMENT));
    let folder =
        path.parent().map(|own| if own.as_os_str().is_empty() { Path::new(".") } else { own });
    let stored = folder
        .filter(|&own| path.ends_with(ASSIGNMENT) && args.round.after.is_none() && is_result(own));
    let options = match stored
        .map(|folder| RunOptions::of_result(folder, args.market.files.options()))
    {
        Some(stored) if is_folder || stored.as_ref().is_ok_and(|own| own.after.is_some()) => {
            say(
                "note: the assignment is checked with the settings of the run that its folder records",
            );
            stored?
        }
        _ => args.round.options(&args.market)?,
    };
    Ok((path, options))
}

pub(crate) fn run(mut args: Args) -> Result<(), Failure> {
    let (path, run) = subject(&mut args)?;
    let run = args.waiver.over(args.market.over(run));
    if args.market.names_a_lottery() && run.seed.is_none() {
        return Err(Failure::new(
            "--tie-break needs --seed here",
            "Give the seed of the assignment's lottery.",
        ));
    }
    let (market, mut options) = (round::read(&args.market, &run)?.market.clone(), run.read.clone());
    if args.assignment_column.iter().any(|(role, _)| !matches!(role, Role::Student | Role::School))
    {
        return Err(Failure::new(
            "an assignment has only the roles student and school",
            "Leave the other out.",
        ));
    }
    options.columns.splice(..0, args.assignment_column);
    let readers = Readers::of(&market).and_of_files([&path]);
    let given = progress::during("Reading the assignment", || options.read_pairs(&market, path))
        .map_err(Failure::Input)?;
    given.warnings.iter().for_each(warn);
    args.waiver.warn_if_idle([&market])?;
    let run = seeded(run.clone(), run.seed.is_some() && market.has_ties())?;
    let found = match Assignment::from_pairs(&market, given.pairs) {
        Err(fault) => Err(fault),
        Ok(assignment) => progress::during("Checking", || run.check(&market, &assignment))?,
    };
    to_private_stdout("the findings", &readers, |sink| {
        fairseat_io::write_check(&market, found.as_ref(), args.style.style(), sink)
    })?;
    if found.as_ref().is_ok_and(|check| check.has_ties && !check.waives_lottery) {
        say(
            "note: ties remain, so only strict violations count; give --seed to check against a lottery",
        );
    }
    match found {
        Ok(check) if check.respects_consent == Finding::Yes && check.complete == Finding::Yes => {
            Ok(())
        }
        _ => Err(Failure::Fault),
    }
}
