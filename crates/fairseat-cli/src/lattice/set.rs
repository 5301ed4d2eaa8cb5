//! The options and the first steps that all `lattice` commands share.

use std::io::{self, StdoutLock};

use clap::ValueEnum;
use fairseat::{AssignmentSet, Lattice};
use fairseat_io::{
    Readers,
    summary::titled,
    words::{counted, number},
};

use crate::{
    console::{Failure, say},
    market::{MarketArgs, refuse_process},
    output::to_private_stdout,
    progress,
    timings::{Clock, TimingArgs},
};

/// The options of every `lattice` command.
#[derive(clap::Args)]
pub(crate) struct SetArgs {
    /// Which assignments
    #[arg(long, value_enum, default_value = "legal")]
    set: SetName,

    #[command(flatten)]
    pub(super) market: MarketArgs,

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
pub(super) struct Loaded {
    pub(super) lattice: Lattice,
    /// "legal" or "stable".
    pub(super) set: &'static str,
    lottery: String,
    pub(super) clock: Clock,
}

impl SetArgs {
    pub(super) fn load(&self) -> Result<Loaded, Failure> {
        self.market.warn_if_consent_is_given();
        let mut clock = self.timings.start();
        let market = self.market.read()?.market;
        refuse_process(&market, "the lattice", false)?;
        let (market, lottery) = self.market.break_ties(&market)?;
        clock.lap();
        let (set, name) = match self.set {
            SetName::Legal => (AssignmentSet::Legal, "legal"),
            SetName::Stable => (AssignmentSet::Stable, "stable"),
        };
        Ok(Loaded {
            lattice: progress::during("Finding the rotations", || Lattice::new(&market, set)),
            set: name,
            lottery,
            clock,
        })
    }

    /// Loads the lattice and says its size. That comes first, so that a drawn seed is known also
    /// where long work is stopped.
    pub(super) fn load_and_describe(&self) -> Result<Loaded, Failure> {
        let loaded = self.load()?;
        let (lattice, market) = (&loaded.lattice, loaded.lattice.base_market());
        let movers = market.students().filter(|&a| lattice.schools_of(a).nth(1).is_some()).count();
        let pairs = format!(
            "{}; more than one school for {}",
            number(lattice.pairs().count()),
            counted(movers, "student")
        );
        let rotations = number(lattice.rotations().len());
        let rows =
            [("Pairs", pairs), ("Rotations", rotations), ("Lottery", loaded.lottery.clone())];
        say(titled(&format!("The {} set", loaded.set), market, &rows));
        Ok(loaded)
    }
}

impl Loaded {
    /// Ends the solving, writes the result and reports the timings.
    pub(super) fn finish(
        mut self,
        what: &str,
        write: impl FnOnce(&Lattice, StdoutLock<'static>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.clock.lap();
        to_private_stdout(what, &Readers::of(self.lattice.base_market()), |sink| {
            write(&self.lattice, sink)
        })?;
        self.clock.report();
        Ok(())
    }
}
