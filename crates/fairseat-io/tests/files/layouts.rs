//! The shapes that a table may have, and the options that settle them.

use fairseat::Unlisted;
use fairseat_io::{Cells, LoadedMarket, ReadError, ReadOptions, Role};

use crate::{assert_problems, assert_read, lists, read, read_with};

const LONG: &str = "student,school,rank\nAna,Lake,1\nAna,Hill,2\nBen,Hill,1\n";
const UNORDERED: &str = "Ana: Lake Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1: Ana";
const ORDERED: &str = "Ana: Lake Hill; Ben: Hill; Hill/1: Ben Ana; Lake/1: Ana";

fn cells(cells: Cells) -> ReadOptions {
    ReadOptions::default().with_cells(cells)
}

fn applications(text: &str, options: ReadOptions) -> Result<LoadedMarket, ReadError> {
    read_with(&[("applications.csv", text)], options)
}

fn priorities(text: &str, options: ReadOptions) -> Result<LoadedMarket, ReadError> {
    read_with(&[("applications.csv", LONG), ("priorities.csv", text)], options)
}

#[test]
fn usual_headers_are_understood_in_any_case_and_spacing() {
    for header in [
        "Student ID,Program,Choice",
        "applicant,HOSPITAL,preference",
        "resident_id,ProjectID,Rank Order",
    ] {
        let text = LONG.replace("student,school,rank", header);
        assert_read(applications(&text, ReadOptions::default()), UNORDERED, &[]);
    }
    for header in ["Program,Seats", "School Code,quota", "name,Number of vacancies"] {
        let files =
            [("schools.csv", &*format!("{header}\nHill,1\nLake,1\n")), ("applications.csv", LONG)];
        assert_read(read(&files), UNORDERED, &[]);
    }
    let files =
        [("schools.csv", "name,id,seats\nx,Hill,1\ny,Lake,1\n"), ("applications.csv", LONG)];
    assert_read(read(&files), UNORDERED, &[]);
    let both = "Student name,Student ID,school,rank\nx,Ana,Lake,1\nx,Ana,Hill,2\ny,Ben,Hill,1\n";
    assert_read(applications(both, ReadOptions::default()), UNORDERED, &[]);
}

#[test]
fn a_column_option_settles_two_candidates_and_must_be_of_use() {
    let text = "RUT,school,program,rank\nAna,x,Lake,1\nAna,x,Hill,2\nBen,y,Hill,1\n";
    let student = || ReadOptions::default().with_column(Role::Student, "rut");
    assert_problems(applications(text, ReadOptions::default()), &["--column student=HEADER"]);
    assert_problems(applications(text, student()), &["could each be the school"]);
    let settled = || student().with_column(Role::School, "program");
    assert_read(applications(text, settled()), UNORDERED, &["column \"school\" is ignored"]);
    let typo = settled().with_column(Role::Consent, "agrees");
    assert_problems(applications(text, typo), &["--column: \"agrees\" heads no column"]);
}

#[test]
fn options_without_effect_are_named() {
    let options = cells(Cells::Rank).with_unlisted(Unlisted::Last);
    assert_read(applications(LONG, options), UNORDERED, &["--cells: has no", "--unlisted: has no"]);
}

