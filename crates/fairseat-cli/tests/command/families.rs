//! Every command under guarantees, a fallback, families and lottery rules.

use std::{fs, path::Path};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::{
    ROOT, assert_has, command, copy, finish, folder_with, json, refusal, succeed, text,
    with_district,
};

const POLICY: &str = "order = ['sibling_offered']\n[guarantee]\nschool = 'current'\n[fallback]\norder = ['distance']\n\
    [families]\nlinks = 'siblings.csv'\nsite = 'school.site'\nstages = 'school.grade desc'\ntogether = 'together'\ntwins = true\n";

/// In grade 2, Ana's guarantee beats Ben at Hill. In grade 1, her sister Cho is drawn to Hill and comes first there.
/// Dev wins Lake, and his twin Eva joins him. Fay is left with the nearer of Mill and Oak.
const FILES: [(&str, &str); 5] = [
    ("policy.toml", POLICY),
    (
        "schools.csv",
        "school,capacity,site,grade,easting,northing\nHill 2,1,H,2,100,100\nLake 2,1,L,2,900,100\nHill 1,1,H,1,100,100\n\
         Lake 1,1,L,1,900,100\nMill 1,1,M,1,100,900\nOak 1,1,O,1,900,900\n",
    ),
    (
        "students.csv",
        "student,lottery,current,easting,northing\nAna,6,Hill 2,200,200\nBen,1,,200,200\nCho,5,,200,200\nDev,2,,800,200\n\
         Eva,3,,800,200\nFay,4,,700,800\n",
    ),
    (
        "applications.csv",
        "student,school,rank\nBen,Hill 2,1\nBen,Lake 2,2\nCho,Mill 1,1\nCho,Hill 1,2\nDev,Lake 1,1\nEva,Lake 1,1\nFay,Hill 1,1\n",
    ),
    ("siblings.csv", "student,sibling,together\nCho,Ana,yes\nDev,Eva,no\n"),
];

const SEATS: &str = "student,school,rank,placed_by\nAna,Hill 2,,guarantee\nBen,Lake 2,2,list\nCho,Hill 1,2,list\n\
    Dev,Lake 1,1,list\nEva,Lake 1,1,twin\nFay,Oak 1,,fallback\n";

/// The district, with one text of one file replaced.
fn changed(file: &str, from: &str, to: &str) -> TempDir {
    let folder = folder_with(&FILES);
    let before = text(&folder, file);
    assert!(before.contains(from));
    fs::write(folder.path().join(file), before.replacen(from, to, 1)).unwrap();
    folder
}

#[test]
fn each_way_to_a_seat_is_named_counted_and_explained() {
    let folder = folder_with(&FILES);
    let run = succeed(&folder, "assign . --seed 1 --strict");
    assert_eq!(run.out, SEATS);
    assert_has(
        &run.err,
        &[
            "list 3; guarantee 1; twin 1; fallback 1",
            "2 at one site, 0 split",
            "1 seat at 1 school",
            "Lake 1: 1 seat",
        ],
    );
    succeed(&folder, "assign . --seed 1 --out result");
    assert_eq!(text(&folder, "result/assignment.csv"), SEATS);
    assert_has(
        &text(&folder, "result/report.html"),
        &["<strong>2</strong> kept together", "more students than seats"],
    );
    for (student, words) in [
        ("Ana", "Ana had a guarantee there"),
        ("Ben", "went to a student who had a guarantee there"),
        ("Cho", "So Mill 1 (choice 1) was not reached"),
        ("Eva", "joins a brother or sister"),
        ("Fay", "by distance, the nearest first"),
    ] {
        assert_has(&succeed(&folder, &format!("explain result {student}")).out, &[words]);
    }
    assert_eq!(json(&succeed(&folder, "explain result Eva --json").out)["placed_by"], "twin");
    assert_has(
        &succeed(&folder, "simulate . --seed 1 --lotteries 3").out,
        &["Eva,Lake 1,1", "Fay,Oak 1,1"],
    );
    succeed(&folder, "compare . --seed 1");

    succeed(&folder, "verify result");
    fs::write(folder.path().join("siblings.csv"), "student,sibling,together\n").unwrap();
    assert_has(&finish(&mut command(&folder, "verify result")).out, &["siblings.csv: DIFFERS"]);
}

