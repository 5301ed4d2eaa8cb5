//! A cell's text to its value. What is not plainly one value is an error, never a guess.

use fairseat::Decimal;

use super::table::{Column, Row};
use crate::{
    diagnostic::Checked,
    text::{cell_to_name, is_plain_name},
};

/// "1.000" is one in some countries, and a thousand in others.
const THOUSAND: &str = ".000";

impl<'a> Row<'a> {
    /// A name, to look up among those that [`Self::new_name`] has passed.
    #[inline]
    pub(super) fn name(&self, column: Column) -> &'a str {
        cell_to_name(self.text(column))
    }

    pub(super) fn new_name(&self, column: Column) -> Checked<&'a str> {
        match self.name(column) {
            "" => Err(self.problem(column, "is blank", "Give a name or an id on every row.")),
            name if is_plain_name(name) => Ok(name),
            _ => Err(self.problem(column, "has a control character", "Remove it from the name.")),
        }
    }

    #[inline(always)]
    pub(super) fn whole_number(&self, column: Column, remedy: &str) -> Checked<u32> {
        small_number(self.text(column)).map_or_else(|| self.whole_decimal(column, remedy), Ok)
    }

    /// Forms such as `3.0` and `1e+05`, which data frames write for whole numbers.
    fn whole_decimal(&self, column: Column, remedy: &str) -> Checked<u32> {
        let text = self.text(column);
        let (number, ambiguous) = (text.parse::<Decimal>().ok(), text.ends_with(THOUSAND));
        let message = match (number, number.and_then(Decimal::to_u32)) {
            (_, Some(whole)) if !ambiguous => return Ok(whole),
            (_, Some(1..)) => "may or may not mean thousands",
            (Some(number), _) if number > u32::MAX.into() => "is above 4294967295",
            _ if text.is_empty() => "is blank",
            _ => "is not a whole number, 0 or more, written without separators",
        };
        Err(self.problem(column, message, remedy))
    }

    /// A number, or `None` where the cell is blank or there is no such column.
    #[inline(always)]
    pub(super) fn number(&self, column: Option<Column>) -> Checked<Option<Decimal>> {
        let Some(column) = column else { return Ok(None) };
        match self.text(column) {
            "" => Ok(None),
            text => match small_number(text) {
                Some(number) => Ok(Some(number.into())),
                None => text.parse().map(Some).map_err(|error| {
                    let remedy = "Write a number such as 2 or 87.5, or leave the cell blank.";
                    self.problem(column, &format!("{error}"), remedy)
                }),
            },
        }
    }

    pub(super) fn consent(&self, column: Option<Column>) -> Checked<bool> {
        let Some(column) = column else { return Ok(false) };
        let text = self.text(column);
        yes_or_no(text).or_else(|| yes_or_no(&text.to_lowercase())).ok_or_else(|| {
            self.problem(column, "is neither yes nor no", "Write yes or no. A blank means no.")
        })
    }
}

fn yes_or_no(word: &str) -> Option<bool> {
    match word {
        "yes" | "y" | "true" | "1" | "1.0" | "sí" | "si" | "ja" | "oui" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" | "nein" | "non" | "" => Some(false),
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
