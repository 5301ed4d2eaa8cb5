//! A cell's value as the text that a CSV export would have.

use calamine::Data;

use super::dates;

/// How the workbook and the cell's format bear on its text.
#[derive(Clone, Copy, Default)]
pub(super) struct Manner {
    /// A whole number gets zeros before it up to this width, as a format such as `00000` shows it.
    pub(super) width: usize,
    pub(super) counts_from_1904: bool,
}

/// The text, and that of the first release where it differs.
pub(super) fn text_of(value: &Data, manner: Manner) -> (String, Option<String>) {
    let (text, earlier) = match value {
        Data::Float(stored) => match significant(*stored) {
            same if same == *stored => return (number(same, manner.width), None),
            rounded => (number(rounded, manner.width), number(*stored, manner.width)),
        },
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let text = dates::from_serial(time.as_f64(), manner.counts_from_1904);
            (
                text.unwrap_or_else(|| format!("{time} days")),
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
            )
        }
        Data::DateTime(duration) => return (format!("{duration} days"), None),
        Data::DateTimeIso(stored) | Data::DurationIso(stored) => {
            let text = dates::from_iso(stored.trim(), manner.counts_from_1904);
            (text.unwrap_or_else(|| stored.clone()), stored.clone())
        }
        other => return (other.to_string(), None),
    };
    let earlier = (earlier != text).then_some(earlier);
    (text, earlier)
}

/// A spreadsheet shows, compares and exports 15 significant digits. A whole number keeps all that
/// it has, since rounding would give two long ids one name.
pub(super) fn significant(stored: f64) -> f64 {
    if stored.fract() == 0.0 { stored } else { format!("{stored:.14e}").parse().unwrap_or(stored) }
}

pub(super) fn number(value: f64, width: usize) -> String {
    if value.abs() >= 1e15 {
        // Past 15 digits a spreadsheet has rounded it, and this form makes that plain.
        format!("{value:E}").replace('E', "E+")
    } else if value.fract() == 0.0 {
        format!("{:0width$}", value as i64)
    } else {
        value.to_string()
    }
}
