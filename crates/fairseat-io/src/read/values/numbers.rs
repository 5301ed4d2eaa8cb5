//! Numbers as people write them: with either decimal mark, and perhaps with thousands grouped.
//!
//! Only a form such as `1,234` or `1.234` can mean two things. It is read as a fraction, and that
//! stands if the table's other numbers show this mark, and only this, to be the decimal one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fairseat::{Decimal, ParseDecimalError};
use unicode_normalization::UnicodeNormalization;

use crate::read::options::DecimalMark;

const MARKS: [char; 2] = ['.', ','];

/// How one table writes its numbers. Each array has the point's entry, and then the comma's.
#[derive(Default)]
pub(crate) struct NumberStyle {
    told: Option<DecimalMark>,
    /// Whether a point is the decimal mark unless a number shows otherwise. Semicolons between
    /// cells suggest a country where it is not.
    point_is_usual: bool,
    shown_decimal: [AtomicBool; 2],
}

/// A copy has seen no numbers.
impl Clone for NumberStyle {
    fn clone(&self) -> Self {
        Self::new(self.told, self.point_is_usual)
    }
}

pub(crate) struct Reading {
    pub(crate) value: Decimal,
    /// The mark that may also have meant thousands.
    pub(crate) doubt: Option<usize>,
}

impl NumberStyle {
    pub(crate) fn new(told: Option<DecimalMark>, point_is_usual: bool) -> Self {
        Self { told, point_is_usual, ..Self::default() }
    }

    pub(crate) fn read(&self, text: &str) -> Result<Reading, ParseDecimalError> {
        let plain: String;
        let text = match text.is_ascii() {
            true => text,
            false => {
                // Only widths are folded: NFKC would also turn 10² into 102.
                let is_folded = |c: char| c.is_whitespace() || ('！'..='～').contains(&c);
                let fold = |c: char| if is_folded(c) { c.nfkc().next().unwrap_or(c) } else { c };
                plain =
                    text.chars().map(fold).collect::<String>().replace('−', "-").replace('’', "'");
                &plain
            }
        };
        let last = text.rfind(MARKS).map(|at| usize::from(text.as_bytes()[at] == b','));
        let mark = match (self.told, last) {
            (Some(told), _) => usize::from(told == DecimalMark::Comma),
            (None, Some(last)) if text.matches(MARKS[last]).count() > 1 => 1 - last,
            (None, last) => last.unwrap_or(0),
        };
        let (whole, fraction) = text.split_once(MARKS[mark]).unwrap_or((text, ""));
        let is_grouping = |character| character == MARKS[1 - mark] || " '".contains(character);
        let value = match whole.contains(is_grouping) {
            false if mark == 0 => text.parse()?,
            true if !is_grouped(whole.split(is_grouping)) => {
                return Err(ParseDecimalError::NotANumber);
            }
            _ if whole.len() == text.len() => whole.replace(is_grouping, "").parse()?,
            _ => format!("{}.{fraction}", whole.replace(is_grouping, "")).parse()?,
        };
        let is_doubtful = is_grouped([whole, fraction].into_iter());
        Ok(Reading { value, doubt: last.and_then(|_| self.weigh(mark, is_doubtful)) })
    }

    /// The entry of a number's only mark, unless the user has said that the other is the decimal one.
    #[inline(always)]
    pub(super) fn as_decimal_mark(&self, mark: u8) -> Option<usize> {
        let is_comma = mark == b',';
        self.told
            .is_none_or(|told| (told == DecimalMark::Comma) == is_comma)
            .then_some(is_comma.into())
    }

    /// Notes that a number was read with this decimal mark, and gives it back if it stays in doubt.
    #[inline(always)]
    pub(super) fn weigh(&self, mark: usize, may_be_thousands: bool) -> Option<usize> {
        let is_doubtful = self.told.is_none() & may_be_thousands;
        if !self.shown_decimal[mark].load(Relaxed) && !is_doubtful {
            self.shown_decimal[mark].store(true, Relaxed);
        }
        is_doubtful.then_some(mark)
    }

    /// For each mark, whether the whole table shows it to be the decimal one.
    pub(crate) fn settled_marks(&self) -> [bool; 2] {
        let [point, comma] = [0, 1].map(|mark| self.shown_decimal[mark].load(Relaxed));
        [(point || self.point_is_usual) && !comma, comma && !point]
    }
}

/// Whether digits may be a group of thousands, given the first and how many stand before and after it.
#[inline(always)]
pub(super) fn may_be_thousands(first: u8, before: usize, after: usize) -> bool {
    (1..=3).contains(&before) & (first != b'0') & (after == 3)
}

/// Whether the pieces are one to three digits that do not start with 0, and then three each.
fn is_grouped<'a>(mut pieces: impl Iterator<Item = &'a str>) -> bool {
    let digits = |piece: &str| piece.bytes().all(|byte| byte.is_ascii_digit());
    let first = pieces.next().unwrap_or_default();
    let first = first.strip_prefix(['+', '-']).unwrap_or(first);
    let start = first.bytes().next().unwrap_or_default();
    digits(first)
        && pieces.all(|piece| digits(piece) && may_be_thousands(start, first.len(), piece.len()))
}
