//! Choice functions that the engine does not know, against exhaustive search.

use std::cell::Cell;

use fairseat::{
    Algorithm, AssignError, AssignOptions, ByCapacity, ByReserves, ChoiceError, ChoiceFault,
    ChoiceFunction, ChoiceMarket, ChoiceProperty, Consent, Generator, Market, Mechanism,
    PropertyOptions, PropertyVerdict, SchoolId, StrictMarket, StudentId,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{Instance, Rule, assignment_of, seats, seats_of, sorted},
    oracle::Oracle,
    random::{self, Reach},
    search::pairs_of,
};

pub(crate) const MECHANISMS: [Mechanism; 5] = [
    Mechanism::DeferredAcceptance,
    Mechanism::SchoolDeferredAcceptance,
    Mechanism::Legal,
    Mechanism::SchoolLegal,
    Mechanism::Eadam,
];

/// Neither always fills a school from a pool that is large enough.
const RULES: [(&str, Rule); 2] =
    [("ceilings", Rule::Ceilings), ("interpreters", Rule::Interpreters)];

/// The instance with its rule as a user's function.
pub(crate) fn with_own_rule(instance: &Instance) -> ChoiceMarket<impl ChoiceFunction + Clone> {
    let applications = instance.pairs().len();
    let choose = move |market: &Market, school: SchoolId, pool: &[StudentId]| {
        assert_eq!(market.application_count(), applications);
        let places = pool.iter().map(|a| instance.place(school.index(), a.index()));
        assert!(places.is_sorted_by(|x, y| x < y));
        let chosen = instance.choose(school.index(), |a| pool.iter().any(|s| s.index() == a));
        pool.iter().rev().copied().filter(|student| chosen.contains(&student.index())).collect()
    };
    ChoiceMarket::new(&instance.market(), choose)
}

#[test]
fn a_users_function_gives_the_extremes_and_the_legal_subinstance_of_exhaustive_search() {
    let mut reach = Reach::default();
    for (family, rule) in RULES {
        reach.within(family);
        for seed in random::seeds(900) {
            let is_small = seed % 3 > 0;
            let make =
                if is_small { random::small_with_groups } else { random::larger_with_groups };
            let instance = make(seed / 3 + seed % 3 * 1_000_000, rule);
            let (market, name) = (with_own_rule(&instance), format!("{family}, seed {seed}"));
            let legalized = market.legalize().unwrap();
            let (stable, legal) = match is_small.then(|| Oracle::new(&instance)) {
                Some(oracle) => (oracle.stable(), sorted(oracle.legal())),
                None => (instance.stable_set(), instance.confirmed_legal_set(legalized.market())),
            };
            let (best_stable, worst_stable) = instance.extremes(&stable);
            let (best, worst) = instance.extremes(&legal);
            let solve =
                |market: &ChoiceMarket<_>, options| seats_of(&market.assign(&options).unwrap());
            for (mechanism, expected) in
                MECHANISMS.into_iter().zip([&best_stable, &worst_stable, &best, &worst])
            {
                assert_eq!(&solve(&market, AssignOptions::new(mechanism)), expected, "{name}");
            }
            let kesten = AssignOptions::default().with_algorithm(Algorithm::Kesten);
            assert_eq!(solve(&market, kesten.with_consent(Consent::All)), best, "{name}");

            let pairs = Instance::of(legalized.market()).pairs();
            assert_eq!(pairs, pairs_of(&legal), "{name}");
            assert_eq!(instance.with_only(&pairs).stable_set(), legal, "{name}");
            assert_eq!(solve(&legalized, AssignOptions::new(MECHANISMS[0])), best, "{name}");
            assert_eq!(solve(&legalized, AssignOptions::new(MECHANISMS[1])), worst, "{name}");

            let has_room =
                |b| best.iter().filter(|&&s| s == Some(b)).count() < instance.capacity[b];
            let better = |a: usize| &instance.students[a][..instance.position(a, best[a])];
            let is_wasteful = (0..best.len()).flat_map(better).any(|&b| has_room(b));
            reach.note(
                "several stable, and a wanted seat is empty",
                is_wasteful && stable.len() > 1,
            );
            reach.note(
                "students gain, and a wanted seat is empty",
                is_wasteful && best != best_stable,
            );
            reach.note("schools gain", worst != worst_stable);
        }
    }
    reach.assert_each_at_least(10);
}

