//! A batch of lists as one long column of their entries, whichever way the table spreads them.

use foldhash::HashSet;

use super::one_cell;
use crate::{
    read::{
        batch::Span,
        intake::finder::Names,
        values::{
            convert::Remarks,
            rows::{Column, Rows},
        },
        words::names::folded,
    },
    text::means_blank,
};

/// Where a row has its list.
#[derive(Clone, PartialEq)]
pub(super) enum ListForm {
    /// A column for each place, best first.
    Columns(Vec<Column>),
    OneCell(Column),
}

impl ListForm {
    pub(super) fn columns(&self) -> &[Column] {
        match self {
            Self::Columns(columns) => columns,
            Self::OneCell(column) => std::slice::from_ref(column),
        }
    }
}

/// The entries of a batch's lists, row by row.
pub(super) struct Entries<Id> {
    pub(super) names: Names<Id>,
    /// Each one's place in its list, from 1. An entry with 0 is none.
    pub(super) places: Vec<u32>,
}

impl<Id> Default for Entries<Id> {
    fn default() -> Self {
        Self { names: Names::default(), places: Vec::new() }
    }
}

impl<Id> Entries<Id> {
    /// For each row in turn, the positions of its entries.
    pub(super) fn by_row(
        &self,
        rows: usize,
    ) -> impl Iterator<Item = std::ops::Range<usize>> + use<'_, Id> {
        let (places, mut end) = (&self.names.strip.places, 0);
        (0..rows as u32).map(move |row| {
            let start = end;
            end += places[start..].iter().take_while(|place| place[0] == row).count();
            start..end
        })
    }

    /// `NA` and the like are blanks, unless someone was found under that name.
    pub(super) fn drop_blanks(&mut self, rows: Rows<'_>) {
        let Names { strip, found } = &self.names;
        for (at, _) in found.iter().enumerate().filter(|(_, found)| found.is_none()) {
            if means_blank(rows.name(strip, at).text) {
                self.places[at] = 0;
            }
        }
    }
}

/// Picks the entries out of batches, on any thread.
pub(super) enum Picker {
    /// Each column's place, or 0.
    Columns(Vec<u32>),
    /// With the folded names of all who could be in a list.
    OneCell(Column, HashSet<String>),
}

impl Picker {
    pub(super) fn new<'a>(form: &ListForm, members: impl Iterator<Item = &'a str>) -> Self {
        match form {
            ListForm::OneCell(column) => {
                Self::OneCell(*column, members.map(|name| folded(name).into()).collect())
            }
            ListForm::Columns(columns) => {
                let mut places = vec![0; columns.iter().max().map_or(0, |last| last.0 + 1)];
                (1..).zip(columns).for_each(|(place, column)| places[column.0] = place);
                Self::Columns(places)
            }
        }
    }

    pub(super) fn pick<Id>(
        &self,
        rows: Rows<'_>,
        entries: &mut Entries<Id>,
        remarks: &mut Remarks,
    ) {
        let (strip, places) = (&mut entries.names.strip, &mut entries.places);
        places.clear();
        match self {
            Self::Columns(of_column) => {
                rows.pick_filled(
                    |Column(at)| of_column.get(at).is_some_and(|&place| place > 0),
                    strip,
                );
                places.extend(strip.places.iter().map(|&[_, column]| of_column[column as usize]));
            }
            Self::OneCell(column, known) => {
                strip.clear();
                for (at, row) in rows.iter().enumerate() {
                    let cell = row.cell(*column);
                    let Ok(names) =
                        one_cell::names(cell.text, |name| known.contains(&*folded(name)))
                    else {
                        let remedy =
                            "Put semicolons between the names, or give each a column of its own.";
                        remarks.add(cell.says("can be cut into names in two ways", remedy));
                        continue;
                    };
                    for (place, name) in (1..).zip(names) {
                        strip.push(at, *column, span_of(rows, name));
                        places.push(place);
                    }
                }
            }
        }
    }
}

fn span_of(rows: Rows<'_>, part: &str) -> Span {
    let start = part.as_ptr().addr() - rows.bytes().as_ptr().addr();
    start as u32..(start + part.len()) as u32
}
