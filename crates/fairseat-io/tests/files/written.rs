//! What is written, and what is never overwritten.

use std::{fs, path::Path};

use fairseat::{AssignOptions, Generator, Lottery, Market};
use fairseat_io::{Existing, WriteError, read_market, write_assignment, write_market};

use crate::read;

pub(crate) fn contents(market: &Market) -> String {
    let schools = market.schools().map(|b| {
        format!("{:?} {:?} {}\n", market.school_name(b), market.school_label(b), market.capacity(b))
    });
    let students = market.students().map(|a| {
        format!("{:?} {:?}\n", market.student(a), market.applications(a).collect::<Vec<_>>())
    });
    schools.chain(students).collect()
}

fn listing(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

fn awkward_market() -> Market {
    let files = [
        ("schools.csv", "school,capacity\n@Hill,4294967295\n\"Lake, \"\"East\"\"\",0\n"),
        (
            "students.csv",
            "student,consent,lottery\n=1+1,yes,0.25\n''-2,,1e-40\n't Hart,,\n\"two\nlines\",,\n",
        ),
        (
            "applications.csv",
            "student,school,rank,priority,score,weight\n=1+1,@Hill,7,-3,,4\n=1+1,\"Lake, \"\"East\"\"\",2,,88.5,\n007,'@Hill,0,,,-0.25\n",
        ),
    ];
    read(&files).unwrap().market
}

#[test]
fn an_assignment_has_the_given_ranks_and_no_formulas() {
    let market = awkward_market();
    let outcome =
        fairseat::assign(&market.break_ties(&Lottery::new("1")), &AssignOptions::default())
            .unwrap();
    let mut csv = Vec::new();
    write_assignment(&market, outcome.assignment(), &mut csv).unwrap();
    let expected =
        "student,school,rank\n'=1+1,'@Hill,7\n''-2,,\n't Hart,,\n\"two\nlines\",,\n007,'@Hill,0\n";
    assert_eq!(String::from_utf8(csv).unwrap(), expected);
}

#[test]
fn a_written_market_reads_back_the_same() {
    let generated =
        Generator::city().with_students(3_000).with_consent_rate(0.5).generate("1").unwrap();
    for market in [awkward_market(), generated] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/market");
        write_market(&market, &path, Existing::Refuse).unwrap();
        assert_eq!(listing(&path), ["applications.csv", "schools.csv", "students.csv"]);
        assert!(contents(&read_market(&path).unwrap().market) == contents(&market));
    }
}

#[test]
fn tables_are_replaced_only_on_request_and_other_files_never() {
    let (folder, market) = (tempfile::tempdir().unwrap(), awkward_market());
    let path = folder.path();
    fs::write(path.join("Students.csv"), "mine").unwrap();
    fs::write(path.join("notes.txt"), "mine").unwrap();
    assert!(matches!(
        write_market(&market, path, Existing::Refuse),
        Err(WriteError::Exists { .. })
    ));
    assert_eq!(listing(path), ["Students.csv", "notes.txt"]);
    assert_eq!(fs::read(path.join("Students.csv")).unwrap(), b"mine");

    write_market(&market, path, Existing::Replace).unwrap();
    assert_eq!(contents(&read_market(path).unwrap().market), contents(&market));
    assert_eq!(fs::read(path.join("notes.txt")).unwrap(), b"mine");

    fs::write(path.join("priorities.csv"), "mine").unwrap();
    assert!(matches!(
        write_market(&market, path, Existing::Replace),
        Err(WriteError::InTheWay { .. })
    ));
}

#[test]
fn a_name_that_would_read_back_as_another_is_refused() {
    for name in ["Ana ", "\u{a0}Ana", "A\u{1b}na"] {
        let mut builder = fairseat::MarketBuilder::new();
        builder.add_student(fairseat::Student::new(name)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let written = write_market(&builder.build().unwrap(), &folder, Existing::Refuse);
        assert!(matches!(written, Err(WriteError::UnreadableName { .. })), "{name:?}");
        assert!(listing(folder.path()).is_empty());
    }
}