#[test]
fn wide_lists_as_forms_export_them() {
    for text in [
        "student,Choice 1,Choice 2\nAna,Lake,Hill\nBen,Hill,\n",
        "Timestamp,Name,2nd choice,1st choice,Email address\n9:14,Ana,Hill,Lake,a@x\n9:15,Ben,N/A,Hill,b@x\n",
        "id,1,2,3\nAna,Lake,Hill\nBen,Hill\n",
        "applicant,0,1\nAna,Lake,Hill\nBen,Hill,nan\n",
        "student,What is your first choice?,Second choice (optional)\nAna,Lake,Hill\nBen,Hill,-\n",
    ] {
        assert_read(applications(text, ReadOptions::default()), UNORDERED, &[]);
    }
    let unnumbered = "student,primera,segunda\nAna,Lake,Hill\nBen,Hill,\n";
    assert_read(
        applications(unnumbered, cells(Cells::School)),
        UNORDERED,
        &["best first: \"primera\", \"segunda\""],
    );

    let rich =
        "student,Choice 1,Choice 2,Consent,Score\nAna,Lake,Hill,no,7\nBen,,Hill,Yes,9\nCho,,,,\n";
    let loaded = applications(rich, ReadOptions::default());
    let market = loaded.clone().unwrap().market;
    assert_eq!(
        market.rank(market.find_student("Ben").unwrap(), market.find_school("Hill").unwrap()),
        Some(2)
    );
    assert_read(loaded, "Ana: Lake Hill; Ben+: Hill; Cho:; Hill/1: Ben Ana; Lake/1: Ana", &[]);
}

#[test]
fn no_choice_column_is_lost_without_a_word() {
    let wide = |text| applications(text, ReadOptions::default());
    assert_problems(
        wide("student,Choice 1,Choise 2,Choice 3\nAna,Hill,Lake,\n"),
        &["no column is choice 2"],
    );
    assert_problems(
        wide("student,Choice 1,1st choice\nAna,Hill,Lake\n"),
        &["each be the choice numbered 1"],
    );
    let last = wide("student,Choice 1,Choise 2,priority\nAna,Hill,Lake,1\nBen,Hill,,2\n");
    assert_read(
        last,
        "Ana: Hill; Ben: Hill; Hill/1: Ana Ben; Lake/1:",
        &["may be meant as a choice", "has schools' names below it"],
    );
    let both = "student,school,rank,Choice 1,Choice 2\nAna,Hill,1,Lake,Hill\n";
    assert_problems(wide(both), &["--cells school"]);
}

#[test]
fn a_second_row_for_a_student_must_be_the_same() {
    let text =
        |again| format!("student,1st choice,2nd choice\nAna,Lake,Hill\nBen,Hill,\n{again}\n");
    let wide = |again| applications(&text(again), ReadOptions::default());
    assert_read(
        wide("Ana,Lake,Hill"),
        UNORDERED,
        &["line 4, column student: \"Ana\" repeats line 2"],
    );
    assert_problems(wide("Ana,Hill,Lake"), &["line 4, column student: \"Ana\" is also on line 2"]);
}

#[test]
fn answers_about_consent_must_agree() {
    let long = "student,school,rank,consent\nAna,Lake,1,yes\nAna,Hill,2,\nBen,Hill,1,no\n";
    let with = |students| read(&[("applications.csv", long), ("students.csv", students)]);
    assert_read(
        with("student,consent\nAna,\nBen,no\n"),
        &UNORDERED.replacen("Ana", "Ana+", 1),
        &["consents on some of her rows"],
    );
    let problem = "line 4, column consent: \"no\" contradicts the answer of \"Ben\" on line 3 of students.csv";
    assert_problems(with("student,consent\nAna,\nBen,yes\n"), &[problem]);
}

#[test]
fn matrices_of_scores_and_of_ranks() {
    for (kind, students, schools) in [
        (Cells::Score, ",Hill,Lake\nAna,0.5,1\nBen,2,0\n", "id,Lake,Hill\nBen,,0.5\nAna,0,0\n"),
        (
            Cells::Rank,
            "who,Hill,Lake\nAna,5,2\nBen,1,0\n",
            "student,Hill,Lake\nAna,2,1\nBen,1,NaN\n",
        ),
        (
            Cells::Rank,
            "Timestamp,RUT,Rank them [Hill],Rank them [Lake]\n1,Ana,2nd choice,1st\n2,Ben,First,\n",
            "school,student,rank\nHill,Ben,1\nHill,Ana,2\nLake,Ana,1\n",
        ),
    ] {
        let files = [("applications.csv", students), ("priorities.csv", schools)];
        let options = match students.contains("RUT") {
            true => cells(kind).with_column(Role::Student, "RUT"),
            false => cells(kind),
        };
        assert_read(read_with(&files, options.clone()), ORDERED, &[]);
        assert_problems(read(&files), &["--cells score"]);
    }
    let tied =
        applications("student,Hill,Lake,consent\nAna,1,1.0,y\nBen,-1,,\n", cells(Cells::Score));
    assert_read(
        tied,
        "Ana+: (Hill Lake); Ben: Hill; Hill/1: (Ana Ben); Lake/1: Ana",
        &["is below 0"],
    );
    let misspelt = applications("student,Hill,Lakes\nAna,1,2\n", cells(Cells::Rank));
    assert_problems(misspelt, &["If it is \"Lake\""]);
    let twice = applications("student,Hill,Lake,Hill\nAna,1,2,3\n", cells(Cells::Rank));
    assert_problems(twice, &["both column 2 and column 4"]);
}

