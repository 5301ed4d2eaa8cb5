//! Who gains and who loses by a change of rules: as a table for people, or as JSON.

use std::io::{self, Write};

use fairseat::{Estimate, PolicyComparison, PolicyEffect};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::{style::Style, words::number};
use crate::text::printable;

/// Writes a row for all students, and one for each value that they were counted by. Over many lotteries,
/// the figures are means.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_policy_comparison(
    comparison: &PolicyComparison,
    style: Style,
    sink: impl Write,
) -> io::Result<()> {
    style.write(sink, || text(comparison), || json(comparison))
}

/// Each row's label and figures.
pub(crate) fn rows(
    comparison: &PolicyComparison,
) -> impl Iterator<Item = (String, &PolicyEffect)> + Clone {
    let label = |value: &str| if value.is_empty() { "(blank)".into() } else { printable(value) };
    [("All".into(), &comparison.all)]
        .into_iter()
        .chain(comparison.by.iter().map(move |(value, effect)| (label(value), effect)))
}

/// A count; or a mean, to one decimal.
pub(crate) fn mean(estimate: Estimate) -> String {
    let tenths = (10.0 * estimate.mean).round() as u64;
    match estimate.margin {
        Some(_) => format!("{}.{}", number(tenths / 10), tenths % 10),
        None => number(tenths / 10),
    }
}

pub(crate) const HEADINGS: [&str; 5] =
    ["Students", "Better off", "Worse off", "With a seat", "First choice"];

/// A cell for each of [`HEADINGS`].
pub(crate) fn cells(effect: &PolicyEffect) -> [String; 5] {
    let sure = |own: Estimate| {
        mean(own) + &own.margin.map(|margin| format!(" ± {margin:.1}")).unwrap_or_default()
    };
    let change = |pair: [Estimate; 2]| pair.map(mean).join(" → ");
    [
        number(effect.students),
        sure(effect.better_off),
        sure(effect.worse_off),
        change(effect.assigned),
        change(effect.first_choices),
    ]
}

fn text(comparison: &PolicyComparison) -> String {
    let head = (String::new(), HEADINGS.map(String::from));
    let rows: Vec<_> = [head]
        .into_iter()
        .chain(rows(comparison).map(|(label, effect)| (label, cells(effect))))
        .collect();
    let labels = rows.iter().map(|row| row.0.width()).max().unwrap_or(0);
    let widths: [_; 5] =
        std::array::from_fn(|at| rows.iter().map(|row| row.1[at].width() + 3).max().unwrap_or(0));
    let line = |(label, cells): &(String, [String; 5])| {
        let cells: String =
            cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
        format!("{label}{}{cells}", " ".repeat(labels - label.width()))
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn json(comparison: &PolicyComparison) -> Value {
    let estimate =
        |own: Estimate| json!({"mean": own.mean, "deviation": own.deviation, "margin": own.margin});
    let pair = |[before, after]: [Estimate; 2]| json!({"before": estimate(before), "after": estimate(after)});
    let effect = |own: &PolicyEffect| {
        json!({
            "students": own.students,
            "better_off": estimate(own.better_off),
            "worse_off": estimate(own.worse_off),
            "assigned": pair(own.assigned),
            "first_choices": pair(own.first_choices),
        })
    };
    let by = comparison.by.iter().map(|(value, own)| (value.clone(), effect(own)));
    json!({"lotteries": comparison.lotteries, "all": effect(&comparison.all), "by": Value::from_iter(by)})
}
