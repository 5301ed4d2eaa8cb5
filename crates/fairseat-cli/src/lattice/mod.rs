//! `fairseat lattice`: questions about all legal, or all stable, assignments of a market.

mod count;
mod draw;
mod list;
mod optimize;
mod set;

use clap::Subcommand;
use set::SetArgs;

use crate::console::Failure;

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
