//! The columns that a policy goes by, in each table and layout.

use fairseat_io::{Cells, LoadedMarket, ReadError, ReadOptions};

use crate::{assert_problems, assert_read, assert_says, lists, read, read_with};

/// Ana, Ben and Cho apply to Hill, with these cells after their names.
fn by(order: &str, header: &str, cells: [&str; 3]) -> Result<LoadedMarket, ReadError> {
    with_schools(order, "school,capacity\nHill,1\n", header, cells)
}

fn with_schools(
    order: &str,
    schools: &str,
    header: &str,
    [a, b, c]: [&str; 3],
) -> Result<LoadedMarket, ReadError> {
    read(&[
        ("policy.toml", format!("order = [{order}]")),
        ("schools.csv", schools.into()),
        ("students.csv", format!("student,{header}\nAna,{a}\nBen,{b}\nCho,{c}\n")),
        ("applications.csv", "student,school,rank\nAna,Hill,1\nBen,Hill,1\nCho,Hill,1\n".into()),
    ])
}

#[track_caller]
fn assert_order(read: Result<LoadedMarket, ReadError>, order: &str, warnings: &[&str]) {
    assert_read(read, &format!("Ana: Hill; Ben: Hill; Cho: Hill; Hill/1: {order}"), warnings);
}

#[test]
fn a_column_holds_what_its_use_and_its_cells_show() {
    assert_order(by("'has_sibling'", "Has sibling?", ["", "Sí", "no"]), "Ben (Ana Cho)", &[]);
    assert_order(by("'x'", "x", ["", "10", "9.5"]), "Cho Ben Ana", &[]);
    assert_order(by("'x desc'", "x", ["NA", "-1", "9.5"]), "Cho Ben Ana", &[]);
    assert_order(by("'x'", "x", ["2027-01-15 09:00", "", "2027-01-15"]), "Cho Ana Ben", &[]);
    assert_order(
        by("'x desc'", "x", ["14/01/2027", "02/03/2027", "03/02/2027"]),
        "Ben Cho Ana",
        &[],
    );
    assert_order(by("\"x != 'a'\"", "x", ["a", "", "b"]), "Cho (Ana Ben)", &[]);
    assert_order(by("\"not x = 'a'\"", "x", ["a", "", "b"]), "(Ben Cho) Ana", &[]);
    assert_order(by("\"x = 'none'\"", "x", ["none", "-", "b"]), "Ana (Ben Cho)", &[]);
    assert_order(by("'x = school'", "x", ["Lake", "Hill", ""]), "Ben (Ana Cho)", &[]);
    assert_order(by("'x = no'", "x", ["", "yes", "no"]), "(Ana Cho) Ben", &[]);
    assert_order(by("'3 * x + y desc'", "x,y", ["1,0", ",2", "0,4"]), "Cho Ana Ben", &[]);
    assert_order(by("'late', 'x > school.capacity'", "x", ["1", "2", "0"]), "Ben (Ana Cho)", &[]);
    assert_order(by("'not late'", "Late", ["yes", "", "no"]), "(Ben Cho) Ana", &[]);
}

#[test]
fn a_cell_that_does_not_fit_its_use_is_an_error_with_its_line() {
    assert_problems(
        by("'x'", "x", ["yes", "maybe", "no"]),
        &["students.csv, line 3, column x: \"maybe\" is neither yes nor no"],
    );
    assert_problems(by("'x = 1'", "x", ["1", "2", "K"]), &["compare it with a value in quotes"]);
    assert_problems(
        by("'x desc'", "x", ["yes", "", ""]),
        &["line 2, column x: \"yes\" is not a number"],
    );
    assert_problems(
        by("\"x < '2020-01-01'\"", "x", ["2019-02-30", "", ""]),
        &["line 2, column x: \"2019-02-30\" is a day"],
    );
    assert_problems(by("'xy'", "X y,x_y", ["1,1"; 3]), &["could each be the xy"]);
    let kept = [
        ("policy.toml", "[[block]]\nname = 'a'\nseats = 'school.n'\n[[block]]\nname = 'b'"),
        ("schools.csv", "school,capacity,n\nHill,1,\n\nLake,1,0.5\n"),
    ];
    assert_problems(
        read(&kept),
        &["schools.csv, line 4, column n: \"0.5\" is not a whole number of seats"],
    );
}

