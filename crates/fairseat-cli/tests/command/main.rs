//! The `fairseat` command, run as a user runs it.

mod assign;
mod check;
mod convert;
mod digest;
mod docs;
mod explain;
mod families;
mod formulas;
mod generate;
mod help;
mod lattice;
mod legalize;
mod letters;
#[cfg(target_os = "linux")]
mod limits;
mod policy;
#[cfg(unix)]
mod privacy;
mod reading;
mod report;
mod reserves;
mod result;
mod rounds;
mod simulate;
mod verify;
mod waived_lottery;
mod warnings;

use std::{collections::BTreeMap, fs, path::Path, process::Command};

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

/// A new folder with a copy of the example district, as `district`.
fn with_district() -> TempDir {
    let folder = folder_with(&[]);
    copy(&Path::new(ROOT).join("examples/riverbend"), &folder.path().join("district"));
    folder
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    contents(from).iter().for_each(|(name, bytes)| fs::write(to.join(name), bytes).unwrap());
}

/// The folder's files by name.
fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
        .collect()
}

fn text(folder: &TempDir, file: &str) -> String {
    fs::read_to_string(folder.path().join(file)).unwrap()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part}\n{text}"));
}

fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

/// The first letter of each student's school.
fn initials(csv: &str) -> String {
    csv.lines().skip(1).map(|row| &row.split(',').nth(1).unwrap()[..1]).collect()
}
