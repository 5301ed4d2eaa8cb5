//! The records of an `.xls` workbook that come before its sheets.

use std::{
    collections::HashMap,
    io::{BufRead, Seek},
};

use super::{
    records::{BEGIN, END, Records},
    strings,
};
use crate::read::sheet::{formats::NumberFormat, trouble::Trouble};

const PASSWORD: u16 = 0x002F;
const WRITER: u16 = 0x005C;
const SHEET: u16 = 0x0085;
const STYLE: u16 = 0x00E0;
const STRINGS: u16 = 0x00FC;
const ENGINE: u16 = 0x01C1;
const FORMAT: u16 = 0x041E;
/// Sheets and styles are numbered in 16 bits.
const MAX_NUMBERED: usize = 1 << 16;
/// The formats that need no record and can change a number's digits.
const BUILT_IN: [(u16, &str); 6] =
    [(1, "0"), (2, "0.00"), (3, "#,##0"), (4, "#,##0.00"), (9, "0%"), (10, "0.00%")];

#[derive(Default)]
pub(super) struct Globals {
    /// Where each sheet starts.
    pub(super) sheets: Vec<u64>,
    pub(super) string_lengths: Vec<u32>,
    /// Whether it names the version of the engine that last calculated it.
    pub(super) names_engine: bool,
    /// LibreOffice and its forebears calculate, though some ask for it to be done again.
    pub(super) is_from_calc: bool,
    styles: Vec<u16>,
    formats: HashMap<u16, Option<NumberFormat>>,
}

impl Globals {
    pub(super) fn read(records: &mut Records<impl BufRead + Seek>) -> Result<Self, Trouble> {
        let formats = BUILT_IN.map(|(id, code)| (id, NumberFormat::new(code))).into();
        let (mut globals, mut is_unicode) = (Self { formats, ..Self::default() }, true);
        while let Some(kind) = records.advance()? {
            match kind {
                END => break,
                BEGIN => is_unicode = records.u16(0)? != 0x0500,
                PASSWORD => return Err("it has a password".into()),
                WRITER => globals.is_from_calc = records.data.starts_with(b"\x04\0\0Calc "),
                ENGINE => globals.names_engine = records.u32(4).is_ok_and(|build| build != 0),
                SHEET if globals.sheets.len() == MAX_NUMBERED => {
                    return Err("it has too many sheets".into());
                }
                SHEET => globals.sheets.push(records.u32(0)?.into()),
                STYLE if globals.styles.len() < MAX_NUMBERED => {
                    globals.styles.push(records.u16(2)?)
                }
                STRINGS => globals.string_lengths = strings::lengths(records)?,
                FORMAT => globals.formats.extend(format(&records.data, is_unicode)),
                _ => {}
            }
        }
        Ok(globals)
    }

    pub(super) fn format(&self, style: u16) -> Option<&NumberFormat> {
        self.formats.get(self.styles.get(usize::from(style))?)?.as_ref()
    }
}

fn format(record: &[u8], is_unicode: bool) -> Option<(u16, Option<NumberFormat>)> {
    let (id, rest) = record.split_first_chunk()?;
    let (start, size) = if is_unicode { (3, 1 + usize::from(rest.get(2)? & 1)) } else { (1, 1) };
    let units = rest.get(start..)?.chunks_exact(size).map(strings::little_endian);
    let code: String = units.filter_map(char::from_u32).collect();
    Some((u16::from_le_bytes(*id), NumberFormat::new(&code)))
}
