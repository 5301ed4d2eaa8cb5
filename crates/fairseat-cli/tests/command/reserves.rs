//! Every command on a market with reserved seats.

use tempfile::TempDir;

use crate::{ROOT, folder_with, initials, refusal, succeed};

/// The worked market of docs/reserves.md.
fn market() -> TempDir {
    folder_with(&[
        ("schools.csv", "school,capacity,reserve:low\nHill,1,1\nLake,1,0\n"),
        ("students.csv", "student,consent,group\nAna,yes,\nBen,yes,low\nCho,yes,low\n"),
        (
            "applications.csv",
            "student,school,rank,priority,weight\n\
             Ana,Hill,1,1,0\nAna,Lake,2,1,1\nBen,Lake,1,2,0\nBen,Hill,2,2,0\nCho,Hill,1,3,0\n",
        ),
    ])
}

/// The first letters of Ana's and Ben's schools.
fn seats(folder: &TempDir, arguments: &str) -> String {
    let out = succeed(folder, arguments).out;
    initials(out.strip_suffix("Cho,,\n").unwrap())
}

#[test]
fn a_student_who_consents_waives_her_claim_to_a_reserved_seat_too() {
    let folder = market();
    for (options, expected) in [
        ("--mechanism da", "LH"),
        ("--mechanism da-school", "LH"),
        ("--mechanism legal-school", "LH"),
        ("--mechanism legal", "HL"),
        ("--consent none", "LH"),
        ("--algorithm kesten", "HL"),
        ("--algorithm simplified", "HL"),
        ("", "HL"),
    ] {
        assert_eq!(seats(&folder, &format!("assign . {options}")), expected, "{options}");
    }
    let said = succeed(&folder, "assign .").err;
    let groups = "  Consent       3 (100.0%); 1 of them waived a priority\n  \
        Groups        low: 1 of 2 assigned; they fill 0 of 1 reserved seat, and 1 under deferred acceptance\n                \
        in no group: 1 of 1 assigned\n";
    assert!(said.contains(groups), "{said}");
}

#[test]
fn the_lattice_commands_honour_reserves() {
    let folder = market();
    let out = |arguments: &str| succeed(&folder, &format!("lattice {arguments} .")).out;
    assert_eq!([out("count"), out("count --set stable")], ["2\n", "1\n"]);
    assert_eq!(out("pairs --set stable"), "student,school\nAna,Lake\nBen,Hill\n");
    assert_eq!(out("list --set stable"), "{\"Ana\":\"Lake\",\"Ben\":\"Hill\",\"Cho\":null}\n");
    assert!(out("rotations").contains(r#"{"student":"Ben","from":"Lake","to":"Hill"}"#));
    assert!(out("draw --picture lattice").contains("#2 stable"));
    assert_eq!(seats(&folder, "lattice optimize . --objective egalitarian"), "HL");
    assert_eq!(seats(&folder, "lattice optimize . --objective weight"), "LH");
    assert_eq!(seats(&folder, "lattice optimize . --objective min-regret --set stable"), "LH");
}

#[test]
fn the_simplified_eadam_refuses_partial_consent_by_name() {
    let said = refusal(ROOT, "assign examples/riverbend --seed 1 --algorithm simplified");
    assert!(said.starts_with("error: the simplified EADAM cannot honour reserved seats"), "{said}");
}

#[test]
fn groups_are_listed_up_to_a_screenful_and_their_names_stay_text() {
    let folder = market();
    let report = succeed(&folder, "validate .").out;
    assert!(report.contains("Groups        low: 2 students; 1 reserved seat at 1 school\n"));

    let rows: String = (0..30).map(|a| format!("{a},\u{202e}{a}\n")).collect();
    let students = format!("student,group\n{rows}Ben,low\n");
    std::fs::write(folder.path().join("students.csv"), students).unwrap();
    for said in [succeed(&folder, "validate .").out, succeed(&folder, "assign .").err] {
        assert!(said.contains("Groups        low: ") && said.contains("\\u{202e}17: "), "{said}");
        assert!(!said.contains("}18: ") && !said.contains('\u{202e}'), "{said}");
    }
}

#[test]
fn generate_writes_groups_and_reserves() {
    let folder = folder_with(&[]);
    let shape = "generate complete --students 300 --seed 1 --out m";
    succeed(&folder, &format!("{shape} --groups 2 --group-rate 1 --reserved-share 1"));
    let table = |name| std::fs::read_to_string(folder.path().join("m").join(name)).unwrap();
    assert!(table("schools.csv").starts_with("school,capacity,reserve:g1,reserve:g2\n"));
    assert!(table("students.csv").lines().skip(1).all(|row| row.contains(",yes,g")));
    for options in ["--reserved-share 0.4", "--group-rate 1", "--groups 0 --reserved-share 0.4"] {
        assert!(refusal(&folder, &format!("{shape} {options}")).contains("groups"), "{options}");
    }
    assert!(refusal(&folder, "generate latin --size 4 --groups 2 --out l").contains("only --size"));
}
