//! `fairseat lattice`: questions about all legal, or all stable, assignments of a market.

mod count;
mod draw;
mod list;
mod optimize;

use std::io::{self, StdoutLock};

use clap::{Subcommand, ValueEnum};
use fairseat::{AssignmentSet, Lattice};
use fairseat_io::words::{counted, number};

use crate::{
    console::{Failure, say},
    market::MarketArgs,
    output::to_stdout,
    summary::block,
    timings::{Clock, TimingArgs},
};

/// Count, list, optimise or draw all legal assignments, or all stable ones
#[derive(Subcommand)]
#[command(after_help = "Example:\n  fairseat lattice count district --seed 2026")]
pub(crate) enum Command {
    /// The pairs that some assignment of the set uses, as CSV
    #[command(after_help = "Example:\n  fairseat lattice pairs district --seed 2026 > pairs.csv")]
    Pairs(SetArgs),
    Count(count::Args),
    List(list::Args),
    Optimize(optimize::Args),
    /// The rotations and their order, as JSON
    #[command(
        after_help = "Example:\n  fairseat lattice rotations district --seed 2026 > rotations.json"
    )]
    Rotations(SetArgs),
    Draw(draw::Args),
}

/// The options of every `lattice` command.
#[derive(clap::Args)]
pub(crate) struct SetArgs {
    /// Which assignments
    #[arg(long, value_enum, default_value = "legal")]
    set: SetName,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum SetName {
    /// Those that pass a student over only at a school that she has in none of them; consent is not asked
    Legal,
    /// Those that violate nobody's priority
    Stable,
}

/// A lattice, with the clock still in the phase of solving.
struct Loaded {
    lattice: Lattice,
    /// "legal" or "stable".
    set: &'static str,
    lottery: String,
    clock: Clock,
}

impl SetArgs {
    fn load(&self) -> Result<Loaded, Failure> {
        self.market.warn_if_consent_is_given();
        let mut clock = self.timings.start();
        let (market, lottery) = self.market.load()?;
        clock.lap();
        let (set, name) = match self.set {
            SetName::Legal => (AssignmentSet::Legal, "legal"),
            SetName::Stable => (AssignmentSet::Stable, "stable"),
        };
        Ok(Loaded { lattice: Lattice::new(&market, set), set: name, lottery, clock })
    }

    /// Loads the lattice and says its size. That comes first, so that a drawn seed is known also
    /// where long work is stopped.
    fn load_and_describe(&self) -> Result<Loaded, Failure> {
        let loaded = self.load()?;
        let (lattice, market) = (&loaded.lattice, loaded.lattice.market().market());
        let movers = market.students().filter(|&a| lattice.schools_of(a).nth(1).is_some()).count();
        let pairs = format!(
            "{}; more than one school for {}",
            number(lattice.pairs().count()),
            counted(movers, "student")
        );
        let rotations = number(lattice.rotations().len());
        let rows =
            [("Pairs", pairs), ("Rotations", rotations), ("Lottery", loaded.lottery.clone())];
        say(block(&format!("The {} set", loaded.set), market, &rows));
        Ok(loaded)
    }
}

impl Loaded {
    /// Ends the solving, writes the result and reports the timings.
    fn finish(
        mut self,
        what: &str,
        write: impl FnOnce(&Lattice, StdoutLock<'static>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.clock.lap();
        to_stdout(what, |sink| write(&self.lattice, sink))?;
        self.clock.report();
        Ok(())
    }
}

pub(crate) fn run(command: &Command) -> Result<(), Failure> {
    match command {
        Command::Pairs(args) => {
            args.load_and_describe()?.finish("the pairs", fairseat_io::write_pairs)
        }
        Command::Count(args) => count::run(args),
        Command::List(args) => list::run(args),
        Command::Optimize(args) => optimize::run(args),
        Command::Rotations(args) => {
            args.load_and_describe()?.finish("the rotations", fairseat_io::write_rotations)
        }
        Command::Draw(args) => draw::run(args),
    }
}
