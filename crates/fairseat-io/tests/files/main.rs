//! Reading and writing markets in every layout, and writing lattices.

mod accepted;
mod content;
mod dates;
mod doubts;
mod forms;
mod large;
mod lattices;
mod layouts;
mod names;
mod policy_columns;
mod policy_text;
#[cfg(target_os = "linux")]
mod privacy;
mod refused;
mod reserves;
mod round_trip;
mod runs;
mod settling;
mod slips;
mod whole_files;
mod workbooks;
mod written;

use std::fs;

use fairseat::Market;
use fairseat_io::{Diagnostic, LoadedMarket, ReadError, ReadOptions};

const SCHOOLS: &str = "school,capacity\nHill,1\nLake,1\n";
const APPLICATIONS: &str = "student,school,rank\nAna,Hill,1\nBen,Hill,1\n";

/// Reads a folder with the two tables above, unless `files` has others under their names.
fn read<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Result<LoadedMarket, ReadError> {
    read_with(files, ReadOptions::default())
}

/// The same, but a file whose name starts with `market` is the market.
fn read_with<T: AsRef<[u8]>>(
    files: &[(&str, T)],
    options: ReadOptions,
) -> Result<LoadedMarket, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("schools.csv"), SCHOOLS).unwrap();
    fs::write(folder.path().join("applications.csv"), APPLICATIONS).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let whole = files.iter().map(|file| file.0).find(|name| name.starts_with("market"));
    options.with_market(folder.path().join(whole.unwrap_or_default())).read()
}

/// Both sides' lists in one line. A tie is in parentheses, and a student who consents has a `+`. Her
/// group is in brackets, as is each of a school's reserves.
fn lists(market: &Market) -> String {
    let list = |mut places: Vec<(u32, &str)>| {
        places.sort();
        let ties = places.chunk_by(|a, b| a.0 == b.0).map(|tie| match tie {
            [(_, only)] => format!(" {only}"),
            _ => format!(" ({})", tie.iter().map(|entry| entry.1).collect::<Vec<_>>().join(" ")),
        });
        ties.collect::<String>()
    };
    let students = market.students().map(|a| {
        let choices = market.applications(a).map(|row| (row.rank, market.school_name(row.school)));
        let consent = if market.student(a).consent { "+" } else { "" };
        let group = market.student(a).group.map(|group| format!("[{group}]")).unwrap_or_default();
        format!("{}{consent}{group}:{}", market.student_name(a), list(choices.collect()))
    });
    let schools = market.schools().map(|b| {
        let applicants = market.applicants(b).map(|(a, place)| (place, market.student_name(a)));
        let reserves =
            market.reserves(b).map(|(g, seats)| format!("[{seats} {}]", market.group_name(g)));
        let seats = format!("{}{}", market.capacity(b), reserves.collect::<String>());
        format!("{}/{seats}:{}", market.school_name(b), list(applicants.collect()))
    });
    students.chain(schools).collect::<Vec<_>>().join("; ")
}

/// Checks the market's lists, and that there is one warning with each of these words and no other.
#[track_caller]
fn assert_read(read: Result<LoadedMarket, ReadError>, expected: &str, warnings: &[&str]) {
    let loaded = read.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(lists(&loaded.market), expected);
    assert_says(&loaded.warnings, warnings);
}

#[track_caller]
fn assert_problems(read: Result<LoadedMarket, ReadError>, problems: &[&str]) {
    assert_says(read.map(|loaded| lists(&loaded.market)).unwrap_err().problems(), problems);
}

#[track_caller]
fn assert_says(found: &[Diagnostic], expected: &[&str]) {
    let found: Vec<_> = found.iter().map(Diagnostic::to_string).collect();
    let agree = found.iter().zip(expected).all(|(found, words)| found.contains(words));
    assert!(agree && found.len() == expected.len(), "{found:#?} against {expected:#?}");
}
