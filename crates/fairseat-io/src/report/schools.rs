//! The report's table of schools, with the most wanted first.

use std::cmp::Reverse;

use fairseat::{Cutoff, Ledger, Market, Priority, SchoolId, Standing};
use minijinja::{Value, context};

use crate::{
    printable,
    words::{counted, grounds, number},
};

pub(super) fn rows(ledger: &Ledger<'_>) -> Vec<Value> {
    let market = ledger.outcome().market().market();
    let first_choices = market.first_choices();
    let mut schools: Vec<_> = market.schools().collect();
    schools.sort_by_key(|&school| {
        Reverse((ledger.cutoffs_of(school)[0].turned_away, first_choices[school.index()]))
    });
    let row = |school: SchoolId| {
        let tiers = ledger.cutoffs_of(school);
        let (label, name) = (market.school_label(school), market.school_name(school));
        let counts = [
            market.capacity(school) as usize,
            market.applicants(school).len(),
            first_choices[school.index()],
            tiers.iter().map(|tier| tier.admitted as usize).sum(),
            tiers[0].turned_away as usize,
        ];
        let shown = tiers.iter().filter(|tier| tier.turned_away > 0 && tier.seats > 0);
        context! {
            label => printable(label),
            name => (name != label).then(|| printable(name)),
            counts => counts.map(number),
            order => tiers[0].last_admitted.filter(|_| tiers[0].turned_away > 0).map(|last| last.position),
            lines => Value::from_iter(shown.map(|tier| line(market, tier, tiers.len() > 1))),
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

fn line(market: &Market, tier: &Cutoff, has_reserves: bool) -> Value {
    let seats = tier.group.map_or("Open".into(), |group| printable(market.group_name(group)));
    // Clearing houses export positions as priorities.
    let says_more = |last: &Standing| {
        last.priority != Some(Priority::Class(last.position.into())) || grounds(last).len() > 1
    };
    context! {
        seats => has_reserves.then_some(seats),
        position => tier.last_admitted.map(|last| number(last.position)),
        grounds => tier.last_admitted.filter(says_more).map(|last| grounds(&last).join(", ")),
        passed_over => (tier.passed_over > 0).then(|| counted(tier.passed_over, "student")),
    }
}
