//! `fairseat lattice optimize`: the best assignment of the set by an objective.

use std::collections::HashSet;

use clap::ValueEnum;
use fairseat::{Lattice, Objective};
use fairseat_io::{summary::of_optimum, words::counted};

use super::set::{Loaded, SetArgs};
use crate::{
    console::{Failure, say, warn},
    output::print_outcome,
    progress,
};

/// The best assignment of the set by an objective, as CSV like that of assign
#[derive(clap::Args)]
#[command(
    after_help = "A pair has two positions: the school's in the student's list, and hers among \
    the school's applicants. Of several best assignments, the one that is best for students is given.\n\n\
    Example:\n  fairseat lattice optimize district --objective egalitarian --seed 2026 > best.csv"
)]
pub(crate) struct Args {
    /// What to seek
    #[arg(long, value_enum, value_name = "NAME")]
    objective: ObjectiveName,

    #[command(flatten)]
    set: SetArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum ObjectiveName {
    /// The least sum of all positions
    Egalitarian,
    /// The least largest position
    MinRegret,
    /// The greatest sum of the applications' weight column
    Weight,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let objective = match args.objective {
        ObjectiveName::Egalitarian => Objective::Egalitarian,
        ObjectiveName::MinRegret => Objective::MinRegret,
        ObjectiveName::Weight => Objective::Weight,
    };
    let Loaded { lattice, set, mut clock, .. } = args.set.load()?;
    let outcome =
        progress::during("Optimising", || lattice.optimize(objective)).map_err(|error| {
            Failure::new(
                error,
                "Give the applications a weight column, or choose another --objective.",
            )
        })?;
    clock.lap();
    if objective == Objective::Weight {
        warn_of_blank_weights(&lattice, set);
    }

    let summary = print_outcome(&outcome)?;
    say(of_optimum(&lattice, objective, &outcome, &summary, !args.set.market.has_seed()));
    clock.report();
    Ok(())
}

fn warn_of_blank_weights(lattice: &Lattice, set: &str) {
    let market = lattice.base_market();
    let blanks = market.students().map(|student| {
        let schools: HashSet<_> = lattice.schools_of(student).collect();
        let used = market.applications(student).filter(|pair| schools.contains(&pair.school));
        used.filter(|pair| pair.weight.is_none()).count()
    });
    let blanks: usize = blanks.sum();
    if blanks > 0 {
        warn(format_args!(
            "a blank weight counts as 0, for {} of the {set} set",
            counted(blanks, "pair")
        ));
    }
}