#[test]
fn eadam_with_a_users_function_is_constrained_efficient_and_equals_kestens() {
    let mut reach = Reach::default();
    for (family, rule) in RULES {
        reach.within(family);
        for seed in random::seeds(2_000) {
            let instance = match seed % 4 {
                0 => random::with_groups(random::instance(seed, 30, 10), seed, rule),
                _ => random::small_with_groups(seed, rule),
            };
            let market = with_own_rule(&instance);
            let solve = |options| seats_of(&market.assign(&options).unwrap());
            let result = solve(AssignOptions::default());
            let kesten = solve(AssignOptions::default().with_algorithm(Algorithm::Kesten));
            assert_eq!(result, kesten, "{family}, seed {seed}");
            if seed % 4 > 0 {
                instance.assert_constrained_efficient(&result);
            }
            let [stable, full] = [0, 2].map(|at| solve(AssignOptions::new(MECHANISMS[at])));
            reach.note(
                "partial consent gains, but less than full",
                result != stable && result != full,
            );
        }
    }
    reach.assert_each_at_least(20);
}

#[test]
fn blocking_pairs_under_a_users_function_follow_the_definition() {
    let mut reach = Reach::default();
    for (seed, (_, rule)) in random::seeds(100).zip(RULES.into_iter().cycle()) {
        let instance = random::small_with_groups(seed / 2, rule);
        let (market, allowed) = (with_own_rule(&instance), sorted(instance.assignments()));
        let by_capacity =
            Instance { rule: Rule::Reserves, reserves: [].into(), ..instance.clone() };
        for seats in by_capacity.assignments().iter().step_by(3) {
            let is_allowed = allowed.binary_search(seats).is_ok();
            match market.blocking_pairs(&assignment_of(market.market(), seats)) {
                Ok(pairs) if is_allowed => {
                    let pairs: Vec<_> = pairs.iter().map(|(a, b)| (a.index(), b.index())).collect();
                    assert_eq!(pairs, instance.blocking_pairs(seats), "seed {seed}");
                }
                Err(ChoiceError::AtSchool { fault: ChoiceFault::NotChosen, .. }) if !is_allowed => {
                }
                other => panic!("seed {seed}: {other:?} for {seats:?}"),
            }
            reach.note("a school would not keep its students", !is_allowed);
        }
    }
    reach.assert_each_at_least(100);
}

#[test]
fn capacity_as_a_function_gives_the_papers_results() {
    for seed in random::seeds(200) {
        let instance = random::instance(seed, 30, 8);
        let market = ChoiceMarket::new(&instance.market(), ByCapacity);
        for options in MECHANISMS.map(AssignOptions::new) {
            assert_eq!(seats_of(&market.assign(&options).unwrap()), instance.solve(&options));
        }
    }
}

/// One school with this many seats, whose applicants it ranks in order.
fn one_school(applicants: usize, capacity: usize) -> StrictMarket {
    let instance = Instance {
        students: vec![vec![0]; applicants],
        schools: vec![(0..applicants).collect()],
        capacity: vec![capacity],
        consent: vec![true; applicants],
        ..Instance::default()
    };
    instance.market()
}

fn bits(students: &[StudentId]) -> usize {
    students.iter().map(|student| 1 << student.index()).sum()
}

