//! Numbers as people write them: with either decimal mark, and perhaps with thousands grouped.
//!
//! Only a form such as `1,234` or `1.234` can mean two things. It is read as a fraction, and that
//! stands if the table's other numbers show this mark, and only this, to be the decimal one.

use std::sync::{
    OnceLock,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use fairseat::{Decimal, ParseDecimalError};
use unicode_normalization::UnicodeNormalization;

use super::DecimalMark;
use crate::Diagnostic;

const MARKS: [char; 2] = ['.', ','];

/// How one table writes its numbers. Each array has the point's entry, and then the comma's.
#[derive(Default)]
pub(super) struct NumberStyle {
    told: Option<DecimalMark>,
    /// Whether a point is the decimal mark unless a number shows otherwise. Semicolons between
    /// cells suggest a country where it is not.
    point_is_usual: bool,
    shown_decimal: [AtomicBool; 2],
    first_doubt: [OnceLock<Diagnostic>; 2],
}

pub(super) struct Reading {
    pub(super) value: Decimal,
    /// The mark that may also have meant thousands.
    pub(super) doubt: Option<usize>,
}

impl NumberStyle {
    pub(super) fn new(told: Option<DecimalMark>, point_is_usual: bool) -> Self {
        Self { told, point_is_usual, ..Self::default() }
    }

    pub(super) fn read(&self, text: &str) -> Result<Reading, ParseDecimalError> {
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
        let is_doubtful =
            self.told.is_none() && last.is_some() && is_grouped([whole, fraction].into_iter());
        if last.is_some() && !is_doubtful {
            self.shown_decimal[mark].store(true, Relaxed);
        }
        Ok(Reading { value, doubt: is_doubtful.then_some(mark) })
    }

    pub(super) fn note_doubt(&self, mark: usize, problem: impl FnOnce() -> Diagnostic) {
        self.first_doubt[mark].get_or_init(problem);
    }

    /// The first number of each kind that the whole table leaves in doubt.
    pub(super) fn open_doubts(&self) -> impl Iterator<Item = Diagnostic> {
        let [point, comma] = [0, 1].map(|mark| self.shown_decimal[mark].load(Relaxed));
        let is_settled = [(point || self.point_is_usual) && !comma, comma && !point];
        let doubts = self.first_doubt.iter().zip(is_settled).filter(|(_, settled)| !settled);
        doubts.filter_map(|(doubt, _)| doubt.get().cloned())
    }
}

/// Whether the pieces are one to three digits that do not start with 0, and then three each.
fn is_grouped<'a>(mut pieces: impl Iterator<Item = &'a str>) -> bool {
    let digits = |piece: &str| piece.bytes().all(|byte| byte.is_ascii_digit());
    let first = pieces.next().unwrap_or_default();
    let first = first.strip_prefix(['+', '-']).unwrap_or(first);
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && pieces.all(|piece| piece.len() == 3 && digits(piece))
}
