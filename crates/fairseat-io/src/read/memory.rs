//! A table that a program holds, such as a data frame. It is read as a workbook's sheet is.

use std::collections::VecDeque;

use super::records::Batch;
use crate::text::MAX_NAME;

const BATCH_BYTES: usize = 1 << 20;

/// A table in memory, for [`ReadOptions::read_tables`](super::ReadOptions::read_tables).
///
/// Messages count its header as line 1, as in a file.
#[derive(Default)]
pub struct MemoryTable {
    pub(super) headers: Vec<String>,
    batches: VecDeque<Batch>,
    rows: u64,
}

impl MemoryTable {
    /// A table without rows.
    pub fn new(headers: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let headers = headers.into_iter().map(|header| header.as_ref().trim().into());
        Self { headers: headers.collect(), ..Self::default() }
    }

    /// Adds a row: each cell's text, and whether that is a number with a decimal point. An empty text
    /// is a blank.
    pub fn push_row<'a>(&mut self, cells: impl Iterator<Item = (&'a str, bool)> + Clone) {
        self.rows += 1;
        // No value may be this long, so the rest cannot matter. It keeps a batch's offsets small.
        let cells = cells.take(self.headers.len()).map(|(text, is_number)| {
            let text = text.trim();
            let end = (MAX_NAME + 1..text.len()).find(|&end| text.is_char_boundary(end));
            (&text[..end.unwrap_or(text.len())], is_number)
        });
        if cells.clone().any(|(text, _)| !text.is_empty()) {
            match self.batches.back_mut().filter(|batch| batch.size() < BATCH_BYTES) {
                Some(batch) => batch.push(self.rows + 1, cells),
                None => {
                    let mut batch = Batch::default();
                    batch.push(self.rows + 1, cells);
                    self.batches.push_back(batch);
                }
            }
        }
    }

    /// Replaces `batch` by the next records, or returns false after the last.
    pub(super) fn fill(&mut self, batch: &mut Batch) -> bool {
        self.batches.pop_front().map(|next| *batch = next).is_some()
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
