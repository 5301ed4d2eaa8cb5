//! `fairseat legalize`: the legal subinstance G_L, written as a folder of standard tables.

use fairseat_io::{summary::titled, words::counted};

use crate::{
    console::{Failure, say},
    market::{MarketArgs, refuse_process},
    output::OutArgs,
    progress,
    timings::TimingArgs,
};

/// Write the market whose stable assignments are the legal assignments of this one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat legalize district --seed 2026 --out district-legal")]
pub(crate) struct Args {
    #[command(flatten)]
    out: OutArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    args.market.warn_if_consent_is_given();
    let mut clock = args.timings.start();
    let loaded = args.market.read()?;
    refuse_process(&loaded.market, "legalize", true)?;
    let (market, lottery) = args.market.break_ties(&loaded.market)?;
    clock.lap();
    let legalized = progress::during("Solving", || fairseat::legalize(&market));
    clock.lap();

    args.out.write_tables(legalized.market(), &loaded.tables)?;
    let removed = market.market().application_count() - legalized.market().application_count();
    let removed = format!("{} that no legal assignment uses", counted(removed, "application"));
    let caution = "on this folder, summaries and objectives count only the choices that remain";
    let rows = [("Left out", removed), ("Note", caution.into()), ("Lottery", lottery)];
    let title = format!("Wrote {}", args.out.shown());
    say(titled(&title, legalized.market(), &rows));
    clock.report();
    Ok(())
}
