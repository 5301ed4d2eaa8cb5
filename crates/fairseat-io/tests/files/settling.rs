//! The options for what a table's content cannot settle.

use fairseat_io::{Cells, ReadOptions, Role, TableName};

use crate::{assert_problems, assert_read, lists, read, read_with};

fn options() -> ReadOptions {
    ReadOptions::default()
}

#[test]
fn each_matrix_has_its_own_kind_of_cells() {
    let files = [
        ("applications.csv", "student,Hill,Lake\nAna,2,1\nBen,1,2\n"),
        ("priorities.csv", "student,Hill,Lake\nAna,61.5,80\nBen,77,52\n"),
    ];
    let right = "Ana: Lake Hill; Ben: Hill Lake; Hill/1: Ben Ana; Lake/1: Ana Ben";
    let ranks = options().with_cells(Cells::Rank);
    assert_read(
        read_with(&files, ranks.clone().with_table_cells(TableName::Priorities, Cells::Score)),
        right,
        &[],
    );
    let as_ranks = "Ana: Lake Hill; Ben: Hill Lake; Hill/1: Ana Ben; Lake/1: Ben Ana";
    assert_read(read_with(&files, ranks.clone()), as_ranks, &["--cells priorities=score"]);
    let whole = [files[0], ("priorities.csv", "student,Hill,Lake\nAna,61,80\nBen,77,52\n")];
    assert_read(read_with(&whole, ranks), as_ranks, &["none is 1"]);
    let as_scores = "Ana: Hill Lake; Ben: Lake Hill; Hill/1: Ben Ana; Lake/1: Ana Ben";
    assert_read(
        read_with(&files, options().with_cells(Cells::Score)),
        as_scores,
        &["--cells applications=rank"],
    );
}

#[test]
fn a_square_matrix_that_seems_the_wrong_way_round_is_warned_of() {
    let files = |corner: &str| {
        [
            ("schools.csv", "school,capacity\n1,1\n2,1\n".to_owned()),
            ("applications.csv", ",1,2\n1,1,2\n2,1,2\n".to_owned()),
            ("priorities.csv", format!("{corner},1,2\n1,2,1\n2,2,1\n")),
        ]
    };
    let (ranks, students) = (options().with_cells(Cells::Rank), "1: 1 2; 2: 1 2");
    let as_given = format!("{students}; 1/1: (1 2); 2/1: (1 2)");
    assert_read(read_with(&files(""), ranks.clone()), &as_given, &["--transpose priorities"]);
    assert_read(read_with(&files("student"), ranks.clone()), &as_given, &[]);
    let swapped = format!("{students}; 1/1: 2 1; 2/1: 2 1");
    assert_read(read_with(&files(""), ranks.with_transposed(TableName::Priorities)), &swapped, &[]);
}

#[test]
fn any_table_can_be_transposed() {
    let files = [("schools.csv", "school,Hill,Lake\ncapacity,3,x\n")];
    assert_problems(
        read_with(&files, options().with_transposed(TableName::Schools)),
        &["line 2: \"x\" is not a whole"],
    );
    let files = [("schools.csv", "school,Hill,Lake\ncapacity,3,4\n")];
    let swapped =
        options().with_transposed(TableName::Schools).with_transposed(TableName::Students);
    assert_read(
        read_with(&files, swapped),
        "Ana: Hill; Ben: Hill; Hill/3: (Ana Ben); Lake/4:",
        &["--transpose students: has no"],
    );
}