/// Functions on four students, as tables: a good rule with up to two answers changed.
#[test]
fn the_test_of_properties_agrees_with_their_definitions() {
    let (market, mut reach) = (one_school(4, 4), Reach::default());
    for seed in random::seeds(2_000) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let seats = rng.random_range(1..4);
        let best = |pool: usize| (0..4).map(|a| pool & 1 << a).filter(|&a| a > 0).take(seats).sum();
        let mut table: Vec<usize> = (0..16).map(best).collect();
        for _ in 0..rng.random_range(1..=2) {
            let pool = rng.random_range(0..16);
            table[pool] = pool & rng.random_range(0..16);
        }
        let nested =
            || (0..16).flat_map(|y| (0..16).filter(move |x| x & y == *x).map(move |x| (x, y)));
        let is_substitutable = nested().all(|(x, y)| table[y] & x & !table[x] == 0);
        let obeys_law = nested().all(|(x, y)| table[x].count_ones() <= table[y].count_ones());

        let choose = |_: &Market, _, pool: &[StudentId]| {
            pool.iter().copied().filter(|a| table[bits(pool)] >> a.index() & 1 == 1).collect()
        };
        match ChoiceMarket::new(&market, choose).test_properties(&PropertyOptions::default()) {
            Ok(PropertyVerdict::Proved) => assert!(is_substitutable && obeys_law, "seed {seed}"),
            Ok(PropertyVerdict::Violated(example)) => {
                let x = bits(&example.pool);
                let y = x + bits(&[example.newcomer]);
                assert_eq!(bits(&example.chosen_without), table[x], "seed {seed}");
                assert_eq!(bits(&example.chosen_with), table[y], "seed {seed}");
                let is_shown = match example.property {
                    ChoiceProperty::Substitutability => table[y] & x & !table[x] != 0,
                    _ => table[x].count_ones() > table[y].count_ones(),
                };
                assert!(is_shown, "seed {seed}");
            }
            other => panic!("seed {seed}: {other:?}"),
        }
        reach.note("both hold", is_substitutable && obeys_law);
        reach.note("only substitutability holds", is_substitutable && !obeys_law);
        reach.note("only the law holds", !is_substitutable && obeys_law);
    }
    reach.assert_each_at_least(20);
}

