//! The columns `reserve:GROUP` and `group`.

use fairseat_io::{Cells, ReadOptions, Role};

use crate::{assert_problems, assert_read, read, read_with};

const SCHOOLS: (&str, &str) = ("schools.csv", "school,capacity,reserve:low\nHill,1,1\nLake,1,\n");
const STUDENTS: (&str, &str) = ("students.csv", "student,group\nAna,\nBen,low\n");
const MARKET: &str = "Ana: Hill; Ben[low]: Hill; Hill/1[1 low]: (Ana Ben); Lake/1:";

#[test]
fn a_reserve_is_a_column_of_the_schools_and_a_blank_is_none() {
    assert_read(read(&[SCHOOLS, STUDENTS]), MARKET, &[]);
    for header in ["Reserve:low", "RESERVE : low", "reserved:low", "Reserved seats: low"] {
        let schools = format!("school,{header},capacity\nHill,1.0,1\nLake,NA,1\n");
        assert_read(read(&[("schools.csv", &*schools), STUDENTS]), MARKET, &[]);
    }
    let schools = "school,capacity,reserve:a:b,reserve:NA\nHill,3,1,2\nLake,1,0,0\n";
    assert_read(
        read(&[("schools.csv", schools), ("students.csv", "student,group\nAna,NA\nBen,a:b\n")]),
        "Ana[NA]: Hill; Ben[a:b]: Hill; Hill/3[1 a:b][2 NA]: (Ana Ben); Lake/1:",
        &[],
    );
}

#[test]
fn a_group_may_stand_with_the_applications_in_any_layout() {
    let long = "student,school,rank,group\nAna,Hill,1,\nBen,Hill,1,low\n";
    assert_read(read(&[SCHOOLS, ("applications.csv", long)]), MARKET, &[]);
    assert_read(read(&[SCHOOLS, STUDENTS, ("applications.csv", long)]), MARKET, &[]);
    let wide = "student,Group,Choice 1\nAna,,Hill\nBen,low,Hill\n";
    assert_read(read(&[SCHOOLS, ("applications.csv", wide)]), MARKET, &[]);
    let matrix = "student,Hill,Lake,SES\nAna,1,,\nBen,1,,low\n";
    let options = ReadOptions::default().with_cells(Cells::Rank).with_column(Role::Group, "SES");
    assert_read(read_with(&[SCHOOLS, ("applications.csv", matrix)], options), MARKET, &[]);
}

#[test]
fn a_student_has_one_group() {
    let applications = "student,school,rank,group\nAna,Hill,1,x\nAna,Lake,2,y\nBen,Hill,1,z\n";
    assert_problems(
        read(&[SCHOOLS, STUDENTS, ("applications.csv", applications)]),
        &[
            "line 3, column group: \"y\" is a second group for \"Ana\", who is in \"x\"",
            "line 4, column group: \"z\" is a second group for \"Ben\", who is in \"low\"",
        ],
    );
    let twice = ("students.csv", "student,group\nAna,\nBen,low\nBen,\n");
    assert_problems(read(&[SCHOOLS, twice]), &["\"Ben\" is also on line 3, with other values"]);
    // Without reserves, that column of the applications is not taken for the students' groups.
    assert_read(
        read(&[("applications.csv", applications)]),
        "Ana: Hill Lake; Ben: Hill; Hill/1: (Ana Ben); Lake/1: Ana",
        &[],
    );
}

#[test]
fn one_table_may_hold_the_schools_reserves_and_their_lists() {
    let folder = tempfile::tempdir().unwrap();
    let both = folder.path().join("both.csv");
    std::fs::write(&both, "school,capacity,reserve:low,a,b\nHill,1,1,Ana,Ben\nLake,1,0,,\n")
        .unwrap();
    let options = ReadOptions::default()
        .with_file(fairseat_io::TableName::Schools, &both)
        .with_file(fairseat_io::TableName::Priorities, &both)
        .with_cells(Cells::School);
    let loaded = read_with(&[STUDENTS], options).unwrap();
    assert_eq!(crate::lists(&loaded.market), MARKET.replace("(Ana Ben)", "Ana Ben"));
}

#[test]
fn reserves_that_are_no_seats_or_too_many_are_refused() {
    for (rows, problem) in [
        (
            "reserve:a,reserve:b\nHill,3,2,2",
            "line 2, column capacity: \"3\" is less than the school's reserves, which add up to 4",
        ),
        ("reserve:a,reserve:b\nHill,4294967295,4294967295,1", "add up to 4294967296"),
        ("reserve:a\nHill,0,1", "add up to 1"),
        ("reserve:a\nHill,many,1", "\"many\" is not a whole number"),
        ("reserve:a\nHill,3,0.4", "column reserve:a: \"0.4\" is not a whole number"),
        ("reserve:a\nHill,3,40%", "not a share"),
        ("reserve:a\nHill,3,-1", "0 or more"),
        ("reserve:a\nHill,3,NaN", "0 or more"),
        (
            "reserve:a\nHill,3,1\nHill,3,2",
            "line 3, column school: \"Hill\" is also on line 2, with other values",
        ),
        ("reserve:\nHill,3,1", "\"reserve:\" names no group"),
        ("reserve:a\u{1b}b\nHill,3,1", "has a control character"),
        ("reserve:a,Reserve: a\nHill,3,1,1", "in column 4 could each be the reserve for \"a\""),
    ] {
        assert_problems(read(&[("schools.csv", format!("school,capacity,{rows}\n"))]), &[problem]);
    }
    let json = r#"{"residents": {}, "hospitals": {}, "capacities": {}, "reserves": {}}"#;
    assert_problems(read(&[("market.json", json)]), &["\"reserves\" may reserve seats"]);
}

