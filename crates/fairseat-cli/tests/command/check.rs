//! `fairseat check`.

use std::fs;

use serde_json::json;

use crate::{ROOT, Run, VILLAGE, command, finish, folder_with, json, refusal, succeed};

/// The village's students are Ana to Eva, and `seats` has the first letter of each one's school.
fn table(seats: &str) -> String {
    let school =
        |letter| ["Hill", "Lake", "Mill", "Park"].into_iter().find(|name| name.starts_with(letter));
    let rows = ["Ana", "Ben", "Cho", "Dev", "Eva"].iter().zip(seats.chars());
    "student,school\n".to_owned()
        + &rows
            .map(|(name, at)| format!("{name},{}\n", school(at).unwrap_or("")))
            .collect::<String>()
}

fn check(table: &str, options: &str) -> Run {
    let folder = folder_with(&[("a.csv", table)]);
    finish(command(ROOT, &format!("check {VILLAGE} {options}")).arg(folder.path().join("a.csv")))
}

/// The assignments are those of docs/legal-assignments.md.
#[test]
fn the_verdicts_and_exit_codes_on_the_village() {
    for (seats, options, code, verdicts, pairs) in [
        ("HPHLM", "", 0, [true, false, true, true, true], json!(1)),
        ("HPHLM", "--consent none", 1, [true, false, true, true, false], json!(1)),
        ("HMHLP", "--consent none", 0, [true, true, true, false, true], json!(0)),
        ("HPML-", "--consent all", 0, [true, false, false, true, true], json!(1)),
        ("HMHHP", "", 1, [false; 5], json!(null)),
    ] {
        let run = check(&table(seats), &format!("--json {options}"));
        let found = json(&run.out);
        let keys = ["feasible", "stable", "legal", "pareto_efficient", "respects_consent"];
        assert_eq!(
            (run.code, keys.map(|key| found[key].as_bool().unwrap())),
            (code, verdicts),
            "{seats}"
        );
        assert_eq!(keys.map(|key| found["witnesses"][key].is_null()), verdicts, "{seats}");
        assert_eq!(found["blocking_pairs"], pairs, "{seats}");
        let prose = check(&table(seats), options).out;
        let answers = prose
            .lines()
            .take_while(|line| !line.is_empty())
            .filter(|line| !line.starts_with(' '))
            .map(|line| line[18..].starts_with("yes"));
        assert!(answers.eq(verdicts), "{prose}");
    }
}

#[test]
fn it_tells_of_students_who_lose_though_they_consent() {
    let nobody = table("-----");
    let run = check(&nobody, "--consent all");
    assert!(
        run.code == 0 && run.out.contains("Worse off than under deferred acceptance: 5 students"),
        "{}",
        run.out
    );
    assert_eq!(json(&check(&nobody, "--json").out)["worse_off"], 5);
}

#[test]
fn each_no_has_its_witness() {
    let witness =
        |table: &str, key: &str| json(&check(table, "--json").out)["witnesses"][key].clone();
    assert_eq!(
        witness(&table("HPHLM"), "stable"),
        json!({"student": "Cho", "school": "Mill", "displaced": "Eva"})
    );
    assert_eq!(
        witness(&table("HPML-"), "legal"),
        json!({"student": "Eva", "school": "Park", "displaced": "Ben"})
    );
    let swap = json!([
        {"student": "Ben", "from": "Mill", "to": "Park", "gains": true},
        {"student": "Eva", "from": "Park", "to": "Mill", "gains": true},
    ]);
    assert_eq!(
        witness(&table("HMHLP"), "pareto_efficient"),
        json!({"is_cycle": true, "moves": swap})
    );
    for (table, fault, words) in [
        (table("HMHHP"), "over_capacity", "\"Hill\" has more students than its 2 seats"),
        (table("PMHL-"), "not_listed", "\"Ana\" is at \"Park\", but"),
        (table("HM-LP") + "Ana,Hill\n", "assigned_twice", "\"Ana\" is assigned twice"),
    ] {
        assert_eq!(witness(&table, "feasible")["fault"], fault);
        assert!(check(&table, "").out.contains(words), "{words}");
    }
    let prose = check(&table("-MHLP"), "").out;
    assert!(prose.contains("\"Ana\" prefers \"Hill\", which has a free seat"), "{prose}");
    assert!(
        prose.contains("ends in a free seat\n                  \"Ana\" from no school to \"Hill\""),
        "{prose}"
    );
}

