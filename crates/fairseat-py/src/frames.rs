//! A market from data frames. Their cells become text, and go through the readers of files.

use std::fmt::Write;

use arrow_array::{ArrayRef, RecordBatch, cast::AsArray};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use fairseat_io::{MemoryTable, TableName};
use pyo3::{
    prelude::*,
    pybacked::PyBackedBytes,
    types::{PyBool, PyFloat, PyList, PyString},
};
use pyo3_arrow::PyTable;

use crate::{
    errors::{bad_input, unreadable},
    market::{Made, made},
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
enum Detached {
    Columns(Vec<(String, Column)>),
    Arrow(Vec<String>, Vec<RecordBatch>),
}

enum Column {
    /// Eight bytes each, in the machine's order.
    Integers(Vec<u8>),
    Floats(Vec<u8>),
    /// All cells end to end; and where each ends, and whether it was a number or a blank.
    Text(String, Vec<(usize, bool)>),
}

impl Column {
    /// Takes a list, or `"i8"` or `"f8"` with an array's bytes.
    fn new(cells: &Bound<'_, PyAny>) -> PyResult<Self> {
        let Ok(list) = cells.cast::<PyList>() else {
            let (kind, bytes): (String, PyBackedBytes) = cells.extract()?;
            return Ok(if kind == "i8" {
                Self::Integers(bytes.to_vec())
            } else {
                Self::Floats(bytes.to_vec())
            });
        };
        let (mut text, mut ends) = (String::new(), Vec::with_capacity(list.len()));
        for cell in list {
            let is_text = cell.is_instance_of::<PyString>();
            let is_blank = cell.is_none() || (!is_text && cell.get_type().name()? == "NAType");
            let is_whole =
                !is_text && !cell.is_instance_of::<PyBool>() && cell.hasattr("__index__")?;
            let number = cell.cast::<PyFloat>().ok().map(|number| number.value());
            match number {
                Some(number) => write_float(&mut text, number),
                None if is_blank => {}
                None => text += cell.str()?.to_str()?,
            }
            ends.push((text.len(), number.is_some() || is_blank || is_whole));
        }
        Ok(Self::Text(text, ends))
    }

    fn len(&self) -> usize {
        match self {
            Self::Integers(bytes) | Self::Floats(bytes) => bytes.len() / 8,
            Self::Text(_, ends) => ends.len(),
        }
    }

    fn is_numeric(&self) -> bool {
        !matches!(self, Self::Text(_, ends) if ends.iter().any(|&(_, is_number)| !is_number))
    }

    /// Gives whether the cell is a number.
    fn write(&self, row: usize, cell: &mut String) -> bool {
        match self {
            Self::Integers(bytes) => {
                _ = write!(cell, "{}", i64::from_ne_bytes(bytes.as_chunks().0[row]))
            }
            Self::Floats(bytes) => write_float(cell, f64::from_ne_bytes(bytes.as_chunks().0[row])),
            Self::Text(text, ends) => {
                cell.push_str(
                    &text[row.checked_sub(1).map_or(0, |above| ends[above].0)..ends[row].0],
                );
                return ends[row].1;
            }
        }
        true
    }
}

/// NaN is how pandas and NumPy write a blank. A whole number has no point, so that it can be an id.
fn write_float(cell: &mut String, number: f64) {
    if !number.is_nan() {
        // The sum turns -0 into 0.
        let _ = write!(cell, "{}", number + 0.0);
    }
}

/// What a column holds, also if it is categorical.
fn values(array: &ArrayRef) -> &ArrayRef {
    array.as_any_dictionary_opt().map_or(array, |coded| coded.values())
}

impl Frame<'_> {
    fn detach(self, name: &str) -> PyResult<Detached> {
        match self {
            Self::Columns(columns) => {
                let column = |pair: Bound<'_, PyAny>| {
                    Ok((pair.get_item(0)?.extract()?, Column::new(&pair.get_item(1)?)?))
                };
                let columns: Vec<(String, Column)> =
                    columns.iter().map(column).collect::<PyResult<_>>()?;
                match columns.windows(2).all(|pair| pair[0].1.len() == pair[1].1.len()) {
                    true => Ok(Detached::Columns(columns)),
                    false => Err(bad_input(format!("the columns of {name} differ in length"))),
                }
            }
            Self::Arrow(stream) => {
                let (batches, schema) = stream
                    .extract::<PyTable>()
                    .map_err(|error| bad_input(format!("{name} is no table: {error}")))?
                    .into_inner();
                Ok(Detached::Arrow(
                    schema.fields().iter().map(|field| field.name().clone()).collect(),
                    batches,
                ))
            }
        }
    }
}

