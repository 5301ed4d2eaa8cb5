//! Every command under a policy, on the examples. Their results are worked out in
//! `examples/policies/README.md`.

use std::{fs, path::Path};

use tempfile::TempDir;

use crate::{
    ROOT, assert_has, command, contents, copy, finish, folder_with, json, refusal, succeed, text,
    with_district,
};

/// A new folder with a copy of each example, under its name.
fn examples() -> TempDir {
    let folder = folder_with(&[]);
    for name in ["england", "new-york", "chicago", "chile", "paris"] {
        copy(&Path::new(ROOT).join("examples/policies").join(name), &folder.path().join(name));
    }
    folder
}

/// Each student's school, by the first letter of its last word.
fn seats(csv: &str) -> String {
    let school =
        |row: &str| row.split(',').nth(1).unwrap().rsplit(' ').next().unwrap().chars().next();
    csv.lines().skip(1).map(|row| school(row).unwrap_or('-')).collect()
}

#[test]
fn each_example_gives_its_worked_result() {
    let folder = examples();
    for (name, expected) in [
        ("england", "LBLLB-B"),
        ("new-york", "HHMHHMM-"),
        ("chicago", "PPPP-P-P-"),
        ("chile", "NSNNNS"),
        ("paris", "-PQPQ"),
    ] {
        let run = succeed(&folder, &format!("assign {name} --strict --out {name}/result"));
        assert_eq!(
            seats(&text(&folder, &format!("{name}/result/assignment.csv"))),
            expected,
            "{name}: {}",
            run.err
        );
        succeed(&folder, &format!("verify {name}/result"));
        assert_has(
            &succeed(&folder, &format!("check {name} {name}/result/assignment.csv")).out,
            &["Stable            yes"],
        );
        assert_eq!(succeed(&folder, &format!("lattice count {name}")).out, "1\n");
        for (job, out) in [("convert", "copy"), ("legalize", "legal")] {
            succeed(&folder, &format!("{job} {name} --out {name}/{out}"));
            assert_eq!(
                seats(&succeed(&folder, &format!("assign {name}/{out}")).out),
                expected,
                "{job} {name}"
            );
        }
    }
}

#[test]
fn the_order_of_blocks_and_the_routes_matter() {
    let folder = examples();
    let chile = text(&folder, "chile/policy.toml");
    fs::write(folder.path().join("plain.toml"), chile.split("[[route]]").next().unwrap()).unwrap();
    // Camila, with her sibling, now takes the seat that Diego had.
    assert_eq!(seats(&succeed(&folder, "assign chile --policy plain.toml").out), "NNNSNS");
    let open_first = "order = ['district = school.district']\n[[block]]\nname = 'open'\n[[block]]\nname = 'kept'\nseats = 'school.set_aside'\n\
        for = 'low_income'\nunfilled = 'empty'\n";
    fs::write(folder.path().join("hard.toml"), open_first).unwrap();
    // Fay takes Midtown's one open seat before Gus, and both of its kept seats stay empty.
    assert_eq!(seats(&succeed(&folder, "assign new-york --policy hard.toml").out), "HH-HHM--");
}

#[test]
fn an_empty_policy_changes_nothing() {
    let folder = with_district();
    fs::write(folder.path().join("empty.toml"), "").unwrap();
    succeed(&folder, "assign district --seed 1 --out without");
    succeed(&folder, "assign district --seed 1 --policy empty.toml --out with");
    let [without, with] = ["without", "with"].map(|name| contents(&folder.path().join(name)));
    assert!(
        without
            .iter()
            .filter(|file| file.0.ends_with(".csv"))
            .all(|(name, bytes)| with[name] == *bytes)
    );
}

