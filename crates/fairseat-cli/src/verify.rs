//! `fairseat verify`: whether a result folder is as recorded, and its run gives it again.

use std::{io::Write, path::PathBuf};

use fairseat_io::{FileState, ReadOptions, TableName, VerifyError, printable};

use crate::{
    console::{Failure, say},
    output::to_stdout,
};

const HEADING: &str = "Where an input is now, if it has not moved along with the result";

/// Repeat the run of a result folder, and say whether its inputs and outputs still match
#[derive(clap::Args)]
#[command(
    after_help = "It exits 1 if anything differs or is missing.\n\nExamples:\n  fairseat verify result\n  \
    fairseat verify result --market archive/district"
)]
pub(crate) struct Args {
    /// A folder that assign --out wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The published SHA-256 digest of run.json; without it, the record itself is taken on trust
    #[arg(long, value_name = "SHA256")]
    expect: Option<String>,

    /// The market
    #[arg(long, value_name = "PATH", help_heading = HEADING)]
    market: Option<PathBuf>,

    /// The file that was given as --schools
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    schools: Option<PathBuf>,

    /// The file that was given as --applications
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    applications: Option<PathBuf>,

    /// The file that was given as --students
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    students: Option<PathBuf>,

    /// The file that was given as --priorities
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    priorities: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut moved = ReadOptions::default();
    moved.market.clone_from(&args.market);
    for (table, path) in [
        (TableName::Schools, &args.schools),
        (TableName::Students, &args.students),
        (TableName::Applications, &args.applications),
        (TableName::Priorities, &args.priorities),
    ] {
        moved.files.extend(path.clone().map(|path| (table, path)));
    }
    let found = fairseat_io::verify(&args.folder, &moved).map_err(|error| {
        let remedy = match error {
            VerifyError::LaterFormat(_) => "Install a later fairseat.",
            VerifyError::NoSuchInput(_) => "Leave it out. The inputs are listed in run.json.",
            _ => "Give a folder that fairseat assign --out wrote.",
        };
        Failure::new(error, remedy)
    })?;
    if let Some(expected) =
        args.expect.as_ref().filter(|digest| !digest.eq_ignore_ascii_case(&found.record_sha256))
    {
        let (digest, expected) = (&found.record_sha256, printable(expected));
        let words = format!("Record  has the SHA-256 {digest}, and NOT {expected}\nNot verified.");
        return to_stdout("the findings", |mut sink| writeln!(sink, "{words}"))
            .and(Err(Failure::Fault));
    }
    to_stdout("the findings", |mut sink| writeln!(sink, "{found}"))?;
    if args.expect.is_none() && found.is_intact() {
        say(
            "note: to show that the record itself is the original, give its published digest with --expect",
        );
    }
    if found.inputs.iter().any(|input| input.state != FileState::Same) {
        say(
            "help: If an input has moved, give its place with --market, or with the option that it had.",
        );
    }
    if found.is_intact() { Ok(()) } else { Err(Failure::Fault) }
}