#[test]
fn ratings_stand_in_place_of_ranks() {
    let files = [(
        "applications.csv",
        "student,school,stars\nAna,Hill,2.5\nBen,Hill,4\nAna,Lake,10\nBen,Lake,4.0\n",
    )];
    assert_problems(
        read(&files),
        &["If a higher \"stars\" is better, give --column 'rating=stars'"],
    );
    let rated = options().with_column(Role::Rating, "stars");
    let loaded = read_with(&files, rated.clone());
    let market = loaded.clone().unwrap().market;
    let ranks: Vec<_> =
        market.students().flat_map(|own| market.applications(own)).map(|own| own.rank).collect();
    assert_eq!(ranks, [1, 2, 1, 1]);
    assert_read(
        loaded,
        "Ana: Lake Hill; Ben: (Hill Lake); Hill/1: (Ana Ben); Lake/1: (Ana Ben)",
        &[],
    );

    let with = |cell| [("applications.csv", format!("student,school,stars\nAna,Hill,{cell}\n"))];
    let one = "Ana: Hill; Hill/1: Ana; Lake/1:";
    assert_problems(read_with(&with(""), rated.clone()), &["has no rating"]);
    assert_read(read_with(&with("0"), rated), one, &["is not above 0, but lists the school"]);
    assert_read(
        read_with(&with("1"), options().with_column(Role::Rank, "stars")),
        one,
        &["so lower is better"],
    );
}

#[test]
fn ids_are_joined_from_several_columns() {
    let joined = options()
        .with_column(Role::Student, "Given+Family")
        .with_column(Role::School, "site + track");
    let schools = ("schools.csv", "Seats for 2027\nsite,track,places\nHill,Arts,1\nHill,Labs,2\n");
    let with = |rows| {
        read_with(
            &[schools, ("applications.csv", &format!("Given,Family,site,track,rank\n{rows}"))],
            joined.clone(),
        )
    };
    let loaded = with("Mia,Fox,Hill,Arts,1\nMia,Lynn,Hill,Labs,1\nMia,Fox,Hill,Labs,2\n");
    assert_eq!(loaded.as_ref().unwrap().unused_columns(), None);
    let expected = "Mia Fox: Hill Arts Hill Labs; Mia Lynn: Hill Labs; Hill Arts/1: Mia Fox; Hill Labs/2: (Mia Fox Mia Lynn)";
    assert_read(loaded, expected, &[]);
    assert_problems(
        with("Mia Lynn,Fox,Hill,Arts,1\nMia,Lynn Fox,Hill,Labs,1\n"),
        &["line 3: \"Mia Lynn Fox\" is joined from"],
    );
    assert_problems(with("Mia,Fox,Hill,Arts\n"), &["has 4 cells, but the header has 5"]);
}

#[test]
fn one_capacity_serves_all_schools_that_have_none() {
    let (two, folder) = (options().with_capacity(2), tempfile::tempdir().unwrap());
    let form = folder.path().join("form.csv");
    for (text, cells) in [
        ("student,1st choice,2nd choice\nAna,Hill,Lake\nBen,Lake,\n", None),
        ("student,vœu 1,vœu 2\nAna,Hill,Lake\nBen,Lake,\n", None),
        ("student,school,rank\nAna,Hill,1\nAna,Lake,2\nBen,Lake,1\n", None),
        ("student,clubs in order\nAna,Hill;Lake;\nBen,Lake;\n", None),
        ("student,Sort [Hill],Sort [Lake]\nAna,1,2\nBen,,1\n", Some(Cells::Rank)),
    ] {
        std::fs::write(&form, text).unwrap();
        assert_problems(fairseat_io::read_market(&form), &["--capacity N"]);
        let mut options = two.clone().with_market(&form);
        options.cells = cells;
        assert_read(
            options.read(),
            "Ana: Hill Lake; Ben: Lake; Hill/2: Ana; Lake/2: (Ana Ben)",
            &[],
        );
    }
    std::fs::write(&form, "student,1st choice\nAna,Lakeside\nBen,Lakesdie\n").unwrap();
    let slip = "Ana: Lakeside; Ben: Lakesdie; Lakeside/2: Ana; Lakesdie/2: Ben";
    assert_read(two.clone().with_market(&form).read(), slip, &["is read as a school of its own"]);

    let students = "Ana: Hill; Ben: Hill; Hill/2: (Ana Ben)";
    for (schools, lake) in [("school\nHill\nLake\n", 2), ("school,seats\nHill,\nLake,5\n", 5)] {
        assert_read(
            read_with(&[("schools.csv", schools)], two.clone()),
            &format!("{students}; Lake/{lake}:"),
            &[],
        );
    }
    let own = "Ana: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:";
    assert_read(read_with::<&str>(&[], two.clone()), own, &["--capacity: has no effect"]);
    let json = r#"{"resident_prefs": {"Ana": ["Hill"]}, "hospital_prefs": {"Hill": ["Ana"]}}"#;
    assert_read(read_with(&[("market.json", json)], two), "Ana: Hill; Hill/2: Ana", &[]);
}

