//! A strip of cells to values, on any thread.
//!
//! [`Cell`] says what each value is, and words what is wrong with one. Here its usual cases are only
//! taken a word at a time.

use fairseat::{Decimal, NumberColumn};

use super::{
    cells::Cell,
    dates::DateStyle,
    numbers::{Reading, may_be_thousands},
    rows::{Rows, Strip},
    swar::{digits, digits_around_mark, first_mark, short, word},
};
use crate::{
    diagnostic::{Checked, Diagnostic, MAX_PROBLEMS},
    read::batch::Span,
};

/// What there is to say of a batch. Its lines may not be known yet, and are then counted from 0.
#[derive(Default)]
pub(crate) struct Remarks {
    pub(crate) problems: Vec<Diagnostic>,
    /// Each with the kind under which it is tallied.
    pub(crate) warnings: Vec<(&'static str, Diagnostic)>,
    /// The first number in which a point, and a comma, may also mean thousands.
    pub(crate) doubts: [Option<Diagnostic>; 2],
}

impl Remarks {
    #[inline]
    pub(crate) fn keep<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|problem| self.add(*problem)).ok()
    }

    /// Only those on the first lines are kept.
    #[cold]
    pub(crate) fn add(&mut self, problem: Diagnostic) {
        let at = self.problems.partition_point(|earlier| earlier.line <= problem.line);
        self.problems.insert(at, problem);
        self.problems.truncate(MAX_PROBLEMS);
    }

    #[inline(always)]
    fn note_doubt<'a>(&mut self, mark: usize, cell: impl FnOnce() -> Cell<'a>) {
        if self.doubts[mark].is_none() {
            self.doubts[mark] = Some(cell().may_mean_thousands());
        }
    }

    pub(crate) fn move_down(&mut self, lines: u64) {
        let warnings = self.warnings.iter_mut().map(|(_, warning)| warning);
        let all = self.problems.iter_mut().chain(warnings).chain(self.doubts.iter_mut().flatten());
        all.flat_map(|remark| &mut remark.line).for_each(|line| *line += lines);
    }
}

/// How a column of numbers is written.
#[derive(Clone, Default)]
pub(crate) enum Notation {
    #[default]
    Numbers,
    /// Numbers in a matrix, where NaN is the usual way to write a blank.
    Matrix,
    Dates(DateStyle),
}

/// The cell's number, if it has one to eight digits and nothing else.
#[inline(always)]
fn whole(bytes: &[u8], cell: &Span) -> Option<u32> {
    let length = cell.len();
    (1..=8).contains(&length).then(|| digits(word(bytes, cell.start as usize), length))?
}

/// A number with one mark among its digits.
struct Marked {
    is_negative: bool,
    units: u64,
    /// The digits after the mark.
    places: u32,
    mark: u8,
    may_be_thousands: bool,
}

/// The cell's number, if it has at most a minus sign, one to seven digits, a mark and one to eight more.
#[inline(always)]
fn marked(bytes: &[u8], cell: &Span) -> Option<Marked> {
    let is_negative = bytes.get(cell.start as usize) == Some(&b'-');
    let start = cell.start + u32::from(is_negative);
    let (first, length) = (word(bytes, start as usize), cell.end.saturating_sub(start) as usize);
    let before = first_mark(first).filter(|&at| at > 0 && at + 1 < length)?;
    let places = length - before - 1;
    let units = match length <= 8 {
        true => digits_around_mark(first, length, before)?.into(),
        false => {
            let fraction = whole(bytes, &(cell.end - places as u32..cell.end))?;
            u64::from(digits(first, before)?) * 10_u64.pow(places as u32) + u64::from(fraction)
        }
    };
    let (mark, may_be_thousands) =
        ((first >> (8 * before)) as u8, may_be_thousands(first as u8, before, places));
    Some(Marked { is_negative, units, places: places as u32, mark, may_be_thousands })
}

