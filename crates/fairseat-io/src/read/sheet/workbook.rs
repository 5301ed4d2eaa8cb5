//! Opens a workbook of any format, and reads its sheets.

use std::{
    fs::File,
    io::{BufReader, Read, Seek},
    path::Path,
};

use calamine::{Data, Ods, Range, Reader, SheetType, Xls, Xlsx};

use super::{
    archive,
    cells::Sheet,
    formulas::Calculation,
    merges, ods,
    survey::Survey,
    trouble::{MAX_UNPACKED, Trouble, guarded},
    values::Manner,
    xls, xlsx,
};
use crate::diagnostic::{Checked, Diagnostic, Origin, unreadable};

pub(crate) struct Workbook(Format);

/// The library's reader, and what was learnt of the file before that was given it.
enum Format {
    Xlsx(Box<Xlsx<BufReader<File>>>, Calculation),
    Xls(Xls<BufReader<File>>, Vec<(Survey, Calculation)>),
    Ods(Ods<BufReader<File>>, ods::Content),
}

impl Workbook {
    pub(crate) fn open(path: &Path) -> Checked<Self> {
        let file = BufReader::new(File::open(path).map_err(|error| unreadable(path, &error))?);
        guarded(&Origin::file(path), || Format::open(file).map(Self))
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let sheets = match &self.0 {
            Format::Xlsx(book, _) => book.sheets_metadata(),
            Format::Xls(book, _) => book.sheets_metadata(),
            Format::Ods(book, _) => book.sheets_metadata(),
        };
        let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    pub(crate) fn sheet(&mut self, origin: &Origin) -> Checked<Sheet> {
        guarded(origin, || {
            let (name, mut sheet) = (origin.sheet.as_deref().unwrap_or_default(), Sheet::default());
            let (survey, calculation) = self.0.read(name, &mut sheet)?;
            if let Some(fault) = survey.fault {
                return Err(fault);
            }
            sheet.notes.warnings.extend(survey.formulas.judge(calculation, origin)?);
            sheet.notes.if_used = survey.formulas.stand_ins(calculation, origin);
            if let Format::Xls(..) = self.0 {
                sheet.notes.warnings.extend(cut_off(sheet.extent, origin));
            }
            sheet.notes.about_ids = survey.looks.warnings(origin);
            sheet.note_changed_values(origin);
            let effects = merges::apply(&mut sheet.cells, &survey.merged)?;
            let is_ods = matches!(self.0, Format::Ods(..));
            sheet.notes.corrections.extend(effects.corrections(is_ods, origin));
            Ok(sheet)
        })
    }
}

impl Format {
    fn open(mut file: BufReader<File>) -> Result<Self, Trouble> {
        let mut first = [0];
        file.read_exact(&mut first)?;
        file.rewind()?;
        if first != *b"P" {
            if file.get_ref().metadata()?.len() > MAX_UNPACKED {
                return Err(Trouble::TooLarge);
            }
            let sheets = xls::walk(&mut file)?;
            file.rewind()?;
            return Ok(Self::Xls(Xls::new(file)?, sheets));
        }
        let mut archive = archive::open(&mut file)?;
        if archive.index_for_name(ods::CONTENT).is_some() {
            let content = ods::walk(&mut archive)?;
            file.rewind()?;
            Ok(Self::Ods(Ods::new(file)?, content))
        } else {
            let calculation = xlsx::calculation(&mut archive);
            file.rewind()?;
            Ok(Self::Xlsx(Xlsx::new(file)?.into(), calculation))
        }
    }

    fn read(&mut self, name: &str, sheet: &mut Sheet) -> Result<(Survey, Calculation), Trouble> {
        let lost = "a sheet cannot be found";
        match self {
            Self::Xlsx(book, calculation) => {
                Ok((xlsx::read(book, name, *calculation, sheet)?, *calculation))
            }
            Self::Xls(book, sheets) => {
                let at = book.sheets_metadata().iter().rposition(|sheet| sheet.name == name);
                let mut found = at.and_then(|at| sheets.get(at)).ok_or(lost)?.clone();
                found.0.merged = book.merge_cells_by_sheet_name(name)?;
                add_all(&book.worksheet_range(name)?, book.has_1904_epoch(), sheet)?;
                Ok(found)
            }
            Self::Ods(book, content) => {
                add_all(&book.worksheet_range(name)?, content.counts_from_1904, sheet)?;
                Ok(content.sheets.get(name).ok_or(lost)?.clone())
            }
        }
    }
}

fn add_all(range: &Range<Data>, counts_from_1904: bool, sheet: &mut Sheet) -> Result<(), Trouble> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().try_for_each(|(row, column, value)| {
        let at = (top + row as u32, left + column as u32);
        sheet.add(at, value, Manner { width: 0, counts_from_1904 })
    })
}

/// Saving a larger table as `.xls` drops the rest, and leaves no trace but a full sheet.
fn cut_off((rows, columns): (u64, u64), origin: &Origin) -> Option<Diagnostic> {
    let limits = [("row", rows, xls::MAX_ROWS), ("column", columns, xls::MAX_COLUMNS)];
    let (kind, _, limit) = limits.into_iter().find(|(_, reached, limit)| reached == limit)?;
    Some(origin.says(
        format!("reaches {kind} {limit}, the last that .xls has, and may have been cut off there"),
        "Export the whole table as .xlsx or CSV.",
    ))
}
