//! `fairseat convert`.

use std::{fs, path::Path};

use crate::{ROOT, copy, folder_with, refusal, succeed};

fn from_riverbend(folder: &tempfile::TempDir, options: &str) -> String {
    copy(&Path::new(ROOT).join("examples/riverbend"), &folder.path().join("given"));
    succeed(folder, &format!("convert given {options}")).err
}

#[test]
fn each_format_gives_the_same_assignment() {
    let folder = folder_with(&[]);
    for out in ["tables", "m.xlsx"] {
        assert!(from_riverbend(&folder, &format!("--out {out}")).contains("Ties          kept"));
        let market = out.split(' ').next().unwrap();
        let run = succeed(&folder, &format!("assign {market} --seed 2026"));
        assert_eq!(run.out, include_str!("riverbend.csv"), "{out}");
    }
}

#[test]
fn json_and_text_refuse_reserves_and_say_that_they_drop_groups() {
    let folder = folder_with(&[]);
    from_riverbend(&folder, "--out tables");
    for out in ["m.json", "m.txt"] {
        let said = refusal(&folder, &format!("convert given --out {out}"));
        assert!(said.contains("cannot hold reserved seats"), "{said}");
    }
    succeed(&folder, "generate city --students 50 --groups 2 --priority-classes 2 --out plain");
    for out in ["m.json", "m.data --to json"] {
        let said = succeed(&folder, &format!("convert plain --out {out}")).err;
        assert!(said.contains("no place for groups"), "{said}");
        let [given, written] = ["plain", out.split(' ').next().unwrap()]
            .map(|market| succeed(&folder, &format!("assign {market} --seed 1")).out);
        assert_eq!(written, given);
    }
}

#[test]
fn a_seed_and_consent_are_written_in() {
    let folder = folder_with(&[]);
    from_riverbend(&folder, "--out strict.xlsx --seed 2026 --consent all");
    let run = succeed(&folder, "assign strict.xlsx");
    assert!(run.err.contains("the market has no ties"), "{}", run.err);
    assert_eq!(run.out, succeed(&folder, "assign given --seed 2026 --consent all").out);
}

#[test]
fn the_text_format_says_what_it_loses_and_keeps_the_names_beside_it() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity,address\n=Hill,2,x\nLake,0,y\n"),
        (
            "applications.csv",
            "student,school,rank,consent,weight\nAna,Lake,1,y,1\nAna,=Hill,1,,\nBen,=Hill,3,,\n",
        ),
    ]);
    let said = succeed(&folder, "convert . --out m.txt").err;
    assert!(
        ["consent", "weights", "m.names.csv", "the columns address"]
            .iter()
            .all(|words| said.contains(words)),
        "{said}"
    );
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("m.txt"), "2 2\n1 (1 2)\n2 1\n1 2 (1 2)\n2 0 1\n");
    assert_eq!(
        read("m.names.csv"),
        "side,number,name\nstudent,1,Ana\nstudent,2,Ben\nschool,1,'=Hill\nschool,2,Lake\n"
    );
}

#[test]
fn an_earlier_output_needs_force_and_an_input_is_never_replaced() {
    let folder = folder_with(&[]);
    from_riverbend(&folder, "--out m.xlsx");
    assert!(refusal(&folder, "convert given --out m.xlsx").contains("--force"));
    succeed(&folder, "convert given --out m.xlsx --force");
    for arguments in
        ["m.xlsx --out ./m.xlsx", "given --out given", "given --out given/schools.csv --to json"]
    {
        assert!(
            refusal(&folder, &format!("convert {arguments} --force")).contains("never replaced")
        );
    }
    assert!(refusal(&folder, "convert given --out m.ods").contains("no format is written"));
}

#[test]
fn the_advice_where_a_format_cannot_hold_the_market_works() {
    // With the header, a sheet would need one row more than its 2^20.
    let schools: String = (0..1024).map(|school| format!("{school},1\n")).collect();
    let pairs: String = (0..1 << 20).map(|at| format!("{},{},1\n", at >> 10, at % 1024)).collect();
    let large = folder_with(&[
        ("schools.csv", &format!("school,capacity\n{schools}")),
        ("applications.csv", &format!("student,school,rank\n{pairs}")),
    ]);
    let reserved = folder_with(&[]);
    copy(&Path::new(ROOT).join("examples/riverbend"), reserved.path());
    for (folder, out, why) in
        [(large, "m.xlsx", "has 1048576 rows"), (reserved, "m.json", "reserved seats")]
    {
        let said = refusal(&folder, &format!("convert . --out {out}"));
        assert!(said.contains(why) && !folder.path().join(out).exists(), "{said}");
        let advice = said.rsplit_once("such as: ").unwrap().1;
        let said = succeed(&folder, &format!("convert . {advice}")).err;
        assert!(said.contains("Wrote tables") && folder.path().join("tables").is_dir(), "{said}");
    }
}

#[test]
fn pairs_that_a_school_refuses_and_numbers_that_a_lottery_replaces_are_told() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\n"),
        ("applications.csv", "student,school,rank\nAna,Hill,1\nBen,Hill,1\nCy,Hill,1\n"),
        ("priorities.csv", "school,student,score\nHill,Ana,7\nHill,Ben,7\n"),
    ]);
    let said = succeed(&folder, "convert . --out tables --seed 1").err;
    assert!(said.contains("Left out      1 application") && said.contains("Positions"), "{said}");
}
