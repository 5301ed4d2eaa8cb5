//! Builds workbooks of one sheet.

use std::io::{self, Cursor, Write};

use rust_xlsxwriter::{Workbook, Worksheet};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

fn zipped(parts: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(super) fn xlsx(write: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    write(book.add_worksheet());
    book.save_to_buffer().unwrap()
}

/// A zipped workbook with a text replaced in all its parts.
#[track_caller]
pub(super) fn edited(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let parts = (0..archive.len()).map(|at| {
        let part = archive.by_index(at).unwrap();
        (part.name().unwrap().to_string(), io::read_to_string(part).unwrap())
    });
    let parts: Vec<_> = parts.collect();
    assert!(parts.iter().any(|part| part.1.contains(from)));
    zipped(parts.into_iter().map(|(name, text)| (name, text.replace(from, to))))
}

pub(super) fn ods(rows: &[impl AsRef<str>]) -> Vec<u8> {
    let rows: String = rows.iter().map(|row| row.as_ref()).collect();
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("meta.xml", "<meta:generator>LibreOffice/7.4</meta:generator>"),
        ("content.xml", &format!("<table:table table:name=\"R&amp;D\">{rows}</table:table>")),
    ];
    zipped(parts.map(|(name, text)| (name.into(), text.into())))
}

pub(super) fn row(cells: &[&str]) -> String {
    format!("<table:table-row>{}</table:table-row>", cells.concat())
}

pub(super) fn cell(attributes: &str, shown: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>")
}

pub(super) fn record(kind: u16, fields: &[&[u8]]) -> Vec<u8> {
    let data = fields.concat();
    [&words(&[kind, data.len() as u16])[..], &data].concat()
}

pub(super) fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// A cell in style 0.
pub(super) fn number(row: u16, column: u16, value: f64) -> Vec<u8> {
    record(0x0203, &[&words(&[row, column, 0]), &value.to_le_bytes()])
}

/// The records that give style 0 this format.
pub(super) fn style(code: &str) -> Vec<u8> {
    let format = record(0x041E, &[&words(&[164, code.len() as u16]), &[0], code.as_bytes()]);
    [format, record(0x00E0, &[&words(&[0, 164]), &[0; 16]])].concat()
}

pub(super) fn xls(globals: &[u8], cells: &[Vec<u8>]) -> Vec<u8> {
    container(&stream(globals, cells, 1))
}

/// With this many sheets, all of which start at the same records.
pub(super) fn stream(globals: &[u8], cells: &[Vec<u8>], sheets: u8) -> Vec<u8> {
    let begin = |kind| record(0x0809, &[&words(&[0x0600, kind]), &[0; 12]]);
    let (end, start) = (record(0x000A, &[]), 24 + globals.len() as u32 + 13 * u32::from(sheets));
    let names = (0..sheets).map(|n| record(0x0085, &[&start.to_le_bytes(), &[0, 0, 1, 0, 65 + n]]));
    [
        begin(5),
        globals.into(),
        names.flatten().collect(),
        end.clone(),
        begin(16),
        cells.concat(),
        end,
    ]
    .concat()
}

pub(super) fn container(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}
