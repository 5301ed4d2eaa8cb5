//! `fairseat compare`: the mechanisms side by side, or two policies.

use fairseat::Mechanism;
use fairseat_io::{Readers, summary::titled, words::counted};

use crate::{
    compare_policies::{self, PolicyArgs},
    console::{Failure, say},
    market::MarketArgs,
    output::{StyleArgs, to_private_stdout},
    progress,
};

/// Set all mechanisms side by side; or with --policy twice, show who gains and who loses by a change of rules
#[derive(clap::Args)]
#[command(mut_arg("policy", |arg| arg.help("The district's rules; give it twice for the present ones and then the new [default: policy.toml in the market's folder]")))]
#[command(after_help = "Examples:\n  fairseat compare district --seed 2026 --consent all\n  \
    fairseat compare district --policy now.toml --policy new.toml --by zone --html change.html")]
pub(crate) struct Args {
    #[command(flatten)]
    style: StyleArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    policies: PolicyArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if args.market.files.tables.policy.len() > 1 || args.policies.are_given() {
        return compare_policies::run(&args.policies, &args.market, args.style.style());
    }
    let (market, lottery) = args.market.load()?;
    let consent = args.market.options().consent_in(market.market())?;
    let comparison = progress::during("Comparing", || fairseat::compare(&market, &consent))?;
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
    let waiving = "waive-lottery is eadam with --waive-lottery: a lottery number is no right";
    rows.extend(comparison.waiving_lottery.as_ref().map(|_| ("", waiving.into())));
    rows.extend(comparison.refused.iter().map(|(_, reason)| ("Left out", reason.to_string())));
    rows.push(("Lottery", lottery));
    say(titled("Compared", market.market(), &rows));
    Ok(())
}
