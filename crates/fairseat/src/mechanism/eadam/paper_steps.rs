//! The steps that the paper prints for its examples. Students and schools are numbered from 1.

#[allow(dead_code, reason = "shared with the integration tests, which use the rest")]
#[path = "../../../tests/engine/instance.rs"]
mod instance;
#[allow(dead_code, reason = "shared with the integration tests, which use the rest")]
#[path = "../../../tests/engine/paper_instances.rs"]
mod paper_instances;

use instance::{Instance, Seats, seats, seats_of};
use paper_instances::*;

use super::{
    kesten::interrupting_pairs,
    school_rotate_remove::SchoolDigraph,
    simplified::{settle, underdemanded_schools},
    student_rotate_remove::StudentDigraph,
};
use crate::{
    mechanism::{
        deferred_acceptance::{
            school_proposing::school_proposing,
            simultaneous_proposals::{Run, Subgraph},
            student_proposing::student_proposing,
        },
        names::AssignmentSet,
        walk::{RotationDigraph, Walk},
    },
    model::{
        bitset::BitSet,
        ids::{self, Id, SchoolId, StudentId},
    },
    rule::{holders::Holders, places::Places, strict::StrictMarket},
};

fn consenting(instance: &Instance) -> BitSet<StudentId> {
    let mut set = BitSet::new(instance.consent.len());
    (0..instance.consent.len())
        .filter(|&a| instance.consent[a])
        .for_each(|a| set.insert(StudentId::new(a)));
    set
}

/// The assignment after each rotation.
fn visited<D: RotationDigraph>(
    market: &StrictMarket,
    digraph: D,
    places: impl Fn(&D) -> &Places,
) -> Vec<Seats> {
    let mut found = Vec::new();
    let last = Walk::new(digraph).finish(|digraph, _, _| found.push(places(digraph).clone()));
    found.push(places(&last).clone());
    found.drain(1..).map(|places| seats_of(&market.claims().seats(places).assignment())).collect()
}

#[track_caller]
fn assert_school_rotations_lead_to(instance: Instance, expected: &[&str]) {
    let (market, consenting) = (instance.market(), consenting(&instance));
    let (stable, holders) = student_proposing(market.claims());
    let found =
        visited(&market, SchoolDigraph::new(&holders, stable, &consenting), |up| &up.places);
    assert_eq!(found, expected.iter().copied().map(seats).collect::<Vec<_>>());
}

#[test]
fn example_5_2_has_one_rotation_on_each_side() {
    assert_school_rotations_lead_to(example_5_2(), &["223131"]);

    let market = example_5_2().market();
    let stable = school_proposing(market.claims(), |_| true);
    let holders = Holders::holding(market.claims(), &stable);
    let digraph = StudentDigraph::new(holders, stable, AssignmentSet::Legal);
    assert_eq!(visited(&market, digraph, |down| &down.places), [seats("122133")]);
}

#[test]
fn example_5_6_passes_through_the_assignments_of_table_1() {
    assert_school_rotations_lead_to(
        example_5_6(),
        &["43125", "34125", "31425", "21435", "12435", "12345"],
    );
}

#[test]
fn examples_7_4_and_7_7_have_one_rotation_and_none() {
    assert_school_rotations_lead_to(example_7_3(), &["1243"]);
    assert_school_rotations_lead_to(example_5_6().without_consent_of(5), &[]);
}

/// A pair as two digits, the student's first.
fn pair(student: StudentId, school: SchoolId) -> usize {
    10 * (student.index() + 1) + school.index() + 1
}

/// The pairs rejected at each step.
fn rejections(run: &Run) -> Vec<Vec<usize>> {
    run.steps.iter().map(|step| step.iter().map(|r| pair(r.student, r.school)).collect()).collect()
}

#[test]
fn example_7_3_has_the_printed_steps_and_interrupters() {
    let market = example_7_3().market();
    let mut graph = Subgraph::whole(&market, None);
    let run = graph.gale_shapley();
    assert_eq!(rejections(&run), [&[11, 33][..], &[12], &[43], &[21], &[32], &[]]);
    let pairs = interrupting_pairs(&market, &run);
    let found: Vec<_> =
        pairs.iter().map(|(step, r)| (step + 1, pair(r.student, r.school))).collect();
    assert_eq!(found, [(3, 43), (4, 21), (5, 32)]);

    graph.remove(pairs[1].1.edge);
    let run = graph.gale_shapley();
    assert_eq!(rejections(&run), [&[33][..], &[32], &[]]);
    assert!(interrupting_pairs(&market, &run).is_empty());
}

#[test]
fn example_e_9_removes_the_printed_edges() {
    let instance = example_7_3();
    let market = instance.market();
    let (lists, mut graph) = (market.lists(), Subgraph::whole(&market, None));
    let iterations: [(_, _, &[usize]); 3] = [
        ("3241", [false, false, false, true], &[12, 23, 33, 32, 42]),
        ("3241", [false, true, false, true], &[12, 21, 23, 33, 32, 42]),
        ("1243", [true; 4], &[12, 21, 23, 33, 32, 42]),
    ];
    for (assignment, underdemanded, removed) in iterations {
        let run = graph.gale_shapley();
        assert_eq!(seats_of(&run.seats.assignment()), seats(assignment));
        let schools = underdemanded_schools(&market, &run);
        assert_eq!(*schools, underdemanded);
        settle(&market, &mut graph, &run.seats, &schools, &consenting(&instance));
        let edges =
            lists.students().flat_map(|a| ids::each(lists.edges(a)).map(move |edge| (a, edge)));
        let gone = edges.filter(|&(_, edge)| !graph.contains(edge));
        assert_eq!(
            gone.map(|(a, edge)| pair(a, lists.choices[edge].school)).collect::<Vec<_>>(),
            removed
        );
    }
}