#[test]
fn letters_give_reasons_in_the_policys_own_words() {
    let folder = examples();
    let letter = |arguments| succeed(&folder, &format!("explain {arguments}")).out;
    assert_has(
        &letter("england Finn"),
        &[
            "The last seat went to a student who comes first by distance from home: 50 m, against 500 m for Finn. Finn is number 2 on its waiting list.",
        ],
    );
    assert_has(
        &letter("new-york Cam"),
        &[
            "It is one of the school's 2 open seats.",
            "Cam is not eligible for its 2 seats set aside for low incomes, which are for a student who qualifies for free lunch.",
            "comes first by the lottery: lottery number 2, against lottery number 3 for Cam.",
        ],
    );
    assert_has(
        &letter("new-york Fay"),
        &["The last of its 2 open seats went to a student who lives in the school's district."],
    );
    let fay = json(&letter("new-york Fay --json"));
    let open = &fay["preferred"][0]["waiting"][1];
    assert_eq!(
        (&fay["block"], &fay["preferred"][0]["reason"]),
        (&"set-aside".into(), &"blocks_full".into())
    );
    assert_eq!(
        open["criteria"],
        json(
            r#"[{"criterion": "in_district", "label": "lives in the school's district", "value": false, "last_admitted": true}]"#
        )
    );
    assert_eq!(
        (&open["place"], &open["decided_by"]["criterion"]),
        (&3.into(), &"in_district".into())
    );
}

#[test]
fn cutoffs_and_waitlists_come_for_each_block() {
    let folder = examples();
    succeed(&folder, "assign new-york --out result");
    let columns = |file, wanted: &[usize]| {
        let row = |row: &str| {
            Vec::from_iter(wanted.iter().map(|&at| row.split(',').nth(at).unwrap())).join(" ")
        };
        Vec::from_iter(text(&folder, file).lines().map(row))
    };
    let cutoffs = [
        "school block seats admitted turned_away last_admitted_criteria",
        "Harbor set-aside 2 2 1 in_district: no",
        "Harbor open 2 2 3 in_district: yes",
        "Midtown set-aside 2 1 0 in_district: yes",
        "Midtown open 2 2 1 in_district: no",
    ];
    assert_eq!(columns("result/cutoffs.csv", &[0, 17, 2, 3, 4, 18]), cutoffs);
    let waiting = [
        "school block place student",
        "Harbor set-aside 1 Fay",
        "Harbor open 1 Cam",
        "Harbor open 2 Hana",
        "Harbor open 3 Fay",
        "Midtown open 1 Hana",
    ];
    assert_eq!(columns("result/waitlists.csv", &[0, 12, 1, 2]), waiting);
    assert_has(
        &text(&folder, "result/report.html"),
        &["The rules: <bdi>Set-asides", "They are for a student who qualifies for free lunch."],
    );
}

#[test]
fn validate_says_the_policy_back_and_warns_of_what_has_no_effect() {
    let folder = examples();
    let run = succeed(&folder, "validate chicago");
    assert_has(
        &run.out,
        &[
            "block \"tier 3\" has 17.5% of the seats, rounded to the nearest. They are for a student who has tier equal to 3. Those that it does not fill go to \"left over\". Here that is 1 seat at 1 school, with 2 eligible applications from 2 students.",
            "1. It goes by total points, the highest first.",
            "\"total points\" means grades + exam.",
        ],
    );
    assert_eq!(run.err, "warning: nobody can take block \"tier 2\": no applicant is eligible\n");
    refusal(&folder, "validate chicago --strict");
    fs::write(folder.path().join("idle.toml"), "order = ['grades + exam', 'tier', 'late']")
        .unwrap();
    let run = succeed(&folder, "validate chicago --policy idle.toml");
    assert_has(&run.err, &["the criterion \"tier\" never decides", "\"late\" holds of nobody"]);
    assert_eq!(run.err.lines().count(), 2);
}

