//! Tables that look like another shape than they have. None is read as that shape in silence.

use fairseat_io::{Cells, LoadedMarket, ReadError, ReadOptions, Role, TableName};

use crate::{
    assert_problems, assert_read,
    content::{ORDERED, STUDENTS, UNORDERED, assert_shape, cells, with},
    read, read_with,
};

fn plain() -> ReadOptions {
    ReadOptions::default()
}

fn applications(text: &str) -> Result<LoadedMarket, ReadError> {
    with(("applications.csv", text), plain())
}

/// Reads one form, with two seats at each school that it names.
fn form(text: &str, cells: Option<Cells>) -> Result<LoadedMarket, ReadError> {
    let mut options = plain().with_capacity(2);
    options.cells = cells;
    read_with(&[("market.csv", text)], options)
}

#[test]
fn names_beside_a_capacity_are_no_lists_unless_the_header_or_the_applications_bear_that_out() {
    for rest in [
        "current pupils\nHill,1,Jon;Kim\nLake,1,Jon\nMühle,1,",
        "excluded\nHill,1,Jon;Kim\nLake,1,\nMühle,1,Ida",
        "Contact 1,Contact 2\nHill,1,Kim,\nLake,1,Jon,Kim\nMühle,1,Ida,",
    ] {
        let text = format!("school,capacity,{rest}\n");
        assert_shape(("schools.csv", &text), plain(), UNORDERED, &["but are not read"]);
    }
    let whole = "school,capacity,Reihung\nHill,1,Kim;Ida;Jon\nLake,1,Ida\nMühle,1,Jon\n";
    assert_shape(("schools.csv", whole), plain(), ORDERED, &["read as each school's list"]);
    let told = plain().with_table_cells(TableName::Schools, Cells::School);
    assert_shape(("schools.csv", whole), told, ORDERED, &[]);

    let numbered = ("applications.csv", "student,school,rank\n1,Hill,1\n2,Hill,1\n");
    let grades = ("schools.csv", "school,capacity,grades\nHill,1,\"2,1\"\n");
    assert_read(read(&[grades, numbered]), "1: Hill; 2: Hill; Hill/1: (1 2)", &["are not read"]);
}

#[test]
fn a_matrix_beside_the_capacities_is_read_once_its_cells_are_told() {
    let text = "school,Ida,Jon,seats,Kim\nHill,2,3,1,1\nLake,1,,1,\nMühle,,1,1,\n";
    let told = |cells| plain().with_table_cells(TableName::Schools, cells);
    assert_shape(("schools.csv", text), told(Cells::Rank), ORDERED, &[]);
    let reversed = ORDERED.replace("Kim Ida Jon", "Jon Ida Kim");
    assert_shape(("schools.csv", text), told(Cells::Score), &reversed, &[]);
    assert_shape(("schools.csv", text), plain(), UNORDERED, &["--cells schools=rank"]);
}

#[test]
fn without_a_schools_table_other_questions_make_no_schools() {
    let expected = "Ida: Lake Hill; Jon: Hill; Hill/2: (Ida Jon); Lake/2: Ida";
    let rows = "Ida,11,2,1\nJon,12,1,\n";
    let no_priorities = "no school has any priorities";
    let grid = format!("student,Age,Sort [Hill],Sort [Lake]\n{rows}");
    assert_read(form(&grid, Some(Cells::Rank)), expected, &[no_priorities]);
    let survey = format!("student,Finished,Sort - Hill,Sort - Lake\n{rows}");
    let taken = "a column for each school: \"Hill\", \"Lake\"";
    assert_read(form(&survey, Some(Cells::Rank)), expected, &[taken, no_priorities]);
    let bare = form(&format!("student,Age,Hill,Lake\n{rows}"), Some(Cells::Rank)).unwrap();
    assert!(bare.warnings[0].to_string().contains("each school: \"Age\", \"Hill\", \"Lake\""));

    let commas = "student,preferences\nIda,\"Lake, Hill\"\nJon,Hill\n";
    assert_read(
        form(commas, None),
        "Ida: Lake Hill; Jon: Hill; Lake/2: Ida; Hill/2: (Ida Jon)",
        &[],
    );
}

