use rust_xlsxwriter::Format;

use super::{assert_refused, assert_sheet, books::*};

const NEVER: &str = "never worked out, as in cell A1";
const DOUBT: &str = "may never have been worked out";
const MARK: &str = " fullCalcOnLoad=\"1\"";

fn with_results(results: &[&str]) -> Vec<u8> {
    xlsx(|sheet| {
        for (row, result) in (0..).zip(results) {
            sheet.write_formula(row, 0, "=B1").unwrap().set_formula_result(row, 0, *result);
        }
    })
}

#[test]
fn zeros_count_only_if_a_spreadsheet_calculated_them() {
    let zeros = with_results(&["0", "0"]);
    assert!(assert_refused(&zeros, NEVER).is_correction);
    assert_refused(&edited(&zeros, MARK, " fullCalcOnLoad=\"true\""), NEVER);
    assert_refused(&edited(&zeros, MARK, " calcMode=\"manual\" calcOnSave=\"0\""), NEVER);
    assert_refused(&edited(&zeros, "<c r=\"A1\">", "<c r=\"A1\" t=\"str\">"), NEVER);
    assert_sheet(&edited(&zeros, MARK, ""), "1:0 2:0", &[]);
    assert_sheet(&edited(&zeros, "<calcPr", "<other"), "1:0 2:0", &[DOUBT]);
}

#[test]
fn a_program_may_store_results_of_its_own() {
    assert_sheet(&with_results(&["3", "4"]), "1:3 2:4", &[]);
    assert_sheet(&with_results(&["3", "0"]), "1:3 2:0", &[DOUBT]);
    assert_sheet(&xlsx(|sheet| _ = sheet.write(0, 0, 0)), "1:0", &[]);
}

#[test]
fn a_formula_without_a_value_is_found_after_any_number_of_blanks() {
    let late = xlsx(|sheet| {
        let bold = Format::new().set_bold();
        (0..100_001).for_each(|n| _ = sheet.write_blank(n / 100, (n % 100) as u16, &bold));
        sheet.write_formula(2000, 27, "=1+1").unwrap();
    });
    assert_refused(&edited(&late, "<v>0</v>", "<v/>"), "never worked out, as in cell AB2001");
}

#[test]
fn open_document_goes_by_its_writer() {
    let formula = "table:formula=\"of:=[.B1]\"";
    let zero = cell(&format!("{formula} office:value-type=\"float\" office:value=\"0\""), "0");
    let saved = ods(&[row(&[&zero, &cell(formula, "")])]);
    assert_sheet(&saved, "1:0", &[]);
    assert_refused(&edited(&saved, "LibreOffice", "ODFPY"), NEVER);
    assert_sheet(&edited(&saved, "meta:generator", "dc:title"), "1:0", &[DOUBT]);
    assert_refused(&ods(&[row(&[&format!("<table:table-cell {formula}/>")])]), NEVER);
}

#[test]
fn the_older_format_goes_by_its_flags_and_its_engine() {
    let formula = |value: [u8; 8], flags| {
        record(0x0006, &[&[0; 6], &value, &words(&[flags, 0, 0, 3]), &[0x1E, 1, 0]])
    };
    let (zero, empty) = ([0; 8], [3, 0, 0, 0, 0, 0, 0xFF, 0xFF]);
    let engine = record(0x01C1, &[&words(&[0x01C1, 0, 0x8D54, 1])]);
    assert_sheet(&xls(&engine, &[formula(zero, 0)]), "1:0", &[]);
    assert_sheet(&xls(&engine, &[formula(empty, 0)]), "", &[]);
    assert_sheet(&xls(&record(0x005C, &[b"\x04\0\0Calc  "]), &[formula(zero, 2)]), "1:0", &[]);
    assert_sheet(&xls(&[], &[formula(zero, 0)]), "1:0", &[DOUBT]);
    assert_refused(&xls(&[], &[formula(empty, 0)]), NEVER);
    assert_refused(&xls(&[], &[formula(zero, 2)]), NEVER);
    assert_refused(&xls(&engine, &[record(0x005E, &[&[0; 2]]), formula(zero, 0)]), NEVER);
}
