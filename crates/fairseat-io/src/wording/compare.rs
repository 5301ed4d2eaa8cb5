//! The mechanisms side by side.

use std::io::{self, Write};

use fairseat::{Comparison, Mechanism, Moves, Summary};
use serde_json::{Value, json};

use super::{
    style::Style,
    summary_process::seats_over,
    words::{number, ordinal},
};

/// In words, lower ranks share a row. JSON has each.
const MAX_RANKS: usize = 10;

/// The name of EADAM with the lottery waived.
const WAIVING: &str = "waive-lottery";

/// Writes a table with a column for each mechanism, or an object with a key for each.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_comparison(comparison: &Comparison, style: Style, sink: impl Write) -> io::Result<()> {
    let mut columns = Vec::from_iter(
        comparison.summaries.iter().map(|(mechanism, summary)| (mechanism.as_str(), summary)),
    );
    columns.sort_by_key(|own| own.0 != Mechanism::DeferredAcceptance.as_str());
    let at =
        columns.iter().position(|own| own.0 == Mechanism::Eadam.as_str()).map_or(0, |at| at + 1);
    columns.splice(at..at, comparison.waiving_lottery.iter().map(|summary| (WAIVING, summary)));
    style.write(sink, || text(&columns), || json(&columns, comparison))
}

/// A histogram of values from 1, in at most `rows` rows, of which the last holds all the rest.
pub(crate) fn bucket(histogram: &[usize], row: usize, rows: usize) -> usize {
    histogram.iter().skip(row).take(if row + 1 < rows { 1 } else { usize::MAX }).sum()
}

/// The label of a row of ranks, where the lowest that anyone has is `lowest`.
pub(crate) fn rank_label(row: usize, rows: usize, lowest: usize) -> String {
    let rest = if row + 1 == rows && lowest > rows { "or lower" } else { "choice" };
    format!("{} {rest}", ordinal(row + 1))
}

fn text(columns: &[(&str, &Summary)]) -> String {
    let names = columns.iter().map(|own| own.0.to_owned());
    let mut rows = vec![("Students".to_owned(), Vec::from_iter(names))];
    let mut row = |label: &str, value: &dyn Fn(&Summary) -> usize| {
        rows.push((
            label.into(),
            columns.iter().map(|(_, summary)| number(value(summary))).collect(),
        ));
    };
    let lowest = columns.iter().map(|(_, summary)| summary.by_rank.len()).max().unwrap_or(0);
    let ranks = lowest.min(MAX_RANKS);
    for at in 0..ranks {
        row(&rank_label(at, ranks, lowest), &|summary| bucket(&summary.by_rank, at, ranks));
    }
    let any = |holds: fn(&Summary) -> bool| columns.iter().any(|(_, summary)| holds(summary));
    if any(|summary| summary.off_list > 0) {
        row("At a school not listed", &|summary| summary.off_list);
    }
    row("Unassigned", &|summary| summary.students - summary.assigned);
    row("Better off than under da", &|summary| summary.gains.students);
    row("Worse off than under da", &|summary| summary.losses.students);
    row("Priority waived by consent", &|summary| summary.waived);
    row("Priority violated, unasked", &|summary| summary.overridden);
    if columns.iter().any(|own| own.0 == WAIVING) {
        row("Only lottery number waived", &|summary| summary.lottery_waived);
    }
    if any(|summary| !summary.over_capacity.is_empty()) {
        row("Over capacity", &seats_over);
    }
    if any(|summary| summary.families.is_some()) {
        row("Families at one site", &|summary| summary.families.unwrap_or_default().together);
        row("Families split", &|summary| summary.families.unwrap_or_default().split);
    }

    let width = |at: usize| rows.iter().map(|(_, cells)| cells[at].len() + 2).max().unwrap_or(0);
    let lines = rows.iter().map(|(label, cells)| {
        let cells = cells.iter().enumerate().map(|(at, cell)| format!("{cell:>0$}", width(at)));
        format!("{label:<26}{}", cells.collect::<String>())
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn json(columns: &[(&str, &Summary)], comparison: &Comparison) -> Value {
    let moves = |moves: &Moves| json!({"students": moves.students, "ranks": moves.ranks, "by_size": moves.by_size});
    let mechanisms = columns.iter().map(|&(name, summary)| {
        let mut figures = json!({
            "assigned": summary.assigned,
            "unassigned": summary.students - summary.assigned,
            "by_rank": summary.by_rank,
            "better_off": moves(&summary.gains),
            "worse_off": moves(&summary.losses),
            "waived": summary.waived,
            "overridden": summary.overridden,
            "blocking_pairs": summary.blocking_pairs,
        });
        if columns.iter().any(|(_, own)| own.off_list > 0 || !own.over_capacity.is_empty()) {
            (figures["off_list"], figures["seats_over_capacity"]) =
                (summary.off_list.into(), seats_over(summary).into());
        }
        if let Some(families) = summary.families {
            figures["families"] = json!({"together": families.together, "split": families.split});
        }
        if name == WAIVING {
            figures["lottery_waived"] = summary.lottery_waived.into();
        }
        (name, figures)
    });
    let refused =
        comparison.refused.iter().map(|(mechanism, why)| (mechanism.as_str(), why.to_string()));
    json!({"mechanisms": Value::from_iter(mechanisms), "refused": Value::from_iter(refused)})
}
