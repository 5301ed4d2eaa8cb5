//! Random districts under random policies, from their files' text to their results, against a slow reading
//! of the rules that shares no code with the libraries.

mod district;
mod process;
mod random;
mod seasons;
mod slow;
mod slow_process;
mod slow_round;
mod stages;
mod waived_lottery;

use std::collections::BTreeMap;

use district::{District, Seats};
use fairseat::{
    AssignOptions, Assignment, Consent, Finding, Lottery, Market, Mechanism, TieBreak, assign,
};
use fairseat_io::{Existing, MemoryTable, ReadOptions, TableName, read_market, write_market};
use rayon::prelude::*;

fn read(district: &District) -> Market {
    read_tables(district, district.tables())
}

fn read_tables(district: &District, tables: [Vec<Vec<String>>; 3]) -> Market {
    let table = |(name, rows): (TableName, Vec<Vec<String>>)| {
        let mut table = MemoryTable::new(&rows[0]);
        rows[1..]
            .iter()
            .for_each(|row| table.push_row(row.iter().map(|cell| (cell.as_str(), false))));
        (name, table)
    };
    let tables =
        [TableName::Schools, TableName::Students, TableName::Applications].into_iter().zip(tables);
    let tables = district.process.add_to(tables.collect()).into_iter();
    let read = ReadOptions::default()
        .with_policy_text(district.policy())
        .read_tables(tables.map(table).collect());
    read.unwrap_or_else(|error| panic!("{error}\n{}", district.policy())).market
}

fn lottery(district: &District) -> Lottery {
    let tie_break =
        if district.draws_at_each_school { TieBreak::Multiple } else { TieBreak::Single };
    Lottery::new(district.seed.to_string()).with_tie_break(tie_break)
}

fn seats(assignment: &Assignment) -> Seats {
    assignment.iter().map(|(_, school)| school.map(|school| school.index())).collect()
}

/// Also says which hard cases the district reaches.
fn compare(seed: u64) -> Vec<(&'static str, bool)> {
    let district = random::district(seed);
    let (market, rules) = (read(&district), district.rules());
    let strict = market.break_ties(&lottery(&district));
    let [stable, eadam, legal] = [
        AssignOptions::new(Mechanism::DeferredAcceptance),
        AssignOptions::default(),
        AssignOptions::default().with_consent(Consent::All),
    ]
    .map(|options| assign(&strict, &options).unwrap());
    let consent: Vec<_> = district.students.iter().map(|student| student.consents).collect();
    let expected = [vec![false; consent.len()], consent.clone(), vec![true; consent.len()]]
        .map(|consent| rules.kesten(&consent));
    let found = [&stable, &eadam, &legal].map(|outcome| seats(outcome.assignment()));
    assert_eq!(found, expected, "seed {seed}\n{}", district.policy());
    rules.assert_both_properties(seed);

    // Without routes, a school's students can be seated in only one way.
    for (student, school) in stable.assignment().pairs().filter(|_| district.routes.is_empty()) {
        let pool: Vec<_> =
            (0..consent.len()).filter(|&a| expected[0][a] == Some(school.index())).collect();
        let block = rules
            .seated(school.index(), &pool)
            .iter()
            .position(|own| own.contains(&student.index()));
        assert_eq!(
            market.blocks(school).position(|own| Some(own) == stable.block_of(student)),
            block,
            "seed {seed}"
        );
    }
    assert_eq!(
        [stable.check().stable, eadam.check().respects_consent, legal.check().legal],
        [Finding::Yes; 3],
        "seed {seed}"
    );

    let gains = expected[1] != expected[0];
    let orders = |own: &district::Block| own.order.is_some();
    vec![
        ("a gain", gains),
        ("less than with full consent", gains && expected[1] != expected[2]),
        ("a gain with routes", gains && !district.routes.is_empty()),
        (
            "a gain with seats handed on",
            gains && district.blocks.iter().any(|block| block.heir.is_some()),
        ),
        (
            "a gain with blocks of one order",
            gains && district.blocks.len() > 1 && !district.blocks.iter().any(orders),
        ),
        ("a gain with blocks of their own orders", gains && district.blocks.iter().any(orders)),
        ("a gain without blocks", gains && district.blocks.is_empty()),
        ("no lottery is needed", !market.has_ties()),
        ("a wanted seat stays empty", rules.leaves_a_wanted_seat(&expected[0])),
    ]
}

#[test]
fn results_equal_a_slow_reading_of_the_rules() {
    assert_reach(5_000, compare);
}

/// Runs `compare` on that many seeds. Each hard case must come up often enough.
fn assert_reach(seeds: u64, compare: fn(u64) -> Vec<(&'static str, bool)>) {
    let scale = std::env::var("FAIRSEAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut reach = BTreeMap::<_, u64>::new();
    for (case, is_reached) in
        (0..seeds * scale).into_par_iter().flat_map_iter(compare).collect::<Vec<_>>()
    {
        *reach.entry(case).or_default() += u64::from(is_reached);
    }
    println!("{reach:#?}");
    assert!(reach.values().all(|&count| count >= seeds / 125), "{reach:#?}");
}

#[test]
fn a_written_market_keeps_its_policy_and_so_does_its_legal_part() {
    (0..150).into_par_iter().for_each(|seed| {
        let district = random::district(seed);
        let (market, rules) = (read(&district), district.rules());
        let [stable, legal] =
            [false, true].map(|consents| rules.kesten(&vec![consents; district.students.len()]));
        let strict = market.break_ties(&lottery(&district));
        for (market, expected) in [
            (market, &stable),
            (strict.to_market(), &stable),
            (fairseat::legalize(&strict).market().clone(), &legal),
        ] {
            let folder = tempfile::tempdir().unwrap();
            write_market(&market, folder.path(), Existing::Refuse).unwrap();
            let again = read_market(folder.path()).unwrap().market;
            assert_eq!(again.policy(), market.policy(), "seed {seed}");
            let outcome = assign(
                &again.break_ties(&lottery(&district)),
                &AssignOptions::new(Mechanism::DeferredAcceptance),
            );
            assert_eq!(seats(outcome.unwrap().assignment()), *expected, "seed {seed}");
        }
    });
}
