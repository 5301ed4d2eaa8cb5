//! The mechanisms under reserved seats, against exhaustive search and Kesten's EADAM.

use fairseat::{
    Algorithm, AssignError, AssignOptions, AssignmentSet, BuildError, ByReserves, ChoiceMarket,
    Consent, Generator, MarketBuilder, Mechanism, SeatReduction, SeatReductionError, Student,
    assign, legalize,
};

use crate::{
    instance::{Instance, Rule, Seats, assignment_of, seats, seats_of},
    properties::assert_own_consent_changes_nothing,
    random::{self, Reach},
    search::cases,
};

fn solve(instance: &Instance, mechanism: Mechanism) -> Seats {
    instance.solve(&AssignOptions::new(mechanism))
}

fn without_reserves(instance: &Instance) -> Instance {
    Instance { reserves: [].into(), ..instance.clone() }
}

/// One school with three seats, of which it reserves one for each of two groups. It ranks the
/// students in order, and each digit is a student's group.
fn admitted(groups: &str) -> Seats {
    let everyone: String = (1..=groups.len()).map(|a| a.to_string()).collect();
    let mut instance = Instance::parse(&vec!["1"; groups.len()].join(" "), &everyone, 3);
    instance.groups = (0..).zip(seats(groups)).filter_map(|(a, group)| Some((a, group?))).collect();
    instance.reserves = [((0, 0), 1), ((0, 1), 1)].into();
    solve(&instance, Mechanism::DeferredAcceptance)
}

#[test]
fn reserved_seats_are_filled_first_and_unused_ones_are_open() {
    assert_eq!(admitted("---12"), seats("1--11"));
    assert_eq!(admitted("---1-"), seats("11-1-"));
    assert_eq!(admitted("---33"), seats("111--"));
    // The best of group 1 takes its reserved seat, though she would also have won an open one.
    assert_eq!(admitted("1--1-"), seats("111--"));
    // A reserve is no ceiling.
    assert_eq!(admitted("111-2"), seats("11--1"));
}

#[test]
fn each_mechanism_gives_its_extreme_under_reserves() {
    let mut reach = Reach::default();
    for case in cases().filter(|case| case.family == "reserves") {
        let (instance, name) = (&case.instance, &case.name);
        let (best, worst) = instance.extremes(&case.members);
        let mechanisms = match case.set {
            AssignmentSet::Legal => [Mechanism::Legal, Mechanism::SchoolLegal],
            _ => [Mechanism::DeferredAcceptance, Mechanism::SchoolDeferredAcceptance],
        };
        let found = mechanisms.map(|mechanism| solve(instance, mechanism));
        assert_eq!(found, [best.clone(), worst.clone()], "{name}");

        let (consent, algorithms) = match case.set {
            AssignmentSet::Legal => (Consent::All, &[Algorithm::Kesten, Algorithm::Simplified][..]),
            _ => (Consent::None, &[Algorithm::Kesten][..]),
        };
        for &algorithm in algorithms.iter().chain([&Algorithm::RotateRemove]) {
            let options = AssignOptions::default().with_algorithm(algorithm);
            let result = instance.solve(&options.with_consent(consent.clone()));
            assert_eq!(result, best, "{algorithm:?}, {name}");
        }
        let plain = mechanisms.map(|mechanism| solve(&without_reserves(instance), mechanism));
        reach.note(
            "reserves change both ends",
            best != worst && plain[0] != best && plain[1] != worst,
        );
    }
    reach.assert_each_at_least(500);
}

#[test]
fn eadam_under_reserves_respects_consent_and_is_constrained_efficient() {
    let mut reach = Reach::default();
    for seed in random::seeds(4_000) {
        let instance = random::small_with_groups(seed, Rule::Reserves);
        let result = solve(&instance, Mechanism::Eadam);
        instance.assert_constrained_efficient(&result);
        let stable = solve(&instance, Mechanism::DeferredAcceptance);
        assert!(instance.dominates(&result, &stable), "seed {seed}");
        reach.note("partial consent gains", result != stable);
        reach.note("a refusal costs others", result != solve(&instance, Mechanism::Legal));
    }
    reach.assert_each_at_least(100);
}

