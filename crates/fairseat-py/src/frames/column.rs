//! A column of a frame, in the forms in which the package hands it over.

use pyo3::{
    prelude::*,
    pybacked::PyBackedBytes,
    types::{PyBool, PyFloat, PyInt, PyList, PyTuple},
};
use pyo3_arrow::PyChunkedArray;

use super::{
    arrow::Chunks,
    cell::{Cell, Writer},
};
use crate::errors::bad_input;

pub(crate) enum Column {
    /// Eight bytes each, in the machine's order.
    Integers(Vec<u8>),
    Doubles(Vec<u8>),
    /// Four bytes each.
    Singles(Vec<u8>),
    /// All cells end to end; and where each ends, and what it was.
    List(String, Vec<(usize, Kind)>),
    Arrow(Chunks),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Text,
    /// Or a blank.
    Number,
    /// A float too large to be an id.
    Rounded,
}

impl Column {
    /// Takes a list of plain values; `"i8"`, `"f8"` or `"f4"` with an array's bytes; or an Arrow stream.
    pub(super) fn new(cells: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(list) = cells.cast::<PyList>() {
            return Self::of_list(list);
        }
        if cells.is_instance_of::<PyTuple>() {
            let (kind, bytes): (String, PyBackedBytes) = cells.extract()?;
            return Ok(match kind.as_str() {
                "i8" => Self::Integers(bytes.to_vec()),
                "f4" => Self::Singles(bytes.to_vec()),
                _ => Self::Doubles(bytes.to_vec()),
            });
        }
        let (arrays, field) = cells.extract::<PyChunkedArray>().map_err(bad_input)?.into_inner();
        Ok(Self::Arrow(Chunks::new(arrays, &field)?))
    }

    fn of_list(list: &Bound<'_, PyList>) -> PyResult<Self> {
        let (mut all, mut ends) = (Cell::default(), Vec::with_capacity(list.len()));
        for value in list {
            let kind = if value.is_none() {
                Kind::Number
            } else if let Ok(number) = value.cast::<PyFloat>() {
                all.float(number.value(), f64::MANTISSA_DIGITS);
                all.flaw.take().map_or(Kind::Number, |_| Kind::Rounded)
            } else {
                all.text += value.str()?.to_str().map_err(bad_input)?;
                let is_whole = value.is_instance_of::<PyInt>() && !value.is_instance_of::<PyBool>();
                if is_whole { Kind::Number } else { Kind::Text }
            };
            ends.push((all.text.len(), kind));
        }
        Ok(Self::List(all.text, ends))
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Integers(bytes) | Self::Doubles(bytes) => bytes.len() / 8,
            Self::Singles(bytes) => bytes.len() / 4,
            Self::List(_, ends) => ends.len(),
            Self::Arrow(chunks) => chunks.len(),
        }
    }

    /// `"text"`, `"number"` or `"decimal"`.
    pub(super) fn holds(&self) -> &'static str {
        match self {
            Self::List(_, ends) if ends.iter().any(|&(_, kind)| kind == Kind::Text) => "text",
            Self::Arrow(chunks) => chunks.holds(),
            _ => "number",
        }
    }

    pub(super) fn writer(&self) -> PyResult<Writer<'_>> {
        Ok(match self {
            Self::Integers(bytes) => Box::new(|row, cell| {
                cell.text +=
                    itoa::Buffer::new().format(i64::from_ne_bytes(bytes.as_chunks().0[row]));
                cell.is_number = true;
                Ok(())
            }),
            Self::Doubles(bytes) => Box::new(|row, cell| {
                cell.float(f64::from_ne_bytes(bytes.as_chunks().0[row]), f64::MANTISSA_DIGITS);
                Ok(())
            }),
            Self::Singles(bytes) => Box::new(|row, cell| {
                cell.float(f32::from_ne_bytes(bytes.as_chunks().0[row]), f32::MANTISSA_DIGITS);
                Ok(())
            }),
            Self::List(text, ends) => Box::new(|row, cell| {
                let (start, (end, kind)) = (row.checked_sub(1).map_or(0, |r| ends[r].0), ends[row]);
                cell.text.push_str(&text[start..end]);
                cell.is_number = kind != Kind::Text;
                cell.flaw = (kind == Kind::Rounded).then_some("rounded");
                Ok(())
            }),
            Self::Arrow(chunks) => chunks.writer()?,
        })
    }
}
