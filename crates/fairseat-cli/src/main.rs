//! The `fairseat` command.

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    fairseat_cli::main(env::args_os()).into()
}
