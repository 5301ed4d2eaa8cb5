//! Shapes that are told by what stands below the headers. Each is also saved in other ways.

use fairseat_io::{Cells, LoadedMarket, ReadError, ReadOptions, TableName};

use crate::{assert_problems, assert_read, lists, read, read_with};

const SCHOOLS: (&str, &str) = ("schools.csv", "school,capacity\nHill,1\nLake,1\nMühle,1\n");
const WIDE: (&str, &str) =
    ("applications.csv", "student,Choice 1,Choice 2\nIda,Lake,Hill\nJon,Hill,Mühle\nKim,Hill,\n");
pub(crate) const STUDENTS: &str = "Ida: Lake Hill; Jon: Hill Mühle; Kim: Hill";
pub(crate) const UNORDERED: &str = "Hill/1: (Ida Jon Kim); Lake/1: Ida; Mühle/1: Jon";
pub(crate) const ORDERED: &str = "Hill/1: Kim Ida Jon; Lake/1: Ida; Mühle/1: Jon";

pub(crate) fn cells(cells: Cells) -> ReadOptions {
    ReadOptions::default().with_cells(cells)
}

pub(crate) fn with(file: (&str, &str), options: ReadOptions) -> Result<LoadedMarket, ReadError> {
    read_with(&[SCHOOLS, WIDE, file], options)
}

/// The table as it would be saved with other separators, quotes, encodings, titles and blank rows.
fn saved_otherwise(text: &str) -> Vec<Vec<u8>> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows: Vec<_> = reader.into_records().map(Result::unwrap).collect();
    let written = |separator, style| {
        let mut format = csv::WriterBuilder::new();
        format
            .flexible(true)
            .delimiter(separator)
            .quote_style(style)
            .terminator(csv::Terminator::CRLF);
        let mut writer = format.from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        writer.into_inner().unwrap()
    };
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        written(b';', csv::QuoteStyle::Necessary),
        written(b'\t', csv::QuoteStyle::Necessary),
        written(b',', csv::QuoteStyle::Always),
        utf16,
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        format!("Admissions for the autumn\n\n{text}").into(),
        text.replace('\n', "\n,,\n\n").into(),
    ]
}

/// Checks the market and the warnings, and then the market of each other way to save the table.
#[track_caller]
pub(crate) fn assert_shape(
    file: (&str, &str),
    options: ReadOptions,
    schools: &str,
    warnings: &[&str],
) {
    let expected = format!("{STUDENTS}; {schools}");
    assert_read(with(file, options.clone()), &expected, warnings);
    let is_latin = !encoding_rs::WINDOWS_1252.encode(file.1).2;
    let recased = file.1.replace("Hill", "HILL").replace("Lake", "lake").into_bytes();
    let recased = (file.0 != "schools.csv").then_some(recased);
    for (at, bytes) in saved_otherwise(file.1).into_iter().chain(recased).enumerate() {
        let files = [SCHOOLS, WIDE].map(|(name, text)| (name, text.as_bytes()));
        if at == 4 && !is_latin {
            continue;
        }
        let found = read_with(&[files[0], files[1], (file.0, &bytes)], options.clone())
            .map(|loaded| lists(&loaded.market));
        assert_eq!(
            found.map_err(|error| error.to_string()).as_deref(),
            Ok(&*expected),
            "form {at} of {:?}",
            file.1
        );
    }
}

#[test]
fn a_numbered_run_of_columns_is_a_list_in_any_language() {
    for header in [
        "vœu1,vœu2",
        "1. Wunsch,2. Wunsch",
        "1er choix,2e choix",
        "第1志望,第2志望",
        "Q7_1,Q7_2",
        "opción 1 (2027),opción 2 (2027)",
    ] {
        let text = WIDE.1.replace("Choice 1,Choice 2", header);
        assert_shape(("applications.csv", &text), ReadOptions::default(), UNORDERED, &[]);
    }
    let backwards = "student,Wahl 2,Wahl 1\nIda,Hill,Lake\nJon,Mühle,Hill\nKim,,Hill\n";
    for options in [ReadOptions::default(), cells(Cells::School)] {
        assert_shape(("applications.csv", backwards), options, UNORDERED, &[]);
    }
    let nameless = WIDE.1.replace("student,Choice 1,Choice 2", "élève,vœu 1,vœu 2");
    assert_shape(
        ("applications.csv", &nameless),
        ReadOptions::default(),
        UNORDERED,
        &["\"élève\" is read as the students' column"],
    );
    let present =
        "student,école,vœu 1,vœu 2\nIda,Hill,Lake,Hill\nJon,Lake,Hill,Mühle\nKim,Lake,Hill,\n";
    let warnings = ["\"école\" is ignored, but has schools' names", "no school has any priorities"];
    assert_shape(("applications.csv", present), ReadOptions::default(), UNORDERED, &warnings);
}