#[test]
fn the_numbers_of_a_forms_questions_are_not_those_of_choices() {
    let text = "student,1. Best,2. Backup\nIda,Lake,Hill\nJon,Hill,Mühle\nKim,Hill,\n";
    assert_shape(("applications.csv", text), plain(), UNORDERED, &["best first"]);
    let present = "student,1. Now,2. Best,3. Backup\nIda,Hill,Lake,Hill\nJon,Hill,Hill,Mühle\n";
    assert_problems(applications(present), &["--ignore \"1. Now\""]);
}

#[test]
fn a_run_of_choices_never_names_students() {
    for [ida, jon] in [["Student 1", "Student 2"], ["#1", "#2"]] {
        let text = format!("Schüler,Wunsch 1,Wunsch 2\n{ida},Lake,Hill\n{jon},Hill,\n");
        let expected = format!(
            "{ida}: Lake Hill; {jon}: Hill; Hill/1: ({ida} {jon}); Lake/1: {ida}; Mühle/1:"
        );
        assert_read(applications(&text), &expected, &["is read as the students' column"]);
    }
    let nameless = "Choice 1,Choice 2\nLake,Hill\nHill,Mühle\n";
    assert_problems(applications(nameless), &["has no column \"student\""]);
    let foreign = applications(&nameless.replace("Choice", "Wunsch")).unwrap();
    assert!(foreign.warnings[0].to_string().contains("for each student: \"Wunsch 1\""));
}

#[test]
fn a_column_for_each_list_may_have_labels_blanks_and_a_title_around_it() {
    for text in [
        "Name,Ida,Jon,Kim\n1st choice,Lake,Hill,Hill\n2nd choice,Hill,Mühle,\n",
        ",Ida,Jon,Kim,,\n,Lake,Hill,Hill,,\n,Hill,Mühle,,,\n",
    ] {
        assert_shape(("applications.csv", text), plain(), UNORDERED, &[]);
    }
    let expected = format!("{STUDENTS}; {UNORDERED}");
    let titled = "Admissions,2027\nIda,Jon,Kim\nLake,Hill,Hill\nHill,Mühle,\n";
    assert_read(applications(titled), &expected, &["is above the header on line 2"]);

    let labelled = "Wahl,Ida,Jon,Kim\nErste,Lake,Hill,Hill\nZweite,Hill,Mühle,\n";
    let turned = plain().with_transposed(TableName::Applications);
    let files = [
        ("schools.csv", "school,capacity\nHill,1\nLake,1\nMühle,1\n"),
        ("applications.csv", labelled),
        ("students.csv", "student\nIda\nJon\nKim\n"),
    ];
    assert_read(read(&files), &expected, &[]);
    assert_shape(files[1], turned, UNORDERED, &["best first: \"Erste\", \"Zweite\""]);
    let unsure = applications("Wahl,Ida,Jon\nErste,Lake,Hill\nZweite,Hill,Mühle\n").unwrap();
    assert!(unsure.warnings[0].to_string().contains("--transpose applications"));
}

#[test]
fn a_slip_in_a_column_for_each_list_is_named() {
    assert_problems(applications("Ida,Jon,Kim\nLake,Hill,Hil\nHill,Mühle,\n"), &["\"Hil\" is not"]);
    let twice = "Ida,Jon\nLake,Hill\nHill,Mühle\nLake,\n";
    assert_problems(applications(twice), &["--transpose applications"]);
}

#[test]
fn a_matrix_with_a_row_for_each_school_may_have_other_columns() {
    let text = "school,zone,Ida,Jon,Kim\nHill,4,2,1,1\nLake,4,1,,\nMühle,5,,2,\n";
    let loaded = with(("applications.csv", text), cells(Cells::Rank)).unwrap();
    assert!(loaded.warnings[0].to_string().contains("for each student: \"zone\", \"Ida\""));
    let settled = cells(Cells::Rank).with_ignored("zone");
    let warnings = ["student: \"Ida\", \"Jon\", \"Kim\""];
    assert_shape(("applications.csv", text), settled, UNORDERED, &warnings);

    for text in [
        ",school,Ida,Jon,Kim\n0,Hill,2,3,1\n1,Lake,1,,\n2,Mühle,,1,\n",
        "school,capacity,Ida,Jon,Kim\nHill,1,2,3,1\nLake,1,1,,\nMühle,1,,1,\n",
    ] {
        assert_shape(("priorities.csv", text), cells(Cells::Rank), ORDERED, &[]);
    }
    let pairs = "school,Rang,Matrikel\nHill,1,501\nHill,1,502\nLake,2,501\n";
    assert_problems(with(("applications.csv", pairs), cells(Cells::Rank)), &["--column student="]);
}

