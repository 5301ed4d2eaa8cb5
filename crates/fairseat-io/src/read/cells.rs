//! A cell's text to its value. What is not plainly one value is an error, never a guess.

use fairseat::{Decimal, ParseDecimalError};

use super::{
    headers::choice_number,
    numbers::{NumberStyle, Reading},
};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin},
    text::{MAX_NAME, cell_to_name, is_plain_name, means_blank},
};

/// What all cells of a table or file share.
pub(super) struct Context {
    pub(super) origin: Origin,
    pub(super) numbers: NumberStyle,
    /// A table's, and otherwise none.
    pub(super) headers: Vec<String>,
}

/// A value, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub(super) context: &'a Context,
    pub(super) line: u64,
    /// Its position among the context's headers, or any other where there is no column.
    pub(super) column: u32,
    pub(super) text: &'a str,
    /// Whether a workbook stored it as a number, so that its point is a decimal point.
    pub(super) is_typed: bool,
}

const SETTLE_MARK: &str =
    "Write it without that mark, or name the decimal one with --decimal point or --decimal comma.";

impl Context {
    /// A value that stands in no column.
    pub(super) fn cell<'a>(&'a self, line: u64, text: &'a str) -> Cell<'a> {
        Cell { context: self, line, column: u32::MAX, text, is_typed: false }
    }
}

impl<'a> Cell<'a> {
    #[cold]
    pub(super) fn says(self, message: impl Into<String>, remedy: impl Into<String>) -> Diagnostic {
        let found = self.context.origin.says(message, remedy).on_line(self.line).about(self.text);
        match self.context.headers.get(self.column as usize) {
            Some(header) if !header.is_empty() => found.in_column(header),
            _ => found,
        }
    }

    /// The cell without the apostrophe that keeps a spreadsheet from running it.
    #[inline(always)]
    pub(super) fn unguarded(self) -> Self {
        Self { text: cell_to_name(self.text), ..self }
    }

    /// Whether the cell is blank, or says in a usual way that it has no value.
    pub(super) fn is_missing(self) -> bool {
        means_blank(self.text)
    }

    pub(super) fn new_name(self) -> Checked<&'a str> {
        Err(Box::new(match self.text {
            "" => self.says("is blank", "Give a name or an id on every row."),
            name if name.len() > MAX_NAME => self
                .says(format!("is longer than {MAX_NAME} bytes"), "Use a shorter name or an id."),
            name if is_plain_name(name) => return Ok(name),
            _ => self.says("has a control character", "Remove it from the name."),
        }))
    }

    #[inline(always)]
    pub(super) fn capacity(self) -> Checked<u32> {
        let remedy = "Give the number of seats, such as 30 or 0.";
        small_number(self.text).map_or_else(|| self.whole_decimal(remedy), Ok)
    }

    pub(super) fn reserve(self) -> Checked<u32> {
        let remedy = "Give a number of seats, and not a share. A blank means 0.";
        match self.is_missing() && !self.text.eq_ignore_ascii_case("nan") {
            true => Ok(0),
            false => self.whole_decimal(remedy),
        }
    }

    #[inline(always)]
    pub(super) fn rank(self) -> Checked<u32> {
        small_number(self.text).map_or_else(|| self.rank_in_words(), Ok)
    }

    /// Also `2nd` and `Second choice`, as forms write ranks.
    fn rank_in_words(self) -> Checked<u32> {
        self.whole_decimal("Number each student's choices 1, 2, 3 and so on.").or_else(|problem| {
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
            return Err(self.says("may or may not mean thousands", SETTLE_MARK).into());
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

    /// A number, or `None` where the cell has no value.
    #[inline(always)]
    pub(super) fn number(self) -> Checked<Option<Decimal>> {
        match small_number(self.text) {
            Some(number) => Ok(Some(number.into())),
            None if self.text.is_empty() => Ok(None),
            None => self.any_number(),
        }
    }

    fn any_number(self) -> Checked<Option<Decimal>> {
        let style = &self.context.numbers;
        match self.reading() {
            Ok(reading) => {
                if let Some(mark) = reading.doubt {
                    style.note_doubt(mark, || {
                        self.says("may or may not mean thousands", SETTLE_MARK)
                    });
                }
                Ok(Some(reading.value))
            }
            // NaN is as likely to be a failed calculation as a blank.
            Err(_) if self.is_missing() && !self.text.eq_ignore_ascii_case("nan") => Ok(None),
            Err(error) => {
                let remedy = "Write a number such as 2 or 87.5, or leave the cell blank.";
                Err(self.says(error.to_string(), remedy).into())
            }
        }
    }

    /// Yes or no, or `None` where the cell has no value.
    pub(super) fn consent(self) -> Checked<Option<bool>> {
        match yes_or_no(self.text).or_else(|| yes_or_no(&super::names::folded(self.text))) {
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
pub(super) fn small_number(text: &str) -> Option<u32> {
    if !(1..=9).contains(&text.len()) {
        return None;
    }
    text.bytes()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| sum * 10 + u32::from(byte - b'0')))
}
