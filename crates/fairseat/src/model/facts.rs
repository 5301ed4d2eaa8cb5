//! The further columns of students, schools and applications that a policy goes by.

use std::{fmt, sync::Arc};

use foldhash::HashMap;

use super::{date_time::DateTime, decimal::Decimal, ids::StudentId, number_column::NumberColumn};

/// The columns that a policy may name. [`Market::with_policy`](crate::Market::with_policy) has an
/// example. Clones share their memory.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub(crate) columns: Vec<(FactOwner, String, Arc<FactColumn>)>,
    /// Each application's row in its columns, unless that is its own number.
    pub(crate) application_rows: Option<Arc<Vec<u32>>>,
    links: Option<Arc<Vec<[StudentId; 2]>>>,
}

/// Whom a column of [`Facts`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FactOwner {
    /// Each of [`Market::students`](crate::Market::students) in turn.
    Student,
    /// Each of [`Market::schools`](crate::Market::schools) in turn.
    School,
    /// Each student's [applications](crate::Market::applications) in turn.
    Application,
    /// Each of the [links](Facts::with_links) in turn.
    Link,
}

/// A cell of a column of [`Facts`], or what a criterion comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FactValue<'a> {
    /// No value. Among answers it is no.
    Blank,
    /// Yes or no.
    Answer(bool),
    /// An exact number.
    Number(Decimal),
    /// A date, perhaps with a time.
    Date(DateTime),
    /// Text. The empty one is a blank.
    Text(&'a str),
}

/// One column's values. It is no stable interface.
#[derive(Clone, Debug, Default)]
pub struct FactColumn {
    /// Its number of rows.
    pub len: usize,
    /// Its cells. They may end early, and the others are then blank.
    pub cells: FactCells,
}

/// The cells of a [`FactColumn`], which are all of one kind.
#[derive(Clone, Debug, Default)]
pub enum FactCells {
    /// No cell has a value.
    #[default]
    Blank,
    /// Yes or no.
    Answers(Vec<bool>),
    /// Numbers.
    Numbers(NumberColumn),
    /// Dates, as their [numbers](DateTime::to_number).
    Dates(NumberColumn),
    /// Text.
    Texts(Texts),
    /// It was given values of several kinds, and no policy can use it.
    Mixed,
}

/// Cells of text, of which each spelling is held once.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    /// The spellings.
    pub words: Vec<String>,
    /// Each row's place among them, or `u32::MAX` for a blank.
    pub codes: Vec<u32>,
}

impl Facts {
    /// No columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column, in place of any of that owner and name. It must have a value for each of its
    /// owners, and all that are not blank must be of one kind.
    pub fn with_column<'a>(
        self,
        owner: FactOwner,
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<FactValue<'a>>>,
    ) -> Self {
        self.with_whole_column(owner, name, values.into_iter().map(Into::into).collect())
    }

    /// The same for a column that is laid out already.
    #[doc(hidden)]
    pub fn with_whole_column(
        mut self,
        owner: FactOwner,
        name: impl Into<String>,
        column: FactColumn,
    ) -> Self {
        let name = name.into();
        self.columns.retain(|own| (own.0, &own.1) != (owner, &name));
        self.columns.push((owner, name, column.into()));
        self
    }

    /// Sets the pairs of siblings, for [`Siblings::Links`](crate::Siblings::Links). Each counts both ways.
    pub fn with_links(self, pairs: impl IntoIterator<Item = [StudentId; 2]>) -> Self {
        Self { links: Some(Arc::new(pairs.into_iter().collect())), ..self }
    }

    /// The pairs of siblings, if they were set.
    pub fn links(&self) -> Option<&[[StudentId; 2]]> {
        self.links.as_deref().map(Vec::as_slice)
    }

    /// Says in which row of its columns each application stands.
    #[doc(hidden)]
    pub fn with_application_rows(self, rows: Option<Vec<u32>>) -> Self {
        Self { application_rows: rows.map(Arc::new), ..self }
    }

    /// Each column's owner and name.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (FactOwner, &str)> + Clone {
        self.columns.iter().map(|(owner, name, _)| (*owner, name.as_str()))
    }

    /// The values of a column, if there is one of that owner and name.
    pub fn values(
        &self,
        owner: FactOwner,
        name: &str,
    ) -> Option<impl ExactSizeIterator<Item = FactValue<'_>> + use<'_>> {
        let column = &self.columns[self.find(owner, name)?].2;
        let rows = self.application_rows.as_deref().filter(|_| owner == FactOwner::Application);
        let row = move |at: usize| rows.map_or(at, |rows| rows[at] as usize);
        Some((0..rows.map_or(column.len, Vec::len)).map(move |at| column.get(row(at))))
    }

    pub(crate) fn find(&self, owner: FactOwner, name: &str) -> Option<usize> {
        self.columns().position(|own| own == (owner, name))
    }

    /// The application's row in its columns.
    #[inline]
    pub(crate) fn row(&self, application: usize) -> usize {
        self.application_rows.as_ref().map_or(application, |rows| rows[application] as usize)
    }

    /// The same columns, for a market of only these applications. One that was never made is blank.
    pub(crate) fn restrict(&self, kept: impl Iterator<Item = Option<usize>>) -> Self {
        let is_needed = self.columns().any(|column| column.0 == FactOwner::Application);
        let row = |at: Option<usize>| at.map_or(u32::MAX, |at| self.row(at) as u32);
        self.clone().with_application_rows(is_needed.then(|| kept.map(row).collect()))
    }
}

