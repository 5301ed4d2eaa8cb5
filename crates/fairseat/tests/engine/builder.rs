//! What the builder and `assign` accept and refuse.

use std::collections::BTreeSet;

use fairseat::{
    Algorithm, Application, AssignError, AssignOptions, BuildError, Consent, Lottery,
    MarketBuilder, Mechanism, Priority, SchoolId, Student, StudentId,
};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{seats, seats_of},
    paper_instances::{example_1_1, example_7_3},
};

const MECHANISMS: [Mechanism; 5] = {
    use Mechanism::*;
    [Eadam, DeferredAcceptance, SchoolDeferredAcceptance, Legal, SchoolLegal]
};

fn two_by_two(capacity: u32) -> (MarketBuilder, [StudentId; 2], [SchoolId; 2]) {
    let mut builder = MarketBuilder::new();
    let schools = ["Hill", "Lake"].map(|name| builder.add_school(name, capacity).unwrap());
    let students = ["Ana", "Ben"].map(|name| builder.add_student(Student::new(name)).unwrap());
    (builder, students, schools)
}

#[test]
fn bad_names_and_foreign_ids_are_refused_and_change_nothing() {
    let (mut builder, [ana, _], [_, lake]) = two_by_two(1);
    assert_eq!(builder.add_school("", 1), Err(BuildError::EmptyName));
    assert_eq!(builder.add_student(Student::new("")), Err(BuildError::EmptyName));
    let again = builder.add_school("Lake", 9);
    assert!(matches!(again, Err(BuildError::DuplicateSchool { first, .. }) if first == lake));
    let again = builder.add_student(Student::new("Ana").with_consent(true));
    assert!(matches!(again, Err(BuildError::DuplicateStudent { first, .. }) if first == ana));

    let other = example_1_1().market();
    let (student, school) = (other.market().students().last(), other.market().schools().last());
    for application in
        [Application::new(student.unwrap(), lake, 1), Application::new(ana, school.unwrap(), 1)]
    {
        assert_eq!(builder.add_application(application), Err(BuildError::UnknownId));
    }
    let market = builder.build().unwrap();
    assert_eq!(
        (market.students().len(), market.schools().len(), market.application_count()),
        (2, 2, 0)
    );
    assert_eq!((market.capacity(lake), market.student(ana).consent), (1, false));
}

#[test]
fn a_school_listed_twice_names_both_applications_as_they_were_added() {
    let (mut builder, [ana, ben], [hill, lake]) = two_by_two(1);
    for (student, school, rank) in [(ben, hill, 3), (ana, hill, 1), (ben, lake, 2), (ben, hill, 1)]
    {
        builder.add_application(Application::new(student, school, rank)).unwrap();
    }
    let error = builder.build().unwrap_err();
    assert!(
        matches!(error, BuildError::DuplicateApplication { applications: [0, 3], .. }),
        "{error:?}"
    );
}

#[test]
fn classes_and_scores_may_meet_in_a_market_but_not_at_a_school() {
    let (mut builder, [ana, ben], [hill, lake]) = two_by_two(1);
    let (class, score) = (Priority::Class(1.into()), Priority::Score(90.into()));
    builder.add_application(Application::new(ben, lake, 1).with_priority(score)).unwrap();
    builder.add_application(Application::new(ana, hill, 1).with_priority(class)).unwrap();
    assert!(builder.clone().build().is_ok());

    let cho = builder.add_student(Student::new("Cho").with_priority(class)).unwrap();
    builder.add_application(Application::new(cho, lake, 1)).unwrap();
    let error = builder.build().unwrap_err();
    assert!(
        matches!(error, BuildError::MixedPriorities { with_class: 2, with_score: 0, .. }),
        "{error:?}"
    );
}

#[test]
fn priorities_that_only_resemble_positions_are_sorted() {
    for (priorities, expected) in [
        ([2, 1], Some([1, 0])),
        ([3, 1], Some([1, 0])),
        ([1, 0], Some([1, 0])),
        ([1, 1], None),
        ([2, 2], None),
    ] {
        let (mut builder, students, [hill, _]) = two_by_two(1);
        for (student, class) in students.into_iter().zip(priorities) {
            let application =
                Application::new(student, hill, 1).with_priority(Priority::Class(class.into()));
            builder.add_application(application).unwrap();
        }
        let strict = builder.build().unwrap().to_strict();
        let order =
            strict.map(|strict| strict.school_list(hill).map(|s| s.index()).collect::<Vec<_>>());
        assert_eq!(order, expected.map(Vec::from), "{priorities:?}");
    }
}

#[test]
fn the_extremes_of_32_bits_keep_their_order() {
    for kind in [Priority::Class, Priority::Score] {
        for top in [u32::MAX - 1, u32::MAX] {
            let (mut builder, [ana, ben], [hill, _]) = two_by_two(1);
            let cho = builder.add_student(Student::new("Cho")).unwrap();
            for (student, number) in [(ana, None), (ben, Some(top)), (cho, Some(0))] {
                let priority = number.map(|number| kind(number.into()));
                builder
                    .add_application(Application::new(student, hill, 1).with_priority(priority))
                    .unwrap();
            }
            let order: Vec<_> =
                builder.build().unwrap().to_strict().unwrap().school_list(hill).collect();
            let is_class = matches!(kind(0.into()), Priority::Class(_));
            assert_eq!(order, if is_class { [cho, ben, ana] } else { [ben, cho, ana] });
        }
    }
}