#[test]
fn a_run_without_numbers_is_read_from_the_left_and_says_so() {
    for header in ["Erstwunsch,Zweitwunsch", "choix,choix.1", "Q3,Q4"] {
        let text = WIDE.1.replace("Choice 1,Choice 2", header);
        assert_shape(
            ("applications.csv", &text),
            ReadOptions::default(),
            UNORDERED,
            &["best first"],
        );
    }
}

#[test]
fn a_list_that_could_be_read_in_two_ways_names_the_option_that_settles_it() {
    let rows = "Ida,Hill,Lake,Hill\nJon,Mühle,Hill,Mühle\nKim,Lake,Hill,\n";
    for (header, words) in [
        ("student,heute,Erstwunsch,Zweitwunsch", "--ignore \"heute\""),
        ("student,school,Erstwunsch,Zweitwunsch", "--ignore \"school\""),
        ("student,Schule 1,Wahl 1,Wahl 2", "--ignore HEADER"),
    ] {
        let text = format!("{header}\n{rows}");
        assert_problems(with(("applications.csv", &text), ReadOptions::default()), &[words]);
        let settled = ReadOptions::default().with_ignored(header.split(',').nth(1).unwrap());
        let loaded = with(("applications.csv", &text), settled).unwrap();
        assert_eq!(lists(&loaded.market), format!("{STUDENTS}; {UNORDERED}"));
    }
}

#[test]
fn a_slip_or_a_gap_in_such_a_run_is_reported() {
    let slip = "student,vœu 1,vœu 2\nIda,Lake,Hil\nJon,Hill,\n";
    assert_problems(
        with(("applications.csv", slip), ReadOptions::default()),
        &["If it is \"Hill\""],
    );
    let gap = "student,vœu 1,vœu 3\nIda,Lake,Hill\n";
    assert_problems(
        with(("applications.csv", gap), ReadOptions::default()),
        &["no column is choice 2"],
    );
}

#[test]
fn numbers_in_a_run_are_a_list_only_where_they_cannot_be_a_matrix() {
    let text = ("applications.csv", "student,vœu 1,vœu 2\nIda,2,1\nJon,1,\n");
    let small = [("schools.csv", "school,capacity\n1,1\n2,1\n"), text];
    assert_problems(read(&small), &["--cells school"]);
    assert_read(
        read_with(&small, cells(Cells::School)),
        "Ida: 2 1; Jon: 1; 1/1: (Ida Jon); 2/1: Ida",
        &[],
    );
    let text = ("applications.csv", "student,vœu 1,vœu 2\nIda,502,501.0\nJon,501,\n");
    let large = [("schools.csv", "school,capacity\n501,1\n502,1\n"), text];
    assert_read(
        read(&large),
        "Ida: 502 501; Jon: 501; 501/1: (Ida Jon); 502/1: Ida",
        &["trailing .0"],
    );
}

#[test]
fn a_list_in_one_cell() {
    for [ida, jon, kim] in [
        ["Lake;Hill;", "Hill;Mühle;", "Hill;"],
        ["\"Lake, Hill\"", "Hill|Mühle", "Hill"],
        ["\"['Lake', 'Hill']\"", "\"[\"\"Hill\"\",\"\"Mühle\"\"]\"", "[Hill]"],
        ["Lake > Hill", "\"Hill\nMühle\"", "Hill"],
        ["Lake Hill", "Hill / Mühle", "Hill"],
        ["\"('Lake', 'Hill')\"", "\"c(\"\"Hill\"\", \"\"Mühle\"\")\"", "\"('Hill',)\""],
        ["\"1. Lake, 2. Hill\"", "1) Hill; 2) Mühle", "1. Hill"],
    ] {
        for header in ["Name,Put the schools in order", "student,preference"] {
            let text = format!("{header}\nIda,{ida}\nJon,{jon}\nKim,{kim}\n");
            assert_shape(("applications.csv", &text), ReadOptions::default(), UNORDERED, &[]);
        }
    }
    let ranked = "hospital,residents\nHill,Kim;Ida;Jon\nLake,Ida\nMühle,Jon\n";
    assert_shape(("priorities.csv", ranked), ReadOptions::default(), ORDERED, &[]);
}

