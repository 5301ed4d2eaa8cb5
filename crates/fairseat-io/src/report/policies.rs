//! A page on who gains and who loses by a change of rules, for a board before it votes.

use std::io::{self, Write};

use fairseat::{
    Consent, Estimate, Market, Mechanism, PolicyComparison, PolicyComparisonOptions, PolicyEffect,
};
use minijinja::{Value, context};

use super::{charts::labelled_bar, prose, template};
use crate::{
    text::printable,
    wording::{
        policy::PolicyWords,
        policy_comparison::{HEADINGS, cells, mean, rows},
        summary::title_of,
        words::{counted, number},
    },
};

/// The chart has no more rows. The table below it has all.
const MAX_BARS: usize = 41;

/// Writes one page of HTML, with a chart of the gains and losses and with both policies in words. `markets`
/// and `options` are those that gave the comparison, and `by` names what its students were counted by.
///
/// The page names no student, unless the values that they were counted by do.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_policy_report(
    markets: [&Market; 2],
    options: &PolicyComparisonOptions,
    comparison: &PolicyComparison,
    by: Option<&str>,
    mut sink: impl Write,
) -> io::Result<()> {
    let share =
        |effect: &PolicyEffect, own: Estimate| 100.0 * own.mean / effect.students.max(1) as f64;
    let charted = rows(comparison).take(MAX_BARS);
    let longest = charted
        .clone()
        .flat_map(|(_, own)| [share(own, own.better_off), share(own, own.worse_off)])
        .fold(0.0, f64::max);
    let bars = charted.map(|(label, effect)| {
        let [better, worse] = [effect.better_off, effect.worse_off].map(|own| {
            labelled_bar(
                format!("{:.1}% ({})", share(effect, own), mean(own)),
                share(effect, own),
                longest,
            )
        });
        context! { label, better, worse }
    });
    let (all, assign) = (&comparison.all, &options.assign);
    let consent = match (assign.mechanism, &assign.consent) {
        (Mechanism::Eadam, Consent::All) => ", if every student consents",
        (Mechanism::Eadam, Consent::None) => ", if nobody consents",
        (Mechanism::Eadam, _) => ", with the consent that students gave",
        _ => "",
    };
    let values = context! {
        style => template::style(),
        version => env!("CARGO_PKG_VERSION"),
        size => prose::size(markets[0]),
        mechanism => format!("{}{consent}", title_of(assign)),
        students => counted(all.students, "student"),
        better => mean(all.better_off),
        worse => mean(all.worse_off),
        lotteries => (comparison.lotteries > 1).then(|| number(comparison.lotteries)),
        seed => markets.iter().any(|market| market.has_ties()).then(|| printable(options.lottery.seed())),
        by => by.map(printable),
        bars => Value::from_iter(bars),
        is_cut => comparison.by.len() >= MAX_BARS,
        headings => HEADINGS,
        rows => Value::from_iter(rows(comparison).map(|(label, effect)| context! { label, cells => cells(effect) })),
        policies => markets.map(|market| PolicyWords::of(market).map(template::rules)),
    };
    template::fill(include_str!("policies.html"), values, &mut sink)
}
