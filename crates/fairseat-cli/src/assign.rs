//! `fairseat assign`: a market in, and an assignment or a whole result folder out.

use std::path::{Path, PathBuf};

use fairseat_io::{Existing, Run, WriteError, market_changes, printable, summary::of_mechanism};

use crate::{
    console::{Failure, say},
    market::{MarketArgs, seeded},
    mechanism::{MechanismArgs, carry_out},
    output::print_outcome,
    progress,
    round::{self, RoundArgs},
    timings::TimingArgs,
};

/// Assign students to schools, as CSV on standard output or as a result folder with a report
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fairseat assign district --seed 2026 --out result\n  \
    fairseat assign district --seed 2026 --mechanism da > assignment.csv\n  \
    fairseat assign district --after result --responses responses.csv --out round2")]
pub(crate) struct Args {
    /// Write a folder with the assignment, cutoffs, waitlists, lottery numbers, run record and report
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Replace an earlier result in that folder
    #[arg(long, requires = "out")]
    force: bool,

    /// Copy the inputs into that folder, so that it still verifies after they are edited
    #[arg(long, requires = "out")]
    keep_inputs: bool,

    #[command(flatten)]
    mechanism: MechanismArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    round: RoundArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let options = args.mechanism.over(&args.market, args.round.options(&args.market)?)?;
    let mut clock = args.timings.start();
    let (loaded, is_seed_new) = (round::read(&args.market, &options)?, options.seed.is_none());
    args.mechanism.waiver.warn_if_idle([&loaded.market])?;
    let run = carry_out(&seeded(options, loaded.market.has_ties())?, loaded, || clock.lap())?;
    clock.lap();

    let (summary, written) = match &args.out {
        Some(folder) => {
            let (written, summary) =
                rayon::join(|| write_folder(&run, folder, args), || run.outcome.summary());
            (summary, Some(written?))
        }
        None => (print_outcome(&run.outcome)?, None),
    };
    say(of_mechanism(&run.outcome, &summary, is_seed_new));
    market_changes(&run.loaded)
        .into_iter()
        .for_each(|line| say(format_args!("  Market        {line}")));
    run.loaded
        .unused_columns()
        .into_iter()
        .for_each(|line| say(format_args!("  Not used      {line}")));
    written.into_iter().for_each(say);
    clock.report();
    Ok(())
}

/// Also says in words what was written.
fn write_folder(run: &Run, folder: &Path, args: &Args) -> Result<String, Failure> {
    let existing = if args.force { Existing::Replace } else { Existing::Refuse };
    let write = || match args.keep_inputs {
        true => fairseat_io::write_result_with_inputs(&run.loaded, &run.outcome, folder, existing),
        false => fairseat_io::write_result(&run.loaded, &run.outcome, folder, existing),
    };
    let digest = progress::during("Writing", write).map_err(|error| {
        let remedy = match error {
            WriteError::Exists { .. } => {
                "Choose another --out, or replace that result with --force."
            }
            WriteError::NotAResult { .. } => {
                "Give the result a folder of its own. Other files are never replaced."
            }
            WriteError::IsInput { .. } => "Choose another --out. An input is never replaced.",
            WriteError::IsEarlierRound { .. } => {
                "Give this round a folder of its own, beside that one."
            }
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
