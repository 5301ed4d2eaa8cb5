//! `fairseat compare`: the mechanisms side by side.

use fairseat::Mechanism;
use fairseat_io::{Readers, summary::titled, words::counted};

use crate::{
    console::{Failure, say},
    market::MarketArgs,
    output::{StyleArgs, to_private_stdout},
};

/// Set all mechanisms side by side, on one lottery
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat compare district --seed 2026 --consent all")]
pub(crate) struct Args {
    #[command(flatten)]
    style: StyleArgs,

    #[command(flatten)]
    market: MarketArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let (market, lottery) = args.market.load()?;
    let comparison =
        fairseat::compare(&market, &args.market.options().consent_in(market.market())?)?;
    to_private_stdout("the comparison", &Readers::of(market.market()), |sink| {
        fairseat_io::write_comparison(&comparison, args.style.style(), sink)
    })?;

    let eadam = comparison.summaries.iter().find(|(mechanism, _)| *mechanism == Mechanism::Eadam);
    let consent = match eadam.map_or(0, |(_, summary)| summary.consenting) {
        0 => "nobody consents, so eadam is da; legal is what it gives if all do".into(),
        consenting => format!("{}; only eadam asks", counted(consenting, "student")),
    };
    let caution = "all get the same lists, though families would give others to boston";
    let mut rows = vec![("Consent", consent), ("Note", caution.into())];
    rows.extend(comparison.refused.iter().map(|(_, reason)| ("Left out", reason.to_string())));
    rows.push(("Lottery", lottery));
    say(titled("Compared", market.market(), &rows));
    Ok(())
}
