//! `fairseat lattice count`: the exact size of the set, or proven bounds and a failure.

use std::io::Write;

use fairseat::{CountError, CountOptions};
use fairseat_io::words::number;

use super::set::SetArgs;
use crate::{console::Failure, progress};

/// The exact number of assignments in the set
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat lattice count district --seed 2026")]
pub(crate) struct Args {
    /// Give up after this many steps, with proven bounds and exit code 3; the default lasts some seconds
    #[arg(long, value_name = "STEPS", default_value_t = CountOptions::DEFAULT_BUDGET)]
    budget: u64,

    #[command(flatten)]
    set: SetArgs,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let loaded = args.set.load_and_describe()?;
    let count = progress::during("Counting", || {
        loaded.lattice.count(&CountOptions::default().with_budget(args.budget))
    });
    let count = count.map_err(|error| Failure::OverBudget {
        message: match error {
            CountError::OverBudget { at_least, at_most, .. } => format!(
                "{} steps are too few for the exact count; it is at least {} and at most {}",
                number(args.budget),
                rounded(&at_least.to_string(), 0),
                rounded(&at_most.to_string(), 1)
            ),
            other => other.to_string(),
        },
        remedy: "Both bounds are proven. Raise --budget to go further.",
    })?;
    loaded.finish("the count", |_, mut sink| writeln!(sink, "{count}"))
}

/// A number of more than 40 digits, cut to four and raised by `up` in the last. Bounds can have
/// thousands of digits, and stay bounds this way.
fn rounded(digits: &str, up: u32) -> String {
    if digits.len() <= 40 {
        return digits.into();
    }
    let head =
        digits.bytes().take(4).fold(0, |head, digit| 10 * head + u32::from(digit - b'0')) + up;
    format!("{}.{:03}e{}", head / 1000, head % 1000, digits.len() - 1)
}

#[cfg(test)]
mod tests {
    use super::rounded;

    #[test]
    fn long_bounds_are_rounded_outwards() {
        let [short, long, nines] = [("1", 40), ("10", 25), ("9", 41)].map(|(d, n)| d.repeat(n));
        assert_eq!(rounded(&short, 1), short);
        assert_eq!([rounded(&long, 0), rounded(&long, 1)], ["1.010e49", "1.011e49"]);
        assert_eq!(rounded(&nines, 1), "10.000e40");
    }
}
