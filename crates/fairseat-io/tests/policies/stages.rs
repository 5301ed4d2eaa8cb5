//! Random districts with guarantees, a fallback, families and lottery rules, against the slow reading and against
//! the properties that those rules promise.

use fairseat::{
    AssignOptions, Consent, Finding, Ledger, Market, Mechanism, Outcome, Placement, assign,
};
use fairseat_io::{Existing, Style, read_market, write_market};
use rayon::prelude::*;

use crate::{
    assert_reach,
    district::{District, Seats},
    lottery, process, read, seats,
    slow_process::Placed,
};

fn placed_by(outcome: &Outcome, way: Placement) -> Vec<bool> {
    outcome
        .base_market()
        .students()
        .map(|student| outcome.placement(student) == Some(way))
        .collect()
}

/// The promises of the rules. They go by the engine's own seats, and by the lists that those give.
fn assert_properties(district: &District, outcome: &Outcome, slow: &Placed, seed: u64) {
    let (found, market) = (seats(outcome.assignment()), outcome.base_market());
    let is_late = placed_by(outcome, Placement::Fallback);
    let early: Seats =
        found.iter().zip(&is_late).map(|(seat, late)| seat.filter(|_| !late)).collect();
    for (a, list) in slow.lists.iter().enumerate() {
        for &b in list.iter().take_while(|&&b| Some(b) != early[a]) {
            assert!(
                !district.supplied(a, b, &early).guaranteed,
                "seed {seed}: a{a} is below her guarantee"
            );
            assert!(
                district.twins(a).iter().all(|&twin| early[twin] != Some(b)),
                "seed {seed}: a{a} prefers her twin's school"
            );
        }
    }
    let is_waiting = |a: usize| district.process.fallback.is_some() && found[a].is_none();
    let list = |a: usize| {
        let own = (0..district.schools.len())
            .filter(|&b| is_waiting(a) && district.stage(a) == Some(district.grade(b)));
        own.collect()
    };
    let is_listed = |a: usize, b| slow.lists[a].contains(&b);
    let rules = district.rules_of((0..found.len()).map(list).collect(), |a, b| {
        district.supplied(a, b, if is_listed(a, b) { &early } else { &found })
    });
    for (school, blocks) in market.schools().zip(&rules.schools) {
        let mut free: Vec<_> = blocks.iter().map(|block| block.seats).collect();
        for (at, (block, id)) in blocks.iter().zip(market.blocks(school)).enumerate() {
            let admitted =
                market.students().filter(|&student| outcome.block_of(student) == Some(id)).count();
            free[at] = free[at]
                .checked_sub(admitted)
                .unwrap_or_else(|| panic!("seed {seed}: a block is overfull"));
            block.heir.inspect(|&heir| free[heir] += free[at]);
        }
        // Where two blocks hand on to one, the counts do not tell whose seat is the free one.
        let chain = |at: usize| std::iter::successors(Some(at), |&own| blocks[own].heir);
        let has_one_giver =
            |heir: usize| blocks.iter().filter(|block| block.heir == Some(heir)).count() == 1;
        for at in (0..blocks.len()).filter(|&at| {
            chain(at).all(|own| free[own] > 0) && chain(at).skip(1).all(has_one_giver)
        }) {
            assert_eq!(
                blocks[at].students,
                [0; 0],
                "seed {seed}: a seat is free at b{}",
                school.index()
            );
        }
    }
}

fn assert_summary(district: &District, outcome: &Outcome, [found, stable]: [&Seats; 2], seed: u64) {
    let summary = outcome.summary();
    let over = (0..district.schools.len()).map(|b| {
        (
            b,
            found
                .iter()
                .filter(|&&own| own == Some(b))
                .count()
                .saturating_sub(district.capacity(b)),
        )
    });
    assert!(
        summary
            .over_capacity
            .iter()
            .map(|own| (own.0.index(), own.1 as usize))
            .eq(over.filter(|own| own.1 > 0)),
        "seed {seed}"
    );
    let families = (0..found.len())
        .map(|a| district.family(a))
        .filter(|family| family.len() > 1 && family.iter().min() == family.first());
    let site = |a: usize| found[a].map(|b| district.site(b));
    let (together, split): (Vec<_>, Vec<_>) = families.partition(|family| {
        family.iter().all(|&a| site(a).is_some() && site(a) == site(family[0]))
    });
    assert_eq!(
        summary.families.map_or([0; 2], |own| [own.together, own.split]),
        [together.len(), split.len()],
        "seed {seed}"
    );
    let [gains, losses] = [[found, stable], [stable, found]].map(|[now, before]| {
        (0..found.len()).filter(|&a| place(district, a, now) < place(district, a, before)).count()
    });
    assert_eq!([summary.gains.students, summary.losses.students], [gains, losses], "seed {seed}");
}

/// By the ranks that she gave. Any other school comes next, and no seat last.
fn place(district: &District, a: usize, seats: &Seats) -> usize {
    let rank = |b| {
        district.students[a]
            .list
            .iter()
            .find(|own| own.school == b)
            .map_or(usize::MAX - 1, |own| own.rank)
    };
    seats[a].map_or(usize::MAX, rank)
}

fn run_all(district: &District, market: &Market) -> [Outcome; 3] {
    let strict = market.break_ties(&lottery(district));
    [
        AssignOptions::new(Mechanism::DeferredAcceptance),
        AssignOptions::default(),
        AssignOptions::new(Mechanism::Legal),
    ]
    .map(|options| assign(&strict, &options).unwrap())
}

