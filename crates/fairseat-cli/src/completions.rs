//! `fairseat completions`: a script that completes the command's options in a shell.

use std::io::Write;

use clap_complete::Shell;

use crate::{console::Failure, output::to_stdout};

/// Write a script that completes commands and options in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fairseat completions bash > fairseat.bash   # and source it in ~/.bashrc"
)]
pub(crate) struct Args {
    /// The shell
    #[arg(value_enum)]
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut command: clap::Command) -> Result<(), Failure> {
    // The generator panics where a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "fairseat", &mut script);
    to_stdout("the script", |mut sink| sink.write_all(&script).and_then(|()| sink.flush()))
        .map(drop)
}
