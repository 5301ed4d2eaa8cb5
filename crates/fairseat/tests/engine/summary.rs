//! The headline figures, against the definitions.

use std::collections::BTreeSet;

use fairseat::{
    Application, AssignOptions, Lottery, MarketBuilder, Mechanism, Priority, Student, Summary,
};

use crate::{
    instance::{Instance, seats_of},
    random,
};

#[test]
fn figures_equal_a_count_from_the_definitions() {
    use Mechanism::*;
    for seed in random::seeds(300) {
        let instance = random::instance(seed, 25, 7);
        let stable = instance.solve(&AssignOptions::new(DeferredAcceptance));
        for mechanism in [Eadam, DeferredAcceptance, SchoolDeferredAcceptance, Legal, SchoolLegal] {
            let outcome =
                fairseat::assign(&instance.market(), &AssignOptions::new(mechanism)).unwrap();
            let (seats, summary) = (seats_of(outcome.assignment()), outcome.summary());
            let students = || 0..seats.len();

            assert_eq!(
                (summary.students, summary.assigned),
                (seats.len(), seats.iter().flatten().count())
            );
            let firsts = [&seats, &stable].map(|m| {
                students().filter(|&a| m[a].is_some() && instance.position(a, m[a]) == 0).count()
            });
            assert_eq!(
                [summary.first_choices, summary.first_choices_under_deferred_acceptance],
                firsts
            );

            for (moves, from, to) in
                [(summary.gains, &stable, &seats), (summary.losses, &seats, &stable)]
            {
                let ups = students().map(|a| {
                    instance.position(a, from[a]).saturating_sub(instance.position(a, to[a]))
                });
                let ups: Vec<_> = ups.filter(|&ranks| ranks > 0).collect();
                let expected =
                    (ups.len(), ups.iter().sum(), ups.iter().copied().max().unwrap_or(0));
                assert_eq!((moves.students, moves.ranks, moves.largest), expected, "seed {seed}");
            }

            let blocking: BTreeSet<_> =
                instance.blocking_pairs(&seats).iter().map(|pair| pair.0).collect();
            let consenting = instance.consent.iter().filter(|&&consents| consents).count();
            let expected = if mechanism == Eadam {
                (consenting, blocking.len(), 0)
            } else {
                (0, 0, blocking.len())
            };
            assert_eq!(
                (summary.consenting, summary.waived, summary.overridden),
                expected,
                "seed {seed}"
            );
        }
    }
}

/// The schools want the students who want them least, so the two stable assignments differ.
#[test]
fn gaps_in_ranks_do_not_count_and_a_move_within_a_tie_is_no_loss() {
    for (second_rank, expected) in [(50, (2, 2, 0, 0)), (10, (0, 0, 2, 2))] {
        let mut builder = MarketBuilder::new();
        let [hill, lake] = ["Hill", "Lake"].map(|name| builder.add_school(name, 1).unwrap());
        // Seed 2026 puts Lake before Hill for Ana, and Hill before Lake for Ben.
        for (name, first, second) in [("Ana", lake, hill), ("Ben", hill, lake)] {
            let student = builder.add_student(Student::new(name)).unwrap();
            for (school, rank, class) in [(first, 10, 2), (second, second_rank, 1)] {
                let application = Application::new(student, school, rank);
                builder
                    .add_application(application.with_priority(Priority::Class(class.into())))
                    .unwrap();
            }
        }
        let market = builder.build().unwrap().break_ties(&Lottery::new("2026"));
        let solve = |mechanism| fairseat::assign(&market, &AssignOptions::new(mechanism)).unwrap();
        let outcome = solve(Mechanism::SchoolDeferredAcceptance);
        assert_ne!(outcome.assignment(), solve(Mechanism::DeferredAcceptance).assignment());
        let Summary { losses, equal_moves, first_choices, .. } = outcome.summary();
        assert_eq!((losses.students, losses.ranks, equal_moves, first_choices), expected);
    }
}

/// Her first three schools are tied and have no seats, so her fourth is her second choice.
#[test]
fn a_tie_is_one_rank() {
    let mut instance = Instance::parse("1234", "1 1 1 1", 0);
    instance.capacity[3] = 1;
    let market = instance.tied_market([3, 1]).break_ties(&Lottery::new("1"));
    let summary = fairseat::assign(&market, &AssignOptions::default()).unwrap().summary();
    assert_eq!(summary.by_rank, [0, 1]);
}
