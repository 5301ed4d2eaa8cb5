//! Rotations and their order, against the definitions of the paper's Section 4.

use std::collections::{BTreeMap, BTreeSet};

use fairseat::{AssignmentSet, Lattice, Rotation, RotationId};

use crate::{
    instance::{Instance, Rule, Seats, assignment_of, seats_of, sorted},
    random::Reach,
    search::{cases, pairs_of},
};

/// Each agent of one side who moves, with the partner lost and the partner gained.
type Moves = BTreeSet<[usize; 3]>;

/// The cycles of a rotation digraph. `arc` gives an agent's s(x) and next(x), unless it is a sink or
/// points to ∅.
fn cycles(agents: usize, arc: impl Fn(usize) -> Option<(usize, usize)>) -> BTreeSet<Moves> {
    let cycle_through = |start: usize| {
        let (mut moves, mut agent) = (Vec::new(), start);
        while moves.len() < agents {
            let (gained, next) = arc(agent)?;
            moves.push([next, gained, arc(next)?.0]);
            agent = next;
            if agent == start {
                return Some(Moves::from_iter(moves));
            }
        }
        None
    };
    (0..agents).filter_map(cycle_through).collect()
}

fn student_rotations(graph: &Instance, seats: &Seats) -> BTreeSet<Moves> {
    cycles(seats.len(), |a| {
        let mut others = graph.students[a].iter().copied().filter(|&b| seats[a] != Some(b));
        let b = others.find(|&b| graph.would_take(seats, b, a))?;
        let kept = graph.choose(b, |x| x == a || seats[x] == Some(b));
        Some((b, (0..seats.len()).find(|x| seats[*x] == Some(b) && !kept.contains(x))?))
    })
}

fn school_rotations(graph: &Instance, seats: &Seats) -> BTreeSet<Moves> {
    if !graph.reserves.is_empty() || graph.rule == Rule::Blocks {
        return replacement_cycles(graph, seats);
    }
    cycles(graph.schools.len(), |b| {
        let prefers = |&&a: &&usize| graph.position(a, Some(b)) < graph.position(a, seats[a]);
        let &a = graph.schools[b].iter().find(prefers)?;
        Some((a, seats[a]?))
    })
}

/// Where a school has several blocks, whom a school adds depends on who leaves it.
fn replacement_cycles(graph: &Instance, seats: &Seats) -> BTreeSet<Moves> {
    let of_students = cycles(seats.len(), |a| {
        let b = seats[a]?;
        let wants = |x| x != a && graph.position(x, Some(b)) <= graph.position(x, seats[x]);
        let added = graph.choose(b, wants).into_iter().find(|&x| seats[x] != Some(b))?;
        Some((added, added))
    });
    let by_school = |[leaver, _, added]: [usize; 3]| [seats[leaver].unwrap(), leaver, added];
    of_students.into_iter().map(|moves| moves.into_iter().map(by_school).collect()).collect()
}

fn student_side(rotation: Rotation<'_>) -> Moves {
    rotation.student_moves().map(|m| [m.student.index(), m.from.index(), m.to.index()]).collect()
}

fn school_side(rotation: Rotation<'_>) -> Moves {
    rotation.school_moves().map(|m| [m.school.index(), m.from.index(), m.to.index()]).collect()
}

#[test]
fn rotations_of_both_sides_are_those_exposed_in_some_member_and_undo_each_other() {
    let (mut reach, mut revisits) = (Reach::default(), 0);
    for case in cases() {
        reach.within(case.family);
        let (lattice, graph, name) = (case.lattice(), case.graph(), &case.name);
        let sigma: BTreeMap<_, _> =
            lattice.rotations().map(|r| (student_side(r), school_side(r))).collect();
        assert_eq!(sigma.len(), lattice.rotations().len(), "{name}");

        let (mut of_students, mut of_schools) = (BTreeSet::new(), BTreeSet::new());
        for member in &case.members {
            of_schools.extend(school_rotations(&graph, member));
            for rotation in student_rotations(&graph, member) {
                let mut seats = member.clone();
                rotation.iter().for_each(|&[a, _, to]| seats[a] = Some(to));
                assert!(school_rotations(&graph, &seats).contains(&sigma[&rotation]), "{name}");
                sigma[&rotation].iter().for_each(|&[b, _, to]| seats[to] = Some(b));
                assert_eq!(&seats, member, "{name}");
                of_students.insert(rotation);
            }
        }
        assert_eq!(of_students, sigma.keys().cloned().collect(), "{name}");
        assert_eq!(of_schools, sigma.values().cloned().collect(), "{name}");

        for rotation in lattice.rotations() {
            let students = rotation.student_moves();
            assert!(students.clone().zip(students.cycle().skip(1)).all(|(m, n)| m.to == n.from));
            let schools = rotation.school_moves();
            assert!(schools.clone().zip(schools.cycle().skip(1)).all(|(m, n)| m.to == n.from));
            reach.note("three or more moves", rotation.student_moves().len() >= 3);
            if case.family == "reserves" {
                let left: BTreeSet<_> = rotation.student_moves().map(|m| m.from).collect();
                revisits += usize::from(left.len() < rotation.student_moves().len());
                let group = |student| lattice.market().market().group_of(student);
                let mixes = rotation.school_moves().any(|m| group(m.from) != group(m.to));
                reach.note("a seat passes to another group", mixes);
            }
        }
    }
    reach.assert_each_at_least(200);
    assert!(revisits >= 30, "only {revisits} rotations visit a school twice");
}

