//! `fairseat explain`. The engine's tests hold each reason to the market; these hold the words to those.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::{ROOT, command, finish, folder_with, json, refusal, succeed, with_district};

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

#[test]
fn a_result_is_explained_as_it_was_stored() {
    let folder = with_district();
    let options = "--seed 7 --tie-break multiple --mechanism boston";
    succeed(&folder, &format!("assign district {options} --out result"));
    let stored = fs::read_to_string(folder.path().join("result/assignment.csv")).unwrap();
    let mut told_otherwise = 0;
    for row in stored.lines().skip(1).map(|row| Vec::from_iter(row.split(','))) {
        let explain = |from: &str| finish(command(&folder, &format!("explain {from}")).arg(row[0]));
        let found = json(&explain("result --json").out);
        assert_eq!(found["school"].as_str().unwrap_or(""), row[1]);
        assert_eq!([&found["mechanism"], &found["seed"]], ["boston", "7"]);
        assert_eq!(explain("result").out, explain(&format!("district {options}")).out);
        let by_default = json(&explain("district --seed 7 --json").out);
        told_otherwise += usize::from(by_default["school"] != found["school"]);
    }
    assert!(told_otherwise > 0);
}

#[test]
fn with_a_market_it_says_which_mechanism_it_assumed() {
    let said = |options| succeed(ROOT, &format!("explain examples/village Eva {options}")).err;
    assert!(said("").contains("this assumes --mechanism eadam --consent listed;"));
    assert!(said("--mechanism da").contains("this assumes --mechanism da;"));
}

#[test]
fn a_result_is_not_explained_with_other_options_or_after_a_change() {
    let folder = market();
    let at = |name: &str| folder.path().join(name);
    crate::copy(folder.path(), &at("district"));
    succeed(&folder, "assign district --seed 2026 --out result");
    let letter = succeed(&folder, "explain result Zed").out;
    for option in [
        "--seed 2026",
        "--tie-break single",
        "--consent all",
        "--mechanism eadam",
        "--algorithm kesten",
        "--unlisted last",
    ] {
        let said = refusal(&folder, &format!("explain result Zed {option}"));
        assert!(said.contains("explained with its own mechanism"), "{said}");
    }
    assert!(refusal(&folder, "explain result Zedd").contains("If it is \"Zed\""));
    assert!(refusal(&folder, "explain district Zed --market .").contains("market of a result"));

    for (file, from, to, words) in [
        (
            "district/schools.csv",
            "C,1",
            "C,2",
            "schools.csv is not as the run recorded it: DIFFERS",
        ),
        ("result/assignment.csv", "Zed,E", "Zed,C", "assignment.csv is not as the run recorded it"),
        ("result/run.json", "\"eadam\"", "\"ttc\"", "does not give its stored assignment again"),
        // By `sha256sum`, "2:Zed" is below "2:Ben".
        ("result/run.json", "\"2026\"", "\"2\"", "does not give its stored assignment again"),
    ] {
        let original = fs::read_to_string(at(file)).unwrap();
        fs::write(at(file), original.replace(from, to)).unwrap();
        let said = refusal(&folder, "explain result Zed");
        assert!(said.contains(words), "{said}");
        fs::write(at(file), original).unwrap();
    }

    fs::rename(at("district"), at("archive")).unwrap();
    assert!(refusal(&folder, "explain result Zed").contains("MISSING"));
    assert_eq!(succeed(&folder, "explain result Zed --market archive").out, letter);
    // A market stays one, though a record lies in its folder.
    fs::copy(at("result/run.json"), at("archive/run.json")).unwrap();
    assert_eq!(succeed(&folder, "explain archive Zed --seed 2026").out, letter);
}

/// Each applies only to Elm, which ranks them in this order. Those with a capital are of the group.
fn one_school(seats: u32, reserved: u32, students: &str) -> TempDir {
    let row = |(name, at): (char, u32)| {
        format!("{name},Elm,1,{at},{}\n", if name.is_uppercase() { "near" } else { "" })
    };
    let rows: String = students.chars().zip(1..).map(row).collect();
    folder_with(&[
        ("schools.csv", &format!("school,capacity,reserve:near\nElm,{seats},{reserved}\n")),
        ("applications.csv", &format!("student,school,rank,priority,group\n{rows}")),
    ])
}

#[test]
fn under_reserves_a_letter_gives_her_place_for_each_kind_of_seat() {
    let letter =
        |folder: &TempDir, name| succeed(folder, &format!("explain . {name} --mechanism da")).out;
    let all_reserved = one_school(1, 1, "pqRS");
    let next = letter(&all_reserved, "S");
    assert!(next.contains("S is next for the 1 seat reserved for the group near.\n"), "{next}");
    assert!(!next.contains("waiting list"), "{next}");
    assert!(
        letter(&all_reserved, "p")
            .contains("p is next for any reserved seat that its group leaves unfilled.")
    );
    let found = json(&succeed(&all_reserved, "explain . S --json").out);
    assert_eq!(
        found["preferred"][0]["waiting"],
        json!([
            {"block": "reserve:near", "seats": 1, "place": 1, "holders_ahead": 0},
            {"block": "open", "seats": 0, "place": 3, "holders_ahead": 0},
        ])
    );

    // If P left, Q would take the reserved seat, and r the open one.
    let behind_a_holder = letter(&one_school(2, 1, "PQrS"), "S");
    for words in [
        "S is number 1 on the waiting list for the 1 seat reserved for the group near.",
        "it first goes to a student of the group who has an open seat",
        "S is number 2 on the waiting list for the 1 seat open to everyone.",
    ] {
        assert!(behind_a_holder.contains(words), "{behind_a_holder}");
    }
}

/// Ida takes Elm's reserved seat in the first round. Jon, whom Elm ranks higher, comes in the second.
#[test]
fn under_boston_a_reserved_seat_is_hers_who_took_it_first() {
    let district = "crates/fairseat-cli/tests/stored/1/boston/district";
    let seat = |name, mechanism| {
        let found = json(
            &succeed(ROOT, &format!("explain {district} {name} --mechanism {mechanism} --json"))
                .out,
        );
        json!([found["school"], found["block"], found["has_reserved_seat"]])
    };
    let [reserved, open] = [json!(["Elm", "reserve:near", true]), json!(["Elm", "open", false])];
    assert_eq!([seat("Ida", "boston"), seat("Jon", "boston")], [reserved.clone(), open.clone()]);
    assert_eq!([seat("Ida", "da"), seat("Jon", "da")], [open, reserved]);
    assert!(
        !succeed(ROOT, &format!("explain {district} Jon --mechanism boston"))
            .out
            .contains("reserves for")
    );

    let folder = folder_with(&[]);
    crate::copy(&std::path::Path::new(ROOT).join(district), &folder.path().join("district"));
    succeed(&folder, "assign district --mechanism boston --out result");
    let cutoffs = fs::read_to_string(folder.path().join("result/cutoffs.csv")).unwrap();
    assert!(
        cutoffs.contains("\nElm,,1,1,0,0,no,1,") && cutoffs.contains("\nElm,near,1,1,0,0,no,2,"),
        "{cutoffs}"
    );
}
