//! `fairseat simulate` and `fairseat compare`.

use std::collections::BTreeMap;

use serde_json::json;

use crate::{ROOT, VILLAGE, json, refusal, succeed, with_district};

#[test]
fn the_odds_are_the_shares_of_assign_on_each_draws_seed() {
    let folder = with_district();
    for options in ["", "--mechanism boston --tie-break multiple"] {
        let mut counts = BTreeMap::new();
        for draw in 1..=8 {
            let assignment =
                succeed(&folder, &format!("assign district --seed S/{draw} {options}")).out;
            let pairs = assignment.lines().skip(1).map(|row| row.rsplit_once(',').unwrap().0);
            pairs.for_each(|pair| *counts.entry(pair.to_owned()).or_insert(0.0) += 0.125);
        }
        let run = succeed(&folder, &format!("simulate district --seed S --lotteries 8 {options}"));
        let rows = run.out.strip_prefix("student,school,probability\n").unwrap().lines();
        let rows = rows.map(|row| row.rsplit_once(',').unwrap());
        assert_eq!(
            BTreeMap::from_iter(
                rows.map(|(pair, share)| (pair.to_owned(), share.parse().unwrap()))
            ),
            counts
        );
        assert!(
            counts.keys().any(|pair| pair.ends_with(',')) && run.err.contains("95% interval"),
            "{}",
            run.err
        );
    }
}

#[test]
fn a_consent_rate_of_0_or_1_is_nobody_or_everyone() {
    let out = |options| {
        succeed(ROOT, &format!("simulate examples/riverbend --seed 1 --lotteries 50 {options}")).out
    };
    assert_eq!(out("--consent-rate 0"), out("--mechanism da"));
    assert_eq!(out("--consent-rate 1"), out("--consent all --threads 1"));
    assert!(![out("--consent none"), out("--consent all")].contains(&out("--consent-rate 0.8")));
}

#[test]
fn saved_ranges_merge_to_the_whole_run() {
    let folder = with_district();
    let study = "simulate district --seed S --consent-rate 0.8";
    let whole = succeed(&folder, &format!("{study} --lotteries 100"));
    succeed(&folder, &format!("{study} --lotteries 37 --save a"));
    succeed(&folder, &format!("{study} --lotteries 63 --first 38 --save b"));
    let merged = succeed(&folder, &format!("{study} --merge b --merge a"));
    assert_eq!((merged.out, merged.err), (whole.out, whole.err));
    for (options, words) in [
        ("--merge a --merge a", "a: draw 1 would count twice"),
        ("--merge a --tie-break multiple", "had other options"),
        ("--merge district/schools.csv", "no saved draws"),
        ("--merge a --lotteries 5", "cannot be used with"),
        ("--lotteries 5 --save a", "exists already"),
        ("--lotteries 2 --first 4294967295", "draws end at"),
        ("--lotteries 0", "--lotteries"),
        ("--lotteries 5 --consent all", "cannot be used with"),
        ("--lotteries 5 --mechanism da", "only EADAM asks"),
    ] {
        let said = refusal(&folder, &format!("{study} {options}"));
        assert!(said.contains(words), "{said}");
    }
    assert!(
        refusal(&folder, "simulate district --lotteries 5 --consent-rate 80")
            .contains("from 0 to 1")
    );
    assert!(
        refusal(&folder, "simulate district --lotteries 5 --mechanism ttc")
            .contains("reserved seats")
    );
    assert!(
        succeed(ROOT, &format!("simulate {VILLAGE} --lotteries 2")).err.contains("has no ties")
    );
}

/// From docs/legal-assignments.md: da is #2, eadam #1, and the schools' best is #3. Boston gives
/// Mill to Cho, and so nothing to Eva.
#[test]
fn compare_sets_the_villages_assignments_side_by_side() {
    let expected = "\
Students                    da  eadam  da-school  legal  legal-school  ttc  boston
1st choice                   2      4          0      4             0    4       4
2nd choice                   3      1          5      1             5    1       0
Unassigned                   0      0          0      0             0    0       1
Better off than under da     0      2          0      2             0    2       2
Worse off than under da      0      0          2      0             2    0       1
Priority waived by consent   0      1          0      0             0    0       0
Priority violated, unasked   0      0          0      1             0    1       1
";
    assert_eq!(succeed(ROOT, &format!("compare {VILLAGE}")).out, expected);
    let found = json(&succeed(ROOT, &format!("compare {VILLAGE} --json --consent none")).out);
    assert_eq!(found["mechanisms"]["eadam"], found["mechanisms"]["da"]);
    let moves = |students| json!({"students": students, "ranks": students, "by_size": [students]});
    let boston = json!({"assigned": 4, "unassigned": 1, "by_rank": [4], "better_off": moves(2), "worse_off": moves(1),
        "waived": 0, "overridden": 1, "blocking_pairs": 1});
    assert_eq!(found["mechanisms"]["boston"], boston);

    let reserved = succeed(ROOT, "compare examples/riverbend --seed 1 --json");
    assert!(json(&reserved.out)["refused"]["ttc"].is_string() && reserved.err.contains("Left out"));
}
