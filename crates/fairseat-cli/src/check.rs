//! `fairseat check`: the verdicts on any assignment.

use std::ffi::OsString;

use fairseat::{Assignment, Finding};
use fairseat_io::{Readers, Role};

use crate::{
    console::{Failure, say, warn},
    market::MarketArgs,
    output::{StyleArgs, to_private_stdout},
    progress,
};

/// Say whether any assignment is feasible, stable, legal and efficient, and respects consent
#[derive(clap::Args)]
#[command(override_usage = "fairseat check [OPTIONS] [MARKET] <ASSIGNMENT>")]
#[command(mut_arg("seed", |arg| arg.help("The seed of the assignment's lottery [default: none, and only strict violations count]")))]
#[command(
    after_help = "It exits 1 if the assignment is infeasible, violates the priority of a student who \
    does not consent, or lacks a seat that a policy's twins or fallback give.\n\nExample:\n  fairseat check district assignment.csv --seed 2026"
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
    style: StyleArgs,
}

pub(crate) fn run(mut args: Args) -> Result<(), Failure> {
    let path = args.market.files.argument_after(args.assignment, "ASSIGNMENT")?;
    if args.market.names_a_lottery() && !args.market.has_seed() {
        return Err(Failure::new(
            "--tie-break needs --seed here",
            "Give the seed of the assignment's lottery.",
        ));
    }
    let market = args.market.read()?.market;
    let mut options = args.market.files.options();
    if args.assignment_column.iter().any(|(role, _)| !matches!(role, Role::Student | Role::School))
    {
        return Err(Failure::new(
            "an assignment has only the roles student and school",
            "Leave the other out.",
        ));
    }
    options.columns.splice(..0, args.assignment_column);
    let readers = Readers::of(&market).and_of_files([&path]);
    let given = options.read_pairs(&market, path).map_err(Failure::Input)?;
    given.warnings.iter().for_each(warn);
    let consent = args.market.options().consent_in(&market)?;
    let found = match Assignment::from_pairs(&market, given.pairs) {
        Err(fault) => Err(fault),
        Ok(assignment) => {
            let strict =
                args.market.has_seed().then(|| args.market.break_ties(&market)).transpose()?;
            let found = progress::during("Checking", || match strict {
                Some((strict, _)) => strict.check(&assignment, &consent),
                None => market.check(&assignment, &consent),
            });
            found.map_or_else(
                |error| error.as_infeasible(&assignment).map(Err),
                |check| Ok(Ok(check)),
            )?
        }
    };
    to_private_stdout("the findings", &readers, |sink| {
        fairseat_io::write_check(&market, found.as_ref(), args.style.style(), sink)
    })?;
    if found.as_ref().is_ok_and(|check| check.has_ties) {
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