#[test]
fn links_beside_a_policy_elsewhere_are_an_input_too() {
    let folder = folder_with(&[]);
    for (name, content) in FILES {
        let part = folder.path().join(if name.starts_with("po") || name.starts_with("si") {
            "rules"
        } else {
            "district"
        });
        fs::create_dir_all(&part).and_then(|()| fs::write(part.join(name), content)).unwrap();
    }
    succeed(&folder, "assign district --policy rules/policy.toml --seed 1 --out result");
    assert_eq!(text(&folder, "result/assignment.csv"), SEATS);
    assert_has(&succeed(&folder, "verify result").out, &["siblings.csv: matches"]);
}

#[test]
fn check_finds_a_lost_guarantee_a_split_twin_and_a_missing_fallback() {
    let folder = folder_with(&FILES);
    for (from, to, key) in [
        ("", "", None),
        ("Ana,Hill 2", "Ana,", Some("feasible")),
        ("Eva,Lake 1", "Eva,Mill 1", Some("complete")),
        ("Fay,Oak 1", "Fay,", Some("complete")),
        ("Fay,Oak 1", "Fay,Lake 1", Some("feasible")),
        ("Cho,Hill 1", "Cho,Mill 1", Some("respects_consent")),
    ] {
        fs::write(folder.path().join("a.txt"), SEATS.replacen(from, to, 1)).unwrap();
        let run = finish(&mut command(&folder, "check . a.txt --seed 1 --json"));
        assert_eq!(run.code, i32::from(key.is_some()), "{to}: {}{}", run.out, run.err);
        assert_eq!(json(&run.out)[key.unwrap_or("complete")], key.is_none(), "{to}: {}", run.out);
    }
}

#[test]
fn bad_data_is_named_with_its_line() {
    for (file, from, to, words) in [
        ("siblings.csv", "Dev,Eva", "Dev,Zoe", ["siblings.csv, line 3", "\"Zoe\""]),
        ("siblings.csv", "Dev,Eva", "Dev,Dev", ["siblings.csv, line 3", "herself"]),
        ("applications.csv", "Cho,Hill 1", "Cho,Hill 2", ["applications.csv, line 5", "stage"]),
        ("students.csv", "Hill 2", "Hil 2", ["students.csv, line 2", "among the schools"]),
        ("schools.csv", "O,1,", "O,,", ["schools.csv, line 7", "stage"]),
    ] {
        let folder = changed(file, from, to);
        assert_has(&refusal(&folder, "assign . --seed 1"), &words);
    }
    for (file, from, to, words) in [
        (
            "students.csv",
            "Ben,1,",
            "Ben,1,Hill 2",
            ["schools.csv, line 2", "2 guarantees for 1 seat"],
        ),
        ("students.csv", "700,800", ",", ["students.csv, line 7", "warning"]),
    ] {
        let folder = changed(file, from, to);
        assert_has(&succeed(&folder, "assign . --seed 1").err, &words);
    }
}

#[test]
fn a_placeholder_is_no_family_and_a_blank_joins_nobody() {
    let with_family = |id: &str| {
        let rows = String::from_iter((0..200).map(|at| format!("s{at},{id}\n")));
        folder_with(&[
            ("policy.toml", "[families]\ncolumn = 'family'\ntwins = true"),
            ("schools.csv", "school,capacity\nHill,1\n"),
            ("students.csv", &format!("student,family\n{rows}")),
            ("applications.csv", "student,school,rank\ns0,Hill,1\ns1,Hill,1\n"),
        ])
    };
    let [placeholder, blank] = ["0", ""].map(with_family);
    assert_has(
        &refusal(&placeholder, "assign . --seed 1"),
        &["students.csv, line 52", "more than 50"],
    );
    assert_eq!(succeed(&blank, "assign . --seed 1").out.matches("Hill").count(), 1);
}

#[test]
fn what_cannot_honour_a_rule_refuses_by_name() {
    let folder = folder_with(&FILES);
    for (arguments, words) in [
        ("lattice count . --seed 1", "stages"),
        ("legalize . --seed 1 --out x", "guarantee"),
        ("convert . --seed 1 --out x", "fallback"),
        ("convert . --out x.json", "policy"),
        ("assign . --seed 1 --mechanism ttc", "guarantee"),
        ("assign . --seed 1 --mechanism boston", "twins"),
        ("assign . --seed 1 --algorithm simplified", "guarantee"),
    ] {
        assert_has(&refusal(&folder, arguments), &[words]);
    }
    succeed(&folder, "convert . --out copy");
    assert_eq!(succeed(&folder, "assign copy --seed 1").out, SEATS);
    // Without her guarantee, Ana has no school at all.
    fs::write(folder.path().join("policy.toml"), "[guarantee]\nschool = 'current'").unwrap();
    assert_has(&succeed(&folder, "lattice pairs .").out, &["Ana,Hill 2\nBen,Lake 2\n"]);
}