#[test]
fn a_name_in_one_cell_may_have_the_separator_in_it() {
    let text =
        ("applications.csv", "student,list\nIda,\"Hill, North, Lake\"\nJon,\"Lake, Hill\"\n");
    let schools = "school,capacity\nHill,1\n\"Hill, North\",1\nLake,1\n";
    let expected =
        "Ida: Hill, North Lake; Jon: Lake Hill; Hill/1: Jon; Hill, North/1: Ida; Lake/1: (Ida Jon)";
    assert_read(read(&[("schools.csv", schools), text]), expected, &[]);
    let both = format!("{schools}North,1\n");
    assert_problems(
        read(&[("schools.csv", &*both), text]),
        &["line 2, column list: \"Hill, North, Lake\" can be cut into names in two ways"],
    );
    let slip = ("applications.csv", "student,list\nIda,Hill;Lak\nJon,Lake;Hill\n");
    assert_problems(read(&[slip]), &["line 2, column list: \"Lak\" is not among the schools"]);
}

#[test]
fn a_column_for_each_list() {
    for text in [
        "Ida,Jon,Kim\nLake,Hill,Hill\nHill,Mühle,\n",
        "rank,Ida,Jon,Kim\n1,Lake,Hill,Hill\n2,Hill,Mühle\n",
        ",Ida,Jon,Kim\n1st,Lake,Hill,Hill\n2nd,Hill,Mühle,\n",
    ] {
        assert_shape(("applications.csv", text), ReadOptions::default(), UNORDERED, &[]);
    }
    let schools = "Hill,Lake,Mühle\nKim,Ida,Jon\nIda,,\nJon,,\n";
    assert_shape(("priorities.csv", schools), ReadOptions::default(), ORDERED, &[]);

    let counted = ("applications.csv", "Nr,Ida,Jon,Kim\n1,Lake,Hill,Hill\n2,Hill,Mühle,\n");
    assert_problems(with(counted, ReadOptions::default()), &["--transpose applications"]);
    assert_shape(
        counted,
        ReadOptions::default().with_transposed(TableName::Applications),
        UNORDERED,
        &[],
    );
    let slip = ("applications.csv", "Ida,Jon\nLake,Hill\nHill,Lak\n");
    assert_problems(with(slip, ReadOptions::default()), &["line 3: \"Lak\""]);
}

#[test]
fn a_matrix_with_a_row_for_each_school() {
    for corner in ["school", "", "Schule"] {
        let text = format!("{corner},Ida,Jon,Kim\nHill,2,3,1\nLake,1,,\nMühle,,1,\n");
        assert_shape(("priorities.csv", &text), cells(Cells::Rank), ORDERED, &[]);
        assert_problems(
            with(("priorities.csv", &text), ReadOptions::default()),
            &["--cells priorities=rank"],
        );
        let text = format!("{corner},Ida,Jon,Kim\nHill,2,1,1\nLake,1,,\nMühle,,2,\n");
        let warnings = ["a column for each student: \"Ida\", \"Jon\", \"Kim\""];
        assert_shape(("applications.csv", &text), cells(Cells::Rank), UNORDERED, &warnings);
    }
}

#[test]
fn such_a_matrix_of_numbered_students_is_never_taken_for_a_wide_list() {
    let with = |[a, b]: [u32; 2], options| {
        let applications = format!("student,school,rank\n{a},Hill,1\n{b},Hill,1\n");
        read_with(
            &[
                ("applications.csv", applications),
                ("priorities.csv", format!(",{a},{b}\nHill,2,1\n")),
            ],
            options,
        )
    };
    assert_read(with([7, 9], cells(Cells::Rank)), "7: Hill; 9: Hill; Hill/1: 9 7; Lake/1:", &[]);
    assert_problems(with([1, 2], cells(Cells::Rank)), &["--cells priorities=rank"]);
    let told = ReadOptions::default().with_table_cells(TableName::Priorities, Cells::Score);
    assert_read(with([1, 2], told), "1: Hill; 2: Hill; Hill/1: 1 2; Lake/1:", &[]);
}

