//! `report.html`, as text and in headless Chromium.

use std::{env, fs, path::Path, process::Command};

use serde_json::json;
use tempfile::TempDir;

use crate::{command, finish, folder_with, json, succeed, with_district};

const HOSTILE: &str = "</script><img src=x onerror=alert(1)>";

fn report(folder: &TempDir) -> String {
    fs::read_to_string(folder.path().join("result/report.html")).unwrap()
}

#[test]
fn the_headline_says_what_the_summary_does_and_no_student_is_named() {
    let folder = with_district();
    let students = fs::read_to_string(folder.path().join("district/students.csv")).unwrap();
    for (options, headline) in [
        (
            "",
            "4 of 20 students get a better school than under deferred acceptance, and none a worse one.",
        ),
        ("--consent all", "If all consent, 8 of 20 students get a better school"),
        ("--mechanism da", "20 of 20 students get a seat, and 7 get their first choice."),
        (
            "--mechanism boston",
            "8 of 20 students get a better school than under deferred acceptance, and 3 a worse one.",
        ),
        (
            "--mechanism legal-school",
            "2 of 20 students get a worse school than under deferred acceptance, and none a better one.",
        ),
    ] {
        succeed(&folder, &format!("assign district --seed 2026 --out result --force {options}"));
        let report = report(&folder);
        assert!(report.contains(&format!("<h1>{headline}")), "{options}");
        let mut names =
            students.lines().skip(1).flat_map(|row| row.split(',').next().unwrap().split(' '));
        assert_eq!(names.find(|name| report.contains(name)), None);
        assert!(
            ["http", "src=", "href=", "@import"]
                .iter()
                .all(|link| !report.replace("http-equiv", "").contains(link))
        );
    }
}

#[test]
fn choices_are_counted_as_families_gave_them() {
    // By `sha256sum`, "3:x:A:choice" is below "3:x:B:choice". So x gets A, though B would do as well.
    let tied = folder_with(&[
        ("schools.csv", "school,capacity\nA,1\nB,1\nC,1\n"),
        ("applications.csv", "student,school,rank,priority\nx,A,1,1\nx,B,1,1\ny,A,1,2\n"),
    ]);
    succeed(&tied, "assign . --seed 3 --out result");
    assert!(report(&tied).contains("Some students could still get a better school"));
    assert!(!report(&tied).contains("one position in it"));

    let refused = folder_with(&[
        ("schools.csv", "school,capacity\nA,1\nB,1\n"),
        ("applications.csv", "student,school,rank\nx,A,1\nx,B,2\n"),
        ("priorities.csv", "school,student,priority\nB,x,1\n"),
    ]);
    succeed(&refused, "assign . --out result");
    assert!(
        report(&refused)
            .contains("1 gets their first choice of the schools that accept them.</h1>")
    );
    assert!(report(&refused).contains("leaves out 1 application"));
}

#[test]
fn a_market_without_students_has_a_report() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\n"),
        ("applications.csv", "student,school,rank\n"),
    ]);
    succeed(&folder, "assign . --out result");
    assert!(report(&folder).contains("<h1>0 of 0 students") && !report(&folder).contains("NaN"));
}

fn chromium(folder: &Path, arguments: &[&str]) -> String {
    let names = ["chromium", "chromium-browser", "google-chrome"].map(Into::into);
    let is_there = |name: &std::ffi::OsString| Command::new(name).arg("--version").output().is_ok();
    let mut command = Command::new(
        env::var_os("CHROMIUM").or(names.into_iter().find(is_there)).expect("no Chromium"),
    );
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --allow-file-access-from-files --virtual-time-budget=5000";
    command
        .args(quiet.split(' '))
        .arg(format!("--user-data-dir={}", folder.join("profile").display()));
    // It does not start as root otherwise.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    finish(command.args(arguments).current_dir(folder)).out
}

#[test]
#[ignore = "needs Chromium, which scripts/test installs"]
fn in_a_browser_names_stay_text_and_the_table_sorts_and_fits_a_phone() {
    let schools = format!(
        "school,capacity,reserve:{HOSTILE}\nb10,1000,1\n{HOSTILE},1,0\nb9,30,0\n{},0,0\n",
        "W".repeat(300)
    );
    let applications = format!("student,school,rank\nAna,{HOSTILE},1\nBen,{HOSTILE},1\nBen,b9,2\n");
    let folder = folder_with(&[
        ("schools.csv", &schools),
        ("applications.csv", &applications),
        ("probe.html", include_str!("probe.html")),
    ]);
    assert_eq!(finish(command(&folder, "assign . --out result --seed").arg(HOSTILE)).code, 0);

    let page = chromium(
        folder.path(),
        &["--dump-dom", &folder.path().join("probe.html").to_string_lossy()],
    );
    let found = page.split_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    let found = json(&found.expect(&page).0.replace("&lt;", "<").replace("&gt;", ">"));
    let wide = "W".repeat(300);
    let expected = json!({
        "images": 0,
        "scripts": 1,
        "requests": 0,
        "seed": HOSTILE,
        "group": HOSTILE,
        "overflows": [false, false],
        "barsAreDrawn": true,
        "first": HOSTILE,
        "bySeats": ["b10", "b9", HOSTILE, wide],
        "bySeatsAgain": [wide, HOSTILE, "b9", "b10"],
        "byName": [HOSTILE, "b9", "b10", wide],
        "found": [HOSTILE],
        "foreignScriptRan": false,
    });
    assert_eq!(found, expected);

    chromium(
        folder.path(),
        &["--print-to-pdf=report.pdf", &folder.path().join("result/report.html").to_string_lossy()],
    );
    assert!(fs::read(folder.path().join("report.pdf")).unwrap().starts_with(b"%PDF"));
}
