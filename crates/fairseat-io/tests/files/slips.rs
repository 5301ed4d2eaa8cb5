//! Markets that are read as they stand, with a warning that they may mean something else.

use crate::{assert_read, assert_says, read};

const TIED: &str = "Ana: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:";

#[test]
fn damaged_ids_in_any_language() {
    for (name, is_damaged) in [
        ("9,87654E+13", true),
        ("9.87654E+13", true),
        ("#NV", true),
        ("#N/D", true),
        ("#SPILL!", true),
        ("#¡DIV/0!", true),
        ("#ЗНАЧ!", true),
        ("#####", true),
        ("Err:502", true),
        ("#17", false),
        ("#A12", false),
        ("#hashtag", false),
        ("1E5", false),
    ] {
        let loaded =
            read(&[("applications.csv", format!("student;school;rank\n{name};Hill;1\n"))]).unwrap();
        assert_says(&loaded.warnings, &["looks damaged"][..is_damaged.into()]);
        let loaded = read(&[("schools.csv", format!("school;seats\nHill;1\n{name};1\n"))]).unwrap();
        assert_says(&loaded.warnings, &["looks damaged"][..is_damaged.into()]);
    }
}

#[test]
fn limits_that_are_not_honoured() {
    for header in [
        "minimum",
        "Min. students",
        "lower quota",
        "lecturer capacity",
        "supervisor_max",
        "MinSize",
    ] {
        let schools = format!("school,capacity,{header}\nHill,1,1\nLake,1,1\n");
        assert_read(read(&[("schools.csv", schools)]), TIED, &["a limit, which is not honoured"]);
    }
    assert_read(
        read(&[("schools.csv", "school,capacity,min age\nHill,1,5\nLake,1,5\n")]),
        TIED,
        &[],
    );
    for header in ["capacity", "max courses", "Number of places"] {
        let students = format!("student,{header}\nAna,2\nBen,2\n");
        assert_read(
            read(&[("students.csv", students)]),
            TIED,
            &["A student gets one seat at most"],
        );
    }
    assert_read(
        read(&[("supervisors.csv", "name,capacity\nVale,1\n")]),
        TIED,
        &["is not honoured"],
    );
}

#[test]
fn consent_or_a_group_on_only_some_of_her_rows() {
    let schools = ("schools.csv", "school,capacity,reserve:rural\nHill,1,1\nLake,1,0\n");
    let with = |first, second| {
        let rows = format!(
            "student,school,rank,consent,group\nAna,Hill,1,{first}\nBen,Hill,1,no,\nAna,Lake,2,{second}\n"
        );
        read(&[schools, ("applications.csv", &rows)])
    };
    let expected = "Ana+[rural]: Hill Lake; Ben: Hill; Hill/1[1 rural]: (Ana Ben); Lake/1: Ana";
    assert_read(with("yes,rural", "yes,rural"), expected, &[]);
    assert_read(
        with(",rural", "yes,rural"),
        expected,
        &["she consents at all her schools, and not only at those"],
    );
    assert_read(
        with("yes,rural", "yes,"),
        expected,
        &["she is in it at all her schools, and not only at those"],
    );
    assert_read(with("no,rural", ",rural"), &expected.replace('+', ""), &[]);
}

#[test]
fn a_reserves_header_matches_a_group_as_headers_match_roles() {
    let with = |headers: &str, group| {
        let seats = ",1".repeat(headers.split(',').count());
        let schools = format!("school,capacity,{headers}\nHill,2{seats}\n");
        let loaded = read(&[
            ("schools.csv", schools),
            ("students.csv", format!("student,group\nAna,{group}\nBen,\n")),
        ]);
        let market = loaded.unwrap().market;
        market.student(market.find_student("Ana").unwrap()).group.unwrap().to_owned()
    };
    assert_eq!(with("Reserve:Free Meals", "free_meals"), "Free Meals");
    assert_eq!(with("reserve:E.L.L.", "ell"), "E.L.L.");
    assert_eq!(with("reserve:free meals,reserve:free-meals", "free_meals"), "free_meals");
    for (reserved, other) in [("A+", "A-"), ("A", "A-"), ("tier 1.2", "tier 12"), ("<5", ">5")] {
        assert_eq!(with(&format!("reserve:{reserved}"), other), other);
    }
}

#[test]
fn schools_that_list_nobody_are_named_as_the_cause() {
    let json = r#"{"resident_prefs": {"Ana": ["Hill"]}, "hospital_prefs": {"Hill": []}, "capacities": {"Hill": 1}}"#;
    let cause = "no school lists any of its applicants, so nobody can get a seat\n  help: If the schools \
        accept everyone whom they do not list, give --unlisted last.";
    assert_read(read(&[("market.json", json)]), "Ana:; Hill/1:", &["by the student alone", cause]);
}
