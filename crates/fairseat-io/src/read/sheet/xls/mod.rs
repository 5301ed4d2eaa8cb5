//! Walks an `.xls` workbook before the library loads it.
//!
//! The library makes room for every cell between a sheet's corners, and copies a shared text or
//! formula for each cell that has it. So a small file can claim gigabytes, which are counted here.
//! The walk also gathers what the library leaves out: formats, and the marks on formulas.

mod globals;
mod records;
mod strings;

use std::io::{BufRead, Read, Seek};

use cfb::CompoundFile;
use globals::Globals;
use records::{BEGIN, END, Records};

use super::{
    formulas::{Calculation, Stored},
    survey::Survey,
    trouble::{MAX_CELLS, MAX_UNPACKED, Place, Trouble},
};

pub(super) const MAX_ROWS: u64 = 1 << 16;
pub(super) const MAX_COLUMNS: u64 = 1 << 8;

const FORMULA: u16 = 0x0006;
const UNCALCULATED: u16 = 0x005E;
const SHORT_NUMBERS: u16 = 0x00BD;
const RICH_TEXT: u16 = 0x00D6;
const SHARED_TEXT: u16 = 0x00FD;
const DIMENSIONS: u16 = 0x0200;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const ARRAY_FORMULA: u16 = 0x0221;
const SHORT_NUMBER: u16 = 0x027E;
const SHARED_FORMULA: u16 = 0x04BC;

/// A formula's flag, and the token with which it refers to a shared one.
const CALCULATE_ON_LOAD: u16 = 2;
const SHARES: u8 = 1;

/// Gives the sheets in the order in which the library lists them.
pub(super) fn walk(file: impl Read + Seek) -> Result<Vec<(Survey, Calculation)>, Trouble> {
    let mut container = CompoundFile::open(file)?;
    let stream = container.open_stream("Workbook").or_else(|_| container.open_stream("Book"));
    let stream = stream.map_err(|_| "it has a password, or is another kind of document")?;
    let length = stream.len();
    if length > MAX_UNPACKED {
        return Err(Trouble::TooLarge);
    }
    let mut records = Records::new(stream, length);
    let globals = Globals::read(&mut records)?;
    // The library loads all sheets at once, so they count together.
    let (mut cells, mut bytes, mut sheets) = (0, 0, Vec::new());
    for &start in &globals.sheets {
        records.go_to(start)?;
        let mut sheet = Walk::default();
        sheet.read(&mut records, &globals)?;
        cells += sheet.spanned();
        bytes += sheet.text_bytes + sheet.sharing_formulas * sheet.longest_shared_formula;
        if cells > MAX_CELLS {
            return Err(Trouble::TooManyCells);
        } else if bytes > MAX_UNPACKED {
            return Err(Trouble::TooLarge);
        }
        let calculation = sheet.calculation(&globals);
        sheets.push((sheet.survey, calculation));
    }
    Ok(sheets)
}

/// What was met so far on a sheet.
#[derive(Default)]
struct Walk {
    survey: Survey,
    /// The first and the last row and column with a value.
    corners: Option<(Place, Place)>,
    values: u64,
    text_bytes: u64,
    sharing_formulas: u64,
    longest_shared_formula: u64,
    claimed_rows: u64,
    is_marked_uncalculated: bool,
    has_unflagged_formula: bool,
}

