//! Any bytes as the content of a workbook, in the format that the first byte picks. The container
//! around them is sound, since a checksum would stop every change at the door.

#![no_main]

use std::{
    io::{Cursor, Write},
    panic,
};

use fairseat_io::ReadOptions;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

const OPEN_DOCUMENT: [(&str, &str); 2] = [
    ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
    ("META-INF/manifest.xml", "<manifest:manifest/>"),
];
const EXCEL: [(&str, &str); 2] = [
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="1" Type="/worksheet" Target="1.xml"/><Relationship Id="2" Type="/worksheet" Target="2.xml"/></Relationships>"#,
    ),
];

/// The reader catches the workbook library's panics and words them, so only others are findings.
fn pass_over_the_librarys_panics() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("/calamine-")) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: pass_over_the_librarys_panics(), |data: &[u8]| {
    let (name, bytes) = match data {
        // The stream of records in an .xls starts so.
        [0x09, ..] => ("market.xls", compound(data)),
        [b'x', parts @ ..] => {
            let names = ["xl/workbook.xml", "xl/styles.xml", "xl/1.xml", "xl/2.xml"];
            ("market.xlsx", zipped(&EXCEL, &names, parts))
        }
        _ => ("market.ods", zipped(&OPEN_DOCUMENT, &["content.xml", "meta.xml"], data)),
    };
    fairseat_fuzz::check(&[(name, &bytes)], |folder| {
        ReadOptions::default().with_market(folder.join(name))
    });
});

fn compound(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

/// The fixed parts, and under each of `names` the data up to the next `|`.
fn zipped(fixed: &[(&str, &str)], names: &[&str], data: &[u8]) -> Vec<u8> {
    let fixed = fixed.iter().map(|(name, text)| (name, text.as_bytes()));
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in fixed.chain(names.iter().zip(data.split(|&byte| byte == b'|'))) {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(*name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
