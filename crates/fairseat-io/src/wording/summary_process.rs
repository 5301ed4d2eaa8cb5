//! What a summary and a report say of placements, families and seats over capacity.

use fairseat::{Market, Mechanism, Placement, Summary};

use super::{
    rows::{Row, group_rows},
    words::{counted, number, process_of},
};
use crate::text::printable;

/// The students with a seat, for each way of coming by one that the policy has. It is empty if that is only
/// their lists.
pub(crate) fn placements(market: &Market, summary: &Summary) -> Vec<(Placement, usize)> {
    let Some(policy) = market.policy() else { return Vec::new() };
    let is_possible = |own: &(Placement, usize)| match own.0 {
        Placement::Guarantee => policy.guarantee.is_some(),
        Placement::Twin => policy.has_twins(),
        Placement::Fallback => policy.fallback.is_some(),
        _ => true,
    };
    let all: Vec<_> = summary.placements.iter().copied().filter(is_possible).collect();
    if all.len() > 1 { all } else { Vec::new() }
}

/// Whether the policy or a kept offer can put a school over its capacity.
pub(crate) fn may_overfill(market: &Market) -> bool {
    market.round() > 1
        || market.policy().is_some_and(|policy| policy.guarantee.is_some() || policy.has_twins())
}

/// Whether the policy gives seats after the mechanism has run: to twins, or by the fallback.
pub(crate) fn owes_seats(market: &Market) -> bool {
    market.policy().is_some_and(|policy| policy.has_twins() || policy.fallback.is_some())
}

pub(crate) fn seats_over(summary: &Summary) -> usize {
    summary.over_capacity.iter().map(|own| own.1 as usize).sum()
}

/// Why some lose under a mechanism that harms nobody in one solve.
pub(crate) fn why_worse(
    market: &Market,
    mechanism: Option<Mechanism>,
    summary: &Summary,
) -> Option<String> {
    let is_due = summary.losses.students > 0
        && matches!(mechanism, Some(Mechanism::Eadam | Mechanism::Legal));
    let parts = process_of(market, false).filter(|_| is_due)?;
    Some(format!("through the policy's {parts}: one child's gain changes what another can claim"))
}

pub(super) fn process_rows(
    market: &Market,
    mechanism: Option<Mechanism>,
    summary: &Summary,
) -> Vec<Row> {
    let mut rows = Vec::new();
    if market.stages().len() > 0 {
        rows.push(("Stages", number(market.stages().len())));
    }
    let ways = placements(market, summary)
        .into_iter()
        .map(|(way, count)| format!("{} {}", way.as_str(), number(count)));
    rows.extend(
        Some(("Placed by", Vec::from_iter(ways).join("; "))).filter(|row| !row.1.is_empty()),
    );
    if let Some(families) = summary.families {
        let mut text =
            format!("{} at one site, {} split", number(families.together), number(families.split));
        if mechanism != Some(Mechanism::DeferredAcceptance) {
            text += &format!(
                "; {} at one site under deferred acceptance",
                number(families.together_under_deferred_acceptance)
            );
        }
        rows.push(("Families", text));
    }
    if may_overfill(market) {
        let mut schools = summary.over_capacity.clone();
        schools.sort_by_key(|own| std::cmp::Reverse(own.1));
        rows.push((
            "Over capacity",
            match schools.len() {
                0 => "no school".into(),
                count => format!(
                    "{} at {}",
                    counted(seats_over(summary), "seat"),
                    counted(count, "school")
                ),
            },
        ));
        let line = |&(school, seats): &_| {
            format!("{}: {}", printable(market.school_name(school)), counted(seats, "seat"))
        };
        rows.extend(group_rows("", schools.iter().map(line)));
    }
    rows
}
