//! `fairseat explain`: why one student has her seat, and no better one.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use fairseat::{Ledger, Mechanism, StudentId};
use fairseat_io::{ReadOptions, Readers, Run, is_result};

use crate::{
    console::{Failure, say, warn},
    market::{MarketArgs, seeded},
    mechanism::{MechanismArgs, carry_out},
    output::{StyleArgs, to_private_stdout},
    progress,
    stored::{MOVED, MovedRoundArgs},
};

/// Say why a student has this seat and no better one, in words for a letter to the family
#[derive(clap::Args)]
#[command(
    override_usage = "fairseat explain [OPTIONS] <RESULT> <STUDENT>\n       fairseat explain [OPTIONS] [MARKET] <STUDENT>"
)]
#[command(mut_arg("market", |arg| arg.value_name("RESULT|MARKET").help("A folder that assign --out wrote; or a market, with the options that assign was given")))]
// A changed argument moves to the end, so this keeps the two in order.
#[command(mut_arg("student", |arg| arg))]
#[command(mut_arg("seed", |arg| arg.help("The seed of the assignment's lottery; a MARKET with ties needs it")))]
#[command(after_help = "A RESULT is explained as it was stored. No other student is named.\n\n\
    Examples:\n  fairseat explain result 'Mateo Silva'\n  \
    fairseat explain district 'Mateo Silva' --seed 2026 --mechanism da")]
pub(crate) struct Args {
    #[command(flatten)]
    market: MarketArgs,

    /// The student's name or id
    student: Option<OsString>,

    #[command(flatten)]
    mechanism: MechanismArgs,

    #[command(flatten)]
    style: StyleArgs,

    /// The market; for a table, give the option that it had
    #[arg(long = "market", value_name = "PATH", help_heading = MOVED)]
    moved_market: Option<PathBuf>,

    #[command(flatten)]
    moved_round: MovedRoundArgs,
}

pub(crate) fn run(mut args: Args) -> Result<(), Failure> {
    let name = args.market.files.argument_after(args.student.take(), "STUDENT")?;
    let result = args.market.files.options().market.filter(|path| is_result(path));
    let (run, student) = match &result {
        Some(folder) => of_result(&args, folder, &name.to_string_lossy())?,
        None => of_market(&args, &name.to_string_lossy())?,
    };
    let stored = result.map(|folder| folder.join("assignment.csv"));
    let readers = Readers::of(&run.loaded.market).and_of_files(stored);
    let (ledger, style) =
        (progress::during("Explaining", || Ledger::new(&run.outcome)), args.style.style());
    let write =
        |sink| fairseat_io::write_explanation(&ledger, student, &run.loaded.refused, style, sink);
    to_private_stdout("the explanation", &readers, write).map(drop)
}

fn of_result(args: &Args, folder: &Path, name: &str) -> Result<(Run, StudentId), Failure> {
    let (mut others, mut moved) = (args.market.files.options(), ReadOptions::default());
    (moved.market, moved.files) = (args.moved_market.clone(), std::mem::take(&mut others.files));
    (moved.policy, others.market) = (others.policy.take(), None);
    args.market.files.tables.check_one_policy()?;
    if others != ReadOptions::default()
        || args.market.names_a_lottery()
        || args.market.names_consent()
        || args.mechanism.mechanism.is_some()
        || args.mechanism.algorithm.is_some()
        || args.mechanism.waiver.waive_lottery.is_some()
    {
        return Err(Failure::new(
            "a result is explained with its own mechanism, lottery, consent and options for reading",
            "Leave those out. To explain another run, give the market in place of the result.",
        ));
    }
    let run = progress::during("Repeating the run", || {
        args.moved_round.beside(moved).read_result(folder)
    })?;
    run.loaded.warnings.iter().for_each(warn);
    let student = run.loaded.find_student(name).map_err(Failure::Input)?;
    Ok((run, student))
}

fn of_market(args: &Args, name: &str) -> Result<(Run, StudentId), Failure> {
    if args.moved_market.is_some() {
        let remedy = "Give a folder that fairseat assign --out wrote, or leave out --market.";
        return Err(Failure::new("--market says where the market of a result is now", remedy));
    }
    if args.moved_round.is_given() {
        return Err(Failure::new(
            "a later round is explained from its result",
            "Give the folder of that round in place of the market.",
        ));
    }
    let (options, loaded) = (args.mechanism.options(&args.market)?, args.market.read()?);
    let student = loaded.find_student(name).map_err(Failure::Input)?;
    let options = seeded(options, args.market.has_seed() && loaded.market.has_ties())?;
    args.mechanism.waiver.warn_if_idle([&loaded.market])?;
    let run = carry_out(&options, loaded, || {})?;

    let consent = options.consent.rule_name().filter(|_| options.mechanism == Mechanism::Eadam);
    say(format_args!(
        "note: this assumes --mechanism {}{}{}; to explain a stored result, give its folder in place of the market",
        options.mechanism.as_str(),
        consent.map(|rule| format!(" --consent {rule}")).unwrap_or_default(),
        if options.waive_lottery { " --waive-lottery" } else { "" },
    ));
    Ok((run, student))
}