#[test]
fn numbers_that_are_also_schools_are_never_guessed_at() {
    let files = [
        ("schools.csv", "school,capacity\n1,1\n2,1\n3,1\n"),
        ("applications.csv", "student,1,2,3\nAna,2,3,1\n"),
    ];
    assert_problems(read(&files), &["--cells school"]);
    for (kind, list) in [(Cells::School, "2 3 1"), (Cells::Rank, "3 1 2"), (Cells::Score, "2 1 3")]
    {
        let expected = format!("Ana: {list}; 1/1: Ana; 2/1: Ana; 3/1: Ana");
        assert_read(read_with(&files, cells(kind)), &expected, &[]);
    }
    let files = [
        ("applications.csv", "student,school,rank\n1,Hill,1\n2,Hill,1\n"),
        ("priorities.csv", "school,1,2\nHill,2,1\n"),
    ];
    assert_problems(read_with(&files, cells(Cells::Rank)), &["--cells priorities=rank"]);
    assert_read(
        read_with(&files, cells(Cells::School)),
        "1: Hill; 2: Hill; Hill/1: 2 1; Lake/1:",
        &[],
    );
}

#[test]
fn the_schools_own_lists_in_each_shape() {
    for text in [
        "school,student,priority\nHill,Ana,\nLake,Ana,1\nHill,Ben,7\nLake,Ana,1\n",
        "applicant,program,score\nAna,Hill,1\nAna,Lake,1\nBen,Hill,7\n",
        "school,capacity,1,2\nHill,1,Ben,Ana\nLake,1,Ana\n",
        "Hospital,Rank 1,Rank 2\nHill,Ben,Ana\nLake,Ana,\n",
    ] {
        assert_read(priorities(text, ReadOptions::default()), ORDERED, &[]);
    }
}

#[test]
fn a_pair_that_one_side_lists_is_no_pair_unless_the_unlisted_come_last() {
    let files = [
        ("students.csv", "student,priority\nAna,0\nBen,\n"),
        ("applications.csv", LONG),
        (
            "priorities.csv",
            "school,student,priority\nHill,Ben,5\nLake,Ben,1\nLake,Ana,\nHill,Zed,1\n",
        ),
    ];
    let both = "1 by the student alone, such as \"Ana\" at \"Hill\"; 2 by the school alone";
    assert_read(read(&files), "Ana: Lake; Ben: Hill; Hill/1: Ben; Lake/1: Ana", &[both]);
    let last = ReadOptions::default().with_unlisted(Unlisted::Last);
    assert_read(read_with(&files, last), ORDERED, &["left out: 2 by the school alone"]);
    let empty = priorities("school,student,priority\n", ReadOptions::default());
    assert_read(
        empty,
        "Ana:; Ben:; Hill/1:; Lake/1:",
        &["3 by the student alone", "no school lists any of its applicants"],
    );
}

