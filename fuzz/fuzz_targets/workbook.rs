//! Any text as the content of an OpenDocument workbook, whose repeats we measure ourselves. The
//! archive around it is sound, since a checksum would stop every change at the door.

#![no_main]

use std::io::{Cursor, Write};

use fairseat_io::ReadOptions;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let parts: [(_, &[u8]); 3] = [
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", data),
    ];
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    fairseat_fuzz::check(&[("market.ods", archive.finish().unwrap().get_ref())], |folder| {
        ReadOptions::default().with_market(folder.join("market.ods"))
    });
});