#[test]
fn an_unknown_name_suggests_the_near_one() {
    assert_problems(
        by("'has_siblng'", "Has sibling", ["no"; 3]),
        &["Did you mean \"has_sibling\"?"],
    );
    let schools = "school,capacity,Zone\nHill,1,N\n";
    assert_problems(
        with_schools("\"zone = 'N'\"", schools, "x", [""; 3]),
        &["Did you mean \"school.zone\"?"],
    );
    assert_problems(
        by("'distance'", "latitude", ["1"; 3]),
        &["distance needs latitude and longitude"],
    );
}

#[test]
fn zeros_and_ones_are_answers_unless_the_policy_or_the_header_says_otherwise() {
    let bits = ["0", "1", ""];
    assert_order(by("'x'", "x", bits), "Ben (Ana Cho)", &["read as no and yes, so 1 comes first"]);
    assert_order(by("'x = yes'", "x", bits), "Ben (Ana Cho)", &[]);
    assert_order(by("'x asc'", "x", bits), "Ana Ben Cho", &[]);
    assert_order(by("'x'", "number:x", bits), "Ana Ben Cho", &[]);
    assert_order(by("'x'", "x", ["0", "1", "2"]), "Ana Ben Cho", &[]);
}

#[test]
fn text_is_exact_but_a_lone_near_spelling_is_taken_with_a_warning() {
    let zones = |school: &str, cells| {
        with_schools(
            "'zone = school.zone'",
            &format!("school,capacity,zone\nHill,1,{school}\n"),
            "zone",
            cells,
        )
    };
    assert_order(
        zones("North", ["south", "NORTH", "North"]),
        "(Ben Cho) Ana",
        &["line 3, column zone: \"NORTH\" is taken for \"North\""],
    );
    assert_order(
        zones("07", ["7.0", "70", "07"]),
        "(Ana Cho) Ben",
        &["\"7.0\" is taken for \"07\""],
    );
    assert_order(zones("-", ["-", "", "N/A"]), "(Ana Ben Cho)", &[]);
    assert_order(zones("no", ["yes", "", "FALSE"]), "(Ben Cho) Ana", &[]);
    assert_order(
        zones("Z1", ["1", "2", ""]),
        "(Ana Ben Cho)",
        &["\"zone\" never equals what it is compared with"],
    );
    assert_order(by("\"x = 'a'\", \"x = 'A'\"", "x", ["b", "A", "a"]), "Cho Ben Ana", &[]);
    assert_order(
        by("\"x = 'music' or x = 'artss'\"", "x", ["arts", "music", ""]),
        "Ben (Ana Cho)",
        &["but has \"arts\""],
    );
}

#[test]
fn values_that_may_mean_something_else_get_a_warning() {
    assert_order(
        by("'x + y desc'", "x,y", ["5,", "2,2", "3,3"]),
        "Cho Ben Ana",
        &["line 2, column y: this cell is blank, so the policy's sum"],
    );
    let times = ["2027-01-15 14:00", "2027-01-15", "2027-01-16 09:00"];
    assert_order(
        by("\"x <= '2027-01-15'\"", "x", times),
        "Ben (Ana Cho)",
        &["line 2, column x: this cell has a time on the day"],
    );
    assert_order(by("\"x < '2027-01-16'\"", "x", times), "(Ana Ben) Cho", &[]);
    assert_problems(
        read_with(
            &[("policy.toml", "[facts]\nnear = { label = 'x' }")],
            ReadOptions::default().with_strict(true),
        ),
        &["the fact \"near\" is never used"],
    );
}

