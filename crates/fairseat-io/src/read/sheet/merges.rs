//! Merged cells. One that is merged downwards is meant for each of its rows, but makes no row of
//! its own.

use std::collections::HashMap;

use calamine::Dimensions;

use super::{
    cells::Value,
    trouble::{MAX_CELLS, Place, Trouble},
};
use crate::diagnostic::{Diagnostic, Origin};

/// A header has no more tiers than this above its last.
const MAX_TIERS: usize = 4;

type Cells = Vec<(Place, Value)>;

/// The first row of each kind that merging bears on.
#[derive(Default)]
pub(super) struct Effects {
    /// A row with values of its own that got a copy.
    filled: Option<u32>,
    /// A row that would have nothing but copies.
    left_out: Option<u32>,
    /// The row that a header in tiers became.
    joined: Option<u32>,
}

impl Effects {
    /// The first release copied merged cells into every row, but in `.ods` into none.
    pub(super) fn corrections(self, is_ods: bool, origin: &Origin) -> Vec<Diagnostic> {
        let changes = [
            (self.filled.filter(|_| is_ods), "has a cell merged from above", "blank"),
            (self.left_out.filter(|_| !is_ods), "has only cells merged from above", "a row"),
            (self.joined, "ends a header of several rows", "separate rows"),
        ];
        let correction = |(row, fact, earlier): (Option<u32>, _, _)| {
            let message = format!("{fact}, which the first release read as {earlier}");
            Some(origin.says(message, "The sheet needs no change.").on_line(u64::from(row?) + 1))
        };
        changes.into_iter().filter_map(correction).collect()
    }
}

/// Leaves the cells in order, with one in each place.
pub(super) fn apply(cells: &mut Cells, merged: &[Dimensions]) -> Result<Effects, Trouble> {
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    if merged.is_empty() {
        return Ok(Effects::default());
    }
    let effects = fill_down(cells, merged)?;
    let ends = merged.iter().map(|merge| (merge.start, merge.end)).collect();
    Ok(Effects { joined: join_header(cells, ends), ..effects })
}

fn fill_down(cells: &mut Cells, merged: &[Dimensions]) -> Result<Effects, Trouble> {
    let rows: Vec<u32> = cells.chunk_by(|a, b| a.0.0 == b.0.0).map(|row| row[0].0.0).collect();
    let (given, mut effects) = (cells.len(), Effects::default());
    let note = |first: &mut Option<u32>, row: u32| *first = Some(row.min(first.unwrap_or(row)));
    for &Dimensions { start: (top, column), end: (bottom, _) } in merged {
        let Ok(at) = cells[..given].binary_search_by_key(&(top, column), |cell| cell.0) else {
            continue;
        };
        let below = &rows[rows.partition_point(|&row| row <= top)..];
        let covered = &below[..below.partition_point(|&row| row <= bottom)];
        if (cells.len() + covered.len()) as u64 > MAX_CELLS {
            return Err(Trouble::TooManyCells);
        }
        let value = cells[at].1.clone();
        cells.extend(covered.iter().map(|&row| ((row, column), value.clone())));
        if let Some(&row) = covered.first() {
            note(&mut effects.filled, row);
        }
        let unbroken =
            covered.iter().enumerate().take_while(|&(n, &row)| row - top == n as u32 + 1);
        let reached = top + unbroken.count() as u32;
        if reached < bottom {
            note(&mut effects.left_out, reached + 1);
        }
    }
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    Ok(effects)
}

/// Makes one row of a header in tiers, such as "student" merged down beside "Choices" merged across
/// above "1 2 3". The lowest name in each column counts. Only titles may come before such a header,
/// so no row of data is taken for a tier.
fn join_header(cells: &mut Cells, mut ends: HashMap<Place, Place>) -> Option<u32> {
    let mut joined = None;
    for _ in 0..MAX_TIERS {
        let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
        let start = rows().take_while(|row| row.len() == 1).count();
        let mut rest = rows().skip(start);
        let (Some(upper), Some(lower)) = (rest.next(), rest.next()) else { break };
        let row = lower[0].0.0;
        let (mut moved, mut has_group, mut has_merged_down) = (Vec::new(), false, false);
        for (at, value) in upper {
            let (bottom, right) = ends.get(at).copied().unwrap_or(*at);
            let from = lower.partition_point(|cell| cell.0.1 < at.1);
            let names_below = lower[from..].partition_point(|cell| cell.0.1 <= right);
            if bottom >= row {
                has_merged_down = true;
                ends.insert((row, at.1), (bottom, right));
            } else if names_below > 1 {
                has_group = true;
            } else if names_below == 0 {
                moved.push(((row, at.1), value.clone()));
            } else {
                return joined;
            }
        }
        if !has_group || !has_merged_down {
            break;
        }
        cells.splice(start..start + upper.len(), moved);
        cells.sort_by_key(|cell| cell.0);
        joined = Some(row);
    }
    joined
}
