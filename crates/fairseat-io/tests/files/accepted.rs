//! Files that make a market, and which one.

use fairseat::Market;

use crate::read;

fn market(files: &[(&str, &str)]) -> Market {
    read(files).unwrap().market
}

fn names(market: &Market) -> Vec<&str> {
    market.students().map(|student| market.student_name(student)).collect()
}

/// The applicants to Hill, best first. The files must leave no tie.
fn order_at_hill(students: &str, applications: &str) -> String {
    let market = market(&[("students.csv", students), ("applications.csv", applications)]);
    let strict = market.to_strict().unwrap();
    strict
        .school_list(market.find_school("Hill").unwrap())
        .map(|s| market.student_name(s))
        .collect()
}

#[test]
fn ways_of_saving_one_table_give_one_market() {
    for text in [
        "student,school,rank\nZoë,Lake,1\nZoë,Hill,3\n",
        "\u{feff}student,school,rank\r\nZoë,Lake,1\r\nZoë,Hill,3",
        "student,school,rank\rZoë,Lake,1\rZoë,Hill,3\r",
        "\n,,\nstudent,school,rank\r\r\nZoë,Hill,3\n\n , ,\nZoë,Lake,1\n\n",
        "\"student\",\"school\",\"rank\"\n\"Zoë\",\"Lake\",\"1\"\n\"Zoë\", \"Hill\" ,3\n",
        "Rank , SCHOOL,Student\n1.0, Lake\u{a0},\tZoë\n03,Hill,Zoë \n",
        ",student,school,rank,weight,\n,Zoë,Lake,1e+00,0.5,\n,Zoë,Hill,3,,\n",
    ] {
        let loaded = read(&[("applications.csv", text)]).unwrap();
        let market = &loaded.market;
        assert_eq!(names(market), ["Zoë"], "{text:?}");
        let list = market.applications(market.find_student("Zoë").unwrap());
        let list: Vec<_> =
            list.map(|choice| (market.school_name(choice.school), choice.rank)).collect();
        assert_eq!(list, [("Lake", 1), ("Hill", 3)], "{text:?}");
        assert_eq!(loaded.warnings, [], "{text:?}");
    }
}

#[test]
fn names_are_text_and_come_in_order_of_first_appearance() {
    let applications =
        "student,school,rank\n7,Hill,1\n1.0,Hill,1\n1,Hill,1\n7,Lake,2\nNA,Hill,1\n007,Lake,1\n";
    let market =
        market(&[("students.csv", "student\n007\n1.0\n08\n"), ("applications.csv", applications)]);
    assert_eq!(names(&market), ["007", "1.0", "08", "7", "1", "NA"]);
    assert_eq!(market.applications(market.find_student("08").unwrap()).len(), 0);
}

#[test]
fn consent_is_never_assumed() {
    let students =
        "student,consent\na,yes\nb,Y\nc,TRUE\nd,1.0\ne,SÍ\nf,no\ng,N\nh,False\ni,0\nj,\n";
    let listed = market(&[("Students.CSV", students)]);
    let consenting = listed.students().map(|s| listed.student(s)).filter(|student| student.consent);
    assert_eq!(consenting.map(|student| student.name).collect::<String>(), "abcde");

    let unasked = market(&[("students.csv", "student\nAna\n")]);
    assert!(unasked.students().all(|student| !unasked.student(student).consent));
}

#[test]
fn a_school_orders_by_priority_then_lottery_with_blanks_last() {
    let applications = "student,school,rank,priority,lottery\n\
        A,Hill,1,,1\nB,Hill,1,10,1\nC,Hill,1,2,\nD,Hill,1,2,0.30000000000000001\nE,Hill,1,2,0.3\nF,Hill,1,-1,9\n";
    assert_eq!(order_at_hill("student\n", applications), "FEDCBA");
    assert_eq!(order_at_hill("student\n", &applications.replace("priority", "score")), "BEDCFA");
}

#[test]
fn an_applications_value_overrides_the_students() {
    let students = "student,score,lottery\nA,90,1\nB,80,2\nC,80,3\nD,10,4\n";
    let applications =
        "student,school,rank,score,lottery\nA,Hill,1,5,\nB,Hill,1,,7\nC,Hill,1,,\nD,Hill,1,,\n";
    assert_eq!(order_at_hill(students, applications), "CBDA");
}

