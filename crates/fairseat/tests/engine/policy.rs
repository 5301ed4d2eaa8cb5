//! Policies built from typed values. Those of `fairseat-io` hold random ones to a slow reading of the rules.

use fairseat::{
    Application, AssignOptions, AssignmentSet, BlockSize, DateTime, Decider, Decimal, Definition,
    FactOwner, FactValue, Facts, Generator, Lattice, Ledger, Lottery, Market, MarketBuilder,
    Mechanism, Policy, PolicyBlock, PolicyComparisonError, PolicyComparisonOptions, PolicyFault,
    Reason, Relation, Rounding, Student, Term, Unfilled, assign, compare_policies,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{Instance, Rule, seats_of, sorted},
    random::{self, Reach},
};

/// Students who all apply to one school.
fn one_school(students: usize, capacity: u32) -> Market {
    let mut builder = MarketBuilder::new();
    let school = builder.add_school("Hill", capacity).unwrap();
    for number in 0..students {
        let student = builder.add_student(Student::new(&number.to_string())).unwrap();
        builder.add_application(Application::new(student, school, 1)).unwrap();
    }
    builder.build().unwrap()
}

fn numbers<'a>(texts: &'a [&str]) -> impl Iterator<Item = Option<Decimal>> + 'a {
    texts.iter().map(|text| text.parse().ok())
}

/// Each student's place at the only school.
fn places(market: &Market) -> Vec<u32> {
    sorted(market.applicants(market.schools().next().unwrap()))
        .into_iter()
        .map(|own| own.1)
        .collect()
}

#[test]
fn a_policy_that_restates_reserves_gives_the_same_assignments_sets_and_counts() {
    let mut reach = Reach::default();
    for seed in random::seeds(1_500) {
        let instance = match seed % 2 {
            0 => random::larger_with_groups(seed, Rule::Reserves),
            _ => random::with_groups(random::contested(seed, 3..=7), seed, Rule::Reserves),
        };
        let reserved = instance.market();
        let plain =
            Instance { reserves: Default::default(), ..instance.clone() }.market().market().clone();
        let groups = (0..instance.students.len())
            .map(|a| instance.groups.get(&a).map(|&group| group as u32));
        let (mut policy, mut facts) =
            (Policy::new(), Facts::new().with_column(FactOwner::Student, "group", groups));
        for group in 0..=instance.reserves.keys().map(|own| own.1).max().unwrap_or(0) {
            let (name, schools) = (format!("g{group}"), 0..instance.capacity.len());
            facts = facts.with_column(
                FactOwner::School,
                &name,
                schools.map(|b| instance.reserves.get(&(b, group)).map(|&seats| seats as u32)),
            );
            let is_member =
                Term::fact("group").compared(Relation::Equal, Term::Number((group as u32).into()));
            policy = policy.with_block(
                PolicyBlock::new(&name, BlockSize::OfSchool(name.clone()))
                    .with_eligible(is_member, Unfilled::To("open".into())),
            );
        }
        let policy = policy.with_block(PolicyBlock::new("open", BlockSize::Rest));
        let restated = plain.with_policy(policy, facts).unwrap().to_strict().unwrap();
        for mechanism in Mechanism::all().filter(|&own| own != Mechanism::TopTradingCycles) {
            let [first, second] = [&reserved, &restated]
                .map(|market| assign(market, &AssignOptions::new(mechanism)).unwrap());
            assert_eq!(first.assignment(), second.assignment(), "{mechanism:?}, seed {seed}");
            let [first, second] = [first, second].map(|own| own.check()).map(|own| {
                (own.stable, own.legal, own.pareto_efficient.holds(), own.blocking_pairs)
            });
            assert_eq!(first, second, "{mechanism:?}, seed {seed}");
        }
        for set in [AssignmentSet::Stable, AssignmentSet::Legal] {
            let [first, second] = [&reserved, &restated].map(|market| {
                let lattice = Lattice::new(market, set);
                (
                    lattice.count(&Default::default()).unwrap(),
                    sorted(lattice.assignments().map(|member| seats_of(&member))),
                )
            });
            assert_eq!(first, second, "seed {seed}");
            reach.note(
                "four or more members under reserves",
                first.1.len() > 3 && reserved.market().has_reserves(),
            );
        }
    }
    reach.assert_each_at_least(100);
}

