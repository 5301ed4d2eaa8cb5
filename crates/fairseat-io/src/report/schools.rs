//! The report's table of schools, with the most wanted first.

use std::cmp::Reverse;

use fairseat::{Cutoff, FactValue, Ledger, Priority, SchoolId, Standing};
use minijinja::{Value, context};

use crate::{
    text::printable,
    wording::{
        terms::Terms,
        words::{counted, grounds, number},
    },
};

pub(super) fn rows(ledger: &Ledger<'_>) -> Vec<Value> {
    let market = ledger.market();
    let given = ledger.outcome().base_market();
    let (first_choices, mut admitted) = (given.first_choices(), vec![0; market.schools().len()]);
    ledger.outcome().assignment().pairs().for_each(|(_, school)| admitted[school.index()] += 1);
    let mut schools: Vec<_> = market.schools().collect();
    let turned_away: Vec<_> = market.schools().map(|school| ledger.waiting_count(school)).collect();
    schools.sort_by_key(|school| {
        Reverse((turned_away[school.index()], first_choices[school.index()]))
    });
    let row = |school: SchoolId| {
        let blocks = ledger.cutoffs_of(school);
        let (label, name) = (market.school_label(school), market.school_name(school));
        let counts = [
            market.capacity(school) as usize,
            given.applicants(school).len(),
            first_choices[school.index()],
            admitted[school.index()],
            turned_away[school.index()],
        ];
        let mut in_turn = blocks.to_vec();
        in_turn.rotate_left(market.has_stated_blocks().into());
        in_turn.retain(|block| !market.is_guarantee_block(block.block));
        let open = ledger.last_block(school);
        let shown = in_turn.iter().filter(|block| block.turned_away > 0 && block.seats > 0);
        context! {
            label => printable(label),
            name => (name != label).then(|| printable(name)),
            counts => counts.map(number),
            order => open.last_admitted.filter(|_| open.turned_away > 0).map(|last| last.position),
            lines => Value::from_iter(shown.map(|block| line(ledger, block, in_turn.len() > 1))),
            otherwise => match counts {
                [0, ..] => "No seats",
                [_, 0, ..] => "No applicants",
                [.., 0] => "Took all who wanted it",
                _ if market.has_stated_blocks() => "Took all who were eligible",
                _ => "All seats are reserved",
            },
        }
    };
    schools.into_iter().map(row).collect()
}

/// The policy's criteria of the last admitted, up to the one that parts her from the first turned away.
fn criteria(ledger: &Ledger<'_>, block: &Cutoff) -> Option<String> {
    let (market, last) = (ledger.market(), block.last_admitted?);
    let terms = Terms::of(market)?;
    if ledger.is_last_admitted_guaranteed(block.block) {
        return Some("a student with a guarantee".into());
    }
    let (own, next) = (
        ledger.last_admitted_criteria(block.block)?,
        ledger.first_turned_away_criteria(block.block)?,
    );
    let parting = own.iter().zip(next).position(|(own, next)| *own != next);
    let told = terms
        .policy()
        .order_of(market.policy_block(block.block))
        .iter()
        .zip(own)
        .take(parting.map_or(usize::MAX, |at| at + 1));
    let told = told
        .filter(|own| own.1 != FactValue::Answer(false))
        .map(|(criterion, value)| terms.standing(&criterion.term, value));
    let told = Some(told.collect::<Vec<_>>().join(", "))
        .filter(|told| !told.is_empty())
        .map(|told| format!("a student {told}"));
    let all: Vec<_> =
        told.into_iter().chain(grounds(&last).into_iter().filter(|_| parting.is_none())).collect();
    Some(all.join("; "))
}

fn line(ledger: &Ledger<'_>, block: &Cutoff, has_reserves: bool) -> Value {
    let market = ledger.market();
    let seats = match (block.group, market.policy_block(block.block)) {
        (Some(group), _) => printable(market.group_name(group)),
        (None, own) => own.map_or("Open".into(), |own| printable(&own.name)),
    };
    // Clearing houses export positions as priorities.
    let says_more = |last: &Standing| {
        last.priority != Some(Priority::Class(last.position.into())) || grounds(last).len() > 1
    };
    context! {
        seats => has_reserves.then_some(seats),
        position => block.last_admitted.map(|last| number(last.position)),
        grounds => criteria(ledger, block).or_else(|| block.last_admitted.filter(says_more).map(|last| grounds(&last).join(", "))),
        passed_over => (block.passed_over > 0).then(|| counted(block.passed_over, "student")),
    }
}