#[test]
fn another_tools_file_is_read_and_a_slip_in_it_is_no_verdict() {
    let expected = check(&table("HPML-"), "").out;
    let rows = "Hill;Ana;1\nPARK;Ben;1\nMill;Cho;1\nLake;Dev;1\n";
    for (table, warning) in [
        (
            format!("\u{feff}Assigned school;Student ID;Round\n{rows}NA;Eva;\n"),
            "is read as \"Park\"",
        ),
        (format!("Placement;Pupil;Round\n{rows}Unassigned;Eva;\n"), "is read as \"Park\""),
        (format!("hospital;resident;rank\n{rows}"), "no row for student \"Eva\""),
    ] {
        let run = check(&table, "");
        assert!(run.out == expected && run.err.contains(warning), "{}", run.err);
    }
    for (table, words) in [
        (
            table("HPML-").replace("Park", "Parc"),
            "line 3, column school: \"Parc\" is not among the market's schools",
        ),
        (table("HPML-") + "Fay,Hill\n", "\"Fay\" is not among the market's students"),
        (table("HPML-") + "Ana,\n", "is also on line 2, with other values"),
        ("student,school,assigned\nAna,Hill,Lake\n".into(), "several columns"),
        ("student,seat\nAna,Hill\n".into(), "has no column \"school\""),
    ] {
        let run = check(&table, "");
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(words), "{}", run.err);
    }
    let foreign = table("HPML-").replace("student,school", "kid,where");
    assert!(check(&foreign, "").err.contains("--assignment-column student=HEADER"));
    assert_eq!(
        check(&foreign, "--assignment-column student=kid --assignment-column school=where").out,
        expected
    );
    assert!(refusal(ROOT, &format!("check {VILLAGE}")).contains("ASSIGNMENT is missing"));
}

#[test]
fn without_a_seed_ties_are_left_undecided() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("applications.csv", "student,school,rank\nAna,Hill,1\nBen,Hill,1\n"),
    ]);
    fs::write(folder.path().join("a.csv"), succeed(&folder, "assign . --seed 2026").out).unwrap();
    let run = succeed(
        &folder,
        "check --schools schools.csv --applications applications.csv a.csv --json",
    );
    let found = json(&run.out);
    assert_eq!(
        [&found["stable"], &found["legal"], &found["only_strict_violations"]],
        [&json!(true), &json!(null), &json!(true)]
    );
    assert!(succeed(&folder, "check . a.csv").out.contains("cannot be decided"));
    assert_eq!(json(&succeed(&folder, "check . --seed 2026 a.csv --json").out)["legal"], true);
    assert_eq!(
        finish(&mut command(&folder, "check . a.csv --seed 2026 --tie-break multiple")).code,
        1
    );
    assert!(refusal(&folder, "check . a.csv --tie-break multiple").contains("needs --seed"));
}

/// Ida likes Elm and Oak alike, and Jon prefers Elm. Where the lottery sends her to Elm, they could swap.
#[test]
fn the_report_and_check_give_one_verdict_on_efficiency_whatever_the_lottery() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nElm,1\nOak,1\n"),
        (
            "applications.csv",
            "student,school,rank,priority\nIda,Elm,1,1\nIda,Oak,1,1\nJon,Elm,1,2\nJon,Oak,2,2\n",
        ),
    ]);
    let mut seen = std::collections::BTreeSet::new();
    for seed in 1..=6 {
        succeed(&folder, &format!("assign . --seed {seed} --out {seed}"));
        let read =
            |file| std::fs::read_to_string(folder.path().join(format!("{seed}/{file}"))).unwrap();
        let is_efficient = read("assignment.csv").contains("Ida,Oak");
        for lottery in [format!("--seed {seed}"), String::new()] {
            let found =
                succeed(&folder, &format!("check . {seed}/assignment.csv --json {lottery}"));
            assert_eq!(json(&found.out)["pareto_efficient"], is_efficient, "seed {seed}");
        }
        assert_eq!(
            read("report.html").contains("Some students could still get a better school"),
            !is_efficient
        );
        seen.insert(is_efficient);
    }
    assert_eq!(seen.len(), 2);
}