/// From each home to the school.
fn distances(names: [&str; 2], school: [&str; 2], homes: &[[&str; 2]]) -> Vec<String> {
    let mut facts = Facts::new();
    for axis in 0..2 {
        let own: Vec<_> = homes.iter().map(|home| home[axis]).collect();
        facts = facts.with_column(FactOwner::Student, names[axis], numbers(&own));
        facts = facts.with_column(FactOwner::School, names[axis], numbers(&school[axis..=axis]));
    }
    let market = one_school(homes.len(), 1)
        .with_policy(Policy::new().with_order([Term::fact("distance")]), facts)
        .unwrap();
    let block = market.blocks(market.schools().next().unwrap()).next().unwrap();
    market.students().map(|student| market.criteria(student, block)[0].to_string()).collect()
}

const DEGREES: [&str; 2] = ["latitude", "longitude"];

/// The values are those of the haversine formula on a sphere of 6,371,008.8 m, to 50 digits by `mpmath`.
#[test]
fn distances_have_fixed_values() {
    let homes = [
        ["51.5007", "-0.1246"],
        ["51.500701", "-0.1246"],
        ["51.5014", "-0.1419"],
        ["48.8584", "2.2945"],
        ["-33.4489", "-70.6693"],
        ["90", "0"],
        ["-51.5007", "179.8754"],
        ["51.5", ""],
    ];
    assert_eq!(
        distances(DEGREES, homes[0], &homes),
        ["0", "0", "1200", "340539", "11672546", "4280933", "20015114", ""]
    );
    assert_eq!(
        distances(DEGREES, ["-16.5", "179.999"], &[["-16.5", "-179.999"], ["-16.5", "180"]]),
        ["213", "107"]
    );
    let homes =
        [["430003", "290004"], ["429999.5", "290000"], ["430001", "290001"], ["", "290000"]];
    assert_eq!(
        distances(["easting", "northing"], ["430000", "290000"], &homes),
        ["5", "1", "1", ""]
    );
}

#[test]
fn distances_agree_with_vincentys_formula_for_a_sphere() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for reach in [0.001, 0.1, 10.0, 400.0].into_iter().cycle().take(200) {
        let school: [f64; 2] = [rng.random_range(-90.0..90.0), rng.random_range(-180.0..180.0)];
        let home = |_| {
            [(0, 90.0), (1, 180.0)].map(|(at, most): (usize, f64)| {
                (school[at] + rng.random_range(-reach..reach)).clamp(-most, most)
            })
        };
        let homes: Vec<_> = (0..100).map(home).collect();
        let texts: Vec<_> =
            homes.iter().chain([&school]).map(|place| place.map(|part| part.to_string())).collect();
        let texts: Vec<_> =
            texts.iter().map(|place| place.each_ref().map(String::as_str)).collect();
        for (home, found) in homes.iter().zip(distances(DEGREES, texts[100], &texts[..100])) {
            let [(s1, c1), (s2, c2), (s, c)] =
                [school[0], home[0], home[1] - school[1]].map(|own| own.to_radians().sin_cos());
            let metres =
                6_371_008.8 * (c2 * s).hypot(c1 * s2 - s1 * c2 * c).atan2(s1 * s2 + c1 * c2 * c);
            assert!((found.parse::<f64>().unwrap() - metres).abs() < 0.501, "{school:?} {home:?}");
        }
    }
}

#[test]
fn sums_are_exact_at_any_size() {
    let by_sum = |first: &[&str], second: &[&str]| {
        let facts = Facts::new().with_column(FactOwner::Student, "a", numbers(first)).with_column(
            FactOwner::Student,
            "b",
            numbers(second),
        );
        let sum =
            Term::Sum(vec![("0.1".parse().unwrap(), Term::fact("a")), (1.into(), Term::fact("b"))]);
        places(
            &one_school(first.len(), 1)
                .with_policy(Policy::new().with_order([sum.descending()]), facts)
                .unwrap(),
        )
    };
    // Floats put 0.1 + 0.2 above 0.3.
    assert_eq!(by_sum(&["1", "0", "3", "9", "-4"], &["0.2", "0.3", "0", "", "0"]), [1, 1, 1, 5, 4]);
    assert_eq!(
        by_sum(&["1e900", "1e900", "0", "1e900"], &["1e-900", "2e-900", "1e899", "1e-900"]),
        [2, 1, 4, 2]
    );
}