#[test]
fn the_policy_is_an_input_with_a_digest() {
    let folder = examples();
    let fails = |arguments, words| {
        let run = finish(&mut command(&folder, arguments));
        assert!(run.code == 1 && run.out.contains(words), "{}", run.out);
    };
    let path = |name: &str| folder.path().join(name);
    succeed(&folder, "assign england --out own");
    succeed(&folder, "assign england --policy england/proposal.toml --out given");
    assert_has(
        &text(&folder, "given/report.html"),
        &["fairseat assign england --policy proposal.toml"],
    );
    fs::rename(path("england/proposal.toml"), path("moved.toml")).unwrap();
    fails("verify given", "proposal.toml: MISSING");
    succeed(&folder, "verify given --policy moved.toml");
    assert_has(
        &succeed(&folder, "explain given Chloe --policy moved.toml").out,
        &["Chloe has a seat at Brookfield"],
    );
    assert_has(
        &refusal(&folder, "verify own --policy moved.toml"),
        &["the run was given no --policy"],
    );
    fs::write(path("england/policy.toml"), text(&folder, "england/policy.toml") + "# A comment.")
        .unwrap();
    fails("verify own", "policy.toml: DIFFERS");
    fs::remove_file(path("england/policy.toml")).unwrap();
    succeed(&folder, "assign england --seed 1 --out none");
    fs::write(path("england/policy.toml"), "").unwrap();
    fails("verify none", "policy.toml: ADDED");
}

#[test]
fn stored_results_verify_and_the_first_releases_pass_over_a_policy() {
    let (folder, stored) =
        (folder_with(&[]), Path::new(ROOT).join("crates/fairseat-cli/tests/stored/1"));
    ["district", "result"]
        .iter()
        .for_each(|name| copy(&stored.join(name), &folder.path().join(name)));
    fs::write(folder.path().join("district/policy.toml"), "order = ['lost']").unwrap();
    succeed(&folder, "verify result");
    succeed(stored.join("policy"), "verify result");
    // Between them, these two rounds have each setting that the first release lacked.
    succeed(stored.join("settings"), "verify round2");
}

#[test]
fn what_cannot_honour_a_policy_refuses_by_name() {
    let folder = examples();
    for (arguments, words) in [
        ("assign chile --mechanism ttc", "top trading cycles cannot honour a policy's blocks"),
        (
            "assign chile --algorithm simplified",
            "the simplified EADAM cannot honour a policy's blocks",
        ),
        ("convert chile --out m.json", "this format cannot hold the market's policy"),
        ("convert paris --out m.xlsx", "this format cannot hold the market's policy"),
        (
            "generate city --students 30 --out paris --force",
            "policy.toml would be read as a part of the new market",
        ),
        ("assign paris --policy a --policy b", "--policy is given more than once"),
        ("compare paris --by grant", "these options compare two policies"),
    ] {
        assert_has(&refusal(&folder, arguments), &[words]);
    }
    assert_has(
        &succeed(&folder, "compare chile").err,
        &["Left out      top trading cycles cannot honour a policy's blocks"],
    );
    assert_eq!(seats(&succeed(&folder, "assign paris --mechanism ttc").out), "-PQPQ");
    assert_has(
        &succeed(&folder, "convert paris --out m.json").err,
        &["no place for a policy beyond the order"],
    );
    assert_eq!(seats(&succeed(&folder, "assign m.json").out), "-PQPQ");

    fs::write(folder.path().join("a.csv"), "student,school\nAda,Lakeview Prep\n").unwrap();
    fs::write(
        folder.path().join("only.toml"),
        "[[block]]\nname = 'a'\nfor = 'tier < 4'\nunfilled = 'empty'",
    )
    .unwrap();
    assert_has(
        &refusal(&folder, "check chicago a.csv --policy only.toml"),
        &["only after the lottery", "--seed"],
    );
    let run =
        finish(&mut command(&folder, "check chicago a.csv --policy only.toml --seed 1 --json"));
    assert_eq!(
        (run.code, &json(&run.out)["witnesses"]["feasible"]["fault"]),
        (1, &"not_admitted".into())
    );
}