impl FactColumn {
    /// The row's value.
    pub fn get(&self, row: usize) -> FactValue<'_> {
        match &self.cells {
            FactCells::Blank | FactCells::Mixed => FactValue::Blank,
            FactCells::Answers(answers) => (answers.get(row) == Some(&true)).into(),
            FactCells::Numbers(numbers) => numbers.get(row).into(),
            FactCells::Dates(dates) => dates.get(row).map(DateTime::from_number).into(),
            FactCells::Texts(Texts { words, codes }) => {
                codes.get(row).and_then(|&code| words.get(code as usize)).map(String::as_str).into()
            }
        }
    }
}

impl<'a> FromIterator<FactValue<'a>> for FactColumn {
    fn from_iter<Values: IntoIterator<Item = FactValue<'a>>>(values: Values) -> Self {
        let (mut column, mut known) = (Self::default(), HashMap::default());
        for (row, value) in values.into_iter().enumerate() {
            column.len += 1;
            if matches!(column.cells, FactCells::Blank) {
                column.cells = match value {
                    FactValue::Blank | FactValue::Text("") => continue,
                    FactValue::Answer(_) => FactCells::Answers(Vec::new()),
                    FactValue::Number(_) => FactCells::Numbers(NumberColumn::default()),
                    FactValue::Date(_) => FactCells::Dates(NumberColumn::default()),
                    FactValue::Text(_) => FactCells::Texts(Texts::default()),
                };
            }
            match (&mut column.cells, value) {
                (_, FactValue::Blank | FactValue::Text("")) => {}
                (FactCells::Answers(answers), FactValue::Answer(answer)) => {
                    answers.resize(row, false);
                    answers.push(answer);
                }
                (FactCells::Numbers(numbers), FactValue::Number(number)) => {
                    numbers.put(row, number)
                }
                (FactCells::Dates(dates), FactValue::Date(date)) => {
                    dates.put(row, date.to_number())
                }
                (FactCells::Texts(Texts { words, codes }), FactValue::Text(text)) => {
                    codes.resize(row, u32::MAX);
                    codes.push(*known.entry(text).or_insert_with(|| {
                        words.push(text.into());
                        words.len() as u32 - 1
                    }));
                }
                (cells, _) => *cells = FactCells::Mixed,
            }
        }
        column
    }
}

/// As a table has it: `yes`, `87.5`, `2027-01-15`, or nothing for a blank.
impl fmt::Display for FactValue<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Answer(answer) => formatter.write_str(if *answer { "yes" } else { "no" }),
            Self::Number(number) => number.fmt(formatter),
            Self::Date(date) => date.fmt(formatter),
            Self::Text(text) => formatter.write_str(text),
        }
    }
}

macro_rules! from_value {
    ($($kind:ty => $variant:ident),*) => {$(
        impl<'a> From<$kind> for FactValue<'a> {
            fn from(value: $kind) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from_value!(
    bool => Answer, i32 => Number, u32 => Number, i64 => Number, u64 => Number, Decimal => Number,
    DateTime => Date, &'a str => Text
);

/// `None` is a blank.
impl<'a, T: Into<FactValue<'a>>> From<Option<T>> for FactValue<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}