#[test]
fn a_distance_comes_from_its_column_or_from_coordinates() {
    let schools = "school,capacity,Lat,Lng\nHill,1,40.75,-73.9\n";
    let near = |header, cells| with_schools("'distance'", schools, header, cells);
    assert_order(
        near("latitude,longitude", ["40.7,-73.9", "40.76,-73.9", "40.75,-73.88"]),
        "Ben Cho Ana",
        &[],
    );
    let given = near("latitude,longitude,Distance", ["40.7,-73.9,2", "40.76,-73.9,4", ",,3"]);
    assert_eq!(
        given.as_ref().unwrap().unused_columns().unwrap(),
        "\"Lat\", \"Lng\" in schools.csv; \"latitude\", \"longitude\" in students.csv"
    );
    assert_order(given, "Ana Cho Ben", &[]);
    assert_order(
        near("lat,lon", ["40.7,", "0,0", "40.7,-73.9"]),
        "Cho Ben Ana",
        &[
            "line 2, column lat: this cell lacks a coordinate",
            "line 3, column lat: this cell has the coordinates 0, 0",
            "is some 74 degrees",
        ],
    );
    assert_says(&near("lat,lon", ["-73.9,40.7"; 3]).unwrap().warnings, &["not swapped"]);
    assert_problems(
        near("lat,lon", ["40.7,-73.9", "140.7,-73.9", "40.7,-73.9"]),
        &["students.csv, line 3, column lat: \"140.7\" is not a latitude"],
    );
}

#[test]
fn a_column_with_a_role_keeps_it_unless_the_policy_needs_another_kind() {
    assert_order(by("'score > 5'", "score", ["4", "6", "7"]), "Cho Ben Ana", &[]);
    assert_order(
        by("\"priority = 'sibling'\"", "priority", ["none", "sibling", ""]),
        "Ben (Ana Cho)",
        &[],
    );
    assert_order(by("'score > 5'", "fact:score", ["4", "6", "7"]), "(Ben Cho) Ana", &[]);
}

#[test]
fn facts_stay_with_their_rows_in_every_layout() {
    let policy = ("policy.toml", "order = ['x desc']");
    let expected = "Ana: Hill Lake; Ben: Lake Hill; Hill/1: Ben Ana; Lake/1: Ben Ana";
    // These numbers must not be taken for choices, nor those names for a list.
    assert_read(
        read(&[
            policy,
            ("applications.csv", "student,x,choice 1,choice 2\nAna,1,Hill,Lake\nBen,2,Lake,Hill\n"),
        ]),
        expected,
        &[],
    );
    let matrix = [policy, ("applications.csv", "student,Hill,Lake,x\nAna,1,2,5\nBen,2,1,7\n")];
    assert_read(read_with(&matrix, ReadOptions::default().with_cells(Cells::Rank)), expected, &[]);
    let names = [
        ("policy.toml", "order = ['now = school']"),
        (
            "applications.csv",
            "student,now,wunsch 1,wunsch 2\nAna,Lake,Hill,Lake\nBen,Hill,Lake,Hill\n",
        ),
    ];
    assert_read(
        read(&names),
        "Ana: Hill Lake; Ben: Lake Hill; Hill/1: Ben Ana; Lake/1: Ana Ben",
        &[],
    );

    // Rows move, one is repeated, and the school's own list refuses another.
    let pairs = "student,school,rank,x\nAna,Lake,2,9\nBen,Hill,2,3\nCho,Hill,1,8\nAna,Hill,1,2\nBen,Lake,1,4\nBen,Hill,3,3\n";
    let own_lists = (
        "priorities.csv",
        "school,student,priority\nHill,Ana,1\nHill,Ben,2\nLake,Ana,2\nLake,Ben,1\n",
    );
    let market = read(&[policy, ("applications.csv", pairs), own_lists]).unwrap().market;
    assert_eq!(
        lists(&market),
        "Ana: Hill Lake; Ben: Lake Hill; Cho:; Hill/1: Ben Ana; Lake/1: Ana Ben"
    );
    assert_problems(
        read(&[policy, ("applications.csv", &pairs.replace("3,3", "3,5"))]),
        &["line 7, column x: \"5\" differs from line 3"],
    );
    assert_problems(
        read(&[policy, ("students.csv", "student,x\nAna,1\nBen,2\nAna,3\n")]),
        &["line 4, column x: \"3\" differs from line 2"],
    );
    let repeated = [policy, ("students.csv", "student,x\nAna,2\nAna,2\nBen,3\n")];
    assert_read(
        read(&repeated),
        "Ana: Hill; Ben: Hill; Hill/1: Ben Ana; Lake/1:",
        &["counts once"],
    );
    let both = [
        policy,
        ("students.csv", "student,x\nAna,2\nBen,3\n"),
        ("applications.csv", "student,school,rank,x\nAna,Hill,1,5\nBen,Hill,1,\n"),
    ];
    assert_read(
        read(&both),
        "Ana: Hill; Ben: Hill; Hill/1: Ana Ben; Lake/1:",
        &["is not used, since applications.csv has such a column"],
    );
}