#[test]
fn a_reserve_for_a_group_that_no_student_has_is_a_warning() {
    let unclaimed =
        "schools.csv, line 1: \"reserve:low\" reserves seats for a group that no student has";
    assert_read(read(&[SCHOOLS]), &MARKET.replace("[low]", ""), &[unclaimed]);
    let others = ("students.csv", "student,group\nAna,\nBen,rural\n");
    assert_read(read(&[SCHOOLS, others]), &MARKET.replace("[low]", "[rural]"), &[unclaimed]);
    let zeros = ("schools.csv", "school,capacity,reserve:low\nHill,1,0\nLake,1,\n");
    assert_read(read(&[zeros]), "Ana: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:", &[]);
}

#[test]
fn a_group_that_is_nearly_a_reserved_one_is_joined_to_it_or_warned_of() {
    let schools = "school,capacity,reserve:low income,reserve:1\nHill,2,1,1\nLake,1,,\n";
    for (written, read_as, warning) in [
        ("Low Income", "low income", "is read as \"low income\""),
        ("Low-Incomé", "low income", "differs only in case, accents, spacing or punctuation"),
        ("low incme", "low incme", "reserves no seat\n  help: If it is \"low income\""),
        ("low income+", "low income+", "reserves no seat"),
        ("1.0", "1.0", "trailing .0"),
        ("deaf; low income", "deaf; low income", "at most one group"),
        ("['low income']", "['low income']", "If it is \"low income\""),
        ("#N/A", "#N/A", "A formula has failed"),
    ] {
        let students = format!("student,group\nAna,{written}\nBen,low income\nCho,1\n");
        assert_read(
            read(&[("schools.csv", schools), ("students.csv", &students)]),
            &format!(
                "Ana[{read_as}]: Hill; Ben[low income]: Hill; Cho[1]:; Hill/2[1 low income][1 1]: (Ana Ben); Lake/1:"
            ),
            &[warning],
        );
    }
    for (written, is_slip) in [("lwo", true), ("LOWW", true), ("lo", true), ("deaf", false)] {
        let students = format!("student,group\nAna,{written}\nBen,low\n");
        let market = MARKET.replace("Ana:", &format!("Ana[{written}]:"));
        assert_read(
            read(&[SCHOOLS, ("students.csv", &students)]),
            &market,
            &["If it is \"low\""][..is_slip.into()],
        );
    }
    assert_read(
        read(&[SCHOOLS, ("students.csv", "student,group\nAna,NA\nBen,low\n")]),
        MARKET,
        &[],
    );
    let second = ("students.csv", "student,group,group.1\nAna,,low\nBen,low,\n");
    assert_read(read(&[SCHOOLS, second]), MARKET, &["may be meant as a second group"]);
    let both = ("schools.csv", "school,capacity,reserve:LOW,reserve:Low\nHill,2,1,1\n");
    assert_problems(read(&[both, STUDENTS]), &["\"low\" could be \"LOW\" or \"Low\""]);
}

#[test]
fn a_column_that_may_be_meant_as_a_reserve_is_not_ignored_in_silence() {
    let plain = "Ana: Hill; Ben[low]: Hill; Hill/1: (Ana Ben); Lake/1:";
    for header in [
        "reserve_low",
        "reserve.low",
        "Reserved",
        "resrve:low",
        "low quota",
        "Set-aside",
        "low",
        "Seats (low)",
        "min:low",
        "LOWRESERVE",
    ] {
        let schools = format!("school,capacity,{header}\nHill,1,1\nLake,1,0\n");
        let warning = format!("column \"{header}\" is ignored, but may be meant as reserved seats");
        assert_read(read(&[("schools.csv", &*schools), STUDENTS]), plain, &[&warning]);
    }
    assert_read(
        read(&[STUDENTS, ("reserves.csv", "school,group,seats\n")]),
        plain,
        &["reserves.csv: is not read"],
    );
    let quota = ("schools.csv", "school,Total,Quota\nHill,9,1\nLake,9,1\n");
    assert_read(read(&[quota, STUDENTS]), plain, &["\"Quota\" is read as the capacity"]);
    let misplaced = ("students.csv", "student,group,reserve:low\nAna,,1\nBen,low,1\n");
    let loaded = read(&[misplaced]).unwrap();
    assert!(loaded.warnings[0].message.contains("may be meant as reserved seats"));
}

#[test]
fn stated_blocks_are_refused_wherever_they_would_be_lost_or_misnamed() {
    let plain = fairseat::Generator::complete().with_students(4).generate("1").unwrap();
    let whole = |school| {
        vec![fairseat::StatedBlock {
            name: "choir".into(),
            seats: plain.capacity(school),
            unfilled: None,
        }]
    };
    let market = plain.with_blocks(whole, |_, _| [(0, 0)]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let written = fairseat_io::write_market(&market, folder.path(), fairseat_io::Existing::Refuse);
    assert!(matches!(written, Err(fairseat_io::WriteError::Policy)));

    let outcome = fairseat::assign(&market.to_strict().unwrap(), &Default::default()).unwrap();
    let (ledger, student) = (fairseat::Ledger::new(&outcome), market.students().next().unwrap());
    for written in [
        fairseat_io::write_cutoffs(&ledger, Vec::new()),
        fairseat_io::write_report(&ledger, &[], Vec::new()),
        fairseat_io::write_explanation(&ledger, student, &[], Default::default(), Vec::new()),
    ] {
        assert!(written.unwrap_err().to_string().contains("stated blocks"));
    }
}
