//! A cell's text to its value. What is not plainly one value is an error, never a guess.

use fairseat::{Decimal, ParseDecimalError};

use super::numbers::{NumberStyle, Reading};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin},
    read::words::{headers::choice_number, names::folded},
    text::{MAX_NAME, cell_to_name, is_plain_name, means_blank},
};

/// What all cells of a table or file share.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub(crate) origin: Origin,
    pub(crate) numbers: NumberStyle,
    /// A table's, and otherwise none.
    pub(crate) headers: Vec<String>,
    /// How many of them, at the start, were made by joining others.
    pub(crate) joined: usize,
    /// The line of each column, in a table whose rows and columns were swapped.
    pub(crate) column_lines: Vec<u64>,
}

/// A value, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) context: &'a Context,
    pub(crate) line: u64,
    /// Its position among the context's headers, or any other where there is no column.
    pub(crate) column: u32,
    pub(crate) text: &'a str,
    /// Whether a workbook stored it as a number, so that its point is a decimal point.
    pub(crate) is_typed: bool,
}

const SETTLE_MARK: &str =
    "Write it without that mark, or name the decimal one with --decimal point or --decimal comma.";

impl Context {
    /// The line of a cell in this column, whose row is said to be on `line`.
    #[inline(always)]
    pub(crate) fn line_of(&self, column: usize, line: u64) -> u64 {
        self.column_lines.get(column).copied().unwrap_or(line)
    }

    /// A column as the user counts it: "column 3", or "line 3" if it is a row in the file.
    pub(crate) fn place_of(&self, column: usize) -> String {
        match self.column_lines.get(column) {
            Some(line) => format!("line {line}"),
            None => format!("column {}", (column + 1).saturating_sub(self.joined).max(1)),
        }
    }

    /// A value that stands in no column.
    pub(crate) fn cell<'a>(&'a self, line: u64, text: &'a str) -> Cell<'a> {
        Cell { context: self, line, column: u32::MAX, text, is_typed: false }
    }
}

impl<'a> Cell<'a> {
    #[cold]
    pub(crate) fn says(self, message: impl Into<String>, remedy: impl Into<String>) -> Diagnostic {
        let found = self.context.origin.says(message, remedy).on_line(self.line).about(self.text);
        match self.context.headers.get(self.column as usize) {
            Some(header) if !header.is_empty() && self.context.column_lines.is_empty() => {
                found.in_column(header)
            }
            _ => found,
        }
    }

    /// The cell without the apostrophe that keeps a spreadsheet from running it.
    #[inline(always)]
    pub(crate) fn unguarded(self) -> Self {
        Self { text: cell_to_name(self.text), ..self }
    }

    /// Whether the cell is blank, or says in a usual way that it has no value.
    pub(crate) fn is_missing(self) -> bool {
        means_blank(self.text)
    }

