//! `fairseat lattice list`: the assignments of the set, written as they are found.
use fairseat_io::words::counted;

use super::set::SetArgs;
use crate::console::{Failure, say};

/// Every assignment of the set as a line of JSON, the best for students first
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fairseat lattice list district --seed 2026 --limit 100 > some.jsonl"
)]
pub(crate) struct Args {
    /// Stop after N assignments [default: list all, which may be very many]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    #[command(flatten)]
    set: SetArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    args.set.load_and_describe()?.finish("the list", |lattice, sink| {
        let mut members = lattice.assignments();
        let wanted = members.by_ref().take(args.limit.unwrap_or(usize::MAX));
        let lines = fairseat_io::write_assignment_lines(lattice.base_market(), wanted, sink)?;
        let rest = if members.next().is_some() {
            "--limit left out the rest"
        } else {
            "there are no more"
        };
        say(format_args!("Listed {}; {rest}.", counted(lines, "assignment")));
        Ok(())
    })
}
