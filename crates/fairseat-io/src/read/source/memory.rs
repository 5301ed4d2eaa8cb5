//! A table that a program holds, such as a data frame. It is read as a workbook's sheet is.

use crate::{
    read::batch::{Batch, push_row},
    text::MAX_NAME,
};

/// A cell is cut after its share of this many bytes, which keeps a batch's offsets small. It is then
/// still too long for a name.
const MAX_ROW: usize = 1 << 26;

/// A table in memory, for [`ReadOptions::read_tables`](crate::ReadOptions::read_tables).
///
/// Messages count its header as line 1, as in a file.
#[derive(Default)]
pub struct MemoryTable {
    pub(crate) headers: Vec<String>,
    pub(crate) batches: Vec<Batch>,
    rows: u64,
}

impl MemoryTable {
    /// A table without rows.
    pub fn new(headers: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let headers = headers.into_iter().map(|header| header.as_ref().trim().into());
        Self { headers: headers.collect(), ..Self::default() }
    }

    /// An empty part of this table that starts after so many rows, for another thread to fill.
    #[doc(hidden)]
    pub fn part(&self, rows: usize) -> Self {
        Self { headers: self.headers.clone(), batches: Vec::new(), rows: rows as u64 }
    }

    /// Adds the [part](Self::part) that starts where the table ends.
    #[doc(hidden)]
    pub fn append(&mut self, part: Self) {
        self.batches.extend(part.batches);
        self.rows = part.rows;
    }

    /// Adds a row: each cell's text, and whether that is a number with a decimal point. An empty text
    /// is a blank.
    pub fn push_row<'a>(&mut self, cells: impl Iterator<Item = (&'a str, bool)> + Clone) {
        self.rows += 1;
        let longest = (MAX_ROW / self.headers.len().max(1)).max(MAX_NAME);
        let cells = cells.take(self.headers.len()).map(|(text, is_number)| {
            let text = text.trim();
            let end = (longest + 1..text.len()).find(|&end| text.is_char_boundary(end));
            (&text[..end.unwrap_or(text.len())], is_number)
        });
        if cells.clone().any(|(text, _)| !text.is_empty()) {
            push_row(&mut self.batches, self.rows + 1, cells);
        }
    }
}

impl std::fmt::Debug for MemoryTable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("MemoryTable")
            .field("headers", &self.headers)
            .field("rows", &self.rows)
            .finish()
    }
}
