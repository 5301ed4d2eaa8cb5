//! The random families, against the paper's description. Tolerances are five standard deviations.

use std::{collections::HashMap, hash::Hash};

use fairseat::{Application, GenerateError, Generator, Market, Priority};

fn applications(market: &Market) -> Vec<Application> {
    market.students().flat_map(|student| market.applications(student)).collect()
}

fn capacities(market: &Market) -> Vec<u32> {
    market.schools().map(|school| market.capacity(school)).collect()
}

fn capacity_range(generator: Generator) -> (u32, u32) {
    let capacities = capacities(&generator.with_list_length(1).generate("1").unwrap());
    (*capacities.iter().min().unwrap(), *capacities.iter().max().unwrap())
}

#[track_caller]
fn assert_shares<T: Eq + Hash>(
    samples: impl Iterator<Item = T>,
    outcomes: usize,
    share: impl Fn(&T) -> f64,
) {
    let mut counts = HashMap::new();
    samples.for_each(|sample| *counts.entry(sample).or_insert(0.0) += 1.0);
    assert_eq!(counts.len(), outcomes);
    let total: f64 = counts.values().sum();
    for (outcome, count) in &counts {
        let p = share(outcome);
        assert!(
            (count - total * p).abs() < 5.0 * (total * p * (1.0 - p)).sqrt(),
            "{count} of {total}, p = {p}"
        );
    }
}

#[test]
fn the_default_shapes_are_the_papers() {
    for (generator, students, schools, length) in [
        (Generator::complete().with_students(500), 500, 5, 5),
        (Generator::complete(), 3_000, 30, 30),
        (Generator::city(), 90_000, 700, 12),
    ] {
        let market = generator.generate("1").unwrap();
        assert_eq!((market.students().len(), market.schools().len()), (students, schools));
        assert!(
            market
                .students()
                .all(|student| market.applications(student).map(|a| a.rank).eq(1..=length))
        );
        assert!(market.students().all(|student| market.student(student).consent));
        assert!(!market.has_ties());
    }
}

#[test]
fn capacities_span_half_to_one_and_a_half_times_the_mean() {
    assert_eq!(capacity_range(Generator::complete().with_students(200_050)), (50, 150));
    // At the city's ratio, μ = ⌈900 / 7⌉ = 129.
    assert_eq!(capacity_range(Generator::city().with_students(270_000)), (65, 194));
    let scaled = Generator::city().with_students(200_000).with_schools(2_000);
    assert_eq!(capacity_range(scaled.clone().with_seats_per_student(1.1)), (55, 165));
    assert_eq!(capacity_range(scaled.with_seats_per_student(0.0)), (0, 0));
}

#[test]
fn lists_are_uniform_and_independent_permutations() {
    let generator = Generator::complete().with_students(3).with_schools(3);
    let markets =
        (0..6_000).map(|seed| generator.generate(&seed.to_string()).unwrap().to_strict().unwrap());
    let markets: Vec<_> = markets.collect();
    let (students, schools): (Vec<_>, Vec<_>) =
        markets[0].market().students().zip(markets[0].market().schools()).unzip();
    let of_students =
        markets.iter().map(|m| [0, 2].map(|a| m.student_list(students[a]).collect::<Vec<_>>()));
    assert_shares(of_students, 36, |_| 1.0 / 36.0);
    let of_schools =
        markets.iter().map(|m| [0, 2].map(|b| m.school_list(schools[b]).collect::<Vec<_>>()));
    assert_shares(of_schools, 36, |_| 1.0 / 36.0);
}

#[test]
fn popularity_weights_each_draw_from_the_schools_still_unlisted() {
    let generator = Generator::city().with_students(50_000).with_schools(5).with_list_length(2);
    let market = generator.with_popularity(1.0).generate("1").unwrap();
    let weight = |school: usize| 1.0 / (school + 1) as f64;
    let total: f64 = (0..5).map(weight).sum();
    let lists = applications(&market);
    let pairs = lists.chunks(2).map(|list| (list[0].school.index(), list[1].school.index()));
    assert_shares(pairs, 20, |&(a, b)| weight(a) / total * weight(b) / (total - weight(a)));
}

