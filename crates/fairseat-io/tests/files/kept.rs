//! Further columns, kept with their types.

use fairseat_io::{ColumnType, ReadOptions, TableName, Value};

use crate::{assert_problems, read_with};

#[test]
fn any_named_column_is_kept_with_its_type_and_its_owner() {
    let files = [
        ("schools.csv", "school;capacity;Zone\nHill;1;North\nLake;1;\n"),
        ("students.csv", "student;Born;Miles\nAna;31/01/2016;1,25\nBen;02/03/2016;\n"),
        ("applications.csv", "student,school,rank,Has sibling\nBen,Hill,1,\nAna,Lake,2,Yes\n"),
    ];
    let kept = [
        (TableName::Schools, "zone", ColumnType::Text),
        (TableName::Students, "born", ColumnType::Date),
        (TableName::Students, "miles", ColumnType::Number),
        (TableName::Applications, "has_sibling", ColumnType::YesNo),
    ];
    let options = kept
        .into_iter()
        .fold(ReadOptions::default(), |all, own| all.with_kept(own.0, own.1, own.2));
    let loaded = read_with(&files, options).unwrap();
    let market = &loaded.market;
    let found =
        loaded.kept.iter().flat_map(|column| column.rows()).map(|(student, school, value)| {
            (
                student.map_or("", |id| market.student_name(id)),
                school.map_or("", |id| market.school_name(id)),
                value,
            )
        });
    let expected = [
        ("", "Hill", Value::Text("North")),
        ("", "Lake", Value::Blank),
        ("Ana", "", Value::Date(20_160_131_000_000_u64.into())),
        ("Ben", "", Value::Date(20_160_302_000_000_u64.into())),
        ("Ana", "", Value::Number("1.25".parse().unwrap())),
        ("Ben", "", Value::Blank),
        ("Ben", "Hill", Value::YesNo(false)),
        ("Ana", "Lake", Value::YesNo(true)),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert_eq!(loaded.unused_columns(), None);
}

#[test]
fn kept_values_stay_with_their_rows_through_many_batches() {
    let rows: String = (0..40_000).map(|at| format!("{at},Hill,t{at},{at}.5\n")).collect();
    let options =
        ReadOptions::default().with_kept(TableName::Applications, "tag", ColumnType::Text);
    let options = options.with_kept(TableName::Applications, "km", ColumnType::Number);
    let loaded =
        read_with(&[("applications.csv", format!("student,1st choice,tag,km\n{rows}"))], options)
            .unwrap();
    assert_eq!(loaded.kept[0].rows().count(), 40_000);
    for ((student, _, tag), (_, _, km)) in loaded.kept[0].rows().zip(loaded.kept[1].rows()) {
        let name = loaded.market.student_name(student.unwrap());
        assert_eq!(
            (tag, km),
            (Value::Text(&format!("t{name}")), Value::Number(format!("{name}.5").parse().unwrap()))
        );
    }
}

#[test]
fn a_cell_of_another_type_or_a_missing_column_is_an_error() {
    let files = [("students.csv", "student,fact\nAna,soon\nBen,\n")];
    let keep = |header, kind| {
        read_with(&files, ReadOptions::default().with_kept(TableName::Students, header, kind))
    };
    for (kind, words) in [
        (ColumnType::YesNo, "is neither yes nor no"),
        (ColumnType::Number, "is not a number"),
        (ColumnType::Date, "is not a date"),
    ] {
        assert_problems(keep("fact", kind), &[&format!("line 2, column fact: \"soon\" {words}")]);
    }
    assert_problems(keep("other", ColumnType::Text), &["\"other\" heads no column"]);
}
