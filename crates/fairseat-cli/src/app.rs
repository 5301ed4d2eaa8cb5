//! `fairseat app`: the whole season in a browser.

use std::{io::Write, path::PathBuf};

use fairseat_app::App;
use fairseat_io::printable;

use crate::{
    console::{Failure, say},
    output::to_stdout,
};

/// Run a whole season in a browser: files, rules, the draw, the report, letters and later rounds
#[derive(clap::Args)]
#[command(
    after_help = "It listens only on this computer, and prints its address first. Stop it with Ctrl-C.\n\nExample:\n  fairseat app admissions-2027"
)]
pub(crate) struct Args {
    /// The folder that holds all the work; it is made if need be
    #[arg(default_value = "admissions")]
    folder: PathBuf,

    /// Do not open the browser
    #[arg(long)]
    no_browser: bool,

    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let remedy = "Give a folder that you may write to, and any --port that is free.";
    let app = App::open(&args.folder, args.port.unwrap_or(0))
        .map_err(|error| Failure::new(error, remedy))?;
    to_stdout("the address", |mut sink| {
        writeln!(sink, "{}", app.address()).and_then(|()| sink.flush())
    })?;
    say(format_args!(
        "All work is kept in {}. Leave this window open; Ctrl-C stops the app.",
        printable(&app.folder().to_string_lossy())
    ));
    if !args.no_browser && app.open_browser().is_err() {
        say("note: no browser could be opened; copy the address above into one");
    }
    app.serve().map_err(|error| {
        Failure::new(format!("the app has stopped: {error}"), "Start it again. No work is lost.")
    })
}