#[test]
fn a_survey_with_three_header_rows_and_a_question_before_each_school() {
    let ids = (1..=7)
        .map(|at| format!("\"{{\"\"ImportId\"\":\"\"QID{at}\"\"}}\""))
        .collect::<Vec<_>>()
        .join(",");
    let text = format!(
        "EndDate,Progress,Q1,Q2_1,Q2_2,Q2_3,Q3\n\
         End Date,Progress,Who are you?,Sort - by liking - Hill,Sort - by liking - Lake,Sort - by liking - Mühle,Age\n\
         {ids}\n2027-01-05,100,Ida,2,1,,11\n2027-01-05,100,Jon,1,,2,12\n2027-01-06,100,Kim,1,,,11\n"
    );
    for header in ["Q1", "Who are you?"] {
        let options = cells(Cells::Rank).with_column(fairseat_io::Role::Student, header);
        assert_shape(
            ("applications.csv", &text),
            options.clone(),
            UNORDERED,
            &["no school has any priorities"],
        );
        let slip = text.replace("- Mühle", "- Mühl");
        assert_problems(with(("applications.csv", &slip), options), &["If it is \"Mühle\""]);
    }
}

#[test]
fn the_schools_lists_beside_their_capacities() {
    for text in [
        "hospital,capacity,Pref 1,Pref 2,Pref 3\nHill,1,Kim,Ida,Jon\nLake,1,Ida,,\nMühle,1,Jon\n",
        "school,Rang3,Rang2,Rang1,seats\nHill,Jon,Ida,Kim,1\nLake,,,Ida,1\nMühle,,,Jon,1\n",
        "school,capacity,ranking\nHill,1,Kim;Ida;Jon\nLake,1,Ida\nMühle,1,Jon\n",
        "school,capacity,preferences\nHill,1,Kim,Ida,Jon\nLake,1,Ida\nMühle,1,Jon\n",
    ] {
        assert_shape(("schools.csv", text), ReadOptions::default(), ORDERED, &[]);
        assert_eq!(
            with(("schools.csv", text), ReadOptions::default()).unwrap().unused_columns(),
            None
        );
    }
    let bare = "school,capacity,a,b,c\nHill,1,Kim,Ida,Jon\nLake,1,Ida,,\nMühle,1,Jon,,\n";
    assert_shape(("schools.csv", bare), ReadOptions::default(), ORDERED, &["--ignore \"a\""]);
    let long = "school,capacity,ranking\nHill,1,good,indeed\nLake,1,fair\nMühle,1,fair\n";
    assert_problems(with(("schools.csv", long), ReadOptions::default()), &["has 4 cells"]);
}

#[test]
fn students_names_beside_a_capacity_that_may_be_something_else_stay_unread() {
    let proposers =
        ("schools.csv", "school,capacity,proposed by\nHill,1,Kim\nLake,1,Jon\nMühle,1,\n");
    assert_shape(proposers, ReadOptions::default(), UNORDERED, &["--cells schools=school"]);
    assert_shape(proposers, ReadOptions::default().with_ignored("proposed by"), UNORDERED, &[]);

    let numbered = ("applications.csv", "student,school,rank\n1,Hill,1\n2,Hill,1\n3,Lake,1\n");
    let unordered = "1: Hill; 2: Hill; 3: Lake; Hill/1: (1 2); Lake/1: 3";
    for schools in
        ["zone,students\nHill,1,1,2\nLake,1,3,3", "Grade 1,Grade 2\nHill,1,3,3\nLake,1,1,2"]
    {
        assert_read(
            read(&[("schools.csv", &*format!("school,capacity,{schools}")), numbered]),
            unordered,
            &[],
        );
    }
    let ordered = "1: Hill; 2: Hill; 3: Lake; Hill/1: 2 1; Lake/1: 3";
    for headers in ["Pref 1,Pref 2", "Rang 1,Rang 2"] {
        let schools = format!("school,capacity,{headers}\nHill,1,2,1\nLake,1,3,\n");
        assert_read(read(&[("schools.csv", &*schools), numbered]), ordered, &[]);
    }

    let lists = ("schools.csv", "school,capacity,1,2\nHill,1,Ben,Ana\nLake,1,,\n");
    let scores = ("applications.csv", "student,school,rank,score\nAna,Hill,1,2\nBen,Hill,1,1\n");
    assert_read(
        read(&[lists, scores]),
        "Ana: Hill; Ben: Hill; Hill/1: Ana Ben; Lake/1:",
        &["but are not read"],
    );
}

