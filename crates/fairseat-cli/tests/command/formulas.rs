//! No name becomes a formula, at whichever separator a spreadsheet splits our tables.

use std::{fs, path::Path};

use sha2::{Digest, Sha256};

use crate::{contents, folder_with, succeed};

const MARKET: [(&str, &str); 3] = [
    ("schools.csv", "school,capacity,name,reserve:g;=1\nH;@a,2,＠b,1\n＋L,1,c\t-2,0\n"),
    (
        "students.csv",
        "student,group\na;=7*6;b,g;=1\n\"c\n+1\",\n＝9,\nd;'=1,\n'－5,\n\"e;\"\"=2\",\n",
    ),
    (
        "applications.csv",
        "student,school,rank\na;=7*6;b,H;@a,1\n\"c\n+1\",H;@a,1\n＝9,H;@a,1\n＝9,＋L,2\nd;'=1,＋L,1\n",
    ),
];

#[track_caller]
fn assert_no_formula(text: &str) {
    for cell in text.split([',', ';', '\t', '\n']) {
        let start = cell.trim_start_matches(['"', ' ']);
        assert!(
            !start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']),
            "{cell} in {text}"
        );
    }
}

#[test]
fn every_table_is_text_and_reads_back_the_same() {
    let folder = folder_with(&MARKET);
    for arguments in ["assign", "lattice pairs", "simulate --lotteries 2"] {
        assert_no_formula(&succeed(&folder, &format!("{arguments} . --seed 1")).out);
    }
    for (name, out) in [("assign", "result"), ("legalize", "legal"), ("convert", "strict")] {
        succeed(&folder, &format!("{name} . --seed 1 --out {out}"));
        let tables = contents(&folder.path().join(out));
        let tables = tables.iter().filter(|(name, _)| name.ends_with(".csv"));
        tables.for_each(|(_, bytes)| assert_no_formula(str::from_utf8(bytes).unwrap()));
    }
    succeed(&folder, "check . result/assignment.csv --seed 1");

    let described = |market: &str| {
        let members = succeed(&folder, &format!("lattice list {market} --seed 1")).out;
        (members, succeed(&folder, &format!("explain {market} ＝9 --seed 1")).out)
    };
    let given = described(".");
    assert!([r#""a;=7*6;b""#, r#""d;'=1""#, r#""'－5""#].iter().all(|name| given.0.contains(name)));
    for out in ["tables", "m.xlsx"] {
        succeed(&folder, &format!("convert . --out {out}"));
        assert_eq!(described(out), given, "{out}");
    }
}

/// Puts another `assignment.csv` in a result, with the record to match.
fn restate(result: &Path, text: &str) {
    let mut record = crate::json(&fs::read_to_string(result.join("run.json")).unwrap());
    let digest: String = Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
    record["outputs"][0]["sha256"] = digest.into();
    record["outputs"][0]["bytes"] = text.len().into();
    fs::write(result.join("run.json"), record.to_string()).unwrap();
    fs::write(result.join("assignment.csv"), text).unwrap();
}

#[test]
fn a_result_with_the_first_releases_cells_verifies() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\n＝H,1\n"),
        ("applications.csv", "student,school,rank\n-a;=1,＝H,1\n"),
    ]);
    succeed(&folder, "assign . --out result");
    restate(&folder.path().join("result"), "student,school,rank\n'-a;=1,＝H,1\n");
    succeed(&folder, "verify result");
    succeed(&folder, "explain result -- -a;=1");

    restate(&folder.path().join("result"), "student,school,rank\n'-a;=2,＝H,1\n");
    assert_eq!(crate::finish(&mut crate::command(&folder, "verify result")).code, 1);
}