#[test]
fn a_stable_marriage_file_is_never_read_with_first_choices_for_capacities() {
    let marriage = [("market.txt", "2 2\n1 1 2\n2 2 1\n1 2 1\n2 1 2\n")];
    assert_problems(read(&marriage), &["stable-marriage file, give --capacity 1"]);
    assert_read(
        read_with(&marriage, options().with_capacity(1)),
        "1: 1 2; 2: 2 1; 1/1: 2 1; 2/1: 1 2",
        &[],
    );
    let marked = [("market.txt", "2 2\n1 1 2\n2 2 1\n1: 2: 1\n2: 1: 2\n")];
    assert_eq!(lists(&read(&marked).unwrap().market), "1: 1; 2: 2; 1/2: 1; 2/1: 2");
    assert_problems(read_with(&marked, options().with_capacity(1)), &["has a capacity of its own"]);
}

#[test]
fn other_headers_of_hospitals_and_residents() {
    let lines = "1 2 1\n2 1\n1 1 1 2\n2 1 1\n";
    assert_read(
        read(&[("market.txt", format!("2\n0\n2\n{lines}"))]),
        "1: 2 1; 2: 1; 1/1: 1 2; 2/1: 1",
        &[],
    );
    assert_problems(
        read(&[("market.txt", format!("2 2 1\n{lines}1 2 1 2\n"))]),
        &["student-project allocation"],
    );
}

#[test]
fn an_ignored_column_plays_no_part_and_a_strict_reading_allows_no_warning() {
    let files = [(
        "applications.csv",
        "student,school,rank,score,Tiebreaker\nAna,Hill,1,9,2\nBen,Hill,1,1,1\n",
    )];
    let (ordered, strict) =
        ("Ana: Hill; Ben: Hill; Hill/1: Ana Ben; Lake/1:", options().with_strict(true));
    assert_read(read(&files), ordered, &["may be meant as the lottery"]);
    assert_problems(
        read_with(&files, strict.clone()),
        &["Under --strict, every warning is an error"],
    );
    assert_read(read_with(&files, strict.clone().with_ignored("tiebreaker")), ordered, &[]);
    let loaded = read_with(&files, strict.with_ignored("tiebreaker").with_ignored("score"));
    assert_eq!(
        loaded.as_ref().unwrap().unused_columns().unwrap(),
        "\"score\", \"Tiebreaker\" in applications.csv"
    );
    assert_read(loaded, "Ana: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:", &[]);
    assert_problems(
        read_with(&files, options().with_ignored("zone")),
        &["--ignore: \"zone\" heads no column"],
    );
}

#[test]
fn a_turned_form_keeps_its_headers_where_no_table_names_the_schools() {
    for corner in ["student", "Form 3"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("form.csv");
        std::fs::write(&path, format!("{corner},Ana,Ben\nChoice 1,Hill,Hill\npriority,2,1\n"))
            .unwrap();
        let options =
            ReadOptions::default().with_capacity(1).with_transposed(TableName::Applications);
        assert_read(options.with_market(path).read(), "Ana: Hill; Ben: Hill; Hill/1: Ben Ana", &[]);
    }
}
