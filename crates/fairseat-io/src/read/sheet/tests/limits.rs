use super::{assert_refused, assert_sheet, books::*, read};

#[test]
fn open_document_ends_at_the_last_row_and_column() {
    let one = cell("office:value=\"1\"", "1");
    let rows = |count| format!("<table:table-row table:number-rows-repeated=\"{count}\"/>");
    let columns = |count| format!("<table:table-cell table:number-columns-repeated=\"{count}\"/>");
    assert_sheet(&ods(&[rows(1_048_575), row(&[&one]), rows(9)]), "1048576:1", &[]);
    assert_sheet(&ods(&[row(&[&columns(16_383), &one, &columns(9)])]), "1:1", &[]);
    for count in [1_048_576, 2_000_000_000] {
        let book = ods(&[rows(count), row(&[&one])]);
        assert!(assert_refused(&book, "past row 1048576").is_correction);
    }
    assert_refused(&ods(&[row(&[&columns(16_384), &one])]), "past column 16384");
    let repeated = cell("office:value=\"1\" table:number-columns-repeated=\"16385\"", "1");
    assert_refused(&ods(&[row(&[&repeated])]), "past column 16384");
}

#[test]
fn xlsx_ends_there_too() {
    let book = xlsx(|sheet| _ = sheet.write(0, 0, 1));
    assert_refused(&edited(&book, "r=\"A1\"", "r=\"A1048577\""), "past row 1048576");
    assert_refused(&edited(&book, "r=\"A1\"", "r=\"XFE1\""), "past column 16384");
}

#[test]
fn a_full_xls_sheet_may_have_been_cut_off() {
    assert_sheet(&xls(&[], &[number(65_534, 254, 1.0)]), "65535:1", &[]);
    assert_sheet(&xls(&[], &[number(65_535, 0, 1.0)]), "65536:1", &["reaches row 65536"]);
    assert_sheet(&xls(&[], &[number(0, 255, 1.0)]), "1:1", &["reaches column 256"]);
    let claim = record(0x0200, &[&[0; 4], &70_000_u32.to_le_bytes(), &words(&[0, 1, 0])]);
    assert_refused(&xls(&[], &[claim, number(65_535, 0, 1.0)]), "past row 65536");
}

fn shared_text(row: u16, index: u16) -> Vec<u8> {
    record(0x00FD, &[&words(&[row, 0, 0, index, 0])])
}

/// The limit is on the whole file, so the problem names no sheet.
#[track_caller]
fn assert_never_loaded(book: &[u8], words: &str) {
    assert_eq!(assert_refused(book, words).sheet, None);
}

#[test]
fn an_xls_is_measured_before_it_is_loaded() {
    let corners = |column| [number(0, 0, 1.0), number(65_535, column, 1.0)];
    assert_never_loaded(&xls(&[], &corners(1400)), "more than 20000000 cells");
    assert_never_loaded(&container(&stream(&[], &corners(255), 2)), "more than 20000000 cells");
    assert_never_loaded(&container(&stream(&[], &vec![number(0, 0, 1.0); 99], 9)), "overlap");

    // 18,000 copies of 60,000 bytes are more than 2^30.
    let text = record(0x00FC, &[&[0; 8], &words(&[30_000]), &[0], &[0xE9; 30_000]]);
    let copies: Vec<_> = (0..18_000).map(|row| shared_text(row, 0)).collect();
    assert_never_loaded(&xls(&text, &copies), "more than 1073741824 bytes");
    let sharing = |row| record(0x0006, &[&words(&[row]), &[0; 18], &[5, 0, 1, 0, 0, 0, 0]]);
    let formulas = (0..18_000).map(sharing).chain([record(0x04BC, &[&[0; 60_000]])]);
    assert_never_loaded(&xls(&[], &formulas.collect::<Vec<_>>()), "more than 1073741824 bytes");
}

#[test]
fn shared_texts_go_on_over_several_records() {
    // "Ana" changes to two bytes a letter, and has a run of formatting that is split as well.
    let texts = [
        record(0x00FC, &[&[0; 8], &[3, 0, 8, 1, 0], b"An"]),
        record(0x003C, &[&[1], b"a\0", &[0; 2]]),
        record(0x003C, &[&[0; 2], &[2, 0, 0], b"Bo"]),
    ];
    let with = |last| xls(&texts.concat(), &[shared_text(0, 0), shared_text(1, last)]);
    assert_sheet(&with(1), "1:Ana 2:Bo", &[]);
    assert!(assert_refused(&with(2), "text is missing").is_correction);
}

#[test]
fn an_xls_that_is_cut_short_anywhere_is_refused() {
    let whole = stream(&style("000"), &[number(0, 0, 1.0), number(1, 0, 2.0)], 1);
    assert_sheet(&container(&whole), "1:1 2:2", &[]);
    (0..whole.len()).for_each(|end| assert!(read(&container(&whole[..end])).is_err(), "{end}"));
}
