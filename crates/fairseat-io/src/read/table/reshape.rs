//! Changes to a whole table before its columns get their roles: columns joined into one, rows and columns
//! swapped, and a header made as long as the rows.

use std::{collections::hash_map::Entry, mem};

use foldhash::HashMap;

use super::{
    columns::{Columns, is_same},
    open::{SAMPLE, Table},
    preamble::MAX_COLUMNS,
};
use crate::{
    diagnostic::{Checked, quoted_list},
    read::{
        batch::push_row,
        findings::Findings,
        values::{
            cells::Context,
            rows::{Column, Row},
        },
    },
};

/// The most cells in a table whose rows and columns are swapped.
const MAX_SWAPPED: usize = 20_000_000;

/// What heads the columns of a table once its rows have become them.
#[derive(Clone, Copy)]
pub(crate) enum Side<'a> {
    Column(Column),
    /// A header for each position.
    Made(&'a dyn Fn(usize) -> String),
}

impl Table<'_> {
    /// For each `--column ROLE=A+B` whose parts the table has, puts a column with those cells first.
    pub(crate) fn join_columns(&mut self, findings: &mut Findings) -> Checked<()> {
        let (options, headers) = (self.opener.options, &self.columns.context.headers);
        let find = |name: &str| headers.iter().position(|header| is_same(name, header)).map(Column);
        let given = options.columns.iter().map(|(_, given)| given);
        let joins = given.filter(|given| given.contains('+') && find(given).is_none()).filter_map(
            |given| {
                let parts = given.split('+').map(|part| find(part.trim()));
                Some((given.clone(), parts.collect::<Option<Vec<_>>>()?))
            },
        );
        let (mut names, joins): (Vec<_>, Vec<_>) = joins.unzip();
        if joins.is_empty() {
            return Ok(());
        }

        self.hold_all(findings);
        let (mut batches, mut seen) = (Vec::new(), vec![HashMap::default(); joins.len()]);
        for row in self.rows() {
            let cells = joins.iter().zip(&mut seen).map(|(parts, seen)| joined(row, parts, seen));
            let cells = cells.collect::<Checked<Vec<_>>>()?;
            let cells = cells.iter().map(|cell| (cell.as_str(), false));
            push_row(&mut batches, row.record.line(), cells.chain(row.record.typed_cells()));
        }
        let (added, mut context) = (joins.len(), mem::take(&mut self.columns.context));
        names.append(&mut context.headers);
        self.held = batches;
        self.set_context(Context { headers: names, joined: added, ..context });
        self.notes
            .about_ids
            .iter_mut()
            .chain(&mut self.notes.if_used)
            .for_each(|(column, _)| *column += added);
        joins
            .concat()
            .into_iter()
            .for_each(|part| self.columns.take_as_part(Column(part.0 + added)));
        Ok(())
    }

    /// Makes a row of each column that `is_kept`, unless the user has left it out.
    pub(crate) fn transpose(
        &mut self,
        is_kept: impl Fn(Column) -> bool,
        side: Side<'_>,
        findings: &mut Findings,
    ) -> Checked<()> {
        self.hold_all(findings);
        let (rows, old): (Vec<_>, _) = (self.rows().collect(), &self.columns.context);
        let width = rows.iter().map(|row| row.width()).max().unwrap_or(0).max(old.headers.len());
        if rows.len() >= MAX_COLUMNS || rows.len().saturating_mul(width) > MAX_SWAPPED {
            let message = "is too large to be read with its rows as columns";
            return Err(old.origin.says(message, "Give each pair a row of its own.").into());
        }
        let cells = |column: usize| {
            let below =
                rows.iter().map(move |row| (row.record.cell(column), row.record.is_typed(column)));
            [(old.headers.get(column).map_or("", String::as_str), false)].into_iter().chain(below)
        };
        let (mut batches, mut left_out) = (Vec::new(), Vec::new());
        for column in (0..width).map(Column) {
            let header = self.columns.header(column);
            if matches!(side, Side::Column(own) if own == column) {
                continue;
            } else if !is_kept(column) || self.columns.is_ignored(column) {
                left_out.extend(self.columns.is_left_out(column).then(|| header.to_owned()));
            } else if cells(column.0).any(|cell| !cell.0.is_empty()) {
                push_row(&mut batches, self.columns.line, cells(column.0));
            }
        }
        let headers = match side {
            Side::Made(header) => (0..=rows.len()).map(header).collect(),
            Side::Column(Column(at)) => cells(at).map(|(text, _)| text.to_owned()).collect(),
        };
        let lines = rows.iter().map(|row| row.record.line());
        let column_lines = [self.columns.line].into_iter().chain(lines).collect();
        let context = mem::take(&mut self.columns.context);
        (self.held, self.is_text, self.doubt) = (batches, false, None);
        self.set_context(Context { headers, column_lines, ..context });
        self.columns.left_out = left_out;
        findings.warnings.extend(self.notes.about_ids.drain(..).map(|(_, warning)| warning));
        self.notes.if_used.pop().map_or(Ok(()), |(_, problem)| Err(problem.into()))
    }

    fn set_context(&mut self, context: Context) {
        let (Columns { table, line, .. }, left_out) =
            (&self.columns, self.columns.left_out.clone());
        self.columns = Columns::new(*table, context, *line, self.opener.options);
        self.columns.left_out = left_out;
    }

    /// Whether the column has any text, in its header or in the first rows.
    pub(crate) fn has_text(&self, column: Column) -> bool {
        !self.columns.header(column).is_empty()
            || self.rows().take(SAMPLE).any(|row| !row.cell(column).text.is_empty())
    }

    /// The first column with any text. A table need not start in a sheet's first.
    pub(crate) fn first_column(&self) -> Column {
        let mut all = (0..self.columns.context.headers.len().min(100)).map(Column);
        all.find(|&column| self.has_text(column)).unwrap_or(Column(0))
    }

    /// The number of columns that the header or any held row has, within the limit.
    pub(crate) fn width(&self) -> usize {
        let widest = self.rows().map(Row::width).max().unwrap_or(0).min(MAX_COLUMNS);
        widest.max(self.columns.context.headers.len())
    }
}

/// The row's `parts` with spaces between them. Other parts must not have come to the same.
fn joined<'a>(
    row: Row<'a>,
    parts: &[Column],
    seen: &mut HashMap<String, Row<'a>>,
) -> Checked<String> {
    let texts = |row: Row<'a>| parts.iter().map(move |&part| row.name(part).text);
    let whole = texts(row).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ");
    match seen.entry(whole.clone()) {
        Entry::Occupied(first) if !texts(*first.get()).eq(texts(row)) => {
            let (first, line) = (quoted_list(texts(*first.get())), first.get().record.line());
            let message = format!(
                "is joined from {}, and on line {line} from {first}",
                quoted_list(texts(row))
            );
            let remedy = "If they are one, divide the name alike. Otherwise join a further column.";
            Err(row.context.cell(row.record.line(), &whole).says(message, remedy).into())
        }
        entry => {
            entry.or_insert(row);
            Ok(whole)
        }
    }
}
