//! The reduction from schools to seats, against the paper's Section 2.2.

use fairseat::{
    Application, Decimal, Generator, MarketBuilder, Objective, SeatReduction, SeatReductionError,
    Student,
};

use crate::{
    instance::{Instance, assignment_of, seats_of, sorted},
    random::{self, Reach},
};

#[test]
fn the_map_is_a_bijection_between_the_stable_sets() {
    let mut reach = Reach::default();
    for seed in random::seeds(600) {
        let instance = random::instance(seed, 7, 4);
        let market = instance.weighted_market(|a, b| Some(Decimal::from((7 * a + b * b) as u32)));
        let reduction = SeatReduction::new(&market).unwrap();
        let image = |seats| {
            let assignment = assignment_of(&market, &seats);
            let matching = reduction.to_seats(&assignment);
            assert_eq!(reduction.to_schools(&matching), assignment, "seed {seed}");
            let weight = Objective::Weight.value(reduction.market(), &matching);
            assert_eq!(weight, Objective::Weight.value(&market, &assignment), "seed {seed}");
            seats_of(&matching)
        };
        let stable = sorted(instance.stable_set().into_iter().map(image));
        let seats = Instance::of(reduction.market());
        assert_eq!(stable, seats.stable_set(), "seed {seed}");
        assert_eq!(seats.consent, instance.consent, "seed {seed}");
        reach.note("several stable", stable.len() > 1 && instance.capacity.iter().any(|&q| q > 1));
    }
    reach.assert_each_at_least(50);
}

#[test]
fn seats_have_their_own_names_and_never_outnumber_the_applicants() {
    let mut builder = MarketBuilder::new();
    let schools = [("A", u32::MAX), ("B", 0), ("A#1", 1)]
        .map(|(name, seats)| builder.add_school(name, seats).unwrap());
    for (name, number) in [("x", 1), ("y", 2)] {
        let student = Student::new(name).with_lottery(Decimal::from(number));
        let student = builder.add_student(student).unwrap();
        for (rank, school) in (1..).zip(schools) {
            builder.add_application(Application::new(student, school, rank)).unwrap();
        }
    }
    let reduction = SeatReduction::new(&builder.build().unwrap().to_strict().unwrap()).unwrap();
    let seats = reduction.market().market();
    let names = |school| reduction.seats_of(school).map(|seat| seats.school_name(seat)).collect();
    assert_eq!(schools.map::<_, Vec<_>>(names), [&["A#1", "A#2"][..], &[], &["A#1#1"]]);
    assert!(
        seats.schools().map(|seat| reduction.school_of(seat)).eq([0, 0, 2].map(|b| schools[b]))
    );
}

#[test]
fn a_reduction_that_is_too_large_is_refused() {
    let generator = Generator::complete().with_students(30_000).with_schools(1);
    let market = generator.with_seats_per_student(2.0).generate("1").unwrap();
    let refusal = SeatReduction::new(&market.to_strict().unwrap()).unwrap_err();
    assert_eq!(refusal, SeatReductionError::TooLarge(900_000_000));
}
