//! Workbooks, as a whole market and as one table.

use std::io::{self, Cursor, Write};

use fairseat_io::{DecimalMark, ReadOptions, TableName};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{assert_problems, assert_read, read, read_with};

/// A cell that reads as a number is stored as one.
fn book(sheets: &[(&str, &str)], change_last: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell.trim_matches('"')).unwrap(),
                };
            }
        }
    }
    change_last(book.worksheets_mut().last_mut().unwrap());
    book.save_to_buffer().unwrap()
}

const SCHOOLS: (&str, &str) = ("Schools ", "Seats in 2026\n\n,school,capacity\n,\"12\",1\n,Lake,2");
const APPLICATIONS: (&str, &str) =
    ("applications", "student,school,rank,score\n7,12,1,0.5\n7,Lake,2\nBen,12,1,2");
const LISTS: &str = "7: 12 Lake; Ben: 12; 12/1: Ben 7; Lake/2: 7";

fn market(change: impl FnOnce(&mut Worksheet)) -> [(&'static str, Vec<u8>); 1] {
    [("market.xlsx", book(&[("Notes", "x"), SCHOOLS, APPLICATIONS], change))]
}

#[test]
fn numbers_as_ids_match_the_same_ids_as_text() {
    assert_read(read(&market(|_| ())), LISTS, &[]);
    let padded = market(|sheet| {
        (1..3).for_each(|row| {
            _ = sheet.write_with_format(row, 0, 7, &Format::new().set_num_format("000"))
        });
    });
    assert_read(read(&padded), &LISTS.replace('7', "007"), &[]);
}

/// LibreOffice saved both from a workbook with the sheets above and a students sheet.
#[test]
fn the_older_excel_format_and_open_document() {
    for (name, bytes) in [
        ("market.xls", &include_bytes!("saved.xls")[..]),
        ("market.ods", include_bytes!("saved.ods")),
    ] {
        assert_read(read(&[(name, bytes)]), &LISTS.replacen("7:", "7+:", 1), &[]);
    }
}

#[test]
fn one_table_is_the_named_sheet_or_the_only_one() {
    let folder = tempfile::tempdir().unwrap();
    let with = |sheets: &[_], ending: &str| {
        std::fs::write(folder.path().join("form.xlsx"), book(sheets, |_| ())).unwrap();
        let options = ReadOptions::default()
            .with_file(TableName::Applications, folder.path().join(format!("form.xlsx{ending}")));
        read_with(&[("schools.csv", "school,capacity\n12,1\nLake,2\n")], options)
    };
    let (responses, notes) = (("Responses #1", APPLICATIONS.1), ("Notes", "x"));
    assert_read(with(&[notes, APPLICATIONS], ""), LISTS, &[]);
    assert_read(with(&[("Empty", ""), responses], ""), LISTS, &[]);
    assert_read(
        with(&[notes, responses], ""),
        LISTS,
        &["sheet Responses #1: is read as the applications"],
    );
    assert_problems(
        with(&[("Last year", APPLICATIONS.1), responses], ""),
        &["\"Last year\", \"Responses #1\" with --applications FILE#SHEET"],
    );
    assert_read(with(&[notes, responses], "#Responses #1"), LISTS, &[]);
    assert_problems(with(&[responses], "#Answers"), &["has no sheet \"Answers\""]);
}

#[test]
fn what_a_sheet_shows_is_what_is_read() {
    let merged = market(|sheet| {
        sheet.merge_range(1, 0, 2, 0, "7", &Format::new()).unwrap();
        sheet.write_formula(3, 3, "=1+1").unwrap().set_formula_result(3, 3, "2");
    });
    assert_read(read(&merged), LISTS, &[]);
    let stray = market(|sheet| _ = sheet.write(2, 9, "ask Ben"));
    assert_read(read(&stray), LISTS, &["sheet applications, line 3: \"ask Ben\" is in column 10"]);
    let misnamed = [("market.xlsx", book(&[SCHOOLS, APPLICATIONS, ("Priority", "x")], |_| ()))];
    assert_read(read(&misnamed), LISTS, &["sheet Priority: is not read"]);
}

#[test]
fn cells_that_hold_no_number_are_problems_with_their_sheet() {
    let date = market(|sheet| {
        let date = ExcelDateTime::from_ymd(2026, 1, 2).unwrap();
        sheet.write_with_format(1, 3, &date, &Format::new().set_num_format("d-mmm")).unwrap();
        sheet.write_formula(3, 3, "=NA()").unwrap().set_formula_result(3, 3, "#N/A");
    });
    let problems = [
        "sheet applications, line 2, column score: \"2026-01-02",
        "line 4, column score: \"#N/A\"",
    ];
    assert_problems(read(&date), &problems);
}

/// As openpyxl writes a formula.
#[test]
fn a_formula_without_its_value_is_no_blank() {
    let [(name, bytes)] = market(|sheet| _ = sheet.write_formula(3, 3, "=1+1"));
    let mut given = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut changed = ZipWriter::new(Cursor::new(Vec::new()));
    for at in 0..given.len() {
        let part = given.by_index(at).unwrap();
        changed.start_file(part.name().unwrap(), SimpleFileOptions::default()).unwrap();
        let xml = io::read_to_string(part).unwrap().replace("</f><v>0</v>", "</f><v/>");
        changed.write_all(xml.as_bytes()).unwrap();
    }
    assert_problems(read(&[(name, changed.finish().unwrap().into_inner())]), &["never worked out"]);
}

#[test]
fn a_stored_number_has_a_decimal_point_whatever_the_text_beside_it_has() {
    let files = market(|sheet| _ = sheet.write(1, 3, 1.125).unwrap().write(3, 3, "2,5"));
    for options in
        [ReadOptions::default(), ReadOptions::default().with_decimal_mark(DecimalMark::Comma)]
    {
        assert_read(read_with(&files, options), LISTS, &[]);
    }
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let files = market(|sheet| _ = sheet.write_formula(1, 3, "=90+95"));
    assert_problems(read(&files), &["sheet applications: has formulas whose values were never"]);
}

#[test]
fn digits_past_the_fifteenth_break_no_tie_and_spoil_no_rank() {
    let files = market(|sheet| {
        sheet.write(1, 3, 4.55).unwrap().write(3, 3, 4.550000000000001).unwrap();
        sheet.write(2, 2, 1.9999999999999998).unwrap();
    });
    assert_read(read(&files), "7: 12 Lake; Ben: 12; 12/1: (7 Ben); Lake/2: 7", &[]);
}

#[test]
fn a_header_may_be_merged_over_two_rows() {
    let with = |text, merges: &[(u32, u16, u16, &str)]| {
        let bytes = book(&[("schools", crate::SCHOOLS), ("applications", text)], |sheet| {
            for &(bottom, left, right, name) in merges {
                sheet.merge_range(0, left, bottom, right, name, &Format::new()).unwrap();
            }
        });
        read(&[("market.xlsx", bytes)])
    };
    let (student, lists) = ((1, 0, 0, "student"), "Ana: Lake Hill; Hill/1: Ana; Lake/1: Ana");
    let names = [student, (1, 1, 1, "school"), (1, 2, 2, "rank")];
    assert_read(with("\n\nAna,Hill,2\nAna,Lake,1", &names), lists, &[]);
    assert_read(with("\n,1,2\nAna,Lake,Hill", &[student, (0, 1, 2, "Choices")]), lists, &[]);
}

#[test]
fn a_format_that_shows_other_digits_is_warned_of_only_for_ids() {
    let shown = |column| {
        market(|sheet| {
            let number = if column == 0 { 7 } else { 1 };
            sheet
                .write_with_format(1, column, number, &Format::new().set_num_format("\"S\"0000"))
                .unwrap();
        })
    };
    assert_read(read(&shown(0)), LISTS, &["shows it as \"S0007\""]);
    assert_read(read(&shown(2)), LISTS, &[]);
}

#[test]
fn formulas_that_were_never_calculated_stop_the_reading_only_where_they_count() {
    let with_formula = |column| {
        market(|sheet| {
            sheet.write(0, 4, "notes").unwrap().write_formula(1, column, "=1+1").unwrap();
        })
    };
    assert_problems(read(&with_formula(3)), &["never worked out, as in cell D2"]);
    assert_read(read(&with_formula(4)), LISTS, &[]);
}

#[test]
fn a_workbooks_dates_order_applicants() {
    let file = book(
        &[SCHOOLS, ("applications", "student,1st choice,Sent\nAna,Lake\nBen,Lake\nCy,Lake")],
        |sheet| {
            for (row, time) in (1..).zip([
                "2027-02-01 09:00:00.5",
                "2027-01-02 23:00:00",
                "2027-02-01 09:00:00.25",
            ]) {
                let format = Format::new().set_num_format("dd/mm/yy hh:mm");
                sheet
                    .write_with_format(
                        row,
                        2,
                        ExcelDateTime::parse_from_str(time).unwrap(),
                        &format,
                    )
                    .unwrap();
            }
        },
    );
    let options = ReadOptions::default().with_column(fairseat_io::Role::Priority, "Sent");
    let expected = "Ana: Lake; Ben: Lake; Cy: Lake; 12/1:; Lake/2: Ben Cy Ana";
    assert_read(read_with(&[("market.xlsx", file)], options), expected, &[]);
}
