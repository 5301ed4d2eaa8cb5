//! Words for the person at the terminal, on standard error.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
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

/// Whether `--strict` was given, and whether it has made an error of a warning.
static IS_STRICT: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_strict(is_strict: bool) {
    IS_STRICT.store(is_strict, Relaxed);
}

/// Under `--strict` it is an error, and the next [`stop_if_strict`] ends the command.
pub(crate) fn warn(warning: impl Display) {
    let is_strict = IS_STRICT.load(Relaxed);
    HAS_FAILED.fetch_or(is_strict, Relaxed);
    say(format_args!("{}: {warning}", if is_strict { "error" } else { "warning" }));
}

pub(crate) fn stop_if_strict() -> Result<(), Failure> {
    match HAS_FAILED.load(Relaxed) {
        true => Err(Failure::new(
            "under --strict, every warning is an error",
            "Mend its cause, or leave out --strict.",
        )),
        false => Ok(()),
    }
}

/// The seed that was given, or else a new one.
pub(crate) fn seed_or_random(given: Option<&str>) -> Result<String, Failure> {
    if given == Some("") {
        warn("the seed is the empty text; is a shell variable unset?");
        stop_if_strict()?;
    }
    given.map_or_else(fairseat_io::random_seed, |seed| Ok(seed.into())).map_err(|error| {
        Failure::new(format!("cannot draw a seed: {error}"), "Give one with --seed.")
    })
}
