//! What is written is no more readable than what was read.

use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
    path::Path,
    process::Command,
};

use tempfile::TempDir;

use crate::{ROOT, VILLAGE, copy, finish};

/// Every way to a file, each of which writes below `out`.
const WRITERS: [&str; 13] = [
    "assign in --out out/new/result",
    "convert in --out out/tables",
    "convert in --out out/m.xlsx",
    "convert in --out out/other/m.txt --consent all",
    "legalize in --out out/legal",
    "assign in > out/assignment.csv",
    "simulate in --lotteries 2 --seed 1 --save out/draws > out/odds.csv",
    "lattice draw in > out/lattice.svg",
    "lattice optimize in --objective egalitarian > out/best.csv",
    "explain out/new/result Ana > out/letter",
    "check in out/assignment.csv --consent all > out/check",
    "compare in > out/compare",
    "validate in > out/validate",
];

fn chmod(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

fn mode(path: impl AsRef<Path>) -> u32 {
    path.as_ref().metadata().unwrap().mode() & 0o7777
}

/// A market that anyone can read, as `in`, and an empty folder `out`.
fn public_place() -> TempDir {
    let place = tempfile::tempdir_in("/tmp").unwrap();
    let market = place.path().join("in");
    copy(&Path::new(ROOT).join(VILLAGE), &market);
    fs::create_dir(place.path().join("out")).unwrap();
    [place.path(), &market].iter().for_each(|folder| chmod(folder, 0o755));
    market.read_dir().unwrap().for_each(|file| chmod(file.unwrap().path(), 0o644));
    place
}

#[track_caller]
fn run(place: &TempDir, umask: &str, arguments: &str) {
    let script = format!("umask {umask}; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    let run =
        finish(shell.current_dir(place).args(["-c", &script, env!("CARGO_BIN_EXE_fairseat")]));
    assert_eq!(run.code, 0, "{arguments}: {}", run.err);
}

#[track_caller]
fn assert_all_below(folder: &Path, file_mode: u32, folder_mode: u32, group: u32) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let expected = if path.is_dir() { folder_mode } else { file_mode };
        assert_eq!((mode(&path), path.metadata().unwrap().gid()), (expected, group), "{path:?}");
        if path.is_dir() {
            assert_all_below(&path, file_mode, folder_mode, group);
        }
    }
}

#[test]
fn every_output_is_as_private_as_the_most_private_input_and_the_umask() {
    for (input, input_mode, umask, file_mode, folder_mode) in [
        ("in/schools.csv", 0o644, "022", 0o644, 0o755),
        ("in/schools.csv", 0o644, "077", 0o600, 0o700),
        ("in/schools.csv", 0o600, "000", 0o600, 0o700),
        ("in/applications.csv", 0o640, "022", 0o640, 0o750),
        ("in/applications.csv", 0o640, "077", 0o600, 0o700),
        ("in/applications.csv", 0o604, "022", 0o600, 0o700),
        ("in", 0o700, "022", 0o600, 0o700),
        ("in", 0o710, "022", 0o640, 0o750),
    ] {
        let place = public_place();
        chmod(place.path().join(input), input_mode);
        WRITERS.iter().for_each(|arguments| run(&place, umask, arguments));
        let group = place.path().metadata().unwrap().gid();
        assert_all_below(&place.path().join("out"), file_mode, folder_mode, group);
    }
}

#[test]
fn a_link_saved_draws_and_an_assignment_count_by_the_files_that_are_read() {
    let place = public_place();
    let at = |path| place.path().join(path);
    run(&place, "077", "simulate in --lotteries 2 --seed 1 --save draws > odds");
    run(&place, "022", "simulate in --merge draws --seed 1 --save out/draws > out/odds");
    run(&place, "077", "assign in > given.csv");
    run(&place, "022", "check in given.csv > out/check");
    run(&place, "077", "convert in --out hidden/m.json");
    chmod(at("hidden/m.json"), 0o644);
    std::os::unix::fs::symlink("hidden/m.json", at("m.json")).unwrap();
    run(&place, "022", "convert m.json --out out/tables");
    assert_all_below(&at("out"), 0o600, 0o700, place.path().metadata().unwrap().gid());
}

#[test]
fn a_group_reads_an_output_only_if_it_reads_every_input() {
    let place = public_place();
    let at = |path| place.path().join(path);
    // Only the superuser can give a file to any group.
    if chown(at("in/schools.csv"), None, Some(4321)).is_err() {
        return;
    }
    chmod(at("in/schools.csv"), 0o640);
    run(&place, "002", "assign in --out out/result");
    assert_all_below(&at("out"), 0o640, 0o750, 4321);
    run(&place, "022", "assign in > assignment.csv");
    assert_eq!(mode(at("assignment.csv")), 0o600);

    chmod(at("in/applications.csv"), 0o640);
    run(&place, "022", "convert in --out m.json");
    assert_eq!(mode(at("m.json")), 0o600);
}

#[test]
fn force_keeps_modes_and_groups_but_opens_no_file_wider_than_the_inputs() {
    let place = public_place();
    let at = |path| place.path().join(path);
    let write = || {
        run(&place, "022", "assign in --out result --force");
        run(&place, "022", "convert in --out m.json --force");
    };
    let paths = ["result", "result/lottery.csv", "m.json"].map(at);
    let access = || paths.each_ref().map(|path| (mode(path), path.metadata().unwrap().gid()));
    write();
    for (path, mode) in paths.iter().zip([0o2751, 0o600, 0o664]) {
        let _ = chown(path, None, Some(4321));
        chmod(path, mode);
    }
    let before = access();
    write();
    assert_eq!(access(), before);

    chmod(at("in/schools.csv"), 0o600);
    write();
    assert_eq!(access().map(|(mode, _)| mode), [0o2751, 0o600, 0o600]);
    assert_eq!(mode(at("result/assignment.csv")), 0o600);
}