#[test]
fn facts_stay_with_their_rows_through_many_batches() {
    let row = |a: u32| {
        format!(
            "s{a},Hill,1,{},t{},{}\n",
            (a * 7_919) % 40_000 + 2,
            a % 3,
            if a == 39_999 { "yes" } else { "" }
        )
    };
    let rows: String = (0..40_000).map(row).collect();
    let policy = "order = ['rare', \"tag = 't1'\", 'km']".to_owned();
    let market = read(&[
        ("policy.toml", policy),
        ("applications.csv", format!("student,school,rank,km,tag,rare\n{rows}")),
    ])
    .unwrap()
    .market;
    let mut expected: Vec<_> = (0..40_000).collect();
    expected.sort_by_key(|a| (*a != 39_999, a % 3 != 1, (a * 7_919) % 40_000));
    assert!(
        market.applicants(market.schools().next().unwrap()).map(|own| own.0.index()).eq(expected)
    );
}

#[test]
fn blocks_must_fit_each_school() {
    let with = |policy: &str| {
        read(&[
            ("policy.toml", policy),
            ("schools.csv", "school,capacity,big\nHill,3,yes\nLake,1,no\nMill,0,no\n"),
        ])
    };
    let big = "[[block]]\nname = 'a'\nwhere = 'school.big'\n";
    assert_problems(
        with("[[block]]\nname = 'a'\nseats = 2\n[[block]]\nname = 'b'"),
        &["line 3: the blocks of school \"Lake\" have 2 seats, but its capacity is 1"],
    );
    assert_problems(with(big), &["the blocks of school \"Lake\" have 0 seats"]);
    assert_problems(
        with(&format!("{big}[[block]]\nname = 'b'")),
        &["school \"Hill\" has two blocks that take the rest"],
    );
    assert_problems(
        with(&format!("{big}[[block]]\nname = 'a'\nseats = 0")),
        &["school \"Hill\" has two blocks of this name"],
    );
    assert_problems(
        with(&format!("[[block]]\nname = 'b'\nseats = '50%'\nunfilled = 'a'\n{big}")),
        &["school \"Lake\" does not have the block"],
    );
    assert!(with(&format!("{big}[[block]]\nname = 'a'\nwhere = \"school = 'Lake'\"")).is_ok());
    let reserves = ("schools.csv", "school,capacity,reserve:low\nHill,1,0\n");
    assert_problems(
        read(&[("policy.toml", "[[block]]\nname = 'open'"), reserves]),
        &["\"reserve:low\" cannot be combined with the blocks"],
    );
}

#[test]
fn the_folders_policy_counts_unless_another_is_given_and_a_near_miss_is_told() {
    let students = ("students.csv", "student,x\nAna,3\nBen,2\n");
    let market = |order| format!("Ana: Hill; Ben: Hill; Hill/1: {order}; Lake/1:");
    let with_mark = [students, ("Policy.TOML", "\u{feff}order = ['x']\r\n")];
    assert_read(read(&with_mark), &market("Ben Ana"), &[]);
    assert_read(
        read_with(&with_mark, ReadOptions::default().with_policy_text("order = ['x desc']")),
        &market("Ana Ben"),
        &[],
    );
    let unread = read(&[students, ("policy.toml.txt", "order = ['x']")]);
    assert_read(
        unread,
        &market("(Ana Ben)"),
        &["policy.toml.txt: is not read", "no school has any priorities"],
    );
    assert_problems(
        read(&[("policy.toml", b"\ntitle = 'Zo\xeb'")]),
        &["line 2: this is not UTF-8"],
    );
    assert_problems(
        read_with(&[students], ReadOptions::default().with_policy("nowhere.toml")),
        &["nowhere.toml: cannot be read"],
    );
}