#[test]
fn repeats_keep_the_best_rank_and_conflicts_name_both_lines() {
    let repeated = applications(&format!("{LONG}Ana,Lake,3\n"), ReadOptions::default());
    assert_read(
        repeated,
        UNORDERED,
        &["line 5, column school: \"Lake\" is already on the list of \"Ana\", on line 2"],
    );
    let wide =
        applications("student,1,2,3\nAna,Lake,Hill,Lake\nBen,Hill\n", ReadOptions::default());
    assert_read(wide, UNORDERED, &["keeps its best rank"]);
    let rows =
        [("schools.csv", "school,capacity\nHill,1\nLake,1\nHill,1\n"), ("applications.csv", LONG)];
    assert_read(read(&rows), UNORDERED, &["repeats line 2"]);

    let files = [
        (
            "applications.csv",
            "student,school,rank,priority\nAna,Hill,1,1\nAna,Hill,2,2\nBen,Hill,1,3\nBen,Lake,2,\n",
        ),
        (
            "priorities.csv",
            "school,student,priority\nHill,Ana,1\nHill,Ben,4\nLake,Ben,1\nLake,Ben,2\n",
        ),
    ];
    let problems = [
        "applications.csv, line 3, column school: \"Hill\" is already on the list of \"Ana\", on line 2",
        "priorities.csv, line 5, column student: \"Ben\" already has another place in the list of \"Lake\", on line 4",
        "line 3, column student: \"Ben\" has another priority or score at \"Hill\" on line 4 of applications.csv",
    ];
    assert_problems(read(&files), &problems);
}

#[test]
fn headers_that_only_resemble_numbered_schools_are_not_taken_for_a_wide_list() {
    for (header, is_plain) in [
        ("student,School 1,School 2", true),
        ("student,1.0,2.0", true),
        ("student,01,02", false),
        ("\"\",X1,X2", false),
        ("student,choix 1,choix 2", false),
    ] {
        let matrix = format!("{header}\nAna,2,1\nBen,1,2\n");
        let files = [("schools.csv", "school,capacity\n1,1\n2,1\n"), ("applications.csv", &matrix)];
        assert!(read(&files).is_err(), "{header}");
        let as_matrix = read_with(&files, cells(Cells::Rank)).map(|loaded| lists(&loaded.market));
        let expected = "Ana: 2 1; Ben: 1 2; 1/1: (Ana Ben); 2/1: (Ana Ben)";
        assert_eq!(as_matrix.ok().as_deref(), is_plain.then_some(expected), "{header}");
    }
}

#[test]
fn a_column_that_only_may_be_the_students_is_not_taken_for_them() {
    for (text, options) in [
        ("ID,Start time,Who?,1st choice\n1,9:14,Ana,Hill\n", ReadOptions::default()),
        ("id,What is your student number?,1st choice\n1,2,Hill\n", ReadOptions::default()),
        ("Timestamp,Hill,Lake,Email address\n9:14,1,2,a@x\n", cells(Cells::Rank)),
        ("Project \\ Student,Hill,Lake\nAna,1,2\n", cells(Cells::Rank)),
    ] {
        assert_problems(applications(text, options), &["--column student=HEADER"]);
    }
}

#[test]
fn unused_columns_that_would_change_the_result_are_named() {
    for (header, cell, words) in [
        ("Name of backup school", "Lake", "has schools' names below it"),
        ("Tiebreaker", "3", "may be meant as the lottery"),
        ("School rank", "3", "may be meant as the priority"),
    ] {
        let text = format!("student,1st choice,score,{header}\nAna,Hill,2,{cell}\nBen,Hill,1,\n");
        let lists = "Ana: Hill; Ben: Hill; Hill/1: Ana Ben; Lake/1:";
        assert_read(applications(&text, ReadOptions::default()), lists, &[words]);
    }
    let grid = "student,Rank each group [Hill],Rank each group [Lakes]\nAna,2,1\n";
    assert_problems(applications(grid, cells(Cells::Rank)), &["If it is \"Lake\""]);
    let both = "Student,School,Rank,Preference 1,Preference 2\nAna,Hill,1,Lake,Hill\n";
    assert_problems(applications(both, ReadOptions::default()), &["--cells school"]);
}