#[test]
fn a_rotation_precedes_another_if_no_member_has_only_the_second_eliminated() {
    let mut reach = Reach::default();
    for case in cases() {
        reach.within(case.family);
        let (lattice, instance, name) = (case.lattice(), &case.instance, &case.name);
        let all = || lattice.rotations().map(Rotation::id);
        let is_eliminated = |id: RotationId, seats: &Seats| {
            let [a, from, _] = *student_side(lattice.rotation(id)).last().unwrap();
            instance.position(a, seats[a]) > instance.position(a, Some(from))
        };
        let mut sets = Vec::new();
        for seats in &case.members {
            let set: Vec<_> = all().filter(|&id| is_eliminated(id, seats)).collect();
            assert_eq!(
                lattice.rotations_above(&assignment_of(lattice.market(), seats)),
                Some(set.clone())
            );
            assert_eq!(&seats_of(&lattice.assignment_after(set.iter().copied())), seats, "{name}");
            sets.push(set);
        }
        let precedes = |&(x, y): &(RotationId, RotationId)| {
            x != y && sets.iter().all(|set| set.contains(&x) || !set.contains(&y))
        };
        let order: BTreeSet<_> =
            all().flat_map(|x| all().map(move |y| (x, y))).filter(precedes).collect();
        assert!(order.iter().all(|(x, y)| x.index() < y.index()), "{name}");

        let (mut paths, mut arcs) = (BTreeSet::new(), 0);
        for rotation in lattice.rotations() {
            for x in rotation.predecessors() {
                let earlier: Vec<_> =
                    all().filter(|&w| w == x || paths.contains(&(w, x))).collect();
                paths.extend(earlier.into_iter().map(|w| (w, rotation.id())));
                arcs += 1;
            }
            let needed =
                all().filter(|&x| x == rotation.id() || order.contains(&(x, rotation.id())));
            assert_eq!(
                lattice.rotations_above(&lattice.assignment_after([rotation.id()])),
                Some(needed.collect())
            );
        }
        assert_eq!(paths, order, "{name}");
        let most = if case.family == "plain" { 1 } else { 3 };
        assert!(arcs <= most * instance.pairs().len(), "{name}");

        let is_direct =
            |&(x, y): &_| !all().any(|z| order.contains(&(x, z)) && order.contains(&(z, y)));
        let direct: Vec<_> = order.iter().copied().filter(is_direct).collect();
        assert_eq!(lattice.direct_precedences(), direct, "{name}");
        reach.note("an arc is implied by others", direct.len() < arcs);
    }
    reach.assert_each_at_least(50);
}

#[test]
fn removing_an_illegal_edge_keeps_the_legal_set_and_every_stable_rotation() {
    let mut reach = Reach::default();
    for case in cases().filter(|case| case.set == AssignmentSet::Legal).step_by(5) {
        reach.within(case.family);
        let (all, name) = (case.instance.pairs(), &case.name);
        let stable_rotations = |instance: &Instance| -> BTreeSet<_> {
            Lattice::new(&instance.market(), AssignmentSet::Stable)
                .rotations()
                .map(student_side)
                .collect()
        };
        let before = stable_rotations(&case.instance);
        for illegal in all.difference(&pairs_of(&case.members)) {
            let smaller =
                case.instance.with_only(&all.iter().copied().filter(|e| e != illegal).collect());
            let legal = Lattice::new(&smaller.market(), AssignmentSet::Legal);
            assert_eq!(sorted(legal.assignments().map(|m| seats_of(&m))), case.members, "{name}");
            let after = stable_rotations(&smaller);
            assert!(after.is_superset(&before), "{name}");
            reach.note("a rotation becomes stable", after != before);
        }
    }
    reach.assert_each_at_least(50);
}