#[test]
fn criteria_that_do_not_fit_one_integer_keep_their_order() {
    let columns = [
        ["1", "1", "1", "1e18"],
        ["9e18", "-9e18", "-9e18", "0"],
        ["0", "4e18", "3e18", "0"],
        ["1", "2", "3", "1e30"],
    ];
    let names = ["a", "b", "c", "d"];
    let facts = names.iter().zip(&columns).fold(Facts::new(), |facts, (name, own)| {
        facts.with_column(FactOwner::Student, *name, numbers(own))
    });
    assert_eq!(
        places(
            &one_school(4, 1)
                .with_policy(Policy::new().with_order(names.map(Term::fact)), facts)
                .unwrap()
        ),
        [3, 2, 1, 4]
    );
}

#[test]
fn a_share_is_rounded_exactly() {
    let seats = |capacity, share: &str| {
        Vec::from_iter(Rounding::all().map(|rounding| {
            let first =
                PolicyBlock::new("first", BlockSize::Percent(share.parse().unwrap(), rounding));
            let policy = Policy::new()
                .with_block(first)
                .with_block(PolicyBlock::new("open", BlockSize::Rest));
            one_school(1, capacity).with_policy(policy, Facts::new()).unwrap().review_policy()[0]
                .seats
        }))
    };
    // In floats, 29% of 100 is below 29 and 7% above 7.
    assert_eq!(
        [seats(100, "29"), seats(100, "7"), seats(10, "25"), seats(20, "12.4")],
        [[29; 3], [7; 3], [2, 3, 3], [2, 3, 2]]
    );
    assert_eq!([seats(u32::MAX, "100"), seats(5, "1e-900")], [[u32::MAX.into(); 3], [0, 1, 0]]);
}

#[test]
fn facts_and_policies_that_do_not_fit_are_refused_with_their_place() {
    let refusal = |policy: Policy, facts: Facts| {
        one_school(2, 2).with_policy(policy, facts).unwrap_err().to_string()
    };
    let by_a = || Policy::new().with_order([Term::fact("a")]);
    let column = |values: &[FactValue<'_>]| {
        Facts::new().with_column(FactOwner::Student, "a", values.to_vec())
    };
    assert_eq!(refusal(by_a(), Facts::new()), "order[0]: no column and no fact is named \"a\"");
    assert!(refusal(by_a(), column(&[1.into()])).contains("one value for each"));
    assert!(
        refusal(by_a(), column(&[1.into(), true.into()])).contains("\"a\" is of several kinds")
    );
    assert!(
        refusal(by_a(), column(&["x".into(), "y".into()]))
            .contains("\"a\" is text, where a condition or a number or a date")
    );
    let is_old =
        Term::fact("a").compared(Relation::Less, Term::Date(DateTime::new(2020, 9, 1).unwrap()));
    assert!(
        refusal(Policy::new().with_order([is_old]), column(&[1.into(), 2.into()]))
            .contains("is a number, where a date")
    );

    // Each definition doubles the one before.
    let doubled = |at: usize| {
        Definition::new(format!("d{at}"), Term::All(vec![Term::fact(format!("d{}", at + 1)); 2]))
    };
    let fault =
        |policy: Policy| one_school(1, 1).with_policy(policy, Facts::new()).unwrap_err().fault;
    assert_eq!(
        fault((0..30).map(doubled).fold(Policy::new(), Policy::with_fact)),
        PolicyFault::TooManyParts
    );
    assert_eq!(
        fault(Policy::new().with_order([(0..70).fold(Term::fact("late"), |term, _| !term)])),
        PolicyFault::TooDeep
    );
    let ruled = one_school(1, 1).with_policy(Policy::new(), Facts::new()).unwrap();
    assert_eq!(
        ruled.with_policy(Policy::new(), Facts::new()).unwrap_err().fault,
        PolicyFault::SecondPolicy
    );
}

