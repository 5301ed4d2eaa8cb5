//! `fairseat digest`: one digest of a run's inputs and settings, to publish before its seed is drawn.

use std::io::Write;

use crate::{
    console::{Failure, say, stop_if_strict, warn},
    market::MarketArgs,
    mechanism::MechanismArgs,
    output::to_stdout,
    progress,
    round::{self, RoundArgs},
};

/// Print one digest of the inputs, the policy and the options, to publish before the seed is drawn
#[derive(clap::Args)]
#[command(mut_arg("seed", |arg| arg.hide(true)))]
#[command(
    after_help = "Give it all options of the later assign but --seed and --out.\n\nExample:\n  fairseat digest district\n  \
    fairseat assign district --seed 4166235124 --keep-inputs --out result\n  fairseat verify result --expect-inputs DIGEST"
)]
pub(crate) struct Args {
    #[command(flatten)]
    mechanism: MechanismArgs,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    round: RoundArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if args.market.has_seed() {
        warn("--seed has no effect here: the digest leaves the seed out");
        stop_if_strict()?;
    }
    let options = args.mechanism.over(&args.market, args.round.options(&args.market)?)?;
    let loaded = round::read(&args.market, &options)?;
    let digest = progress::during("Digesting", || options.inputs_digest(&loaded))?;
    to_stdout("the digest", |mut sink| writeln!(sink, "{digest}"))?;
    say(
        "Publish this before the seed is drawn. Any change to an input or an option gives another digest.",
    );
    Ok(())
}
