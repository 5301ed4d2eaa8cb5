//! The `fairseat` command, run as a user runs it.

mod assign;
mod convert;
mod docs;
mod generate;
mod lattice;
mod legalize;
#[cfg(target_os = "linux")]
mod limits;
mod reading;
mod reserves;

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The worked market of docs/legal-assignments.md.
const VILLAGE: &str = "examples/village";

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn command(folder: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fairseat"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

#[track_caller]
fn succeed(folder: impl AsRef<Path>, arguments: &str) -> Run {
    let run = finish(&mut command(folder, arguments));
    assert_eq!(run.code, 0, "{}", run.err);
    run
}

/// Checks for exit code 2 and no output, and returns the message.
#[track_caller]
fn refusal(folder: impl AsRef<Path>, arguments: &str) -> String {
    let run = finish(&mut command(folder, arguments));
    assert_eq!((run.code, &*run.out), (2, ""), "{arguments}: {}", run.err);
    run.err
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// The first letter of each student's school.
fn initials(csv: &str) -> String {
    csv.lines().skip(1).map(|row| &row.split(',').nth(1).unwrap()[..1]).collect()
}
