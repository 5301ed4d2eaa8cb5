//! `fairseat explain`: why one student has her seat, and no better one.

use std::ffi::OsString;

use fairseat::Ledger;

use crate::{
    console::Failure,
    market::MarketArgs,
    mechanism::{MechanismArgs, solve},
    output::{StyleArgs, to_stdout},
};

/// Say why a student has this seat and no better one, in words for a letter to the family
#[derive(clap::Args)]
#[command(override_usage = "fairseat explain [OPTIONS] [MARKET] <STUDENT>")]
#[command(mut_arg("seed", |arg| arg.help("The seed of the assignment's lottery; a market with ties needs it")))]
#[command(after_help = "Give the options that assign was given. No other student is named.\n\n\
    Example:\n  fairseat explain district 'Mateo Silva' --seed 2026")]
pub(crate) struct Args {
    #[command(flatten)]
    market: MarketArgs,

    /// The student's name or id
    student: Option<OsString>,

    #[command(flatten)]
    mechanism: MechanismArgs,

    #[command(flatten)]
    style: StyleArgs,
}

pub(crate) fn run(mut args: Args) -> Result<(), Failure> {
    let name = args.market.files.argument_after(args.student, "STUDENT")?;
    let (options, loaded) = (args.mechanism.options(&args.market)?, args.market.read()?);
    let student = loaded.find_student(&name.to_string_lossy()).map_err(Failure::Input)?;
    if loaded.market.has_ties() && !args.market.has_seed() {
        let remedy = "Give the --seed of the assignment. A result folder has it in run.json.";
        return Err(Failure::new(
            "the market has ties, and a new lottery would explain another assignment",
            remedy,
        ));
    }
    let outcome = solve(&args.market.break_ties(&loaded.market)?.0, &options)?;
    let (ledger, style) = (Ledger::new(&outcome), args.style.style());
    let write =
        |sink| fairseat_io::write_explanation(&ledger, student, &loaded.refused, style, sink);
    to_stdout("the explanation", write).map(drop)
}
