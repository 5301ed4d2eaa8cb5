//! Dates and times as people and forms write them, as the numbers `YYYYMMDDhhmmss.fff`, which order as
//! they do. Times with an offset are moved to UTC.
//!
//! A date that ends with its year can have the day or the month first. The whole column must show
//! which, or else the user must say it.

use chrono::{Datelike, NaiveDate, TimeDelta, Timelike};
use fairseat::Decimal;

use super::cells::Cell;
use crate::{
    diagnostic::{Checked, quoted},
    read::options::DateOrder,
};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SETTLE: &str =
    "Give --dates day-first or --dates month-first, or write the dates as 2027-03-19.";

#[derive(Clone, Debug, Default, PartialEq)]
enum Zone {
    #[default]
    None,
    /// Minutes ahead of UTC.
    Offset(i64),
    /// Such as `EST`. It means different things in different countries, so all must have the same.
    Named(String),
}

/// A date as it is written.
struct Written {
    year: u32,
    /// The month and the day, or the other way round if the order `is_open`.
    pair: [u32; 2],
    is_open: bool,
    has_short_year: bool,
    /// Hours, minutes and seconds, and then nanoseconds.
    time: ([u32; 3], u32),
    zone: Zone,
}

/// How one column writes its dates.
#[derive(Clone, Default)]
pub(crate) struct DateStyle {
    order: Option<DateOrder>,
    /// That of its first date.
    zone: Zone,
}

pub(crate) fn is_date(text: &str) -> bool {
    written(text).is_some()
}

impl DateStyle {
    /// The style that all of a column's cells show.
    pub(crate) fn of<'a>(
        cells: impl Iterator<Item = Cell<'a>>,
        told: Option<DateOrder>,
    ) -> Checked<Self> {
        let (mut zone, mut shown, mut doubtful) = (None, [None; 2], None);
        for (cell, date) in cells.filter_map(|cell| Some((cell, written(cell.text)?))) {
            zone.get_or_insert(date.zone);
            if told.is_some() {
                break;
            } else if date.is_open && date.has_short_year {
                let message = "has a year of two digits, so its parts could be in any order";
                return Err(cell.says(message, SETTLE).into());
            } else if date.is_open && date.pair[0] != date.pair[1] {
                let first = date.pair.iter().position(|&part| part > 12);
                first.map_or(&mut doubtful, |day| &mut shown[day]).get_or_insert(cell);
            }
        }
        let order = match (shown, doubtful) {
            ([Some(day), Some(month)], _) => {
                let (other, line) = (quoted(month.text), month.line);
                let message = format!("has the day first, but {other} on line {line} the month");
                return Err(day.says(message, "Write all dates alike, such as 2027-03-19.").into());
            }
            ([Some(_), None], _) => Some(DateOrder::DayFirst),
            ([None, Some(_)], _) => Some(DateOrder::MonthFirst),
            (_, Some(cell)) => {
                return Err(cell.says("could have the day or the month first", SETTLE).into());
            }
            _ => told,
        };
        Ok(Self { order, zone: zone.unwrap_or_default() })
    }

    /// The cell's date, or `None` where it has no value.
    pub(crate) fn read(&self, cell: Cell<'_>) -> Checked<Option<Decimal>> {
        if cell.is_missing() || cell.text == "NaT" {
            return Ok(None);
        }
        let bad = |message| {
            let remedy =
                "Write a date such as 2027-03-19 or 2027-03-19 14:05, or leave the cell blank.";
            Box::new(cell.says(message, remedy))
        };
        let date = written(cell.text).ok_or_else(|| bad("is not a date"))?;
        let ahead = match (&date.zone, &self.zone) {
            (Zone::Offset(minutes), Zone::Offset(_)) => *minutes,
            (own, first) if own == first => 0,
            _ => {
                let message = "cannot be compared with the column's first date, for its time zone";
                let remedy = "Give every date an offset such as +01:00, or give none a zone.";
                return Err(cell.says(message, remedy).into());
            }
        };
        let ([mut month, mut day], ([hour, minute, second], nanos)) = (date.pair, date.time);
        if date.is_open && self.order == Some(DateOrder::DayFirst) {
            (month, day) = (day, month);
        }
        let moment = NaiveDate::from_ymd_opt(date.year as i32, month, day)
            .and_then(|day| day.and_hms_opt(hour, minute, second))
            .and_then(|local| local.checked_sub_signed(TimeDelta::minutes(ahead)))
            .ok_or_else(|| bad("is a day or a time that does not exist"))?;
        let parts = [moment.month(), moment.day(), moment.hour(), moment.minute(), moment.second()];
        let whole = parts
            .into_iter()
            .fold(i64::from(moment.year()), |whole, part| 100 * whole + i64::from(part));
        let digits = format!("{whole}.{nanos:09}");
        digits.parse().map(Some).map_err(|_| bad("is not a date"))
    }
}

