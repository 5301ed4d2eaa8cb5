//! The options that find and settle a market's files, `validate`, and markets that break other tools.

use crate::{ROOT, VILLAGE, folder_with, refusal, succeed};

#[test]
fn every_command_takes_the_file_options_with_or_without_a_market() {
    let folder = folder_with(&[
        ("cupos.csv", "rbd;vacantes\n1;1.000\n2;1\n"),
        ("form.tsv", "mrun\t1\t2\nAna\t2\t1\nBen\t2\t\n"),
        ("orden.csv", "rbd,mrun,orden\n2,Ben,1\n2,Ana,2\n"),
        ("answers.txt", "mrun,consent\nBen,ja\nAna,oui\n"),
    ]);
    let files =
        "--schools cupos.csv --applications form.tsv --priorities orden.csv --students answers.txt";
    let settled = "--column school=rbd --column student=mrun --column capacity=vacantes --column priority=orden \
                   --cells school --unlisted last --decimal comma --encoding utf-8";
    for market in ["", "."] {
        let run = succeed(&folder, &format!("assign {market} {files} {settled}"));
        assert_eq!(run.out, "student,school,rank\nBen,2,1\nAna,1,2\n");
        assert!(run.err.starts_with("EADAM: 2 students, 2 schools, 1,001 seats"), "{}", run.err);
    }
    for command in ["validate", "lattice count", "legalize --out legal", "convert --out clean"] {
        succeed(&folder, &format!("{command} {files} {settled}"));
    }
    assert!(refusal(&folder, "assign --schools cupos.csv").contains("<MARKET>"));
    assert!(refusal(&folder, "assign . --column pupil=mrun").contains("ROLE is one of student,"));
}

#[test]
fn validate_reports_sizes_ties_demand_and_columns() {
    let report = succeed(ROOT, &format!("validate {VILLAGE}")).out;
    for words in [
        "5 students, 4 schools, 5 seats, 10 applications",
        "mean length 2.0, longest 2; 0 empty",
        "Consent       1 student\n",
        "none, so no lottery is needed",
        "1 school with more first choices than seats; 0 with no applicant",
        "Mill: 2 first choices for 1 seat",
        "Warnings      0",
    ] {
        assert!(report.contains(words), "{words} in {report}");
    }
    let folder = folder_with(&[
        ("schools.csv", "School,capacity\n\"A\tB\",0\nC,1\nD,1\n"),
        ("applications.csv", "student,school,rank,priorty\nx,\"A\tB\",1,\nx,C,1,\ny,C,1,\n"),
    ]);
    let run = succeed(&folder, "validate . --seed 1");
    for words in [
        "1 student and 1 school,",
        "1 with no applicant, 1 with no seat",
        r"A\tB: 1",
        "school=School",
        "ignoring priorty",
    ] {
        assert!(run.out.contains(words), "{words} in {}", run.out);
    }
    assert!(
        run.err.contains("--seed and --tie-break have no effect")
            && run.err.contains("--column priority=")
    );
}

/// Each market is solved by hand, and has one stable assignment.
#[test]
fn markets_that_break_other_tools() {
    for (case, market, seats) in [
        ("a school ranks non-applicants", "2 2\n1 1\n2 2\n1 1 2 9 1\n2 1 1 2\n", "1,2"),
        ("capacity 0", "2 2\n1 1 2\n2 1\n1 0 1 2\n2 1 1\n", "2,"),
        ("a school that nobody lists", "1 3\n1 2\n1 1\n2 1 1\n3 1 1\n", "2"),
        ("a school refuses an applicant", "2 2\n1 1 2\n2 1\n1 2 2\n2 1 1\n", "2,1"),
        (
            "fewer seats than students",
            "4 2\n1 1 2\n2 1 2\n3 2 1\n4 2\n1 1 2 1 3\n2 1 4 3 2 1\n",
            ",1,,2",
        ),
    ] {
        let folder = folder_with(&[("market.txt", market)]);
        for mechanism in ["da", "da-school", "legal", "legal-school", "eadam --consent all"] {
            let csv = succeed(&folder, &format!("assign market.txt --mechanism {mechanism}")).out;
            let found: Vec<_> =
                csv.lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect();
            assert_eq!(found.join(","), seats, "{case}, {mechanism}");
        }
    }
}
