//! What the theorems promise, on seeded random markets.

use fairseat::{Algorithm, AssignOptions, Consent, Mechanism};

use crate::{
    instance::{Instance, Seats},
    oracle::Oracle,
    random::{self, Reach},
};

fn solve(instance: &Instance, mechanism: Mechanism) -> Seats {
    instance.solve(&AssignOptions::new(mechanism))
}

/// EADAM's result, on which all three algorithms must agree.
pub(crate) fn eadam(instance: &Instance, consent: Consent) -> Seats {
    let options = AssignOptions::default().with_consent(consent);
    let fast = instance.solve(&options);
    for algorithm in [Algorithm::Kesten, Algorithm::Simplified] {
        let slow = instance.solve(&options.clone().with_algorithm(algorithm));
        assert_eq!(fast, slow, "{algorithm:?} on {instance:?}");
    }
    fast
}

#[test]
fn each_mechanism_gives_its_extreme_of_the_stable_or_legal_set() {
    let mut reach = Reach::default();
    for seed in random::seeds(3_000) {
        let instance = random::instance(seed, 6, 5);
        let iterates = Oracle::new(&instance).iterates();
        let (stable, legal) = (&iterates[0], iterates.last().unwrap());
        let ((best_stable, worst_stable), (best, worst)) =
            (instance.extremes(stable), instance.extremes(legal));
        for (mechanism, expected) in [
            (Mechanism::DeferredAcceptance, &best_stable),
            (Mechanism::SchoolDeferredAcceptance, &worst_stable),
            (Mechanism::Legal, &best),
            (Mechanism::SchoolLegal, &worst),
        ] {
            assert_eq!(&solve(&instance, mechanism), expected, "{mechanism:?}, seed {seed}");
        }
        assert_eq!(eadam(&instance, Consent::All), best, "seed {seed}");
        assert_eq!(eadam(&instance, Consent::None), best_stable, "seed {seed}");
        assert_eq!(instance.school_optimal_stable(), worst_stable, "seed {seed}");
        assert_eq!(instance.school_optimal_legal(), worst, "seed {seed}");

        let (rich, shared) =
            (legal.len() > stable.len(), instance.capacity.iter().any(|&seats| seats > 1));
        let seat_count: usize = instance.capacity.iter().sum();
        reach.note("three or more stable", stable.len() >= 3);
        reach.note("five or more legal", legal.len() >= 5);
        reach.note("students gain, with a capacity above 1", best != best_stable && shared);
        reach.note("schools gain, with a capacity above 1", worst != worst_stable && shared);
        reach.note("unstable legal, with someone unassigned", rich && best.contains(&None));
        reach.note(
            "unstable legal, with a free seat",
            rich && best.iter().flatten().count() < seat_count,
        );
        reach.note("capacity 0", instance.capacity.contains(&0));
        reach.note("an empty list", instance.students.iter().any(Vec::is_empty));
        reach.note("a school without applicants", instance.schools.iter().any(Vec::is_empty));
    }
    reach.assert_each_at_least(50);
}

#[test]
fn eadam_is_constrained_efficient_and_with_full_consent_pareto_efficient() {
    let mut reach = Reach::default();
    for seed in random::seeds(3_000) {
        let instance = random::instance(seed, 7, 4);
        let (result, full) = (eadam(&instance, Consent::Listed), eadam(&instance, Consent::All));
        let stable = solve(&instance, Mechanism::DeferredAcceptance);
        assert!(instance.dominates(&result, &stable), "seed {seed}");
        instance.assert_constrained_efficient(&result);
        Instance { consent: vec![true; full.len()], ..instance }
            .assert_constrained_efficient(&full);
        reach.note("partial consent gains", result != stable);
        reach.note("a refusal costs others", result != full);
    }
    reach.assert_each_at_least(200);
}

/// Flips each student's consent in turn. At least `reached` of the flips must move someone else.
pub(crate) fn assert_own_consent_changes_nothing(
    markets: u64,
    reached: usize,
    draw: impl Fn(u64) -> Instance,
) {
    let mut reach = Reach::default();
    for seed in random::seeds(markets) {
        let mut instance = draw(seed);
        let result = solve(&instance, Mechanism::Eadam);
        for student in 0..result.len() {
            instance.consent[student] ^= true;
            let flipped = solve(&instance, Mechanism::Eadam);
            instance.consent[student] ^= true;
            assert_eq!(flipped[student], result[student], "seed {seed}, student {student}");
            reach.note("her consent moves others", flipped != result);
        }
    }
    reach.assert_each_at_least(reached);
}

#[test]
fn a_students_own_consent_never_changes_her_seat() {
    assert_own_consent_changes_nothing(600, 200, |seed| random::instance(seed, 20, 8));
}

#[test]
fn larger_markets_match_the_slow_algorithms() {
    let mut reach = Reach::default();
    for seed in random::seeds(600) {
        let instance = random::instance(seed, 70, 14);
        let (result, full) = (eadam(&instance, Consent::Listed), eadam(&instance, Consent::All));
        let stable = eadam(&instance, Consent::None);
        assert_eq!(solve(&instance, Mechanism::DeferredAcceptance), stable, "seed {seed}");
        assert_eq!(solve(&instance, Mechanism::Legal), full, "seed {seed}");
        assert!(instance.blocking_pairs(&stable).is_empty(), "seed {seed}");
        assert!(instance.respects_consent(&result), "seed {seed}");

        let (worst_stable, worst) =
            (instance.school_optimal_stable(), instance.school_optimal_legal());
        assert_eq!(
            solve(&instance, Mechanism::SchoolDeferredAcceptance),
            worst_stable,
            "seed {seed}"
        );
        assert_eq!(solve(&instance, Mechanism::SchoolLegal), worst, "seed {seed}");
        reach.note("partial consent gains, but less than full", result != stable && result != full);
        reach.note("schools gain", worst != worst_stable);
    }
    reach.assert_each_at_least(100);
}

/// Deferred acceptance takes students in batches of a few hundred, so this needs several batches.
#[test]
fn markets_of_thousands_match_the_slow_algorithms() {
    for seed in random::seeds(6) {
        let instance = random::instance(seed, 1_500, 12);
        let simplified = AssignOptions::default().with_algorithm(Algorithm::Simplified);
        assert_eq!(solve(&instance, Mechanism::Eadam), instance.solve(&simplified), "seed {seed}");
        let kesten =
            AssignOptions::default().with_algorithm(Algorithm::Kesten).with_consent(Consent::None);
        assert_eq!(
            solve(&instance, Mechanism::DeferredAcceptance),
            instance.solve(&kesten),
            "seed {seed}"
        );
    }
}
