//! `fairseat assign`: a market in, and an assignment or a whole result folder out.

use std::path::{Path, PathBuf};

use fairseat_io::{Existing, Run, WriteError, printable, summary::of_mechanism};

use crate::{
    console::{Failure, say},
    market::{MarketArgs, seeded},
    mechanism::{MechanismArgs, carry_out},
    output::write_outcome,
    progress,
    timings::TimingArgs,
};

/// Assign students to schools, as CSV on standard output or as a result folder with a report
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fairseat assign district --seed 2026 --out result\n  \
    fairseat assign district --seed 2026 --mechanism da > assignment.csv")]
pub(crate) struct Args {
    /// Write a folder with the assignment, cutoffs, waitlists, lottery numbers, run record and report
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace an earlier result in that folder
    #[arg(long, requires = "out")]
    force: bool,

    #[command(flatten)]
    mechanism: MechanismArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let options = args.mechanism.options(&args.market)?;
    let mut clock = args.timings.start();
    let loaded = args.market.read()?;
    let run = carry_out(&seeded(options, loaded.market.has_ties())?, loaded, || clock.lap())?;
    clock.lap();

    let (summary, written) = match &args.out {
        Some(folder) => (run.outcome.summary(), Some(write_folder(&run, folder, args.force)?)),
        None => (write_outcome(&run.outcome)?, None),
    };
    say(of_mechanism(&run.outcome, &summary, !args.market.has_seed()));
    run.loaded
        .unused_columns()
        .into_iter()
        .for_each(|line| say(format_args!("  Not used      {line}")));
    written.into_iter().for_each(say);
    clock.report();
    Ok(())
}

/// Also says in words what was written.
fn write_folder(run: &Run, folder: &Path, force: bool) -> Result<String, Failure> {
    let existing = if force { Existing::Replace } else { Existing::Refuse };
    let write = || fairseat_io::write_result(&run.loaded, &run.outcome, folder, existing);
    let digest = progress::during("Writing", write).map_err(|error| {
        let remedy = match error {
            WriteError::Exists { .. } => {
                "Choose another --out, or replace that result with --force."
            }
            WriteError::NotAResult { .. } => {
                "Give the result a folder of its own. Other files are never replaced."
            }
            WriteError::IsInput { .. } => "Choose another --out. An input is never replaced.",
            WriteError::Input { .. } => {
                "Save the input as a file that stays as it is, and run the command again."
            }
            _ => "Choose a new folder in a place that you may write to, on a disk with room.",
        };
        Failure::new(error, remedy)
    })?;
    let report = printable(&folder.join("report.html").to_string_lossy());
    Ok(format!("  Record        run.json has the SHA-256 {digest}\n  Report        {report}"))
}
