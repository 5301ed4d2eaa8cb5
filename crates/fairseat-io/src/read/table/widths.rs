//! Whether a row of text has as many cells as its table's header. If not, the file may be damaged.

use super::open::Table;
use crate::{
    diagnostic::Diagnostic,
    read::{
        loaded::Layout,
        values::rows::{Column, Row},
    },
};

/// How many cells a table's rows may have.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    header: usize,
    shortest: usize,
    /// Blank cells past the header's are harmless if the first two rows have them too. In only some
    /// rows, they were more likely pushed there by a separator within a value.
    usual: Option<usize>,
    /// Whether any cells may follow.
    is_open: bool,
}

impl Table<'_> {
    pub(crate) fn widths(&self) -> Widths {
        let headers = &self.columns.context.headers;
        let named =
            headers.iter().rposition(|header| !header.is_empty()).map_or(0, |last| last + 1);
        // Only in a wide list may a row end before the header does.
        let may_be_short = !self.is_text || self.columns.layout == Layout::Wide;
        Widths {
            header: headers.len(),
            shortest: if may_be_short { 0 } else { named },
            usual: self.rows().take(2).map(Row::width).min(),
            is_open: !self.is_text,
        }
    }

    /// A warning of the first value without a header among the held rows.
    pub(crate) fn value_beyond_header(&self) -> Option<Diagnostic> {
        let unnamed = self.columns.unnamed();
        self.rows().find_map(|row| unnamed_value(row, &unnamed, !self.is_text))
    }

    /// The problem of each row that is held and does not fit.
    pub(crate) fn misfits(&self) -> impl Iterator<Item = Diagnostic> {
        let widths = self.widths();
        self.rows().filter(move |&row| !widths.fit(row)).map(move |row| widths.problem(row))
    }
}

impl Widths {
    /// Those of a table whose rows go on at any length after this column.
    pub(crate) fn open_after(self, Column(last): Column) -> Self {
        Self { shortest: self.shortest.min(last + 1), is_open: true, ..self }
    }

    #[inline(always)]
    pub(super) fn fit(self, row: Row<'_>) -> bool {
        match row.width() {
            width if width <= self.header => width >= self.shortest,
            width => {
                self.is_open
                    || Some(width) == self.usual
                        && row.record.cells().skip(self.header).all(str::is_empty)
            }
        }
    }

    pub(super) fn problem(self, row: Row<'_>) -> Diagnostic {
        let context = row.context;
        let [found, expected] = [row.width(), self.header].map(|width| width - context.joined);
        let remedy = match found > expected {
            true => {
                "Put quotes around any value that has the separator in it. If rows start with a row name, give that column a header."
            }
            false => "Give every column a cell; a blank one still needs its separator.",
        };
        let cells = if found == 1 { "cell" } else { "cells" };
        let message = format!("has {found} {cells}, but the header has {expected}");
        context.origin.says(message, remedy).on_line(row.record.line()).about(&row.record.shown())
    }
}

/// A warning, if the row has a value in one of the `unnamed` columns, or `beyond` the last.
pub(super) fn unnamed_value(row: Row<'_>, unnamed: &[usize], beyond: bool) -> Option<Diagnostic> {
    let (context, record) = (row.context, row.record);
    let within = unnamed.iter().copied().take_while(|&at| at < row.width());
    let further = (context.headers.len()..row.width()).filter(|_| beyond);
    let at = within.chain(further).find(|&at| !record.cell(at).is_empty())?;
    let message = format!("is in {}, which has no header and is ignored", context.place_of(at));
    let warning = context.origin.says(message, "If the column matters, give it a header.");
    Some(warning.on_line(context.line_of(at, record.line())).about(record.cell(at)))
}