#[test]
fn a_guarantee_stands_beside_reserves() {
    let folder = with_district();
    let students = text(&folder, "district/students.csv");
    let rows = students
        .lines()
        .enumerate()
        .map(|(at, row)| format!("{row},{}\n", if at == 0 { "now" } else { "Cedar Hill" }));
    fs::write(folder.path().join("district/students.csv"), String::from_iter(rows)).unwrap();
    fs::write(folder.path().join("district/policy.toml"), "[guarantee]\nschool = 'now'").unwrap();
    let run = succeed(&folder, "assign district --seed 1 --out result");
    assert_has(&run.err, &["20 (100.0%)", "low-income", "Cedar Hill: "]);
    succeed(&folder, "check district result/assignment.csv --seed 1");
}

#[test]
fn a_family_can_recompute_its_number() {
    let folder = folder_with(&[
        (
            "policy.toml",
            "[families]\ncolumn = 'family'\n[lottery]\nper = 'family'\ntickets = 'tickets'",
        ),
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("students.csv", "student,family,tickets\nAna,F17,9\nBen,F17,\nCho,,2\n"),
        ("applications.csv", "student,school,rank\nAna,Hill,1\nBen,Hill,1\nCho,Hill,1\n"),
    ]);
    succeed(&folder, "assign . --seed 2026 --out result");
    let table = text(&folder, "result/lottery.csv");
    assert_eq!(table.lines().count(), 4);
    for (row, (name, tickets)) in table.lines().skip(1).zip([("F17", 9), ("F17", 1), ("Cho", 2)]) {
        let names =
            (1..=tickets).map(|at| if at == 1 { name.into() } else { format!("{name}#{at}") });
        let digest = |name: &str| {
            String::from_iter(
                Sha256::digest(format!("2026:{name}")).iter().map(|byte| format!("{byte:02x}")),
            )
        };
        assert!(
            row.ends_with(
                &names.map(|name: String| format!("{},{name}", digest(&name))).min().unwrap()
            ),
            "{row}"
        );
    }
}

/// For two seats, the winners are drawn in turn by their shares of the tickets that are left. Each of the eight
/// figures lies within 3.5 standard errors, which a fair lottery does for 99.6% of seeds.
#[test]
fn tickets_give_the_odds_that_theory_predicts() {
    let (tickets, draws) = ([1.0, 2.0, 3.0, 4.0], 20_000.0_f64);
    for (seats, tie_break) in [(1, "single"), (2, "multiple")] {
        let folder = folder_with(&[
            ("policy.toml", "[lottery]\ntickets = 'tickets'"),
            ("schools.csv", &format!("school,capacity\nHill,{seats}\n")),
            ("students.csv", "student,tickets\na,1\nb,2\nc,3\nd,4\n"),
            ("applications.csv", "student,school,rank\na,Hill,1\nb,Hill,1\nc,Hill,1\nd,Hill,1\n"),
        ]);
        let odds = succeed(
            &folder,
            &format!("simulate . --seed 1 --lotteries {draws} --tie-break {tie_break}"),
        )
        .out;
        let found: Vec<f64> =
            odds.lines().filter_map(|row| row.split_once(",Hill,")?.1.parse().ok()).collect();
        assert_eq!(found.len(), 4);
        for (own, found) in tickets.into_iter().zip(found) {
            let second = tickets
                .iter()
                .filter(|&&first| first != own)
                .map(|first| first / 10.0 * own / (10.0 - first));
            let chance = own / 10.0 + if seats == 2 { second.sum() } else { 0.0 };
            assert!(
                (found - chance).abs() < 3.5 * (chance * (1.0 - chance) / draws).sqrt(),
                "{found} for {chance}"
            );
        }
    }
}

#[test]
fn the_readmes_example_prints_what_the_readme_shows() {
    let folder = folder_with(&[]);
    copy(&Path::new(ROOT).join("examples/eastfield"), folder.path());
    let readme = fs::read_to_string(format!("{ROOT}/README.md")).unwrap();
    let shown = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(succeed(&folder, "assign . --seed 2026 --strict").err, shown);
}

/// That file must never be written again.
#[test]
fn saved_draws_of_format_2_open() {
    let (folder, stored) =
        (folder_with(&FILES), format!("{ROOT}/crates/fairseat-cli/tests/stored/2/draws"));
    fs::copy(stored, folder.path().join("draws")).unwrap();
    let odds = succeed(&folder, "simulate . --seed 1 --merge draws").out;
    assert_has(&odds, &["Ana,Hill 2,1", "Eva,Lake 1,1", "Fay,Oak 1,1"]);
}
