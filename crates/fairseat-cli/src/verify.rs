//! `fairseat verify`: whether a result folder is as recorded, and its run gives it again.

use std::path::PathBuf;

use fairseat_io::{FileState, Verification};

use crate::{
    console::{Failure, say},
    output::{StyleArgs, to_stdout},
    progress,
    stored::{MovedArgs, as_moved},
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

    /// The digest that fairseat digest gave, as published before the seed was drawn
    #[arg(long, value_name = "SHA256")]
    expect_inputs: Option<String>,

    #[command(flatten)]
    style: StyleArgs,

    #[command(flatten)]
    moved: MovedArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let moved = args.moved.options()?;
    let found = progress::during("Verifying", || moved.verify(&args.folder))?;
    let found = args.expect.iter().fold(found, Verification::expecting_record);
    let found = args.expect_inputs.iter().fold(found, Verification::expecting_inputs);
    to_stdout("the findings", |sink| {
        fairseat_io::write_verification(&found, args.style.style(), sink)
    })?;
    if args.expect.is_none() && found.is_verified() {
        say(
            "note: to show that the record itself is the original, give its published digest with --expect",
        );
    }
    if found.inputs.iter().any(|input| input.state != FileState::Same) {
        say(
            "help: If an input has moved, give its place with --market, or with the option that it had.",
        );
    }
    if found.is_verified() { Ok(()) } else { Err(Failure::Fault) }
}