impl Walk {
    fn read(
        &mut self,
        records: &mut Records<impl BufRead + Seek>,
        globals: &Globals,
    ) -> Result<(), Trouble> {
        // A chart on the sheet has a beginning, cells and an end of its own.
        let (mut has_begun, mut depth, mut last_formula) = (false, 0_u64, (0, 0));
        loop {
            let Some(kind) = records.advance()? else {
                self.survey.fault =
                    Some(Trouble::Incomplete("the file stops before the sheet ends"));
                return Ok(());
            };
            let at = || Ok::<_, Trouble>((records.u16(0)?.into(), records.u16(2)?.into()));
            match kind {
                BEGIN if has_begun => depth += 1,
                BEGIN => has_begun = true,
                END if depth == 0 => break,
                END => depth -= 1,
                _ if depth > 0 => {}
                UNCALCULATED => self.is_marked_uncalculated = true,
                DIMENSIONS if records.data.len() >= 14 => {
                    self.claimed_rows = records.u32(4)?.into()
                }
                TEXT | RICH_TEXT | TRUTH_OR_ERROR => self.reach(at()?),
                FORMULA_TEXT => self.reach(last_formula),
                SHARED_TEXT => {
                    self.reach(at()?);
                    match globals.string_lengths.get(records.u32(6)? as usize) {
                        Some(&length) => self.text_bytes += u64::from(length),
                        None => {
                            self.survey.fault =
                                Some(Trouble::Incomplete("a cell's text is missing"));
                        }
                    }
                }
                NUMBER => {
                    let number = f64::from_le_bytes(records.bytes(6)?);
                    self.number(at()?, number, records.u16(4)?, globals);
                }
                SHORT_NUMBER | SHORT_NUMBERS => {
                    let (row, first) = at()?;
                    let count = if kind == SHORT_NUMBER { 1 } else { (records.data.len() - 4) / 6 };
                    for (column, offset) in (first..).zip((4..).step_by(6)).take(count) {
                        let number = unpacked(records.u32(offset + 2)?);
                        self.number((row, column), number, records.u16(offset)?, globals);
                    }
                }
                FORMULA => {
                    last_formula = at()?;
                    self.formula(last_formula, records, globals)?;
                }
                SHARED_FORMULA | ARRAY_FORMULA => {
                    let length = records.data.len() as u64;
                    self.longest_shared_formula = self.longest_shared_formula.max(length);
                }
                _ => {}
            }
        }
        // Rows are numbered in 16 bits, so any more were dropped or have overwritten the first.
        let is_full = self.corners.is_some_and(|(_, last)| u64::from(last.0) + 1 == MAX_ROWS);
        if is_full && self.claimed_rows > MAX_ROWS {
            self.survey.fault = Some(Trouble::PastRow(MAX_ROWS));
        }
        Ok(())
    }

    fn formula(
        &mut self,
        at: Place,
        record: &Records<impl BufRead + Seek>,
        globals: &Globals,
    ) -> Result<(), Trouble> {
        let stored = match record.bytes::<8>(6)? {
            // The first byte tells the kind of a value that is no number.
            [kind, .., 0xFF, 0xFF] => {
                self.reach(at);
                if kind == 3 { Stored::EmptyText } else { Stored::Other }
            }
            bytes => {
                let number = f64::from_le_bytes(bytes);
                self.number(at, number, record.u16(4)?, globals);
                if number == 0.0 { Stored::Zero } else { Stored::Other }
            }
        };
        self.survey.formulas.see(at, stored);
        self.has_unflagged_formula |= record.u16(14)? & CALCULATE_ON_LOAD == 0;
        self.sharing_formulas += u64::from(record.data.get(22) == Some(&SHARES));
        Ok(())
    }

    fn number(&mut self, at: Place, number: f64, style: u16, globals: &Globals) {
        self.reach(at);
        if let Some(format) = globals.format(style).filter(|_| u64::from(at.1) < MAX_COLUMNS) {
            self.survey.looks.see(at, number, 0, |number| format.show(number));
        }
    }

    fn reach(&mut self, at: Place) {
        let (first, last) = self.corners.unwrap_or((at, at));
        let first = (first.0.min(at.0), first.1.min(at.1));
        self.corners = Some((first, (last.0.max(at.0), last.1.max(at.1))));
        self.values += 1;
    }

    fn spanned(&self) -> u64 {
        let area = |(first, last): (Place, Place)| {
            u64::from(last.0 - first.0 + 1) * u64::from(last.1 - first.1 + 1)
        };
        self.corners.map_or(0, area).max(self.values)
    }

    fn calculation(&self, globals: &Globals) -> Calculation {
        let asks_for_it = !self.has_unflagged_formula && !globals.is_from_calc;
        if self.is_marked_uncalculated || asks_for_it {
            Calculation::Pending
        } else if globals.names_engine || globals.is_from_calc {
            Calculation::Done
        } else if self.survey.formulas.are_all_empty() {
            // This is how xlwt writes formulas, with no mark.
            Calculation::Pending
        } else {
            Calculation::Unknown
        }
    }
}

/// A number in 30 bits, either whole or the start of a double, and perhaps in hundredths.
fn unpacked(packed: u32) -> f64 {
    let number = match packed & 2 {
        0 => f64::from_bits(u64::from(packed & !3) << 32),
        _ => f64::from(packed.cast_signed() >> 2),
    };
    if packed & 1 == 0 { number } else { number / 100.0 }
}
