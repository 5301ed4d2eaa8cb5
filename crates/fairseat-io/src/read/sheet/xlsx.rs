//! Reads a sheet of an `.xlsx` workbook, cell by cell.

use std::io::{Read, Seek};

use calamine::{Data, DataRef, Xlsx, XlsxError, XlsxFormulaMetadata};
use zip::ZipArchive;

use super::{
    archive::{self, attribute},
    cells::Sheet,
    formats::NumberFormat,
    formulas::{Calculation, Formulas, Stored},
    survey::Survey,
    trouble::{MAX_COLUMNS, MAX_ROWS, Trouble},
    values::Manner,
};

/// A spreadsheet writes `calcPr` without asking for a full calculation. Excel also lists the
/// formulas in `calcChain.xml`, which tells its manual mode from a program's.
pub(super) fn calculation(archive: &mut ZipArchive<impl Read + Seek>) -> Calculation {
    let main = archive::xml(archive, "_rels/.rels").and_then(|mut xml| {
        archive::find(&mut xml, "Relationship", |tag| {
            attribute(tag, "Type")?
                .ends_with("/officeDocument")
                .then(|| attribute(tag, "Target"))?
        })
    });
    let main = main.as_deref().map_or("xl/workbook.xml", |main| main.trim_start_matches('/'));
    let has_chain = archive.index_for_name("xl/calcChain.xml").is_some();
    let told = archive::xml(archive, main).and_then(|mut xml| {
        archive::find(&mut xml, "calcPr", |tag| {
            let flag = |name| attribute(tag, name).map(|value| value == "1" || value == "true");
            let is_put_off = [flag("calcOnSave"), flag("calcCompleted")].contains(&Some(false));
            Some(if flag("fullCalcOnLoad") == Some(true) || is_put_off && !has_chain {
                Calculation::Pending
            } else if is_put_off || attribute(tag, "calcId").is_some_and(|id| id == "0") {
                Calculation::Unknown
            } else {
                Calculation::Done
            })
        })
    });
    told.unwrap_or(Calculation::Unknown)
}

pub(super) fn read(
    book: &mut Xlsx<impl Read + Seek>,
    name: &str,
    calculation: Calculation,
    sheet: &mut Sheet,
) -> Result<Survey, Trouble> {
    let (mut survey, counts_from_1904) = (Survey::default(), book.has_1904_epoch());
    let mut reader = book.worksheet_cells_reader(name).map_err(explain)?;
    let formats = reader.styles().iter().map(|style| {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        let width = if code.bytes().all(|byte| byte == b'0') { code.len().min(40) } else { 0 };
        (width, NumberFormat::new(code))
    });
    let (formats, mut has_doubts) = (formats.collect::<Vec<_>>(), false);
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(explain)? {
        has_doubts |= match stored(cell.get_value()) {
            Stored::Nothing => true,
            Stored::Zero | Stored::EmptyText => calculation != Calculation::Done,
            Stored::Other => false,
        };
        let (at, value) = (cell.get_position(), Data::from(cell.get_value().clone()));
        let (width, format) = formats.get(style).unwrap_or(&(0, None));
        if let (Data::Float(number), Some(format)) = (&value, format) {
            survey.looks.see(at, *number, *width, |number| format.show(number));
        }
        sheet.add(at, &value, Manner { width: *width, counts_from_1904 })?;
    }
    drop(reader);
    if has_doubts {
        survey.formulas = formulas(book, name)?;
    }
    survey.merged = book.merge_cells_by_sheet_name(name).map_err(explain)?;
    Ok(survey)
}

/// This takes a pass of its own, since the library gives a cell with its style or with its formula.
fn formulas(book: &mut Xlsx<impl Read + Seek>, name: &str) -> Result<Formulas, XlsxError> {
    let (mut reader, mut formulas) = (book.worksheet_cells_reader(name)?, Formulas::default());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        match cell.formula {
            None => {}
            Some(XlsxFormulaMetadata::Normal { formula }) if formula.is_empty() => {}
            Some(_) => formulas.see(cell.pos, stored(&cell.value)),
        }
    }
    Ok(formulas)
}

fn stored(value: &DataRef<'_>) -> Stored {
    match value {
        DataRef::Empty => Stored::Nothing,
        DataRef::Float(0.0) => Stored::Zero,
        DataRef::DateTime(time) if time.as_f64() == 0.0 => Stored::Zero,
        DataRef::String(text) if text == "0" => Stored::Zero,
        DataRef::String(text) if text.is_empty() => Stored::EmptyText,
        DataRef::SharedString("") => Stored::EmptyText,
        _ => Stored::Other,
    }
}

fn explain(error: XlsxError) -> Trouble {
    match error {
        XlsxError::RowNumberOverflow => Trouble::PastRow(MAX_ROWS),
        XlsxError::ColumnNumberOverflow => Trouble::PastColumn(MAX_COLUMNS),
        other => other.into(),
    }
}
