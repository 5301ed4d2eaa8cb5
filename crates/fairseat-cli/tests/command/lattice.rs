//! `fairseat lattice`. The village's answers are worked out by hand in docs/legal-assignments.md.

use std::{
    collections::HashSet,
    io::{self, BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use crate::{ROOT, VILLAGE, command, finish, folder_with, initials, refusal, succeed};

const COMMANDS: [&str; 6] =
    ["pairs", "count", "list", "optimize --objective egalitarian", "rotations", "draw"];

fn village(arguments: &str) -> String {
    succeed(ROOT, &format!("lattice {arguments} {VILLAGE}")).out
}

#[test]
fn pairs_count_and_list_of_both_sets() {
    let pairs = |rows: &str| format!("student,school\n{}\n", rows.replace(' ', "\n"));
    let legal = "Ana,Hill Ana,Lake Ben,Park Ben,Mill Cho,Hill Dev,Lake Dev,Hill Eva,Mill Eva,Park";
    assert_eq!(village("pairs"), pairs(legal));
    let stable = "Ana,Hill Ana,Lake Ben,Mill Cho,Hill Dev,Lake Dev,Hill Eva,Park";
    assert_eq!(village("pairs --set stable"), pairs(stable));
    assert_eq!([village("count --set legal"), village("count --set stable")], ["4\n", "2\n"]);

    let members: Vec<Value> =
        village("list --set stable").lines().map(|m| m.parse().unwrap()).collect();
    let member =
        |ana, dev| json!({"Ana": ana, "Ben": "Mill", "Cho": "Hill", "Dev": dev, "Eva": "Park"});
    assert_eq!(members, [member("Hill", "Lake"), member("Lake", "Hill")]);
}

#[test]
fn a_limit_cuts_the_list_and_says_so() {
    for (limit, lines, words) in
        [(0, 0, "left out"), (3, 3, "left out"), (4, 4, "no more"), (9, 4, "no more")]
    {
        let run = succeed(ROOT, &format!("lattice list {VILLAGE} --limit {limit}"));
        assert!(run.out.lines().count() == lines && run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn a_list_of_a_hundred_billion_streams_until_its_reader_stops() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate latin --size 32 --masked --out latin");
    let (reader, writer) = io::pipe().unwrap();
    let mut child = command(&folder, "lattice list latin")
        .stdout(writer)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let lines: HashSet<_> =
        BufReader::new(reader).lines().take(5_000).map(Result::unwrap).collect();
    assert!(child.wait().unwrap().success() && lines.len() == 5_000);
}

#[test]
fn each_objective_gives_its_optimum_and_says_whom_it_overrides() {
    for (options, schools, words) in [
        ("egalitarian", "LMHHP", "sum of positions 16; 18 in the students' best"),
        ("min-regret", "LMHHP", "largest position 2; 3 in the students' best"),
        ("weight", "LPHHM", "total weight -4.8; -8.3 in the students' best, -7.2 in the schools'"),
        ("weight", "LPHHM", "overridden for 1 student, whose consent is not asked"),
        ("weight --set stable", "LMHHP", "all respected"),
    ] {
        let run = succeed(ROOT, &format!("lattice optimize {VILLAGE} --objective {options}"));
        assert!(run.out.starts_with("student,school,rank\nAna,Lake,2\n"), "{}", run.out);
        assert_eq!(initials(&run.out), schools, "{options}");
        assert!(run.err.contains(words) && !run.err.contains("warning"), "{}", run.err);
    }
}

#[test]
fn missing_weights_are_an_error_and_blank_ones_a_warning() {
    let weigh = |rows: &str| {
        let applications = format!("student,school,rank,weight\n{rows}");
        let schools = "school,capacity\nA,2\nB,2\n";
        let folder = folder_with(&[("schools.csv", schools), ("applications.csv", &applications)]);
        finish(&mut command(&folder, "lattice optimize . --objective weight --seed 1"))
    };
    let run = weigh("x,A,1,\ny,A,1,\n");
    assert!(run.code == 2 && run.err.contains("no application has a weight"), "{}", run.err);
    let run = weigh("x,A,1,\nx,B,2,\ny,A,1,3\n");
    assert!(run.code == 0 && run.err.contains("counts as 0, for 1 pair of"), "{}", run.err);
}

#[test]
fn a_count_over_its_budget_prints_bounds_and_no_number() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate latin --size 16 --out latin");
    let run = finish(&mut command(&folder, "lattice count latin --budget 900"));
    assert_eq!((run.code, &*run.out), (3, ""));
    let bound = |words| run.err.split_once(words).unwrap().1.split_whitespace().next().unwrap();
    let [low, high] = ["at least ", "at most "].map(|words| bound(words).parse::<u128>().unwrap());
    assert!(low < 195_472 && 195_472 < high && run.err.contains("--budget"), "{}", run.err);
    assert_eq!(succeed(&folder, "lattice count latin --budget 90000").out, "195472\n");
}

#[test]
fn the_rotations_lead_from_one_extreme_to_the_other() {
    let market = "examples/riverbend --seed 2026";
    let poset: Value = succeed(ROOT, &format!("lattice rotations {market}")).out.parse().unwrap();
    let assigned = |mechanism: &str| -> Value {
        let csv = succeed(ROOT, &format!("assign {market} --mechanism {mechanism}")).out;
        let rows = csv.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>());
        rows.map(|cells| (cells[0], cells[1])).collect()
    };
    let mut seats = poset["student_optimal"].clone();
    assert_eq!(seats, assigned("legal"));
    for (id, rotation) in (1..).zip(poset["rotations"].as_array().unwrap()) {
        // This district's rotations form one chain.
        let last_before = rotation["predecessors"].as_array().unwrap().last();
        assert_eq!(
            (&rotation["id"], last_before.map_or(0, |id| id.as_u64().unwrap())),
            (&json!(id), id - 1)
        );
        for step in rotation["student_moves"].as_array().unwrap() {
            let seat = &mut seats[step["student"].as_str().unwrap()];
            assert_eq!(std::mem::replace(seat, step["to"].clone()), step["from"]);
        }
    }
    assert_eq!(seats, assigned("legal-school"));
}

#[test]
fn pictures_come_in_both_formats_and_have_a_limit() {
    assert!(village("draw").starts_with("<svg"));
    let dot = village("draw --format dot");
    let marked: Vec<_> = dot.lines().filter(|line| line.contains("peripheries=2")).collect();
    assert!(
        dot.starts_with("digraph") && marked.len() == 1 && marked[0].contains("Ana: Hill → Lake")
    );
    for (options, words) in
        [("--limit 1", "2 rotations"), ("--limit 3 --picture lattice", "more than 3")]
    {
        assert!(refusal(ROOT, &format!("lattice draw {VILLAGE} {options}")).contains(words));
    }
}

#[test]
fn every_command_tells_its_seed_its_timings_and_that_consent_has_no_effect() {
    for name in COMMANDS {
        let first =
            succeed(ROOT, &format!("lattice {name} examples/riverbend --tie-break multiple"));
        let options =
            first.err.split_once("to repeat it, give ").unwrap().1.lines().next().unwrap();
        let again = format!("lattice {name} examples/riverbend {options} --consent none --timings");
        let again = succeed(ROOT, &again);
        assert_eq!(again.out, first.out, "{name} {options}");
        assert!(again.err.starts_with("warning: --consent has no effect"), "{}", again.err);
        let timings = again.err.lines().last().unwrap();
        assert!(timings.starts_with("read_ms=") && timings.contains(" write_ms="), "{timings}");
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is_one() {
    for name in COMMANDS {
        let arguments = format!("lattice {name} {VILLAGE}");
        assert_eq!(
            finish(command(ROOT, &arguments).stdout(io::pipe().unwrap().1)).code,
            0,
            "{name}"
        );
        #[cfg(target_os = "linux")]
        {
            let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
            let run = finish(command(ROOT, &arguments).stdout(full));
            assert!(
                run.code == 2 && run.err.contains("error: cannot write"),
                "{name}: {}",
                run.err
            );
        }
    }
}
