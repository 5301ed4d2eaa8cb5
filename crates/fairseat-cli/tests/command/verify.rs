//! `fairseat verify`.

use std::{fs, path::Path};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{command, contents, copy, finish, folder_with, json, refusal, succeed, with_district};

/// What each format was when it was released. These files must never be written again.
pub(crate) const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored");

fn with_result() -> TempDir {
    let folder = with_district();
    succeed(&folder, "assign district --seed 2026 --out result");
    folder
}

/// Checks for exit code 1, and returns the lines that are about a fault.
#[track_caller]
fn faults(folder: impl AsRef<Path>, arguments: &str) -> String {
    let run = finish(&mut command(folder, arguments));
    assert!(run.code == 1 && run.out.ends_with("Not verified.\n"), "{}{}", run.out, run.err);
    let faults = run.out.lines().filter(|line| {
        !line.ends_with("matches") && !line.starts_with(['N']) && !line.starts_with("Record")
    });
    faults.collect::<Vec<_>>().join("\n").replace('\\', "/")
}

pub(crate) fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    let (before, after) = (fs::read(path).unwrap(), change(fs::read_to_string(path).unwrap()));
    assert_ne!(before, after.as_bytes());
    fs::write(path, after).unwrap();
}

#[test]
fn one_changed_byte_of_any_input_or_output_is_caught() {
    let folder = with_result();
    assert!(succeed(&folder, "verify result").out.contains("\nVerified: "));
    for (part, label) in [("district", "Input  "), ("result", "Output ")] {
        let files = contents(&folder.path().join(part));
        for (name, bytes) in
            files.iter().filter(|(name, _)| !["README.md", "run.json"].contains(&name.as_str()))
        {
            let path = folder.path().join(part).join(name);
            for at in [0, bytes.len() / 2, bytes.len() - 1] {
                let mut changed = bytes.clone();
                changed[at] ^= 0x20;
                fs::write(&path, changed).unwrap();
                let found = faults(&folder, "verify result");
                assert!(found.starts_with(&format!("{label} {part}/{name}: DIFFERS")), "{found}");
            }
            fs::remove_file(&path).unwrap();
            assert!(faults(&folder, "verify result").contains(&format!("{name}: MISSING")));
            fs::write(&path, bytes).unwrap();
        }
    }
    fs::write(folder.path().join("district/priorities.csv"), "school,student,priority\n").unwrap();
    assert!(faults(&folder, "verify result").contains("priorities.csv: ADDED"));
}

#[test]
fn a_record_that_was_changed_to_fit_is_caught_by_the_rerun() {
    let folder = with_result();
    let record = folder.path().join("result/run.json");
    let original = fs::read_to_string(&record).unwrap();
    let published =
        format!("verify result --expect {}", crate::result::sha256(original.as_bytes()));
    succeed(&folder, &published);
    fs::write(&record, format!("{original} ")).unwrap();
    assert_eq!(faults(&folder, &published), "");
    for (from, to) in [("\"2026\"", "\"2027\""), ("\"eadam\"", "\"da\""), ("\"listed\"", "\"all\"")]
    {
        fs::write(&record, original.replace(from, to)).unwrap();
        assert!(
            faults(&folder, "verify result")
                .starts_with("Rerun   result/assignment.csv: DIFFERS, first on line")
        );
    }
    // Every table and digest of another run, under this one's settings.
    succeed(&folder, "assign district --seed 2026 --mechanism da --out result --force");
    edit(&record, |text| text.replace("\"da\"", "\"eadam\""));
    let found = faults(&folder, "verify result");
    assert!(
        found.starts_with("Rerun   result/assignment.csv: DIFFERS, first on line 2\n"),
        "{found}"
    );
}

#[test]
fn the_folders_may_move_together_or_apart() {
    let folder = with_result();
    let rename = |from: &str, to: &str| {
        fs::create_dir_all(folder.path().join(to).parent().unwrap()).unwrap();
        fs::rename(folder.path().join(from), folder.path().join(to)).unwrap();
    };
    rename("result", "archive/2026/result");
    succeed(&folder, "verify archive/2026/result");
    rename("district", "archive/2026/district");
    succeed(&folder, "verify archive/2026/result");
    succeed(folder.path().join("archive/2026/result"), "verify .");
    rename("archive/2026/district", "elsewhere/renamed");
    assert!(faults(&folder, "verify archive/2026/result").contains("schools.csv: MISSING"));
    succeed(&folder, "verify archive/2026/result --market elsewhere/renamed");
    assert!(
        refusal(&folder, "verify archive/2026/result --schools x.csv").contains("no --schools")
    );
}

