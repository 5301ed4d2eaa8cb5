//! A sheet's cells as text, handed out as records.

use std::ops::Range;

use calamine::Data;

use super::{
    trouble::{MAX_CELLS, MAX_UNPACKED, Place, Trouble},
    values::{self, Manner},
};
use crate::{
    diagnostic::{Diagnostic, Origin, quoted},
    read::batch::Batch,
};

const BATCH_BYTES: usize = 1 << 18;

/// The cells that are not blank, and how many of them were handed out.
#[derive(Default)]
pub(crate) struct Sheet {
    text: String,
    /// Sorted once all are in.
    pub(super) cells: Vec<(Place, Value)>,
    pub(crate) notes: Notes,
    next: usize,
    /// One more than the last row and column.
    pub(super) extent: (u64, u64),
    /// The first number and the first date that the first release read otherwise: the row, the text
    /// now and the text then.
    changed: Box<[Option<(u32, String, String)>; 2]>,
}

/// What there is to say of a sheet, if it is read as a table.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<Diagnostic>,
    /// Where it is read otherwise than in the first release, with no need for a warning.
    pub(crate) corrections: Vec<Diagnostic>,
    /// Warnings that hold only if their column, from 0, has ids. A column has at most one.
    pub(crate) about_ids: Vec<(usize, Diagnostic)>,
    /// Problems that stop the reading only if their column is used. A column has at most one.
    pub(crate) if_used: Vec<(usize, Diagnostic)>,
}

/// A part of the sheet's text, and whether it was stored as a number.
#[derive(Clone)]
pub(super) struct Value(Range<u32>, bool);

impl Sheet {
    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(super) fn add(&mut self, at: Place, value: &Data, manner: Manner) -> Result<(), Trouble> {
        let (text, earlier) = values::text_of(value, manner);
        let (text, start) = (text.trim(), self.text.len());
        if text.is_empty() {
            return Ok(());
        }
        let is_number = matches!(value, Data::Float(_) | Data::Int(_));
        if let Some(earlier) = earlier {
            self.changed[usize::from(!is_number)]
                .get_or_insert_with(|| (at.0, text.into(), earlier));
        }
        let (rows, columns) = self.extent;
        self.extent = (rows.max(u64::from(at.0) + 1), columns.max(u64::from(at.1) + 1));
        let spanned = self.extent.0.saturating_mul(self.extent.1).max(self.cells.len() as u64);
        if spanned > MAX_CELLS {
            return Err(Trouble::TooManyCells);
        } else if (start + text.len()) as u64 > MAX_UNPACKED {
            return Err(Trouble::TooLarge);
        }
        self.text.push_str(text);
        self.cells.push((at, Value(start as u32..self.text.len() as u32, is_number)));
        Ok(())
    }

    pub(super) fn note_changed_values(&mut self, origin: &Origin) {
        let reasons = ["numbers count to 15 significant digits", "dates and times have one form"];
        for (changed, reason) in self.changed.iter().zip(reasons) {
            if let Some((row, text, earlier)) = changed {
                let message =
                    format!("was read as {} by the first release; now {reason}", quoted(earlier));
                let correction = origin.says(message, "The cell needs no change.").about(text);
                self.notes.corrections.push(correction.on_line(u64::from(*row) + 1));
            }
        }
    }

    /// The first records, which are still to be handed out.
    pub(crate) fn top(&mut self) -> Batch {
        let mut top = Batch::default();
        self.fill(&mut top);
        self.next = 0;
        top
    }

    /// Replaces `batch` by one or more records, or returns false after the last.
    pub(crate) fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.clear();
        let first = self.next;
        for row in self.cells[first..].chunk_by(|a, b| a.0.0 == b.0.0) {
            let (mut cells, (line, last)) = (row.iter().peekable(), row[row.len() - 1].0);
            let text = |column| {
                let cell = cells.next_if(|cell| cell.0.1 == column);
                cell.map_or(("", false), |(_, Value(text, is_typed))| {
                    (&self.text[text.start as usize..text.end as usize], *is_typed)
                })
            };
            batch.push(u64::from(line) + 1, (0..=last).map(text));
            self.next += row.len();
            if batch.size() > BATCH_BYTES {
                break;
            }
        }
        self.next > first
    }

    /// Each row's line and the cells that it has, as in `1:a,b 3:c`.
    #[cfg(test)]
    pub(super) fn outline(&self) -> String {
        let text = |(_, Value(at, _)): &(_, Value)| &self.text[at.start as usize..at.end as usize];
        let rows = self.cells.chunk_by(|a, b| a.0.0 == b.0.0).map(|row| {
            format!("{}:{}", row[0].0.0 + 1, row.iter().map(text).collect::<Vec<_>>().join(","))
        });
        rows.collect::<Vec<_>>().join(" ")
    }
}