    pub(crate) fn new_name(self) -> Checked<&'a str> {
        Err(Box::new(match self.text {
            "" => self.says("is blank", "Give a name or an id on every row."),
            name if name.len() > MAX_NAME => self
                .says(format!("is longer than {MAX_NAME} bytes"), "Use a shorter name or an id."),
            name if is_plain_name(name) => return Ok(name),
            _ => self.says("has a control character", "Remove it from the name."),
        }))
    }

    #[inline(always)]
    pub(crate) fn capacity(self) -> Checked<u32> {
        let remedy = "Give the number of seats, such as 30 or 0.";
        small_number(self.text).map_or_else(|| self.whole_decimal(remedy), Ok)
    }

    pub(crate) fn reserve(self) -> Checked<u32> {
        let remedy = "Give a number of seats, and not a share. A blank means 0.";
        match self.is_missing() && !self.text.eq_ignore_ascii_case("nan") {
            true => Ok(0),
            false => self.whole_decimal(remedy),
        }
    }

    #[inline(always)]
    pub(crate) fn rank(self) -> Checked<u32> {
        small_number(self.text).map_or_else(|| self.rank_in_words(), Ok)
    }

    pub(super) fn may_mean_thousands(self) -> Diagnostic {
        self.says("may or may not mean thousands", SETTLE_MARK)
    }

    /// Also `2nd` and `Second choice`, as forms write ranks.
    fn rank_in_words(self) -> Checked<u32> {
        let remedy = "Number each student's choices 1, 2, 3 and so on. If higher is better, give \
            --column rating=HEADER, or for a matrix --cells applications=score.";
        self.whole_decimal(remedy).or_else(|problem| {
            let is_words = self.text.chars().all(|c| c.is_ascii_alphanumeric() || c == ' ');
            choice_number(self.text).filter(|_| is_words).map(|(rank, _)| rank).ok_or(problem)
        })
    }

    fn reading(self) -> Result<Reading, ParseDecimalError> {
        match self.is_typed {
            true => Ok(Reading { value: self.text.parse()?, doubt: None }),
            false => self.context.numbers.read(self.text),
        }
    }

    /// Forms such as `3.0` and `1e+05`, which data frames write for whole numbers.
    fn whole_decimal(self, remedy: &str) -> Checked<u32> {
        let reading = self.reading().ok();
        if reading.as_ref().is_some_and(|reading| reading.doubt.is_some()) {
            return Err(self.may_mean_thousands().into());
        }
        let number = reading.map(|reading| reading.value);
        let message = match (number, number.and_then(Decimal::to_u32)) {
            (_, Some(whole)) => return Ok(whole),
            (Some(number), _) if number > u32::MAX.into() => "is above 4294967295",
            _ if self.text.is_empty() => "is blank",
            _ => "is not a whole number, 0 or more",
        };
        Err(self.says(message, remedy).into())
    }

    /// The number that it seems to be, for telling a table's shape. The table's style learns nothing.
    pub(crate) fn seeming_number(self) -> Option<Decimal> {
        let any = || Some(NumberStyle::default().read(self.text).ok()?.value);
        small_number(self.text).map(Decimal::from).or_else(any)
    }

    /// The same, or else the rank that it has in words.
    pub(crate) fn seeming_rank(self) -> Option<Decimal> {
        self.seeming_number().or_else(|| Some(choice_number(self.text)?.0.into()))
    }

    pub(crate) fn is_number(self) -> bool {
        self.seeming_number().is_some()
    }

    /// A number, or `None` where the cell has no value.
    pub(super) fn number(self) -> Checked<Option<Reading>> {
        match self.reading() {
            Ok(reading) => Ok(Some(reading)),
            // NaN is as likely to be a failed calculation as a blank.
            Err(_) if self.is_missing() && !self.text.eq_ignore_ascii_case("nan") => Ok(None),
            Err(error) => {
                let remedy = "Write a number such as 2 or 87.5, or leave the cell blank.";
                Err(self.says(error.to_string(), remedy).into())
            }
        }
    }

    /// Yes or no, or `None` where the cell has no value.
    pub(crate) fn consent(self) -> Checked<Option<bool>> {
        match yes_or_no(self.text).or_else(|| yes_or_no(&folded(self.text))) {
            None if !self.is_missing() => {
                Err(self.says("is neither yes nor no", "Write yes or no. A blank means no.").into())
            }
            answer => Ok(answer),
        }
    }
}

fn yes_or_no(word: &str) -> Option<bool> {
    match word {
        "yes" | "y" | "true" | "t" | "1" | "1.0" | "1,0" | "sí" | "si" | "ja" | "oui" | "wahr"
        | "vrai" | "verdadero" => Some(true),
        "no" | "n" | "false" | "f" | "0" | "0.0" | "0,0" | "nein" | "non" | "falsch" | "faux"
        | "falso" => Some(false),
        _ => None,
    }
}

/// The usual case, one to nine digits, which cannot overflow.
#[inline]
fn small_number(text: &str) -> Option<u32> {
    if !(1..=9).contains(&text.len()) {
        return None;
    }
    text.bytes()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| sum * 10 + u32::from(byte - b'0')))
}