fn written(text: &str) -> Option<Written> {
    let text = (text.len() <= 80).then(|| text.to_lowercase())?;
    let hours = |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (day, time) = text.split_at(text.find(':').map_or(text.len(), hours));
    let (time, zone) = if time.is_empty() { Default::default() } else { time_of_day(time)? };

    let kind = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
    let words = day.as_bytes().chunk_by(|a, b| kind(a) == kind(b));
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in words.filter(|word| word[0].is_ascii_alphanumeric()) {
        let word = str::from_utf8(word).ok()?;
        let is_short_for = |whole: &&str| word.len() >= 3 && whole.starts_with(word);
        match (word.parse::<u32>(), MONTHS.iter().position(is_short_for)) {
            (Ok(number), _) => numbers.push((number, word.len())),
            (_, Some(at)) if month.is_none() => month = Some(at as u32 + 1),
            _ if ["t", "at", "of", "st", "nd", "rd", "th"].contains(&word) => {}
            _ => _ = WEEKDAYS.into_iter().find(is_short_for)?,
        }
    }
    let ((year, digits), pair, is_open) = match (&numbers[..], month) {
        (&[year @ (_, 4), (month, 1..=2), (day, 1..=2)], None) => (year, [month, day], false),
        (&[(first, 1..=2), (second, 1..=2), year @ (_, 2 | 4)], None) => {
            (year, [first, second], true)
        }
        (&[year @ (_, 4), (day, 1..=2)] | &[(day, 1..=2), year @ (_, 2 | 4)], Some(month)) => {
            (year, [month, day], false)
        }
        _ => return None,
    };
    let century = if digits == 4 {
        0
    } else if year < 50 {
        2000
    } else {
        1900
    };
    Some(Written { year: year + century, pair, is_open, has_short_year: digits == 2, time, zone })
}

/// Takes a text such as `9:02`, `09:02:00.25z` or `9:02:00 pm gmt+1`.
fn time_of_day(text: &str) -> Option<(([u32; 3], u32), Zone)> {
    let is_clock = |c: char| c.is_ascii_digit() || ":.,".contains(c);
    let (clock, rest) = text.split_at(text.len() - text.trim_start_matches(is_clock).len());
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let parts: Vec<u32> = clock.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [mut hour, minute, second] = match parts[..] {
        [hour, minute] if fraction == "0" => [hour, minute, 0],
        _ => parts.try_into().ok()?,
    };
    let nanos = format!("{fraction:0<9}").parse().ok().filter(|_| fraction.len() <= 9)?;

    let rest = rest.replace(|c: char| c.is_whitespace() || c == '.', "");
    let half = ["am", "pm"].iter().position(|half| rest.starts_with(half));
    if let Some(half) = half {
        hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as u32)?;
    }
    Some((([hour, minute, second], nanos), zone(&rest[half.map_or(0, |_| 2)..])?))
}

fn zone(text: &str) -> Option<Zone> {
    let offset =
        ["utc", "gmt", "z"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    let Some(size) = offset.strip_prefix(['+', '-']) else {
        return match offset {
            "" => Some(if text.is_empty() { Zone::None } else { Zone::Offset(0) }),
            _ if text.len() > 5 || !text.bytes().all(|byte| byte.is_ascii_alphabetic()) => None,
            _ => Some(Zone::Named(text.into())),
        };
    };
    let whole = if size.len() == 4 { size.split_at_checked(2)? } else { (size, "0") };
    let (hours, minutes) = size.split_once(':').unwrap_or(whole);
    let [hours, minutes] = [hours, minutes].map(|part| part.parse::<u8>().ok().map(i64::from));
    let minutes =
        60 * hours.filter(|&hours| hours < 24)? + minutes.filter(|&minutes| minutes < 60)?;
    Some(Zone::Offset(if offset.starts_with('-') { -minutes } else { minutes }))
}
