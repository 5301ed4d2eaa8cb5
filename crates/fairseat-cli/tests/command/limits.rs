//! Limits, and large markets, under a cap on the process's memory.

use std::{fs, io::Write, path::Path, process::Command};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{Run, finish, folder_with, succeed};

/// An allocation past the cap ends the process with a signal, and the test with it.
fn capped(folder: &Path, arguments: &str) -> Run {
    let script = format!("ulimit -d 97000 && exec \"$0\" {arguments} --threads 2");
    finish(
        Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_fairseat")])
            .current_dir(folder),
    )
}

#[track_caller]
fn assert_refused(name: &str, bytes: &[u8], words: &str) {
    let folder = folder_with(&[("schools.csv", "school,capacity\nHill,1\n")]);
    fs::write(folder.path().join(name), bytes).unwrap();
    let run = capped(
        folder.path(),
        &format!("validate {}", if name.ends_with("csv") { "." } else { name }),
    );
    assert!(run.code == 2 && run.err.contains(words), "{}", run.err);
}

#[test]
fn sixty_three_thousand_students_and_3500_schools_take_under_100_mb() {
    let folder = folder_with(&[]);
    succeed(
        &folder,
        "generate city --students 63000 --schools 3500 --list-length 6 --seed 1 --out tables",
    );
    let expected = capped(folder.path(), "assign tables");
    assert_eq!((expected.code, expected.out.lines().count()), (0, 63_001));
    succeed(&folder, "convert tables --out market.json");
    assert!(capped(folder.path(), "assign market.json").out == expected.out);
}

#[test]
fn a_capacity_of_four_billion_costs_no_memory() {
    let folder = folder_with(&[("market.txt", "1 2\n1 2 1\n1 4000000000 1\n2 4000000000 1\n")]);
    for command in ["assign", "assign --mechanism legal-school", "lattice list", "validate"] {
        assert_eq!(capped(folder.path(), &format!("{command} market.txt")).code, 0);
    }
}

#[test]
fn text_past_its_limits() {
    let table = |rest: String| format!("student,school,rank{rest}").into_bytes();
    assert_refused(
        "applications.csv",
        &table(format!("\n{}", "x".repeat(5 << 20))),
        "row is longer than",
    );
    assert_refused(
        "applications.csv",
        &table(format!("\n{},Hill,1", "x".repeat(5_000))),
        "longer than 4096",
    );
    assert_refused("applications.csv", &table(",x".repeat(100_000)), "more than 100000 columns");
    assert_refused("applications.csv", &table(",".repeat(4_000_000)), "more than 100000 columns");
    let names: String = (0..90_000).map(|number| format!(",s{number}")).collect();
    let down = format!("Ana{names}\nHill\n{}", "NA\n".repeat(90_000));
    assert_refused(
        "applications.csv",
        down.as_bytes(),
        "too large to be read with its rows as columns",
    );
    assert_refused("market.txt", b"4000000000 4000000000\n1 1\n", "announces");
    assert_refused("market.json", "[".repeat(5_000_000).as_bytes(), "is not JSON");

    let folder = folder_with(&[]);
    fs::File::create(folder.path().join("market.json")).unwrap().set_len(3 << 30).unwrap();
    assert!(capped(folder.path(), "validate market.json").err.contains("is larger than"));
}

fn archive(name: &str, content: &str) -> Vec<u8> {
    let mut archive = ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(name, SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn workbooks_past_their_limits() {
    for (size, words) in
        [(u32::MAX - 1, "unpacks to more than"), (10, "cannot be read as a workbook")]
    {
        let mut claim = archive("xl/workbook.xml", &" ".repeat(1 << 20));
        let entry = claim.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
        claim[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        assert_refused("market.xlsx", &claim, words);
    }

    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet()
        .set_name("schools")
        .unwrap()
        .write(0, 0, "school")
        .unwrap()
        .write(1_000_000, 16_000, 1)
        .unwrap();
    assert_refused("market.xlsx", &book.save_to_buffer().unwrap(), "spans more than");

    for (rows, columns, spaces, words) in
        [(90_000, 1_000, 1, "spans more than"), (1, 1, 2_000_000_000, "unpacks to")]
    {
        let content = format!(
            r#"<table:table><table:table-row table:number-rows-repeated="{rows}"><table:table-cell office:value-type="string" table:number-columns-repeated="{columns}"><text:s text:c="{spaces}"/>"#
        );
        assert_refused("market.ods", &archive("content.xml", &content), words);
    }
}
