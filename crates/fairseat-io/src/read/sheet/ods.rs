//! Walks an OpenDocument workbook before the library loads it.
//!
//! A small file can claim gigabytes by saying that a cell or a row repeats, so those are counted.
//! The walk also gathers what the library leaves out: merges, shown texts, formulas without values,
//! and cells past its last row or column.

use std::{
    collections::HashMap,
    io::{Read, Seek},
    mem,
};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{
    archive::{self, attribute},
    formulas::{Calculation, Stored},
    survey::Survey,
    trouble::{MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED, Place, Trouble},
};

pub(super) const CONTENT: &str = "content.xml";
/// How programs that calculate name themselves.
const SPREADSHEETS: [&str; 5] = ["office", "gnumeric", "calligra", "kspread", "google"];
/// No more of a cell's shown text is kept.
const MAX_SHOWN: usize = 100;

#[derive(Default)]
pub(super) struct Content {
    pub(super) sheets: HashMap<String, (Survey, Calculation)>,
    pub(super) counts_from_1904: bool,
}

pub(super) fn walk(archive: &mut ZipArchive<impl Read + Seek>) -> Result<Content, Trouble> {
    let mut walk = Walk { told: calculation(archive), ..Walk::default() };
    let (mut xml, mut buffer) =
        (archive::xml(archive, CONTENT).ok_or("it is damaged")?, Vec::new());
    loop {
        match xml.read_event_into(&mut buffer)? {
            Event::Eof => return Ok(walk.content),
            Event::Start(tag) => walk.start(&tag)?,
            Event::End(tag) => walk.end(tag.name().as_ref()),
            Event::Text(text) => walk.text(&text),
            Event::GeneralRef(sign) => {
                walk.text(&sign.resolve_char_ref().ok().flatten().unwrap_or('&').to_string());
            }
            _ => {}
        }
        // The library loads all sheets at once, so they count together.
        let (rows, columns) = walk.table.extent;
        if rows.saturating_mul(columns).saturating_add(walk.earlier_cells) > MAX_CELLS {
            return Err(walk.table.survey.fault.unwrap_or(Trouble::TooManyCells));
        } else if walk.bytes > MAX_UNPACKED {
            return Err(Trouble::TooLarge);
        }
        buffer.clear();
    }
}

/// The format has no mark for it, so a spreadsheet too goes by who wrote the file.
fn calculation(archive: &mut ZipArchive<impl Read + Seek>) -> Option<Calculation> {
    let mut xml = archive::xml(archive, "meta.xml")?;
    archive::find(&mut xml, "generator", |_| Some(()))?;
    let mut buffer = Vec::new();
    let Event::Text(writer) = xml.read_event_into(&mut buffer).ok()? else { return None };
    let writer = writer.to_lowercase();
    let calculates = SPREADSHEETS.iter().any(|name| writer.contains(name));
    Some(if calculates { Calculation::Done } else { Calculation::Pending })
}

#[derive(Default)]
struct Walk {
    content: Content,
    told: Option<Calculation>,
    earlier_cells: u64,
    bytes: u64,
    is_in_table: bool,
    table: Table,
    cell: Cell,
}

#[derive(Default)]
struct Table {
    name: Option<String>,
    survey: Survey,
    /// The current row's number from 0, how often it repeats, and the next cell's column.
    row: u64,
    row_repeats: u64,
    column: u64,
    /// How far values reach.
    extent: (u64, u64),
    has_unshown_formula: bool,
}

#[derive(Default)]
struct Cell {
    at: Place,
    /// How many cells it stands for, or 0 if it is blank.
    copies: u64,
    number: Option<f64>,
    /// For a formula, what its attributes store. Text is in its paragraphs instead.
    formula: Option<Stored>,
    is_text: bool,
    shown: Option<String>,
    /// How many elements inside it are open, and whether the outermost is a paragraph.
    depth: u64,
    is_in_paragraph: bool,
}

fn count(tag: &BytesStart<'_>, name: &str) -> u64 {
    attribute(tag, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX).into())
}

