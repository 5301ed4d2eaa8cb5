//! Paths through a million schools, on a stack of 256 KB.

use fairseat::{AssignOptions, Mechanism};

use crate::instance::{Instance, seats_of};

const SIZE: usize = 1_000_000;

/// Checks that student `a` of the first million gets school `a + shift`, around the ring.
fn assert_shifts(instance: Instance, shifts: [(Mechanism, usize); 2]) {
    // Within the pool, the work that the library hands to other threads has small stacks too.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(256 * 1024).build().unwrap();
    pool.install(|| {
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
