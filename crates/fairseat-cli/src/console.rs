//! Words for the person at the terminal, on standard error.

use std::{
    fmt::Display,
    io::{self, Write},
};

use fairseat_io::{ReadError, printable};

/// Why a command ends without its result.
pub(crate) enum Failure {
    Input(ReadError),
    OverBudget { message: String, remedy: &'static str },
    Other { message: String, remedy: &'static str },
}

impl Failure {
    pub(crate) fn new(message: impl Display, remedy: &'static str) -> Self {
        Self::Other { message: message.to_string(), remedy }
    }

    pub(crate) fn exit_code(&self) -> u8 {
        if matches!(self, Self::OverBudget { .. }) { 3 } else { 2 }
    }

    pub(crate) fn report(&self) {
        match self {
            Self::Input(error) => {
                error.problems().iter().for_each(|problem| say(format_args!("error: {problem}")));
                if error.is_truncated() {
                    say(format_args!(
                        "Stopped at {} problems; there may be more.",
                        error.problems().len()
                    ));
                }
            }
            Self::OverBudget { message, remedy } | Self::Other { message, remedy } => {
                say(format_args!("error: {}\n  help: {remedy}", printable(message)));
            }
        }
    }
}

/// Writes a line. Unlike `eprintln!`, it does not panic where nobody is listening.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(crate) fn warn(warning: impl Display) {
    say(format_args!("warning: {warning}"));
}

/// A count with commas between the thousands.
pub(crate) fn number(count: impl Display) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

/// A count with its noun, which takes an "s" in the plural.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = number(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The option that gives this seed again, in a form that a POSIX shell reads back.
pub(crate) fn seed_option(seed: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:".contains(c);
    let joint = if seed.starts_with('-') { '=' } else { ' ' };
    match !seed.is_empty() && seed.chars().all(is_plain) {
        true => format!("--seed{joint}{seed}"),
        false => format!("--seed{joint}'{}'", printable(seed).replace('\'', r"'\''")),
    }
}

/// The seed that was given, or else a new one.
pub(crate) fn seed_or_random(given: Option<&str>) -> Result<String, Failure> {
    if given == Some("") {
        warn("the seed is the empty text; is a shell variable unset?");
    }
    given.map_or_else(fairseat_io::random_seed, |seed| Ok(seed.into())).map_err(|error| {
        Failure::new(format!("cannot draw a seed: {error}"), "Give one with --seed.")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_thousands_and_plurals() {
        assert_eq!(
            [0, 999, 1_000, 16_577, 120_000_000].map(number),
            ["0", "999", "1,000", "16,577", "120,000,000"]
        );
        assert_eq!([0, 1, 2].map(|count| counted(count, "seat")), ["0 seats", "1 seat", "2 seats"]);
    }

    #[test]
    fn seeds_are_shown_as_a_shell_takes_them() {
        let shown = ["2026/3", "", "it's 1", "-x"].map(seed_option);
        assert_eq!(shown, ["--seed 2026/3", "--seed ''", r"--seed 'it'\''s 1'", "--seed=-x"]);
    }
}
