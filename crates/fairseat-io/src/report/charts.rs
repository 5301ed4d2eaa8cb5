//! The report's charts and its tables of groups and blocks, as rows. Every bar has its number beside it.

use fairseat::{Market, Placement, Summary};
use minijinja::{Value, context};

use crate::{
    text::printable,
    wording::{
        compare::{bucket, rank_label},
        summary_process::{may_overfill, placements},
        words::{counted, number},
    },
    write::round::counts,
};

const MAX_RANKS: usize = 6;
const MAX_MOVES: usize = 5;

/// A bar, whose width is in percent of the longest. Nobody's bar is too short to see.
pub(super) fn labelled_bar(count: String, size: f64, longest: f64) -> Value {
    let width = if size == 0.0 { 0.0 } else { (100.0 * size / longest).max(0.5) };
    context! { count, width => format!("{width:.1}") }
}

fn bar(count: usize, longest: usize) -> Value {
    labelled_bar(number(count), count as f64, longest as f64)
}

/// For each rank and for no seat: the students in this assignment, and under deferred acceptance.
pub(super) fn ranks(summary: &Summary) -> Vec<Value> {
    let both = [&summary.by_rank, &summary.by_rank_under_deferred_acceptance];
    let lowest = both[0].len().max(both[1].len());
    let count = lowest.min(MAX_RANKS);
    let row = |at| (rank_label(at, count, lowest), both.map(|ranks| bucket(ranks, at, count)));
    let off_list = [summary.off_list, summary.off_list_under_deferred_acceptance];
    let unassigned =
        [0, 1].map(|at| summary.students - both[at].iter().sum::<usize>() - off_list[at]);
    let off_list = (off_list != [0, 0]).then(|| ("Not listed".into(), off_list));
    let rows: Vec<_> =
        (0..count).map(row).chain(off_list).chain([("No seat".into(), unassigned)]).collect();
    let longest = rows.iter().flat_map(|(_, counts)| *counts).max().unwrap_or(0);
    let row = |(label, [now, before]): (String, [usize; 2])| context! { label, now => bar(now, longest), before => bar(before, longest) };
    rows.into_iter().map(row).collect()
}

/// The students who move up, by how far; and then those who move down.
pub(super) fn moves(summary: &Summary) -> Vec<Value> {
    let mut rows = Vec::new();
    for (way, moves) in [("Up", &summary.gains), ("Down", &summary.losses)] {
        let count = moves.by_size.len().min(MAX_MOVES);
        rows.extend((0..count).map(|at| {
            let size = match at + 1 == count && moves.by_size.len() > count {
                true => format!("{count} or more"),
                false => counted(at + 1, "place"),
            };
            (format!("{way} {size}"), way == "Up", bucket(&moves.by_size, at, count))
        }));
    }
    let longest = rows.iter().map(|row| row.2).max().unwrap_or(0);
    rows.into_iter()
        .map(|(label, is_gain, count)| context! { label, is_gain, bar => bar(count, longest) })
        .collect()
}

/// Only groups with reserves are named: a column of other groups may hold anything, even ids.
pub(super) fn groups(market: &Market, summary: &Summary) -> Vec<Value> {
    let lines = summary.groups.iter().filter(|line| line.reserved > 0);
    let row = |line: &fairseat::GroupSeats| {
        context! {
            name => line.group.map(|group| printable(market.group_name(group))),
            students => number(line.students),
            assigned => number(line.assigned),
            reserved => number(line.reserved),
            filled => number(line.reserved_filled),
            filled_before => number(line.reserved_filled_under_deferred_acceptance),
        }
    };
    lines.map(row).collect()
}

pub(super) fn blocks(market: &Market, summary: &Summary) -> Vec<Value> {
    let blocks = market.policy().into_iter().flat_map(|policy| &policy.blocks).zip(&summary.blocks);
    blocks
        .map(|(block, line)| context! { name => printable(&block.name), seats => number(line.seats), admitted => number(line.admitted) })
        .collect()
}

/// How students came by their seats, the families, and the schools over capacity. It is `None` if the policy has none
/// of these.
pub(super) fn process(market: &Market, summary: &Summary) -> Option<Value> {
    let label = |way| match way {
        Placement::Guarantee => "By a guarantee",
        Placement::Twin => "With a twin",
        Placement::Fallback => "By the fallback",
        _ => "By her list",
    };
    let ways = placements(market, summary);
    let longest = ways.iter().map(|own| own.1).max().unwrap_or(0);
    let families = summary.families.map(|own| context! { together => number(own.together), split => number(own.split), before => number(own.together_under_deferred_acceptance) });
    let over = summary.over_capacity.iter().map(|&(school, seats)| {
        let (label, name) = (market.school_label(school), market.school_name(school));
        context! { label => printable(label), name => (name != label).then(|| printable(name)), seats => number(market.capacity_with_guarantees(school)), over => number(seats) }
    });
    (!ways.is_empty() || families.is_some() || !summary.over_capacity.is_empty()).then(|| context! {
        ways => Value::from_iter(ways.into_iter().map(|(way, count)| context! { label => label(way), bar => bar(count, longest) })),
        families,
        may_overfill => may_overfill(market),
        over => Value::from_iter(over),
    })
}

/// The figures of each round so far, if there are several.
pub(super) fn rounds(summary: &Summary) -> Vec<Value> {
    summary
        .rounds
        .iter()
        .map(|&(mut round)| Value::from_iter(counts(&mut round).map(|count| number(*count))))
        .collect()
}
