use rust_xlsxwriter::Format;

use super::{assert_says, assert_sheet, books::*};

/// A workbook of each format with this number in A1.
fn with_number(value: f64) -> [Vec<u8>; 3] {
    [
        xlsx(|sheet| _ = sheet.write(0, 0, value)),
        xls(&[], &[number(0, 0, value)]),
        ods(&[row(&[&cell(&format!("office:value=\"{value}\""), "")])]),
    ]
}

#[test]
fn numbers_count_to_15_significant_digits() {
    for (stored, text) in [
        (4.550000000000001, "4.55"),
        (2.9999999999999996, "3"),
        (-0.30000000000000004, "-0.3"),
        (2.0 / 3.0, "0.666666666666667"),
    ] {
        for book in with_number(stored) {
            let sheet = assert_sheet(&book, &format!("1:{text}"), &[]);
            let words = format!("line 1: \"{text}\" was read as \"{stored}\"");
            assert_says(&sheet.notes.corrections, &[&words]);
        }
    }
}

#[test]
fn fifteen_digits_and_long_whole_numbers_stay() {
    for (stored, text) in
        [(4.55000000000001, "1:4.55000000000001"), (1234567890123456.0, "1:1.234567890123456E+15")]
    {
        for book in with_number(stored) {
            assert_says(&assert_sheet(&book, text, &[]).notes.corrections, &[]);
        }
    }
}

/// 1 January 2026 is day 46023 in the 1900 system, and 1462 less in the 1904 system.
#[test]
fn counts_of_days_are_dates_in_both_systems() {
    let milliseconds = |count: f64| count / 86_400_000.0;
    for (days, is_1904, text) in [
        (46023.0, false, "2026-01-01 00:00:00"),
        (44561.75, true, "2026-01-01 18:00:00"),
        (46023.5 + milliseconds(1050.0), false, "2026-01-01 12:00:01.050"),
        (46024.0 - milliseconds(0.2), false, "2026-01-02 00:00:00"),
        (0.25, false, "1899-12-31 06:00:00"),
        (1.0, false, "1900-01-01 00:00:00"),
        (61.0, false, "1900-03-01 00:00:00"),
        (-0.5, true, "1903-12-31 12:00:00"),
        (20260101.0, false, "20260101 days"),
    ] {
        let format = Format::new().set_num_format("yyyy-mm-dd");
        let new = xlsx(|sheet| _ = sheet.write_with_format(0, 0, days, &format));
        let new = edited(&new, "<workbookPr", &format!("<workbookPr date1904=\"{is_1904}\""));
        let globals = [record(0x0022, &[&words(&[is_1904.into()])]), style("yyyy-mm-dd")];
        for book in [new, xls(&globals.concat(), &[number(0, 0, days)])] {
            assert_sheet(&book, &format!("1:{text}"), &[]);
        }
    }
}

#[test]
fn dates_stored_as_text_have_the_same_form() {
    for (kind, stored, text) in [
        ("date", "2026-01-02", "2026-01-02 00:00:00"),
        ("date", "2026-01-02T09:30:00", "2026-01-02T09:30:00"),
        ("date", "2026-01-02T09:30:00.000", "2026-01-02T09:30:00"),
        ("date", "2026-01-02T09:30:00.5", "2026-01-02T09:30:00.500"),
        ("date", "2025-12-31T23:59:59.999999", "2026-01-01T00:00:00"),
        ("date", "2026-01-02T00:30:00+01:00", "2026-01-01T23:30:00"),
        ("time", "PT08H30M01.25S", "1899-12-31 08:30:01.250"),
        ("time", "08:30:00", "1899-12-31 08:30:00"),
    ] {
        let open = ods(&[row(&[&cell(&format!("office:{kind}-value=\"{stored}\""), "")])]);
        let strict = xlsx(|sheet| _ = sheet.write(0, 0, 1));
        let strict = edited(&strict, "><v>1</v>", &format!(" t=\"d\"><v>{stored}</v>"));
        for book in [open, strict] {
            let sheet = assert_sheet(&book, &format!("1:{text}"), &[]);
            assert_eq!(sheet.notes.corrections.len(), usize::from(stored != text));
        }
    }
}
