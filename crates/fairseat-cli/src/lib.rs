//! The `fairseat` command. Data goes to standard output and all else to standard error. It exits 0
//! on success, 1 where `check` or `verify` finds a fault, 2 on bad input, bad usage or a failed write,
//! and 3 where a count is over its budget.

mod app;
mod assign;
mod check;
mod compare;
mod compare_policies;
mod completions;
mod console;
mod convert;
mod curve;
mod digest;
mod explain;
mod files;
mod generate;
mod lattice;
mod legalize;
mod letters;
mod market;
mod mechanism;
mod output;
mod progress;
mod round;
mod schema;
mod simulate;
mod stored;
mod timings;
mod validate;
mod verify;
mod workbook;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use console::Failure;

/// Assigns students to schools: deferred acceptance, EADAM with consent and legal assignments
#[derive(Parser)]
#[command(name = "fairseat", bin_name = "fairseat", version, max_term_width = 100)]
#[command(
    after_help = "Examples:\n  fairseat app\n  fairseat assign district --seed 2026 --out result"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Use at most N threads; results never depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    App(app::Args),
    Assign(assign::Args),
    Explain(explain::Args),
    Letters(letters::Args),
    Workbook(workbook::Args),
    Digest(digest::Args),
    Check(check::Args),
    Verify(verify::Args),
    Compare(compare::Args),
    Simulate(simulate::Args),
    Validate(validate::Args),
    Convert(convert::Args),
    Legalize(legalize::Args),
    #[command(subcommand)]
    Lattice(lattice::Command),
    Generate(generate::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

/// Runs the command on its arguments, of which the first is its own name, and gives its exit code.
/// A process can do so once. It is here for the Python package, and is no stable interface.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = Cli::command().get_matches_from(arguments);
    let innermost = std::iter::successors(Some(&matches), |own| Some(own.subcommand()?.1)).last();
    console::set_strict(
        innermost.is_some_and(|own| matches!(own.try_get_one("strict"), Ok(Some(&true)))),
    );
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    run(cli).and_then(|()| console::stop_if_strict()).map_or_else(
        |failure| {
            failure.report();
            failure.exit_code()
        },
        |()| 0,
    )
}

fn run(cli: Cli) -> Result<(), Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = cli.threads.map_or(cores, |most| cores.min(most.into()));
    // The app's own thread waits for requests, and so can do none of the work.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let pool =
        if matches!(cli.command, Command::App(_)) { pool } else { pool.use_current_thread() };
    pool.build_global().map_err(|error| {
        Failure::new(format!("cannot start {threads} threads: {error}"), "Try --threads 1.")
    })?;
    match cli.command {
        Command::Assign(args) => assign::run(&args),
        Command::Explain(args) => explain::run(args),
        Command::App(args) => app::run(&args),
        Command::Letters(args) => letters::run(&args),
        Command::Workbook(args) => workbook::run(&args),
        Command::Digest(args) => digest::run(&args),
        Command::Check(args) => check::run(args),
        Command::Verify(args) => verify::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
        Command::Schema(_) => schema::run(),
        Command::Validate(args) => validate::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Legalize(args) => legalize::run(&args),
        Command::Lattice(command) => lattice::run(&command),
        Command::Generate(args) => generate::run(&args),
    }
}
