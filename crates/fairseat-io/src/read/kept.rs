//! Columns that have no role in a market, and that a caller has asked to keep with their type.

use fairseat::{Decimal, NumberColumn, SchoolId, StudentId};

/// What a kept column must hold. A cell that does not is an error with its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    /// The words for consent. A blank is no.
    YesNo,
    /// Exact numbers.
    Number,
    /// Dates, with or without a time.
    Date,
    /// Anything.
    Text,
}

/// A cell of a kept column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// It has no number, date or text.
    Blank,
    /// Yes or no.
    YesNo(bool),
    /// An exact number.
    Number(Decimal),
    /// A date and time as the number `YYYYMMDDhhmmss.fff`, which orders as they do.
    Date(Decimal),
    /// Text.
    Text(&'a str),
}

/// Whom a row is about: a school, a student, or both where it is one application.
pub(crate) type Owner = (Option<StudentId>, Option<SchoolId>);

/// The values of some rows. Only the fields for the column's type are in use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub(crate) answers: Vec<Option<bool>>,
    pub(crate) numbers: NumberColumn,
    /// All cells end to end, and where each ends.
    pub(crate) text: String,
    pub(crate) ends: Vec<usize>,
}

/// A kept column, in the order of its table's rows.
#[derive(Clone, Debug)]
pub struct KeptColumn {
    /// Its header in the table.
    pub header: String,
    kind: ColumnType,
    owners: Vec<Owner>,
    values: Values,
}

impl KeptColumn {
    pub(crate) fn new(header: &str, kind: ColumnType) -> Self {
        Self { header: header.into(), kind, owners: Vec::new(), values: Values::default() }
    }

    pub(crate) fn append(&mut self, owners: &[Owner], new: &Values) {
        let values = &mut self.values;
        values.answers.extend_from_slice(&new.answers);
        values.numbers.append(self.owners.len(), &new.numbers);
        values.ends.extend(new.ends.iter().map(|end| values.text.len() + end));
        values.text.push_str(&new.text);
        self.owners.extend_from_slice(owners);
    }

    /// Each row's student, school and value. A row that only repeats a school or a student is left out.
    pub fn rows(&self) -> impl Iterator<Item = (Option<StudentId>, Option<SchoolId>, Value<'_>)> {
        let rows = self.owners.iter().enumerate().filter(|(_, owner)| **owner != (None, None));
        rows.map(|(row, &(student, school))| (student, school, self.value(row)))
    }

    fn value(&self, row: usize) -> Value<'_> {
        let Values { answers, numbers, text, ends } = &self.values;
        match self.kind {
            ColumnType::YesNo => Value::YesNo(answers[row] == Some(true)),
            ColumnType::Number => numbers.get(row).map_or(Value::Blank, Value::Number),
            ColumnType::Date => numbers.get(row).map_or(Value::Blank, Value::Date),
            ColumnType::Text => {
                match &text[row.checked_sub(1).map_or(0, |above| ends[above])..ends[row]] {
                    "" => Value::Blank,
                    text => Value::Text(text),
                }
            }
        }
    }
}
