//! Dates and times as `YYYY-MM-DD HH:MM:SS`, with `.fff` where there are milliseconds.

use chrono::{
    DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, SubsecRound, TimeDelta, Timelike,
};

const SECONDS_A_DAY: f64 = 86_400.0;

/// From a count of days, unless that falls outside the years 1 to 9999. A time of day alone is on
/// day 0.
pub(super) fn from_serial(days: f64, counts_from_1904: bool) -> Option<String> {
    let (year, month, day) = match counts_from_1904 {
        true => (1904, 1, 1),
        // Excel counts a 29 February 1900, which never was.
        false if (0.0..60.0).contains(&days) => (1899, 12, 31),
        false => (1899, 12, 30),
    };
    let whole = Some(days.floor()).filter(|whole| whole.abs() < 1e7)?;
    let milliseconds = ((days - whole) * SECONDS_A_DAY * 1000.0).round();
    let since = TimeDelta::try_days(whole as i64)? + TimeDelta::milliseconds(milliseconds as i64);
    let start = NaiveDate::from_ymd_opt(year, month, day)?.and_time(NaiveTime::MIN);
    written(start.checked_add_signed(since)?, ' ')
}

/// From a date, a time, both, or a time since day 0 such as `PT08H30M00S`. A time with a zone
/// becomes UTC.
pub(super) fn from_iso(text: &str, counts_from_1904: bool) -> Option<String> {
    let zoned = || DateTime::parse_from_rfc3339(text).map(|time| time.naive_utc());
    let to_the_minute = || NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M");
    if let Ok(time) = text.parse().or_else(|_| zoned()).or_else(|_| to_the_minute()) {
        return written(time, 'T');
    }
    let text = text.trim_end_matches('Z');
    if let Ok(date) = text.parse::<NaiveDate>() {
        return written(date.and_time(NaiveTime::MIN), ' ');
    }
    let seconds = match text.parse::<NaiveTime>() {
        Ok(time) => (time - NaiveTime::MIN).as_seconds_f64(),
        Err(_) => seconds_in(text)?,
    };
    from_serial(seconds / SECONDS_A_DAY, counts_from_1904)
}

fn seconds_in(duration: &str) -> Option<f64> {
    let duration = duration.strip_prefix('P')?;
    let (days, time) = duration.split_once('T').unwrap_or((duration, ""));
    let sum = |text: &str, units: &[(char, f64)]| -> Option<f64> {
        let terms = text.split_inclusive(|letter: char| letter.is_ascii_uppercase()).map(|term| {
            let &(unit, seconds) = units.iter().find(|unit| term.ends_with(unit.0))?;
            Some(term.strip_suffix(unit)?.parse::<f64>().ok()? * seconds)
        });
        terms.sum()
    };
    Some(
        sum(days, &[('D', SECONDS_A_DAY)])? + sum(time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])?,
    )
}

fn written(time: NaiveDateTime, separator: char) -> Option<String> {
    let is_in_range = |time: &NaiveDateTime| (1..=9999).contains(&time.year());
    let time =
        Some(time).filter(is_in_range).map(|time| time.round_subsecs(3)).filter(is_in_range)?;
    let clock = time.format(if time.nanosecond() == 0 { "%T" } else { "%T%.3f" });
    Some(format!("{}{separator}{clock}", time.date()))
}
