use rust_xlsxwriter::Format;

use super::{assert_says, books::*, read};

/// Checks the one warning about ids, on column B, or that there is none.
#[track_caller]
fn assert_shown(book: &[u8], value: f64, shown: Option<&str>) {
    let (columns, warnings): (Vec<_>, Vec<_>) =
        read(book).unwrap().notes.about_ids.into_iter().unzip();
    let words = shown.map(|shown| {
        format!(
            "line 2: \"{value}\" is the id that is read, though its format shows it as \"{shown}\""
        )
    });
    assert_says(&warnings, words.as_deref().as_slice());
    assert!(columns.iter().all(|&column| column == 1));
}

fn formatted(code: &str, value: f64) -> [Vec<u8>; 2] {
    let format = Format::new().set_num_format(code);
    [
        xlsx(|sheet| (1..3).for_each(|row| _ = sheet.write_with_format(row, 1, value, &format))),
        xls(&style(code), &[number(1, 1, value), number(2, 1, value)]),
    ]
}

#[test]
fn a_column_gets_one_warning_if_its_format_shows_other_digits_or_letters() {
    for (code, value, shown) in [
        ("000\\-0000", 2.0, Some("000-0002")),
        ("\"S\"0000", 3.0, Some("S0003")),
        ("\\S00", 1234.0, Some("S1234")),
        ("\"No. \"General", 3.0, Some("No. 3")),
        ("00000;@", 4.0, Some("00004")),
        ("00000_ ", 5.0, Some("00005")),
        ("[$-409]00000", 6.0, Some("00006")),
        ("[Red][<=99]\"A\"00;\"B\"0", 100.0, Some("B100")),
        ("0;0;\"none\"", 0.0, Some("none")),
        ("0.00", 1.1, Some("1.10")),
        ("0", 2.5, Some("3")),
        ("0%", 0.07, Some("7%")),
        ("0,", 12345.0, Some("12")),
        ("000\\-0000", 1234567.0, None),
        ("#,##0", 1234567.0, None),
        ("0.0#", 0.5, None),
        ("0", 0.0, None),
        ("General", 7.0, None),
        ("@", 7.0, None),
    ] {
        formatted(code, value).iter().for_each(|book| assert_shown(book, value, shown));
    }
}

#[test]
fn plain_zeros_are_part_of_the_id_only_in_xlsx() {
    let [new, old] = formatted("000", 7.0);
    assert_shown(&new, 7.0, None);
    assert_shown(&old, 7.0, Some("007"));
    let packed = record(0x00BD, &[&words(&[1, 0, 0, 123 << 2 | 2, 0, 0, 700 << 2 | 3, 0, 1])]);
    assert_shown(&xls(&style("000"), &[packed]), 7.0, Some("007"));
}

#[test]
fn open_document_stores_what_is_shown() {
    let noted = "<table:table-cell office:value=\"1234\"><office:annotation><text:p>new</text:p>\
        </office:annotation><text:p>1.234</text:p></table:table-cell>";
    let book = ods(&[row(&[noted]), row(&[noted, &cell("office:value=\"7\"", "S007")])]);
    assert_shown(&book, 7.0, Some("S007"));
}
