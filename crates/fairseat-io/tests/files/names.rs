//! Names without an exact match.

use crate::{assert_problems, assert_read, read};

const SCHOOLS: (&str, &str) = ("schools.csv", "school,capacity\nÉcole Nord,1\n007,1\n");
const LISTS: &str = "Zoë Li: École Nord 007; École Nord/1: Zoë Li; 007/1: Zoë Li";

fn rows(student: &str, school: &str) -> String {
    format!("student,school,rank\n{student},{school},1\nZoë Li,007,2\n")
}

#[test]
fn case_spacing_and_unicode_form_resolve_with_a_warning() {
    let students = ("students.csv", "student\nZoë Li\n");
    for school in
        ["école nord", "ÉCOLE  NORD", "E\u{301}cole\u{a0}Nord", "ÉcoleNord", "École Ｎord\u{200b}"]
    {
        let files = [SCHOOLS, ("applications.csv", &rows("Zoë Li", school))];
        assert_read(read(&files), LISTS, &["is read as \"École Nord\""]);
    }
    for student in ["zoë li", "Zoe\u{308} Li", "Zoë\u{a0}Li"] {
        let files = [SCHOOLS, students, ("applications.csv", &rows(student, "École Nord"))];
        assert_read(read(&files), LISTS, &["is read as \"Zoë Li\""]);
    }
    let accent = [SCHOOLS, ("applications.csv", &rows("Zoë Li", "Ecole Nord"))];
    assert_problems(read(&accent), &["If it is \"École Nord\""]);
}

#[test]
fn a_name_that_could_be_either_of_two_is_an_error() {
    let schools = ("schools.csv", "school,capacity\nHill,1\nhill,1\nHILL,1\n");
    let with = |school| {
        read(&[schools, ("applications.csv", &format!("student,school,rank\nAna,{school},1\n"))])
    };
    assert_read(with("hill"), "Ana: hill; Hill/1:; hill/1: Ana; HILL/1:", &[]);
    assert_problems(with("hIll"), &["could be \"hill\" or \"HILL\""]);
}

#[test]
fn without_a_students_table_two_spellings_are_one_student_only_if_they_make_one_list() {
    let with = |rows: &str| read(&[("applications.csv", format!("student,school,rank\n{rows}"))]);
    let one = with("Ana,Hill,1\nANA,Lake,2\n");
    assert_read(one, "Ana: Hill Lake; Hill/1: Ana; Lake/1: Ana", &["\"ANA\" is read as \"Ana\""]);
    for rows in ["aB1,Hill,1\nAb1,Lake,1\n", "aB1,Hill,1\nAb1,Hill,1\n"] {
        assert_problems(with(rows), &["line 3, column student: \"Ab1\" may be \"aB1\" or another"]);
    }
    let listed = [
        ("students.csv", "student\naB1\nAb1\n"),
        ("applications.csv", "student,school,rank\naB1,Hill,1\nAb1,Lake,1\n"),
    ];
    assert_read(read(&listed), "aB1: Hill; Ab1: Lake; Hill/1: aB1; Lake/1: Ab1", &[]);
}

#[test]
fn lost_zeros_and_a_trailing_point_zero_are_named_as_the_cause() {
    for (name, cause) in [("7", "leading zeros"), ("7.0", "trailing .0")] {
        let school = [SCHOOLS, ("applications.csv", &rows("Ana", name))];
        assert_problems(read(&school), &[cause]);
        let applications = format!("student,school,rank\nAna,Hill,1\n{name},Hill,1\n");
        let student = [("students.csv", "student\n007\n"), ("applications.csv", &applications)];
        assert_problems(read(&student), &[&format!("line 3, column student: \"{name}\"")]);
        assert_problems(read(&student), &[cause]);
        let priorities = format!("school,student,priority\nHill,{name},1\n");
        let listing = [
            ("applications.csv", "student,school,rank\n007,Hill,1\n"),
            ("priorities.csv", &priorities),
        ];
        assert_problems(read(&listing), &[cause]);
    }
}

#[test]
fn a_slip_in_a_schools_list_does_not_cost_a_student_the_school() {
    let with = |name| {
        let applications = "student,school,rank\nMaria,Hill,1\nS101,Hill,1\n";
        let priorities = format!("school,student,priority\nHill,{name},1\n");
        read(&[("applications.csv", applications), ("priorities.csv", &priorities)])
    };
    assert_problems(with("Marai"), &["If it is \"Maria\""]);
    let other = "2 by the student alone, such as \"Maria\" at \"Hill\"; 1 by the school alone";
    assert_read(
        with("S102"),
        "Maria:; S101:; Hill/1:; Lake/1:",
        &[other, "no school lists any of its applicants"],
    );
}

#[test]
fn many_warnings_of_one_kind_are_counted() {
    let students: String = (0..50).map(|at| format!("S{at}\n")).collect();
    let rows: String = (0..50).map(|at| format!("s{at},Hill,1\n")).collect();
    let files = [
        ("students.csv", format!("student\n{students}")),
        ("applications.csv", format!("student,school,rank\n{rows}")),
    ];
    let warnings = read(&files).unwrap().warnings;
    assert!(warnings.len() == 10 && warnings[9].message.ends_with("40 more are like it"));
}