/// With `FAIRSEAT_TEST_SCALE=50` these are 100,000 markets.
#[test]
fn eadam_under_reserves_equals_kestens() {
    let mut reach = Reach::default();
    for seed in random::seeds(2_000) {
        let schools = [4, 8, 14, 24][seed as usize % 4];
        let instance =
            random::with_groups(random::instance(seed, 60, schools), seed, Rule::Reserves);
        let market = instance.market();
        let run = |options: AssignOptions| assign(&market, &options).unwrap();
        let walk = run(AssignOptions::default());
        let kesten = AssignOptions::default().with_algorithm(Algorithm::Kesten);
        let by_definition = ChoiceMarket::new(&market, ByReserves).assign(&kesten).unwrap();
        assert_eq!(
            [walk.assignment(), run(kesten).assignment()],
            [&by_definition; 2],
            "seed {seed}"
        );
        assert!(instance.respects_consent(&seats_of(walk.assignment())), "seed {seed}");

        let (summary, full) = (walk.summary(), run(AssignOptions::new(Mechanism::Legal)));
        let gains = summary.gains.students > 0;
        reach.note("markets", true);
        reach.note("students gain", gains);
        reach.note("less than with full consent", gains && walk.assignment() != full.assignment());
        reach.note("with three groups", gains && market.market().groups().len() == 3);
        let mut lines = summary.groups.iter();
        let is_waived =
            lines.any(|g| g.reserved_filled < g.reserved_filled_under_deferred_acceptance);
        reach.note("a reserved seat is waived", is_waived);
    }
    reach.assert_each_at_least(100);
}

#[test]
fn under_reserves_a_students_own_consent_never_changes_her_seat() {
    let draw = |seed| random::with_groups(random::instance(seed, 20, 8), seed, Rule::Reserves);
    assert_own_consent_changes_nothing(400, 100, draw);
}

/// The fast paths work on claims. The general ones ask the rule as its definition states it.
#[test]
fn on_markets_of_thousands_the_fast_paths_equal_the_general_ones() {
    for seed in random::seeds(4) {
        let generator = Generator::city().with_students(2_000).with_schools(60).with_groups(3);
        let generator =
            generator.with_consent_rate(0.98).with_reserved_share(0.2 * (seed % 4 + 1) as f64);
        let market = generator.generate(&seed.to_string()).unwrap().to_strict().unwrap();
        let general = ChoiceMarket::new(&market, ByReserves);
        for mechanism in crate::choice::MECHANISMS {
            let options = AssignOptions::new(mechanism);
            let fast = assign(&market, &options).unwrap().into_assignment();
            assert_eq!(general.blocking_pairs(&fast), Ok(market.blocking_pairs(&fast)));
            assert_eq!(general.assign(&options), Ok(fast), "{mechanism:?}, seed {seed}");
        }
        let graph = Instance::of(general.legalize().unwrap().market());
        assert_eq!(Instance::of(&legalize(&market)), graph, "seed {seed}");
        assert!(graph.pairs().len() > 2_050, "seed {seed}");
    }
}

#[test]
fn blocking_pairs_of_any_assignment_follow_the_definition() {
    for seed in random::seeds(200) {
        let instance = random::small_with_groups(seed, Rule::Reserves);
        for instance in [without_reserves(&instance), instance] {
            let market = instance.market();
            for seats in instance.assignments().iter().step_by(3) {
                let found = market.blocking_pairs(&assignment_of(&market, seats));
                let found: Vec<_> = found.iter().map(|(a, b)| (a.index(), b.index())).collect();
                assert_eq!(found, instance.blocking_pairs(seats), "seed {seed}: {seats:?}");
            }
        }
    }
}

