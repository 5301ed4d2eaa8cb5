//! `fairseat workbook`: a result's tables for a spreadsheet.

use std::path::PathBuf;

use fairseat_io::{Existing, Format, WriteError, write_result_workbook};

use crate::{console::Failure, progress, stored::MovedArgs};

/// Write a result's tables as one workbook, in which ids such as 007 stay text
#[derive(clap::Args)]
#[command(mut_args = crate::stored::as_moved)]
#[command(after_help = "Example:\n  fairseat workbook result --out result.xlsx")]
pub(crate) struct Args {
    /// A folder that assign --out wrote
    #[arg(value_name = "RESULT")]
    folder: PathBuf,

    /// The workbook, whose name ends in .xlsx
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// Replace a file that is already there
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    moved: MovedArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if Format::of_path(&args.out) != Some(Format::Workbook) {
        return Err(Failure::new(
            "--out does not end in .xlsx",
            "Give it that ending, which a spreadsheet needs.",
        ));
    }
    let (run, existing) = (
        args.moved.read_result(&args.folder)?,
        if args.force { Existing::Replace } else { Existing::Refuse },
    );
    progress::during("Writing", || {
        write_result_workbook(&run.loaded, &run.outcome, &args.out, existing)
    })
    .map_err(|error| {
        let remedy = match error {
            WriteError::Exists { .. } => "Choose another --out, or replace it with --force.",
            WriteError::IsInput { .. } => "Choose another --out. An input is never replaced.",
            _ => "Choose a place that you may write to, on a disk with room.",
        };
        Failure::new(error, remedy)
    })
}