#[test]
fn consent_and_classes_have_their_shares() {
    let generator = Generator::city().with_students(20_000).with_consent_rate(0.3);
    let market = generator.clone().with_priority_classes(4).generate("1").unwrap();
    let consents = market.students().map(|student| market.student(student).consent);
    assert_shares(consents, 2, |&consents| if consents { 0.3 } else { 0.7 });
    let is_class = |priority| (1..=4).any(|class| priority == Some(Priority::Class(class.into())));
    assert_shares(applications(&market).iter().map(|a| a.priority), 4, |&p| {
        if is_class(p) { 0.25 } else { 0.0 }
    });

    let nobody = generator.with_consent_rate(0.0).generate("1").unwrap();
    assert!(nobody.students().all(|student| !nobody.student(student).consent));
}

#[test]
fn the_seed_fixes_the_market_and_the_consent_rate_does_not_disturb_it() {
    let generator = Generator::city().with_students(2_000);
    let contents = |generator: Generator, seed| {
        let market = generator.generate(seed).unwrap();
        (capacities(&market), applications(&market))
    };
    let first = contents(generator.clone(), "1");
    assert!(first == contents(generator.clone().with_consent_rate(0.5), "1"));
    let second = contents(generator, "2");
    assert!(first.0 != second.0 && first.1 != second.1);
}

/// These come from a separate implementation in Python of ChaCha8 and of the draws.
#[test]
fn a_seed_gives_the_same_market_for_ever() {
    let generator = Generator::city().with_students(6).with_schools(3).with_list_length(2);
    let market = generator.with_consent_rate(0.5).with_popularity(1.0).generate("2026").unwrap();
    assert_eq!(capacities(&market), [1, 2, 2]);
    let rows = applications(&market).into_iter().map(|a| (a.school.index(), a.priority.unwrap()));
    let expected = [
        (0, 1),
        (2, 2),
        (0, 3),
        (1, 4),
        (0, 6),
        (1, 2),
        (0, 5),
        (1, 3),
        (0, 4),
        (2, 1),
        (0, 2),
        (1, 1),
    ];
    assert!(rows.eq(expected.map(|(school, class)| (school, Priority::Class(class.into())))));
    assert!(
        market
            .students()
            .map(|s| market.student(s).consent)
            .eq([true, true, false, false, false, false])
    );
}

#[test]
fn settings_out_of_range_are_refused() {
    let city = Generator::city;
    for generator in [
        city().with_students(0),
        city().with_students(usize::MAX),
        city().with_schools(0),
        city().with_list_length(0),
        city().with_list_length(701),
        city().with_consent_rate(1.01),
        city().with_consent_rate(f64::NAN),
        city().with_seats_per_student(-1.0),
        city().with_popularity(f64::INFINITY),
        city().with_priority_classes(0),
        Generator::complete().with_students(1_000_000),
    ] {
        assert!(
            matches!(generator.generate("1"), Err(GenerateError::OutOfRange { .. })),
            "{generator:?}"
        );
    }
}

#[test]
fn groups_are_uniform_and_reserves_are_the_share_of_each_school_split_evenly() {
    let plain = Generator::city().with_students(9_000).with_consent_rate(0.5);
    let generator = plain.clone().with_groups(3).with_reserved_share(0.4);
    let market = generator.generate("1").unwrap();
    let groups = |market: &Market| Vec::from_iter(market.students().map(|a| market.group_of(a)));
    assert_shares(
        groups(&market).into_iter(),
        4,
        |group| if group.is_some() { 0.5 / 3.0 } else { 0.5 },
    );
    let everyone = generator.clone().with_group_rate(1.0).generate("1").unwrap();
    assert_shares(groups(&everyone).into_iter(), 3, |_| 1.0 / 3.0);

    for school in market.schools() {
        let seats: Vec<_> = market.reserves(school).map(|(_, seats)| seats).collect();
        let share = (0.4 * f64::from(market.capacity(school))).round();
        assert_eq!(f64::from(seats.iter().sum::<u32>()), share);
        assert!(seats.is_sorted_by(|a, b| a >= b) && seats[0] - seats[2] <= 1);
    }
    let plain = plain.generate("1").unwrap();
    assert_eq!(
        (applications(&market), capacities(&market)),
        (applications(&plain), capacities(&plain))
    );
    assert!(market.students().all(|a| market.student(a).consent == plain.student(a).consent));

    for wrong in [
        generator.clone().with_groups(0),
        generator.clone().with_groups(101),
        generator.clone().with_reserved_share(1.01),
        generator.clone().with_group_rate(f64::NAN),
        Generator::city().with_group_rate(0.5),
    ] {
        assert!(matches!(wrong.generate("1"), Err(GenerateError::OutOfRange { .. })), "{wrong:?}");
    }
}