#[test]
fn the_summary_counts_each_groups_seats() {
    for seed in random::seeds(300) {
        let instance = random::with_groups(random::instance(seed, 30, 6), seed, Rule::Reserves);
        let outcome = assign(&instance.market(), &AssignOptions::new(Mechanism::Legal)).unwrap();
        let (market, summary) = (outcome.market().market(), outcome.summary());
        let (result, stable) =
            (seats_of(outcome.assignment()), solve(&instance, Mechanism::DeferredAcceptance));
        let blocking = instance.blocking_pairs(&result);
        assert_eq!(summary.overridden, blocking.chunk_by(|x, y| x.0 == y.0).count(), "seed {seed}");

        let names = summary.groups.iter().map(|line| line.group);
        assert!(market.groups().len() == 0 || names.eq(market.groups().map(Some).chain([None])));
        for line in &summary.groups {
            let group =
                line.group.map(|id| market.group_name(id)[1..].parse::<usize>().unwrap() - 1);
            let members = || (0..result.len()).filter(|a| instance.groups.get(a).copied() == group);
            assert_eq!(line.students, members().count(), "seed {seed}");
            assert_eq!(line.assigned, members().filter_map(|a| result[a]).count(), "seed {seed}");

            let reserves = || instance.reserves.iter().filter(|((_, g), _)| Some(*g) == group);
            let filled = |seats: &Seats| -> usize {
                let held = |b| members().filter(|&a| seats[a] == Some(b)).count();
                reserves().map(|(&(b, _), &reserve)| reserve.min(held(b))).sum()
            };
            let expected =
                [reserves().map(|(_, seats)| seats).sum(), filled(&result), filled(&stable)];
            let found = [
                line.reserved,
                line.reserved_filled,
                line.reserved_filled_under_deferred_acceptance,
            ];
            assert_eq!(found.map(|seats| seats as usize), expected, "seed {seed}");
        }
    }
}

#[test]
fn what_cannot_honour_reserves_refuses() {
    let mut instance = Instance::parse("1 1 1", "123", 2).without_consent_of(2);
    (instance.groups, instance.reserves) = ([(2, 0)].into(), [((0, 0), 1)].into());
    let (market, simplified) =
        (instance.market(), AssignOptions::default().with_algorithm(Algorithm::Simplified));
    for consent in [Consent::Listed, Consent::None] {
        let refusal = assign(&market, &simplified.clone().with_consent(consent)).err();
        assert_eq!(refusal, Some(AssignError::SimplifiedNeedsFullConsent));
    }
    assert_eq!(instance.solve(&simplified.with_consent(Consent::All)), seats("1-1"));
    assert_eq!(SeatReduction::new(&market).err(), Some(SeatReductionError::Reserves));
}

#[test]
fn a_bad_reserve_or_group_is_refused_and_changes_nothing() {
    let mut builder = MarketBuilder::new();
    let [hill, lake] = ["Hill", "Lake"].map(|name| builder.add_school(name, 5).unwrap());
    builder.add_reserve(hill, "near", 3).unwrap();
    let mut refusal =
        |group, seats| builder.add_reserve(hill, group, seats).unwrap_err().to_string();
    assert_eq!(refusal("poor", 3), "school \"Hill\" reserves 6 seats, but has 5");
    assert_eq!(refusal("poor", u32::MAX), "school \"Hill\" reserves 4294967298 seats, but has 5");
    assert_eq!(refusal("near", 1), "school \"Hill\" reserves seats for group \"near\" twice");
    assert_eq!(refusal("", 1), "a name is empty");
    assert_eq!(MarketBuilder::new().add_reserve(hill, "near", 0), Err(BuildError::UnknownId));
    assert_eq!(builder.add_student(Student::new("Ana").with_group("")), Err(BuildError::EmptyName));

    builder.add_reserve(hill, "deaf", 2).unwrap();
    builder.add_reserve(lake, "deaf", 0).unwrap();
    let ana = builder.add_student(Student::new("Ana").with_group("deaf")).unwrap();
    let [ben, cho] = ["Ben", "Cho"].map(|name| builder.add_student(Student::new(name)).unwrap());
    assert!(builder.add_student(Student::new("Ana").with_group("twin")).is_err());
    builder.set_group(ana, None).unwrap();
    builder.set_group(ben, Some("new")).unwrap();
    assert_eq!(builder.set_group(cho, Some("")), Err(BuildError::EmptyName));
    assert_eq!(MarketBuilder::new().set_group(cho, None), Err(BuildError::UnknownId));

    let market = builder.build().unwrap();
    let names: Vec<_> = market.groups().map(|group| market.group_name(group)).collect();
    assert_eq!(names, ["near", "deaf", "new"]);
    assert_eq!([ana, ben, cho].map(|a| market.student(a).group), [None, Some("new"), None]);
    let [near, deaf] = ["near", "deaf"].map(|name| market.find_group(name).unwrap());
    assert_eq!(Vec::from_iter(market.reserves(hill)), [(near, 3), (deaf, 2)]);
    assert_eq!(market.reserves(lake).len(), 0);
}