#[track_caller]
fn assert_warning(files: &[(&str, &str)], words: &str) {
    let warnings = read(files).unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.to_string().contains(words)), "{warnings:?}");
}

#[test]
fn what_is_not_read_is_named() {
    for (file, text, words) in [
        (
            "applications.csv",
            "student,school,rank,priorty\nAna,Hill,1,1\n",
            "column \"priorty\" is ignored",
        ),
        ("students.csv", "student,a,b\nAna,,\nBen,,\n", "column \"a\" (and 1 more) is ignored"),
        ("students.csv", "student,\nAna,\nBen,yes\nCho,no\n", "line 3: \"yes\" is in column 2"),
        ("schools.csv", "school,capacity\nHill,1\nTotal,1\n", "a row of totals"),
        ("student.csv", "", "student.csv: is not read"),
        ("Students.csv.csv", "", "is not read"),
        ("students.numbers", "", "is not read"),
        ("schools.xlsx", "", "is a second schools table"),
        ("students.csv", "student,Do you consent?\nAna,yes\nBen,\n", "--column consent="),
        ("priority.csv", "", "is not read"),
    ] {
        assert_warning(&[(file, text)], words);
    }
    let with_backup = [("students.csv", "student\nAna\nBen\n"), ("students (1).csv", "")];
    assert_eq!(read(&with_backup).unwrap().warnings, []);
}

#[test]
fn doubtful_students_are_read_with_a_warning() {
    for (text, words) in [
        ("student\nAna\nBea\n", "student \"Ben\" is not in the students table"),
        ("student\n", "student \"Ana\" (and 1 more) is not in the students table"),
        ("student,lottery\nAna,\nBen,4\n", "student \"Ana\" has no lottery number"),
        (
            "student,lottery\nAna,1.23457E+17\nBen,1.23457E+17\n",
            "(and 1 more) shares a lottery number",
        ),
    ] {
        assert_warning(&[("students.csv", text)], words);
    }
    let classes = "student,school,rank,priority\nAna,Hill,1,1\nBen,Hill,1,1\n";
    let files =
        [("students.csv", "student,score\nAna,99\nBen,10\n"), ("applications.csv", classes)];
    assert_warning(&files, "(and 1 more) has both a priority and a score");
}

#[test]
fn doubtful_applications_are_read_with_a_warning() {
    let table = |rows| format!("student,school,rank,lottery\n{rows}");
    for (rows, words) in [
        ("", "has no applications"),
        ("1.23457E+11,Hill,1,\n1.23457E+11,Lake,1,\n", "looks damaged"),
        ("\",Hill,1,\n\",Lake,2,\n", "looks damaged"),
        ("#N/A,Hill,1,\n", "looks damaged"),
        ("\"Ana,Hill,1,\nBen\",Lake,2,\n", "looks damaged"),
        ("Ana,Hill,1,\nBen,Hill,0,\nBen,Lake,1,\n", "student \"Ben\" gives a school rank 0"),
        ("Ana,Hill,0,\nAna,Lake,0,\n", "gives a school rank 0"),
    ] {
        assert_warning(&[("applications.csv", &table(rows))], words);
    }
    for rows in [
        "Ana,Hill,1,4\nAna,Lake,2,\nBen,Lake,1,\n",
        "Ana,Hill,0,\nAna,Lake,1,\nBen,Lake,0,\n",
        "12E3,Hill,1,\n+5691234,Hill,1,\n#7,Hill,1,\n",
    ] {
        assert_eq!(read(&[("applications.csv", table(rows))]).unwrap().warnings, [], "{rows}");
    }
}

#[test]
fn weights_stay_with_their_applications_and_order_nobody() {
    let rows = "student,school,rank,Weight\nAna,Lake,2,-1.5\nBen,Hill,1,\nAna,Hill,1,7\n";
    let loaded = read(&[("applications.csv", rows)]).unwrap();
    let market = &loaded.market;
    let weights = market.students().flat_map(|a| market.applications(a)).map(|row| row.weight);
    assert!(weights.eq(["7", "-1.5", ""].map(|text| text.parse().ok())));
    assert!(market.has_ties() && loaded.warnings.is_empty());
}
