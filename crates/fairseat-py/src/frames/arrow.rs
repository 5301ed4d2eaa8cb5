//! A column of Arrow. Its own formatter writes most types; floats and bytes are written here.

use arrow_array::{
    Array, ArrayRef,
    cast::AsArray,
    types::{Float16Type, Float32Type, Float64Type},
};
use arrow_cast::{
    cast,
    display::{ArrayFormatter, FormatOptions},
};
use arrow_schema::{DataType, Field};
use pyo3::PyResult;

use super::cell::{Cell, Writer};
use crate::errors::bad_input;

const HALF_DIGITS: u32 = 11;

/// An offset is always in digits, where the formatter would write UTC as `Z`.
const FORMAT: FormatOptions<'static> =
    FormatOptions::new().with_timestamp_tz_format(Some("%Y-%m-%dT%H:%M:%S%.f%:z"));

pub(crate) struct Chunks {
    arrays: Vec<ArrayRef>,
    /// The type of the values, also if they are categorical.
    values: DataType,
    extension: Option<String>,
}

fn values(coded: &DataType) -> &DataType {
    match coded {
        DataType::Dictionary(_, inner) => values(inner),
        DataType::RunEndEncoded(_, inner) => values(inner.data_type()),
        plain => plain,
    }
}

fn is_bytes(values: &DataType) -> bool {
    use DataType::{Binary, BinaryView, FixedSizeBinary, LargeBinary};
    matches!(values, Binary | BinaryView | FixedSizeBinary(_) | LargeBinary)
}

impl Chunks {
    pub(super) fn new(mut arrays: Vec<ArrayRef>, field: &Field) -> PyResult<Self> {
        let values = values(field.data_type()).clone();
        if (values.is_floating() || is_bytes(&values)) && *field.data_type() != values {
            let plain = arrays.iter().map(|array| cast(array, &values));
            arrays = plain.collect::<Result<_, _>>().map_err(bad_input)?;
        }
        Ok(Self { arrays, values, extension: field.extension_type_name().map(str::to_owned) })
    }

    pub(super) fn len(&self) -> usize {
        self.arrays.iter().map(|array| array.len()).sum()
    }

    pub(super) fn holds(&self) -> &'static str {
        match &self.values {
            values if values.is_integer() || values.is_floating() => "number",
            values if values.is_numeric() => "decimal",
            _ => "text",
        }
    }

    pub(super) fn writer(&self) -> PyResult<Writer<'_>> {
        let chunks = self.arrays.iter().map(|array| Ok((array.len(), self.chunk_writer(array)?)));
        let mut chunks: Vec<_> = chunks.collect::<PyResult<_>>()?;
        let (mut at, mut start) = (0, 0);
        Ok(Box::new(move |row, cell| {
            while let Some((rows, write)) = chunks.get_mut(at) {
                if row < start + *rows {
                    return write(row - start, cell);
                }
                (at, start) = (at + 1, start + *rows);
            }
            Ok(())
        }))
    }

    fn chunk_writer<'a>(&'a self, array: &'a ArrayRef) -> PyResult<Writer<'a>> {
        if self.values.is_floating() || is_bytes(&self.values) {
            return Ok(Box::new(|row, cell| {
                if array.is_valid(row) {
                    self.write_float_or_bytes(array, row, cell);
                }
                Ok(())
            }));
        }
        let formatter = ArrayFormatter::try_new(array, &FORMAT).map_err(bad_input)?;
        let is_number = self.values.is_numeric();
        Ok(Box::new(move |row, cell| {
            cell.is_number = is_number;
            formatter.value(row).write(&mut cell.text).map_err(bad_input)
        }))
    }

    fn write_float_or_bytes(&self, array: &ArrayRef, row: usize, cell: &mut Cell) {
        if let Some(floats) = array.as_primitive_opt::<Float64Type>() {
            cell.float(floats.value(row), f64::MANTISSA_DIGITS);
        } else if let Some(floats) = array.as_primitive_opt::<Float32Type>() {
            cell.float(floats.value(row), f32::MANTISSA_DIGITS);
        } else if let Some(floats) = array.as_primitive_opt::<Float16Type>() {
            cell.float(floats.value(row).to_f32(), HALF_DIGITS);
        } else if let Some(bytes) = bytes(array, row) {
            self.write_bytes(bytes, cell);
        }
    }

    fn write_bytes(&self, bytes: &[u8], cell: &mut Cell) {
        match (self.extension.as_deref(), str::from_utf8(bytes)) {
            (None, Ok(text)) => cell.text.push_str(text),
            (Some("arrow.uuid"), _) if bytes.len() == 16 => {
                cell.hex(bytes);
                [8, 13, 18, 23].into_iter().for_each(|at| cell.text.insert(at, '-'));
            }
            (extension, _) => {
                cell.hex(bytes);
                cell.flaw = Some(if extension.is_some() { "extension" } else { "bytes" });
            }
        }
    }
}

fn bytes(array: &ArrayRef, row: usize) -> Option<&[u8]> {
    (array.as_binary_opt::<i32>().map(|all| all.value(row)))
        .or_else(|| array.as_binary_opt::<i64>().map(|all| all.value(row)))
        .or_else(|| array.as_binary_view_opt().map(|all| all.value(row)))
        .or_else(|| array.as_fixed_size_binary_opt().map(|all| all.value(row)))
}