#[test]
fn a_table_without_a_header_is_told_the_header_that_reads_it() {
    for (name, rows, header) in [
        (
            "applications.csv",
            "Ida,Lake,Hill\nJon,Hill,Mühle\nKim,Hill,\n",
            "student,Choice 1,Choice 2",
        ),
        (
            "applications.csv",
            "Ida,Lake,1\nIda,Hill,2\nJon,Hill,1\nJon,Mühle,2\nKim,Hill,1\n",
            "student,school,rank",
        ),
        (
            "priorities.csv",
            "Hill,Kim,1\nHill,Ida,1\nHill,Jon,1\nLake,Ida,1\nMühle,Jon,1\n",
            "school,student,priority",
        ),
        ("schools.csv", "Hill,1\nLake,1\nMühle,1\n", "school,capacity"),
        (
            "applications.csv",
            ",Ida,Lake,Hill\n,Jon,Hill,Mühle\n,Kim,Hill,\n",
            ",student,Choice 1,Choice 2",
        ),
        ("applications.csv", "Ida,Lake;Hill\nJon,Hill;Mühle\nKim,Hill\n", "student,ranking"),
    ] {
        let remedy = format!(
            "has no header row\n  help: Put a row above it that names the columns, such as: {header}"
        );
        assert_problems(with((name, rows), ReadOptions::default()), &[&remedy]);
        assert_read(
            with((name, &format!("{header}\n{rows}")), ReadOptions::default()),
            &format!("{STUDENTS}; {UNORDERED}"),
            &[],
        );
    }
}

#[test]
fn that_header_is_as_long_as_the_longest_row() {
    let rows = ("applications.csv", "Kim,Hill\nIda,Lake,Hill\n");
    assert_problems(with(rows, ReadOptions::default()), &["such as: student,Choice 1,Choice 2"]);
}

#[test]
fn lists_may_name_schools_by_their_names_where_that_is_unique() {
    let wide = ("applications.csv", "student,1st choice,2nd choice\nIda,Lake,Hill\nJon,hill,\n");
    let with = |schools| read(&[("schools.csv", &*format!("id,name,seats\n{schools}")), wide]);
    let expected = "Ida: 12 11; Jon: 11; 11/1: (Ida Jon); 12/1: Ida";
    assert_read(
        with("11,Hill,1\n12,Lake,1\n"),
        expected,
        &["\"Lake\" is read as \"12\", the only school with that name; 2 more"],
    );
    assert_problems(with("11,Hill,1\n12,Lake,1\n13,Lake,1\n"), &["could be \"12\" or \"13\""]);
    assert_problems(
        with("11,Lake,1\nHill,Mill,1\n12,Hill,1\n"),
        &["one school's id and another's name"],
    );
}

#[test]
fn ids_that_a_program_held_as_numbers_are_read_where_that_is_unique() {
    for (listed, applied) in [("31\n32", ["31.0", "32.0"]), ("31.0\n32.0", ["31", "32"])] {
        let applications =
            format!("student,1st choice\n{},Hill\n{},Lake\n", applied[0], applied[1]);
        let (first, second) = listed.split_once('\n').unwrap();
        let expected = format!("{first}: Hill; {second}: Lake; Hill/1: {first}; Lake/1: {second}");
        let files =
            [("students.csv", format!("student\n{listed}\n")), ("applications.csv", applications)];
        assert_read(read(&files), &expected, &["trailing .0; 1 more is like it"]);
    }
    let both = [
        ("students.csv", "student\n1\n"),
        ("applications.csv", "student,1st choice\n1.0,Hill\n1,Lake\n"),
    ];
    assert_read(
        read(&both),
        "1: Lake; 1.0: Hill; Hill/1: 1.0; Lake/1: 1",
        &["is not in the students table"],
    );
}
