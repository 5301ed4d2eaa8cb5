//! `fairseat letters`: a letter for every family.

use std::{io::Write, path::PathBuf};

use fairseat_io::{
    LetterOptions, Letters, Readers, WriteError, letter_wording, printable, words::counted,
};

use crate::{
    console::{Failure, say, warn},
    output::{to_private_stdout, to_stdout},
    progress,
    stored::MovedArgs,
};

/// Write a letter for every student's family, as a table for mail merge and as pages to print
#[derive(clap::Args)]
#[command(mut_args = crate::stored::as_moved)]
#[command(
    after_help = "No letter names another student.\n\nExamples:\n  fairseat letters result --out letters\n  \
    fairseat letters result --language-column Language --name-column Name --address-column Street --out letters\n  \
    fairseat letters --show-wording en > fr.ftl"
)]
pub(crate) struct Args {
    /// A folder that assign --out wrote
    #[arg(value_name = "RESULT", required_unless_present = "show_wording")]
    folder: Option<PathBuf>,

    /// Write letters.csv and letters.html to this new folder [default: the table, on standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    letters: LetterOptions,

    /// Print the sentences that ship for a language, to change or translate for --wording
    #[arg(long, value_name = "CODE", value_parser = ["en", "es"], exclusive = true)]
    show_wording: Option<String>,

    #[command(flatten)]
    moved: MovedArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let Some(folder) = &args.folder else {
        let wording = args.show_wording.as_deref().and_then(letter_wording).unwrap_or_default();
        return to_stdout("the wording", |mut sink| sink.write_all(wording.as_bytes())).map(drop);
    };
    let run = args.moved.read_result(folder)?;
    let letters = Letters::new(&run.loaded, &run.outcome, &args.letters).map_err(Failure::Input)?;
    letters.warnings().iter().for_each(warn);
    let count = counted(run.loaded.market.students().len(), "letter");
    let Some(out) = &args.out else {
        to_private_stdout("the letters", &Readers::of(&run.loaded.market), |sink| {
            letters.write_table(sink)
        })?;
        say(format_args!("{count}. With --out, you also get them as pages to print."));
        return Ok(());
    };
    let files =
        progress::during("Writing the letters", || letters.write(out)).map_err(|error| {
            let remedy = match error {
                WriteError::Exists { .. } => {
                    "Give a new or empty folder, so that no earlier letter is sent by mistake."
                }
                _ => "Choose a place that you may write to, on a disk with room.",
            };
            Failure::new(error, remedy)
        })?;
    let (place, pages) = (printable(&out.to_string_lossy()), counted(files.len() - 1, "file"));
    say(format_args!(
        "{count} in {place}: letters.csv for mail merge, and {pages} of HTML to print"
    ));
    Ok(())
}
