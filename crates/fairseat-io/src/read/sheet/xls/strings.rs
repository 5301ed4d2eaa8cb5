//! Measures the texts that the cells of an `.xls` workbook share.

use std::io::{BufRead, Seek};

use super::records::Records;
use crate::read::sheet::trouble::{MAX_CELLS, Trouble};

const WIDE: u8 = 1;
const PHONETIC: u8 = 4;
const RICH: u8 = 8;
const CUT: &str = "its table of texts is cut short";

/// Each text's length in UTF-8, from the current record and those that continue it.
pub(super) fn lengths(records: &mut Records<impl BufRead + Seek>) -> Result<Vec<u32>, Trouble> {
    let mut lengths = Vec::new();
    records.take(8);
    while records.left() > 0 || records.go_on()? {
        if lengths.len() as u64 == MAX_CELLS {
            return Err(Trouble::TooManyCells);
        }
        // The library counts a record with nothing in it as an empty text.
        lengths.push(if records.left() == 0 { 0 } else { length(records)? });
    }
    Ok(lengths)
}

fn length(records: &mut Records<impl BufRead + Seek>) -> Result<u32, Trouble> {
    let mut units = field(records, 2)?;
    let mut flags = field(records, 1)? as u8;
    let runs = if flags & RICH != 0 { field(records, 2)? } else { 0 };
    let phonetic = if flags & PHONETIC != 0 { field(records, 4)? } else { 0 };
    let mut length = 0;
    loop {
        let size = if flags & WIDE != 0 { 2 } else { 1 };
        for unit in records.take(units * size).chunks_exact(size) {
            units -= 1;
            // Each half of a surrogate pair takes two bytes.
            length += char::from_u32(little_endian(unit)).map_or(2, char::len_utf8) as u32;
        }
        if units == 0 {
            break;
        }
        records.go_on()?.then_some(()).ok_or(CUT)?;
        flags = field(records, 1)? as u8;
    }
    let mut extra = phonetic.saturating_add(4 * runs);
    loop {
        extra -= records.take(extra).len();
        if extra == 0 {
            return Ok(length);
        }
        records.go_on()?.then_some(()).ok_or(CUT)?;
    }
}

fn field(records: &mut Records<impl BufRead + Seek>, size: usize) -> Result<usize, Trouble> {
    let bytes = Some(records.take(size)).filter(|bytes| bytes.len() == size).ok_or(CUT)?;
    Ok(little_endian(bytes) as usize)
}

pub(super) fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}
