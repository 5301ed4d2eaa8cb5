//! A batch as rows of a table, whose cells know where they stand.

use super::cells::{Cell, Context};
use crate::read::batch::{Batch, Record, Span, wide};

/// A column of one table, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column(pub(crate) usize);

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) context: &'a Context,
    pub(crate) batch: &'a Batch,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) context: &'a Context,
    pub(crate) record: Record<'a>,
}

/// Cells of one kind: those of a column, or those of several columns row by row.
#[derive(Default)]
pub(crate) struct Strip {
    pub(crate) spans: Vec<Span>,
    column: Column,
    /// Each cell's row and column. It is empty where they are all of `column`.
    pub(crate) places: Vec<[u32; 2]>,
}

impl Strip {
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.places.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, row: usize, Column(column): Column, span: Span) {
        self.spans.push(span);
        self.places.push([row as u32, column as u32]);
    }

    #[inline]
    pub(crate) fn place(&self, at: usize) -> (usize, Column) {
        let place = self.places.get(at);
        place.map_or((at, self.column), |&[row, column]| (row as usize, Column(column as usize)))
    }
}

impl<'a> Rows<'a> {
    pub(crate) fn len(self) -> usize {
        self.batch.len()
    }

    #[inline]
    pub(crate) fn row(self, row: usize) -> Row<'a> {
        Row { context: self.context, record: self.batch.record(row) }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Row<'a>> + Clone {
        (0..self.len()).map(move |row| self.row(row))
    }

    /// The text that spans point into.
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.batch.bytes
    }

    #[inline(always)]
    pub(crate) fn bytes_of(self, span: &Span) -> &'a [u8] {
        &self.batch.bytes[wide(span)]
    }

    /// Makes the strip the column's cells, one for each row.
    pub(crate) fn pick(self, column: Column, strip: &mut Strip) {
        strip.places.clear();
        strip.column = column;
        self.batch.column(column.0, &mut strip.spans);
    }

    /// Makes the strip the cells of the wanted columns that have any text, row by row and from the left.
    pub(crate) fn pick_filled(self, is_wanted: impl Fn(Column) -> bool, strip: &mut Strip) {
        strip.clear();
        for (row, record) in self.batch.records().enumerate() {
            for column in (0..record.len()).map(Column).filter(|&column| is_wanted(column)) {
                let span = record.span(column.0);
                if !span.is_empty() {
                    strip.push(row, column, span);
                }
            }
        }
    }

    pub(crate) fn cell(self, strip: &Strip, at: usize) -> Cell<'a> {
        let (row, column) = strip.place(at);
        self.row(row).cell_with(column, self.batch.text(&strip.spans[at]))
    }

    /// The same cell as a name.
    pub(crate) fn name(self, strip: &Strip, at: usize) -> Cell<'a> {
        self.cell(strip, at).unguarded()
    }
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn cell(self, column: Column) -> Cell<'a> {
        self.cell_with(column, self.record.cell(column.0))
    }

    #[inline(always)]
    fn cell_with(self, Column(at): Column, text: &'a str) -> Cell<'a> {
        let line = self.context.line_of(at, self.record.line());
        let (context, is_typed) = (self.context, self.record.is_typed(at));
        Cell { context, line, column: at as u32, text, is_typed }
    }

    #[inline]
    pub(crate) fn name(self, column: Column) -> Cell<'a> {
        self.cell(column).unguarded()
    }

    /// The number of columns up to the row's last cell.
    pub(crate) fn width(self) -> usize {
        self.record.len()
    }
}
