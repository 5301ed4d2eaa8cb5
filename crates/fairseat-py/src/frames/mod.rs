//! A market from data frames. Their cells become text, and go through the readers of files.

mod arrow;
mod cell;
mod column;

use std::ops::Range;

use fairseat_io::{MemoryTable, TableName};
use pyo3::{prelude::*, types::PyList};
use pyo3_arrow::PyTable;
use rayon::prelude::*;

use self::{arrow::Chunks, cell::Cell, column::Column};
use crate::{
    errors::{Fields, bad_input, fields},
    market::{Market, made},
    options::{Reading, by_name},
    work::{ALL_CORES, run},
};

#[derive(FromPyObject)]
pub(crate) enum Frame<'py> {
    /// Each column's header and cells.
    Columns(Bound<'py, PyList>),
    /// Anything with Arrow's stream interface.
    Arrow(Bound<'py, PyAny>),
}

/// A frame that no longer needs the interpreter.
pub(crate) type Detached = Vec<(String, Column)>;

/// A cell's row, flaw and text.
type Flaw = (usize, &'static str, String);

/// A column's table and header, what it holds, and its first flaw.
pub(crate) type Note = (String, String, &'static str, Option<Flaw>);

/// The rows that one thread writes at a time.
const PART: usize = 1 << 12;

impl Frame<'_> {
    pub(crate) fn detach(self, name: &str) -> PyResult<Detached> {
        match self {
            Self::Columns(columns) => {
                let column = |pair: Bound<'_, PyAny>| {
                    Ok((pair.get_item(0)?.extract()?, Column::new(&pair.get_item(1)?)?))
                };
                let columns: Detached = columns.iter().map(column).collect::<PyResult<_>>()?;
                match columns.windows(2).all(|pair| pair[0].1.len() == pair[1].1.len()) {
                    true => Ok(columns),
                    false => Err(bad_input(format!("the columns of {name} differ in length"))),
                }
            }
            Self::Arrow(stream) => {
                let (batches, schema) = stream
                    .extract::<PyTable>()
                    .map_err(|error| bad_input(format!("{name} is no table: {error}")))?
                    .into_inner();
                let columns = schema.fields().iter().enumerate().map(|(at, field)| {
                    let arrays = batches.iter().map(|batch| batch.column(at).clone()).collect();
                    Ok((field.name().clone(), Column::Arrow(Chunks::new(arrays, field)?)))
                });
                columns.collect()
            }
        }
    }
}

pub(crate) fn table(name: &str, columns: Detached, notes: &mut Vec<Note>) -> PyResult<MemoryTable> {
    let mut table = MemoryTable::new(columns.iter().map(|column| &column.0));
    let (rows, mut flaws) =
        (columns.first().map_or(0, |column| column.1.len()), vec![None; columns.len()]);
    let part = |start: usize| written(&columns, start..rows.min(start + PART), table.part(start));
    // An empty frame too must have types that can be written.
    for part in (0..rows.max(1)).into_par_iter().step_by(PART).map(part).collect::<Vec<_>>() {
        let (part, found) = part?;
        table.append(part);
        flaws.iter_mut().zip(found).for_each(|(first, found)| *first = first.take().or(found));
    }
    notes.extend(columns.iter().zip(flaws).map(|((header, column), flaw)| {
        (name.to_owned(), header.trim().to_owned(), column.holds(), flaw)
    }));
    Ok(table)
}

/// The table with these rows, and each column's first flaw among them.
fn written(
    columns: &Detached,
    rows: Range<usize>,
    mut table: MemoryTable,
) -> PyResult<(MemoryTable, Vec<Option<Flaw>>)> {
    let mut writers: Vec<_> =
        columns.iter().map(|column| column.1.writer()).collect::<PyResult<_>>()?;
    let (mut cells, mut flaws) = (vec![Cell::default(); columns.len()], vec![None; columns.len()]);
    for row in rows {
        for ((write, cell), first) in writers.iter_mut().zip(&mut cells).zip(&mut flaws) {
            cell.clear();
            write(row, cell)?;
            if let Some(flaw) = cell.flaw {
                first.get_or_insert_with(|| (row, flaw, cell.text.clone()));
            }
        }
        table.push_row(cells.iter().map(|cell| (cell.text.as_str(), cell.is_number)));
    }
    Ok((table, flaws))
}

/// Gives the market and its warnings, or no market and the problems; and a note on each column.
#[pyfunction]
pub(crate) fn from_tables(
    python: Python<'_>,
    frames: Vec<(String, Frame<'_>)>,
    reading: Reading,
) -> PyResult<(Option<Market>, Vec<Fields>, Vec<Note>)> {
    let (options, mut detached) = (reading.options()?, Vec::new());
    for (name, frame) in frames {
        detached.push((by_name::<TableName>(&name)?, frame.detach(&name)?));
    }
    run(python, ALL_CORES, move |_| {
        let mut notes = Vec::new();
        let tables = detached
            .into_iter()
            .map(|(name, columns)| Ok((name, table(name.as_str(), columns, &mut notes)?)));
        Ok(match options.read_tables(tables.collect::<PyResult<_>>()?).map(made) {
            Ok((market, warnings)) => (Some(market), warnings, notes),
            Err(error) => (None, error.problems().iter().map(fields).collect(), notes),
        })
    })
}
