//! `fairseat explain`. The engine's tests hold each reason to the market; these hold the words to those.

use serde_json::json;
use tempfile::TempDir;

use crate::{ROOT, command, finish, folder_with, json, refusal, succeed};

/// Zed is refused for another reason at each school. By `sha256sum`, "2026:Ben" is below "2026:Zed".
fn market() -> TempDir {
    folder_with(&[
        (
            "schools.csv",
            "school,capacity,name,reserve:low\nA,0,,\nB,1,Bay \u{202e},\nC,1,,\nD,1,,1\nE,1,,\nF,1,,\n",
        ),
        ("students.csv", "student,group\nZed,\nAna,\nBen,\nCho,low\n"),
        (
            "applications.csv",
            "student,school,rank,priority\nZed,A,1,1\nZed,B,2,2\nZed,C,3,1\nZed,D,4,1\nZed,F,5,1\nZed,E,6,1\n\
             Ana,B,1,1\nBen,C,1,1\nCho,D,1,2\n",
        ),
        (
            "priorities.csv",
            "school,student,priority\nA,Zed,\nB,Zed,\nC,Zed,\nD,Zed,\nE,Zed,\nB,Ana,\nC,Ben,\nD,Cho,\n",
        ),
    ])
}

#[test]
fn the_letter_and_the_json_give_each_schools_reason() {
    let folder = market();
    let letter = succeed(&folder, "explain . --seed 2026 Zed").out;
    let expected: [&[&str]; 8] = [
        &["Zed has a seat at E (choice 6)."],
        &["A (choice 1) has no seats to offer."],
        &[
            "Bay \\u{202e} (choice 2) is full",
            "Zed is number 2, with priority 2",
            "is number 1, with priority 1",
            "priorities decided",
        ],
        &["C (choice 3) is full", "so the lottery decided", "number 1 on its waiting list"],
        &[
            "D (choice 4) is full",
            "admitted 1 student whom it ranks below Zed, to seats that it reserves",
        ],
        &["F is also on the application", "does not include Zed"],
        &["would have given Zed the same result"],
        &["from the seed \"2026\""],
    ];
    assert_eq!(letter.split("\n\n").count(), expected.len(), "{letter}");
    for (paragraph, parts) in letter.split("\n\n").zip(expected) {
        assert!(parts.iter().all(|part| paragraph.contains(part)), "{paragraph}");
    }

    let found = json(&succeed(&folder, "explain . Zed --seed 2026 --json").out);
    let reasons = found["preferred"]
        .as_array()
        .unwrap()
        .iter()
        .map(|why| json!([why["school"], why["reason"]]));
    assert_eq!(
        json!(Vec::from_iter(reasons)),
        json!([["A", "no_seats"], ["B", "full"], ["C", "full"], ["D", "reserved"]])
    );
    assert_eq!(
        [&found["school"], &found["deferred_acceptance"]["school"], &found["not_listed_by"][0]],
        ["E", "E", "F"]
    );
    let at_b = &found["preferred"][1];
    assert_eq!(
        [&at_b["standing"]["priority"], &at_b["open"]["last_admitted"]["priority"]],
        ["2", "1"]
    );
    let own = succeed(&folder, "explain . cho --seed 2026").out;
    assert!(own.starts_with(
        "Cho has a seat at D (choice 1). It is one that the school reserves for the group low."
    ));
}

#[test]
fn a_priority_that_is_passed_over_is_called_that() {
    for (options, reason, words) in [
        ("", "waived", "waived by consent"),
        ("--mechanism legal", "overridden", "without asking"),
        ("--mechanism ttc", "overridden", "trade their priorities"),
    ] {
        let arguments = format!("explain examples/village Cho {options}");
        let letter = succeed(ROOT, &arguments).out;
        assert!(
            letter.contains(words)
                && letter.contains("is not a cutoff")
                && !letter.contains("decided"),
            "{letter}"
        );
        assert_eq!(
            json(&succeed(ROOT, &format!("{arguments} --json")).out)["preferred"][0]["reason"],
            reason
        );
    }
    assert!(
        succeed(ROOT, "explain examples/village Cho --consent all")
            .out
            .contains("assumes that every student")
    );
    let gained = succeed(ROOT, "explain examples/village Eva").out;
    assert!(gained.contains("It would have given Eva a seat at Park (choice 2)."), "{gained}");
}

#[test]
fn it_names_no_other_student_and_agrees_with_assign() {
    for options in ["--seed 2026", "--seed 7 --mechanism boston --tie-break multiple"] {
        let assignment = succeed(ROOT, &format!("assign examples/riverbend {options}")).out;
        let rows: Vec<Vec<_>> =
            assignment.lines().skip(1).map(|row| row.split(',').collect()).collect();
        for row in &rows {
            let [letter, data] = ["", "--json"].map(|style| {
                finish(
                    command(ROOT, &format!("explain examples/riverbend {options} {style}"))
                        .arg(row[0]),
                )
                .out
            });
            assert_eq!(json(&data)["school"].as_str().unwrap_or(""), row[1]);
            let named = rows.iter().filter(|other| {
                other[0].split(' ').any(|name| letter.contains(name) || data.contains(name))
            });
            assert!(named.eq([row]), "{letter}");
        }
    }
}

#[test]
fn it_needs_a_known_student_and_the_lottery_that_was_drawn() {
    let folder = market();
    assert!(refusal(&folder, "explain . Zed").contains("Give the --seed"));
    assert!(refusal(&folder, "explain . Zedd --seed 1").contains("If it is \"Zed\""));
    assert!(refusal(&folder, "explain . --seed 1").contains("STUDENT is missing"));
}
