//! The report's table of schools, with the most wanted first.

use std::cmp::Reverse;

use fairseat::{Cutoff, Ledger, Market, Priority, SchoolId, Standing};
use minijinja::{Value, context};

use crate::{
    text::printable,
    wording::words::{counted, grounds, number},
};

pub(super) fn rows(ledger: &Ledger<'_>) -> Vec<Value> {
    let market = ledger.outcome().base_market();
    let first_choices = market.first_choices();
    let mut schools: Vec<_> = market.schools().collect();
    schools.sort_by_key(|&school| {
        Reverse((ledger.cutoffs_of(school)[0].turned_away, first_choices[school.index()]))
    });
    let row = |school: SchoolId| {
        let blocks = ledger.cutoffs_of(school);
        let (label, name) = (market.school_label(school), market.school_name(school));
        let counts = [
            market.capacity(school) as usize,
            market.applicants(school).len(),
            first_choices[school.index()],
            blocks.iter().map(|block| block.admitted as usize).sum(),
            blocks[0].turned_away as usize,
        ];
        let shown = blocks.iter().filter(|block| block.turned_away > 0 && block.seats > 0);
        context! {
            label => printable(label),
            name => (name != label).then(|| printable(name)),
            counts => counts.map(number),
            order => blocks[0].last_admitted.filter(|_| blocks[0].turned_away > 0).map(|last| last.position),
            lines => Value::from_iter(shown.map(|block| line(market, block, blocks.len() > 1))),
            otherwise => match counts {
                [0, ..] => "No seats",
                [_, 0, ..] => "No applicants",
                [.., 0] => "Took all who wanted it",
                _ => "All seats are reserved",
            },
        }
    };
    schools.into_iter().map(row).collect()
}

fn line(market: &Market, block: &Cutoff, has_reserves: bool) -> Value {
    let seats = block.group.map_or("Open".into(), |group| printable(market.group_name(group)));
    // Clearing houses export positions as priorities.
    let says_more = |last: &Standing| {
        last.priority != Some(Priority::Class(last.position.into())) || grounds(last).len() > 1
    };
    context! {
        seats => has_reserves.then_some(seats),
        position => block.last_admitted.map(|last| number(last.position)),
        grounds => block.last_admitted.filter(says_more).map(|last| grounds(&last).join(", ")),
        passed_over => (block.passed_over > 0).then(|| counted(block.passed_over, "student")),
    }
}