#[test]
fn every_option_of_reading_and_assigning_is_repeated() {
    let folder = folder_with(&[
        ("seats.csv", "Escuela;Cupos\nHill;1\nLake;1\n"),
        ("form.csv", "RUT;Hill;Lake\nAna;1,234;2\nBen;3;3\nCho;2;1\n"),
        ("lists.csv", "RUT;Hill;Lake\nAna;1;\nBen;1;2\n"),
    ]);
    let options = "--schools seats.csv --applications form.csv --priorities lists.csv --column student=RUT \
        --column school=Escuela --column capacity=Cupos --cells score --unlisted last --encoding latin1 --decimal comma";
    succeed(
        &folder,
        &format!("assign {options} --mechanism ttc --seed=-1 --tie-break multiple --out tables"),
    );
    succeed(&folder, &format!("convert {options} --out book.xlsx"));
    succeed(&folder, "assign book.xlsx --consent all --algorithm kesten --out book");
    succeed(
        &folder,
        "assign --schools book.xlsx --applications book.xlsx#applications --out sheets",
    );
    succeed(&folder, "convert book.xlsx --out m.json");
    succeed(&folder, "assign m.json --students book.xlsx#students --out whole");
    for result in ["tables", "book", "sheets", "whole"] {
        succeed(&folder, &format!("verify {result}"));
        // The report's own command gives the same tables.
        let report = fs::read_to_string(folder.path().join(result).join("report.html")).unwrap();
        let again =
            report.split_once("\nfairseat assign").unwrap().1.split_once("</pre>").unwrap().0;
        succeed(&folder, &format!("assign {} --force", again.replace("&#x27;", "")));
        let [first, second] = [result, "again"].map(|name| contents(&folder.path().join(name)));
        assert!(first.iter().all(|(name, bytes)| !name.ends_with("csv") || second[name] == *bytes));
    }
    fs::rename(folder.path().join("form.csv"), folder.path().join("moved.csv")).unwrap();
    succeed(&folder, "verify tables --applications moved.csv");
}

#[test]
fn what_is_no_record_is_refused() {
    let folder = with_result();
    assert!(refusal(&folder, "verify district").contains("is no record of a run"));
    let record = folder.path().join("result/run.json");
    let original = fs::read_to_string(&record).unwrap();
    for (from, to, words) in [
        ("\"format_version\": 1", "\"format_version\": 2", "needs a later release"),
        ("fairseat run", "other", "does not name its format"),
        ("\"cutoffs.csv\"", "\"../district/schools.csv\"", "does not list the files"),
        ("\"cells\": null", "\"cells\": \"\\u001b\"", "\"\\u{1b}\" is unknown"),
        ("\"inputs\"", "inputs", "is no record"),
        ("\"cells\": null", "\"cell\": null", "the option \"cell\" is unknown"),
    ] {
        fs::write(&record, original.replace(from, to)).unwrap();
        let said = refusal(&folder, "verify result");
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn what_was_stored_in_format_1_still_opens() {
    assert!(succeed(STORED, "verify 1/result").out.contains("by fairseat 0.1.0"));
    let options = "simulate 1/district --seed 2026 --consent-rate 0.5";
    let merged = succeed(STORED, &format!("{options} --merge 1/draws"));
    assert_eq!(merged.out, succeed(STORED, &format!("{options} --lotteries 8")).out);

    // Another release has another version, and may add to the record.
    let folder = folder_with(&[]);
    ["district", "result"]
        .iter()
        .for_each(|part| copy(&Path::new(STORED).join("1").join(part), &folder.path().join(part)));
    edit(&folder.path().join("result/run.json"), |text| {
        let mut record = json(&text);
        (record["product_version"], record["note"]) = ("0.0.1".into(), "more".into());
        record.to_string()
    });
    succeed(&folder, "verify result");
}

#[test]
fn a_boston_result_whose_cutoffs_the_first_release_told_wrongly_verifies_with_a_note() {
    let said = succeed(STORED, "verify 1/boston/result").out;
    assert!(said.contains("\nNote    An earlier release wrote cutoffs.csv"), "{said}");
    assert_eq!(
        json(&succeed(STORED, "explain 1/boston/result Ida --json").out)["block"],
        "reserve:near"
    );

    let folder = folder_with(&[]);
    copy(&Path::new(STORED).join("1/boston/district"), &folder.path().join("district"));
    succeed(&folder, "assign district --mechanism boston --out result");
    assert!(!succeed(&folder, "verify result").out.contains("Note"));
}

#[test]
fn the_json_has_each_finding() {
    let folder = with_result();
    let found = |options: &str, code| {
        let run = finish(&mut command(&folder, &format!("verify result --json {options}")));
        assert_eq!(run.code, code, "{}", run.err);
        json(&run.out.replace("\\\\", "/"))
    };
    let verdicts =
        |found: &Value| json!([found["verified"], found["intact"], found["record_is_expected"]]);
    let digest = crate::result::sha256(&fs::read(folder.path().join("result/run.json")).unwrap());
    let whole = found("", 0);
    assert_eq!(
        (verdicts(&whole), &whole["record_sha256"]),
        (json!([true, true, null]), &json!(digest))
    );
    assert_eq!(
        ["inputs", "outputs", "rerun"].map(|key| whole[key].as_array().unwrap().len()),
        [3, 5, 4]
    );
    assert_eq!(verdicts(&found(&format!("--expect {digest}"), 0)), json!([true, true, true]));
    assert_eq!(verdicts(&found("--expect 00", 1)), json!([false, true, false]));

    edit(&folder.path().join("result/run.json"), |text| text.replace("\"eadam\"", "\"da\""));
    fs::remove_file(folder.path().join("result/report.html")).unwrap();
    let changed = found("", 1);
    assert_eq!(verdicts(&changed), json!([false, false, null]));
    assert_eq!(
        changed["outputs"][4],
        json!({"path": "result/report.html", "state": "missing", "line": null})
    );
    assert_eq!(
        changed["rerun"][0],
        json!({"path": "result/assignment.csv", "state": "differs", "line": 2})
    );

    fs::remove_file(folder.path().join("district/schools.csv")).unwrap();
    let unread = found("", 1);
    assert!(
        unread["rerun"].is_null() && unread["rerun_error"].as_str().unwrap().contains("schools")
    );
}
