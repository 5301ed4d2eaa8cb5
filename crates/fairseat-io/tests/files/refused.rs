//! Files that make no market, and what is said about them.

use std::fs;

use fairseat_io::Diagnostic;

use crate::read;

#[track_caller]
fn only_problem<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Diagnostic {
    let error = read(files).unwrap_err();
    assert_eq!(error.problems().len(), 1, "{error}");
    error.problems()[0].clone()
}

/// Checks the one problem that each text gives: its line, its value, and words of its message.
#[track_caller]
fn assert_refused(file: &str, header: &str, cases: &[(&str, u64, &str, &str)]) {
    for &(rows, line, value, words) in cases {
        let problem = only_problem(&[(file, format!("{header}{rows}"))]);
        assert!(problem.path.ends_with(file), "{problem}");
        assert_eq!(
            (problem.line, problem.value.as_deref()),
            (Some(line), Some(value)),
            "{problem}"
        );
        assert!(problem.to_string().contains(words) && !problem.remedy.is_empty(), "{problem}");
    }
}

#[test]
fn bad_schools() {
    assert_refused(
        "schools.csv",
        "school,capacity\n",
        &[
            ("Hill,-1\n", 2, "-1", "whole number"),
            ("Hill,2.5\n", 2, "2.5", "whole number"),
            ("Hill,1.000\n", 2, "1.000", "thousands"),
            ("Hill,\n", 2, "", "the cell is blank"),
            ("Hill,5e9\n", 2, "5e9", "is above"),
            ("Hill,4294967296\n", 2, "4294967296", "is above"),
            ("Hill,1\n,3\n", 3, "", "is blank"),
            ("Lake,1\n\n\"Two\nlines\",1\nHill,1\nHill,2\n", 7, "Hill", "also on line 6"),
        ],
    );
}

#[test]
fn bad_students() {
    assert_refused(
        "students.csv",
        "student,consent,priority,score\n",
        &[
            ("Ana,maybe,,\n", 2, "maybe", "neither yes nor no"),
            ("Ana,yes,,\r\nAna,no,,\r\n", 3, "Ana", "also on line 2"),
            ("Ana,yes,1,90\n", 2, "90", "also has a priority"),
            ("Ana,yes,,NaN\n", 2, "NaN", "not a number"),
            ("A\u{1b}[2J,yes,,\n", 2, "A\u{1b}[2J", "control character"),
            ("\"A\rB\",yes,,\n", 2, "A\rB", "control character"),
        ],
    );
}

#[test]
fn bad_applications() {
    assert_refused(
        "applications.csv",
        "student,school,rank,priority\n",
        &[
            ("Ana,Hil,1,1\nBen,Hil,1,1\n", 2, "Hil", "If it is \"Hill\""),
            ("Ana,Quarry,1,1\n", 2, "Quarry", "add the school"),
            ("Ana,,1,1\n", 2, "", "is blank"),
            (",Hill,1,1\n", 2, "", "is blank"),
            ("Ana,Hill,top,1\n", 2, "top", "whole number"),
            ("Ana,Hill,1,sibling\n", 2, "sibling", "not a number"),
            ("Ana,Hill,1,\"1,5,2\"\n", 2, "1,5,2", "not a number"),
            ("Ana,Hill,1,1,5\n", 2, "Ana,Hill,1,1,5", "has 5 cells"),
            ("Ana,Hill,1,1\nSmith, Ben,Hill,1,\n", 3, "Smith,Ben,Hill,1,", "has 5 cells"),
            ("Ana,Hill,1\n", 2, "Ana,Hill,1", "has 3 cells"),
            ("Ana,Hill,1,\"1\nBen,Hill,1,2\n", 2, "\"1", "opens a quote"),
            (
                "Ben,Hill,1,1\nAna,Hill,2,1\n\nBen,Lake,2,1\nAna,Hill,1,2\n",
                6,
                "Hill",
                "\"Ana\", on line 3",
            ),
        ],
    );
}

#[test]
fn bad_headers() {
    assert_refused(
        "schools.csv",
        "",
        &[
            ("school,room\nHill,1\n", 1, "school,room", "--column capacity=HEADER"),
            ("Hill,1\nLake,1\n", 1, "Hill,1", "such as: school,capacity"),
            (
                "school,capacity,Capacity\nHill,1,2\n",
                1,
                "capacity",
                "in column 2 and \"Capacity\" in column 3",
            ),
            ("school,seats,quota\nHill,1,2\n", 1, "seats", "--column capacity=HEADER"),
        ],
    );
}

#[test]
fn a_class_and_a_score_at_one_school() {
    let applications = "student,school,rank,score\nAna,Hill,1,\nBen,Hill,1,90\n";
    let problem = only_problem(&[
        ("students.csv", "student,priority\nAna,1\n"),
        ("applications.csv", applications),
    ]);
    assert_eq!((problem.line, problem.value.as_deref()), (Some(3), Some("Hill")));
    assert!(problem.message.contains("line 2"), "{problem}");
}