#[test]
fn a_blank_corner_above_names_is_named() {
    let text = ",class,Hill,Lake\nIda,5a,2,1\nJon,5b,1,\n";
    let loaded = with(("applications.csv", text), cells(Cells::Rank)).unwrap();
    assert!(loaded.warnings[0].to_string().contains("column 1 has names too"));
    let frame = ",0,1\nIda,Lake,Hill\nJon,Hill,Mühle\nKim,Hill,\n";
    assert_shape(("applications.csv", frame), plain(), UNORDERED, &["without a header"]);
}

#[test]
fn a_list_in_one_cell_says_so_unless_its_header_speaks_of_order() {
    let text = "student,Tick all\nIda,Lake;Hill\nJon,Hill;Mühle\nKim,Hill\n";
    let file = ("applications.csv", text);
    assert_shape(file, plain(), UNORDERED, &["is read as a list in each cell"]);
    assert_shape(file, cells(Cells::School), UNORDERED, &[]);
    assert_shape(file, plain().with_column(Role::School, "Tick all"), UNORDERED, &[]);
    let swapped = "student,ranking\nIda,\"2. Lake, 1. Hill\"\nJon,\"1. Hill, 2. Lake\"\n";
    assert_problems(applications(swapped), &["\"2. Lake\" is not", "\"1. Hill\" is not"]);
}

#[test]
fn content_does_not_win_over_a_column_that_is_headed_as_a_choice() {
    for text in [
        "student,Preferred school,Alternative 1,Alternative 2\nIda,Mühle,Lake,Hill\nJon,Lake,Hill,\n",
        "student,school,Sibling 1,Sibling 2\nIda,Mühle,Lake,Hill\nJon,Lake,Hill,\n",
        "student,school,visited\nIda,Mühle,Lake;Hill\nJon,Lake,Hill\n",
    ] {
        assert_problems(applications(text), &["could each be the list"]);
    }
    let marks = [
        ("schools.csv", "school,capacity\n1,1\n2,1\n"),
        ("applications.csv", "student;school;Note\nIda;2;1,2\nJon;1;2,1\n"),
    ];
    assert_problems(read(&marks), &["could each be the list"]);
    let present = "student,now,ranking\nIda,Hill,Lake;Hill\nJon,Lake,Hill;Mühle\nKim,Lake,Hill\n";
    let warnings = ["\"now\" is ignored, but has schools' names", "no school has any priorities"];
    assert_shape(("applications.csv", present), plain(), UNORDERED, &warnings);
}

#[test]
fn two_questions_about_each_school_are_an_error_however_many_each_has() {
    let text =
        "student,Seen - Hill,Seen - Lake,Seen - Mühle,Sort - Hill,Sort - Lake\nIda,1,2,3,2,1\n";
    assert_problems(with(("applications.csv", text), cells(Cells::Rank)), &["and after"]);
}

#[test]
fn a_table_of_pairs_is_told_which_column_it_lacks() {
    let foreign = "Schüler,Schule,Rang\nIda,Lake,1\nIda,Hill,2\n";
    assert_problems(applications(foreign), &["--column student=HEADER"]);
    let unordered = ("priorities.csv", "school,student\nHill,Ida\nHill,Jon\n");
    assert_problems(with(unordered, cells(Cells::School)), &["has no column \"priority\""]);
}

#[test]
fn rival_lists_beyond_the_header_are_refused() {
    let schools = "school,capacity,prefs\nHill,1,,Ana;Ben,\nLake,1,Ana,,Ben\n";
    assert_problems(read(&[("schools.csv", schools)]), &["has 5 cells, but the header has 3"; 2]);
}
