//! `fairseat assign`.

use std::{fs, io};

use crate::{ROOT, command, finish, folder_with, refusal, succeed};

const EXAMPLE: &str = "assign examples/riverbend --seed 2026";

/// `riverbend.csv` comes from a separate implementation of Kesten's EADAM, in Python.
#[test]
fn the_example_gives_the_independent_answer() {
    for options in ["", "--algorithm rotate-remove", "--algorithm kesten", "--threads 1"] {
        let run = succeed(ROOT, &format!("{EXAMPLE} {options}"));
        assert_eq!(run.out, include_str!("riverbend.csv"), "{options}");
        assert!(run.err.contains("4 students gain 4 ranks"), "{}", run.err);
    }
}

/// The market of the paper's Example 5.2, and beside it two students with two stable assignments.
#[test]
fn each_name_selects_its_mechanism() {
    let students = ["231", "123", "312", "123", "321", "132", "45", "54"];
    let schools = ["143526", "326154", "615243", "87", "78"];
    let mut applications = String::from("student,school,rank,priority\n");
    for (student, list) in ('1'..).zip(students) {
        for (rank, school) in (1..).zip(list.bytes().map(|digit| usize::from(digit - b'0'))) {
            applications += &format!(
                "{student},{school},{rank},{}\n",
                schools[school - 1].find(student).unwrap()
            );
        }
    }
    let capacities = "school,capacity\n1,2\n2,2\n3,2\n4,1\n5,1\n";
    let folder = folder_with(&[("schools.csv", capacities), ("applications.csv", &applications)]);
    for (options, expected, words) in [
        ("--mechanism da", "22113345", "all respected"),
        ("--mechanism da-school", "22113354", "2 students lose 2 ranks"),
        ("--mechanism legal", "22313145", "overridden for 1 student,"),
        ("--mechanism legal-school", "12213354", "4 students lose 5 ranks"),
        ("--mechanism eadam --consent all", "22313145", "1 of them waived"),
        ("--algorithm simplified", "22113345", "nobody consents"),
        ("", "22113345", "2 students would gain with --consent all"),
        ("--mechanism legal --consent listed", "22313145", "warning: --consent has no effect"),
        ("--mechanism da --seed 1", "22113345", "not needed: the market has no ties"),
    ] {
        let run = succeed(&folder, &format!("assign . {options}"));
        let schools: String =
            run.out.lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect();
        assert_eq!(schools, expected, "{options}");
        assert!(run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn consent_can_be_overridden_either_way() {
    let out = |options| succeed(ROOT, &format!("{EXAMPLE} {options}")).out;
    assert_eq!(out("--consent none"), out("--mechanism da"));
    assert_eq!(out("--consent all"), out("--mechanism legal"));
    assert_eq!(out("--consent all --algorithm simplified"), out("--mechanism legal"));
    assert_eq!(out("--consent listed"), out(""));
}

/// By `sha256sum`, "2026:Ben" is below "2026:Ana", and "2026:Ana:Hill" below "2026:Ben:Hill".
#[test]
fn the_tie_break_selects_the_lottery() {
    let applications = "student,school,rank\nAna,Hill,1\nBen,Hill,1\n";
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("applications.csv", applications),
    ]);
    let out = |options| succeed(&folder, &format!("assign . --seed 2026 {options}")).out;
    assert_eq!(out(""), "student,school,rank\nAna,,\nBen,Hill,1\n");
    assert_eq!(out("--tie-break multiple"), "student,school,rank\nAna,Hill,1\nBen,,\n");
}

#[test]
fn the_summary_says_what_decided_ties() {
    let files = [
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("applications.csv", "student,school,rank,lottery\nAna,Hill,1,1\nBen,Hill,1,2\n"),
    ];
    let folder = folder_with(&files);
    assert!(succeed(&folder, "assign .").err.contains("the given lottery numbers"));
    assert!(
        succeed(ROOT, "assign examples/riverbend --seed=")
            .err
            .contains("warning: the seed is the empty")
    );
}

#[test]
fn a_drawn_seed_is_printed_and_repeats_the_run_on_any_thread_count() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate city --students 5000 --priority-classes 3 --seed 1 --out .");
    for rule in ["single", "multiple"] {
        let [first, second] =
            [(); 2].map(|()| succeed(&folder, &format!("assign . --tie-break {rule}")));
        assert!(first.out != second.out);
        let options = first.err.split_once("to repeat it, give ").unwrap().1;
        assert!(succeed(&folder, &format!("assign . --threads 1 {options}")).out == first.out);
    }
}

#[test]
fn timings_are_the_last_line() {
    let run = succeed(ROOT, &format!("{EXAMPLE} --timings"));
    let fields =
        run.err.lines().last().unwrap().split(' ').map(|field| field.split_once('=').unwrap());
    let names: Vec<_> =
        fields.filter(|(_, value)| value.parse::<f64>().is_ok()).map(|(name, _)| name).collect();
    assert_eq!(names, ["read_ms", "solve_ms", "write_ms"]);
}

#[test]
fn bad_input_gets_file_line_value_and_remedy() {
    let applications = "student,school,rank\nAna,Hill,1\nBen,Hil,1\n";
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("applications.csv", applications),
    ]);
    let expected = "error: ./applications.csv, line 3, column school: \"Hil\" is not among the schools of schools.csv\n  \
                    help: If it is \"Hill\", spell it so. Otherwise add it to the schools.\n";
    assert_eq!(refusal(&folder, "assign .").replace('\\', "/"), expected);
}

#[test]
fn bad_usage_is_refused() {
    for (options, words) in [
        ("--mechanism da --algorithm rotate-remove", "only for --mechanism eadam"),
        ("--mechanism best", "possible values"),
        ("--consent some", "possible values"),
        ("--threads 0", "--threads"),
    ] {
        assert!(refusal(ROOT, &format!("{EXAMPLE} {options}")).contains(words), "{options}");
    }
    assert!(refusal(ROOT, "").contains("Usage"));
}

#[test]
fn closed_pipes_are_no_error() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate city --students 20000 --list-length 1 --seed 1 --out large");
    succeed(&folder, "generate city --students 20 --seed 1 --out small");
    let closed = || io::pipe().unwrap().1;
    for arguments in ["assign large", "assign small"] {
        let run = finish(command(&folder, arguments).stdout(closed()));
        assert!(run.code == 0 && run.err.starts_with("EADAM"), "{}", run.err);
        assert_eq!(finish(command(&folder, arguments).stderr(closed())).code, 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let run = finish(command(ROOT, EXAMPLE).stdout(full));
    assert!(run.code == 2 && run.err.starts_with("error: cannot write"), "{}", run.err);
}