impl Walk {
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<(), Trouble> {
        match tag.name().as_ref() {
            "table:null-date" => {
                let date = attribute(tag, "table:date-value");
                self.content.counts_from_1904 = date.is_some_and(|date| date.starts_with("1904"));
            }
            "table:table" if self.is_in_table => return Err("it has a table in a table".into()),
            "table:table" => {
                self.table = Table { name: attribute(tag, "table:name"), ..Table::default() };
                self.is_in_table = true;
            }
            "table:table-row" => {
                let table = &mut self.table;
                table.row = table.row.saturating_add(table.row_repeats);
                (table.row_repeats, table.column) = (count(tag, "table:number-rows-repeated"), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell = self.table.cell(tag);
                self.spend(tag.len() as u64);
            }
            name => {
                if name == "text:s" {
                    self.spend(count(tag, "text:c"));
                    self.text(" ");
                } else if name == "text:p" && self.cell.depth == 0 {
                    self.cell.is_in_paragraph = true;
                    self.cell.shown.get_or_insert_default();
                }
                self.cell.depth += 1;
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        self.spend(text.len() as u64);
        if let Some(shown) = self.cell.shown.as_mut().filter(|_| self.cell.is_in_paragraph) {
            shown.extend(text.chars().take(MAX_SHOWN.saturating_sub(shown.len())));
        }
    }

    fn spend(&mut self, bytes: u64) {
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(self.cell.copies));
    }

    fn end(&mut self, name: &str) {
        match name {
            "table:table" => {
                let Table { name, survey, extent, has_unshown_formula, .. } =
                    mem::take(&mut self.table);
                self.earlier_cells += extent.0 * extent.1;
                self.is_in_table = false;
                let seeming =
                    if has_unshown_formula { Calculation::Pending } else { Calculation::Unknown };
                let calculation = self.told.unwrap_or(seeming);
                self.content.sheets.extend(name.map(|name| (name, (survey, calculation))));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.table.finish(mem::take(&mut self.cell));
            }
            _ => {
                self.cell.depth = self.cell.depth.saturating_sub(1);
                self.cell.is_in_paragraph &= self.cell.depth > 0;
            }
        }
    }
}

impl Table {
    fn cell(&mut self, tag: &BytesStart<'_>) -> Cell {
        let (mut cell, mut stored) = (Cell::default(), Stored::Nothing);
        let (mut is_filled, mut is_formula, mut is_merged) = (false, false, false);
        for attribute in tag.attributes().with_checks(false).flatten() {
            let (key, value) = (attribute.key.into_inner(), &*attribute.value);
            is_filled |= key.starts_with("office:");
            match key {
                "table:formula" => is_formula = true,
                "table:number-rows-spanned" | "table:number-columns-spanned" => is_merged = true,
                "office:value-type" => cell.is_text = value == "string",
                "office:value" => {
                    cell.number = value.parse().ok();
                    stored = if cell.number == Some(0.0) { Stored::Zero } else { Stored::Other };
                }
                "office:string-value" if value.is_empty() => cell.is_text = true,
                _ if key.starts_with("office:") && key.ends_with("-value") => {
                    stored = Stored::Other
                }
                _ => {}
            }
        }
        let (first, repeats) = (self.column, count(tag, "table:number-columns-repeated"));
        self.column = first.saturating_add(repeats);
        if !is_filled && !is_formula {
            return Cell::default();
        }
        let rows = self.row.saturating_add(self.row_repeats.max(1));
        self.extent = (rows, self.extent.1.max(self.column));
        cell.copies = repeats * self.row_repeats.max(1);
        if rows > MAX_ROWS {
            self.survey.fault = Some(Trouble::PastRow(MAX_ROWS));
        } else if self.column > MAX_COLUMNS {
            self.survey.fault = Some(Trouble::PastColumn(MAX_COLUMNS));
        } else {
            cell.at = (self.row as u32, first as u32);
            cell.formula = is_formula.then_some(stored);
            if is_merged {
                let [down, across] = ["table:number-rows-spanned", "table:number-columns-spanned"]
                    .map(|name| count(tag, name).clamp(1, MAX_ROWS) as u32 - 1);
                self.survey.merged.extend((cell.at.1..self.column as u32).map(|column| {
                    Dimensions::new((cell.at.0, column), (cell.at.0 + down, column + across))
                }));
            }
        }
        cell
    }

    fn finish(&mut self, cell: Cell) {
        if let Some(stored) = cell.formula {
            // LibreOffice writes an empty text as an empty paragraph, with no type.
            let stored = match (stored, cell.shown.as_deref()) {
                (Stored::Nothing, Some("")) => Stored::EmptyText,
                (Stored::Nothing, None) if cell.is_text => Stored::EmptyText,
                (Stored::Nothing, Some(_)) if cell.is_text => Stored::Other,
                _ => stored,
            };
            self.has_unshown_formula |= cell.shown.is_none();
            self.survey.formulas.see(cell.at, stored);
        }
        if let Some(number) = cell.number.filter(|number| number.abs() < 1e15) {
            let repeats = (cell.copies / self.row_repeats.max(1)).min(MAX_COLUMNS) as u32;
            for column in cell.at.1..cell.at.1 + repeats {
                self.survey.looks.see((cell.at.0, column), number, 0, |_| cell.shown.clone());
            }
        }
    }
}
