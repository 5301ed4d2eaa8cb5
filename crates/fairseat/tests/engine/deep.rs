//! Paths through a million schools, and orders of 100,000 rotations, on a stack of 256 KB.

use fairseat::{
    Application, AssignOptions, AssignmentSet, CountOptions, Decimal, Lattice, MarketBuilder,
    Mechanism, Objective, Priority, Student,
};

use crate::instance::{Instance, seats_of};

const SIZE: usize = 1_000_000;

/// Within the pool, the work that the library hands to other threads has small stacks too.
fn on_small_stack(work: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().stack_size(256 * 1024).build().unwrap().install(work);
}

/// Checks that student `a` of the first million gets school `a + shift`, around the ring.
fn assert_shifts(instance: Instance, shifts: [(Mechanism, usize); 2]) {
    on_small_stack(|| {
        let market = instance.market();
        for (mechanism, shift) in shifts {
            let outcome = fairseat::assign(&market, &AssignOptions::new(mechanism)).unwrap();
            let seats = seats_of(outcome.assignment());
            assert!((0..SIZE).all(|a| seats[a] == Some((a + shift) % SIZE)), "{mechanism:?}");
            assert_eq!(outcome.summary().assigned, SIZE);
        }
    });
}

/// Student `a` wants school `a` and then `a + 1`, which wants her first.
fn ring() -> Instance {
    Instance {
        students: (0..SIZE).map(|a| vec![a, (a + 1) % SIZE]).collect(),
        schools: (0..SIZE).map(|b| vec![(b + SIZE - 1) % SIZE, b]).collect(),
        capacity: vec![1; SIZE],
        consent: vec![true; SIZE],
        ..Instance::default()
    }
}

/// One more student, who proposes last, pushes student 0 out. The rejections run around the ring
/// and come back to her. Once she waives her priority, one rotation undoes them all.
#[test]
fn a_rejection_chain_and_a_school_rotation() {
    let mut instance = ring();
    instance.students.push(vec![0]);
    instance.consent.push(true);
    instance.schools[0].insert(1, SIZE);
    assert_shifts(instance, [(Mechanism::DeferredAcceptance, 1), (Mechanism::Eadam, 0)]);
}

/// The mirror image: one more school tempts student 0 away, and ends up empty.
#[test]
fn a_chain_of_declined_offers_and_a_student_rotation() {
    let mut instance = ring();
    instance.schools.push(vec![0]);
    instance.capacity.push(1);
    instance.students[0].insert(1, SIZE);
    assert_shifts(
        instance,
        [(Mechanism::SchoolDeferredAcceptance, 0), (Mechanism::SchoolLegal, 1)],
    );
}

/// Each school of the ring ranks its two students the other way round, and a reserve overrules that.
#[test]
fn the_same_chains_and_rotations_under_reserves() {
    let reserved = || {
        let mut instance = ring();
        instance.schools.iter_mut().for_each(|list| list.reverse());
        instance.groups = (0..SIZE).map(|a| (a, a % 2)).collect();
        instance.reserves = (0..SIZE).map(|b| ((b, 1 - b % 2), 1)).collect();
        instance
    };
    let mut instance = reserved();
    instance.students.push(vec![0]);
    instance.consent.push(true);
    instance.groups.insert(SIZE, 1);
    instance.schools[0].push(SIZE);
    assert_shifts(instance, [(Mechanism::DeferredAcceptance, 1), (Mechanism::Eadam, 0)]);
    assert_shifts(reserved(), [(Mechanism::DeferredAcceptance, 0), (Mechanism::SchoolLegal, 1)]);
}

/// Two schools trade their worst students, one pair at a time, until each has the other's. Trade k
/// is worth 1 if k is below 60,000 and even, 0 if it is below that and odd, and -1 from there on.
#[test]
fn an_order_of_rotations_that_is_one_long_chain() {
    const TRADES: usize = 100_000;
    let side = |first: usize| (first..2 * TRADES).step_by(2).rev();
    let mut builder = MarketBuilder::new();
    let schools = ["A", "B"].map(|name| builder.add_school(name, TRADES as u32).unwrap());
    for (home, a) in [0, 1].into_iter().flat_map(|home| side(home).map(move |a| (home, a))) {
        let student = builder.add_student(Student::new(&a.to_string())).unwrap();
        let worth = if a / 2 < 60_000 { i32::from(a % 4 == 0) } else { -i32::from(home == 0) };
        for (rank, score, weight) in [(0, a / 2, 0), (1, TRADES + a / 2, worth)] {
            let application = Application::new(student, schools[home ^ rank], rank as u32)
                .with_priority(Priority::Score((score as u64).into()))
                .with_weight(Decimal::from(weight));
            builder.add_application(application).unwrap();
        }
    }
    let market = builder.build().unwrap().to_strict().unwrap();
    on_small_stack(|| {
        let lattice = Lattice::new(&market, AssignmentSet::Stable);
        assert_eq!(lattice.count(&CountOptions::default()), Ok((TRADES as u128 + 1).into()));
        assert_eq!(lattice.direct_precedences().len(), TRADES - 1);
        let best = lattice.optimize(Objective::Weight).unwrap().into_assignment();
        assert_eq!(lattice.rotations_above(&best).unwrap().len(), 59_999);
        assert_eq!(Objective::Weight.value(&market, &best).to_string(), "30000");
    });
}
