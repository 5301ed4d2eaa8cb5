//! JSON and hospitals/residents text.

use fairseat_io::{ReadOptions, TableName};

use crate::{assert_problems, assert_read, read, read_with};

const LISTS: &str = "1: 2 1; 2: (1 2); 3:; 1/2: (1 2); 2/0: 2 1";
const PARTS: [&str; 3] = [
    r#"{"1": [2, "1"], "2": [[1, 2]], "3": []}"#,
    r#"{"1": [[2, 1]], "2": ["2", "\u0031"]}"#,
    r#"{"1": 2, "2": 0.0}"#,
];

fn object(keys: [&str; 3], parts: [&str; 3]) -> String {
    let members: Vec<_> =
        keys.iter().zip(parts).map(|(key, part)| format!("\"{key}\": {part}")).collect();
    format!("{{\n{}\n}}", members.join(",\r\n"))
}

const KEYS: [&str; 3] = ["resident_prefs", "hospital_prefs", "capacities"];

#[test]
fn json_under_its_usual_keys_or_as_a_list() {
    for text in [
        object(KEYS, PARTS),
        format!("\u{feff}{}", object(["studentPreferences", "schools", "Capacity"], PARTS)),
        format!("[{}]", PARTS.join(",")),
    ] {
        assert_read(read(&[("market.json", text)]), LISTS, &[]);
    }
    let extra = object(KEYS, PARTS).replacen(
        '{',
        r#"{"consent": {"2": true, "1": "no"}, "year": 2026,"#,
        1,
    );
    assert_read(
        read(&[("market.json", extra)]),
        &LISTS.replacen("2: (", "2+: (", 1),
        &["\"year\" is not a known key"],
    );
}

#[test]
fn bad_json_is_placed_on_its_line() {
    let [students, schools, capacities] = PARTS;
    let deep = format!("{{\"1\": {}{}}}", "[".repeat(100_000), "]".repeat(100_000));
    for (parts, words) in [
        ([students, schools, r#"{"1": 2, "2": -1}"#], "line 4: \"-1\" is not a whole number"),
        ([students, schools, r#"{"1": 2, "2": 0, "1": 3}"#], "line 4: \"1\" is also on line 4"),
        ([r#"{"1": [1], "1": [2]}"#, schools, capacities], "line 2: \"1\" is also on line 2"),
        ([r#"{"1": [3]}"#, schools, capacities], "line 2: \"3\" is not among the schools"),
        ([r#"{"1": "2"}"#, schools, capacities], "is not a list"),
        ([r#"{"1": [null]}"#, schools, capacities], "is blank"),
        ([r#"{"\ud800": [1]}"#, schools, capacities], "half of a character"),
        ([&deep, schools, capacities], "is nested"),
        ([students, "[]", capacities], "line 3: \"[]\" is not a dictionary"),
        ([students, "{1: [2]}", capacities], "line 3: is not JSON"),
    ] {
        assert_problems(read(&[("market.json", object(KEYS, parts))]), &[words]);
    }
    let lacking = object(["residents", "hospitals", "beds"], PARTS);
    assert_problems(read(&[("market.json", lacking)]), &["has no \"capacities\""]);
    let twice = object(["residents", "students", "capacities"], PARTS);
    assert_problems(read(&[("market.json", twice)]), &["is a second"]);
}

#[test]
fn hospitals_and_residents_under_both_headers() {
    let body = "1 2 1\n2 (1 2)\n3\n1 2 ( 2 1 )\n2\t0  (2)1 \n";
    for text in [
        format!("3 2\n{body}"),
        format!("0\n3\n2\n{body}\n").replace('\n', "\r\n"),
        "3 2\r1: 2 1\r2: (1 2)\r3:\r\r1: 2: (2 1)\r2 : 0 : 2 1".into(),
    ] {
        assert_read(read(&[("market.txt", text)]), LISTS, &[]);
    }
}

#[test]
fn bad_hospitals_and_residents() {
    for (text, words) in [
        ("", "is empty"),
        ("student;school\n", "is not a header of counts"),
        ("1\n2\n1\n1 1\n1 1 1\n", "couples"),
        ("2 1\n1 1\n1 1 1\n", "announces 2 residents and 1 hospitals, but 2 lines follow"),
        ("18446744073709551615 3\n1 1\n1 1 1\n", "announces"),
        ("1 1\n1 2\n1 1 1\n", "line 2: \"2\" is not among the schools"),
        ("1 1\n1 1\n1\n", "line 3: the cell is blank"),
        ("1 1\n1 (1\n1 1 1\n", "does not close"),
        ("1 1\n1 ((1))\n1 1 1\n", "a tie within a tie"),
        ("1 1\n1 1\n1 1 1)\n", "line 3: \"1 1 1)\" closes a tie"),
    ] {
        assert_problems(read(&[("market.txt", text)]), &[words]);
    }
}

#[test]
fn only_a_students_table_can_be_added() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers.csv");
    std::fs::write(&path, "student,consent\n1,yes\n2,no\n3,\n").unwrap();
    let with = |table| {
        read_with(
            &[("market.json", object(KEYS, PARTS))],
            ReadOptions::default().with_file(table, &path),
        )
    };
    assert_read(with(TableName::Students), &LISTS.replacen("1:", "1+:", 1), &[]);
    assert_problems(with(TableName::Schools), &["holds its own schools table"]);
}
