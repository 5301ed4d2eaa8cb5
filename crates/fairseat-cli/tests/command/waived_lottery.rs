//! `--waive-lottery` in every command, on the market of docs/lottery-gains.md.

use tempfile::TempDir;

use crate::{assert_has, command, finish, folder_with, json, refusal, succeed, text};

const STABLE: &str = "student,school,rank\nAna,Hill,2\nBen,Lake,2\nCho,,\n";
const BEST: &str = "student,school,rank\nAna,Lake,1\nBen,Hill,1\nCho,,\n";

/// Ana and Cho tie at Lake, where Cho has the better number.
fn town() -> TempDir {
    folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\nLake,1\n"),
        ("students.csv", "student,lottery\nAna,3\nBen,2\nCho,1\n"),
        (
            "applications.csv",
            "student,school,rank,priority\nAna,Lake,1,2\nAna,Hill,2,1\nBen,Hill,1,2\nBen,Lake,2,1\nCho,Lake,1,2\n",
        ),
    ])
}

#[test]
fn two_students_swap_past_a_lottery_number_and_the_result_says_so() {
    let folder = town();
    assert_eq!(succeed(&folder, "assign .").out, STABLE);
    let said = succeed(&folder, "assign --waive-lottery . --out result").err;
    assert_has(
        &said,
        &[
            "EADAM with the lottery waived",
            "2 students gain",
            "1 student only by a worse lottery number",
        ],
    );
    assert_eq!(text(&folder, "result/assignment.csv"), BEST);
    assert_has(
        &text(&folder, "result/report.html"),
        &["--waive-lottery", "but is no right", "That is not a cutoff"],
    );
    assert_has(
        &succeed(&folder, "explain result Cho").out,
        &["the same priority as Cho, and a worse lottery number"],
    );
    assert_eq!(
        json(&succeed(&folder, "explain . Cho --waive-lottery --json").out)["preferred"][0]["reason"],
        "lottery_waived"
    );
    succeed(&folder, "verify result");

    assert_eq!(json(&succeed(&folder, "check result --json").out)["stable"], true);
    succeed(&folder, "check . result/assignment.csv --waive-lottery");
    assert_eq!(finish(&mut command(&folder, "check . result/assignment.csv")).code, 1);
}

#[test]
fn check_gives_the_cycle_that_improves_on_deferred_acceptance() {
    let folder = town();
    std::fs::create_dir(folder.path().join("seats")).unwrap();
    for (seats, is_best) in [(STABLE, false), (BEST, true)] {
        std::fs::write(folder.path().join("seats/given.csv"), seats).unwrap();
        let found = json(&finish(&mut command(&folder, "check . seats/given.csv --json")).out);
        assert_eq!(found["best_stable"], is_best);
        assert_eq!(
            found["witnesses"]["best_stable"]["moves"].as_array().map(Vec::len),
            (!is_best).then_some(2)
        );
    }
}

#[test]
fn a_later_round_takes_it_over_unless_told_otherwise() {
    let folder = town();
    let schools = |seats| {
        std::fs::write(
            folder.path().join("schools.csv"),
            format!("school,capacity\nHill,{seats}\nLake,{seats}\n"),
        )
    };
    schools(0).unwrap();
    succeed(&folder, "assign . --waive-lottery --out first");
    schools(1).unwrap();
    for (options, expected) in
        [("", BEST), ("--waive-lottery=no", STABLE), ("--mechanism da", STABLE)]
    {
        assert_eq!(succeed(&folder, &format!("assign . --after first {options}")).out, expected);
    }
}

#[test]
fn studies_show_what_it_brings() {
    let folder = town();
    let found = json(&succeed(&folder, "compare . --json").out);
    assert_eq!(
        ["eadam", "waive-lottery"]
            .map(|name| found["mechanisms"][name]["better_off"]["students"].as_u64()),
        [Some(0), Some(2)]
    );
    assert_has(
        &succeed(&folder, "simulate . --lotteries 2 --waive-lottery").out,
        &["Ana,Lake,1\n"],
    );

    let curve =
        succeed(&folder, "simulate . --lotteries 4 --seed 1 --consent-curve --html curve.html").out;
    let gains = Vec::from_iter(curve.lines().skip(1).map(|row| row.split(',').nth(2).unwrap()));
    assert_eq!((gains[0], gains[10], &gains[11..]), ("0.00", "2.00", &["2.00"; 11][..]));
    assert_has(
        &text(&folder, "curve.html"),
        &["about 2 if all consent, and 2 with no consent", "<polyline"],
    );
    assert_has(
        &refusal(&folder, "simulate . --lotteries 4 --consent-curve --html curve.html"),
        &["exists already"],
    );
}

#[test]
fn it_is_never_ignored_in_silence() {
    let folder = town();
    for arguments in [
        "assign . --mechanism legal",
        "assign . --algorithm kesten",
        "compare .",
        "simulate . --lotteries 2 --consent-curve",
    ] {
        refusal(&folder, &format!("{arguments} --waive-lottery"));
    }
    assert_has(
        &succeed(crate::ROOT, &format!("assign {} --waive-lottery", crate::VILLAGE)).err,
        &["--waive-lottery has no effect"],
    );
}