#[test]
fn empty_markets_and_extreme_capacities_are_solved() {
    let empty = MarketBuilder::new().build().unwrap().break_ties(&Lottery::new(""));
    for mechanism in MECHANISMS {
        let options = AssignOptions::new(mechanism);
        assert_eq!(fairseat::assign(&empty, &options).unwrap().summary().students, 0);
        for (capacity, expected) in [(0, "--"), (u32::MAX, "11")] {
            let (mut builder, students, [hill, _]) = two_by_two(capacity);
            students
                .iter()
                .for_each(|&s| builder.add_application(Application::new(s, hill, 1)).unwrap());
            let market = builder.build().unwrap().break_ties(&Lottery::new(""));
            assert_eq!(
                seats_of(fairseat::assign(&market, &options).unwrap().assignment()),
                seats(expected)
            );
        }
    }
}

#[test]
fn options_that_a_mechanism_cannot_honour_are_refused() {
    let market = example_1_1().market();
    let refusal = |options| fairseat::assign(&market, &options).unwrap_err();
    for &mechanism in &MECHANISMS[1..] {
        let options = AssignOptions::new(mechanism);
        assert_eq!(
            refusal(options.clone().with_algorithm(Algorithm::Kesten)),
            AssignError::AlgorithmNeedsEadam
        );
        assert_eq!(refusal(options.with_consent(Consent::All)), AssignError::ConsentNeedsEadam);
    }
    let foreign = Consent::Only(example_7_3().market().market().students().collect());
    assert_eq!(
        refusal(AssignOptions::default().with_consent(foreign)),
        AssignError::UnknownStudent
    );
}

#[test]
fn chosen_consent_replaces_the_listed() {
    let instance = example_1_1();
    let students: Vec<_> = instance.market().market().students().collect();
    let with = |only: &[StudentId]| {
        instance.solve(&AssignOptions::default().with_consent(Consent::Only(only.into())))
    };
    assert_eq!(with(&students[2..]), seats("123"));
    assert_eq!(with(&students[..2]), seats("213"));
}

/// The builder has its own way for each order of rows, each kind of ranks and each kind of priorities.
/// The last markets are large enough for several threads.
#[test]
fn every_way_to_build_gives_the_lists_of_the_definition() {
    for seed in 0..1_830 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [order, ranks, priorities] = [seed % 3, seed / 3 % 2, seed / 6 % 5];
        let mut builder = MarketBuilder::new();
        let mut schools: Vec<_> =
            (0..4).map(|b| builder.add_school(&b.to_string(), 1).unwrap()).collect();
        let (mut rows, mut own_class) = (Vec::new(), Vec::new());
        for a in 0..if seed < 1_800 { rng.random_range(0..40) } else { 40_000 } {
            own_class.push(rng.random_bool(0.5).then(|| rng.random_range(0..3_u32)));
            let class = own_class[a].map(|class| Priority::Class(class.into()));
            let student =
                builder.add_student(Student::new(&a.to_string()).with_priority(class)).unwrap();
            schools.shuffle(&mut rng);
            for (position, &school) in (1..=rng.random_range(0..=4)).zip(&schools) {
                let rank = if ranks == 1 && rng.random_bool(0.1) {
                    rng.random_range(0..6)
                } else {
                    position
                };
                rows.push((student, school, rank, None));
            }
        }
        let sorted = rows.iter().map(|row| (row.0, row.2, row.1)).collect::<BTreeSet<_>>();
        rows.shuffle(&mut rng);
        let mut counts = [0; 4];
        for (_, school, _, class) in &mut rows {
            counts[school.index()] += 1;
            *class = match priorities {
                0 => Some(counts[school.index()]),
                1 => Some(counts[school.index()].max(2)),
                2 => rng.random_bool(0.7).then(|| rng.random_range(0..4)),
                3 => Some(rng.random()),
                _ => None,
            };
        }
        match order {
            0 => rows.sort_by_key(|row| (row.0, row.2)),
            1 => rows.sort_by_key(|row| (row.0.index() == 5, row.0, row.2)),
            _ => {}
        }
        for &(student, school, rank, class) in &rows {
            let priority = class.map(|class: u32| Priority::Class(class.into()));
            builder
                .add_application(Application::new(student, school, rank).with_priority(priority))
                .unwrap();
        }
        let market = builder.build().unwrap();

        let lists = market.students().flat_map(|student| market.applications(student));
        let lists: Vec<_> = lists.map(|row| (row.student, row.rank, row.school)).collect();
        assert!(lists.is_sorted_by_key(|row| (row.0, row.1)), "seed {seed}");
        assert!(lists.len() == rows.len() && BTreeSet::from_iter(lists) == sorted, "seed {seed}");
        for school in market.schools() {
            let applicants = rows.iter().filter(|row| row.1 == school);
            let key = |row: &(StudentId, _, _, Option<u32>)| {
                row.3.or(own_class[row.0.index()]).map_or(u64::MAX, u64::from)
            };
            let mut keyed: Vec<_> = applicants.map(|row| (key(row), row.0)).collect();
            keyed.sort();
            let place = |key| keyed.partition_point(|other| other.0 < key) as u32 + 1;
            let mut found: Vec<_> =
                market.applicants(school).map(|(student, place)| (place, student)).collect();
            found.sort();
            assert!(
                keyed.iter().map(|&(key, student)| (place(key), student)).eq(found),
                "seed {seed}"
            );
        }
    }
}