#[test]
fn draws_under_a_policy_are_those_of_assign_and_merge_only_under_it() {
    let folder = examples();
    for (name, seats) in [("a", 1), ("b", 2)] {
        let policy = format!(
            "[[block]]\nname = 'k'\nseats = {seats}\nfor = 'tier = 1'\nunfilled = 'open'\n[[block]]\nname = 'open'"
        );
        fs::write(folder.path().join(name), policy).unwrap();
    }
    let odds =
        succeed(&folder, "simulate chicago --policy a --seed 5 --lotteries 1 --save draws").out;
    assert_eq!(seats(&odds), seats(&succeed(&folder, "assign chicago --policy a --seed 5/1").out));
    assert_eq!(succeed(&folder, "simulate chicago --policy a --seed 5 --merge draws").out, odds);
    assert_has(
        &refusal(&folder, "simulate chicago --policy b --seed 5 --merge draws"),
        &["another market"],
    );
}

#[test]
fn compare_shows_who_gains_and_who_loses() {
    let folder = examples();
    let both = "compare england --policy england/policy.toml --policy england/proposal.toml";
    let found = json(
        &succeed(&folder, &format!("{both} --by Ward --json --changes c.csv --html c.html")).out,
    );
    let counts = |row: &serde_json::Value| {
        ["better_off", "worse_off"].map(|key| row[key]["mean"].as_f64().unwrap())
    };
    assert_eq!(
        [&found["all"], &found["by"]["East"], &found["by"]["West"]].map(counts),
        [[1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]
    );
    assert!(text(&folder, "c.csv").ends_with(
        "rank_after\nBilal,1,0,Brookfield,2,Ash Lane,1\nChloe,0,1,Ash Lane,1,Brookfield,2\n"
    ));
    let page = text(&folder, "c.html");
    assert_has(
        &page,
        &[
            "the new rules give 1 a better school and 1 a worse one",
            "33.3% (1)",
            "The new rules: <bdi>A proposal",
        ],
    );
    assert!(!page.contains("Chloe"));
    for (more, words) in [
        ("--html c.html", "exists already"),
        ("--html england/students.csv --force", "is being read"),
        ("--by wrad", "\"wrad\" heads no column"),
    ] {
        assert_has(&refusal(&folder, &format!("{both} {more}")), &[words]);
    }
    // Without rules, each of the seven has no seat in one lottery of seven. With them, only Finn has none.
    fs::write(folder.path().join("none.toml"), "").unwrap();
    succeed(
        &folder,
        "compare england --policy none.toml --policy england/policy.toml --lotteries 700 --seed 1 --changes c.csv --force",
    );
    let changes = text(&folder, "c.csv");
    let finn: u32 =
        changes.split("Finn,0,").nth(1).unwrap().lines().next().unwrap().parse().unwrap();
    assert!((560..640).contains(&finn), "{changes}");
}

#[test]
fn a_policys_text_stays_text() {
    let folder = examples();
    let hostile = "<img src=x>\\u001b[2J";
    let policy = format!(
        "title = \"{hostile}\"\norder = ['-tier']\n[facts]\ntier = {{ label = \"{hostile}\" }}\n[[block]]\nname = \"=1+<img src=x>\"\nlabel = \"{hostile}\"\nseats = 1\n[[block]]\nname = 'open'"
    );
    fs::write(folder.path().join("chicago/policy.toml"), policy).unwrap();
    let both =
        "compare chicago --policy chicago/policy.toml --policy chicago/policy.toml --html c.html";
    for arguments in [
        "assign chicago --seed 1 --out result",
        "validate chicago",
        "explain result Ivy",
        "explain result Ivy --json",
        both,
    ] {
        let run = succeed(&folder, arguments);
        assert!(!(run.out + &run.err).contains('\u{1b}'), "{arguments}");
    }
    for page in ["result/report.html", "c.html"].map(|file| text(&folder, file)) {
        assert!(page.contains("&lt;img") && !page.contains("<img"));
    }
    let cutoffs = text(&folder, "result/cutoffs.csv");
    assert!(
        cutoffs.contains(",'=1+") && cutoffs.contains(",'-1 * tier") && !cutoffs.contains('\u{1b}'),
        "{cutoffs}"
    );
}