/// Adds rows, of which `write` gives each cell by its row and column.
fn add_rows(
    table: &mut MemoryTable,
    (rows, columns): (usize, usize),
    mut write: impl FnMut(usize, usize, &mut String) -> PyResult<bool>,
) -> PyResult<()> {
    let mut cells = vec![(String::new(), false); columns];
    for row in 0..rows {
        for (column, (text, is_number)) in cells.iter_mut().enumerate() {
            text.clear();
            *is_number = write(row, column, text)?;
        }
        table.push_row(cells.iter().map(|(text, is_number)| (text.as_str(), *is_number)));
    }
    Ok(())
}

impl Detached {
    /// The headers of the columns that hold only numbers.
    fn numeric(&self) -> Vec<&String> {
        match self {
            Self::Columns(columns) => columns
                .iter()
                .filter(|column| column.1.is_numeric())
                .map(|column| &column.0)
                .collect(),
            Self::Arrow(headers, batches) => {
                let is_numeric = |at: usize| {
                    batches.iter().all(|batch| values(batch.column(at)).data_type().is_numeric())
                };
                headers
                    .iter()
                    .enumerate()
                    .filter(|&(at, _)| is_numeric(at))
                    .map(|(_, header)| header)
                    .collect()
            }
        }
    }

    fn table(self) -> PyResult<MemoryTable> {
        match self {
            Self::Columns(columns) => {
                let mut table = MemoryTable::new(columns.iter().map(|column| &column.0));
                let size = (columns.first().map_or(0, |column| column.1.len()), columns.len());
                add_rows(&mut table, size, |row, column, cell| {
                    Ok(columns[column].1.write(row, cell))
                })?;
                Ok(table)
            }
            Self::Arrow(headers, batches) => {
                let (mut table, options) = (MemoryTable::new(headers), FormatOptions::default());
                for batch in &batches {
                    let formatters = batch
                        .columns()
                        .iter()
                        .map(|array| ArrayFormatter::try_new(array, &options));
                    let formatters: Vec<_> =
                        formatters.collect::<Result<_, _>>().map_err(bad_input)?;
                    add_rows(
                        &mut table,
                        (batch.num_rows(), batch.num_columns()),
                        |row, column, cell| {
                            formatters[column].value(row).write(cell).map_err(bad_input)?;
                            let array = values(batch.column(column));
                            if array.data_type().is_floating()
                                && let Ok(number) = cell.parse()
                            {
                                cell.clear();
                                write_float(cell, number);
                            }
                            Ok(array.data_type().is_numeric())
                        },
                    )?;
                }
                Ok(table)
            }
        }
    }
}

/// Also gives the table and the header of each column that holds numbers.
#[pyfunction]
pub(crate) fn from_tables(
    python: Python<'_>,
    frames: Vec<(String, Frame<'_>)>,
    reading: Reading,
) -> PyResult<(Made, Vec<(String, String)>)> {
    let (options, mut tables, mut numeric) = (reading.options()?, Vec::new(), Vec::new());
    for (name, frame) in frames {
        let frame = frame.detach(&name)?;
        numeric.extend(
            frame.numeric().into_iter().map(|header| (name.clone(), header.trim().to_owned())),
        );
        tables.push((by_name::<TableName>(&name)?, frame));
    }
    let market = run(python, ALL_CORES, move |_| {
        let tables = tables.into_iter().map(|(name, frame)| Ok((name, frame.table()?)));
        options.read_tables(tables.collect::<PyResult<_>>()?).map(made).map_err(unreadable)
    })?;
    Ok((market, numeric))
}
