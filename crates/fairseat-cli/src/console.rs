//! Words for the person at the terminal, on standard error.

use std::{
    fmt::Display,
    io::{self, Write},
};

use fairseat_io::{ReadError, printable};

/// Why a command does not end in success.
pub(crate) enum Failure {
    /// It has found a fault, and said so.
    Fault,
    Input(ReadError),
    OverBudget {
        message: String,
        remedy: &'static str,
    },
    Other {
        message: String,
        remedy: &'static str,
    },
}

impl Failure {
    pub(crate) fn new(message: impl Display, remedy: &'static str) -> Self {
        Self::Other { message: message.to_string(), remedy }
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Fault => 1,
            Self::OverBudget { .. } => 3,
            _ => 2,
        }
    }

    pub(crate) fn report(&self) {
        match self {
            Self::Fault => {}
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

/// The seed that was given, or else a new one.
pub(crate) fn seed_or_random(given: Option<&str>) -> Result<String, Failure> {
    if given == Some("") {
        warn("the seed is the empty text; is a shell variable unset?");
    }
    given.map_or_else(fairseat_io::random_seed, |seed| Ok(seed.into())).map_err(|error| {
        Failure::new(format!("cannot draw a seed: {error}"), "Give one with --seed.")
    })
}
