//! `fairseat legalize`: the legal subinstance G_L, written as a folder of standard tables.

use std::{fs, path::Path};

use crate::{
    console::{Failure, counted, say},
    market::MarketArgs,
    output::FolderArgs,
    summary::block,
    timings::TimingArgs,
};

/// Write the market whose stable assignments are the legal assignments of this one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat legalize district --seed 2026 --out district-legal")]
pub(crate) struct Args {
    #[command(flatten)]
    folder: FolderArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    args.market.warn_if_consent_is_given();
    let mut clock = args.timings.start();
    let (market, lottery) = args.market.load()?;
    clock.lap();
    let legalized = fairseat::legalize(&market);
    clock.lap();

    if holds_files_of(args.folder.path(), args.market.folder()) {
        let message = format!("{} holds the market that is being read", args.folder.shown());
        return Err(Failure::new(message, "Choose another folder. An input is never replaced."));
    }
    args.folder.write(legalized.market())?;
    let removed = market.market().application_count() - legalized.market().application_count();
    let removed = format!("{} that no legal assignment uses", counted(removed, "application"));
    let caution = "on this folder, summaries and objectives count only the choices that remain";
    let rows = [("Left out", removed), ("Note", caution.into()), ("Lottery", lottery)];
    let title = format!("Wrote {}", args.folder.shown());
    say(block(&title, legalized.market(), &rows));
    clock.report();
    Ok(())
}

/// Whether any file of the `market` folder lies in `out`, under whatever name or link. It makes
/// `out` if need be.
fn holds_files_of(out: &Path, market: &Path) -> bool {
    // A path such as `new/..` resolves only once it exists. If this fails, writing will say why.
    let _ = fs::create_dir_all(out);
    let (Ok(out), Ok(entries)) = (out.canonicalize(), fs::read_dir(market)) else { return false };
    let mut files = entries.flatten().filter_map(|entry| entry.path().canonicalize().ok());
    market.canonicalize().is_ok_and(|market| market == out)
        || files.any(|file| file.is_file() && file.parent() == Some(&out))
}