fn compare(seed: u64, copies: u64) -> Vec<(&'static str, bool)> {
    let mut district = process::district(seed, copies);
    let (outcomes, count) = (run_all(&district, &read(&district)), district.students.len());
    let consent: Vec<_> = district.students.iter().map(|student| student.consents).collect();
    let slow =
        [vec![false; count], consent, vec![true; count]].map(|consent| district.run(&consent));
    let stable = seats(outcomes[0].assignment());
    for ((outcome, slow), consent) in
        outcomes.iter().zip(&slow).zip([Consent::None, Consent::Listed, Consent::All])
    {
        let (found, is_late) =
            (seats(outcome.assignment()), placed_by(outcome, Placement::Fallback));
        let early: Seats =
            found.iter().zip(&is_late).map(|(seat, late)| seat.filter(|_| !late)).collect();
        assert_eq!(early, slow.before_fallback, "seed {seed}, {consent:?}\n{}", district.policy());
        assert_eq!(placed_by(outcome, Placement::Twin), slow.has_joined, "seed {seed}");
        // The rules leave open in which block a twin sits down when one falls free.
        if district.blocks.is_empty() || !slow.has_joined.contains(&true) {
            assert_eq!(found, slow.seats, "seed {seed}, {consent:?}\n{}", district.policy());
        }
        assert_properties(&district, outcome, slow, seed);
        assert_summary(&district, outcome, [&found, &stable], seed);
        let check = outcome
            .market()
            .check(outcome.assignment(), &consent)
            .unwrap_or_else(|error| panic!("seed {seed}, {consent:?}: {error:?}"));
        assert_eq!(
            (check.respects_consent, check.complete),
            (Finding::Yes, Finding::Yes),
            "seed {seed}, {consent:?}"
        );
    }
    let [da, eadam, legal] = &slow;
    let has = |way| placed_by(&outcomes[1], way).contains(&true);
    let reach = vec![
        ("a gain", eadam.seats != da.seats),
        ("a guarantee", has(Placement::Guarantee)),
        ("a twin joins", has(Placement::Twin)),
        ("her seat is filled again", eadam.was_refilled),
        ("a fallback", has(Placement::Fallback)),
        ("a fallback with blocks", has(Placement::Fallback) && district.blocks.len() > 1),
        ("over capacity", !outcomes[1].summary().over_capacity.is_empty()),
        ("a list is reordered", (0..count).any(|a| !eadam.lists[a].starts_with(&district.list(a)))),
        (
            "a loss across stages",
            copies > 1
                || (0..count)
                    .any(|a| place(&district, a, &legal.seats) > place(&district, a, &da.seats)),
        ),
    ];
    if district.process.fallback.take().is_some() {
        for (without, slow) in run_all(&district, &read(&district)).iter().zip(&slow) {
            assert_eq!(
                seats(without.assignment()),
                slow.before_fallback,
                "seed {seed}: the fallback moved someone"
            );
        }
    }
    reach
}

#[test]
fn results_equal_a_slow_reading_of_the_rules() {
    assert_reach(5_000, |seed| compare(seed, 1));
}

#[test]
fn a_fallback_over_many_schools_equals_that_on_whole_lists() {
    let is_used = |seed| compare(seed, 6).contains(&("a fallback", true));
    assert!((0..24).into_par_iter().filter(|&seed| is_used(seed)).count() > 18);
}

#[test]
fn every_result_is_put_into_words_and_every_market_is_written_whole() {
    (0..300).into_par_iter().for_each(|seed| {
        let district = process::district(seed, 1);
        let (market, folder) = (read(&district), tempfile::tempdir().unwrap());
        write_market(&market, folder.path(), Existing::Refuse).unwrap();
        let again = read_market(folder.path()).unwrap().market;
        assert_eq!(again.policy(), market.policy(), "seed {seed}");
        let outcome = &run_all(&district, &again)[2];
        assert_eq!(
            outcome.assignment(),
            run_all(&district, &market)[2].assignment(),
            "seed {seed}"
        );

        let (ledger, mut sink) = (Ledger::new(outcome), Vec::new());
        fairseat_io::write_cutoffs(&ledger, &mut sink).unwrap();
        fairseat_io::write_waitlists(&ledger, &mut sink).unwrap();
        fairseat_io::write_lottery(&ledger, &mut sink).unwrap();
        fairseat_io::write_report(&ledger, &[], &mut sink).unwrap();
        for (student, style) in
            again.students().flat_map(|own| [(own, Style::Text), (own, Style::Json)])
        {
            let mut letter = Vec::new();
            fairseat_io::write_explanation(&ledger, student, &[], style, &mut letter).unwrap();
            let letter = String::from_utf8(letter).unwrap();
            let mut names = letter
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| again.find_student(word).is_some());
            assert!(
                names.all(|name| name == again.student_name(student))
                    && !letter.contains("4294967295"),
                "seed {seed}: {letter}"
            );
        }
        for mechanism in Mechanism::all() {
            if let Ok(other) = assign(outcome.market(), &AssignOptions::new(mechanism)) {
                let sure = |student| {
                    again.guarantees(student).len() == 1 && district.process.grades.is_none()
                };
                assert!(
                    other
                        .assignment()
                        .iter()
                        .all(|(student, school)| school.is_some() || !sure(student)),
                    "seed {seed}"
                );
                fairseat_io::write_report(&Ledger::new(&other), &[], &mut sink).unwrap();
            }
        }
    });
}
