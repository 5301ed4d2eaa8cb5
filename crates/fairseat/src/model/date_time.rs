//! A day, or a moment of one, for the facts and conditions of a policy.

use std::fmt;

use super::decimal::Decimal;

/// A date with a time of day, in no particular zone. An earlier one is the lesser.
///
/// ```
/// use fairseat::DateTime;
///
/// let day = DateTime::new(2027, 1, 15).expect("that day exists");
/// assert!(Some(day) < day.at(14, 5, 0));
/// assert_eq!(day.to_string(), "2027-01-15");
/// assert_eq!(DateTime::new(2027, 2, 29), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(Decimal);

impl DateTime {
    /// The start of that day, if it exists and its year is from 0 to 9999.
    pub fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let days = match month {
            2 => 28 + u32::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        let exists = year <= 9999 && (1..=12).contains(&month) && (1..=days).contains(&day);
        exists.then(|| Self((u64::from((year * 100 + month) * 100 + day) * 1_000_000).into()))
    }

    /// That time of the same day, if it exists.
    pub fn at(self, hour: u32, minute: u32, second: u32) -> Option<Self> {
        let (coefficient, exponent) = self.0.parts();
        let day =
            coefficient.checked_div(10_i128.checked_pow(u32::try_from(6 - exponent).ok()?)?)?;
        let time = (hour < 24 && minute < 60 && second < 60)
            .then(|| (hour * 100 + minute) * 100 + second)?;
        Some(Self((u64::try_from(day).ok()?.checked_mul(1_000_000)? + u64::from(time)).into()))
    }

    /// Takes the number `YYYYMMDDhhmmss.fff`, which orders as the moments do.
    #[doc(hidden)]
    pub fn from_number(number: Decimal) -> Self {
        Self(number)
    }

    /// Undoes [`Self::from_number`].
    #[doc(hidden)]
    pub fn to_number(self) -> Decimal {
        self.0
    }
}

/// As ISO 8601 has it. The start of a day is the date alone.
impl fmt::Display for DateTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.0.to_string();
        let (whole, fraction) = number.split_at(number.find('.').unwrap_or(number.len()));
        let digits = format!("{whole:0>14}");
        let (year, rest) = digits.split_at(digits.len() - 10);
        let part = |at: usize| &rest[2 * at..2 * at + 2];
        write!(formatter, "{year}-{}-{}", part(0), part(1))?;
        match rest.ends_with("000000") && fraction.is_empty() {
            true => Ok(()),
            false => write!(formatter, "T{}:{}:{}{fraction}", part(2), part(3), part(4)),
        }
    }
}

impl fmt::Debug for DateTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
