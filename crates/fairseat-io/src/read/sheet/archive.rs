//! Measures a zipped workbook before the workbook library unpacks it.
//!
//! A small file can claim gigabytes: by compression, or in OpenDocument by saying that a cell or a
//! row repeats. Both are counted here in constant memory.

use std::io::{self, BufReader, Read, Seek};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

pub(super) const MAX_UNPACKED: u64 = 1 << 30;
/// The most cells on a sheet, counting the blank ones between those with a value.
pub(super) const MAX_CELLS: u64 = 20_000_000;

pub(super) enum Packing {
    Excel,
    OpenDocument { has_merged_rows: bool },
    TooLarge,
    TooManyCells,
}

pub(super) fn measure(file: impl Read + Seek) -> io::Result<Packing> {
    let mut archive = ZipArchive::new(file)?;
    let mut claimed = 0_u64;
    for at in 0..archive.len() {
        claimed = claimed.saturating_add(archive.by_index_raw(at)?.size());
    }
    if claimed > MAX_UNPACKED {
        return Ok(Packing::TooLarge);
    }
    for at in 0..archive.len() {
        let part = archive.by_index(at)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink())? > size {
            return Err(io::Error::other("a part is larger than it claims"));
        }
    }
    match archive.by_name("content.xml") {
        Ok(content) => measure_repeats(content).map_err(io::Error::other),
        Err(_) => Ok(Packing::Excel),
    }
}

/// The library loads all sheets of such a workbook at once, so they count together.
fn measure_repeats(content: impl Read) -> quick_xml::Result<Packing> {
    let (mut xml, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    xml.config_mut().expand_empty_elements = true;
    let number = |tag: &BytesStart<'_>, name: &str| -> Option<u64> {
        Some(tag.try_get_attribute(name).ok()??.value.parse::<u32>().unwrap_or(u32::MAX).into())
    };
    let (mut earlier_sheets, mut bytes) = (0_u64, 0_u64);
    // Of the sheet: how far the reading is, and how far values reach. Of the row and cell: repeats.
    let (mut row, mut column, mut rows, mut columns) = (0_u64, 0_u64, 0_u64, 0_u64);
    let (mut row_repeats, mut copies, mut has_merged_rows) = (1, 1_u64, false);
    loop {
        let mut length = 0;
        match xml.read_event_into(&mut buffer)? {
            Event::Eof => return Ok(Packing::OpenDocument { has_merged_rows }),
            Event::Start(tag) => match tag.name().as_ref() {
                "table:table" => {
                    earlier_sheets += rows * columns;
                    (row, rows, columns) = (0, 0, 0);
                }
                "table:table-row" => {
                    row_repeats = number(&tag, "table:number-rows-repeated").unwrap_or(1);
                    (row, column) = (row.saturating_add(row_repeats.max(1)), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeats = number(&tag, "table:number-columns-repeated").unwrap_or(1);
                    column = column.saturating_add(repeats);
                    let mut keys = tag.attributes().flatten().map(|attribute| attribute.key);
                    let is_filled = keys.any(|key| {
                        key.as_ref().starts_with("office:") || key.as_ref() == "table:formula"
                    });
                    copies = if is_filled { repeats * row_repeats.max(1) } else { 0 };
                    if is_filled {
                        has_merged_rows |= number(&tag, "table:number-rows-spanned") > Some(1);
                        (rows, columns, length) = (row, columns.max(column), tag.len() as u64);
                    }
                }
                "text:s" => length = number(&tag, "text:c").unwrap_or(1),
                _ => {}
            },
            Event::Text(text) => length = text.len() as u64,
            _ => {}
        }
        bytes = bytes.saturating_add(length.saturating_mul(copies));
        if rows.saturating_mul(columns).saturating_add(earlier_sheets) > MAX_CELLS {
            return Ok(Packing::TooManyCells);
        } else if bytes > MAX_UNPACKED {
            return Ok(Packing::TooLarge);
        }
        buffer.clear();
    }
}
