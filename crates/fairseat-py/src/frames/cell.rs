//! One cell of a frame, as text.

use std::fmt::Write;

#[derive(Clone, Default)]
pub(super) struct Cell {
    pub(super) text: String,
    pub(super) is_number: bool,
    /// Why it cannot be an id, as a key of the package's `FLAWS`.
    pub(super) flaw: Option<&'static str>,
}

impl Cell {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        (self.is_number, self.flaw) = (false, None);
    }

    /// Takes a float whose own type has this many binary digits, and writes the shortest text that
    /// tells it from all others of that type. NaN is how pandas and NumPy write a blank. A whole number
    /// has no point, so that it can be an id.
    pub(super) fn float<Float: Copy + Into<f64> + std::fmt::Display>(
        &mut self,
        number: Float,
        digits: u32,
    ) {
        let size = number.into().abs();
        self.is_number = true;
        if size == 0.0 {
            self.text.push('0');
        } else if !size.is_nan() {
            _ = write!(self.text, "{number}");
        }
        // From here on, two whole numbers round to one float.
        if size >= (1_u64 << digits) as f64 {
            self.flaw = Some("rounded");
        }
    }

    pub(super) fn hex(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| _ = write!(self.text, "{byte:02x}"));
    }
}

/// Writes a column's cells. Its rows must ascend.
pub(super) type Writer<'a> = Box<dyn FnMut(usize, &mut Cell) -> pyo3::PyResult<()> + 'a>;