/// A cell without a rank is a problem, and gives 0. So does a blank one, but if it `may_be_blank` that
/// is no problem.
#[inline(never)]
pub(crate) fn ranks(
    rows: Rows<'_>,
    (strip, may_be_blank): (&Strip, bool),
    ranks: &mut Vec<u32>,
    remarks: &mut Remarks,
) {
    #[cold]
    fn with_care(cell: Cell<'_>, may_be_blank: bool, remarks: &mut Remarks) -> u32 {
        if may_be_blank && cell.is_missing() { 0 } else { remarks.keep(cell.rank()).unwrap_or(0) }
    }
    let bytes = rows.bytes();
    ranks.clear();
    ranks.extend(strip.spans.iter().enumerate().map(|(at, span)| {
        whole(bytes, span).unwrap_or_else(|| with_care(rows.cell(strip, at), may_be_blank, remarks))
    }));
}

#[inline(never)]
pub(crate) fn numbers(
    rows: Rows<'_>,
    (strip, notation): (&Strip, &Notation),
    numbers: &mut NumberColumn,
    remarks: &mut Remarks,
) {
    if let Notation::Dates(style) = notation {
        numbers.clear();
        for at in 0..strip.len() {
            let date = remarks.keep(style.read(rows.cell(strip, at))).flatten();
            date.into_iter().for_each(|date| numbers.put(at, date));
        }
        return;
    }
    let (bytes, style) = (rows.bytes(), &rows.context.numbers);
    let is_text = rows.batch.typed.is_empty();
    let wholes = strip.spans.iter().map_while(|span| whole(bytes, span));
    for at in numbers.set_whole(wholes)..strip.len() {
        let span = &strip.spans[at];
        if let Some(Marked { is_negative, units, places, mark, may_be_thousands }) =
            marked(bytes, span)
            && (is_text || !rows.cell(strip, at).is_typed)
            && let Some(mark) = style.as_decimal_mark(mark)
        {
            match u32::try_from(units) {
                _ if is_negative => numbers.put(at, Decimal::from_units(units, places).negated()),
                Ok(units) if span.len() <= 8 => numbers.put_units(at, units, places),
                _ => numbers.put(at, Decimal::from_units(units, places)),
            }
            if let Some(mark) = style.weigh(mark, may_be_thousands) {
                remarks.note_doubt(mark, || rows.cell(strip, at));
            }
        } else if let Some(number) = whole(bytes, span) {
            numbers.put_units(at, number, 0);
        } else if !span.is_empty() {
            let cell = rows.cell(strip, at);
            if matches!(notation, Notation::Matrix) && cell.is_missing() {
                continue;
            }
            if let Some(Reading { value, doubt }) = remarks.keep(cell.number()).flatten() {
                numbers.put(at, value);
                doubt.into_iter().for_each(|mark| remarks.note_doubt(mark, || cell));
            }
        }
    }
}

/// Yes, no, or `None` for a cell without an answer.
#[inline(never)]
pub(crate) fn answers(
    rows: Rows<'_>,
    strip: &Strip,
    answers: &mut Vec<Option<bool>>,
    remarks: &mut Remarks,
) {
    // A column has few spellings, and each is read once.
    let mut known = Vec::<(u64, Option<bool>)>::new();
    answers.clear();
    answers.extend(strip.spans.iter().enumerate().map(|(at, span)| {
        let key = short(rows.bytes(), span);
        if let Some(&(_, answer)) = known.iter().find(|known| Some(known.0) == key) {
            return answer;
        }
        let answer = remarks.keep(rows.cell(strip, at).consent())?;
        known.extend(key.filter(|_| known.len() < 8).map(|key| (key, answer)));
        answer
    }));
}

/// Keeps only the first cell of each run of equal ones, and gives the rows at which the runs start.
#[inline(never)]
pub(crate) fn keep_runs(rows: Rows<'_>, strip: &mut Strip, starts: &mut Vec<u32>) {
    let (column, spans, mut last) = (strip.place(0).1, &mut strip.spans, None);
    starts.clear();
    for (row, span) in spans.iter().enumerate() {
        let key = short(rows.bytes(), span);
        let is_same = match std::mem::replace(&mut last, key) {
            above @ Some(_) => above == key,
            None => row > 0 && rows.bytes_of(span) == rows.bytes_of(&spans[row - 1]),
        };
        if !is_same {
            starts.push(row as u32);
        }
    }
    for (run, &row) in starts.iter().enumerate() {
        spans[run] = spans[row as usize].clone();
    }
    spans.truncate(starts.len());
    strip.places.extend(starts.iter().map(|&row| [row, column.0 as u32]));
}
