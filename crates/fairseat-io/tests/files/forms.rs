//! The ways in which one table gets saved: encodings, separators, titles and numbers.

use encoding_rs::{Encoding, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use fairseat_io::{DecimalMark, ReadOptions};

use crate::{assert_problems, assert_read, read, read_with};

const TABLE: &str = "student,school,rank,score\nZoë,Hill,1,87.5\nZoë,Lake,2,NA\nBen,Hill,1,9\n";
const LISTS: &str = "Zoë: Hill Lake; Ben: Hill; Hill/1: Zoë Ben; Lake/1: Zoë";

#[test]
fn separators_titles_and_blank_columns() {
    let european = TABLE.replace(',', ";").replace('.', ",");
    for text in [
        TABLE.replace(',', "\t"),
        TABLE.replace(',', "|"),
        european.clone(),
        format!("sep=;\r\n{european}"),
        format!("\"sep=~\"\n{}", TABLE.replace(',', "~")),
        format!("Applications, 2026\n;;;\n{european}"),
        format!("Student,,,\n\n{TABLE}"),
        TABLE.replace("87.5", "\"87,5\""),
        TABLE.replace('\n', ",\n").replacen(",\n", "\n", 1),
        TABLE.replace('\n', ",,\n,,,,,\n"),
        format!(",{}", TABLE.trim_end().replace('\n', "\n7,")),
    ] {
        assert_read(read(&[("applications.csv", text)]), LISTS, &[]);
    }
    let text = format!("Exported,2026-03-01\n{TABLE}");
    assert_read(read(&[("applications.csv", text)]), LISTS, &["is above the header on line 2"]);
    let titled =
        [("applications.csv", TABLE), ("students.tsv", "Students\n\nStudent ID\nZoë\nBen\n")];
    assert_read(read(&titled), LISTS, &[]);
}

#[test]
fn utf_16_with_and_without_its_mark() {
    for mark in ["\u{feff}", ""] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}{}{}", TABLE.replace(',', "\t"), "\r\n".repeat(40_000));
            let bytes: Vec<_> = text.encode_utf16().flat_map(to_bytes).collect();
            assert_read(read(&[("applications.csv", bytes)]), LISTS, &[]);
        }
    }
}

fn encoded(
    name: &str,
    encoding: &'static Encoding,
    blank_rows: usize,
) -> [(&'static str, Vec<u8>); 1] {
    let text = TABLE.replacen('\n', &"\n".repeat(blank_rows + 1), 1).replace("Zoë", name);
    [("applications.csv", encoding.encode(&text).0.into_owned())]
}

#[test]
fn a_code_page_is_guessed_aloud_or_told() {
    for (name, encoding) in [
        ("José Muñoz", WINDOWS_1252),
        ("Анна Смирнова", WINDOWS_1251),
        ("さとう はなこ", SHIFT_JIS),
        ("王小明的学生", GBK),
    ] {
        let warning = format!("is read as {}, which gives \"{name}\"", encoding.name());
        for blank_rows in [0, 5_000_000] {
            let files = encoded(name, encoding, blank_rows);
            assert_read(read(&files), &LISTS.replace("Zoë", name), &[&warning]);
        }
    }
    let told = |label| {
        read_with(&encoded("Zoë", MACINTOSH, 0), ReadOptions::default().with_encoding(label))
    };
    assert_read(told("MacRoman"), LISTS, &[]);
    assert_problems(told("utf-8"), &["line 2"]);
    assert_problems(told("klingon"), &["is no known encoding"]);
}

#[test]
fn a_mark_that_may_mean_thousands_is_settled_by_the_table_or_the_user() {
    let order = |separator: &str, scores: [&str; 3], mark| {
        let rows = ["A", "B", "C"]
            .iter()
            .zip(scores)
            .map(|(a, score)| format!("{a}~Hill~1~\"{score}\"\n"));
        let text = format!("student~school~rank~score\n{}", rows.collect::<String>())
            .replace('~', separator);
        let mut options = ReadOptions::default();
        options.decimal_mark = mark;
        read_with(&[("applications.csv", text)], options)
    };
    let (point, comma) = (Some(DecimalMark::Point), Some(DecimalMark::Comma));
    for (separator, scores, mark, expected) in [
        (",", ["1.234", "987", "2"], None, "B C A"),
        (";", ["1,234", "987", "2,5"], None, "B C A"),
        (";", ["1.234", "987", "0.125"], None, "B A C"),
        (";", ["1.234", "987", "2,5"], comma, "A B C"),
        (",", ["1,234", "987", "2.5"], point, "A B C"),
        (";", ["1.234,5", "1\u{a0}235", "−2"], None, "B A C"),
        (",", ["1,234,567", "1'234.5", "２"], None, "A B C"),
    ] {
        let lists = format!("A: Hill; B: Hill; C: Hill; Hill/1: {expected}; Lake/1:");
        assert_read(order(separator, scores, mark), &lists, &[]);
    }
    for (separator, scores) in [
        (",", ["1,234", "987", "2"]),
        (";", ["1.234", "987", "2"]),
        ("\t", ["1.234", "987", "2,5"]),
        (",", ["1,234", "987", "2.5"]),
    ] {
        assert_problems(order(separator, scores, None), &["--decimal"]);
    }
    assert_problems(order(",", ["2.5", "10²", "1 2"], comma), &["not a number"; 3]);

    let seats = [("schools.csv", "school;capacity\nHill;1.200\nLake;3,0\n")];
    assert_problems(read(&seats), &["--decimal"]);
    let told = read_with(&seats, ReadOptions::default().with_decimal_mark(DecimalMark::Comma));
    assert_read(told, "Ana: Hill; Ben: Hill; Hill/1200: (Ana Ben); Lake/3:", &[]);
}

#[test]
fn a_name_that_holds_another_separator_and_headers_is_no_header() {
    let students = "student,consent\nschool|seats|rank|score|,no\nAna,yes\nBen,no\n";
    let lists = "school|seats|rank|score|:; Ana+: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:";
    assert_read(read(&[("students.csv", students)]), lists, &[]);
}

#[test]
fn a_number_of_any_length_and_sign_is_read_as_it_is_written() {
    let mut texts = vec!["-0.0".to_owned(), "0.00000000".into(), "4294.967295".into()];
    for (before, after) in (1..=10).flat_map(|before| (1..=10).map(move |after| (before, after))) {
        let (whole, fraction) = (&"9081726354"[..before], &"0450999120"[..after]);
        texts.extend(["", "-", "+"].map(|sign| format!("{sign}{whole}.{fraction}")));
    }
    for mark in [".", ","] {
        let row =
            |(at, text): (usize, &String)| format!("a{at};Hill;1;{}\n", text.replace('.', mark));
        let table = "student;school;rank;score\n".to_owned()
            + &String::from_iter(texts.iter().enumerate().map(row));
        let market = read(&[("applications.csv", table)]).unwrap().market;
        let found =
            market.students().flat_map(|own| market.applications(own)).map(|row| row.priority);
        assert!(
            found.eq(texts
                .iter()
                .map(|text| Some(fairseat::Priority::Score(text.parse().unwrap()))))
        );
    }
    for text in ["-.", "1.2.3e", "--1.5", "1.5-", "12345.6789x", "1x345.67890"] {
        let table = format!("student,school,rank,score\nAna,Hill,1,2.5\nBen,Hill,1,{text}\n");
        assert_problems(read(&[("applications.csv", table)]), &["not a number"]);
    }
}