fn counterexample(market: &StrictMarket, function: impl ChoiceFunction) -> String {
    match ChoiceMarket::new(market, function).test_properties(&PropertyOptions::default()) {
        Ok(PropertyVerdict::Violated(example)) => example.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn sampling_finds_a_rare_violation_in_a_large_school_and_shrinks_it() {
    let market = one_school(300, 40);
    // Students 7 and 8 are twins, and come together or not at all.
    let twins = |market: &Market, school, pool: &[StudentId]| {
        let is_twin = |student: &StudentId| [6, 7].contains(&student.index());
        let is_whole = pool.iter().filter(|a| is_twin(a)).count() == 2;
        let pool: Vec<_> = pool.iter().copied().filter(|a| is_whole || !is_twin(a)).collect();
        ByCapacity.choose(market, school, &pool)
    };
    let said = |(first, second)| {
        format!(
            "the choice of school \"b1\" is not substitutable: from [\"{first}\"] it takes [], and \
             with \"{second}\" as well it takes [\"a7\", \"a8\"]"
        )
    };
    assert!([("a7", "a8"), ("a8", "a7")].map(said).contains(&counterexample(&market, twins)));

    // The best student needs two seats.
    let costly = |_: &Market, _, pool: &[StudentId]| {
        let seats = 40 - usize::from(pool.first().is_some_and(|best| best.index() == 0));
        pool.iter().copied().take(seats).collect()
    };
    let found = counterexample(&market, costly);
    assert!(found.contains("breaks the law of aggregate demand"), "{found}");
    assert_eq!(found.matches("\"a").count(), 40 + 40 + 1 + 39, "{found}");
}

#[test]
fn good_functions_pass_and_only_a_full_search_proves() {
    let generator = Generator::complete().with_schools(3).with_groups(3).with_reserved_share(0.6);
    let verdict = |students, pools| {
        let market = generator.clone().with_students(students).generate("1").unwrap();
        let market = ChoiceMarket::new(&market.to_strict().unwrap(), ByReserves);
        market.test_properties(&PropertyOptions::default().with_pools(pools).with_seed("2"))
    };
    assert_eq!(verdict(10, 1_024), Ok(PropertyVerdict::Proved));
    assert_eq!(verdict(10, 1_023), Ok(PropertyVerdict::NoneFound));
    assert_eq!(verdict(10, 0), Ok(PropertyVerdict::NoneFound));
    assert_eq!(verdict(200, 1_024), Ok(PropertyVerdict::NoneFound));
    for (seed, (_, rule)) in random::seeds(40).zip(RULES.into_iter().cycle()) {
        let instance = random::small_with_groups(seed, rule);
        let verdict = with_own_rule(&instance).test_properties(&PropertyOptions::default());
        assert_eq!(verdict, Ok(PropertyVerdict::Proved), "seed {seed}");
    }
}

#[test]
fn a_function_that_breaks_its_contract_is_an_error() {
    let market = one_school(3, 2);
    let (school, students) =
        (market.market().schools().next().unwrap(), Vec::from_iter(market.market().students()));
    let fault = |choose: &dyn Fn(&[StudentId]) -> Vec<StudentId>| {
        let market = ChoiceMarket::new(&market, |_: &Market, _, pool: &[StudentId]| choose(pool));
        let fault = market.assign(&AssignOptions::default()).unwrap_err();
        assert_eq!(market.legalize().err().as_ref(), Some(&fault));
        assert!(fault.to_string().starts_with("school \"b1\" cho"), "{fault}");
        let ChoiceError::AtSchool { school: at, fault, .. } = fault else { panic!("{fault}") };
        assert_eq!(at, school);
        fault
    };
    assert_eq!(fault(&|_| vec![students[2]]), ChoiceFault::NotInPool(students[2]));
    assert_eq!(fault(&|pool| pool[..1].repeat(2)), ChoiceFault::NotInPool(students[0]));
    assert_eq!(fault(&|pool| pool.to_vec()), ChoiceFault::OverCapacity);
    assert_eq!(fault(&|pool| pool[..pool.len() % 3].to_vec()), ChoiceFault::Irregular);

    let market = ChoiceMarket::new(&market, &ByCapacity as &dyn ChoiceFunction);
    for mechanism in [Mechanism::TopTradingCycles, Mechanism::Boston] {
        let refusal = market.assign(&AssignOptions::new(mechanism));
        assert_eq!(refusal, Err(AssignError::CannotHonourRule(mechanism).into()));
    }
    assert_eq!(seats_of(&market.assign(&AssignOptions::default()).unwrap()), seats("11-"));
    let simplified = AssignOptions::default().with_algorithm(Algorithm::Simplified);
    assert_eq!(market.assign(&simplified), Err(ChoiceError::Simplified));
    let asks = AssignOptions::new(Mechanism::Legal).with_consent(Consent::All);
    assert_eq!(market.assign(&asks), Err(AssignError::ConsentNeedsEadam.into()));
}

/// The function is mostly right, so that the algorithms get far before it misleads them.
#[test]
fn a_function_that_answers_at_random_never_panics_or_overfills() {
    let mut reach = Reach::default();
    for seed in random::seeds(1_500) {
        let (instance, calls) = (random::instance(seed, 12, 6), Cell::new(seed << 32));
        let choose = |market: &Market, school, pool: &[StudentId]| {
            let rng = &mut ChaCha8Rng::seed_from_u64(calls.replace(calls.get() + 1));
            let pool: Vec<_> = pool.iter().copied().filter(|_| rng.random_bool(0.98)).collect();
            ByCapacity.choose(market, school, &pool)
        };
        let market = ChoiceMarket::new(&instance.market(), choose);
        let kesten = AssignOptions::default().with_algorithm(Algorithm::Kesten);
        for options in MECHANISMS.map(AssignOptions::new).iter().chain([&kesten]) {
            let result = market.assign(options);
            reach.note("it is noticed", result.is_err());
            if let Ok(assignment) = result {
                assert_eq!(assignment_of(market.market(), &seats_of(&assignment)), assignment);
            }
        }
        reach.note("it is noticed in G_L", market.legalize().is_err());
        let verdict = market.test_properties(&PropertyOptions::default().with_pools(64));
        reach.note(
            "the test fails it",
            !matches!(verdict, Ok(PropertyVerdict::Proved | PropertyVerdict::NoneFound)),
        );
    }
    reach.assert_each_at_least(100);
}
