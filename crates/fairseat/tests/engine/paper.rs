//! The paper's worked examples, with the paper's answers. They test the oracle as well as the
//! engine. The steps within the algorithms are tested beside them, in `mechanism/paper_steps.rs`.

use fairseat::{
    AssignOptions, AssignmentSet, Consent, LatinSquare, Lattice, Mechanism, SeatReduction,
    StrictMarket,
};

use crate::{
    instance::{Instance, Seats, assignment_of, seats, seats_of, sorted},
    oracle::Oracle,
    paper_instances::*,
    properties::eadam,
};

fn set(members: &str) -> Vec<Seats> {
    sorted(members.split(' ').map(seats))
}

/// The legal set, as the engine lists it.
fn listed(market: &StrictMarket) -> Vec<Seats> {
    sorted(Lattice::new(market, AssignmentSet::Legal).assignments().map(|m| seats_of(&m)))
}

/// Each blocking pair as two digits, the student's first.
fn blocking(instance: &Instance, assignment: &str) -> Vec<usize> {
    let pairs = instance.blocking_pairs(&seats(assignment));
    let mut pairs: Vec<_> = pairs.iter().map(|(a, b)| 10 * (a + 1) + b + 1).collect();
    pairs.sort();
    pairs
}

/// Checks the legal and stable extremes, from the students' best to their worst.
#[track_caller]
fn assert_extremes(instance: &Instance, expected: [&str; 4]) {
    use Mechanism::*;
    let found = [Legal, DeferredAcceptance, SchoolDeferredAcceptance, SchoolLegal]
        .map(|mechanism| instance.solve(&AssignOptions::new(mechanism)));
    assert_eq!(found, expected.map(seats));
    assert_eq!(eadam(instance, Consent::All), seats(expected[0]));
}

#[test]
fn example_1_1_has_a_legal_assignment_that_is_not_stable() {
    let instance = example_1_1();
    let table: [(_, &[usize]); 5] =
        [("213", &[]), ("123", &[31]), ("2-1", &[21]), ("321", &[12]), ("31-", &[12, 22, 33])];
    for (assignment, pairs) in table {
        assert_eq!(blocking(&instance, assignment), pairs);
    }
    assert_eq!(sorted(Oracle::new(&instance).legal()), set("213 123"));
    assert_eq!(listed(&instance.market()), set("213 123"));
    assert_extremes(&instance, ["123", "213", "213", "213"]);
}

#[test]
fn example_3_2_cloning_seats_changes_the_legal_set() {
    let instance = Instance::parse("12 21 21 12", "3421 2431", 2);
    assert_eq!(Oracle::new(&instance).legal(), set("1221"));
    assert_extremes(&instance, ["1221"; 4]);

    // Seats 1 and 2 are the first school's, and 3 and 4 the second's.
    let cloned = Instance::parse("1234 3412 3412 1234", "3421 3421 2431 2431", 1);
    assert_eq!(blocking(&cloned, "2314"), [42]);
    assert_eq!(sorted(Oracle::new(&cloned).legal()), set("2314 2341"));
    assert_extremes(&cloned, ["2341", "2341", "2341", "2314"]);

    let market = instance.market();
    let reduction = SeatReduction::new(&market).unwrap();
    assert_eq!(Instance::of(reduction.market()), cloned);
    assert_eq!(listed(&market), set("1221"));
    assert_eq!(listed(reduction.market()), set("2314 2341"));
    assert_eq!(
        seats_of(&reduction.to_seats(&assignment_of(&market, &seats("1221")))),
        seats("2341")
    );
    let unstable = assignment_of(reduction.market(), &seats("2314"));
    assert_eq!(seats_of(&reduction.to_schools(&unstable)), seats("1212"));
}

#[test]
fn example_5_2_rotate_remove_from_both_sides() {
    assert_extremes(&example_5_2(), ["223131", "221133", "221133", "122133"]);
    assert_eq!(listed(&example_5_2().market()), set("223131 221133 122133"));
}

#[test]
fn example_5_6_fast_school_rotate_remove() {
    assert_extremes(&example_5_6(), ["12345", "43215", "43215", "43215"]);
}

#[test]
fn examples_7_3_and_7_4_and_e_9_eadam_with_consent_need_not_be_legal() {
    let instance = example_7_3();
    assert_eq!(instance.solve(&AssignOptions::new(Mechanism::DeferredAcceptance)), seats("3241"));
    assert_eq!(eadam(&instance, Consent::Listed), seats("1243"));

    let legal = Oracle::new(&instance).legal();
    assert!(!legal.contains(&seats("1243")));
    assert!(legal.iter().any(|assignment| assignment[1] == Some(0)), "a2 b1 is a legal edge");
}

#[test]
fn example_7_7_one_refusal_stops_every_rotation() {
    assert_eq!(eadam(&example_5_6().without_consent_of(5), Consent::Listed), seats("43215"));
}

#[test]
fn example_8_4_masking_makes_ten_stable_matchings_legal() {
    let latin = Instance::parse("1234 2143 3412 4321", "4321 3412 2143 1234", 1);
    assert!(blocking(&latin, "1324").contains(&31));
    let stable = Oracle::new(&latin).stable();
    assert_eq!(stable.len(), 10);
    assert_extremes(&latin, ["1234", "1234", "4321", "4321"]);

    let masked = Oracle::new(&example_5_6());
    assert_eq!(masked.stable(), set("43215"));
    let extended = stable.iter().map(|matching| [&matching[..], &[Some(4)]].concat());
    assert_eq!(sorted(masked.legal()), sorted(extended));

    let square =
        LatinSquare::new(&[[1, 2, 3, 4], [2, 1, 4, 3], [3, 4, 1, 2], [4, 3, 2, 1]]).unwrap();
    assert_eq!(LatinSquare::of_size(4), Ok(square.clone()));
    assert_eq!(Instance::of(&square.market()), latin);
    assert_eq!(Instance::of(&square.masked_market()), example_5_6());
    assert!(!square.is_stable(&assignment_of(&square.market(), &seats("1324"))));
    assert_eq!(listed(&square.masked_market()), sorted(masked.legal()));
}

#[test]
fn example_a_2_the_operator_stops_after_one_step() {
    let iterates: Vec<_> = Oracle::new(&example_1_1()).iterates().into_iter().map(sorted).collect();
    assert_eq!(iterates, [set("213"), set("213 123")]);
}