#[test]
fn an_explanation_names_what_decided_in_each_block() {
    let facts = Facts::new()
        .with_column(FactOwner::Student, "sings", [true, true, false, false, false])
        .with_column(FactOwner::Application, "near", [false, true, true, true, false])
        .with_column(FactOwner::Student, "age", [9, 8, 7, 7, 6]);
    let choir = PolicyBlock::new("choir", BlockSize::Seats(1))
        .with_eligible(Term::fact("sings"), Unfilled::Empty);
    let policy = Policy::new()
        .with_order([Term::fact("near"), Term::fact("age")])
        .with_block(choir.with_order([Term::fact("age").descending()]))
        .with_block(
            PolicyBlock::new("near", BlockSize::Rest)
                .with_eligible(Term::fact("near"), Unfilled::Empty),
        );
    let market = one_school(5, 2).with_policy(policy, facts).unwrap();
    let reviews =
        market.review_policy().into_iter().map(|own| (own.seats, own.students, own.decides));
    assert!(reviews.eq([(1, 2, vec![true]), (1, 3, vec![false, true])]));

    // By `sha256sum`, "1:2" is below "1:3".
    let outcome =
        assign(&market.break_ties(&Lottery::new("1")), &AssignOptions::default()).unwrap();
    assert_eq!(seats_of(outcome.assignment()), [Some(0), None, Some(0), None, None]);
    let (ledger, students) = (Ledger::new(&outcome), Vec::from_iter(market.students()));
    let told = |a: usize| {
        let told = ledger.explain(students[a]);
        (
            told.refusals[0].reason,
            Vec::from_iter(
                told.waiting.iter().map(|at| (at.standing.position, at.applicants, at.decided_by)),
            ),
        )
    };
    assert_eq!(
        told(1),
        (
            Reason::BlocksFull,
            vec![(2, 2, Some(Decider::Criterion(0))), (3, 3, Some(Decider::Criterion(1)))]
        )
    );
    assert_eq!(told(3), (Reason::BlocksFull, vec![(2, 3, Some(Decider::Lottery))]));
    assert_eq!(told(4), (Reason::NotEligible, vec![]));
}

#[test]
fn a_comparison_counts_what_one_run_under_each_policy_gives() {
    let before = Generator::city()
        .with_students(600)
        .with_priority_classes(2)
        .with_consent_rate(0.8)
        .generate("1")
        .unwrap();
    let facts = Facts::new().with_column(FactOwner::Student, "odd", (0..600).map(|a| a % 2 == 1));
    let kept = PolicyBlock::new("kept", BlockSize::Percent(70.into(), Rounding::Down))
        .with_eligible(Term::fact("odd"), Unfilled::Empty);
    let after = before
        .clone()
        .with_policy(
            Policy::new().with_block(kept).with_block(PolicyBlock::new("open", BlockSize::Rest)),
            facts,
        )
        .unwrap();
    let options = PolicyComparisonOptions::new(Lottery::new("7"))
        .with_by((0..600).map(|a| ["even", "odd"][a % 2]));
    for (lotteries, seeds) in [(None, vec!["7"]), (Some(3), vec!["7/1", "7/2", "7/3"])] {
        let found =
            compare_policies(&before, &after, &options.clone().with_lotteries(lotteries)).unwrap();
        let (mut totals, mut students) = ([[0; 4]; 2], vec![(0, 0); 600]);
        for seed in &seeds {
            let [old, new] = [&before, &after].map(|market| {
                assign(&market.break_ties(&Lottery::new(*seed)), &AssignOptions::default()).unwrap()
            });
            for student in before.students() {
                let [old, new] = [&old, &new].map(|own| {
                    own.assignment()
                        .school_of(student)
                        .map_or(u32::MAX, |b| before.rank(student, b).unwrap())
                });
                let (own, counts) = (
                    &mut students[student.index()],
                    [new < old, new > old, old < u32::MAX, new == 1].map(u32::from),
                );
                *own = (own.0 + counts[0], own.1 + counts[1]);
                (0..4).for_each(|at| totals[student.index() % 2][at] += counts[at]);
            }
        }
        assert!(totals[1][0] > 10 && totals[0][1] > 10);
        for ((_, effect), totals) in found.by.iter().zip(totals) {
            let means =
                [effect.better_off, effect.worse_off, effect.assigned[0], effect.first_choices[1]]
                    .map(|own| own.mean);
            assert_eq!(means, totals.map(|total| f64::from(total) / seeds.len() as f64));
        }
        assert_eq!(
            found.all.worse_off.mean,
            f64::from(totals[0][1] + totals[1][1]) / seeds.len() as f64
        );
        assert!(found.students.iter().map(|own| (own.better_off, own.worse_off)).eq(students));
        assert_eq!(found.assignments.is_some(), lotteries.is_none());
    }
    assert_eq!(
        compare_policies(&before, &one_school(600, 1), &options).unwrap_err(),
        PolicyComparisonError::OtherMarket
    );
}
