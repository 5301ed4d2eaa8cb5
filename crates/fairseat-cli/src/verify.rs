//! `fairseat verify`: whether a result folder is as recorded, and its run gives it again.

use std::path::PathBuf;

use fairseat_io::{FileState, ReadOptions, TableName};

use crate::{
    console::{Failure, say},
    files::TableArgs,
    output::{StyleArgs, to_stdout},
    stored::{MOVED, MovedRoundArgs},
};

/// Repeat the run of a result folder, and say whether its inputs and outputs still match
#[derive(clap::Args)]
#[command(mut_args = as_moved)]
#[command(
    after_help = "For a later round it also verifies each round before. It exits 1 if anything differs or is missing.\n\nExamples:\n  fairseat verify result\n  \
    fairseat verify result --market archive/district"
)]
pub(crate) struct Args {
    /// A folder that assign --out wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The published SHA-256 digest of run.json; without it, the record itself is taken on trust
    #[arg(long, value_name = "SHA256")]
    expect: Option<String>,

    #[command(flatten)]
    style: StyleArgs,

    /// The market
    #[arg(long, value_name = "PATH", help_heading = MOVED)]
    market: Option<PathBuf>,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten)]
    round: MovedRoundArgs,
}

fn as_moved(flag: clap::Arg) -> clap::Arg {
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

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    args.tables.check_one_policy()?;
    let moved = args.tables.put_into(ReadOptions::default(), args.market.as_ref());
    let (found, expected) =
        (args.round.beside(moved).verify(&args.folder)?, args.expect.as_deref());
    to_stdout("the findings", |sink| {
        fairseat_io::write_verification(&found, expected, args.style.style(), sink)
    })?;
    if expected.is_none() && found.is_intact() {
        say(
            "note: to show that the record itself is the original, give its published digest with --expect",
        );
    }
    if found.inputs.iter().any(|input| input.state != FileState::Same) {
        say(
            "help: If an input has moved, give its place with --market, or with the option that it had.",
        );
    }
    if found.is_verified(expected) { Ok(()) } else { Err(Failure::Fault) }
}