#[test]
fn files_that_cannot_be_read_or_passed_over() {
    let cases: [(_, &[u8], _); 7] = [
        ("schools.csv", b"", "is empty"),
        (
            "schools.csv",
            b"school,capacity\nZo\xc3\xab,1\nJos\xe9,1\n",
            "line 3: \"Jos\u{fffd},1\" is not UTF-8",
        ),
        ("schools.csv", b"\xff\xfe\0\0s\0\0\0", "UTF-32"),
        ("schools.csv", b"\xff\xfes\0c\0\0\xd8", "is not UTF-16LE"),
        ("students.xlsx", b"PK\x03\x04", "cannot be read as a workbook"),
        ("students.xls", b"\xd0\xcf\x11\xe0", "cannot be read as a workbook"),
        ("students.json", b"{}", "cannot be read as one table"),
    ];
    for (file, bytes, words) in cases {
        let problem = only_problem(&[(file, bytes)]);
        assert!(problem.path.ends_with(file) && problem.to_string().contains(words), "{problem}");
    }
}

#[test]
fn paths_that_are_no_market() {
    let folder = tempfile::tempdir().unwrap();
    let message = |path| {
        fairseat_io::read_market(folder.path().join(path)).unwrap_err().problems()[0]
            .message
            .clone()
    };
    assert_eq!(message("nowhere"), "does not exist");
    assert_eq!(message(""), "has no schools table");
    fs::write(folder.path().join("schools.csv"), crate::SCHOOLS).unwrap();
    assert_eq!(message("schools.csv"), "is one table, and not a whole market");
    assert_eq!(message(""), "has no applications table");
    fs::create_dir(folder.path().join("applications.csv")).unwrap();
    assert!(message("").starts_with("cannot be read"));
}

#[test]
fn problems_of_all_tables_come_together_up_to_twenty() {
    let applications = format!("student,school,rank\n{}", "Ana,Hill,x\n".repeat(100_000));
    let error = read(&[
        ("schools.csv", "school,capacity\nHill,many\n"),
        ("applications.csv", &applications),
    ])
    .unwrap_err();
    let lines: Vec<_> = error.problems().iter().map(|problem| problem.line.unwrap()).collect();
    assert_eq!(lines, [2].into_iter().chain(2..=20).collect::<Vec<_>>());
    assert!(error.is_truncated());
}

#[test]
fn lines_are_right_far_into_a_file() {
    let rows: String = (0..60_000).map(|student| format!("s{student},Hill,1,1\r\n\r\n")).collect();
    let problem = only_problem(&[(
        "applications.csv",
        format!("student,school,rank,score\r\n{rows}s30000,Hill,2,2"),
    )]);
    assert_eq!(problem.line, Some(120_002));
    assert!(problem.message.contains("on line 60002,"), "{problem}");
}

#[test]
fn messages_carry_no_control_characters_and_no_endless_values() {
    let applications =
        format!("student,school,rank\nAna,\u{1b}]0;x\u{7}\u{9b}\u{202e}{},1\n", "é".repeat(9_000));
    let shown = only_problem(&[("applications.csv", applications)]).to_string();
    assert!(shown.contains(r"\u{1b}]0;x\u{7}\u{9b}\u{202e}é") && shown.len() < 600, "{shown}");
}

/// Whatever is done to a good file, reading it ends in a market or a problem, and not a panic.
#[test]
fn damaged_files_never_panic() {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    let good = "student,school,rank,priority,score,lottery\n\"A, \"\"B\"\"\",Hill,1,2,,0.5\r\nZoë,Lake,1,,7,\nZoë,Hill,2,1,,3\n";
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut accepted = 0;
    for _ in 0..2_000 {
        let mut bytes = good.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(40..bytes.len());
            let added =
                b",\"\r\n '-.e09\0\xc3\xa0".choose(&mut rng).copied().filter(|_| rng.random());
            bytes.splice(at..at + rng.random_range(0..2), added);
        }
        match read(&[("applications.csv", bytes)]) {
            Ok(_) => accepted += 1,
            Err(error) => {
                assert!(error.problems().iter().all(|problem| problem.line.is_some()), "{error}")
            }
        }
    }
    assert!((200..1_800).contains(&accepted), "{accepted}");
}

#[test]
fn bad_weights() {
    assert_refused(
        "applications.csv",
        "student,school,rank,weight\n",
        &[
            ("Ana,Hill,1,2 km\n", 2, "2 km", "not a number"),
            ("Ana,Hill,1,NaN\n", 2, "NaN", "not a number"),
        ],
    );
}
