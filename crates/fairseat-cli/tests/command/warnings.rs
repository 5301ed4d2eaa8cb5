//! What a run says and keeps of its reading, `--strict`, and results that an earlier release misread.

use std::fs;

use crate::{ROOT, command, finish, folder_with, json, refusal, succeed};

const FILES: [(&str, &str); 2] = [
    ("schools.csv", "school,capacity,Street\nHill,1,Elm Road\nLake,1,Oak Lane\n"),
    (
        "applications.csv",
        "student,school,rank,score,<b>Note\nQuirin,Hill,1,2,\nQuirin,Hill,2,2,\nBen,Hill,1,1,\n",
    ),
];

#[test]
fn unused_columns_and_warnings_are_told_and_kept() {
    let folder = folder_with(&FILES);
    let line = "\"Street\" in schools.csv; \"<b>Note\" in applications.csv";
    let run = succeed(&folder, "assign . --out result");
    assert!(run.err.contains(&format!("\n  Not used      {line}\n")), "{}", run.err);

    let record = json(&fs::read_to_string(folder.path().join("result/run.json")).unwrap());
    let warning = "applications.csv, line 3, column school: \"Hill\" is already on the list of \"Quirin\", \
                   on line 2, and keeps its best rank";
    assert_eq!(
        record["reading"],
        serde_json::json!({"unused_columns": line, "warnings": [warning]})
    );
    let report = fs::read_to_string(folder.path().join("result/report.html")).unwrap();
    let report = report.replace("&quot;", "\"");
    assert!(report.contains(&line.replace('<', "&lt;").replace('>', "&gt;")));
    assert!(report.contains(&warning.replace("Quirin", "…")) && !report.contains("Quirin"));
    succeed(&folder, "verify result");
}

#[test]
fn strict_makes_any_warning_an_error_and_writes_nothing() {
    let folder = folder_with(&FILES);
    for arguments in
        ["assign . --out result", "validate .", "lattice count .", "convert . --out result"]
    {
        let message = refusal(&folder, &format!("{arguments} --strict"));
        assert!(
            message.starts_with("error:") && message.contains("is already on the list"),
            "{message}"
        );
    }
    assert!(!folder.path().join("result").exists());

    let clean = folder_with(&[
        FILES[0],
        ("applications.csv", "student,school,rank\nAna,Hill,1\n"),
        ("seats.csv", "student,school\n"),
    ]);
    assert!(succeed(&clean, "assign . --strict").err.contains("Not used"));
    assert!(
        refusal(&clean, "assign . --strict --mechanism da --consent all")
            .contains("error: --consent has no effect")
    );
    assert!(
        refusal(&clean, "simulate . --strict --seed 1 --lotteries 2")
            .contains("error: the market has no ties")
    );
    assert!(refusal(&clean, "check . seats.csv --strict").contains("has no row for student"));
}

#[test]
fn every_option_for_reading_is_recorded_and_repeated() {
    let folder = folder_with(&[
        (
            "form.csv",
            "Given,Family,Sent,Hill,Lake,Age\nMia,Fox,02/01/2027,1,2,5\nMia,Lynn,01/02/2027,1,2,6\n",
        ),
        ("schools.csv", "school,Hill,Lake\n"),
    ]);
    let options = "--applications form.csv --schools schools.csv --transpose schools --capacity 1 --ignore Age \
                   --column student=Given+Family --column priority=Sent --dates month-first \
                   --cells applications=rank --strict";
    succeed(&folder, &format!("assign {options} --out result"));
    let read = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap();
    assert_eq!(
        read("result/assignment.csv"),
        "student,school,rank\nMia Fox,Lake,2\nMia Lynn,Hill,1\n"
    );
    succeed(&folder, "verify result");

    let report = read("result/report.html");
    let again = report.split("fairseat assign").nth(1).unwrap().split("</pre>").next().unwrap();
    succeed(&folder, &format!("assign {}", again.replace("&#x27;", "")));
    assert_eq!(read("again/run.json"), read("result/run.json"));
    assert!(
        refusal(&folder, "assign . --cells rank --cells score").contains("--cells is given twice")
    );
}

#[test]
fn one_file_of_lists_is_a_market_where_every_school_has_the_same_capacity() {
    let folder = folder_with(&[(
        "form.csv",
        "student,score,1st choice,2nd choice\nAna,1,Hill,Lake\nBen,2,Hill,Lake\n",
    )]);
    for market in ["form.csv", "--applications form.csv"] {
        let seats = succeed(&folder, &format!("assign {market} --capacity 1")).out;
        assert_eq!(seats, "student,school,rank\nAna,Lake,2\nBen,Hill,1\n");
        assert!(refusal(&folder, &format!("assign {market}")).contains("--capacity N"));
        assert!(
            succeed(&folder, &format!("explain {market} Ana --capacity 1")).out.contains("Lake")
        );
    }
    succeed(&folder, "assign form.csv --capacity 1 --out result");
    succeed(&folder, "verify result");
}

/// Release 0ec6878 wrote these. It dropped the schools' lists of the first, and took the first choices of
/// the second for capacities.
#[test]
fn verify_names_a_corrected_misreading_as_the_cause() {
    let stored = format!("{ROOT}/crates/fairseat-cli/tests/stored/1/misread");
    for (result, cause) in
        [("lists", "has the schools' lists below"), ("marriage", "stable-marriage file")]
    {
        let run = finish(&mut command(&stored, &format!("verify {result}")));
        let note = run.out.lines().find(|line| line.starts_with("Note")).unwrap_or_default();
        assert!(
            run.code == 1
                && note.contains("an earlier release misread them")
                && note.contains(cause),
            "{}",
            run.out
        );
        assert!(
            refusal(&stored, &format!("explain {result} 1"))
                .contains("an earlier release misread them")
        );
    }
}
